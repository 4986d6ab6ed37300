"""A station's record, once read: interval means in W/m², indexed by each interval's start in UTC."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from solarcore import sun
from solarcore.arrays import Array
from solarcore.errors import InputError
from solarcore.places import Place

MONTH_SECONDS = 2_629_800  # stands for a calendar month, whatever its length


@dataclass(frozen=True)
class Finding:
    """One thing that the reader decided, and why."""

    value: str
    evidence: str


@dataclass(frozen=True, eq=False)
class Measurements:
    """`data` holds `ghi` and, where the file has them, `dhi`, `dni`, `temp_air`, `temp_max`,
    `temp_min` (°C), `humidity` (0–1) and `sunshine` (the share of the interval)."""

    data: pd.DataFrame
    step_seconds: int
    place: Place | None
    format: str = "table"
    name: str = ""
    warnings: tuple[str, ...] = ()
    findings: Mapping[str, Finding] = field(default_factory=dict)
    columns: Mapping[str, str] = field(default_factory=dict)
    modelled: bool = False
    three_sensors: bool = False
    typical_year: bool = False
    day_offset_seconds: int = 0  # UTC offset of the calendar that daily and monthly rows follow

    @property
    def site(self) -> Place:
        if self.place is None:
            raise InputError("The file does not say where it was measured. Give its latitude and longitude.", "site")
        return self.place

    @property
    def within_day(self) -> bool:
        return self.step_seconds < sun.DAY_SECONDS

    @property
    def monthly(self) -> bool:
        return self.step_seconds == MONTH_SECONDS

    @property
    def has_diffuse(self) -> bool:
        return "dhi" in self.data

    @cached_property
    def starts(self) -> Array:
        """Unix seconds."""
        return self.data.index.as_unit("s").asi8

    @cached_property
    def hours(self) -> Array:
        """The length of each interval."""
        if self.monthly:
            return 24.0 * pd.to_datetime(self.starts + self.day_offset_seconds, unit="s").days_in_month.to_numpy()
        return np.full(len(self.data), self.step_seconds / 3600)

    @cached_property
    def sun(self) -> sun.IntervalSun:
        return sun_over(self.starts, self.step_seconds, self.site)

    @property
    def calendar_order(self) -> Array:
        """Row numbers in time order; for a year stitched from several, from January to December."""
        if not self.typical_year:
            return np.arange(len(self.data))
        months = month_count(self.starts + self.step_seconds // 2 + self.day_offset_seconds)
        # A month's first row can end at its midnight, and so lie in the month before.
        stray = (
            (np.diff(months, append=months[-1]) == 1) & (np.diff(months, prepend=months[0] - 1) > 0) & self.within_day
        )
        return np.argsort((months + stray) % 12, kind="stable")

    def total_kwh_m2(self, column: str) -> float | None:
        """The sum over the rows present, with negative night readings counted as zero."""
        if column not in self.data:
            return None
        return float(np.nansum(np.maximum(self.data[column].to_numpy(), 0) * self.hours) / 1000)


def sun_over(starts: Array, step_seconds: int, place: Place) -> sun.IntervalSun:
    if step_seconds == MONTH_SECONDS:
        return sun.over_months(month_count(starts + MONTH_SECONDS // 2) % 12, place.latitude)
    return sun.over_intervals(starts, step_seconds, place.latitude, place.longitude)


def month_count(seconds: Array) -> Array:
    """Months since January 1970."""
    return seconds.astype("datetime64[s]").astype("datetime64[M]").astype(np.int64)


def month_start(count: Array) -> Array:
    return count.astype("datetime64[M]").astype("datetime64[s]").astype(np.int64)


def utc_index(seconds: Array) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(seconds.astype("datetime64[s]"), name="time_utc").tz_localize("UTC")
