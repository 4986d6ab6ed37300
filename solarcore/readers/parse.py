"""One table to stamps and numbers, still on the file's own clock and in its own unit."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from solarcore.arrays import Array
from solarcore.errors import InputError, quoted
from solarcore.readers.checks.weather import Conversion
from solarcore.readers.columns import named_columns
from solarcore.readers.opening import OpenedFile
from solarcore.readers.settings import IRRADIANCE_ROLES, Flags, ReadOptions, Stated
from solarcore.readers.survey import Survey, survey
from solarcore.readers.tables.numbers import to_numbers, without_codes
from solarcore.readers.tables.stamps import Stamps, read_stamps
from solarcore.readers.tables.table import TextTable
from solarcore.readers.vocabulary import month_number, offset_in, words_of

_YEAR_ROW = re.compile(r"(?i)year|ann|jahr|an+o|total|sum|mean|average|mittel|moy")
Surveys = dict[tuple[str, ...], Survey]


@dataclass(frozen=True)
class Parsed:
    stated: Stated
    stamps: Stamps
    values: dict[str, Array]
    columns: Mapping[str, str]  # the column behind each role
    headings: Mapping[str, str]  # each value column's name, with any unit written for it
    scales: Mapping[str, Conversion]  # of the weather columns
    evidence: str  # for the choice of columns
    set_aside: int
    warnings: tuple[str, ...]


def _with_time_headings(stated: Stated, heading: str) -> Stated:
    """Add what the names of the time columns say about the zone, the label and the order."""
    words = set(words_of(heading).split())
    lower = heading.lower()
    label = "end" if words & {"end", "ending", "ende"} else "start" if words & {"start", "beginning"} else None
    order = "mdy" if re.search("mm.dd.yy", lower) else "dmy" if re.search("dd.mm.yy|tt.mm|jj.mm", lower) else None
    offset = offset_in(heading) if stated.utc_offset_hours is None else stated.utc_offset_hours
    return replace(stated, utc_offset_hours=offset, label=stated.label or label, date_order=stated.date_order or order)


def _check_undated(table: TextTable, cells: Sequence[pa.ChunkedArray], undated: Array, has_values: Array) -> list[str]:
    """Rows of words are titles or totals. A row whose time has figures but cannot be read is a fault."""
    rows = np.flatnonzero(undated & has_values)
    texts = list(
        zip(*(column.take(rows[:500]).cast(pa.string()).fill_null("").to_pylist() for column in cells), strict=True)
    )
    for parts in texts:
        stamp = " ".join(parts).strip()
        words = [word for word in re.findall(r"[^\W\d_]{4,}", stamp) if not month_number(word)]
        if re.search(r"\d", stamp) and not words and not _YEAR_ROW.search(stamp):
            raise InputError(
                f"{table.where(table.separator.join(parts))} has the time {quoted(stamp)}, which is no real date or "
                "time. Correct it, or set the date order.",
                "date_order",
            )
    if undated.all():
        raise InputError("No row has a time that can be read. Write times like 2024-06-21 13:00.", "columns")
    if not texts:
        return []
    example = " ".join(texts[0]).strip()
    return [
        f"{len(rows):,} row(s) with numbers but no time were left out" + (f": {quoted(example)}." if example else ".")
    ]


def _flag_column(table: TextTable, column: int, flags: Flags | None) -> int | None:
    if flags is None:
        return None
    if flags.suffix is None:
        return column + 1 if table.names[column + 1 : column + 2] == ["qc"] else None
    name = table.names[column] + flags.suffix
    return table.names.index(name) if name in table.names else None


def _flagged(cells: pa.ChunkedArray, flags: Flags) -> Array:
    encoded = pc.dictionary_encode(cells.cast(pa.string()).fill_null("")).combine_chunks()
    verdicts = [bool(flag.strip()) and flags.is_bad(flag.strip()) for flag in encoded.dictionary.to_pylist()]
    return np.array(verdicts, bool)[encoded.indices.to_numpy()]


def parse(opened: OpenedFile, options: ReadOptions, surveys: Surveys) -> Parsed:
    """`surveys` keeps the choice of columns for later files under the same header."""
    stated = opened.stated
    table = opened.table
    times, fixed = named_columns(table, stated.columns, options.columns)
    stated = _with_time_headings(stated, " ".join(f"{table.names[c]} {table.units[c]}" for c in times.values()))
    key = (stated.format, table.separator, *table.names, *table.units)
    if key not in surveys or not table.has_header:
        surveys[key] = survey(table, stated, options, times, fixed)
    found = surveys[key]
    roles = {role: column.number for role, column in found.roles.items()}
    flags = {role: at for role, c in roles.items() if (at := _flag_column(table, c, stated.flags)) is not None}
    lengths = [table.names.index(stated.interval_column)] if stated.interval_column in table.names else []
    spelling = found.spelling(table, times)
    cells, warnings = table.read([*times.values(), *roles.values(), *flags.values(), *lengths], types=spelling.types)
    if not len(cells[next(iter(times.values()))]):
        raise InputError("The file has a header but no whole row of data. Check that it was saved in full.")
    stamps = read_stamps({role: cells[c] for role, c in times.items()}, options.date_order or stated.date_order)
    dated = np.isfinite(stamps.wall)
    values = {}
    has_values = np.zeros(len(dated), bool)
    set_aside = np.zeros(len(dated), bool)
    for role, column in roles.items():
        numbers, odd = to_numbers(cells[column], spelling.mark)
        if spelling.types and list(roles.values()).count(column) == 1 and column not in times.values():
            del cells[column]  # so that years of minutes are not held twice
            pa.default_memory_pool().release_unused()
        odd = [cell for cell in odd if cell not in (table.names[column], *table.units[column].split())]
        if odd:
            warnings.append(
                f"{table.where(odd[0])} has {quoted(odd[0])} in {quoted(table.names[column])}, which is not a number. "
                f"{len(odd):,} such cell(s) count as missing."
            )
        has_values |= np.isfinite(numbers)
        light = role in IRRADIANCE_ROLES
        values[role] = without_codes(numbers, stated.missing if light else (), role.startswith("temp"))
        if stated.flags and role in flags:
            bad = _flagged(cells[flags[role]], stated.flags) & np.isfinite(values[role])
            values[role][bad] = np.nan
            set_aside |= bad & light
    warnings += _check_undated(table, [cells[c] for c in sorted(times.values())], ~dated, has_values)
    for column in lengths:
        hours, _ = to_numbers(cells[column])
        dated &= ~(hours > np.nanmin(hours, initial=24))
    keep = slice(None) if dated.all() else dated
    return Parsed(
        stated,
        replace(stamps, wall=stamps.wall[keep], offsets=None if stamps.offsets is None else stamps.offsets[keep]),
        {role: numbers[keep] for role, numbers in values.items()},
        {role: table.names[column] for role, column in (times | roles).items()},
        {role: column.heading for role, column in found.roles.items()},
        found.scales,
        found.evidence,
        int(set_aside[keep].sum()),
        tuple(filter(None, [opened.note, *warnings, *stamps.warnings, spelling.doubt, *found.warnings])),
    )
