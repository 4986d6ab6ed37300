"""The benchmark's results, as shipped: how each model did on real stations."""

import csv
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

import pandas as pd

from solarcore.places import DATA_FOLDER

SCORES_FILE = DATA_FOLDER / "scores.csv"
STATION_SCORES_FILE = DATA_FOLDER / "station_scores.csv.gz"
CHAIN = "chain"  # from twelve monthly means of global to the diffuse of each month's mean hours
CHAIN_MONTHS = "chain-months"  # the same, added up to months: it can be scored where only months are known


@dataclass(frozen=True)
class StationScore:
    """Weighted means over stations, in % of each station's measured mean diffuse."""

    rrmse: float
    rmbe: float
    stations: int


@cache
def scores(task: str) -> dict[str, StationScore]:
    """For a time scale, `CHAIN` or `CHAIN_MONTHS`: each model's score over the sound stations, best first."""
    with SCORES_FILE.open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["task"] == task]
    rows.sort(key=lambda row: float(row["rrmse"]))
    return {row["model"]: StationScore(float(row["rrmse"]), float(row["rmbe"]), int(row["stations"])) for row in rows}


def winner(task: str) -> str:
    """The best of the models that every station could run."""
    most = max(score.stations for score in scores(task).values())
    return next(model_id for model_id, score in scores(task).items() if score.stations == most)


@cache
def station_scores() -> pd.DataFrame:
    """`task`, `model`, `station`, `rrmse` and `rmbe` of every score. It is shared, so leave it unchanged."""
    return pd.read_csv(STATION_SCORES_FILE)


def scores_at(task: str, weights: Mapping[str, float], table: pd.DataFrame | None = None) -> dict[str, StationScore]:
    """Each model's score over some of the stations, best first.

    Parameters
    ----------
    task : str
        As for `scores`.
    weights : mapping
        The stations' ids, each with its weight.
    table : DataFrame, optional
        In place of `station_scores()`.
    """
    table = station_scores() if table is None else table
    rows = table[(table["task"] == task) & table["station"].isin(list(weights))]
    weight = rows["station"].map(weights).astype(float)
    model = rows["model"]
    totals = rows[["rrmse", "rmbe"]].mul(weight, axis=0).groupby(model).sum()
    means = totals.div(weight.groupby(model).sum(), axis=0)
    counts = model.value_counts()
    return {
        str(name): StationScore(round(rrmse, 2), round(rmbe, 2), int(counts[name]))
        for name, rrmse, rmbe in means.sort_values("rrmse", kind="stable").itertuples()
    }
