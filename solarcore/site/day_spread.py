"""Apply a model of single days or hours to a month, through the month's likely spread of days."""

import numpy as np

from solarcore.arrays import Array, ratio
from solarcore.models.record import Model

_STEEPNESS = np.linspace(-30, 30, 121)[:, None]
_BINS = np.linspace(0.025, 0.975, 20)


def spread_of_days(model: Model, inputs: dict[str, Array]) -> Array:
    """The energy-weighted mean k over Bendt, Collares-Pereira & Rabl's (1981) exponential spread of daily kt.

    Such models bend, so feeding them the month's mean kt would overstate diffuse badly.
    """
    mean = inputs["kt_month"][..., None]
    clearest = np.maximum(inputs["kt_clear_month"][..., None] + 0.04, mean + 0.05)
    darkest = np.minimum(0.05, mean / 2)
    shapes = np.exp(_STEEPNESS * _BINS)
    steepness = np.interp(
        (mean - darkest) / (clearest - darkest), shapes @ _BINS / shapes.sum(axis=1), _STEEPNESS[:, 0]
    )
    kt_day = darkest + (clearest - darkest) * _BINS
    days = {name: values[..., None] for name, values in inputs.items() if name != "sunshine"}
    energy = np.exp(steepness * _BINS) * kt_day
    k = model.predict(days | {"kt": days["kt"] * ratio(kt_day, mean, 0), "kt_day": kt_day})
    return ratio((k * energy).sum(axis=-1), energy.sum(axis=-1), 1)
