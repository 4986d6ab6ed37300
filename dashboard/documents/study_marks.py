"""How a study's points and curves are drawn: told apart by shape, so that they survive a grey print."""

from typing import Any, NamedTuple

import numpy as np

from solarcore.arrays import Array
from solarcore.study.figures import FEW_POINTS
from solarcore.study.manuscript import Marks, SeriesRole

FONT_POINTS = 8
_MOST_DOTS = 20_000
_DENSE_DOTS = 1500  # past this, dots are fainter, and go into the SVG as a picture to keep it small


class _Look(NamedTuple):
    colour: str
    marker: str
    dashes: str


# Okabe & Ito's darker colours.
_LOOKS = (
    _Look("#0072B2", "s", "-"),
    _Look("#D55E00", "^", "--"),
    _Look("#009E73", "D", "-."),
    _Look("#A8508A", "v", ":"),
)


def _style(role: SeriesRole, look: _Look) -> dict[str, Any]:
    hollow = {"marker": look.marker, "ms": 4.5, "mfc": "none", "mew": 0.9, "color": look.colour}
    match role:
        case SeriesRole.CURVE:
            return {"ls": look.dashes, "lw": 1.3, "color": look.colour, "zorder": 3}
        case SeriesRole.ESTIMATES:
            return {"ls": "", "zorder": 4, **hollow}
        case SeriesRole.JOINED:
            return {"ls": look.dashes, "lw": 1, "zorder": 3, **hollow}
        case SeriesRole.OTHERS:
            return {"ls": "", "marker": ".", "ms": 3, "color": "0.6", "mew": 0, "zorder": 2}
        case SeriesRole.OTHER_CURVE:
            return {"lw": 0.5, "color": "0.35", "zorder": 2}
        case _:
            return {"ls": "", "marker": "o", "ms": 5.5, "color": "black", "mec": "white", "mew": 0.4, "zorder": 5}


def _plot_crowd(axes: Any, name: str, x: Array, y: Array, colour: str) -> None:
    rows = np.random.default_rng(0).permutation(len(x))[:_MOST_DOTS]
    dense = len(rows) > _DENSE_DOTS
    dot = {"ls": "", "marker": "o", "mew": 0, "color": colour}
    axes.plot([], [], ms=2.5, label=name, **dot)  # at full strength, for the legend
    size = 1.5 if dense else 2.5
    strength = 0.3 if dense else 0.6
    axes.plot(x[rows], y[rows], ms=size, alpha=strength, zorder=1, rasterized=dense, **dot)


def _plot_range(axes: Any, marks: Marks) -> None:
    """As a bar for each step, so that a month with no neighbour still shows."""
    assert marks.top is not None
    axes.bar(marks.x, marks.top - marks.y, 1, marks.y, color="0.87", lw=0, label=marks.name, zorder=0)
    axes.use_sticky_edges = False


def plot_marks(axes: Any, marks: Marks) -> None:
    """Draw one set of points, or one curve, on Matplotlib axes."""
    look = _LOOKS[marks.model % len(_LOOKS)]
    if marks.role is SeriesRole.RANGE:
        _plot_range(axes, marks)
    elif len(marks.x) > FEW_POINTS and marks.role in (SeriesRole.MEASURED, SeriesRole.ESTIMATES):
        colour = "0.45" if marks.role is SeriesRole.MEASURED else look.colour
        _plot_crowd(axes, marks.name, marks.x, marks.y, colour)
    else:
        axes.plot(marks.x, marks.y, label=marks.name, **_style(marks.role, look))
