"""The numbers by which a column is tested as global, diffuse or direct light. `rules` says what each is worth."""

from dataclasses import dataclass

import numpy as np

from solarcore.arrays import Array, ratio
from solarcore.measurements import MONTH_SECONDS
from solarcore.readers.checks import rules
from solarcore.readers.checks.candidates import correlation, quantile, share
from solarcore.readers.checks.scaling import WATTS, Brightness, LightUnit
from solarcore.readers.checks.sky import SampleSun
from solarcore.readers.checks.weighing import Score
from solarcore.sun import DAY_SECONDS

_TINY = 1e-9
_DEEPEST_OFFSET = 20  # W/m² below zero, under a clear night sky
_HIGH_SUN = 0.7  # of the record's highest


@dataclass(frozen=True, eq=False)
class AsGlobal:
    unit: LightUnit
    watts: Array
    scores: list[Score]


def _only_rises(values: Array, bright: float) -> bool:
    """A day's running total climbs, rests through the evening, and falls only when it is reset."""
    steps = np.diff(values)
    rises = (steps > 0).sum()
    rests = ((steps == 0) & (values[1:] > bright / 10)).sum()
    return bool(rises >= rules.FEWEST_FOR_A_TREND and (steps < 0).sum() < rises / 4 and rests > rises / 10)


def as_any_light(values: Array, sky: SampleSun) -> list[Score]:
    known = np.isfinite(values)
    if not known.any():
        return [rules.NO_NUMBERS()]
    if not sky.within_day:
        return [rules.OFTEN_NEGATIVE(share(values[known] < 0))]
    bright = max(quantile(values[known], 0.99, fewest=1), _TINY)
    night = values[known & sky.midnight]
    only_night = not (known & sky.daylight).any() and (sky.located or not len(night))
    if only_night and bright < rules.FAINT_WATTS:
        return []
    depth = -np.fmin(quantile(night, 0.15), quantile(values[known], 0.04))
    # Small numbers are in a larger unit than W/m², where only a share of the peak means anything.
    offset = max(bright / 20, _DEEPEST_OFFSET if bright > _DEEPEST_OFFSET / 2 else 0)
    return [
        rules.RUNNING_TOTAL(_only_rises(values[known], bright)),
        rules.LIT_AT_NIGHT(quantile(night, 0.8) / bright),
        rules.BELOW_ZERO(depth / offset),
    ]


def cloud_scatter(values: Array, sky: SampleSun) -> float:
    """The scatter of log kt that the sun's position and the season leave unexplained."""
    cosine = sky.sun.cos_zenith
    rows = sky.daylight & (values > 0) & (cosine > min(2 * rules.LOWEST_SUN, cosine.max() / 2))
    if rows.sum() < rules.FEWEST_FOR_A_TREND or sky.days(rows) < 3 or sky.step == MONTH_SECONDS:
        return np.nan
    terms = [np.ones(rows.sum())]
    if np.ptp(sky.middles[rows]) > MONTH_SECONDS:
        season = 2 * np.pi * sky.middles[rows] / (12 * MONTH_SECONDS)
        terms += [np.sin(season), np.cos(season)]
    if sky.within_day:
        air_mass = 1 / cosine[rows]
        terms += [air_mass, air_mass * np.sin(np.pi * sky.sun.solar_time[rows] / 12)]
    basis = np.array(terms).T
    log_kt = np.log(values[rows] / sky.top[rows])
    return float(np.std(log_kt - basis @ np.linalg.lstsq(basis, log_kt)[0]))


def _log_clearest(watts: Array, rows: Array, sky: SampleSun) -> float:
    return np.log(max(quantile(watts[rows] / sky.top[rows], 0.9), _TINY))


def _either_side(watts: Array, rows: Array, sky: SampleSun) -> list[float]:
    """The log of the clearest kt before noon, and after it."""
    morning = sky.sun.solar_time < 12
    return [_log_clearest(watts, rows & side, sky) for side in (morning, ~morning)]


def _sides_apart(watts: Array, rows: Array, sky: SampleSun) -> float:
    return float(np.ptp(_either_side(watts, rows, sky)))


def _through_the_day(watts: Array, day: Array, sky: SampleSun) -> list[Score]:
    known = np.isfinite(watts)
    cosine = sky.sun.cos_zenith
    up = known & (sky.top > 0)
    follows = correlation(watts[up], sky.top[up], least_spread=100)
    high = day & (cosine >= _HIGH_SUN * cosine[day].max())
    dawn = quantile(watts[up & (sky.ceiling < sky.top.max() / 3)], 0.5)
    night = watts[known & sky.night]
    low_over_high = np.fmax.reduce(_either_side(watts, day & ~high, sky)) - _log_clearest(watts, high, sky)
    by_day = [rules.IGNORES_THE_SUN(follows), rules.BRIGHT_AT_DAWN(dawn / max(quantile(watts[high], 0.5), _TINY))]
    return [
        *(by_day if len(night) < rules.FEWEST_ROWS else []),
        rules.FOLLOWS_BADLY(follows),
        rules.GLOWS(share(np.abs(night) > rules.DARKEST_KT * watts[day].max())),
        rules.LOW_SUN_BRIGHT(low_over_high),
        rules.LOW_SUN_DIM(low_over_high),
        rules.LOPSIDED(_sides_apart(watts, day & ~high, sky)),
    ]


def seasons_apart(watts: Array, sky: SampleSun) -> float:
    """How many times clearer the best days of one season are than another's. NaN for a record without seasons."""
    day = sky.daylight & np.isfinite(watts)
    top = sky.top[day]
    if day.sum() < 4 * rules.FEWEST_FOR_A_TREND or quantile(top, 0.9) < 1.5 * quantile(top, 0.1):
        return np.nan
    clearest = [quantile(kt, 0.95) for kt in np.array_split((watts[day] / top)[np.argsort(top)], 3)]
    return max(clearest) / max(min(clearest), _TINY)


def _in_best_unit(brightness: Brightness, named: LightUnit | None) -> tuple[LightUnit, bool]:
    """The unit, and whether it is one in which other light would pass for global too."""
    stated = brightness.as_named(named or WATTS)
    fitting = [] if named and not stated.ruled_out else brightness.guessed()
    if not fitting or fitting[0].value == stated.value:
        return stated.value, False
    faintest, brightest = rules.WATTS_OF_OTHER_LIGHT
    could_be_watts = brightness.sky.within_day and faintest < brightness.clearness(WATTS) < brightest
    return fitting[0].value, bool(named or could_be_watts)


def as_global(values: Array, sky: SampleSun, named: LightUnit | None) -> AsGlobal:
    """`named` is the unit that the file or the user gives, if any."""
    scores = as_any_light(values, sky)
    day = np.isfinite(values) & sky.daylight
    if any(score.fatal for score in scores) or day.sum() < (rules.FEWEST_ROWS if sky.within_day else 1):
        unit = named or WATTS
        return AsGlobal(unit, values * unit.factor(sky.hours), [*scores, rules.UNTESTED()])
    brightness = Brightness(values, sky)
    unit, doubtful = _in_best_unit(brightness, named)
    watts = values * unit.factor(sky.hours)
    kt = watts[day] / sky.top[day]
    unlit = (watts[day] <= rules.UNLIT * watts[day].max()).mean()
    scores += [
        rules.MOSTLY_ZERO(unlit),
        rules.IS_EXTRATERRESTRIAL(share(np.abs(kt - 1) < rules.SAME_H0)),
        rules.OFTEN_ZERO(unlit),
        rules.OTHER_UNIT(doubtful),
        rules.ABOVE_THE_SKY(sky.too_bright(watts)),
        rules.DIM(brightness.usual / brightness.clearness(unit)),
        rules.CLOUDLESS(cloud_scatter(watts, sky)),
    ]
    if sky.within_day:
        return AsGlobal(unit, watts, scores + _through_the_day(watts, day, sky))
    return AsGlobal(unit, watts, [*scores, rules.UNEVEN_SEASONS(seasons_apart(watts, sky))])


def gain_in_sunshine(watts: Array, other: Array, sky: SampleSun) -> float:
    """A tilted sensor sees less of an overcast sky than a level one, and at some hours more of the sun.

    This is its ratio to `other` at those hours over its ratio under cloud; NaN if it does not lose under cloud.
    """
    rows = sky.daylight & (watts > 0) & (other > rules.DARKEST_KT * sky.top)
    gain = watts[rows] / other[rows]
    dull = gain[other[rows] < 1.5 * rules.OVERCAST_KT * sky.top[rows]]
    under_cloud = quantile(dull, 0.5)
    steady = quantile(dull, 0.75) < rules.ROUNDING**2 * quantile(dull, 0.25)
    least, most = rules.TILTED_UNDER_CLOUD
    return quantile(gain, 0.9) / under_cloud if steady and least < under_cloud < most else np.nan


def peaks_over(watts: Array, other: Array, sky: SampleSun) -> float:
    """Under cloud all sensors agree, or keep a steady ratio; an interval's maximum does not.

    This is the range of its ratio to `other`, from quartile to quartile; NaN unless it is always somewhat above.
    """
    rows = sky.daylight & (other > rules.DARKEST_KT * sky.top) & (other < 1.2 * rules.OVERCAST_KT * sky.top)
    gain = watts[rows] / other[rows]
    tilted = gain_at_low_sun(other, watts, sky) < rules.FADES_BESIDE.fine
    least, most = rules.USUAL_PEAK
    above = quantile(gain, 0.05, rules.FEWEST_FOR_A_TREND) > rules.ROUNDING and least < quantile(gain, 0.5) < most
    return quantile(gain, 0.75) / quantile(gain, 0.25) if above and sky.within_day and not tilted else np.nan


def gain_at_low_sun(watts: Array, other: Array, sky: SampleSun) -> float:
    """In summer, a sensor that is tilted to the equator has the low sun behind it.

    This is its ratio to `other` at low sun over that at high sun, where the sun is out.
    """
    rows = sky.daylight & (watts > 0) & (other > 2 * rules.OVERCAST_KT * sky.top)
    gain = watts[rows] / other[rows]
    low = sky.sun.cos_zenith[rows] < _HIGH_SUN * sky.sun.cos_zenith.max()
    return quantile(gain[low], 0.5) / quantile(gain[~low], 0.5) if sky.within_day else np.nan


def as_diffuse(dhi: Array, ghi: Array, sky: SampleSun) -> list[Score]:
    """Both in W/m². Diffuse lies within global, equals it under cloud, and is a small part under a clear sky."""
    rows = sky.daylight & np.isfinite(dhi) & (ghi > rules.DARKEST_KT * sky.top)
    if rows.sum() < rules.FEWEST_ROWS:
        return [rules.UNTESTED()]
    monthly = sky.step == MONTH_SECONDS
    k = dhi[rows] / ghi[rows]
    kt = ghi[rows] / sky.top[rows]
    usual = np.interp(kt, *(rules.MONTHLY_SHARE if monthly else rules.HOURLY_SHARE))
    under_cloud = quantile(k[kt < rules.OVERCAST_KT], 0.5)
    scores = [
        rules.ABOVE_GLOBAL(share(k > rules.FAR_ABOVE)),
        rules.OFTEN_NEGATIVE(share(k < 1 - rules.FAR_ABOVE)),
        rules.MOSTLY_ZERO(share(k < rules.DARKEST_KT / 2)),
    ]
    dusk = sky.within_day & ~sky.daylight & (ghi > 0) & np.isfinite(dhi)
    scores.append(rules.ABOVE_AT_DUSK(share(dhi[dusk] > rules.FAR_ABOVE * ghi[dusk] + rules.FAINT_WATTS)))
    unusual = rules.UNUSUAL_SHARE(np.abs(k - usual).mean())
    if monthly or len(k) < rules.FEWEST_FOR_A_TREND:
        return [*scores, unusual]
    middle = max(quantile(k, 0.5), _TINY)
    spread = np.nan if middle > rules.OVERCAST_SHARE else (quantile(k, 0.9) - quantile(k, 0.1)) / middle
    calculated = rules.CALCULATED((quantile(k, 0.75) - quantile(k, 0.25)) / middle)
    if calculated.failed and middle <= rules.OVERCAST_SHARE:
        return [*scores, calculated, unusual]
    follows = correlation(np.clip(k, 0, 1), usual, least_spread=0.05)
    failing = rules.LOW_UNDER_CLOUD(under_cloud)
    clear = (
        middle < rules.SMOOTH_SKY[0]
        and follows < rules.IGNORES_CLOUD.fine
        and cloud_scatter(dhi, sky) < rules.SMOOTH_SKY[1]
    )
    # A failing sensor, or a sky without cloud, explains a share that ignores the clouds; morning fog, one that leans.
    leans = not follows > rules.LIKE_DIFFUSE.fine and sky.days(rows) >= rules.FEWEST_ROWS
    # Over days, any steady number is a larger share of a duller day. Only diffuse equals the dullest.
    telling = sky.within_day or abs(under_cloud - 1) < rules.SAME_DIFFUSE
    return [
        *scores,
        rules.NEVER_NEAR_GLOBAL(np.maximum(2 * under_cloud, quantile(k, 0.98))),
        rules.LIKE_REFLECTED(spread),
        rules.LIKE_DIRECT(follows),
        rules.IGNORES_CLOUD(np.nan if failing.failed or clear else follows),
        rules.ONE_SIDED(_sides_apart(dhi, rows, sky) if leans else np.nan),
        failing,
        rules.HIGH_UNDER_SUN(quantile(k[kt > rules.CLEAR_KT], 0.5)),
        rules.TOO_FAINT(share(k < rules.DARKEST_KT)),
        unusual,
        rules.LIKE_DIFFUSE(follows if telling else np.nan),
    ]


def as_direct(watts: Array, normal: bool, ghi: Array, sky: SampleSun, named: bool = True) -> list[Score]:
    """Direct light leaves a remainder of global that behaves like diffuse, and thick cloud stops it."""
    beam = on_horizontal(watts, sky) if normal else watts
    remainder = as_diffuse(ghi - beam, ghi, sky)
    if any(score.fatal for score in remainder):
        return [rules.NO_REMAINDER()]
    if not sky.within_day:
        return remainder
    rows = sky.daylight & np.isfinite(watts) & (ghi > rules.DARKEST_KT * sky.top)
    over_global = watts[rows] / ghi[rows]
    kt = ghi[rows] / sky.top[rows]
    passes = over_global > rules.ROUNDING
    clear_and_low = (kt > rules.CLEAR_KT) & (sky.sun.cos_zenith[rows] < rules.LOW_SUN)
    under_cloud = quantile(over_global[kt < rules.OVERCAST_KT], 0.25)
    clouds = cloud_scatter(ghi, sky)
    return [
        rules.SHINES_UNDER_CLOUD(under_cloud),
        rules.NO_CLOUD_SEEN(normal and not named and np.isnan(under_cloud)),
        rules.TOO_STEADY(cloud_scatter(beam, sky) / clouds if clouds > rules.CLOUDLESS.fine and normal else np.nan),
        rules.NOT_NORMAL(share(passes[clear_and_low])) if normal else rules.NOT_HORIZONTAL(share(passes)),
        *remainder,
    ]


def on_horizontal(dni: Array, sky: SampleSun) -> Array:
    """NaN for sums over more than three hours, in which the sun moves too far."""
    return dni * (sky.sun.cos_zenith if sky.step <= DAY_SECONDS / 8 else np.nan)


def closure_error(ghi: Array, dhi: Array, beam: Array, sky: SampleSun) -> float:
    """By what share of global the three components fail to add up; NaN if the beam is too faint to tell."""
    rows = sky.daylight & np.isfinite(ghi + dhi + beam)
    total = ghi[rows].sum()
    if rows.sum() < 3 or max(beam[rows].sum(), total - dhi[rows].sum()) < rules.SAME_DIFFUSE * total:
        return np.nan
    return float(ratio(np.abs(ghi - dhi - beam)[rows].sum(), total, 1))


def agree(first: Array, second: Array, within: float) -> bool:
    """True for two sensors of one quantity."""
    both = np.isfinite(first + second) & (np.maximum(first, second) > 0)
    return bool(both.any() and np.abs(first - second)[both].sum() <= within * np.abs(first[both]).sum())
