"""Split a pandas Series of global irradiance, keeping the caller's own index."""

import datetime as dt
import warnings
from dataclasses import dataclass
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from solarcore import sun
from solarcore.analysis.split import split_global
from solarcore.arrays import Array, ratio
from solarcore.errors import InputError, quoted
from solarcore.measurements import MONTH_SECONDS, Measurements, month_count, month_start, utc_index
from solarcore.models.record import Model
from solarcore.places import Place, as_place, time_zone_name
from solarcore.readers.zones import parse_zone

_INTO_INTERVAL = {"start": 0.0, "centre": 0.5, "center": 0.5, "end": 1.0}
_CLEARER_FIT = 0.003  # of all light: what another clock must gain before it is believed
_POOR_FIT = 0.05  # of all light; on the right clock, almost none lies above the clearest sky
_CLEAREST_KT = 0.85  # about the most that a cloudless sky passes
_SENSOR_OFFSET_WATTS = 10
_DIMMEST = 0.035  # clearness; kWh/m² a day, taken for W/m², stays under 0.024
_MISSING_CODE = -99  # no sensor reads this low; loggers write it, or −999 or −9999, for a gap
_MOST_CHECKED = 20_000  # rows; a sample of this size tells clocks apart
_NEARLY_A_MINUTE = 50  # seconds; a logger of whole minutes drifts by a few
_STRAY_SHARE = 0.02  # of the distances between stamps; fewer than this are accidents
_SHORT_STEP = 0.75  # of the step; a stamp that comes sooner is out of place
_MONTH_DAYS = (27, 32)
_DAY_SLACK = 0.1  # of a day, to allow for summer time
_COLUMNS = ["ghi", "dhi", "dni"]


@dataclass(frozen=True, eq=False)
class _Timing:
    """When each of the caller's intervals starts."""

    starts: Array  # Unix seconds
    day_offset_seconds: int = 0
    doubts: tuple[str, ...] = ()


def _values(ghi: pd.Series | pd.DataFrame) -> tuple[pd.DatetimeIndex, Array]:
    series = ghi["ghi"] if isinstance(ghi, pd.DataFrame) and "ghi" in ghi else ghi
    if not isinstance(series, pd.Series) or not isinstance(series.index, pd.DatetimeIndex):
        raise InputError("Give global irradiance as a pandas Series with a DatetimeIndex, in W/m².")
    try:
        values = series.to_numpy(float, na_value=np.nan)
    except (TypeError, ValueError) as fault:
        raise InputError("The series holds values that are not numbers. Convert it with pandas.to_numeric.") from fault
    return series.index, np.where(np.isfinite(values) & (values > _MISSING_CODE), values, np.nan)


def _seconds(index: pd.DatetimeIndex) -> Array:
    return (index.as_unit("ms").asi8 + 500) // 1000


def _step(index: pd.DatetimeIndex) -> int:
    gaps = np.diff(np.unique(_seconds(index)))
    if not len(gaps):
        gaps = np.diff(_seconds(pd.date_range(index[0], periods=2, freq=index.freq or "h")))
    if np.median(gaps) >= _NEARLY_A_MINUTE:
        gaps = np.maximum((gaps + 30) // 60 * 60, 60)
    lengths, counts = np.unique(gaps, return_counts=True)
    shortest = int(lengths[0])
    if _MONTH_DAYS[0] < shortest / sun.DAY_SECONDS < _MONTH_DAYS[1]:
        return MONTH_SECONDS

    step = int(lengths[counts.argmax()])
    # With many gaps, the commonest distance can be a multiple of the step.
    divides_all = not (lengths % shortest).any()
    if divides_all and counts[0] > _STRAY_SHARE * len(gaps):
        step = shortest
    days = step / sun.DAY_SECONDS
    if days > 1 + _DAY_SLACK or step < 1:
        raise InputError(f"The stamps are {days:.3g} days apart. Give values for seconds to hours, days or months.")
    if (gaps < _SHORT_STEP * step).mean() > _STRAY_SHARE:
        raise InputError("The stamps are not evenly spaced. Resample the series to one step first.")
    return sun.DAY_SECONDS if days > 1 - _DAY_SLACK else step


def _on_clock(index: pd.DatetimeIndex, zone: str) -> Array:
    parsed = parse_zone(zone)
    if not isinstance(parsed, ZoneInfo):
        return _seconds(index) - round(parsed * 3600)
    return _seconds(index.tz_localize(parsed, ambiguous=~index.duplicated(), nonexistent="shift_forward"))


def _misfit(starts: Array, step: int, ghi: Array, place: Place) -> float:
    """The share of the light that no clear sky could have given at these times."""
    if len(ghi) > _MOST_CHECKED:
        sample = np.random.default_rng(0).integers(len(ghi), size=_MOST_CHECKED)
        starts = starts[sample]
        ghi = ghi[sample]
    above = sun.over_intervals(starts, step, place.latitude, place.longitude).extraterrestrial
    excess = np.maximum(ghi - _CLEAREST_KT * above - _SENSOR_OFFSET_WATTS, 0)
    return float(ratio(np.nansum(excess), np.nansum(np.abs(ghi)), 0))


def _likely_zones(place: Place, own: str) -> list[str]:
    civil = time_zone_name(place)
    seasons = (dt.datetime(2021, month, 15, tzinfo=ZoneInfo(civil)) for month in (1, 7))
    winter = min(date.utcoffset() or dt.timedelta() for date in seasons)
    return list(dict.fromkeys([own, "UTC", f"{winter.total_seconds() / 3600:+g}", civil]))


def _clocks(index: pd.DatetimeIndex, place: Place, tz: str | None, own_zone: str) -> dict[str, Array]:
    """The stamps in Unix seconds, on each clock that they may keep. The likeliest comes first."""
    if index.tz is not None:
        return {"": _seconds(index)}
    zones = [str(tz)] if tz else _likely_zones(place, own_zone)
    return {zone: _on_clock(index, zone) for zone in zones}


def _interval_timing(clocks: dict[str, Array], ghi: Array, step: int, place: Place, label: str) -> _Timing:
    """On the first of `clocks`, unless the sun speaks for another."""
    shift = round(step * _INTO_INTERVAL[label])
    misfits = {zone: _misfit(stamps - shift, step, ghi, place) for zone, stamps in clocks.items()}
    zone = next(zone for zone, misfit in misfits.items() if misfit <= min(misfits.values()) + _CLEARER_FIT)
    doubts = []
    if zone != next(iter(clocks)):
        doubts.append(f"The index has no time zone. It fits the sun on {zone!r}, which was used; give tz= to choose.")
    labels = {
        name: _misfit(clocks[zone] - round(step * _INTO_INTERVAL[name]), step, ghi, place)
        for name in ("start", "centre", "end")
    }
    best = min(labels, key=labels.__getitem__)
    if labels[best] > _POOR_FIT:
        doubts.append(
            f"{misfits[zone]:.0%} of the light is more than the sun could give at those times. Check the time zone, "
            "the place and the unit (W/m²)."
        )
    elif labels[best] < misfits[zone] - _CLEARER_FIT:
        doubts.append(f"The values fit the sun better with label={best!r} than with {label!r}. Check the clock.")
    return _Timing(clocks[zone] - shift, doubts=tuple(doubts))


def _unit_doubts(record: Measurements) -> list[str]:
    ghi = record.data["ghi"].to_numpy()
    above = record.sun.extraterrestrial
    clearness = float(ratio(np.nansum(ghi), above[np.isfinite(ghi)].sum()))
    if clearness < _DIMMEST or (clearness > 1 and not record.within_day):
        return [f"The values are {clearness:.1%} of the light above the atmosphere. Give each interval's mean in W/m²."]
    return []


def _calendar_timing(index: pd.DatetimeIndex, step: int, place: Place, label: str, tz: str | None) -> _Timing:
    """Days and months go by the caller's own calendar."""
    first = index[:1]
    first_utc = _seconds(first) if first.tz else _on_clock(first, str(tz or time_zone_name(place)))
    wall = _seconds(index.tz_localize(None))
    offset = int(wall[0] - first_utc[0])
    if label == "end":
        wall = wall - 1  # a midnight that ends a period belongs to the day before
    starts = month_start(month_count(wall)) if step == MONTH_SECONDS else wall // step * step
    return _Timing(starts - offset, offset)


def decompose(
    ghi: pd.Series,
    place: object,
    label: str = "start",
    model: Model | str | None = None,
    tz: str | None = None,
) -> pd.DataFrame:
    """Estimate diffuse and direct normal irradiance from global, on the caller's own index.

    Parameters
    ----------
    ghi : pandas.Series
        Mean global horizontal irradiance over each interval, W/m², on a DatetimeIndex of one step. It may be
        unsorted, and may have gaps, repeats and NaN.
    place : Place or pvlib.location.Location
    label : {"start", "centre", "end"}
        What a stamp marks in its interval. Use "centre" for instantaneous values.
    model : Model or str, optional
        By default the recommended model for the step.
    tz : str, optional
        The clock of an index that has no zone: an IANA name, or an offset such as "+05:30". By default the
        Location's zone, or else UTC; if the sun clearly favours the place's own clock, that is used, with a warning.

    Returns
    -------
    pandas.DataFrame
        `ghi`, `dhi` and `dni` in W/m², as pvlib's ModelChain takes them. Negative global becomes 0; NaN, and codes
        of −99 or less, give NaN. `attrs` holds `model` (its id) and `warnings`; doubts about clock or unit are also
        issued as UserWarning.
    """
    site = as_place(place)
    index, values = _values(ghi)
    if label not in _INTO_INTERVAL:
        raise InputError(f"There is no label {quoted(label)}. Use start, centre or end.", "label")
    result = np.full((len(index), 3), np.nan)
    dated = np.asarray(index.notna())
    if not np.isfinite(values[dated]).any():
        table = pd.DataFrame(result, index, _COLUMNS)
        table.attrs = {"model": None, "warnings": ("The series holds no values.",)}
        return table
    stamps = index if dated.all() else index[dated]
    values = np.maximum(values[dated], 0)
    step = _step(stamps)
    if step < sun.DAY_SECONDS:
        clocks = _clocks(stamps, site, tz, own_zone=str(getattr(place, "tz", "UTC")))
        timing = _interval_timing(clocks, values, step, site, label)
    else:
        timing = _calendar_timing(stamps, step, site, label, tz)

    once = pd.Series(values).groupby(timing.starts).mean()
    data = pd.DataFrame({"ghi": once.to_numpy()}, utc_index(once.index.to_numpy()))
    record = Measurements(data, step, site, day_offset_seconds=timing.day_offset_seconds)
    split = split_global(record, model)
    doubts = [*timing.doubts, *_unit_doubts(record)]

    # Rows that share a time share its ratios, and each keeps its own global.
    parts = split.data.to_numpy()[np.searchsorted(once.index.to_numpy(), timing.starts)]
    result[dated] = parts * ratio(values, parts[:, 0], 1)[:, None]
    result[dated, 0] = values
    result[np.isnan(result[:, 0])] = np.nan
    for doubt in doubts:
        warnings.warn(doubt, UserWarning, stacklevel=2)
    table = pd.DataFrame(result, index, _COLUMNS)
    table.attrs = {"model": split.model.id, "warnings": (*doubts, *split.warnings)}
    return table
