"""The brightening of the sky around the sun and along the horizon, by Perez et al. (1990).

pvlib has the same model, and a test holds the two together; importing it would delay the first paint.
"""

import numpy as np

from solarcore.arrays import Array
from solarcore.sky import perez
from solarcore.sky.atmosphere import air_mass

# The all-sites composite: F11, F12, F13, F21, F22 and F23 for each bin of clearness.
_COEFFICIENTS = np.array(
    [
        [-0.008, 0.588, -0.062, -0.060, 0.072, -0.022],
        [0.130, 0.683, -0.151, -0.019, 0.066, -0.029],
        [0.330, 0.487, -0.221, 0.055, -0.064, -0.026],
        [0.568, 0.187, -0.295, 0.109, -0.152, -0.014],
        [0.873, -0.392, -0.362, 0.226, -0.462, 0.001],
        [1.132, -1.237, -0.412, 0.288, -0.823, 0.056],
        [1.060, -1.600, -0.359, 0.264, -1.127, 0.131],
        [0.678, -0.327, -0.250, 0.156, -1.377, 0.251],
    ]
)


def brightening(dhi: Array, dni: Array, elevation: Array, normal: Array) -> tuple[Array, Array]:
    """F1 (around the sun) and F2 (along the horizon), as shares of diffuse.

    Light is in W/m², `normal` being the extraterrestrial, and `elevation` is in degrees.
    """
    zenith = np.radians(90 - elevation)
    brightness = perez.brightness(dhi, air_mass(elevation), normal)
    f11, f12, f13, f21, f22, f23 = _COEFFICIENTS[perez.clearness_class(dhi, dni, elevation)].T
    around_sun = np.maximum(f11 + f12 * brightness + f13 * zenith, 0)
    along_horizon = f21 + f22 * brightness + f23 * zenith
    return around_sun, along_horizon
