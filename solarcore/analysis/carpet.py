"""A record laid out by date and hour, with sunrise and sunset: a wrong clock shows at a glance."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from solarcore import sun
from solarcore.analysis.grid import HOUR_SECONDS, covered_mean, on_grid, with_data
from solarcore.arrays import Array
from solarcore.measurements import Measurements
from solarcore.places import Place

_MOST_COLUMNS = 800  # about one to a pixel; a longer record pools its days
_SHORTEST_SLOT_SECONDS = 1200
_DEGREES_PER_HOUR = 15


@dataclass(frozen=True, eq=False, repr=False)
class Carpet:
    """Hours are counted on the caller's clock from one solar midnight to the next, so they can pass 0 or 24."""

    ghi: pd.DataFrame  # W/m², hours down and dates across
    sunrise: Array  # hours; NaN in polar day and night
    sunset: Array

    def __repr__(self) -> str:
        return f"<Carpet: {self.ghi.shape[0]} times of day on {self.ghi.shape[1]} dates>"


def _in_one_year(day: Array) -> Array:
    """Day numbers moved into 2001, since a typical year's months come from different years."""
    dates = day.astype("datetime64[D]")
    day_of_year = (dates - dates.astype("datetime64[Y]")).astype(int)
    return day_of_year + np.datetime64("2001-01-01").astype(int)


def _sunrise_and_sunset(place: Place, seconds: Array, hours_ahead: float) -> tuple[Array, Array]:
    """In hours, on a clock that is `hours_ahead` of the place's solar zone."""
    declination, equation_of_time, _ = sun.ephemeris(seconds)
    half_day = sun.sunset_angle(place.latitude, declination) / _DEGREES_PER_HOUR
    half_day = np.where((half_day > 0) & (half_day < 12), half_day, np.nan)
    noon = 12 - equation_of_time - place.longitude / _DEGREES_PER_HOUR + place.solar_zone_hours + hours_ahead
    return noon - half_day, noon + half_day


def carpet(record: Measurements, clock_seconds: int = 0) -> Carpet:
    """Mean global by date and time of day, before quality control, on a clock `clock_seconds` ahead of UTC."""
    step = record.step_seconds
    slot_seconds = step * math.ceil(_SHORTEST_SLOT_SECONDS / step)
    slots = math.ceil(sun.DAY_SECONDS / slot_seconds)
    grid = on_grid(with_data(record, record.data[["ghi"]]), None, slot_seconds)
    rows = np.unique(grid.rows_of(record.starts, step))
    ghi = grid.values["any_ghi"][rows]
    day = _in_one_year(grid.day[rows]) if record.typical_year else grid.day[rows]

    days_per_column = int(np.ptp(day)) // _MOST_COLUMNS + 1
    column = (day - day.min()) // days_per_column
    slot = grid.middles[rows] % sun.DAY_SECONDS // slot_seconds
    cell = column * slots + slot
    table = np.full((column.max() + 1) * slots, np.nan)
    known = np.unique(cell[np.isfinite(ghi)])
    table[known] = covered_mean(cell, ghi, grid.sun.extraterrestrial[rows], 0)[known]

    first_days = day.min() + days_per_column * np.arange(column.max() + 1)
    middles = (first_days + days_per_column / 2) * sun.DAY_SECONDS - grid.offset
    hours_ahead = ((clock_seconds - grid.offset) / HOUR_SECONDS + 12) % 24 - 12
    slot_middles = np.arange(slots) * slot_seconds + grid.middles[0] % slot_seconds
    frame = pd.DataFrame(
        table.reshape(-1, slots).T,
        index=pd.Index(slot_middles / HOUR_SECONDS + hours_ahead, name="hour"),
        columns=first_days.astype("datetime64[D]").astype(str),
    )
    return Carpet(frame, *_sunrise_and_sunset(record.site, middles, hours_ahead))
