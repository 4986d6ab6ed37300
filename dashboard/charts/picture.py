"""The Curves page's picture: models and latitude bands over a backdrop.

Nothing rests on colour alone. A model is a line with its own dashes and its number in the list, and a band is a wide
stripe with its name. Only what is measured, or belongs to the place, is drawn as marks.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from dashboard.charts.backdrop import Backdrop
from dashboard.charts.readout import KT_COLUMN
from dashboard.charts.scatter import INK, Span, around
from dashboard.charts.style import GREY, K_AXIS, KT_AXIS, PALETTE, Chart, Trace, axis, figure, label, line
from solarcore import Model
from solarcore.arrays import Array
from solarcore.models.published.bands import BANDS
from solarcore.models.record import Maker

# The pixels drawn and skipped along a line, for each colour of the palette.
_DASHES = dict(zip(PALETTE, ("", "12,4", "3,3", "12,3,3,3", "6,4", "20,4", "12,3,3,3,3,3", "3,7"), strict=True))
_PLOT_PIXELS = 410
_MARGINS = {"l": 58, "r": 8, "t": 4, "b": 52, "pad": 4, "autoexpand": False}
_BACKDROP_ENTRIES = 3  # in the legend: the measurements, their means, and those set aside
_MOST_NAMED = 9  # with more curves, their tags and the legend would cover the picture
_IMPOSSIBLE_K = [-0.4, 1.5]
_PREVIEW_STEP = 5  # a curve that is not drawn yet is sent with one point in so many
# These are shares of the plot's width and height.
_EDGE = 0.05
_TAG_ROOM = (0.06, 0.06)
_CLEAR_GAP = 0.06  # a tag this far from every other curve cannot be misread
_NAME_WIDTH = 0.085  # of a month's name, on a phone
_NAME_RISE = 0.13  # from a month's mark to its name, which clears the curves
_NAME_LEAN = 0.35  # of the rise, so that a leader stands square to a falling curve
_LEGEND_SIZE = (0.42, 0.4)


@dataclass(frozen=True, eq=False)
class Curve:
    """`points` has `kt`, `k` and `inside`. `number` is the model's place in the list."""

    model: Model
    points: pd.DataFrame
    colour: str
    number: str = ""
    picked_out: bool = False  # the model whose card is shown, or the place's own band
    outlined: bool = False  # the visitor has chosen it, and the other models are `faint`
    faint: bool = False
    as_printed: pd.DataFrame | None = None

    @property
    def tag(self) -> str:
        return BANDS[self.model.band].name if self.model.band else self.number

    @property
    def name(self) -> str:
        if self.model.band:
            whose = ", this place's" if self.picked_out else ""
            return f"{self.tag} band{whose}"
        doubt = "" if self.model.usable else " (not usable)"
        return f"{self.number}  {_short_name(self.model)}{doubt}"


def _short_name(model: Model) -> str:
    """Three authors or more are cut to the first, since the legend lies inside the plot."""
    first, comma, _ = model.source.authors.partition(",")
    if comma and model.maker is Maker.PAPER:
        return model.name.replace(model.source.authors, f"{first} et al.")
    return model.name


def dashes(colour: str) -> str:
    """A line's dashes follow from its colour, so that lines of different colours differ in grey too."""
    return _DASHES[colour]


def _stroke(curve: Curve) -> dict[str, Any]:
    if curve.model.band:
        return {"line": {"color": curve.colour, "width": 16 if curve.picked_out else 8}, "opacity": 0.45}
    dash = ",".join(f"{length}px" for length in dashes(curve.colour).split(",") if length)
    width = 4.5 if curve.picked_out else 2.4
    return {
        "line": {"color": curve.colour, "width": width, "dash": dash or "solid"},
        "opacity": 0.65 if curve.faint else 1,
    }


def _plain_list(values: Array) -> list[float]:
    return values.round(4).tolist()


def curve_traces(curve: Curve, named: bool = True, step: int = 1) -> list[Trace]:
    """Bold where the model was fitted, and a hairline beyond. `legendgroup` is the model's id."""
    kt = curve.points["kt"].to_numpy()[::step]
    k = curve.points["k"].to_numpy()[::step]
    inside = curve.points["inside"].to_numpy()[::step]
    shared = {"legendgroup": curve.model.id, "hoverlabel": {"namelength": -1}}
    traces = []
    if not inside.all():
        whole = line(_plain_list(kt), _plain_list(k), curve.name, curve.colour, showlegend=named and not inside.any())
        whole["line"]["width"] = 1
        traces.append(whole | {"opacity": 0.6})
    if inside.any():
        fitted = line(_plain_list(kt[inside]), _plain_list(k[inside]), curve.name, curve.colour, showlegend=named)
        fitted |= _stroke(curve)
        if curve.outlined:  # dark, so that it stands out in grey too
            outline = {"color": INK, "width": fitted["line"]["width"] + 3}
            traces.append(fitted | {"line": outline, "showlegend": False, "hoverinfo": "skip"})
        traces.append(fitted)
    if curve.as_printed is not None:
        printed = curve.as_printed
        traces.append(line(printed["kt"], printed["k"], f"{curve.name}, as printed", curve.colour, "1px,5px"))
    return [trace | shared for trace in traces]


def preview_traces(curve: Curve) -> list[Trace]:
    """A light copy of a curve, which the browser can draw before the server has answered."""
    step = _PREVIEW_STEP if len(curve.points) > 100 else 1
    return curve_traces(curve, step=step)


def _k_span(backdrop: Backdrop, curves: Sequence[Curve]) -> Span:
    if any(not curve.model.usable or curve.as_printed is not None for curve in curves):
        return _IMPOSSIBLE_K
    values = []
    for curve in curves:
        kt = curve.points["kt"].to_numpy()
        in_view = (kt >= backdrop.kt[0]) & (kt <= backdrop.kt[1])
        values += curve.points["k"].to_numpy()[in_view].tolist()
    low, high = around(np.array(values or backdrop.k or [0, 1]))
    if backdrop.k:
        return [max(min(low, backdrop.k[0]), min(backdrop.k[0], 0)), max(min(high, 1.05), backdrop.k[1])]
    return [max(low, 0), min(high, 1.05)]


@dataclass(frozen=True)
class _Plot:
    """Turns kt and k into shares of the plot's width and height."""

    kt: Span
    k: Span

    def shares(self, kt: Any, k: Any) -> tuple[Array, Array]:
        across = (np.asarray(kt) - self.kt[0]) / np.ptp(self.kt)
        up = (np.asarray(k) - self.k[0]) / np.ptp(self.k)
        return across, up

    def values(self, across: float, up: float) -> tuple[float, float]:
        return self.kt[0] + across * (self.kt[1] - self.kt[0]), self.k[0] + up * (self.k[1] - self.k[0])


def _spread(across: Array) -> Array:
    """Rising positions, pushed apart by a name's width about their own middle."""
    steps = _NAME_WIDTH * np.arange(len(across))
    pushed = np.maximum.accumulate(across - steps) + steps
    pushed -= (pushed - across).mean()
    return pushed + max(_EDGE - pushed[0], 0) - max(pushed[-1] - 1 + _EDGE, 0)


def _month_names(months: Trace, plot: _Plot) -> list[dict[str, Any]]:
    """Names on leaders, above and below the curves in turn, since a place's months crowd together."""
    across, up = plot.shares(months["x"], months["y"])
    order = np.argsort(across)
    leader = {"arrowcolor": GREY, "arrowwidth": 1, "arrowhead": 0, "standoff": 6, "axref": "x", "ayref": "y"}
    names = []
    for side, rise in ((order[::2], _NAME_RISE), (order[1::2], -_NAME_RISE)):
        for month, position in zip(side, _spread(across[side] + _NAME_LEAN * rise), strict=True):
            kt, k = plot.values(float(position), float(np.clip(up[month] + rise, _EDGE, 1 - _EDGE)))
            mark = {"x": float(months["x"][month]), "y": float(months["y"][month])}
            names.append({"text": months["text"][month], "ax": kt, "ay": k, "font": {"size": 13}, **mark, **leader})
    return names


def _tag_point(curve: Curve, others: Sequence[Curve], taken: list[tuple[float, float]], plot: _Plot) -> int | None:
    """The row of a curve where its tag is least likely to be misread: clear of marks, tags and other curves."""
    across, up = plot.shares(curve.points["kt"], curve.points["k"])
    in_view = (np.minimum(across, up) > _EDGE) & (np.maximum(across, up) < 1 - _EDGE)
    if not in_view.any():
        return None
    gap = np.full(len(up), _CLEAR_GAP)
    for other in others:
        its_across, its_up = plot.shares(other.points["kt"], other.points["k"])
        gap = np.fmin(gap, np.abs(np.interp(across, its_across, its_up, np.nan, np.nan) - up))
    free = np.ones(len(up), bool)
    for x, y in taken:
        free &= (np.abs(across - x) > _TAG_ROOM[0]) | (np.abs(up - y) > _TAG_ROOM[1])
    near_middle = -np.abs(across - 0.5)
    # The last of these counts most.
    return int(np.lexsort((near_middle, gap, curve.points["inside"], free, in_view))[-1])


def _tags(curves: Sequence[Curve], backdrop: Backdrop, plot: _Plot) -> list[dict[str, Any]]:
    taken = [point for trace in backdrop.over for point in zip(*plot.shares(trace["x"], trace["y"]), strict=True)]
    tags = _month_names(backdrop.months, plot) if backdrop.months else []
    taken += [plot.shares(name["ax"], name["ay"]) for name in tags]
    for curve in curves:
        row = _tag_point(curve, [other for other in curves if other is not curve], taken, plot)
        if row is None or not curve.tag:
            continue
        kt = float(curve.points["kt"].iloc[row])
        k = float(curve.points["k"].iloc[row])
        taken.append(plot.shares(kt, k))
        text = f"\u2009<b>{label(curve.tag)}</b>\u2009"
        look = {"bgcolor": "white", "bordercolor": curve.colour, "borderwidth": 2, "font": {"color": INK, "size": 13}}
        tags.append({"name": curve.model.id, "x": kt, "y": k, "text": text, "showarrow": False, **look})
    return tags


def _legend(traces: Sequence[Trace], plot: _Plot) -> dict[str, Any]:
    """In the lower left or the upper right, whichever is emptier. Falling curves leave one of them free."""
    drawn = [trace for trace in traces if trace["type"] == "scatter"]
    kt = np.concatenate([[], *(trace["x"] for trace in drawn)])
    k = np.concatenate([[], *(trace["y"] for trace in drawn)])
    across, up = plot.shares(kt, k)
    width, height = _LEGEND_SIZE
    lower_left = np.sum((across >= 0) & (across < width) & (up < height))
    upper_right = np.sum((across <= 1) & (across > 1 - width) & (up > 1 - height))
    # The list beside the picture shows and hides the curves, so that the link knows of it.
    legend: dict[str, Any] = {"itemclick": False, "itemdoubleclick": False}
    legend |= {"itemwidth": 40, "traceorder": "normal", "bgcolor": "rgba(0,0,0,0)"}
    if lower_left <= upper_right:
        return legend | {"x": 0.01, "y": 0.05, "xanchor": "left", "yanchor": "bottom"}
    return legend | {"x": 1, "y": 0.99, "xanchor": "right", "yanchor": "top"}


def _curves_table(curves: Sequence[Curve]) -> pd.DataFrame:
    shares = {f"{curve.model.name}, diffuse share k (0–1)": curve.points.set_index("kt")["k"] for curve in curves}
    return pd.DataFrame(shares).rename_axis(KT_COLUMN).reset_index()


def picture(title: str, backdrop: Backdrop, curves: Sequence[Curve], how_to_read: str) -> Chart:
    """The chart's data is the backdrop's if it has any, or else the curves."""
    plot = _Plot(backdrop.kt, _k_span(backdrop, curves))
    curves = sorted(curves, key=lambda curve: 0 if curve.model.band else int(curve.number or 0))
    named = [curve for curve in curves if len(curves) <= _MOST_NAMED or curve.picked_out or curve.model.band]
    lines = []
    for curve in sorted(curves, key=lambda curve: curve.outlined):
        rank = {"legendrank": _BACKDROP_ENTRIES + 1 + curves.index(curve)}
        lines += [trace | rank for trace in curve_traces(curve, curve in named)]
    # The backdrop's entries come first in the legend, whether it is drawn under the curves or over them.
    over = [trace | {"legendrank": 2} for trace in backdrop.over]
    under = [trace | {"legendrank": _BACKDROP_ENTRIES if index else 1} for index, trace in enumerate(backdrop.under)]
    traces = [*under, *lines, *over]
    type_sizes = {"tickfont": {"size": 14}, "zeroline": False}
    drawn = figure(
        traces,
        axis(KT_AXIS, range=plot.kt, **type_sizes),
        axis(K_AXIS, range=plot.k, **type_sizes),
        _PLOT_PIXELS + _MARGINS["t"] + _MARGINS["b"],
        margin=_MARGINS,
        showlegend=True,
        legend=_legend(traces, plot),
        annotations=_tags(named, backdrop, plot),
    )
    return Chart(title, how_to_read, drawn, backdrop.table or (lambda: _curves_table(curves)))
