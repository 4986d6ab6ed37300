"""Tell a model's terrain from its buildings, by shape.

The gently sloping triangles are joined into sheets. A roof has walls beneath it, and terrain has none. Of the other
sheets, terrain is what lies at the buildings' feet or spreads all round them, and what adjoins that.
"""

from dataclasses import dataclass

import numpy as np

from solarcore.arrays import Array
from solarcore.building.geometry.envelope.labels import Labels
from solarcore.building.geometry.envelope.level import STOREY, level_by_walls
from solarcore.building.geometry.rays import Rays, affordable, rays_among
from solarcore.building.geometry.sampling import GOLDEN, UP, Samples
from solarcore.building.geometry.triangles import Faces, edge_numbers, groups, joined, least, linked, most, sums

_STEEPEST = 0.5  # the normal's z on a slope of 60°
_HILLSIDE = np.cos(np.radians(35))  # loose earth stands no steeper
_GENTLE = np.cos(np.radians(20))
_LEVEL = np.cos(np.radians(5))
_BENEATH = 1.5  # metres under a sheet's lowest point at which a roof has walls, and a slab of ground has ended
_STEP = 0.5  # metres between things that are at about one height, or about in one place
_PAVING = 0.3  # metres; a sheet this close above another lies on it
_ADJOINING = 1.0  # metres between the corners of two pieces of ground
_TERRACE_STEP = 3.0  # metres of retaining wall, up or down to a terrace
_TERRACE_WIDTH = 5.0  # metres; a canopy is seldom as wide
_LEAST_WIDTH = 1.25  # metres; a footing is narrower, and so is a square of 6 m²
_OPEN = 0.25  # the share of terrain that has sky above it, at least; a floor has only its rim
_BESIDE_ROOFS = 0.5  # terrain's area over the roofs', even in a dense town
_BLOCK_BESIDE_ROOFS = 2.0  # the same for a solid block of terrain, which could be taken for a podium
_UNEVEN_FACES = 50
_OFF = 0.01  # metres off a surface from which a ray starts
_NEAR_CORNERS = 8
_PROBES = 30_000
_MOST_PROBES = 32


@dataclass(frozen=True, eq=False)
class _Sheets:
    """For each gently sloping triangle, the facts of its whole sheet."""

    number: Array
    area: Array  # in plan
    width: Array
    low: Array  # the corner of its bounding box
    high: Array
    levelness: Array  # the mean of its normals' z
    open: Array  # whether it has sky above it
    walled: Array  # whether it has walls beneath it
    raised: Array  # whether it has air, and then something else, beneath it


def _vertical(rays: Rays, points: Array, way: int) -> tuple[Array, Array]:
    """The first hit straight up (+1) or down (−1)."""
    directions = np.repeat(way * UP, points.shape[1], axis=1)
    return rays.first_hit((points + _OFF * directions).astype(np.float32), directions)


def _sheets(model: Faces, rows: Array, apart: Array, rays: Rays) -> _Sheets:
    faces = model.only(rows)
    number = joined(edge_numbers(model.corners[rows], apart[rows]))
    low = least(faces.triangles.min(axis=1), number)
    high = most(faces.triangles.max(axis=1), number)

    def open_above(batch: Samples) -> Array:
        return _vertical(rays, batch.points, 1)[0] < 0

    def walled(batch: Samples) -> Array:
        turn = 2 * np.pi * (np.arange(len(batch.target)) * GOLDEN % 1)
        directions = np.array([np.sin(turn), np.cos(turn), 0 * turn], np.float32)
        points = batch.points.copy()
        points[2] = low[batch.target, 2] - _BENEATH
        hit, distance = rays.first_hit(points, directions)
        ends = (points + directions * np.where(hit < 0, 0, distance)).T[:, :2]
        within = (ends > low[batch.target, :2] - _STEP) & (ends < high[batch.target, :2] + _STEP)
        return (hit >= 0) & within.all(axis=1) & model.upright[hit]

    def raised(batch: Samples) -> Array:
        hit, distance = _vertical(rays, batch.points, -1)
        return (hit >= 0) & (distance > _PAVING)

    budget = affordable(_PROBES, len(model.areas))
    counts = faces.probe_counts(budget, int(np.clip(budget // len(rows), 1, _MOST_PROBES)), _MOST_PROBES)
    return _Sheets(
        number,
        sums(faces.plan_areas, number),
        faces.widths(number),
        low,
        high,
        levelness=faces.mean(np.abs(faces.normals[:, 2]), number),
        open=faces.mean(faces.shares(counts, open_above), number) > _OPEN,
        walled=faces.mean(faces.shares(counts, walled), number) > 0.5,
        raised=faces.mean(faces.shares(counts, raised), number) > 0.5,
    )


def _surrounds(sheets: _Sheets, chosen: Array, walls: Faces) -> Array:
    """Flags for those of the chosen sheets that most of the walls rise from, or rise through."""
    found = np.zeros(len(chosen), bool)
    numbers, firsts = np.unique(np.where(chosen, sheets.number, -1), return_index=True)
    for number, first in zip(numbers[numbers >= 0], firsts[numbers >= 0], strict=True):
        low = sheets.low[first]
        inside = (walls.middles[:, :2] > low[:2] + _OFF) & (walls.middles[:, :2] < sheets.high[first, :2] - _OFF)
        rising = walls.tops > low[2] + STOREY
        within = inside.all(axis=1)
        mostly_above = walls.areas[within & rising].sum() > walls.areas[within & ~rising].sum() / 2
        if mostly_above and walls.areas[within & rising].sum() > walls.areas[rising].sum() / 4:
            found |= sheets.number == number
    return found


def _plainly_ground(sheets: _Sheets, faces: Faces, like_ground: Array, walls: Faces, level: float) -> Array:
    bottom = sheets.low[:, 2]
    unwalled = sheets.open & ~sheets.walled
    named = unwalled & like_ground & ~sheets.raised & (sheets.levelness > _HILLSIDE)
    if not len(walls.areas):
        return named
    named &= bottom < level + STOREY  # or it might be a garden on the roof
    sizeable = sheets.width >= _LEAST_WIDTH
    at_the_feet = (bottom < level + _STEP) & (bottom + STOREY < walls.tops.max()) & (sheets.levelness > _LEVEL)

    roofs = sheets.open & sheets.walled
    other_roofs = faces.plan_areas[roofs].sum() - np.where(roofs, sheets.area, 0)
    is_level = sheets.high[:, 2] - bottom < _STEP
    uneven = ~is_level & (np.bincount(sheets.number)[sheets.number] > _UNEVEN_FACES)
    block = (
        roofs & (uneven | like_ground | (np.abs(bottom) < _STEP)) & (sheets.area > _BLOCK_BESIDE_ROOFS * other_roofs)
    )
    wide = unwalled & (sheets.area > _BESIDE_ROOFS * other_roofs)
    # Where the walls stand on zero, a sheet a storey above that is a canopy.
    overhead = (abs(walls.bottoms.min()) < _STEP) & (bottom > STOREY) & ~(block & uneven)
    spreading = (wide | block) & sizeable & ~overhead & (sheets.levelness > _HILLSIDE)
    return named | (unwalled & sizeable & at_the_feet) | _surrounds(sheets, spreading, walls)


def _with_adjoining(sheets: _Sheets, faces: Faces, ground: Array, step: float, width: float) -> Array:
    """The ground, with every sheet of this `width` that could be ground, and adjoins it within `step` in height."""
    from scipy.spatial import KDTree

    possible = sheets.open & ~sheets.walled & ~sheets.raised & (sheets.levelness > _GENTLE) & (sheets.width >= width)
    rows = np.flatnonzero(possible | ground)
    _, first = np.unique(groups(faces.corners[rows].ravel(), np.repeat(sheets.number[rows], 3)), return_index=True)
    points = faces.triangles[rows].reshape(-1, 3)[first] * [1, 1, _ADJOINING / step]
    sheet = sheets.number[rows][first // 3]
    _, near = KDTree(points).query(points, k=_NEAR_CORNERS, distance_upper_bound=_ADJOINING)
    one, column = np.nonzero(near < len(points))
    piece = linked(sheets.number.max() + 1, sheet[one], sheet[near[one, column]])[sheets.number]
    return ground | (possible & np.isin(piece, piece[ground]))


def _with_banks(model: Faces, ground: Array, possible: Array) -> Array:
    """The ground, with the kerbs and sides that hang from its corners, and the bottom of a block of it."""
    is_ground_corner = np.zeros(model.corners.max() + 1, bool)
    is_ground_corner[model.corners[ground]] = True
    highest = np.take_along_axis(model.corners, model.triangles[..., 2].argmax(axis=1)[:, None], axis=1)[:, 0]
    banks = possible & is_ground_corner[highest] & (np.abs(model.normals[:, 2]) <= _STEEPEST)
    is_ground_corner[model.corners[banks]] = True
    below = _vertical(rays_among(model.triangles[ground]), model.middles.T, 1)[0] >= 0
    return ground | banks | (possible & below & is_ground_corner[model.corners].all(axis=1))


def terrain_of(model: Faces, labels: Labels) -> Array:
    """Flags for the triangles that are ground."""
    ground = labels.ground.copy()
    possible = ~labels.never_ground
    gentle = np.flatnonzero(np.abs(model.normals[:, 2]) > _STEEPEST)
    if possible[gentle].any():
        apart = groups(ground, possible, labels.like_ground, np.where(labels.classed, labels.owner, -1))
        sheets = _sheets(model, gentle, apart, rays_among(model.triangles))
        faces = model.only(gentle)
        walls = model.only(model.upright & ~ground)
        level = level_by_walls(model, labels, ~ground)
        found = _plainly_ground(sheets, faces, labels.like_ground[gentle], walls, level) & possible[gentle]
        found |= ground[gentle]
        if found.any():
            found = _with_adjoining(sheets, faces, found, _TERRACE_STEP, _TERRACE_WIDTH)
            found = _with_adjoining(sheets, faces, found, _ADJOINING, width=0)
            ground[gentle] |= found & possible[gentle]
    return _with_banks(model, ground, possible) if ground.any() else ground
