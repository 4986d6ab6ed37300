"""A year of sunlight as weighted moments, whether from mean days or from real hours."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solarcore.arrays import Array, ratio

STEPS_AN_HOUR = 6  # fine enough for sunrise on an east wall


@dataclass(frozen=True, eq=False)
class SkyYear:
    """Irradiance is in W/m². `hours` is how much of its month's mean day each moment stands for."""

    month: Array
    solar_time: Array
    hours: Array
    elevation: Array
    azimuth: Array
    normal: Array  # extraterrestrial
    ghi: Array
    dhi: Array

    @cached_property
    def cos_zenith(self) -> Array:
        return np.sin(np.radians(self.elevation))

    @cached_property
    def dni(self) -> Array:
        return ratio(self.ghi - self.dhi, self.cos_zenith, 0)

    @cached_property
    def towards_sun(self) -> Array:
        return unit_vectors(90 - self.elevation, self.azimuth)

    def by_month(self, watts: Array) -> Array:
        """kWh/m²/day in each month."""
        return np.bincount(self.month, watts * self.hours, 12) / 1000

    def by_hour(self, watts: Array, clock_shift: Array | None = None) -> Array:
        """Wh/m² by month and hour. `clock_shift` is, for each month, clock time minus solar time."""
        time = self.solar_time if clock_shift is None else (self.solar_time + clock_shift[self.month]) % 24
        return np.bincount(self.month * 24 + time.astype(int) % 24, watts * self.hours, 288).reshape(12, 24)


def unit_vectors(from_zenith: Array | float, azimuth: Array | float) -> Array:
    """East, north and up along the last axis."""
    tilt, turn = np.broadcast_arrays(np.radians(from_zenith), np.radians(azimuth))
    return np.stack([np.sin(tilt) * np.sin(turn), np.sin(tilt) * np.cos(turn), np.cos(tilt)], axis=-1)
