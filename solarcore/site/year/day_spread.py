"""Apply a model of single days or hours to a month, through the month's likely spread of days."""

import numpy as np

from solarcore.arrays import Array, ratio
from solarcore.models.record import Model

_STEEPNESS = np.linspace(-30, 30, 121)[:, None]
_BINS = np.linspace(0.025, 0.975, 20)


def likely_days(inputs: dict[str, Array]) -> tuple[Array, Array]:
    """Bendt, Collares-Pereira & Rabl's (1981) exponential spread of daily kt about `kt_month`.

    Returns twenty daily clearness indices along a new last axis, and the share of the month's light that each brings.
    """
    mean = inputs["kt_month"][..., None]
    clearest = np.maximum(inputs["kt_clear_month"][..., None] + 0.04, mean + 0.05)
    darkest = np.minimum(0.05, mean / 2)
    shapes = np.exp(_STEEPNESS * _BINS)
    steepness = np.interp(
        (mean - darkest) / (clearest - darkest), shapes @ _BINS / shapes.sum(axis=1), _STEEPNESS[:, 0]
    )
    kt_day = darkest + (clearest - darkest) * _BINS
    energy = np.exp(steepness * _BINS) * kt_day
    return kt_day, energy / energy.sum(axis=-1, keepdims=True)


def spread_of_days(model: Model, inputs: dict[str, Array]) -> Array:
    """A model's diffuse ratio over the month's likely days, weighted by their light.

    Such models bend, so feeding them the month's mean kt would overstate diffuse badly.
    """
    kt_day, share = likely_days(inputs)
    days = {name: values[..., None] for name, values in inputs.items() if name != "sunshine"}
    k = model.predict(days | {"kt": days["kt"] * ratio(kt_day, days["kt_month"], 0), "kt_day": kt_day})
    return (k * share).sum(axis=-1)
