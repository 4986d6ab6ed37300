"""solarcore's hourly model: the mean of a few small neural networks, evaluated with NumPy."""

import json
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path

import numpy as np

from solarcore.arrays import Array
from solarcore.models.own.sky_context import CONTEXT, LEVELS, ROUGHNESS
from solarcore.models.terms import Inputs
from solarcore.places import DATA_FOLDER
from solarcore.sky.cloudless import beam_ceiling

WEIGHTS_FILE = DATA_FOLDER / "hourly_network.json"
_ABOVE_THIS_HOUR = ("best_of_day", "best_of_hour", "high_of_hour")
Layers = Sequence[tuple[Array, Array]]  # weights and biases


def features(given: Inputs) -> Array:
    """The network's inputs along the last axis, each of order one.

    Latitude and altitude are left out on purpose: with so few stations they would only name the station.
    """
    kt = np.clip(given["kt"], 0, 1.1)
    sine = np.sin(np.radians(np.clip(given["elevation"], 3, 90)))
    index = np.minimum(kt / given["kt_clear"], 1.7)
    share = np.minimum(index / np.maximum(given["best_of_hour"], 0.05), 1)
    afternoon = np.sin((given["solar_time"] - 12) * np.pi / 12)
    columns = [
        4 * (kt - 0.55),
        3 * (index - 0.75),
        4 * (sine - 0.5),
        1.5 * (np.log(sine) + 0.8),
        10 * (np.clip(given["kt_clear"], 0.3, 0.87) - 0.68),
        1.5 * (np.log(np.clip(given["k_clear"], 0.04, 0.9)) + 1.6),
        given["neighbours"] - 2,
        2 * given["support"] - 1,
        3 * (given["noon_sine"] - 0.7),
        afternoon,
        4 * np.clip(given["trend"], -0.5, 0.5) * np.sign(afternoon),
        *(5 * np.clip(given[name], -0.7, 0.7) for name in ("step_down", "step_up", "wider_step")),
        *(7 * np.clip(given[name], -0.35, 0.35) for name in ("haze_day", "haze_days", "haze_of_share")),
        *(np.log(given[name] + 0.004) + 3 for name in ROUGHNESS),
        np.log(np.maximum(np.abs(given["step_down"]), np.abs(given["step_up"])) + 0.01) + 2.3,
        *(np.log(1.02 - values) + 2 for values in (share, given["share_day"])),
        *(4 * (given[name] - 0.8) for name in LEVELS if name not in _ABOVE_THIS_HOUR),
        *(4 * np.clip(given[name] - index, -0.6, 0.6) for name in _ABOVE_THIS_HOUR),
    ]
    return np.stack(columns, axis=-1).astype(np.float32)


def forward(layers: Layers, inputs: Array) -> list[Array]:
    """Every layer's output, the last being k."""
    outputs = [inputs]
    for weights, biases in layers[:-1]:
        outputs.append(np.tanh(outputs[-1] @ weights + biases))
    return [*outputs, 0.5 + 0.5 * np.tanh(outputs[-1] @ layers[-1][0] + layers[-1][1])[..., 0]]


def read_members(file: Path) -> list[Layers]:
    members = json.loads(file.read_text(encoding="utf-8"))["members"]
    return [[(np.array(w, np.float32), np.array(b, np.float32)) for w, b in member] for member in members]


@cache
def shipped() -> list[Layers]:
    return read_members(WEIGHTS_FILE)


class Network:
    inputs = frozenset({"kt", "elevation", "kt_clear", "k_clear", "solar_time", *CONTEXT})

    def __init__(self, members: Callable[[], Sequence[Layers]] = shipped) -> None:
        self.members = members

    def __call__(self, given: Inputs) -> Array:
        inputs = features(given)
        k = np.mean([forward(layers, inputs)[-1] for layers in self.members()], axis=0, dtype=float)
        most_beam = beam_ceiling(np.sin(np.radians(np.clip(given["elevation"], 0, 90))))
        return np.maximum(k, 1 - most_beam / np.maximum(given["kt"], 1e-6))

    def latex(self) -> str:
        return r"\text{network}(k_t, \alpha, \text{clear sky}, \text{nearby hours}, \text{nearby days})"
