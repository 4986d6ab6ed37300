"""Models for steps shorter than an hour, with the rest of the Engerer2 family."""

from functools import partial

import numpy as np

from solarcore.arrays import Array
from solarcore.models.forms import Either, Formula, Logistic, Sum, sum_of
from solarcore.models.record import Model, Region, Scale, Source

# Cloud edges lift a minute's global above the extraterrestrial value.
minute = partial(Model, scale=Scale.MINUTE, kt_range=(0.0, 1.2))
_WORLD = Region("pooled sites")
_BRIGHT = Source("Bright & Engerer", 2019, "J. Renewable Sustainable Energy 11:033701")

# C and β0 to β5, for each length of step.
ENGERER2_BY_MINUTES = {
    1: (0.10562, -4.1332, 8.2578, 0.010087, 0.00088801, -4.9302, 0.44378),
    5: (0.093936, -4.5771, 8.4641, 0.010012, 0.003975, -4.3921, 0.39331),
    10: (0.079965, -4.8539, 8.4764, 0.018849, 0.0051497, -4.1457, 0.37466),
    15: (0.065972, -4.7211, 8.3294, 0.0095444, 0.0053493, -4.1690, 0.39526),
    30: (0.032675, -4.8681, 8.1867, 0.015829, 0.0059922, -4.0304, 0.47371),
}
# Each pair is the ordinary set, then the set for cloud enhancement.
_STARKE_2018 = {
    "Australia": (
        (-6.70407, 6.99137, -0.00048, 0.03839, 3.36003, 1.97891, -0.96758),
        (0.15623, -4.21938, -0.00207, -0.06604, 2.12613, 2.56515, 1.62075),
    ),
    "Brazil": (
        (-6.37505, 6.68399, 0.01667, 0.02552, 3.32837, 1.97935, -0.74116),
        (0.19486, -3.52376, -0.00325, -0.03737, 2.68761, 1.60666, 1.07129),
    ),
}
_STARKE_2021 = {
    "A": (
        (-7.00586, 6.35348, -0.00087, 0.00308, 2.89595, 1.13655, -0.0013, 2.75815),
        (0.29566, -3.64571, -0.00353, -0.01721, 1.7119, 0.79448, 0.00271, 1.38097),
    ),
    "B": (
        (-6.53133, 6.63995, 0.01318, -0.01043, 1.73562, 0.85521, -0.0003, 2.63141),
        (-1.7463, -2.20055, 0.01182, -0.03489, 2.46116, 0.70287, 0.00329, 2.30316),
    ),
    "C": (
        (-7.28853, 7.15225, 0.00384, 0.02535, 2.35926, 0.83439, -0.00327, 3.19723),
        (-0.083, -3.14711, 0.00176, -0.03354, 1.40264, 0.81353, 0.00343, 1.95109),
    ),
    "D": (
        (-7.90856, 7.63779, 0.00145, 0.10784, 2.00908, 1.12723, -0.00889, 3.72947),
        (0.67867, -3.79515, -0.00176, -0.03487, 1.33611, 0.76322, 0.00353, 1.82346),
    ),
    "E": (
        (-11.70755, 10.8476, 0.00759, 0.53397, 1.76082, 0.41495, -0.03513, 6.04835),
        (0.51643, -5.32887, -0.00196, -0.07346, 1.6064, 0.74681, 0.00543, 3.53205),
    ),
}
# A, B and n, for each climate.
_ABREU = {
    "tropical": (11.59, -6.14, 1.87),
    "arid": (11.39, -6.25, 1.86),
    "temperate": (10.79, -5.87, 2.24),
    "high albedo": (7.83, -4.59, 3.25),
}


def _engerer2(floor: float, *betas: float) -> Logistic:
    *in_exponent, enhancement = betas
    return Logistic(sum_of("kt time zenith shortfall_tj", *in_exponent), floor, Sum({"enhancement_tj": enhancement}))


def _starke(last_terms: str, threshold: float, sets: tuple[tuple[float, ...], ...]) -> Either:
    """Cloud enhancement is global 5% above the clear sky, with kt above `threshold`."""
    terms = f"kt time elevation kt_day persistence {last_terms}"
    ordinary, enhanced = (Logistic(sum_of(terms, *row)) for row in sets)
    bright = Formula(
        lambda kt, kt_clear: (kt >= 1.05 * kt_clear) & (kt > threshold),
        rf"G \ge 1.05\,G_c,\ k_t > {threshold}",
    )
    return Either(bright, enhanced, ordinary)


def _abreu(a: float, b: float, n: float) -> Formula:
    return Formula(
        lambda kt: (1 + (a * (kt - 0.5) ** 2 + b * (kt - 0.5) + 1) ** -n) ** (-1 / n),
        rf"\left(1 + \left({a}(k_t - 0.5)^2 {b}(k_t - 0.5) + 1\right)^{{-{n}}}\right)^{{-1/{n}}}",
    )


def _paulescu(kt: Array, kt_day: Array) -> Array:
    """Paulescu & Blaga's (2019) lines, which bend at two values of kt and one of the day's clearness."""
    bends = -1.6567 * np.maximum(kt - 0.367, 0) + 1.8982 * np.maximum(kt - 0.734, 0)
    return 1.0119 - 0.0316 * kt - 0.0294 * kt_day + bends - 0.8548 * np.maximum(kt_day - 0.462, 0)


ENGERER2_HOURLY = Model(
    id="engerer2",
    source=_BRIGHT,
    variant="Engerer2",
    scale=Scale.HOURLY,
    fitted_at=_WORLD,
    form=_engerer2(-0.0097539, -5.3169, 8.5084, 0.013241, 0.0074356, -3.0329, 0.56403),
)

MODELS = [
    ENGERER2_HOURLY,
    Model(
        id="engerer2_daily",
        source=_BRIGHT,
        variant="Engerer2, daily",
        scale=Scale.DAILY,
        fitted_at=_WORLD,
        form=_engerer2(0.32726, -9.4391, 17.113, 0.13752, -0.024099, 6.6257, 0.31419),
        unusable="Its own authors call it unsuitable for daily data.",
    ),
    minute(
        id="engerer2_2015",
        source=Source("Engerer", 2015, "Solar Energy 116:215"),
        variant="Engerer2",
        fitted_at=Region("Australia"),
        form=_engerer2(0.042336, -3.7912, 7.5479, -0.010036, 0.003148, -5.3146, 1.7073),
    ),
    *(
        minute(
            id=f"engerer2_{step}min",
            source=_BRIGHT,
            variant=f"{step} min",
            fitted_at=_WORLD,
            form=_engerer2(*row),
        )
        for step, row in ENGERER2_BY_MINUTES.items()
    ),
    minute(
        id="boland2001_15min",
        source=Source("Boland, Scott & Luther", 2001, "Environmetrics 12:103"),
        variant="15 min",
        fitted_at=Region("Victoria, Australia", -38.1),
        form=Logistic(sum_of("kt", -8.645 * 0.613, 8.645)),
    ),
    minute(
        id="yang4",
        source=Source("Yang", 2021, "J. Renewable Sustainable Energy 13"),
        variant="Yang4",
        fitted_at=_WORLD,
        form=Logistic(
            sum_of("kt time zenith shortfall k_hour", -0.5744, 4.3184, -0.0011, 0.0004, -4.7952, -2.8396),
            0.0361,
            Sum({"enhancement": 1.4414}),
        ),
        note="Run here with Ineichen's clear sky, and Engerer2's hourly set on clock hours.",
    ),
    *(
        minute(
            id=f"starke2018_{country.lower()}",
            source=Source("Starke et al.", 2018, "Renewable Energy 125:472"),
            variant=country,
            fitted_at=Region(country),
            form=_starke("clear_mj", 0.65, sets),
        )
        for country, sets in _STARKE_2018.items()
    ),
    *(
        minute(
            id=f"starke2021_{climate.lower()}",
            source=Source("Starke et al.", 2021, "Renewable Energy 177:700"),
            variant=f"climate {climate}",
            fitted_at=Region(f"Köppen climate {climate}"),
            form=_starke("clear_w kt_hour", 0.75, sets),
        )
        for climate, sets in _STARKE_2021.items()
    ),
    *(
        minute(
            id=f"abreu_{climate.replace(' ', '_')}",
            source=Source("Abreu, Canhoto & Costa", 2019, "Renew. Sustain. Energy Rev. 110:28"),
            variant=climate,
            fitted_at=Region(f"{climate} sites"),
            form=_abreu(*row),
        )
        for climate, row in _ABREU.items()
    ),
    minute(
        id="paulescu_blaga",
        source=Source("Paulescu & Blaga", 2019, "Solar Energy 180:75"),
        fitted_at=_WORLD,
        form=Formula(
            _paulescu,
            r"1.0119 - 0.0316k_t - 0.0294K_T - 1.6567(k_t - 0.367)_+ + 1.8982(k_t - 0.734)_+"
            r" - 0.8548(K_T - 0.462)_+",
        ),
    ),
]
