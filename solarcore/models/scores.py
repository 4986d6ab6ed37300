"""The benchmark's results, as shipped: how each model did on real stations."""

import csv
from dataclasses import dataclass
from functools import cache

from solarcore.places import DATA_FOLDER

SCORES_FILE = DATA_FOLDER / "scores.csv"
CHAIN = "chain"  # from twelve monthly means to hourly diffuse


@dataclass(frozen=True)
class Score:
    """Means over stations, in % of each station's measured mean diffuse."""

    rrmse: float
    rmbe: float
    stations: int


@cache
def scores(task: str) -> dict[str, Score]:
    """For a time scale, or for the whole chain: each model's score, best first."""
    with SCORES_FILE.open(encoding="utf-8") as file:
        rows = sorted((row for row in csv.DictReader(file) if row["task"] == task), key=lambda row: float(row["rrmse"]))
    return {row["model"]: Score(float(row["rrmse"]), float(row["rmbe"]), int(row["stations"])) for row in rows}


def winner(task: str) -> str:
    """The best of the models that every station could run."""
    most = max(score.stations for score in scores(task).values())
    return next(model_id for model_id, score in scores(task).items() if score.stations == most)
