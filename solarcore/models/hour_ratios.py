"""How a day's sunlight is shared among its hours."""

import numpy as np
from numpy.typing import ArrayLike

from solarcore import sun
from solarcore.arrays import Array, ratio


def diffuse_hour_ratio(hour_angle: ArrayLike, sunset_angle: ArrayLike) -> Array:
    """Liu & Jordan's rd: an hour's share of the day's diffuse."""
    angle = np.radians(hour_angle)
    sunset = np.radians(sunset_angle)
    above_horizon = np.maximum(np.cos(angle) - np.cos(sunset), 0)
    whole_day = np.sin(sunset) - sunset * np.cos(sunset)
    return np.pi / 24 * ratio(above_horizon, whole_day, 0)


def _noon_weights(sunset_angle: ArrayLike) -> tuple[Array, Array]:
    """Collares-Pereira & Rabl's a and b."""
    season = np.sin(np.radians(np.subtract(sunset_angle, 60)))
    return 0.409 + 0.5016 * season, 0.6609 - 0.4767 * season


def global_hour_ratio(hour_angle: ArrayLike, sunset_angle: ArrayLike) -> Array:
    """Collares-Pereira & Rabl's rt = (a + b cos ω) rd: an hour's share of the day's global."""
    a, b = _noon_weights(sunset_angle)
    return (a + b * np.cos(np.radians(hour_angle))) * diffuse_hour_ratio(hour_angle, sunset_angle)


def noon_peak(latitude: float, declination: ArrayLike, hour_angle: ArrayLike) -> Array:
    """rt / rd, made to hold in polar day: there the sun circles at one height, so the peak fades with its swing."""
    a, b = _noon_weights(sun.sunset_angle(latitude, declination))
    swing = 1 / np.maximum(np.tan(np.radians(latitude)) * np.tan(np.radians(declination)), 1)
    return a + b * swing * np.cos(np.radians(hour_angle))
