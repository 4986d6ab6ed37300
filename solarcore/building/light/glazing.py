"""How much of the sun's energy glass lets through, by the angle at which it arrives."""

import numpy as np

from solarcore.arrays import Array
from solarcore.building.geometry.fabric import Fabric
from solarcore.site.surfaces.glass import angle_factor, transmittance

DEFAULT_G_VALUE = 0.6
_STEPS = 512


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
        shares[through] = transmittance(cosine[through], panes=1)
    return shares
