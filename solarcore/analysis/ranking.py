"""Score models on observations, rank them, and say which cannot be told from the best."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from solarcore.analysis.observations import Observations
from solarcore.arrays import Array
from solarcore.errors import InputError, quoted
from solarcore.models.catalogue import models_for
from solarcore.models.inputs import WEATHER
from solarcore.models.own import fitted as own
from solarcore.models.record import Maker, Model, Scale
from solarcore.months import MONTHS
from solarcore.statistics import (
    STATISTICS,
    badness,
    from_sums,
    performance_indicator,
    statistics,
    sums,
)

RANK_BY = (*STATISTICS, "gpi")
_RESAMPLES = 500
_WANTED_BLOCKS = 30  # to resample: with fewer years than this, months are drawn; with fewer months, days
_LEAST_BLOCKS = 3
_FEW_BLOCKS = 10
_MOST_NAMED = 5
_TIE_SHARE = 0.05  # of the resamples: a one-sided test at 5%
_SAME_SITE_DEGREES = 0.1
_PATCHY = 0.1  # an input missing on more rows than this counts as absent


@dataclass(frozen=True, eq=False, repr=False)
class Ranking:
    """`table` has a row per model, best first, with statistics on irradiation and, as `k_…`, on the ratio."""

    table: pd.DataFrame
    observations: Observations
    models: Mapping[str, Model]
    target: str  # "dhi", or "ghi" for models of global
    not_scored: Mapping[str, str]  # model id: the reason
    warnings: tuple[str, ...]
    held_out: Mapping[str, Array]

    def __repr__(self) -> str:
        best = self.table.iloc[0]
        points = f"{len(self.observations.table):,} {self.observations.scale} values"
        return f"<Ranking: {len(self.table)} models on {points}; best {best['id']}, rrmse {best['rrmse']:.1f}%>"

    def in_sample(self, model_id: str) -> str:
        """Why a model's errors here flatter it, or "" if nothing is known to."""
        model = self.models[model_id]
        if model.private and model_id not in self.held_out:
            return "A fit of yours is scored as it stands. If it was fitted on this same data, its errors flatter it."
        region = model.fitted_at
        latitude = self.observations.place.latitude
        at_one_site = model.maker is Maker.PAPER and region.north in (None, region.south)
        # The catalogue knows a paper's site by its latitude alone.
        if at_one_site and region.south is not None and abs(region.south - latitude) < _SAME_SITE_DEGREES:
            return f"It was fitted at {region.name}. If this is the same data, its errors here flatter it."
        seen = _saw_this_station(model, self.observations)
        return "It was fitted partly on this station, which flatters it." if seen else ""

    def estimate(self, model_id: str) -> Array:
        """A model's estimate of the target for each observation, in the observations' unit."""
        inputs = self.observations.inputs
        share = self.held_out.get(model_id)
        share = self.models[model_id].predict(inputs) if share is None else share
        return share * inputs["ghi" if self.target == "dhi" else "extraterrestrial"]


def _saw_this_station(model: Model, observations: Observations) -> bool:
    return model.maker is Maker.SOLARCORE and own.trained_at(observations.place, model)


def _too_close(totals: Array, best: int, by: str) -> Array:
    """Which models match or beat the best in over 5% of resamples of whole blocks."""
    blocks = totals.shape[-1]
    if blocks < _LEAST_BLOCKS:
        return np.ones(totals.shape[1], bool)
    draws = np.random.default_rng(0).multinomial(blocks, np.full(blocks, 1 / blocks), _RESAMPLES)
    bad = badness(from_sums(totals @ draws.T.astype(float)), by)
    return (bad <= bad[best]).mean(axis=1) > _TIE_SHARE


@dataclass(frozen=True, eq=False)
class _Scorable:
    able: list[Model]
    reasons: dict[str, str]  # why each of the others cannot run
    rows: Array  # those on which every able model can


def _scorable(observations: Observations, models: Sequence[Model]) -> _Scorable:
    inputs = dict(observations.inputs)
    for name in WEATHER & inputs.keys():
        if np.isnan(inputs[name]).mean() > _PATCHY:
            del inputs[name]
    reasons = {
        model.id: model.unusable or f"Needs {' and '.join(model.lacks(inputs))}, which the data lacks."
        for model in models
        if model.unusable or model.lacks(inputs)
    }
    able = [model for model in models if model.id not in reasons]
    rows = np.ones(len(observations.table), bool)
    for name in WEATHER & {name for model in able for name in model.inputs}:
        rows &= np.isfinite(inputs[name])
    return _Scorable(able, reasons, rows)


def _score(observations: Observations, model: Model, target: str, held_out: Array | None) -> tuple[Array, dict]:
    """A model's sums by block, and the rest of its row in the table."""
    if held_out is None and model in observations.worked_out:
        return observations.worked_out[model]
    inputs = observations.inputs
    base = inputs["ghi" if target == "dhi" else "extraterrestrial"]
    raw = model.unclipped(inputs)
    clipped = model.clip(raw, inputs)
    share = clipped if held_out is None else held_out
    details = {
        "id": model.id,
        "name": model.name,
        **{f"k_{name}": value for name, value in statistics(share, inputs[target] / base).items()},
        "clipped_percent": 100 * np.mean(clipped != raw),
        "outside_range_percent": 100 * model.outside_range(inputs).mean(),
        "held_out": held_out is not None,
    }
    scored = sums(share * base, inputs[target], observations.blocks(_WANTED_BLOCKS)[0]), details
    if held_out is None and not model.private:  # observations can be shared between visitors
        observations.worked_out[model] = scored
    return scored


def rank_models(
    observations: Observations,
    models: Sequence[Model] | None = None,
    by: str = "rmse",
    held_out: Mapping[str, Array] | None = None,
) -> Ranking:
    """Score models on the same rows, and rank them.

    Parameters
    ----------
    observations : Observations
    models : sequence of Model, optional
        By default, all of the observations' own scale.
    by : str
        One of `RANK_BY`.
    held_out : mapping of model id to array, optional
        For models fitted on these very observations, predictions made without each point's block.

    Returns
    -------
    Ranking
        Errors are estimate minus measurement, in the observations' unit.
    """
    if by not in RANK_BY:
        raise InputError(f"There is no statistic {quoted(by)}. Use one of: {', '.join(RANK_BY)}.")
    target = "dhi" if "dhi" in observations.table else "ghi"
    if models is None:
        models = models_for(observations.scale, gives_global=target == "ghi")
    if wrong := [model for model in models if model.gives_global != (target == "ghi")]:
        raise InputError(
            f"{wrong[0].name} estimates another quantity than the one being scored. Leave it out.", "model"
        )
    scorable = _scorable(observations, models)
    able = scorable.able
    not_scored = scorable.reasons
    rows = scorable.rows
    if not able or not rows.any():
        reasons = " ".join(dict.fromkeys(not_scored.values()))
        raise InputError(f"None of these models can be scored on this data. {reasons} Choose others.", "model")
    warnings = list(observations.warnings)
    if not rows.all():
        warnings.append(f"{(~rows).sum():,} point(s) lack weather that some models need, and were left out for all.")
        if (key := rows.tobytes()) not in observations.worked_out:
            table = observations.table[rows].reset_index(drop=True)
            observations.worked_out[key] = replace(observations, table=table, warnings=())
        observations = observations.worked_out[key]
    held_out = {key: values[rows] for key, values in (held_out or {}).items()}
    totals, details = zip(*(_score(observations, model, target, held_out.get(model.id)) for model in able), strict=True)
    by_block = np.stack(totals, axis=1)
    scores = from_sums(by_block.sum(axis=-1))
    order = np.lexsort((scores["rmse"], badness(scores, by)))
    columns = {name: np.array([row[name] for row in details]) for name in details[0]} | scores
    columns |= {"gpi": performance_indicator(scores), "tied_with_best": _too_close(by_block, order[0], by)}
    table = pd.DataFrame(
        {"rank": np.arange(1, len(able) + 1)} | {name: column[order] for name, column in columns.items()}
    )
    warnings += _cautions(observations, able, by_block.shape[-1])
    return Ranking(table, observations, {m.id: m for m in able}, target, not_scored, tuple(warnings), held_out)


def _cautions(observations: Observations, models: Sequence[Model], blocks: int) -> list[str]:
    cautions = []
    if strangers := [model.name for model in models if not model.suits(observations.scale)]:
        names = "; ".join(strangers[:_MOST_NAMED])
        if len(strangers) > _MOST_NAMED:
            names += " and more"
        cautions.append(
            f"Made for another time scale than {observations.scale}, so their errors here say little about them: "
            f"{names}."
        )
    if any(_saw_this_station(model, observations) for model in models):
        cautions.append("solarcore's own models were fitted partly on this station, which flatters them a little here.")
    if blocks < _FEW_BLOCKS:
        cautions.append("This is very little data, so the order of the models may be chance.")
    return cautions


def _groups(observations: Observations, by: str) -> tuple[Array, list[str]]:
    """A group number for each point, and the groups' labels."""
    inputs = observations.inputs
    height = inputs.get("elevation", inputs.get("noon_elevation"))
    if by == "kt":
        tenths, group = np.unique((inputs["kt"] // 0.1).astype(int), return_inverse=True)
        return group, [f"{tenth / 10:.1f}–{(tenth + 1) / 10:.1f}" for tenth in tenths]
    if by == "month" and observations.scale is not Scale.ANNUAL:
        months, group = np.unique(inputs["month"].astype(int), return_inverse=True)
        return group, [MONTHS[month] for month in months]
    if height is None or observations.scale is Scale.ANNUAL:
        raise InputError("Yearly values have no month or sun height. Break the errors down by clearness instead.")
    tens, group = np.unique((height // 10).astype(int), return_inverse=True)
    return group, [f"{10 * ten}–{10 * ten + 10}°" for ten in tens]


def error_breakdown(ranking: Ranking, model_id: str, by: str) -> pd.DataFrame:
    """One model's bias and RMSE by "month", "sun" (height; at noon, for days and months) or "kt"."""
    if by not in ("month", "sun", "kt"):
        raise InputError(f"Errors cannot be broken down by {quoted(by)}. Use month, sun or kt.")
    group, labels = _groups(ranking.observations, by)
    measured = ranking.observations.inputs[ranking.target]
    scores = from_sums(sums(ranking.estimate(model_id), measured, group))
    counts = np.bincount(group).astype(float)
    return pd.DataFrame({"group": labels, "n": counts, "mbe": scores["mbe"], "rmse": scores["rmse"]})
