"""Illuminance from irradiance, by the luminous efficacies of Perez et al. (1990), Table 4."""

import numpy as np
import pandas as pd

from solarcore.arrays import Array
from solarcore.sky import perez
from solarcore.sky.atmosphere import air_mass
from solarcore.sun import IntervalSun

# For each bin of clearness, four coefficients each of diffuse, direct normal and the zenith.
_COEFFICIENTS = np.array(
    [
        [97.24, -0.46, 12.00, -8.91, 57.20, -4.55, -2.98, 117.12, 40.86, 26.77, -29.59, -45.75],
        [107.22, 1.15, 0.59, -3.95, 98.99, -3.46, -1.21, 12.38, 26.58, 14.73, 58.46, -21.25],
        [104.97, 2.96, -5.53, -8.77, 109.83, -4.90, -1.71, -8.81, 19.34, 2.28, 100.00, 0.25],
        [102.39, 5.59, -13.95, -13.90, 110.34, -5.84, -1.99, -4.56, 13.25, -1.39, 124.79, 15.66],
        [100.71, 5.94, -22.75, -23.74, 106.36, -3.97, -1.75, -6.16, 14.47, -5.09, 160.09, 9.13],
        [106.42, 3.83, -36.15, -28.83, 107.19, -1.25, -1.51, -26.73, 19.76, -3.88, 154.61, -19.21],
        [141.88, 1.90, -53.24, -14.03, 105.75, 0.77, -1.26, -34.44, 28.39, -9.67, 151.58, -69.39],
        [152.23, 0.35, -45.27, -7.98, 101.18, 1.58, -1.10, -8.29, 42.91, -19.62, 130.80, -164.08],
    ]
)


def daylight(sunlight: pd.DataFrame, sun: IntervalSun, dew_point: Array) -> pd.DataFrame:
    """`global`, `direct` (normal) and `diffuse` illuminance in lux, and the `zenith`'s luminance in cd/m².

    `sunlight` has `dhi` and `dni` in W/m², and `dew_point` is in °C. Global is the sum of its two parts.
    """
    dhi = sunlight["dhi"].to_numpy()
    dni = sunlight["dni"].to_numpy()
    cosine = sun.cos_zenith
    zenith = np.arccos(cosine)
    elevation = 90 - np.degrees(zenith)
    brightness = np.clip(perez.brightness(dhi, air_mass(elevation), sun.normal), perez.DARKEST, perez.BRIGHTEST)
    water = _precipitable_water_cm(dew_point)
    of_sky, of_beam, of_zenith = np.split(_COEFFICIENTS[perez.clearness_class(dhi, dni, elevation)].T, 3)

    a, b, c, d = of_sky
    diffuse = dhi * (a + b * water + c * cosine + d * np.log(brightness))
    a, b, c, d = of_beam
    direct = np.maximum(dni * (a + b * water + c * np.exp(5.73 * zenith - 5) + d * brightness), 0)
    a, b, c, d = of_zenith
    overhead = np.maximum(dhi * (a + b * cosine + c * np.exp(-3 * zenith) + d * brightness), 0)
    return pd.DataFrame({"global": diffuse + direct * cosine, "direct": direct, "diffuse": diffuse, "zenith": overhead})


def _precipitable_water_cm(dew_point: Array) -> Array:
    """The paper's equation 3."""
    return np.exp(0.07 * dew_point - 0.075)
