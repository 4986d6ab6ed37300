"""A record laid out by date and hour, with sunrise and sunset: a wrong clock shows at a glance."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from solarcore import sun
from solarcore.analysis.grid import plain_mean
from solarcore.arrays import Array
from solarcore.measurements import Measurements

_MOST_COLUMNS = 800


@dataclass(frozen=True, eq=False)
class Carpet:
    ghi: pd.DataFrame  # W/m², hours down and dates across
    sunrise: Array  # hours; NaN in polar day and night
    sunset: Array
    zone_hours: int


def carpet(record: Measurements) -> Carpet:
    place = record.site
    local = record.starts + record.step_seconds // 2 + 3600 * place.solar_zone_hours
    day = local // sun.DAY_SECONDS
    if record.typical_year:  # its months come from different years, so they are gathered into one
        dates = day.astype("datetime64[D]")
        day = (dates - dates.astype("datetime64[Y]")).astype(int) + np.datetime64("2001-01-01").astype(int)
    pooled = int(np.ptp(day)) // _MOST_COLUMNS + 1
    slot_seconds = max(record.step_seconds, 1200)
    slots, column = -(-sun.DAY_SECONDS // slot_seconds), (day - day.min()) // pooled
    cell = column * slots + local % sun.DAY_SECONDS // slot_seconds
    table = plain_mean(cell, record.data["ghi"].to_numpy(), (column.max() + 1) * slots).reshape(-1, slots).T
    days = day.min() + pooled * np.arange(table.shape[1])
    declination, equation, _ = sun.ephemeris((days + pooled / 2) * sun.DAY_SECONDS - 3600 * place.solar_zone_hours)
    half = sun.sunset_angle(place.latitude, declination) / 15
    half = np.where((half > 0) & (half < 12), half, np.nan)
    noon = 12 - equation - place.longitude / 15 + place.solar_zone_hours
    hours = pd.Index((np.arange(slots) + 0.5) * slot_seconds / 3600, name="hour")
    return Carpet(
        pd.DataFrame(table, hours, days.astype("datetime64[D]").astype(str)),
        noon - half,
        noon + half,
        place.solar_zone_hours,
    )
