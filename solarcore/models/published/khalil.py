"""Khalil's monthly equations for Saudi Arabia. The forms are sound; most printed coefficients are not."""

from solarcore.models.forms import Sum, polynomial
from solarcore.models.record import Model, Output, Region, Scale, Source

_SOURCE = Source("Khalil", 2022, "Energy and Power Engineering 14:635")
_SAUDI_ARABIA = Region("Saudi Arabia", 20.3, 27.9)


def _model(key: str, output: Output, form: Sum, impossible: str = "", misprints: str = "") -> Model:
    """`key` is the letter of one of the paper's own models, or the number of an equation that it quotes."""
    own = key.isalpha()
    return Model(
        id=f"khalil_{key}",
        source=_SOURCE,
        variant=f"model {key.upper()}" if own else f"equation {int(key)}",
        scale=Scale.MONTHLY,
        fitted_at=_SAUDI_ARABIA if own else Region("not stated"),
        form=form,
        output=output,
        kt_range=(0.55, 0.75),
        sunshine_range=(0.6, 0.9),
        unusable=f"Impossible as printed: under a Saudi sky it gives {impossible}." if impossible else "",
        misprints=misprints,
    )


K = Output.K
HD_H0 = Output.HD_H0
_TOO_MUCH = "more diffuse than global"
MODELS = [
    _model("06", K, polynomial(0.548, -0.847, of="s"), "negative diffuse once sunshine passes 0.65"),
    _model("07", K, polynomial(0.287, 0.052, -0.3289, of="s"), misprints="0.052 is printed as 0.0.052."),
    _model("08", K, polynomial(3.245, -5.489, 2.654, -0.245, of="s")),
    _model("09", K, polynomial(2.658, -2.158), _TOO_MUCH),
    _model("10", K, polynomial(1.654, -8.324, 4.325), "negative diffuse"),
    _model("11", K, polynomial(3.256, -2.589, 4.358, -1.658), "three times more diffuse than global"),
    _model("12", HD_H0, polynomial(0.589, -0.432, of="s")),
    _model("13", HD_H0, polynomial(-1.356, 5.324, -2.547, of="s"), _TOO_MUCH),
    _model("14", HD_H0, polynomial(-0.5928, 4.604, -6.857, 3.068, of="s")),
    _model("a", K, polynomial(2.245, -1.859), f"{_TOO_MUCH} below kt = 0.67"),
    _model("b", K, polynomial(-0.468, 3.657, -2.324, of="s"), "the diffuse share of an overcast day"),
    _model("c", HD_H0, polynomial(-0.168, 2.341, -0.759, of="s"), _TOO_MUCH),
]
