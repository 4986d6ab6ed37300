"""What the user says about a file, what the file says about itself, and the limits on both."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from solarcore.errors import InputError, quoted
from solarcore.units import FILE_UNITS

MAX_MEGABYTES = 1000  # packed or unpacked, for all the files of one upload together
MAX_WORKBOOK_MEGABYTES = 400  # unpacked; a workbook takes far more memory than its text would
MAX_ROWS = 12_000_000
MAX_COLUMNS = 1000
MAX_FILES = 4000

LABELS = ("start", "centre", "end")
PAST_START = {"start": 0.0, "centre": 0.5, "end": 1.0}  # of an interval, at which its stamp stands
UNITS = (*FILE_UNITS, "Ly/day", "MJ/m2/day", "kWh/m2/day", "lux")  # rows of any length may hold a rate per day
ORDER_WORDS = {"dmy": "Day first", "mdy": "Month first", "ymd": "Year first", "swapped": "Day and month exchanged"}
DATE_ORDERS = tuple(ORDER_WORDS)
IRRADIANCE_ROLES = ("ghi", "dhi", "dni", "bhi", "direct")
VALUE_ROLES = (*IRRADIANCE_ROLES, "sunshine", "temp_air", "temp_max", "temp_min", "humidity", "wind_speed")
TIME_ROLES = ("time", "date", "year", "month", "day", "doy", "hour", "minute")
ROLE_NAMES = {
    "ghi": "global",
    "dhi": "diffuse",
    "dni": "direct normal",
    "bhi": "direct horizontal",
    "direct": "direct",
    "sunshine": "sunshine",
    "temp_air": "temperature",
    "temp_max": "daily high",
    "temp_min": "daily low",
    "humidity": "humidity",
    "wind_speed": "wind speed",
    "extraterrestrial": "extraterrestrial",
    "kt": "clearness index",
    "kd": "diffuse share",
    "day_length": "day length",
    "sunshine_ratio": "relative sunshine",
    "doy": "day of year",
}


class Note(str):
    """A warning that informs, and leaves the user nothing to check."""


@dataclass(frozen=True)
class ReadOptions:
    """How to read a file. Whatever is left out is taken from the file, or detected.

    Parameters
    ----------
    latitude, longitude : float
        Degrees, north and east positive.
    tz : str
        An offset such as "+05:30", or an IANA name for a clock that follows daylight saving.
    label : {"start", "centre", "end"}
        What a stamp marks in its interval.
    unit : str
        The unit of the sunlight, such as "W/m2", "MJ/m2" or "Ly/day".
    date_order : {"dmy", "mdy", "ymd", "swapped"}
        The last is for a spreadsheet that has exchanged day and month wherever the day is 12 or less.
    columns : mapping
        From a role such as "ghi" to a column's name, its number from 1, or "none".
    station : str
        In a table of several stations, the name of one, or "#2" for the second.
    table : str
        In a file of several sheets or tables, the name of one, or "#2" for the second.
    start : str
        For rows without times, when the first begins, such as "2024-01-01 00:00".
    step_minutes : float
        And how long each is: 1440 for days, 43200 for calendar months.
    name : str
        The station's name, for titles.
    """

    latitude: float | None = None
    longitude: float | None = None
    tz: str | None = None
    label: str | None = None
    unit: str | None = None
    date_order: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    station: str | None = None
    table: str | None = None
    start: str | None = None
    step_minutes: float | None = None
    name: str | None = None

    def __post_init__(self) -> None:
        choices = [
            ("label", self.label, LABELS),
            ("unit", self.unit, UNITS),
            ("date_order", self.date_order, DATE_ORDERS),
            *(("columns", role, VALUE_ROLES + TIME_ROLES) for role in self.columns),
        ]
        for setting, value, allowed in choices:
            if value is not None and value not in allowed:
                raise InputError(f"{quoted(value)} is not known. Use one of: {', '.join(allowed)}.", setting)


@dataclass(frozen=True)
class Convention:
    """One of the clocks that a provider has kept."""

    words: str
    utc_offset_hours: float
    label: str
    shift_seconds: int = 0
    unknown_minute: bool = False  # values are instants at some minute past the stamp
    utc_from: int | None = None  # the Unix time from which the stamps are UTC


@dataclass(frozen=True)
class Flags:
    """A provider's quality flags. A reading's flag is in the column of its name plus `suffix`, or else the next."""

    words: str
    is_bad: Callable[[str], bool]
    suffix: str | None = None


@dataclass(frozen=True)
class Stated:
    """What a file's header, or its format's specification, says."""

    format: str = "table"
    name: str = ""
    latitude: float | None = None
    longitude: float | None = None
    altitude: float | None = None
    utc_offset_hours: float | None = None
    label: str | None = None
    shift_seconds: int = 0  # from the stamp to the instant it really stands for
    standard_time: bool = False  # the place's own zone, without daylight saving
    conventions: tuple[Convention, ...] = ()  # the usual one first
    unit: str | None = None
    date_order: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)  # names, “|” between alternatives and “*” for any text
    units: Mapping[str, str] = field(default_factory=dict)  # of the weather columns, by role
    missing: tuple[float, ...] = ()  # the provider's own codes, in the columns of sunlight
    flags: Flags | None = None
    interval_column: str | None = None  # rows of other lengths than its commonest are summaries
    daylight_mean: bool = False  # global is the mean over the hours of daylight, given in seconds
    may_accumulate: bool = False  # some products sum from midnight on
    modelled: bool = False
    modelled_by: str = ""  # where the format's name does not say
