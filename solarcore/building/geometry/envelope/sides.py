"""Find each face's outside from what it can see, since many files wind some faces the wrong way."""

from typing import NamedTuple

import numpy as np

from solarcore.arrays import Array, ratio
from solarcore.building.geometry.fabric import Fabric
from solarcore.building.geometry.rays import affordable
from solarcore.building.geometry.sampling import UP, Samples, scattered, sphere_points
from solarcore.building.geometry.triangles import Faces, binned, edge_numbers, linked, row_numbers, sums

_SHUT_IN = 0.04  # a side is an inside if it sees less than this share of what the other side sees
_SEALED = 0.005  # the same for one triangle against the rest of its sheet, which may be the foot of a light well
_MOSTLY_IN = 0.3  # the same for a side that is mostly under a roof, as the back of a wall with a parapet is
_WIDER = 1.5  # times the other side's view
_CLOSE = 0.3  # metres
_AGAINST = 0.6  # a side lies against something if this share of its rays stop close by,
_DIMMED = 0.4  # and it sees less than this share of what the other side sees
_SLOPING = 0.25  # the z of a sheet's normal
_ONE_PLANE = 0.99  # the length of a shell's mean normal
_SAME_PLACE = 1e-3  # metres
_ENOUGH_RAYS = 48
_FEWEST_RAYS = 3
_ALL_RAYS = 200_000
_RAYS_IN_THE_DARK = 4000


class _View(NamedTuple):
    """For one side of each triangle, the shares of its rays that do these things."""

    sky: Array  # reach the sky
    out: Array  # get out at all, if need be by way of the ground
    close: Array  # stop close by


class _Sheets(NamedTuple):
    """Triangles joined edge to edge."""

    number: Array
    winding: Array  # +1 or −1: equal for the triangles of one sheet that face the same side of it


def _view(faces: Faces, fabric: Fabric, counts: Array) -> Array:
    """The rows of a `_View` of the triangles' fronts."""
    found = np.zeros((len(_View._fields), len(counts)))
    for batch in faces.targets().samples(counts, fabric.lift):
        directions = scattered(batch.normals, sphere_points(1)[:, : len(batch.target)])
        hit, distance = fabric.flight(batch.points, directions)
        unburied = fabric.above_ground(batch.points)
        sky = np.isinf(distance) & unburied
        rows = np.flatnonzero(((hit < 0) | fabric.is_terrain[hit]) & np.isfinite(distance) & unburied)
        landed = batch.points[:, rows] + directions[:, rows] * distance[rows] + fabric.lift * UP
        out = sky.copy()
        out[rows] = ~fabric.rays.blocked(landed, scattered(UP, sphere_points(5)[:, rows]))
        found += [np.bincount(batch.target, flags, len(counts)) for flags in (sky, out, distance < _CLOSE)]
    return found / counts


def _both_views(faces: Faces, owner: Array, fabric: Fabric) -> tuple[Array, Array]:
    """Front and back × the rows of a `_View` × triangles, and how many rays each side of a triangle had."""
    rays = affordable(_ALL_RAYS, len(fabric.triangles))
    by_area = rays * faces.areas / sums(faces.areas, owner) / len(np.unique(owner))
    counts = np.clip(by_area, _FEWEST_RAYS, 2 * _ENOUGH_RAYS).astype(int)
    sides = faces.sides
    views = np.array([_view(side, fabric, counts) for side in sides])
    # At the foot of a light well hardly a ray gets out, so it takes many to tell that side from a closed room.
    dark = np.flatnonzero(np.maximum(_View(*views[0]).out, _View(*views[1]).out) < _SHUT_IN)
    more = min(rays // 2 // max(len(dark), 1), _RAYS_IN_THE_DARK)
    if len(dark) and more > 2 * _ENOUGH_RAYS:
        counts[dark] = more
        views[..., dark] = [_view(side.only(dark), fabric, counts[dark]) for side in sides]
    return views, counts


def _sheets(corners: Array, apart: Array) -> _Sheets:
    """No sheet holds triangles of two `apart`."""
    count = len(corners)
    start = corners.ravel()
    edge = edge_numbers(corners, apart).ravel()
    shared = np.flatnonzero(np.bincount(edge)[edge] == 2)
    one, other = shared[np.argsort(edge[shared], kind="stable")].reshape(-1, 2).T
    # Every triangle is two nodes, its front and its back. Wound alike, neighbours run their edge opposite ways.
    beside = other // 3 + count * (start[one] == start[other])
    labels = linked(2 * count, np.r_[one // 3, one // 3 + count], np.r_[beside, (beside + count) % (2 * count)])
    front, back = labels.reshape(2, count)
    one_sided = front == back
    number = np.where(one_sided, 2 * count + np.arange(count), np.minimum(front, back))
    return _Sheets(number, np.where(front <= back, 1, -1))


def _is_inside(side: _View, other: _View, shut_in: float) -> Array:
    against = (side.close > _AGAINST) & (side.out < _DIMMED * other.out)
    return (side.out < shut_in * other.out) | against


def _open_side(front: _View, back: _View, shut_in: float) -> Array:
    """+1 where the back is plainly no outside, −1 where the front is not, and otherwise 0."""
    return _is_inside(back, front, shut_in).astype(int) - _is_inside(front, back, shut_in)


def _roofed(faces: Faces, fabric: Fabric, side: Array) -> Array:
    """The share of each triangle's front (+1) or back (−1) that has something straight above it. 0 skips it."""

    def covered(batch: Samples) -> Array:
        return fabric.rays.blocked(batch.points + _CLOSE * batch.normals, np.repeat(UP, len(batch.target), axis=1))

    chosen = np.flatnonzero(side)
    each = affordable(_ALL_RAYS // 2, len(fabric.triangles)) // max(len(chosen), 1)
    counts = np.full(len(chosen), np.clip(each, _FEWEST_RAYS, _ENOUGH_RAYS))
    shares = np.zeros(len(side))
    shares[chosen] = faces.flipped(side < 0).only(chosen).shares(counts, covered)
    return shares


def _is_twin(faces: Faces, owner: Array, sheet: Array) -> Array:
    """Two objects back to back are the two sides of one sheet, and each keeps its own."""
    middles = np.column_stack([faces.mean(axis, sheet) for axis in faces.middles.T])
    place = row_numbers(binned(middles, _SAME_PLACE))
    paired = faces.mean(owner, place).round(6) != owner
    opposed = np.linalg.norm([faces.mean(axis, place) for axis in faces.normals.T], axis=0) < 1 - _ONE_PLANE
    return paired & opposed


def _with_its_shell(faces: Faces, wider: Array) -> Array:
    """A shell with holes shuts nothing in. There a face follows the others, if that also gives it the wider view."""
    shell, winding = _sheets(faces.corners, np.zeros(len(wider), int))
    as_most = winding * np.sign(faces.mean(winding, shell))
    flat = np.linalg.norm([faces.mean(winding * axis, shell) for axis in faces.normals.T], axis=0) > _ONE_PLANE
    return np.where((as_most == wider) | flat, as_most, 0)


def wrong_way(faces: Faces, owner: Array, named_way: Array, fabric: Fabric) -> Array:
    """Flags for the triangles whose outside is their back.

    A side that is shut in, mostly indoors, or lies against something, is no outside. A free sheet that slopes, such
    as a canopy or a panel, faces as its `named_way` says: +1 up, −1 down, or 0 as it is wound. Any other free sheet
    is wound as most of it is.
    """
    (front, back), counts = _both_views(faces, owner, fabric)
    sheet, winding = _sheets(faces.corners, owner)
    # `this` side of a sheet is the front of its triangles whose winding is +1.
    this = _View(*(faces.mean(row, sheet) for row in np.where(winding > 0, front, back)))
    that = _View(*(faces.mean(row, sheet) for row in np.where(winding > 0, back, front)))
    rising = faces.mean(winding * faces.normals[:, 2], sheet)
    sloping = np.abs(rising) > _SLOPING
    sees_the_sky = np.sign(this.sky - that.sky) == np.sign(rising)
    wider = winding * ((this.out > _WIDER * that.out).astype(int) - (that.out > _WIDER * this.out))
    lesser_view = ratio(np.minimum(this.out, that.out), np.maximum(this.out, that.out), 1)
    outwards = np.where((lesser_view >= _SHUT_IN) & (lesser_view < _MOSTLY_IN), wider, 0)
    indoors_behind = faces.mean(_roofed(faces, fabric, np.where(sloping, 0, -outwards)), sheet) > 0.5
    verdicts = (  # +1 keeps a triangle and −1 turns it over; the first that is not 0 decides
        np.where(counts >= _ENOUGH_RAYS, _open_side(_View(*front), _View(*back), _SEALED), 0),
        winding * _open_side(this, that, _SHUT_IN),
        _is_twin(faces, owner, sheet),
        np.where(indoors_behind, outwards, 0),
        np.where(sloping & sees_the_sky, winding * np.sign(rising) * named_way, 0),
        _with_its_shell(faces, wider),
        winding * np.sign(faces.mean(winding, sheet).round(6)),
        wider,
    )
    return np.select([verdict != 0 for verdict in verdicts], verdicts, 1) < 0
