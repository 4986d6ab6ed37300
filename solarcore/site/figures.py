"""A site's figures as people see them: rounded once, to one step, with parts that add up.

The page, the report, the workbook and the command line all take their figures from here.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from solarcore.arrays import Array, ratio
from solarcore.months import DAYS_IN_MONTH, MONTHS, seasons
from solarcore.site.assessment import Assessment
from solarcore.site.doubt.ranges import Estimate, rounded_together
from solarcore.site.surfaces.orientations import AZIMUTHS, TILTS
from solarcore.site.surfaces.panels import PanelYield
from solarcore.site.surfaces.planes import COMPASS, Surface
from solarcore.sun import TROPIC_LATITUDE

_PARTS = ["beam", "sky", "ground"]


@dataclass(frozen=True)
class Shown:
    """A rounded figure and its likely range."""

    value: float
    low: float
    high: float

    def __str__(self) -> str:
        return f"{self.value:,.0f}"

    @property
    def span(self) -> str:
        return "as given" if self.low == self.high else f"{self.low:,.0f}–{self.high:,.0f}"

    @property
    def likely(self) -> str:
        return self.span if self.low == self.high else f"likely {self.span}"


@dataclass(frozen=True)
class Quarter:
    """Three months. Only outside the tropics do they have a season's name."""

    season: str
    months: tuple[int, ...]
    named: bool

    @property
    def span(self) -> str:
        return f"{MONTHS[self.months[0]]}–{MONTHS[self.months[-1]]}"

    @property
    def label(self) -> str:
        return f"{self.season.capitalize()} ({self.span})" if self.named else self.span

    @property
    def words(self) -> str:
        return self.season if self.named else self.span


def quarters(latitude: float) -> dict[str, Quarter]:
    """By the keys of `months.seasons`."""
    named = abs(latitude) > TROPIC_LATITUDE
    return {name: Quarter(name, tuple(months), named) for name, months in seasons(latitude).items()}


def apportioned(total: float, parts: Array) -> Array:
    """Whole numbers in the proportions of `parts` that add up to `total`, by the largest remainders."""
    parts = np.maximum(np.asarray(parts, float), 0)
    exact = total * ratio(parts, parts.sum(), 1 / len(parts))
    whole = np.floor(exact + 1e-9)
    whole[np.argsort(whole - exact, kind="stable")[: round(total - whole.sum())]] += 1
    return whole


def unshaded(surface: Surface) -> Surface:
    return replace(surface, horizon=(), overhang=None)


def is_shaded(surface: Surface) -> bool:
    return any(surface.horizon) or surface.overhang is not None


def shown_yield(found: PanelYield) -> tuple[Shown, Array]:
    """The year in kWh, and twelve months that add up to it."""
    year = Shown(*found.yearly.rounded())
    return year, apportioned(year.value, found.monthly_kwh)


@dataclass(frozen=True, eq=False)
class Figures:
    """`factor` turns kWh/m² into the unit shown."""

    site: Assessment
    factor: float = 1.0

    @cached_property
    def step(self) -> float:
        """The headline's own, so that surfaces can be compared with it and with each other."""
        return min(self.site.headline[name].step(self.factor) for name in ("dhi", "beam"))

    def rounded(self, kwh_m2: Array | float) -> Array:
        return self.step * np.round(np.asarray(kwh_m2) * self.factor / self.step)

    @cached_property
    def headline(self) -> dict[str, Shown]:
        return {name: Shown(*figures) for name, figures in rounded_together(self.site.headline, self.factor).items()}

    @cached_property
    def quarters(self) -> dict[str, Quarter]:
        return quarters(self.site.place.latitude)

    def _shown(self, surface: Surface, estimate: Estimate) -> Shown:
        if surface.tilt == 0 and not is_shaded(surface):
            return self.headline["ghi"]
        return Shown(*estimate.rounded(self.factor, self.step))

    def on(self, surface: Surface) -> Shown:
        """The year's total on any surface."""
        return self._shown(surface, self.site.estimate_on(surface))

    def _by_quarter(self, surface: Surface) -> Array:
        totals = self.site.on(surface) * DAYS_IN_MONTH
        return np.array([totals[list(quarter.months)].sum() for quarter in self.quarters.values()])

    def periods(self, surface: Surface) -> pd.DataFrame:
        """For the `year` and each quarter: the total when `open`, what is `lost`, what is left when `shaded`.

        `percent` is the loss before any rounding.
        """
        exact = self._by_quarter(unshaded(surface))
        left = self._by_quarter(surface) if is_shaded(surface) else exact
        fine = max(self.step / 10, 1)  # a quarter is small, and needs a digit more than the year
        in_open = apportioned(float(self.rounded(exact.sum())) / fine, exact)
        lost = apportioned(max(in_open.sum() - float(self.rounded(left.sum())) / fine, 0), exact - left)
        while (over := np.maximum(lost - in_open, 0)).any():  # a quarter that is wholly in shade
            lost = lost - over + apportioned(over.sum(), np.maximum(in_open - lost, 0))
        in_open, lost, exact, left = (
            np.append(values.sum(), values) for values in (fine * in_open, fine * lost, exact, left)
        )
        percent = np.maximum(100 * (1 - ratio(left, exact, 1)), 0)
        columns = {"open": in_open, "lost": lost, "shaded": in_open - lost, "percent": percent}
        return pd.DataFrame(columns, ["year", *self.quarters])

    @cached_property
    def planes(self) -> dict[str, Surface]:
        """The surfaces of `Assessment.glance`, by name."""
        setting = replace(self.site.surface, overhang=None)
        walls = (replace(setting, tilt=90, azimuth=45 * index) for index in range(len(COMPASS)))
        planes = (replace(setting, tilt=0), self.site.orientations.best["year"], *walls)
        return dict(zip(self.site.glance.index, planes, strict=True))

    @cached_property
    def glance(self) -> pd.DataFrame:
        """Each plane's `year` with its `low` and `high`, and its `beam`, `sky` and `ground`, which add up to it."""
        rows = []
        exact = self.site.glance.to_dict("index")
        for name, row in exact.items():
            year = self._shown(self.planes[name], Estimate(row["year"], row["low"], row["high"]))
            parts = self.step * apportioned(year.value / self.step, np.array([row[part] for part in _PARTS]))
            if year is self.headline["ghi"]:
                parts = np.array([self.headline["beam"].value, self.headline["dhi"].value, 0])
            rows.append([year.value, year.low, year.high, *parts])
        return pd.DataFrame(np.array(rows, float), self.site.glance.index, ["year", "low", "high", *_PARTS])

    def of_plane(self, name: str) -> Shown:
        return Shown(*self.glance.loc[name].to_numpy()[:3])

    @cached_property
    def orientations(self) -> Array:
        """The year on each of TILTS × AZIMUTHS. The map is a little rough, so named planes keep their own figure."""
        yearly = self.rounded(self.site.orientations.yearly)
        own = replace(self.site.surface, overhang=None)
        yearly = np.minimum(yearly, self.glance["year"].max())
        known = {plane: self.glance["year"][name] for name, plane in self.planes.items()}
        for plane, value in (known | {own: self.rounded(self.site.on(own) @ DAYS_IN_MONTH)}).items():
            facing = np.equal(AZIMUTHS, plane.azimuth % 360) | (plane.tilt == 0)
            yearly[np.ix_(np.equal(TILTS, plane.tilt), facing)] = value
        return yearly
