"""The ground stations: hourly records, and stations known only by their monthly means.

A data folder holds `stations/`, `more-stations/` and `west-africa/` (a `stations.csv` and one `<id>.csv.gz` each),
`tilted/`, `monthly/` and `stations/daily/mannheim.csv.gz`. Any of them may be absent.
"""

import csv
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from solarcore import sun
from solarcore.analysis.observations import Observations, observe
from solarcore.analysis.quality import Quality, check_quality
from solarcore.arrays import Array, filled, ratio
from solarcore.climate.monthly import MonthlyClimate, SourceKind
from solarcore.errors import InputError
from solarcore.examples import load_example
from solarcore.measurements import Measurements
from solarcore.models.climates import HAZY_AEROSOL, Climate, climate_of, sky_of
from solarcore.models.record import Scale
from solarcore.places import EARTH_RADIUS_KM, Place
from solarcore.readers.read import read_measurements
from solarcore.readers.settings import ReadOptions
from solarcore.site.year.moments import unit_vectors

CELL_DEGREES = 2
_SAME_SITE_DEGREES = 0.5  # Golden and Table Mountain share their weather across a cell's edge
_REGION_KM = 2000
_MANNHEIM = Place(49.5062, 8.5585, "Mannheim", 98)
_MONTHLY_NETWORKS = {
    "saudi_kacare": "K.A.CARE",
    "fluxnet2015": "FLUXNET",
    "wapp_monthly": "ESMAP",
    "esmap_days": "ESMAP",
}
_FROM_HOURS = "esmap_hours"  # monthly rows that repeat an hourly record
_FILLER_KT = 0.5
# Under so dark a sky there is no beam, and with the sun so high a sensor's offset is small.
_OVERCAST_KT = 0.2
_OVERCAST_SUN = 15  # degrees
_LEAST_OVERCAST_HOURS = 20
_UNCHECKED_NETWORKS = ("fluxnet2015", "inmet_brazil_2017")  # as their notes in SOURCES.csv say


@dataclass(frozen=True, eq=False)
class Station:
    """A station with measured diffuse. `record` is None where only monthly means are known."""

    id: str
    place: Place
    network: str
    doubtful: bool
    credit: str
    record: Measurements | None = None
    given_means: tuple[Array, Array] | None = None
    site: str = ""  # stations of one site are always left out together
    _observed: dict[Scale, Observations | None] = field(default_factory=dict)

    def __repr__(self) -> str:
        return f"<Station {self.id}, {self.network}>"

    @property
    def cell(self) -> tuple[int, int]:
        return int(self.place.latitude // CELL_DEGREES), int(self.place.longitude // CELL_DEGREES)

    @property
    def hourly(self) -> bool:
        return self.record is not None and self.record.within_day

    @cached_property
    def quality(self) -> Quality:
        assert self.record is not None
        return check_quality(self.record)

    def observations(self, scale: Scale) -> Observations | None:
        if self.record is not None and scale not in self._observed:
            try:
                self._observed[scale] = observe(self.record, scale, self.quality)
            except InputError:
                self._observed[scale] = None
        return self._observed.get(scale)

    @cached_property
    def _means(self) -> tuple[Array, Array]:
        if self.given_means is not None:
            return self.given_means
        means = np.full((2, 12), np.nan)
        if months := self.observations(Scale.MONTHLY):
            pooled = months.table.groupby("month")[["ghi", "dhi"]].mean()
            means[:, pooled.index] = pooled.to_numpy().T
        return means[0], means[1]

    @property
    def ghi(self) -> Array:
        """Twelve measured means in kWh/m²/day, NaN where too little was measured. No model fills a gap."""
        return self._means[0]

    @property
    def dhi(self) -> Array:
        """The same for diffuse, over the same hours as `ghi`."""
        return self._means[1]

    @property
    def kt(self) -> Array:
        return ratio(self.ghi, sun.extraterrestrial_monthly(self.place.latitude))

    @property
    def sky_kt(self) -> Array:
        """`kt` or, for a record without one whole month, the clearness of all its hours in every month."""
        if np.isnan(self.kt).all() and (hours := self.observations(Scale.HOURLY)):
            return np.full(12, hours.inputs["ghi"].sum() / hours.inputs["extraterrestrial"].sum())
        return self.kt

    @cached_property
    def climate(self) -> Climate:
        return climate_of(self.place, self.sky_kt)

    @cached_property
    def hazy(self) -> bool:
        """Whether the map puts it under dust or smog, however cloudy it is."""
        return sky_of(self.place, self.sky_kt)["aerosol"] >= HAZY_AEROSOL

    @property
    def overcast_share(self) -> float:
        """Diffuse over global under a heavy overcast, where sound sensors give 1. NaN with too few such hours."""
        hours = self.observations(Scale.HOURLY)
        if hours is None:
            return np.nan
        given = hours.inputs
        overcast = (given["kt"] < _OVERCAST_KT) & (given["elevation"] > _OVERCAST_SUN)
        if overcast.sum() < _LEAST_OVERCAST_HOURS:
            return np.nan
        return float(given["dhi"][overcast].sum() / given["ghi"][overcast].sum())

    def monthly_climate(self) -> MonthlyClimate:
        """The station's global, as if typed. A month that it lacks gets a filler: never score those."""
        filler = np.nanmean(self.kt) if np.isfinite(self.kt).any() else _FILLER_KT
        kt = filled(self.kt, filler)
        return MonthlyClimate(self.place, kt * sun.extraterrestrial_monthly(self.place.latitude), SourceKind.TYPED, "")


def _rows(path: Path) -> list[dict[str, str]]:
    if not path.exists():
        return []
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def _place(row: dict[str, str], name: str) -> Place:
    altitude = float(row["elevation_m"]) if row.get("elevation_m") else None
    return Place(float(row["lat"]), float(row["lon"]), row.get("name", name), altitude)


def _hourly(row: dict[str, str], file: Path | tuple[str, bytes]) -> Station:
    place = _place(row, row["id"])
    record = read_measurements(file, ReadOptions(place.latitude, place.longitude, label="start"))
    return Station(
        id=row["id"],
        place=place,
        network=row.get("network", ""),
        doubtful=row.get("tier") == "C",
        credit=row.get("credit", ""),
        record=replace(record, place=place),
    )


def _from_folder(folder: Path) -> Iterator[Station]:
    return (_hourly(row, folder / f"{row['id']}.csv.gz") for row in _rows(folder / "stations.csv"))


def _beside_walls(folder: Path) -> Iterator[Station]:
    """The horizontal sensors of the wall measurements. One whose position is only recalled is doubtful."""
    for row in _rows(folder / "INDEX.csv"):
        if row["diffuse"] == "measured":
            table = pd.read_csv(folder / f"{row['id']}.csv.gz").filter(["time_utc", "ghi", "dhi", "dni"])
            about = {"network": "wall measurements", "tier": "C" if "from memory" in row["notes"] else "A"}
            yield _hourly(row | about, (f"{row['id']}.csv", table.to_csv(index=False).encode()))


def _twelve(row: dict[str, str], name: str) -> Array:
    return np.array([float(row[f"{name}_{month}"] or "nan") for month in range(1, 13)])


def _monthly(table: Path) -> Iterator[Station]:
    """The rows that have diffuse, credited by the SOURCES.csv beside the table."""
    credits = {row["id"]: row["credit"] for row in _rows(table.with_name("SOURCES.csv"))}
    for row in _rows(table):
        source = row["source"]
        dhi = _twelve(row, "dhi")
        if np.isnan(dhi).all() or source == _FROM_HOURS:
            continue
        yield Station(
            id=row["station"],
            place=_place(row, row["station"]),
            network=_MONTHLY_NETWORKS.get(source, source),
            doubtful=source in _UNCHECKED_NETWORKS or row.get("tier") == "doubtful",
            credit=credits[source],
            given_means=(np.where(np.isfinite(dhi), _twelve(row, "ghi"), np.nan), dhi),
        )


def _single_records(data: Path) -> Iterator[Station]:
    if (file := data / "stations" / "daily" / "mannheim.csv.gz").exists():
        record = read_measurements(file, ReadOptions(_MANNHEIM.latitude, _MANNHEIM.longitude))
        yield Station("mannheim", _MANNHEIM, "DWD", False, "Deutscher Wetterdienst", replace(record, place=_MANNHEIM))
    record = load_example("hyderabad")
    yield Station("hyderabad", record.site, "Nwokolo & Otse", False, "Table 2 of Nwokolo & Otse 2019", record)


def in_sites(stations: Sequence[Station]) -> list[Station]:
    """Stations in one 2° cell, or within half a degree of each other, become one site, named after its first."""
    site = list(range(len(stations)))
    for i, one in enumerate(stations):
        for j, other in enumerate(stations[:i]):
            apart = np.hypot(one.place.latitude - other.place.latitude, one.place.longitude - other.place.longitude)
            if one.cell == other.cell or apart < _SAME_SITE_DEGREES:
                kept, merged = sorted((site[i], site[j]))
                site = [kept if number == merged else number for number in site]
    return [replace(station, site=stations[number].id) for station, number in zip(stations, site, strict=True)]


def load_stations(folder: Path) -> list[Station]:
    """The hourly stations of one folder."""
    return in_sites(list(_from_folder(folder)))


def load_all(data: Path) -> list[Station]:
    """Every station of the data folder that measures diffuse, hourly or not."""
    stations = [
        *_from_folder(data / "stations"),
        *_from_folder(data / "more-stations"),
        *_from_folder(data / "west-africa"),
        *_beside_walls(data / "tilted"),
        *_single_records(data),
        *_monthly(data / "monthly" / "climatology.csv"),
        *_monthly(data / "west-africa" / "monthly.csv"),
    ]
    return in_sites(stations)


def weights(stations: Sequence[Station]) -> Array:
    """Each station's share of a mean over them all, so that one dense network cannot rule it.

    A site counts once however many stations it has, a region as the square root of its sites, and a record
    as the square root of its share of the year.
    """
    in_site = Counter(station.site for station in stations)
    share = np.array([1 / in_site[station.site] for station in stations])
    from_pole = np.array([90 - station.place.latitude for station in stations])
    points = unit_vectors(from_pole, np.array([station.place.longitude for station in stations]))
    near = points @ points.T > np.cos(_REGION_KM / EARTH_RADIUS_KM)
    sites_in_region = near @ share
    months = np.array([max(np.isfinite(station.dhi).sum(), 1) for station in stations])
    share = share * np.sqrt(months / sites_in_region)
    return share / share.sum()
