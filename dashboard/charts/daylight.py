"""Plans of a room's daylight, and of a garden's sunshine."""

from typing import Any

import numpy as np
import pandas as pd

from dashboard.charts.style import GREY, PALETTE, Chart, Trace, axis, colour_bar, figure
from dashboard.documents.building_tables import BuildingDisplay
from solarcore.arrays import Array
from solarcore.building.daylight.inside import USEFUL_LUX, RoomDaylight
from solarcore.building.daylight.outside import GARDEN_HOURS, GardenSun
from solarcore.building.daylight.plans import Plan

# Brighter is more light, and a break in the colours marks the threshold.
_SHORT = ("#1d2540", "#7f8fb8")
_ENOUGH = ("#e3a33b", "#fff6d6")
_TARGETS_SHOWN = 3  # the scale of daylight factors ends at so many times the target
_MOST_FACTOR = 100
_HEIGHT = 340
_GLASS = PALETTE[6]


def _scale(threshold: float) -> list[list[Any]]:
    return [[0, _SHORT[0]], [threshold, _SHORT[1]], [threshold, _ENOUGH[0]], [1, _ENOUGH[1]]]


def _glass(plan: Plan, triangles: Array, shown: BuildingDisplay) -> Trace:
    corners = plan.seen(triangles[:, [0, 1, 2, 0]]) * shown.per_metre
    x, y = np.pad(corners, ((0, 0), (0, 1), (0, 0)), constant_values=np.nan).reshape(-1, 2).T
    return {
        "type": "scatter",
        "mode": "lines",
        "x": x,
        "y": y,
        "hoverinfo": "skip",
        "line": {"color": _GLASS, "width": 5},
    }


def _north(plan: Plan) -> dict[str, Any]:
    place = {"xref": "paper", "yref": "paper", "x": 0, "y": 1, "xanchor": "left", "yanchor": "top"}
    return {"text": "N<br>↑", "textangle": -plan.rotation, "showarrow": False, "font": {"color": GREY}, **place}


def _plan(
    plan: Plan, values: Array, threshold: float, top: float, unit: str, shown: BuildingDisplay, *more: Trace
) -> Any:
    x, y = (centres * shown.per_metre for centres in plan.centres)
    step_x, step_y = plan.step * shown.per_metre
    squares = {
        "type": "heatmap",
        "x0": x[0],
        "dx": step_x,
        "y0": y[0],
        "dy": step_y,
        "z": plan.spread(values).astype(np.float32),
        "zmin": 0,
        "zmax": top,
        "colorscale": _scale(threshold / top),
        "colorbar": colour_bar(unit),
        "hoverongaps": False,
        "hovertemplate": f"%{{z:.1f}} {unit}<extra></extra>",
    }
    plain = {"showgrid": False, "zeroline": False}
    across = axis(shown.length, **plain)
    up = axis(shown.length, scaleanchor="x", **plain)
    return figure([squares, *more], across, up, _HEIGHT, showlegend=False, annotations=[_north(plan)])


def _points(plan: Plan, column: str, values: Array, shown: BuildingDisplay) -> pd.DataFrame:
    x, y = plan.seen(plan.points).T * shown.per_metre
    return pd.DataFrame({f"Across, {shown.length}": x, f"Up the plan, {shown.length}": y, column: values}).round(2)


def daylight_factors(room: RoomDaylight, shown: BuildingDisplay) -> Chart:
    values = room.points["daylight_factor_percent"].to_numpy()
    target = min(room.target.value, _MOST_FACTOR)
    glass = _glass(room.plan, room.glazing, shown)
    return Chart(
        "Daylight factor",
        f"Light at desk height under an overcast sky, as a share of that outdoors. Gold reaches the {target:.1f}% "
        "that this place needs. Blue lines are glass.",
        _plan(room.plan, values, target, _TARGETS_SHOWN * target, "%", shown, glass),
        _points(room.plan, "Daylight factor, %", values, shown),
    )


def daylit_hours(room: RoomDaylight, shown: BuildingDisplay) -> Chart:
    values = room.points["autonomy_300_percent"].to_numpy()
    return Chart(
        f"Share of the year with {USEFUL_LUX} lx",
        f"From sun and sky, between 08:00 and 18:00, with no blinds. Gold has it half of the time or more: "
        f"{room.daylit_percent:.0f}% of the room, away from its walls.",
        _plan(room.plan, values, 50, 100, "% of hours", shown, _glass(room.plan, room.glazing, shown)),
        _points(room.plan, f"Hours with {USEFUL_LUX} lx, %", values, shown),
    )


def garden_hours(garden: GardenSun, top: float, shown: BuildingDisplay, variant: str = "") -> Chart:
    """`top` is the most hours on any map that this one is compared with."""
    return Chart(
        f"Hours of sun: {garden.name}{variant}",
        f"Without cloud. Gold gets two hours or more: {garden.sunny_percent:.0f}% of the area.",
        _plan(garden.plan, garden.hours, GARDEN_HOURS, max(top, 2 * GARDEN_HOURS), "hours", shown),
        _points(garden.plan, "Hours of sun", garden.hours, shown),
    )
