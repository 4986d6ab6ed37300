"""A year of real hours, from a measured record or a typical-year file."""

from dataclasses import dataclass

import numpy as np

from solarcore import sun
from solarcore.analysis import periods
from solarcore.analysis.grid import HOUR_SECONDS, Grid, on_grid, plain_mean
from solarcore.analysis.predictors import predictors
from solarcore.analysis.quality import check_quality
from solarcore.arrays import Array, filled, ratio
from solarcore.atmosphere import beam_ceiling
from solarcore.climate.monthly import MonthlyClimate, SourceKind, within_possible
from solarcore.errors import InputError
from solarcore.measurements import Measurements
from solarcore.models.catalogue import recommended
from solarcore.models.record import Model, Scale
from solarcore.months import MONTHS
from solarcore.site.sky import STEPS_AN_HOUR, SkyYear


@dataclass(frozen=True, eq=False)
class RealYear:
    climate: MonthlyClimate
    sky: SkyYear | None  # None for daily or monthly records, which go through the mean-day chain
    model: Model | None = None  # set if diffuse had to be estimated
    temperature: Array | None = None


def _moments(grid: Grid, ghi: Array, dhi: Array) -> SkyYear:
    """Cut each hour into steps. Direct normal holds steady through the hour's sunlit part."""
    known, above = np.isfinite(ghi + dhi), grid.sun.extraterrestrial
    month = grid.month % 12
    cell = month * 24 + grid.middles // HOUR_SECONDS % 24
    # Each hour of the day is averaged on its own, so that gaps at noon do not darken the month.
    whole = plain_mean(cell, above, 288)
    hours = ratio(whole, np.bincount(cell, above * known, 288), 0)
    present = (hours * whole > 0) * whole
    hours = hours * np.repeat(ratio(whole.reshape(12, 24).sum(axis=1), present.reshape(12, 24).sum(axis=1), 0), 24)
    rows = np.flatnonzero(known & (above > 0))
    step = HOUR_SECONDS // STEPS_AN_HOUR
    starts = (grid.starts[rows, None] + step * np.arange(STEPS_AN_HOUR)).ravel()
    fine = sun.over_intervals(starts, step, grid.place.latitude, grid.place.longitude)
    row = np.repeat(rows, STEPS_AN_HOUR)
    share = np.minimum(ratio(fine.extraterrestrial, above[row], 0), STEPS_AN_HOUR)
    beam = np.clip(ghi - dhi, 0, above * beam_ceiling(grid.sun.cos_zenith))[row] * share
    _, azimuth = sun.direction(grid.place.latitude, fine.declination, 15 * (fine.solar_time - 12))
    total = ghi[row] * share
    columns = (
        month[row],
        fine.solar_time,
        hours[cell[row]] / STEPS_AN_HOUR,
        fine.elevation,
        azimuth,
        fine.normal,
        total,
        total - beam,
    )
    return SkyYear(*(column[share > 0] for column in columns))


def _temperature(grid: Grid) -> Array | None:
    if "temp_air" not in grid.values:
        return None
    table = plain_mean(grid.month % 12 * 24 + grid.sun.solar_time.astype(int), grid.values["temp_air"], 288).reshape(
        12, 24
    )
    return table if np.isfinite(table).mean() > 0.9 else None


def real_year(record: Measurements, credit: str = "") -> RealYear:
    grid = on_grid(record, check_quality(record), HOUR_SECONDS)
    ghi = grid.values["any_ghi"]
    monthly = periods.calendar_months(grid, {"ghi": ghi})
    if absent := [MONTHS[month] for month in np.flatnonzero(np.isnan(monthly["ghi"]))]:
        raise InputError(
            f"A site assessment needs all twelve months, and this file has too little for {', '.join(absent)}. "
            "Load a whole year, or choose another source."
        )
    paired = {name: grid.values[name] for name in ("ghi", "dhi") if record.has_diffuse}
    measured = periods.calendar_months(grid, paired)["dhi"] if paired else np.array([np.nan])
    complete = bool(np.isfinite(measured).all())
    sky = model = None
    if grid.step == HOUR_SECONDS and complete:
        sky = _moments(grid, paired["ghi"], paired["dhi"])
    elif grid.step == HOUR_SECONDS:
        model = recommended(Scale.HOURLY)
        estimate = ghi * filled(model.predict(predictors(grid, ghi)), 1)
        sky = _moments(grid, ghi, filled(paired["dhi"], estimate) if paired else estimate)
    extras = {
        name: values
        for name in ("sunshine", "temp_air", "temp_range")
        if np.isfinite(values := monthly.get(name, np.nan)).all()
    }
    climate = MonthlyClimate(
        record.site,
        sky.by_month(sky.ghi) if sky else within_possible(monthly["ghi"], record.site),
        SourceKind.FILE,
        f"The record “{record.name}”" if record.name else "Your file",
        credit,
        reference_dhi=measured if complete and sky is None else None,
        warnings=record.warnings,
        **extras,  # type: ignore[arg-type]
    )
    return RealYear(climate, sky, model, _temperature(grid) if sky else None)
