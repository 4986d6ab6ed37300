"""The shipped world grid: MERRA-2 monthly means, corrected towards NASA's satellite record."""

import json
from functools import cache

import numpy as np

from solarcore import atmosphere, sun
from solarcore.arrays import Array, filled, ratio
from solarcore.climate.monthly import MonthlyClimate, SourceKind
from solarcore.errors import InputError
from solarcore.months import MID_MONTH_DAYS
from solarcore.places import DATA_FOLDER, Place, city_near

GRID_FILE = DATA_FOLDER / "world_grid.npz"
CORRECTION_FILE = DATA_FOLDER / "grid_correction.json"
CREDIT = "MERRA-2 2011–2015 (Gelaro et al. 2017) through gsee-climate-data, corrected against NASA SSE."
KT_LIMITS = (0.12, 0.78)
_ANTARCTICA = -60
_DARK_KWH, _DIM_KWH = 0.3, 4.0
_RAW_BIAS = 1.075


@cache
def _grid() -> tuple[Array, Array, Array]:
    """Latitudes, longitudes, and for each cell and month the clearness index and its day-to-day spread."""
    with np.load(GRID_FILE) as file:
        latitudes, longitudes = file["latitude"].astype(float), file["longitude"].astype(float)
        watts = np.where(file["watts"] < 0, np.nan, file["watts"] / 10)
    above = sun.extraterrestrial_monthly(latitudes)[:, None, :, None]
    clearness = np.where(above > _DARK_KWH, ratio(0.024 * watts, above), np.nan)
    # Months too dark to have a clearness of their own take the year's.
    yearly = ratio(
        np.nansum(0.024 * watts, axis=2, keepdims=True),
        (above * np.isfinite(watts)).sum(axis=2, keepdims=True),
    )
    return latitudes, longitudes, filled(clearness, yearly)


@cache
def coefficients() -> dict[str, Array]:
    return {name: np.array(values) for name, values in json.loads(CORRECTION_FILE.read_text(encoding="utf-8")).items()}


def interpolate(latitude: Array, longitude: Array) -> tuple[Array, Array]:
    """Uncorrected kt and spread by place and month, bilinear over the neighbours that have a value."""
    latitudes, longitudes, cells = _grid()
    row = (latitude - latitudes[0]) / (latitudes[1] - latitudes[0])
    column = (longitude - longitudes[0]) / (longitudes[1] - longitudes[0])
    total, weight = np.zeros((len(row), 12, 2)), np.zeros((len(row), 12, 2))
    for i in (np.floor(row), np.floor(row) + 1):
        for j in (np.floor(column), np.floor(column) + 1):
            inside = (i >= 0) & (i < len(latitudes))
            share = (inside * (1.000001 - np.abs(row - i)) * (1.000001 - np.abs(column - j)))[:, None, None]
            values = cells[np.where(inside, i, 0).astype(int), j.astype(int) % len(longitudes)]
            total, weight = total + share * filled(values, 0), weight + share * np.isfinite(values)
    mean = ratio(total, weight)
    return mean[..., 0], mean[..., 1]


def _by_latitude(latitude: Array) -> tuple[Array, Array]:
    """Distance from the equator, 0 to 1, and the season: +1 at midsummer, fading towards the equator."""
    height = np.repeat(np.abs(latitude)[:, None] / 90, 12, axis=1)
    return height, np.tanh(latitude[:, None] / 20) * sun.declination(MID_MONTH_DAYS) / 23.45


def correction_terms(latitude: Array, kt: Array, spread: Array, turbidity: Array, altitude: Array) -> Array:
    """The terms, along the last axis, whose weighted sum is the corrected kt."""
    height, _ = _by_latitude(latitude)
    year = np.broadcast_to(np.average(kt, axis=1, weights=sun.extraterrestrial_monthly(latitude))[:, None], kt.shape)
    kilometres = np.broadcast_to(altitude[:, None] / 1000, kt.shape)
    tropics = np.exp(-((height / 0.2) ** 2))
    bent = (kt, np.maximum(kt - 0.6, 0), kt * height, kt * tropics)
    return np.stack([np.ones(kt.shape), *bent, year, spread, np.log(turbidity), kilometres, height, tropics], axis=-1)


def faded_in_winter(corrected: Array, raw: Array, above: Array) -> Array:
    """The correction fades out in dark months, where the satellite record reads far above the ground stations."""
    trust = 1 - np.exp(-((above / _DIM_KWH) ** 2))
    return trust * corrected + (1 - trust) * raw / _RAW_BIAS


def island_terms(latitude: Array) -> Array:
    """The same for land that the grid misses, from latitude and season alone."""
    height, season = _by_latitude(latitude)
    return np.stack([np.ones(height.shape), height, height**2, height**3, season, season * height], axis=-1)


def grid_climate(place: Place) -> MonthlyClimate:
    latitude, above = np.array([place.latitude]), sun.extraterrestrial_monthly(place.latitude)
    kt, spread = interpolate(latitude, np.array([place.longitude]))
    if np.isfinite(kt).all():
        local = atmosphere.turbidity(place)[None], np.array([atmosphere.altitude(place)])
        corrected = correction_terms(latitude, kt, spread, *local)[0] @ coefficients()["land"]
        corrected = faded_in_winter(corrected, kt[0], above)
        source, kind = "Offline world grid (rough estimate)", SourceKind.GRID
        warning = "This is a rough estimate from the offline world grid, whose cells are about 300 km wide."
    elif place.latitude > _ANTARCTICA and (atmosphere.is_land(place) or city_near(place, 100)):
        corrected = island_terms(latitude)[0] @ coefficients()["island"]
        source, kind = "Offline fallback for islands (very rough estimate)", SourceKind.ISLAND
        warning = "The offline grid misses this land. This very rough estimate is typical of islands at this latitude."
    else:
        where = "Antarctica" if place.latitude <= _ANTARCTICA else "the open sea"
        raise InputError(
            f"The offline grid has no value for {where}. Pick a place on land, or type twelve monthly values.",
            "ghi",
        )
    return MonthlyClimate(place, np.clip(corrected, *KT_LIMITS) * above, kind, source, CREDIT, warnings=(warning,))
