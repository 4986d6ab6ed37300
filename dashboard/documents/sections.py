"""The parts of a report, and the choices that shape it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import pandas as pd

if TYPE_CHECKING:
    from dashboard.charts.style import Chart
    from solarcore.site.findings import Conclusion

SECTIONS = {
    "months": "Month by month",
    "surfaces": "Roofs and facades",
    "surface": "My surface and its shade",
    "panels": "Solar panels",
    "building": "The building",
    "hours": "Hour by hour",
    "compare": "Sites compared",
    "file": "The file and its quality",
    "method": "Method and sources",
}


@dataclass(frozen=True)
class ReportOptions:
    """The first page, with its findings, is always there. A section with nothing to say is left out."""

    project: str = ""
    client: str = ""
    author: str = ""
    sections: tuple[str, ...] = tuple(SECTIONS)


@dataclass(frozen=True, eq=False)
class Section:
    """All text is plain, and is escaped when drawn. A table holds ready text; its index shows if it has a name."""

    title: str
    paragraphs: Sequence[str] = ()
    charts: Sequence["Chart"] = ()
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    details: Mapping[str, str] = field(default_factory=dict)  # a list of terms
    notes: Sequence[str] = ()  # small print, last
    abreast: bool = False  # whether its charts stand two in a row


@dataclass(frozen=True, eq=False)
class FirstPage:
    """A report's first page. The place is added to its `subject`."""

    subject: str
    findings: Sequence["Conclusion"]
    tiles: Sequence[tuple[str, str, str]]  # the key figures: a label, a value and a note
    warnings: Sequence[str]
    tiles_title: str = ""
    pictures: Sequence["Chart"] = ()  # side by side
    credit: str = ""
