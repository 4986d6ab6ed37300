"""Lessons 2, 3 and 5: what a measured record shows."""

from dataclasses import replace

import numpy as np
import pandas as pd

from solarcore.analysis.fitting import fit_model
from solarcore.analysis.observations import Observations
from solarcore.examples import load_example
from solarcore.models.record import Model
from solarcore.places import Place
from solarcore.statistics import statistics

SKY_KINDS = ("clear", "broken", "overcast")
FEWEST_DAYS = 12  # what a fit of order 4 needs
_LONG_DAYS = 0.75  # the longest quarter of the days, which have hours enough to draw
_SEED = 4  # fixed, so that a whole class sees the same days


def nearest_measured_example(place: Place) -> str:
    """The name of the nearer of the two examples whose diffuse was measured."""

    def nearness(name: str) -> float:
        site = load_example(name).site
        here, there, apart = np.radians([place.latitude, site.latitude, place.longitude - site.longitude])
        return np.sin(here) * np.sin(there) + np.cos(here) * np.cos(there) * np.cos(apart)

    return max(("graz", "golden"), key=nearness)


def sample_day(hourly: Observations, kind: str) -> pd.DataFrame:
    """The hours of the record's clearest, most changeable or dullest long day."""
    table = hourly.table.assign(
        date=hourly.table["time"].dt.date, jump=(hourly.table["kt"] - hourly.table["kt_next"]).abs()
    )
    days = table.groupby("date").agg(
        hours=("kt", "size"), jump=("jump", "mean"), ghi=("ghi", "sum"), dhi=("dhi", "sum")
    )
    days = days[days["hours"] >= days["hours"].quantile(_LONG_DAYS)]
    share = days["dhi"] / days["ghi"]
    date = {"clear": share.idxmin(), "broken": days["jump"].idxmax(), "overcast": share.idxmax()}[kind]
    return table[table["date"] == date][["time", "solar_time", "extraterrestrial", "ghi", "dhi", "kt", "k"]]


def ratios_of_sums(hours: pd.DataFrame) -> tuple[float, float]:
    """kt and k of a run of hours."""
    return hours["ghi"].sum() / hours["extraterrestrial"].sum(), hours["dhi"].sum() / hours["ghi"].sum()


def mean_diffuse(hours: pd.DataFrame) -> float:
    """The mean diffuse irradiance of a run of hours, in W/m²."""
    return float(hours["dhi"].mean())


def overfitting(daily: Observations, days: int) -> tuple[Observations, pd.DataFrame]:
    """Polynomials fitted on a few days, and their errors in k on those days and on all the others."""
    chosen = np.zeros(len(daily.table), bool)
    chosen[np.random.default_rng(_SEED).permutation(len(chosen))[:days]] = True
    seen = replace(daily, table=daily.table[chosen])
    unseen = daily.table[~chosen]
    errors = []
    for order in range(1, 5):
        fit = fit_model(seen, f"poly{order}", name=f"Order {order}")
        own, other = (statistics(fit.model.predict(rows), rows["k"]) for rows in (seen.table, unseen))
        errors.append((order, fit.model, own["rmse"], other["rmse"], other["mbe"]))
    return seen, pd.DataFrame(errors, columns=["order", "model", "seen", "unseen", "bias"])


def shifted_scores(model: Model, daily: Observations, seen: Observations, shift: float) -> dict[str, float]:
    """The statistics of k on the days not `seen`, with `shift` added to each of the model's estimates."""
    unseen = daily.table.drop(seen.table.index)
    return statistics(model.predict(unseen) + shift, unseen["k"])
