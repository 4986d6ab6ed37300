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


@dataclass(frozen=True)
class Curve:
    """A family and its terms. Piecewise curves are straight lines that join at `breaks`."""

    family: str
    terms: tuple[str, ...]
    breaks: tuple[float, ...] = ()

    @property
    def names(self) -> list[str]:
        if self.family == "half_years":
            return [f"{term} ({half} half)" for half in ("warming", "cooling") for term in self.terms]
        return [*self.terms, *(f"bend at {at:g}" for at in self.breaks)]

    def design(self, given: Inputs) -> Array:
        size = len(given["kt"])
        columns = [np.broadcast_to(TERMS[term].value(given), size) for term in self.terms]
        if self.family == "half_years":
            first = WARMING(given)
            columns = [column * half for half in (first, ~first) for column in columns]
        return np.column_stack([*columns, *(np.maximum(given["kt"] - at, 0) for at in self.breaks)])

    def value_and_gradient(self, design: Array, coefficients: Array) -> tuple[Array, Array]:
        if self.family != "logistic":
            return design @ coefficients, design
        value = 1 / (1 + np.exp(np.clip(design @ coefficients, -50, 50)))
        return value, -design * (value * (1 - value))[:, None]

    def form(self, coefficients: Sequence[float]) -> Form:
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
    """The two joins, among the deciles and their midpoints, that leave the least error."""
    rows = slice(None, None, max(1, len(target) // 3000))
    kt = given["kt"][rows]
    aim = target[rows]
    candidates = np.unique(np.quantile(kt, np.linspace(0.08, 0.94, 18)).round(2))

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

    start = np.linalg.lstsq(design, np.log(1 / np.clip(target, 0.05, 0.95) - 1))[0]
    found = least_squares(
        lambda values: curve.value_and_gradient(design, values)[0] - target,
        start,
        lambda values: curve.value_and_gradient(design, values)[1],
    )
    return found.x
