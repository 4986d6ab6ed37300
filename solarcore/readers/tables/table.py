"""Find the table in a text: its separator, title rows, header, unit rows and body."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, islice, pairwise, zip_longest
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.csv

from solarcore.errors import InputError, quoted
from solarcore.readers.names import propose
from solarcore.readers.settings import MAX_COLUMNS, MAX_ROWS
from solarcore.readers.tables.dates import looks_like_time
from solarcore.readers.tables.numbers import NUMBER
from solarcore.readers.vocabulary import MISSING_WORDS, month_number, time_role

_SEPARATORS = ("\t", ";", ",", "|", " ")
_PLAIN_STAMP = re.compile(r"\d{4}-\d\d-\d\d[T ][0-2]\d:[0-5]\d(:[0-5]\d)?Z?")  # the commonest, known at once
_HEAD_LINES = 300
_SAMPLE_ROWS = 3000
_LONGEST_CELL = 70
_MOST_TABLES = 50
_SEARCHED_BYTES = 1_000_000
_BLANK_LINE = re.compile(rb"\n[,;\t ]*\n(?=[,;\t ]*[^\d\s,;])")  # before a line of words
Row = list[str]


@dataclass(frozen=True)
class TextTable:
    text: bytes
    body_start: int  # in bytes
    separator: str
    names: Row
    units: Row  # what the rows between header and body hold, for each column
    preamble: list[Row]
    sample: list[Row]
    has_header: bool
    lines_match_file: bool = True
    held: tuple[pa.ChunkedArray, ...] = ()  # the columns themselves, for a table that is not text
    note: str = ""

    @cached_property
    def title(self) -> str:
        return "\n".join(" ".join(row).strip() for row in self.preamble)

    @cached_property
    def _cells(self) -> list[Row]:
        return [list(filter(None, column)) for column in zip_longest(*self.sample)]

    def cells(self, column: int) -> Row:
        """A column's cells in the first rows, without the empty ones."""
        return self._cells[column] if column < len(self._cells) else []

    def where(self, text: str) -> str:
        """“Line 12”, for the first line of the body that holds this text."""
        at = self.text.find(text.encode(), self.body_start) if self.lines_match_file else -1
        return f"Line {self.text.count(b'%c' % 10, 0, at) + 1}" if at >= 0 else "A row"

    def read(
        self, columns: Sequence[int], strict: bool = True, types: Mapping[int, pa.DataType] | None = None
    ) -> tuple[dict[int, pa.ChunkedArray], list[str]]:
        """The chosen columns, and warnings. They are text, unless every cell fits the given `types`.

        Without `strict`, rows of the wrong length are no fault.
        """
        if self.held:
            return {column: self.held[column] for column in columns}, []
        if len(self.text) > 4 * MAX_ROWS and self.text.count(b"\n") > MAX_ROWS:
            raise too_many_rows()
        keys = [str(column) for column in dict.fromkeys(columns)]
        kinds = {key: (types or {}).get(int(key), pa.string()) for key in keys}

        def skip_unless_data(row: Any) -> str:
            return "error" if _starts_like_data(_split(row.text, self.separator)) else "skip"

        try:
            read = pyarrow.csv.read_csv(
                pa.BufferReader(pa.py_buffer(self.text).slice(self.body_start)),
                pyarrow.csv.ReadOptions(column_names=[str(i) for i in range(len(self.names))], block_size=1 << 22),
                pyarrow.csv.ParseOptions(delimiter=self.separator, invalid_row_handler=skip_unless_data),
                pyarrow.csv.ConvertOptions(include_columns=keys, column_types=kinds),
            )
        except pa.ArrowInvalid:
            return self.read(columns, strict) if types else self._read_ragged(columns, strict)
        return {column: read[str(column)] for column in columns}, []

    @cached_property
    def thinned(self) -> "TextTable":
        """The first rows and a few thousand more from all over the table, on which to judge its columns."""
        shares = np.sort(np.random.default_rng(0).random(_SAMPLE_ROWS))
        if self.held:
            size = len(self.held[0])
            rows = np.union1d(np.arange(_HEAD_LINES), (shares * size).astype(int))
            return (
                replace(self) if size < 2 * _SAMPLE_ROWS else replace(self, held=tuple(c.take(rows) for c in self.held))
            )
        text = self.text
        start = self.body_start
        head = text[start : start + 200_000].split(b"\n", _HEAD_LINES)[:-1]
        after = start + sum(map(len, head)) + len(head)
        if not head or len(text) - start < 2 * _SAMPLE_ROWS * (after - start) / len(head):
            return replace(self)  # not itself, since a cycle would keep an upload in memory
        positions = (after + shares * (len(text) - after)).astype(int).tolist()
        starts = dict.fromkeys(text.find(b"\n", at) + 1 for at in positions)
        lines = [text[at:end] for at in starts if at and (end := text.find(b"\n", at)) > 0]
        return replace(self, text=b"\n".join([*head, *lines, b""]), body_start=0, lines_match_file=False)

    def _read_ragged(self, columns: Sequence[int], strict: bool) -> tuple[dict[int, pa.ChunkedArray], list[str]]:
        width = len(self.names)
        last_needed = max(columns)
        first_line = self.text.count(b"\n", 0, self.body_start) + 1
        batches: list[list[pa.Array]] = []
        short: list[tuple[int, int]] = []
        count = last_line = 0

        def rows() -> Iterator[Row]:
            nonlocal count, last_line
            for number, line in enumerate(io.BytesIO(self.text[self.body_start :]), first_line):
                row = _split(line.decode(errors="replace").rstrip("\n"), self.separator)
                if len(row) != width and not _starts_like_data(row):
                    continue
                if strict and any(row[width:]):
                    raise InputError(
                        f"Line {number} has {len(row)} values where the others have {width}. Look for a "
                        "stray separator, such as a decimal comma in a comma-separated file."
                    )
                count = count + 1
                last_line = number
                if len(row) < width and len(row) <= last_needed + 1:
                    short.append((number, len(row)))
                yield [row[column] if column < len(row) else "" for column in columns]

        stream = rows()
        while batch := list(islice(stream, 100_000)):
            batches.append([pa.array(cells, pa.string()) for cells in zip(*batch, strict=True)])
        read = {c: pa.chunked_array([batch[i] for batch in batches], pa.string()) for i, c in enumerate(columns)}
        if not short or not strict:
            return read, []
        problem = f"Line {short[0][0]} is cut short: it has {short[0][1]} of {width} values."
        if short[0][0] == last_line:
            return {c: cells[:-1] for c, cells in read.items()}, [f"{problem} It is the last, and was left out."]
        if len(short) < max(3, 0.02 * count):
            raise InputError(f"{problem} Complete that line or delete it.")
        return read, [f"{problem} So are {len(short) - 1:,} more; the absent values count as missing."]


def too_many_rows() -> InputError:
    return InputError(f"The upload has more than the limit of {MAX_ROWS:,} rows. Send fewer years at a time.")


def table_of(names: Sequence[str], rows: Iterable[Sequence[Any]], preamble: Sequence[Row] = ()) -> TextTable:
    """A table from rows that another layout has been turned into."""
    output = io.StringIO()
    csv.writer(output, delimiter="\t", lineterminator="\n").writerows(
        [f"{cell!r}e0" if isinstance(cell, float) and abs(cell) > 1e-3 and cell % 1 else cell for cell in row]
        for row in rows
    )
    text = output.getvalue().encode()
    if not text:
        raise InputError("The file has a header but no rows of data. Check that it was saved in full.")
    sample = [_split(line, "\t") for line in head_lines(text)]
    return TextTable(text, 0, "\t", list(names), [""] * len(names), list(preamble), sample, True, False)


def held_table(
    names: Sequence[str], columns: Sequence[pa.ChunkedArray], preamble: Sequence[Row] = (), units: Sequence[str] = ()
) -> TextTable:
    """A table from columns of text, numbers or timestamps."""
    heads = [column[:_HEAD_LINES] for column in columns]
    heads = [head.cast(pa.timestamp("s"), safe=False) if pa.types.is_timestamp(head.type) else head for head in heads]
    cells = [[cell.strip() for cell in head.cast(pa.string()).fill_null("").to_pylist()] for head in heads]
    sample = [list(row) for row in zip(*cells, strict=True)]
    return TextTable(
        b"", 0, "\t", list(names), list(units) or [""] * len(names), list(preamble), sample, True, False, tuple(columns)
    )


def head_lines(text: bytes, count: int = _HEAD_LINES) -> list[str]:
    return [line.decode(errors="replace") for line in text[:2_000_000].split(b"\n", count)[:count]]


def _split(line: str, separator: str) -> Row:
    line = line[:100_000]
    if separator == " ":
        return [cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+', line)]
    cells = (
        next(csv.reader([line], delimiter=separator, skipinitialspace=True)) if '"' in line else line.split(separator)
    )
    return [cell.strip() for cell in cells]


def _is_data_cell(cell: str) -> bool:
    if len(cell) >= _LONGEST_CELL or cell.count(",") > 2:  # a whole line, cut at the wrong separator
        return False
    return bool(NUMBER.fullmatch(cell) or _PLAIN_STAMP.fullmatch(cell) or looks_like_time(cell))


def _data_share(row: Row) -> float:
    """The share of a row's cells that are numbers or times; 0 if it is no row of data."""
    if len(row) < 2:
        return 0
    present = [cell for cell in row if cell.lower() not in MISSING_WORDS]
    count = sum(map(_is_data_cell, present[:40]))
    enough = count >= 2 or count == len(present) == 1
    if not enough or present[0].startswith("#") or month_columns(row):
        return 0
    share = count / len(present[:40])
    return share if share >= 0.4 else 0


def _starts_like_data(row: Row) -> bool:
    first = next((cell for cell in row if cell), "")
    return first[:1].isdigit() or _data_share(row) > 0


def month_columns(row: Row) -> list[int]:
    """Where January to December stand, if this is the header of months across columns."""
    if len(row) < 12:
        return []
    numbered = len(row) < 17 and not _is_data_cell(row[0]) and row[1:13] == [str(n) for n in range(1, 13)]
    months = [month_number(cell) if cell[:1].isalpha() else None for cell in row]
    if numbered:
        return list(range(1, 13))
    return [months.index(n) for n in range(1, 13)] if set(months) >= set(range(1, 13)) else []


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
        for row in (_split(line, separator) for line in probe):
            by_width[len(row)] += round(100 * _data_share(row))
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
    rows = [_split(line, separator) for line in lines]
    first = next((at for at, row in enumerate(rows) if _data_share(row)), 0)
    if sum(_data_share(row) > 0 for row in rows) < 2:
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
    rows = [_split(line, separator) for line in lines]
    if max(map(len, rows)) > MAX_COLUMNS:
        raise InputError(f"The file has over {MAX_COLUMNS:,} columns. Keep only those that are needed.")
    is_data = [_data_share(row) > 0 for row in rows]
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
