"""Estimate diffuse and direct from global alone."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from solarcore.analysis import periods
from solarcore.analysis.estimates import model_for_step, model_inputs, model_of_diffuse, own_scale, record_provenance
from solarcore.analysis.grid import HOUR_SECONDS, on_grid, with_data
from solarcore.analysis.quality import Quality, check_quality
from solarcore.analysis.tuning import Tuning, tune_to_site
from solarcore.arrays import Array, filled, ratio
from solarcore.errors import InputError
from solarcore.measurements import Measurements
from solarcore.models.record import Model
from solarcore.provenance import Origin, Provenance
from solarcore.sky.cloudless import beam_ceiling

__all__ = ["Split", "model_for_step", "own_scale", "split_csv", "split_global"]

# With the sun under 3°, dividing by its cosine would turn sensor noise into a blazing beam.
_LOWEST_BEAM_COSINE = np.cos(np.radians(87))
_NOTABLE_SHARE = 0.05  # of the rows; every record has a few odd ones
_HALF_DAY_STEPS = 48


@dataclass(frozen=True, eq=False, repr=False)
class Split:
    """Global with its two parts. `provenance` says where each of `ghi`, `dhi` and `dni` came from."""

    data: pd.DataFrame  # ghi, dhi and dni in W/m², a row per interval of the record
    model: Model
    warnings: tuple[str, ...]
    provenance: Mapping[str, Provenance]
    record: Measurements  # as it was given
    tuning: Tuning | None = None

    def __repr__(self) -> str:
        return f"<Split: {len(self.data):,} rows; diffuse {self.provenance['dhi']}>"

    @cached_property
    def monthly(self) -> pd.DataFrame:
        """Mean `dhi` and `beam` in kWh/m²/day for each calendar month that is complete enough, numbered from 0.

        These are averaged as a site assessment's are: without faulty global, and with gaps weighed by the sun.
        """
        quality = check_quality(with_data(self.record, self.record.data[["ghi"]])).of_global()
        grid = on_grid(with_data(self.record, self.data[["ghi", "dhi"]].sort_index()), quality, HOUR_SECONDS)
        means = periods.calendar_months(grid, {name: grid.values[name] for name in ("ghi", "dhi")})
        return pd.DataFrame({"dhi": means["dhi"], "beam": means["ghi"] - means["dhi"]}).dropna().rename_axis("month")


def _ratio(record: Measurements, model: Model) -> tuple[Array, Array]:
    """k for each row of the record, and whether its inputs lay outside the fitted range."""
    record = with_data(record, record.data.drop(columns=["dhi", "dni"], errors="ignore"))
    grid, inputs = model_inputs(record, model)
    rows = grid.rows_of(record.starts, record.step_seconds)
    return model.predict(inputs)[rows], model.outside_range(inputs)[rows]


def _cautions(record: Measurements, model: Model, outside: Array) -> list[str]:
    cautions = []
    if not model.usable:
        cautions.append(f"{model.name} is not usable. {model.unusable}")
    if model.scale is not own_scale(record):
        cautions.append(f"{model.name} was made for {model.scale} values, not for this file's step.")
    if outside.sum() > _NOTABLE_SHARE * len(outside):
        cautions.append(
            f"{outside.mean():.0%} of the daylight rows lie outside the range that the model was fitted on."
        )
    if not record.within_day:
        cautions.append("Direct normal over whole days or months is a rough estimate.")
    return cautions


def split_global(
    record: Measurements, model: Model | str | None = None, tune: bool = False, quality: Quality | None = None
) -> Split:
    """Diffuse and direct normal for every row of a record.

    Parameters
    ----------
    record : Measurements
    model : Model or str, optional
        By default the recommended model for the record's step.
    tune : bool
        If false, any measured diffuse is ignored. If true, it is kept wherever it passes the quality tests, and
        the other rows come from the model, tuned to the site if `tune_to_site` finds that this helps.
    quality : Quality, optional
        The tests for that; by default, all.

    Returns
    -------
    Split
        `data` holds `ghi`, `dhi` and `dni` in W/m². With the sun under 3°, all light counts as diffuse.
    """
    model = model_of_diffuse(record, model)
    ghi = np.maximum(record.data["ghi"].to_numpy(), 0)
    tuning = None
    kept = np.zeros(len(ghi), bool)
    measured = ghi
    if tune:
        if not record.has_diffuse:
            raise InputError("Tuning needs some weeks of measured diffuse, and the file has no such column.", "columns")
        quality = quality or check_quality(record)
        tuning = tune_to_site(record, model, quality)
        model = tuning.model
        measured = np.clip(record.data["dhi"].to_numpy(), 0, ghi)
        kept = np.isfinite(measured) & ~quality.failing()

    k, outside = _ratio(record, model)
    lit = record.sun.cos_zenith > _LOWEST_BEAM_COSINE
    beam = np.where(kept, ghi - measured, ghi * (1 - k))
    beam = np.minimum(beam, _most_beam(record))
    beam = np.where(lit, beam, 0 * ghi)  # a gap stays a gap
    dni = np.where(lit, ratio(beam, _beam_cosine(record)), beam)
    data = pd.DataFrame({"ghi": ghi, "dhi": ghi - beam, "dni": dni}, record.data.index)

    parts = Provenance(Origin.MODELLED, model.name)
    if (kept & lit).any():
        energy = filled(ghi - beam, 0) * record.hours
        modelled = float(ratio(energy[~kept].sum(), energy.sum(), 0))
        parts = replace(record_provenance(record, "dhi"), modelled_share=modelled)
    provenance = {"ghi": record_provenance(record), "dhi": parts, "dni": parts}
    warnings = [warning for warning in record.warnings if tune or "diffuse" not in warning.lower()]
    warnings += _cautions(record, model, outside[lit & ~kept & (ghi > 0)])
    return Split(data.iloc[record.calendar_order], model, tuple(warnings), provenance, record, tuning)


def _most_beam(record: Measurements) -> Array:
    """On the horizontal, W/m²."""
    sun = record.sun
    return sun.normal * sun.sunlit * beam_ceiling(sun.cos_zenith) * sun.cos_zenith


def _beam_cosine(record: Measurements) -> Array:
    """Over a day the beam favours the high sun, so its mean cosine is that of the sunlight, not of the hours."""
    if record.within_day:
        return record.sun.cos_zenith
    latitude = np.radians(record.site.latitude)
    declination = np.radians(record.sun.declination)[:, None]
    hour_angle = np.linspace(0, np.pi, _HALF_DAY_STEPS)
    cosine = np.sin(latitude) * np.sin(declination) + np.cos(latitude) * np.cos(declination) * np.cos(hour_angle)
    cosine = np.maximum(cosine, 0)
    strength = np.sqrt(cosine)  # how a cloudless beam grows with sun height, near enough
    mean_cosine = ratio((strength * cosine).sum(axis=1), strength.sum(axis=1), 0)
    return np.maximum(mean_cosine, record.sun.cos_zenith)


def split_csv(result: Split) -> bytes:
    """`time_utc,ghi,dhi,dni`, where the time starts the interval and a gap is an empty cell."""
    import pyarrow as pa
    import pyarrow.compute as pc
    import pyarrow.csv

    text = pa.array(result.data.index.tz_localize(None).as_unit("s")).cast(pa.string())
    times = pc.binary_join_element_wise(pc.replace_substring(text, " ", "T"), "Z", "")
    columns = {name: pa.array(values.round(2), from_pandas=True) for name, values in result.data.items()}
    output = pa.BufferOutputStream()
    output.write(b"time_utc,ghi,dhi,dni\n")
    options = pyarrow.csv.WriteOptions(include_header=False, quoting_style="none")
    pyarrow.csv.write_csv(pa.table({"time_utc": times, **columns}), output, options)
    return output.getvalue().to_pybytes()
