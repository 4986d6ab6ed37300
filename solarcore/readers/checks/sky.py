"""The sun over a sample of rows. Until the clock is settled, the readings themselves place it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solarcore import sun
from solarcore.arrays import Array, ratio
from solarcore.measurements import MONTH_SECONDS, month_count, month_start, sun_over
from solarcore.places import Place
from solarcore.readers.checks.candidates import Column
from solarcore.readers.checks.rules import CLEAREST_KT, CLOUD_EDGE, FAINT_WATTS, LOWEST_SUN
from solarcore.readers.settings import IRRADIANCE_ROLES
from solarcore.sun import DAY_SECONDS

_SHIFTS = np.arange(-DAY_SECONDS // 2, DAY_SECONDS // 2, 600)
_SLACK_SECONDS = 2400  # allows for daylight saving, which leaves half the rows 30 minutes to either side
_FIT_ROWS = 1200
_FEWEST_FIT_ROWS = 8
_SHORTEST_SPAN_SECONDS = 8 * 3600
_SUN_CAP = 0.5  # of the peak; above it, only clouds and tilt shape the light
_LIGHT_CAP = 0.3  # the same for the readings, which clouds dim
_FADED = 0.12
_LEAST_MATCH = 0.5  # these five are correlations
_MATCH_TO_OVERRULE = 0.7
_AS_GOOD = 0.04
_PER_NAME_STRENGTH = 0.02
_ON_STATED_CLOCK = 0.15  # by day alone, the air's warmth follows the sun as well as light does, but hours later


@dataclass(frozen=True, eq=False)
class SampleSun:
    """Each array has one value for each row of the sample."""

    step: int
    place: Place | None
    middles: Array  # Unix seconds
    shift: float | None = 0  # from the stamps to `middles`; None if nothing shows the time of day

    def _over(self, middles: Array) -> sun.IntervalSun:
        return sun_over(middles - self.step // 2, self.step, self.place or Place(0, 0))

    @cached_property
    def sun(self) -> sun.IntervalSun:
        return self._over(self.middles)

    @property
    def top(self) -> Array:
        """W/m² on the horizontal above the atmosphere."""
        return self.sun.extraterrestrial

    @cached_property
    def ceiling(self) -> Array:
        """The most that `top` could be, were the clock a little off."""
        slack = (-_SLACK_SECONDS, _SLACK_SECONDS) if self.within_day else ()
        return np.max([self.top, *(self._over(self.middles + seconds).extraterrestrial for seconds in slack)], axis=0)

    @cached_property
    def noon(self) -> Array:
        """The highest `top` of each row's day, which does not depend on the clock."""
        return self._over(self.middles + 3600 * (12 - self.sun.solar_time)).extraterrestrial

    @cached_property
    def hours(self) -> Array:
        """The length of each interval."""
        if self.step != MONTH_SECONDS:
            return np.full(len(self.middles), self.step / 3600)
        month = month_count(self.middles.astype(np.int64))
        return (month_start(month + 1) - month_start(month)) / 3600

    @property
    def located(self) -> bool:
        return self.place is not None and self.shift is not None

    @property
    def within_day(self) -> bool:
        return self.step < DAY_SECONDS

    @cached_property
    def daylight(self) -> Array:
        high_enough = self.sun.cos_zenith > LOWEST_SUN if self.within_day else True
        return self.located & high_enough & (self.top > FAINT_WATTS)

    @cached_property
    def midnight(self) -> Array:
        """Within two hours of it, which is dark whatever the season."""
        return (self.shift is not None) & (np.abs(self.sun.solar_time - 12) > 10) & (self.ceiling == 0)

    @property
    def night(self) -> Array:
        return self.midnight | (self.located & self.within_day & (self.ceiling == 0))

    def too_bright(self, watts: Array) -> float:
        """The share of the daylight rows that are above what any clear sky gives."""
        rows = self.daylight & np.isfinite(watts)
        clearest = CLEAREST_KT * (CLOUD_EDGE if self.step < 1800 else 1)
        top = self.top + (self.ceiling - self.top) / 4
        return float((watts > clearest * top)[rows].mean()) if rows.any() else np.nan

    @cached_property
    def _day_numbers(self) -> Array:
        return (self.middles // DAY_SECONDS - self.middles.min() // DAY_SECONDS).astype(int)

    def days(self, rows: Array) -> int:
        return int(np.count_nonzero(np.bincount(self._day_numbers[rows])))


def _step(wall: Array, monthly: bool) -> int:
    gaps, counts = np.unique(np.round(np.diff(np.unique(np.round(wall))) / 5) * 5, return_counts=True)
    step = max(int(gaps[counts.argmax()]), 1) if len(gaps) else 3600
    if monthly or step > 27 * DAY_SECONDS:
        return MONTH_SECONDS
    lone_date = not len(gaps) and not (wall % DAY_SECONDS).any()
    return DAY_SECONDS if lone_date or step > 0.9 * DAY_SECONDS else step


def _matches(wall: Array, columns: Sequence[Column], place: Place) -> Array:
    """For each shift of the stamps and each column, the correlation with the sun's height.

    Caps and cube roots put the weight on dawn and dusk, which neither clouds nor a tilt can move.
    """
    rows = np.linspace(0, len(wall) - 1, min(len(wall), _FIT_ROWS)).astype(int)
    declination, equation, _ = sun.ephemeris(wall[rows])
    phi = np.radians(place.latitude)
    delta = np.radians(declination)
    angle = np.radians(15 * (wall[rows] % DAY_SECONDS / 3600 + equation - 12) + place.longitude)
    turned = np.cos((angle + 2 * np.pi * _SHIFTS[:, None] / DAY_SECONDS).astype(np.float32))
    height = np.sin(phi) * np.sin(delta) + np.cos(phi) * np.cos(delta) * turned
    cap = max(_SUN_CAP * height.max(), _LIGHT_CAP + height.min())  # the midnight sun must keep some shape
    model = np.cbrt(np.clip(height, 0, cap).astype(np.float32)).astype(float)

    values = np.array([column.values[rows] for column in columns]).T
    known = np.isfinite(values)
    count = known.sum(axis=0)
    signal = np.maximum(np.nan_to_num(values), 0)
    has_night = (known & (signal < 0.05 * signal.max(axis=0))).sum(axis=0) > 0.1 * count
    signal = np.cbrt(np.minimum(signal, np.where(has_night, _LIGHT_CAP, 1) * np.quantile(signal, 0.99, axis=0)))
    signal = (signal - ratio(signal.sum(axis=0), count, 0)) * known
    variance = np.maximum(model**2 @ known - ratio((model @ known) ** 2, count, 0) - 1e-6, 0)
    match = ratio(model @ signal, np.sqrt(variance * (signal**2).sum(axis=0)), 0)
    return np.where(count >= _FEWEST_FIT_ROWS, match, 0)


def _shift(wall: Array, columns: Sequence[Column], place: Place, stated: float | None) -> float | None:
    """Seconds from a stamp to its interval's middle in UTC, by the column that follows the sun best."""
    if not columns or np.ptp(wall) < _SHORTEST_SPAN_SECONDS:
        return stated
    matches = _matches(wall, columns, place)
    merit = _PER_NAME_STRENGTH * np.array([max(map(column.strength, IRRADIANCE_ROLES)) for column in columns])
    if stated is not None:
        within_an_hour = np.cos(2 * np.pi * (_SHIFTS - stated) / DAY_SECONDS) >= np.cos(2 * np.pi / 23.9)
        near = np.where(within_an_hour[:, None], matches, -1)
        agrees = near.max(axis=0) > matches.max(axis=0) - _AS_GOOD
        matches = np.where(agrees, near, matches)
        merit += _ON_STATED_CLOCK * agrees
    curve = matches[:, (matches.max(axis=0) + merit).argmax()]
    least = _LEAST_MATCH if stated is None else _MATCH_TO_OVERRULE
    return stated if curve.max() < least else float(_SHIFTS[curve.argmax()])


def fit_sky(
    wall: Array, monthly: bool, columns: Sequence[Column], place: Place | None, zone_hours: float | None
) -> SampleSun:
    """`wall` holds the sample's stamps, and `zone_hours` how far they are said to be ahead of UTC."""
    step = _step(wall, monthly)
    if step == MONTH_SECONDS:
        return SampleSun(step, place, month_start(month_count(wall.astype(np.int64))) + step // 2)
    if step == DAY_SECONDS:
        return SampleSun(step, place, wall // step * step + step // 2)
    stated = None if zone_hours is None else -3600 * zone_hours
    varying = [column for column in columns if column.varies]
    # Light fades almost to nothing, unlike the air's warmth, except under the midnight sun.
    fading = [column for column in varying if np.nanmin(column.values) < _FADED * np.nanmax(column.values)]
    shift = _shift(wall, fading or varying, place, stated) if place else None
    return SampleSun(step, place, wall + (shift or 0), shift)
