"""A house's walls, windows, shades, roof and neighbours as triangles."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from solarcore.arrays import Array
from solarcore.building.geometry.house import SIDES, Facade, House, Neighbour
from solarcore.building.geometry.scene import Kind, Part, Scene, area_vectors, scene_of, turned
from solarcore.site.year.moments import unit_vectors

_UP = np.array([0.0, 0.0, 1.0])
_SLAB = 0.06  # the thickness of overhangs and fins
_PIER = 0.15  # the least wall left around a window
_COURT = 1.0  # the narrowest courtyard or notch


def fan(corners: Sequence[Array] | Array) -> Array:
    """The triangles of a convex polygon, less any that have no area."""
    points = np.asarray(corners, float)
    triangles = points[[[0, index, index + 1] for index in range(1, len(points) - 1)]]
    return triangles[np.linalg.norm(area_vectors(triangles), axis=1) > 1e-9]


# Corners of the unit cube, as (along, out, up), for its outer side, two ends, top, bottom and inner side.
_CUBE = np.array(
    [
        [[0, 1, 0], [1, 1, 0], [1, 1, 1], [0, 1, 1]],
        [[0, 0, 0], [0, 1, 0], [0, 1, 1], [0, 0, 1]],
        [[1, 1, 0], [1, 0, 0], [1, 0, 1], [1, 1, 1]],
        [[0, 1, 1], [1, 1, 1], [1, 0, 1], [0, 0, 1]],
        [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]],
        [[1, 0, 0], [0, 0, 0], [0, 0, 1], [1, 0, 1]],
    ]
)[:, [[0, 1, 2], [0, 2, 3]]]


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
    def side(self) -> str:
        east, north, _ = self.end - self.start
        return SIDES[round(np.arctan2(north, east) / (np.pi / 2)) % 4]

    @property
    def name(self) -> str:
        return f"Inner {self.side}" if self.inner else self.side.capitalize()

    def boxes(self, lows: Sequence[Sequence[float]], highs: Sequence[Sequence[float]], sides: slice) -> Array:
        """Some `sides` of boxes whose corners are given as (along, out, up)."""
        low, high = (np.reshape(corners, (-1, 1, 1, 3)) for corners in (lows, highs))
        return (self.start + (low + _CUBE[sides].reshape(-1, 3, 3) * (high - low)) @ self.axes).reshape(-1, 3, 3)


def _outline(house: House, wing: float) -> list[list[_Wall]]:
    """Rings of walls, with the building on their left."""
    x = house.width / 2
    y = house.depth / 2
    rings = [[(-x, -y, False), (x, -y, False), (x, y, False), (-x, y, False)]]
    if house.footprint == "L":
        rings[0][1:2] = [(wing - x, -y, True), (wing - x, y - wing, True), (x, y - wing, False)]
    elif house.footprint == "courtyard":
        x = x - wing
        y = y - wing
        rings.append([(-x, -y, True), (-x, y, True), (x, y, True), (x, -y, True)])
    return [
        [_Wall(np.array([*a[:2], 0]), np.array([*b[:2], 0]), a[2]) for a, b in pairwise([*ring, ring[0]])]
        for ring in rings
    ]


def _roof(house: House, rings: list[list[_Wall]], wing: float, eaves: float) -> Iterator[Part]:
    """Each wall's slope rises to the middle of its wing. Flat and single roofs use the same pieces, in one plane."""
    slope = 0 if house.roof == "flat" else np.tan(np.radians(house.pitch))
    half = wing / 2
    if house.footprint == "rectangle":
        half = house.depth / 2 if house.roof == "gable" else min(house.width, house.depth) / 2
    for ring in rings:
        ridge = [wall.start - half * (wall.axes[1] + ring[index - 1].axes[1]) for index, wall in enumerate(ring)]
        ends = {"rectangle": (1, 3), "L": (0, 3)}.get(house.footprint, ()) if house.roof == "gable" else ()
        for index in ends:
            ridge[index] = ridge[index + 1 - len(ring)] = (ring[index].start + ring[index].end) / 2
        for index, wall in enumerate(ring):
            corners = np.array([wall.start, wall.end, ridge[index + 1 - len(ring)], ridge[index]]) + eaves * _UP
            if house.roof in ("flat", "single"):
                level = corners.copy()
                corners[:, 2] += slope * (corners[:, 1] + house.depth / 2)
                yield Part(f"{wall.name} wall", Kind.FACE, fan([level[0], level[1], corners[1], corners[0]]))
                yield Part("Roof", Kind.FACE, fan(corners))
            else:
                corners[2:, 2] += slope * half
                yield Part(f"{wall.name} {'wall' if index in ends else 'roof'}", Kind.FACE, fan(corners))


def _fitted(facade: Facade, wall: _Wall, share: float, storey: float) -> Facade:
    """The facade's windows for one wall, made fewer or smaller where they would not fit."""
    width = max(min(facade.window_width, wall.length - 2 * _PIER - 2 * facade.reveal), 0.2)
    height = min(facade.window_height, storey - _PIER)
    count = max(int(facade.windows * share + 0.5), min(facade.windows, 1))
    return replace(
        facade,
        windows=min(count, int(wall.length / (width + 2 * _PIER) + 1e-9)),
        window_width=width,
        window_height=height,
        sill=max(min(facade.sill, storey - _PIER - height), 0),
    )


def _wall(house: House, wall: _Wall, facade: Facade) -> Iterator[Part]:
    name = f"{wall.name} wall"
    outer = slice(1)
    top = house.storeys * house.storey_height
    if not facade.windows:
        yield Part(name, Kind.FACE, wall.boxes([(0, 0, 0)], [(wall.length, 0, top)], outer))
        return
    lefts = (np.arange(facade.windows) + 0.5) * wall.length / facade.windows - facade.window_width / 2
    sills = np.arange(house.storeys) * house.storey_height + facade.sill
    rights = lefts + facade.window_width
    heads = sills + facade.window_height
    solid = [(0, wall.length, low, high) for low, high in zip([0, *heads], [*sills, top], strict=True) if high > low]
    piers = list(zip([0, *rights], [*lefts, wall.length], strict=True))
    solid += [(*pier, *band) for band in zip(sills, heads, strict=True) for pier in piers]
    lows = [(a, 0, low) for a, _, low, _ in solid]
    highs = [(b, 0, high) for _, b, _, high in solid]
    yield Part(name, Kind.FACE, wall.boxes(lows, highs, outer))

    for storey, (sill, head) in enumerate(zip(sills, heads, strict=True), 1):
        for number, (left, right) in enumerate(zip(lefts, rights, strict=True), 1):
            low = (left, -facade.reveal, sill)
            shades = []
            glass = wall.boxes([low], [(right, -facade.reveal, head)], outer)
            yield Part(f"{wall.name} window {storey}.{number}", Kind.WINDOW, glass)
            if facade.reveal:
                shades.append(wall.boxes([low], [(right, 0, head)], slice(1, 5))[:, ::-1])
            under = min(head + facade.overhang_gap, top - _SLAB)
            reach = facade.overhang_sides
            if facade.overhang:
                low = (max(left - reach, 0), 0, under)
                high = (min(right + reach, wall.length), facade.overhang)
                shades.append(wall.boxes([low], [(*high, under + _SLAB)], slice(5)))
            if facade.fins:
                fin_top = under if facade.overhang else head
                tips = [(left, facade.fins, fin_top), (right + _SLAB, facade.fins, fin_top)]
                shades.append(wall.boxes([(left - _SLAB, 0, sill), (right, 0, sill)], tips, slice(5)))
            yield from (Part("Shades", Kind.SHADE, triangles) for triangles in shades)


def _lathed(profile: Array, segments: int) -> Array:
    """The solid that a run of (radius, height) pairs sweeps about the vertical."""
    around = unit_vectors(90, -np.linspace(0, 360, segments + 1))
    grid = profile[:, :1, None] * around + profile[:, 1:, None] * _UP
    quads = np.stack([grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]], axis=2)
    triangles = quads[:, :, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3, 3)
    return triangles[np.linalg.norm(area_vectors(triangles), axis=1) > 1e-9]


def _neighbour(one: Neighbour, number: int) -> Part:
    if one.kind == "tree":
        angles = np.linspace(0, np.pi, 7)
        crown = np.column_stack([one.width / 2 * np.sin(angles), one.height * (0.625 - 0.375 * np.cos(angles))])
        trunk = np.array([[one.width / 24, 0], [one.width / 24, 0.27 * one.height]])
        triangles = np.concatenate([_lathed(crown, 10), _lathed(trunk, 4)])
    else:
        back = _Wall(np.array([-one.width, one.depth, 0]) / 2, np.array([one.width, one.depth, 0]) / 2, False)
        box = ([(0, 0, 0)], [(one.width, one.depth, one.height)])
        triangles = np.concatenate([back.boxes(*box, slice(4)), back.boxes(*box, slice(5, 6))])
    placed = turned(triangles, one.rotation) + one.distance * unit_vectors(90, one.direction) * [1, 1, 0]
    return Part(neighbour_name(one, number), Kind.TREE if one.kind == "tree" else Kind.NEIGHBOUR, placed)


def neighbour_name(one: Neighbour, number: int) -> str:
    return f"{'Tree' if one.kind == 'tree' else 'Neighbour'} {number}"


def house_scene(house: House) -> Scene:
    """The house about the origin. What had to be changed to fit is in the scene's notes."""
    notes = []
    wing = house.wing
    narrow = min(house.width, house.depth)
    if house.footprint != "rectangle":
        wing = min(wing, (narrow - min(_COURT, narrow / 3)) / (2 if house.footprint == "courtyard" else 1))
        if wing < house.wing:
            notes.append("The wings were made thinner, to leave an open space. Widen the building, or thin the wings.")
    rings = _outline(house, wing)
    walls = [wall for ring in rings for wall in ring]
    parts = list[Part]()
    for wall in walls:
        asked: Facade = getattr(house, wall.side)
        share = wall.length / sum(other.length for other in walls if other.side == wall.side)
        facade = _fitted(asked, wall, share, house.storey_height)
        if asked.windows and (
            facade.windows < int(asked.windows * share) or replace(facade, windows=asked.windows) != asked
        ):
            notes.append(f"The windows of the {wall.name.lower()} wall were made fewer, smaller or lower, to fit it.")
        parts += _wall(house, wall, facade)
    parts += _roof(house, rings, wing, house.storeys * house.storey_height)
    # Shades come last, so that faces and windows keep their numbers when shades are added.
    parts.sort(key=lambda part: list(Kind).index(part.kind))
    parts = [replace(part, triangles=turned(part.triangles, house.rotation)) for part in parts]
    return scene_of([*parts, *(_neighbour(one, number) for number, one in enumerate(house.neighbours, 1))], notes)
