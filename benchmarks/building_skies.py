"""Buildings under mean days, against the same buildings under the real hours of ground stations.

    python -m benchmarks.building_skies STATIONS_FOLDER… [--write] [--count]

`--count` also prints the table of solarcore/building/light/weather_mix.py, from the stations of `COUNTED`.
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.radiance import SCENES
from benchmarks.report import markdown, publish
from solarcore.arrays import Array, ratio
from solarcore.building.files.saved import read_building
from solarcore.building.light.irradiation import light_on
from solarcore.building.light.summed_sky import summed_sky
from solarcore.building.light.transport import Setting
from solarcore.building.light.weather_mix import cloudless_dni, own_skies
from solarcore.climate.monthly import typed_climate
from solarcore.readers.read import read_measurements
from solarcore.readers.settings import ReadOptions
from solarcore.site.assessment import Assessment, assess_site
from solarcore.site.year.moments import SkyYear

COUNTED = (
    "graz", "abashiri", "qiqihar", "gobabeb", "lyngby", "cachoeira_paulista", "bracknell", "wuerzburg", "golden",
    "temixco", "surfrad_bon", "surfrad_dra",
)  # fmt: skip
_REAL = np.ones(12, bool)
_MEAN = np.zeros(12, bool)


def _site(row: pd.Series) -> Assessment:
    return assess_site(
        read_measurements(row["folder"] / f"{row.name}.csv.gz", ReadOptions(row["lat"], row["lon"], label="start"))
    )


def _by_cell(year: SkyYear, values: Array, weights: Array) -> Array:
    """Each moment's value replaced by the mean of its month and hour."""
    cell = year.month * 25 + year.solar_time.astype(int)
    return ratio(np.bincount(cell, values * weights), np.bincount(cell, weights), 0)[cell]


def count(years: list[SkyYear]) -> None:
    energy = np.zeros((6, 8))
    bright = np.zeros(8)
    sunny = np.zeros(6)
    for year in years:
        clear = cloudless_dni(year)
        skies = own_skies(year)
        diffuse = year.dhi * year.hours
        sunniness = _by_cell(year, year.dni / clear, clear * year.cos_zenith * year.hours)
        step = np.minimum(sunniness / 0.18, 5).astype(int)
        np.add.at(energy, (step, skies.sky_class), diffuse)
        bright += np.bincount(skies.sky_class, diffuse * skies.brightness, 8)
        sunny += np.bincount(step, diffuse * sunniness, 6)
    totals = energy.sum(axis=1)
    print((sunny / totals).round(2), (100 * energy / totals[:, None]).round(), (bright / energy.sum(axis=0)).round(2))


def check(sites: list[Assessment]) -> pd.DataFrame:
    scenes = [read_building(SCENES / f"{name}.obj").scene() for name in ("house", "courtyard", "street")]

    def yearly(year: SkyYear, real: Array) -> Array:
        setting = Setting(summed_sky(year, real), 0.3, np.full(12, 0.2))
        return np.concatenate([light_on(one, one.listed, setting, 1024).parts.sum(axis=(1, 2)) for one in scenes])

    errors: dict[str, list[Array]] = {}
    for site in sites:
        year = site.year
        truth = yearly(site.year, _REAL)
        dhi = _by_cell(year, year.dhi / year.cos_zenith, year.cos_zenith * year.hours) * year.cos_zenith
        beam = _by_cell(year, year.dni, year.cos_zenith * year.hours) * year.cos_zenith
        averaged = replace(year, ghi=dhi + beam, dhi=dhi)
        typed = assess_site(typed_climate(site.place, site.monthly["ghi"].tolist())).year
        cases = {
            "Each month's hours averaged, as one sky each": (averaged, _REAL),
            "The same, taken apart into dull and clear skies": (averaged, _MEAN),
            "Twelve means of global alone, taken apart": (typed, _MEAN),
        }
        for name, case in cases.items():
            errors.setdefault(name, []).append(100 * (yearly(*case) / truth - 1))
    rows = [(name, np.mean(e), np.abs(e).mean(), np.abs(e).max()) for name, e in errors.items()]
    return pd.DataFrame(rows, columns=["input", "bias %", "mean error %", "worst %"])


if __name__ == "__main__":
    folders = [Path(word) for word in sys.argv[1:] if not word.startswith("--")]
    listed = pd.concat(pd.read_csv(one / "stations.csv", index_col="id").assign(folder=one) for one in folders)
    if "--count" in sys.argv:
        count([_site(listed.loc[name]).year for name in COUNTED])
    unseen = listed[(listed["n_calendar_months"] == 12) & (listed["tier"] != "C")].drop(list(COUNTED), errors="ignore")
    found = {str(name): site for name, row in unseen.iterrows() if (site := _site(row)).real_hours}
    words = f"At {len(found)} stations that the shares were not counted on ({', '.join(found)}):"
    table = markdown(check(list(found.values())))
    publish("building.md", {"building-skies": f"{words}\n\n{table}"}, "--write" in sys.argv)
