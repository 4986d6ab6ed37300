"""Where a provider has kept two clocks, the sun chooses between them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from solarcore import sun
from solarcore.arrays import Array
from solarcore.places import Place
from solarcore.readers.checks import rules
from solarcore.readers.checks.sun_shift import measure_shift, wrapped
from solarcore.readers.checks.weighing import Candidate, standing
from solarcore.readers.settings import PAST_START, Convention, Note, Stated

_CLEAR_BEAM = 200  # W/m², enough for rounding not to matter
_SAME_COSINE = 0.01
_CLOSURE_ROWS = 400


@dataclass(frozen=True, eq=False)
class Applied:
    stated: Stated
    wall: Array
    note: str = ""


def _apply(convention: Convention, stated: Stated, wall: Array) -> Applied:
    offset = convention.utc_offset_hours
    if convention.utc_from is not None and not (earlier := wall < convention.utc_from).all():
        wall = np.where(earlier, wall - round(3600 * offset), wall)
        offset = 0
    stated = replace(stated, utc_offset_hours=offset, label=convention.label, shift_seconds=convention.shift_seconds)
    return Applied(stated, wall, convention.words)


def _middles(applied: Applied, step: int) -> Array:
    stated = applied.stated
    moved = stated.shift_seconds - 3600 * (stated.utc_offset_hours or 0) + (0.5 - PAST_START[stated.label or ""]) * step
    return applied.wall + round(moved)


def _minute_by_closure(middles: Array, values: Mapping[str, Array], place: Place) -> int | None:
    """Modelled components add up exactly at the instant that they were worked out for."""
    if not {"ghi", "dhi", "dni"} <= values.keys():
        return None
    rows = np.flatnonzero((values["dni"] > _CLEAR_BEAM) & np.isfinite(values["ghi"] + values["dhi"]))
    if len(rows) < rules.FEWEST_FOR_A_TREND:
        return None
    rows = rows[:: len(rows) // _CLOSURE_ROWS + 1]
    implied = (values["ghi"][rows] - values["dhi"][rows]) / values["dni"][rows]
    instants = (middles[rows] + 60 * np.arange(60)[:, None]).ravel()
    cosine = np.sin(np.radians(sun.position(instants, place.latitude, place.longitude)[0])).reshape(60, -1)
    errors = np.abs(cosine - implied).mean(axis=1)
    return int(errors.argmin()) if errors.min() < _SAME_COSINE else None


def choose_convention(
    stated: Stated, wall: Array, step: int, values: Mapping[str, Array], place: Place | None, zone: float | None
) -> Applied:
    """`zone` is the offset that the user gave, if any, which picks the convention without the sun."""
    conventions = [c for c in stated.conventions if c.utc_from is None or wall.min() < c.utc_from]
    if len(conventions) < 2 and not any(convention.unknown_minute for convention in conventions):
        return Applied(stated, wall)
    if zone is not None:
        conventions = [next((c for c in conventions if c.utc_offset_hours == zone), conventions[0])]
        conventions = [replace(conventions[0], utc_from=None)]
    fits = []
    for rank, convention in enumerate(conventions):
        applied = _apply(convention, stated, wall)
        middles = _middles(applied, step)
        if place is None or (shift := measure_shift(middles, values["ghi"], step, place)) is None:
            break
        minute = 0
        if convention.unknown_minute:
            exact = _minute_by_closure(middles, values, place)
            minute = int(np.clip(shift.minutes, 0, 59)) if exact is None else exact
            moved = replace(applied.stated, shift_seconds=convention.shift_seconds + 60 * minute)
            applied = Applied(moved, applied.wall, f"{convention.words}, {minute} minutes past each hour")
        scores = [rules.OFF_THE_SUN(abs(float(wrapped(shift.minutes - minute)))), rules.CLOCK_JUMPS(bool(shift.jumps))]
        fits.append(Candidate(applied, [*scores, rules.LESS_USUAL_CONVENTION] if rank else scores))
    if not fits:
        applied = _apply(conventions[0], stated, wall)
        note = f"{stated.format} files have more than one clock, and the sun could not tell. We assumed {applied.note}."
        return replace(applied, note=note)
    applied = standing(fits)[0].value
    note = f"{stated.format} files have more than one clock. By the sun, this one holds {applied.note}."
    return replace(applied, note=Note(note))
