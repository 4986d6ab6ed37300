"""Diffuse for a record's own hours or days: what was measured, and a model's estimate where it was not."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from solarcore.analysis import periods
from solarcore.analysis.estimates import model_for_step
from solarcore.analysis.grid import HOUR_SECONDS, on_grid, with_data
from solarcore.analysis.split import split_global
from solarcore.analysis.tuning import tune_to_site
from solarcore.arrays import Array, filled, ratio
from solarcore.errors import InputError
from solarcore.measurements import utc_index
from solarcore.models.catalogue import recommended
from solarcore.models.record import Model, Scale
from solarcore.site.year.moments import SkyYear
from solarcore.site.year.real_hours import RealYear, moments
from solarcore.sun import DAY_SECONDS


@dataclass(frozen=True, eq=False)
class RecordDiffuse:
    """The diffuse share of a record's months, its hours if it has any, and the model that had a part in them."""

    share: Array  # by calendar month; NaN where it is left to the monthly chain
    measured: Array  # the months whose share is the record's own
    hours: SkyYear | None
    model: Model | None
    notes: tuple[str, ...] = ()


def _estimated(real: RealYear, model: Model) -> Array:
    """Diffuse on the record's grid, as `split_global` gives it."""
    record = real.record
    grid = real.grid
    if model.scale is Scale.HOURLY and record.step_seconds < HOUR_SECONDS:
        hours = pd.DataFrame(grid.values, utc_index(grid.starts)).assign(ghi=grid.values["any_ghi"])
        record = replace(record, data=hours.drop(columns="any_ghi"), step_seconds=HOUR_SECONDS)
    split = split_global(record, model).data[["ghi", "dhi"]].sort_index()
    parts = on_grid(with_data(record, split), None, HOUR_SECONDS).values
    return grid.values["any_ghi"] * filled(ratio(parts["dhi"], parts["ghi"]), 1)


def _hours(real: RealYear, ghi: Array, dhi: Array) -> SkyYear | None:
    return moments(real.grid, ghi, dhi) if real.hourly else None


def _own(real: RealYear) -> RecordDiffuse:
    """What was measured, with the recommended model in its gaps."""
    record = real.record
    values = real.grid.values
    measured = np.isfinite(real.share) & real.months
    if record.monthly or (record.has_diffuse and (measured == real.months).all()):
        hours = moments(real.grid, values["ghi"], values["dhi"]) if real.hourly else None
        return RecordDiffuse(np.where(measured, real.share, np.nan), measured, hours, None)
    model = recommended(Scale.HOURLY) if real.hourly else model_for_step(record)
    notes = []
    if record.has_diffuse:
        tuning = tune_to_site(record, model, real.quality)
        model = tuning.model
        notes = [tuning.summary]
    ghi = values["any_ghi"]
    dhi = _estimated(real, model)
    if record.has_diffuse:
        dhi = filled(values["dhi"], dhi)
    share = np.where(measured, real.share, real.share_of(ghi, dhi))
    return RecordDiffuse(share, measured, _hours(real, ghi, dhi), model, tuple(notes))


def _by(real: RealYear, model: Model) -> RecordDiffuse:
    """A chosen model throughout."""
    grid = real.grid
    ghi = real.grid.values["any_ghi"]
    none = np.zeros(12, bool)
    if real.record.within_day and model.scale in (Scale.HOURLY, Scale.MINUTE):
        dhi = _estimated(real, model)
        return RecordDiffuse(real.share_of(ghi, dhi), none, _hours(real, ghi, dhi), model)
    share = np.full(12, np.nan)
    if model.scale is Scale.DAILY and grid.step <= DAY_SECONDS:
        day_of_row = np.unique(grid.day, return_inverse=True)[1]
        k = model.predict(periods.days(grid, {"ghi": ghi}))[day_of_row]
        share = real.share_of(np.where(np.isfinite(k), ghi, np.nan), np.where(ghi == 0, 0, ghi * k))
    # A model of days or months sets each month's total. The hours keep their own pattern.
    hours = _own(real).hours if real.hourly else None
    return RecordDiffuse(share, none, hours, model)


def record_diffuse(real: RealYear, model: Model | None) -> RecordDiffuse:
    """A chosen model replaces measured diffuse. Without one, what was measured stands."""
    if model and model.gives_global:
        raise InputError(f"{model.name} estimates global, not diffuse. Choose a model of diffuse.", "model")
    return _own(real) if model is None else _by(real, model)
