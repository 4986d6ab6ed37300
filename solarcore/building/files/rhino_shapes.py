"""Rhino's shapes as triangles.

rhino3dm cannot mesh a surface. Rhino stores the meshes that it last drew, but not after “Save small”, in a
wireframe view, or when a script wrote the file. So flat faces are cut from their edges, and untrimmed curved
ones along a grid.
"""

import importlib
import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np

from solarcore.arrays import Array
from solarcore.building.files.mesh import check_triangles
from solarcore.building.files.polygons import ring_vector, triangles_of
from solarcore.building.geometry.triangles import grid_triangles

rhino3dm: Any = importlib.import_module("rhino3dm")  # its type stubs lack much of what it has

_CURVE_STEPS = 32  # a circle of so many sides is 0.6% short in area
_STEPS_A_SPAN = 8
_MOST_STEPS = 256
_FLAT = 1e-4  # of a face's size
_SAME_LENGTH = 0.01


@dataclass(frozen=True, eq=False)
class MeshedFaces:
    triangles: Array
    missing: int = 0  # faces that could not be meshed


def _points(points: Any) -> Array:
    return np.array([(point.X, point.Y, point.Z) for point in points], float).reshape(-1, 3)


def _mesh_triangles(mesh: Any) -> Array:
    check_triangles(len(mesh.Faces))
    vertices = _points(mesh.Vertices.ToPoint3dArray())
    quads = np.array([mesh.Faces[number] for number in range(len(mesh.Faces))], int).reshape(-1, 4)
    second_halves = quads[quads[:, 2] != quads[:, 3]][:, [0, 2, 3]]
    return vertices[np.concatenate([quads[:, :3], second_halves])]


def _along(edge: Any) -> Array:
    """Points along an edge, both ends included."""
    if edge.IsLinear():
        return _points([edge.PointAtStart, edge.PointAtEnd])
    if (polyline := edge.TryGetPolyline()) is not None:
        return _points(polyline)
    steps = min(max(_CURVE_STEPS, _STEPS_A_SPAN * edge.SpanCount), _MOST_STEPS)
    return _points(map(edge.PointAt, np.linspace(edge.Domain.T0, edge.Domain.T1, steps + 1)))


def _ring(loop: Any, brep: Any) -> Array:
    pieces = [np.empty((0, 3))]
    for trim in loop.Trims:
        if trim.EdgeIndex >= 0:  # a trim at a pole has no edge
            points = _along(brep.Edges[trim.EdgeIndex])
            pieces.append(points[:0:-1] if trim.IsReversed else points[:-1])
    return np.concatenate(pieces)


def _stations(surface: Any, direction: int) -> Array:
    knots = surface.GetSpanVector(direction)
    steps = 1
    if surface.Degree(direction) > 1 or surface.Degree(1 - direction) == 1:  # two straight directions may twist
        steps = max(1, min(_STEPS_A_SPAN, _CURVE_STEPS * 2 // len(knots)))
    spans = [np.linspace(start, end, steps + 1) for start, end in itertools.pairwise(knots)]
    return np.unique(np.concatenate(spans))


def _grid(surface: Any) -> Array:
    across = _stations(surface, 0)
    along = _stations(surface, 1)
    check_triangles(len(across) * len(along))
    return np.array([_points(surface.PointAt(u, v) for v in along) for u in across])


def _length(ring: Array) -> float:
    return float(np.linalg.norm(ring - np.roll(ring, 1, axis=0), axis=1).sum())


def _curved_face(face: Any, rings: list[Array]) -> Array | None:
    """None if it is trimmed: then its edges are not the rim of its surface."""
    grid = _grid(face.UnderlyingSurface().ToNurbsSurface())
    rim = np.concatenate([grid[:, 0], grid[-1], grid[::-1, -1], grid[0, ::-1]])
    if len(rings) > 1 or abs(_length(rings[0]) - _length(rim)) > _SAME_LENGTH * _length(rim):
        return None
    return grid_triangles(grid.swapaxes(0, 1))


def _face_triangles(face: Any, brep: Any) -> Array | None:
    if (mesh := face.GetMesh(rhino3dm.MeshType.Any)) is not None:
        return _mesh_triangles(mesh)
    rings = [_ring(loop, brep) for loop in face.Loops]
    rings.sort(key=lambda ring: -np.linalg.norm(ring_vector(ring)) if len(ring) else 0)
    if not rings or not len(rings[0]):
        return None
    if face.IsPlanar(_FLAT * _length(rings[0])):
        triangles: Array | None = triangles_of(rings[0], rings[1:])
    else:
        triangles = _curved_face(face, rings)
    if triangles is not None and face.OrientationIsReversed:
        return triangles[:, ::-1]
    return triangles


def faces_of(shape: Any) -> MeshedFaces | None:
    """None for curves, text, blocks and whatever else has no faces of its own."""
    if isinstance(shape, rhino3dm.SubD):
        smooth = shape.Duplicate()
        smooth.Subdivide(2)
        shape = rhino3dm.Mesh.CreateFromSubDControlNet(smooth, False)
    elif isinstance(shape, rhino3dm.Extrusion):
        stored = shape.GetMesh(rhino3dm.MeshType.Any)
        shape = shape.ToBrep(True) if stored is None else stored
    elif isinstance(shape, rhino3dm.Surface):
        shape = rhino3dm.Brep.CreateFromSurface(shape)
    elif not isinstance(shape, rhino3dm.Mesh | rhino3dm.Brep):
        return None
    if shape is None:
        return MeshedFaces(np.empty((0, 3, 3)), missing=1)
    if isinstance(shape, rhino3dm.Mesh):
        return MeshedFaces(_mesh_triangles(shape))
    found = [_face_triangles(face, shape) for face in shape.Faces]
    made = [triangles for triangles in found if triangles is not None]
    return MeshedFaces(np.concatenate([np.empty((0, 3, 3)), *made]), len(found) - len(made))
