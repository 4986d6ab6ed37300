"""Where whole solar panels fit on a roof or a wall. Lengths are in metres."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import shapely

from solarcore.arrays import Array
from solarcore.building.geometry.scene import Kind, Scene
from solarcore.building.geometry.triangles import Faces, binned, groups, sums

PANEL = (1.13, 1.72)  # a usual panel for houses
PANEL_AREA = PANEL[0] * PANEL[1]
MARGIN = 0.2  # kept free along every edge, and around windows and their shades
_JOINT = 0.02  # between panels
_STAND_OFF = 0.1  # from the face
_SAME_WAY = 0.02  # between the normals of one plane
_SAME_PLANE = 0.1  # between the triangles of one plane, as seen edge on
_SEAM = 0.01  # the widest crack between triangles that is taken as closed
_IN_THE_WAY = 0.5  # a window or shade that comes this near the plane takes up room
_LEVEL = np.cos(np.radians(5))  # a flatter roof has no slope to line the panels up with
_SPARE_BEFORE = (0.5, 0.0, 1.0)  # the share of the spare room that comes before the rows; a tie goes to the first
_UP = np.array([0.0, 0.0, 1.0])


@dataclass(frozen=True, eq=False)
class Patch:
    """One plane of a face, seen square on, with its panels."""

    axes: Array  # across, up the slope, and out
    offset: float  # of the plane from the origin, along the last of those
    outline: list[Array]  # rings of n × 2 points
    boxes: Array  # panels × (left, bottom, right, top), row by row from the top

    @property
    def triangles(self) -> Array:
        """Two for each panel, where it stands on the building."""
        flat = self.boxes[:, [[0, 1], [2, 1], [2, 3], [0, 3]]]
        corners = flat @ self.axes[:2] + (self.offset + _STAND_OFF) * self.axes[2]
        return corners[:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3, 3)

    def only(self, rows: Array) -> "Patch":
        return replace(self, boxes=self.boxes[rows])


def _axes(faces: Faces) -> Array:
    normal = faces.areas @ faces.normals
    normal /= np.linalg.norm(normal)
    across = np.cross(_UP, normal)
    if normal[2] > _LEVEL:
        around = shapely.oriented_envelope(shapely.multipoints(faces.triangles[..., :2].reshape(-1, 2)))
        first, second = shapely.get_coordinates(around)[:2]
        across = np.append(second - first, 0)
        across -= (across @ normal) * normal
    across /= np.linalg.norm(across)
    return np.array([across, np.cross(normal, across), normal])


def _covered(seen: Array) -> shapely.Geometry:
    """What the triangles of a plane cover, with the cracks between them closed."""
    return shapely.union_all(shapely.buffer(shapely.polygons(seen[..., :2]), _SEAM, join_style="mitre"))


def _kept_free(seen: Array) -> shapely.Geometry:
    """A box around each triangle, with its margin."""
    low = seen[..., :2].min(axis=1) - MARGIN
    high = seen[..., :2].max(axis=1) + MARGIN
    return shapely.union_all(shapely.box(*low.T, *high.T))


def _starts(low: float, high: float, size: float, spare_before: float) -> Array:
    count = int((high - low + _JOINT) // (size + _JOINT))
    spare = high - low + _JOINT - count * (size + _JOINT)
    return low + spare_before * spare + (size + _JOINT) * np.arange(count)


def _packed(room: shapely.Geometry) -> Array:
    """The most panels that a regular grid puts inside, standing or lying."""
    best = np.empty((0, 4))
    if room.is_empty:
        return best
    left, bottom, right, top = room.bounds
    roomy = room.buffer(_SEAM, join_style="mitre")
    shapely.prepare(roomy)
    for (width, height), across, up in product((PANEL, PANEL[::-1]), _SPARE_BEFORE, _SPARE_BEFORE):
        x, y = np.meshgrid(_starts(left, right, width, across), _starts(bottom, top, height, up)[::-1])
        boxes = np.stack([x, y, x + width, y + height], axis=-1).reshape(-1, 4)
        inside = boxes[shapely.contains(roomy, shapely.box(*boxes.T))]
        if len(inside) > len(best):
            best = inside
    return best


def _planes(faces: Faces) -> Iterator[Faces]:
    """Those that are large enough for a panel."""
    way = groups(*binned(faces.normals, _SAME_WAY).T)
    mean_normals = np.column_stack([faces.mean(axis, way) for axis in faces.normals.T])
    depth = (faces.middles * mean_normals).sum(axis=1)
    order = np.lexsort((depth, way))
    starts_anew = (np.diff(way[order]) > 0) | (np.diff(depth[order]) > _SAME_PLANE)
    plane = np.empty(len(order), int)
    plane[order] = np.cumsum(np.r_[False, starts_anew])
    for number in np.unique(plane[sums(faces.areas, plane) > PANEL_AREA]):
        yield faces.only(plane == number)


def patches_on(scene: Scene, surface: int) -> list[Patch]:
    """The planes of a surface on which a whole panel fits, each with as many as do. They lie parallel to it."""
    obstacles = scene.triangles[scene.flags(Kind.WINDOW, Kind.SHADE)]
    found = []
    for plane in _planes(scene.only((scene.owner == surface) & (scene.areas > 0))):
        axes = _axes(plane)
        seen = plane.triangles @ axes.T
        offset = float(seen[..., 2].max())
        face = _covered(seen)
        near = obstacles @ axes.T
        near = near[np.abs(near[..., 2] - offset).min(axis=1) < _IN_THE_WAY]
        in_the_way = near[(near[..., 2].max(axis=1) > offset - _SAME_PLANE)]
        room = face.buffer(-MARGIN - _SEAM, join_style="mitre").difference(_kept_free(in_the_way))
        boxes = _packed(room)
        if len(boxes):
            outline = [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(face))]
            found.append(Patch(axes, offset, outline, boxes))
    return found
