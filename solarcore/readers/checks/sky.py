"""The sun over a sample of rows, placed by the readings themselves, since the clock is not yet settled."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solarcore import sun
from solarcore.arrays import Array, ratio
from solarcore.measurements import MONTH_SECONDS, month_count, month_start, sun_over
from solarcore.places import Place
from solarcore.readers.checks.candidates import Column
from solarcore.readers.settings import IRRADIANCE_ROLES
from solarcore.sun import DAY_SECONDS

_SHIFTS = np.arange(-43200, 43200, 600)
_SLACK_SECONDS = 2400  # allows for daylight saving, which leaves half the rows 30 minutes to either side
_LOWEST_SUN = 0.17  # cos zenith at 10° of elevation
_FIT_ROWS = 1200
_SATURATION = 0.5
_ON_STATED_CLOCK = 0.15  # added to a correlation


@dataclass(frozen=True, eq=False)
class SampleSun:
    """Each array has one value for each row of the sample. Without `located`, only night can be told."""

    step: int
    located: bool
    latitude: float
    middles: Array  # Unix seconds
    hours: Array  # the length of each interval
    top: Array  # W/m² on the horizontal above the atmosphere
    ceiling: Array  # the most that `top` could be, were the clock a little off
    cos_zenith: Array
    sunlit: Array
    solar_time: Array
    midnight: Array  # rows that are dark whatever the season

    @property
    def within_day(self) -> bool:
        return self.step < DAY_SECONDS

    @property
    def daylight(self) -> Array:
        return self.located & (self.cos_zenith > _LOWEST_SUN if self.within_day else self.top > 30) & (self.top > 30)

    @property
    def night(self) -> Array:
        return self.midnight | (self.located & self.within_day & (self.ceiling == 0))

    def days(self, rows: Array) -> int:
        return len(np.unique(self.middles[rows] // DAY_SECONDS))


def _step(wall: Array, monthly: bool) -> int:
    gaps, counts = np.unique(np.round(np.diff(np.unique(np.round(wall))) / 5) * 5, return_counts=True)
    step = max(int(gaps[counts.argmax()]), 1) if len(gaps) else 3600 if (wall % DAY_SECONDS).any() else DAY_SECONDS
    if monthly or step > 27 * DAY_SECONDS:
        return MONTH_SECONDS
    return DAY_SECONDS if step > 0.9 * DAY_SECONDS else step


def _matches(wall: Array, columns: Sequence[Column], place: Place) -> Array:
    """For each shift of the stamps and each column, the correlation with the sun's height.

    Caps and cube roots put the weight on dawn and dusk, which neither clouds nor a tilt can move.
    """
    rows = np.linspace(0, len(wall) - 1, min(len(wall), _FIT_ROWS)).astype(int)
    declination, equation, _ = sun.ephemeris(wall[rows])
    phi, delta = np.radians(place.latitude), np.radians(declination)
    angle = np.radians(15 * (wall[rows] % DAY_SECONDS / 3600 + equation - 12) + place.longitude).astype(np.float32)
    turned = np.cos(angle + (2 * np.pi * _SHIFTS[:, None] / DAY_SECONDS).astype(np.float32))
    height = (np.sin(phi) * np.sin(delta)).astype(np.float32) + (np.cos(phi) * np.cos(delta)).astype(
        np.float32
    ) * turned
    model = np.cbrt(np.clip(height, 0, max(_SATURATION * float(height.max()), 0.3 + float(height.min())))).astype(float)
    values = np.array([column.values[rows] for column in columns]).T
    known = np.isfinite(values).astype(float)
    signal = np.maximum(np.nan_to_num(values), 0)
    dark = (signal < 0.05 * signal.max(axis=0)) & (known > 0)
    caps = np.where(dark.sum(axis=0) > 0.1 * known.sum(axis=0), 0.6 * _SATURATION, 1) * np.quantile(
        signal, 0.99, axis=0
    )
    signal = np.cbrt(np.minimum(signal, caps))
    count = known.sum(axis=0)
    signal = (signal - ratio(signal.sum(axis=0), count, 0)) * known
    variance = np.maximum(model**2 @ known - ratio((model @ known) ** 2, count, 0) - 1e-6, 0)
    return ratio(model @ signal, np.sqrt(variance * (signal**2).sum(axis=0)), 0) * (count >= 8)


def _shift(wall: Array, columns: Sequence[Column], place: Place, zone_seconds: float | None) -> float | None:
    """Seconds from a stamp to its interval's middle in UTC, or None if nothing tells."""
    stated = None if zone_seconds is None else -zone_seconds
    if not columns or np.ptp(wall) < 8 * 3600:
        return stated
    matches = _matches(wall, columns, place)
    bonus = [0.02 * c.proposal.strength if c.proposal.role in IRRADIANCE_ROLES else 0 for c in columns]
    agrees = np.zeros(len(columns), bool)
    if stated is not None:
        near = np.where(np.abs((_SHIFTS - stated + 43200) % DAY_SECONDS - 43200)[:, None] <= 3600, matches, -1)
        agrees = near.max(axis=0) > matches.max(axis=0) - 0.02
        matches = np.where(agrees, near, matches)
    # By day alone, the air's warmth follows the sun as well as light does, but hours after the stated clock.
    curve = matches[:, (matches.max(axis=0) + bonus + _ON_STATED_CLOCK * agrees).argmax()]
    return stated if curve.max() < 0.7 else float(_SHIFTS[curve.argmax()])


def fit_sky(
    wall: Array, monthly: bool, columns: Sequence[Column], place: Place | None, zone: float | None
) -> SampleSun:
    """`wall` holds the sample's stamps, and `zone` the seconds by which they are said to be ahead of UTC."""
    step, located = _step(wall, monthly), place is not None
    site = place or Place(0, 0)
    if step >= DAY_SECONDS:
        month = month_count(wall.astype(np.int64))
        starts = month_start(month) if step == MONTH_SECONDS else wall // DAY_SECONDS * DAY_SECONDS
        seconds = month_start(month + 1) - starts if step == MONTH_SECONDS else np.full(len(wall), step)
        over = sun_over(starts, step, site)
        top = over.extraterrestrial
        never = np.zeros(len(wall), bool)
        return SampleSun(
            step, located, site.latitude, starts + step // 2, seconds / 3600, top, top, over.cos_zenith, over.sunlit,
            over.solar_time, never,
        )  # fmt: skip
    shift = _shift(wall, columns, site, zone if located else None)
    middles = wall + (shift or 0)
    over, early, late = (sun_over(middles - step / 2 + s, step, site) for s in (0, -_SLACK_SECONDS, _SLACK_SECONDS))
    ceiling = np.max([part.extraterrestrial for part in (over, early, late)], axis=0)
    midnight = (shift is not None) & (np.abs(over.solar_time - 12) > 10) & (ceiling == 0)
    return SampleSun(
        step, located and shift is not None, site.latitude, middles, np.full(len(wall), step / 3600),
        over.extraterrestrial, ceiling, over.cos_zenith, over.sunlit, over.solar_time, midnight,
    )  # fmt: skip
