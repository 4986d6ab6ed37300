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
_LOWEST_SUN = 4  # degrees
_LEAST_KT = 1e-3  # keeps a ratio finite in polar night

# A rough mean air temperature for each latitude, month and height.
_EQUATOR_CELSIUS = 27
_COOLING_A_SQUARE_DEGREE = 0.0065
_SEASON_A_DEGREE = 0.27  # K to either side of the year's mean
_COOLING_A_METRE = 0.005
_THAW_KELVIN = 3  # how gradually snow cover goes
_FULL_SEASON_LATITUDE = 30

_HALF_DUSTY_AEROSOL = 0.24
_DUSTY_WIDTH = 0.12

# A month's clearness: where its curve bends, and where the stations end.
_MIDDLE_KT = 0.5
_CLOUDY_KT = 0.42
_FAIR_KT = 0.4  # snow and the dusty season count only above it
_CLEAR_KT = 0.6
_DESERT_KT = 0.75
_CLEAREST_MONTH = 0.8
_HAZE_SHOWS = (0.2, 0.5)  # cloud hides all of it below the first, and none above the second
# Limits to a month's diffuse share, just outside every station's months.
_FASTEST_FALL = 2.2  # with kt
_SLOWEST_FALL = 0.8
_CLEANEST_MONTH = 0.08
_DUSTIEST_MONTH = 0.7
_CLEANEST_HOUR = 0.05

# The same for a day.
_OVERCAST_DAY = 0.35
_CLEAREST_DAY = 0.82
_HAZE_SHOWS_IN_A_DAY = (0.2, 0.7)
_LOWEST_NOON = 8  # degrees

# For the hours of a mean day. Each pair of limits is where the stations' hours end.
_LOWEST_HOUR = 3  # degrees
_DARKEST_MONTH = 0.05
_LOW_SUN_SINE = 0.12  # below about 7°, the beam dies faster than the sky's light
_HEIGHT_LIMITS = (-1, 0.5)
_ODDNESS_LIMITS = (-0.7, 0.5)
_SHAPE_KT_LIMITS = (0.25, 0.75)
_KT_SPREAD = 0.2  # brings a term to order one


def _sine(degrees: Array, least: float = _LOWEST_SUN) -> Array:
    return np.sin(np.radians(np.maximum(degrees, least)))


def _ramp(kt: Array, ends: tuple[float, float]) -> Array:
    """From 0 at the first end to 1 at the second."""
    return np.interp(kt, ends, (0, 1))


def _year_angle(given: Inputs) -> Array:
    """0 in July."""
    return 2 * np.pi * (given["month"] - 6) / 12


def logistic(value: Array) -> Array:
    """1 / (1 + e^−x), in a form that cannot overflow."""
    return 0.5 + 0.5 * np.tanh(value / 2)


def snowiness(given: Inputs) -> Array:
    """0 to 1: how likely snow is on the ground, from a zonal-mean air temperature."""
    latitude = given["latitude"]
    yearly = _EQUATOR_CELSIUS - _COOLING_A_SQUARE_DEGREE * latitude**2 - _COOLING_A_METRE * given["altitude"]
    celsius = yearly + _SEASON_A_DEGREE * latitude * np.cos(_year_angle(given))
    return logistic(-celsius / _THAW_KELVIN)


def spring(given: Inputs) -> Array:
    """+1 in spring, when dust and smoke peak, and −1 in autumn. It fades out towards the equator."""
    return -np.clip(given["latitude"] / _FULL_SEASON_LATITUDE, -1, 1) * np.sin(_year_angle(given))


def dustiness(given: Inputs) -> Array:
    """Near 0 in clean air and 1 in the thickest dust. The map is too rough to tell much apart at either end."""
    return logistic((given["aerosol"] - _HALF_DUSTY_AEROSOL) / _DUSTY_WIDTH)


def _least_share(month_kt: Array, cleanest: float) -> Array:
    """A month darker than any station's is all cloud, wherever the fitted terms would lead."""
    return np.maximum(1 - _FASTEST_FALL * month_kt, cleanest)


class Monthly:
    """Hd / H0 as a sum of eight terms, held under the share that an overcast month has."""

    inputs = _SKY | {"kt", "elevation_month"}

    def __init__(self, coefficients: Sequence[float]) -> None:
        self.coefficients = np.array(coefficients)

    @staticmethod
    def terms(given: Inputs) -> Array:
        """What the coefficients multiply, along a new last axis."""
        kt = np.minimum(given["kt"], _CLEAREST_MONTH)
        fair = np.maximum(kt - _FAIR_KT, 0)
        terms = (
            np.ones(kt.shape),
            kt - _MIDDLE_KT,
            np.maximum(kt - _CLEAR_KT, 0),
            np.maximum(_CLOUDY_KT - kt, 0),
            dustiness(given) * _ramp(kt, _HAZE_SHOWS),
            given["veil"] * _sine(given["elevation_month"]) ** 2,  # under a low sun, the veil is mostly cloud
            snowiness(given) * fair,
            spring(given) * np.minimum(fair, _DESERT_KT - _FAIR_KT),
        )
        return np.stack(terms, axis=-1)

    @staticmethod
    def link(total: Array, kt: Array) -> Array:
        """The diffuse ratio from the sum of the terms."""
        # Even the dullest month has some sun, and the cleanest air still scatters.
        most = np.maximum(1 - _SLOWEST_FALL * kt, _DUSTIEST_MONTH)
        return np.clip(total / np.maximum(kt, _LEAST_KT), _least_share(kt, _CLEANEST_MONTH), most)

    def __call__(self, given: Inputs) -> Array:
        # Snow and dust together could make a brighter month the more diffuse, just past these two bends.
        duller = (np.minimum(given["kt"], bend) for bend in (_FAIR_KT, _CLOUDY_KT))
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
        kt = np.minimum(given["kt"], _CLEAREST_DAY)
        sunny = _ramp(kt, _HAZE_SHOWS_IN_A_DAY)
        terms = (
            np.ones(kt.shape),
            kt - _MIDDLE_KT,
            np.maximum(_OVERCAST_DAY - kt, 0),
            np.maximum(kt - _CLEAR_KT, 0),
            np.log(_sine(given["noon_elevation"], _LOWEST_NOON)),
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
        """What the shape's coefficients multiply, along a new last axis."""
        month_kt = np.maximum(given["kt_month"], _DARKEST_MONTH)
        usual_sun = _sine(given["elevation_month"])
        sine = _sine(given["elevation"], _LOWEST_HOUR)
        low_sun_all_day = np.exp(-usual_sun[..., None] * _THROUGH_A_DAY / _LOW_SUN_SINE).mean(axis=-1)
        plain = (
            given["kt_typical"] / month_kt - 1,
            np.clip(sine / usual_sun - 1, *_HEIGHT_LIMITS),
            np.exp(-sine / _LOW_SUN_SINE) - low_sun_all_day,
            np.clip((given["kt"] - given["kt_typical"]) / month_kt, *_ODDNESS_LIMITS),
        )
        clearer = (np.clip(month_kt, *_SHAPE_KT_LIMITS) - _MIDDLE_KT) / _KT_SPREAD
        return np.stack([*plain, *(term * clearer for term in plain)], axis=-1)

    def __call__(self, given: Inputs) -> Array:
        month_kt = given["kt_month"]
        kt = np.maximum(given["kt"], _LEAST_KT)
        diffuse = month_kt * self.month({**given, "kt": month_kt}) * (1 + self.terms(given) @ self.shape)
        return np.clip(diffuse / kt, _least_share(month_kt, _CLEANEST_HOUR), 1)

    def latex(self) -> str:
        return (
            r"\dfrac{(a \cdot x)(1 + b \cdot y)}{k_t},\quad "
            r"x = (\bar K, \tau, \text{veil}, \text{snow}, \text{season}),\; y = (k_t, \alpha, \bar K)"
        )
