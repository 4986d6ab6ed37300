"""The building in colour: in three dimensions, in plan and in elevation."""

import base64
import io
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import plotly.graph_objects as go
from plotly.colors import get_colorscale, hex_to_rgb

from dashboard.charts.style import Trace, axis, figure, label
from solarcore.arrays import Array
from solarcore.building.geometry.scene import Kind
from solarcore.building.light.drawings import Drawing
from solarcore.building.light.maps import GROUND, Net
from solarcore.units import METRES_PER_FOOT

_LIGHT_SCALE = get_colorscale("Plasma")
_SHADOW_SCALE = [[0, "#1d2540"], [0.4, "#6a7ba8"], [0.6, "#e9c46a"], [1, "#fff6d6"]]
_NEIGHBOUR = "#a9aeb6"
_TREE = "#6f9a7a"
_MATT = {"specular": 0, "fresnel": 0, "facenormalsepsilon": 0, "vertexnormalsepsilon": 0}
_MOST_OUTLINED_EDGES = 6000
HEIGHT = 350


@dataclass(frozen=True)
class Paint:
    """What the colours stand for. `top` is the value of the brightest, and None stands for sun and shade."""

    unit: str = ""
    top: float | None = None
    feet: bool = False

    @property
    def scale(self) -> list[list[Any]]:
        return _SHADOW_SCALE if self.top is None else _LIGHT_SCALE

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
    return np.isin(net.owner, net.scene.of_kind(Kind.TREE))


def _mesh(net: Net, rows: Array, per_metre: float, **options: Any) -> tuple[Trace, Array]:
    used, cells = np.unique(net.cells[rows], return_inverse=True)
    x, y, z = np.ascontiguousarray(net.nodes[used].T * np.float32(per_metre))
    i, j, k = np.ascontiguousarray(cells.reshape(-1, 3).T, np.uint16 if len(used) < 2**16 else np.uint32)
    return {"type": "mesh3d", "x": x, "y": y, "z": z, "i": i, "j": j, "k": k, **options}, used


def solid(net: Net, values: Array, paint: Paint, eye_azimuth: float) -> go.Figure:
    """`values` are at the net's nodes. The camera looks from `eye_azimuth`."""
    grey = net.around & (paint.top is not None)
    # Colours that stand for figures must not be shaded as well.
    even = _MATT | ({"ambient": 0.78, "diffuse": 0.3} if paint.top is None else {"ambient": 1, "diffuse": 0})
    reading = {"hoverinfo": "skip"} if paint.top is None else {"hovertemplate": "%{intensity:,.0f}<extra></extra>"}
    coloured, used = _mesh(net, ~grey, paint.per_metre, lighting=even, **reading, **paint.colours())
    traces = [coloured | {"intensity": np.nan_to_num(values[used]).astype(np.float32)}]
    for rows, colour in ((grey & ~_is_tree(net), _NEIGHBOUR), (grey & _is_tree(net), _TREE)):
        if rows.any():
            shaded = {"color": colour, "opacity": 0.7, "flatshading": True, "lighting": _MATT, "hoverinfo": "skip"}
            traces.append(_mesh(net, rows, paint.per_metre, **shaded)[0])
    reach = net.reach * paint.per_metre
    top = max(float(net.nodes[:, 2].max()) * paint.per_metre, reach / 10)
    low = -reach / 50
    arrow = np.array([[0, 0.68], [0, 0.98], [-0.05, 0.86], [0, 0.98], [0.05, 0.86]]) * reach
    # It lies at the far left, where the camera sees it and the building seldom hides it.
    # Plotly drops a label that is outside the axes, so the tip stops short of the edge.
    arrow += reach * np.array([-0.8, -0.12] if np.cos(np.radians(eye_azimuth)) < 0 else [0.8, -1.66])
    line = {"type": "scatter3d", "mode": "lines", "hoverinfo": "skip", "line": {"color": "#1f2430", "width": 6}}
    traces.append(line | {"x": arrow[:, 0], "y": arrow[:, 1], "z": [reach / 100] * 5})
    edges, normals = net.scene.rims(net.scene.of_kind(Kind.WINDOW))
    if 0 < len(edges) <= _MOST_OUTLINED_EDGES:
        ends = (edges[:, :2] + 0.03 * normals[:, None]) * paint.per_metre
        x, y, z = np.pad(ends, [(0, 0), (0, 1), (0, 0)], constant_values=np.nan).reshape(-1, 3).T.astype(np.float32)
        traces.append(line | {"x": x, "y": y, "z": z, "line": {"color": "#1f2430", "width": 3}})
    own = net.nodes[net.cells[(net.owner != GROUND) & ~net.around]]
    away = 0.35 + 1.05 * min(float(np.abs(own).max()) / net.reach, 1)
    north = {"x": arrow[1, 0], "y": arrow[1, 1] + 0.08 * reach, "z": 0, "text": "<b>N</b>", "showarrow": False}
    turn = np.radians(eye_azimuth)
    longest = max(2 * reach, top)
    scene = {
        "xaxis": {"visible": False, "range": [-reach, reach]},
        "yaxis": {"visible": False, "range": [-reach, reach]},
        "zaxis": {"visible": False, "range": [low, top]},
        "aspectmode": "manual",
        "aspectratio": {"x": 4 * reach / longest, "y": 4 * reach / longest, "z": 2 * (top - low) / longest},
        "camera": {
            "eye": {"x": 1.75 * away * np.sin(turn), "y": 1.75 * away * np.cos(turn), "z": away - 0.4 * top / longest},
            "center": {"x": 0, "y": 0, "z": -0.7 * top / longest},
        },
        "dragmode": "turntable",
        "annotations": [north | {"font": {"color": "#1f2430", "size": 14}, "bgcolor": "rgba(255,255,255,0.8)"}],
    }
    margin = {"l": 0, "r": 0, "t": 0, "b": 56}
    return figure(traces, height=HEIGHT, scene=scene, margin=margin, showlegend=False, uirevision="building")


def _png(drawing: Drawing, values: Array, paint: Paint) -> str:
    from PIL import Image

    stops, colours = zip(*paint.scale, strict=True)
    channels = np.array([hex_to_rgb(colour) for colour in colours]).T
    palette = np.array([np.interp(np.linspace(0, 1, 128), stops, channel) for channel in channels]).T
    palette = np.vstack([palette[:125], palette[-1], hex_to_rgb(_NEIGHBOUR), hex_to_rgb(_TREE)])
    number = np.rint(125 * np.clip(np.nan_to_num(values) / (paint.top or 1), 0, 1))
    number = np.where(np.isnan(values), 126 + _is_tree(drawing.net)[drawing.cell], number) + 128 * drawing.outlines
    picture = Image.fromarray(np.where(drawing.cell < 0, 255, np.minimum(number, 254)).astype(np.uint8))
    picture.putpalette(np.vstack([palette, 0.55 * palette]).astype(np.uint8).tobytes())
    picture.save(output := io.BytesIO(), "png", transparency=255)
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
    on_white = {"font": {"color": "#1f2430", "size": 11}, "bgcolor": "rgba(255,255,255,0.8)"}
    arrow = {"ax": 0, "ay": 30, "arrowhead": 2, "arrowwidth": 2, "arrowcolor": "#1f2430", "text": "<b>N</b>"}
    notes = [{"x": 0.88 * left, "y": 0.96 * top, **arrow, **on_white}]
    for number in net.scene.of_kind(Kind.NEIGHBOUR, Kind.TREE):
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


def elevations(drawings: Sequence[Drawing], values: Sequence[Array], paint: Paint) -> go.Figure:
    """The drawings in rows, all to one scale."""
    sizes = np.array([np.diff(drawing.bounds)[::2] for drawing in drawings]) * paint.per_metre
    width, height = sizes.max(axis=0)
    columns = 4 if height > 1.3 * width else 1 if width > 6 * height else 2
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
    """The top of a colour scale that these share, passing over a few stray points."""
    return max(*(float(np.nanpercentile(one, 99.5)) for one in values), 1.0)
