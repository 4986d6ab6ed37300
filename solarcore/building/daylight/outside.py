"""The skylight and the sunshine that reach windows and gardens."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from solarcore.arrays import Array, ratio
from solarcore.building.daylight.openings import LEVEL, Opening, axes_of
from solarcore.building.daylight.optics import overcast_luminance, sky_in_view
from solarcore.building.daylight.plans import Plan, plan_over
from solarcore.building.daylight.sky import DaylightYear
from solarcore.building.geometry.rays import affordable
from solarcore.building.geometry.sampling import GOLDEN, UP
from solarcore.building.geometry.scene import Scene
from solarcore.building.geometry.triangles import Faces
from solarcore.building.light.glazing import passed
from solarcore.building.light.leaves import bare_months, scene_on
from solarcore.building.light.shadows import sun_direction, sunlit
from solarcore.errors import InputError
from solarcore.months import MONTH_OF_DAY
from solarcore.site.assessment import Assessment
from solarcore.site.year.clock_time import clock_shift

EQUINOXES = (80, 264)  # days of the year: 21 March and 21 September
GARDEN_HOURS = 2  # of sun, which BRE 209 looks for on half of a garden
_MOMENTS = 480  # of a day, three minutes apart
_SKY_RAYS = (4181, 28657)  # the fewest and the most over a window's view; half of them meet the ground untraced
_ALL_SKY_RAYS = 3_000_000
_GARDEN_POINTS = 2000
_ALL_GARDEN_POINTS = 12_000
_PAIRS_AT_ONCE = 200_000


@dataclass(frozen=True)
class SunRule:
    """Which sunshine counts, on a cloudless day.

    Parameters
    ----------
    day : of the year, from 1 to 365.
    start, end : hours on the local clock, with any daylight saving.
    lowest : the least height of the sun, in degrees.
    """

    day: int = EQUINOXES[0]
    start: float = 0
    end: float = 24
    lowest: float = 0

    def __post_init__(self) -> None:
        if not 1 <= self.day <= 365:
            raise InputError("Give the day of the year, from 1 to 365.")
        if not 0 <= self.start <= self.end <= 24:
            raise InputError("Give the span of hours from 0 to 24, the earlier one first.")
        if not 0 <= self.lowest < 90:
            raise InputError("Give the least height of the sun in degrees, from 0 to below 90.")

    @property
    def is_whole_equinox(self) -> bool:
        """Whether it is the day that the guideline for gardens speaks of."""
        return self.day in EQUINOXES and self == SunRule(self.day)


def _lit(scene: Scene, points: Array, normals: Array, suns: Array, weights: Array) -> Array:
    """For points (n × 3), the sums of `weights` (suns × k) over the suns (3 × m) that reach them."""
    sums = np.zeros((len(points), weights.shape[1]))
    step = _PAIRS_AT_ONCE // max(len(weights), 1)
    for first in range(0, len(points), step):
        seen = normals[first : first + step] @ suns > 0
        point, sun = np.nonzero(seen)
        seen[point, sun] = sunlit(scene, points[first + point].T, normals[first + point].T, suns[:, sun])
        sums[first : first + step] = seen @ weights
    return sums


def hours_of_sun(scene: Scene, site: Assessment, rule: SunRule, points: Array, normals: Array) -> Array:
    """At points on surfaces, n × 3."""
    clock = (np.arange(_MOMENTS) + 0.5) * 24 / _MOMENTS
    towards, shining = sun_direction(site, rule.day, clock - clock_shift(site.place)[MONTH_OF_DAY[rule.day - 1]])
    counts = shining & (clock > rule.start) & (clock < rule.end) & (towards[:, 2] >= np.sin(np.radians(rule.lowest)))
    on_the_day = scene_on(scene, site.place.latitude, rule.day)
    return _lit(on_the_day, points, normals, towards[counts].T, np.ones((counts.sum(), 1)))[:, 0] * 24 / _MOMENTS


def _sunshine_percent(scene: Scene, site: Assessment, year: DaylightYear, points: Array, normals: Array) -> Array:
    """Points × (year, winter), both as shares of the whole year's hours of sunshine in the open."""
    northern_summer = (year.day + 1 > EQUINOXES[0]) & (year.day + 1 < EQUINOXES[1])
    winter = northern_summer == (site.place.latitude < 0)
    bare = np.isin(MONTH_OF_DAY[year.day], bare_months(site.place.latitude) if scene.bare else ())
    in_view = sky_in_view(site.surface.horizon, year.suns)
    hours = np.zeros((len(points), 2))
    for season, chosen in ((scene, year.sunny & ~bare), (scene.bare or scene, year.sunny & bare)):
        counts = [np.bincount(year.sun_of_hour, flags, len(in_view)) for flags in (chosen, chosen & winter)]
        weights = np.column_stack(counts) * in_view[:, None]
        used = weights[:, 0] > 0
        hours += _lit(season, points, normals, year.suns[:, used], weights[used])
    return ratio(100 * hours, year.sunny.sum(), 0)


def sky_components(scene: Scene, points: Array, normals: Array, horizon: Sequence[float] = ()) -> Array:
    """In %: the light straight from the CIE overcast sky at points (n × 3), over that on level ground in the open."""
    fabric = scene.fabric
    count = int(np.clip(affordable(_ALL_SKY_RAYS, len(fabric.owner)) // max(len(points), 1), *_SKY_RAYS))
    # A sunflower's seeds on the unit disc, raised to the hemisphere, are spread by the cosine to the normal.
    radius = np.sqrt((np.arange(count) + 0.5) / count)
    turn = 2 * np.pi * GOLDEN * np.arange(count)
    seeds = np.array([radius * np.cos(turn), radius * np.sin(turn), np.sqrt(1 - radius**2)], np.float32)
    found = []
    for point, normal in zip(points, normals, strict=True):
        directions = axes_of(normal).T.astype(np.float32) @ seeds
        directions = directions[:, directions[2] > 0]
        origins = np.repeat((point + scene.lift * normal).astype(np.float32)[:, None], directions.shape[1], axis=1)
        clear = ~fabric.rays.blocked(origins, directions) * passed(fabric, origins, directions)
        found.append((clear * sky_in_view(horizon, directions)) @ overcast_luminance(directions[2]))
    return 100 * np.array(found, float) / count


def window_table(
    scene: Scene, site: Assessment, year: DaylightYear, openings: Sequence[Opening], rule: SunRule
) -> pd.DataFrame:
    """The columns are described in `Daylight.windows`."""
    points = np.reshape([one.centre for one in openings], (-1, 3))
    normals = np.reshape([one.normal for one in openings], (-1, 3))
    east, north, up = normals.T
    sunshine = _sunshine_percent(scene, site, year, points, normals)
    columns = {
        "neighbour": [one.neighbour for one in openings],
        "object": [one.drawn_as for one in openings],
        "azimuth": np.where(np.abs(up) > LEVEL, np.nan, np.degrees(np.arctan2(east, north)).round(1) % 360),
        "vsc_percent": sky_components(scene, points, normals, site.surface.horizon),
        "sunshine_percent": sunshine[:, 0],
        "winter_sunshine_percent": sunshine[:, 1],
        "sun_hours": hours_of_sun(scene, site, rule, points, normals),
    }
    return pd.DataFrame(columns, pd.Index([one.name for one in openings], name="name"))


@dataclass(frozen=True, eq=False, repr=False)
class GardenSun:
    """The hours of sun at each point of a piece of ground's `plan`."""

    name: str
    plan: Plan
    hours: Array

    def __repr__(self) -> str:
        return f"<GardenSun: {self.name}, {self.sunny_percent:.0f}% with two hours>"

    @property
    def area(self) -> float:
        """In m², seen from above."""
        return float(len(self.hours) * self.plan.step.prod())

    @property
    def sunny_percent(self) -> float:
        """The share of the area that gets two hours or more."""
        return float(100 * (self.hours >= GARDEN_HOURS).mean())


def garden_sun(scene: Scene, site: Assessment, pieces: dict[str, Array], rule: SunRule) -> list[GardenSun]:
    """For each named piece of ground, given as triangles."""
    wanted = min(_GARDEN_POINTS, _ALL_GARDEN_POINTS // max(len(pieces), 1) + 1)
    count = max(affordable(wanted * _MOMENTS, len(scene.fabric.owner)) // _MOMENTS, 1)
    found = []
    for name, triangles in pieces.items():
        area = Faces(triangles).plan_areas.sum()
        if area > 0 and len((plan := plan_over(triangles, np.sqrt(area / count), scattered=True)).points):
            upwards = np.repeat(UP.T, len(plan.points), axis=0)
            found.append(GardenSun(name, plan, hours_of_sun(scene, site, rule, plan.points, upwards)))
    return found
