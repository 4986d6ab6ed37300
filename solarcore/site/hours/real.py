"""Real hours, from a record or from PVGIS, moved onto one calendar."""

from calendar import isleap

import numpy as np
import pandas as pd

from solarcore import sun
from solarcore.analysis.grid import HOUR_SECONDS, Grid
from solarcore.arrays import Array, filled, ratio
from solarcore.site.hours.year import DAY_OF_HOUR, HOURS, MONTH_OF_HOUR, Calendar

_WELL_COVERED = 0.9  # of the best-covered year of that month
_LEAST_DAY_COVER = 0.5  # of a day's cloudless light; with less, the day's known hours say too little of the others
_WHOLE_HOUR = 0.999
_LOW_SUN = 0.1  # of the day's brightest cloudless hour; a dimmer hour's clearness is mostly the sensor's error
_GAIN_LIMITS = (0.5, 2)  # how far generated days may be scaled to make up their month


def _seconds_into_year(starts: Array, calendar: Calendar) -> Array:
    """When each hour begins, by month and day, in a common year. NaN on 29 February."""
    half_hour = HOUR_SECONDS // 2
    middles = starts + half_hour + round(calendar.utc_offset * HOUR_SECONDS)
    local = pd.DatetimeIndex(middles.astype("datetime64[s]"))
    after_leap_day = local.is_leap_year & (local.month > 2)
    day = local.day_of_year.to_numpy() - 1 - after_leap_day
    seconds = day * sun.DAY_SECONDS + middles % sun.DAY_SECONDS - half_hour
    return np.where((local.month == 2) & (local.day == 29), np.nan, seconds)


def _light_above(starts: Array, seconds: int, calendar: Calendar) -> Array:
    """J/m² above the atmosphere in intervals of so many seconds."""
    place = calendar.place
    return seconds * sun.over_intervals(starts, seconds, place.latitude, place.longitude).extraterrestrial


def onto(calendar: Calendar, starts: Array, values: Array, sunlight: bool) -> Array:
    """Hourly means that begin at Unix times `starts`, on the calendar's hours; NaN where there are none.

    An hour that straddles two is shared out between them: `sunlight` in proportion to the light above the
    atmosphere, which keeps both its total and its timing, and anything else by time.
    """
    seconds = _seconds_into_year(starts, calendar)
    kept = np.isfinite(seconds + values)
    first, late = np.divmod(seconds[kept].astype(int), HOUR_SECONDS)
    starts = starts[kept]
    values = values[kept]
    early = 1 - late / HOUR_SECONDS
    share = early.copy()
    if sunlight:
        for lateness in np.unique(late[late > 0]):
            rows = late == lateness
            part = _light_above(starts[rows], HOUR_SECONDS - lateness, calendar)
            whole = _light_above(starts[rows], HOUR_SECONDS, calendar)
            share[rows] = np.clip(filled(ratio(part, whole), early[rows]), 0, 1)
    hours = np.concatenate([first, first + 1]) % HOURS
    cover = np.bincount(hours, np.concatenate([early, 1 - early]), HOURS)
    total = np.bincount(hours, np.concatenate([values * share, values * (1 - share)]), HOURS)
    return np.where(cover > _WHOLE_HOUR, ratio(total, cover), np.nan)


def chosen_rows(grid: Grid, months: Array, ghi: Array) -> tuple[Array, Array]:
    """Of each flagged calendar month, the well-covered year whose global is nearest `ghi` (kWh/m²/day).

    Returns a flag for each row of the grid, and the chosen months, counted from January 1970.
    """
    watts = grid.values["any_ghi"]
    above = grid.sun.extraterrestrial
    keys, key = np.unique(grid.month, return_inverse=True)
    seen = np.bincount(key, above * np.isfinite(watts))
    whole = np.bincount(key, above)
    rows = np.bincount(key)
    cover_by_time = np.bincount(key, np.isfinite(watts)) / rows  # for polar night
    cover = filled(ratio(seen, whole), cover_by_time)
    clearness = ratio(np.bincount(key, filled(watts, 0)), seen, 0)
    mean = clearness * whole / rows * 24 / 1000
    chosen = []
    for month in np.flatnonzero(months):
        years = np.flatnonzero((keys % 12 == month) & (cover > 0))
        if len(years):
            years = years[cover[years] >= _WELL_COVERED * cover[years].max()]
            nearest = years[np.abs(mean[years] - ghi[month]).argmin()]
            chosen.append(keys[nearest])
    return np.isin(grid.month, chosen), np.array(chosen, int)


def only_year(months: Array) -> int | None:
    """The year of these months, counted from January 1970, if they share one that has 365 days."""
    years = np.unique(1970 + months // 12)
    return int(years[0]) if len(years) == 1 and not isleap(years[0]) else None


def without_gaps(ghi: Array, generated: Array, clear: Array, wanted: Array) -> Array:
    """Real hours as they are. Short gaps follow the hours beside them, and missing days are generated ones.

    The generated days are brought towards the monthly means `wanted` (kWh/m²/day), as far as a sky allows.
    """
    known = np.isfinite(ghi)
    day_cover = ratio(np.bincount(DAY_OF_HOUR, clear * known), np.bincount(DAY_OF_HOUR, clear), 0)
    brightest = clear.reshape(-1, 24).max(axis=1)[DAY_OF_HOUR]
    anchors = np.flatnonzero(known & (clear > _LOW_SUN * brightest))
    if len(anchors):
        clearness = np.minimum(ghi[anchors] / clear[anchors], 1)
        beside = clear * np.interp(np.arange(HOURS), anchors, clearness)
        ghi = np.where(known | (day_cover[DAY_OF_HOUR] < _LEAST_DAY_COVER), ghi, beside)
    missing = np.isnan(ghi)
    lacking = 1000 * wanted * np.bincount(MONTH_OF_HOUR) / 24 - np.bincount(MONTH_OF_HOUR, filled(ghi, 0))
    offered = np.bincount(MONTH_OF_HOUR, generated * missing)
    gain = np.clip(ratio(lacking, offered, 1), *_GAIN_LIMITS)[MONTH_OF_HOUR]
    return filled(ghi, np.minimum(generated * gain, np.maximum(clear, generated)))


def steady(values: Array, longest_hours: int = 6) -> Array:
    """Weather with its short gaps bridged. Longer ones stay NaN."""
    known = np.flatnonzero(np.isfinite(values))
    if not len(known):
        return values
    after = np.searchsorted(known, np.arange(HOURS))
    gap = (known[after % len(known)] - known[after - 1]) % HOURS
    bridged = np.interp(np.arange(HOURS), known, values[known], period=HOURS)
    return np.where((gap > 0) & (gap <= longest_hours + 1), bridged, values)
