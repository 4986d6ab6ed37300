"""What PVGIS knows of one site beyond its months: a typical year of hours, and the terrain's skyline."""

import json
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from solarcore.climate.background import answer
from solarcore.climate.monthly import PlaceLike
from solarcore.climate.pvgis import NAME, credit, tool_address
from solarcore.climate.web import ServiceError, ServiceRequest
from solarcore.places import Place, as_place


class _Column(NamedTuple):
    """A column of the typical year: pvlib's name for it, PVGIS's unit, and the values that are possible."""

    name: str
    unit: str
    lowest: float
    highest: float


_COLUMNS = {
    "G(h)": _Column("ghi", "W/m2", -5, 1500),
    "Gd(h)": _Column("dhi", "W/m2", -5, 1500),
    "Gb(n)": _Column("dni", "W/m2", -5, 1500),
    "T2m": _Column("temp_air", "degree Celsius", -95, 65),
    "RH": _Column("relative_humidity", "%", 0, 110),
    "IR(h)": _Column("longwave_down", "W/m2", 0, 800),
    "WS10m": _Column("wind_speed", "m/s", -1, 100),
    "WD10m": _Column("wind_direction", "degree", 0, 360),
    "SP": _Column("pressure", "Pa", 30_000, 115_000),
}
_FEWEST_HEIGHTS = 4  # of a skyline: one for each point of the compass
_SUNLIGHT = ["ghi", "dhi", "dni"]


@dataclass(frozen=True, eq=False, repr=False)
class PvgisYear:
    """PVGIS's typical meteorological year.

    Attributes
    ----------
    hours : DataFrame
        8,760 rows from 1 January 00:00 UTC, on PVGIS's own stamps, so each month keeps the year it was taken from.
        `ghi`, `dhi`, `dni` and `longwave_down` (W/m²), `temp_air` (°C), `relative_humidity` (%), `wind_speed`
        (m/s at 10 m), `wind_direction` (degrees clockwise from north) and `pressure` (Pa). A weather column
        that is missing or has impossible values is left out.
    time_offset_hours : float
        Irradiance is that of the instant this long after each stamp. The other weather is at the stamp.
    terrain_shaded : bool
        Whether the terrain's shadow is already in the irradiance. If so, do not apply the skyline again.
    elevation : float
        Metres above the sea.
    """

    place: Place
    hours: pd.DataFrame
    time_offset_hours: float
    terrain_shaded: bool
    elevation: float
    source: str
    credit: str

    def __repr__(self) -> str:
        return f"PvgisYear({self.place.title}: {self.source}, {self.hours['ghi'].sum() / 1000:,.0f} kWh/m² a year)"


@dataclass(frozen=True, repr=False)
class PvgisSkyline:
    """The terrain's height in degrees, at equal steps clockwise from north. The first is due north."""

    place: Place
    heights: tuple[float, ...]
    source: str
    credit: str

    def __repr__(self) -> str:
        return f"PvgisSkyline({self.place.title}: {len(self.heights)} heights, up to {max(self.heights):g}°)"


def _query(place: Place) -> dict[str, str]:
    # About 10 m, because a skyline changes within a kilometre.
    return {"lat": f"{place.latitude:.4f}", "lon": f"{place.longitude:.4f}", "outputformat": "json"}


def _hours(rows: pd.DataFrame, variables: dict[str, dict[str, str]]) -> pd.DataFrame:
    stamps = pd.DatetimeIndex(pd.to_datetime(rows["time(UTC)"], format="%Y%m%d:%H%M", utc=True), name="time_utc")
    hours = pd.DataFrame(index=stamps)
    for theirs, column in _COLUMNS.items():
        if theirs not in rows or variables[theirs]["units"] != column.unit:
            continue
        if not rows[theirs].between(column.lowest, column.highest).all():
            continue
        values = rows[theirs].to_numpy(float)
        if column.name != "temp_air":
            values = np.abs(np.maximum(values, 0))  # PVGIS writes -0.0
        hours[column.name] = values
    hours = hours[(stamps.month != 2) | (stamps.day != 29)]
    common = pd.date_range("2001-01-01", periods=8760, freq="h")
    whole = all(np.array_equal(getattr(hours.index, part), getattr(common, part)) for part in ("month", "day", "hour"))
    if not whole or not set(_SUNLIGHT) <= set(hours):
        raise ServiceError(f"{NAME} has no complete, possible typical year for this place.")
    return hours


def pvgis_year(place: PlaceLike, wait_seconds: float = 60, *, offline: bool = False) -> PvgisYear:
    """PVGIS's typical year of hourly sunlight and weather, asked for without the terrain's shadow.

    Parameters
    ----------
    place : Place or pvlib.location.Location
    wait_seconds, offline
        As for `climate_for`.

    Returns
    -------
    PvgisYear
        Its `hours` may be shared with other callers: copy them before changing them.

    Raises
    ------
    ServiceError
        If there is no answer; `StillWaitingError` if one may yet come.
    """
    site = as_place(place)

    def parse(body: str, accessed: str) -> PvgisYear:
        document = json.loads(body)
        location = document["inputs"]["location"]
        about = document["inputs"]["meteo_data"]
        variables = document["meta"]["outputs"]["tmy_hourly"]["variables"]
        return PvgisYear(
            site,
            _hours(pd.DataFrame(document["outputs"]["tmy_hourly"]), variables),
            float(location.get("irradiance_time_offset") or 0),
            bool(about["use_horizon"]),
            float(location["elevation"]),
            f"{about['radiation_db']} typical year, {about['year_min']}–{about['year_max']}",
            credit(accessed),
        )

    question = ServiceRequest(NAME, tool_address("tmy"), _query(site) | {"usehorizon": "0"}, parse, "tmy")
    return answer(question, site, wait_seconds, offline)


def pvgis_skyline(place: PlaceLike, wait_seconds: float = 20, *, offline: bool = False) -> PvgisSkyline:
    """The skyline that PVGIS works out from its map of the terrain. It knows no buildings or trees.

    Parameters
    ----------
    place : Place or pvlib.location.Location
    wait_seconds, offline
        As for `climate_for`.

    Returns
    -------
    PvgisSkyline
        `heights` can be given to `Surface` as its `horizon`.

    Raises
    ------
    ServiceError
        If there is no answer; `StillWaitingError` if one may yet come.
    """
    site = as_place(place)

    def parse(body: str, accessed: str) -> PvgisSkyline:
        points = json.loads(body)["outputs"]["horizon_profile"]
        # PVGIS counts from south, with west positive, and gives north at both ends.
        by_azimuth = {(float(point["A"]) + 180) % 360: float(point["H_hor"]) for point in points}
        azimuths, heights = np.array(sorted(by_azimuth.items())).T
        if len(heights) < _FEWEST_HEIGHTS or not (np.abs(heights) <= 90).all():
            raise ServiceError(f"{NAME} has no complete, possible skyline for this place.")
        even = np.interp(np.arange(len(heights)) * 360 / len(heights), azimuths, heights, period=360)
        above_level = np.maximum(even, 0).round(2)
        return PvgisSkyline(site, tuple(above_level.tolist()), f"{NAME} terrain", credit(accessed))

    question = ServiceRequest(NAME, tool_address("printhorizon"), _query(site), parse, "printhorizon")
    return answer(question, site, wait_seconds, offline)
