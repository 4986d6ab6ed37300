"""The shipped world grid: monthly clearness at half a degree, with a last correction from ground stations.

docs/sources.md tells how it is made. Nothing here needs pvlib, because the first page is drawn from it.
"""

import json
from dataclasses import dataclass
from functools import cache

import numpy as np

from solarcore import sun
from solarcore.arrays import Array
from solarcore.climate.monthly import LocalDoubt, MonthlyClimate, SourceKind
from solarcore.errors import InputError
from solarcore.months import MID_MONTH_DAYS
from solarcore.places import DATA_FOLDER, Place, city_near

GRID_FILE = DATA_FOLDER / "world_grid.npz"
CORRECTION_FILE = DATA_FOLDER / "grid_correction.json"
GRID_VERSION = 2
STEP = 0.5
LATITUDES = np.arange(-60 + STEP / 2, 85, STEP)
LONGITUDES = np.arange(-180 + STEP / 2, 180, STEP)
# Each layer is stored in bytes: its value is the byte times a step, plus the lowest value.
PACKING = {
    "kt": (0.004, 0.0),
    "temperature": (0.4, -51.2),  # °C: the yearly mean, then the year's cosine and sine
    "disagreement": (0.005, 0.0),
    "relief_m": (20.0, 0.0),
    "seasons": (0.002, 0.0),
}
# the layer "cover"; SPARSE is land that MERRA-2's cells miss
OPEN_SEA = 0
SPARSE = 1
FULL = 2
YEARLY_WAVE = np.stack([np.ones(12), *(wave(2 * np.pi * MID_MONTH_DAYS / 365) for wave in (np.cos, np.sin))])
KT_LIMITS = (0.12, 0.78)
CREDIT = (
    "Worked out from MERRA-2 (through gsee-climate-data), GLDAS (pvcz), ITU-R P.837 and P.1510 (itur) and "
    "pvlib's maps; fitted to NASA SSE and to ground stations."
)
SEASONS_WARNING = (
    "The seasons cannot be trusted here: the offline grid may have the sunniest and dullest months wrong. "
    "Before you design for a season, use NASA POWER or local monthly values."
)
_ANTARCTICA = -60
_DIM_KWH = 4.0  # above the atmosphere; satellites overrate months darker than this
# The seasons are doubted where their likely error nears their own swing, where mountains make their own weather,
# and where the two reanalyses are a third apart. docs/sources.md has what these limits catch and miss.
_ERROR_PER_SWING = 0.6
_STEEP_METRES = 1000
_INPUTS_AT_ODDS = 0.3


@dataclass(frozen=True)
class GridValues:
    """The stored layers at one place, before the correction."""

    kt: Array
    temp_air: Array
    disagreement: float
    relief_m: float
    seasons: float
    cover: int


@cache
def _layers() -> dict[str, Array]:
    with np.load(GRID_FILE) as file:
        return dict(file)


@cache
def coefficients() -> Array:
    """The weights of `correction_terms`, fitted to ground stations."""
    return np.array(json.loads(CORRECTION_FILE.read_text(encoding="utf-8"))["ground"])


def grid_values(latitude: float, longitude: float) -> GridValues:
    """The layers, bilinear between the four nearest cells."""
    row = min(max((latitude - LATITUDES[0]) / STEP, 0), len(LATITUDES) - 1.001)
    column = (longitude - LONGITUDES[0]) / STEP % len(LONGITUDES)
    rows = int(row) + np.array([0, 0, 1, 1])
    columns = (int(column) + np.array([0, 1, 0, 1])) % len(LONGITUDES)
    shares = np.outer([1 - row % 1, row % 1], [1 - column % 1, column % 1]).ravel()
    at = {name: _layers()[name][..., rows, columns] @ shares * step + low for name, (step, low) in PACKING.items()}
    inside = LATITUDES[0] - STEP / 2 < latitude < LATITUDES[-1] + STEP / 2
    return GridValues(
        at["kt"],
        at["temperature"] @ YEARLY_WAVE,
        float(at["disagreement"]),
        float(at["relief_m"]),
        float(at["seasons"]),
        int(_layers()["cover"][rows, columns].max()) if inside else OPEN_SEA,
    )


def has_value(place: Place) -> bool:
    """Whether the grid serves a place: land outside Antarctica, the sea beside it, and atolls that have a town."""
    if place.latitude <= _ANTARCTICA:
        return False
    return grid_values(place.latitude, place.longitude).cover != OPEN_SEA or city_near(place, 100) is not None


def land_positions() -> Array:
    """The latitude and longitude of each cell that has some land, a row each."""
    rows, columns = np.nonzero(_layers()["land"])
    return np.column_stack([LATITUDES[rows], LONGITUDES[columns]])


def correction_terms(latitude: float, above: Array) -> Array:
    """By month, the terms whose weighted sum is the log of the ground's reading over the stored value."""
    outside_tropics = 1 - np.exp(-((latitude / 25) ** 2))
    return np.stack([np.ones(12), np.full(12, outside_tropics), np.exp(-((above / _DIM_KWH) ** 2))], axis=-1)


def _seasons_trusted(ghi: Array, values: GridValues) -> bool:
    stands_clear = values.seasons < _ERROR_PER_SWING * ghi.std() / ghi.mean()
    return bool(stands_clear and values.relief_m < _STEEP_METRES and values.disagreement < _INPUTS_AT_ODDS)


def grid_climate(place: Place, correction: Array | None = None) -> MonthlyClimate:
    """A rough climate that needs no network.

    Parameters
    ----------
    place : Place
    correction : array, optional
        Other weights for `correction_terms`, so that a benchmark can leave stations out.

    Returns
    -------
    MonthlyClimate
        With air temperature, and with `doubt` filled in. Antarctica and the open sea raise InputError.
    """
    if not has_value(place):
        where = "Antarctica" if place.latitude <= _ANTARCTICA else "the open sea"
        raise InputError(
            f"The offline grid has no value for {where}. Pick a place on land, or type twelve monthly values.",
            "ghi",
        )
    values = grid_values(place.latitude, place.longitude)
    above = sun.extraterrestrial_monthly(place.latitude)
    factor = np.exp(correction_terms(place.latitude, above) @ (coefficients() if correction is None else correction))
    ghi = np.clip(values.kt * factor, *KT_LIMITS) * above
    if values.cover == FULL:
        source = "Offline world grid (rough estimate)"
        kind = SourceKind.GRID
        warning = "This is a rough estimate from the offline world grid, which misses local cloud, coasts and valleys."
    else:
        source = "Offline fallback for islands (very rough estimate)"
        kind = SourceKind.ISLAND
        warning = "The offline grid knows little of this land, so this is a very rough estimate."
    trusted = _seasons_trusted(ghi, values)
    return MonthlyClimate(
        place,
        ghi,
        kind,
        source,
        CREDIT,
        temp_air=values.temp_air,
        warnings=(warning,) if trusted else (warning, SEASONS_WARNING),
        doubt=LocalDoubt(values.disagreement, values.relief_m, values.seasons, trusted),
    )
