"""The forms that a study fits, and their equations."""

from collections.abc import Sequence
from dataclasses import dataclass

from solarcore.analysis.fitting import SHAPES, FittedModel, Shape
from solarcore.analysis.observations import Observations
from solarcore.errors import InputError, quoted
from solarcore.models.record import Output, Scale
from solarcore.models.terms import TERMS
from solarcore.study.manuscript import coefficient_digits

EVERY_FORM = "all"
LETTERS = "abcdefgh"
COEFFICIENT_DIGITS = 4
POINTS_PER_COEFFICIENT = 4  # our rule of thumb: twelve months bear a quadratic, and no more
_USUAL = ("poly1", "poly2", "poly3", "sunshine1", "sunshine2", "both")
_USUAL_OF_GLOBAL = ("angstrom", "angstrom2", "angstrom3", "gago", "gago_halves")
_WITH_LEVEL_ENDS = ("logistic", "piecewise")  # means are never overcast or clear enough to show those ends
_SINGLE_VALUES = (Scale.MINUTE, Scale.HOURLY, Scale.DAILY)
_POWER_SERIES = ("poly1", "poly2", "poly3", "poly4", "sunshine1", "sunshine2", "sunshine3")


@dataclass(frozen=True)
class StudyForm:
    """One of `SHAPES`, with what stands on the left of its equation."""

    shape_key: str
    output: Output

    @property
    def shape(self) -> Shape:
        return SHAPES[self.shape_key]

    @property
    def label(self) -> str:
        return self.shape.label if self.output is self.shape.output else f"{self.shape.label}, for Hd/H0"

    @property
    def inputs(self) -> set[str]:
        return {name for term in self.shape.curve.terms for name in TERMS[term].inputs}

    @property
    def equation(self) -> tuple:
        """Equal for two forms that give the same fit. ln(s²) is only twice ln(s)."""
        curve = self.shape.curve
        return curve.family, frozenset(term.replace("ln(s^2)", "ln(s)") for term in curve.terms), self.output


# Each power series can also give Hd/H0, as in Khalil (2022).
FORMS = {key: StudyForm(key, shape.output) for key, shape in SHAPES.items()}
FORMS |= {f"{key}_hd_h0": StudyForm(key, Output.HD_H0) for key in _POWER_SERIES}


def checked_forms(keys: Sequence[str] | str | None) -> list[str]:
    """The keys of `FORMS` that a user asked for, with "all" spelled out."""
    keys = [keys] if isinstance(keys, str) else list(keys or ())
    for key in keys:
        if key not in FORMS and key != EVERY_FORM:
            known = ", ".join(name for name in FORMS if not name.startswith("nwokolo"))
            raise InputError(
                f"There is no form {quoted(key)}. Use {known}, nwokolo_01 … nwokolo_43, or {EVERY_FORM}.", "form"
            )
    return list(FORMS) if EVERY_FORM in keys else keys


def distinct_forms(keys: Sequence[str], of_global: bool) -> list[StudyForm]:
    """Those of `keys` that estimate one quantity, each equation once."""
    found: dict[tuple, StudyForm] = {}
    for key in keys:
        if FORMS[key].shape.of_global == of_global:
            found.setdefault(FORMS[key].equation, FORMS[key])
    return list(found.values())


def usual_forms(observations: Observations) -> list[StudyForm]:
    """The few common forms that these observations have the inputs and the points for. A line is always tried."""
    if "dhi" not in observations.table:
        keys: tuple[str, ...] = _USUAL_OF_GLOBAL
    elif observations.scale in _SINGLE_VALUES:
        keys = _USUAL + _WITH_LEVEL_ENDS
    else:
        keys = _USUAL
    most = max(len(observations.table) // POINTS_PER_COEFFICIENT, 2)
    forms = [FORMS[key] for key in keys]
    return [form for form in forms if form.inputs <= set(observations.table) and form.shape.curve.freedom <= most]


def doubtful_letters(fit: FittedModel) -> list[str]:
    """The coefficients that the form could do without, as they cannot be told from zero.

    Of several terms in one input only the last counts: the lower ones merely place the curve that it bends.
    A curve in pieces or halves needs any one coefficient that is not a constant.
    """
    firm = fit.told_from_zero
    if fit.curve.family in ("piecewise", "half_years"):
        slopes = [at for at, name in enumerate(fit.curve.names) if not name.startswith("1")]
        return [] if firm[slopes].any() else [LETTERS[at] for at in slopes]
    last_of_input = {TERMS[term].inputs: at for at, term in enumerate(fit.curve.terms) if term != "1"}
    return [LETTERS[at] for at in sorted(last_of_input.values()) if not firm[at]]


def coefficient_factor(fit: FittedModel, unit_factor: float) -> float:
    """Only a form that gives irradiation itself has coefficients with a unit."""
    return unit_factor if fit.output is Output.GHI else 1.0


def _left_side(fit: FittedModel) -> str:
    return fit.model.latex.split(" = ")[0]


def form_latex(fit: FittedModel) -> str:
    """The fit's equation, with letters for its coefficients."""
    curve = fit.curve
    terms = [TERMS[term].latex for term in curve.terms]
    terms += [f"(k_t - {at:g})_+" for at in curve.breaks]

    def summed(letters: str) -> str:
        products = (rf"{letter}\,{term}" if term else letter for letter, term in zip(letters, terms, strict=False))
        return " + ".join(products)

    right = summed(LETTERS)
    if curve.family == "logistic":
        right = rf"1/(1 + \exp({right}))"
    elif curve.family == "half_years":
        right += rf" \text{{ in the warming half-year, else }} {summed(LETTERS[len(terms) :])}"
    return f"{_left_side(fit)} = {right}"


def fitted_latex(fit: FittedModel, unit_factor: float) -> str:
    """The fit's equation, with its coefficients rounded as in the table."""
    values = [value * coefficient_factor(fit, unit_factor) for value in fit.coefficients]
    rounded = [round(value, coefficient_digits(value, COEFFICIENT_DIGITS)) for value in values]
    return f"{_left_side(fit)} = {fit.curve.form(rounded).latex()}"
