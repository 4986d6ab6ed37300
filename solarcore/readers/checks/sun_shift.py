"""How far a record's clock is from the sun, measured from the record itself.

Each day's readings are slid against that day's cloudless shape. Square roots put the weight on
dawn and dusk, which clouds hardly move, and a logarithm lets the clearest days count most.
"""

from dataclasses import dataclass

import numpy as np

from solarcore import sun
from solarcore.arrays import Array, ratio
from solarcore.places import Place

_SLOT_SECONDS = 300
_SLOTS = sun.DAY_SECONDS // _SLOT_SECONDS
_SLOT_MINUTES = (np.arange(_SLOTS) * 5 + 720) % 1440 - 720
_MOST_READINGS = 100_000
_WINDOW_DAYS = 9
_SHORTEST_JUMP_DAYS = 10
_SMALLEST_JUMP_MINUTES = 40
_FLAT_SUN_LATITUDE = 85
_QUICK_ROWS = 50_001  # enough for a quantile or a first guess
_LIT = 0.02  # these three are shares of the record's peak
_DULLEST_DAY = 0.12
_LEAST_RANGE = 0.3
_FEWEST_LIT_HOURS = 5
_SHAPE_POWER = 0.58  # a cloudless day goes as cos(zenith)^1.16, and this is its square root
_WHOLE_DAY = 0.9  # of the cloudless shape
_LEAST_MISFIT = 0.002  # so that one perfect day does not outvote the rest
_WORST_MISFIT = 0.25


@dataclass(frozen=True)
class Jump:
    first_day: str
    last_day: str
    minutes: int


@dataclass(frozen=True)
class SunShift:
    minutes: float  # add this to a stamp to reach the middle of its interval in UTC
    days: int
    jumps: tuple[Jump, ...]  # stretches that differ from the rest

    @property
    def tolerance(self) -> float:
        """Minutes. Afternoon cloud and a horizon move the light by the first term, and chance by the second."""
        return 18 + 100 / self.days


def wrapped(minutes: Array | float) -> Array:
    return (np.asarray(minutes) + 720) % 1440 - 720


def _misfit(stamps: Array, light: Array, step: int, place: Place, guess: float) -> tuple[Array, Array]:
    """The days that can be judged, and for each how badly it fits at every further shift."""
    solar_offset = round(place.longitude * 240 / _SLOT_SECONDS) * _SLOT_SECONDS
    local = stamps + round(guess * 60) + solar_offset
    # Sub-slot readings are pooled; longer ones sit on a slot, keeping their common phase.
    phase = (_SLOT_SECONDS - step) / 2 + local[0] % step if step < _SLOT_SECONDS else local[0] % _SLOT_SECONDS
    slot = local // _SLOT_SECONDS
    first_day = slot.min() // _SLOTS
    size = (slot.max() // _SLOTS - first_day + 1) * _SLOTS
    count = np.bincount(slot - first_day * _SLOTS, minlength=size).reshape(-1, _SLOTS)
    total = np.bincount(slot - first_day * _SLOTS, light, size).reshape(-1, _SLOTS)
    mean = ratio(total, count, 0)
    lit_hours = (mean > _LIT).sum(axis=1) * max(step, _SLOT_SECONDS) / 3600
    judged = (lit_hours >= _FEWEST_LIT_HOURS) & (mean.max(axis=1) > _DULLEST_DAY)
    days = np.flatnonzero(judged) + first_day
    present = count[judged] > 0
    signal = np.sqrt(mean[judged])
    declination, equation, _ = sun.ephemeris((days + 0.5) * sun.DAY_SECONDS - solar_offset)
    hours = (np.arange(_SLOTS) * _SLOT_SECONDS + phase - solar_offset) / 3600 + place.longitude / 15
    angle = 15 * (hours + equation[:, None] - 12)
    half = 180 * max(step, _SLOT_SECONDS) / sun.DAY_SECONDS
    shape = sun.sunlit_means(place.latitude, declination[:, None], angle - half, angle + half)[0] ** _SHAPE_POWER

    def slide(data: Array, model: Array) -> Array:
        return np.fft.irfft(np.conj(np.fft.rfft(data)) * np.fft.rfft(model), _SLOTS)

    seen = slide(present.astype(float), shape**2) + 1e-6
    misfit = np.clip(1 - slide(signal, shape) ** 2 / ((signal**2).sum(axis=1, keepdims=True) * seen), 0, 1)
    # Half a day fits almost anywhere, so a day counts only if it is there from dawn to dusk.
    at_best = seen[np.arange(len(days)), misfit.argmin(axis=1)] * max(step, _SLOT_SECONDS) / _SLOT_SECONDS
    whole = at_best > _WHOLE_DAY * (shape**2).sum(axis=1)
    return days[whole], np.log(misfit[whole] + _LEAST_MISFIT)


def _jumps(days: Array, misfit: Array) -> tuple[float, tuple[Jump, ...]]:
    """The shift of most of the record, and the stretches that have another."""
    overall = float(_SLOT_MINUTES[misfit.sum(axis=0).argmin()])
    if len(days) < 2 * _SHORTEST_JUMP_DAYS:
        return overall, ()
    running = np.cumsum(np.pad(misfit, ((_WINDOW_DAYS // 2 + 1, _WINDOW_DAYS // 2), (0, 0))), axis=0)
    local = _SLOT_MINUTES[(running[_WINDOW_DAYS:] - running[:-_WINDOW_DAYS]).argmin(axis=1)]
    usual = max(np.unique(local), key=lambda shift: (np.abs(local - shift) <= 10).sum())
    apart = np.abs(wrapped(local - usual)) >= _SMALLEST_JUMP_MINUTES
    edges = np.flatnonzero(np.diff(apart, prepend=False, append=False)).reshape(-1, 2)
    dates = days.astype("datetime64[D]").astype(str)
    jumps = tuple(
        Jump(dates[start], dates[end - 1], 15 * round(np.median(wrapped(local[start:end] - usual)) / 15))
        for start, end in edges
        if end - start >= _SHORTEST_JUMP_DAYS
    )
    return (float(_SLOT_MINUTES[misfit[~apart].sum(axis=0).argmin()]) if jumps else overall), jumps


def measure_shift(stamps: Array, ghi: Array, step: int, place: Place) -> SunShift | None:
    """None where the sun cannot tell: near the poles, or with under five hours of daylight data."""
    if len(stamps) > _MOST_READINGS and step < _SLOT_SECONDS and _SLOT_SECONDS % step == 0:
        # One reading in each slot tells as much as their mean.
        rows = np.flatnonzero((stamps - stamps[0]) % _SLOT_SECONDS == 0)
        return measure_shift(stamps[rows], ghi[rows], _SLOT_SECONDS, place)
    known = np.isfinite(ghi)
    if abs(place.latitude) > _FLAT_SUN_LATITUDE or step > 3 * 3600 or known.sum() < 5:
        return None
    stamps = stamps[known]
    values = ghi[known]
    some = slice(None, None, max(1, len(values) // _QUICK_ROWS))
    bright = np.quantile(values[some], 0.99)
    if bright <= 0 or np.ptp(values) < _LEAST_RANGE * bright:
        return None
    light = np.clip(values / bright, 0, 1.5)
    # The first guess only has to cut the days apart at night.
    turn = 2 * np.pi * (stamps % sun.DAY_SECONDS)[some] / sun.DAY_SECONDS
    noon = np.angle((light[some] * np.exp(1j * turn)).sum()) * 720 / np.pi
    guess = float(wrapped(5 * round((720 - 4 * place.longitude - noon) / 5)))
    days, misfit = _misfit(stamps, light, step, place, guess)
    if not len(days) or misfit.min(axis=1).mean() > np.log(_WORST_MISFIT):
        return None
    further, jumps = _jumps(days, misfit)
    return SunShift(float(wrapped(guess + further)), len(days), jumps)
