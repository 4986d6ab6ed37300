"""The lines that a draughtsman would draw: where a surface ends or folds."""

from typing import NamedTuple

import numpy as np

from solarcore.arrays import Array, ratio
from solarcore.building.geometry.triangles import Faces, binned, groups

_CREASE = 1 / 3  # triangles whose normals differ by more than about this have a line between them
_SAME_WAY = 0.01  # of a unit vector
_SAME_LINE = 0.005  # metres
_ASKEW = np.array([0.83, 0.47, 0.29])  # no wall or eave is square to it, so it settles which way a line runs


class Edges(NamedTuple):
    ends: Array  # n × 2 × (x, y, z), in metres
    owner: Array


def outlines(faces: Faces, owner: Array) -> Edges:
    """`owner` is each triangle's surface.

    Two triangles that meet run along their seam in opposite ways. So, along each straight line, what is left when
    the two ways are set against each other is the outline, even where one long edge meets several short ones.
    """
    starts = faces.triangles.reshape(-1, 3)
    ends = np.roll(faces.triangles, -1, axis=1).reshape(-1, 3)
    ways = ratio(ends - starts, np.linalg.norm(ends - starts, axis=1, keepdims=True), 0)
    ways *= np.sign(ways @ _ASKEW)[:, None]
    points = np.concatenate([starts, ends])
    along = np.einsum("ij,ij->i", points, np.tile(ways, (2, 1)))
    nearest_origin = starts - along[: len(starts), None] * ways
    smooth = np.repeat(groups(owner, *binned(faces.normals, _CREASE).T), 3)
    line = np.tile(groups(smooth, *binned(ways, _SAME_WAY).T, *binned(nearest_origin, _SAME_LINE).T), 2)

    order = np.lexsort((along, line))
    unmatched = np.cumsum(np.repeat([1, -1], len(starts))[order])[:-1] != 0
    drawn = np.flatnonzero(unmatched & (np.diff(along[order]) > _SAME_LINE))
    first = order[drawn]
    return Edges(np.stack([points[first], points[order[drawn + 1]]], axis=1), owner[first % len(starts) // 3])
