"""The building in colour: in plan and in elevation."""

import base64
import io
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import plotly.graph_objects as go
from plotly.colors import hex_to_rgb

from dashboard.charts.style import SUN_SCALE, Trace, axis, figure, label
from solarcore.arrays import Array
from solarcore.building.geometry.scene import Kind
from solarcore.building.light.drawings import Drawing
from solarcore.building.light.maps import Net
from solarcore.units import METRES_PER_FOOT

_SHADOW_SCALE = [[0, "#1d2540"], [0.4, "#6a7ba8"], [0.6, "#e9c46a"], [1, "#fff6d6"]]
_NEIGHBOUR = "#a9aeb6"
_TREE = "#6f9a7a"
HEIGHT = 350
_INK = "#1f2430"
_ON_WHITE = "rgba(255,255,255,0.8)"
_MOST_LABELS = 12  # of neighbours on a plan
# A drawing's palette: these many steps of the scale, a neighbour and a tree, and then all of those darker, for outlines
_STEPS = 126
_DARKER = 128
_NOTHING = 255
_OUTLINE = 0.55
_BRIGHTEST_PERCENTILE = 99.5


@dataclass(frozen=True)
class Paint:
    """What the colours stand for. `top` is the value of the brightest, and None stands for sun and shade."""

    unit: str = ""
    top: float | None = None
    feet: bool = False

    @property
    def scale(self) -> list[list[Any]]:
        return _SHADOW_SCALE if self.top is None else SUN_SCALE

    @property
    def per_metre(self) -> float:
        return 1 / METRES_PER_FOOT if self.feet else 1.0

    @property
    def length(self) -> str:
        return "ft" if self.feet else "m"

    def colours(self, bar: bool = True) -> dict[str, Any]:
        ticks = {"tickvals": [0.2, 0.8], "ticktext": ["Shade", "Sun"]} if self.top is None else {"tickformat": ",.4~r"}
        beneath = {"orientation": "h", "y": 0, "yref": "container", "yanchor": "bottom", "ypad": 0, "len": 0.95}
        colour_bar = {"title": {"text": self.unit, "side": "bottom"}, "thickness": 10, **beneath, **ticks}
        return {"colorscale": self.scale, "cmin": 0, "cmax": self.top or 1, "showscale": bar, "colorbar": colour_bar}


def _is_tree(net: Net) -> Array:
    return net.flags(Kind.TREE)


def _png(drawing: Drawing, values: Array, paint: Paint) -> str:
    from PIL import Image

    stops, colours = zip(*paint.scale, strict=True)
    channels = np.array([hex_to_rgb(colour) for colour in colours]).T
    steps = np.array([np.interp(np.linspace(0, 1, _STEPS), stops, channel) for channel in channels]).T
    palette = np.vstack([steps, hex_to_rgb(_NEIGHBOUR), hex_to_rgb(_TREE)])
    number = np.rint((_STEPS - 1) * np.clip(np.nan_to_num(values) / (paint.top or 1), 0, 1))
    number = np.where(np.isnan(values), _STEPS + _is_tree(drawing.net)[drawing.cell], number)
    number = np.minimum(number + _DARKER * drawing.outlines, _NOTHING - 1)
    picture = Image.fromarray(np.where(drawing.cell < 0, _NOTHING, number).astype(np.uint8))
    picture.putpalette(np.vstack([palette, _OUTLINE * palette]).astype(np.uint8).tobytes())
    output = io.BytesIO()
    picture.save(output, "png", transparency=_NOTHING)
    return "data:image/png;base64," + base64.b64encode(output.getvalue()).decode()


def _placed(drawing: Drawing, values: Array, paint: Paint, left: float, bottom: float) -> dict[str, Any]:
    width, height = np.diff(drawing.bounds)[::2] * paint.per_metre
    where = {"xref": "x", "yref": "y", "x": left, "y": bottom + height, "sizex": width, "sizey": height}
    return {"source": _png(drawing, values, paint), "sizing": "stretch", "layer": "below", **where}


def _key(paint: Paint, bar: bool) -> Trace:
    marker = {"color": [0], **paint.colours(bar)}
    return {"type": "scatter", "mode": "markers", "x": [None], "y": [None], "marker": marker, "hoverinfo": "skip"}


def plan(drawing: Drawing, values: Array, paint: Paint, bar: bool = True) -> go.Figure:
    """`values` are the drawing's pixels."""
    net = drawing.net
    (left, right, bottom, top) = np.array(drawing.bounds) * paint.per_metre
    on_white = {"font": {"color": _INK, "size": 11}, "bgcolor": _ON_WHITE}
    arrow = {"ax": 0, "ay": 30, "arrowhead": 2, "arrowwidth": 2, "arrowcolor": _INK, "text": "<b>N</b>"}
    notes = [{"x": 0.88 * left, "y": 0.96 * top, **arrow, **on_white}]
    is_house = net.scene.whole is None  # a model's surroundings are one surface, with no middle to label
    around = net.scene.of_kind(Kind.NEIGHBOUR, Kind.TREE)
    for number in around if is_house and len(around) <= _MOST_LABELS else ():
        x, y, _ = net.scene.triangles[net.scene.owner == number].mean(axis=(0, 1)) * paint.per_metre
        notes.append({"x": x, "y": y, "text": label(net.scene.names[number]), "showarrow": False, **on_white})
    bare = {"showgrid": False, "zeroline": False, "constrain": "domain", "ticksuffix": f" {paint.length}", "nticks": 5}
    return figure(
        [_key(paint, bar)],
        axis("", range=[left, right], **bare),
        axis("", range=[bottom, top], scaleanchor="x", **bare),
        HEIGHT,
        images=[_placed(drawing, values, paint, left, bottom)],
        annotations=notes,
        showlegend=False,
        margin={"l": 0, "r": 0, "t": 0, "b": 84 if bar else 24},
    )


def _columns(width: float, height: float) -> int:
    """Towers stand side by side, and long low buildings one above another."""
    if height > 1.3 * width:
        return 4
    return 1 if width > 6 * height else 2


def elevations(drawings: Sequence[Drawing], values: Sequence[Array], paint: Paint) -> go.Figure:
    """The drawings in rows, all to one scale."""
    sizes = np.array([np.diff(drawing.bounds)[::2] for drawing in drawings]) * paint.per_metre
    width, height = sizes.max(axis=0)
    columns = _columns(width, height)
    width = 1.1 * max(width, 0.6 * height)
    rows = -(-len(drawings) // columns)
    step = height + 0.16 * max(width * columns / 2.6, height * rows / 1.7)
    images = []
    notes = []
    for number, (drawing, image) in enumerate(zip(drawings, values, strict=True)):
        middle = (number % columns + 0.5) * width
        bottom = -(number // columns) * step
        images.append(_placed(drawing, image, paint, middle - sizes[number, 0] / 2, bottom))
        caption = {"text": drawing.title, "showarrow": False, "yanchor": "top", "font": {"size": 11}}
        notes.append({"x": middle, "y": bottom, **caption})
    hidden = {"visible": False, "constrain": "domain"}
    return figure(
        [_key(paint, True)],
        {"range": [0, columns * width], **hidden},
        {"range": [height - rows * step, height], "scaleanchor": "x", **hidden},
        int(np.clip(60 + 460 * rows * step / (columns * width), HEIGHT, HEIGHT + 180)) if rows > 2 else HEIGHT,
        images=images,
        annotations=notes,
        showlegend=False,
        margin={"l": 0, "r": 0, "t": 0, "b": 60},
    )


def brightest(*values: Array) -> float:
    """The top of a colour scale that these share, passing over a few stray points. It and its half are round."""
    top = max(*(float(np.nanpercentile(one, _BRIGHTEST_PERCENTILE)) for one in values), 1.0)
    step = 2 * 10.0 ** np.floor(np.log10(top) - 1)
    return float(step * np.ceil(top / step))
