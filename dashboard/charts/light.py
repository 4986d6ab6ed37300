"""The first lesson's two drawings: three kinds of light, and the sun's angles."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from dashboard.charts.style import GREY, QUANTITY_COLOURS, Chart, Trace, dots, figure, line
from solarcore.arrays import Array
from solarcore.lessons.light import Moment

_DIRECT = QUANTITY_COLOURS["beam"]
_SKY = QUANTITY_COLOURS["dhi"]
_GROUND = QUANTITY_COLOURS["ground"]
_ANGLE = QUANTITY_COLOURS["extraterrestrial"]
_QUIET: Trace = {"showlegend": False, "hoverinfo": "skip"}
_WATTS_A_PIXEL = 60
_LOOK_ASIDE = 25  # degrees from the equator, so that the noon sun does not hide the north-south line
_LOOK_DOWN = 24  # degrees
Note = dict[str, Any]


def _towards(angle: Any, distance: Any = 1.0) -> Array:
    """The point at an angle above the left horizon, which is the sun's side of the drawing."""
    return distance * np.array([-np.cos(np.radians(angle)), np.sin(np.radians(angle))])


def _stroke(points: Array, colour: str, dash: str = "solid", width: float = 2) -> Trace:
    return line(points[0], points[1], "", colour, **_QUIET) | {"line": {"color": colour, "dash": dash, "width": width}}


def _words(at: Any, text: str, **options: Any) -> Note:
    return {"x": float(at[0]), "y": float(at[1]), "text": text, "showarrow": False, "font": {"size": 14}, **options}


def _arrow(tail: Array, head: Array, colour: str, watts: float) -> Note:
    width = 1 + watts / _WATTS_A_PIXEL
    start = {"ax": float(tail[0]), "ay": float(tail[1]), "axref": "x", "ayref": "y"}
    shape = {"arrowcolor": colour, "arrowwidth": width, "arrowhead": 2, "arrowsize": max(0.45, 2.5 / (1 + width / 2))}
    return _words(head, "") | start | shape | {"showarrow": True}


def _sun(at: Array) -> Trace:
    return dots([at[0]], [at[1]], "Sun", _DIRECT, 30, **_QUIET)


def _drawing(traces: list[Trace], notes: list[Note], x: tuple[float, float], y: tuple[float, float]) -> Any:
    blank = {"visible": False, "fixedrange": True, "constrain": "domain"}
    return figure(traces, blank | {"range": x}, blank | {"range": y, "scaleanchor": "x"}, 400, annotations=notes)


def three_lights(moment: Moment) -> Chart:
    parts = moment.parts
    half = _towards(180 - moment.tilt, 0.17)
    centre = np.array([0, half[1] + 0.02])
    traces = [
        _stroke(_towards(np.linspace(0, 180, 60)), _SKY, "dot"),
        _stroke(np.array([[-1.15, 1.15], [0, 0]]), _GROUND, width=4),
        _stroke(np.column_stack([centre - half, centre + half]), GREY, width=9),
        *(
            line([None], [None], f"{name} light, {watts} W/m²", colour)
            for (name, watts), colour in zip(parts.items(), (_DIRECT, _SKY, _GROUND), strict=True)
        ),
    ]
    notes = [_words(centre + np.array([0.33, -0.03]), "Panel")]
    if moment.elevation <= 0:
        notes.append(_words((0, 0.6), "The sun is below the horizon"))
    else:
        height = moment.elevation
        # Seen from the panel, and drawn just beyond the sky's edge.
        traces.append(_sun(centre + _towards(height, 1.08 - centre[1] * np.sin(np.radians(height)))))
        seen = [angle for angle in np.linspace(12, 168, 8) if angle < 180 - moment.tilt and abs(angle - height) > 9]
        if parts["Sky"]:
            each = parts["Sky"] / len(seen)
            notes += [_arrow(_towards(angle, 0.96), centre + _towards(angle, 0.3), _SKY, each) for angle in seen]
        if parts["Direct"]:
            tail = centre + _towards(height, 0.8)
            notes.append(_arrow(tail, centre + _towards(height, 0.05), _DIRECT, parts["Direct"]))
        if parts["Ground"]:
            head = centre + np.array([-0.09, -0.3 * half[1]])
            notes.append(_arrow(np.array([-0.55, 0]), head, _GROUND, parts["Ground"]))
    return Chart(
        "Three kinds of light on a panel",
        "Seen from the side, with the panel turned towards the sun. A thicker arrow carries more light.",
        _drawing(traces, notes, (-1.25, 1.25), (-0.08, 1.2)),
        pd.DataFrame({"light": list(parts), "on the panel, W/m²": list(parts.values())}),
    )


def _on_dome(facing: float, azimuth: Any, elevation: Any = 0.0) -> Array:
    """A direction drawn on a dome, for someone above it who looks nearly towards the azimuth `facing`."""
    turn = np.radians(np.add(azimuth, _LOOK_ASIDE - facing))
    height = np.radians(elevation)
    look = np.radians(_LOOK_DOWN)
    depth = np.cos(height) * np.cos(turn)
    return np.array([np.cos(height) * np.sin(turn), np.sin(height) * np.cos(look) + depth * np.sin(look)])


def sun_angles(moment: Moment, path: pd.DataFrame, facing: float) -> Chart:
    """Drawn `facing` the equator, from where the path is a wide arc."""
    place = partial(_on_dome, facing)
    height = moment.elevation
    bearing = moment.azimuth
    origin = np.zeros(2)
    top = place(0, 90)
    compass = {"N": 0, "E": 90, "S": 180, "W": 270}
    track = place(path["azimuth, °"], path["elevation, °"].where(path["elevation, °"] >= 0))
    traces = [
        _stroke(place(np.linspace(0, 360, 90)), GREY),
        *(_stroke(np.column_stack([origin, end]), GREY, "dot", 1) for end in (top, place(0))),
        _stroke(track, _DIRECT, "dash"),
    ]
    notes = [_words(1.1 * place(angle) * (1, 1.12), name) for name, angle in compass.items()]
    notes.append(_words(1.16 * top, "Zenith"))
    if height <= 0:
        notes.append(_words((0, -0.15), "The sun is below the horizon"))
    else:
        sun = place(bearing, height)
        foot = place(bearing)
        wedges = {
            f"Height {height:.0f}°": (place(bearing, np.linspace(0, height, 30)), _DIRECT),
            f"Zenith angle {90 - round(height)}°": (
                0.5 * place(bearing, np.linspace(height, 90, 30)),
                _ANGLE,
            ),
            f"Azimuth {bearing:.0f}°": (0.5 * place(np.linspace(0, bearing, 60)), _GROUND),
        }
        for name, (arc, colour) in wedges.items():
            x, y = np.column_stack([origin, arc, origin])
            traces.append(line(x, y, name, colour, fill="toself", fillcolor=_faint(colour), hoverinfo="skip"))
        traces += [_stroke(np.column_stack([foot, origin, sun]), _DIRECT), _sun(sun)]
    return Chart(
        "The sun's angles",
        "You stand in the middle. The dashed line is the day's path. Azimuth runs clockwise from north.",
        _drawing(traces, notes, (-1.25, 1.25), (-0.56, 1.14)),
        path,
    )


def _faint(colour: str) -> str:
    return f"rgba({','.join(map(str, bytes.fromhex(colour[1:])))},0.25)"
