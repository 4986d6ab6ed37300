"""Drummond's (1956) correction for the sky that a shadow band hides."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from solarcore.arrays import Array
from solarcore.errors import InputError
from solarcore.measurements import Measurements
from solarcore.sun import sunlit_means

_WIDEST = 0.45  # of the radius; the formula assumes a narrow band


def drummond_factor(latitude: float, declination: ArrayLike, width: float, radius: float) -> Array:
    """1 / (1 − X), with X = (2b / πr) cos³δ (cos φ cos δ sin ωs + ωs sin φ sin δ)."""
    if not 0 < width <= _WIDEST * radius:
        raise InputError("A shadow band's width must be above zero and under 45% of its radius. Give both in one unit.")
    mean_cosine, _ = sunlit_means(latitude, declination, -180.0, 180.0)
    return 1 / (1 - 2 * width / radius * np.cos(np.radians(declination)) ** 3 * mean_cosine)


def correct_shadow_band(record: Measurements, width: float, radius: float) -> Measurements:
    """Raise diffuse for the part of an evenly bright sky that a shadow band hides (Drummond 1956).

    Parameters
    ----------
    record : Measurements
    width, radius : float
        Of the band, both in one unit.

    Returns
    -------
    Measurements
        A copy, with a warning that gives the size of the correction.
    """
    if not record.has_diffuse:
        raise InputError("The shadow-band correction needs a diffuse column, and the file has none. Switch it off.")
    factor = drummond_factor(record.site.latitude, record.sun.declination, width, radius)
    note = f"Diffuse was raised by {factor.min() - 1:.0%} to {factor.max() - 1:.0%} for the shadow band."
    return replace(record, data=record.data.assign(dhi=record.data["dhi"] * factor), warnings=(*record.warnings, note))
