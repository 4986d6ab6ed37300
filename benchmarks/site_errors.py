"""Errors of the Site page's yearly figures at real stations, and the ranges that follow from them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from benchmarks.stations import Station
from solarcore.analysis.observations import observe
from solarcore.climate.grid import grid_climate
from solarcore.climate.monthly import MonthlyClimate, within_possible
from solarcore.errors import InputError
from solarcore.measurements import Measurements
from solarcore.models.record import Model
from solarcore.months import yearly_total
from solarcore.site.mean_days import mean_days
from solarcore.site.real_hours import real_year
from solarcore.site.sky import SkyYear
from solarcore.site.surfaces import DEFAULT_SKY, SKIES, Surface, irradiance_on, sky_parts
from solarcore.sun import equator_azimuth

CONFIDENCE = 0.9


def _figures(year: SkyYear, sky: str, latitude: float) -> dict[str, float]:
    sunny = equator_azimuth(latitude)
    surfaces = {
        "slope": Surface(30, sunny),
        "sunny_wall": Surface(90, sunny),
        "shady_wall": Surface(90, 180 - sunny),
    }
    surfaces |= {"side_wall": Surface(90, 90), "side_wall west": Surface(90, 270)}
    parts = sky_parts(year, sky)
    series = {"ghi": year.ghi, "dhi": year.dhi, "beam": year.ghi - year.dhi}
    series |= {name: np.sum(list(irradiance_on(parts, surface).values()), axis=0) for name, surface in surfaces.items()}
    totals = {name: yearly_total(year.by_month(watts)) for name, watts in series.items()}
    return totals | {"share": totals["dhi"] / totals["ghi"]}


def _sources(own: MonthlyClimate, satellite: pd.DataFrame | None) -> dict[str, MonthlyClimate]:
    place, sources = own.place, {"given": own}
    if satellite is not None:
        cell = satellite.loc[(int(np.floor(place.latitude)), int(np.floor(place.longitude)))].to_numpy()[:12]
        sources["satellite"] = replace(own, ghi=within_possible(cell, place))
    try:
        return sources | {"grid": grid_climate(place)}
    except InputError:
        return sources


def station_errors(stations: Sequence[Station], models: Mapping[str, Model], sse: Path | None) -> pd.DataFrame:
    """Log errors by source, sky, site and figure. `models` gives each site a model fitted without it.

    The truth on a surface is the station's real hours of global and diffuse under Perez's sky.
    """
    satellite = pd.read_csv(sse, sep=" ", skiprows=13, index_col=[0, 1], na_values="na") if sse else None
    rows = []
    for station in stations:
        try:
            real = real_year(station.record)
        except InputError:
            continue
        assert real.sky
        latitude = real.climate.place.latitude
        truth = _figures(real.sky, "perez", latitude)
        for case, climate in _sources(real.climate, satellite).items():
            year = mean_days(climate, models[station.site]).sky
            for sky in SKIES:
                for name, value in _figures(year, sky, latitude).items():
                    rows.append((case, sky, station.site, station.id, name.split()[0], np.log(value / truth[name])))
    return pd.DataFrame(rows, columns=["case", "sky", "site", "station", "figure", "error"])


def year_to_year(record: Measurements) -> pd.DataFrame:
    """The same table for single years against the long-term mean."""
    table = observe(record, "annual").table
    years = pd.DataFrame(
        {"ghi": table["ghi"], "dhi": table["dhi"], "beam": table["ghi"] - table["dhi"], "share": table["k"]}
    )
    errors = (
        np.log(years / years.mean())
        .assign(site=table["time"].dt.year)
        .melt("site", var_name="figure", value_name="error")
    )
    return errors.assign(case="year", sky=DEFAULT_SKY, station=errors["site"])


def _width(errors: pd.DataFrame) -> float:
    return float(stdtrit(errors["site"].nunique(), (1 + CONFIDENCE) / 2) * np.sqrt(np.mean(errors["error"] ** 2)))


def ranges(errors: pd.DataFrame) -> dict[str, Any]:
    """For each case: half-widths in log units, and how often ranges set without a site cover that site."""
    found = {}
    for case, rows in errors[errors["sky"] == DEFAULT_SKY].groupby("case"):
        figures = dict(list(rows.groupby("figure")))
        hits = [
            abs(row.error) <= _width(group[group["site"] != row.site])
            for figure, group in figures.items()
            for row in group.itertuples()
            if (case, figure) != ("given", "ghi")  # exact by construction
        ]
        found[case] = {
            "count": rows["station"].nunique(),
            "width": {figure: round(_width(group), 4) for figure, group in figures.items()},
            "rmse_percent": {
                f: round(100 * float(np.sqrt(np.mean(np.expm1(g["error"]) ** 2))), 1) for f, g in figures.items()
            },
            "bias_percent": {f: round(100 * float(np.expm1(g["error"]).mean()), 1) for f, g in figures.items()},
            "covered": int(np.sum(hits)),
            "checked": len(hits),
        }
    return found
