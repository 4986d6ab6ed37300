"""Triangles in named surfaces: what every kind of building becomes before it is lit."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property

import numpy as np

from solarcore.arrays import Array, ratio
from solarcore.building.geometry.rays import Rays, rays_among

_WELD = 1e-4  # metres within which two corners are one
_FLAT = 0.95  # the length of a surface's mean normal, above which it counts as one plane


class Kind(StrEnum):
    FACE = "face"
    WINDOW = "window"
    SHADE = "shade"  # overhangs, fins and reveals: drawn in colour, but not listed
    NEIGHBOUR = "neighbour"
    TREE = "tree"


@dataclass(frozen=True, eq=False)
class Part:
    """One surface's triangles, n × 3 corners × (x, y, z), anticlockwise when seen from outside."""

    name: str
    kind: Kind
    triangles: Array


def area_vectors(triangles: Array) -> Array:
    """Each triangle's normal times its area."""
    return np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]) / 2


def grid_triangles(grid: Array) -> Array:
    """Two triangles for each square of a grid of points, rows × columns × 3."""
    squares = np.stack([grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]], axis=2)
    return squares[:, :, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3, 3)


def row_numbers(rows: Array) -> Array:
    """The same number for equal rows, counted from 0. Much quicker than numpy's `unique` along an axis."""
    order = np.lexsort(rows.T)
    numbers = np.empty(len(rows), int)
    numbers[order] = np.cumsum(np.r_[False, np.diff(rows[order], axis=0).any(axis=1)])
    return numbers


def corner_numbers(triangles: Array) -> Array:
    """n × 3 numbers, equal where corners meet."""
    # The odd offset keeps round coordinates away from the boundaries of the rounding.
    return row_numbers(np.floor(triangles.reshape(-1, 3) / _WELD + 0.3719).astype(np.int64)).reshape(-1, 3)


def turned(points: Array, degrees: float) -> Array:
    """Points turned clockwise, as seen from above, about the vertical through the origin."""
    sine = np.sin(np.radians(degrees))
    cosine = np.cos(np.radians(degrees))
    return points @ np.array([[cosine, -sine, 0], [sine, cosine, 0], [0, 0, 1]])


@dataclass(frozen=True, eq=False, repr=False)
class Scene:
    """Metres; x east, y north, z up, with the ground at z = 0."""

    triangles: Array
    owner: Array  # each triangle's surface
    names: tuple[str, ...]
    kinds: tuple[Kind, ...]
    counted: Array  # the share of each triangle that no other triangle of its surface repeats
    notes: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return f"<Scene: {len(self.names)} surfaces, {len(self.triangles):,} triangles>"

    @cached_property
    def normals(self) -> Array:
        vectors = area_vectors(self.triangles)
        return ratio(vectors, np.linalg.norm(vectors, axis=1, keepdims=True), 0)

    @cached_property
    def areas(self) -> Array:
        return np.linalg.norm(area_vectors(self.triangles), axis=1) * self.counted

    @cached_property
    def surface_areas(self) -> Array:
        return np.bincount(self.owner, self.areas, len(self.names))

    @cached_property
    def _mean_normals(self) -> Array:
        sums = [np.bincount(self.owner, axis * self.areas, len(self.names)) for axis in self.normals.T]
        return ratio(np.array(sums), self.surface_areas, 0)

    @cached_property
    def is_flat(self) -> Array:
        """For each surface, whether it faces one way."""
        return np.linalg.norm(self._mean_normals, axis=0) > _FLAT

    @cached_property
    def tilts(self) -> Array:
        east, north, up = self._mean_normals
        return np.degrees(np.arctan2(np.hypot(east, north), up)).round(1)

    @cached_property
    def azimuths(self) -> Array:
        east, north, _ = self._mean_normals
        return np.degrees(np.arctan2(east, north)).round(1) % 360

    @cached_property
    def rays(self) -> Rays:
        return rays_among(self.triangles)

    def of_kind(self, *kinds: Kind) -> Array:
        """The numbers of the surfaces of these kinds."""
        return np.flatnonzero([kind in kinds for kind in self.kinds])

    @cached_property
    def listed(self) -> Array:
        """The surfaces that results are given for."""
        return self.of_kind(Kind.FACE, Kind.WINDOW)

    def rims(self, surfaces: Array) -> tuple[Array, Array]:
        """The outer edges of these surfaces, each as its triangle with that edge's corners first, and their normals."""
        rows = np.isin(self.owner, surfaces)
        if not rows.any():
            return np.empty((0, 3, 3)), np.empty((0, 3))
        triangles = self.triangles[rows]
        corners = corner_numbers(self.triangles[rows])
        edge = row_numbers(np.sort(np.column_stack([corners.ravel(), np.roll(corners, -1, axis=1).ravel()]), axis=1))
        outer = np.bincount(edge)[edge] == 1
        rolled = triangles[:, [[0, 1, 2], [1, 2, 0], [2, 0, 1]]].reshape(-1, 3, 3)
        return rolled[outer], np.repeat(self.normals[rows], 3, axis=0)[outer]

    def turned(self, degrees: float) -> "Scene":
        return replace(self, triangles=turned(self.triangles, degrees))

    def beside(self, other: "Scene") -> "Scene":
        """Both scenes as one. This scene's surfaces keep their numbers."""
        return Scene(
            np.concatenate([self.triangles, other.triangles]),
            np.concatenate([self.owner, other.owner + len(self.names)]),
            self.names + other.names,
            self.kinds + other.kinds,
            np.concatenate([self.counted, other.counted]),
            self.notes + other.notes,
        )


def scene_of(parts: Iterable[Part], notes: Sequence[str] = ()) -> Scene:
    """Gather parts into a scene. Parts of one name become one surface."""
    filled = [part for part in parts if len(part.triangles)]
    kinds = {part.name: part.kind for part in filled}
    numbers = {name: number for number, name in enumerate(kinds)}
    owner = np.repeat([numbers[part.name] for part in filled], [len(part.triangles) for part in filled])
    triangles = np.concatenate([part.triangles for part in filled], dtype=float)
    return Scene(triangles, owner, tuple(kinds), tuple(kinds.values()), np.ones(len(owner)), tuple(notes))
