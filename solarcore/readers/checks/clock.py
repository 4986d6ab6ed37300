"""Settle a record's clock: its zone, and whether a stamp starts, centres or ends its interval."""

from contextlib import suppress
from dataclasses import dataclass, replace
from zoneinfo import ZoneInfo

import numpy as np

from solarcore.arrays import Array, filled
from solarcore.errors import InputError
from solarcore.measurements import Finding, month_count
from solarcore.places import Place
from solarcore.readers.checks import rules
from solarcore.readers.checks.sun_shift import SunShift, measure_shift, wrapped
from solarcore.readers.checks.weighing import Candidate, Score, standing
from solarcore.readers.settings import PAST_START, Note, ReadOptions, Stated
from solarcore.readers.tables.stamps import Stamps
from solarcore.readers.zones import Zone, civil_zone, offset_on, parse_zone, to_utc, zone_name
from solarcore.sun import DAY_SECONDS

_LABEL_WORDS = {"start": "starts", "centre": "is the middle of", "end": "ends"}
_MOST_STAMPS = 100_000  # a longer record has weeks enough for the sun to show daylight saving
_SURE_DAYS = 7
_SUN_MINUTES = 5  # the sun tells no finer, so a label matters only where half a step is more


@dataclass(frozen=True)
class Clock:
    starts: Array
    offset_seconds: int
    finding: Finding
    warnings: tuple[str, ...]
    zone: Zone | None = None


@dataclass(frozen=True, eq=False)
class _Zoned:
    """The stamps in UTC, and how far they then are from the sun."""

    stamps: Array
    zone: Zone
    source: str
    shift: SunShift | None = None
    warning: str = ""


@dataclass(frozen=True, eq=False)
class _Light:
    """A record on its own clock. `labels` are those that it may have, the likeliest first."""

    wall: Array
    ghi: Array
    step: int
    place: Place | None
    labels: list[str]

    def shift(self, stamps: Array) -> SunShift | None:
        return measure_shift(stamps, self.ghi, self.step, self.place) if self.place else None

    def error(self, shift: SunShift, label: str, offset: float = 0) -> float:
        """Minutes by which the light comes before the sun, if the stamps are read this way."""
        return float(wrapped(shift.minutes + 60 * offset - (0.5 - PAST_START[label]) * self.step / 60))

    def best(self, shift: SunShift, offsets: dict[float, Score]) -> tuple[float, str, bool]:
        """The offset and the label that fit best, and whether they fit at all."""
        candidates = []
        for offset, prior in offsets.items():
            for label in self.labels:
                scores = [rules.OFF_THE_SUN(abs(self.error(shift, label, offset))), prior]
                if label != self.labels[0]:
                    scores += [rules.LESS_USUAL_LABEL[label], rules.FEW_DAYS(1 / shift.days)]
                candidates.append(Candidate((offset, label), scores))
        offset, label = standing(candidates)[0].value
        return offset, label, abs(self.error(shift, label, offset)) <= shift.tolerance

    def at(self, offset: float, source: str, shift: SunShift | None, warning: str = "") -> _Zoned:
        moved = shift and replace(shift, minutes=shift.minutes + 60 * offset)
        return _Zoned(to_utc(self.wall, offset), offset, source, moved, warning)


def _possible_labels(wall: Array, step: int) -> list[str]:
    ends_at_midnight = len(wall) >= 12 and wall.min() % DAY_SECONDS == step and wall.max() % DAY_SECONDS == 0
    labels = ["end", "start"] if ends_at_midnight else ["start", "end"]
    if step < 2 * 60 * _SUN_MINUTES:
        return labels[:1]
    return [*labels, "centre"] if step >= 1800 else labels


def _amount(minutes: float) -> str:
    return f"{abs(minutes) / 60:.1f} hours" if abs(minutes) >= 90 else f"{abs(minutes):.0f} minutes"


def _as_stated(wall: Array, carried: Array | None, stated: float | None, tz: str | None) -> _Zoned | None:
    if tz:
        zone = parse_zone(tz)
        written = stated if carried is None else np.nanmin(carried) / 3600
        warning = ""
        if written is not None and isinstance(zone, float) and zone != written:
            warning = f"The file says {zone_name(written)}, but the time zone that you gave was used."
        return _Zoned(to_utc(wall, zone), zone, "You gave the zone", warning=warning)
    if carried is not None:
        usual = float(np.nanmin(carried))
        offsets = round(usual) if usual == np.nanmax(carried) else filled(carried, usual).astype(np.int64)
        return _Zoned(wall - offsets, usual / 3600, "The stamps carry their offset")
    if stated is not None and not abs(stated) <= 14:
        raise InputError(f"The file gives a time zone of {stated:g} hours, which does not exist. Give the zone.", "tz")
    return None if stated is None else _Zoned(to_utc(wall, stated), stated, "The file gives the zone")


def _in_civil_time(light: _Light, shift: SunShift, zone: ZoneInfo) -> _Zoned | None:
    """The place's civil time, if that explains jumps in the light, or an hour that the stamps skip or repeat."""
    even = np.abs(np.diff(light.wall)) == light.step
    if not shift.jumps and (even.all() or len(even) > _MOST_STAMPS):
        return None
    with suppress(InputError):
        stamps = to_utc(light.wall, zone)
        if shift.jumps or (np.abs(np.diff(stamps)) == light.step).sum() > even.sum():
            civil = light.shift(stamps)
            if civil and not civil.jumps and abs(civil.minutes) < 50:  # under an hour, whatever the label
                note = Note(f"The clock jumps with daylight saving, so it was read as {zone_name(zone)}.")
                return _Zoned(stamps, zone, "The zone was found from the sun", civil, note)
    return None


def _from_the_sun(light: _Light, keeps_standard_time: bool) -> _Zoned:
    start = "We found no time zone in the file"
    place = light.place
    if place is None:
        raise InputError(
            f"{start}, and it does not say where it was measured. Give its latitude and longitude.", "site"
        )
    year = 1970 + int(month_count(light.wall[:1])[0]) // 12
    standard, summer = sorted(offset_on(civil_zone(place), year, month) for month in (1, 7))
    shift = light.shift(light.wall)
    if shift and (civil := _in_civil_time(light, shift, civil_zone(place))):
        return civil
    if keeps_standard_time and (shift is None or light.best(shift, {standard: Score(0)})[2]):
        return light.at(standard, "The format keeps local standard time", shift)
    if shift is None:
        raise InputError(f"{start}, and it has too little daylight to tell from the sun. Give the time zone.", "tz")
    offsets = dict.fromkeys((summer, float(place.solar_zone_hours)), rules.LESS_USUAL_ZONE)
    offset, label, usual = light.best(shift, offsets | dict.fromkeys((0.0, standard), Score(0)))
    advice = "Give the time zone if that is wrong."
    if not usual:
        anywhere = {half / 2: rules.LESS_USUAL_ZONE if half % 2 else Score(0) for half in range(-24, 25)}
        offset, label, _ = light.best(shift, anywhere)
        advice = "That is unusual at this longitude: check the place, or give the time zone."
    warning = (
        f"{start}. The sun fits {zone_name(offset)}, where each stamp {_LABEL_WORDS[label]} its interval. {advice}"
    )
    sure = usual and shift.days >= _SURE_DAYS
    return light.at(offset, "The zone was found from the sun", shift, Note(warning) if sure else warning)


def _disagreement(error: float, zone: Zone) -> str:
    side = "early" if error > 0 else "late"
    sentences = [f"The clock does not match the sun: as read, the light comes {_amount(error)} too {side}."]
    if not isinstance(zone, ZoneInfo):
        sentences.append(f"{zone_name(float(wrapped(60 * zone - 30 * round(error / 30))) / 60)} would fit.")
    advice = "Check the time zone, the interval label and the longitude; until then the results are unreliable."
    return " ".join([*sentences, advice])


def _jump_warning(shift: SunShift) -> str:
    jump = shift.jumps[0]
    more = f", and in {len(shift.jumps) - 1} more stretch(es)" if len(shift.jumps) > 1 else ""
    cause = "The logger's clock may have been reset: split the file there."
    if round(abs(jump.minutes) / 30) == 2 or abs(jump.minutes) == 75:
        cause = "This may be daylight saving: give the zone's name if the clock observes it, or a fixed offset if not."
    when = f"from about {jump.first_day} to {jump.last_day}{more}"
    return f"The clock shifts partway through, by {_amount(jump.minutes)} {when}. {cause}"


def _label_by_sun(light: _Light, zoned: _Zoned, shift: SunShift) -> tuple[str, str, list[str]]:
    """The label, the sun's evidence for the whole clock, and warnings."""
    _, label, fits = light.best(shift, {0.0: Score(0)})
    warnings = [_jump_warning(shift)] if shift.jumps else []
    if not fits:
        label = "start" if "start" in light.labels else light.labels[0]
        warnings.insert(0, _disagreement(light.error(shift, label), zoned.zone))
    elif label not in (light.labels[0], "start") and not zoned.warning:
        warnings.append(
            f"By the sun, each stamp {_LABEL_WORDS[label]} its interval (or the clock is shifted by as much), so "
            "it was read that way. Set the interval label if that is wrong."
        )
    error = abs(light.error(shift, label))
    fit = f"within {_amount(max(error, _SUN_MINUTES))} of" if fits else f"{_amount(error)} away from"
    return label, f"Over {shift.days:,} day(s) the light is {fit} the sun.", warnings


def settle_clock(
    stamps: Stamps, stated: Stated, step: int, ghi: Array, place: Place | None, options: ReadOptions
) -> Clock:
    """A zone that the file or the user gives is never overruled. `stamps` are in whole seconds."""
    wall = stamps.wall + stated.shift_seconds if stated.shift_seconds else stamps.wall
    given = options.label or stated.label or stamps.label
    light = _Light(wall, ghi, step, place, [given] if given else _possible_labels(stamps.wall, step))
    zoned = _as_stated(wall, stamps.offsets, stated.utc_offset_hours, options.tz)
    zoned = replace(zoned, shift=light.shift(zoned.stamps)) if zoned else _from_the_sun(light, stated.standard_time)
    label = light.labels[0]
    evidence = "The sun could not confirm this."
    warnings: list[str] = []
    if zoned.shift:
        label, evidence, warnings = _label_by_sun(light, zoned, zoned.shift)
    if given:
        source = "you gave" if options.label else "the file gives"
    elif zoned.shift and len(light.labels) > 1 and (zoned.shift.days >= _SURE_DAYS or label != light.labels[0]):
        source = "the sun gives"
    else:
        source = "we assumed"
        if step > 2 * 60 * _SUN_MINUTES:
            warnings.append(f"The file does not say whether a stamp starts or ends its interval; {label} was assumed.")
    reading = f"{zone_name(zoned.zone)}; each stamp {_LABEL_WORDS[label]} its interval"
    finding = Finding(reading, f"{zoned.source}; {source} the label. {evidence}")
    starts = zoned.stamps - round(PAST_START[label] * step)
    offset = int(wall[0] - zoned.stamps[0])
    return Clock(starts, offset, finding, tuple(filter(None, [zoned.warning, *warnings])), zoned.zone)
