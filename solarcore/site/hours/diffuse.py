"""Diffuse for hours that have only global."""

import numpy as np

from solarcore.analysis.predictors import predictors
from solarcore.arrays import Array, filled
from solarcore.models.catalogue import recommended
from solarcore.models.record import Model, Scale
from solarcore.site.hours.year import MONTH_OF_HOUR, Calendar, by_month


def hourly_model(chosen: Model | None) -> Model:
    """The chosen model if it is one of hours that needs only sunlight, or else the recommended one."""
    usable = chosen and chosen.scale is Scale.HOURLY and not chosen.inputs & {"temp_air", "humidity", "sunshine"}
    return chosen if chosen and usable else recommended(Scale.HOURLY)


def modelled_diffuse(calendar: Calendar, ghi: Array, model: Model) -> Array:
    """W/m² in each hour, and NaN where `ghi` is."""
    return ghi * filled(model.predict(predictors(calendar.grid, ghi)), 1)


def holding_diffuse(calendar: Calendar, ghi: Array, dhi: Array, wanted: Array) -> Array:
    """`dhi`, brought to the monthly means `wanted` (kWh/m²/day). Overcast and cloudless hours move least."""
    share = np.clip(np.divide(dhi, ghi, out=np.ones(len(ghi)), where=ghi > 0), 1e-3, 1 - 1e-3)
    least = ghi - calendar.most_beam
    odds = share / (1 - share)
    shift = np.zeros(12)
    step = 12.0
    while step > 1e-6:
        moved = np.maximum(ghi - ghi / (1 + odds * np.exp(shift)[MONTH_OF_HOUR]), least)
        shift += step * np.sign(wanted - by_month(moved))
        step /= 2
    return moved
