"""A building's portrait: a view from above its sunny corner, which nothing hides."""

from dataclasses import replace

import numpy as np

from solarcore.arrays import Array
from solarcore.building.geometry.scene import Kind
from solarcore.building.geometry.triangles import Faces, joined, least, most
from solarcore.building.light.drawings import Drawing, _drawn, square_azimuths
from solarcore.building.light.maps import GROUND, Net
from solarcore.site.surfaces.planes import compass_word
from solarcore.site.year.moments import unit_vectors

_PIXELS = 560
_LOOK_DOWN = 28  # degrees
_ASIDE = 35  # degrees from square on to a wall, so that two walls show
_CLEARLY_MORE = 1.05
_FRAME = 1.15  # times the building's size
_EDGE_ON = 0.02  # the cosine to the eye below which a cell is not drawn


def sunny_corner(net: Net, latitude: float) -> float:
    """An azimuth past the wall that is nearest to facing the equator: on its west, unless the east shows more glass."""
    south, _, north, _ = square_azimuths(net)
    west, east = (south + _ASIDE, south - _ASIDE) if latitude >= 0 else (north - _ASIDE, north + _ASIDE)
    glass = net.flags(Kind.WINDOW)

    def glass_seen(azimuth: float) -> float:
        return float(net.weights[glass] @ np.maximum(net.normals[glass] @ unit_vectors(90, azimuth), 0))

    return float(east if glass_seen(east) > _CLEARLY_MORE * glass_seen(west) else west)


def _in_the_way(net: Net, seen: Array, own: Array) -> Array:
    """Flags for the cells of each neighbour or tree that overlaps the building, and is nearer the eye."""
    flags = np.zeros(len(seen), bool)
    around = net.around
    if not around.any():
        return flags
    # A house's neighbours are surfaces of their own. A model's are one surface, told apart by where they join.
    piece = net.owner[around] if net.scene.whole is None else joined(Faces(net.nodes[net.cells[around]]).corners)
    low = least(seen[around].min(axis=1), piece)
    high = most(seen[around].max(axis=1), piece)
    overlaps = (low[:, :2] < own[:, :2].max(axis=0)).all(axis=1) & (high[:, :2] > own[:, :2].min(axis=0)).all(axis=1)
    flags[around] = overlaps & ((low[:, 2] + high[:, 2]) / 2 > own[:, 2].mean())
    return flags


def portrait(net: Net, azimuth: float) -> Drawing:
    """An axonometric from `azimuth`, with no ground. Its title says if something in front is left out."""
    axes = unit_vectors(np.array([90, -_LOOK_DOWN, 90 - _LOOK_DOWN]), np.array([azimuth - 90, azimuth, azimuth]))
    seen = net.nodes[net.cells] @ axes.T
    own = seen[net.built if net.built.any() else slice(None)].reshape(-1, 3)
    hiding = _in_the_way(net, seen, own)
    standing = net.built | net.around if net.built.any() else net.owner != GROUND
    rows = np.flatnonzero((net.normals @ axes[2] > _EDGE_ON) & standing & ~hiding)
    title = f"From the {compass_word(azimuth)}{', less what stands in the way' if hiding.any() else ''}"

    middle = (own.min(axis=0) + own.max(axis=0)) / 2 @ axes
    size = _FRAME * float(np.ptp(own[:, :2], axis=0).max())
    centred = replace(net, nodes=net.nodes - middle)
    return replace(_drawn(title, centred, rows, axes, size / _PIXELS, size / 2)[0], net=net)
