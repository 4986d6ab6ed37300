"""Dust and haze at a place, from a shipped world map that `scripts.build_haze` estimates."""

from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np

from solarcore.arrays import Array
from solarcore.models.inputs import TYPICAL_AEROSOL, TYPICAL_VEIL
from solarcore.places import DATA_FOLDER, Place
from solarcore.sky import atmosphere

HAZE_FILE = DATA_FOLDER / "haze.npz"
STEP = 1.5  # degrees between the map's points, which run from pole to pole and eastwards from 180° W
# of the stored integers
AEROSOL_UNIT = 0.005
VEIL_UNIT = 0.002
HEIGHT_UNIT = 20
VEIL_LIMITS = (-0.06, 0.12)  # past the upper one, a month simply has no clear days
_SCALE_HEIGHT_METRES = 3000  # of aerosol: deeper than a city's haze, as dust over a hot desert is


@dataclass(frozen=True, eq=False)
class Haze:
    """Twelve values of each, January first."""

    aerosol: Array  # optical depth at 550 nm, of desert dust that is as thick at 1 µm; fine smog counts for less
    veil: Array  # how far the clearest days fall short of clean air, in kt: haze, vapour and thin cloud together


@cache
def _map() -> dict[str, Array]:
    with np.load(HAZE_FILE) as file:
        return dict(file)


def _between_points(layer: Array, place: Place) -> Array:
    """Bilinear, and right round the globe."""
    row = min((place.latitude + 90) / STEP, len(layer) - 1.000001)  # the pole lies in the last cell
    column = (place.longitude + 180) / STEP
    rows = layer[int(row) : int(row) + 2]
    corners = rows.take([int(column), int(column) + 1], axis=1, mode="wrap").astype(float)
    northward = row % 1
    eastward = column % 1
    return np.einsum("i,j,ij...->...", [1 - northward, northward], [1 - eastward, eastward], corners)


@lru_cache(maxsize=512)
def haze_at(place: Place) -> Haze:
    """The usual dust and haze at a place. A mountain stands above some of its region's.

    A place known by its latitude alone gets ordinary air.
    """
    if not place.longitude_known:
        return Haze(np.full(12, TYPICAL_AEROSOL), np.full(12, TYPICAL_VEIL))
    layers = _map()
    aerosol = AEROSOL_UNIT * _between_points(layers["aerosol"], place)
    veil = VEIL_UNIT * _between_points(layers["veil"], place)
    region_metres = HEIGHT_UNIT * float(_between_points(layers["height"], place))
    above_region = max(atmosphere.altitude(place) - region_metres, 0)
    return Haze(aerosol * np.exp(-above_region / _SCALE_HEIGHT_METRES), veil)
