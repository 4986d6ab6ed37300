"""The floors of a model's rooms: an IFC file's own, or else the enclosed spaces behind its windows."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solarcore.arrays import Array
from solarcore.building.daylight.inside import WORK_PLANE
from solarcore.building.daylight.openings import Opening, axes_of, reach
from solarcore.building.files.objects import Room
from solarcore.building.geometry.envelope.naming import distinct
from solarcore.building.geometry.fabric import Fabric, Stuff
from solarcore.building.geometry.rays import rays_among
from solarcore.building.geometry.triangles import Faces, linked, turned
from solarcore.building.geometry.walls import UP
from solarcore.errors import quoted
from solarcore.site.year.moments import unit_vectors

MOST_FOUND = 60  # rooms of a mesh
_MOST_TRIED = 400  # windows
_LEVEL = 0.9  # the normal's z of a floor
_STEP = 0.4  # metres above its lowest point that a room's floor may rise
_THICKEST_GLAZING = 0.1  # metres
_INWARDS = np.array([0.6, 1.0, 1.5])  # metres behind the glass at which the floor is looked for, past any desk
_ASIDE = (-0.12, 0, 0.12)  # metres from the middle of a pane
_OVER_DOORS = 2.25  # metres; at this height a lintel parts two rooms, and furniture does not
_UNDER_CEILING = 0.05  # metres
_LOWEST_ROOM = 1.5  # metres
_SQUARE = 0.25  # metres
_ROUND_CORNERS = 8.0  # metres that a room may run on, out of sight of its window
_FARTHEST = 40.0  # metres
_LEAST_AREA = 1.0  # m²
_ROOFED = 0.95  # the share of a room that has something overhead
_AROUND = unit_vectors(90, np.arange(32) * 360 / 32 + 3)


class Floors(NamedTuple):
    triangles: dict[str, Array]  # by the room's name
    notes: list[str]


class _Seed(NamedTuple):
    """A point in a room, at the height where its outline is followed."""

    point: Array
    floor: float
    ceiling: float


def stated_floors(rooms: Sequence[Room], level: float) -> Floors:
    """The bottom of each room's solid. `level` is the ground's height among them."""
    floors = []
    for room in rooms:
        faces = Faces(room.triangles - level * UP)
        bottom = (np.abs(faces.normals[:, 2]) > _LEVEL) & (faces.tops < faces.bottoms.min(initial=np.inf) + _STEP)
        floors.append(faces.triangles[bottom])
    names = distinct([", ".join(filter(None, (room.name, room.storey))) for room in rooms])
    return Floors({name: floor for name, floor in zip(names, floors, strict=True) if len(floor)}, [])


def _is_walled_up(fabric: Fabric, window: Opening) -> bool:
    """Whether the pane was drawn on a wall with no hole in it. A glazing bar covers only some of the points tried."""
    across, up, _ = axes_of(window.normal)
    origins = window.on_glass + np.outer(_ASIDE, across + up) + fabric.lift * window.normal
    opaque = fabric.stuff != Stuff.GLAZING
    parallel = np.abs(fabric.normals @ window.normal) > _LEVEL
    walls = opaque & parallel & (np.abs((fabric.middles - window.on_glass) @ window.normal) < _INWARDS[0] / 2)
    if not walls.any():
        return False
    inwards = np.tile(-window.normal, (len(_ASIDE), 1))
    return bool(rays_among(fabric.triangles[walls]).blocked(*np.array([origins.T, inwards.T], np.float32)).all())


def _seed(fabric: Fabric, window: Opening) -> _Seed | None:
    free = _THICKEST_GLAZING + reach(fabric, window.on_glass - _THICKEST_GLAZING * window.normal, -window.normal)[0]
    points = window.on_glass - np.minimum(_INWARDS, free / 2 + _INWARDS[0] / 4)[:, None] * window.normal
    floors = points[:, 2] - reach(fabric, points, -UP)
    point = points[floors.round(2).argmin()]
    floor = floors.min()
    ceiling = point[2] + reach(fabric, point, UP)[0]
    if not _LOWEST_ROOM < ceiling - floor < np.inf:
        return None
    return _Seed(np.r_[point[:2], min(floor + _OVER_DOORS, ceiling - _UNDER_CEILING)], floor, ceiling)


def _rotation(fabric: Fabric, point: Array) -> float:
    """Degrees clockwise by which the walls about a point are turned. Four times its azimuth is alike for each."""
    origins = np.repeat(point[:, None], len(_AROUND), axis=1).astype(np.float32)
    hit, _ = fabric.flight(origins, _AROUND.T.astype(np.float32))
    east, north, _ = fabric.normals[hit[hit >= 0]].T
    return float(np.degrees(np.angle(((north + 1j * east) ** 4).sum())) / 4)


def _grid_line(fabric: Fabric, seed: _Seed, axis: Array) -> Array:
    """The edges of squares along an axis, from the seed. They meet the walls on both sides of it."""
    heights = np.array([seed.point, np.r_[seed.point[:2], seed.floor + _UNDER_CEILING]])
    back, ahead = (min(reach(fabric, heights, way * axis).min(), _FARTHEST) for way in (-1, 1))
    step = (back + ahead) / max(round((back + ahead) / _SQUARE), 1)
    step = max(step, _SQUARE / 2)
    in_sight = np.minimum(reach(fabric, seed.point, _AROUND), _FARTHEST) * (_AROUND @ axis)
    first = np.floor((in_sight.min() - _ROUND_CORNERS + back) / step)
    last = np.ceil((in_sight.max() + _ROUND_CORNERS + back) / step)
    return np.arange(first, last + 1) * step - back


def _flooded(fabric: Fabric, seed: _Seed) -> Array | None:
    """The floor, in squares, that can be reached from the seed without passing a wall. None if that is no room."""
    axes = turned(np.eye(3)[:2], _rotation(fabric, seed.point))
    xs, ys = (_grid_line(fabric, seed, axis) for axis in axes)
    steps = np.array([xs[1] - xs[0], ys[1] - ys[0]])
    corners = np.stack(np.meshgrid(xs[:-1], ys[:-1]), axis=-1).reshape(-1, 2)
    middles = seed.point + (corners + steps / 2) @ axes
    number = np.arange(len(corners)).reshape(len(ys) - 1, len(xs) - 1)
    one = []
    other = []
    for lines, axis, step in zip((number, number.T), axes, steps, strict=True):
        starts = lines[:, :-1].ravel()
        ends = lines[:, 1:].ravel()
        # Both ways, since a middle that lies in a wall's very plane may not see that wall.
        forward = reach(fabric, middles[starts], axis) > step
        clear = forward & (reach(fabric, middles[ends], -axis) > step)
        one.append(starts[clear])
        other.append(ends[clear])
    space = linked(len(corners), np.concatenate(one), np.concatenate(other))
    rows = np.flatnonzero(space == space[np.linalg.norm(middles - seed.point, axis=1).argmin()])
    if np.isfinite(reach(fabric, middles[rows], UP)).mean() < _ROOFED:
        return None
    rows = rows[reach(fabric, middles[rows], -UP) > seed.point[2] - seed.floor - WORK_PLANE]
    if len(rows) * steps.prod() < _LEAST_AREA:
        return None
    square = np.array([[[0, 0], [1, 0], [1, 1]], [[0, 0], [1, 1], [0, 1]]]) * steps
    flat = (corners[rows, None, None] + square).reshape(-1, 3, 2)
    return np.r_[seed.point[:2], seed.floor] + flat @ axes


def _holds(floor: Faces, seed: _Seed) -> bool:
    on_the_floor = np.r_[seed.point[:2], seed.floor]
    return bool(np.linalg.norm(floor.middles - on_the_floor, axis=1).min() < _SQUARE)


def found_floors(fabric: Fabric, windows: Sequence[Opening]) -> Floors:
    """The room behind each window, named after the first window that it has."""
    floors: dict[str, Faces] = {}
    walled_up = []
    notes = []
    for count, window in enumerate(windows):
        if len(floors) == MOST_FOUND or count == _MOST_TRIED:
            notes.append(f"Rooms were looked for behind the first {count} of the {len(windows):,} windows only.")
            break
        if _is_walled_up(fabric, window):
            walled_up.append(window.name)
            continue
        seed = _seed(fabric, window)
        if seed is None or any(_holds(floor, seed) for floor in floors.values()):
            continue
        if (floor := _flooded(fabric, seed)) is not None:
            floors[f"Room behind {window.name}"] = Faces(floor)
    if walled_up:
        others = " and others" if len(walled_up) > 1 else ""
        notes.append(f"The wall has no hole behind {quoted(walled_up[0])}{others}, so no daylight gets in. Cut one.")
    return Floors({name: floor.triangles for name, floor in floors.items()}, notes)
