"""From true solar time to the local clock."""

import numpy as np

from solarcore import sun
from solarcore.arrays import Array
from solarcore.months import MID_MONTH_DAYS
from solarcore.places import Place
from solarcore.readers.zones import civil_zone, offset_on

_YEAR = 2026  # whose rules for daylight saving are used
_YEAR_START_DAYS = np.datetime64(f"{_YEAR}-01-01").astype(int)  # since 1970


def clock_shift(place: Place) -> Array:
    """For each month, hours by which the civil clock, with daylight saving, is ahead of solar time."""
    _, equation, _ = sun.ephemeris((_YEAR_START_DAYS + MID_MONTH_DAYS) * sun.DAY_SECONDS)
    offsets = np.array([offset_on(civil_zone(place), _YEAR, month) for month in range(1, 13)])
    return (offsets - place.longitude / 15 - equation + 12) % 24 - 12


def on_clock(table: Array, shift: Array) -> Array:
    """A smooth month-by-hour table, such as temperature, moved from solar time to the clock."""
    hours = np.arange(24)
    return np.array([np.interp(hours - ahead, hours, row, period=24) for row, ahead in zip(table, shift, strict=True)])
