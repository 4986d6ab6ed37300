"""The shapes that models take. Each form gives its values, its inputs and its LaTeX."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from solarcore.arrays import Array
from solarcore.models.terms import TERMS, Inputs, powers

_LARGEST_EXPONENT = 500  # exp overflows a little past 700


class Form(Protocol):
    @property
    def inputs(self) -> frozenset[str]: ...

    def __call__(self, given: Inputs) -> Array: ...

    def latex(self) -> str: ...


def _number(value: float) -> str:
    return np.format_float_positional(value, precision=7, fractional=False, trim="-")


@dataclass(frozen=True)
class Sum:
    """A sum of coefficients times named terms."""

    coefficients: Mapping[str, float]

    @property
    def inputs(self) -> frozenset[str]:
        return frozenset(name for term in self.coefficients for name in TERMS[term].inputs)

    def __call__(self, given: Inputs) -> Array:
        return np.asarray(sum(value * TERMS[term].value(given) for term, value in self.coefficients.items()))

    def latex(self) -> str:
        parts = []
        for term, value in self.coefficients.items():
            sign = "-" if value < 0 else "+"
            times = "" if term == "1" else rf"\,{TERMS[term].latex}"
            parts.append(f"{sign} {_number(abs(value))}{times}")
        return " ".join(parts).removeprefix("+ ")


def polynomial(*coefficients: float, of: str = "kt") -> Sum:
    """Coefficients in ascending powers."""
    return Sum(dict(zip(powers(of, len(coefficients) - 1), coefficients, strict=True)))


def sum_of(terms: str, *coefficients: float) -> Sum:
    """A constant, then one coefficient for each of the space-separated terms."""
    return Sum(dict(zip(["1", *terms.split()], coefficients, strict=True)))


@dataclass(frozen=True)
class Piece:
    """A form that holds from the end of the piece before it to a kt of `end`."""

    form: Form
    end: float = np.inf
    includes_end: bool = True


def below(end: float, *coefficients: float) -> Piece:
    """A polynomial for kt < `end`."""
    return Piece(polynomial(*coefficients), end, includes_end=False)


def up_to(end: float, *coefficients: float) -> Piece:
    """A polynomial for kt ≤ `end`."""
    return Piece(polynomial(*coefficients), end)


def beyond(*coefficients: float) -> Piece:
    """A polynomial for every higher kt."""
    return Piece(polynomial(*coefficients))


class Piecewise:
    """Pieces in rising order of kt. Jumps between them are kept as published."""

    def __init__(self, *pieces: Piece) -> None:
        self.pieces = pieces

    @property
    def inputs(self) -> frozenset[str]:
        return frozenset({"kt"}).union(*(piece.form.inputs for piece in self.pieces))

    def __call__(self, given: Inputs) -> Array:
        kt = given["kt"]
        chosen = [kt <= piece.end if piece.includes_end else kt < piece.end for piece in self.pieces]
        return np.select(chosen, [piece.form(given) for piece in self.pieces], np.nan)

    def latex(self) -> str:
        rows = []
        lower = ""
        for piece in self.pieces:
            sign = r"\le" if piece.includes_end else "<"
            upper = f" {sign} {_number(piece.end)}" if np.isfinite(piece.end) else ""
            rows.append(f"{piece.form.latex()} & {lower}k_t{upper}")
            lower = _number(piece.end) + (" < " if piece.includes_end else r" \le ")
        return _cases(rows)


@dataclass(frozen=True)
class Limited:
    """A form held between two values."""

    form: Form
    low: float
    high: float

    @property
    def inputs(self) -> frozenset[str]:
        return self.form.inputs

    def __call__(self, given: Inputs) -> Array:
        return np.clip(self.form(given), self.low, self.high)

    def latex(self) -> str:
        return rf"\left[{self.form.latex()}\right]_{{{_number(self.low)}}}^{{{_number(self.high)}}}"


@dataclass(frozen=True)
class Logistic:
    """floor + (1 − floor) / (1 + exp(exponent)) + extra."""

    exponent: Sum
    floor: float = 0.0
    extra: Sum | None = None

    @property
    def inputs(self) -> frozenset[str]:
        return self.exponent.inputs | (self.extra.inputs if self.extra else frozenset())

    def __call__(self, given: Inputs) -> Array:
        curve = self.floor + (1 - self.floor) / (1 + np.exp(np.minimum(self.exponent(given), _LARGEST_EXPONENT)))
        return curve + self.extra(given) if self.extra else curve

    def latex(self) -> str:
        curve = rf"\dfrac{{{_number(1 - self.floor)}}}{{1 + \exp({self.exponent.latex()})}}"
        if self.floor:
            curve = f"{_number(self.floor)} + {curve}"
        if self.extra:
            curve = f"{curve} + {self.extra.latex()}"
        return curve


@dataclass(frozen=True)
class Formula:
    """Anything else, as a function whose arguments are named after its inputs."""

    function: Callable[..., Array]
    text: str

    @property
    def inputs(self) -> frozenset[str]:
        code = self.function.__code__
        return frozenset(code.co_varnames[: code.co_argcount])

    def __call__(self, given: Inputs) -> Array:
        return self.function(**{name: given[name] for name in self.inputs})

    def latex(self) -> str:
        return self.text


@dataclass(frozen=True)
class Either:
    """One form where a condition holds, and another elsewhere."""

    condition: Formula
    then: Form
    otherwise: Form

    @property
    def inputs(self) -> frozenset[str]:
        return self.condition.inputs | self.then.inputs | self.otherwise.inputs

    def __call__(self, given: Inputs) -> Array:
        return np.where(self.condition(given), self.then(given), self.otherwise(given))

    def latex(self) -> str:
        first = f"{self.then.latex()} & {self.condition.latex()}"
        return _cases([first, rf"{self.otherwise.latex()} & \text{{otherwise}}"])


def _cases(rows: list[str]) -> str:
    return r"\begin{cases}" + r" \\ ".join(rows) + r"\end{cases}"
