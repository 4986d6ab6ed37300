"""What a change of design takes from windows and gardens, by the thresholds that are quoted from BRE 209."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from solarcore.arrays import ratio
from solarcore.building.daylight.outside import GardenSun, SunRule
from solarcore.sun import equator_azimuth

KEPT = 0.8  # of what there was; a loss is noticeable only below this, and below its own threshold too
ENOUGH = {"vsc_percent": 27, "sunshine_percent": 25, "winter_sunshine_percent": 5, "sunny_percent": 50}
WINDOW_FIGURES = ("vsc_percent", "sunshine_percent", "winter_sunshine_percent", "sun_hours")


def _paired(before: pd.DataFrame, after: pd.DataFrame, figures: Sequence[str]) -> pd.DataFrame:
    """The rows that both have, with `_before`, `_after` and `_ratio` after each figure's name."""
    names = after.index.intersection(before.index, sort=False)
    table = pd.DataFrame(index=names)
    for figure in figures:
        table[f"{figure}_before"] = before.loc[names, figure]
        table[f"{figure}_after"] = after.loc[names, figure]
        table[f"{figure}_ratio"] = ratio(after.loc[names, figure], before.loc[names, figure])
    return table


def _is_noticeable(table: pd.DataFrame, figure: str) -> pd.Series:
    return (table[f"{figure}_after"] < ENOUGH[figure]) & (table[f"{figure}_ratio"] < KEPT)


def window_changes(before: pd.DataFrame, after: pd.DataFrame, latitude: float) -> pd.DataFrame:
    """From two tables of `Daylight.windows`: each figure before and after, and their ratio.

    `loses_skylight` and `loses_sunshine` flag a noticeable loss. Sunshine counts only for a window that faces within
    90° of the equator, or upwards.
    """
    table = _paired(before, after, WINDOW_FIGURES)
    table.insert(0, "neighbour", after.loc[table.index, "neighbour"])
    off_the_equator = np.abs((after.loc[table.index, "azimuth"] - equator_azimuth(latitude) + 180) % 360 - 180)
    less_sun = _is_noticeable(table, "sunshine_percent") | _is_noticeable(table, "winter_sunshine_percent")
    table["loses_skylight"] = _is_noticeable(table, "vsc_percent")
    table["loses_sunshine"] = less_sun & ~(off_the_equator > 90)
    return table


def garden_table(gardens: Sequence[GardenSun]) -> pd.DataFrame:
    """For each: `area_m2`, the `sunny_percent` of it that gets two hours, and its `mean_hours`."""
    rows = [(one.area, one.sunny_percent, one.hours.mean()) for one in gardens]
    names = pd.Index([one.name for one in gardens], name="name")
    return pd.DataFrame(rows, names, ["area_m2", "sunny_percent", "mean_hours"], dtype=float)


def garden_changes(before: Sequence[GardenSun], after: Sequence[GardenSun], rule: SunRule) -> pd.DataFrame:
    """`sunny_percent` before and after. `loses_sunshine` flags a noticeable loss, on the guideline's own day only."""
    table = _paired(garden_table(before), garden_table(after), ["sunny_percent"])
    table["loses_sunshine"] = _is_noticeable(table, "sunny_percent") & rule.is_whole_equinox
    return table
