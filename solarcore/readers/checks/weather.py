"""Temperature, humidity, wind and sunshine: which column, and in what unit. A doubtful one is left out."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from solarcore.arrays import Array, ratio
from solarcore.measurements import MONTH_SECONDS
from solarcore.places import folded
from solarcore.readers.checks.behaviour import angstrom_misfit
from solarcore.readers.checks.candidates import Column
from solarcore.readers.checks.sky import SampleSun
from solarcore.readers.names import HINT, WORD
from solarcore.readers.settings import ROLE_NAMES, Note
from solarcore.sun import DAY_SECONDS


@dataclass(frozen=True)
class Conversion:
    """value × `factor` + `offset`. Sunshine is then hours in the "interval" or the "day", or a share of "daylight"."""

    words: str
    factor: float = 1.0
    offset: float = 0.0
    per: str = "interval"
    inferred: bool = False

    def guessed(self) -> "Conversion":
        return Conversion(self.words, self.factor, self.offset, self.per, True)


_CELSIUS, _FAHRENHEIT, _KELVIN = (
    Conversion("°C"),
    Conversion("°F", 1 / 1.8, -32 / 1.8),
    Conversion("kelvin", 1, -273.15),
)
_TENTHS_CELSIUS = Conversion("tenths of a °C", 0.1)
_HOURS, _TENTHS_HOURS = Conversion("hours"), Conversion("tenths of an hour", 0.1)
_MINUTES, _SECONDS = Conversion("minutes", 1 / 60), Conversion("seconds", 1 / 3600)
_FRACTION, _PERCENT = (
    Conversion("a share of the day's length", per="daylight"),
    Conversion("% of the day's length", 0.01, 0, "daylight"),
)
_TENTHS = r"\b0[.,]1 ?\W?[a-z]|tenths|1/10"
_WIND_UNITS = (
    (_TENTHS, Conversion("tenths of a m/s", 0.1)),
    (r"km ?/? ?h|kph", Conversion("km/h", 1 / 3.6)),
    (r"mph|mi/h", Conversion("mph", 0.44704)),
    (r"\b(kn|kts?|knots?)\b", Conversion("knots", 0.514444)),
    (r"m ?/ ?s|\bm ?s\b|mps|meters/sec", Conversion("m/s")),
)


def convert(role: str, values: Array, scale: Conversion, hours: Array, sunlit: Callable[[], Array]) -> Array:
    """°C, a fraction, m/s, or sunshine as a share of each interval; NaN for what cannot be."""
    result = values * scale.factor + scale.offset
    if role.startswith("temp"):
        coded = np.isin(values, (99.9, 999, 999.9)) & (scale != _FAHRENHEIT)
        return np.where((result > -90) & (result < 65) & ~coded, result, np.nan)
    if role == "wind_speed":
        return np.where((result >= 0) & (result < 75), result, np.nan)
    if role == "sunshine":
        if scale.factor == _TENTHS_HOURS.factor:  # KNMI writes −1 for under three minutes
            result = np.where(values == -1, 0, result)
        result = result * sunlit() if scale.per == "daylight" else result / (24 if scale.per == "day" else hours)
    return np.where((result >= 0) & (result <= 1.1), np.minimum(result, 1), np.nan)


def _says(column: Column, pattern: str) -> bool:
    return bool(re.search(pattern, folded(column.heading).replace("_", " ")))


def _could_be_air(celsius: Array, rows: Array, sky: SampleSun, role: str) -> bool:
    low, high = np.quantile(celsius, [0.02, 0.98])
    if low < -85 or high > 55:
        return False
    if not sky.located:
        return True
    # A rough mean by latitude and season. Height and continents make places far colder, but never far warmer.
    season = np.cos(2 * np.pi * (sky.middles[rows] / DAY_SECONDS - 200) / 365.25) * np.sign(sky.latitude)
    usual = 27 - 0.006 * min(abs(sky.latitude), 72) ** 2 + 0.2 * abs(sky.latitude) * season
    coldest, middle, warmest = np.quantile(celsius - usual, [0.02, 0.5, 0.98])
    return bool(-65 < middle < (24 if role == "temp_max" else 19) and warmest - coldest < 55)


def _temperature(column: Column, sky: SampleSun, role: str, ghi: Array) -> Conversion | str:
    rows = np.isfinite(column.values) & ~np.isin(column.values, (99.9, 999, 999.9))
    values = column.values[rows]
    if not len(values):
        return "holds only codes for missing values"
    for pattern, scale in (
        (_TENTHS, _TENTHS_CELSIUS),
        (r"(°|deg\w*\.? ?|[(\[])f\b|fahrenheit", _FAHRENHEIT),
        (r"[(\[]k[)\]]|kelvin", _KELVIN),
        (r"(°|deg\w*\.? ?|[(\[])c\b|celsius", _CELSIUS),
    ):
        if _says(column, pattern) and -80 < np.median(values) * scale.factor + scale.offset < 50:
            return scale
    whole = not (values % 1).any() and np.ptp(values) >= 10
    possible = [_CELSIUS, _FAHRENHEIT, _KELVIN, *([_TENTHS_CELSIUS] if whole else [])]
    fitting = [scale for scale in possible if _could_be_air(values * scale.factor + scale.offset, rows, sky, role)]
    if _CELSIUS in fitting:
        # A bare “_F” may mean Fahrenheit or gap-filled, so it counts only where it leaves no frost in doubt.
        doubtful = _says(column, r" f$") and _FAHRENHEIT in fitting and values.min() > 32 and values.max() > 45
        return "could be in °C or °F" if doubtful else _CELSIUS
    if _KELVIN in fitting and not (whole and np.ptp(values) > 70):
        fitting = [_KELVIN]
    if len(fitting) == 1:
        return fitting[0].guessed()
    return f"could be in {' or '.join(scale.words for scale in fitting)}" if fitting else "fits no unit of temperature"


def _humidity(column: Column, sky: SampleSun, role: str, ghi: Array) -> Conversion | str:
    values = column.values[np.isfinite(column.values)]
    low, middle, high = np.quantile(values, [0.25, 0.5, 0.98])
    if high <= 1.1 and low > 0.03:
        return Conversion("a fraction")
    if high <= 110 and low > 2 and middle > (15 if column.proposal.strength == HINT else 5):
        return Conversion("%", 0.01)
    return "does not behave like relative humidity"


def _wind(column: Column, sky: SampleSun, role: str, ghi: Array) -> Conversion | str:
    values = column.values[np.isfinite(column.values)]
    named = next((scale for pattern, scale in _WIND_UNITS if _says(column, pattern)), None)
    mean = values[values < 900].mean() * (named.factor if named else 1) if (values < 900).any() else np.inf
    if (values < 0).mean() > 0.05 or mean > 25:
        return "does not behave like a wind speed"
    return named or (Conversion("m/s") if mean < 9 else "names no unit, and is high for m/s")


def _sunshine_scales(column: Column, sky: SampleSun) -> list[tuple[Conversion, float]]:
    """The units to try, each with the misfit that it must make up for."""
    if column.proposal.role == "sunshine_ratio" or _says(column, "%"):
        return [(_FRACTION, 0), (_PERCENT, 0)]
    named = [
        scale
        for pattern, scale in (
            (_TENTHS, _TENTHS_HOURS),
            (r"(?<!\d)(?<!\d )\bmin", _MINUTES),
            (r"[(\[]s[)\]]|\bsec", _SECONDS),
            (r"\b(h|hrs?|hours?|horas|heures|std|stunden)\b", _HOURS),
        )
        if _says(column, pattern)
    ][:1]
    scales = [
        (scale, 0.0 if named or scale == _HOURS else 0.03)
        for scale in named or (_HOURS, _TENTHS_HOURS, _MINUTES, _SECONDS)
    ]
    if sky.step == MONTH_SECONDS:
        scales += [(Conversion(f"{s.words} a day", s.factor, per="day"), 1.5 * cost) for s, cost in scales]
    if not named and not sky.within_day:
        scales += [(_FRACTION, 0.02), (_PERCENT, 0.04)]
    return scales if named else [(scale.guessed() if cost else scale, cost) for scale, cost in scales]


def _sunshine(column: Column, sky: SampleSun, role: str, ghi: Array) -> Conversion | str:
    rows = np.isfinite(column.values) & (column.values >= -1)
    values, possible = np.maximum(column.values[rows], 0), sky.sunlit[rows] if sky.located else 1.0
    if not len(values) or (values[sky.midnight[rows]] > 0).sum() > 0.2 * max(sky.midnight[rows].sum(), 1):
        return "is not zero when the sun is down"
    kt = np.where(sky.daylight, ratio(ghi, sky.top), np.nan)[rows]
    fits = []
    for scale, cost in _sunshine_scales(column, sky):
        hours = 24 if scale.per == "day" else sky.hours[rows]
        share = values * scale.factor * (possible if scale.per == "daylight" else 1 / hours)
        if (share > (1.05 if sky.within_day else 1.05 * possible + 0.02)).mean() > 0.02:
            continue
        relative = share if sky.within_day else ratio(share, possible)
        if sky.located and not sky.within_day and len(values) > 2 and (np.abs(relative - 1) < 0.04).mean() > 0.9:
            return ""  # the day's length itself, N beside n
        fits.append((angstrom_misfit(relative, kt) + cost, scale, relative))
    if not fits:
        return "is longer than the day in any unit"
    misfit, scale, relative = min(fits, key=lambda fit: fit[0])
    both = np.isfinite(kt + relative)
    if sky.step != MONTH_SECONDS and both.sum() > 14 and min(np.std(kt[both]), np.std(relative[both])) > 0.03:
        misfit += 1 if np.corrcoef(kt[both], relative[both])[0, 1] < 0.3 else 0
    hinted = column.proposal.strength == HINT and column.proposal.role == "sunshine"
    if misfit > (0.14 if hinted else 0.5) + (0.05 if sky.within_day else 0):
        return "does not rise and fall with global as sunshine does"
    return scale


_JUDGES = {
    "temp_air": _temperature,
    "temp_max": _temperature,
    "temp_min": _temperature,
    "humidity": _humidity,
    "wind_speed": _wind,
    "sunshine": _sunshine,
}


def choose_weather(
    columns: Sequence[Column], fixed: Mapping[str, Column | None], sky: SampleSun, ghi: Array
) -> tuple[dict[str, tuple[Column, Conversion]], list[str]]:
    """The column and scale for each role, and warnings. `ghi` is the sample's global in W/m²."""
    chosen, warnings = {}, []
    for role, judge in _JUDGES.items():
        names = (role, "sunshine_ratio") if role == "sunshine" else (role,)
        named = [column for column in columns if column.proposal.role in names and column not in fixed.values()]
        named.sort(key=lambda column: (column.proposal.role != role, -column.proposal.strength))
        rejected = []
        for column in [fixed[role]] if role in fixed else named:
            if column is None or not (
                np.nan_to_num(column.values).any() or (role == "sunshine" and column.values.min() == 0)
            ):
                continue
            scale = judge(column, sky, role, ghi)
            if isinstance(scale, Conversion):
                chosen[role] = column, scale
                if scale.inferred:
                    warnings.append(f"{column} was read as {ROLE_NAMES[role]} in {scale.words}, judging by its values.")
                break
            if scale:
                text = f"{column} was left out as {ROLE_NAMES[role]}: it {scale}."
                sure = column.proposal.strength >= WORD or role in fixed or not sky.within_day
                rejected.append(text if sure and role != "wind_speed" else Note(text))
        warnings += [Note(text) for text in rejected[:2]] if role in chosen else rejected[:2]
    return chosen, warnings
