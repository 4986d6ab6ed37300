"""How wrong twelve monthly means may be, as covariances of their logarithms.

The sizes come from `benchmarks.ranges`, which measures them at ground stations.
"""

import json
from dataclasses import dataclass, fields
from functools import cache

import numpy as np

from solarcore.arrays import Array, filled, ratio
from solarcore.climate.monthly import MonthlyClimate, SourceKind
from solarcore.places import DATA_FOLDER

RANGES_FILE = DATA_FOLDER / "ranges.json"
SENSOR_ERROR = 0.015  # a tended pyranometer's daily sums: ±3% at 95% (WMO-No. 8, between its two best classes)
_MONTHS_APART = np.abs((np.arange(12)[:, None] - np.arange(12) + 6) % 12 - 6)
# A source that is wrong in one month is wrong in much the same way through that season.
_SHARED_WITH_SEASON = 0.6  # of a month's variance
_SEASON_MONTHS = 1.5  # standard deviation
_NEARNESS = np.exp(-0.5 * (_MONTHS_APART / _SEASON_MONTHS) ** 2)
_SAME_SEASON = _SHARED_WITH_SEASON * _NEARNESS + (1 - _SHARED_WITH_SEASON) * np.eye(12)
_CLOUDLESS_KT = 0.8
_DULL_KT = 0.3  # stands in for the months of polar night
_CLOUD_LIMITS = (0.3, 2)  # no sky is free of error, and none is all error
_LEAST_SHARE = 0.15  # of diffuse, in the clearest month at any station
_PAGE_SLOPE = 1.13  # how fast a month's diffuse share falls with its clearness (Page 1961)
# No station record tests these two sources, so they take the grid's errors, enlarged.
_ROUGHER = {SourceKind.ISLAND: 1.5, SourceKind.ESTIMATED: 1.3}


@dataclass(frozen=True)
class Size:
    """Standard deviations of an error that lasts all year, and of one that changes with the season."""

    lasting: float
    seasonal: float

    def covariance(self, scale: Array | float = 1.0) -> Array:
        """12 × 12, with each month's error multiplied by `scale`."""
        by_month = np.broadcast_to(scale, 12)
        return np.outer(by_month, by_month) * (self.lasting**2 + self.seasonal**2 * _SAME_SEASON)


@dataclass(frozen=True)
class Calibration:
    """Everything that the benchmark fits."""

    grid: Size
    satellite: Size
    diffuse: Size  # the model's, at a diffuse share of one half
    weather: Size  # one year against the long term, at a clearness of one half; `seasonal` is month by month
    weather_diffuse: Size  # the same for diffuse, beyond what global explains
    sky_weights: tuple[float, ...]  # the mix of isotropic, Hay–Davies and Perez on mean days that best fits real hours
    surface: tuple[float, ...]  # one size for each of `Response.doubts`, on mean days

    def as_json(self) -> str:
        """As `shipped` reads it."""
        stored = {}
        for field in fields(self):
            value = getattr(self, field.name)
            if isinstance(value, Size):
                value = [value.lasting, value.seasonal]
            stored[field.name] = np.round(value, 4).tolist()
        return json.dumps(stored) + "\n"


@cache
def shipped() -> Calibration:
    """The sizes fitted on every sound station."""
    stored = json.loads(RANGES_FILE.read_text(encoding="utf-8"))
    sizes = {field.name: Size(*stored[field.name]) for field in fields(Calibration) if field.type is Size}
    return Calibration(**stored | sizes)


@dataclass(frozen=True, eq=False)
class Errors:
    """12 × 12 covariances: of global, and of diffuse beyond what the error in global explains."""

    ghi: Array
    dhi: Array


def diffuse_response(kt: Array, share: Array) -> Array:
    """The change in log diffuse for a change in log global. A sunnier month has a smaller diffuse share."""
    return np.clip(1 - _PAGE_SLOPE * ratio(filled(kt, 0), share, 0), -1, 1)


def source_errors(climate: MonthlyClimate, sizes: Calibration) -> Array:
    """Of a source's global, against the long-term truth at the place."""
    if climate.kind is SourceKind.TYPED:
        return np.zeros((12, 12))
    if climate.kind in (SourceKind.POWER, SourceKind.PVGIS, SourceKind.FILE):
        return sizes.satellite.covariance(cloudiness(climate.kt))
    usual = sizes.grid.covariance(cloudiness(climate.kt) * _ROUGHER.get(climate.kind, 1))
    return usual + climate.doubt.extra_error**2  # the same in every month


def cloudiness(kt: Array) -> Array:
    """1 at a clearness of one half. Cloud is what varies between years, and what sources get wrong."""
    cloud = (_CLOUDLESS_KT - filled(kt, _DULL_KT)) / (_CLOUDLESS_KT - 0.5)
    return np.sqrt(np.clip(cloud, *_CLOUD_LIMITS))


def model_errors(share: Array, strangeness: float, sizes: Calibration) -> Array:
    """Of modelled diffuse. The same error in the share weighs more where the share is small."""
    return sizes.diffuse.covariance(np.sqrt(0.5 / np.clip(share, _LEAST_SHARE, 1)) * strangeness)


def weather_errors(kt: Array, years: Array, sizes: Calibration) -> Errors:
    """Of the means of so many `years` of each month, against the long term."""
    fewness = 1 / np.sqrt(np.maximum(years, 1))

    def covariance(size: Size, restless: Array | float) -> Array:
        return np.outer(fewness, fewness) * (size.lasting**2 + np.eye(12) * (size.seasonal * restless) ** 2)

    # Cloudy months vary most. Whole years vary about as much in Africa as in Europe.
    return Errors(covariance(sizes.weather, cloudiness(kt) ** 2), covariance(sizes.weather_diffuse, 1))
