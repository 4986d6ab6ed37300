"""How much less of the sun's heat glass lets in at a slant."""

import numpy as np

from solarcore.arrays import Array

DEFAULT_G_VALUE = 0.6
# Roos's p and q: with these it follows Fresnel's equations for two clear panes
_PANES = 2
_COATING = 4


def angle_factor(cosine: Array) -> Array:
    """The g-value at this cosine of the angle of incidence, over the g-value face on.

    Roos's polynomial: 1 − 8 z^α − b z² − (−7 − b) z^γ, with z the angle as a share of 90°.
    """
    z = np.arccos(np.clip(cosine, 0, 1)) / (np.pi / 2)
    b = 0.25 / _COATING
    alpha = 5.2 + 0.7 * _COATING
    gamma = 5.26 + 0.06 * _PANES + (0.73 + 0.04 * _PANES) * _COATING
    return np.maximum(1 - 8 * z**alpha - b * z**2 + (7 + b) * z**gamma, 0)
