"""A small map of where a site is, as SVG, from the shipped outlines."""

import json
import math
from functools import cache
from html import escape
from pathlib import Path

import numpy as np

from solarcore.arrays import Array
from solarcore.places import EARTH_RADIUS_KM, Place, largest_cities

_OUTLINES = Path(__file__).parents[1] / "map" / "outlines.json"
_WIDTH = 250
_HEIGHT = 190
_PIXELS_PER_DEGREE = 9
_GLOBE_WIDTH = 80
_SCALE_KM = 500
_MOST_TOWNS = 7
_LEAST_SQUEEZE = 0.15  # of longitude, so that a map near the pole keeps some width
# Pixels that a town's name needs.
_NAME_WIDTH = 55
_NAME_HEIGHT = 18
_SIDE_MARGIN = 30
_TOP_MARGIN = 14
_BOTTOM_MARGIN = 22
_SEA = "#dfeaf3"
_LAND = "#f7f4ea"
_BORDER = "#a9afb8"
_MARK = "#D55E00"


@cache
def _rings() -> list[Array]:
    return [np.array(ring) for ring in json.loads(_OUTLINES.read_text(encoding="utf-8"))]


def _path(rings: list[Array], stroke: str) -> str:
    moves = ("M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in ring) + "Z" for ring in rings)
    return f'<path d="{"".join(moves)}" fill="{_LAND}" stroke="{stroke}" stroke-width="0.6"/>'


def _projected(points: Array, place: Place) -> Array:
    """Pixels for rows of latitude and longitude, taken the short way round from the site."""
    east = points[:, 1] - place.longitude
    east = east - 360 * np.round(east.mean() / 360)
    squeeze = max(math.cos(math.radians(place.latitude)), _LEAST_SQUEEZE)
    degrees = np.column_stack([east * squeeze, place.latitude - points[:, 0]])
    return degrees * _PIXELS_PER_DEGREE + (_WIDTH / 2, _HEIGHT / 2)


def _towns(place: Place) -> str:
    taken = [(_WIDTH / 2, _HEIGHT / 2)]
    marks = []
    for town in largest_cities(2000):
        x, y = _projected(np.array([[town.latitude, town.longitude]]), place)[0]
        inside = _SIDE_MARGIN < x < _WIDTH - _SIDE_MARGIN and _TOP_MARGIN < y < _HEIGHT - _BOTTOM_MARGIN
        under_globe = x < _GLOBE_WIDTH + _SIDE_MARGIN and y < _GLOBE_WIDTH / 2 + _NAME_HEIGHT
        has_room = all(abs(x - left) > _NAME_WIDTH or abs(y - top) > _NAME_HEIGHT for left, top in taken)
        if inside and has_room and not under_globe:
            taken.append((x, y))
            name = escape(town.name.split(",")[0])
            marks.append(f'<circle cx="{x:.0f}" cy="{y:.0f}" r="1.7"/><text x="{x:.0f}" y="{y - 4:.0f}">{name}</text>')
    return "".join(marks[:_MOST_TOWNS])


def _world(place: Place) -> str:
    def flat(points: Array) -> Array:
        return np.column_stack([points[:, 1] + 180, 90 - points[:, 0]]) * _GLOBE_WIDTH / 360

    land = [flat(ring[:: 1 + len(ring) // 40]) for ring in _rings() if len(ring) > 12]
    x, y = flat(np.array([[place.latitude, place.longitude]]))[0]
    size = f'width="{_GLOBE_WIDTH}" height="{_GLOBE_WIDTH // 2}"'
    return (
        f'<svg x="3" y="3" {size}><rect {size} fill="#b9cfe0" stroke="white" stroke-width="2"/>{_path(land, _LAND)}'
        f'<circle cx="{x:.1f}" cy="{y:.1f}" r="2.5" fill="{_MARK}"/></svg>'
    )


def locator_svg(place: Place) -> str:
    """The region with its larger towns and a scale, and the world in a corner."""
    rings = (_projected(ring, place) for ring in _rings())
    seen = [ring for ring in rings if (ring.max(axis=0) > 0).all() and (ring.min(axis=0) < (_WIDTH, _HEIGHT)).all()]
    bar = math.degrees(_SCALE_KM / EARTH_RADIUS_KM) * _PIXELS_PER_DEGREE
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{_HEIGHT}" role="img" font-size="9" '
        f'aria-label="Map of the region around {escape(place.title)}" text-anchor="middle" fill="#4a5160">'
        f'<rect width="{_WIDTH}" height="{_HEIGHT}" fill="{_SEA}"/>{_path(seen, _BORDER)}{_towns(place)}{_world(place)}'
        f'<circle cx="{_WIDTH / 2}" cy="{_HEIGHT / 2}" r="5" fill="{_MARK}" stroke="white" stroke-width="1.5"/>'
        f'<path d="M8 {_HEIGHT - 7} h{bar:.0f}" stroke="#4a5160" stroke-width="1.5"/>'
        f'<text x="{8 + bar / 2:.0f}" y="{_HEIGHT - 11}">{_SCALE_KM} km</text></svg>'
    )
