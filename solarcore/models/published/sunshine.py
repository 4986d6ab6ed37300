"""Variants of the Ångström–Prescott line: global irradiation from sunshine hours."""

from functools import partial

import numpy as np

from solarcore.models.forms import Formula, polynomial
from solarcore.models.record import Model, Output, Region, Scale, Source

_daily = partial(Model, scale=Scale.DAILY, output=Output.KT)
_monthly = partial(Model, scale=Scale.MONTHLY, output=Output.KT)

MODELS = [
    _daily(
        id="penman",
        source=Source("Penman", 1948, "Proc. R. Soc. Lond. A 193:120"),
        fitted_at=Region("England"),
        form=polynomial(0.18, 0.55, of="s"),
        note="Coefficients from public code; the paper was not checked.",
    ),
    _daily(
        id="glover_mcculloch",
        source=Source("Glover & McCulloch", 1958),
        fitted_at=Region("latitudes under 60°", 0, 60),
        form=Formula(
            lambda sunshine, latitude: 0.29 * np.cos(np.radians(latitude)) + 0.52 * sunshine,
            r"0.29\cos\varphi + 0.52\,s",
        ),
        note="Coefficients from two public programs; the paper was not checked.",
    ),
    _monthly(
        id="rietveld",
        source=Source("Rietveld", 1978, "Agricultural Meteorology 19:243"),
        fitted_at=Region("42 stations in several countries"),
        form=polynomial(0.18, 0.62, of="s"),
        note="Coefficients from the OpenGMS catalogue of models, which quotes the paper.",
    ),
    _monthly(
        id="ogelman",
        source=Source("Ögelman, Ecevit & Taşdemiroğlu", 1984, "Solar Energy"),
        fitted_at=Region("Adana and Ankara", 37, 39.9),
        form=polynomial(0.195, 0.676, -0.142, of="s"),
        printed=polynomial(0.195, 0.676, -0.083, of="s"),
        misprints="The OpenGMS catalogue prints 0.083 for 0.142. The slope that it quotes from the paper, 0.392 in "
        "full sunshine, needs 0.142.",
        note="Coefficients from the OpenGMS catalogue of models.",
    ),
    _monthly(
        id="muzathik",
        source=Source("Muzathik et al.", 2011, "Int. J. Mech. Mater. Eng. 6:75"),
        fitted_at=Region("Kuala Terengganu, Malaysia", 5.3),
        form=polynomial(0.2207, 0.5249, of="s"),
        note="Coefficients from the paper's abstract.",
    ),
]
