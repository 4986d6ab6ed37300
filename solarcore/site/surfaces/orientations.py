"""Every tilt and orientation at once, and the best of them."""

from dataclasses import dataclass, replace

import numpy as np

from solarcore.arrays import Array, ratio
from solarcore.months import DAYS_IN_MONTH, seasons
from solarcore.site.surfaces.planes import Exposure, SkyParts, Surface, open_sky
from solarcore.site.year.moments import unit_vectors
from solarcore.sun import equator_azimuth

TILTS = np.arange(0, 91, 5)
AZIMUTHS = np.arange(0, 360, 5)
NEAR_BEST = 0.95
_MOST_DIRECTIONS = 4000  # mean days have fewer, and are never merged
_CELL_ELEVATION = 2  # degrees; about a ten-minute arc of the sun
_CELL_AZIMUTH = 4
_PLANES_AT_ONCE = 64  # their cosines then fit in the processor's cache
_TIE_BREAK = 1e-4  # far below any real difference between two directions
_LEAST_LIGHT = 1e-9  # kWh/m²; lets the tie be broken in polar night too


@dataclass(frozen=True, eq=False)
class OrientationMap:
    yearly: Array  # kWh/m² for each of TILTS × AZIMUTHS
    best: dict[str, Surface]  # for the "year", "winter" and "summer"

    @property
    def near_best(self) -> Array:
        return self.yearly >= NEAR_BEST * self.yearly.max()


class _Collector:
    """Monthly sums on many planes. `setting` gives the ground and the horizon."""

    def __init__(self, parts: SkyParts, setting: Surface) -> None:
        year = parts.year
        self.setting = setting
        energy = (year.dni + parts.around_sun) * setting.lit_share(year.elevation, year.azimuth) * year.hours / 1000
        rays = year.towards_sun * energy[:, None]
        month = year.month
        if len(month) > _MOST_DIRECTIONS:
            # Rays from nearly one direction add as vectors, which keeps years of real hours quick.
            row = year.elevation // _CELL_ELEVATION
            column = year.azimuth // _CELL_AZIMUTH
            _, first, cell = np.unique((month * 100 + row) * 100 + column, return_index=True, return_inverse=True)
            rays = np.column_stack([np.bincount(cell, axis) for axis in rays.T])
            month = month[first]
        self.rays = rays.T.astype(np.float32)
        self.in_month = (month[:, None] == np.arange(12)).astype(np.float32)
        self.even = year.by_month(parts.even)
        self.near_horizon = year.by_month(parts.near_horizon)
        level = Exposure(year, Surface(horizon=setting.horizon))
        self.ground = year.by_month(level.total(parts)) * setting.monthly_albedo

    def _sunward(self, normals: Array) -> Array:
        cosines = normals.astype(np.float32) @ self.rays
        return np.maximum(cosines, 0, out=cosines) @ self.in_month

    def monthly(self, tilt: Array, azimuth: Array) -> Array:
        normals = unit_vectors(tilt, azimuth).reshape(-1, 3)
        dome, band = open_sky(normals, self.setting)
        starts = range(0, len(normals), _PLANES_AT_ONCE)
        sunward = np.concatenate([self._sunward(normals[start : start + _PLANES_AT_ONCE]) for start in starts])
        daily = sunward + np.outer(dome, self.even) + np.outer(band, self.near_horizon)
        return (daily + np.outer((1 - normals[:, 2]) / 2, self.ground)) * DAYS_IN_MONTH


def orientation_map(parts: SkyParts, setting: Surface, latitude: float) -> OrientationMap:
    """Yearly kWh/m² on every plane, and the best planes, over the ground and under the horizon of `setting`."""
    collector = _Collector(parts, replace(setting, overhang=None))
    monthly = collector.monthly(TILTS[:, None], AZIMUTHS)
    periods = {"year": list(range(12))} | {name: seasons(latitude)[name] for name in ("winter", "summer")}
    # Where directions tie, as on a flat roof or at the pole, the one towards the equator wins.
    azimuths = np.tile(AZIMUTHS, len(TILTS))
    equatorward = 1 + _TIE_BREAK * np.cos(np.radians(azimuths - equator_azimuth(latitude)))
    best = {}
    for period, months in periods.items():
        totals = monthly[:, months].sum(axis=1) + _LEAST_LIGHT
        azimuth = azimuths[np.argmax(totals * equatorward)]
        by_degree = collector.monthly(np.arange(91), azimuth)[:, months].sum(axis=1)
        tilt = np.argmax(ratio(by_degree, by_degree.max(), 0))
        best[period] = replace(setting, tilt=float(tilt), azimuth=float(azimuth), overhang=None)
    return OrientationMap(monthly.sum(axis=1).reshape(len(TILTS), len(AZIMUTHS)), best)
