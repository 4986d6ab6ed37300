"""Fit your own model, and score it on data that the fit never saw."""

from collections.abc import Mapping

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

__all__ = ["SHAPES", "FittedModel", "Shape", "fit_model", "shape_named"]

_FOLDS = 12
_LEAST_BLOCKS = 4


def _require_enough(points: int, curve: Curve, what: str) -> None:
    free = len(curve.names) + len(curve.breaks)
    if points < 2 * free + 2:
        raise InputError(
            f"This form has {free} coefficients, which needs at least {2 * free + 2} {what}, and there are {points}. "
            "Choose a simpler form or a shorter time scale, or load more data.",
            "form",
        )


def _points(inputs: Mapping[str, Array], target: Array, rows: Array, on_bins: bool) -> tuple[dict[str, Array], Array]:
    if not on_bins:
        return {name: values[rows] for name, values in inputs.items()}, target[rows]
    bins = bin_means(inputs["kt"][rows], target[rows]).query("kept")
    return {"kt": bins["kt"].to_numpy()}, bins["k"].to_numpy()


def _model_of(curve: Curve, coefficients: Array, scale: Scale, output: Output) -> Model:
    return Model("", Source("This form"), scale, Region(""), curve.form(coefficients.tolist()), output=output)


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
    scale = observations.scale
    given = observations.inputs
    if output not in (None, Output.K, Output.HD_H0):
        raise InputError(f"There is no output {quoted(output)}. Use k or hd_h0.")
    wanted = shape.output if shape.of_global or output is None else Output(output)
    inputs = _needed_inputs(observations, shape, wanted, on_bins)
    target = left_side(given, wanted)
    measured, base = (given["ghi"], given["extraterrestrial"]) if shape.of_global else (given["dhi"], given["ghi"])
    known = np.all([np.isfinite(values) for values in inputs.values()], axis=0)
    points, aim = _points(inputs, target, known, on_bins)
    _require_enough(len(aim), shape.curve, "bins" if on_bins else "points")
    curve, coefficients = solve(shape.curve, points, aim)

    block, blocks = observations.blocks(_LEAST_BLOCKS)
    if len(np.unique(block[known])) < 3:
        raise InputError(
            f"A fit is checked on {blocks} that it never saw, so it needs at least three. Load more data.", "form"
        )
    held_out = np.full(len(target), np.nan)
    for fold in np.unique(block[known] % _FOLDS):
        out = block % _FOLDS == fold
        trial = _model_of(*solve(shape.curve, *_points(inputs, target, known & ~out, on_bins)), scale, wanted)
        held_out[out] = trial.predict({key: values[out] for key, values in inputs.items()})
    scores = statistics((held_out * base)[known], measured[known])
    fitted = _model_of(curve, coefficients, scale, wanted).predict(inputs)
    own_error = statistics((fitted * base)[known], measured[known])["rrmse"]
    warnings = []
    if scores["rrmse"] > 1.5 * own_error + 0.1:
        warnings.append(
            f"The error is {own_error:.1f}% on the fitted points but {scores['rrmse']:.1f}% on {blocks} held out: the "
            "form is too free for this data."
        )

    def refit_bins(kept: Array) -> Array:
        return least_squares_of(curve, *_points(inputs, target, np.flatnonzero(known)[kept], True))

    cluster, kind = uncertainty.clusters(observations, known)
    if on_bins:
        doubt = uncertainty.from_refits(refit_bins, coefficients, cluster, kind)
    else:
        value, gradient = curve.value_and_gradient(curve.design(points), coefficients)
        doubt = uncertainty.from_residuals(gradient, aim - value, cluster, kind)
    return FittedModel(
        name,
        scale,
        wanted,
        curve,
        tuple(coefficients.tolist()),
        doubt.covariance,
        span(points["kt"]),
        span(points["sunshine"]) if "sunshine" in points else (0.0, 1.0),
        Region(observations.place.title, observations.place.latitude),
        len(aim),
        blocks,
        scores | {"fitted_rrmse": own_error},
        on_bins,
        tuple(warnings),
        held_out,
        int(doubt.freedom),
        doubt.method,
    )
