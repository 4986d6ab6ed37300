"""The symbols, unit and words that a study uses at its time scale."""

from dataclasses import dataclass

import numpy as np

from solarcore.analysis.observations import WITHIN_DAY, Observations
from solarcore.models.record import Scale
from solarcore.study.manuscript import number

_VALUES = {
    Scale.MINUTE: "sub-hourly values",
    Scale.HOURLY: "hourly values",
    Scale.DAILY: "daily values",
    Scale.MONTHLY: "monthly means",
    Scale.MONTHLY_HOURLY: "monthly means of each hour",
    Scale.ANNUAL: "annual means",
}


@dataclass(frozen=True)
class Notation:
    """`factor` turns the observations' values into `unit`. `digits` suit the errors of the quantity estimated."""

    scale: Scale
    unit: str
    factor: float
    digits: int
    of_diffuse: bool

    @property
    def total(self) -> str:
        return "I" if self.scale in WITHIN_DAY else "H"

    @property
    def estimated(self) -> str:
        return f"{self.total}_d" if self.of_diffuse else self.total

    @property
    def quantity(self) -> str:
        kind = "irradiance" if "W/" in self.unit else "irradiation"
        return f"{'diffuse' if self.of_diffuse else 'global'} {kind}"

    @property
    def values(self) -> str:
        return _VALUES[self.scale]

    def amount(self, value: float) -> str:
        """A value in the observations' own unit, as the study writes it."""
        return f"{number(value * self.factor, self.digits)} {self.unit}"


def notation_for(observations: Observations, unit: str | None) -> Notation:
    shown = observations.shown_in(unit)
    of_diffuse = "dhi" in observations.table
    typical = shown.factor * observations.table["dhi" if of_diffuse else "ghi"].mean()
    digits = int(np.clip(3 - np.floor(np.log10(typical)), 0, 6))
    return Notation(observations.scale, shown.label, shown.factor, digits, of_diffuse)


def counted(count: int, noun: str) -> str:
    """Such as "1 point" or "4,380 points", from the plural."""
    return f"{count:,} {noun.removesuffix('s') if count == 1 else noun}"


def listed(names: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
