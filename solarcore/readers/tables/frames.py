"""A pandas DataFrame or Series as a table."""

from collections.abc import Sequence
from typing import TypeAlias

import pandas as pd
import pyarrow as pa

from solarcore.errors import InputError
from solarcore.readers.settings import MAX_COLUMNS, MAX_ROWS
from solarcore.readers.tables.table import Row, TextTable, held_table, too_many_rows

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
