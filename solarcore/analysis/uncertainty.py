"""How sure a fit's coefficients are.

Points of one week or month share their weather, so they are not independent witnesses. The jackknife, which leaves
out one whole cluster at a time, allows for that even with few clusters, if it is read with Student's t on one degree
of freedom fewer than there are clusters.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solarcore.analysis.observations import Observations
from solarcore.arrays import Array
from solarcore.models.record import Scale

_LEAST_CLUSTERS = 6  # with fewer, t is over 2.7, and the next shorter kind serves better
_WEEK = np.timedelta64(7, "D")


@dataclass(frozen=True, eq=False)
class Uncertainty:
    covariance: Array
    freedom: int  # degrees of freedom for Student's t
    method: str  # a sentence for the reader


def clusters(observations: Observations, rows: Array) -> tuple[Array, str]:
    """A cluster number for each of `rows`, and the clusters' name: the longest kind of which there are six."""
    time = observations.inputs["time"][rows]
    kinds = {"years": time.astype("datetime64[Y]"), "months": time.astype("datetime64[M]")}
    if observations.scale in (Scale.MINUTE, Scale.HOURLY, Scale.DAILY):
        days = time.astype("datetime64[D]")
        kinds |= {"weeks": (days - days.min()) // _WEEK, "days": days}
    numbered = {name: np.unique(keys, return_inverse=True)[1] for name, keys in kinds.items()}
    name = next((name for name, number in numbered.items() if number.max() + 1 >= _LEAST_CLUSTERS), list(kinds)[-1])
    return numbered[name], name


def _jackknife(changes: Array, name: str) -> Uncertainty:
    """`changes` has a row per cluster: how the coefficients move when it is left out."""
    count = len(changes)
    method = f"Standard errors come from a jackknife that leaves out each of {count} {name} in turn."
    # The customary factor (count − 1) / count is left out: with it, bands on few clusters cover about 93%.
    return Uncertainty(changes.T @ changes, count - 1, method)


def from_residuals(gradient: Array, residual: Array, cluster: Array, name: str) -> Uncertainty:
    """The jackknife without refitting: exact for a sum of terms, and one Gauss–Newton step for a logistic."""
    count = cluster.max() + 1
    points, size = gradient.shape
    # An orthonormal basis keeps high powers of kt from costing precision.
    basis, scale = np.linalg.qr(gradient)
    back = np.linalg.pinv(scale)
    if count == points:
        method = f"Standard errors are those of ordinary least squares, with the {points} values taken as independent."
        return Uncertainty(back @ back.T * (residual @ residual) / (points - size), points - size, method)
    changes = [
        back @ np.linalg.pinv(np.eye(size) - basis[out].T @ basis[out]) @ (basis[out].T @ residual[out])
        for out in (cluster == number for number in range(count))
    ]
    return _jackknife(np.array(changes), name)


def from_refits(refit: Callable[[Array], Array], coefficients: Array, cluster: Array, name: str) -> Uncertainty:
    """The jackknife of any fit. `refit` takes which rows to keep, and returns coefficients."""
    return _jackknife(np.array([refit(cluster != number) - coefficients for number in range(cluster.max() + 1)]), name)
