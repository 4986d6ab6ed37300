"""Add dust to a clean station's hours.

Few stations measure hours under dust, and they share one region. So the hourly network also learns from the clean
stations' real clouds, seen through a simulated layer of dust. The layer dims the beam by Beer's law, and passes on
most of what it scatters, as in a two-stream model. The ranges of its depth and darkness are wide on purpose, so that
the network weighs the map against what the hours show.
"""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.special import ndtr

from solarcore.analysis.predictors import Air
from solarcore.arrays import Array
from solarcore.models.own.haze import VEIL_LIMITS
from solarcore.sky.atmosphere import air_mass

_ADDED_AEROSOL = (0, 0.65)  # as the map would have it: up to the Sahel's in spring
# What a pyrheliometer loses over the whole spectrum, for each unit on the map. It is under 1 because the instrument
# also sees the bright ring round the sun.
_BEAM_DEPTH = 0.85
_SCATTERED_SHARE = (0.74, 0.99)  # from smoke in damp air, whose vapour absorbs too, to pure dust
# Standard deviations of the logarithm of the true depth about the map's.
_MAP_ERROR = 0.45
_STORMS = 0.6
# Of the Gaussian blur that makes each series, in hours.
_SEASON_HOURS = 24 * 15
_STORM_HOURS = 24

# What the maps would say.
_LINKE_FOR_AEROSOL = (1, 7)  # pvlib's turbidity sees little of the dust in some places, and most in others
_LINKE_ERROR = 0.25  # in logarithms; the turbidity map is often a whole unit out
_CLEAREST_DAYS = 0.7  # their share of the month's mean depth
_CLEAR_KT = 0.75
_DAY_PATH = 1.5  # the air mass of a day's light in the dust belt
_VEIL_ERROR = 0.01
_ADDED_VEIL_ERROR = 0.02

# The share of scattered light that goes on downwards is 1 − 0.5 exp(−1.83 cos z), as in REST2 (Gueymard 2008).
_FORWARD_SLOPE = 1.83
_SKY_PATH = 1.66  # the mean path of light from a whole sky, over the vertical one


@dataclass(frozen=True, eq=False)
class Light:
    """W/m² in each hour."""

    ghi: Array
    dhi: Array


def _passed(depth: Array, path: Array | float, scattered_share: Array | float) -> Array:
    """The share of light that gets through the layer, scattered or not."""
    downwards = 1 - 0.5 * np.exp(-_FORWARD_SLOPE / path)
    return 1 / (1 + depth * path * (1 - scattered_share * downwards))


def through_dust(light: Light, elevation: Array, depth: Array, scattered_share: Array | float) -> Light:
    """The light under a layer of this broadband optical `depth`, with the sun at `elevation` degrees."""
    path = air_mass(np.maximum(elevation, 1))
    beam = light.ghi - light.dhi
    ghi = beam * _passed(depth, path, scattered_share) + light.dhi * _passed(depth, _SKY_PATH, scattered_share)
    return Light(ghi, ghi - beam * np.exp(-depth * path))


def _wandering(random: np.random.Generator, size: int, hours: float) -> Array:
    """A smooth series with a standard normal distribution."""
    blurred = gaussian_filter1d(random.normal(size=size), hours, mode="wrap")
    return blurred * np.sqrt(2 * np.sqrt(np.pi) * hours)


def _between(random: np.random.Generator, size: int, limits: tuple[float, float]) -> Array:
    """A series that drifts with the seasons, spread evenly between the limits."""
    return np.interp(ndtr(_wandering(random, size, _SEASON_HOURS)), (0, 1), limits)


def misjudged(air: Air, random: np.random.Generator) -> Air:
    """The same air on maps that are a little wrong, so that the network cannot tell a station by them."""
    size = len(air.linke)
    linke = air.linke * np.exp(_LINKE_ERROR * _wandering(random, size, _SEASON_HOURS))
    veil = air.veil + _VEIL_ERROR * _wandering(random, size, _SEASON_HOURS)
    return Air(linke, air.aerosol, veil)


def with_dust(light: Light, air: Air, elevation: Array, random: np.random.Generator) -> tuple[Light, Air]:
    """The same hours in a dusty climate, and what the maps of such a place would say of its air."""
    size = len(elevation)
    mapped = _between(random, size, _ADDED_AEROSOL)
    surprise = _MAP_ERROR * _wandering(random, size, _SEASON_HOURS) + _STORMS * _wandering(random, size, _STORM_HOURS)
    keeping_the_mean = (_MAP_ERROR**2 + _STORMS**2) / 2
    depth = _BEAM_DEPTH * mapped * np.exp(surprise - keeping_the_mean)
    scattered_share = _between(random, size, _SCATTERED_SHARE)
    dusty = through_dust(light, elevation, depth, scattered_share)
    linke = air.linke + mapped * _between(random, size, _LINKE_FOR_AEROSOL)
    dimming = 1 - _passed(_CLEAREST_DAYS * _BEAM_DEPTH * mapped, _DAY_PATH, scattered_share)
    veil = air.veil + _CLEAR_KT * dimming + _ADDED_VEIL_ERROR * _wandering(random, size, _SEASON_HOURS)
    return dusty, Air(linke, air.aerosol + mapped, np.minimum(veil, VEIL_LIMITS[1]))
