"""A plain room behind one of a house's windows. The house itself is only a shell."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solarcore.arrays import Array
from solarcore.building.daylight.openings import parts_by, reach
from solarcore.building.daylight.optics import Finishes
from solarcore.building.geometry.fabric import Fabric, Stuff
from solarcore.building.geometry.house import House
from solarcore.building.geometry.scene import Kind, Scene
from solarcore.building.geometry.shapes import fan
from solarcore.building.geometry.triangles import Faces
from solarcore.building.geometry.walls import UP, Box, Wall, uncovered
from solarcore.errors import InputError, quoted

ROOM_LIMITS = (1.5, 30.0)  # metres
_WALL = 0.3  # metres thick, or more behind a deep reveal
_BEHIND_GLASS = 0.05  # metres of wall, at least
SLAB = 0.3  # metres, unless a window reaches higher
_FLOOR = 0.005  # metres, which keeps it off the ground
_OVER_WINDOWS = 0.1  # metres below the storey's top, where the shell has no window
_NARROWEST = 0.5  # metres
_DEPTH_PROBES = 9
_PARALLEL = 0.999


@dataclass(frozen=True)
class RoomSize:
    """In metres: the `width` along the window's wall, and the `depth` from it. The house may allow less."""

    width: float = 4.0
    depth: float = 4.5

    def __post_init__(self) -> None:
        low, high = ROOM_LIMITS
        if not (low <= self.width <= high and low <= self.depth <= high):
            raise InputError(f"Give the room's width and depth in metres, from {low:g} to {high:g}.")


class FittedRoom(NamedTuple):
    fabric: Fabric  # the scene's, and the room's lining
    stated: Array  # each triangle's reflectance, or NaN for glass and the ground
    floor: Array
    size: tuple[float, float]  # the width and depth that there was room for


def _footprint(fabric: Fabric, inside: Array, normal: Array, thickness: float, size: RoomSize) -> Array:
    """Four corners, anticlockwise from the window's wall. It is centred on `inside`, and slid or cut to fit."""
    along = np.cross(UP, normal)
    to_left, to_right = reach(fabric, inside, np.array([-along, along])) - thickness
    width = min(size.width, to_left + to_right)
    left = min(max(-width / 2, -to_left), to_right - width)
    front = inside + np.linspace(left, left + width, _DEPTH_PROBES)[:, None] * along
    depth = min(size.depth, reach(fabric, front, -normal).min() - thickness)
    if min(width, depth) < _NARROWEST:
        raise InputError("The house is too small for a room behind this window. Enlarge it, or choose another window.")
    return np.array([front[0], front[-1], front[-1] - depth * normal, front[0] - depth * normal])


def _lining(wall: Wall, floor: float, ceiling: float, thickness: float, panes: list[Array]) -> Array:
    """One wall of the room, with a reveal to each window that stands in the shell beyond it."""
    whole = Box(0, wall.length, floor, ceiling)
    holes = []
    for glass in panes:
        box = wall.seen(glass.reshape(-1, 3))
        faces_out = Faces(glass).normals[0] @ wall.outwards > _PARALLEL
        if faces_out and 0 < box.outer < thickness + _BEHIND_GLASS and box.overlaps(whole):
            left, right = np.clip([box.left, box.right], 0, wall.length)
            bottom, top = np.clip([box.bottom, box.top], floor, ceiling)
            holes.append(Box(left, right, bottom, top, outer=box.outer))
    reveals = wall.triangles(holes, ("left", "right", "top", "bottom"))
    return np.concatenate([wall.triangles(uncovered([whole], holes), ("outer",)), reveals])


def room_behind(house: House, scene: Scene, window: str, size: RoomSize, finishes: Finishes) -> FittedRoom:
    """The room also gets whichever other windows its walls reach."""
    names = [scene.names[number] for number in scene.of_kind(Kind.WINDOW)]
    if window not in names:
        raise InputError(f"There is no window {quoted(window)}. See the names in the table of windows.")
    rows = scene.flags(Kind.WINDOW)
    panes = parts_by(scene.owner[rows], scene.triangles[rows])
    glass = Faces(panes[names.index(window)])
    normal = glass.normals[0]
    middle = glass.middles.mean(axis=0)
    base = middle[2] // house.storey_height * house.storey_height
    top = base + house.storey_height
    floor = base + _FLOOR
    ceiling = max(top - SLAB, glass.tops.max())

    thickness = max(_WALL, max(facade.reveal for facade in house.facades) + _BEHIND_GLASS)
    reveal = getattr(house, side_of(window)).reveal
    inside = np.r_[middle[:2], top - _OVER_WINDOWS] - (thickness - reveal) * normal
    shell = scene.only(scene.flags(Kind.FACE, Kind.WINDOW))
    hollow = Fabric(shell.triangles, np.zeros(len(shell.triangles), int), np.zeros(len(shell.triangles), int))
    corners = _footprint(hollow, inside, normal, thickness, size) * [1, 1, 0]
    walls = [Wall(start, end, inner=False) for start, end in zip(corners, np.roll(corners, -1, axis=0), strict=True)]

    ground = fan(corners + floor * UP)
    pieces: list[tuple[Array, Array | float]] = [
        (scene.fabric.triangles, np.where(scene.fabric.stuff == Stuff.OPAQUE, finishes.outside, np.nan)),
        (ground, finishes.floor),
        (fan(corners + ceiling * UP), finishes.ceiling),
        *((_lining(wall, floor, ceiling, thickness, panes), finishes.walls) for wall in walls),
    ]
    fabric = scene.fabric.with_opaque(np.concatenate([triangles for triangles, _ in pieces[1:]]))
    stated = np.concatenate([np.broadcast_to(share, len(triangles)) for triangles, share in pieces])
    return FittedRoom(fabric, stated, ground, (walls[0].length, walls[1].length))


def side_of(window: str) -> str:
    """The facade of a window that is named as in "Inner left window 1.2"."""
    return window.lower().split()[-3]
