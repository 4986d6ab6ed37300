"""The benchmark's stations on a map of the world."""

import json
from collections.abc import Sequence
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from dashboard.charts.style import GREY, PALETTE, Chart, Trace, dots, figure, label, line
from solarcore.arrays import Array
from solarcore.models.climates import BenchmarkStation, Climate
from solarcore.places import Place

_OUTLINES_FILE = Path(__file__).parents[1] / "map" / "outlines.json"
_LEAST_POINTS = 12  # smaller islands would not show
_LOOK = {
    Climate.DUSTY: (PALETTE[4], "diamond"),
    Climate.CLEAN: (PALETTE[1], "circle"),
    Climate.HUMID: (PALETTE[2], "triangle-up"),
    Climate.TEMPERATE: (PALETTE[3], "square"),
    Climate.POLAR: (PALETTE[5], "x"),
}


@cache
def _outlines() -> Array:
    """Latitudes and longitudes, with a gap after each ring. Plotly's own maps would need the internet."""
    points = []
    for ring in json.loads(_OUTLINES_FILE.read_text(encoding="utf-8")):
        if len(ring) >= _LEAST_POINTS:
            points += [*ring[::2], ring[0], (np.nan, np.nan)]
    return np.array(points, np.float32).T


def _points(places: Sequence[Place], name: str, colour: str, size: int, symbol: str) -> Trace:
    x = [place.longitude for place in places]
    y = [place.latitude for place in places]
    names = [label(place.name or place.coordinates) for place in places]
    return dots(x, y, name, colour, size, symbol, text=names, hoverinfo="text", cliponaxis=False)


def _row(station: BenchmarkStation) -> dict[str, object]:
    return {
        "Station": station.place.name,
        "Latitude (°)": station.place.latitude,
        "Longitude (°)": station.place.longitude,
        "Sky": str(station.climate),
        "Network": station.network,
        "Months measured": station.months,
    }


def stations_map(stations: Sequence[BenchmarkStation], similar: Sequence[BenchmarkStation], place: Place) -> Chart:
    latitudes, longitudes = _outlines()
    land = line(longitudes, latitudes, "Land", GREY, showlegend=False, hoverinfo="skip", opacity=0.6)
    land["line"]["width"] = 0.7
    traces = [land]
    for kind, (colour, symbol) in _LOOK.items():
        if places := [station.place for station in stations if station.climate is kind]:
            traces.append(_points(places, kind.capitalize(), colour, 8, symbol))
    rings = _points([station.place for station in similar], "Most like your place", PALETTE[0], 17, "circle-open")
    rings["marker"]["line"] = {"width": 2}
    traces += [rings, _points([place], "Your place", PALETTE[0], 15, "star")]
    hidden = {"visible": False, "constrain": "domain"}
    return Chart(
        "The stations that the models were scored on",
        "Each mark is a ground station that measures diffuse light. The ringed ones have the sky most like your "
        "place's, however far away they are.",
        figure(traces, hidden | {"range": [-180, 180]}, hidden | {"range": [-92, 84], "scaleanchor": "x"}, 540),
        pd.DataFrame(map(_row, stations)),
    )
