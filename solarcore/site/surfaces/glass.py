"""How much of the sun's energy clear glass lets through, by the angle at which it arrives."""

import numpy as np

from solarcore.arrays import Array

_REFRACTIVE_INDEX = 1.52  # of soda-lime glass
_OPTICAL_DEPTH = 0.095  # of a clear 3 mm pane, which then passes 0.83 face on, and two of them 0.70


def _pane(cosine: Array, optical_depth: Array | float) -> tuple[Array, Array]:
    """What one pane passes and what it reflects, each with a row for either polarisation.

    Fresnel's equations, with absorption along the refracted path, and with every reflection within the pane.
    """
    outside = np.clip(cosine, 1e-6, 1)
    inside = np.sqrt(1 - (1 - outside**2) / _REFRACTIVE_INDEX**2)
    across = (outside - _REFRACTIVE_INDEX * inside) / (outside + _REFRACTIVE_INDEX * inside)
    along = (inside - _REFRACTIVE_INDEX * outside) / (inside + _REFRACTIVE_INDEX * outside)
    at_a_face = np.array([across, along]) ** 2
    unabsorbed = np.exp(-optical_depth / inside)
    through = (1 - at_a_face) ** 2 * unabsorbed / (1 - (at_a_face * unabsorbed) ** 2)
    return through, at_a_face * (1 + unabsorbed * through)


def transmittance(cosine: Array, panes: int) -> Array:
    """Of one or two clear panes, at this cosine of the angle of incidence, with every reflection between them."""
    through, reflected = _pane(cosine, _OPTICAL_DEPTH)
    if panes == 2:
        through = through**2 / (1 - reflected**2)
    return through.mean(axis=0)


def tinted_pane(cosine: Array, face_on: Array) -> tuple[Array, Array]:
    """What is passed and what is reflected, at this cosine, by one pane that passes `face_on` at right angles."""
    at_a_face = ((_REFRACTIVE_INDEX - 1) / (_REFRACTIVE_INDEX + 1)) ** 2
    clearest = (1 - at_a_face) / (1 + at_a_face)
    plain = np.minimum(face_on, clearest)  # only a coating lets more through
    both_faces = (1 - at_a_face) ** 2
    unabsorbed = 2 * plain / (both_faces + np.sqrt(both_faces**2 + (2 * at_a_face * plain) ** 2))
    through, reflected = _pane(cosine, -np.log(unabsorbed))
    passing = through.mean(axis=0) * face_on / plain
    return passing, np.minimum(reflected.mean(axis=0), 1 - passing)


def angle_factor(cosine: Array) -> Array:
    """The g-value at this cosine of the angle of incidence, over the g-value face on: that of clear double glazing."""
    return transmittance(cosine, panes=2) / transmittance(np.array(1.0), panes=2)
