"""Apply a model of single days or hours to a month, through the month's likely spread of days."""

import numpy as np

from solarcore.arrays import Array, ratio
from solarcore.models.record import Model

_STEEPNESS = np.linspace(-30, 30, 121)[:, None]
_BINS = np.linspace(0.025, 0.975, 20)  # from the darkest day to the clearest
_DARKEST_KT = 0.05  # Bendt's
_OVER_CLOUDLESS = 0.04  # the clearest day has cleaner air than the month's usual
_OVER_MEAN = 0.05  # even a month without cloud has some spread


def likely_days(inputs: dict[str, Array]) -> tuple[Array, Array]:
    """Bendt, Collares-Pereira & Rabl's (1981) exponential spread of daily kt about `kt_month`.

    Returns twenty daily clearness indices along a new last axis, and the share of the month's light that each brings.
    """
    mean = inputs["kt_month"][..., None]
    clearest = np.maximum(inputs["kt_clear_month"][..., None] + _OVER_CLOUDLESS, mean + _OVER_MEAN)
    darkest = np.minimum(_DARKEST_KT, mean / 2)
    shapes = np.exp(_STEEPNESS * _BINS)
    shape_means = shapes @ _BINS / shapes.sum(axis=1)
    steepness = np.interp((mean - darkest) / (clearest - darkest), shape_means, _STEEPNESS[:, 0])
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
