"""What a measured record or a typical-year file holds of each calendar month, and its real hours."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from solarcore import sun
from solarcore.analysis import periods
from solarcore.analysis.grid import HOUR_SECONDS, Grid, on_grid, plain_mean
from solarcore.analysis.quality import Quality, check_quality
from solarcore.arrays import Array, ratio
from solarcore.measurements import Measurements
from solarcore.places import Place
from solarcore.site.doubt.screening import check_sunlight
from solarcore.site.doubt.verdict import SunlightCheck
from solarcore.site.year.moments import STEPS_AN_HOUR, SkyYear
from solarcore.sky.cloudless import beam_ceiling

_CELLS = 12 * 24  # a month and an hour of the day
_FULL_ENOUGH = 0.9  # of the cells; an emptier table of temperature gives way to the standard profile


@dataclass(frozen=True, eq=False)
class RealYear:
    """A record, checked and averaged once. Monthly means are in kWh/m²/day, and NaN where it has too little."""

    record: Measurements
    credit: str
    quality: Quality
    grid: Grid

    @property
    def place(self) -> Place:
        return self.record.site

    @property
    def name(self) -> str:
        return f"The record “{self.record.name}”" if self.record.name else "Your file"

    @property
    def dated(self) -> bool:
        """Whether its months belong to known years."""
        return not (self.record.typical_year or self.record.undated)

    @property
    def hourly(self) -> bool:
        return self.grid.step == HOUR_SECONDS

    @cached_property
    def check(self) -> SunlightCheck:
        return check_sunlight(self.record, self.quality)

    @cached_property
    def means(self) -> periods.Columns:
        """Twelve means of `ghi`, and of whatever weather the record has."""
        return periods.calendar_months(self.grid, {"ghi": self.grid.values["any_ghi"]})

    def share_of(self, ghi: Array, dhi: Array) -> Array:
        """Each month's diffuse share, from values on the grid that are known on the same rows."""
        paired = periods.calendar_months(self.grid, {"ghi": ghi, "dhi": dhi})
        return np.where(np.isfinite(paired["dhi"]), np.minimum(ratio(paired["dhi"], paired["ghi"], 1), 1), np.nan)

    @cached_property
    def share(self) -> Array:
        """The record's own diffuse share."""
        values = self.grid.values
        return self.share_of(values["ghi"], values["dhi"]) if self.record.has_diffuse else np.full(12, np.nan)

    @cached_property
    def single_months(self) -> pd.Series:
        """Global in each complete month, by months since January 1970."""
        months = periods.months(self.grid, {"ghi": self.grid.values["any_ghi"]})
        return pd.Series(months["ghi"], months["key"]).dropna()

    @cached_property
    def years(self) -> Array:
        """How many years stand behind each calendar month."""
        return np.maximum(np.bincount(self.single_months.index % 12, minlength=12), 1)

    @cached_property
    def complete(self) -> bool:
        return bool(np.isfinite(self.means["ghi"]).all())

    @cached_property
    def months(self) -> Array:
        """The calendar months that it supplies. Polar night is known without it, and counts only in a whole year."""
        return np.full(12, True) if self.complete else self.means["ghi"] > 0


def real_year(record: Measurements, credit: str = "") -> RealYear:
    quality = check_quality(record)
    return RealYear(record, credit, quality, on_grid(record, quality, HOUR_SECONDS))


def _weights(grid: Grid, known: Array) -> Array:
    """How many hours of its month's mean day each known row stands for.

    Each hour of the day is averaged on its own, so that gaps at noon do not darken the month.
    """
    above = grid.sun.extraterrestrial
    cell = grid.month % 12 * 24 + grid.middles // HOUR_SECONDS % 24
    usual = plain_mean(cell, above, _CELLS)
    weights = ratio(usual, np.bincount(cell, above * known, _CELLS), 0)
    # An hour of the day that is never known is made up for by the others.
    present = usual * (weights * usual > 0)
    make_up = ratio(usual.reshape(12, 24).sum(axis=1), present.reshape(12, 24).sum(axis=1), 0)
    return (weights * np.repeat(make_up, 24))[cell]


def moments(grid: Grid, ghi: Array, dhi: Array) -> SkyYear:
    """Cut each hour of W/m² into steps. Direct normal holds steady through the hour's sunlit part."""
    known = np.isfinite(ghi + dhi)
    above = grid.sun.extraterrestrial
    rows = np.flatnonzero(known & (above > 0))
    step = HOUR_SECONDS // STEPS_AN_HOUR
    starts = (grid.starts[rows, None] + step * np.arange(STEPS_AN_HOUR)).ravel()
    fine = sun.over_intervals(starts, step, grid.place.latitude, grid.place.longitude)
    _, azimuth = sun.direction(grid.place.latitude, fine.declination, 15 * (fine.solar_time - 12))

    row = np.repeat(rows, STEPS_AN_HOUR)
    share = np.minimum(ratio(fine.extraterrestrial, above[row], 0), STEPS_AN_HOUR)
    hourly_beam = np.clip(ghi - dhi, 0, above * beam_ceiling(grid.sun.cos_zenith))
    total = ghi[row] * share
    columns = {
        "month": grid.month[row] % 12,
        "solar_time": fine.solar_time,
        "hours": _weights(grid, known)[row] / STEPS_AN_HOUR,
        "elevation": fine.elevation,
        "azimuth": azimuth,
        "normal": fine.normal,
        "ghi": total,
        "dhi": total - hourly_beam[row] * share,
    }
    return SkyYear(**{name: column[share > 0] for name, column in columns.items()})


def hourly_temperatures(grid: Grid) -> Array | None:
    """°C by month and hour of solar time, if the record has enough of them."""
    if "temp_air" not in grid.values:
        return None
    cell = grid.month % 12 * 24 + grid.sun.solar_time.astype(int)
    table = plain_mean(cell, grid.values["temp_air"], _CELLS).reshape(12, 24)
    return table if np.isfinite(table).mean() > _FULL_ENOUGH else None
