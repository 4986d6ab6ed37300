"""The height of the ground in a model, so that no site floats or is buried."""

import numpy as np

from solarcore.arrays import Array
from solarcore.building.geometry.envelope.labels import Labels
from solarcore.building.geometry.rays import rays_among
from solarcore.building.geometry.sampling import UP
from solarcore.building.geometry.triangles import Faces, groups, least, most, sums

AT_GROUND = 0.05  # metres
STOREY = 2.0  # metres: the lowest wall that makes a building
_FAR_ABOVE = 30  # metres; a lone panel or canopy that is higher than this is in survey coordinates
_WAIST = 0.4  # the share of its height below zero at which a model is taken to be centred on its origin
_DEEPEST_BASEMENT = 4.5  # metres, of one that is so large a share of its building
_BESIDE = 0.3  # metres from a wall at which the terrain's height is taken
_ON_TERRAIN = 0.2  # the share of the walls that have terrain beside them, at least; inner walls have none
_LOW_SIDE = 5  # the percentile of those heights that sets the level
_SAME_LEVEL = 0.3  # metres
_FEWEST_ON_A_SLOPE = 3  # buildings
_MARGIN = 0.25  # of the model's size, by which filled-in ground passes the buildings


def level_by_walls(model: Faces, labels: Labels, built: Array) -> float:
    """Where the `built` triangles have no terrain: the top of a named basement, or zero, or their feet."""
    if not built.any():
        return float(model.bottoms.min())
    low = float(model.bottoms[built].min())
    high = float(model.tops[built].max())
    basement = built & labels.below_ground
    if basement.any() and not low <= 0 <= high and model.bottoms[basement].min() < low + AT_GROUND:
        return float(model.bottoms[built & ~basement].min(initial=model.tops[basement].max()))
    if low > 0:
        walled = (model.bottoms[built & model.upright & ~labels.glass] < low + _SAME_LEVEL).any()
        roofed = (model.tops[built & ~model.upright] > low + STOREY).any()
        return low if (walled and roofed) or low > max(_FAR_ABOVE, 2 * (high - low)) else 0.0
    if low > -AT_GROUND or high < AT_GROUND:
        return low
    windows_below = (model.tops[built & labels.glass] < 0).sum() > (built & labels.glass).sum() / 4
    floor_at_zero = (np.abs(model.triangles[built, :, 2]) < _SAME_LEVEL).any() and not windows_below
    sunk = -low > _WAIST * (high - low)
    return low if sunk and not (floor_at_zero and -low < _DEEPEST_BASEMENT) else 0.0


def level_by_terrain(model: Faces, ground: Array, built: Array) -> float | None:
    """The terrain's height on the low side of the `built` walls, or None if it does not reach them."""
    walls = model.only(built & model.upright)
    if not (ground.any() and len(walls.areas)):
        return None
    rays = rays_among(model.triangles[ground])
    top = model.tops.max() + 1
    heights = np.full(len(walls.areas), -np.inf)
    for side in (1, -1):
        points = (walls.middles + side * _BESIDE * walls.normals).T.astype(np.float32)
        points[2] = top
        hit, distance = rays.first_hit(points, np.repeat(-UP, points.shape[1], axis=1))
        heights = np.maximum(heights, np.where(hit < 0, -np.inf, top - distance.astype(float)))
    found = np.isfinite(heights) & (heights < walls.tops - _SAME_LEVEL)  # or it might be a garden on the roof
    if np.average(found, weights=walls.areas) < _ON_TERRAIN:
        return None
    return round(float(np.percentile(heights[found], _LOW_SIDE)), 4)


def ground_between(built: Faces, block: Array) -> Array:
    """Terrain that runs from the foot of each block to the next, or no triangles if most stand at one height."""
    from scipy.spatial import Delaunay, KDTree

    foot = least(built.bottoms, block)
    at_foot = built.upright & (built.bottoms < foot + _SAME_LEVEL)
    standing = (most(built.tops, block) > foot + STOREY) & (sums(at_foot, block) > 0)
    feet = foot[standing][np.unique(block[standing], return_index=True)[1]]
    if len(feet) < _FEWEST_ON_A_SLOPE or np.mean(np.abs(feet - np.median(feet)) < _SAME_LEVEL) > 0.5:
        return np.empty((0, 3, 3))
    corners = built.triangles[standing & built.upright].reshape(-1, 3)
    corners = corners[np.argsort(corners[:, 2], kind="stable")]
    # Of the corners above one another, the lowest; and of those, the ones near their block's foot.
    corners = corners[np.unique(groups(*np.rint(corners[:, :2]).T), return_index=True)[1]]
    near = KDTree(built.middles[standing, :2]).query(corners[:, :2])[1]
    corners = corners[corners[:, 2] < foot[standing][near] + STOREY]
    margin = _MARGIN * np.ptp(corners[:, :2], axis=0).max()
    west, south = corners[:, :2].min(axis=0) - margin
    east, north = corners[:, :2].max(axis=0) + margin
    rim = np.array([(x, y, feet.min()) for x in (west, east) for y in (south, north)])
    points = np.concatenate([corners, rim])
    return points[Delaunay(points[:, :2]).simplices]
