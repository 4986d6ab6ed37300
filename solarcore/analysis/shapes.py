"""The forms that a user can fit."""

from dataclasses import dataclass

from solarcore.analysis.curve_fit import Curve
from solarcore.errors import InputError, quoted
from solarcore.models.forms import Sum
from solarcore.models.published import nwokolo
from solarcore.models.record import Model, Output
from solarcore.models.terms import powers

_ORDERS = {1: "Straight line", 2: "Quadratic", 3: "Cubic", 4: "Quartic"}


@dataclass(frozen=True)
class Shape:
    """A form that can be fitted: the right side of its equation, and what stands on the left."""

    label: str
    curve: Curve
    output: Output = Output.K

    @property
    def of_global(self) -> bool:
        return self.output in (Output.KT, Output.GHI)


def _nwokolo_shape(model: Model) -> Shape:
    assert isinstance(model.form, Sum)
    terms = tuple(model.form.coefficients)
    return Shape(f"Nwokolo's {model.variant}: {', '.join(terms[1:])}", Curve("sum", terms), model.output)


def _polynomial(of: str, order: int) -> Curve:
    return Curve("sum", tuple(powers(of, order)))


# Khalil's nine forms are poly1 to poly3, and sunshine1 to sunshine3 for k and for Hd/H0.
SHAPES = {
    **{f"poly{n}": Shape(f"{_ORDERS[n]} in clearness", _polynomial("kt", n)) for n in (1, 2, 3, 4)},
    "piecewise": Shape("Three joined lines in clearness", Curve("piecewise", ("1", "kt"), (0.3, 0.7))),
    "logistic": Shape("Logistic (S-curve) in clearness", Curve("logistic", ("1", "kt"))),
    **{f"sunshine{n}": Shape(f"{_ORDERS[n]} in sunshine", _polynomial("s", n)) for n in (1, 2, 3)},
    "both": Shape("Linear in clearness and sunshine", Curve("sum", ("1", "kt", "s"))),
    "angstrom": Shape("Global from sunshine (Ångström–Prescott)", _polynomial("s", 1), Output.KT),
    "angstrom2": Shape("Global, quadratic in sunshine", _polynomial("s", 2), Output.KT),
    "angstrom3": Shape("Global, cubic in sunshine", _polynomial("s", 3), Output.KT),
    "gago": Shape("Global from temperature (Gago's quadratic)", Curve("sum", ("1", "T", "T^2")), Output.GHI),
    "gago_halves": Shape("Global from temperature, each half-year", Curve("half_years", ("1", "T", "T^2")), Output.GHI),
    **{model.id: _nwokolo_shape(model) for model in nwokolo.MODELS if model.source is nwokolo.SOURCE},
}


def shape_named(form: str) -> Shape:
    """The form with this key in `SHAPES`."""
    if form not in SHAPES:
        listed = ", ".join(name for name in SHAPES if not name.startswith("nwokolo"))
        raise InputError(f"There is no form {quoted(form)}. Use one of: {listed}, nwokolo_01 … nwokolo_43.", "form")
    return SHAPES[form]
