"""A record on an unbroken time grid, so that gaps are visible and neighbours are real neighbours."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from solarcore.analysis.quality import Quality, batches
from solarcore.arrays import Array, filled, ratio
from solarcore.measurements import MONTH_SECONDS, Measurements, month_count, month_start, sun_over
from solarcore.places import Place
from solarcore.sun import DAY_SECONDS, IntervalSun

HOUR_SECONDS = 3600
HOUR_COVER = 0.75  # three quarter-hours of four
_PHASE_SAMPLE = 1001  # rows; enough to tell where in the step the stamps fall
_WEIGHED_BY = {**dict.fromkeys(("any_ghi", "ghi", "dhi"), "extraterrestrial"), "sunshine": "sunlit"}


@dataclass(frozen=True, eq=False, repr=False)
class Grid:
    """Whole local months. `ghi` and `dhi` are known on the same rows; `any_ghi` wherever global is good."""

    starts: Array
    step: int
    offset: int  # seconds from UTC to the local calendar
    place: Place
    sun: IntervalSun
    values: Mapping[str, Array]

    def __repr__(self) -> str:
        return f"<Grid: {len(self.starts):,} rows of {self.step} s; {', '.join(self.values)}>"

    @cached_property
    def middles(self) -> Array:
        return self.starts + self.step // 2 + self.offset

    @cached_property
    def day(self) -> Array:
        return self.middles // DAY_SECONDS

    @cached_property
    def month(self) -> Array:
        return month_count(self.middles)

    def rows_of(self, starts: Array, step: int) -> Array:
        """The grid row that holds the middle of each interval."""
        return np.searchsorted(self.starts, starts + step // 2, side="right") - 1


def _gap_filled(total: Array, size: Array | float, whole: Array, covered: Array, least_cover: float) -> Array:
    """The one way to average light: the `total` of what is known, raised by the weight that is missing.

    With extraterrestrial irradiance as the weight this is a ratio of sums, so a missing noon does not
    darken a day, nor a missing night brighten it.
    """
    return np.where(covered >= least_cover * whole, ratio(total, size) * ratio(whole, covered, 1), np.nan)


def covered_mean(group: Array, values: Array, weights: Array, least_cover: float) -> Array:
    """Each group's mean, with gaps filled in proportion to `weights`; NaN if too little is covered."""
    whole = np.bincount(group, weights)
    covered = np.bincount(group, weights * np.isfinite(values))
    return _gap_filled(np.bincount(group, filled(values, 0)), np.bincount(group), whole, covered, least_cover)


def plain_mean(group: Array, values: Array, size: int = 0) -> Array:
    """Each group's mean of the values present: for weather and geometry, never for light that can have gaps."""
    return ratio(np.bincount(group, filled(values, 0), size), np.bincount(group, np.isfinite(values), size))


def with_data(record: Measurements, data: pd.DataFrame) -> Measurements:
    """The same rows with other columns. The sun is not worked out again."""
    changed = replace(record, data=data)
    vars(changed).update(starts=record.starts, sun=record.sun, calendar_offset_seconds=record.calendar_offset_seconds)
    return changed


def _slots(record: Measurements, step: int, offset: int) -> Array:
    """The start of every interval in the local months that the record touches, in Unix seconds."""
    to_middle = record.step_seconds // 2 + offset
    earliest, latest = month_count(record.starts[[0, -1]] + to_middle)
    span = np.arange(earliest, latest + 2)
    rows_in_month = np.diff(np.searchsorted(record.starts, month_start(span) - to_middle))
    months = span[:-1][rows_in_month > 0]
    if step == MONTH_SECONDS:
        return month_start(months) - offset

    # An empty month after each stretch keeps unrelated years from becoming neighbours.
    months = np.union1d(months, months[:-1] + 1)
    sample = record.starts[:: max(1, len(record.starts) // _PHASE_SAMPLE)]
    phase = int(np.median(sample % record.step_seconds))

    def first_slot(month: Array) -> Array:
        """The number of the first interval whose middle lies in the month."""
        return -((phase + step // 2 + offset - month_start(month)) // step)

    numbers = [np.arange(first, end) for first, end in zip(first_slot(months), first_slot(months + 1), strict=True)]
    return np.concatenate(numbers) * step + phase


def _columns(record: Measurements, quality: Quality | None, rows: slice) -> dict[str, Array]:
    """Some rows of the record, with NaN for the light that quality control set aside."""
    columns = {name: record.data[name].to_numpy()[rows] for name in record.data if name != "dni"}
    ghi = np.maximum(columns.pop("ghi"), 0)
    columns["any_ghi"] = ghi
    if quality:
        columns["any_ghi"] = np.where(quality.failing(True, rows), np.nan, ghi)
    if "dhi" in columns:
        dhi = np.maximum(columns["dhi"], 0)
        unpaired = np.isnan(ghi + dhi)
        if quality:
            unpaired |= quality.failing(False, rows)
        columns["ghi"] = np.where(unpaired, np.nan, ghi)
        columns["dhi"] = np.where(unpaired, np.nan, dhi)
    return columns


@dataclass(frozen=True, eq=False)
class _Known:
    """Sums over the known values of one column, for each row of a grid."""

    total: Array
    count: Array
    weight: Array


def _summed(
    record: Measurements, quality: Quality | None, grid: Grid, weighed_by: Mapping[str, str]
) -> dict[str, _Known]:
    """In batches, so that years of minutes need little memory."""
    size = len(grid.starts)
    sums: dict[str, _Known] = {}
    for rows in batches(len(record.starts)):
        slot = np.maximum(grid.rows_of(record.starts[rows], record.step_seconds), 0)
        firsts = np.flatnonzero(np.diff(slot, prepend=-1))
        slots = slot[firsts]
        for name, column in _columns(record, quality, rows).items():
            if name not in sums:
                sums[name] = _Known(np.zeros(size), np.zeros(size), np.zeros(size))
            known = np.isfinite(column)
            sums[name].total[slots] += np.add.reduceat(np.where(known, column, 0), firsts, dtype=float)
            sums[name].count[slots] += np.add.reduceat(known, firsts, dtype=float)
            if name in weighed_by:
                weight = getattr(record.sun, weighed_by[name])[rows] * known
                sums[name].weight[slots] += np.add.reduceat(weight, firsts, dtype=float)
    return sums


def on_grid(record: Measurements, quality: Quality | None, step: int) -> Grid:
    """The record at its own step or, if that is shorter, averaged to `step` seconds.

    Rows that fail `quality` become gaps. A longer step needs 75% of its extraterrestrial light to be covered.
    """
    step = max(step, record.step_seconds)
    place = record.site
    offset = record.calendar_offset_seconds
    starts = _slots(record, step, offset)
    grid = Grid(starts, step, offset, place, sun_over(starts, step, place), {})
    weighed_by = _WEIGHED_BY if step > record.step_seconds else {}
    rows_a_step = step / record.step_seconds
    values = {}
    for name, known in _summed(record, quality, grid, weighed_by).items():
        values[name] = ratio(known.total, known.count)
        if name in weighed_by:
            whole = getattr(grid.sun, weighed_by[name]) * rows_a_step
            size = np.where(whole > 0, rows_a_step, known.count)
            mended = _gap_filled(known.total, size, whole, known.weight, HOUR_COVER)
            values[name] = np.where(known.count == rows_a_step, values[name], mended)
    return replace(grid, values=values)
