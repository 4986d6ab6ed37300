"""All that light can strike: the whole of a model, insides included, on an endless level ground at z = 0."""

from dataclasses import dataclass, field, replace
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solarcore.arrays import Array
from solarcore.building.geometry.rays import Rays, rays_among
from solarcore.building.geometry.sampling import UP, clearance, dot
from solarcore.building.geometry.triangles import Faces, turned

FLUSH = 0.002  # metres; faces of a model that are closer than this lie in one plane, as far as its rounding tells
_GRAZING = 1e-6  # the least fall of a ray that still reaches the ground


class Stuff(IntEnum):
    OPAQUE = 0
    GROUND = 1  # it has the ground's albedo
    GLAZING = 2  # of windows: the outdoor light ends here


class Flight(NamedTuple):
    """Where rays end."""

    hit: Array  # a triangle, or −1 for the level ground or the sky
    distance: Array  # infinite for the sky


def _no_triangles() -> Array:
    return np.empty((0, 3, 3))


@dataclass(frozen=True, eq=False, repr=False)
class Fabric(Faces):
    """Points and directions are 3 × n, in single precision. Terrain below z = 0 makes a hollow in the level ground."""

    stuff: Array  # of each triangle
    owner: Array  # each triangle's object, numbered as in the model
    clear: Array = field(default_factory=_no_triangles)  # more triangles: free-standing glass, which light passes

    @cached_property
    def rays(self) -> Rays:
        return rays_among(self.triangles)

    @cached_property
    def lift(self) -> float:
        return clearance(self.triangles)

    @cached_property
    def is_terrain(self) -> Array:
        """Flags by triangle, with one more, False, for a ray that hit none."""
        return np.r_[self.stuff == Stuff.GROUND, False]

    @cached_property
    def _hollows(self) -> Rays | None:
        low = (self.stuff == Stuff.GROUND) & (self.bottoms < -self.lift)
        return rays_among(self.triangles[low]) if low.any() else None

    @cached_property
    def _panes(self) -> tuple[Rays, Array]:
        return rays_among(self.clear), Faces(self.clear).normals.T.astype(np.float32)

    def _over_a_hollow(self, points: Array) -> Array:
        if self._hollows is None or not points.size:
            return np.zeros(points.shape[1], bool)
        return self._hollows.blocked(points, np.repeat(-UP, points.shape[1], axis=1))

    def above_ground(self, points: Array) -> Array:
        above = points[2] > 0
        below = np.flatnonzero(~above)
        above[below] = self._over_a_hollow(points[:, below])
        return above

    def flight(self, points: Array, directions: Array) -> Flight:
        hit, distance = self.rays.first_hit(points, directions)
        fall = np.maximum(-directions[2], _GRAZING)
        to_ground = np.where(directions[2] < 0, np.maximum(points[2], 0) / fall, np.inf)
        grounded = (hit >= 0) & (distance > to_ground + self.lift)
        if self._hollows is not None:
            rows = np.flatnonzero(grounded)
            grounded[rows] = ~self._over_a_hollow(points[:, rows] + directions[:, rows] * to_ground[rows])
        hit = np.where(grounded, -1, hit)
        return Flight(hit, np.where(hit < 0, to_ground, distance))

    def pane_cosines(self, points: Array, directions: Array, reach: Array | float) -> Array:
        """The cosine at which each ray meets clear glass within `reach` metres, or NaN if it meets none."""
        rays, normals = self._panes
        hit, distance = rays.first_hit(points, directions)
        return np.where((hit >= 0) & (distance < reach), np.abs(dot(directions, normals[:, hit])), np.nan)

    def turned(self, degrees: float) -> "Fabric":
        return replace(self, triangles=turned(self.triangles, degrees), clear=turned(self.clear, degrees))

    def with_opaque(self, triangles: Array) -> "Fabric":
        """The same, with one more object."""
        count = len(triangles)
        stuff = np.r_[self.stuff, np.full(count, Stuff.OPAQUE)]
        owner = np.r_[self.owner, np.full(count, self.owner.max() + 1)]
        return Fabric(np.concatenate([self.triangles, triangles]), stuff, owner, self.clear)
