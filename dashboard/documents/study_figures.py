"""A study's figures for print, drawn by Matplotlib: at journal widths, and told apart by shape, not colour."""

import io
import textwrap
import threading
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.figure import Figure as Canvas
from matplotlib.ticker import MaxNLocator

from solarcore.study.figures import FEW_POINTS
from solarcore.study.manuscript import Figure, Frame, Marks, Role

ONE_COLUMN_MM = 90
COLUMN_AND_A_HALF_MM = 140
TWO_COLUMNS_MM = 190
DPI = 300
_POINTS = 8
_OVERHANG = 0.03  # how far left of its axis a point may lie before a Taylor diagram needs its other half
_MOST_DOTS = 20_000
# Okabe & Ito's darker colours, each with its own marker and dashes.
_MODELS = (("#0072B2", "s", "-"), ("#D55E00", "^", "--"), ("#009E73", "D", "-."), ("#A8508A", "v", ":"))
_drawing = threading.Lock()  # Matplotlib's fonts and its parser of mathematics are shared between threads


@dataclass(frozen=True)
class Picture:
    png: bytes
    svg: bytes
    width_mm: float


def _plot(axes: Any, marks: Marks, x: Any, y: Any) -> None:
    colour, marker, dashes = _MODELS[marks.model % len(_MODELS)]
    crowded = len(x) > FEW_POINTS
    hollow = {"marker": marker, "ms": 4.5, "mfc": "none", "mew": 0.9, "color": colour}
    styles: dict[Role, dict[str, Any]] = {
        Role.MEASURED: {"ls": "", "marker": "o", "ms": 5.5, "color": "black", "mec": "white", "mew": 0.4, "zorder": 5},
        Role.CURVE: {"ls": dashes, "lw": 1.3, "color": colour, "zorder": 3},
        Role.ESTIMATES: {"ls": "", "zorder": 4, **hollow},
        Role.JOINED: {"ls": dashes, "lw": 1, "zorder": 3, **hollow},
        Role.OTHERS: {"ls": "", "marker": ".", "ms": 3, "color": "0.6", "mew": 0, "zorder": 2},
    }
    style = styles.get(marks.role, styles[Role.MEASURED])
    if crowded and marks.role in (Role.MEASURED, Role.ESTIMATES):
        rows = np.random.default_rng(0).permutation(len(x))[:_MOST_DOTS]
        x = x[rows]
        y = y[rows]
        shade = "0.45" if marks.role is Role.MEASURED else colour
        size, strength = (1.5, 0.3) if len(x) > 1500 else (2.5, 0.6)
        style = {"ls": "", "marker": "o", "ms": size, "mew": 0, "color": shade, "alpha": strength, "zorder": 1}
        style["rasterized"] = len(x) > 1500  # keeps the SVG small
        axes.plot([], [], ls="", marker="o", ms=2.5, mew=0, color=shade, label=marks.name)
        axes.plot(x, y, **style)
    else:
        axes.plot(x, y, label=marks.name, **style)


def _panels(canvas: Canvas, figure: Figure, columns: int) -> None:
    count = len(figure.panels)
    grid = canvas.subplots(-(-count // columns), columns, sharex=True, sharey=True, squeeze=False).ravel()
    for at, (axes, panel) in enumerate(zip(grid, figure.panels, strict=False)):
        for marks in panel.marks:
            _plot(axes, marks, marks.x, marks.y)
        axes.tick_params(labelsize=_POINTS, direction="in", top=True, right=True, labelbottom=at + columns >= count)
        axes.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10], min_n_ticks=3))
        axes.xaxis.set_major_locator(MaxNLocator(4 if count > 2 else 6, steps=[1, 2, 5, 10]))
        if panel.title:
            axes.set_title(textwrap.fill(f"({chr(97 + at % 26)}) {panel.title}", 26), fontsize=_POINTS, loc="left")
        if at % columns == 0:
            axes.set_ylabel(figure.y_label, fontsize=_POINTS)
        if at + columns >= count:
            axes.set_xlabel(figure.x_label, fontsize=_POINTS)
        if figure.ticks:
            shown = range(0, len(figure.ticks), -(-len(figure.ticks) // 12))
            axes.set_xticks(shown, [figure.ticks[tick] for tick in shown])
    both = (*grid[0].get_xlim(), *grid[0].get_ylim())
    for axes in grid[:count]:
        if figure.frame is Frame.DIAGONAL:
            ends = (min(both), max(both))
            axes.plot(ends, ends, color="black", lw=0.6)
            axes.set(xlim=ends, ylim=ends, box_aspect=1)
            axes.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
        elif figure.frame is Frame.ZERO:
            axes.axhline(0, color="black", lw=0.6)
    for axes in grid[count:]:
        axes.set_visible(False)


def _taylor(canvas: Canvas, figure: Figure) -> None:
    named = [marks for marks in figure.panels[0].marks if marks.role is not Role.OTHERS]
    reach = max(1.25, np.ceil(4.2 * np.nanmax([marks.y[0] for marks in named])) / 4)
    both_signs = any(marks.x[0] * marks.y[0] < -_OVERHANG for marks in named)
    span = np.pi if both_signs else np.pi / 2
    axes = canvas.add_subplot()
    ticks = [tick for tick in MaxNLocator(6, steps=[1, 2.5, 5, 10]).tick_values(0, reach) if 0 <= tick <= reach]
    turn = np.linspace(0, np.pi, 361)
    arc = turn[turn <= span + 1e-9]
    axes.plot(reach * np.cos(arc), reach * np.sin(arc), color="black", lw=0.8, clip_on=False)
    axes.plot(np.cos(arc), np.sin(arc), color="black", lw=0.5, ls="--")
    for r in (-0.9, -0.6, -0.3, 0, 0.3, 0.6, 0.8, 0.9, 0.95, 0.99)[0 if both_signs else 4 :]:
        end = reach * np.array([r, np.sqrt(1 - r * r)])
        axes.plot([0, end[0]], [0, end[1]], color="0.75", lw=0.4, zorder=0)
        side = "left" if r > 0 else "right" if r < 0 else "center"
        axes.text(1.02 * end[0], 1.02 * end[1], f"{r:g}".replace("-", "−"), fontsize=_POINTS, ha=side, va="bottom")
    for error in ticks[1:-1]:
        x = 1 + error * np.cos(turn)
        y = error * np.sin(turn)
        axes.plot(
            x, np.where((np.hypot(x, y) <= reach) & (both_signs | (x >= 0)), y, np.nan), ls=":", color="0.4", lw=0.6
        )
        across, up = (1, error) if np.hypot(1, error) < reach - 0.1 else (1 - 0.6 * error, 0.8 * error)
        axes.text(
            across,
            up,
            f"{error:g}",
            fontsize=_POINTS - 1,
            color="0.3",
            ha="right",
            va="bottom",
        )
    axes.text(0.86 * reach, 0.86 * reach, figure.y_label, fontsize=_POINTS, rotation=-45, ha="center", va="center")
    for marks in figure.panels[0].marks:
        inside = (marks.y <= reach) & (both_signs | (marks.x * marks.y >= -_OVERHANG))
        cosine = marks.x[inside]
        spread = marks.y[inside]
        _plot(axes, marks, spread * cosine, spread * np.sqrt(1 - cosine**2))
        axes.lines[-1].set_clip_on(False)
    axes.set_xticks([-tick for tick in ticks[:0:-1]] + ticks, [f"{tick:g}" for tick in ticks[:0:-1] + ticks])
    axes.set_yticks([] if both_signs else ticks, [] if both_signs else [f"{tick:g}" for tick in ticks])
    axes.set(xlim=(-reach if both_signs else 0, reach), ylim=(0, reach), aspect="equal")
    axes.spines[["top", "right", "left"] if both_signs else ["top", "right"]].set_visible(False)
    axes.tick_params(labelsize=_POINTS)
    axes.set_xlabel(figure.x_label, fontsize=_POINTS)


def lay_out(figure: Figure) -> Canvas:
    """The figure on a canvas of its final size."""
    count = len(figure.panels)
    columns = count if count <= 4 else 3
    if count > 1:
        width = TWO_COLUMNS_MM if columns > 2 else COLUMN_AND_A_HALF_MM
        height = -(-count // columns) * (width / columns + 8) + 6
    else:
        width, height = (COLUMN_AND_A_HALF_MM, 65) if figure.ticks else (ONE_COLUMN_MM, 78)
    names = {marks.name for panel in figure.panels for marks in panel.marks if marks.name}
    across = max(1, min(len(names), int(width / (12 + 1.65 * max(map(len, names), default=0)))))
    canvas = Canvas((width / 25.4, (height + 4.2 * -(-len(names) // across)) / 25.4), layout="constrained")
    if figure.frame is Frame.TAYLOR:
        _taylor(canvas, figure)
    else:
        _panels(canvas, figure, columns)
    keys = {
        label: handle for axes in canvas.axes for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    if keys:  # outside the axes, where it can hide no point
        canvas.legend(keys.values(), keys, loc="outside lower center", ncols=across, fontsize=_POINTS, frameon=False)
    return canvas


def draw(figure: Figure) -> Picture:
    """The figure as a 300 dpi PNG and as SVG."""
    png = io.BytesIO()
    svg = io.BytesIO()
    with _drawing:
        canvas = lay_out(figure)
        canvas.savefig(png, format="png", dpi=DPI)
        canvas.set_layout_engine("none")  # the same layout serves both
        canvas.savefig(svg, format="svg", dpi=DPI, metadata={"Date": None})
    return Picture(png.getvalue(), svg.getvalue(), round(canvas.get_figwidth() * 25.4))
