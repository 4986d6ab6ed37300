"""Where each window is, the neighbours' included: its centre, on the outer plane of its wall."""

from typing import NamedTuple

import numpy as np

from solarcore.arrays import Array
from solarcore.building.files.objects import Mark, ModelObjects
from solarcore.building.files.saved import Building
from solarcore.building.geometry.envelope.naming import distinct
from solarcore.building.geometry.envelope.outdoors import standing
from solarcore.building.geometry.fabric import Fabric, Stuff
from solarcore.building.geometry.model import MeshModel
from solarcore.building.geometry.neighbours import neighbour_windows
from solarcore.building.geometry.scene import Kind, Scene
from solarcore.building.geometry.triangles import Faces, area_vectors, groups, joined

LEVEL = 0.99  # the normal's z of a window that faces no way
NEARBY = "The surroundings"
_DEEPEST_REVEAL = 1.0  # metres
_DEEPEST_BAR = 0.15  # metres that a glazing bar stands out from its glass
_MARGINS = (0.14, 0.25)  # metres beyond the glass at which the wall is looked for: past a frame, within a pier
_ASKEW = np.array([1.1e-4, 0.7e-4, 0.3e-4])  # a ray that runs in a wall's very plane may meet it anywhere
_LEAST_PANE = 0.1  # m², of a neighbour's


class Opening(NamedTuple):
    name: str
    neighbour: str  # whose it is; empty for the building's own
    centre: Array
    normal: Array
    on_glass: Array  # the middle of the glass itself
    drawn_as: str = ""  # the object that holds it in a model


def parts_by(number: Array, values: Array) -> list[Array]:
    """The values of each number, in rising order of the numbers."""
    order = np.argsort(number, kind="stable")
    return np.split(values[order], np.flatnonzero(np.diff(number[order])) + 1) if len(number) else []


def reach(fabric: Fabric, points: Array, directions: Array) -> Array:
    """Metres from each point to whatever lies that way, or infinity. Each is n × 3, or one vector for all."""
    points, directions = np.broadcast_arrays(np.atleast_2d(points), np.atleast_2d(directions) + _ASKEW)
    return fabric.flight(points.T.astype(np.float32), directions.T.astype(np.float32)).distance.astype(float)


def axes_of(normal: Array) -> Array:
    """Across a face, up it, and out of it."""
    across = np.cross([0, 1, 0] if abs(normal[2]) > LEVEL else [0, 0, 1], normal)
    across /= np.linalg.norm(across)
    return np.array([across, np.cross(normal, across), normal])


def _opening(fabric: Fabric, name: str, neighbour: str, glass: Array, normal: Array) -> Opening:
    """The wall's plane is found by looking back at it, all round the glass. A sill or a shade is outvoted."""
    axes = axes_of(normal)
    corners = glass.reshape(-1, 3) @ axes.T
    low = corners.min(axis=0)
    high = corners.max(axis=0)
    middle = np.r_[(low[:2] + high[:2]) / 2, high[2]] @ axes
    halves = (high - low) / 2
    around = [way * (halves[axis] + margin) * axes[axis] for axis in (0, 1) for way in (-1, 1) for margin in _MARGINS]
    # A glazing bar may cross the very middle, so the free space in front is also tried on either side of it.
    on_glass = middle + np.outer([-0.4, 0, 0.4], halves[:2] @ axes[:2]) + 4 * fabric.lift * normal
    out = min(_DEEPEST_REVEAL, 0.95 * reach(fabric, on_glass, normal).max())
    proud = out - reach(fabric, middle + np.array(around) + out * normal, -normal)
    on_the_wall = proud[proud > -_DEEPEST_REVEAL]
    depth = max(np.quantile(on_the_wall, 0.5, method="lower"), 0) if len(on_the_wall) else 0
    bar = out - reach(fabric, middle + out * normal, -normal)[0]
    if depth < bar < _DEEPEST_BAR:
        depth = bar
    return Opening(name, neighbour, middle + depth * normal, normal, middle)


def _main_normal(glass: Array) -> Array:
    faces = Faces(glass)
    return faces.normals[faces.areas.argmax()]


def own_openings(scene: Scene) -> list[Opening]:
    envelope = scene.envelope
    rows = envelope.flags(Kind.WINDOW)
    found = []
    for members in parts_by(envelope.owner[rows], np.flatnonzero(rows)):
        glass = envelope.triangles[members]
        facing = area_vectors(glass).sum(axis=0)
        length = np.linalg.norm(facing)
        normal = facing / length if length > _LEAST_PANE**2 else _main_normal(glass)
        opening = _opening(scene.fabric, envelope.names[envelope.owner[members[0]]], "", glass, normal)
        found.append(opening._replace(drawn_as=scene.names[scene.owner[members[0]]]))
    return found


def _context_openings(scene: Scene, model: ModelObjects) -> list[Opening]:
    """Each pane of the surroundings that has a side outdoors."""
    fabric = scene.fabric
    rows = (fabric.stuff == Stuff.GLAZING) & np.isin(fabric.owner, model.owner[model.mark == Mark.CONTEXT])
    if not rows.any():
        return []
    glass = fabric.only(rows)
    pane = joined(groups(glass.corners.ravel(), np.repeat(fabric.owner[rows], 3)).reshape(-1, 3))
    found = []
    for owners, triangles in zip(parts_by(pane, fabric.owner[rows]), parts_by(pane, glass.triangles), strict=True):
        if Faces(triangles).areas.sum() < _LEAST_PANE:
            continue
        one = model.objects[owners[0]]
        normal = _main_normal(triangles)
        sides = [_opening(fabric, one.name, one.building or NEARBY, triangles, way * normal) for way in (1, -1)]
        points = np.array([side.on_glass for side in sides], np.float32).T
        outdoors = standing(fabric, points, np.array([normal, -normal], np.float32).T).outdoors
        if outdoors.any():
            found.append(sides[outdoors.argmax()])
    return found


def openings_of(building: Building, scene: Scene) -> list[Opening]:
    """The building's windows and then its neighbours', each with a name of its own."""
    found = own_openings(scene)
    if isinstance(building, MeshModel):
        found += _context_openings(scene, building.objects)
    else:
        found += [
            Opening(one.name, one.neighbour, one.centre, one.normal, one.centre) for one in neighbour_windows(building)
        ]
    return [one._replace(name=name) for one, name in zip(found, distinct([one.name for one in found]), strict=True)]
