"""Global, diffuse and direct: fill in the one that is absent, and report what still looks wrong."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solarcore.arrays import Array
from solarcore.readers.checks import behaviour, rules
from solarcore.readers.checks.candidates import share
from solarcore.readers.checks.sky import SampleSun
from solarcore.readers.settings import Note
from solarcore.sun import DAY_SECONDS, IntervalSun

Values = dict[str, Array]
_LONGEST_BEAM_STEP = 3 * 3600  # over longer, the sun moves too far to put direct normal on the horizontal
_ROUNDING = 1e-3  # of the largest step, by which a running sum may fall
_HIGH_SUN_WATTS = 400


@dataclass(frozen=True, eq=False)
class Components:
    values: Values
    derived: tuple[str, ...]
    warnings: list[str]


def undo_accumulation(values: Array, starts: Array, step: int) -> Array | None:
    """Each interval's own amount, if the values are sums since midnight UTC; else None."""
    steps = np.diff(values, prepend=np.nan)
    follows = np.diff(starts, prepend=0) == step
    first = starts % DAY_SECONDS == 0
    inside = steps[follows & ~first & np.isfinite(steps)]
    if len(inside) < rules.FEWEST_FOR_A_TREND or inside.max() <= 0 or inside.min() < -_ROUNDING * inside.max():
        return None
    return np.where(first, values, np.where(follows, np.maximum(steps, 0), np.nan))


def complete(values: Values, sun: Callable[[], IntervalSun] | None, step: int) -> Components:
    """`ghi`, `dhi` and `dni` in W/m², as far as the columns allow. `sun` is called only if it is needed."""
    values = dict(values)
    notes: list[str] = []
    absent = [role for role in ("ghi", "dhi") if role not in values]
    beam = values.get("bhi")
    if absent and beam is None and "dni" in values and sun is not None and step <= _LONGEST_BEAM_STEP:
        beam = np.maximum(values["dni"], 0) * sun().cos_zenith
    if beam is not None and absent == ["ghi"]:
        values["ghi"] = values["dhi"] + beam
        notes.append(Note("No column of global is in use, so global is diffuse plus direct."))
    elif beam is not None and absent == ["dhi"]:
        values["dhi"] = values["ghi"] - beam
        notes.append(Note("No column of diffuse is in use, so diffuse is global minus direct, which is less exact."))
    elif "kd" in values and absent == ["dhi"]:
        values["dhi"] = values["ghi"] * values["kd"]
        notes.append(Note("Diffuse is global times the file's diffuse share, taken to be diffuse over global."))
    elif "dni" in values and absent == ["dhi"] and step > _LONGEST_BEAM_STEP:
        notes.append("Direct normal sums over a day or more cannot give diffuse, so that column is not used.")
    derived = tuple(role for role in absent if role in values)
    return Components({role: values[role] for role in ("ghi", "dhi", "dni") if role in values}, derived, notes)


def doubts(values: Values, sky: SampleSun) -> list[str]:
    """The tests that a sample of the finished record fails, whoever chose its columns."""
    ghi = values["ghi"]
    bright = ghi > rules.FAINT_WATTS * (2 if sky.within_day else 1 / 3)
    if not sky.located or not bright.any():
        return []
    of_global = [
        rules.LIGHT_AT_NIGHT((sky.top[bright] < 1).mean() if sky.within_day else 0),
        rules.ABOVE_EXTRATERRESTRIAL((ghi[bright] > 1.1 * sky.top[bright] + rules.FAINT_WATTS).mean()),
        rules.ZERO_BY_DAY(share(ghi[(sky.top > _HIGH_SUN_WATTS) & np.isfinite(ghi)] <= 1)),
    ]
    # The first failure can cause the later ones, so it alone is given.
    if failed := [score.words for score in of_global if score.failed]:
        return failed[:1]
    of_diffuse = behaviour.as_diffuse(values["dhi"], ghi, sky) if "dhi" in values else []
    failed = [score.words for score in of_diffuse if score.failed and score != rules.UNTESTED()]
    return [
        f"The diffuse column is faulty or mislabelled: it {words}. Do not trust scores on it." for words in failed[:1]
    ]


def is_cloudless(ghi: Array, sky: SampleSun) -> bool:
    """True for three weeks or more without a trace of cloud or haze, which only a model gives."""
    long_enough = sky.days(sky.daylight & np.isfinite(ghi)) >= max(rules.LOWEST_CLEARNESS[0])
    return long_enough and sky.within_day and rules.CLOUDLESS(behaviour.cloud_scatter(ghi, sky)).failed
