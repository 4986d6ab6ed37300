"""The columns being judged, and the question that is asked when the data cannot decide."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solarcore.arrays import Array
from solarcore.errors import InputError, quoted
from solarcore.readers.checks.rules import FEWEST_FOR_A_TREND, FEWEST_ROWS
from solarcore.readers.names import UNNAMED, Proposal


@dataclass(frozen=True, eq=False)
class Column:
    """A sample of one column of numbers."""

    number: int  # from 0
    name: str
    heading: str  # the name, with any unit written for it
    values: Array
    proposal: Proposal
    nameless: bool = False

    def __str__(self) -> str:
        return self.name if self.nameless else quoted(self.name)

    def strength(self, role: str) -> int:
        """How strongly the name asks for this role. A plain “direct” may be normal or horizontal."""
        named = self.proposal.role
        return self.proposal.strength if named == role or (named == "direct" and role in ("dni", "bhi")) else UNNAMED

    @property
    def varies(self) -> bool:
        known = self.values[np.isfinite(self.values)]
        return bool(len(known) and np.ptp(known))


@dataclass(frozen=True, eq=False, repr=False)
class Choice:
    """One answer to a question. `value` is what to pass as the option; `x` and `y` are a small picture."""

    value: str
    name: str
    remark: str = ""
    x: Array | None = None
    y: Array | None = None

    def __repr__(self) -> str:
        return f"<Choice {self.value}: {self.name}>"


class AmbiguousFile(InputError):
    """The file can be read in several ways. `choices` holds them, best first; `role` is the column asked for."""

    def __init__(
        self, message: str, setting: str | None = None, choices: Sequence[Choice] = (), role: str = "", axis: str = ""
    ) -> None:
        super().__init__(message, setting)
        self.choices = tuple(choices)
        self.role = role
        self.axis = axis


def listed(names: Sequence[object], most: int = 40) -> str:
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(quoted(name, 30) for name in names[:most]) + more


def quantile(values: Array, rank: float, fewest: int = FEWEST_ROWS) -> float:
    """The nearest rank, which takes a tenth of the time of NumPy's own on small samples. NaN for too few."""
    if len(values) < fewest:
        return np.nan
    at = round(rank * (len(values) - 1))
    return float(np.partition(values, at)[at])


def share(rows: Array) -> float:
    """The share of rows that are true. NaN for too few."""
    return float(rows.mean()) if len(rows) >= FEWEST_ROWS else np.nan


def correlation(values: Array, model: Array, least_spread: float) -> float:
    """NaN for too few rows, or where the model's standard deviation is under `least_spread`."""
    if len(values) < FEWEST_FOR_A_TREND or np.std(model) < least_spread:
        return np.nan
    return float(np.corrcoef(values, model)[0, 1]) if np.std(values) > 1e-9 * np.abs(values).max() else 0.0
