"""Fit your own model, and score it on data that the fit never saw."""

from dataclasses import dataclass

import numpy as np

from solarcore.analysis import uncertainty
from solarcore.analysis.curve_fit import Curve, least_squares_of, solve
from solarcore.analysis.fitted_model import FittedModel, left_side, span
from solarcore.analysis.observations import WITHIN_DAY, Observations, bin_means
from solarcore.analysis.shapes import SHAPES, Shape, shape_named
from solarcore.arrays import Array
from solarcore.errors import InputError, quoted
from solarcore.models.record import Model, Output, Region, Scale, Source
from solarcore.statistics import statistics

__all__ = ["SHAPES", "FittedModel", "Shape", "fit_model", "folds", "shape_named"]

FOLDS = 12  # so that twelve months are each held out alone
_WANTED_BLOCKS = 4  # with fewer years than this, months are held out; with fewer months, days
_LEAST_BLOCKS = 3
# A form is too free if holding out raises its error by half, and by a tenth of a point, so that exact fits pass.
_TOO_FREE_FACTOR = 1.5
_TOO_FREE_POINTS = 0.1


def folds(observations: Observations) -> tuple[Array, str]:
    """Which of up to twelve groups each point is held out with, and what the groups are made of, such as "months"."""
    block, name = observations.blocks(_WANTED_BLOCKS)
    return block % FOLDS, name


def _require_enough(points: int, curve: Curve, what: str) -> None:
    needed = 2 * curve.freedom + 2
    if points < needed:
        raise InputError(
            f"This form has {curve.freedom} coefficients, which needs at least {needed} {what}, and there are "
            f"{points}. Choose a simpler form or a shorter time scale, or load more data.",
            "form",
        )


def _model_of(curve: Curve, coefficients: Array, scale: Scale, output: Output) -> Model:
    return Model("", Source("This form"), scale, Region(""), curve.form(coefficients.tolist()), output=output)


@dataclass(frozen=True, eq=False)
class _Problem:
    """A form's inputs and the left side of its equation, at every observation."""

    observations: Observations
    shape: Shape
    output: Output
    on_bins: bool
    inputs: dict[str, Array]
    target: Array
    known: Array  # the rows that have every input

    def points(self, rows: Array) -> tuple[dict[str, Array], Array]:
        """What is fitted: the inputs and target on `rows`, or their bin means."""
        if not self.on_bins:
            return {name: values[rows] for name, values in self.inputs.items()}, self.target[rows]
        bins = bin_means(self.inputs["kt"][rows], self.target[rows]).query("kept")
        return {"kt": bins["kt"].to_numpy()}, bins["k"].to_numpy()

    def predict(self, curve: Curve, coefficients: Array, rows: Array | slice = slice(None)) -> Array:
        model = _model_of(curve, coefficients, self.observations.scale, self.output)
        return model.predict({name: values[rows] for name, values in self.inputs.items()})

    def held_out(self, fold: Array) -> Array:
        """Each point's prediction by a fit that saw nothing of its fold."""
        predictions = np.full(len(self.target), np.nan)
        for number in np.unique(fold[self.known]):
            out = fold == number
            curve, coefficients = solve(self.shape.curve, *self.points(self.known & ~out))
            predictions[out] = self.predict(curve, coefficients, out)
        return predictions

    def scores(self, predictions: Array) -> dict[str, float]:
        """On irradiation, whichever ratio was fitted."""
        given = self.observations.inputs
        measured = given["ghi" if self.shape.of_global else "dhi"]
        base = given["extraterrestrial" if self.shape.of_global else "ghi"]
        return statistics((predictions * base)[self.known], measured[self.known])

    def doubt(self, curve: Curve, coefficients: Array) -> uncertainty.Uncertainty:
        def refit(kept: Array) -> Array:
            return least_squares_of(curve, *self.points(np.flatnonzero(self.known)[kept]))

        cluster, kind = uncertainty.clusters(self.observations, self.known)
        if self.on_bins:
            return uncertainty.from_refits(refit, coefficients, cluster, kind)
        points, target = self.points(self.known)
        value, gradient = curve.value_and_gradient(curve.design(points), coefficients)
        return uncertainty.from_residuals(gradient, target - value, cluster, kind)


def _needed_inputs(observations: Observations, shape: Shape, output: Output, on_bins: bool) -> dict[str, Array]:
    blank = _model_of(shape.curve, np.zeros(len(shape.curve.names)), observations.scale, output)
    lacking = blank.lacks(observations.inputs)
    if not shape.of_global and "dhi" not in observations.inputs:
        lacking.append("diffuse")
    if lacking:
        raise InputError(
            f"This form needs {' and '.join(lacking)}, which this data lacks at this time scale. Choose another.",
            "form",
        )
    if shape.of_global and observations.scale in WITHIN_DAY:
        raise InputError(
            "Forms of global irradiation are fitted on daily or monthly values. Change the time scale.", "scale"
        )
    if on_bins and blank.inputs != {"kt"}:
        raise InputError("Bin means work only for forms in clearness alone. Fit this form on the points.", "form")
    return {key: observations.inputs[key] for key in blank.inputs | {"kt", "altitude"}}


def fit_model(
    observations: Observations,
    form: str = "poly2",
    output: Output | str | None = None,
    on_bins: bool = False,
    name: str = "My fit",
) -> FittedModel:
    """Fit a form by least squares, and score it on whole years, months or days held out in turn.

    Parameters
    ----------
    observations : Observations
    form : str
        A key of `SHAPES`.
    output : {"k", "hd_h0"}, optional
        What an equation of diffuse gives. By default, the form's own.
    on_bins : bool
        Fit the means of kt bins 0.05 wide, as Berrizbeitia et al. (2020) do, and not the points.
    name : str

    Returns
    -------
    FittedModel
        Its `scores` are on irradiation, in the observations' unit.
    """
    shape = shape_named(form)
    if output not in (None, Output.K, Output.HD_H0):
        raise InputError(f"There is no output {quoted(output)}. Use k or hd_h0.")
    wanted = shape.output if shape.of_global or output is None else Output(output)
    inputs = _needed_inputs(observations, shape, wanted, on_bins)
    known = np.all([np.isfinite(values) for values in inputs.values()], axis=0)
    problem = _Problem(observations, shape, wanted, on_bins, inputs, left_side(observations.inputs, wanted), known)
    points, target = problem.points(known)
    _require_enough(len(target), shape.curve, "bins" if on_bins else "points")
    curve, coefficients = solve(shape.curve, points, target)

    fold, blocks = folds(observations)
    if len(np.unique(fold[known])) < _LEAST_BLOCKS:
        raise InputError(
            f"A fit is checked on {blocks} that it never saw, so it needs at least three. Load more data.", "form"
        )
    held_out = problem.held_out(fold)
    scores = problem.scores(held_out)
    own_error = problem.scores(problem.predict(curve, coefficients))["rrmse"]
    warnings = []
    if scores["rrmse"] > _TOO_FREE_FACTOR * own_error + _TOO_FREE_POINTS:
        warnings.append(
            f"The error is {own_error:.1f}% on the fitted points but {scores['rrmse']:.1f}% on {blocks} held out: the "
            "form is too free for this data."
        )
    doubt = problem.doubt(curve, coefficients)
    return FittedModel(
        name=name,
        scale=observations.scale,
        output=wanted,
        curve=curve,
        coefficients=tuple(coefficients.tolist()),
        covariance=doubt.covariance,
        kt_range=span(points["kt"]),
        sunshine_range=span(points["sunshine"]) if "sunshine" in points else (0.0, 1.0),
        fitted_at=Region(observations.place.title, observations.place.latitude),
        points=len(target),
        blocks=blocks,
        scores=scores | {"fitted_rrmse": own_error},
        on_bins=on_bins,
        warnings=tuple(warnings),
        held_out=held_out,
        freedom=int(doubt.freedom),
        error_method=doubt.method,
    )
