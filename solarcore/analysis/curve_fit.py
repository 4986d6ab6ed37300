"""Least squares for each family of curves."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from solarcore.arrays import Array
from solarcore.errors import InputError
from solarcore.models.forms import Either, Form, Logistic, Piecewise, Sum, beyond, up_to
from solarcore.models.published.global_irradiation import WARMING
from solarcore.models.terms import TERMS, Inputs

FAMILIES = ("sum", "logistic", "piecewise", "half_years")
_LARGEST_EXPONENT = 50  # the logistic is flat long before this, and exp cannot overflow
_JOIN_QUANTILES = np.linspace(0.08, 0.94, 18)  # of kt; they leave each end piece some points
_POINTS_FOR_JOINS = 3000  # more would only slow the search
_FINITE_LOGIT = (0.05, 0.95)  # ratios are held within these for a logistic's first guess


@dataclass(frozen=True)
class Curve:
    """A family and its terms. Piecewise curves are straight lines that join at `breaks`."""

    family: str
    terms: tuple[str, ...]
    breaks: tuple[float, ...] = ()

    @property
    def names(self) -> list[str]:
        """One for each coefficient."""
        if self.family == "half_years":
            return [f"{term} ({half} half)" for half in ("warming", "cooling") for term in self.terms]
        return [*self.terms, *(f"bend at {at:g}" for at in self.breaks)]

    @property
    def freedom(self) -> int:
        """How many numbers a fit chooses: the coefficients, and where the joins lie."""
        return len(self.names) + len(self.breaks)

    def design(self, given: Inputs) -> Array:
        """The design matrix: a row for each point, and a column for each coefficient."""
        size = len(given["kt"])
        columns = [np.broadcast_to(TERMS[term].value(given), size) for term in self.terms]
        if self.family == "half_years":
            first = WARMING(given)
            columns = [column * half for half in (first, ~first) for column in columns]
        bends = [np.maximum(given["kt"] - at, 0) for at in self.breaks]
        return np.column_stack(columns + bends)

    def value_and_gradient(self, design: Array, coefficients: Array) -> tuple[Array, Array]:
        """The curve at each point, and its derivative by each coefficient."""
        if self.family != "logistic":
            return design @ coefficients, design
        value = 1 / (1 + np.exp(np.clip(design @ coefficients, -_LARGEST_EXPONENT, _LARGEST_EXPONENT)))
        return value, -design * (value * (1 - value))[:, None]

    def form(self, coefficients: Sequence[float]) -> Form:
        """The equation that these coefficients make."""
        size = len(self.terms)
        first = Sum(dict(zip(self.terms, coefficients[:size], strict=True)))
        if self.family == "half_years":
            return Either(WARMING, first, Sum(dict(zip(self.terms, coefficients[size:], strict=True))))
        if self.family == "piecewise":
            level = coefficients[0]
            slope = coefficients[1]
            pieces = []
            for at, bend in zip(self.breaks, coefficients[2:], strict=True):
                pieces.append(up_to(at, level, slope))
                level = level - bend * at
                slope = slope + bend
            return Piecewise(*pieces, beyond(level, slope))
        return Logistic(first) if self.family == "logistic" else first


def _place_breaks(curve: Curve, given: Inputs, target: Array) -> Curve:
    """The two joins, among evenly spaced quantiles of kt, that leave the least error."""
    rows = slice(None, None, max(1, len(target) // _POINTS_FOR_JOINS))
    kt = given["kt"][rows]
    aim = target[rows]
    candidates = np.unique(np.quantile(kt, _JOIN_QUANTILES).round(2))

    def error(breaks: tuple[float, ...]) -> float:
        design = Curve(curve.family, curve.terms, breaks).design({"kt": kt})
        return float(np.sum((design @ np.linalg.lstsq(design, aim)[0] - aim) ** 2))

    best = min(combinations(candidates.tolist(), 2), key=error, default=(0.0, 0.0))
    return Curve(curve.family, curve.terms, best)


def solve(curve: Curve, given: Inputs, target: Array) -> tuple[Curve, Array]:
    """The curve, with any joins placed, and its coefficients."""
    if curve.family == "piecewise":
        curve = _place_breaks(curve, given, target)
    return curve, least_squares_of(curve, given, target)


def least_squares_of(curve: Curve, given: Inputs, target: Array) -> Array:
    """The coefficients of a curve whose joins are fixed."""
    design = curve.design(given)
    if np.linalg.matrix_rank(design) < design.shape[1]:
        raise InputError(
            "The data varies too little to fix every coefficient of this form. Choose a simpler form.", "form"
        )
    if curve.family != "logistic":
        return np.linalg.lstsq(design, target)[0]
    from scipy.optimize import least_squares

    start = np.linalg.lstsq(design, np.log(1 / np.clip(target, *_FINITE_LOGIT) - 1))[0]
    found = least_squares(
        lambda values: curve.value_and_gradient(design, values)[0] - target,
        start,
        lambda values: curve.value_and_gradient(design, values)[1],
    )
    return found.x
