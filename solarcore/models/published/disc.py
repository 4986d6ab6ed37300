"""Maxwell's DISC and Perez's DIRINT as diffuse ratios. Tests hold both to pvlib, which is slow to import."""

import json
from functools import cache

import numpy as np
from numpy.polynomial.polynomial import polyval

from solarcore.arrays import Array, filled, mean_of_known, ratio
from solarcore.places import DATA_FOLDER
from solarcore.sky.atmosphere import air_mass_of_1966, pressure_ratio
from solarcore.sun import SOLAR_CONSTANT

_THEIR_SUN = 1370 / SOLAR_CONSTANT  # both were fitted with a solar constant of 1370 W/m²
# the limits that pvlib sets
_LOWEST_SUN = 3
_LEAST_SINE = 0.065
_MOST_AIRMASS = 12
# Polynomials in kt, in rising powers, of DISC's a, b and c: up to kt = 0.6, and above it.
_CLOUDY = ((0.512, -1.56, 2.286, -2.222), (0.37, 0.962), (-0.28, 0.932, -2.048))
_SUNNY = ((-5.743, 21.77, -27.49, 11.56), (41.4, -118.5, 66.05, 31.9), (-47.01, 184.2, -222.0, 73.81))
_CLEAR_BEAM = (0.866, -0.122, 0.0121, -0.000653, 1.4e-5)  # in air mass
_LAST_CLOUDY_KT = 0.6
# The edges of DIRINT's bins: clearness without the effect of sun height, zenith angle, and change of the first.
_EDGES = ((0.24, 0.4, 0.56, 0.7, 0.8), (25, 40, 55, 70, 80), (0.015, 0.035, 0.07, 0.15, 0.3))


@cache
def _corrections() -> Array:
    """The part of DIRINT's table that holds when the dew point is unknown."""
    return np.array(json.loads((DATA_FOLDER / "dirint.json").read_text(encoding="utf-8")))


def _clearness_and_airmass(kt: Array, elevation: Array, altitude: Array) -> tuple[Array, Array]:
    height = np.maximum(elevation, 0)
    sine = np.sin(np.radians(height))
    airmass = pressure_ratio(altitude) * air_mass_of_1966(height)
    clearness = kt / _THEIR_SUN * np.minimum(sine / _LEAST_SINE, 1)
    return np.clip(clearness, 0, 1), np.minimum(airmass, _MOST_AIRMASS)


def disc(kt: Array, elevation: Array, altitude: Array) -> Array:
    """The diffuse ratio by Maxwell (1987), from clearness, sun height in degrees and altitude in metres."""
    clearness, airmass = _clearness_and_airmass(kt, elevation, altitude)
    a, b, c = (
        np.where(clearness <= _LAST_CLOUDY_KT, polyval(clearness, cloudy), polyval(clearness, sunny))
        for cloudy, sunny in zip(_CLOUDY, _SUNNY, strict=True)
    )
    beam = np.maximum(polyval(airmass, _CLEAR_BEAM) - a - b * np.exp(c * airmass), 0)
    beam = np.where(elevation < _LOWEST_SUN, 0, _THEIR_SUN * beam)
    return 1 - ratio(beam, kt, 0)


def dirint(
    kt: Array,
    elevation: Array,
    altitude: Array,
    kt_previous: Array,
    kt_next: Array,
    elevation_previous: Array,
    elevation_next: Array,
) -> Array:
    """The diffuse ratio by Perez et al. (1992). An interval with no known neighbour counts as steady."""

    def steadied(values: Array, height: Array) -> Array:
        """Clearness without the effect of sun height (Perez et al. 1990)."""
        clearness, airmass = _clearness_and_airmass(values, height, altitude)
        return np.minimum(clearness / (1.031 * np.exp(-1.4 / (0.9 + 9.4 / airmass)) + 0.1), 1)

    own = steadied(kt, elevation)
    from_previous = np.abs(steadied(kt_previous, elevation_previous) - own)
    to_next = np.abs(steadied(kt_next, elevation_next) - own)
    change = filled(mean_of_known(from_previous, to_next), 0)
    binned = (own, 90 - elevation, change)
    bins = tuple(np.digitize(values, edges) for values, edges in zip(binned, _EDGES, strict=True))
    return 1 - (1 - disc(kt, elevation, altitude)) * _corrections()[bins]
