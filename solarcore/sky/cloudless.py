"""Every cloudless sky that solarcore uses.

`ineichen_perez` is the best estimate for a place. Each of the others is kept because something was fitted or counted
against it, or because it is a limit and not an estimate:

| function | why it differs |
|---|---|
| `threlkeld_jordan_kt` | Engerer2's coefficients hold only with it. |
| `solis_kt` | Sensors are held against it: it takes the air's water, and so follows their clearest hours best. |
| `haurwitz_ghi` | Simple enough to work by hand in a lesson. |
| `clearest_hours_kt` | An envelope of the brightest hours, under which a generated year must stay. |
| `sunniness_yardstick` | The mix of skies behind a mean day was counted against it. |
| `clean_air_beam` | The limit for a mean of many days. |
| `beam_ceiling` | The limit for one reading. |
"""

import numpy as np
from numpy.typing import ArrayLike

from solarcore.arrays import Array, ratio
from solarcore.sky.atmosphere import air_mass, air_mass_of_1966, pressure_ratio

_LOWEST_SUN = 1  # degrees; the formulas were not made for a sun on the horizon
_DULLEST_KT = 0.05  # keeps a ratio to the cloudless sky finite at sunrise
_CLEAREST_KT = 0.87  # Ineichen's altitude term passes the extraterrestrial value on high ground
_AIR_SCALE_HEIGHT = 8000  # m (Ineichen & Perez 2002)
_HAZE_SCALE_HEIGHT = 1250

# Set to follow the stations' clearest hours: a clearness of 0.8 under a high sun and 0.6 at 10°.
_CLEAREST_AT_NO_AIR = 0.905
_CLEARER_A_KILOMETRE = 0.012
_CLEAREST_EXTINCTION = 0.115
_CLEAREST_EXPONENT = 0.8
_HORIZON_COSINE = 0.04  # stands for the earth's curve, so that the path stays finite

# Both beams follow the usual rule for a clear day, 0.7 ** (air mass ** 0.678), as pveducation.org gives it.
_PATH_EXPONENT = 0.7
_USUAL_TRANSMITTANCE = 0.75
_CLEAN_TRANSMITTANCE = 0.88  # our choice, near dry air with no aerosol
_LEAST_COSINE = 1e-3


def ineichen_perez(elevation: Array, linke: ArrayLike, metres: float) -> tuple[Array, Array]:
    """The cloudless sky of Ineichen & Perez (2002), whose coefficients these are.

    Parameters
    ----------
    elevation : array
        Sun height, degrees.
    linke : array or float
        Linke turbidity.
    metres : float
        Altitude.

    Returns
    -------
    kt, k : array
        Clearness index and diffuse ratio.
    """
    linke = np.asarray(linke, float)
    path = air_mass(np.clip(elevation, _LOWEST_SUN, 90)) * pressure_ratio(metres)
    air = np.exp(-metres / _AIR_SCALE_HEIGHT)
    haze = np.exp(-metres / _HAZE_SCALE_HEIGHT)
    kt = _ineichen_global(path, air + haze * (linke - 1), metres)
    beam = (0.664 + 0.163 / air) * np.exp(-0.09 * path * (linke - 1))
    k = np.maximum(1 - ratio(beam, kt, 0), _ineichen_least_diffuse(linke, air))
    return np.clip(kt, _DULLEST_KT, _CLEAREST_KT), k


def _ineichen_global(path: Array, thickness: Array, metres: float) -> Array:
    a1 = 0.868 + 5.09e-5 * metres
    a2 = 0.0387 + 3.92e-5 * metres
    return a1 * np.exp(-a2 * path * thickness)


def _ineichen_least_diffuse(linke: Array, air: float) -> Array:
    """The paper's correction for very clean air, where beam would otherwise pass global."""
    return (0.1 - 0.2 * np.exp(-linke)) / (0.1 + 0.882 / air)


def threlkeld_jordan_kt(elevation: Array, day: ArrayLike, normal: ArrayLike) -> Array:
    """Clearness index of the clear sky of Threlkeld & Jordan (1958). `normal` is the extraterrestrial, in W/m²."""
    cosine = np.sin(np.radians(np.clip(elevation, _LOWEST_SUN, 90)))
    season = np.sin(2 * np.pi * (np.asarray(day) - 100) / 365)
    apparent_sun = 1160 + 75 * np.sin(2 * np.pi * (np.asarray(day) - 275) / 365)
    optical_depth = 0.174 + 0.035 * season
    diffuse_factor = 0.095 + 0.04 * season
    beam = apparent_sun * np.exp(-optical_depth / cosine)
    return beam * (cosine + diffuse_factor) / (np.asarray(normal) * cosine)


def solis_kt(cos_zenith: Array, aerosol: ArrayLike, water_cm: ArrayLike, metres: float) -> Array:
    """Clearness index under the simplified Solis sky of Ineichen (2008), whose coefficients these are.

    Parameters
    ----------
    cos_zenith : array
    aerosol : array or float
        Optical depth at 700 nm, up to 0.45.
    water_cm : array or float
        Precipitable water, from 0.2 to 10 cm.
    metres : float
        Altitude.
    """
    aerosol = np.asarray(aerosol, float)
    water = np.asarray(water_cm, float)
    log_water = np.log(water)
    log_pressure = np.log(pressure_ratio(metres))

    enhancement = 1.08 * water**0.0051 + 0.97 * water**0.032 * aerosol + 0.12 * water**0.56 * aerosol**2
    enhancement += 0.071 * log_pressure
    depth = 0.27 + 0.043 * log_water + 0.0090 * log_water**2
    depth += (1.24 + 0.047 * log_water + 0.0061 * log_water**2) * aerosol
    depth += (0.1 + 0.0079 * water) * log_pressure
    exponent = 0.3798 - 0.0147 * log_water + 0.2846 * aerosol - 0.3079 * aerosol**2
    return enhancement * np.exp(-depth / np.maximum(cos_zenith, _LEAST_COSINE) ** exponent)


def haurwitz_ghi(cos_zenith: float) -> float:
    """Global in W/m² under the clear sky of Haurwitz (1945), with the constants that pvlib gives it."""
    return 1098 * cos_zenith * np.exp(-0.059 / cos_zenith)


def clearest_hours_kt(cos_zenith: Array, metres: float) -> Array:
    """Clearness index of the brightest hours that a station at this altitude records."""
    path = 1 / (cos_zenith + _HORIZON_COSINE)
    at_no_air = _CLEAREST_AT_NO_AIR + _CLEARER_A_KILOMETRE * metres / 1000
    return at_no_air * np.exp(-_CLEAREST_EXTINCTION * path**_CLEAREST_EXPONENT)


def sunniness_yardstick(elevation: Array) -> Array:
    """Direct normal light on a usual clear day, as a share of the extraterrestrial. It need not be exact."""
    return _USUAL_TRANSMITTANCE ** (air_mass_of_1966(elevation) ** _PATH_EXPONENT)


def clean_air_beam(cos_zenith: Array) -> Array:
    """The most direct normal light that a mean of many days can hold, as a share of the extraterrestrial.

    Unlike `beam_ceiling`, it falls to nothing at the horizon.
    """
    return _CLEAN_TRANSMITTANCE ** (np.maximum(cos_zenith, _LEAST_COSINE) ** -_PATH_EXPONENT)


def beam_ceiling(cos_zenith: Array) -> Array:
    """The most direct normal light that one reading can hold, as a share of the extraterrestrial.

    This is BSRN's "extremely rare" limit (Long & Shi 2008), without its 10 W/m² for instrument error. It is loose
    at low sun on purpose, so that it never cuts a true measurement.
    """
    return 0.95 * cos_zenith**0.2
