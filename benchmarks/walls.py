"""Each sky model against measured walls and slopes.

FOLDER holds an INDEX.csv (id, lat, lon, step_min) and an <id>.csv.gz for each station, with `time_utc`, `ghi`,
perhaps `dhi` and `albedo`, and columns such as `gti_t90_a180` (tilt 90°, azimuth 180°). Graz is added.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import click
import numpy as np
import pandas as pd

from benchmarks.report import markdown, publish
from solarcore import Place, Surface, assess_site, load_example, typed_climate
from solarcore.analysis.grid import HOUR_SECONDS, on_grid
from solarcore.analysis.quality import check_quality
from solarcore.arrays import Array, filled, ratio
from solarcore.measurements import Measurements
from solarcore.months import DAYS_IN_MONTH
from solarcore.places import DATA_FOLDER
from solarcore.site.assessment import Assessment
from solarcore.site.surfaces.planes import SKIES
from solarcore.site.year.real_hours import RealYear, moments

_UNMEASURED_ALBEDO = {"holzkirchen": 0.23}  # as its publishers state it


@dataclass(frozen=True)
class Station:
    name: str
    table: pd.DataFrame
    place: Place
    step: int

    def record(self, *columns: str) -> Measurements:
        return Measurements(self.table[[name for name in columns if name in self.table]], self.step, self.place)

    def over_global(self, values: pd.Series) -> Array:
        """Each month's ratio of sums to global, over the rows that have both."""
        both = replace(self.record("ghi"), data=self.table[["ghi"]].assign(dhi=values))
        real = RealYear(both, "", check_quality(both), on_grid(both, None, HOUR_SECONDS))
        # Weighted as the Site page weighs real hours, so that a gap counts alike on both sides.
        top, bottom = (moments(real.grid, *[real.grid.values[name]] * 2) for name in ("dhi", "ghi"))
        return np.where(real.months, ratio(top.by_month(top.ghi), bottom.by_month(bottom.ghi)), np.nan)

    @property
    def albedo(self) -> tuple[float, ...]:
        if "albedo" not in self.table:
            return (_UNMEASURED_ALBEDO.get(self.name.split("_")[0], 0.2),)
        return tuple(np.clip(filled(self.over_global(self.table["albedo"] * self.table["ghi"]), 0.2), 0, 1))


def stations(folder: Path) -> Iterator[Station]:
    for row in pd.read_csv(folder / "INDEX.csv").itertuples():
        table = pd.read_csv(folder / f"{row.id}.csv.gz", index_col=0, parse_dates=True)
        yield Station(row.id, table, Place(row.lat, row.lon), 60 * row.step_min)
    graz = pd.read_csv(DATA_FOLDER / "graz.csv.gz", comment="#", index_col=0, parse_dates=True).iloc[:, :3]
    yield Station("graz", graz.set_axis(["ghi", "dhi", "gti_t30_a180"], axis=1), load_example("graz").site, 3600)


def _starts(station: Station, sky: str) -> dict[str, Assessment]:
    alone = assess_site(station.record("ghi"), sky=sky)
    found = {
        "hours of global": alone,
        "monthly global": assess_site(typed_climate(alone.place, alone.climate.ghi), sky=sky),
    }
    if "dhi" in station.table:
        found["hours of global and diffuse"] = assess_site(station.record("ghi", "dhi"), sky=sky)
    return found


def wall_errors(folder: Path) -> pd.DataFrame:
    """For each sensor, start and sky: the error in % of the total over the months measured."""
    rows = []
    for station in stations(folder):
        albedo = station.albedo
        sensors = {}
        for name in station.table:
            if angles := re.fullmatch(r"gti_t(\d+)_a(\d+)", name):
                sensors[Surface(int(angles[1]), int(angles[2]), albedo)] = station.over_global(station.table[name])
        for sky in SKIES:
            for start, site in _starts(station, sky).items():
                for surface, gain in sensors.items():
                    days = DAYS_IN_MONTH * np.isfinite(gain)
                    truth = days @ filled(gain * site.climate.ghi, 0)
                    ours = days @ site.on(surface)
                    likely = site.estimate_on(surface, days)
                    error = 100 * (ours / truth - 1)
                    held = likely.low <= truth <= likely.high
                    rows.append((station.name.split("_")[0], start, sky, surface.tilt, surface.azimuth, error, held))
    return pd.DataFrame(rows, columns=["site", "start", "sky", "tilt", "azimuth", "error", "held"])


def summary(errors: pd.DataFrame) -> pd.DataFrame:
    """RMSE in %, with each site counting equally."""
    errors = errors.assign(surface=np.where(errors["tilt"] == 90, "walls", "slopes"), square=errors["error"] ** 2)
    by_site = errors.groupby(["surface", "start", "sky", "site"])["square"].mean()
    table = np.sqrt(by_site.groupby(level=[0, 1, 2]).mean()).unstack()[list(SKIES)].rename(columns=SKIES)
    return table.assign(sites=errors.groupby(["surface", "start"])["site"].nunique()).reset_index()


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, path_type=Path))
@click.option("--write", is_flag=True, help="Put the table into the docs.")
def main(folder: Path, write: bool) -> None:
    errors = wall_errors(folder)
    walls = errors[(errors["tilt"] == 90) & (errors["azimuth"] % 90 == 0)]
    print(walls.pivot_table("error", ["start", "sky"], ["site", "azimuth"]).round(0).to_string())
    typed = errors[errors["start"] == "monthly global"]
    count = f"{typed['held'].sum()} of {len(typed)}"
    held = f"From monthly global, the likely ranges held the sensor's total in {count} cases."
    publish("ranges.md", {"walls": f"{markdown(summary(errors))}\n\n{held}"}, write)


if __name__ == "__main__":
    main()
