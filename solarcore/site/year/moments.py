"""A year of sunlight as weighted moments, whether from mean days or from real hours."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from solarcore.arrays import Array, ratio

STEPS_AN_HOUR = 6  # fine enough for sunrise on an east wall
_PUREST = 1e-3  # no moment is taken as wholly direct or wholly diffuse, or its odds could not move
_FIRST_STEP = 10.0  # of the bisection, in log odds
_LAST_STEP = 1e-7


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
        cell = self.month * 24 + time.astype(int) % 24
        return np.bincount(cell, watts * self.hours, 12 * 24).reshape(12, 24)

    def hazier(self, odds: Array | float) -> Array:
        """Diffuse with the odds of diffuse to direct multiplied. Overcast and cloudless moments move least."""
        k = np.clip(ratio(self.dhi, self.ghi, 1), _PUREST, 1 - _PUREST)
        return self.ghi * k * odds / (k * odds + 1 - k)

    def holding(self, ghi: Array, dhi: Array) -> "SkyYear":
        """The same pattern of weather, brought to these monthly means in kWh/m²/day."""
        gain = ratio(ghi, self.by_month(self.ghi), 0)[self.month]
        year = replace(self, ghi=self.ghi * gain, dhi=self.dhi * gain)
        if np.allclose(year.by_month(year.dhi), dhi, rtol=1e-9):
            return year
        log_odds = np.zeros(12)
        step = _FIRST_STEP
        while step > _LAST_STEP:
            tried = year.hazier(np.exp(log_odds)[self.month])
            log_odds += step * np.sign(dhi - year.by_month(tried))
            step /= 2
        return replace(year, dhi=year.hazier(np.exp(log_odds)[self.month]))


def joined(parts: Sequence[tuple[SkyYear, Array]]) -> SkyYear:
    """One year from several, each with twelve flags for the months that it supplies."""
    columns = (
        np.concatenate([getattr(year, column.name)[months[year.month]] for year, months in parts])
        for column in fields(SkyYear)
    )
    return SkyYear(*columns)


def unit_vectors(from_zenith: Array | float, azimuth: Array | float) -> Array:
    """East, north and up along the last axis."""
    tilt, turn = np.broadcast_arrays(np.radians(from_zenith), np.radians(azimuth))
    return np.stack([np.sin(tilt) * np.sin(turn), np.sin(tilt) * np.cos(turn), np.cos(tilt)], axis=-1)
