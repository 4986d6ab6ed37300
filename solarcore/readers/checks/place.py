"""Whether a record fits its place, or the same with a sign lost or the two numbers exchanged."""

from collections.abc import Callable, Iterator
from itertools import product

import numpy as np

from solarcore.arrays import Array
from solarcore.places import Place, time_zone_name
from solarcore.readers.checks import rules
from solarcore.readers.checks.candidates import AmbiguousFile, Choice, share
from solarcore.readers.checks.light import Judge
from solarcore.readers.checks.sky import SampleSun
from solarcore.readers.checks.sun_shift import wrapped
from solarcore.readers.checks.weighing import MARGIN, Candidate, Score, rivals, standing
from solarcore.readers.zones import civil_zone, offset_on
from solarcore.sun import DAY_SECONDS

_LIT = 0.01  # of the peak


def _hours_apart(hours: float) -> float:
    return abs(float(wrapped(60 * hours))) / 60


def _day_length_error(watts: Array, sky: SampleSun) -> float:
    """Hours a day of light with the sun down, or of darkness with it up."""
    known = np.isfinite(watts)
    lit = watts[known] > _LIT * np.nanmax(watts)
    up = sky.top[known] > 2 * _LIT * sky.top.max()
    hours_kept = len(np.unique(sky.middles % DAY_SECONDS // 3600)) * max(sky.step / 3600, 1)  # some keep no nights
    return min(hours_kept, 24) * abs(share(lit) - share(up))


def _tested(fit: Judge, zone_hours: float | None, priors: list[Score]) -> Candidate[Judge]:
    sky = fit.sky
    place = sky.place
    assert place
    scores = [rules.WRONG_SEASON(fit.misfit), *priors]
    if zone_hours:  # UTC is kept everywhere
        scores.append(rules.FAR_ZONE(_hours_apart(zone_hours - place.longitude / 15)))
    if sky.within_day and sky.shift is not None and fit.likeliest:
        zones = (
            [zone_hours] if zone_hours is not None else [0, offset_on(civil_zone(place), 2020, 1), place.longitude / 15]
        )
        scores.append(rules.FAR_CLOCK(min(_hours_apart(zone + sky.shift / 3600) for zone in zones) - sky.step / 7200))
        scores.append(rules.WRONG_DAY_LENGTH(_day_length_error(fit.likeliest.value.watts, sky)))
    return Candidate(fit, scores)


def _miswritten(latitude: float, longitude: float, has_longitude: bool) -> Iterator[tuple[Place, list[Score]]]:
    """Other places that the same two numbers may stand for, each with its priors."""
    if abs(longitude) <= 90 and has_longitude:
        yield Place(longitude, latitude), [rules.MISWRITTEN]
    for north, east in product((1, -1), (1, -1) if has_longitude else (1,)):
        if abs(latitude) <= 90 and (north, east) != (1, 1):
            place = Place(north * latitude, east * longitude, longitude_known=has_longitude)
            yield place, [rules.MISWRITTEN] * [north, east].count(-1)


def _near(one: Judge, other: Judge) -> bool:
    here = one.sky.place
    there = other.sky.place
    assert here and there
    same_latitude = abs(here.latitude - there.latitude) < rules.SAME_SUN_DEGREES
    return same_latitude and (not one.sky.within_day or abs(here.longitude - there.longitude) < rules.SAME_SUN_DEGREES)


def _at_sea(candidate: Candidate[Judge]) -> Candidate[Judge]:
    place = candidate.value.sky.place
    at_sea = place is not None and place.longitude_known and time_zone_name(place).startswith("Etc/")
    return Candidate(candidate.value, [*candidate.scores, rules.AT_SEA(at_sea)])


def _would_fit(written: Place, other: Place) -> str:
    if other.latitude == written.latitude:
        return f"A longitude of {other.longitude:g} would fit: check its sign (east is positive)."
    if other.longitude == written.longitude:
        return f"A latitude of {other.latitude:g} would fit: check the sign of the latitude (north is positive)."
    return f"{other.coordinates} would fit: check the signs, and which number is the latitude."


def choose_place(
    written: Place, zone_hours: float | None, fit_at: Callable[[Place], Judge], trusted: bool
) -> tuple[Judge, list[str]]:
    """The sun at the place that fits best, and a warning unless that is the place as written.

    The caller keeps a `trusted` place whatever fits, so no question is asked about it.
    """
    stated = _tested(fit_at(written), zone_hours, [])
    if stated.cost < rules.MISWRITTEN.cost - MARGIN or not stated.value.sky.located:  # no other can come close
        return stated.value, []
    others = _miswritten(written.latitude, written.longitude, written.longitude_known)
    stated = _at_sea(stated)
    tried = [_at_sea(_tested(fit_at(place), zone_hours, priors)) for place, priors in others]
    # Another place must pass every test, and not merely fit less badly.
    tried = [each for each in tried if each.value.sky.located and not any(score.failed for score in each.scores)]
    tried = [each for each in tried if each.misfit < stated.misfit - rules.MISWRITTEN.cost + MARGIN / 2]
    tried = [each for each in tried if not _near(each.value, stated.value)]
    best = standing([stated, *tried])[0]
    close = [best, *rivals(best, [stated, *tried], _near)]
    places = [each.value.sky.place for each in close if each is not stated and each.value.sky.place]
    if not places:
        return stated.value, []
    start = f"At {written.coordinates}, {stated.fault}."
    if trusted:
        return best.value, [f"{start} {_would_fit(written, places[0])}"]
    if len(close) == 1:
        return best.value, [f"{start} So the file's place was read as {places[0].coordinates}, which fits. Check it."]
    choices = [Choice(f"{place.latitude}, {place.longitude}", place.coordinates) for place in (*places, written)]
    raise AmbiguousFile(f"{start} {_would_fit(written, places[0])} Give the place.", "site", choices)
