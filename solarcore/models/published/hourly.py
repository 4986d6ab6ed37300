"""Hourly models of the clearness index alone."""

from functools import partial

import numpy as np

from solarcore.arrays import Array
from solarcore.models.forms import Formula, Logistic, Piecewise, below, beyond, polynomial, up_to
from solarcore.models.record import Model, Region, Scale, Source

hourly = partial(Model, scale=Scale.HOURLY)

ERBS = Source("Erbs, Klein & Duffie", 1982, "Solar Energy 28:293")
REINDL = Source("Reindl, Beckman & Duffie", 1990, "Solar Energy 45:1")
MIGUEL = Source("de Miguel et al.", 2001, "Solar Energy 70:143")
MUNEER_BOOK = Source("Muneer", 2004, "Solar Radiation and Daylight Models")
USA = Region("USA", 31, 42)
REINDL_SITES = Region("five sites in the USA and Europe", 28.4, 55.7)
NORTH_MEDITERRANEAN = Region("north Mediterranean", 37, 44)
_SAO_PAULO = Region("São Paulo", -23.6)
_LOUCHE_BEAM = polynomial(0.002, -0.059, 0.994, -5.205, 15.307, -10.627)


def _spencer(kt: Array, latitude: Array) -> Array:
    """Spencer's (1982) line, whose coefficients follow the latitude."""
    intercept = 0.94 + 0.0118 * abs(latitude)
    slope = 1.185 + 0.0135 * abs(latitude)
    return intercept - slope * np.clip(kt, 0.35, 0.75)


_SPENCER = r"0.94 + 0.0118|\varphi| - (1.185 + 0.0135|\varphi|)\,[k_t]_{0.35}^{0.75}"

MODELS = [
    hourly(
        id="orgill_hollands",
        source=Source("Orgill & Hollands", 1977, "Solar Energy 19:357"),
        fitted_at=Region("Toronto", 43.7),
        form=Piecewise(below(0.35, 1, -0.249), up_to(0.75, 1.557, -1.84), beyond(0.177)),
        printed=Piecewise(below(0.35, 1, -0.249), up_to(0.75, 1.157, -1.84), beyond(0.177)),
        misprints="Berrizbeitia 2020 prints 1.157 for 1.557, which gives k = −0.22 at kt = 0.75, "
        "and garbles the ranges.",
    ),
    hourly(
        id="erbs",
        source=ERBS,
        fitted_at=USA,
        form=Piecewise(up_to(0.22, 1, -0.09), up_to(0.8, 0.9511, -0.1604, 4.388, -16.638, 12.336), beyond(0.165)),
        printed=Piecewise(up_to(0.22, 1, -0.099), up_to(0.8, 0.9511, -0.16, 4.388, -16.638, 12.336), beyond(0.165)),
        misprints="Berrizbeitia 2020 prints 0.099 for 0.09 and 0.160 for 0.1604, and reverses the last range.",
    ),
    hourly(
        id="reindl1",
        source=REINDL,
        variant="kt only",
        fitted_at=REINDL_SITES,
        form=Piecewise(up_to(0.3, 1.02, -0.248), below(0.78, 1.45, -1.67), beyond(0.147)),
        printed=Piecewise(up_to(0.3, 1.02, -0.249), below(0.78, 1.45, -1.67), beyond(0, 0.147)),
        misprints="Berrizbeitia 2020 prints 0.249 for 0.248, and multiplies the last constant by kt.",
    ),
    hourly(
        id="hawlader",
        source=Source("Hawlader", 1984, "Int. J. Ambient Energy 5:31"),
        fitted_at=Region("Singapore", 1.3),
        form=Piecewise(up_to(0.225, 0.915), below(0.775, 1.135, -0.9422, -0.3878), beyond(0.215)),
        printed=Piecewise(up_to(0.225, 0, 0.915), below(0.775, 1.135, -0.9422, -0.3878), beyond(0, 0.215)),
        misprints="Berrizbeitia 2020 multiplies both end constants by kt.",
        note="Al-Najjar gives the intercept as 1.1389. Every version jumps at kt = 0.775.",
    ),
    hourly(
        id="spencer",
        source=Source("Spencer", 1982, "Solar Energy 29:19"),
        fitted_at=Region("Australia", -45, -20),
        form=Formula(_spencer, _SPENCER),
        printed=Formula(lambda kt, latitude: _spencer(kt, latitude) - 0.3878 * kt**2, _SPENCER + "- 0.3878k_t^2"),
        kt_range=(0.35, 0.75),
        misprints="Berrizbeitia 2020 adds Hawlader's square term, which turns k negative.",
        note="Held at its end values outside the fitted range.",
    ),
    hourly(
        id="chandrasekaran_kumar",
        source=Source("Chandrasekaran & Kumar", 1994, "Solar Energy 53:505"),
        fitted_at=Region("Madras", 13.0),
        form=Piecewise(
            up_to(0.24, 1.0086, -0.178), up_to(0.8, 0.9686, 0.1325, 1.4183, -10.1862, 8.3733), beyond(0.197)
        ),
        printed=Piecewise(
            up_to(0.24, 1.0086, -0.178), up_to(0.8, 0.9686, -0.1325, -1.4183, 10.1862, 8.3733), beyond(0.197)
        ),
        misprints="Berrizbeitia 2020 reverses three signs, which gives k = 8.6 at kt = 0.8.",
    ),
    hourly(
        id="lam_li",
        source=Source("Lam & Li", 1996, "Building and Environment 31:527"),
        fitted_at=Region("Hong Kong", 22.3),
        form=Piecewise(up_to(0.15, 0.977), up_to(0.7, 1.237, -1.361), beyond(0.273)),
        note="Every version jumps at kt = 0.15.",
    ),
    hourly(
        id="miguel",
        source=MIGUEL,
        fitted_at=NORTH_MEDITERRANEAN,
        form=Piecewise(up_to(0.21, 0.995, -0.081), up_to(0.76, 0.724, 2.738, -8.32, 4.967), beyond(0.18)),
    ),
    hourly(
        id="oliveira",
        source=Source("Oliveira et al.", 2002, "Applied Energy 71:59"),
        fitted_at=_SAO_PAULO,
        form=Piecewise(up_to(0.17, 1), below(0.75, 0.97, 0.8, -3.0, -3.1, 5.2), beyond(0.17)),
        note="Coefficients from Berrizbeitia 2020 alone. It jumps at kt = 0.75.",
    ),
    hourly(
        id="karatasou",
        source=Source("Karatasou, Santamouris & Geros", 2003, "Int. J. Sustainable Energy 23:1"),
        fitted_at=Region("Athens", 38.0),
        form=Piecewise(up_to(0.78, 0.9995, -0.05, -2.4156, 1.4926), beyond(0.2)),
    ),
    hourly(
        id="soares",
        source=Source("Soares et al.", 2004, "Applied Energy 79:201"),
        fitted_at=_SAO_PAULO,
        form=Piecewise(up_to(0.17, 1), below(0.75, 0.9, 1.1, -4.5, 0.01, 3.14), beyond(0.18)),
        printed=Piecewise(up_to(0.17, 1), below(0.75, 0.9, 1.1, -4.5, 0.01, 3.14), beyond(0.17)),
        misprints="Berrizbeitia 2020 places the data in Athens and ends on 0.17; Al-Najjar's 0.18 joins better.",
    ),
    hourly(
        id="jacovides",
        source=Source("Jacovides et al.", 2006, "Renewable Energy 31:2492"),
        fitted_at=Region("Athalassa, Cyprus", 35.1),
        form=Piecewise(up_to(0.1, 0.987), up_to(0.8, 0.94, 0.937, -5.01, 3.32), beyond(0.177)),
        note="Coefficients from Al-Najjar alone.",
    ),
    hourly(
        id="baghdad",
        source=Source("Al-Najjar & Al-Khazzar", reference="equation 19"),
        variant="Baghdad",
        fitted_at=Region("Baghdad", 33.3),
        form=polynomial(1.5973, -4.6603, 5.719, -2.5719),
        kt_range=(0.2, 1.0),
        note="Six summer months under a shadow band. It lies well below every other hourly curve.",
    ),
    hourly(
        id="boland2001",
        source=Source("Boland, Scott & Luther", 2001, "Environmetrics 12:103"),
        fitted_at=Region("Victoria, Australia", -38.1),
        form=Logistic(polynomial(-7.997 * 0.586, 7.997)),
        note="The hourly pair of coefficients; pvlib's default is the 15-minute pair.",
    ),
    hourly(
        id="boland2008",
        source=Source("Boland, Ridley & Brown", 2008, "Renewable Energy 33:575"),
        fitted_at=Region("pooled sites"),
        form=Logistic(polynomial(-5.0033, 8.6025)),
        misprints="Berrizbeitia 2020 credits it to the 2001 paper.",
    ),
    hourly(
        id="muneer_uk",
        source=Source("Muneer & Saluja", 1986, "BSERT 7:37"),
        fitted_at=Region("United Kingdom", 50, 60),
        form=Piecewise(below(0.2, 0.98), beyond(0.687, 2.932, -8.546, 5.227)),
        kt_range=(0.0, 0.87),
    ),
    hourly(
        id="muneer_world",
        source=MUNEER_BOOK,
        variant="world",
        fitted_at=Region("pooled sites"),
        form=Piecewise(up_to(0.2, 0.98), beyond(1.006, -0.317, 3.1241, -12.7616, 9.7166)),
        kt_range=(0.0, 0.8),
    ),
    hourly(
        id="mondol",
        source=Source("Mondol, Yohanis & Norton", 2008, "Renewable Energy 33:1109"),
        fitted_at=Region("Northern Ireland", 54.7),
        form=Piecewise(up_to(0.2, 0.98), up_to(0.7, 0.61092, 3.6259, -10.171, 6.338), beyond(0.672, -0.474)),
    ),
    hourly(
        id="erbs_driesse",
        source=Source("Driesse, Jensen & Perez", 2024, "Solar Energy 267"),
        fitted_at=USA,
        form=Piecewise(
            up_to(0.216, 1, -0.09),
            up_to(
                0.792,
                0.946296633571001,
                -0.11390583806313881,
                4.246926715218317,
                -16.470508424697307,
                12.26911439571261,
            ),
            beyond(0.165),
        ),
        note="Erbs's curve with its joins made smooth.",
    ),
    hourly(
        id="louche",
        source=Source("Louche et al.", 1991, "Solar Energy 46:261"),
        fitted_at=Region("Ajaccio", 41.9),
        form=Formula(
            # Holding kt off zero avoids the pole that the constant term puts there.
            lambda kt: 1 - _LOUCHE_BEAM({"kt": kt}) * (kt > 0.01) / np.maximum(kt, 0.01),
            rf"1 - ({_LOUCHE_BEAM.latex()})/k_t",
        ),
        kt_range=(0.03, 0.82),
    ),
    hourly(
        id="ruiz_arias",
        source=Source("Ruiz-Arias et al.", 2010, "Energy Convers. Manag. 51:881"),
        fitted_at=Region("Europe and the USA"),
        form=Formula(
            lambda kt: 0.952 - 1.041 * np.exp(-np.exp(2.3 - 4.702 * kt)),
            r"0.952 - 1.041\exp(-\exp(2.3 - 4.702\,k_t))",
        ),
        note="The numbers match public code; the paper itself was not checked.",
    ),
]
