"""Each station as the Site page would meet it, from each source, beside what it measured."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.stations import Station
from benchmarks.training.grid import ground_stations, left_out_climate
from solarcore import InputError, Model, Overhang, Place, Surface
from solarcore.arrays import Array, filled
from solarcore.climate.monthly import MonthlyClimate, SourceKind, within_possible
from solarcore.models.record import Scale
from solarcore.months import DAYS_IN_MONTH
from solarcore.site.doubt.errors import Calibration
from solarcore.site.surfaces.planes import Exposure, sky_parts
from solarcore.site.year.moments import SkyYear
from solarcore.site.year.real_hours import moments, real_year
from solarcore.site.year.sunlight import Sunlight, climate_sunlight
from solarcore.sun import equator_azimuth

LEAST_MONTHS = 3
DARKEST_KWH = 0.3


def surfaces(latitude: float) -> list[tuple[str, Surface]]:
    sunny = equator_azimuth(latitude)
    shady = 180 - sunny
    hills = (10.0, 20.0, 25.0, 15.0, 20.0, 30.0, 10.0, 5.0)
    return [
        *(("sunny roof", Surface(tilt, sunny)) for tilt in (15, 30, 59)),
        *(("east or west roof", Surface(45, side)) for side in (90, 270)),
        ("shady roof", Surface(30, shady)),
        *(("sunny wall", Surface(90, (sunny + turn) % 360)) for turn in (-45, 0, 45)),
        *(("east or west wall", Surface(90, side)) for side in (90, 270)),
        *(("shady wall", Surface(90, (shady + turn) % 360)) for turn in (-45, 0, 45)),
        ("shaded", Surface(horizon=hills)),
        ("shaded", Surface(90, sunny, horizon=hills)),
        ("shaded", Surface(90, sunny, overhang=Overhang(0.8, 1.5, 0.3))),
    ]


@dataclass(frozen=True, eq=False)
class Truth:
    """A sound station with diffuse, and the chain that was fitted without it."""

    station: Station
    model: Model

    @cached_property
    def months(self) -> Array:
        return filled(self.station.dhi, 0) > 0

    @property
    def days(self) -> Array:
        return DAYS_IN_MONTH * self.months

    @cached_property
    def hours(self) -> SkyYear | None:
        """Only hours in which global and diffuse were both measured."""
        if not (self.station.hourly and self.station.record):
            return None
        grid = real_year(self.station.record).grid
        year = moments(grid, grid.values["ghi"], grid.values["dhi"])
        return year.holding(filled(self.station.ghi, 0), filled(self.station.dhi, 0))

    @cached_property
    def on_surfaces(self) -> list[tuple[str, Surface, Array]]:
        """Monthly means from the real hours under Perez's sky."""
        if (year := self.hours) is None:
            return []
        parts = sky_parts(year, "perez")
        return [
            (kind, surface, year.by_month(Exposure(year, surface).total(parts)))
            for kind, surface in surfaces(self.station.place.latitude)
        ]

    def light(self, climate: MonthlyClimate, sizes: Calibration) -> Sunlight:
        return climate_sunlight(climate, None, sizes, self.model)


def truths(stations: Sequence[Station], models: Mapping[str | None, Model]) -> list[Truth]:
    every = (Truth(station, models[station.site]) for station in stations if not station.doubtful)
    return [truth for truth in every if truth.months.sum() >= LEAST_MONTHS]


class Sources:
    """The grid without a station's network, and NASA SSE, which stands in for the satellite services."""

    def __init__(self, data: Path) -> None:
        self.data = data
        table = data / "nasa-sse-ghi-1deg.txt.gz"
        self._satellite = pd.read_csv(table, sep=" ", skiprows=13, index_col=[0, 1], na_values="na").sort_index()

    def at(self, place: Place, network: str) -> dict[str, MonthlyClimate]:
        cell = self._satellite.loc[(int(np.floor(place.latitude)), int(np.floor(place.longitude)))].to_numpy()[:12]
        found = {"satellite": MonthlyClimate(place, within_possible(filled(cell, 0), place), SourceKind.POWER, "SSE")}
        try:
            return found | {"grid": left_out_climate(place, network, self.data)}
        except InputError:
            return found

    def network_of(self, station: Station) -> str:
        """Its network as the grid's benchmark names it."""
        return next((each.network for each in ground_stations(self.data) if each.id == station.id), "")

    def for_station(self, station: Station) -> dict[str, MonthlyClimate]:
        return {"typed": station.monthly_climate(), **self.at(station.place, self.network_of(station))}


@dataclass(frozen=True, eq=False)
class GlobalCase:
    """A source's global beside a station's, whether or not the station has diffuse."""

    source: str
    network: str
    climate: MonthlyClimate
    measured: Array


def global_cases(sources: Sources) -> Iterator[GlobalCase]:
    for station in ground_stations(sources.data):
        for name, climate in sources.at(station.place, station.network).items():
            yield GlobalCase(name, station.network, replace(climate, warnings=()), station.ghi)


def single_months(data: Path, stations: Sequence[Station]) -> pd.DataFrame:
    """`station`, `network`, `lat`, `year`, `month` (from 1), `ghi` and `dhi` of every measured month."""
    tables = [pd.read_csv(data / "monthly" / "by_year.csv.gz").rename(columns={"source": "network"})]
    for station in stations:
        if not station.doubtful and (months := station.observations(Scale.MONTHLY)):
            when = months.table["time"].dt
            about = {"station": station.id, "network": station.network, "lat": station.place.latitude}
            tables.append(months.table[["ghi", "dhi"]].assign(year=when.year, month=when.month, **about))
    return pd.concat(tables, ignore_index=True)[["station", "network", "lat", "year", "month", "ghi", "dhi"]]
