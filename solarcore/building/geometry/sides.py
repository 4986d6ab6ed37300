"""Find each face's outside from what it can see, since many files wind some faces the wrong way."""

import re

import numpy as np

from solarcore.arrays import Array, ratio
from solarcore.building.geometry.rays import affordable
from solarcore.building.geometry.sampling import UP, Targets, clearance, scattered, sphere_points
from solarcore.building.geometry.scene import Scene, corner_numbers, row_numbers

_SHUT_IN = 0.04  # a side is an inside if it sees less than this share of what the other side sees
_SEALED = 0.005  # the same for one triangle against the rest of its sheet, which may be the foot of a light well
_MOSTLY_IN = 0.3  # the same for a side that is mostly under a roof, as the back of a wall with a parapet is
_CLOSE = 0.3  # metres; a side with something this close all over it lies against that thing
_ENOUGH_RAYS = 48
_UNDERSIDE = re.compile(r"(?i)under_?side|soffit|ceiling")
_MAY_BE_UNDERSIDE = {"under", "underneath", "below", "bottom", "down"}  # a canopy's bottom, or a bottom row of panels
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])")


def _named_way(name: str) -> int:
    """How a free sheet of this name faces: +1 up, −1 down, or 0 where only its winding can tell."""
    if _UNDERSIDE.search(name):
        return -1
    return 0 if _MAY_BE_UNDERSIDE.intersection(map(str.lower, _WORD.findall(name))) else 1


def _views(scene: Scene, chosen: Array, sign: int, counts: Array) -> Array:
    """For one side of these triangles, the shares of rays that reach the sky, get out at all, and stop close by."""
    count = len(counts)
    lift = clearance(scene.triangles)
    sums = np.zeros((3, count))
    targets = Targets(scene.triangles[chosen], sign * scene.normals[chosen], scene.areas[chosen], np.arange(count))
    for batch in targets.samples(counts, lift):
        points = batch.points
        size = len(batch.target)
        directions = scattered(batch.normals, sphere_points(1)[:, :size])
        hit, distance = scene.rays.first_hit(points, directions)
        falling = directions[2] < 0
        buried = points[2] < 0
        to_ground = np.where(falling, points[2] / np.maximum(-directions[2], 1e-6), np.inf)
        sky = (hit < 0) & ~falling & ~buried
        rows = np.flatnonzero(falling & (distance > to_ground) & ~buried)
        landed = points[:, rows] + directions[:, rows] * to_ground[rows]
        landed[2] = lift
        out = sky.copy()
        out[rows] = ~scene.rays.blocked(landed, scattered(UP, sphere_points(5)[:, rows]))
        close = np.minimum(distance, to_ground) < _CLOSE
        sums += [np.bincount(batch.target, flags, count) for flags in (sky, out, close)]
    return sums / counts


def _sheets(corners: Array, apart: Array) -> tuple[Array, Array]:
    """Triangles joined edge to edge, and never across `apart`: each one's sheet, and ±1 for its winding there."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    count = len(corners)
    start = corners.ravel()
    end = np.roll(corners, -1, axis=1).ravel()
    edge = row_numbers(np.column_stack([np.minimum(start, end), np.maximum(start, end), np.repeat(apart, 3)]))
    shared = np.flatnonzero(np.bincount(edge)[edge] == 2)
    one, other = shared[np.argsort(edge[shared], kind="stable")].reshape(-1, 2).T
    # Every triangle is two nodes, its front and its back. Wound alike, neighbours run their edge opposite ways.
    joined = other // 3 + count * (start[one] == start[other])
    links = (np.r_[one // 3, one // 3 + count], np.r_[joined, (joined + count) % (2 * count)])
    _, labels = connected_components(coo_array((np.ones(2 * len(one)), links), (2 * count, 2 * count)), directed=False)
    front, back = labels.reshape(2, count)
    one_sided = front == back
    sheet = np.where(one_sided, 2 * count + np.arange(count), np.minimum(front, back))
    return sheet, np.where(front <= back, 1, -1)


def _hidden_side(front: Array, back: Array, shut_in: float) -> Array:
    """+1 where the back is plainly no outside, −1 where the front is not, and otherwise 0."""

    def hidden(side: Array, other: Array) -> Array:
        return (side[1] < shut_in * other[1]) | ((side[2] > 0.6) & (side[1] < 0.4 * other[1]))

    return hidden(back, front).astype(int) - hidden(front, back)


def _both_views(scene: Scene) -> tuple[Array, Array]:
    """Front and back × the three shares × triangles, and how many rays each side of a triangle had."""
    count = len(scene.areas)
    by_area = affordable(200_000, count) * scene.areas / scene.surface_areas[scene.owner] / len(scene.names)
    counts = np.clip(by_area, 3, 2 * _ENOUGH_RAYS).astype(int)
    views = np.array([_views(scene, np.arange(count), sign, counts) for sign in (1, -1)])
    # At the foot of a light well hardly a ray gets out, so it takes many to tell that side from a closed room.
    dark = np.flatnonzero(views[:, 1].max(axis=0) < _SHUT_IN)
    if len(dark) and (more := min(affordable(120_000, count) // len(dark), 4000)) > 2 * _ENOUGH_RAYS:
        counts[dark] = more
        views[..., dark] = [_views(scene, dark, sign, counts[dark]) for sign in (1, -1)]
    return views, counts


def _roofed(scene: Scene, side: Array) -> Array:
    """The share of each triangle's front (+1) or back (−1) that has something straight above it. 0 skips it."""
    chosen = np.flatnonzero(side)
    shares = np.zeros(len(side))
    if not len(chosen):
        return shares
    count = int(np.clip(affordable(100_000, len(side)) // len(chosen), 3, _ENOUGH_RAYS))
    normals = side[chosen, None] * scene.normals[chosen]
    targets = Targets(scene.triangles[chosen], normals, scene.areas[chosen], np.arange(len(chosen)))
    for batch in targets.samples(np.full(len(chosen), count), _CLOSE):
        covered = scene.rays.blocked(batch.points, np.repeat(UP, len(batch.target), axis=1))
        shares[chosen] += np.bincount(batch.target, covered, len(chosen)) / count
    return shares


def wrong_way(scene: Scene) -> Array:
    """Flags for the triangles whose outside is their back.

    A side that is shut in, mostly indoors, or lies against something, is no outside. A free sheet that slopes, such
    as a canopy or a panel, faces the sky unless its name says that it is an underside. Any other free sheet is wound
    as most of it is.
    """
    (front, back), counts = _both_views(scene)
    areas = scene.areas
    corners = corner_numbers(scene.triangles)

    def mean(values: Array, group: Array) -> Array:
        return ratio(np.bincount(group, values * areas), np.bincount(group, areas), 0)[group]

    # `this` side of a sheet is the front of its triangles whose winding is +1.
    sheet, winding = _sheets(corners, scene.owner)
    this, that = (np.array([mean(row, sheet) for row in np.where(winding == sign, front, back)]) for sign in (1, -1))
    rising = mean(winding * scene.normals[:, 2], sheet)
    slopes = (np.abs(rising) > 0.25) & (np.sign(this[0] - that[0]) == np.sign(rising))
    upwards = np.array([_named_way(name) for name in scene.names])[scene.owner]
    # Two named surfaces back to back are the two sides of one sheet, and each keeps its own.
    middles = np.column_stack([mean(axis, sheet) for axis in scene.triangles.mean(axis=1).T])
    place = row_numbers(np.floor(middles * 1000 + 0.3719))
    paired = mean(scene.owner, place).round(6) != scene.owner
    twins = paired & (np.linalg.norm([mean(axis, place) for axis in scene.normals.T], axis=0) < 0.01)
    # A shell with holes shuts nothing in; there a face follows the others, if that also gives it the wider view.
    wider = winding * ((this[1] > 1.5 * that[1]).astype(int) - (that[1] > 1.5 * this[1]))
    shell, shell_winding = _sheets(corners, np.zeros(len(areas), int))
    with_shell = shell_winding * np.sign(mean(shell_winding, shell))
    flat_shell = np.linalg.norm([mean(shell_winding * axis, shell) for axis in scene.normals.T], axis=0) > 0.99
    ratios = ratio(np.minimum(this[1], that[1]), np.maximum(this[1], that[1]), 1)
    outwards = wider * (ratios >= _SHUT_IN) * (ratios < _MOSTLY_IN)
    verdicts = (  # +1 keeps a triangle and −1 turns it over; the first that is not 0 decides
        _hidden_side(front, back, _SEALED) * (counts >= _ENOUGH_RAYS),
        winding * _hidden_side(this, that, _SHUT_IN),
        twins,
        outwards * (mean(_roofed(scene, -outwards * (np.abs(rising) <= 0.25)), sheet) > 0.5),
        winding * np.sign(rising) * upwards * slopes,
        with_shell * ((with_shell == wider) | flat_shell),
        winding * np.sign(mean(winding, sheet).round(6)),
        wider,
    )
    return np.select([verdict != 0 for verdict in verdicts], verdicts, 1) < 0
