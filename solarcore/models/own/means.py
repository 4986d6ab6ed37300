"""The forms of solarcore's daily, monthly and monthly-hourly models. Their constants were chosen on stations.

Cloud and haze both dim the sky, but haze scatters most of what it takes from the beam on towards the ground. At
one clearness index, a dusty sky therefore has far more diffuse than a clean one with some cloud.
"""

from collections.abc import Sequence

import numpy as np

from solarcore.arrays import Array
from solarcore.models.terms import Inputs

_SKY = frozenset({"aerosol", "veil", "month", "latitude", "altitude"})
# Sines of the sun's height through a day, over their mean, at six times that each stand for a sixth of its light.
_THROUGH_A_DAY = np.sqrt(1 - np.linspace(1 / 12, 11 / 12, 6) ** 2) / (np.pi / 4)


def _sine(degrees: Array, least: float = 4) -> Array:
    return np.sin(np.radians(np.maximum(degrees, least)))


def _year_angle(given: Inputs) -> Array:
    """0 in July."""
    return 2 * np.pi * (given["month"] - 6) / 12


def snowiness(given: Inputs) -> Array:
    """0 to 1: how likely snow is on the ground, from a zonal-mean air temperature."""
    latitude = given["latitude"]
    celsius = 27 - 0.0065 * latitude**2 + 0.27 * latitude * np.cos(_year_angle(given)) - 0.005 * given["altitude"]
    return 1 / (1 + np.exp(celsius / 3))


def spring(given: Inputs) -> Array:
    """+1 in spring, when dust and smoke peak, and −1 in autumn. It fades out towards the equator."""
    return -np.clip(given["latitude"] / 30, -1, 1) * np.sin(_year_angle(given))


def logistic(value: Array) -> Array:
    return 0.5 + 0.5 * np.tanh(value / 2)


def dustiness(given: Inputs) -> Array:
    """0 in clean air and 1 in the thickest dust. The map is too rough to tell much apart at either end."""
    return logistic((given["aerosol"] - 0.28) / 0.09)


def _least_share(month_kt: Array, cleanest: float) -> Array:
    """A month darker than any station's is all cloud, wherever the fitted terms would lead."""
    return np.maximum(1 - 2.2 * month_kt, cleanest)


class Monthly:
    """Hd / H0 as a sum of eight terms, held under the share that an overcast month has."""

    inputs = _SKY | {"kt", "elevation_month"}

    def __init__(self, coefficients: Sequence[float]) -> None:
        self.coefficients = np.array(coefficients)

    @staticmethod
    def terms(given: Inputs) -> Array:
        kt = np.minimum(given["kt"], 0.8)
        terms = (
            np.ones(kt.shape),
            kt - 0.5,
            np.maximum(kt - 0.6, 0),
            np.maximum(0.42 - kt, 0),
            dustiness(given) * np.clip((kt - 0.2) / 0.3, 0, 1),  # cloud hides haze
            given["veil"] * _sine(given["elevation_month"]) ** 2,  # under a low sun, the veil is mostly cloud
            snowiness(given) * np.maximum(kt - 0.4, 0),
            spring(given) * np.clip(kt - 0.4, 0, 0.35),
        )
        return np.stack(terms, axis=-1)

    @staticmethod
    def link(total: Array, kt: Array) -> Array:
        """The diffuse ratio from the sum of the terms."""
        # Even the dullest month has some sun, and the cleanest air still scatters.
        return np.clip(total / np.maximum(kt, 1e-3), _least_share(kt, 0.08), np.maximum(1 - 0.8 * kt, 0.7))

    def __call__(self, given: Inputs) -> Array:
        # Snow and dust together could make a brighter month the more diffuse, just past these two bends.
        duller = (np.minimum(given["kt"], bend) for bend in (0.4, 0.42))
        return np.min([self._share({**given, "kt": kt}) for kt in (given["kt"], *duller)], axis=0)

    def _share(self, given: Inputs) -> Array:
        return self.link(self.terms(given) @ self.coefficients, given["kt"])

    def latex(self) -> str:
        return r"\dfrac{a \cdot x}{k_t},\quad x = (k_t, \tau, \text{veil}, \text{snow}, \text{season})"


class Daily(Monthly):
    """A logistic curve in clearness, moved by the same haze, snow and season, and by the height of the sun."""

    inputs = _SKY | {"kt", "noon_elevation"}

    @staticmethod
    def terms(given: Inputs) -> Array:
        kt = np.minimum(given["kt"], 0.82)
        sunny = np.clip((kt - 0.2) / 0.5, 0, 1)
        terms = (
            np.ones(kt.shape),
            kt - 0.5,
            np.maximum(0.35 - kt, 0),
            np.maximum(kt - 0.6, 0),
            np.log(_sine(given["noon_elevation"], 8)),
            dustiness(given) * sunny,
            given["veil"] * sunny,
            snowiness(given) * sunny,
            spring(given) * sunny,
        )
        return np.stack(terms, axis=-1)

    @staticmethod
    def link(total: Array, kt: Array) -> Array:
        return logistic(total)

    def __call__(self, given: Inputs) -> Array:
        return self._share(given)

    def latex(self) -> str:
        return r"\dfrac{1}{1 + e^{-a \cdot x}},\quad x = (k_t, \alpha, \tau, \text{veil}, \text{snow}, \text{season})"


class MeanHours:
    """The monthly model's diffuse, shared among the hours. Each term of the shape averages to nothing over a day."""

    inputs = _SKY | {"kt", "kt_typical", "kt_month", "elevation", "elevation_month"}

    def __init__(self, month: Monthly, shape: Sequence[float]) -> None:
        self.month = month
        self.shape = np.array(shape)

    @staticmethod
    def terms(given: Inputs) -> Array:
        month_kt = np.maximum(given["kt_month"], 0.05)
        usual_sun = _sine(given["elevation_month"])
        sine = _sine(given["elevation"], 3)
        low_sun = np.exp(-sine / 0.12) - np.exp(-usual_sun[..., None] * _THROUGH_A_DAY / 0.12).mean(axis=-1)
        plain = (
            given["kt_typical"] / month_kt - 1,
            np.clip(sine / usual_sun - 1, -1, 0.5),
            low_sun,
            np.clip((given["kt"] - given["kt_typical"]) / month_kt, -0.7, 0.5),
        )
        clearer = 5 * (np.clip(month_kt, 0.25, 0.75) - 0.5)
        return np.stack([*plain, *(term * clearer for term in plain)], axis=-1)

    def __call__(self, given: Inputs) -> Array:
        month_kt = given["kt_month"]
        kt = np.maximum(given["kt"], 1e-3)
        diffuse = month_kt * self.month({**given, "kt": month_kt}) * (1 + self.terms(given) @ self.shape)
        return np.clip(diffuse / kt, _least_share(month_kt, 0.05), 1)

    def latex(self) -> str:
        return (
            r"\dfrac{(a \cdot x)(1 + b \cdot y)}{k_t},\quad "
            r"x = (\bar K, \tau, \text{veil}, \text{snow}, \text{season}),\; y = (k_t, \alpha, \bar K)"
        )
