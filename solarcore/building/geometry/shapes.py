"""A house's walls, windows, shades, roof and neighbours as triangles. Lengths are in metres."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solarcore.arrays import Array
from solarcore.building.geometry.design import SIDES, Facade, HouseDesign, Neighbour
from solarcore.building.geometry.scene import Kind, Part, Scene, scene_of
from solarcore.building.geometry.triangles import area_vectors, grid_triangles, turned
from solarcore.site.year.moments import unit_vectors

_UP = np.array([0.0, 0.0, 1.0])
_SLAB = 0.06  # the thickness of overhangs and fins
_PIER = 0.15  # the least wall left around a window
_COURT = 1.0  # the narrowest courtyard or notch
_NARROWEST_WINDOW = 0.2
_ROUNDING = 1e-9
# A tree's proportions are our own choice: an ellipsoid over the top three quarters, on a trunk that just enters it.
_CROWN_MIDDLE = 0.625  # of the tree's height
_CROWN_REACH = 0.375
_TRUNK_HEIGHT = 0.27
_TRUNK_RADIUS = 1 / 24  # of the tree's width

# The sides of the unit cube, with corners as (along, out, up).
_CUBE = {
    "outer": [[0, 1, 0], [1, 1, 0], [1, 1, 1], [0, 1, 1]],
    "left": [[0, 0, 0], [0, 1, 0], [0, 1, 1], [0, 0, 1]],
    "right": [[1, 1, 0], [1, 0, 0], [1, 0, 1], [1, 1, 1]],
    "top": [[0, 1, 1], [1, 1, 1], [1, 0, 1], [0, 0, 1]],
    "bottom": [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]],
    "inner": [[1, 0, 0], [0, 0, 0], [0, 0, 1], [1, 0, 1]],
}
_SHEET = ("outer",)
_RIM = ("left", "right", "top", "bottom")
_ON_A_WALL = ("outer", *_RIM)
_ON_THE_GROUND = ("outer", "left", "right", "top", "inner")
_GABLE_ENDS = {"rectangle": (1, 3), "L": (0, 3), "courtyard": ()}  # which walls of the ring rise to the ridge


def _with_area(triangles: Array) -> Array:
    return triangles[np.linalg.norm(area_vectors(triangles), axis=1) > _ROUNDING]


def fan(corners: Sequence[Array] | Array) -> Array:
    """The triangles of a convex polygon, less any that have no area."""
    points = np.asarray(corners, float)
    return _with_area(points[[[0, index, index + 1] for index in range(1, len(points) - 1)]])


class _Box(NamedTuple):
    """Measured along a wall, up from the ground, and out from the wall's face."""

    left: float
    right: float
    bottom: float
    top: float
    inner: float = 0.0
    outer: float = 0.0


class _Corner(NamedTuple):
    x: float
    y: float
    inner: bool = False  # whether the wall that starts here faces a courtyard or a notch


@dataclass(frozen=True, eq=False)
class _Wall:
    """From `start` to `end` on the ground, left to right when seen from outside."""

    start: Array
    end: Array
    inner: bool

    @property
    def length(self) -> float:
        return float(np.linalg.norm(self.end - self.start))

    @property
    def axes(self) -> Array:
        """Along, out and up."""
        east, north, _ = (self.end - self.start) / self.length
        return np.array([[east, north, 0], [north, -east, 0], _UP])

    @property
    def outwards(self) -> Array:
        return self.axes[1]

    @property
    def side(self) -> str:
        east, north, _ = self.end - self.start
        return SIDES[round(np.arctan2(north, east) / (np.pi / 2)) % 4]

    @property
    def name(self) -> str:
        return f"Inner {self.side}" if self.inner else self.side.capitalize()

    def triangles(self, boxes: Sequence[_Box], sides: Sequence[str]) -> Array:
        """The triangles of these sides of each box."""
        unit = np.array([_CUBE[side] for side in sides])[:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3, 3)
        low = np.reshape([(box.left, box.inner, box.bottom) for box in boxes], (-1, 1, 1, 3))
        high = np.reshape([(box.right, box.outer, box.top) for box in boxes], (-1, 1, 1, 3))
        return (self.start + (low + unit * (high - low)) @ self.axes).reshape(-1, 3, 3)


def _ring(corners: list[_Corner]) -> list[_Wall]:
    return [
        _Wall(np.array([start.x, start.y, 0]), np.array([end.x, end.y, 0]), start.inner)
        for start, end in pairwise([*corners, corners[0]])
    ]


def _outline(house: HouseDesign, wing: float) -> list[list[_Wall]]:
    """Rings of walls, with the building on their left."""
    x = house.width / 2
    y = house.depth / 2
    if house.footprint == "L":
        notch = [_Corner(wing - x, -y, inner=True), _Corner(wing - x, y - wing, inner=True), _Corner(x, y - wing)]
        return [_ring([_Corner(-x, -y), *notch, _Corner(x, y), _Corner(-x, y)])]
    outside = _ring([_Corner(-x, -y), _Corner(x, -y), _Corner(x, y), _Corner(-x, y)])
    if house.footprint == "rectangle":
        return [outside]
    x = x - wing
    y = y - wing
    court = [_Corner(east, north, inner=True) for east, north in ((-x, -y), (-x, y), (x, y), (x, -y))]
    return [outside, _ring(court)]


def _eaves_to_ridge(house: HouseDesign, wing: float) -> float:
    """The distance in plan."""
    if house.footprint != "rectangle":
        return wing / 2
    if house.roof == "gable":
        return house.depth / 2
    return min(house.width, house.depth) / 2


def _roof(house: HouseDesign, ring: list[_Wall], wing: float) -> Iterator[Part]:
    """Each wall's slope rises to the middle of its wing. Flat and single roofs use the same pieces, in one plane."""
    slope = 0 if house.roof == "flat" else np.tan(np.radians(house.pitch))
    eaves = house.storeys * house.storey_height
    run = _eaves_to_ridge(house, wing)
    ridge = [wall.start - run * (wall.outwards + ring[index - 1].outwards) for index, wall in enumerate(ring)]
    gables = _GABLE_ENDS[house.footprint] if house.roof == "gable" else ()
    for index in gables:
        middle = (ring[index].start + ring[index].end) / 2
        ridge[index] = middle
        ridge[(index + 1) % len(ring)] = middle
    for index, wall in enumerate(ring):
        level = np.array([wall.start, wall.end, ridge[(index + 1) % len(ring)], ridge[index]]) + eaves * _UP
        raised = level.copy()
        if house.roof in ("flat", "single"):
            raised[:, 2] += slope * (raised[:, 1] + house.depth / 2)
            yield Part(f"{wall.name} wall", Kind.FACE, fan([level[0], level[1], raised[1], raised[0]]))
            yield Part("Roof", Kind.FACE, fan(raised))
        else:
            raised[2:, 2] += slope * run
            what = "wall" if index in gables else "roof"
            yield Part(f"{wall.name} {what}", Kind.FACE, fan(raised))


def _fitted(facade: Facade, wall: _Wall, share: float, storey: float) -> Facade:
    """The facade's windows for one wall, made fewer or smaller where they would not fit."""
    widest = wall.length - 2 * _PIER - 2 * facade.reveal
    width = max(min(facade.window_width, widest), _NARROWEST_WINDOW)
    height = min(facade.window_height, storey - _PIER)
    wanted = max(int(facade.windows * share + 0.5), min(facade.windows, 1))
    room_for = int(wall.length / (width + 2 * _PIER) + _ROUNDING)
    sill = max(min(facade.sill, storey - _PIER - height), 0)
    return replace(facade, windows=min(wanted, room_for), window_width=width, window_height=height, sill=sill)


def _shades(wall: _Wall, facade: Facade, opening: _Box, eaves: float) -> Iterator[Array]:
    """One window's reveal, overhang and fins."""
    if facade.reveal:
        yield wall.triangles([opening._replace(inner=-facade.reveal)], _RIM)[:, ::-1]
    under = min(opening.top + facade.overhang_gap, eaves - _SLAB)
    if facade.overhang:
        left = max(opening.left - facade.overhang_sides, 0)
        right = min(opening.right + facade.overhang_sides, wall.length)
        yield wall.triangles([_Box(left, right, under, under + _SLAB, outer=facade.overhang)], _ON_A_WALL)
    if facade.fins:
        top = under if facade.overhang else opening.top
        fins = [
            _Box(opening.left - _SLAB, opening.left, opening.bottom, top, outer=facade.fins),
            _Box(opening.right, opening.right + _SLAB, opening.bottom, top, outer=facade.fins),
        ]
        yield wall.triangles(fins, _ON_A_WALL)


def _wall(house: HouseDesign, wall: _Wall, facade: Facade) -> Iterator[Part]:
    name = f"{wall.name} wall"
    eaves = house.storeys * house.storey_height
    if not facade.windows:
        yield Part(name, Kind.FACE, wall.triangles([_Box(0, wall.length, 0, eaves)], _SHEET))
        return
    lefts = (np.arange(facade.windows) + 0.5) * wall.length / facade.windows - facade.window_width / 2
    rights = lefts + facade.window_width
    sills = np.arange(house.storeys) * house.storey_height + facade.sill
    heads = sills + facade.window_height
    between_storeys = zip([0, *heads], [*sills, eaves], strict=True)
    bands = [_Box(0, wall.length, bottom, top) for bottom, top in between_storeys if top > bottom]
    piers = [
        _Box(left, right, sill, head)
        for sill, head in zip(sills, heads, strict=True)
        for left, right in zip([0, *rights], [*lefts, wall.length], strict=True)
    ]
    yield Part(name, Kind.FACE, wall.triangles(bands + piers, _SHEET))

    for storey, (sill, head) in enumerate(zip(sills, heads, strict=True), 1):
        for number, (left, right) in enumerate(zip(lefts, rights, strict=True), 1):
            opening = _Box(left, right, sill, head)
            glass = opening._replace(inner=-facade.reveal, outer=-facade.reveal)
            yield Part(f"{wall.name} window {storey}.{number}", Kind.WINDOW, wall.triangles([glass], _SHEET))
            for triangles in _shades(wall, facade, opening, eaves):
                yield Part("Shades", Kind.SHADE, triangles)


def _lathed(profile: Array, segments: int) -> Array:
    """The solid that a run of (radius, height) pairs sweeps about the vertical."""
    around = unit_vectors(90, -np.linspace(0, 360, segments + 1))
    return _with_area(grid_triangles(profile[:, :1, None] * around + profile[:, 1:, None] * _UP))


def _tree(width: float, height: float) -> Array:
    angles = np.linspace(0, np.pi, 7)
    crown = np.column_stack([width / 2 * np.sin(angles), height * (_CROWN_MIDDLE - _CROWN_REACH * np.cos(angles))])
    trunk = np.array([[width * _TRUNK_RADIUS, 0], [width * _TRUNK_RADIUS, _TRUNK_HEIGHT * height]])
    return np.concatenate([_lathed(crown, segments=10), _lathed(trunk, segments=4)])


def _block(width: float, depth: float, height: float) -> Array:
    back = _Wall(np.array([-width, depth, 0]) / 2, np.array([width, depth, 0]) / 2, inner=False)
    return back.triangles([_Box(0, width, 0, height, outer=depth)], _ON_THE_GROUND)


def _neighbour(one: Neighbour, number: int) -> Part:
    if one.kind == "tree":
        kind = Kind.TREE
        triangles = _tree(one.width, one.height)
    else:
        kind = Kind.NEIGHBOUR
        triangles = _block(one.width, one.depth, one.height)
    middle = one.distance * unit_vectors(90, one.direction) * [1, 1, 0]
    return Part(neighbour_name(one, number), kind, turned(triangles, one.rotation) + middle)


def neighbour_name(one: Neighbour, number: int) -> str:
    what = "Tree" if one.kind == "tree" else "Neighbour"
    return f"{what} {number}"


def _fitting_wing(house: HouseDesign) -> float:
    """The wings' thickness, made less where it would close the courtyard or the notch."""
    if house.footprint == "rectangle":
        return house.wing
    narrow = min(house.width, house.depth)
    wings_across = 2 if house.footprint == "courtyard" else 1
    return min(house.wing, (narrow - min(_COURT, narrow / 3)) / wings_across)


def house_scene(house: HouseDesign) -> Scene:
    """The house about the origin. What had to be changed to fit is in the scene's notes."""
    notes = []
    wing = _fitting_wing(house)
    if wing < house.wing:
        notes.append("The wings were made thinner, to leave an open space. Widen the building, or thin the wings.")
    rings = _outline(house, wing)
    walls = [wall for ring in rings for wall in ring]
    parts = list[Part]()
    for wall in walls:
        asked: Facade = getattr(house, wall.side)
        share = wall.length / sum(other.length for other in walls if other.side == wall.side)
        facade = _fitted(asked, wall, share, house.storey_height)
        fewer = facade.windows < int(asked.windows * share)
        resized = replace(facade, windows=asked.windows) != asked
        if asked.windows and (fewer or resized):
            notes.append(f"The windows of the {wall.name.lower()} wall were made fewer, smaller or lower, to fit it.")
        parts += _wall(house, wall, facade)
    for ring in rings:
        parts += _roof(house, ring, wing)
    # Shades come last, so that faces and windows keep their numbers when shades are added.
    parts.sort(key=lambda part: list(Kind).index(part.kind))
    parts = [replace(part, triangles=turned(part.triangles, house.rotation)) for part in parts]
    parts += [_neighbour(one, number) for number, one in enumerate(house.neighbours, 1)]
    return scene_of(parts, notes)
