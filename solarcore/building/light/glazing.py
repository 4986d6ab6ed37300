"""How much less of the sun's heat glass lets in at a slant."""

import numpy as np

from solarcore.arrays import Array
from solarcore.building.geometry.fabric import Fabric

DEFAULT_G_VALUE = 0.6
# Roos's p and q: with these it follows Fresnel's equations for two clear panes
_PANES = 2
_COATING = 4
# His coefficients and powers
_A = 8
_B = 0.25 / _COATING
_C = 1 - _A - _B
_ALPHA = 5.2 + 0.7 * _COATING
_BETA = 2
_GAMMA = 5.26 + 0.06 * _PANES + (0.73 + 0.04 * _PANES) * _COATING
_STEPS = 512
_CLEAR_PANE = 0.85  # of the sun's energy, face on: clear float glass passes 0.83 at 3 mm, and low-iron glass 0.9


def angle_factor(cosine: Array) -> Array:
    """The g-value at this cosine of the angle of incidence, over the g-value face on.

    Roos's polynomial: 1 − a z^α − b z^β − c z^γ, with z the angle as a share of 90°.
    """
    z = np.arccos(np.clip(cosine, 0, 1)) / (np.pi / 2)
    return np.maximum(1 - _A * z**_ALPHA - _B * z**_BETA - _C * z**_GAMMA, 0)


_TABLE = angle_factor((np.arange(_STEPS + 1) + 0.5) / _STEPS).astype(np.float32)


def tabled_angle_factor(cosine: Array) -> Array:
    """`angle_factor` from a table, which is quick enough for every ray."""
    return _TABLE.take((cosine * _STEPS).astype(np.intp), mode="clip")


def passed(fabric: Fabric, points: Array, directions: Array, reach: Array | float = np.inf) -> Array:
    """The share of the light along each ray that free-standing glass lets by. Only the first pane met counts."""
    shares = np.ones(points.shape[1], np.float32)
    if len(fabric.clear):
        cosine = fabric.pane_cosines(points, directions, reach)
        through = np.isfinite(cosine)
        shares[through] = _CLEAR_PANE * tabled_angle_factor(cosine[through])
    return shares
