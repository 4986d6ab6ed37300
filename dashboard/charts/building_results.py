"""A building's portrait, the heat through its windows, the trials of turning, and where the panels go."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from dashboard.charts import building as pictures
from dashboard.charts.style import GREY, PALETTE, Chart, Trace, axis, bars, figure, label, line
from dashboard.charts.surfaces import warmth_lines
from dashboard.documents import building_tables
from dashboard.documents.building_tables import BuildingDisplay
from solarcore.arrays import Array
from solarcore.building.advice import RotationAdvice
from solarcore.building.light.drawings import Drawing
from solarcore.building.light.irradiation import BuildingLight
from solarcore.building.panels import PanelPlan
from solarcore.months import MONTHS, named_months
from solarcore.site.warmth import Warmth

_BETWEEN_FACES = 0.22  # of the largest one, as room for a name
_DRAWING_SHAPE = 1.6  # its width over its height
_PANEL_COLOUR = "#2b5fa8"


def portrait(drawing: Drawing, at_nodes: Array, paint: pictures.Paint) -> go.Figure:
    """One drawing that fills its figure."""
    made = pictures.elevations([drawing], [drawing.image(at_nodes)], paint)
    image = made.layout.images[0]
    made.layout.annotations = ()
    return made.update_layout(
        xaxis_range=[image.x, image.x + image.sizex], yaxis_range=[image.y - image.sizey, image.y], margin_b=66
    )


def window_heat(light: BuildingLight, shown: BuildingDisplay, warmth: Warmth) -> Chart:
    table = building_tables.heat_by_side(light, shown)
    traces = [
        bars(MONTHS, months.to_numpy(), str(side), PALETTE[number % len(PALETTE)])
        for number, (side, months) in enumerate(table.iterrows())
    ]
    periods = [f"{name.capitalize()}: {named_months(flags)}." for name, flags in warmth.periods.items()]
    return Chart(
        "The sun's heat through the windows",
        " ".join([f"By the way they face, for a g-value of {shown.g_value:g}.", *periods]),
        figure(traces, axis(""), axis(f"{shown.heat} a month"), barmode="stack", showlegend=True),
        table,
    )


def rotation_trials(advice: RotationAdvice) -> Chart:
    traces = warmth_lines(advice.by_warmth, advice.best if advice.decided else None)
    return Chart(
        "Turning the building",
        f"How the sun {advice.of} changes from what it is now. Less is better when warm, and more when cool.",
        figure(traces, axis("Degrees clockwise", dtick=45), axis("Change, %"), showlegend=True),
        advice.by_warmth.add_suffix(" months, % more").rename_axis("Turn clockwise, °"),
    )


def _rings(rings: list[Array], name: str, colour: str, **options: Any) -> Trace:
    x, y = np.concatenate([np.vstack([ring, [np.nan, np.nan]]) for ring in rings]).T
    return line(x, y, name, colour, hoverinfo="skip", **options) | {"line": {"color": colour, "width": 1}}


def panel_layout(plan: PanelPlan) -> Chart:
    """Each plane that has panels, in a grid of equal cells. There must be some."""
    patches = [(face.name, patch) for face in plan.faces for patch in face.patches]
    corners = [np.concatenate(patch.outline) for _, patch in patches]
    sizes = np.array([np.ptp(points, axis=0) for points in corners])
    cell = sizes.max(axis=0) + _BETWEEN_FACES * sizes.max()
    columns = int(np.clip(round(np.sqrt(_DRAWING_SHAPE * len(patches) * cell[1] / cell[0])), 1, len(patches)))
    outlines = []
    panels = []
    notes = []
    for number, (name, patch) in enumerate(patches):
        foot = cell * (number % columns, -(number // columns))
        shift = foot - corners[number].min(axis=0) - (sizes[number, 0] / 2, 0)
        outlines += [ring + shift for ring in patch.outline]
        panels += list(patch.boxes[:, [[0, 1], [2, 1], [2, 3], [0, 3], [0, 1]]] + shift)
        notes.append({"x": foot[0], "y": foot[1], "text": label(name), "showarrow": False, "yanchor": "top"})
    traces = [_rings(outlines, "Face", GREY), _rings(panels, "Panels", "white", fill="toself", fillcolor=_PANEL_COLOUR)]
    hidden = {"visible": False}
    margin = {"l": 4, "r": 4, "t": 4, "b": 20}
    counts = {"Face": [name for name, _ in patches], "Panels": [len(patch.boxes) for _, patch in patches]}
    return Chart(
        "Where the panels go",
        "Each face is seen square on, all to one scale.",
        figure(traces, hidden, hidden | {"scaleanchor": "x"}, annotations=notes, showlegend=False, margin=margin),
        pd.DataFrame(counts),
    )
