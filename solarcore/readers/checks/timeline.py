"""The step of a record, its order, and rows that repeat."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from solarcore.arrays import Array
from solarcore.errors import InputError
from solarcore.measurements import MONTH_SECONDS, month_count, month_start
from solarcore.readers.tables.stamps import Stamps
from solarcore.sun import DAY_SECONDS

_LONE_ROW_STEP = 3600
_ABOUT_A_DAY = 0.9 * DAY_SECONDS  # daylight saving shortens one
_QUICK_ROWS = 20_001  # odd, so that a stride does not keep to the same hours
_FEWEST_NEXT_DAYS = 0.3  # of the steps of a daily record
_MOST_SHORT_STEPS = 0.01
_MOST_AT_LONGER_STEP = 0.05  # of the record's length
_MOST_CONFLICTS = 0.2  # of the times


def _gaps(seconds: Array) -> Array:
    gaps = np.diff(seconds)
    return gaps if (gaps > 0).all() else np.diff(np.unique(seconds))


def _commonest(values: Array) -> int:
    distinct, counts = np.unique(values[:: max(1, len(values) // _QUICK_ROWS)], return_counts=True)
    return int(distinct[counts.argmax()])


def _from_local_midnight(wall: Array, ahead_seconds: float | None) -> Array:
    """Days and months that begin at local midnight, but are stamped in UTC, go back to their local date."""
    if ahead_seconds is None or not (wall % DAY_SECONDS).all():
        return wall
    local = wall + round(ahead_seconds)
    midnight = (local + DAY_SECONDS // 2) // DAY_SECONDS * DAY_SECONDS
    last_moment = (wall % DAY_SECONDS > DAY_SECONDS - 600).any()
    return midnight if (np.abs(local - midnight) <= 3 * 3600).all() and not last_moment else wall


def regular_stamps(stamps: Stamps, ahead_seconds: float | None = None) -> tuple[Array, int, list[str]]:
    """Whole-second stamps, their step, and warnings. For stamps in UTC, `ahead_seconds` is the place's offset."""
    wall = np.rint(stamps.wall, out=np.empty(len(stamps.wall), np.int64), casting="unsafe")
    gaps = _gaps(wall)
    if len(gaps) and gaps[0] <= 6 * 3600 and not stamps.monthly and gaps[0] % 60 == 0 and (gaps == gaps[0]).all():
        return wall, int(gaps[0]), []
    if len(gaps) and gaps.min() > _ABOUT_A_DAY:
        wall = _from_local_midnight(wall, ahead_seconds)
    if stamps.monthly or (len(gaps) and 27 <= np.median(gaps) / DAY_SECONDS <= 32):
        return month_start(month_count(wall)), MONTH_SECONDS, []
    if not len(gaps):
        lone = "The file has a single time, so it was taken to cover one hour."
        return (wall, _LONE_ROW_STEP, [lone]) if stamps.has_clock else (wall, DAY_SECONDS, [])
    if np.median(gaps) >= 50:  # loggers drift by seconds, and spreadsheet serials are rounded
        wall = (wall + 30) // 60 * 60 if (gaps % 60).any() else wall
        gaps = _gaps(wall)
    step = _commonest(gaps)
    if step > _ABOUT_A_DAY:
        if (gaps < 1.1 * DAY_SECONDS).mean() < _FEWEST_NEXT_DAYS:
            raise InputError(
                f"The rows are about {step / DAY_SECONDS:.0f} days apart. Send daily or "
                "monthly values, or check the date order.",
                "date_order",
            )
        return wall // DAY_SECONDS * DAY_SECONDS, DAY_SECONDS, []
    # A record with many gaps can have a multiple of its step as the commonest distance.
    shortest = int(gaps.min())
    if len(gaps) < 30 and not (gaps % shortest).any():
        step = shortest
    longer_runs = (gaps[2:] > step) & (gaps[2:] < DAY_SECONDS / 4) & (gaps[2:] == gaps[1:-1]) & (gaps[2:] == gaps[:-2])
    slows = gaps[2:][longer_runs].sum() > max(_MOST_AT_LONGER_STEP * step * len(gaps), DAY_SECONDS)
    if slows or (gaps < 0.75 * step).mean() > _MOST_SHORT_STEPS:
        raise InputError(
            f"The rows are mostly {step / 60:g} minutes apart, but not throughout. Split the file where its step "
            "changes, or average it to one step."
        )
    return wall, step, []


def in_order(starts: Array, values: Mapping[str, Array]) -> tuple[Array, dict[str, Array], list[str]]:
    """Sorted by time, with each time once. Of repeated rows, the first value present is kept."""
    if (np.diff(starts) > 0).all():
        return starts, dict(values), []
    groups = pd.DataFrame(values).groupby(starts)
    merged = groups.first()
    counts = groups.count().max(axis=1)
    conflicts = int((groups.max() > groups.min()).any(axis=1).sum())
    if conflicts > max(3, _MOST_CONFLICTS * len(merged)):
        raise InputError(
            f"{conflicts:,} times appear more than once with different values. The file may hold several stations, "
            "or its time of day was not found: send one station, or name the time columns.",
            "columns",
        )
    repeats = int((counts - 1).clip(lower=0).sum())
    differing = f" At {conflicts:,} time(s) the values differed, and the first was kept." if conflicts else ""
    warnings = [f"{repeats:,} repeated row(s) were left out.{differing}"] if repeats else []
    return merged.index.to_numpy(), {role: merged[role].to_numpy() for role in merged}, warnings


def is_stitched_year(local_middles: Array) -> bool:
    """True if the months come from different years, each once, as in a typical year."""
    months, counts = np.unique(
        month_count(local_middles[:: max(1, len(local_middles) // _QUICK_ROWS)]), return_counts=True
    )
    months = months[counts > 0.1 * counts.max()]
    return bool(len(set(months % 12)) == len(months) and np.ptp(months) > 11)
