"""The columns being judged, and the question that is asked when the data cannot decide."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solarcore.arrays import Array
from solarcore.errors import InputError, quoted
from solarcore.readers.names import Proposal

_PICTURE_POINTS = 300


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
        return self.proposal.strength if named == role or (named == "direct" and role in ("dni", "bhi")) else 0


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
        self.choices, self.role, self.axis = tuple(choices), role, axis


def choice_of(column: Column, remark: str, x: Array) -> Choice:
    rows = np.flatnonzero(np.isfinite(column.values))
    if len(rows) > _PICTURE_POINTS:
        rows = np.sort(np.random.default_rng(0).choice(rows, _PICTURE_POINTS, replace=False))
    return Choice(f"#{column.number + 1}", column.name, remark, x[rows], column.values[rows])


def listed(names: Sequence[object], most: int = 40) -> str:
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(quoted(name, 30) for name in names[:most]) + more
