"""Follow light backwards from a surface to the sun and the sky, through diffuse reflections.

Each path starts at a point of a target. At that point, and wherever the path then strikes a building or the
ground, one ray tests one place of the sun. A path that escapes takes the sky's brightness in that direction.
The twelve months share the paths, since the skies are already summed.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solarcore.arrays import Array, ratio
from solarcore.building.geometry.sampling import (
    BATCH,
    Samples,
    Targets,
    clearance,
    dot,
    halton,
    scattered,
    sphere_points,
)
from solarcore.building.geometry.scene import Scene
from solarcore.building.light.glazing import angle_factor
from solarcore.building.light.summed_sky import SummedSky, patch_of

Progress = Callable[[float], object]
_DIM = 0.2  # a path dimmer than this is either dropped or brightened to it, at random and without bias
_MOST_BOUNCES = 40
_GROUND_POWERS = 4  # visits to the ground that take the month's own albedo; later ones take the highest
_THROUGH_GLASS = angle_factor((np.arange(513) + 0.5) / 512).astype(np.float32)


@dataclass(frozen=True, eq=False)
class Setting:
    """What lights a scene: the sky above the skyline, and how much buildings and (by month) the ground reflect."""

    sky: SummedSky
    reflectance: float
    albedo: Array


@dataclass(frozen=True, eq=False)
class Tally:
    """Means over each target's paths, in kWh/m²; the last axis is the month.

    `offered` is what the same paths would have brought with nothing in the way. Dividing by it takes nearly all
    noise out of a lightly shaded face.
    """

    got: Array  # targets × (direct, sky, reflected)
    offered: Array  # targets × (direct, sky)

    def corrected(self, unshaded: Array) -> Array:
        """`got`, given the exact direct and sky light on the unshaded targets."""
        got = self.got[:, :2]
        yearly = ratio(got.sum(axis=2), self.offered.sum(axis=2), 0)[..., None]
        seen = np.where(self.offered > 0, ratio(got, self.offered, 0), yearly)
        return np.concatenate([unshaded * seen, self.got[:, 2:]], axis=1)


def _through_glass(cosine: Array) -> Array:
    return _THROUGH_GLASS.take((cosine * 512).astype(np.intp), mode="clip")


class _Walker:
    def __init__(self, scene: Scene, setting: Setting) -> None:
        sky = setting.sky
        self.brightest = float(setting.albedo.max())
        self.rays = scene.rays
        self.sky = sky
        self.reflectance = setting.reflectance
        self.lift = clearance(scene.triangles)
        # A miss has the number −1, and so finds the ground's normal in the last column.
        self.normals = np.ascontiguousarray(np.vstack([scene.normals, [0, 0, 1]]).T, np.float32)
        sources = np.vstack([sky.beams, sky.dome])
        by_month = ratio(setting.albedo, self.brightest, 0)
        self.sources = np.vstack([sources * by_month**power for power in range(_GROUND_POWERS)]).astype(np.float32)
        self.source_count = len(sources)
        self.first_patch = len(sky.beams)
        self.random = np.random.default_rng(0)

    def _sunlight(self, points: Array, normals: Array, draws: Array) -> tuple[Array, Array, Array, Array]:
        """The points that face the sun drawn for them, with that sun, its weight, and whether it gets through."""
        drawn, weight = self.sky.draw_suns(draws)
        towards = self.sky.suns.take(drawn, axis=1)
        cosine = dot(towards, normals)
        rows = np.flatnonzero(cosine > 0)
        clear = ~self.rays.blocked(points.take(rows, axis=1), towards.take(rows, axis=1))
        return rows, drawn[rows], cosine[rows] * weight[rows], clear

    def walk(self, batch: Samples, add: Callable[[int, Array, Array, Array, Array], None]) -> None:
        """Call `add(tally, paths, sources, weights, cosines of arrival)` with the light that the paths find."""
        points = batch.points
        normals = batch.normals
        size = len(batch.target)
        above_ground = points[2] > 0
        rows, suns, weight, clear = self._sunlight(points, normals, halton()[0, :size])
        cosine = dot(self.sky.suns.take(suns, axis=1), normals.take(rows, axis=1))
        add(0, rows, suns, weight * (clear & above_ground[rows]), cosine)
        add(3, rows, suns, weight, cosine)

        directions = scattered(normals, sphere_points(1)[:, :size])
        arrival = dot(directions, normals)
        path = np.arange(size)
        strength = above_ground.astype(np.float32)
        grounded = np.zeros(size, np.int32)
        found = []
        for bounce in range(_MOST_BOUNCES):
            hit, distance = self.rays.first_hit(points, directions)
            falling = directions[2] < 0
            to_ground = np.where(falling, points[2] / np.maximum(-directions[2], 1e-6), np.float32(3e38))
            hit = np.where(distance > to_ground + self.lift, -1, hit)
            escaped = (hit < 0) & ~falling
            rows = np.flatnonzero(escaped if bounce else ~falling)
            patches = self.first_patch + patch_of(directions.take(rows, axis=1))
            if bounce:
                found.append((path[rows], patches + grounded[rows] * self.source_count, strength[rows]))
            else:
                add(1, rows, patches, strength[rows] * escaped[rows], arrival[rows])
                add(4, rows, patches, np.ones(len(rows), np.float32), arrival[rows])

            strength = strength * np.where(hit < 0, np.float32(self.brightest), np.float32(self.reflectance))
            floor = _DIM if bounce else 1e-6
            rows = np.flatnonzero(~escaped & (strength > floor * self.random.random(len(path), np.float32)))
            if not len(rows):
                break
            hit = hit[rows]
            path = path[rows]
            strength = np.maximum(strength[rows], floor)
            grounded = np.minimum(grounded[rows] + (hit < 0), _GROUND_POWERS - 1)
            directions = directions.take(rows, axis=1)
            normals = self.normals.take(hit, axis=1)
            normals *= np.copysign(np.float32(1), -dot(normals, directions))
            points = points.take(rows, axis=1) + directions * np.where(hit < 0, to_ground[rows], distance[rows])
            points += normals * self.lift
            points[2] = np.maximum(points[2], self.lift)

            draw = self.random.integers(BATCH, size=len(path)) if bounce else path
            rows, suns, weight, clear = self._sunlight(points, normals, halton()[4, draw])
            rows = rows[clear]
            found.append((path[rows], suns[clear] + grounded[rows] * self.source_count, weight[clear] * strength[rows]))
            directions = scattered(normals, sphere_points(5).take(draw, axis=1))
        if found:
            path, sources, weight = map(np.concatenate, zip(*found, strict=True))
            add(2, path, sources, weight, arrival[path])


def trace(
    scene: Scene, targets: Targets, paths: Array, setting: Setting, glass: bool, progress: Progress | None = None
) -> tuple[Tally, Tally | None]:
    """The light on each target from its number of `paths`, and with `glass` the same after a window's angle losses."""
    from scipy.sparse import coo_array

    walker = _Walker(scene, setting)
    sums = np.zeros((targets.count, 8 if glass else 5, 12), np.float32)
    done = 0
    total = paths.sum()
    for batch in targets.samples(paths, walker.lift):

        def add(
            tally: int, rows: Array, sources: Array, weights: Array, cosine: Array, of: Array = batch.target
        ) -> None:
            first = of[0]
            last = of[-1] + 1
            links = coo_array((weights, (of[rows] - first, sources)), (last - first, len(walker.sources)))
            sums[first:last, tally] += links @ walker.sources
            if glass and tally < 3:
                links.data = weights * _through_glass(cosine)
                sums[first:last, tally + 5] += links @ walker.sources

        walker.walk(batch, add)
        done += len(batch.target)
        if progress:
            progress(done / total)
    sums /= paths[:, None, None]
    return Tally(sums[:, :3], sums[:, 3:5]), Tally(sums[:, 5:], sums[:, 3:5]) if glass else None


def unshaded_means(sky: SummedSky, targets: Targets) -> Array:
    """Direct and sky light on each target with nothing in the way: targets × 2 × 12, in kWh/m²."""
    from scipy.sparse import coo_array

    keys = np.rint(targets.normals * 100 + 100).astype(np.int64) @ [1, 256, 65536]
    _, first, alike = np.unique(keys, return_index=True, return_inverse=True)
    shares = targets.areas / np.bincount(targets.group, targets.areas)[targets.group]
    light = sky.unshaded(targets.normals[first]).reshape(-1, 24)
    return (coo_array((shares.astype(np.float32), (targets.group, alike))) @ light).reshape(-1, 2, 12)


def surface_targets(scene: Scene, surfaces: Array) -> Targets:
    """The given surfaces, which must be in rising order, as targets."""
    rows = np.flatnonzero(np.isin(scene.owner, surfaces) & (scene.areas > 0))
    group = np.searchsorted(surfaces, scene.owner[rows])
    return Targets(scene.triangles[rows], scene.normals[rows], scene.areas[rows], group)
