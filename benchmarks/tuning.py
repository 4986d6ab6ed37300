"""What tuning to a site gains: `python -m benchmarks.tuning DATA [--write]`.

At each hourly station with most of a year, diffuse is hidden except on a few days. The model is tuned on those, and
scored on the hidden hours.
"""

from collections.abc import Iterator
from pathlib import Path

import click
import numpy as np
import pandas as pd

from benchmarks.report import markdown, publish
from benchmarks.stations import Station, load_all
from solarcore import Model, Scale, get_model, recommended
from solarcore.analysis.grid import with_data
from solarcore.analysis.tuning import tune_to_site
from solarcore.measurements import Measurements
from solarcore.statistics import statistics

_TRIALS = 4  # evenly spread through the record
_LEAST_DAYS = 300
_PLANS = {"4 weeks in a row": (28, 1), "a week in each season": (7, 4), "12 weeks in a row": (84, 1)}


def _trials(station: Station, record: Measurements, model: Model, length: int, spells: int) -> Iterator[dict]:
    hours = station.observations(Scale.HOURLY)
    assert hours is not None
    given = hours.inputs
    day = given["time"].astype("datetime64[D]").astype(int)
    dates = np.unique(day)
    row_day = (record.starts + record.calendar_offset_seconds) // 86400
    if len(dates) < _LEAST_DAYS:
        return
    year = min(len(dates), 365)
    plain = model.predict(given) * given["ghi"]
    for trial in range(_TRIALS):
        firsts = (trial / _TRIALS + np.arange(spells)) * year / spells
        shown = dates[(firsts.astype(int)[:, None] + np.arange(length)).ravel() % len(dates)]
        data = record.data.assign(dhi=record.data["dhi"].where(np.isin(row_day, shown)))
        tuning = tune_to_site(with_data(record, data), model, station.quality)
        hidden = ~np.isin(day, shown)
        tuned = tuning.model.predict(given) * given["ghi"]
        truth = given["dhi"][hidden]
        before, after = (statistics(estimate[hidden], truth) for estimate in (plain, tuned))
        yield {
            "station": station.id,
            "kept": 100 * tuning.helps,
            "error before": before["rrmse"],
            "error after": after["rrmse"],
            "bias before": 100 * abs(before["mbe"]) / truth.mean(),
            "bias after": 100 * abs(after["mbe"]) / truth.mean(),
            "better": 100 * (after["rmse"] < 0.98 * before["rmse"]),
            "worse": 100 * (after["rmse"] > 1.02 * before["rmse"]),
        }


@click.command(help=__doc__)
@click.argument("data", type=click.Path(exists=True, path_type=Path))
@click.option("--write", is_flag=True, help="Update docs/measurements.md.")
def main(data: Path, write: bool) -> None:
    records = {s: s.record for s in load_all(data) if s.record and s.hourly and s.observations(Scale.HOURLY)}
    rows = []
    for model in (recommended(Scale.HOURLY), get_model("erbs")):
        for plan, days in _PLANS.items():
            table = pd.DataFrame([row for s, record in records.items() for row in _trials(s, record, model, *days)])
            rows.append(
                {"model": f"`{model.id}`", "diffuse measured for": plan, **table.drop(columns="station").mean()}
            )
    note = f"All in %: means over {table['station'].nunique()} stations, with {_TRIALS} trials at each."
    publish("measurements.md", {"tuning": f"{markdown(pd.DataFrame(rows))}\n\n{note}"}, write)


if __name__ == "__main__":
    main()
