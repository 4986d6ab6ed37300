"""Error statistics. Errors are estimate minus measurement.

Every statistic follows from a few sums, so the bootstrap can resample blocks of sums, not points.
"""

from dataclasses import dataclass

import numpy as np

from solarcore.arrays import Array, ratio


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


def sums(estimate: Array, measured: Array, block: Array | None = None) -> Array:
    """The ten sums, along the first axis; with `block`, one column per block."""
    error = estimate - measured
    relative = ratio(error, measured, 0)
    parts = (
        np.ones(len(error)),
        measured,
        error,
        measured**2,
        error**2,
        measured * error,
        np.abs(error),
        relative,
        np.abs(relative),
        measured > 0,
    )
    return np.array([part.sum() if block is None else np.bincount(block, part) for part in parts], float)


def from_sums(totals: Array) -> dict[str, Array]:
    """Every statistic of `STATISTICS`, from the result of `sums`."""
    count = totals[0]
    positive = totals[9]
    mean, bias, mean_square, square_error, cross, absolute = (ratio(total, count) for total in totals[1:7])
    # A variance that is only rounding noise would give a correlation where there is none.
    spread = np.where(mean_square - mean**2 > 1e-12 * mean_square, mean_square - mean**2, 0)
    covariance = spread + cross - mean * bias
    own_spread = 2 * covariance - spread + square_error - bias**2
    own_spread = np.where(own_spread > 1e-12 * mean_square, own_spread, 0)
    r = np.clip(ratio(covariance, np.sqrt(spread * own_spread)), -1, 1)
    slope = ratio(covariance, spread)
    return {
        "rrmse": 100 * ratio(np.sqrt(square_error), mean),
        "rmse": np.sqrt(square_error),
        "mbe": bias,
        "mabe": absolute,
        "mpe": 100 * ratio(totals[7], positive),
        "mape": 100 * ratio(totals[8], positive),
        "r": r,
        "r2": r**2,
        "efficiency": 1 - ratio(square_error, spread),
        "se": np.sqrt(np.maximum(own_spread - slope * covariance, 0) * ratio(count, count - 2)),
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
    for name in ("mbe", "mpe", "rmse", "rrmse", "efficiency"):
        distance = np.nan_to_num(np.abs(scores[name] - STATISTICS[name].best))
        scaled = ratio(distance - distance.min(axis=0), np.ptp(distance, axis=0), 0)
        total += np.median(scaled, axis=0) - scaled
    return total


def badness(scores: dict[str, Array], by: str) -> Array:
    """The quantity to sort by, lowest first."""
    value = -performance_indicator(scores) if by == "gpi" else np.abs(scores[by] - STATISTICS[by].best)
    return np.nan_to_num(value, nan=1e30)
