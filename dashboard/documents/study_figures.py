"""A study's figures for print, drawn by Matplotlib at journal widths."""

import io
import math
import textwrap
import threading
from dataclasses import dataclass
from itertools import cycle
from string import ascii_lowercase
from typing import Any

from matplotlib.figure import Figure as Canvas
from matplotlib.ticker import MaxNLocator

from dashboard.documents.study_marks import FONT_POINTS, plot_marks
from dashboard.documents.study_taylor import draw_taylor
from solarcore.study.manuscript import Figure, FigureAxes

ONE_COLUMN_MM = 90
COLUMN_AND_A_HALF_MM = 140
TWO_COLUMNS_MM = 190
DPI = 300
_INCH_MM = 25.4
# The room that text takes at FONT_POINTS.
_TITLE_MM = 8
_AXIS_LABEL_MM = 6
_LEGEND_ROW_MM = 4.2
_LEGEND_KEY_MM = 12
_LETTER_MM = 1.65
_TITLE_LETTERS = 26
_TICK_LETTERS = 60  # along the x axis, with the gaps between labels
_drawing = threading.Lock()  # Matplotlib's fonts and its parser of mathematics are shared between threads


@dataclass(frozen=True)
class Picture:
    png: bytes
    svg: bytes
    width_mm: float


def _round_ticks(most: int, **options: Any) -> MaxNLocator:
    return MaxNLocator(most, steps=[1, 2, 5, 10], **options)


def _scales(axes: Any, figure: Figure, leftmost: bool, lowest: bool) -> None:
    axes.tick_params(labelsize=FONT_POINTS, direction="in", top=True, right=True, labelbottom=lowest)
    axes.yaxis.set_major_locator(_round_ticks(6, min_n_ticks=3))
    axes.xaxis.set_major_locator(_round_ticks(4 if len(figure.panels) > 2 else 6))
    if leftmost:
        axes.set_ylabel(figure.y_label, fontsize=FONT_POINTS)
    if lowest:
        axes.set_xlabel(figure.x_label, fontsize=FONT_POINTS)
    if figure.ticks:
        most = _TICK_LETTERS // (max(map(len, figure.ticks)) + 2)
        shown = range(0, len(figure.ticks), math.ceil(len(figure.ticks) / most))
        axes.set_xticks(shown, [figure.ticks[tick] for tick in shown])


def _guide_lines(grid: list[Any], frame: FigureAxes) -> None:
    limits = (*grid[0].get_xlim(), *grid[0].get_ylim())
    ends = (min(limits), max(limits))
    for axes in grid:
        if frame is FigureAxes.DIAGONAL:
            axes.plot(ends, ends, color="black", lw=0.6)
            axes.set(xlim=ends, ylim=ends, box_aspect=1)
            axes.xaxis.set_major_locator(_round_ticks(6))
        elif frame is FigureAxes.ZERO:
            axes.axhline(0, color="black", lw=0.6)


def _panels(canvas: Canvas, figure: Figure, columns: int) -> None:
    count = len(figure.panels)
    rows = math.ceil(count / columns)
    grid = list(canvas.subplots(rows, columns, sharex=True, sharey=True, squeeze=False).ravel())
    for at, (panel, letter) in enumerate(zip(figure.panels, cycle(ascii_lowercase))):
        axes = grid[at]
        for marks in panel.marks:
            plot_marks(axes, marks)
        if panel.title:
            title = textwrap.fill(f"({letter}) {panel.title}", _TITLE_LETTERS)
            axes.set_title(title, fontsize=FONT_POINTS, loc="left")
        _scales(axes, figure, leftmost=at % columns == 0, lowest=at + columns >= count)
    _guide_lines(grid[:count], figure.frame)
    for axes in grid[count:]:
        axes.set_visible(False)


def _size_mm(figure: Figure, columns: int) -> tuple[float, float]:
    """Width and height, without the legend. Several panels are each about square."""
    count = len(figure.panels)
    if count == 1:
        return (COLUMN_AND_A_HALF_MM, 65) if figure.ticks else (ONE_COLUMN_MM, 78)
    width = TWO_COLUMNS_MM if columns > 2 else COLUMN_AND_A_HALF_MM
    rows = math.ceil(count / columns)
    return width, rows * (width / columns + _TITLE_MM) + _AXIS_LABEL_MM


def _legend(canvas: Canvas, columns: int) -> None:
    """Outside the axes, where it can hide no point."""
    keys: dict[str, Any] = {}
    for axes in canvas.axes:
        handles, labels = axes.get_legend_handles_labels()
        keys.update(zip(labels, handles, strict=True))
    if keys:
        canvas.legend(
            keys.values(), keys, loc="outside lower center", ncols=columns, fontsize=FONT_POINTS, frameon=False
        )


def lay_out(figure: Figure) -> Canvas:
    """The figure on a canvas of its final size."""
    count = len(figure.panels)
    columns = count if count <= 4 else 3
    width, height = _size_mm(figure, columns)
    names = {marks.name for panel in figure.panels for marks in panel.marks if marks.name}
    entry_mm = _LEGEND_KEY_MM + _LETTER_MM * max(map(len, names), default=0)
    legend_columns = max(1, min(len(names), int(width / entry_mm)))
    height += _LEGEND_ROW_MM * math.ceil(len(names) / legend_columns)
    canvas = Canvas((width / _INCH_MM, height / _INCH_MM), layout="constrained")
    if figure.frame is FigureAxes.TAYLOR:
        draw_taylor(canvas.add_subplot(), figure)
    else:
        _panels(canvas, figure, columns)
    _legend(canvas, legend_columns)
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
    return Picture(png.getvalue(), svg.getvalue(), round(canvas.get_figwidth() * _INCH_MM))
