"""Which axis of a model points up. Each earns points for the ways in which buildings would look right with it."""

import re

import numpy as np

from solarcore.arrays import Array
from solarcore.building.files.mesh import BY_FILE, Mesh
from solarcore.building.geometry.scene import area_vectors

# The points for each sign, set so that no sign alone overrules a format's rule, but two together do.
_ON_ZERO = 1.0  # it stands on zero
_SQUARE = 2.0  # its faces are plumb, level, or pitched above the walls
_OPEN_BASE = 1.2  # its walls stand on their edges, with no floor
_NAMES = 1.5  # what is called a roof or a floor is level, and a wall or a window plumb
_LOWER = 0.3  # buildings are more often wide than tall
_BURIED = -1.2  # all of it hangs below zero
_CENTRED = -0.5  # it is centred on zero, as plans are, while the other axis is lifted clear, as heights are
_OFF_THE_MAP = -2.0  # its heights are as large as map coordinates

_PLUMB = 0.02  # the upward part of a face's normal, below which it is plumb
_LEVEL = 0.99
_MAP_COORDINATE = 30_000  # units; a model in millimetres can stand this high, but is then not as far out along x
_CALLED_LEVEL = re.compile(r"(?i)roof|floor|ceiling|ground|terrain|slab|dach|boden|toit")
_CALLED_PLUMB = re.compile(r"(?i)wall|window|facade|door|wand|fenster")
_TO_Z_UP = {"z": np.eye(3), "y": np.array([[1.0, 0, 0], [0, 0, -1], [0, 1, 0]])}


def standing(up: str) -> Array:
    """The matrix that stands a model with this axis up on z. With y up, the top of the plan is −z."""
    return _TO_Z_UP[up]


def _called(mesh: Mesh) -> Array:
    """For each triangle, 1 if its name says that it is level, −1 if plumb, and otherwise 0."""
    by_object = [bool(_CALLED_LEVEL.search(name)) - bool(_CALLED_PLUMB.search(name)) for name in mesh.names]
    return np.array(by_object)[mesh.owner]


def _squareness(heights: Array, upward: Array, areas: Array) -> float:
    """The share of the area that is plumb or level, or slopes as a roof does. A model on its side slopes all round."""
    square = (upward < _PLUMB) | (upward > _LEVEL)
    middle = (heights.min() + heights.max()) / 2
    above = np.sign(heights.mean(axis=1) - middle)
    pitched = max(float((areas * above)[~square].sum()), 0)
    return float(areas[square].sum() + 1.5 * pitched) / areas.sum()


def _agreement(called: Array, upward: Array, areas: Array) -> float:
    """From −1 to 1: whether the level and the plumb lie as their names say. Unnamed kinds add nothing."""
    lies_level = np.where(upward > 0.5, 1, -1)
    shares = [
        np.average(lies_level[called == kind] * kind, weights=areas[called == kind]) for kind in set(called) - {0}
    ]
    return float(sum(shares)) / 2


def _points(triangles: Array, called: Array) -> float:
    """How much these look like buildings with z up."""
    vectors = area_vectors(triangles)
    areas = np.linalg.norm(vectors, axis=1)
    upward = np.abs(vectors[:, 2]) / areas
    heights = triangles[..., 2]
    low = triangles.min(axis=(0, 1))
    high = triangles.max(axis=(0, 1))
    size = high - low
    at_zero = np.abs(low) <= 0.01 * size
    points = _SQUARE * _squareness(heights, upward, areas) + _NAMES * _agreement(called, upward, areas)
    if at_zero[2] and (upward < _PLUMB).any():
        points += _ON_ZERO / 2 if at_zero[0] else _ON_ZERO  # a corner at the origin touches zero every way
    base = heights <= low[2] + 1e-4 * size[2]
    if (base.sum(axis=1) == 2).sum() >= 3 and not base.all(axis=1).any():
        points += _OPEN_BASE
    if size[2] < size[1]:
        points += _LOWER
    if high[2] <= 0.01 * size[2]:
        points += _BURIED
    if abs(low[2] + high[2]) < 0.2 * size[2] and low[1] > 0.01 * size[1]:
        points += _CENTRED
    if min(abs(low[0]), abs(low[2])) > max(_MAP_COORDINATE, 10 * abs(low[1])):
        points += _OFF_THE_MAP
    return points


def likely_up(mesh: Mesh, usual: str, trust: float) -> str:
    """“z” or “y”. The `usual` axis starts with `trust` points. The mesh's triangles must all have an area."""
    size = np.ptp(mesh.triangles, axis=(0, 1))
    if trust == BY_FILE or size.min() <= 1e-6 * size.max():  # a lone sheet is as likely a wall as a roof
        return usual
    called = _called(mesh)
    points = {up: _points(mesh.triangles @ standing(up).T, called) for up in _TO_Z_UP}
    points[usual] += trust
    return max(points, key=lambda up: points[up])
