"""A study as a list of blocks, which any writer can set as a document. In text, LaTeX stands between dollar signs."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto

import pandas as pd

from solarcore.arrays import Array
from solarcore.models.references import Reference, known_references

_DOLLAR = "\ue000"  # stands in for a user's own dollar sign, which must not open an equation
_SMALL_COEFFICIENT = 0.05
_CASES_IN_A_ROW = {
    r"\begin{cases}": r"\{",
    r"\end{cases}": r"\}",
    r"& \text{otherwise}": r"\text{ otherwise}",
    "&": r"\text{ if }",
    r"\\": r";\ ",
    r"\left": "",
    r"\right": "",
}


def literal(text: object) -> str:
    """A user's text, made safe to put in a block."""
    return "".join(letter if letter.isprintable() else " " for letter in str(text)).replace("$", _DOLLAR)


def pieces(text: str) -> list[tuple[str, bool]]:
    """The runs of a block's text, each with whether it is LaTeX."""
    return [(part.replace(_DOLLAR, "$"), index % 2 == 1) for index, part in enumerate(text.split("$")) if part]


def one_line(latex: str) -> str:
    """An equation with its cases, fractions and powers of e written in a row, so that it can wrap in a table."""
    while (start := max(latex.rfind(r"\dfrac"), latex.rfind(r"\tfrac"))) >= 0:
        opening = latex.index("{", start)
        middle = _group_end(latex, opening)
        end = _group_end(latex, middle)
        above = _bracketed(latex[opening + 1 : middle - 1])
        below = _bracketed(latex[middle + 1 : end - 1])
        latex = f"{latex[:start]}{above}/{below}{latex[end:]}"
    while found := re.search(r"(?<![A-Za-z_])e\^\{", latex):  # text has no script within a script
        end = _group_end(latex, found.end() - 1)
        latex = rf"{latex[: found.start()]}\exp({latex[found.end() : end - 1]}){latex[end:]}"
    for old, new in _CASES_IN_A_ROW.items():
        latex = latex.replace(old, new)
    return latex


def _bracketed(latex: str) -> str:
    return f"({latex})" if re.search("[-+]", latex) else latex


def _group_end(latex: str, start: int) -> int:
    """Just past the brace that closes the one at `start`."""
    depth = 0
    for at in range(start, len(latex)):
        depth += {"{": 1, "}": -1}.get(latex[at], 0)
        if depth == 0:
            return at + 1
    raise ValueError(f"Unbalanced braces in {latex!r}")


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 1


@dataclass(frozen=True)
class Paragraph:
    text: str
    bullet: bool = False


@dataclass(frozen=True)
class Equation:
    latex: str


@dataclass(frozen=True, eq=False)
class Table:
    """`digits` gives each column of numbers its decimals, and `errors` the standard errors of some columns."""

    name: str
    caption: str
    frame: pd.DataFrame
    digits: Mapping[str, int] = field(default_factory=dict)
    errors: pd.DataFrame = field(default_factory=pd.DataFrame)
    note: str = ""

    def cells(self) -> list[list[str]]:
        """The rows as they are printed."""
        return [[self._cell(row, column) for column in self.frame] for row in self.frame.index]

    def _cell(self, row: int, column: str) -> str:
        value = self.frame.at[row, column]
        if pd.isna(value):
            return "" if column in self.errors else "–"
        if column not in self.digits:
            return str(value)
        digits = self.digits[column]
        if column not in self.errors:
            return number(value, digits)
        digits = coefficient_digits(value, digits)
        error = self.errors.at[row, column]
        if pd.isna(error):
            return number(value, digits)
        return f"{number(value, digits)} ±{number(error, digits)}"


def coefficient_digits(value: float, digits: int) -> int:
    """A small coefficient gets two more decimals, since it may multiply a large input, such as T²."""
    return digits + 2 if abs(value) < _SMALL_COEFFICIENT else digits


def number(value: float, digits: int) -> str:
    """With a real minus sign, and none on a zero."""
    return f"{value:z.{digits}f}".replace("-", "−")


class SeriesRole(Enum):
    """What a set of points is, and so how it is drawn."""

    MEASURED = auto()
    MEANS = auto()  # of measurements, in bins
    CURVE = auto()
    ESTIMATES = auto()
    JOINED = auto()  # estimates, with a line through them
    OTHERS = auto()  # the models that are not named
    OTHER_CURVE = auto()  # one of those, as a line
    RANGE = auto()  # a strip from y up to `top`


@dataclass(frozen=True, eq=False)
class Marks:
    """`model` numbers the models that a study draws, so that each looks the same in every figure."""

    name: str
    role: SeriesRole
    x: Array
    y: Array
    model: int = 0
    top: Array | None = None


@dataclass(frozen=True, eq=False)
class Panel:
    marks: list[Marks]
    title: str = ""


class FigureAxes(Enum):
    """The axes of a figure."""

    PLAIN = auto()
    DIAGONAL = auto()  # equal axes, with the 1:1 line
    ZERO = auto()  # with a line at zero
    TAYLOR = auto()  # x is the correlation, and y the standard deviation over the measurements'


@dataclass(frozen=True, eq=False)
class Figure:
    """With `ticks`, x counts those labels from 0."""

    name: str
    caption: str
    panels: list[Panel]
    x_label: str
    y_label: str
    frame: FigureAxes = FigureAxes.PLAIN
    ticks: tuple[str, ...] = ()


Block = Heading | Paragraph | Equation | Table | Figure


@dataclass(eq=False, repr=False)
class Study:
    """A finished study. `blocks` are in reading order; `extra_tables` are too long or too wide to print.

    `suspect` names the checks against the sky and the climate that a record failed.
    """

    title: str
    unit: str
    points: int
    blocks: list[Block] = field(default_factory=list)
    extra_tables: list[Table] = field(default_factory=list)
    conclusion: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    cited: set[Reference] = field(default_factory=set)
    summary: list[str] = field(default_factory=list)
    suspect: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return f"<Study, n = {self.points:,}: {len(self.tables)} tables, {len(self.figures)} figures>"

    @property
    def tables(self) -> dict[str, Table]:
        return {block.name: block for block in self.blocks if isinstance(block, Table)}

    @property
    def figures(self) -> dict[str, Figure]:
        return {block.name: block for block in self.blocks if isinstance(block, Figure)}

    @property
    def references(self) -> list[Reference]:
        return sorted(self.cited, key=lambda reference: reference.key)

    @property
    def next_table(self) -> str:
        return f"Table {len(self.tables) + 1}"

    @property
    def next_figure(self) -> str:
        return f"Figure {len(self.figures) + 1}"

    def open_with_summary(self, paragraphs: Sequence[str]) -> None:
        """Put the answer, and any cautions, before all else. The cautions go to the workbook too."""
        self.summary = list(paragraphs)
        opening: list[Block] = [Heading("Summary"), *map(Paragraph, paragraphs)]
        if self.warnings:
            cautions = [literal(warning) for warning in self.warnings]
            opening += [Heading("Cautions", 2), *(Paragraph(text, bullet=True) for text in cautions)]
            self.extra_tables.insert(0, Table("Cautions", "Read these first.", pd.DataFrame({"Caution": cautions})))
        self.blocks[:0] = opening

    def add(self, *blocks: Block | str) -> None:
        self.blocks += [Paragraph(block) if isinstance(block, str) else block for block in blocks]

    def cite(self, short: str) -> str:
        """Put a known reference in the list, and give back its short citation."""
        self.cited.add(known_references()[short])
        return short
