"""Split a pandas Series of global irradiance, keeping the caller's own index."""

import datetime as dt
import warnings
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
_POOR_FIT = 0.05
_DIMMEST = 0.035  # clearness; kWh/m² a day, taken for W/m², stays under 0.024
_MISSING_CODE = -99  # no sensor reads this low; loggers write it, or −999 or −9999, for a gap
_MOST_CHECKED = 20_000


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
    if np.median(gaps) >= 50:  # loggers drift by seconds
        gaps = np.maximum((gaps + 30) // 60 * 60, 60)
    lengths, counts = np.unique(gaps, return_counts=True)
    # With many gaps, the commonest distance can be a multiple of the step.
    step = int(
        lengths[0] if not (lengths % lengths[0]).any() and counts[0] > 0.02 * len(gaps) else lengths[counts.argmax()]
    )
    days = step / sun.DAY_SECONDS
    if 27 < lengths[0] / sun.DAY_SECONDS < 32:
        return MONTH_SECONDS
    if days > 1.1 or step < 1:
        raise InputError(f"The stamps are {days:.3g} days apart. Give values for seconds to hours, days or months.")
    if (gaps < 0.75 * step).mean() > 0.02:
        raise InputError("The stamps are not evenly spaced. Resample the series to one step first.")
    return sun.DAY_SECONDS if days > 0.9 else step


def _on_clock(index: pd.DatetimeIndex, zone: str) -> Array:
    parsed = parse_zone(zone)
    if not isinstance(parsed, ZoneInfo):
        return _seconds(index) - round(parsed * 3600)
    return _seconds(index.tz_localize(parsed, ambiguous=~index.duplicated(), nonexistent="shift_forward"))


def _misfit(starts: Array, step: int, ghi: Array, place: Place) -> float:
    """The share of the light that no clear sky could have given at these times."""
    rows = np.random.default_rng(0).integers(len(ghi), size=_MOST_CHECKED) if len(ghi) > _MOST_CHECKED else slice(None)
    above = sun.over_intervals(starts[rows], step, place.latitude, place.longitude).extraterrestrial
    return float(ratio(np.nansum(np.maximum(ghi[rows] - 0.85 * above - 10, 0)), np.nansum(np.abs(ghi[rows])), 0))


def _likely_zones(place: Place, own: str) -> list[str]:
    civil = time_zone_name(place)
    winter = min(dt.datetime(2021, month, 15, tzinfo=ZoneInfo(civil)).utcoffset() or dt.timedelta() for month in (1, 7))
    return list(dict.fromkeys([own, "UTC", f"{winter.total_seconds() / 3600:+g}", civil]))


def _interval_starts(
    index: pd.DatetimeIndex, ghi: Array, step: int, place: Place, label: str, zones: list[str]
) -> tuple[Array, list[str]]:
    """Unix seconds on the first of `zones`, unless the sun speaks for another; and any doubts about the clock."""
    clocks = {zone: _on_clock(index, zone) for zone in zones} if index.tz is None else {"": _seconds(index)}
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
    return clocks[zone] - shift, doubts


def _unit_doubts(record: Measurements) -> list[str]:
    ghi = record.data["ghi"].to_numpy()
    above = record.sun.extraterrestrial
    clearness = float(ratio(np.nansum(ghi), above[np.isfinite(ghi)].sum()))
    if clearness < _DIMMEST or (clearness > 1 and not record.within_day):
        return [f"The values are {clearness:.1%} of the light above the atmosphere. Give each interval's mean in W/m²."]
    return []


def _calendar_starts(index: pd.DatetimeIndex, step: int, label: str) -> Array:
    """Days and months go by the caller's own calendar. A midnight that ends one belongs to the day before."""
    wall = _seconds(index.tz_localize(None)) - (1 if label == "end" else 0)
    return month_start(month_count(wall)) if step == MONTH_SECONDS else wall // step * step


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
    (index, values) = _values(ghi)
    if label not in _INTO_INTERVAL:
        raise InputError(f"There is no label {quoted(label)}. Use start, centre or end.", "label")
    result = np.full((len(index), 3), np.nan)
    dated = np.asarray(index.notna())
    if not np.isfinite(values[dated]).any():
        table = pd.DataFrame(result, index, ["ghi", "dhi", "dni"])
        table.attrs = {"model": None, "warnings": ("The series holds no values.",)}
        return table
    stamps = index if dated.all() else index[dated]
    values = np.maximum(values[dated], 0)
    step = _step(stamps)
    offset = 0
    if step < sun.DAY_SECONDS:
        zones = [str(tz)] if tz else _likely_zones(site, str(getattr(place, "tz", "UTC"))) if index.tz is None else []
        starts, doubts = _interval_starts(stamps, values, step, site, label, zones)
    else:
        first = stamps[:1]
        utc = _seconds(first) if first.tz else _on_clock(first, str(tz or time_zone_name(site)))
        offset = int((_seconds(first.tz_localize(None)) - utc)[0])
        starts = _calendar_starts(stamps, step, label) - offset
        doubts = []
    once = pd.Series(values).groupby(starts).mean()
    data = pd.DataFrame({"ghi": once.to_numpy()}, utc_index(once.index.to_numpy()))
    record = Measurements(data, step, site, day_offset_seconds=offset)
    split = split_global(record, model)
    doubts = doubts + _unit_doubts(record)
    # Rows that share a time share its ratios, and each keeps its own global.
    parts = split.data.to_numpy()[np.searchsorted(once.index.to_numpy(), starts)]
    result[dated] = parts * ratio(values, parts[:, 0], 1)[:, None]
    result[dated, 0] = values
    result[np.isnan(result[:, 0])] = np.nan
    for doubt in doubts:
        warnings.warn(doubt, UserWarning, stacklevel=2)
    table = pd.DataFrame(result, index, ["ghi", "dhi", "dni"])
    table.attrs = {"model": split.model.id, "warnings": (*doubts, *split.warnings)}
    return table
