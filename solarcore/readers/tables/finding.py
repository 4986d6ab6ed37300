"""Find the table in a text: its separator, title rows, header, unit rows and body."""

import re
from collections import Counter
from itertools import chain, islice, pairwise

import pyarrow as pa
import pyarrow.csv

from solarcore.errors import InputError, quoted
from solarcore.readers.names import propose
from solarcore.readers.settings import MAX_COLUMNS
from solarcore.readers.tables.lines import Row, data_share, head_lines, month_columns, split_line
from solarcore.readers.tables.numbers import NUMBER
from solarcore.readers.tables.table import TextTable, held_table
from solarcore.readers.vocabulary import month_number, time_role

_SEPARATORS = ("\t", ";", ",", "|", " ")
_MOST_TABLES = 50
_SEARCHED_BYTES = 1_000_000
_BLANK_LINE = re.compile(rb"\n[,;\t ]*\n(?=[,;\t ]*[^\d\s,;])")  # before a line of words


def monthly_series(names: Row) -> dict[str, list[int]]:
    """Quantities that have a column for each month, such as ghi_1 to ghi_12, in a table without other times."""
    found: dict[str, dict[int, int]] = {}
    for at, name in enumerate(names):
        match = re.fullmatch(r"(.*?[^\W\d_])[ _.-]*(\d\d?)|(.+)[ _.-]([^\W\d_]{3,})", name)
        if match and (month := int(match[2]) if match[2] else month_number(match[4])):
            found.setdefault(match[1] or match[3], {})[month] = at
    twelve = {name: months for name, months in found.items() if months.keys() == set(range(1, 13))}
    if any(time_role(name) not in (None, "year") for name in names) or not any(propose(name).role for name in twelve):
        return {}
    return {name: [months[month] for month in range(1, 13)] for name, months in twelve.items()}


def _choose_separator(lines: list[str]) -> str:
    probe = lines[:: max(1, len(lines) // 40)] + lines[-3:]

    def merit(separator: str) -> float:
        by_width: Counter[int] = Counter()
        for row in (split_line(line, separator) for line in probe):
            by_width[len(row)] += round(100 * data_share(row))
        return max(by_width.values()) * (0.8 if separator == " " else 1)

    present = [separator for separator in _SEPARATORS if any(separator in line for line in probe)]
    return max(present, key=merit, default=_SEPARATORS[0])


def _find_header(rows: list[Row], is_data: list[bool], width: int) -> int | None:
    def roles(at: int) -> int:
        if is_data[at]:
            return 0
        cells = [cell for cell in rows[at] if cell]
        following = [i for i in range(at + 1, min(at + 12, len(rows))) if any(rows[i])][:4]
        if len(cells) < 2 or len(rows[at]) < width / 2 or not any(is_data[i] for i in following):
            return 0
        named = {time_role(cell) or propose(cell).role for cell in cells} - {None}
        return 100 * bool(month_columns(rows[at])) + len(named)

    best = max(range(len(rows)), key=roles)
    first = next(i for i, row in enumerate(rows) if is_data[i] and len(row) >= width)
    # A text row in the midst of the data is a repeated header, not the first.
    if roles(best) and sum(is_data[i] and len(rows[i]) >= width for i in range(best)) < 14:
        return best
    above = [i for i in range(max(0, first - 3), first) if sum(map(bool, rows[i])) >= max(2, width - 1)]
    return above[0] if above else None


def _has_decimal_commas(sample: list[Row]) -> bool:
    """They cut numbers in two, which leaves no point, or a spreadsheet's fifteen decimals standing alone."""
    cells = [cell for row in sample for cell in row[1:]]
    return not any("." in cell for cell in cells) or any(re.fullmatch(r"\d{15,}", cell) for cell in cells)


def _fit_names(header: Row, sample: list[Row], width: int, separator: str) -> Row:
    names = [header[0].lstrip("#/% "), *header[1:]]
    if separator == " ":
        names = re.sub(r"\t(?=[(\[])", " ", "\t".join(names).strip()).split("\t")
        if len(names) == width - 1 and ":" in sample[0][1]:
            names.insert(1, "time")
    while len(names) > width and not names[-1]:
        names.pop()
    used = max(max((i + 1 for i, cell in enumerate(row) if cell), default=0) for row in sample if len(row) == width)
    if len(names) == used - 1 and sample[0][0] in ("0", "1"):  # row numbers, as R writes them
        names.insert(0, "")
    if used > len(names) and separator == "," and _has_decimal_commas(sample):
        raise InputError(
            f"The header names {len(names)} columns but the rows have {used}. Name every column, and do not use "
            "a decimal comma in a comma-separated file."
        )
    return names + [""] * (width - len(names))


def _legend(title: list[Row], width: int) -> Row:
    """The names, where the title rows list the columns by number."""
    lines = (re.fullmatch(r"\W*(?:[Cc]ol\w*\.? ?)?(\d{1,3})\W+([^\W\d].*)", " ".join(row).strip()) for row in title)
    named = {int(line[1]): line[2] for line in lines if line}
    return [named[at] for at in range(1, width + 1)] if named.keys() >= set(range(1, width + 1)) else []


def _unbroken(text: bytes) -> bytes:
    """A spreadsheet quotes a cell that holds a line break, as headings with a unit often do."""
    cell = rb'(?m)(?:^|(?<=[,;\t]))"[^"]{0,300}"(?=[,;\t]|$)'
    head = re.sub(
        cell, lambda match: match[0].replace(b"\n", b" ") if match[0].count(b"\n") < 4 else match[0], text[:200_000]
    )
    return head + text[200_000:]


def _lone_column(text: bytes) -> TextTable | None:
    """A table of one column of numbers, in which an empty line is a gap."""
    head = [line.strip() for line in head_lines(text)]
    first = next((at for at, line in enumerate(head) if NUMBER.fullmatch(line)), None)
    if first is None or sum(bool(re.fullmatch(r"[-+.\de]+", line)) for line in head[first:]) <= max(len(head) / 2, 2):
        return None
    title = [line for line in head[:first] if line]
    cells = pa.array(text.decode(errors="replace").rstrip().split("\n")[first:], pa.string())
    return held_table(title[-1:] or ["column 1"], [pa.chunked_array([cells])], [[line] for line in title[:-1]])


def _header_of(block: bytes) -> str | None:
    """The line that heads a table at the start of this block, if one does."""
    lines = [line for line in head_lines(block, 8) if line.strip()]
    separator = _choose_separator(lines or [""])
    rows = [split_line(line, separator) for line in lines]
    first = next((at for at, row in enumerate(rows) if data_share(row)), 0)
    if sum(data_share(row) > 0 for row in rows) < 2:
        return None
    heads = (
        row for row in rows[:first] if sum(map(bool, row)) > 1 and (any(map(time_role, row)) or month_columns(row))
    )
    return next((", ".join(filter(None, row)) for row in heads), None)


def split_tables(text: bytes) -> list[bytes]:
    """The tables that blank lines part, each under the title rows above the first. A repeated header starts none."""
    # In a long file, only a short table before or after the main one is sought.
    tail = max(len(text) - _SEARCHED_BYTES, _SEARCHED_BYTES)
    blanks = chain(_BLANK_LINE.finditer(text, 0, _SEARCHED_BYTES), _BLANK_LINE.finditer(text, tail))
    edges = [0, *(blank.end() for blank in islice(blanks, _MOST_TABLES)), len(text)]
    starts: list[int] = []
    last = None
    for start, end in pairwise(edges) if len(edges) > 2 else ():
        header = _header_of(text[start : min(end, start + 50_000)])
        if header and header != last:
            starts.append(start)
            last = header
    if len(starts) < 2:
        return [text]
    return [text[: starts[0]] + text[start:end] for start, end in pairwise([*starts, len(text)])]


def find_table(text: bytes) -> TextTable:
    if table := _lone_column(text):
        return table
    lines = head_lines(text)
    if any(line.count('"') % 2 for line in lines):
        lines = head_lines(text := _unbroken(text))
    separator = _choose_separator([line for line in lines if line.strip()] or [""])
    rows = [split_line(line, separator) for line in lines]
    if max(map(len, rows)) > MAX_COLUMNS:
        raise InputError(f"The file has over {MAX_COLUMNS:,} columns. Keep only those that are needed.")
    is_data = [data_share(row) > 0 for row in rows]
    if not any(is_data):
        raise InputError(
            f"No rows of data were found; the file begins {quoted(text[:200].decode(errors='replace').strip())}. "
            "Each row needs a time and at least one number, as in the template."
        )
    widths = Counter(len(row) for row, data in zip(rows, is_data, strict=True) if data)
    width = max(widths, key=lambda size: (widths[size], size))
    header = _find_header(rows, is_data, width)
    first = next(i for i in range(0 if header is None else header + 1, len(rows)) if is_data[i])
    whole = next(i for i, row in enumerate(rows) if is_data[i] and len(row) == width)
    legend = _legend(rows[:whole], width)
    if legend and (header is None or rows[header][0].strip("*#!% ") == "" or rows[header][0].isdigit()):
        header = None
        first = whole
    sample = [row for row, data in zip(rows[first:], is_data[first:], strict=True) if data]
    width = width if any(len(row) == width for row in sample) else len(sample[0])
    names = (legend or [""] * width) if header is None else _fit_names(rows[header], sample, width, separator)
    note = ""
    if header is not None and any(any(row[len(rows[header]) + 1 :]) for row in sample):
        note = f"The header names {len(rows[header])} of {width} columns, which were taken to be the first."
    between = [] if header is None else rows[header + 1 : first]
    if separator == " ":
        text = re.sub(rb"(?m)^\t|\t$", b"", re.sub(rb"[ \t]+", b"\t", text))
        separator = "\t"
    body_start = 0
    for _ in range(first):
        body_start = text.index(b"\n", body_start) + 1
    return TextTable(
        text,
        body_start,
        separator,
        [name or f"column {i}" for i, name in enumerate(names, 1)],
        [" ".join(row[i] for row in between if i < len(row)) for i in range(len(names))],
        rows[: first if header is None else header],
        sample,
        header is not None,
        note=note,
    )
