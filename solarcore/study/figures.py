"""What each figure of a study shows."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from solarcore.analysis.observations import bin_means
from solarcore.arrays import Array
from solarcore.models.record import Model, Output, Scale
from solarcore.months import MONTHS
from solarcore.statistics import statistics
from solarcore.study.manuscript import Figure, Frame, Marks, Panel, Role
from solarcore.study.notation import Notation

FEW_POINTS = 60  # up to here each point can be told from the others
_AXES = {"kt": "Clearness index $k_t$", "sunshine": "Sunshine fraction $n/N$", "temp_air": "Air temperature, °C"}


@dataclass(frozen=True, eq=False)
class Estimates:
    """The points of a study, and every model's estimates for them by name. `drawn` are those that the figures name."""

    points: pd.DataFrame
    by_model: Mapping[str, Array]
    drawn: list[str]
    notation: Notation

    @property
    def measured(self) -> Array:
        return self.points["dhi" if self.notation.of_diffuse else "ghi"].to_numpy() * self.notation.factor

    @property
    def main_input(self) -> str:
        weather = [name for name in ("sunshine", "temp_air") if name in self.points and self.points[name].notna().all()]
        return weather[0] if weather and not self.notation.of_diffuse else "kt"

    def of(self, name: str) -> Array:
        return self.by_model[name] * self.notation.factor

    def label(self, words: str) -> str:
        return f"{words} ${self.notation.estimated}$, {self.notation.unit}".strip()


def curve_marks(name: str, model: Model, values: Array, number: int, of: str = "kt") -> Marks:
    """A model that is a ratio in one input, across the range of that input's `values`."""
    x = np.linspace(values.min(), values.max(), 150)
    return Marks(name, Role.CURVE, x, np.clip(model.unclipped({of: x, "extraterrestrial": 1}), 0, 1), number)


def _binned(x: Array, y: Array) -> tuple[Array, Array]:
    bins = bin_means(x, y).query("kept")
    return bins["kt"].to_numpy(), bins["k"].to_numpy()


def ratio_figure(estimates: Estimates, models: Mapping[str, Model]) -> Figure:
    """k against kt; for a study of global, kt against the weather."""
    of_diffuse = estimates.notation.of_diffuse
    x = estimates.points[estimates.main_input].to_numpy()
    base = estimates.points["ghi" if of_diffuse else "extraterrestrial"].to_numpy() * estimates.notation.factor
    in_bins = len(x) > FEW_POINTS and estimates.main_input != "temp_air"
    marks = [Marks("Measured", Role.MEASURED, x, estimates.measured / base)]
    if in_bins:
        marks.append(Marks("Measured, bin means", Role.MEANS, *_binned(x, marks[0].y)))
    for number, name in enumerate(estimates.drawn):
        model = models[name]
        main = estimates.main_input
        if model.inputs - {"extraterrestrial"} == {main} and model.output is not Output.GHI and np.ptp(x) > 0:
            marks.append(curve_marks(name, model, x, number, main))
        elif in_bins:
            marks.append(Marks(name, Role.JOINED, *_binned(x, estimates.of(name) / base), number))
        else:
            marks.append(Marks(name, Role.ESTIMATES, x, estimates.of(name) / base, number))
    if not of_diffuse:
        caption = "The clearness index, measured and estimated."
        return Figure("kt-against-weather", caption, [Panel(marks)], _AXES[estimates.main_input], _AXES["kt"])
    caption = "The diffuse fraction against the clearness index."
    if any(mark.role in (Role.JOINED, Role.ESTIMATES) for mark in marks):
        where = "as its means in bins 0.05 wide" if in_bins else "at each measured point"
        caption += f" A model with further inputs has no single curve, and is shown {where}."
    return Figure("k-against-kt", caption, [Panel(marks)], _AXES["kt"], "Diffuse fraction $k$")


def _by_month(estimates: Estimates) -> Figure:
    yearly = estimates.notation.scale is Scale.ANNUAL
    group = (estimates.points["time"].dt.year if yearly else estimates.points["month"]).to_numpy()
    steps = np.arange(group.min(), group.max() + 1) if yearly else np.arange(12)

    def means(values: Array) -> tuple[Array, Array]:
        return np.arange(len(steps)), pd.Series(values).groupby(group).mean().reindex(steps).to_numpy()

    marks = [Marks("Measured", Role.MEASURED, *means(estimates.measured))]
    marks += [Marks(name, Role.JOINED, *means(estimates.of(name)), at) for at, name in enumerate(estimates.drawn)]
    period = "year" if yearly else "month"
    years = tuple(map(str, steps)) if len(steps) > 1 else ("Year",)
    caption = f"Measured and estimated {estimates.notation.quantity}: the mean of each {period}'s points."
    return Figure(f"by-{period}", caption, [Panel(marks)], "", estimates.label(""), ticks=years if yearly else MONTHS)


def _taylor(estimates: Estimates) -> Figure:
    measured = estimates.measured

    def marks(title: str, names: list[str], role: Role, number: int = 0) -> Marks:
        r = [statistics(estimates.of(name), measured)["r"] for name in names]
        spread = [estimates.of(name).std() / measured.std() for name in names]
        return Marks(title, role, np.nan_to_num(r), np.array(spread), number)

    points = [Marks("Measured", Role.MEASURED, np.ones(1), np.ones(1))]
    points += [marks(name, [name], Role.ESTIMATES, number) for number, name in enumerate(estimates.drawn)]
    if others := [name for name in estimates.by_model if name not in estimates.drawn]:
        points.append(marks("Other models", others, Role.OTHERS))
    caption = (
        "Taylor diagram (Taylor 2001). The nearer a model lies to the measured point, the better it follows the "
        "variation; bias does not show. The arcs around that point mark the centred RMS error. All lengths are in "
        "standard deviations of the measurements. Other models beyond the axes are left out."
    )
    return Figure("taylor", caption, [Panel(points)], "Normalised standard deviation", "Correlation", Frame.TAYLOR)


def error_figures(estimates: Estimates) -> list[Figure]:
    """Measured against estimated, the means by month, the residuals and, if the points vary, a Taylor diagram."""
    measured = estimates.measured
    x = estimates.points[estimates.main_input].to_numpy()
    drawn = list(enumerate(estimates.drawn))
    quantity = estimates.notation.quantity
    pairs = [Panel([Marks("", Role.ESTIMATES, measured, estimates.of(name), at)], name) for at, name in drawn]
    errors = [Panel([Marks("", Role.ESTIMATES, x, estimates.of(name) - measured, at)], name) for at, name in drawn]
    figures = [
        Figure(
            "measured-against-estimated",
            f"Estimated against measured {quantity}, with the 1:1 line.",
            pairs, estimates.label("Measured"), estimates.label("Estimated"), Frame.DIAGONAL,
        ),
        _by_month(estimates),
        Figure(
            "residuals",
            "Residuals: the estimate minus the measurement. A trend means that the model's shape is wrong.",
            errors, _AXES[estimates.main_input], estimates.label("Error in"), Frame.ZERO,
        ),
    ]  # fmt: skip
    return [*figures, _taylor(estimates)] if len(measured) > 2 and np.ptp(measured) > 0 else figures
