"""The columns of time, and those that the user or the provider names."""

import re
from collections.abc import Callable, Mapping
from fnmatch import fnmatchcase

from solarcore.errors import InputError, quoted
from solarcore.readers.checks.candidates import listed
from solarcore.readers.names import propose
from solarcore.readers.settings import TIME_ROLES
from solarcore.readers.tables import dates
from solarcore.readers.tables.table import TextTable
from solarcore.readers.vocabulary import month_number, time_role

Roles = dict[str, int]
Fixed = dict[str, int | None]  # None switches a role off
_CALENDAR_RANGES = (("year", 1900, 2100), ("month", 1, 12), ("day", 1, 31), ("hour", 0, 24))


def _by_user(table: TextTable, wanted: Mapping[str, str]) -> Fixed:
    lower = [name.lower() for name in table.names]
    found: Fixed = {}
    for role, name in wanted.items():
        key = str(name).strip().lower()
        if str(name).strip() in table.names:  # n is not N
            found[role] = table.names.index(str(name).strip())
        elif key in lower:
            found[role] = lower.index(key)
        elif (number := re.fullmatch(r"#?(\d{1,4})", key)) and 1 <= int(number[1]) <= len(lower):
            found[role] = int(number[1]) - 1
        elif key == "none":
            found[role] = None
        else:
            raise InputError(f"There is no column {quoted(name)}. The file has: {listed(table.names)}.", "columns")
    return found


def _by_provider(table: TextTable, wanted: Mapping[str, str]) -> Fixed:
    lower = [name.lower() for name in table.names]
    found: Fixed = {}
    for role, patterns in wanted.items():
        if patterns == "none" or patterns.isdigit():
            found[role] = None if patterns == "none" else int(patterns) - 1
            continue
        matches = [
            at
            for pattern in patterns.lower().split("|")
            for at, name in enumerate(lower)
            if name == pattern or fnmatchcase(name, pattern)
        ]
        if matches:
            found[role] = matches[0]
    return found


def _mostly(table: TextTable, column: int, test: Callable[[str], object]) -> bool:
    cells = table.cells(column)[:20]
    return bool(cells) and sum(bool(test(cell)) for cell in cells) > 0.7 * len(cells)


def _whole_numbers(table: TextTable, column: int, low: int, high: int) -> bool:
    cells = table.cells(column)
    return bool(cells) and all(re.fullmatch(r"\d{1,4}", cell) and low <= int(cell) <= high for cell in cells)


def _is_coded_date(cell: str) -> bool:
    """A compact date, a spreadsheet serial or Unix time."""
    return bool(
        re.match(dates.COMPACT, cell)
        or re.fullmatch(r"([2-6]\d{4}|\d{9,10}|\d{13})([.,]\d*)?(e0)?|(19|20)\d\d[01]\d", cell)
    )


def _is_weather(table: TextTable, column: int) -> bool:
    """“HR” may be humidity, and “hours” sunshine."""
    values = [float(cell.replace(",", ".")) for cell in table.cells(column) if re.fullmatch(r"\d{1,3}([.,]\d+)?", cell)]
    return bool(values) and (24 < max(values) <= 100 or (len(table.sample) <= 14 and any(v * 4 % 1 for v in values)))


def _time_columns(table: TextTable) -> Roles:
    everything = range(len(table.names))
    by_name: Roles = {}
    for column in everything:
        if (role := time_role(table.names[column])) and table.cells(column):
            if table.names[column].lower() == "mm" and ("month" in by_name or not _whole_numbers(table, column, 1, 12)):
                role = "minute" if "hour" in by_name else None
            if role and not (role == "hour" and _is_weather(table, column)):
                by_name.setdefault(role, column)
    if "day" in by_name and "month" not in by_name:
        by_name.setdefault("doy", by_name.pop("day"))
    written = [c for c in everything if _mostly(table, c, lambda cell: dates.is_date(cell) and not month_number(cell))]
    written = [c for c in written if not (table.cells(c)[0].isdigit() and len(set(table.cells(c))) == 1)]  # an id
    may_be_coded = [by_name[role] for role in ("date", "time", "doy", "month") if role in by_name] or [0, 1]
    written += [c for c in may_be_coded if c < len(table.names) and _mostly(table, c, _is_coded_date)]
    clocks = [c for c in everything if _mostly(table, c, dates.is_clock) and not propose(table.names[c]).role]
    of_day = {role: by_name[role] for role in ("time", "hour", "minute") if role in by_name} | (
        {"time": clocks[0]} if clocks else {}
    )
    if written:
        return {role: column for role, column in of_day.items() if column not in written} | {"date": written[0]}
    if "month" in by_name or "doy" in by_name:
        twelve = (
            "month" in by_name and len(set(table.cells(by_name["month"]))) == len(table.cells(by_name["month"])) > 5
        )
        if twelve:  # a “day” beside each month is the month's mean day
            return {role: by_name[role] for role in ("year", "month") if role in by_name}
        return {role: column for role, column in by_name.items() if role != "date"} | of_day
    for column in everything:
        if _mostly(table, column, month_number) or table.cells(column) == [str(n) for n in range(1, 13)]:
            return {"month": column} | {role: by_name[role] for role in ("year",) if role in by_name}
    roles: Roles = {}
    for column, (role, low, high) in zip(everything, _CALENDAR_RANGES, strict=False):
        if not _whole_numbers(table, column, low, high):
            break
        roles[role] = column
    if len(roles) == 4 and len(table.names) > 5 and _is_minute_column(table):
        roles["minute"] = 4
    return roles | of_day if len(roles) > 1 else {}


def _is_minute_column(table: TextTable) -> bool:
    hours = {tuple(row[:4]) for row in table.sample}
    return len(hours) < len(table.sample) and _whole_numbers(table, 4, 0, 59)


def named_columns(table: TextTable, stated: Mapping[str, str], chosen: Mapping[str, str]) -> tuple[Roles, Fixed]:
    """The time columns, and the other columns that are fixed. The user's choice beats the provider's."""
    fixed = _by_provider(table, stated)
    asked = _by_user(table, chosen)
    if asked.keys() & set(TIME_ROLES):
        fixed = {role: column for role, column in fixed.items() if role not in TIME_ROLES}
    if asked.keys() & {"dni", "bhi", "direct"}:
        fixed = {role: column for role, column in fixed.items() if role not in ("dni", "bhi", "direct")}
    fixed = {role: c for role, c in fixed.items() if c is None or c not in asked.values()} | asked
    times = {role: column for role, column in fixed.items() if role in TIME_ROLES and column is not None}
    if times.keys() == {"time"} and not _mostly(table, times["time"], dates.is_clock):
        times = {"date": times["time"]}
    if not times.keys() & {"date", "month", "doy"}:
        found = _time_columns(table)
        times = {role: c for role, c in found.items() if c not in fixed.values() and role not in fixed} | times
    if not times.keys() & {"date", "month", "doy"}:
        raise InputError(
            f"No column of dates was found among {listed(table.names)}. Add one, such as 2024-06-21 13:00, or name it.",
            "columns",
        )
    return times, {role: column for role, column in fixed.items() if role not in TIME_ROLES}
