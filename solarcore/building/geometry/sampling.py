"""Evenly spread points on triangles, and directions from them. The same input gives the same samples."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np

from solarcore.arrays import Array

BATCH = 16_384  # rays at a time: it fits the processor's cache, and lets other visitors' threads run
UP = np.array([[0], [0], [1]], np.float32)
_BASES = (2, 3, 5, 7, 11, 13, 17, 19)


@cache
def halton() -> Array:
    """Eight rows of Halton's sequence. Any run of columns is evenly spread, so each target takes the next run."""
    rows = []
    for base in _BASES:
        values = np.zeros(1)
        step = 1.0
        while len(values) < BATCH:
            step /= base
            # Taking the digits in a scattered order keeps the larger bases from marching in step.
            digits = np.arange(base) * {7: 3, 11: 4, 13: 5, 17: 7, 19: 8}.get(base, 1) % base
            values = (values + step * digits[:, None]).ravel()
        rows.append(values[:BATCH] + step / 2)
    return np.array(rows, np.float32)


@cache
def sphere_points(first_row: int) -> Array:
    """Unit vectors spread over the sphere, from two rows of `halton`."""
    up = 2 * halton()[first_row] - 1
    turn = 2 * np.pi * halton()[first_row + 1]
    across = np.sqrt(1 - up**2)
    return np.array([across * np.sin(turn), across * np.cos(turn), up], np.float32)


def dot(first: Array, second: Array) -> Array:
    return np.einsum("ij,ij->j", first, second)


def scattered(normals: Array, on_sphere: Array) -> Array:
    """Directions weighted by the cosine to each normal: a point on the unit sphere that rests on the surface."""
    directions = normals * np.float32(1.00001) + on_sphere
    return directions / np.sqrt(dot(directions, directions))


def clearance(triangles: Array) -> float:
    """How far off its surface a ray starts, in metres, so that rounding never puts it behind."""
    return 2e-4 + 1e-6 * float(np.abs(triangles).max())


@dataclass(frozen=True, eq=False)
class Samples:
    """A batch of points. Vectors are 3 × n."""

    target: Array
    triangle: Array
    points: Array
    normals: Array


@dataclass(frozen=True, eq=False)
class Targets:
    """Groups of triangles whose mean light is wanted. Every group has some area."""

    triangles: Array
    normals: Array
    areas: Array
    group: Array

    @property
    def count(self) -> int:
        return int(self.group.max()) + 1

    def samples(self, counts: Array, lift: float) -> Iterator[Samples]:
        """`counts` points on each group, spread by area and lifted off the surface by `lift` metres."""
        order = np.argsort(self.group, kind="stable")
        shares = (self.areas / np.bincount(self.group, self.areas)[self.group])[order]
        ends = np.cumsum(shares)
        corners = self.triangles[order].transpose(1, 2, 0)
        normals = self.normals[order].T
        rows = (corners[0] + lift * normals, corners[1] - corners[0], corners[2] - corners[1], normals)
        table = np.ascontiguousarray(np.concatenate(rows), np.float32)
        stops = np.cumsum(counts)
        for start in range(0, int(stops[-1]), BATCH):
            number = np.arange(start, min(start + BATCH, stops[-1]))
            target = np.searchsorted(stops, number, "right")
            position = target + 1 - (stops[target] - number - 0.5) / counts[target]
            triangle = np.searchsorted(ends, position)
            reach = np.sqrt(np.clip(1 - (ends[triangle] - position) / shares[triangle], 1e-6, 1), dtype=np.float32)
            chosen = table.take(triangle, axis=1)
            points = chosen[:3] + reach * (chosen[3:6] + halton()[3, : len(number)] * chosen[6:9])
            yield Samples(target, order[triangle], points, chosen[9:])
