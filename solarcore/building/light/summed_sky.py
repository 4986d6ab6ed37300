"""A year's light as twelve summed skies, and the sun's places in them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solarcore.arrays import Array, ratio
from solarcore.building.light.weather_mix import skies_of
from solarcore.months import DAYS_IN_MONTH
from solarcore.site.surfaces.planes import sky_parts
from solarcore.site.surfaces.shading import above_horizon
from solarcore.site.year.moments import SkyYear, unit_vectors
from solarcore.sky.perez_radiance import relative_radiance

_RINGS = 18
_SECTORS = 48
_ELEVATION = np.repeat((np.arange(_RINGS) + 0.5) * 90 / _RINGS, _SECTORS)
_AZIMUTH = np.tile((np.arange(_SECTORS) + 0.5) * 360 / _SECTORS - 180, _RINGS)
PATCHES = unit_vectors(90 - _ELEVATION, _AZIMUTH).astype(np.float32)
SOLID_ANGLES = np.repeat(np.diff(np.sin(np.linspace(0, np.pi / 2, _RINGS + 1))), _SECTORS) * 2 * np.pi / _SECTORS
_SUN_DEGREES = 2.0
_SUN_RINGS = np.r_[0:6:0.5, 6:20:1, 20:90:2]  # finer for a low sun, where a degree matters more
_SUN_SLOTS = 8192
_SUN_SECTORS = 200  # more than any ring of suns has
_HOURS = 25  # solar time may reach 24
_OVERCAST_BRIGHTNESS = (0.15, 0.3)  # the overcast class changes its shape most with brightness, so it is split here
_KINDS_OF_SKY = 8 + len(_OVERCAST_BRIGHTNESS)
_PLANES_AT_ONCE = 512


def patch_of(directions: Array) -> Array:
    """The patch of sky that each upward direction (3 × n) falls in."""
    ring = (np.arcsin(np.minimum(directions[2], 0.99999)) * (2 * _RINGS / np.pi)).astype(np.int32)
    sector = ((np.arctan2(directions[0], directions[1]) + np.pi) * (_SECTORS / 2 / np.pi)).astype(np.int32)
    return ring * _SECTORS + np.minimum(sector, _SECTORS - 1)


@dataclass(frozen=True, eq=False)
class SummedSky:
    """Each table has twelve columns, of monthly totals in kWh/m²."""

    dome: Array  # for each patch, what a level surface would get if the whole sky were as bright
    suns: Array  # 3 × n directions
    beams: Array  # from each of those, on a surface facing it

    @cached_property
    def _lottery(self) -> tuple[Array, Array]:
        # Every month counts alike, so that a dark winter is traced as finely as the summer.
        wanted = ratio(self.beams, self.beams.sum(axis=0), 0).sum(axis=1)
        slots = np.ceil(_SUN_SLOTS * ratio(wanted, wanted.sum(), 1)).astype(int)
        return np.repeat(np.arange(len(slots)), slots), ratio(slots.sum(), slots, 0).astype(np.float32)

    def draw_suns(self, shares: Array) -> tuple[Array, Array]:
        """A sun for each number from 0 to 1, the brighter ones more often, and the weight that makes up for that."""
        tickets, weights = self._lottery
        drawn = tickets.take((shares * len(tickets)).astype(np.intp), mode="clip")
        return drawn, weights[drawn]

    def behind(self, horizon: Sequence[float]) -> "SummedSky":
        """The sky less what a skyline hides. As on the Site page, the skyline reflects nothing."""
        if not any(horizon):
            return self
        seen = np.mean([above_horizon(horizon, _ELEVATION + step, _AZIMUTH % 360) for step in range(-2, 3)], axis=0)
        east, north, up = self.suns
        lit = above_horizon(horizon, np.degrees(np.arcsin(np.minimum(up, 1))), np.degrees(np.arctan2(east, north)))
        return replace(self, dome=self.dome * seen[:, None], beams=self.beams * lit[:, None])

    def unshaded(self, normals: Array) -> Array:
        """Direct and sky light on planes (n × 3) that nothing shades: n × 2 × 12."""
        from_patches = (self.dome * SOLID_ANGLES[:, None] / np.pi).astype(np.float32)
        beams = self.beams.astype(np.float32)
        blocks = np.array_split(normals.astype(np.float32), len(normals) // _PLANES_AT_ONCE + 1)
        found = []
        for block in blocks:
            direct = np.maximum(block @ self.suns, 0) @ beams
            sky = np.maximum(block @ PATCHES.T, 0) @ from_patches
            found.append(np.stack([direct, sky], axis=1))
        return np.concatenate(found)


def _mean_directions(group: Array, vectors: Array, weights: Array) -> Array:
    sums = np.array([np.bincount(group, axis * weights) for axis in vectors.T])
    return sums / np.linalg.norm(sums, axis=0)


def _numbered(keys: Array) -> Array:
    """Small whole numbers, renumbered from 0 without gaps."""
    return (np.cumsum(np.bincount(keys) > 0) - 1)[keys]


def _dome(year: SkyYear, real: Array, span: Array) -> Array:
    """Moments with a like sun and a like sky share one Perez sky, so a year needs about a thousand."""
    skies = skies_of(year, real)
    energy = skies.dhi * span[skies.moment]
    lit = energy > 0
    moment = skies.moment[lit]
    energy = energy[lit]
    sky_class = skies.sky_class[lit]
    brightness = skies.brightness[lit]
    if not lit.any():
        return np.zeros((len(PATCHES), 12))
    month = year.month[moment]
    overcast_kind = np.searchsorted(_OVERCAST_BRIGHTNESS, brightness)
    kind = np.where(sky_class == 0, overcast_kind, sky_class + len(_OVERCAST_BRIGHTNESS))
    hour = year.solar_time[moment].astype(int)
    group = _numbered((month * _HOURS + hour) * _KINDS_OF_SKY + kind)
    total = np.bincount(group, energy)
    member = np.empty(len(total), int)
    member[group] = np.arange(len(group))
    suns = _mean_directions(group, year.towards_sun[moment], energy).T
    mean_brightness = np.bincount(group, energy * brightness) / total
    level = (PATCHES[:, 2] * SOLID_ANGLES / np.pi).astype(np.float32)
    dome = np.zeros((len(PATCHES), 12))
    for number in np.unique(month):
        rows = np.flatnonzero(month[member] == number)
        shapes = relative_radiance(sky_class[member[rows]], mean_brightness[rows], suns[rows], PATCHES) + 1e-9
        dome[:, number] = (total[rows] / (shapes @ level)).astype(np.float32) @ shapes
    return dome


def _suns(year: SkyYear, beam: Array) -> tuple[Array, Array]:
    """The `suns` and `beams` of a `SummedSky`, from each moment's direct normal irradiation."""
    lit = beam > 0
    if not lit.any():
        return np.array([[0], [0], [1]], np.float32), np.zeros((1, 12))
    ring = np.searchsorted(_SUN_RINGS, year.elevation[lit], "right")
    across = np.cos(np.radians(_SUN_RINGS[ring - 1])) / _SUN_DEGREES
    group = _numbered(ring * _SUN_SECTORS + (year.azimuth[lit] % 360 * across).astype(int))
    suns = _mean_directions(group, year.towards_sun[lit], beam[lit])
    beams = np.bincount(group * 12 + year.month[lit], beam[lit], 12 * suns.shape[1]).reshape(-1, 12)
    # Months share places a fraction of a degree from their own. This keeps each one's level total exact.
    beams *= ratio(np.bincount(year.month, beam * year.cos_zenith, 12), suns[2] @ beams, 1)
    # In order of season and then of hour, an even run of draws is even in both.
    order = np.lexsort((np.bincount(group, year.solar_time[lit]) / np.bincount(group), beams.argmax(axis=1)))
    return np.ascontiguousarray(suns[:, order], np.float32), beams[order]


def summed_sky(year: SkyYear, real_months: Array) -> SummedSky:
    """Sum a year's moments into monthly skies. `real_months` flags those that hold real hours, not a mean day."""
    real = real_months[year.month]
    if not real.all():
        # As on the Site page, a mean day's impossible beam at sunrise counts as diffuse.
        year = replace(year, dhi=np.where(real, year.dhi, sky_parts(year, "perez").year.dhi))
    span = year.hours * DAYS_IN_MONTH[year.month] / 1000
    return SummedSky(_dome(year, real, span), *_suns(year, year.dni * span))
