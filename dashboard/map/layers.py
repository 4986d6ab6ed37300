"""What the map asks for once it is on the screen: its colours, and the towns in view."""

import json
from typing import TypedDict

import numpy as np

from dashboard.map.colours import colours_json, colours_note
from solarcore.towns import towns

# The view is cut into cells, so that a thinly peopled part keeps its labels beside a crowded one.
_ROWS = 6
_COLUMNS = 8
_PER_CELL = 3
_FARTHEST_DEGREES = 1e4  # far beyond any panning; it also turns away NaN and infinity


class Label(TypedDict):
    name: str
    lat: float
    lon: float


def colours() -> str:
    return f'{{"note": {json.dumps(colours_note())}, "cells": {colours_json()}}}'


def town_labels(south: float, west: float, north: float, east: float) -> list[Label]:
    """The largest few towns in each part of a box, largest first. The box may run on past 180°."""
    if not all(-_FARTHEST_DEGREES < low < high < _FARTHEST_DEGREES for low, high in ((south, north), (west, east))):
        return []
    rows = np.flatnonzero((towns().latitudes >= south) & (towns().latitudes < north))
    eastwards = (towns().longitudes[rows] - west) % 360
    rows = rows[eastwards < east - west]
    eastwards = eastwards[eastwards < east - west]
    up = (towns().latitudes[rows] - south) / (north - south)
    across = eastwards / (east - west)
    cells = (up * _ROWS).astype(int) * _COLUMNS + (across * _COLUMNS).astype(int)
    chosen = sorted(row for cell in np.unique(cells) for row in rows[cells == cell][:_PER_CELL])
    return [
        Label(name=towns().short_name(row), lat=float(towns().latitudes[row]), lon=float(towns().longitudes[row]))
        for row in chosen
    ]
