"""The skies behind each moment: its own for a real hour, and a mix of dull and clear ones for a mean day.

A mean day's sky is always half cloudy. Perez's model, made for single hours, would give it a bright ring round
the sun that neither the dull days nor the clear ones have.
"""

from dataclasses import dataclass

import numpy as np

from solarcore.arrays import Array
from solarcore.site.year.moments import SkyYear
from solarcore.sky import cloudless, perez
from solarcore.sky.atmosphere import air_mass_of_1966

# Counted at twelve stations by benchmarks/building_skies.py: at each sunniness, the percentage of diffuse light
# that falls under each of Perez's classes, from overcast to clear; and each class's mean brightness.
SUNNINESS = np.array([0.0, 0.14, 0.28, 0.45, 0.63, 0.82, 0.94])
_SHARES = np.array(
    [
        [100, 0, 0, 0, 0, 0, 0, 0],
        [42, 20, 14, 12, 8, 4, 1, 0],
        [34, 14, 13, 13, 12, 9, 3, 1],
        [19, 13, 12, 14, 17, 14, 6, 5],
        [14, 10, 10, 11, 15, 19, 11, 10],
        [8, 6, 7, 7, 11, 16, 16, 30],
        [3, 3, 4, 5, 8, 13, 16, 48],
    ]
)
_BRIGHTNESS = np.array([0.25, 0.33, 0.35, 0.32, 0.26, 0.19, 0.14, 0.09])


@dataclass(frozen=True, eq=False)
class SkyMix:
    moment: Array
    dhi: Array  # the part of that moment's diffuse which falls under this sky
    sky_class: Array
    brightness: Array


def cloudless_dni(year: SkyYear) -> Array:
    """The yardstick of sunniness, in W/m²."""
    return year.normal * cloudless.sunniness_yardstick(year.elevation)


def own_skies(year: SkyYear) -> SkyMix:
    """Each moment taken as one sky."""
    brightness = perez.brightness(year.dhi, air_mass_of_1966(year.elevation), year.normal)
    return SkyMix(
        np.arange(len(year.dhi)), year.dhi, perez.clearness_class(year.dhi, year.dni, year.elevation), brightness
    )


def skies_of(year: SkyYear, real: Array) -> SkyMix:
    """The skies of a year in which the moments flagged `real` are real hours, and the others mean days."""
    own = own_skies(year)
    means = np.flatnonzero(~real)
    sunniness = (year.dni / cloudless_dni(year))[means]
    shares = np.array([np.interp(sunniness, SUNNINESS, column) for column in _SHARES.T])
    classes = np.repeat(np.arange(len(shares)), len(means))
    return SkyMix(
        np.concatenate([own.moment[real], np.tile(means, len(shares))]),
        np.concatenate([own.dhi[real], (year.dhi[means] * shares / shares.sum(axis=0)).ravel()]),
        np.concatenate([own.sky_class[real], classes]),
        np.concatenate([own.brightness[real], _BRIGHTNESS[classes]]),
    )
