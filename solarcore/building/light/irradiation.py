"""The sunlight on every face and window of a building, in one call."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from solarcore.arrays import Array, ratio
from solarcore.building.files.saved import Building, read_building
from solarcore.building.geometry.rays import WITHOUT_EMBREE, affordable, has_embree
from solarcore.building.geometry.scene import Kind, Scene
from solarcore.building.light.glazing import DEFAULT_G_VALUE
from solarcore.building.light.shadows import sun_hours
from solarcore.building.light.summed_sky import SummedSky, summed_sky
from solarcore.building.light.transport import Progress, Setting, surface_targets, trace, unshaded_means
from solarcore.errors import InputError, quoted
from solarcore.months import MONTHS, seasons
from solarcore.site.assessment import Assessment, assess_site
from solarcore.site.surfaces.planes import Surface

PARTS = ("direct", "sky", "reflected")
DEFAULT_REFLECTANCE = 0.3
MOST_REFLECTANCE = 0.95
_PATHS = 4096
_FEWEST_PATHS = 128
_ALL_PATHS = 3_000_000
# Half-widths of the range that tracing adds: the agreement with Radiance in docs/building.md, sampling noise times
# the root of the paths, and an assumed third of the reflected light, as when a reflectance of 0.3 is 0.2 or 0.4.
_METHOD_DOUBT = 0.03
_NOISE = 0.8
_REFLECTED_DOUBT = 1 / 3


@dataclass(frozen=True, eq=False)
class Traced:
    """Monthly totals in kWh/m² on some surfaces."""

    parts: Array  # surfaces × PARTS × 12
    through_glass: Array  # surfaces × 12: all the parts, after a window's angle losses
    paths: Array


def light_on(
    scene: Scene, surfaces: Array, setting: Setting, paths: int = _PATHS, progress: Progress | None = None
) -> Traced:
    """Trace `paths` from each surface, four times as many from a bent one, or fewer if there are very many."""
    wanted = np.where(scene.is_flat[surfaces], paths, 4 * paths)
    share = min(affordable(_ALL_PATHS * paths // _PATHS, len(scene.owner)) / wanted.sum(), 1)
    counts = np.maximum(wanted * share, min(paths, _FEWEST_PATHS)).astype(int)
    targets = surface_targets(scene, surfaces)
    unshaded = unshaded_means(setting.sky, targets)
    plain, glazed = trace(scene, targets, counts, setting, True, progress)
    assert glazed is not None
    return Traced(plain.corrected(unshaded), glazed.corrected(unshaded).sum(axis=1), counts)


@dataclass(frozen=True, eq=False)
class BuildingLight:
    """A building's sunlight. Tables have a row for each face and window, and totals are in kWh/m²."""

    building: Building
    scene: Scene
    site: Assessment
    open_sky: SummedSky  # with no skyline
    setting: Setting
    traced: Traced

    def __repr__(self) -> str:
        return f"<BuildingLight: {self.building.title} at {self.site.place.title}, {len(self.names)} surfaces>"

    @cached_property
    def names(self) -> pd.Index:
        return pd.Index([self.scene.names[number] for number in self.scene.listed], name="name")

    @property
    def warnings(self) -> tuple[str, ...]:
        dark = self.names[(self.traced.parts.sum(axis=(1, 2)) == 0)]
        shut = f"No light reaches {', '.join(map(quoted, dark[:3]))}{' and others' if len(dark) > 3 else ''}"
        notes = [*self.site.warnings, *self.scene.notes]
        if len(dark):
            notes.append(f"{shut}: shut in, underground, or inside a neighbour.")
        return tuple(notes if has_embree() else [*notes, WITHOUT_EMBREE])

    @cached_property
    def monthly(self) -> pd.DataFrame:
        """Each month's total."""
        return pd.DataFrame(self.traced.parts.sum(axis=1), self.names, MONTHS, dtype=float)

    @cached_property
    def unshaded(self) -> Array:
        """Surfaces × PARTS × 12, for each standing alone above evenly lit ground, with no skyline."""
        return self._alone(self.scene.listed, self.open_sky)

    def _alone(self, surfaces: Array, sky: SummedSky) -> Array:
        targets = surface_targets(self.scene, surfaces)
        rise = np.bincount(targets.group, targets.areas * targets.normals[:, 2]) / np.bincount(
            targets.group, targets.areas
        )
        ground = self.open_sky.unshaded(np.array([[0, 0, 1]])).sum(axis=1) * self.setting.albedo
        reflected = (1 - rise[:, None]) / 2 * ground
        return np.concatenate([unshaded_means(sky, targets), reflected[:, None]], axis=1)

    def _row(self, name: str) -> int:
        if name not in self.names:
            raise InputError(f"There is no surface {quoted(name)}. See the first column of `surfaces`.")
        return int(self.names.get_indexer([name])[0])

    def plane(self, name: str) -> Surface:
        """A face's tilt and azimuth, with the site's ground and skyline, as the Site page would describe it."""
        number = self.scene.listed[self._row(name)]
        tilt = float(self.scene.tilts[number])
        azimuth = float(self.scene.azimuths[number])
        return replace(self.site.surface, tilt=tilt, azimuth=azimuth, overhang=None)

    @cached_property
    def _site_spread(self) -> Array:
        """The Site page's range as ratios, low and high, for the nearest of a few planes to each surface."""
        listed = self.scene.listed
        tilts = np.minimum(np.rint(self.scene.tilts[listed] / 30) * 30, 120)
        azimuths = np.where(tilts > 0, np.rint(self.scene.azimuths[listed] / 45) % 8 * 45, 0)
        planes, alike = np.unique(np.column_stack([tilts, azimuths]), axis=0, return_inverse=True)
        found = [self.site.estimate_on(Surface(tilt, way, self.site.surface.albedo)) for tilt, way in planes.tolist()]
        return np.array([ratio([one.low, one.high], one.value, 1) for one in found])[alike.ravel()]

    @cached_property
    def surfaces(self) -> pd.DataFrame:
        """`kind`, `area_m2`, `tilt` and `azimuth` (NaN if bent), the year's `direct`, `sky`, `reflected` and `total`,
        the likely `low` and `high`, and `shading_percent`: how much of the direct and sky light is blocked."""
        scene = self.scene
        listed = self.scene.listed
        yearly = self.traced.parts.sum(axis=2, dtype=float)
        total = yearly.sum(axis=1)
        flat = scene.is_flat[listed]
        own = _METHOD_DOUBT**2 + _NOISE**2 / self.traced.paths + (_REFLECTED_DOUBT * ratio(yearly[:, 2], total, 0)) ** 2
        below, above = np.sqrt(np.log(np.maximum(self._site_spread.T, 1e-3)) ** 2 + own)
        kept = ratio(yearly[:, :2].sum(axis=1), self.unshaded[:, :2].sum(axis=(1, 2)), 1)
        columns = {
            "kind": [str(scene.kinds[number]) for number in listed],
            "area_m2": scene.surface_areas[listed],
            "tilt": np.where(flat, scene.tilts[listed], np.nan),
            "azimuth": np.where(flat & (scene.tilts[listed] % 180 > 0), scene.azimuths[listed], np.nan),
            **dict(zip(PARTS, yearly.T, strict=True)),
            "total": total,
            "low": total * np.exp(-below),
            "high": total * np.exp(above),
            "shading_percent": np.clip(100 * (1 - kept), 0, 100),
        }
        return pd.DataFrame(columns, self.names)

    def sun_hours(self, day: int) -> pd.Series:
        """Hours of sun on an average point of each surface, on a cloudless `day` of the year (1 to 365)."""
        if not 1 <= day <= 365:
            raise InputError("Give the day of the year, from 1 to 365.")
        return pd.Series(sun_hours(self.scene, self.site, day), self.names, name="sun_hours")

    @cached_property
    def is_window(self) -> Array:
        return np.isin(self.scene.listed, self.scene.of_kind(Kind.WINDOW))

    def window_heat(self, g_value: float = DEFAULT_G_VALUE) -> pd.DataFrame:
        """The sun's heat through each window, in kWh a month. `g_value` is face on, for the whole opening."""
        if not 0 <= g_value <= 1:
            raise InputError("Give the g-value as a share from 0 to 1. Double glazing is about 0.6.")
        heat = self.traced.through_glass * self.scene.surface_areas[self.scene.listed, None] * g_value
        return pd.DataFrame(heat, self.names, MONTHS)[self.is_window]

    def over(self, period: str) -> list[int]:
        """The months, from 0, of "year", of a season such as "winter" in this hemisphere, or of one such as "Jan"."""
        periods = {"year": list(range(12))} | seasons(self.site.place.latitude)
        return periods[period] if period in periods else [MONTHS.index(period)]

    @property
    def shading_percent(self) -> float:
        """How much of the direct and sky light that all the surfaces would get is blocked."""
        areas = self.scene.surface_areas[self.scene.listed]
        got, could = (areas @ parts[:, :2].sum(axis=(1, 2)) for parts in (self.traced.parts, self.unshaded))
        return max(100 * (1 - float(ratio(got, could, 1))), 0)

    def beside_site(self) -> pd.DataFrame:
        """The largest flat faces' year: by the `site` assessment (`low` to `high`), `alone` here, and `here`."""
        rows = np.flatnonzero(self.scene.is_flat[self.scene.listed] & ~self.is_window)
        rows = np.sort(rows[np.argsort(-self.scene.surface_areas[self.scene.listed[rows]], kind="stable")[:24]])
        planes = map(self.plane, self.names[rows])
        found = [(one.value, one.low, one.high) for one in map(self.site.estimate_on, planes)]
        alone = self._alone(self.scene.listed[rows], self.setting.sky).sum(axis=(1, 2)) if len(rows) else 0.0
        table = pd.DataFrame(found, self.names[rows], ["site", "low", "high"], dtype=float)
        return table.assign(alone=alone, here=self.traced.parts[rows].sum(axis=(1, 2)))


def assess_building(
    building: Any,
    site: Any,
    *,
    reflectance: float = DEFAULT_REFLECTANCE,
    albedo: float | tuple[float, ...] | None = None,
    progress: Progress | None = None,
) -> BuildingLight:
    """Sunlight on every face and window, with shadows and diffuse reflections.

    Parameters
    ----------
    building : a `House`, what `read_building` returns, or a file that it opens.
    site : an assessment, whose skyline and albedo apply, or anything that `assess_site` takes.
    reflectance : of everything but the ground, from 0 to 0.95.
    albedo : the ground's reflectance, as one value or twelve, in place of the site's.
    progress : called now and then with the share done.

    Returns
    -------
    `BuildingLight`: see `surfaces`, `monthly`, `window_heat` and `sun_hours`. The same input gives the same figures.

    The sky is the all-weather model of Perez, Seals & Michalsky (1993).
    """
    if not 0 <= reflectance <= MOST_REFLECTANCE:
        raise InputError(
            f"Give the buildings' reflectance as a share from 0 to {MOST_REFLECTANCE}. Brick is about 0.3."
        )
    if not hasattr(building, "scene"):
        building = read_building(building)
    scene = building.scene()
    site = site if isinstance(site, Assessment) else assess_site(site)
    if albedo is not None:
        site = replace(site, surface=replace(site.surface, albedo=albedo))
    sky = summed_sky(site.year, site.light.real_months)
    setting = Setting(sky.behind(site.surface.horizon), reflectance, site.surface.monthly_albedo)
    return BuildingLight(building, scene, site, sky, setting, light_on(scene, scene.listed, setting, progress=progress))
