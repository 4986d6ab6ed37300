"""Leave out what adds no surface to a mesh: slivers, and faces that repeat others."""

from dataclasses import replace

import numpy as np

from solarcore.arrays import Array
from solarcore.building.geometry.rays import affordable, rays_among
from solarcore.building.geometry.sampling import Targets
from solarcore.building.geometry.scene import Scene, area_vectors, corner_numbers, row_numbers

_SAME_PLANE = 2e-3
_THINNEST = 1e-6  # of a triangle's own length


def is_solid(triangles: Array) -> Array:
    """False for a triangle with no area to speak of, or a corner that is no number. It holds in any unit."""
    with np.errstate(all="ignore"):
        longest = ((triangles - np.roll(triangles, 1, axis=1)) ** 2).sum(axis=2).max(axis=1)
        return np.linalg.norm(area_vectors(triangles), axis=1) > _THINNEST * longest


def _kept(scene: Scene, rows: Array) -> Scene:
    return replace(scene, triangles=scene.triangles[rows], owner=scene.owner[rows], counted=scene.counted[rows])


def _laid_flat(scene: Scene) -> tuple[Array, Array]:
    """Each triangle in its own plane's x and y, and a number for each plane of each surface."""
    normals = scene.normals * np.sign(scene.normals @ [0.5377, 0.3188, 0.7806])[:, None]
    parallel = row_numbers(np.column_stack([scene.owner, np.floor(normals * 50 + 0.3719).astype(int)]))
    largest = np.zeros(parallel.max() + 1, int)
    by_area = np.argsort(scene.areas)
    largest[parallel[by_area]] = by_area
    normal = normals[largest[parallel]]
    across = np.cross(normal, np.eye(3)[np.abs(normal).argmin(axis=1)])
    across /= np.linalg.norm(across, axis=1, keepdims=True)
    flat = scene.triangles @ np.stack([across, np.cross(normal, across), normal], axis=-1)
    depth = flat[:, :, 2].mean(axis=1)
    order = np.lexsort((depth, parallel))
    plane = np.empty(len(order), int)
    plane[order] = np.cumsum(np.r_[False, (np.diff(parallel[order]) > 0) | (np.diff(depth[order]) > _SAME_PLANE)])
    return flat, plane


def _uncovered(scene: Scene) -> Array:
    """The share of each triangle that no earlier one of its surface covers, however the two were cut.

    The triangles of each plane are stacked in their order, one unit apart, and probes look down the stack.
    """
    flat, plane = _laid_flat(scene)
    order = np.argsort(plane, kind="stable")
    flat = flat[order]
    plane = plane[order]
    flat[:, :, 2] = np.arange(len(flat))[:, None]
    bottom = np.searchsorted(plane, plane)
    rays = rays_among(flat)
    shares = np.ones(len(flat))
    rows = np.flatnonzero(bottom < np.arange(len(flat)))
    for probes in (8, 1024):
        if not len(rows):
            break
        probes = int(np.clip(affordable(1_000_000, len(flat)) // len(rows), 4, probes))
        down = np.tile([0.0, 0.0, -1.0], (len(rows), 1))
        targets = Targets(flat[rows], down, np.ones(len(rows)), np.arange(len(rows)))
        covered = np.zeros(len(rows))
        for batch in targets.samples(np.full(len(rows), probes), 0.5):
            hit, _ = rays.first_hit(batch.points, batch.normals)
            covered += np.bincount(batch.target, hit >= bottom[rows[batch.target]], len(rows))
        shares[rows] = 1 - covered / probes
        rows = rows[covered > 0]
    return shares[np.argsort(order)]


def without_repeats(scene: Scene) -> Scene:
    """Each surface with every part of it counted once. Different surfaces may still lie on each other."""
    corners = np.sort(corner_numbers(scene.triangles), axis=1)
    _, first = np.unique(row_numbers(np.column_stack([corners, scene.owner])), return_index=True)
    scene = _kept(scene, np.sort(first))
    shares = _uncovered(scene)
    return _kept(replace(scene, counted=np.where(shares > 0.995, 1, shares)), shares > 0.005)
