"""Train the hourly network. Seeded; NumPy only."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass, fields
from itertools import pairwise

import numpy as np

from benchmarks.stations import Station
from benchmarks.training.dust import Light, misjudged, with_dust
from solarcore.analysis.grid import HOUR_SECONDS, Grid, on_grid
from solarcore.analysis.predictors import predictors, usual_air
from solarcore.arrays import Array, filled, ratio
from solarcore.models.catalogue import get_model
from solarcore.models.own.network import Layers, features, forward
from solarcore.models.own.sky_context import WINDOW_DAYS

MEMBERS = 5
_HIDDEN = (48, 32)
_BATCH = 256
_STEPS = 9000
_FIRST_WEIGHTS = 0.7  # over the root of a layer's inputs; tanh then starts in its straight part
# Adam (Kingma & Ba 2015), with a rate that falls to nothing along a cosine.
_FIRST_RATE = 0.004
_MEAN_RATE = 0.1
_SQUARE_RATE = 0.01
_TINY = 1e-8
_WEIGHT_DECAY = 0.08

_LOWEST_EXTRATERRESTRIAL = 100  # W/m², the sun at about 5°
_FULL_WEIGHT_HOURS = 3500  # a station with less counts for less
_DUST_BELT = 45  # degrees from the equator; stations beyond it have a sun and clouds that dusty places lack


@dataclass(frozen=True)
class Version:
    """One way of showing a station to the network.

    The model must also work on one day, with gaps, behind a pyranometer that reads a little off, and in dust.
    """

    share: float  # of the training draws
    window_days: int = WINDOW_DAYS
    knocked_out: float = 0  # share of the hours
    gain: float = 1
    dusty: bool = False


_VERSIONS = (
    Version(0.40),
    Version(0.15, gain=0.975),
    Version(0.15, gain=1.025),
    Version(0.10, knocked_out=0.3),
    Version(0.08, window_days=2, knocked_out=0.1),
    Version(0.08, window_days=0),
    Version(0.04, window_days=0, knocked_out=0.4),
    Version(0.12, dusty=True),
    Version(0.08, dusty=True, gain=0.975),
    Version(0.08, dusty=True, gain=1.025),
    Version(0.05, dusty=True, knocked_out=0.3),
    Version(0.04, dusty=True, window_days=2, knocked_out=0.1),
    Version(0.03, dusty=True, window_days=0),
)


@dataclass(frozen=True, eq=False)
class Examples:
    """A row for each hour."""

    inputs: Array
    k: Array
    weight: Array  # global over the station's mean diffuse, so that the loss is relative RMSE squared
    chance: Array  # of being drawn

    @classmethod
    def joined(cls, parts: Sequence["Examples"]) -> "Examples":
        columns = ([getattr(part, field.name) for part in parts] for field in fields(cls))
        return cls(*(np.concatenate(column, dtype=np.float32) for column in columns))


def _light(grid: Grid) -> Light:
    """Every hour with sound global. Those without diffuse are only neighbours, so a rough share serves for them."""
    ghi = grid.values["any_ghi"]
    rough = ghi * get_model("erbs").k(ratio(ghi, grid.sun.extraterrestrial, 0))
    return Light(ghi, filled(grid.values["dhi"], rough))


def _shown(grid: Grid, version: Version, random: np.random.Generator) -> Examples:
    scored = (
        (grid.sun.extraterrestrial > _LOWEST_EXTRATERRESTRIAL) & (grid.values["ghi"] > 0) & (grid.values["dhi"] > 0)
    )
    light = _light(grid)
    air = misjudged(usual_air(grid), random)
    if version.dusty:
        light, air = with_dust(light, air, grid.sun.elevation, random)
    missing = random.random(len(scored)) < version.knocked_out
    seen = np.where(missing, np.nan, version.gain * light.ghi)
    given = predictors(grid, seen, air=air, window_days=version.window_days)

    rows = scored & np.isfinite(seen)
    fullness = min(1, np.sqrt(scored.sum() / _FULL_WEIGHT_HOURS))
    return Examples(
        inputs=features(given)[rows],
        k=light.dhi[rows] / light.ghi[rows],
        weight=light.ghi[rows] / light.dhi[scored].mean(),
        chance=np.full(rows.sum(), version.share * fullness / rows.sum()),
    )


def examples(station: Station) -> Examples:
    """The station's hours, in every version that suits it."""
    assert station.record is not None
    grid = on_grid(station.record, station.quality, HOUR_SECONDS)
    random = np.random.default_rng(zlib.crc32(station.id.encode()))
    takes_dust = abs(station.place.latitude) < _DUST_BELT and not station.hazy
    return Examples.joined([_shown(grid, version, random) for version in _VERSIONS if takes_dust or not version.dusty])


def _gradients(layers: Layers, inputs: Array, k: Array, weight: Array) -> list[Array]:
    """Of the weighted squared error, for each layer's weights and then its biases."""
    *outputs, estimate = forward(layers, inputs)
    signal = ((estimate - k) * weight**2 * estimate * (1 - estimate) / len(k))[:, None]
    gradients: list[Array] = []
    for (weights, _), below in zip(reversed(layers), reversed(outputs), strict=True):
        gradients = [below.T @ signal, signal.sum(axis=0), *gradients]
        signal = signal @ weights.T * (1 - below**2)
    return gradients


def _untrained(inputs: int, random: np.random.Generator) -> Layers:
    layers = []
    for below, above in pairwise((inputs, *_HIDDEN, 1)):
        weights = random.normal(0, _FIRST_WEIGHTS / np.sqrt(below), (below, above))
        layers.append((weights.astype(np.float32), np.zeros(above, np.float32)))
    return layers


def _train_member(hours: Examples, seed: int) -> Layers:
    random = np.random.default_rng(seed)
    layers = _untrained(hours.inputs.shape[1], random)
    values = [array for layer in layers for array in layer]
    means = [np.zeros_like(value) for value in values]
    squares = [np.zeros_like(value) for value in values]
    chance = hours.chance.astype(float)
    batches = random.choice(len(chance), (_STEPS, _BATCH), p=chance / chance.sum())
    for step, rows in enumerate(batches):
        rate = _FIRST_RATE * float(1 + np.cos(np.pi * step / _STEPS)) / 2
        gradients = _gradients(layers, hours.inputs[rows], hours.k[rows], hours.weight[rows])
        for value, gradient, mean, square in zip(values, gradients, means, squares, strict=True):
            mean += _MEAN_RATE * (gradient - mean)
            square += _SQUARE_RATE * (gradient**2 - square)
            value -= rate * (mean / (np.sqrt(square) + _TINY) + _WEIGHT_DECAY * value)
    return layers


def train(stations: Sequence[Examples]) -> list[Layers]:
    """The members differ in their first weights and in the order of their hours."""
    hours = Examples.joined(stations)
    return [_train_member(hours, seed) for seed in range(MEMBERS)]
