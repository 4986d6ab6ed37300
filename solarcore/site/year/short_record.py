"""A typical year from a few measured months and a long-term source.

Measured months stand. The others move towards what the measured ones say of the source's error, by as much as
their evidence bears: the best linear estimate, given the source's errors and the weather's (simple kriging).
"""

from dataclasses import dataclass

import numpy as np

from solarcore.arrays import Array, ratio

# A source's errors are measured against stations, and include those stations' own weather and faults.
# This part of their variance is treated as the source's own. `benchmarks.ranges` scores the outcome.
_SOURCES_OWN_PART = 0.25
_BELIEVABLE = 3  # standard deviations; beyond that a wrong unit or a shaded sensor is the likelier cause
_LEAST_VARIANCE = 1e-6  # keeps the equations solvable when both sides claim to be exact


@dataclass(frozen=True, eq=False)
class Combined:
    values: Array
    covariance: Array
    surprising: Array  # the measured months that the source and the weather together cannot explain


def combine(source: Array, source_errors: Array, measured: Array, measured_errors: Array) -> Combined:
    """Twelve means from a source's and from `measured`, which is NaN where absent. Errors are of logarithms."""
    known = np.isfinite(measured)
    telling = known & (source > 0) & (measured > 0)
    apart = np.log(np.where(telling, ratio(measured, source), 1))
    limit = _BELIEVABLE * np.sqrt(np.diag(source_errors + measured_errors))
    own = _SOURCES_OWN_PART * source_errors
    expected = own + measured_errors + _LEAST_VARIANCE * np.eye(12)
    gain = np.zeros((12, 12))
    gain[:, telling] = np.linalg.solve(expected[np.ix_(telling, telling)], own[telling]).T
    gain[known] = np.eye(12)[known]
    moved = source * np.exp(gain @ np.clip(apart, -limit, limit))
    left = np.eye(12) - gain
    return Combined(
        values=np.where(known, measured, moved),
        covariance=left @ source_errors @ left.T + gain @ measured_errors @ gain.T,
        surprising=np.abs(apart) > limit,
    )
