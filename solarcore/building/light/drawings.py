"""A plan and elevations, as pixels that each know their place on the building. Any values can then colour them."""

from dataclasses import dataclass

import numpy as np

from solarcore.arrays import Array, ratio
from solarcore.building.geometry.rays import has_embree
from solarcore.building.light.maps import GROUND, Net, brightness
from solarcore.site.surfaces.planes import compass_word
from solarcore.site.year.moments import unit_vectors

_PLAN_PIXELS = 320
_ELEVATION_PIXELS = 200
_BEHIND = 1.0  # metres behind another wall at which a wall earns an elevation of its own


@dataclass(frozen=True, eq=False)
class Drawing:
    title: str
    net: Net
    bounds: tuple[float, float, float, float]  # left, right, bottom and top, in metres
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

    def sunshine(self, towards: Array | None) -> Array:
        """The `brightness` of every pixel, so that shadows have sharp edges."""
        points = np.einsum("ijk,ij->ki", self.net.nodes[self._nodes], self.weights)
        return self._image(brightness(self.net.scene, points, self.net.normals[self.cell[self.cell >= 0]].T, towards))

    @property
    def outlines(self) -> Array:
        """Flags for the pixels where one surface gives way to another."""
        owner = np.where(self.cell >= 0, self.net.owner[self.cell], GROUND - 1)
        return (np.diff(owner, axis=0, append=owner[-1:]) != 0) | (np.diff(owner, axis=1, append=owner[:, -1:]) != 0)


def _drawn(title: str, net: Net, rows: Array, axes: Array, size: float) -> tuple[Drawing, Array]:
    """Paint the cells `rows` from back to front, and say which lie well behind others. `axes` are right, up and
    towards the eye, and `size` is a pixel's."""
    from PIL import Image, ImageDraw

    seen = net.nodes[net.cells[rows]] @ axes.T
    low = seen.min(axis=(0, 1))
    high = seen.max(axis=(0, 1))
    width, height = np.maximum(np.ceil((high - low)[:2] / size), 1).astype(int)
    flat = (seen[..., :2] - [low[0], high[1]]) / [size, -size]
    depth = seen[..., 2].mean(axis=1)
    picture = Image.new("I", (width, height), -1)
    paint = ImageDraw.Draw(picture).polygon
    order = np.argsort(depth.round(3), kind="stable")
    for number, corners in zip(order.tolist(), flat[order].reshape(-1, 6).tolist(), strict=True):
        paint(corners, number)
    painted = np.asarray(picture)
    down, across = np.nonzero(painted >= 0)
    x, y = flat[painted[down, across]].transpose(2, 1, 0) - np.array([across, down])[:, None] - 0.5
    # A corner's weight is the area that the pixel makes with the other two. Front faces run clockwise on the page.
    weights = np.maximum(x[[2, 0, 1]] * y[[1, 2, 0]] - x[[1, 2, 0]] * y[[2, 0, 1]], 1e-4)
    bounds = (float(low[0]), float(low[0] + width * size), float(high[1] - height * size), float(high[1]))
    cell = np.where(painted >= 0, rows[painted], -1).astype(np.int32)
    column, line = np.clip(flat.mean(axis=1).astype(int), 0, [width - 1, height - 1]).T
    hidden = depth[painted[line, column]] > depth + _BEHIND
    return Drawing(title, net, bounds, cell, (weights / weights.sum(axis=0)).T.astype(np.float32)), hidden


def _sharpness(net: Net) -> float:
    """More pixels for a district, and fewer where each pixel's shadow is slow to trace."""
    return 0.5 if not has_embree() else 2 if net.reach > 100 else 1


def plan(net: Net) -> Drawing:
    """From above, with north at the top."""
    within = (np.abs(net.nodes[net.cells][..., :2]) <= 1.001 * net.reach).all(axis=(1, 2))
    rows = np.flatnonzero((net.normals[:, 2] > 0.01) & within)[::-1]  # the ground first, under a model's own
    return _drawn("Plan", net, rows, np.eye(3), 2 * net.reach / _PLAN_PIXELS / _sharpness(net))[0]


def elevations(net: Net, lit: Array) -> list[Drawing]:
    """The building from four sides, square to its main walls, without its neighbours. Walls that others hide, as in
    a courtyard, get a second drawing if they are `lit`, which flags nodes."""
    own = (net.owner != GROUND) & ~net.around
    east, north, _ = net.normals[own].T
    areas = net.weights[own] * np.hypot(east, north)
    squareness = (areas * np.exp(4j * np.arctan2(east, north))).sum()
    corners = net.nodes[net.cells[own]]
    size = np.ptp(corners, axis=(0, 1)).max() / _ELEVATION_PIXELS / _sharpness(net)
    outer = []
    inner = []
    for azimuth in np.degrees(np.angle(squareness)) / 4 + np.array([180, 90, 360, 270]):
        axes = unit_vectors(np.array([90, 0, 90]), np.array([azimuth - 90, 0, azimuth]))
        facing = net.normals @ axes[2]
        rows = np.flatnonzero(own & (facing > 0.02))
        side = f"{compass_word(azimuth)} ({round(azimuth) % 360}°)"
        if len(rows):
            drawing, hidden = _drawn(f"Facing {side}", net, rows, axes, size)
            outer.append(drawing)
            hidden &= (
                (facing[rows] > 0.7) & lit[net.cells[rows]].any(axis=1) & np.isin(net.owner[rows], net.scene.listed)
            )
            if ratio(net.weights[rows[hidden]].sum(), net.weights[rows].sum(), 0) > 0.04:
                inner.append(_drawn(f"Inner, facing {side}", net, rows[hidden], axes, size)[0])
    return outer + inner
