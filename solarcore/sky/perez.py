"""The two numbers by which Perez et al. (1990) describe a sky. All three of his models start from them."""

import numpy as np

from solarcore.arrays import Array, ratio

_CLEARNESS_EDGES = (1.065, 1.23, 1.5, 1.95, 2.8, 4.5, 6.2)  # Table 1
_KAPPA = 1.041  # equation 1, with the zenith angle in radians
# The span of brightness that the models were fitted on.
DARKEST = 0.01
BRIGHTEST = 0.6


def clearness_class(dhi: Array, dni: Array, elevation: Array) -> Array:
    """The bin of ε = ((dhi + dni) / dhi + κ Z³) / (1 + κ Z³), from 0, overcast, to 7, clear.

    `elevation` is in degrees. A sky with no diffuse light counts as clear.
    """
    low_sun = _KAPPA * np.radians(90 - elevation) ** 3
    clearness = 1 + ratio(dni, dhi, np.inf) / (1 + low_sun)
    return np.digitize(clearness, _CLEARNESS_EDGES)


def brightness(dhi: Array, air_mass: Array, normal: Array) -> Array:
    """Δ = dhi × air mass / extraterrestrial normal irradiance (equation 2)."""
    return dhi * air_mass / normal
