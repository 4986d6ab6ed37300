"""How a study's tables are made, and the columns that several of them share."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from solarcore.statistics import STATISTICS
from solarcore.study.manuscript import Table
from solarcore.study.notation import Notation

RATIO_DIGITS = 3
PERCENT_DIGITS = 1
_HEADINGS = {
    "mbe": "MBE",
    "mabe": "MABE",
    "mpe": "MPE, %",
    "mape": "MAPE, %",
    "rmse": "RMSE",
    "rrmse": "rRMSE, %",
    "r": "$r$",
    "r2": "$R^2$",
    "efficiency": "NSE",
    "se": "SE",
    "slope": "Slope",
    "gpi": "GPI",
    "clipped_percent": "Clipped, %",
    "outside_range_percent": "Outside its fitted range, %",
}
_MAIN = ("mbe", "mabe", "mpe", "mape", "rmse", "rrmse", "r2", "efficiency", "gpi")


class TableColumn(NamedTuple):
    heading: str
    values: ArrayLike
    digits: int | None = None  # None for text


def table_of(
    name: str, caption: str, columns: Sequence[TableColumn], note: str = "", errors: pd.DataFrame | None = None
) -> Table:
    """`errors` holds the standard errors of some columns, under the same headings."""
    frame = pd.DataFrame({column.heading: np.asarray(column.values) for column in columns})
    digits = {column.heading: column.digits for column in columns if column.digits is not None}
    return Table(name, caption, frame, digits, pd.DataFrame() if errors is None else errors, note)


def amount_column(symbol: str, values: ArrayLike, notation: Notation) -> TableColumn:
    """Light, from the observations' own unit into the study's."""
    return TableColumn(f"{symbol}, {notation.unit}", np.asarray(values) * notation.factor, notation.amount_digits)


def light_columns(rows: pd.DataFrame, notation: Notation) -> list[TableColumn]:
    """H, H0, kt and, where the rows have them, n/N, Hd, k and the temperature of a day or month."""
    total = notation.total
    columns = [
        amount_column(f"${total}$", rows["ghi"], notation),
        amount_column(f"${total}_0$", rows["extraterrestrial"], notation),
        TableColumn("$k_t$", rows["ghi"] / rows["extraterrestrial"], RATIO_DIGITS),
    ]
    if "sunshine" in rows:
        columns.append(TableColumn("$n/N$", rows["sunshine"], RATIO_DIGITS))
    if "dhi" in rows:
        columns.append(amount_column(f"${total}_d$", rows["dhi"], notation))
        columns.append(TableColumn("$k$", rows["dhi"] / rows["ghi"], RATIO_DIGITS))
    if "temp_air" in rows and total == "H":
        columns.append(TableColumn("$T$, °C", rows["temp_air"], 1))
    return columns


def statistics_columns(scores: pd.DataFrame, names: Sequence[str], notation: Notation) -> list[TableColumn]:
    """Some statistics under their headings, in the study's unit."""
    columns = []
    for name in names:
        heading = _HEADINGS[name]
        if name in STATISTICS and STATISTICS[name].has_unit:
            columns.append(TableColumn(heading, scores[name] * notation.factor, notation.digits))
        else:
            columns.append(TableColumn(heading, scores[name], PERCENT_DIGITS if "%" in heading else RATIO_DIGITS))
    return columns


def scores_table(scores: pd.DataFrame, notation: Notation, name: str, about: str, every: bool = False) -> Table:
    """`scores` has a row for each model, best first. `every` adds the statistics that do not fit on a page."""
    tied = scores.get("tied_with_best", pd.Series(False, scores.index))
    starred = tied & (tied.sum() > 1)
    names = [f"{model} *" if star else model for model, star in zip(scores["name"], starred, strict=True)]
    wanted = [key for key in _HEADINGS if key in scores] if every else _MAIN
    columns = [
        TableColumn("Rank", scores["rank"], 0),
        TableColumn("Model", names),
        *statistics_columns(scores, wanted, notation),
    ]
    with_unit = "MBE, MABE, RMSE and SE" if every else "MBE, MABE and RMSE"
    caption = f"{about}, ranked by the RMSE of {notation.quantity}. {with_unit} are in {notation.unit}."
    note = "* Too close to call: the data cannot put these in a sure order." if starred.any() else ""
    return table_of(name, caption, columns, note)
