"""Hourly air temperature from daily highs and lows: the ASHRAE profile in Gago et al.'s Table 13."""

import numpy as np

from solarcore.arrays import Array
from solarcore.climate.monthly import MonthlyClimate
from solarcore.models.published.global_irradiation import gago_high_and_low

# Share of the daily range above the low, at 1:00 to 24:00.
PROFILE = np.array(
    [0.12, 0.08, 0.05, 0.02, 0.00, 0.02, 0.09, 0.26, 0.45, 0.62, 0.77, 0.87,
     0.95, 1.00, 1.00, 0.94, 0.86, 0.76, 0.61, 0.50, 0.41, 0.32, 0.25, 0.18]
)  # fmt: skip
_HOURS = np.arange(1, 25)
_COLDEST_HOUR = 5
_WARMEST_HOUR = 15
_DAILY_RANGE_LIMITS = (3, 20)  # K: from a small island's to a high desert's


def hourly_temperature(lows: Array, highs: Array) -> Array:
    """°C at 1:00 to 24:00 on consecutive days. Each night falls from one day's high to the next day's low."""
    next_lows = np.append(lows[1:], lows[-1])
    previous_highs = np.append(highs[0], highs[:-1])
    low = np.where(_HOURS > _WARMEST_HOUR, next_lows[:, None], lows[:, None])
    high = np.where(_HOURS < _COLDEST_HOUR, previous_highs[:, None], highs[:, None])
    return low + PROFILE * (high - low)


def mean_day_temperature(climate: MonthlyClimate) -> Array | None:
    """°C by month and hour of solar time, if the source has temperature."""
    if climate.temp_air is None:
        return None
    swing = climate.temp_range
    if swing is None:
        # Table 10 gives the range alone: its levels belong to other cities.
        high, low = gago_high_and_low(climate.ghi, climate.place.latitude)
        swing = np.clip(high - low, *_DAILY_RANGE_LIMITS)
    lows = climate.temp_air - swing / 2
    on_the_hour = lows[:, None] + PROFILE * swing[:, None]
    return (on_the_hour + np.roll(on_the_hour, 1, axis=1)) / 2
