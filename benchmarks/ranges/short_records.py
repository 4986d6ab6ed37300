"""Typical years from 1, 3 and 6 measured months, against the whole record."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np
import pandas as pd

from benchmarks.ranges.cases import Sources, Truth
from solarcore.arrays import Array, filled
from solarcore.measurements import MONTH_SECONDS, Measurements, month_start, utc_index
from solarcore.models.record import Scale
from solarcore.months import DAYS_IN_MONTH
from solarcore.site.doubt.errors import Calibration
from solarcore.site.doubt.ranges import SiteErrors
from solarcore.site.year.long_term import LongTerm
from solarcore.site.year.real_hours import real_year
from solarcore.site.year.record_sunlight import record_sunlight
from solarcore.site.year.sunlight import Sunlight
from solarcore.units import KWH_PER_DAY_PER_WATT

LENGTHS = (1, 3, 6)
_MOST_CUTS = 12
_LONG_TERM_YEARS = 20


def _cuts(months: pd.DataFrame, length: int) -> Iterator[pd.DataFrame]:
    """Runs of consecutive calendar months, starting in turn all through the record."""
    doubled = pd.concat([months, months[:length]])
    starts = [at for at in range(len(months)) if (np.diff(doubled["month"][at : at + length]) % 12 == 1).all()]
    if not starts:
        return
    for at in np.unique(np.linspace(0, len(starts) - 1, _MOST_CUTS).astype(int)):
        yield doubled[starts[at] : starts[at] + length].sort_values("time")


def _row(light: Sunlight, truth: Truth, sizes: Calibration, cut: Array, alone: Sunlight) -> dict[str, float]:
    doubt = SiteErrors.of(light, sizes)
    row = {}
    for name in ("ghi", "dhi"):
        measured = filled(getattr(truth.station, name), 0)
        response = doubt.level(name)
        found = doubt.estimate(response)
        others = DAYS_IN_MONTH * ~cut
        row[name] = 100 * (found.value / (measured @ DAYS_IN_MONTH) - 1)
        for label, year in (("other", light.year), ("unmoved", alone.year)):
            row[f"{label} {name}"] = 100 * (others @ year.by_month(getattr(year, name)) / (others @ measured) - 1)
        row[f"{name} held"] = 100 * (found.low <= measured @ DAYS_IN_MONTH <= found.high)
        row[f"{name} width"] = 50 * (found.high - found.low) / found.value
    return row


def short_record_errors(
    truths: Sequence[Truth], sources: Sources, sizes_for: Callable[[Truth], Calibration]
) -> pd.DataFrame:
    """In %, for each cut. Length 0 is the grid alone; `other` leaves out the months of the cut."""
    rows = []
    for truth in truths:
        station = truth.station
        sizes = sizes_for(truth)
        grid = sources.for_station(station).get("grid")
        months = station.observations(Scale.MONTHLY)
        if not (truth.months.all() and grid and months and station.record and not station.record.monthly):
            continue
        about = {"station": station.id, "years": len(months.table) / 12}
        alone = truth.light(grid, sizes)
        rows.append(about | {"months": 0} | _row(alone, truth, sizes, np.zeros(12, bool), alone))
        for length in LENGTHS:
            for cut in _cuts(months.table, length):
                index = utc_index(month_start(cut["time"].to_numpy().astype("datetime64[M]").astype(np.int64)))
                data = (cut[["ghi", "dhi"]] / KWH_PER_DAY_PER_WATT).set_axis(index)
                real = real_year(Measurements(data, MONTH_SECONDS, station.place))
                light = record_sunlight(real, None, sizes, LongTerm(grid), truth.model)
                rows.append(about | {"months": length} | _row(light, truth, sizes, real.months, alone))
    return pd.DataFrame(rows)


def summary(errors: pd.DataFrame) -> pd.DataFrame:
    """Each station counts once. Mannheim stands apart, as only its record is long enough to be the long term."""
    errors = errors.assign(records=np.where(errors["years"] > _LONG_TERM_YEARS, "Mannheim", "stations"))
    sizes = {
        "ghi": "global",
        "other ghi": "its other months",
        "unmoved ghi": "the same, grid alone",
        "dhi": "diffuse",
        "other dhi": "its other months ",
        "unmoved dhi": "the same, grid alone ",
    }
    errors[list(sizes)] **= 2
    table = errors.groupby(["records", "months", "station"]).mean().groupby(level=[0, 1]).mean()
    table[list(sizes)] **= 0.5
    words = {"ghi width": "global's range, ±", "ghi held": "global held", "dhi held": "diffuse held"}
    return table[[*sizes, *words]].rename(columns=sizes | words).reset_index()
