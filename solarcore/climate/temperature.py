"""Air temperature at a place's own height, and how sure it is.

A source gives the temperature of its cell's mean height. Among mountains that may be 1,500 m above the town in the
valley, and 9 K colder.
"""

import math
from dataclasses import replace

import numpy as np

from solarcore.arrays import Array
from solarcore.climate.monthly import MonthlyClimate
from solarcore.places import Place, town_ground
from solarcore.sky import atmosphere

# K for each metre, along the ground. ERA5 gives 5.3 to 5.5 K/km all year in the tropics. On the northern continents
# cold air pools in winter's valleys: Colorado's stations give 3.8 K/km in January and 6.5 in July.
_MEAN_LAPSE = 0.0055
_LAPSE_SWING = 0.001
_FULL_SWING_LATITUDE = 45
_SUMMER = -np.cos(2 * np.pi * np.arange(12) / 12)  # −1 in January, 1 in July
# The likely error at a known height, on a plain and for each metre of relief: `benchmarks.temperature` checks both.
_PLAIN_ERROR_K = 1.1
_ERROR_K_PER_METRE = 0.001
_MOST_RELIEF_METRES = 1000  # beyond it the error comes from a few far peaks, not from the place's own valley
# Assumed, because no station tests it: over plateaus as high as Tibet, a reanalysis is often much too cold in winter.
_HIGHEST_TESTED_METRES = 3000
_RELIEF_DEGREES = 1.5  # the side of the square over which relief is taken
_MAP_ERROR_PER_RELIEF = 0.6  # stations stand about this far above or below the world map's height for them


def lapse_rate(latitude: Array | float) -> Array:
    """How much colder the air is on higher ground, in K for each metre. Months run along the last axis."""
    northern = np.clip(np.asarray(latitude) / _FULL_SWING_LATITUDE, 0, 1)
    return _MEAN_LAPSE + _LAPSE_SWING * northern[..., None] * _SUMMER


def _height_error(place: Place, relief_m: float) -> float:
    """The likely error of `atmosphere.altitude`, in metres. A town's height holds less well towards its edge."""
    if place.altitude is not None:
        return 0.0
    map_error = _MAP_ERROR_PER_RELIEF * relief_m
    if ground := town_ground(place):
        return map_error * ground.towards_edge
    return map_error


def _standing_for(climate: MonthlyClimate, metres: float, height_known: bool) -> MonthlyClimate:
    place = climate.place
    around = atmosphere.terrain(place.latitude, place.longitude, _RELIEF_DEGREES, _RELIEF_DEGREES)
    relief_m = min(float(around.std()), _MOST_RELIEF_METRES)
    untested_m = max(float(around.mean()) - _HIGHEST_TESTED_METRES, 0)
    error_k = _PLAIN_ERROR_K + _ERROR_K_PER_METRE * (relief_m + untested_m)
    if not height_known:
        error_k = math.hypot(error_k, _MEAN_LAPSE * _height_error(place, relief_m))
    return replace(climate, temp_air_altitude=metres, doubt=replace(climate.doubt, temperature_k=error_k))


def at_own_height(climate: MonthlyClimate, source_metres: float, of_the_point: bool = False) -> MonthlyClimate:
    """A source's climate, with its temperature moved to the place's height and its likely error filled in.

    Parameters
    ----------
    climate : MonthlyClimate
    source_metres : float
        The height above the sea for which the source gives its temperature.
    of_the_point : bool
        True if that is the ground's height at the very point, and so better than our world map's. Only the place's
        own altitude, or its town's, then replaces it.

    Returns
    -------
    MonthlyClimate
    """
    place = climate.place
    if climate.temp_air is None:
        return climate
    if of_the_point and place.altitude is None and town_ground(place) is None:
        return _standing_for(climate, source_metres, height_known=True)
    metres = atmosphere.altitude(place)
    moved = climate.temp_air + lapse_rate(place.latitude) * (source_metres - metres)
    return _standing_for(replace(climate, temp_air=moved), metres, height_known=False)
