"""How much of the sun's energy glass lets through, by the angle at which it arrives."""

import numpy as np

from solarcore.arrays import Array
from solarcore.building.geometry.fabric import Fabric

DEFAULT_G_VALUE = 0.6
_REFRACTIVE_INDEX = 1.52  # of soda-lime glass
_OPTICAL_DEPTH = 0.095  # of a clear 3 mm pane, which then passes 0.83 face on, and two of them 0.70
_STEPS = 512


def transmittance(cosine: Array, panes: int) -> Array:
    """Of one or two clear panes, at this cosine of the angle of incidence.

    Fresnel's equations for each polarisation, with absorption along the refracted path, and with every reflection
    within and between the panes.
    """
    outside = np.clip(cosine, 1e-6, 1)
    inside = np.sqrt(1 - (1 - outside**2) / _REFRACTIVE_INDEX**2)
    across = (outside - _REFRACTIVE_INDEX * inside) / (outside + _REFRACTIVE_INDEX * inside)
    along = (inside - _REFRACTIVE_INDEX * outside) / (inside + _REFRACTIVE_INDEX * outside)
    at_a_face = np.array([across, along]) ** 2
    unabsorbed = np.exp(-_OPTICAL_DEPTH / inside)
    through = (1 - at_a_face) ** 2 * unabsorbed / (1 - (at_a_face * unabsorbed) ** 2)
    if panes == 2:
        reflected = at_a_face * (1 + unabsorbed * through)
        through = through**2 / (1 - reflected**2)
    return through.mean(axis=0)


def angle_factor(cosine: Array) -> Array:
    """The g-value at this cosine of the angle of incidence, over the g-value face on: that of clear double glazing."""
    return transmittance(cosine, panes=2) / transmittance(np.array(1.0), panes=2)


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
