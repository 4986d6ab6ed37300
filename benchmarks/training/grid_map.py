"""The offline grid's first step: a regression from physical maps to NASA SSE's monthly clearness.

It has at most 76 weights for the whole world and never sees a longitude, so it cannot remember a cell.
"""

import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.training.grid_inputs import Inputs
from solarcore import sun
from solarcore.arrays import Array
from solarcore.climate.grid import KT_LIMITS, LATITUDES, LONGITUDES, STEP
from solarcore.months import DAYS_IN_MONTH

STRIPS = 12  # of longitude, left out in turn
_CHUNK = 8000  # cells whose terms are in memory at once
_SOME_LAND = 0.05  # of a cell
_TROPICS_DEGREES = 22.5  # the width of the bell that marks the tropics
_RAINLESS_MM = 0.2  # a day, in the driest month
_DRIZZLE_MM = 0.1  # a day; keeps the logarithm of a desert's rain finite
_WARM_SEASON_K = 3  # a month this far from the year's mean is plainly in a warm or a cool season
_DESERT_KT = 0.6  # above it, GLDAS's clearness says less about the truth
_SSE_HEADER_LINES = 13


def has_merra(cells: Inputs) -> Array:
    """The cells for which MERRA-2 has every month."""
    return np.isfinite(cells.merra_kt.sum(axis=-1))


@dataclass(frozen=True)
class Recipe:
    """Which of the two reanalyses a place has. Rain, temperature, turbidity and height are known everywhere."""

    merra: bool
    gldas: bool

    def fits(self, cells: Inputs) -> Array:
        """The cells that have exactly these."""
        return (has_merra(cells) == self.merra) & (np.isfinite(cells.gldas_ghi) == self.gldas)

    def learns_from(self, cells: Inputs) -> Array:
        """GLDAS covers all but small islands, whose skies are those of shores and of the sea."""
        if self.gldas:
            alike = np.isfinite(cells.gldas_ghi) & (cells.land > _SOME_LAND)
        else:
            alike = (cells.land > 0) & (cells.land < 1 / 2)
        return alike & has_merra(cells) if self.merra else alike


RECIPES = {
    "both": Recipe(merra=True, gldas=True),
    "merra": Recipe(merra=True, gldas=False),
    "gldas": Recipe(merra=False, gldas=True),
    "neither": Recipe(merra=False, gldas=False),
}


def above(cells: Inputs) -> Array:
    """Extraterrestrial irradiation by cell and month, in kWh/m²/day."""
    latitudes, index = np.unique(cells.latitude, return_inverse=True)
    return sun.extraterrestrial_monthly(latitudes)[index]


def _tropics(cells: Inputs) -> Array:
    return np.exp(-((cells.latitude / _TROPICS_DEGREES) ** 2))


def _dry_coast(cells: Inputs) -> Array:
    """Large on a tropical shore with a rainless season, where a cold current can bring months of low cloud."""
    rainless = np.exp(-cells.rain.min(axis=-1) / _RAINLESS_MM)
    return np.sqrt(np.maximum(cells.sea_near, 0)) * rainless * _tropics(cells)


def terms(cells: Inputs, recipe: Recipe) -> Array:
    """By cell and month, the terms whose weighted sum is kt: the year's level, then each month's departure."""
    light = above(cells)

    def year(values: Array) -> Array:
        return np.average(values, axis=1, weights=light)[:, None]

    def trend(values: Array) -> Array:
        return np.roll(values, -1, axis=1) - np.roll(values, 1, axis=1)

    one = np.ones((len(light), 1))
    polar = np.abs(cells.latitude)[:, None] / 90
    tropics = _tropics(cells)[:, None]
    dry_coast = _dry_coast(cells)[:, None]
    rain = np.log1p(cells.rain)
    haze = np.log(cells.turbidity)
    warmth = cells.temperature - year(cells.temperature)
    level = [
        one,
        polar,
        tropics,
        year(haze),
        year(rain),
        year(rain) * tropics,
        dry_coast,
        cells.land[:, None],
        cells.altitude[:, None] / 1000,
        cells.relief[:, None] / 1000,
    ]
    monthly = [haze, light / light.mean(axis=1, keepdims=True), rain, np.log(cells.rain + _DRIZZLE_MM)]
    departures = [values - year(values) for values in monthly]
    departures += [
        trend(rain),
        warmth / 10,
        np.tanh(warmth / _WARM_SEASON_K),
        np.tanh(trend(cells.temperature) / _WARM_SEASON_K),
    ]
    # How much a departure matters depends on the kind of climate.
    climates = [one, tropics, dry_coast]
    if recipe.merra:
        level += [year(cells.merra_kt), year(cells.merra_spread)]
        departures += [values - year(values) for values in (cells.merra_kt, cells.merra_spread)]
    if recipe.gldas:
        clearness = (cells.gldas_ghi * 365 / (light @ DAYS_IN_MONTH))[:, None]
        humidity = cells.humidity[:, None] / 10
        level += [clearness, np.maximum(clearness - _DESERT_KT, 0), clearness * polar, humidity]
        climates += [clearness, humidity]
        if recipe.merra:
            climates.append(year(cells.merra_kt) - clearness)
    columns = level + [departure * climate for departure in departures for climate in climates]
    return np.stack(np.broadcast_arrays(*columns), axis=-1)


def predict(cells: Inputs, weights: dict[str, Array]) -> Array:
    """Monthly kt for a list of cells, each by the recipe that fits it."""
    kt = np.empty(cells.rain.shape)
    for name, recipe in RECIPES.items():
        rows = np.flatnonzero(recipe.fits(cells))
        for start in range(0, len(rows), _CHUNK):
            some = rows[start : start + _CHUNK]
            kt[some] = terms(cells.pick(some), recipe) @ weights[name]
    return np.clip(kt, *KT_LIMITS)


def read_sse(path: Path) -> Array:
    """NASA SSE in kWh/m²/day, by whole degree from 90° S and 180° W, and by month."""
    table = pd.read_csv(path, sep=" ", skiprows=_SSE_HEADER_LINES, na_values=["na", -999])
    values = np.full((180, 360, 12), np.nan)
    values[table["Lat"] + 90, table["Lon"] + 180] = table.iloc[:, 2:14]
    return values


def shape_error(estimate: Array, truth: Array) -> Array:
    """The root mean square difference of two years, each divided by its own mean."""
    difference = estimate / estimate.mean(axis=-1, keepdims=True) - truth / truth.mean(axis=-1, keepdims=True)
    return np.sqrt(np.mean(difference**2, axis=-1))


def disagreement(cells: Inputs) -> Array:
    """The size of the log ratio of MERRA-2's and GLDAS's yearly totals, after MERRA-2's usual excess."""
    gap = np.log((cells.merra_kt * above(cells)) @ DAYS_IN_MONTH / (365 * cells.gldas_ghi))
    size = np.abs(gap - np.nanmedian(gap))
    return np.where(np.isfinite(size), size, np.nanmean(size))


def season_terms(cells: Inputs, kt: Array) -> Array:
    """By cell, the terms whose weighted sum is the log of the likely error in the year's shape."""
    light = above(cells)
    missing = ~has_merra(cells)
    moved = shape_error(kt * light, np.where(missing[:, None], kt, cells.merra_kt) * light)
    swing = np.sqrt(np.average((kt - kt.mean(axis=1, keepdims=True)) ** 2, axis=1, weights=light))
    level = np.average(kt, axis=1, weights=light)
    polar = np.abs(cells.latitude) / 90
    columns = [
        np.ones(len(kt)),
        np.sqrt(moved),  # how far the regression moved MERRA-2's seasons
        swing,
        level,
        polar,
        polar**2,
        np.sqrt(cells.relief / 1000),
        _dry_coast(cells),
        np.log1p(cells.rain).std(axis=1),
        missing,
        np.isnan(cells.gldas_ghi),
    ]
    return np.stack(columns, axis=-1)


@dataclass(frozen=True)
class MapFit:
    """The weights, and at each of SSE's cells with land the estimate made without its strip of longitude."""

    weights: dict[str, Array]
    season_weights: Array
    cells: Inputs
    truth: Array
    left_out: Array


def _whole_degrees(values: Array) -> Array:
    blocks = values.reshape(len(LATITUDES) // 2, 2, len(LONGITUDES) // 2, 2, *values.shape[2:])
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # the sea has no value
        return np.nanmean(blocks, axis=(1, 3))


def fit_map(inputs: Inputs, sse: Array) -> MapFit:
    """Least squares on irradiation, so that dark months count for little."""
    coarse = inputs.each(_whole_degrees)
    south = round(LATITUDES[0] - STEP / 2) + 90
    sse = sse[south : south + len(coarse.land)]
    used = (coarse.land > 0) & np.isfinite(sse).all(axis=-1)
    cells = coarse.pick(used)
    truth = sse[used]
    column = np.nonzero(used)[1]
    strip = column * STRIPS // 360
    light = above(cells)
    sums = {}
    for name, recipe in RECIPES.items():
        squares = []
        products = []
        for number in range(STRIPS):
            rows = recipe.learns_from(cells) & (strip == number)
            design = np.concatenate(terms(cells.pick(rows), recipe) * light[rows, :, None])
            squares.append(design.T @ design)
            products.append(design.T @ truth[rows].ravel())
        sums[name] = np.array(squares), np.array(products)

    def weights(strips: Array) -> dict[str, Array]:
        return {
            name: np.linalg.solve(squares[strips].sum(axis=0), products[strips].sum(axis=0))
            for name, (squares, products) in sums.items()
        }

    kt = np.empty(truth.shape)
    for number in range(STRIPS):
        kt[strip == number] = predict(cells.pick(strip == number), weights(np.arange(STRIPS) != number))
    errors = shape_error(kt * light, truth)
    design = season_terms(cells, kt)
    season_weights = np.linalg.lstsq(design, np.log(errors))[0]
    unexplained = errors / np.exp(design @ season_weights)
    season_weights[0] += np.log(np.mean(unexplained**2)) / 2  # from a geometric mean to a root mean square
    return MapFit(weights(np.full(STRIPS, True)), season_weights, cells, truth, kt * light)
