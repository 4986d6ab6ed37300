"""A plan and elevations, as pixels that each know their place on the building. Any values can then colour them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solarcore.arrays import Array, ratio
from solarcore.building.geometry.rays import has_embree
from solarcore.building.geometry.scene import Scene
from solarcore.building.light.maps import GROUND, Net, brightness
from solarcore.site.surfaces.planes import compass_word
from solarcore.site.year.moments import unit_vectors

_PLAN_PIXELS = 320
_ELEVATION_PIXELS = 200
_DISTRICT = 100  # metres of reach from which a drawing gets twice the pixels
_PIXELS_AT_ONCE = 30_000
_SEAM = 1e-4  # of a cell, by which it reaches past its edges, so that no pixel falls between two
_EDGE_ON = 0.02  # the cosine to the eye below which a cell is not drawn
_FACE_ON = 0.7  # and above which it can earn an elevation of its own
_BEHIND = 1.0  # metres behind another wall at which it does so
_WORTH_DRAWING = 0.04  # the share of an elevation's area that such cells must have
_UNDER_TERRAIN = 1000  # metres by which the level ground is put back, so that a model's own shows even in a hollow


class Bounds(NamedTuple):
    """In metres."""

    left: float
    right: float
    bottom: float
    top: float


@dataclass(frozen=True, eq=False)
class Drawing:
    title: str
    net: Net
    bounds: Bounds
    cell: Array  # for each pixel, from the top row down; −1 where nothing is drawn
    weights: Array  # drawn pixels × the cell's three nodes

    def _image(self, values: Array) -> Array:
        image = np.full(self.cell.shape, np.nan, np.float32)
        image[self.cell >= 0] = values
        return image

    @property
    def _nodes(self) -> Array:
        return self.net.cells[self.cell[self.cell >= 0]]

    def image(self, at_nodes: Array) -> Array:
        return self._image(np.einsum("ij,ij->i", at_nodes[self._nodes], self.weights))

    def sunshine(self, towards: Array | None, scene: Scene | None = None) -> Array:
        """The `brightness` of every pixel, so that shadows have sharp edges. `scene` casts them, if not the net's."""
        points = np.einsum("ijk,ij->ki", self.net.nodes[self._nodes], self.weights)
        normals = self.net.normals[self.cell[self.cell >= 0]].T
        return self._image(brightness(scene or self.net.scene, points, normals, towards))

    @property
    def outlines(self) -> Array:
        """Flags for the pixels where one surface gives way to another."""
        owner = np.where(self.cell >= 0, self.net.owner[self.cell], GROUND - 1)
        return (np.diff(owner, axis=0, append=owner[-1:]) != 0) | (np.diff(owner, axis=1, append=owner[:, -1:]) != 0)


class _Pixels(NamedTuple):
    """What is nearest the eye at each pixel, row after row."""

    cell: Array
    depth: Array
    weights: Array


def _rastered(flat: Array, depths: Array, width: int, height: int) -> _Pixels:
    """`flat` holds each cell's corners in pixels, and `depths` how near the eye they are."""
    first = np.ceil(flat.min(axis=1) - 0.5).astype(int).clip(0)
    last = np.floor(flat.max(axis=1) - 0.5).astype(int).clip(None, [width - 1, height - 1])
    across, down = (last + 1 - first).clip(0).T
    counts = across * down
    # A corner's weight is the area that a pixel makes with the other two, over the cell's. That is linear in the pixel.
    x, y = (flat - first[:, None] - 0.5).T
    x_next, y_next = np.roll([x, y], -1, axis=1)
    x_last, y_last = np.roll([x, y], 1, axis=1)
    at_first = x_last * y_next - x_next * y_last
    linear = ratio([at_first, y_last - y_next, x_next - x_last], at_first.sum(axis=0), -1).astype(np.float32)
    size = width * height
    found = _Pixels(np.full(size, -1), np.full(size, -np.inf), np.zeros((size, 3), np.float32))
    starts = np.searchsorted(np.cumsum(counts), np.arange(_PIXELS_AT_ONCE, counts.sum(), _PIXELS_AT_ONCE))
    for block in np.split(np.arange(len(flat)), starts):
        each = counts[block]
        cell = np.repeat(block, each)
        line, column = np.divmod(np.arange(len(cell)) - np.repeat(np.cumsum(each) - each, each), across[cell])
        base, rightwards, downwards = np.repeat(linear[..., block], each, axis=2)
        weights = base + rightwards * column.astype(np.float32) + downwards * line.astype(np.float32)
        inside = np.flatnonzero(weights.min(axis=0) > -_SEAM)
        cell = cell[inside]
        weights = weights[:, inside].T
        pixel = (first[cell, 1] + line[inside]) * width + first[cell, 0] + column[inside]
        depth = np.einsum("ij,ij->i", weights, depths[cell])
        np.maximum.at(found.depth, pixel, depth)
        nearest = depth == found.depth[pixel]
        found.cell[pixel[nearest]] = cell[nearest]
        found.weights[pixel[nearest]] = weights[nearest]
    return found


def drawn_along(
    title: str, net: Net, rows: Array, axes: Array, size: float, reach: float = np.inf
) -> tuple[Drawing, Array]:
    """The cells `rows`, and flags for those that lie well behind others.

    `axes` are right, up and towards the eye, `size` is a pixel's, and nothing is drawn beyond `reach`.
    """
    seen = net.nodes[net.cells[rows]] @ axes.T
    left, bottom = np.maximum(seen[..., :2].min(axis=(0, 1)), -reach)
    right, top = np.minimum(seen[..., :2].max(axis=(0, 1)), reach)
    width = max(int(np.ceil((right - left) / size)), 1)
    height = max(int(np.ceil((top - bottom) / size)), 1)
    flat = (seen[..., :2] - [left, top]) / [size, -size]
    depths = seen[..., 2] - _UNDER_TERRAIN * (net.owner[rows, None] == GROUND)
    pixels = _rastered(flat, depths, width, height)
    drawn = pixels.cell >= 0
    cell = np.where(drawn, rows[pixels.cell], -1).astype(np.int32).reshape(height, width)
    bounds = Bounds(float(left), float(left + width * size), float(top - height * size), float(top))
    column, line = np.clip(flat.mean(axis=1).astype(int), 0, [width - 1, height - 1]).T
    hidden = pixels.depth[line * width + column] > depths.mean(axis=1) + _BEHIND
    return Drawing(title, net, bounds, cell, pixels.weights[drawn]), hidden


def _sharpness(net: Net) -> float:
    """More pixels for a district, and fewer where each pixel's shadow is slow to trace."""
    if not has_embree():
        return 0.5
    return 2 if net.reach > _DISTRICT else 1


def plan(net: Net) -> Drawing:
    """From above, with north at the top."""
    size = 2 * net.reach / _PLAN_PIXELS / _sharpness(net)
    return drawn_along("Plan", net, np.flatnonzero(net.normals[:, 2] > _EDGE_ON), np.eye(3), size, net.reach)[0]


def square_azimuths(net: Net) -> Array:
    """The four ways that the building's main walls face, in degrees: about south, east, north and west."""
    east, north, _ = net.normals[net.built].T
    areas = net.weights[net.built] * np.hypot(east, north)
    # Four times its azimuth is the same for all four walls of a box.
    squareness = (areas * np.exp(4j * np.arctan2(east, north))).sum()
    return np.degrees(np.angle(squareness)) / 4 + np.array([180, 90, 360, 270])


def elevations(net: Net, lit: Array) -> list[Drawing]:
    """The building from four sides, square to its main walls, without its neighbours. Walls that others hide, as in
    a courtyard, get a second drawing if they are `lit`, which flags nodes."""
    own = net.built
    if not own.any():
        return []
    size = np.ptp(net.nodes[net.cells[own]], axis=(0, 1)).max() / _ELEVATION_PIXELS / _sharpness(net)
    one_building = net.scene.building_count <= 1
    outer = []
    inner = []
    for azimuth in square_azimuths(net):
        axes = unit_vectors(np.array([90, 0, 90]), np.array([azimuth - 90, 0, azimuth]))
        facing = net.normals @ axes[2]
        rows = np.flatnonzero(own & (facing > _EDGE_ON))
        if not len(rows):
            continue
        side = f"{compass_word(azimuth)} ({round(azimuth) % 360}°)"
        drawing, hidden = drawn_along(f"Facing {side}", net, rows, axes, size)
        outer.append(drawing)
        hidden &= facing[rows] > _FACE_ON
        hidden &= lit[net.cells[rows]].any(axis=1) & np.isin(net.owner[rows], net.scene.listed)
        if one_building and net.weights[rows[hidden]].sum() > _WORTH_DRAWING * net.weights[rows].sum():
            inner.append(drawn_along(f"Inner, facing {side}", net, rows[hidden], axes, size)[0])
    return outer + inner
