"""A folder of stations: `stations.csv` (id, name, lat, lon, elevation_m, tier) and one `<id>.csv.gz` each."""

import csv
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from solarcore.analysis.observations import Observations, observe
from solarcore.analysis.quality import Quality, check_quality
from solarcore.errors import InputError
from solarcore.measurements import Measurements
from solarcore.models.record import Scale
from solarcore.places import Place
from solarcore.readers.read import read_measurements
from solarcore.readers.settings import ReadOptions

_SAME_SITE_DEGREES = 0.5  # Golden and Table Mountain share their weather


@dataclass(frozen=True, eq=False)
class Station:
    id: str
    site: str  # stations of one site are always left out together
    doubtful: bool
    credit: str
    record: Measurements
    _observed: dict[Scale, Observations | None] = field(default_factory=dict)

    @cached_property
    def quality(self) -> Quality:
        return check_quality(self.record)

    def observations(self, scale: Scale) -> Observations | None:
        if scale not in self._observed:
            try:
                self._observed[scale] = observe(self.record, scale, self.quality)
            except InputError:
                self._observed[scale] = None
        return self._observed[scale]


def load_stations(folder: Path) -> list[Station]:
    stations: list[Station] = []
    with (folder / "stations.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            altitude = float(row["elevation_m"]) if row.get("elevation_m") else None
            place = Place(float(row["lat"]), float(row["lon"]), row.get("name", row["id"]), altitude)
            options = ReadOptions(place.latitude, place.longitude, label="start")
            record = replace(read_measurements(folder / f"{row['id']}.csv.gz", options), place=place)
            neighbours = (
                other.site
                for other in stations
                if np.hypot(other.record.site.latitude - place.latitude, other.record.site.longitude - place.longitude)
                < _SAME_SITE_DEGREES
            )
            stations.append(
                Station(
                    row["id"],
                    next(neighbours, row["id"]),
                    row.get("tier") == "C",
                    row.get("credit", ""),
                    record,
                )
            )
    return stations
