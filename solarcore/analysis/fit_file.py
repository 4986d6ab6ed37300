"""Save and reopen a fit as versioned JSON. The file is data only: nothing in it is executed."""

import json
import math
from typing import Any

import numpy as np

from solarcore.analysis.curve_fit import FAMILIES, Curve
from solarcore.analysis.fitted_model import FittedModel, printable
from solarcore.errors import InputError
from solarcore.models.record import Output, Region, Scale
from solarcore.models.terms import TERMS

FORMAT = "solarcore-model"
VERSION = 1
# No sound fit comes near these.
_LARGEST_BYTES = 200_000
_LARGEST_NUMBER = 1e30
_MOST_POINTS = 1e12


def fit_document(fit: FittedModel) -> dict[str, Any]:
    """A fit as plain data, ready for JSON."""
    # Optional: without it a fit still opens, and a reader that does not know it passes over it.
    errors = {"errors": {"freedom": fit.freedom, "method": fit.error_method}} if fit.freedom else {}
    return {
        "format": FORMAT,
        "version": VERSION,
        "name": fit.name,
        "scale": str(fit.scale),
        "output": str(fit.output),
        "family": fit.curve.family,
        "terms": list(fit.curve.terms),
        "breaks": list(fit.curve.breaks),
        "coefficients": list(fit.coefficients),
        "covariance": fit.covariance.tolist(),
        "kt_range": list(fit.kt_range),
        "sunshine_range": list(fit.sunshine_range),
        "fitted_at": {"name": fit.fitted_at.name, "latitude": fit.fitted_at.south},
        "points": fit.points,
        "on_bins": fit.on_bins,
        "held_out": {
            "blocks": fit.blocks,
            **{key: value if math.isfinite(value) else None for key, value in fit.scores.items()},
        },
        "warnings": list(fit.warnings),
        **errors,
    }


def dump_fit(fit: FittedModel) -> str:
    """A fit as JSON text, which `load_fit` reopens. Its held-out predictions are not saved."""
    return json.dumps(fit_document(fit), indent=2)


def _numbers(values: Any, shape: tuple[int, ...]) -> Any:
    array = np.array(values, float).reshape(shape)
    if not (np.abs(array) < _LARGEST_NUMBER).all():
        raise ValueError("a number is missing or far too large")
    return array


def _plain_numbers(values: Any, count: int = -1) -> Any:
    return tuple(_numbers(values, (count,)).tolist())


def _curve(document: dict[str, Any]) -> Curve:
    curve = Curve(document["family"], tuple(document["terms"]), _plain_numbers(document["breaks"]))
    if curve.family == "piecewise":
        known = curve.terms == ("1", "kt") and list(curve.breaks) == sorted(curve.breaks)
    else:
        known = curve.family in FAMILIES and not curve.breaks
    if not known:
        raise ValueError("its form is not known")
    if not curve.terms or len(set(curve.terms) & TERMS.keys()) < len(curve.terms):
        raise ValueError("one of its terms is not known")
    return curve


def _from_version_1(document: dict[str, Any]) -> FittedModel:
    curve = _curve(document)
    size = len(curve.names)
    scores = dict(document["held_out"])
    place = document["fitted_at"]
    blocks = str(scores.pop("blocks"))
    if not {"rrmse", "fitted_rrmse"} <= scores.keys():
        raise ValueError("its scores are missing")
    errors = dict(document.get("errors") or {})
    counts = (document["points"], errors.get("freedom", 1))
    if not all(1 <= int(number) < _MOST_POINTS for number in counts) or not abs(float(place["latitude"])) <= 90:
        raise ValueError("its number of points or its latitude is impossible")
    return FittedModel(
        name=str(document["name"]),
        scale=Scale(document["scale"]),
        output=Output(document["output"]),
        curve=curve,
        coefficients=_plain_numbers(document["coefficients"], size),
        covariance=_numbers(document["covariance"], (size, size)),
        kt_range=_plain_numbers(document["kt_range"], 2),
        sunshine_range=_plain_numbers(document["sunshine_range"], 2),
        fitted_at=Region(str(place["name"]), float(place["latitude"])),
        points=int(document["points"]),
        blocks=blocks,
        scores={key: math.nan if value is None else float(value) for key, value in scores.items()},
        on_bins=bool(document["on_bins"]),
        warnings=tuple(map(str, document["warnings"])),
        freedom=int(errors["freedom"]) if errors else None,
        error_method=str(errors.get("method", "")),
    )


def load_fit(text: str | bytes) -> FittedModel:
    """Reopen a saved fit.

    Parameters
    ----------
    text : str or bytes
        The JSON that `dump_fit` made, of any version so far.

    Returns
    -------
    FittedModel
    """
    try:
        document = json.loads(text) if len(text) <= _LARGEST_BYTES else None
    except (ValueError, RecursionError):
        document = None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError("This is not a saved solarcore model. Choose the JSON file that “Save this fit” made.")
    if document.get("version") != VERSION:
        raise InputError("This model was saved by a newer solarcore. Update solarcore to open it.")
    try:
        return _from_version_1(document)
    except (KeyError, TypeError, ValueError, OverflowError) as fault:
        reason = f"it lacks {fault}" if isinstance(fault, KeyError) else printable(str(fault)[:80])
        raise InputError(f"This saved model is damaged: {reason}. Fit and save it again.") from fault
