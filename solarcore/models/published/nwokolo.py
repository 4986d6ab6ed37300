"""Nwokolo & Otse's 43 monthly models for Hyderabad, Pakistan, and the one they quote from Lagos."""

from solarcore.models.forms import Sum, sum_of
from solarcore.models.record import Model, Output, Region, Scale, Source

SOURCE = Source("Nwokolo & Otse", 2019, "Tables 3a–3c")
K = Output.K
HD_H0 = Output.HD_H0

_EQUATIONS: dict[int, tuple[Output, Sum]] = {
    1: (K, sum_of("kt", 1.646, -1.957)),
    2: (K, sum_of("kt kt^2", 6.062, -16.466, 11.8676)),
    3: (K, sum_of("kt kt^3", 4.581, -9.196, 6.442)),
    4: (K, sum_of("kt kt^4", 3.841, -6.773, 5.235)),
    5: (HD_H0, sum_of("kt", 0.721, -0.735)),
    6: (HD_H0, sum_of("kt kt^2", 2.680, -7.173, 5.265)),
    7: (HD_H0, sum_of("kt kt^3", 2.025, -3.952, 2.862)),
    8: (HD_H0, sum_of("kt kt^4", 1.698, -2.878, 2.329)),
    9: (HD_H0, sum_of("ln(kt)", 0.049, -0.451)),
    10: (K, sum_of("ln(kt)", -0.143, -1.199)),
    11: (K, sum_of("exp(kt)", 2.401, -1.058)),
    12: (K, sum_of("exp(kt) exp(kt^2)", 4.912, -8.495, 7.690)),
    13: (HD_H0, sum_of("exp(kt)", 1.004, -0.397)),
    14: (HD_H0, sum_of("exp(kt) exp(kt^2)", 2.109, -3.668, 3.382)),
    15: (K, sum_of("s", 0.973, -0.733)),
    16: (K, sum_of("s s^2", 1.394, -1.952, 0.860)),
    17: (K, sum_of("s s^3", 1.246, -1.328, 0.390)),
    18: (K, sum_of("s s^4", 1.172, -1.122, 0.263)),
    19: (HD_H0, sum_of("s", 0.500, -0.317)),
    20: (HD_H0, sum_of("s s^2", 0.274, 0.336, -0.461)),
    21: (HD_H0, sum_of("s s^3", 0.348, 0.015, -0.217)),
    22: (HD_H0, sum_of("s s^4", 0.385, -0.092, -0.152)),
    23: (HD_H0, sum_of("ln(s)", 0.197, -0.219)),
    24: (HD_H0, sum_of("exp(s)", 0.594, -0.156)),
    25: (HD_H0, sum_of("exp(s) exp(s^2)", 0.493, -0.010, -0.140)),
    26: (HD_H0, sum_of("ln(s) exp(s)", 0.897, 0.170, -0.275)),
    27: (K, sum_of("ln(s)", 0.270, -0.514)),
    28: (K, sum_of("ln(s^2)", 0.270, -0.257)),
    29: (K, sum_of("exp(s)", 1.184, -0.357)),
    30: (K, sum_of("exp(s) exp(s^2)", 1.500, -0.971, 0.519)),
    31: (K, sum_of("exp(s) ln(s)", -0.114, 0.150, -0.727)),
    32: (K, sum_of("kt s", 1.368, -0.942, -0.4732)),
    33: (K, sum_of("kt s kt^2", 0.807, 0.903, -0.486, -1.487)),
    34: (K, sum_of("kt s kt^2 s^2", 3.638, -11.949, 3.038, 8.437, -2.322)),
    35: (K, sum_of("kt s kt^2 s^3", 3.748, -10.977, 1.329, 7.667, -1.044)),
    36: (K, sum_of("kt s s^3 kt^3", 2.740, -6.126, 1.301, -1.029, 4.036)),
    37: (HD_H0, sum_of("kt s", 0.557, -0.136, -0.279)),
    38: (HD_H0, sum_of("kt s kt^2", -0.627, 3.758, -0.306, -3.139)),
    39: (HD_H0, sum_of("kt s kt^2 s^2", 1.325, -5.105, 2.125, 3.705, -1.602)),
    40: (K, sum_of("exp(s) kt", 1.524, -0.228, -0.984)),
    41: (K, sum_of("exp(s) kt kt^2", 1.260, -0.230, -0.111, -0.705)),
    42: (K, sum_of("exp(s) kt kt^2 exp(s^2)", 3.459, 0.886, -9.411, 6.429, -0.870)),
    43: (K, sum_of("kt ln(s)", 0.880, -0.890, -0.338)),
}
# The paper sets the square outside the bracket; its own statistics show that it belongs inside.
_AS_PRINTED = {"exp(kt^2)": "exp(kt)^2", "exp(s^2)": "exp(s)^2", "ln(s^2)": "ln(s)^2"}
_OTHER_MISPRINTS = {
    28: " So read, it is model 27 again.",
    31: "Its left side is garbled; it is Hd/H.",
    42: " Its table gives 9.41 and its conclusions 9.411.",
}
_NOT_REPRODUCED = "Not reproduced: on the paper's own data it is over 1 MJ/m² a day too low, so a digit is wrong."


def _model(number: int, output: Output, form: Sum) -> Model:
    misplaced = any(term in _AS_PRINTED for term in form.coefficients)
    printed = Sum({_AS_PRINTED.get(term, term): value for term, value in form.coefficients.items()})
    misprints = "The square is printed outside its bracket." if misplaced else ""
    return Model(
        id=f"nwokolo_{number:02d}",
        source=SOURCE,
        variant=f"model {number}",
        scale=Scale.MONTHLY,
        fitted_at=Region("Hyderabad, Pakistan", 25.4),
        form=form,
        output=output,
        kt_range=(0.55, 0.68),
        sunshine_range=(0.55, 0.87),
        printed=printed if misplaced else None,
        misprints=misprints + _OTHER_MISPRINTS.get(number, ""),
        unusable=_NOT_REPRODUCED if number in (25, 30) else "",
    )


MODELS = [
    *(_model(number, *equation) for number, equation in _EQUATIONS.items()),
    Model(
        id="maduekwe_chendo",
        source=Source("Maduekwe & Chendo", reference="as model 48 of Nwokolo & Otse 2019"),
        scale=Scale.MONTHLY,
        fitted_at=Region("Lagos", 6.6),
        form=sum_of("kt s^2", 0.385, -0.12, 0.067),
        output=HD_H0,
        unusable="Not reproduced: neither as Hd/H0 nor as Hd/H does it give the bias printed for it.",
    ),
]
