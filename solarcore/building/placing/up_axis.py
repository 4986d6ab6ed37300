"""Which axis of a model points up. Each earns points for the ways in which buildings would look right with it."""

import re
from dataclasses import dataclass

import numpy as np

from solarcore.arrays import Array
from solarcore.building.files.mesh import BY_FILE, Mesh
from solarcore.building.geometry.triangles import area_vectors

# The points for each sign, set on real exports and on plain blocks so that z stays up in any case of doubt.
_ON_ZERO = 1.0  # it stands on zero
_SQUARE = 2.0  # its faces are plumb, level, or pitched above the walls
_OPEN_BASE = 1.2  # its walls stand on their edges, with no floor
_NAMES = 1.5  # what is called a roof or a floor is level, and a wall or a window plumb
_LOWER = 0.3  # buildings are more often wide than tall
_BURIED = -1.2  # all of it hangs below zero
_SUNK = -0.6  # half of it does, as a plan may, while the other axis is above zero but for its foundations
_OFF_THE_MAP = -2.0  # its heights are as large as map coordinates
_CLOSE = 0.7  # a lead of less is worth a warning

_SOME = 0.001  # of the area
_PLUMB = 0.02  # the upward part of a face's normal, below which it is plumb
_LEVEL = 0.99
# Shares of the model's extent along an axis, set on the same models as the points.
_AT_THE_BASE = 1e-4
_OFF_ZERO = 0.001
_HARDLY_ABOVE_ZERO = 0.01
_FOUNDATIONS = 0.25  # the most that may lie below zero in a model that stands on it
_UNDER_HALF = 0.45
_ABOUT_HALF = 0.55
_MAP_COORDINATE = 30_000  # units; a model in millimetres can stand this high, but is then not as far out along x
_CALLED_LEVEL = re.compile(r"(?i)roof|floor|ceiling|ground|terrain|slab|dach|boden|toit")
_CALLED_PLUMB = re.compile(r"(?i)wall|window|facade|door|wand|fenster")
_TO_Z_UP = {"z": np.eye(3), "y": np.array([[1.0, 0, 0], [0, 0, -1], [0, 1, 0]])}


@dataclass(frozen=True)
class UpChoice:
    axis: str  # "z" or "y"
    is_close: bool = False  # the other axis was nearly as likely


@dataclass(frozen=True)
class _Evidence:
    points: float
    on_zero: bool
    has_walls_and_roofs: bool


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


def _on_zero(low: Array, size: Array, rival_is_height: bool) -> float:
    at_zero = np.abs(low) <= 0.01 * size
    if not at_zero[2]:
        return 0.0
    if rival_is_height:  # a raised site, drawn from the origin of its plan, touches zero sideways
        return _ON_ZERO / 4
    return _ON_ZERO / 2 if at_zero[0] else _ON_ZERO  # a corner at the origin touches zero every way


def _evidence(mesh: Mesh, up: str, called: Array) -> _Evidence:
    """How much the model looks like buildings with this axis up."""
    triangles = mesh.triangles @ standing(up).T
    vectors = area_vectors(triangles)
    areas = np.linalg.norm(vectors, axis=1)
    upward = np.abs(vectors[:, 2]) / areas
    heights = triangles[..., 2]
    low = triangles.min(axis=(0, 1))
    high = triangles.max(axis=(0, 1))
    size = high - low
    walls = areas[upward < _PLUMB].sum() / areas.sum()
    roofs = areas[upward > 0.5].sum() / areas.sum()
    points = _SQUARE * _squareness(heights, upward, areas) + _NAMES * _agreement(called, upward, areas)
    on_zero = 0.0
    if walls:
        z_is_mostly_above_zero = up == "y" and high[1] < _UNDER_HALF * size[1]
        on_zero = _on_zero(low, size, z_is_mostly_above_zero)
    base = heights <= low[2] + _AT_THE_BASE * size[2]
    if (base.sum(axis=1) == 2).sum() >= 3 and not base.all(axis=1).any():
        points += _OPEN_BASE
    if size[2] < size[1]:
        points += _LOWER
    only_foundations_below = low[1] > -_FOUNDATIONS * size[1] and abs(low[1]) > _OFF_ZERO * size[1]
    if high[2] <= _HARDLY_ABOVE_ZERO * size[2]:
        points += _BURIED
    elif high[2] < _ABOUT_HALF * size[2] and only_foundations_below:
        points += _SUNK
    if min(abs(low[0]), abs(low[2])) > max(_MAP_COORDINATE, 10 * abs(low[1])):
        points += _OFF_THE_MAP
    return _Evidence(points + on_zero, on_zero > 0, min(walls, roofs) > _SOME)


def likely_up(mesh: Mesh, usual: str, trust: float) -> UpChoice:
    """The `usual` axis starts with `trust` points. The mesh's triangles must all have an area."""
    if trust == BY_FILE:
        return UpChoice(usual)
    called = _called(mesh)
    other = "y" if usual == "z" else "z"
    held = _evidence(mesh, usual, called)
    rival = _evidence(mesh, other, called)
    if not rival.has_walls_and_roofs:  # loose sheets and panels could be meant any way up
        return UpChoice(usual)
    lead = held.points + trust - rival.points
    if lead < 0:
        return UpChoice(other)
    return UpChoice(usual, is_close=lead < _CLOSE and rival.on_zero and not held.on_zero)
