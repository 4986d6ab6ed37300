"""solarcore's hourly model: the mean of a few small neural networks, evaluated with NumPy."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from solarcore.arrays import Array
from solarcore.models.own.sky_context import CONTEXT, DULLEST_INDEX, HIGHEST_INDEX, LEVELS, ROUGHNESS
from solarcore.models.terms import Inputs
from solarcore.places import DATA_FOLDER
from solarcore.sky.cloudless import beam_ceiling

WEIGHTS_FILE = DATA_FOLDER / "hourly_network.json"
Layers = Sequence[tuple[Array, Array]]  # weights and biases
_ABOVE_THIS_HOUR = ("best_of_day", "best_of_hour", "high_of_hour")
_HIGHEST_KT = 1.1
_LOWEST_SUN = 3  # degrees
# Added before a logarithm is taken: differences smaller than these are sensor noise.
_LEAST_BEND = 0.004
_LEAST_STEP = 0.01
_LEAST_SHORTFALL = 0.02


@dataclass(frozen=True)
class _Scaling:
    """Brings an input to order one. The figures are round ones near its mean and spread at the stations.

    Beyond the limits there were too few hours to learn from.
    """

    centre: float
    gain: float
    low: float = -np.inf
    high: float = np.inf

    def __call__(self, values: Array) -> Array:
        return self.gain * (np.clip(values, self.low, self.high) - self.centre)


_STEP = _Scaling(0, 5, low=-0.7, high=0.7)
_HAZE = _Scaling(0, 7, low=-0.35, high=0.35)
# The network's inputs, in order.
_SCALINGS = {
    "kt": _Scaling(0.55, 4),
    "index": _Scaling(0.75, 3),
    "sine": _Scaling(0.5, 4),
    "log_sine": _Scaling(-0.8, 1.5),
    "kt_clear": _Scaling(0.68, 10, low=0.3),
    "log_k_clear": _Scaling(-1.6, 1.5, low=-3.2, high=-0.1),
    "aerosol": _Scaling(0.2, 5, low=0.1, high=0.7),  # the map cannot tell one clean air from another
    "veil": _Scaling(0.03, 15),
    "neighbours": _Scaling(2, 1),
    "support": _Scaling(0.5, 2),
    "noon_sine": _Scaling(0.7, 3),
    "afternoon": _Scaling(0, 1),
    "trend_from_noon": _Scaling(0, 4, low=-0.5, high=0.5),
    **dict.fromkeys(("step_down", "step_up", "wider_step"), _STEP),
    **dict.fromkeys(("haze_day", "haze_days", "haze_of_share"), _HAZE),
    **{f"log_{name}": _Scaling(-3, 1) for name in ROUGHNESS},
    "log_step": _Scaling(-2.3, 1),
    **dict.fromkeys(("log_shortfall", "log_shortfall_day"), _Scaling(-2, 1)),
    **{name: _Scaling(0.8, 4) for name in LEVELS if name not in _ABOVE_THIS_HOUR},
    **{f"up_to_{name}": _Scaling(0, 4, low=-0.6, high=0.6) for name in _ABOVE_THIS_HOUR},
}


def _derived(given: Inputs) -> dict[str, Array]:
    """The inputs of `_SCALINGS` that are not given as they stand."""
    kt = np.clip(given["kt"], 0, _HIGHEST_KT)
    sine = np.sin(np.radians(np.clip(given["elevation"], _LOWEST_SUN, 90)))
    index = np.minimum(kt / given["kt_clear"], HIGHEST_INDEX)
    share_of_best = np.minimum(index / np.maximum(given["best_of_hour"], DULLEST_INDEX), 1)
    afternoon = np.sin((given["solar_time"] - 12) * np.pi / 12)
    largest_step = np.maximum(np.abs(given["step_down"]), np.abs(given["step_up"]))
    return {
        "kt": kt,
        "index": index,
        "sine": sine,
        "log_sine": np.log(sine),
        "log_k_clear": np.log(np.maximum(given["k_clear"], np.finfo(float).tiny)),
        "afternoon": afternoon,
        "trend_from_noon": given["trend"] * np.sign(afternoon),
        **{f"log_{name}": np.log(given[name] + _LEAST_BEND) for name in ROUGHNESS},
        "log_step": np.log(largest_step + _LEAST_STEP),
        "log_shortfall": np.log(1 - share_of_best + _LEAST_SHORTFALL),
        "log_shortfall_day": np.log(1 - given["share_day"] + _LEAST_SHORTFALL),
        **{f"up_to_{name}": given[name] - index for name in _ABOVE_THIS_HOUR},
    }


def features(given: Inputs) -> Array:
    """The network's inputs along the last axis, each of order one.

    Latitude and altitude are left out on purpose: with so few stations they would only name the station.
    """
    values = {**given, **_derived(given)}
    columns = [scaled(values[name]) for name, scaled in _SCALINGS.items()]
    return np.stack(columns, axis=-1).astype(np.float32)


def forward(layers: Layers, inputs: Array) -> list[Array]:
    """The inputs and then every layer's output, the last being k."""
    outputs = [inputs]
    for weights, biases in layers[:-1]:
        outputs.append(np.tanh(outputs[-1] @ weights + biases))
    weights, biases = layers[-1]
    k = 0.5 + 0.5 * np.tanh(outputs[-1] @ weights + biases)
    return [*outputs, k[..., 0]]


def read_members(file: Path) -> list[Layers]:
    """The networks of a file like the shipped one."""
    members = json.loads(file.read_text(encoding="utf-8"))["members"]
    return [[(np.array(w, np.float32), np.array(b, np.float32)) for w, b in member] for member in members]


@cache
def shipped() -> list[Layers]:
    return read_members(WEIGHTS_FILE)


class Network:
    """The diffuse ratio of an hour, held above what the strongest possible beam leaves."""

    inputs = frozenset({"kt", "elevation", "kt_clear", "k_clear", "aerosol", "veil", "solar_time", *CONTEXT})

    def __init__(self, members: Callable[[], Sequence[Layers]] = shipped) -> None:
        self.members = members

    def __call__(self, given: Inputs) -> Array:
        inputs = features(given)
        k = np.mean([forward(layers, inputs)[-1] for layers in self.members()], axis=0, dtype=float)
        most_beam = beam_ceiling(np.sin(np.radians(np.clip(given["elevation"], 0, 90))))
        return np.maximum(k, 1 - most_beam / np.maximum(given["kt"], 1e-6))

    def latex(self) -> str:
        return r"\text{network}(k_t, \alpha, \tau, \text{clear sky}, \text{nearby hours}, \text{nearby days})"
