"""Monthly means, held against the usual climate of the place and against a sky that is never cloudy.

The climate is itself rough, so these checks see only large faults. The limits come from `benchmarks.sensors`.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from solarcore.arrays import Array, ratio
from solarcore.climate.monthly import MonthlyClimate
from solarcore.months import DAYS_IN_MONTH, MONTHS, named_months
from solarcore.site.doubt.errors import shipped, source_errors, weather_errors
from solarcore.site.doubt.expected import Expected
from solarcore.site.doubt.verdict import Evidence, YardstickResult, beyond, month_label, months_in_words

# Standard deviations. Where the clearest hours vouch for the sensor, the climate is the likelier to be wrong.
_LEVEL_LIMIT = 2.2
_LEVEL_LIMIT_IF_VOUCHED = 4.0
_SEASONS_LIMIT = 2.2  # times the usual scatter of the months about their level
_LEAST_SEASON_MONTHS = 6
# Between the brightest and the dullest of two years, in standard deviations; more years reach further.
_YEARS_LIMIT = 2.6
_FURTHER_WITH_YEARS = 0.5  # for each factor of e
_DIM_KWH = 0.5  # a cloudless day's; in darker months a ratio means nothing
# Shares of the cloudless sky. The sunniest deserts come near the first, and no climate is as dull as the last.
_BRIGHTEST_YEAR = 1.05
_BRIGHTEST_MONTH = 1.15
_DULLEST_YEAR = 0.3
_DULLEST_MONTH = 0.15
_UNKNOWN_HEIGHT = 0.08  # what thin, dry air may add where the place is not known


@dataclass(frozen=True, eq=False)
class Months:
    """Single months of global in kWh/m²/day, by months since January 1970. `dated` if their years are real."""

    single: pd.Series
    dated: bool

    @cached_property
    def years(self) -> Array:
        """How many stand behind each calendar month."""
        return np.bincount(self.single.index % 12, minlength=12)

    @cached_property
    def means(self) -> Array:
        """Twelve values; zero where there is none."""
        return ratio(np.bincount(self.single.index % 12, self.single, 12), self.years, 0)

    @cached_property
    def days(self) -> Array:
        """The days of each calendar month that is present."""
        return DAYS_IN_MONTH * (self.years > 0)

    def share_of(self, yardstick: Array) -> float:
        return float(ratio(self.days @ self.means, self.days @ yardstick))


def _table(months: Months, yardstick: Array, shown: Array, low: Array | float, high: Array | float) -> pd.DataFrame:
    columns = {"reading": ratio(months.means, yardstick), "low": low, "high": high}
    return 100 * pd.DataFrame(columns, pd.Index(MONTHS, name="Month"))[shown]


def _lit(months: Months, expected: Expected) -> Array:
    return (months.years > 0) & (expected.cloudless_months > _DIM_KWH)


def against_cloudless_months(months: Months, expected: Expected) -> YardstickResult | None:
    """For monthly means, which have no clearest hours: they can only be too bright or too dull for any climate."""
    lit = _lit(months, expected)
    if not lit.any():
        return None
    share = months.share_of(expected.cloudless_months)
    low = np.interp(lit.sum(), [1, 12], [_DULLEST_MONTH, _DULLEST_YEAR])
    high = np.interp(lit.sum(), [1, 12], [_BRIGHTEST_MONTH, _BRIGHTEST_YEAR])
    if expected.usual is None:
        high += _UNKNOWN_HEIGHT
    summary = (
        f"It is {share:.0%} of what a sky without any cloud would give, where real climates have "
        f"{100 * low:.0f}–{high:.0%}."
    )
    faults = {}
    if beyond(share, low, high):
        faults["sky_level"] = f"The sunlight reads too {'low' if share < low else 'high'}. {summary}"
    evidence = Evidence(
        title="Each month against a cloudless sky",
        caption="Each dot is one month's sunlight. Taken together, the months of a real climate lie in the strip.",
        axis="% of a cloudless sky",
        table=_table(months, expected.cloudless_months, lit, low, high),
    )
    return YardstickResult(summary, faults, evidence)


def _covariance(months: Months, usual: MonthlyClimate) -> Array:
    """Of the log of each month over the usual, for a sound input: the climate's own error, and the weather."""
    return source_errors(usual, shipped()) + weather_errors(usual.kt, months.years, shipped()).ghi


def _seasons(months: Months, usual: MonthlyClimate, lit: Array, covariance: Array) -> str:
    """The fault in words, if the months rise and fall unlike the climate's once their level is set aside."""
    if lit.sum() < _LEAST_SEASON_MONTHS:
        return ""
    levelled = usual.ghi * months.share_of(usual.ghi)
    apart = (months.means - levelled)[lit]
    mean = levelled[lit].mean()
    lasting = covariance[np.ix_(lit, lit)].mean()
    by_weather = np.mean((np.diag(covariance)[lit] - lasting) * levelled[lit] ** 2)
    allowed = _SEASONS_LIMIT * np.sqrt(max(by_weather, (usual.doubt.seasons * mean) ** 2))
    scatter = np.sqrt(np.mean(apart**2))
    if not beyond(scatter / mean, 0, allowed / mean):
        return ""
    brightest, usually = (MONTHS[np.argmax(values * lit)] for values in (months.means, usual.ghi))
    peak = f" Its brightest month is {brightest}, and the climate's {usually}." if brightest != usually else ""
    return (
        f"The seasons do not fit this place: with their level set aside, the months are {scatter / mean:.0%} from the "
        f"usual pattern, where {allowed / mean:.0%} is the most to expect.{peak}"
    )


def _by_year(months: Months, usual: MonthlyClimate) -> pd.DataFrame:
    """Each run of twelve of the input's months: its `first` and `last`, and its `share` of the input's own mean."""
    keys = months.single.index.to_numpy()
    count = len(keys) // 12
    runs = keys[len(keys) - 12 * count :].reshape(count, 12)
    own = months.single[runs.ravel()].to_numpy().reshape(count, 12).sum(axis=1)
    share = ratio(own, usual.ghi[runs % 12].sum(axis=1), 1)
    return pd.DataFrame({"first": runs[:, 0], "last": runs[:, -1], "share": ratio(share, share.mean(), 1)})


def _drift(months: Months, usual: MonthlyClimate) -> tuple[str, Evidence] | None:
    """The fault and its picture, if whole years differ by more than weather explains."""
    if len(months.single) < 2 * 12 or not months.dated:
        return None
    years = _by_year(months, usual)
    weights = ratio(usual.ghi, usual.ghi.sum())
    one_year = np.sqrt(weights @ weather_errors(usual.kt, np.ones(12), shipped()).ghi @ weights)
    deviations = _YEARS_LIMIT + _FURTHER_WITH_YEARS * np.log(len(years) / 2)
    least = np.exp(-deviations * np.sqrt(2) * one_year)
    dullest = years.loc[years["share"].idxmin()]
    brightest = years.loc[years["share"].idxmax()]
    fall = 1 - dullest["share"] / brightest["share"]
    if not beyond(fall, 0, 1 - least):
        return None
    then, best = (months_in_words(year["first"], year["last"], dated=True) for year in (dullest, brightest))
    fault = (
        f"The sunlight drifts: {then} it is {fall:.0%} less than {best}, where "
        f"weather explains {1 - least:.0%} at most."
    )
    labels = pd.Index([month_label(key, dated=True) for key in years["last"]], name="Twelve months to")
    columns = {"reading": years["share"].to_numpy(), "low": np.sqrt(least), "high": 1 / np.sqrt(least)}
    evidence = Evidence(
        title="Each year against the record's own mean",
        caption="Each dot is twelve months, up to the one named. Weather alone keeps them within the strip's width.",
        axis="% of the record's mean",
        table=100 * pd.DataFrame(columns, labels),
    )
    return fault, evidence


def against_climate(months: Months, expected: Expected, vouched: bool, has_days: bool) -> YardstickResult | None:
    """The level, the seasons and, if there are no days to tell it better, the drift. None without a climate.

    `vouched` says that the record's clearest hours or days are as a sound sensor's.
    """
    usual = expected.usual
    lit = _lit(months, expected)
    if usual is None or not lit.any():
        return None
    covariance = _covariance(months, usual)
    weights = ratio(months.days * usual.ghi, months.days @ usual.ghi)
    reach = (_LEVEL_LIMIT_IF_VOUCHED if vouched else _LEVEL_LIMIT) * np.sqrt(weights @ covariance @ weights)
    low = np.exp(-reach)
    high = np.exp(reach)
    share = months.share_of(usual.ghi)
    when = "Over the year" if months.years.all() else f"In {named_months(months.years > 0)}"
    summary = (
        f"{when} it is {share:.0%} of the usual sunlight here, by the offline world grid; weather and the grid's own "
        f"error explain {100 * low:.0f}–{high:.0%}."
    )
    evidence = Evidence(
        title="Each month against the usual climate",
        caption="Each dot is one month's sunlight. Sound months lie around the strip's middle, without a trend.",
        axis="% of the usual",
        table=_table(months, usual.ghi, lit, low, high),
    )
    faults = {}
    if beyond(share, low, high):
        faults["climate_level"] = f"The sunlight is too {'low' if share < low else 'high'} for this place. {summary}"
    if share > 0 and (seasons := _seasons(months, usual, lit, covariance)):
        faults["climate_seasons"] = seasons
    if share > 0 and not has_days and (drift := _drift(months, usual)):
        faults["climate_drift"], evidence = drift
    # One factor mends the level alone, and not that of a sensor which the sky has shown to be sound.
    mendable = list(faults) == ["climate_level"] and share > 0 and not vouched
    gains = pd.Series(1 / share, months.single.index) if mendable else None
    return YardstickResult(summary, faults, evidence, gains)
