"""The outcome of holding sunlight against the cloudless sky and the place's climate."""

from dataclasses import dataclass

import pandas as pd

from solarcore.months import MONTHS


@dataclass(frozen=True, eq=False)
class Evidence:
    """The picture behind a verdict.

    `table` has a row for each period, in order. Its `reading` is in % of what was expected, and the readings of a
    sound input lie from `low` to `high`, which are the same in every row.
    """

    title: str
    caption: str
    axis: str
    table: pd.DataFrame


@dataclass(frozen=True, eq=False)
class YardstickResult:
    """What one yardstick found.

    `faults` holds a sentence for each check that failed, by the check's name. `gains` is what would mend them: a factor
    for each month of the input, by months since January 1970. It is None where no factor can be trusted.
    `vouches` says that the sensor was shown to be sound, which is more than that no fault was found.
    """

    summary: str
    faults: dict[str, str]
    evidence: Evidence
    gains: pd.Series | None = None
    vouches: bool = False


@dataclass(frozen=True, eq=False, repr=False)
class SunlightCheck:
    """Whether a record's or typed sunlight can be believed.

    Attributes
    ----------
    suspect : tuple of str
        The checks that it fails, of "sky_level", "sky_drift", "climate_level", "climate_seasons" and "climate_drift".
    warnings : tuple of str
        What failed, with the numbers and the likely causes.
    summary : str
        What was compared and what came out, whether it passed or not.
    evidence : Evidence or None
        The picture; None where nothing could be tested.
    offer : str
        What `correct_sunlight` would do, in words; empty where it has nothing to offer.
    gains : Series or None
        The factors behind `offer`, by months since January 1970.
    correction : str
        What was already done to the input at the user's wish, in a sentence. It is also the first of `warnings`.
    """

    suspect: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    summary: str = ""
    evidence: Evidence | None = None
    offer: str = ""
    gains: pd.Series | None = None
    correction: str = ""

    def __repr__(self) -> str:
        return f"<SunlightCheck: {', '.join(self.suspect) or 'nothing suspect'}>"


def beyond(reading: float, low: float, high: float) -> float:
    """How far a share lies outside its limits: negative below, positive above, and else zero.

    They are compared in whole percent, so that a verdict never contradicts the numbers printed with it.
    """
    reading, low, high = (round(share, 2) for share in (reading, low, high))
    return reading - min(max(reading, low), high)


def month_label(key: int, dated: bool) -> str:
    """Such as “Mar 2021”, from months since January 1970."""
    years, month = divmod(int(key), 12)
    return f"{MONTHS[month]} {1970 + years}" if dated else MONTHS[month]


def months_in_words(first: int, last: int, dated: bool) -> str:
    """Such as “in Mar 2021” or “from Mar 2021 to May 2021”."""
    if first == last:
        return f"in {month_label(first, dated)}"
    return f"from {month_label(first, dated)} to {month_label(last, dated)}"
