"""What a model of diffuse needs to run on a record's own rows, and which model suits them."""

from solarcore.analysis import periods
from solarcore.analysis.grid import HOUR_SECONDS, Grid, on_grid
from solarcore.analysis.predictors import predictors
from solarcore.analysis.quality import Quality
from solarcore.arrays import Array
from solarcore.errors import InputError
from solarcore.measurements import Measurements
from solarcore.models.catalogue import get_model, recommended
from solarcore.models.record import Model, Scale
from solarcore.provenance import Origin, Provenance


def record_provenance(record: Measurements, quantity: str = "ghi") -> Provenance:
    """A file of modelled values, such as a typical year, counts as given; any other as measured."""
    name = record.name or "your record"
    by = f"{name}, worked out from its other columns" if quantity in record.derived else name
    return Provenance(Origin.GIVEN if record.modelled else Origin.MEASURED, by)


def own_scale(record: Measurements) -> Scale:
    """The time scale of the record's rows."""
    if record.step_seconds < HOUR_SECONDS:
        return Scale.MINUTE
    if record.within_day:
        return Scale.HOURLY
    return Scale.MONTHLY if record.monthly else Scale.DAILY


def model_for_step(record: Measurements) -> Model:
    """The recommended model of the record's scale or, for steps of several hours, BRL."""
    if record.within_day and record.step_seconds > HOUR_SECONDS:
        return get_model("brl")
    return recommended(own_scale(record))


def model_of_diffuse(record: Measurements, model: Model | str | None) -> Model:
    """The model that the caller means: as given, by its id, or the one for the record's step."""
    if model is None:
        model = model_for_step(record)
    elif isinstance(model, str):
        model = get_model(model)
    if model.gives_global:
        raise InputError(f"{model.name} estimates global, not diffuse. Choose another model.", "model")
    return model


def model_inputs(record: Measurements, model: Model, quality: Quality | None = None) -> tuple[Grid, dict[str, Array]]:
    """A grid at the record's step, or in hours for a model that reads whole hours, and the inputs on its rows."""
    by_hour = model.scale is Scale.HOURLY and "support" in model.inputs
    grid = on_grid(record, quality, HOUR_SECONDS if by_hour else 1)
    ghi = grid.values["any_ghi"]
    if not record.within_day:
        average = periods.months if record.monthly else periods.days
        return grid, average(grid, {"ghi": ghi})
    hours = on_grid(record, quality, HOUR_SECONDS) if grid.step < HOUR_SECONDS else None
    return grid, predictors(grid, ghi, hours)
