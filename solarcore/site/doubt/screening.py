"""Whether sunlight that was measured or typed can be believed, and its correction where the user asks for one."""

from dataclasses import replace
from typing import TypeVar, cast

import numpy as np
import pandas as pd

from solarcore.analysis import periods
from solarcore.analysis.grid import HOUR_SECONDS, Grid, on_grid, with_data
from solarcore.analysis.quality import Quality, check_quality
from solarcore.arrays import Array, ratio
from solarcore.climate.monthly import MonthlyClimate, SourceKind, within_possible
from solarcore.errors import InputError
from solarcore.measurements import Measurements, month_count
from solarcore.site.doubt.against_climate import Months, against_climate, against_cloudless_months
from solarcore.site.doubt.against_sky import against_sky
from solarcore.site.doubt.expected import expected_at
from solarcore.site.doubt.verdict import SunlightCheck, YardstickResult

Sunlit = TypeVar("Sunlit", bound=Measurements | MonthlyClimate)

_FROM_THE_USER = (SourceKind.TYPED, SourceKind.ESTIMATED, SourceKind.FILE)
_LIMITS = {"extraterrestrial", "global_limits"}  # the quality tests that set bright rows aside
_MOST_SET_ASIDE = 0.05  # of the daylight rows; if more are too bright to be true, that is the fault to be seen
_OVERCAST = 0.98  # the quantile of the diffuse share at which the sky is wholly covered
_LEAST_WATTS = 50  # below this, a sensor's offset swamps the diffuse share
_AS_ASKED = "Corrected on request"
_SENSOR_CAUSES = "A dirty, shaded or miscalibrated sensor does this, and so does a wrong unit, place or clock."
_VALUE_CAUSES = "Check the values, their unit and order, and the place."
_PLACE_CAUSES = (
    "The sensor's level looks sound, so check the place, the dates and any shade. The grid may also be wrong here."
)


def _grid(record: Measurements, quality: Quality | None) -> Grid:
    """The record's global in hours or longer steps, without its stuck and impossible rows."""
    alone = with_data(record, record.data[["ghi"]])
    quality = (quality or check_quality(alone)).of_global()
    daylight = record.sun.extraterrestrial > 0
    beyond_limits = Quality({name: quality.flags[name] for name in _LIMITS}).failing()
    if (beyond_limits & daylight).sum() > _MOST_SET_ASIDE * daylight.sum():
        quality = replace(quality, skipped=quality.skipped | _LIMITS)
    return on_grid(alone, quality, HOUR_SECONDS)


def _factors(gains: pd.Series) -> str:
    """Such as “by 1.25”."""
    changed = gains[gains != 1]
    least = f"{changed.min():.2f}"
    most = f"{changed.max():.2f}"
    amount = least if least == most else f"{least} to {most}"
    if len(changed) == len(gains):
        return f"by {amount}"
    return f"by {amount} in {len(changed)} of its {len(gains)} months"


def _verdict(sky: YardstickResult | None, climate: YardstickResult | None, causes: str) -> SunlightCheck:
    made = [comparison for comparison in (sky, climate) if comparison]
    if not made:
        return SunlightCheck(summary="It has too little daylight to be held against the sky or the climate.")
    summary = " ".join(comparison.summary for comparison in made)
    failed = [comparison for comparison in made if comparison.faults]
    if not failed:
        return SunlightCheck(summary=f"The sunlight passes its checks. {summary}", evidence=made[0].evidence)
    faults = {name: text for comparison in failed for name, text in comparison.faults.items()}
    kinds = dict.fromkeys(name.partition("_")[2] for name in faults)
    summary = f"The sunlight fails the check of its {' and '.join(kinds)}. {summary}"
    check = SunlightCheck(tuple(faults), (*faults.values(), causes), summary, failed[0].evidence)
    for comparison, target in ((sky, "the cloudless sky"), (climate, "the usual climate")):
        if comparison and comparison.gains is not None and (comparison.gains != 1).any():
            offer = f"multiplied {_factors(comparison.gains)}, to match {target}"
            return replace(check, offer=offer, gains=comparison.gains, evidence=comparison.evidence)
    return check


def _check_record(record: Measurements, quality: Quality | None) -> SunlightCheck:
    if record.place is None or not len(record.data):
        return SunlightCheck(summary="Without a place, its sunlight cannot be held against the sky or the climate.")
    expected = expected_at(record.place)
    grid = _grid(record, quality)
    dated = not (record.typical_year or record.undated)
    single = periods.months(grid, {"ghi": grid.values["any_ghi"]})
    months = Months(pd.Series(single["ghi"], single["key"]).dropna(), dated)
    sky = against_cloudless_months(months, expected) if record.monthly else against_sky(grid, expected, dated)
    has_days = sky is not None and not record.monthly
    vouched = sky is not None and sky.vouches
    if record.modelled:
        causes = _VALUE_CAUSES
    elif vouched:
        causes = _PLACE_CAUSES
    else:
        causes = _SENSOR_CAUSES
    return _verdict(sky, against_climate(months, expected, vouched, has_days), causes)


def _check_means(climate: MonthlyClimate) -> SunlightCheck:
    if climate.kind not in _FROM_THE_USER:
        return SunlightCheck()
    expected = expected_at(climate.place)
    months = Months(pd.Series(climate.ghi), dated=False)
    usual = against_climate(months, expected, vouched=False, has_days=False)
    return _verdict(against_cloudless_months(months, expected), usual, _VALUE_CAUSES)


def check_sunlight(source: Measurements | MonthlyClimate, quality: Quality | None = None) -> SunlightCheck:
    """Hold global irradiance against the cloudless sky and the place's climate, leaving the data alone.

    Parameters
    ----------
    source : Measurements or MonthlyClimate
        A record of any length and step, or typed means. The means of a service or of the grid are not checked.
    quality : Quality, optional
        The record's `check_quality`, if it is already made.

    Returns
    -------
    SunlightCheck
        Its `suspect` is empty for a sound input.

    References
    ----------
    Ineichen (2008), for the cloudless sky.
    """
    if isinstance(source, MonthlyClimate):
        check = _check_means(source)
        correction = next((warning for warning in source.warnings if warning.startswith(_AS_ASKED)), "")
    else:
        check = _check_record(source, quality)
        correction = source.correction
    if not correction:
        return check
    return replace(check, warnings=(correction, *check.warnings), offer="", gains=None, correction=correction)


def _diffuse_shares_the_fault(record: Measurements, gain: Array) -> bool:
    """Under full cloud, diffuse equals global. It does so before the correction only if both sensors err alike."""
    ghi = record.data["ghi"].to_numpy()
    share = ratio(record.data["dhi"], ghi)
    rows = (gain != 1) & (ghi > _LEAST_WATTS) & np.isfinite(share)
    if record.monthly or not rows.any():
        return True  # no month is wholly overcast
    as_read = np.quantile(share[rows], _OVERCAST)
    with_global_mended = np.quantile(share[rows] / gain[rows], _OVERCAST)
    return bool(abs(as_read - 1) <= abs(with_global_mended - 1))


def _corrected_record(record: Measurements, gains: pd.Series, offer: str) -> Measurements:
    month = month_count(record.starts + record.step_seconds // 2 + record.calendar_offset_seconds)
    known = gains.sort_index()
    gain = np.interp(month, known.index, known)  # months too dark to test follow their neighbours
    names = ["ghi"]
    what = "global"
    if not record.has_diffuse or _diffuse_shares_the_fault(record, gain):
        names = [name for name in ("ghi", "dhi", "dni") if name in record.data]
        what = "sunlight"
    data = record.data.assign(**{name: record.data[name] * gain for name in names})
    return replace(record, data=data, correction=f"{_AS_ASKED}: the record's {what} was {offer}.")


def _corrected_means(climate: MonthlyClimate, gains: pd.Series, offer: str) -> MonthlyClimate:
    return replace(
        climate,
        ghi=within_possible(climate.ghi * gains.to_numpy(), climate.place),
        kind=SourceKind.ESTIMATED,  # their level is now the grid's, and so is their error
        source=f"{climate.source}, {offer}",
        reference_dhi=None,
        warnings=(f"{_AS_ASKED}: the values were {offer}.",),
    )


def correct_sunlight(source: Sunlit, check: SunlightCheck | None = None) -> Sunlit:
    """A copy with the correction that `check_sunlight` offers. Nothing in solarcore applies it unasked.

    Parameters
    ----------
    source : Measurements or MonthlyClimate
        A sound one, or one that is already corrected, comes back as it is.
    check : SunlightCheck, optional
        Its `check_sunlight`, if that is already made.

    Returns
    -------
    Measurements or MonthlyClimate
        It says that it was corrected, and the ranges that follow from it allow for the correction's own error. Diffuse
        and direct are scaled too, unless overcast hours show that only global was wrong.

    Raises
    ------
    InputError
        If the input is suspect in a way that no factor can mend.
    """
    check = check or check_sunlight(source)
    if not check.suspect or check.correction:
        return source
    if check.gains is None:
        raise InputError(f"No factor can be trusted to mend this, so use it uncorrected. {' '.join(check.warnings)}")
    if isinstance(source, MonthlyClimate):
        return cast(Sunlit, _corrected_means(source, check.gains, check.offer))
    return cast(Sunlit, _corrected_record(source, check.gains, check.offer))
