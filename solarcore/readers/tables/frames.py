"""A pandas DataFrame or Series as a table."""

import re
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa

from solarcore.errors import InputError, quoted
from solarcore.measurements import month_count, month_start
from solarcore.readers.settings import MAX_COLUMNS, MAX_ROWS
from solarcore.readers.tables.lines import Row
from solarcore.readers.tables.table import TextTable, held_table, too_many_rows
from solarcore.sun import DAY_SECONDS

COUNTED_TIME = "start, as given"
Frame: TypeAlias = pd.DataFrame | pd.Series


def _column(values: pd.Series | pd.Index) -> pa.ChunkedArray:
    if pd.api.types.is_datetime64_any_dtype(values):
        return pa.chunked_array([pa.array(pd.DatetimeIndex(values))])
    if pd.api.types.is_numeric_dtype(values):
        return pa.chunked_array([pa.array(values.to_numpy(float, na_value=float("nan")), from_pandas=True)])
    return pa.chunked_array([pa.array(["" if pd.isna(cell) else str(cell) for cell in values], pa.string())])


def _level_name(level: pd.Index) -> str:
    if level.name:
        return str(level.name)
    return "time" if isinstance(level, pd.DatetimeIndex) else "index"


def from_frame(frame: Frame, preamble: Sequence[Row] = ()) -> TextTable:
    """The index, unless it only counts the rows, becomes the first columns. A Series without a name is global."""
    if isinstance(frame, pd.Series):
        frame = frame.to_frame(frame.name if isinstance(frame.name, str) else "ghi")
    if frame.empty:
        raise InputError("The table has no rows of data. Check that it was saved or loaded in full.")
    if len(frame) > MAX_ROWS:
        raise too_many_rows()
    if frame.shape[1] > MAX_COLUMNS:
        raise InputError(f"The table has over {MAX_COLUMNS:,} columns. Keep only those that are needed.")
    levels = [frame.index.get_level_values(level) for level in range(frame.index.nlevels)]
    if isinstance(frame.index, pd.RangeIndex) and frame.index.start == 0 and frame.index.name is None:
        levels = []
    levels = [level.to_timestamp() if isinstance(level, pd.PeriodIndex) else level for level in levels]
    names = [_level_name(level) for level in levels]
    names += [" ".join(map(str, name)) if isinstance(name, tuple) else str(name) for name in frame.columns]
    columns = [*levels, *(frame.iloc[:, at] for at in range(frame.shape[1]))]
    return held_table(names, [_column(column) for column in columns], preamble)


def with_counted_times(table: TextTable, start: str | None, step_minutes: float | None) -> TextTable:
    """The table with a last column of times, for rows that have none."""
    if not start or step_minutes is None:
        raise InputError("Rows without times need both the start of the first and the step. Give both.", "start")
    if not re.match(r"(18|19|20|21)\d\d-\d\d?-\d", start) or pd.isna(first := pd.to_datetime(start, errors="coerce")):
        raise InputError(f"The start {quoted(start)} cannot be read. Write it like 2024-01-01 00:00.", "start")
    if not 1 <= 60 * step_minutes <= 31 * DAY_SECONDS:
        raise InputError("The step must be from a second to a month. Give it in minutes, such as 60.", "start")
    read, _ = table.read(range(len(table.names)))
    count = np.arange(len(read[0]))
    seconds = int(first.tz_localize(None).timestamp()) + round(60 * step_minutes) * count
    if 60 * step_minutes >= 28 * DAY_SECONDS:
        seconds = month_start(month_count(seconds[:1]) + count)
    ahead = first.utcoffset()
    zone = None if ahead is None else first.isoformat()[-len("+00:00") :]
    times = pa.array(seconds - int(ahead.total_seconds() if ahead else 0), pa.timestamp("s", zone))
    columns = [*read.values(), pa.chunked_array([times])]
    return held_table([*table.names, COUNTED_TIME], columns, table.preamble, [*table.units, ""])
