"""Diffuse for hours that have only global."""

import numpy as np

from solarcore.analysis.predictors import predictors
from solarcore.arrays import Array, filled, ratio
from solarcore.models.catalogue import recommended
from solarcore.models.record import Model, Scale
from solarcore.site.hours.year import MONTH_OF_HOUR, Calendar, by_month

_WEATHER = {"temp_air", "humidity", "sunshine"}
_LEAST_SHARE = 1e-3  # of diffuse, and of beam, so that the odds between them are finite
_FIRST_STEP = 12.0  # of the log odds: enough to take any hour from all beam to all diffuse
_LAST_STEP = 1e-6


def hourly_model(chosen: Model | None) -> Model:
    """The chosen model if it is one of hours that needs only sunlight, or else the recommended one."""
    if chosen is None or chosen.scale is not Scale.HOURLY or chosen.inputs & _WEATHER:
        return recommended(Scale.HOURLY)
    return chosen


def modelled_diffuse(calendar: Calendar, ghi: Array, model: Model) -> Array:
    """W/m² in each hour, and NaN where `ghi` is."""
    return ghi * filled(model.predict(predictors(calendar.grid, ghi)), 1)


def holding_diffuse(calendar: Calendar, ghi: Array, dhi: Array, wanted: Array) -> Array:
    """`dhi`, brought to the monthly means `wanted` (kWh/m²/day). Overcast and cloudless hours move least."""
    share = np.clip(ratio(dhi, ghi, 1), _LEAST_SHARE, 1 - _LEAST_SHARE)
    least = ghi - calendar.most_beam
    odds = share / (1 - share)
    # One shift of the log odds for each month, found by bisection.
    shift = np.zeros(12)
    step = _FIRST_STEP
    while step > _LAST_STEP:
        shifted_odds = odds * np.exp(shift)[MONTH_OF_HOUR]
        moved = np.maximum(ghi - ghi / (1 + shifted_odds), least)
        shift += step * np.sign(wanted - by_month(moved))
        step /= 2
    return moved
