"""Error statistics. Errors are estimate minus measurement.

Every statistic follows from a few sums, so the bootstrap can resample blocks of sums, not points.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solarcore.arrays import Array, ratio

_ROUNDING_NOISE = 1e-12  # of the mean square; a smaller variance would give a correlation where there is none
_WORST = 1e30  # sorts an undefined score last
_IN_THE_INDICATOR = ("mbe", "mpe", "rmse", "rrmse", "efficiency")


@dataclass(frozen=True)
class Statistic:
    label: str
    meaning: str
    best: float  # its value for a perfect model
    has_unit: bool = False


STATISTICS = {
    "rrmse": Statistic("Typical error, %", "RMSE in % of the measured mean", 0),
    "rmse": Statistic("RMSE", "root mean square error", 0, True),
    "mbe": Statistic("Bias (MBE)", "mean bias error", 0, True),
    "mabe": Statistic("MABE", "mean absolute bias error", 0, True),
    "mpe": Statistic("MPE, %", "mean percentage error", 0),
    "mape": Statistic("MAPE, %", "mean absolute percentage error", 0),
    "r": Statistic("r", "correlation of estimate with measurement", 1),
    "r2": Statistic("R²", "the square of r", 1),
    "efficiency": Statistic("Efficiency", "1 − squared error / squared spread of the measurements", 1),
    "se": Statistic("Standard error", "scatter of the estimates about their regression line", 0, True),
    "slope": Statistic("Slope", "of that line, estimate on measurement", 1),
}


class _Sums(NamedTuple):
    """What is summed over the points. The rows of `sums` are in this order."""

    points: Array
    measured: Array
    error: Array
    measured_squared: Array
    error_squared: Array
    measured_times_error: Array
    absolute_error: Array
    relative_error: Array
    absolute_relative_error: Array
    positive_points: Array  # only these have a relative error


def sums(estimate: Array, measured: Array, block: Array | None = None) -> Array:
    """The sums that `from_sums` needs, along the first axis; with `block`, one column per block."""
    error = estimate - measured
    relative = ratio(error, measured, 0)
    parts = _Sums(
        points=np.ones(len(error)),
        measured=measured,
        error=error,
        measured_squared=measured**2,
        error_squared=error**2,
        measured_times_error=measured * error,
        absolute_error=np.abs(error),
        relative_error=relative,
        absolute_relative_error=np.abs(relative),
        positive_points=measured > 0,
    )
    if block is None:
        return np.array([part.sum() for part in parts], float)
    return np.array([np.bincount(block, part) for part in parts], float)


def from_sums(totals: Array) -> dict[str, Array]:
    """Every statistic of `STATISTICS`, from the result of `sums`."""
    total = _Sums(*totals)
    count = total.points
    mean = ratio(total.measured, count)
    bias = ratio(total.error, count)
    mean_square = ratio(total.measured_squared, count)
    square_error = ratio(total.error_squared, count)

    def without_noise(variance: Array) -> Array:
        return np.where(variance > _ROUNDING_NOISE * mean_square, variance, 0)

    # The estimate is the measurement plus the error, which gives its moments.
    measured_variance = without_noise(mean_square - mean**2)
    covariance = measured_variance + ratio(total.measured_times_error, count) - mean * bias
    estimate_variance = without_noise(2 * covariance - measured_variance + square_error - bias**2)
    r = np.clip(ratio(covariance, np.sqrt(measured_variance * estimate_variance)), -1, 1)
    slope = ratio(covariance, measured_variance)
    unexplained = np.maximum(estimate_variance - slope * covariance, 0)
    return {
        "rrmse": 100 * ratio(np.sqrt(square_error), mean),
        "rmse": np.sqrt(square_error),
        "mbe": bias,
        "mabe": ratio(total.absolute_error, count),
        "mpe": 100 * ratio(total.relative_error, total.positive_points),
        "mape": 100 * ratio(total.absolute_relative_error, total.positive_points),
        "r": r,
        "r2": r**2,
        "efficiency": 1 - ratio(square_error, measured_variance),
        "se": np.sqrt(unexplained * ratio(count, count - 2)),
        "slope": slope,
    }


def statistics(estimate: Array, measured: Array) -> dict[str, float]:
    """Score estimates against measurements.

    Parameters
    ----------
    estimate, measured : array
        Of one length and in one unit, without gaps.

    Returns
    -------
    dict
        Every statistic of `STATISTICS`; NaN where there are too few points to define it.
    """
    totals = sums(np.asarray(estimate, float), np.asarray(measured, float))
    return {name: float(value) for name, value in from_sums(totals).items()}


def performance_indicator(scores: dict[str, Array]) -> Array:
    """Nwokolo & Otse's equation 13, with models along the first axis. Higher is better.

    The paper scales signed errors, which rewards a large negative bias; here they are absolute.
    """
    total = np.zeros(scores["rmse"].shape)
    for name in _IN_THE_INDICATOR:
        distance = np.nan_to_num(np.abs(scores[name] - STATISTICS[name].best))
        scaled = ratio(distance - distance.min(axis=0), np.ptp(distance, axis=0), 0)
        total += np.median(scaled, axis=0) - scaled
    return total


def badness(scores: dict[str, Array], by: str) -> Array:
    """The quantity to sort by, lowest first."""
    if by == "gpi":
        return np.nan_to_num(-performance_indicator(scores), nan=_WORST)
    return np.nan_to_num(np.abs(scores[by] - STATISTICS[by].best), nan=_WORST)
