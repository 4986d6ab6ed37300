"""Where the sun shines at one moment, and for how long on one day."""

import numpy as np

from solarcore import sun
from solarcore.arrays import Array
from solarcore.building.geometry.rays import affordable
from solarcore.building.geometry.sampling import BATCH, GOLDEN, dot
from solarcore.building.geometry.scene import Scene
from solarcore.building.light.leaves import scene_on
from solarcore.building.light.transport import surface_targets
from solarcore.months import MONTH_OF_DAY
from solarcore.places import Place
from solarcore.site.assessment import Assessment
from solarcore.site.surfaces.shading import above_horizon
from solarcore.site.year.clock_time import clock_shift
from solarcore.site.year.moments import unit_vectors

_NEW_YEAR = 20454  # days to 1 January 2026, a common year midway between leap years
_STEPS = 480  # moments of a day, three minutes apart
_ALL_RAYS = 400_000
_MOST_ROUNDS = 8


def declination_on(place: Place, day: Array | int) -> Array:
    """The sun's declination in degrees, at the place's noon on days of the year (1 to 365)."""
    noon = (_NEW_YEAR + np.asarray(day) - 0.5 - place.longitude / 360) * sun.DAY_SECONDS
    return sun.ephemeris(noon)[0]


def sun_direction(site: Assessment, day: int, solar_time: Array | float) -> tuple[Array, Array]:
    """Unit vectors to the sun on a day of the year (1 to 365), and whether it clears the horizon and the skyline."""
    declination = declination_on(site.place, day)
    elevation, azimuth = sun.direction(site.place.latitude, declination, 15 * (np.asarray(solar_time) - 12))
    shining = (elevation > 0) & (above_horizon(site.surface.horizon, elevation, azimuth) >= 0.5)
    return unit_vectors(90 - elevation, azimuth), shining


def sun_at(site: Assessment, day: int, hour: float, local_clock: bool) -> Array | None:
    """The direction of the sun at an hour of solar or clock time, or None if it is hidden."""
    ahead = clock_shift(site.place)[MONTH_OF_DAY[day - 1]] if local_clock else 0
    direction, shining = sun_direction(site, day, hour - ahead)
    return direction if shining else None


def sunlit(scene: Scene, points: Array, normals: Array, towards: Array) -> Array:
    """Whether the sun reaches each point. Vectors are 3 × n, and `towards` may be a single column."""
    towards = np.broadcast_to(towards.astype(np.float32), points.shape)
    lifted = (points + (scene.lift + scene.fabric.lift) * normals).astype(np.float32)
    lit = (dot(normals, towards) > 1e-6) & scene.fabric.above_ground(lifted)
    facing = np.flatnonzero(lit)
    for start in range(0, len(facing), BATCH):
        rows = facing[start : start + BATCH]
        lit[rows] = ~scene.fabric.rays.blocked(lifted[:, rows], towards[:, rows])
    return lit


def sun_hours(scene: Scene, site: Assessment, day: int) -> Array:
    """For each listed surface, the hours of sun that an average point of it gets on a cloudless day."""
    towards, shining = sun_direction(site, day, (np.arange(_STEPS) + 0.5) * 24 / _STEPS)
    towards = towards[shining].T
    scene = scene_on(scene, site.place.latitude, day)
    count = len(scene.listed)
    if not shining.any():
        return np.zeros(count)
    # Whole rounds of the day's moments, so that an unshaded face gets its exact hours.
    rounds = int(np.clip(affordable(_ALL_RAYS, len(scene.fabric.owner)) // (count * towards.shape[1]), 1, _MOST_ROUNDS))
    each = rounds * towards.shape[1]
    seen = np.zeros(count)
    done = 0
    # Points come in order along a surface, so the golden ratio deals the moments evenly among them.
    shuffled = np.argsort(np.arange(each) * GOLDEN % 1).argsort() // rounds
    for batch in surface_targets(scene, scene.listed).samples(np.full(count, each), 0):
        moment = shuffled[(done + np.arange(len(batch.target))) % each]
        seen += np.bincount(batch.target, sunlit(scene, batch.points, batch.normals, towards[:, moment]), count)
        done += len(batch.target)
    return seen / rounds * 24 / _STEPS
