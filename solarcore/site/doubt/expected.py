"""What a sound sensor should see at a place: its cloudless sky, and its usual months."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solarcore import sun
from solarcore.arrays import Array, filled, ratio
from solarcore.climate.grid import grid_climate
from solarcore.climate.monthly import MonthlyClimate, SourceKind
from solarcore.errors import InputError
from solarcore.models.own.haze import haze_at
from solarcore.months import DAY_NUMBERS, MID_MONTH_DAYS, monthly_mean
from solarcore.places import Place
from solarcore.sky import atmosphere
from solarcore.sky.cloudless import solis_kt

# A month's clearest days hold this share of its mean aerosol at 550 nm, as a depth at Solis's 700 nm.
# Shares from 0.1 to 0.2 leave the stations' clearest hours closest together.
_AEROSOL_ON_CLEAR_DAYS = 0.15
_SOLIS_AEROSOL = (0.0, 0.45)
_SOLIS_WATER_CM = (0.2, 10.0)
# Water in cm is about this times exp(growth × °C) at a clearness of one half. Sunnier climates are drier.
_WATER_AT_FREEZING = 0.8
_WATER_GROWTH = 0.055
_DRYING_WITH_CLEARNESS = 3.0
# Where nothing is known of the place: clean air, middling cloud, and the rough mean temperature of a latitude.
_USUAL_AEROSOL = 0.12
_USUAL_KT = 0.5
_EQUATOR_CELSIUS = 27
_POLE_CELSIUS = -20
_QUARTER_HOURS = np.arange(-180, 180, 3.75) + 3.75 / 2  # as hour angles


@dataclass(frozen=True, eq=False)
class Expected:
    """`usual` is the offline grid's climate, so that a record gets the same verdict online and offline.

    It is None at sea, in Antarctica, and where the longitude is not known.
    """

    place: Place
    usual: MonthlyClimate | None
    aerosol: Array  # each month's mean optical depth at 550 nm
    metres: float

    @property
    def stand_in(self) -> MonthlyClimate:
        """The usual climate or, failing one, a middling climate for the latitude."""
        middling = _USUAL_KT * sun.extraterrestrial_monthly(self.place.latitude)
        return self.usual or MonthlyClimate(self.place, middling, SourceKind.ISLAND, "a middling climate")

    @cached_property
    def _water_cm(self) -> Array:
        poleward = np.sin(np.radians(self.place.latitude)) ** 2
        celsius = np.full(12, _EQUATOR_CELSIUS + poleward * (_POLE_CELSIUS - _EQUATOR_CELSIUS))
        kt = np.full(12, _USUAL_KT)
        if self.usual is not None and self.usual.temp_air is not None:
            celsius = self.usual.temp_air
            kt = filled(self.usual.kt, _USUAL_KT)
        exponent = _WATER_GROWTH * celsius - _DRYING_WITH_CLEARNESS * (kt - _USUAL_KT)
        return np.clip(_WATER_AT_FREEZING * np.exp(exponent), *_SOLIS_WATER_CM)

    def cloudless_kt(self, cos_zenith: Array, day: Array) -> Array:
        """The clearness of a cloudless sky in the cleanest air of the season. `day` is the day of the year."""
        aerosol = np.clip(_AEROSOL_ON_CLEAR_DAYS * self.aerosol, *_SOLIS_AEROSOL)
        aerosol, water = (np.interp(day, MID_MONTH_DAYS, each, period=365) for each in (aerosol, self._water_cm))
        return solis_kt(cos_zenith, aerosol, water, self.metres)

    @cached_property
    def cloudless_days_kt(self) -> Array:
        """The same for each whole day of the year; NaN in polar night."""
        day = DAY_NUMBERS[:, None]
        elevation, _ = sun.direction(self.place.latitude, sun.declination(day), _QUARTER_HOURS)
        cos_zenith = np.maximum(np.sin(np.radians(elevation)), 0)
        return ratio((self.cloudless_kt(cos_zenith, day) * cos_zenith).sum(axis=1), cos_zenith.sum(axis=1))

    @cached_property
    def cloudless_months(self) -> Array:
        """Twelve means in kWh/m²/day, if every day were cloudless."""
        above = sun.extraterrestrial_daily(self.place.latitude, DAY_NUMBERS)
        return monthly_mean(filled(self.cloudless_days_kt, 0) * above)

    @cached_property
    def sunniness(self) -> Array:
        """The share of its cloudless light that each month usually gets; NaN where that is not known."""
        if self.usual is None:
            return np.full(12, np.nan)
        return np.minimum(ratio(self.usual.ghi, self.cloudless_months), 1)


def expected_at(place: Place) -> Expected:
    if not place.longitude_known:
        return Expected(place, None, np.full(12, _USUAL_AEROSOL), place.altitude or 0.0)
    usual = None
    with suppress(InputError):
        usual = grid_climate(place)
    return Expected(place, usual, haze_at(place).aerosol, atmosphere.altitude(place))
