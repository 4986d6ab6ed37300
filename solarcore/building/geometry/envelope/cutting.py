"""Cut triangles that are partly exposed, and keep the exposed parts.

Points are tried on each triangle. Where some are outdoors and some are not, the triangle is cut along whatever parts
them: the edge of what lies on it, or the plane of what stands on it. The pieces are then tried in their turn. So a
wall behind a pane, or a party wall above its neighbour's roof, ends where it should.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solarcore.arrays import Array
from solarcore.building.geometry.envelope.outdoors import PARALLEL, probe_budget, standing
from solarcore.building.geometry.fabric import FLUSH, Fabric
from solarcore.building.geometry.rays import rays_among
from solarcore.building.geometry.repair import is_solid
from solarcore.building.geometry.sampling import GOLDEN, dot
from solarcore.building.geometry.triangles import Faces

_ROUNDS = 20
_ALL_PROBES = 120_000  # in the first round; later ones probe as densely
_PROBES_A_SQUARE_METRE = 30
_FEWEST_PROBES = 3
_FEWEST_ON_A_PIECE = 8
_MOST_PROBES = 512
_WORTH_A_CUT = 0.25  # the area at stake, as a share of the area that one point stands for
_MOST_CUTS = 30_000
_JITTER = 0.02  # the part of a nudge that parts triangles of one object


class Pieces(NamedTuple):
    triangles: Array
    source: Array  # the triangle that each is part of


class _Probes(NamedTuple):
    """Points tried on the pieces, in the pieces' order."""

    piece: Array
    points: Array  # n × 3
    outdoors: Array
    cover: Array  # the triangle of `_Judge.covers` that hides each point, or −1


class _Plane(NamedTuple):
    point: Array
    normal: Array


@dataclass(frozen=True, eq=False)
class _Doubt:
    """For each piece that is partly exposed, a point of either kind."""

    normal: Array
    exposed: Array
    hidden: Array
    cover: Array  # of the hidden point


class _Judge:
    """Says which points are outdoors. Of faces that lie in one plane, only that of the highest rank is."""

    def __init__(self, faces: Faces, rank: Array, fabric: Fabric) -> None:
        self.faces = faces
        self.fabric = fabric
        jitter = np.arange(len(rank)) * GOLDEN % 1
        nudge = FLUSH * ((1 - _JITTER) * rank + _JITTER * jitter)
        nudged = faces.triangles + (nudge[:, None] * faces.normals)[:, None]
        self.nudged = rays_among(nudged)
        self.covers = np.concatenate([fabric.triangles, nudged])

    def _outranked_by(self, source: Array, points: Array, normals: Array) -> Array:
        lift = self.fabric.lift + FLUSH
        hit, distance = self.nudged.first_hit(points + 2 * lift * normals, -normals)
        alike = dot(normals, self.faces.normals[hit].T) > PARALLEL
        return np.where((hit >= 0) & (hit != source) & alike & (distance < 2 * lift), hit, -1)

    def probe(self, pieces: Faces, source: Array, counts: Array) -> _Probes:
        found = []
        for batch in pieces.targets().samples(counts, 0):
            outdoors, cover, _ = standing(self.fabric, batch.points, batch.normals)
            rival = self._outranked_by(source[batch.target], batch.points, batch.normals)
            cover = np.where(outdoors & (rival >= 0), len(self.fabric.triangles) + rival, cover)
            found.append(_Probes(batch.target, batch.points.T, outdoors & (rival < 0), cover))
        return _Probes(*map(np.concatenate, zip(*found, strict=True)))

    def parting(self, doubt: _Doubt) -> _Plane:
        """A plane between each pair of points: a cover's edge, else what stands between them, else halfway."""
        way = doubt.hidden - doubt.exposed
        length = np.linalg.norm(way, axis=1, keepdims=True)
        way = way / np.maximum(length, self.fabric.lift)
        point = (doubt.exposed + doubt.hidden) / 2
        normal = way.copy()

        start = doubt.exposed + (self.fabric.lift + FLUSH) * doubt.normal
        hit, distance = self.fabric.rays.first_hit(start.T.astype(np.float32), way.T.astype(np.float32))
        crossing = np.abs((self.fabric.normals[hit] * doubt.normal).sum(axis=1)) < PARALLEL
        between = (hit >= 0) & (distance < length[:, 0]) & crossing
        point[between] = self.fabric.triangles[hit[between], 0]
        normal[between] = self.fabric.normals[hit[between]]

        corners = self.covers[doubt.cover]
        across = np.cross(np.roll(corners, -1, axis=1) - corners, doubt.normal[:, None])
        to_exposed = ((doubt.exposed[:, None] - corners) * across).sum(axis=2)
        to_hidden = ((doubt.hidden[:, None] - corners) * across).sum(axis=2)
        parts = to_exposed * to_hidden < 0
        covered = np.flatnonzero((doubt.cover >= 0) & parts.any(axis=1))
        edge = parts[covered].argmax(axis=1)
        point[covered] = corners[covered, edge]
        normal[covered] = across[covered, edge]
        return _Plane(point, normal)


def _middle_probes(probes: _Probes, chosen: Array, pieces: Array) -> Array:
    """For each of these pieces, the middle one of its `chosen` probes."""
    rows = np.flatnonzero(chosen)
    first = np.searchsorted(probes.piece[rows], pieces)
    last = np.searchsorted(probes.piece[rows], pieces, "right")
    return rows[(first + last) // 2]


def _cut(pieces: Pieces, plane: _Plane) -> Pieces:
    """Each triangle as the tip on one side of its plane, and two triangles on the other."""
    heights = ((pieces.triangles - plane.point[:, None]) * plane.normal[:, None]).sum(axis=2)
    above = heights > 0
    alone = np.where(above.sum(axis=1) == 1, above.argmax(axis=1), above.argmin(axis=1))
    order = (alone[:, None] + np.arange(3)) % 3
    tip, second, third = np.take_along_axis(pieces.triangles, order[..., None], axis=1).transpose(1, 0, 2)
    heights = np.take_along_axis(heights, order, axis=1)
    with np.errstate(all="ignore"):
        shares = np.nan_to_num(heights[:, :1] / (heights[:, :1] - heights[:, 1:])).clip(0, 1)
    left = tip + shares[:, :1] * (second - tip)
    right = tip + shares[:, 1:] * (third - tip)
    parts = [(tip, left, right), (left, second, third), (left, third, right)]
    triangles = np.concatenate([np.stack(corners, axis=1) for corners in parts])
    solid = is_solid(triangles)
    return Pieces(triangles[solid], np.tile(pieces.source, len(parts))[solid])


def exposed_pieces(faces: Faces, rank: Array, fabric: Fabric) -> Pieces:
    """The parts of the triangles' fronts that are outdoors. `rank`, from 0 to 1, settles which of two in one plane."""
    judge = _Judge(faces, rank, fabric)
    grain = faces.areas.sum() / max(probe_budget(faces, fabric, _PROBES_A_SQUARE_METRE, _ALL_PROBES), 1)
    pieces = Pieces(faces.triangles, np.arange(len(rank)))
    kept = []
    cuts_left = _MOST_CUTS
    for rounds_done in range(_ROUNDS):
        tried = Faces(pieces.triangles)
        fewest = _FEWEST_ON_A_PIECE if rounds_done else _FEWEST_PROBES
        counts = np.clip(tried.areas / grain, fewest, _MOST_PROBES).astype(int)
        probes = judge.probe(tried, pieces.source, counts)
        share = np.bincount(probes.piece, probes.outdoors) / counts
        at_stake = tried.areas * np.minimum(share, 1 - share)
        mixed = np.argsort(-at_stake, kind="stable")[: cuts_left // 2]
        mixed = mixed[at_stake[mixed] > _WORTH_A_CUT * grain]
        if rounds_done == _ROUNDS - 1:
            mixed = mixed[:0]
        whole = share >= 0.5
        whole[mixed] = False
        kept.append(Pieces(pieces.triangles[whole], pieces.source[whole]))
        if not len(mixed):
            break
        cuts_left -= len(mixed)
        exposed = _middle_probes(probes, probes.outdoors, mixed)
        hidden = _middle_probes(probes, ~probes.outdoors, mixed)
        points = probes.points.astype(float)
        doubt = _Doubt(tried.normals[mixed], points[exposed], points[hidden], probes.cover[hidden])
        pieces = _cut(Pieces(pieces.triangles[mixed], pieces.source[mixed]), judge.parting(doubt))
    triangles, source = map(np.concatenate, zip(*kept, strict=True))
    order = np.argsort(source, kind="stable")
    return Pieces(triangles[order], source[order])
