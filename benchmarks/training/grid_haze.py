"""Where haze collects: crowded lowlands under mountains, such as the Ganges plain, Sichuan and the north China plain.

Mountains stop the wind that would carry their smoke away. The satellite record to which the grid is fitted allows
for too little of it, so the correction from ground stations has a term for it.
"""

import numpy as np
from scipy import ndimage

from solarcore.arrays import Array
from solarcore.climate.grid import LATITUDES, LONGITUDES, STEP
from solarcore.places import EARTH_RADIUS_KM
from solarcore.towns import towns

_RIM_DEGREES = 3  # the ground within about this distance is a lowland's rim
_DEEP_METRES = 500  # below its rim; about the depth of a winter's mixed layer
_DRIFT_DEGREES = 1.5  # how far smoke drifts in a day of calm
_CROWDED = 80  # townspeople to the km², at which the haze is half of what it can be


def _blurred(values: Array, degrees: float) -> Array:
    return ndimage.gaussian_filter(values, degrees / STEP, mode=("nearest", "wrap"))


def _townspeople_per_km2() -> Array:
    edges = [np.append(middles - STEP / 2, middles[-1] + STEP / 2) for middles in (LATITUDES, LONGITUDES)]
    people, _, _ = np.histogram2d(towns().latitudes, towns().longitudes, edges, weights=towns().populations)
    cell_km2 = (EARTH_RADIUS_KM * np.radians(STEP)) ** 2 * np.cos(np.radians(LATITUDES))
    return people / cell_km2[:, None]


def trapped_haze(altitude: Array) -> Array:
    """From 0 to 1 in each cell of the grid, given their heights in metres."""
    depth = np.maximum(_blurred(altitude, _RIM_DEGREES) - altitude, 0)
    enclosed = np.tanh(depth / _DEEP_METRES)
    people = _blurred(_townspeople_per_km2(), _DRIFT_DEGREES)
    crowded = people**2 / (people**2 + _CROWDED**2)
    return enclosed * crowded
