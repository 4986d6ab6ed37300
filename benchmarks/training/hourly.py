"""Train the hourly network. Seeded; NumPy only."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from benchmarks.stations import Station
from solarcore.analysis.grid import HOUR_SECONDS, on_grid
from solarcore.analysis.predictors import predictors
from solarcore.arrays import Array
from solarcore.models.own.network import Layers, features, forward
from solarcore.models.own.sky_context import WINDOW_DAYS, sky_context

MEMBERS = 5
_HIDDEN = (48, 32)
_BATCH = 256
_ROUNDS = 30
_STEPS_A_ROUND = 300
_FULL_WEIGHT_HOURS = 3500  # a station with less counts for less
# Window in days, share of hours knocked out, sensor gain, and share of the training draws. The model
# must also work on one day, with gaps, and behind a pyranometer that reads a little off.
_VERSIONS = (
    (WINDOW_DAYS, 0.0, 1.0, 0.40),
    (WINDOW_DAYS, 0.0, 0.975, 0.15),
    (WINDOW_DAYS, 0.0, 1.025, 0.15),
    (WINDOW_DAYS, 0.3, 1.0, 0.10),
    (2, 0.1, 1.0, 0.08),
    (0, 0.0, 1.0, 0.08),
    (0, 0.4, 1.0, 0.04),
)


@dataclass(frozen=True)
class Examples:
    site: str
    inputs: Array
    k: Array
    weight: Array  # global over the station's mean diffuse, so that the loss is relative RMSE squared
    chance: Array
    plain: Array  # the rows of the unaltered version


def examples(station: Station) -> Examples:
    assert station.record is not None
    grid = on_grid(station.record, station.quality, HOUR_SECONDS)
    random = np.random.default_rng(0)
    ghi = grid.values["ghi"]
    dhi = grid.values["dhi"]
    above = grid.sun.extraterrestrial
    scored = (above > 100) & (ghi > 0) & (dhi > 0)
    parts = []
    for number, (window, knocked_out, gain, share) in enumerate(_VERSIONS):
        seen = np.where(random.random(len(ghi)) < knocked_out, np.nan, gain * grid.values["any_ghi"])
        given = predictors(grid, seen)
        given |= sky_context(
            given["kt"] / given["kt_clear"], given["ghi_clear"] * (above > 40), given["elevation"], window
        )
        rows = scored & np.isfinite(seen)
        chance = share * min(1, np.sqrt(scored.sum() / _FULL_WEIGHT_HOURS)) / rows.sum()
        columns = (dhi[rows] / ghi[rows], ghi[rows] / dhi[scored].mean(), chance, number == 0)
        parts.append((features(given)[rows], *(np.broadcast_to(column, rows.sum()) for column in columns)))
    return Examples(station.site, *map(np.concatenate, zip(*parts, strict=True)))


def _error(layers: Layers, stations: Sequence[Examples]) -> float:
    errors = [(forward(layers, s.inputs[s.plain])[-1] - s.k[s.plain]) * s.weight[s.plain] for s in stations]
    return float(np.mean([np.sqrt(np.mean(error**2)) for error in errors]))


def _gradients(layers: Layers, inputs: Array, k: Array, weight: Array) -> list[Array]:
    *outputs, estimate = forward(layers, inputs)
    signal = ((estimate - k) * weight**2 * estimate * (1 - estimate) / len(k))[:, None]
    gradients: list[Array] = []
    for (weights, _), below in zip(reversed(layers), reversed(outputs), strict=True):
        gradients = [below.T @ signal, signal.sum(axis=0), *gradients]
        signal = signal @ weights.T * (1 - below**2)
    return gradients


def _train_member(fitting: Sequence[Examples], judging: Sequence[Examples], seed: int) -> Layers:
    """Adam with weight decay. The round kept is the best on stations that the member never saw."""
    random = np.random.default_rng(seed)
    inputs, k, weight, chance = (
        np.concatenate([getattr(s, name) for s in fitting]).astype(np.float32)
        for name in ("inputs", "k", "weight", "chance")
    )
    sizes = (inputs.shape[1], *_HIDDEN, 1)
    layers = [
        (random.normal(0, 0.7 / np.sqrt(a), (a, b)).astype(np.float32), np.zeros(b, np.float32))
        for a, b in pairwise(sizes)
    ]
    values = [array for layer in layers for array in layer]
    first, second = ([np.zeros_like(value) for value in values] for _ in range(2))
    draws = random.choice(len(k), (_ROUNDS, _STEPS_A_ROUND, _BATCH), p=chance.astype(float) / chance.sum(dtype=float))
    best = layers
    best_error = np.inf
    for number, batches in enumerate(draws):
        rate = 0.002 * (1 + float(np.cos(np.pi * number / _ROUNDS)))
        for rows in batches:
            for value, gradient, mean, square in zip(
                values, _gradients(layers, inputs[rows], k[rows], weight[rows]), first, second, strict=True
            ):
                mean += 0.1 * (gradient - mean)
                square += 0.01 * (gradient**2 - square)
                value -= rate * (mean / (np.sqrt(square) + 1e-8) + 0.08 * value)
        if number >= _ROUNDS // 2 and (error := _error(layers, judging)) < best_error:
            best = [(weights.copy(), biases.copy()) for weights, biases in layers]
            best_error = error
    return best


def train(stations: Sequence[Examples]) -> list[Layers]:
    """Each member holds back a different fifth of the sites, to choose when to stop."""
    sites = sorted({station.site for station in stations})
    members = []
    for number in range(min(MEMBERS, len(sites))):
        held = set(sites[number::MEMBERS])
        judging = [station for station in stations if station.site in held]
        members.append(_train_member([s for s in stations if s.site not in held] or judging, judging, number))
    return members
