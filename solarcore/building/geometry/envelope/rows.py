"""Sort exposed triangles into the rows of a table: by building, then roof, wall or window, then direction."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from solarcore.arrays import Array, ratio
from solarcore.building.geometry.fabric import Fabric
from solarcore.building.geometry.triangles import Faces, edge_numbers, groups, joined, least, linked, most, sums

WALL_TILTS = (72.5, 112.5)  # degrees; a mansard is a roof, and a wall may lean out
FLAT_ROOF = 4.5  # degrees; a flat roof has a fall of up to 1 in 15
_SHALLOW_ROOF = 21.0  # degrees; so that a dormer's or a lean-to's roof is listed apart from the main one
_NARROW = 0.35  # metres: reveals, fascias, copings and frames
_ONE_PLANE = 0.02  # metres between two planes that are one
_ONE_LEVEL = 0.15  # metres between flat roofs that are one
_LEAST_LEVEL = 0.1  # the share of a building's roofs that a flat one needs for a row
_LARGE_ROOF = 40.0  # m²; one this large needs only the share of a direction
_SMALL_ROOF = 4.0  # m²; and the highest needs only this area, as does a main wall
_SMOOTH = np.cos(np.radians(25))  # between neighbouring triangles of a curved sheet
_BENT = 0.97  # the length of a sheet's mean normal below which it is curved
_LEAST_WAY = 0.03  # the same for a direction among its roofs or walls
_THICKEST_SLAB = 1.0  # metres
_WITH_A_BACK = 1.5  # a slab's faces in its own plane, hidden ones too, over its outer face
_ONE_FACE = 0.6  # that face's share of what shows; a canopy's top has under half
_EDGE = 1 / 3  # of a window's largest face; a narrow face that is smaller than this is an edge of its glass


class Slope(IntEnum):
    FLAT = 0
    SHALLOW = 1
    STEEP = 2
    UPRIGHT = 3
    UNDER = 4


class Element(IntEnum):
    """In the order of the table."""

    ROOF = 0
    OTHER_ROOFS = 1
    WALL = 2
    OTHER_WALLS = 3
    UNDERSIDES = 4
    PLANTS = 5
    WINDOW = 6


class Ways(NamedTuple):
    """How each triangle faces."""

    slope: Array
    side: Array  # eighths of a turn clockwise from its building's most southerly main wall; 0 if it is level
    strip: Array  # whether its sheet is narrow for its length

    def only(self, rows: Array) -> "Ways":
        return Ways(self.slope[rows], self.side[rows], self.strip[rows])


class Sorted(NamedTuple):
    element: Array
    place: Array  # equal for the triangles of one row, among those of one building and element


def _smooth_sheets(faces: Faces) -> Array:
    """The same number for triangles that are joined edge to edge with no crease."""
    edge = edge_numbers(faces.corners, np.zeros(len(faces.areas), int)).ravel()
    order = np.argsort(edge, kind="stable")
    one = order[:-1] // 3
    other = order[1:] // 3
    smooth = (np.diff(edge[order]) == 0) & ((faces.normals[one] * faces.normals[other]).sum(axis=1) > _SMOOTH)
    return linked(len(faces.areas), one[smooth], other[smooth])


def ways_of(faces: Faces, building: Array) -> Ways:
    """Directions are taken from each building's own walls, so that no wall falls on the boundary between two."""
    east, north, up = faces.normals.T
    tilt = np.degrees(np.arccos(np.clip(up, -1, 1)))
    slope = np.searchsorted([FLAT_ROOF, _SHALLOW_ROOF, *WALL_TILTS], tilt)
    sheet = _smooth_sheets(faces)
    curved = np.linalg.norm([faces.mean(axis, sheet) for axis in faces.normals.T], axis=0) < _BENT
    slope[curved & (slope == Slope.SHALLOW)] = Slope.STEEP
    azimuth = np.arctan2(east, north)
    weight = faces.areas * (1 - up**2)
    # Four times its azimuth is the same for all four walls of a box.
    squareness = np.arctan2(sums(weight * np.sin(4 * azimuth), building), sums(weight * np.cos(4 * azimuth), building))
    side = np.rint((azimuth - squareness / 4 - np.pi) / (np.pi / 4)).astype(int) % 8
    side[np.isin(slope, (Slope.FLAT, Slope.UNDER))] = 0
    return Ways(slope, side, faces.widths(sheet) < _NARROW)


def _layers(depth: Array, group: Array, gap: float) -> Array:
    """The same number for the members of a group whose depths follow on within `gap`."""
    order = np.lexsort((depth, group))
    starts = (np.diff(group[order]) > 0) | (np.diff(depth[order]) > gap)
    layer = np.empty(len(order), int)
    layer[order] = np.cumsum(np.r_[False, starts])
    return layer


def _is_trim(faces: Faces, facing: Array, strip: Array) -> Array:
    """A strip that is flush with something broad, as a slab's edge is with its wall, is part of that."""
    middle = np.column_stack([faces.mean(axis, facing) for axis in faces.middles.T])
    depth = ((faces.middles - middle) * faces.normals).sum(axis=1)
    return sums(~strip, _layers(depth, facing, _ONE_PLANE)) == 0


def glass_edges(faces: Faces, window: Array, ways: Ways) -> Array:
    """Flags for the triangles that are only the edges of a solid pane."""
    area = sums(faces.areas, groups(window, ways.slope, ways.side))
    return ways.strip & (area < _EDGE * most(area, window))


def slab_edges(faces: Faces, owner: Array, ways: Ways, whole: Fabric) -> Array:
    """Flags for the ends, reveals and eaves of each object that is a thick wall or slab with one face outdoors.

    `whole` has all the objects' triangles, hidden ones too.
    """
    facing = groups(owner, ways.slope, ways.side)
    area = sums(faces.areas, facing)
    main = area == most(area, owner)
    count = whole.owner.max() + 1
    main_area = np.bincount(owner, faces.areas * main, count)
    normal = np.column_stack([np.bincount(owner, faces.areas * main * axis, count) for axis in faces.normals.T])
    normal = ratio(normal, np.linalg.norm(normal, axis=1, keepdims=True), 0)[whole.owner]
    depths = (whole.triangles * normal[:, None]).sum(axis=2)
    thickness = most(depths.max(axis=1), whole.owner) - least(depths.min(axis=1), whole.owner)
    parallel = np.abs((whole.normals * normal).sum(axis=1)) > _BENT
    has_a_back = sums(whole.areas * parallel, whole.owner) > _WITH_A_BACK * main_area[whole.owner]
    is_slab = np.bincount(whole.owner, has_a_back & (thickness < _THICKEST_SLAB), count) > 0
    return ~main & is_slab[owner] & (main_area[owner] > _ONE_FACE * sums(faces.areas, owner))


def sorted_opaque(faces: Faces, building: Array, ways: Ways) -> Sorted:
    """Each main direction is a row, and so is each large flat roof. Trim and what is left over share a row."""
    upright = ways.slope == Slope.UPRIGHT
    under = ways.slope == Slope.UNDER
    flat = ways.slope == Slope.FLAT
    kind = groups(building, upright, under)
    facing = groups(building, ways.slope, ways.side)
    trim = _is_trim(faces, facing, ways.strip)
    trim &= faces.mean(trim, kind) < 0.5  # else it is built of boards or slats

    level = np.zeros(len(flat), int)
    if flat.any():
        # A flat roof falls to its drains, so triangles that meet are one level as well.
        roofs = faces.only(flat)
        height = roofs.mean(roofs.middles[:, 2], joined(roofs.corners))
        level[flat] = _layers(-height, groups(building, trim)[flat], _ONE_LEVEL)
    area = np.where(trim, 0, faces.areas)
    row_area = sums(area, groups(facing, level))
    share = ratio(row_area, sums(area, kind), 0)
    large = (share >= _LEAST_WAY) & (~flat | (share >= _LEAST_LEVEL) | (row_area >= _LARGE_ROOF))
    sizeable = row_area >= _SMALL_ROOF
    highest = flat & (level == least(np.where(flat & sizeable, level, np.inf), building))
    main_wall = upright & (ways.side % 2 == 0) & sizeable
    large &= sizeable | (row_area >= _LEAST_LEVEL * sums(area, kind))
    own_row = ~trim & (large | highest | main_wall | (row_area == most(row_area, kind)))
    place = groups(~flat, ways.side, -row_area.round(3), ways.slope, level)
    element = np.select(
        [under, upright & own_row, upright, own_row],
        [Element.UNDERSIDES, Element.WALL, Element.OTHER_WALLS, Element.ROOF],
        Element.OTHER_ROOFS,
    )
    return Sorted(element, np.where(own_row & ~under, place, 0))
