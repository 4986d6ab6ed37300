"""Time zones: fixed offsets and civil time with daylight saving."""

import datetime as dt
import re
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np
import pandas as pd

from solarcore.arrays import Array
from solarcore.errors import InputError, quoted
from solarcore.places import Place, time_zone_name

Zone = float | ZoneInfo  # hours ahead of UTC, or a civil zone


def parse_zone(text: str) -> Zone:
    """A zone from an offset such as “+05:30”, or from an IANA name."""
    plain = text.strip().replace("−", "-")
    if plain.upper() in ("UTC", "GMT", "Z"):
        return 0.0
    if match := re.fullmatch(r"(?i)(?:utc|gmt)? ?([-+]?)(\d{1,2})(?::?([0-5]\d)|([.,]\d+))?", plain):
        fraction = float(match[4].replace(",", ".")) if match[4] else int(match[3] or 0) / 60
        if (hours := int(match[2]) + fraction) <= 14:
            return -hours if match[1] == "-" else hours
    try:
        return ZoneInfo(plain)
    except (ZoneInfoNotFoundError, ValueError, OSError) as fault:
        raise InputError(
            f"{quoted(text)} is not a time zone. Give an offset such as +05:30, or a name such as Europe/Vienna.",
            "tz",
        ) from fault


def zone_name(zone: Zone) -> str:
    if isinstance(zone, ZoneInfo):
        return f"{zone.key} (civil time)"
    minutes = round(abs(zone) * 60)
    if not minutes:
        return "UTC"
    sign = "-" if zone < 0 else "+"
    return f"UTC{sign}{minutes // 60:02d}:{minutes % 60:02d}"


def civil_zone(place: Place) -> ZoneInfo:
    return ZoneInfo(time_zone_name(place))


def offset_on(zone: ZoneInfo, year: int, month: int) -> float:
    """Hours ahead of UTC in the middle of a month."""
    offset = dt.datetime(year, month, 15, tzinfo=zone).utcoffset()
    return offset.total_seconds() / 3600 if offset else 0.0


def to_utc(wall: Array, zone: Zone) -> Array:
    """Unix seconds. In the hour that civil clocks repeat, a stamp's first appearance is summer time."""
    if not isinstance(zone, ZoneInfo):
        return wall - round(zone * 3600)
    naive = pd.DatetimeIndex(wall.astype("datetime64[s]"))
    first_time = ~naive.duplicated(keep="first" if wall[0] <= wall[-1] else "last")
    local = naive.tz_localize(zone, ambiguous=first_time, nonexistent="NaT")
    if local.hasnans:
        row = int(np.argmax(local.isna()))
        raise InputError(
            f"Data row {row + 1:,} is stamped {naive[row]:%Y-%m-%d %H:%M}, which is impossible in {zone.key}: the "
            "clocks skipped that hour. The logger probably keeps one offset all year, so give that offset instead.",
            "tz",
        )
    return local.as_unit("s").asi8
