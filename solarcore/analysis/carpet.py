"""A record laid out by date and hour, with sunrise and sunset: a wrong clock shows at a glance."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from solarcore import sun
from solarcore.analysis.grid import covered_mean, on_grid, with_data
from solarcore.arrays import Array
from solarcore.measurements import Measurements

_MOST_COLUMNS = 800
_SHORTEST_SLOT = 1200  # seconds


@dataclass(frozen=True, eq=False, repr=False)
class Carpet:
    """Hours are counted on the caller's clock from one solar midnight to the next, so they can pass 0 or 24."""

    ghi: pd.DataFrame  # W/m², hours down and dates across
    sunrise: Array  # hours; NaN in polar day and night
    sunset: Array

    def __repr__(self) -> str:
        return f"<Carpet: {self.ghi.shape[0]} times of day on {self.ghi.shape[1]} dates>"


def carpet(record: Measurements, clock_seconds: int = 0) -> Carpet:
    """Mean global by date and time of day, before quality control, on a clock `clock_seconds` ahead of UTC."""
    place = record.site
    step = record.step_seconds
    slot_seconds = step * -(-_SHORTEST_SLOT // step)
    grid = on_grid(with_data(record, record.data[["ghi"]]), None, slot_seconds)
    rows = np.unique(grid.rows_of(record.starts, step))
    ghi = grid.values["any_ghi"][rows]
    day = grid.day[rows]
    if record.typical_year:  # its months come from different years, so they are gathered into one
        dates = day.astype("datetime64[D]")
        day = (dates - dates.astype("datetime64[Y]")).astype(int) + np.datetime64("2001-01-01").astype(int)
    pooled = int(np.ptp(day)) // _MOST_COLUMNS + 1
    slots = -(-sun.DAY_SECONDS // slot_seconds)
    column = (day - day.min()) // pooled
    cell = column * slots + grid.middles[rows] % sun.DAY_SECONDS // slot_seconds
    table = np.full((column.max() + 1) * slots, np.nan)
    known = np.unique(cell[np.isfinite(ghi)])
    table[known] = covered_mean(cell, ghi, grid.sun.extraterrestrial[rows], 0)[known]
    days = day.min() + pooled * np.arange(column.max() + 1)
    declination, equation, _ = sun.ephemeris((days + pooled / 2) * sun.DAY_SECONDS - grid.offset)
    half = sun.sunset_angle(place.latitude, declination) / 15
    half = np.where((half > 0) & (half < 12), half, np.nan)
    ahead = ((clock_seconds - grid.offset) / 3600 + 12) % 24 - 12
    noon = 12 - equation - place.longitude / 15 + place.solar_zone_hours + ahead
    hours = pd.Index(
        np.arange(slots) * slot_seconds / 3600 + grid.middles[0] % slot_seconds / 3600 + ahead, name="hour"
    )
    frame = pd.DataFrame(table.reshape(-1, slots).T, hours, days.astype("datetime64[D]").astype(str))
    return Carpet(frame, noon - half, noon + half)
