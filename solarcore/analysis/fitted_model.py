"""A fit, with everything needed to use it again."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count

import numpy as np
import pandas as pd

from solarcore.analysis.curve_fit import Curve
from solarcore.analysis.observations import Observations
from solarcore.arrays import Array
from solarcore.models.record import Maker, Model, Output, Region, Scale, Source

CONFIDENCE = 0.95
LONGEST_NAME = 60
_CURVE_POINTS = 80
_NOT_CHARACTERS = re.compile(r"[\ud800-\udfff\ufffe\uffff]")
_CONTROLS = re.compile(r"[\x00-\x1f]")


def printable(text: str) -> str:
    """Text that any page or file can hold: lone surrogates and control characters cannot be written out."""
    text = _NOT_CHARACTERS.sub("\ufffd", text)
    return _CONTROLS.sub(" ", text).strip()


@dataclass(frozen=True, eq=False, repr=False)
class FitSlice:
    """Measured points `x` and `y` along one `input`, with the fit's `curves` and their band."""

    input: str
    x: Array
    y: Array
    curves: pd.DataFrame

    def __repr__(self) -> str:
        return f"<FitSlice: {len(self.x):,} points along {self.input}>"


@dataclass(frozen=True, eq=False, repr=False)
class FittedModel:
    """A fit with everything needed to use it again. `scores` are on held-out `blocks`."""

    name: str
    scale: Scale
    output: Output
    curve: Curve
    coefficients: tuple[float, ...]
    covariance: Array
    kt_range: tuple[float, float]
    sunshine_range: tuple[float, float]
    fitted_at: Region
    points: int
    blocks: str
    scores: Mapping[str, float]
    on_bins: bool = False
    warnings: tuple[str, ...] = ()
    held_out: Array | None = None  # one prediction per observation; not saved
    freedom: int | None = None  # of Student's t for the band; a saved fit may lack it
    error_method: str = ""

    def __post_init__(self) -> None:
        cleaned = {
            "name": printable(self.name)[:LONGEST_NAME].strip() or "My fit",
            "fitted_at": replace(self.fitted_at, name=printable(self.fitted_at.name)),
            "blocks": printable(self.blocks),
            "scores": {printable(name): value for name, value in self.scores.items()},
            "warnings": tuple(map(printable, self.warnings)),
            "error_method": printable(self.error_method),
        }
        for name, value in cleaned.items():
            object.__setattr__(self, name, value)

    def __repr__(self) -> str:
        return (
            f"<FittedModel {self.name!r}: {len(self.coefficients)} coefficients on {self.points:,} {self.scale} "
            f"points; rrmse {self.scores['rrmse']:.1f}% on held-out {self.blocks}>"
        )

    def named_apart_from(self, taken: Collection[str]) -> "FittedModel":
        """The same fit, with a number after its name if that name is `taken`."""
        if self.name not in taken:
            return self
        endings = (f" ({number})" for number in count(2))
        names = (self.name[: LONGEST_NAME - len(ending)] + ending for ending in endings)
        return replace(self, name=next(name for name in names if name not in taken))

    @cached_property
    def model(self) -> Model:
        """The fit as a model that runs wherever one from the catalogue does."""
        return Model(
            id=f"fit:{self.name}",
            source=Source(self.name, reference="your own fit"),
            scale=self.scale,
            fitted_at=self.fitted_at,
            form=self.curve.form(self.coefficients),
            output=self.output,
            kt_range=self.kt_range,
            sunshine_range=self.sunshine_range,
            maker=Maker.USER,
        )

    @property
    def table(self) -> pd.DataFrame:
        """Each `term` with its `coefficient` and `standard_error`."""
        errors = np.sqrt(np.maximum(np.diag(self.covariance), 0))
        return pd.DataFrame({"term": self.curve.names, "coefficient": self.coefficients, "standard_error": errors})

    @property
    def told_from_zero(self) -> Array:
        """For each coefficient, whether its 95% confidence interval leaves out zero."""
        table = self.table
        return (table["coefficient"].abs() > self._student_t * table["standard_error"]).to_numpy()

    @property
    def _student_t(self) -> float:
        from scipy.special import stdtrit

        freedom = self.freedom or max(self.points - len(self.coefficients), 1)
        return stdtrit(freedom, (1 + CONFIDENCE) / 2)

    def band(self, given: Mapping[str, Array]) -> tuple[Array, Array, Array]:
        """The equation's left side, with the low and high ends of its 95% confidence band."""
        value, gradient = self.curve.value_and_gradient(self.curve.design(given), np.array(self.coefficients))
        error = np.sqrt(np.maximum(np.einsum("ij,jk,ik->i", gradient, self.covariance, gradient), 0))
        reach = self._student_t * error
        return value, value - reach, value + reach

    def along(self, observations: Observations) -> FitSlice:
        """The fit along its main input. Any second input follows its straight-line trend with the first."""
        inputs = observations.inputs
        needed = self.model.form.inputs
        main = next((name for name in ("kt", "sunshine", "temp_air") if name in needed), "kt")
        known = np.all([np.isfinite(inputs[name]) for name in needed | {main}], axis=0)
        measured = inputs[main][known]
        x = np.linspace(*span(measured), _CURVE_POINTS)
        given: dict[str, Array] = {"latitude": np.ones(len(x))}  # northern, so that January warms and July cools
        for name in needed - {"latitude", "month"} | {"kt"}:
            trend = np.polyfit(measured, inputs[name][known], 1)
            given[name] = np.polyval(trend, x)
        halves = {"(warming half)": 0, "(cooling half)": 6} if self.curve.family == "half_years" else {"": 0}
        curves = []
        for part, month in halves.items():
            fit, low, high = self.band(given | {"month": np.full(len(x), month)})
            curves.append(pd.DataFrame({"part": part, "x": x, "fit": fit, "low": low, "high": high}))
        return FitSlice(main, measured, left_side(inputs, self.output)[known], pd.concat(curves, ignore_index=True))


def left_side(inputs: Mapping[str, Array], output: Output) -> Array:
    """The measured value of what an equation gives."""
    match output:
        case Output.K:
            return inputs["dhi"] / inputs["ghi"]
        case Output.HD_H0:
            return inputs["dhi"] / inputs["extraterrestrial"]
        case Output.KT:
            return inputs["ghi"] / inputs["extraterrestrial"]
        case Output.GHI:
            return inputs["ghi"]


def span(values: Array) -> tuple[float, float]:
    """The least and the greatest."""
    return float(values.min()), float(values.max())
