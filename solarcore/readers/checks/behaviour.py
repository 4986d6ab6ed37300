"""How well a column behaves like global, diffuse or direct light.

A score is zero for faultless behaviour, and a name is worth up to six (see `roles`). A fault rules the role
out. Faults rest on what a wrong place, clock or unit cannot cause, so that those get their own messages.
The thresholds are our own, set wide of what ground stations from the poles to the tropics show.
"""

from dataclasses import dataclass

import numpy as np

from solarcore.arrays import Array, ratio
from solarcore.measurements import MONTH_SECONDS
from solarcore.readers.checks.scaling import Reading, possible_readings
from solarcore.readers.checks.sky import SampleSun
from solarcore.sun import DAY_SECONDS

# Diffuse share against clearness index, read off Erbs, Klein & Duffie's (1982) hourly and monthly curves.
_HOURLY_SHARE = ((0.22, 0.35, 0.5, 0.65, 0.78), (0.98, 0.9, 0.66, 0.33, 0.17))
_MONTHLY_SHARE = ((0.3, 0.5, 0.8), (0.62, 0.42, 0.17))
_FEWEST_ROWS = 6
LIKE_REFLECTED = "is a fixed share of global, as reflected light is"


@dataclass(frozen=True, eq=False)
class Verdict:
    score: float = 0.0
    fault: str = ""  # completes “the column …”
    proven: bool = False  # the behaviour alone is enough to give it the role
    doubt: str = ""  # a lesser fault, which only a plain name can outweigh
    tested: bool = False
    reading: Reading = Reading("W/m2")  # noqa: RUF009


def _quantile(values: Array, share: float) -> float:
    """The nearest rank, which takes a tenth of the time of NumPy's own on small samples."""
    at = round(share * (len(values) - 1))
    return float(np.partition(values, at)[at])


def _only_rises(values: Array, bright: float) -> bool:
    """A day's running total climbs, rests through the evening, and falls only when it is reset."""
    steps = np.diff(values)
    rises, falls, rests = (steps > 0).sum(), (steps < 0).sum(), ((steps == 0) & (values[1:] > 0.1 * bright)).sum()
    return bool(rises >= 20 and falls < 0.25 * rises and rests > 0.1 * rises)


def darkness_fault(values: Array, sky: SampleSun) -> str:
    """Why this cannot be sunlight of any kind, if that shows."""
    known = np.isfinite(values)
    if not known.any():
        return "holds no numbers"
    if not sky.within_day:
        return "is often below zero" if (values[known] < 0).mean() > 0.1 and known.sum() >= _FEWEST_ROWS else ""
    bright, night = _quantile(values[known], 0.99), values[known & sky.midnight]
    if not (known & sky.daylight).any() and abs(bright) < 30 and (sky.located or len(night) < 3):
        return ""
    if _only_rises(values[known], bright):
        return "only ever rises within a day, as a running total does"
    if len(night) >= 3 and _quantile(night, 0.8) > max(0.12 * bright, 0):
        return "is not dark when the sun is down"
    depth = -min(_quantile(night, 0.15) if len(night) >= 3 else 0, _quantile(values[known], 0.04))
    # A pyranometer reads as low as −20 W/m² under a clear night sky.
    negative = depth > max(0.05 * bright, 0) and (depth > 20 or bright < 8) and known.sum() >= _FEWEST_ROWS
    return "falls far below zero" if negative else ""


def _clearest_range(sky: SampleSun, days: int) -> tuple[float, float]:
    """Where the clearness index of a record's brightest rows lies."""
    if sky.step == MONTH_SECONDS:
        return 0.33, 0.82
    highest = 0.88 if sky.step == DAY_SECONDS else 0.95 if sky.step >= 1800 else 1.15
    return (0.2 if days < 5 else 0.4 if days < 20 else 0.55), highest


def _best_reading(raw: Array, rows: Array, sky: SampleSun, named: Reading | None) -> tuple[Reading, float, float]:
    """The unit that fits best, the clearness index of the brightest rows in it, and what the fit costs."""
    low, high = _clearest_range(sky, sky.days(rows))
    brightest = max(_quantile(raw[rows] / sky.top[rows], 0.95), 1e-12)
    fits = []
    for reading in possible_readings(sky.step, named):
        kt = brightest * float(reading.factor(sky.step / 3600))
        outside = max(0, np.log(low / kt), np.log(kt / high))
        unusual = sky.within_day and reading.unit != "W/m2" if named is None else reading.unit != named.unit
        cost = min(10 * outside, 4) + ((1.5 if named is None else 3) if unusual else 0)
        fits.append((cost + 0.5 * abs(np.log(kt / 0.72)), reading, kt, cost))
    return min(fits, key=lambda fit: fit[0])[1:]


def _is_cloudless(watts: Array, rows: Array, sky: SampleSun) -> bool:
    """True if the sun's position and the season explain every value."""
    rows = rows & (watts > 0) & (sky.cos_zenith > 0.3)
    if rows.sum() < 15:
        return False
    cosine, season = sky.cos_zenith[rows], 2 * np.pi * sky.middles[rows] / (365.25 * DAY_SECONDS)
    terms = [np.ones(len(cosine)), np.sin(season), np.cos(season)]
    if sky.within_day:
        terms += [1 / cosine, np.sin(np.pi * sky.solar_time[rows] / 12) / cosine]
    if sky.days(rows) < 30:
        del terms[1:3]
    basis, kt = np.array(terms).T, np.log(watts[rows] / sky.top[rows])
    return bool(np.std(kt - basis @ np.linalg.lstsq(basis, kt)[0]) < 0.03)


def _clearest_by_season(kt: Array, top: Array) -> list[float]:
    """The clearness of the best days in winter, between and in summer; nothing if the record has no seasons."""
    if len(kt) < 60 or _quantile(top, 0.9) < 1.5 * _quantile(top, 0.1):
        return []
    return [_quantile(part, 0.95) for part in np.array_split(kt[np.argsort(top)], 3)]


def _lean(watts: Array, rows: Array, sky: SampleSun) -> float:
    """How far the clearest rows depart from a level sensor's: brighter at low sun, or on one side of noon."""
    if rows.sum() < 24:
        return 0.0
    kt, cosine, morning = watts[rows] / sky.top[rows], sky.cos_zenith[rows], sky.solar_time[rows] < 12
    low = cosine < 0.7 * cosine.max()
    parts = (kt[low & morning], kt[low & ~morning], kt[~low])
    if min(map(len, parts)) < 4:
        return 0.0
    early, late, noon = (max(_quantile(part, 0.9), 1e-6) for part in parts)
    return float(max(0, np.log(max(early, late) / noon) - 0.1) + max(0, abs(np.log(early / late)) - 0.4))


def as_global(values: Array, sky: SampleSun, named: Reading | None) -> Verdict:
    """`named` is the unit that the file or the user gives, if any."""
    if fault := darkness_fault(values, sky):
        return Verdict(fault=fault)
    known = np.isfinite(values)
    day = known & sky.daylight
    if day.sum() < (_FEWEST_ROWS if sky.within_day else 1):
        return Verdict(reading=named or Reading("W/m2"))
    bright = _quantile(values[day], 0.99)
    unlit = (values[day] <= 0.002 * bright).mean()
    if unlit > 0.7:
        return Verdict(fault="is mostly zero in daylight")
    highest = day & (sky.top >= 0.6 * _quantile(sky.top[day], 0.95)) if sky.within_day else day
    reading, clearest, cost = _best_reading(values, highest, sky, named)
    watts = values * reading.factor(sky.hours)
    kt = watts[highest] / sky.top[highest]
    if len(kt) >= _FEWEST_ROWS and _quantile(kt, 0.2) > 0.93 and clearest < 1.12 and np.std(kt) < 0.05:
        return Verdict(fault="equals the sunlight above the atmosphere")
    lit = known & (sky.top > 0)
    room = 1.05 if sky.step < 1800 else 0.93
    above = (watts[lit] > room * sky.ceiling[lit] + (20 if sky.within_day else 5)).mean()
    cloudless = sky.step != MONTH_SECONDS and _is_cloudless(watts, day, sky)
    cost += min(30 * max(above - (0 if sky.within_day else 0.02), 0), 4) + min(25 * unlit, 4)
    if cloudless and (days := sky.days(day)) >= 3:
        cost += 3 if days < 20 else 4
    if not sky.within_day:
        seasons = _clearest_by_season(kt, sky.top[day])
        alike = bool(seasons) and min(seasons) > 0.5 and max(seasons) < min(0.9, 1.35 * min(seasons))
        cost += 4 if seasons and max(seasons) > 2.2 * min(seasons) else 0
        sound = cost < 1 and not cloudless and np.ptp(values[day]) > 0
        proven = sound and (named is not None or (alike and _quantile(kt, 0.03) < 0.4))
        return Verdict(-cost, proven=proven, tested=True, reading=reading)

    night, follows = values[known & sky.night], 1.0
    if lit.sum() >= 20 and np.std(sky.cos_zenith[lit]) > 0.1:
        follows = np.corrcoef(values[lit], sky.top[lit])[0, 1] if np.std(values[lit]) > 1e-9 * bright else 0.0
    dawn = values[lit & (sky.ceiling < 0.3 * sky.top.max())]
    bright_at_dawn = len(dawn) >= _FEWEST_ROWS and _quantile(dawn, 0.5) > 0.6 * _quantile(values[highest], 0.5)
    if (follows < 0.2 or bright_at_dawn) and len(night) < 3:
        return Verdict(fault="does not follow the sun")
    glow = float((np.abs(night) > 0.04 * bright).mean()) if len(night) else 0.0
    cost += min(15 * glow, 4) + 6 * max(0, 0.45 - follows) + min(6 * (lean := _lean(watts, day, sky)), 4)
    # In other units, dim light of another kind can pass for global; unless W/m² is out of the question.
    in_watts = clearest / float(reading.factor(sky.step / 3600))
    sure_unit = named is not None or reading.unit == "W/m2" or not 0.03 < in_watts < 2.2
    shown = len(night) >= 3 or 0.5 < follows < 1
    sound = max(above, unlit, glow) < 0.03 and 0.55 < clearest < _clearest_range(sky, 0)[1] and not cloudless
    return Verdict(
        -cost, proven=sound and sure_unit and shown and follows > 0.4 and lean < 0.1, tested=True, reading=reading
    )


def usual_share(kt: Array, sky: SampleSun) -> Array:
    return np.interp(kt, *(_MONTHLY_SHARE if sky.step == MONTH_SECONDS else _HOURLY_SHARE))


def as_diffuse(dhi: Array, ghi: Array, sky: SampleSun) -> Verdict:
    """Both in W/m². Diffuse lies within global, equals it under cloud, and is a small part under a clear sky."""
    rows = sky.daylight & np.isfinite(dhi) & (ghi > 0.04 * sky.top)
    if rows.sum() < (_FEWEST_ROWS if sky.within_day else 3):
        return Verdict()
    share, kt = dhi[rows] / ghi[rows], ghi[rows] / sky.top[rows]
    usual = usual_share(kt, sky)
    misfit, misfit_as_beam = (float(np.abs(np.clip(k, -1, 2) - usual).mean()) for k in (share, 1 - share))
    dull, clear = share[kt < 0.25], share[kt > 0.62]
    under_cloud = _quantile(dull, 0.5) if len(dull) >= 4 else None
    under_sun = _quantile(clear, 0.5) if len(clear) >= 4 else None
    fixed = _quantile(share, 0.9) - _quantile(share, 0.1) < 0.15 * abs(_quantile(share, 0.5))
    if (share > 1.15).mean() > 0.15:
        return Verdict(fault="is often above global")
    if (share < -0.1).mean() > 0.1:
        return Verdict(fault="is often below zero")
    if sky.step != MONTH_SECONDS and misfit_as_beam < 0.2 and misfit > misfit_as_beam + 0.2:
        return Verdict(fault="rises and falls as direct light does")
    if (share < 0.02).mean() > 0.7:
        return Verdict(fault="is mostly zero in daylight")
    doubt = ""
    if under_cloud is not None and under_cloud < 0.6:
        if fixed:
            return Verdict(fault=LIKE_REFLECTED)
        doubt = "is far below global under cloud"
        if under_cloud < 0.25 and _quantile(share, 0.98) < 0.5:  # a failing sensor is left to quality control
            return Verdict(fault=doubt)
    elif under_sun is not None and under_sun > 0.85:
        doubt = "stays as high as global under a clear sky"
    elif fixed and _quantile(share, 0.5) < 0.8 and sky.step != MONTH_SECONDS:
        if np.ptp(np.quantile(share, [0.25, 0.75])) > 0.01 * _quantile(share, 0.5):
            return Verdict(fault=LIKE_REFLECTED)
        doubt = "is a fixed share of global, so it was calculated and not measured"
    elif (share < 0.04).mean() > 0.08:
        doubt = "is often less than even the clearest sky gives"
    elif misfit > 0.27:
        doubt = "does not vary with cloud as diffuse does"
    equal_under_cloud = under_cloud is not None and 0.85 < under_cloud < 1.06
    varies = np.ptp(usual) > 0.4 and np.std(share) > 0.1 and np.corrcoef(share, usual)[0, 1] > 0.8
    shown = (equal_under_cloud and under_sun is not None and under_sun < 0.5) or (varies and under_cloud is None)
    score = np.clip(3 - 20 * (misfit - 0.08), -3, 3) - min(15 * ((share > 1.06) | (share < 0.02)).mean(), 3)
    proven = bool(shown and misfit < 0.15 and (share > 1.06).mean() < 0.05 and not doubt)
    return Verdict(float(score) - (1.5 if doubt else 0), proven=proven, doubt=doubt, tested=True)


def could_be_normal(direct: Array, ghi: Array, sky: SampleSun) -> bool | None:
    """Under a clear, low sun, direct normal passes global. None if the record has no such rows."""
    rows = sky.daylight & (sky.cos_zenith < 0.5) & (ghi > 0.58 * sky.top) & np.isfinite(direct)
    return bool((direct[rows] > 1.05 * ghi[rows]).mean() > 0.2) if rows.sum() >= 4 else None


def shines_under_cloud(direct: Array, ghi: Array, sky: SampleSun) -> bool:
    """Thick cloud stops the beam, but not the light on a tilted sensor."""
    rows = sky.daylight & (ghi > 0.04 * sky.top) & (ghi < 0.3 * sky.top) & np.isfinite(direct)
    return bool(sky.within_day and rows.sum() >= 3 and _quantile(direct[rows] / ghi[rows], 0.25) > 0.5)


def closure_error(ghi: Array, dhi: Array, beam: Array, sky: SampleSun) -> float | None:
    """By what share of global the three components fail to add up; None if the beam is too faint to tell."""
    rows = sky.daylight & np.isfinite(ghi + dhi + beam)
    total = ghi[rows].sum()
    if rows.sum() < 3 or max(beam[rows].sum(), total - dhi[rows].sum()) < 0.08 * total:
        return None
    return float(ratio(np.abs(ghi - dhi - beam)[rows].sum(), total, 1))


def angstrom_misfit(relative_sunshine: Array, kt: Array) -> float:
    """The mean distance from kt = 0.25 + 0.50 n/N, the default of FAO-56 (Allen et al. 1998)."""
    apart = np.abs(kt - 0.25 - 0.5 * relative_sunshine)
    return float(apart[np.isfinite(apart)].mean()) if np.isfinite(apart).any() else 0.0


def tracks_sunshine(ghi: Array, duration: Array, sky: SampleSun) -> bool:
    """True if daily global (W/m²) rises and falls with this column, read as hours, tenths or minutes of sun."""
    rows = sky.daylight & np.isfinite(ghi + duration)
    if sky.step != DAY_SECONDS or rows.sum() < 14 or np.ptp(duration[rows]) == 0 or duration[rows].min() < -1:
        return False
    kt, hours = ghi[rows] / sky.top[rows], duration[rows] / (24 * sky.sunlit[rows])
    fits = any(hours.max() < 1.05 * n and angstrom_misfit(hours / n, kt) < 0.09 for n in (1, 10, 60, 3600))
    return bool(fits and np.std(kt) > 0.05 and np.corrcoef(kt, hours)[0, 1] > 0.85)
