"""Models for a month's mean day, and for the year."""

from functools import partial

import numpy as np

from solarcore.arrays import Array
from solarcore.models.forms import Either, Formula, polynomial
from solarcore.models.published.daily import BLUE_HILL, COLLARES_PEREIRA, LIU_JORDAN
from solarcore.models.published.hourly import ERBS, MUNEER_BOOK, USA
from solarcore.models.record import Model, Output, Region, Scale, Source

monthly = partial(Model, scale=Scale.MONTHLY, kt_range=(0.3, 0.7))
_barbaro = partial(
    monthly, source=Source("Barbaro et al.", 1981, "Solar Energy 26:429"), fitted_at=Region("Italy", 38, 45)
)
_erbs = partial(monthly, source=ERBS, fitted_at=USA, kt_range=(0.3, 0.8))


def _collares_pereira(kt: Array, sunset_angle: Array) -> Array:
    """Collares-Pereira & Rabl's (1979) monthly equation, with angles in degrees."""
    longer = sunset_angle - 90
    return 0.775 + 0.00606 * longer - (0.505 + 0.00455 * longer) * np.cos(np.radians(115 * kt - 103))


MODELS = [
    monthly(
        id="liu_jordan",
        source=LIU_JORDAN,
        fitted_at=BLUE_HILL,
        form=polynomial(1.39, -4.027, 5.531, -3.108),
        note="The cubic is Klein's (1977) fit to their curve.",
    ),
    monthly(
        id="page",
        source=Source("Page", 1961, "UN Conference on New Sources of Energy"),
        fitted_at=Region("ten sites", -40, 40),
        form=polynomial(1, -1.13),
    ),
    monthly(
        id="iqbal",
        source=Source("Iqbal", 1979, "Solar Energy 22:81"),
        fitted_at=Region("Canada"),
        form=polynomial(0.958, -0.982),
    ),
    _erbs(
        id="erbs_monthly",
        variant="by season",
        form=Either(
            Formula(lambda sunset_angle: sunset_angle <= 81.4, r"\omega_s \le 81.4°"),
            polynomial(1.391, -3.56, 4.189, -2.137),
            polynomial(1.311, -3.022, 3.427, -1.821),
        ),
    ),
    _erbs(id="erbs_monthly_all", variant="all seasons", form=polynomial(1.317, -3.023, 3.372, -1.769)),
    monthly(
        id="cpr_monthly",
        source=COLLARES_PEREIRA,
        fitted_at=USA,
        form=Formula(
            _collares_pereira,
            r"0.775 + 0.00606(\omega_s - 90) - (0.505 + 0.00455(\omega_s - 90))\cos(115\,k_t - 103)",
        ),
    ),
    _barbaro(id="barbaro1", variant="linear", form=polynomial(1.0492, -1.3246)),
    _barbaro(id="barbaro2", variant="quadratic", form=polynomial(1.0896, -1.4797, 0.1471)),
    _barbaro(
        id="barbaro3",
        variant="cubic",
        form=polynomial(13.9375, -76.276, 144.3846, -92.148),
        kt_range=(0.35, 0.66),
        note="It leaves 0–1 outside its range.",
    ),
    monthly(
        id="gopinathan_soler",
        source=Source("Gopinathan & Soler", 1995, "Energy 20:657"),
        fitted_at=Region("40 sites", -36, 60),
        form=polynomial(0.91138, -0.96225),
    ),
    monthly(
        id="aras3",
        source=Source("Aras, Balli & Hepbasli", 2006, "Energy Convers. Manag. 47:2240"),
        fitted_at=Region("Central Anatolia", 37, 41),
        form=polynomial(1.7111, -4.9062, 6.6711, -3.9235),
        note="Coefficients from Berrizbeitia 2020 alone.",
    ),
    monthly(
        id="ibrahim3",
        source=Source("Ibrahim", 1985, "Energy Convers. Manag. 25:69"),
        fitted_at=Region("Cairo", 30.1),
        form=polynomial(0.636, -0.279, -0.194, -0.383),
        note="Coefficients from Nwokolo & Otse 2019 alone.",
    ),
    Model(
        id="muneer_annual",
        source=MUNEER_BOOK,
        variant="annual",
        scale=Scale.ANNUAL,
        fitted_at=Region("Gilat, Qrendi, Khormaksar, Tashkent and Nice", 12.8, 43.7),
        form=polynomial(1, -1.04),
        kt_range=(0.3, 0.7),
        misprints="Berrizbeitia 2020 calls these stations Indian.",
    ),
    Model(
        id="annual_rule",
        source=MUNEER_BOOK,
        variant="0.233 rule",
        scale=Scale.ANNUAL,
        fitted_at=Region("India and the United Kingdom", 8.5, 60),
        form=polynomial(0.233),
        output=Output.HD_H0,
        kt_range=(0.3, 0.7),
    ),
]

# Cited in the review's Table 1, but no source for their coefficients could be opened.
KNOWN_NOT_INCLUDED = (
    "Iqbal 1979 (sunshine form)",
    "Ibrahim 1985 (linear form)",
    "Gopinathan 1988",
    "Jain 1990",
    "Elhadidy & Abdel-Nabi 1991",
    "Taşdemiroğlu & Sever 1991",
    "Tiris, Tiris & Türe 1996",
    "Kaygusuz & Ayhan 1999",
    "Trabea 1999",
    "El-Sebaii & Trabea 2003",
    "Tarhan & Sarı 2005",
    "Aras, Balli & Hepbasli 2006 (linear and quadratic forms)",
    "Ulgen & Hepbasli 2009",
)
