"""Fit and cross-validate the offline grid's correction against NASA SSE's 22-year monthly means."""

from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pvlib

from solarcore import sun
from solarcore.arrays import Array
from solarcore.climate.grid import KT_LIMITS, correction_terms, faded_in_winter, interpolate, island_terms

_REGIONS_BY_LONGITUDE = 12


@dataclass(frozen=True)
class Cells:
    terms: Array  # cell, month, term
    above: Array
    truth: Array
    latitude: Array
    region: Array
    raw: Array | None = None  # the uncorrected kt, where the grid has one

    def fit(self, rows: Array | slice = slice(None)) -> Array:
        """Least squares on irradiation, so that dark months count for little."""
        design = (self.terms * self.above[..., None])[rows]
        return np.linalg.lstsq(design.reshape(-1, design.shape[-1]), self.truth[rows].ravel())[0]

    def cross_validated(self) -> Array:
        estimate = np.empty(self.truth.shape)
        for region in np.unique(self.region):
            out = self.region == region
            kt = self.terms[out] @ self.fit(~out)
            kt = kt if self.raw is None else faded_in_winter(kt, self.raw[out], self.above[out])
            estimate[out] = np.clip(kt, *KT_LIMITS) * self.above[out]
        return estimate

    def score(self, estimate: Array, rows: Array | slice = slice(None)) -> dict[str, float]:
        error, mean = (estimate - self.truth)[rows], self.truth[rows].mean()
        return {
            "cells": len(error),
            "monthly_rmse": 100 * np.sqrt(np.mean(error**2)) / mean,
            "bias": 100 * error.mean() / mean,
        }


def _pvlib_map(name: str) -> Array:
    """A whole map at once: pvlib's look-up functions would open the file for each of 64,800 cells."""
    with h5py.File(Path(pvlib.__file__).parent / "data" / name) as file:
        return next(iter(file.values()))[:]


def load_cells(path: Path) -> tuple[Cells, Cells]:
    """The land cells that the grid covers, and the cells with some land that it misses."""
    table = pd.read_csv(path, sep=" ", skiprows=13, na_values=["na", -999]).dropna()
    latitude, longitude = table["Lat"].to_numpy() + 0.5, table["Lon"].to_numpy() + 0.5
    row, column = ((90 - latitude) * 12).astype(int), ((longitude + 180) * 12).astype(int)
    heights = _pvlib_map("Altitude.h5")
    land = heights[row, column] != 255
    some_land = (heights != 255).reshape(180, 12, 360, 12).any(axis=(1, 3))[row // 12, column // 12]
    kt, spread = interpolate(latitude, longitude)
    covered = np.isfinite(kt).all(axis=1)
    truth = table.iloc[:, 2:14].to_numpy()
    region = (longitude + 180) // (360 / _REGIONS_BY_LONGITUDE)

    def cells(rows: Array, terms: Array, raw: Array | None = None) -> Cells:
        return Cells(
            terms, sun.extraterrestrial_monthly(latitude[rows]), truth[rows], latitude[rows], region[rows], raw
        )

    inland, islands = land & covered, some_land & ~covered & (latitude > -60)
    local = (
        _pvlib_map("LinkeTurbidities.h5")[row, column][inland] / 20,
        heights[row, column][inland] * 28.0 - 450,
    )
    terms = correction_terms(latitude[inland], kt[inland], spread[inland], *local)
    return cells(inland, terms, kt[inland]), cells(islands, island_terms(latitude[islands]))
