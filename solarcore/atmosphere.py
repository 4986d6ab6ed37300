"""The cloudless sky at a place, from pvlib's world maps of turbidity and altitude.

pvlib is imported inside each function, because loading it would delay the first paint.
"""

from functools import lru_cache

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from solarcore.arrays import Array, ratio
from solarcore.months import MID_MONTH_DAYS
from solarcore.places import Place

# Ineichen's altitude term passes the extraterrestrial value on high ground.
_CLEAREST_KT = 0.87


@lru_cache(maxsize=512)
def _from_maps(latitude: float, longitude: float) -> tuple[float, Array]:
    import pvlib

    months = pd.date_range("2001-01-01", periods=12, freq="MS", tz="UTC")
    turbidity = pvlib.clearsky.lookup_linke_turbidity(months, latitude, longitude, interp_turbidity=False)
    return float(pvlib.location.lookup_altitude(latitude, longitude)), turbidity.to_numpy()


def altitude(place: Place) -> float:
    return _from_maps(place.latitude, place.longitude)[0] if place.altitude is None else place.altitude


def is_land(place: Place) -> bool:
    # The map's steps of 28 m never land on zero, which pvlib returns for the sea.
    return _from_maps(place.latitude, place.longitude)[0] != 0


def turbidity(place: Place, day: ArrayLike = MID_MONTH_DAYS) -> Array:
    """Linke turbidity on a day of the year; by default, one value a month."""
    monthly = _from_maps(place.latitude, place.longitude)[1]
    return np.interp(np.asarray(day, float), MID_MONTH_DAYS, monthly, period=365)


def pressure_ratio(metres: ArrayLike) -> Array:
    """p / p0 in the standard atmosphere of FAO-56."""
    return ((293 - 0.0065 * np.asarray(metres)) / 293) ** 5.26


def clear_sky(elevation: Array, linke: ArrayLike, metres: float) -> tuple[Array, Array]:
    """Clearness index and diffuse ratio under Ineichen & Perez's (2002) cloudless sky."""
    import pvlib

    zenith = 90 - np.clip(elevation, 1, 90)
    airmass = pvlib.atmosphere.get_relative_airmass(zenith) * pressure_ratio(metres)
    sky = pvlib.clearsky.ineichen(zenith, airmass, linke, metres, dni_extra=1.0)
    kt = sky["ghi"] / np.cos(np.radians(zenith))
    return np.clip(kt, 0.05, _CLEAREST_KT), ratio(sky["dhi"], sky["ghi"], 1)


def threlkeld_jordan_kt(elevation: Array, day: ArrayLike, normal: ArrayLike) -> Array:
    """Clearness index of the simple clear sky with which Engerer2 was fitted."""
    cosine = np.sin(np.radians(np.clip(elevation, 1, 90)))
    season = np.sin(2 * np.pi * (np.asarray(day) - 100) / 365)
    apparent = 1160 + 75 * np.sin(2 * np.pi * (np.asarray(day) - 275) / 365)
    beam = apparent * np.exp(-(0.174 + 0.035 * season) / cosine)
    return beam * (cosine + 0.095 + 0.04 * season) / (np.asarray(normal) * cosine)


def beam_ceiling(cos_zenith: Array) -> Array:
    """The most direct normal light a real sky passes, as a share of the extraterrestrial (BSRN)."""
    return 0.95 * cos_zenith**0.2
