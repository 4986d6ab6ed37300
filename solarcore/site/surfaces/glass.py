"""How much of the sun's energy clear glass lets through, by the angle at which it arrives."""

import numpy as np

from solarcore.arrays import Array

_REFRACTIVE_INDEX = 1.52  # of soda-lime glass
_OPTICAL_DEPTH = 0.095  # of a clear 3 mm pane, which then passes 0.83 face on, and two of them 0.70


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
