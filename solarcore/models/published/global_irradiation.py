"""Global irradiation without a pyranometer: from air temperature or from sunshine hours."""

from functools import partial

import numpy as np
from numpy.polynomial.polynomial import polyval

from solarcore.arrays import Array
from solarcore.models.forms import Either, Formula, polynomial
from solarcore.models.record import Model, Output, Region, Scale, Source
from solarcore.sky.atmosphere import pressure_ratio
from solarcore.sun import TROPIC_LATITUDE

GAGO = Source("Gago et al.", 2011, "Int. J. Low-Carbon Technologies 6:22")
TROPICS_WARNING = (
    "In the tropics temperature says little about sunlight (Gago et al. 2011 found R² below 0.2). "
    "Prefer sunshine hours or a satellite source."
)
# Gago's Table 10: for each band, the warming half of the year, then the cooling half.
_GAGO_GLOBAL = {
    (0, 20): ((7.52, -0.23, 0.01), (5.837, -0.102, 0.003)),
    (20, 40): ((1.636, 0.232, -0.001), (0.511, 0.175, 0.001)),
    (40, 60): ((2.211, 0.123, 0.005), (0.955, 0.078, 0.005)),
}
_GAGO_HIGH = {
    (0, 20): ((67.61, -14.81, 1.45), (50.70, -9.39, 1.06)),
    (20, 40): ((4.19, 2.83, 0.18), (0.15, 8.80, -0.50)),
    (40, 60): ((-2.47, 4.66, -0.04), (-3.06, 10.30, -0.80)),
}
# The paper prints the second cell of the first row and the first of the second in each other's place.
_GAGO_LOW = {
    (0, 20): ((59.33, -14.17, 1.29), (52.48, -12.45, 1.24)),
    (20, 40): ((2.89, -0.36, 0.39), (-6.52, 7.17, -0.40)),
    (40, 60): ((-5.89, 1.66, 0.25), (-5.45, 6.19, -0.40)),
}
_GAGO_ROUNDED = "A coefficient is rounded to 0.01, which lifts the first half-year to about the extraterrestrial value."


def warming_half(month: Array, latitude: Array | float) -> Array:
    """January to June in the north, July to December in the south; months count from 0."""
    return (month < 6) == (np.asarray(latitude) >= 0)


WARMING = Formula(warming_half, r"\text{Jan–Jun (Jul–Dec in the south)}")


def unreliable_in_tropics(model: Model, latitude: float) -> bool:
    """Whether a model of global rests on temperature alone, where that says little."""
    return "sunshine" not in model.inputs and abs(latitude) < TROPIC_LATITUDE


def gago_band(latitude: float) -> tuple[int, int]:
    """Gago's band for a latitude. The paper files Akola (20.7°) and Istanbul (40.96°) under the band below."""
    if abs(latitude) < 21:
        return (0, 20)
    if abs(latitude) < 41:
        return (20, 40)
    return (40, 60)


def gago_high_and_low(ghi_kwh_m2_day: Array, latitude: float) -> tuple[Array, Array]:
    """Each month's typical daily high and low in °C, from twelve means of global irradiation."""
    first_half = warming_half(np.arange(12), latitude)

    def by_half_year(warming: tuple[float, ...], cooling: tuple[float, ...]) -> Array:
        return np.where(first_half, polyval(ghi_kwh_m2_day, warming), polyval(ghi_kwh_m2_day, cooling))

    band = gago_band(latitude)
    return by_half_year(*_GAGO_HIGH[band]), by_half_year(*_GAGO_LOW[band])


def _gago(south: int, north: int) -> Model:
    first, second = (polynomial(*row, of="T") for row in _GAGO_GLOBAL[south, north])
    return Model(
        id=f"gago_{south}_{north}",
        source=GAGO,
        variant=f"{south}–{north}°",
        scale=Scale.MONTHLY,
        fitted_at=Region("20 cities", south, north),
        form=Either(WARMING, first, second),
        by_half_year=True,
        output=Output.GHI,
        unusable=_GAGO_ROUNDED if south == 0 else "",
        misprints="" if south == 40 else "Two minimum-temperature cells of Table 10 are swapped.",
        note="H is in kWh/m² a day.",
    )


_from_range = partial(Model, scale=Scale.DAILY, fitted_at=Region("USA"), output=Output.KT)
_HARGREAVES = Source("Hargreaves & Samani", 1982)
_ALLEN = Source("Allen", 1995, "FAO report")


def _root(temp_range: Array) -> Array:
    return np.sqrt(np.maximum(temp_range, 0))


def _hargreaves(kr: float) -> Formula:
    return Formula(lambda temp_range: kr * _root(temp_range), rf"{kr}\sqrt{{\Delta T}}")


def _allen(kr: float) -> Formula:
    return Formula(
        lambda temp_range, altitude: kr * np.sqrt(pressure_ratio(altitude)) * _root(temp_range),
        rf"{kr}\sqrt{{p/p_0}}\sqrt{{\Delta T}}",
    )


def _bristow_campbell(temp_range_to_dawn: Array, temp_range_month: Array) -> Array:
    """Bristow & Campbell's (1984) equation, with their constants A = 0.7 and C = 2.4."""
    b = 0.036 * np.exp(-0.154 * temp_range_month)
    return 0.7 * (1 - np.exp(-b * np.maximum(temp_range_to_dawn, 0) ** 2.4))


MODELS = [
    _from_range(
        id="angstrom_prescott",
        source=Source("Ångström–Prescott", reference="with the defaults of FAO-56 (Allen et al. 1998)"),
        fitted_at=Region("general default"),
        form=polynomial(0.25, 0.5, of="s"),
    ),
    _from_range(id="hargreaves", source=_HARGREAVES, variant="inland", form=_hargreaves(0.16)),
    _from_range(id="hargreaves_coastal", source=_HARGREAVES, variant="coastal", form=_hargreaves(0.19)),
    _from_range(
        id="annandale",
        source=Source("Annandale et al.", 2002, "Irrigation Science 21:57"),
        fitted_at=Region("Hargreaves's inland value, with altitude"),
        form=Formula(
            lambda temp_range, altitude: 0.16 * (1 + 2.7e-5 * altitude) * _root(temp_range),
            r"0.16\,(1 + 2.7 \cdot 10^{-5} z)\sqrt{\Delta T}",
        ),
    ),
    _from_range(
        id="allen1995",
        source=_ALLEN,
        variant="inland",
        form=_allen(0.17),
        note="Poor above 1,500 m. Public code uses 0.172; the report was not checked.",
    ),
    _from_range(id="allen1995_coastal", source=_ALLEN, variant="coastal", form=_allen(0.2)),
    _from_range(
        id="samani",
        source=Source("Samani", 2000, "J. Irrig. Drain. Eng. 126:265"),
        fitted_at=Region("pooled sites", 7, 50),
        form=Formula(
            lambda temp_range: np.polyval([0.00185, -0.0433, 0.4023], temp_range) * _root(temp_range),
            r"(0.00185\,\Delta T^2 - 0.0433\,\Delta T + 0.4023)\sqrt{\Delta T}",
        ),
        note="It passes the clear sky once the daily range nears 17 °C.",
    ),
    _from_range(
        id="bristow_campbell",
        source=Source("Bristow & Campbell", 1984, "Agric. For. Meteorol. 31:159"),
        form=Formula(
            _bristow_campbell,
            r"0.7\left(1 - \exp(-0.036\,e^{-0.154\,\overline{\Delta T}}\,\Delta T^{2.4})\right)",
        ),
        note="Public code also uses 0.75 for the first factor; the paper was not checked.",
    ),
    *(_gago(*band) for band in _GAGO_GLOBAL),
]
