"""A record's clearest hours or days, held against the cloudless sky.

Almost everywhere, a few hours in a hundred are cloudless, and those depend little on the weather of the year. So they
show a sensor's own error far better than its mean does. The limits come from `benchmarks.sensors`.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from solarcore.analysis import periods
from solarcore.analysis.grid import HOUR_SECONDS, Grid
from solarcore.arrays import Array, filled, ratio
from solarcore.measurements import month_count
from solarcore.site.doubt.expected import Expected
from solarcore.site.doubt.verdict import Evidence, YardstickResult, beyond, month_label, months_in_words
from solarcore.sun import DAY_SECONDS

_CLEAREST = 0.97  # the quantile: high enough to be cloudless, and below a stray spike
_LONGEST_HOURS = 3  # over a longer step, the sun's mean height no longer gives the cloudless light
_LOWEST_SUN = 12  # degrees; lower, hills and the sensor's cosine error take over
_HIGH_SUN = 0.7  # of the light at noon: the hours around it that are tested
_UNKNOWN_SUNNINESS = 0.55  # a cloudy climate's, so that a place without one gets the benefit of the doubt
_STRETCH_MONTHS = (1, 2, 3, 6, 12)
_LEAST_BRIGHT_MONTHS = 3  # snow, cloud or a few bad days can brighten a month or two
# Below this mean height of the sun, snow and the edges of clouds add more and more.
_LOW_SUN = 30
_BRIGHTER_A_DEGREE = 0.01
_BRIGHTER_IF_BRIEF = 0.1  # the quantile of a few hours is nearly their maximum
# A dusty season may pass without one clean day. The limit falls by this for each unit of aerosol above the usual.
_DIMMER_IN_DUST = 0.1
_CLEAN_AEROSOL = 0.15
# Spot readings and a wrong clock brighten single hours, but not whole days. A sensor that reads high does both.
_BRIGHT_DAYS = 1.07
# The chance of having seen a cloudless sky, above which a stretch is tested, and above which it can set a factor.
_TESTABLE = 0.4
_SURE = 0.8
_FIRM_SUN = 22  # degrees; under it, sound sensors' months scatter twice as widely or more
_HARMLESS = 0.01  # of the light; so that one snowed-in month does not condemn ten good years
_WORTH_MENDING = 0.06  # twice the scatter of a sound sensor's months
_WIDEST_DRIFT = 2  # between the factors of two months; beyond it, a wrong place or date is likelier than dirt
_NEAR_USUAL = 0.08  # a reading this close vouches for the sensor; one further out is only not accused
_MOST_POINTS = 60  # in the picture; a longer record is drawn by year


@dataclass(frozen=True)
class Yardstick:
    """Where the clearest hours or days of sound sensors lie, as shares of the cloudless sky."""

    noun: str
    usual: float
    whole: tuple[float, float]  # the limits for a whole record
    part: tuple[float, float]  # wider for a stretch of it, because many stretches are tried
    # A day counts as its month's sunniness to this power. A whole cloudless day is rarer than a cloudless hour.
    rarity: int


HOURS = Yardstick("hours", usual=1.02, whole=(0.92, 1.13), part=(0.88, 1.22), rarity=2)
DAYS = Yardstick("days", usual=1.0, whole=(0.88, 1.12), part=(0.80, 1.20), rarity=4)
_DULL_SPELL = 5.5  # so counted, the days in which the chance of seeing no cloudless sky falls to 1/e


@dataclass(frozen=True, eq=False)
class Stretch:
    """Some months of a record. The reading and its limits are shares of the cloudless sky."""

    months: Array  # since January 1970
    reading: float
    low: float
    high: float
    chance: float  # that it held a cloudless sky at all
    elevation: float  # the sun's mean height in degrees

    def excess(self, level: float = 1.0) -> float:
        """How far the reading, over `level`, lies beyond its limits."""
        return beyond(self.reading / level, self.low, self.high)


@dataclass(frozen=True, eq=False)
class SunnyRows:
    """A record's high-sun hours or its days, in time order."""

    yardstick: Yardstick
    expected: Expected
    day: Array  # since 1970
    share: Array  # of the cloudless sky's light
    elevation: Array

    @cached_property
    def month(self) -> Array:
        return month_count(self.day * DAY_SECONDS)

    @cached_property
    def _rows(self) -> dict[int, Array]:
        return pd.Series(self.month).groupby(self.month).indices

    @cached_property
    def months(self) -> Array:
        return np.unique(self.month)

    @cached_property
    def _sunny_days(self) -> Array:
        """What each row adds to the count of days that may be cloudless."""
        sunniness = filled(self.expected.sunniness, _UNKNOWN_SUNNINESS)[self.month % 12]
        first_of_day = np.diff(self.day, prepend=self.day[0] - 1) > 0
        return first_of_day * sunniness**self.yardstick.rarity

    def stretch(self, months: Array, limits: tuple[float, float]) -> Stretch:
        """Of the rows in `months`, which are some of `self.months`."""
        rows = np.concatenate([self._rows[month] for month in months])
        chance = 1 - np.exp(-self._sunny_days[rows].sum() / _DULL_SPELL)
        dust = max(self.expected.aerosol[self.month[rows] % 12].mean() - _CLEAN_AEROSOL, 0)
        elevation = self.elevation[rows].mean()
        low_sun = max(_LOW_SUN - elevation, 0)
        low, high = limits
        return Stretch(
            months=months,
            reading=float(np.quantile(self.share[rows], _CLEAREST)),
            low=(low - _DIMMER_IN_DUST * dust) * chance,
            high=high + _BRIGHTER_A_DEGREE * low_sun + _BRIGHTER_IF_BRIEF * (1 - chance),
            chance=chance,
            elevation=elevation,
        )


def _day_of_year(day: Array) -> Array:
    """From 1 to 365; a leap year's last day counts as the one before."""
    dates = day.astype("datetime64[D]")
    return np.minimum((dates - dates.astype("datetime64[Y]")).astype(int) + 1, 365)


def _hours(grid: Grid, expected: Expected) -> SunnyRows:
    sun = grid.sun
    ghi = grid.values["any_ghi"]
    at_noon = np.cos(np.radians(grid.place.latitude - sun.declination))
    high_sun = (sun.cos_zenith > _HIGH_SUN * at_noon) & (sun.elevation > _LOWEST_SUN)
    rows = high_sun & (ghi > 0)  # a zero at noon is a gap that was filled, not a dim sensor
    day = grid.day[rows]
    cloudless = sun.extraterrestrial[rows] * expected.cloudless_kt(sun.cos_zenith[rows], _day_of_year(day))
    return SunnyRows(HOURS, expected, day, ghi[rows] / cloudless, sun.elevation[rows])


def _days(grid: Grid, expected: Expected) -> SunnyRows:
    days = periods.days(grid, {"ghi": grid.values["any_ghi"]})
    day = days["time"] // DAY_SECONDS
    share = ratio(days["kt"], expected.cloudless_days_kt[_day_of_year(day) - 1])
    rows = (share > 0) & (days["noon_elevation"] > _LOWEST_SUN)
    return SunnyRows(DAYS, expected, day[rows], share[rows], days["noon_elevation"][rows])


def _faulty_parts(samples: SunnyRows, days: SunnyRows, months: Array, level: float) -> list[Stretch]:
    """The runs of months that are out of step with the record's `level`."""
    yardstick = samples.yardstick
    bright = np.array([samples.stretch(months[[at]], yardstick.whole).excess(level) > 0 for at in range(len(months))])
    faulty = []
    for length in _STRETCH_MONTHS:
        if length >= len(months):
            break
        for start in range(len(months) - length + 1):
            run = slice(start, start + length)
            part = samples.stretch(months[run], yardstick.part)
            if bright[run].sum() < _LEAST_BRIGHT_MONTHS:
                part = replace(part, high=np.inf)
            if part.chance > _TESTABLE and _is_faulty(part, days, level):
                faulty.append(part)
    return faulty


def _at_stake(samples: SunnyRows, faulty: list[Stretch], level: float) -> float:
    """The share of the record's light that its faulty stretches have lost or gained."""
    usual = level * samples.yardstick.usual
    error = pd.Series(0.0, samples.months)
    for part in faulty:
        error[part.months] = np.maximum(error[part.months], abs(part.reading / usual - 1))
    return float(np.average(error, weights=samples.expected.cloudless_months[samples.months % 12]))


def _is_faulty(stretch: Stretch, days: SunnyRows, level: float = 1.0) -> bool:
    if stretch.excess(level) <= 0:
        return stretch.excess(level) < 0
    months = np.intersect1d(days.months, stretch.months)
    return not len(months) or days.stretch(months, DAYS.part).reading / level > _BRIGHT_DAYS


def _local_readings(samples: SunnyRows, months: Array) -> Array:
    """Each month's reading, taken over as few months around it as hold a cloudless sky.

    Under a low sun a reading is too loose to set a factor, so such months follow their neighbours.
    """
    stretches = []
    for at in range(len(months)):
        for reach in range(len(months)):
            near = samples.stretch(months[max(at - reach, 0) : at + reach + 1], samples.yardstick.part)
            if near.chance > _SURE:
                break
        stretches.append(near)
    readings = np.array([near.reading for near in stretches])
    firm = np.flatnonzero([near.elevation > _FIRM_SUN for near in stretches])
    if len(firm) < len(months) / 2:
        return readings
    return np.interp(np.arange(len(months)), firm, readings[firm])


def _gains(samples: SunnyRows, months: Array, whole: Stretch, faulty: list[Stretch]) -> pd.Series:
    usual = samples.yardstick.usual
    if not faulty:
        return pd.Series(usual / whole.reading, months)
    readings = _local_readings(samples, months)
    if whole.excess():
        return pd.Series(usual / readings, months)

    # The record's good months stand. Where it sags, they also say what this sensor reads when it is clean.
    sags = all(part.excess() < 0 for part in faulty)
    gains = pd.Series((max(usual, whole.reading) if sags else usual) / readings, months)
    off = (gains - 1).abs() > _WORTH_MENDING
    run = (~off).cumsum()[off]  # the same number for months that are off one after another
    accused = np.concatenate([part.months for part in faulty])
    mended = run.index[run.isin(run[run.index.isin(accused)])]
    return gains.where(gains.index.isin(mended), 1.0)


def _around(drift: Stretch, months: Array) -> Array:
    """As many months around a drift as the picture can show, since a picture by year would hide it."""
    at = list(months).index(drift.months[0])
    first = np.clip(at - _MOST_POINTS // 2, 0, max(len(months) - _MOST_POINTS, 0))
    return months[first : first + _MOST_POINTS]


def _evidence(samples: SunnyRows, months: Array, whole: Stretch, dated: bool) -> Evidence:
    shares = pd.Series(100 * samples.share)
    if len(months) == 1:
        period = "day"
        readings = shares.groupby(samples.day).quantile(_CLEAREST)
        labels = [f"{date.day} {date:%b}" for date in pd.to_datetime(readings.index, unit="D")]
    elif len(months) <= _MOST_POINTS:
        period = "month"
        readings = shares.groupby(samples.month).quantile(_CLEAREST)[months]
        needs_years = len(months) > 12 or (dated and np.ptp(months) >= 12)
        labels = [month_label(key, needs_years) for key in months]
    else:
        period = "year"
        readings = shares.groupby(samples.month // 12).quantile(_CLEAREST)
        labels = [str(1970 + years) for years in readings.index]
    columns = {"reading": readings.to_numpy(), "low": 100 * whole.low, "high": 100 * whole.high}
    noun = samples.yardstick.noun
    return Evidence(
        title=f"The clearest {noun} against a cloudless sky",
        caption=f"Each dot is the light in the clearest {noun} of one {period}. A sound sensor's dots lie in the "
        f"strip, but for the odd dull or snowy {period}.",
        axis="% of a cloudless sky",
        table=pd.DataFrame(columns, pd.Index(labels, name=period.capitalize())),
    )


def against_sky(grid: Grid, expected: Expected, dated: bool) -> YardstickResult | None:
    """The level and the drift of a record of days or less. None if the sun is never high enough to tell."""
    days = _days(grid, expected)
    samples = _hours(grid, expected) if grid.step <= _LONGEST_HOURS * HOUR_SECONDS else days
    if not len(samples.day):
        return None
    months = samples.months
    if not dated and len(months) <= 12:  # a typical year's months come from several years
        months = months[np.argsort(months % 12)]
    yardstick = samples.yardstick
    whole = samples.stretch(samples.months, yardstick.whole)
    clearest = f"clearest {yardstick.noun}"
    summary = (
        f"Its {clearest} reach {whole.reading:.0%} of the light of a cloudless sky, where a sound sensor's reach "
        f"{100 * whole.low:.0f}–{whole.high:.0%}."
    )
    faults = {}
    level = 1.0
    if _is_faulty(whole, days):
        faults["sky_level"] = f"The sunlight reads too {'low' if whole.excess() < 0 else 'high'}. {summary}"
        level = whole.reading / yardstick.usual
    elif whole.excess():
        summary += " Whole days are not too bright, so spot readings or a wrong clock are the likely cause."
    faulty = _faulty_parts(samples, days, months, level)
    if _at_stake(samples, faulty, level) < _HARMLESS:
        faulty = []
    drift = max(faulty, key=lambda part: abs(part.excess(level)), default=None)
    if drift:
        when = months_in_words(drift.months[0], drift.months[-1], dated)
        rest = samples.stretch(np.setdiff1d(months, drift.months), yardstick.part)
        faults["sky_drift"] = (
            f"The sunlight drifts: {when} its {clearest} reach {drift.reading:.0%} of a cloudless sky, against "
            f"{rest.reading:.0%} in the rest of the record."
        )
    gains = _gains(samples, months, whole, faulty) if faults and whole.chance > _SURE else None
    if gains is not None and gains.max() > _WIDEST_DRIFT * gains.min():
        gains = None
    vouches = not faults and abs(whole.reading - yardstick.usual) < _NEAR_USUAL
    shown = _around(drift, months) if drift else months
    return YardstickResult(summary, faults, _evidence(samples, shown, whole, dated), gains, vouches)
