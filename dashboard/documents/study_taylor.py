"""Taylor's (2001) diagram. A model's angle gives its correlation, and its radius its standard deviation."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from dashboard.documents.study_marks import FONT_POINTS, plot_marks
from solarcore.study.manuscript import Figure, Marks, SeriesRole

_OVERHANG = 0.03  # how far left of its axis a point may lie before the diagram needs its other half
_LEAST_REACH = 1.25
_ROOM = 1.05  # beyond the furthest model that is named
_CORRELATIONS = (-0.9, -0.6, -0.3, 0, 0.3, 0.6, 0.8, 0.9, 0.95, 0.99)
_ALIGNMENTS = {-1: "right", 0: "center", 1: "left"}  # by the sign of the correlation
_HALF_TURN = np.linspace(0, np.pi, 361)


@dataclass(frozen=True)
class _Extent:
    """Lengths are in standard deviations of the measurements."""

    reach: float
    both_signs: bool  # of correlation, which makes a half circle of the quarter

    @property
    def ticks(self) -> list[float]:
        ticks = MaxNLocator(6, steps=[1, 2.5, 5, 10]).tick_values(0, self.reach)
        return [tick for tick in ticks if 0 <= tick <= self.reach]


def _extent(all_marks: list[Marks]) -> _Extent:
    named = [marks for marks in all_marks if marks.role is not SeriesRole.OTHERS]
    furthest = np.nanmax([marks.y[0] for marks in named])
    in_quarters = np.ceil(4 * _ROOM * furthest) / 4
    both_signs = any(marks.x[0] * marks.y[0] < -_OVERHANG for marks in named)
    return _Extent(max(_LEAST_REACH, in_quarters), both_signs)


def _rim_and_spokes(axes: Any, extent: _Extent) -> None:
    arc = _HALF_TURN if extent.both_signs else _HALF_TURN[: len(_HALF_TURN) // 2 + 1]
    axes.plot(extent.reach * np.cos(arc), extent.reach * np.sin(arc), color="black", lw=0.8, clip_on=False)
    axes.plot(np.cos(arc), np.sin(arc), color="black", lw=0.5, ls="--")
    for r in _CORRELATIONS:
        if r <= 0 and not extent.both_signs:
            continue
        x = extent.reach * r
        y = extent.reach * np.sqrt(1 - r * r)
        axes.plot([0, x], [0, y], color="0.75", lw=0.4, zorder=0)
        label = f"{r:g}".replace("-", "−")
        axes.text(1.02 * x, 1.02 * y, label, fontsize=FONT_POINTS, ha=_ALIGNMENTS[int(np.sign(r))], va="bottom")


def _error_arcs(axes: Any, extent: _Extent) -> None:
    """Circles of equal centred RMS error, around the measured point."""
    for error in extent.ticks[1:-1]:
        x = 1 + error * np.cos(_HALF_TURN)
        y = error * np.sin(_HALF_TURN)
        inside = (np.hypot(x, y) <= extent.reach) & (extent.both_signs | (x >= 0))
        axes.plot(x, np.where(inside, y, np.nan), ls=":", color="0.4", lw=0.6)
        top_is_inside = np.hypot(1, error) < extent.reach - 0.1
        label_at = (1, error) if top_is_inside else (1 - 0.6 * error, 0.8 * error)
        axes.text(*label_at, f"{error:g}", fontsize=FONT_POINTS - 1, color="0.3", ha="right", va="bottom")


def _points(axes: Any, marks: Marks, extent: _Extent) -> None:
    inside = (marks.y <= extent.reach) & (extent.both_signs | (marks.x * marks.y >= -_OVERHANG))
    cosine = marks.x[inside]
    spread = marks.y[inside]
    plot_marks(axes, replace(marks, x=spread * cosine, y=spread * np.sqrt(1 - cosine**2)))
    axes.lines[-1].set_clip_on(False)


def _scales(axes: Any, extent: _Extent) -> None:
    across = [-tick for tick in reversed(extent.ticks[1:])] + extent.ticks
    axes.set_xticks(across, [f"{abs(tick):g}" for tick in across])
    axes.spines[["top", "right"]].set_visible(False)
    if extent.both_signs:
        axes.set_yticks([])
        axes.spines["left"].set_visible(False)
    else:
        axes.set_yticks(extent.ticks, [f"{tick:g}" for tick in extent.ticks])
    left = -extent.reach if extent.both_signs else 0
    axes.set(xlim=(left, extent.reach), ylim=(0, extent.reach), aspect="equal")
    axes.tick_params(labelsize=FONT_POINTS)


def draw_taylor(axes: Any, figure: Figure) -> None:
    """Draw the diagram on Matplotlib axes."""
    all_marks = figure.panels[0].marks
    extent = _extent(all_marks)
    _rim_and_spokes(axes, extent)
    _error_arcs(axes, extent)
    past_the_rim = 0.86 * extent.reach
    axes.text(past_the_rim, past_the_rim, figure.y_label, fontsize=FONT_POINTS, rotation=-45, ha="center", va="center")
    for marks in all_marks:
        _points(axes, marks, extent)
    _scales(axes, extent)
    axes.set_xlabel(figure.x_label, fontsize=FONT_POINTS)
