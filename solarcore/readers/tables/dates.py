"""Dates and clock times as people write them, one text at a time."""

import datetime as dt
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from solarcore.places import folded
from solarcore.readers.vocabulary import MONTH_NUMBERS, ZONE_HOURS, month_number

# These two also run in Arrow's regex engine, so they keep to plain syntax.
CLOCK = r"\d{1,2}(?:[:h]\d\d(?::\d\d(?:[.,]\d+)?)?| ?[aApP]\.?[mM]\.?)"
DATE_THEN_CLOCK = rf"^(?P<date>.*?)(?:[T _,]+(?P<clock>(?:{CLOCK}|\d{{1,2}}\.\d\d$).*))?$"
_CLOCK_PARTS = re.compile(
    r"(\d{1,2})(?:[:h.](\d\d)(?::(\d\d(?:[.,]\d+)?))?)? ?(?:([ap])(?:\.? ?m\.?|$))? ?"
    r"(?:(z|[a-z]{3,4})? ?(?:([-+–]) ?(\d{1,2})(?::?(\d\d))?)?)"
)
_NUMERIC_DATE = re.compile(r"(\d{1,4})([-/. ]) ?(\d{1,2})\2 ?(\d{1,4})\.?")
_YEAR_MONTH = re.compile(r"([12]\d{3})[-/]([01]?\d)|([01]?\d)[-/.]((?:19|20)\d\d)")
_DAY_MONTH = re.compile(r"(\d{1,2})(?:/(\d{1,2})|\.(\d{1,2})\.)")
COMPACT = r"^(?P<date>(?:18|19|20)\d\d[01]\d[0-3]\d)[T:_ ]?(?P<hour>[0-2]\d)?:?(?P<minute>[0-5]\d)?:?(?:[0-5]\d)?Z?"
COMPACT += r"(?:\.0)?$"  # as pandas writes whole numbers in a column with gaps
ORDINAL = r"((?:19|20)\d\d)-?([0-3]\d\d)"  # a year and a day of it
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_EPOCH = dt.date(1970, 1, 1).toordinal()
# stand in where a file gives no year
COMMON_YEAR = 2001
LEAP_YEAR = 2004

Fields = tuple[int | None, int, int | None]  # year, month, day


@dataclass(frozen=True)
class DateStyle:
    """What a column of dates leaves open."""

    order: str = "dmy"
    first_year: int = field(default_factory=lambda: dt.date.today().year - 99)  # that two digits can stand for
    unswap: bool = False  # day and month have been exchanged wherever the day is 12 or less

    def full_year(self, year: Any) -> Any:
        """For one year or an array of them."""
        return year + (year < 100) * (self.first_year + (year - self.first_year) % 100 - year)


def open_styles(texts: Sequence[str], order: str | None) -> list[DateStyle]:
    """The styles that these dates, or years, could be in, the usual one first. `order` is the one given, if any."""
    orders = ["ymd"]
    if order and order != "swapped":
        orders = [order]
    elif any(re.match(r"([A-Za-z]+\.?,? )?\d\d?[-/. ] ?\d", text) for text in texts):
        orders = ["dmy", "mdy", "ymd"] if re.match(r"\d\d-\d\d-\d\d\b", texts[0]) else ["dmy", "mdy"]
    styles = [DateStyle(each, unswap=order == "swapped") for each in orders]
    if texts and not re.search(r"\d{4}", texts[0]):  # the record may begin over a hundred years ago
        first = re.sub(DATE_THEN_CLOCK, r"\g<date>", texts[0])
        for style in list(styles):
            fields = (int(first), 1, 1) if first.isdecimal() else date_fields(first, style)
            if fields and fields[0] and 1900 + fields[0] % 100 < style.first_year:
                styles.append(DateStyle(style.order, 1900 + fields[0] % 100, style.unswap))
    return styles


def date_fields(text: str, style: DateStyle) -> Fields | None:
    """Year, month and day as far as the text gives them. `style` settles only what the text leaves open."""
    order = style.order
    full_year = style.full_year
    plain = _WEEKDAY.sub("", folded(text).strip())
    if not plain.isascii():  # 2024年6月21日
        plain = re.sub("[年月]", "-", plain).rstrip("日-")
    if match := _NUMERIC_DATE.fullmatch(plain):
        parts = dict(zip("ymd" if len(match[1]) > 2 else order, map(int, match.group(1, 3, 4)), strict=True))
        return full_year(parts["y"]), parts["m"], parts["d"]
    if match := _YEAR_MONTH.fullmatch(plain):
        return int(match[1] or match[4]), int(match[2] or match[3]), None
    if match := _DAY_MONTH.fullmatch(plain):
        first = int(match[1])
        second = int(match[2] or match[3])
        return (None, second, first) if order == "dmy" else (None, first, second)
    if match := re.fullmatch(ORDINAL, plain):
        date = dt.date(int(match[1]), 1, 1) + dt.timedelta(int(match[2]) - 1)
        return (date.year, date.month, date.day) if date.year == int(match[1]) else None
    if re.fullmatch(r"\d{8}", plain):
        return int(plain[:4]), int(plain[4:6]), int(plain[6:])
    words = [word for word in re.findall(r"[a-z]+", plain) if word not in ("st", "nd", "rd", "th", "de", "of")]
    numbers = [int(number) for number in re.findall(r"\d{1,9}", plain)]
    if len(words) != 1 or words[0] not in MONTH_NUMBERS or len(numbers) > 2:
        return None
    month = MONTH_NUMBERS[words[0]]
    if len(numbers) == 2:
        day, year = numbers[::-1] if numbers[0] > 31 else numbers
        return full_year(year), month, day
    if numbers and (numbers[0] > 31 or re.fullmatch(r"[a-z]+[-']\d\d", plain)):  # Jan-20, as Excel writes months
        return full_year(numbers[0]), month, None
    return None, month, numbers[0] if numbers else None


def day_count(fields: Fields | None, default_year: int = LEAP_YEAR) -> int | None:
    """Days since 1970, or None for a date that does not exist."""
    if fields is None:
        return None
    year, month, day = fields
    try:
        date = dt.date(year or default_year, month, 1 if day is None else day)
    except (ValueError, OverflowError):
        return None
    return date.toordinal() - _EPOCH if 1850 <= date.year <= 2150 else None


def clock_fields(text: str) -> tuple[float, float | None] | None:
    """Seconds since midnight, and the UTC offset in seconds if the text has one."""
    match = _CLOCK_PARTS.fullmatch(folded(text).strip())
    if match is None:
        return None
    hour = int(match[1])
    minute = int(match[2] or 0)
    second = float((match[3] or "0").replace(",", "."))
    if minute > 59 or second >= 61 or hour > (12 if match[4] else 24):
        return None
    if match[4]:
        hour = hour % 12 + 12 * (match[4] == "p")
    offset: float | None = None
    if match[6]:
        offset = (3600 * int(match[7]) + 60 * int(match[8] or 0)) * (1 if match[6] == "+" else -1)
    elif match[5] == "z" or match[5] in ZONE_HOURS:
        offset = 3600 * ZONE_HOURS.get(match[5], 0)
    return 3600 * hour + 60 * minute + second, offset


def is_clock(text: str) -> bool:
    return bool(re.match(CLOCK, text)) and clock_fields(text) is not None


def is_date(text: str) -> bool:
    """True for a date written out, with or without a clock time. Bare numbers do not count."""
    if re.fullmatch(ORDINAL, text):
        return True
    if text.isdigit() or not (match := re.match(DATE_THEN_CLOCK, text)):
        return False
    if re.match(COMPACT, text) or month_number(text):
        return True
    clock_fits = match["clock"] is None or clock_fields(match["clock"]) is not None
    return clock_fits and date_fields(match["date"], DateStyle()) is not None


def looks_like_time(text: str) -> bool:
    return is_clock(text) or is_date(text)
