"""The picture behind a verdict on a record's or typed sunlight."""

import pandas as pd

from dashboard.charts.style import PALETTE, Chart, axis, dots, figure
from solarcore.site.doubt.verdict import Evidence, SunlightCheck

_INSIDE = PALETTE[1]
_OUTSIDE = PALETTE[0]
_STRIP = "rgba(0,158,115,0.2)"
_HEIGHT = 220
_MARGIN = 8  # points of percent
_MOST_TICKS = 12


def evidence_table(evidence: Evidence) -> pd.DataFrame:
    names = {"reading": "Reading", "low": "Sound from", "high": "Sound up to"}
    return evidence.table.rename(columns=lambda column: f"{names[column]}, {evidence.axis}")


def evidence_chart(check: SunlightCheck) -> Chart:
    """Only for a check that has `evidence`, as every suspect one does."""
    assert check.evidence
    table = check.evidence.table
    inside = table["reading"].between(table["low"], table["high"])
    strip = {"type": "rect", "xref": "paper", "x0": 0, "x1": 1, "layer": "below", "line": {"width": 0}}
    strip |= {"y0": table["low"].iloc[0], "y1": table["high"].iloc[0], "fillcolor": _STRIP}
    periods = list(table.index)
    traces = [
        dots(periods, table["reading"].where(inside), "In the sound range", _INSIDE, 9),
        dots(periods, table["reading"].where(~inside), "Outside it", _OUTSIDE, 10, "diamond"),
    ]
    extent = [max(table.min(axis=None) - _MARGIN, 0), table.max(axis=None) + _MARGIN]
    across = axis("", type="category", nticks=_MOST_TICKS + 1)
    layout = figure(traces, across, axis(check.evidence.axis, range=extent), _HEIGHT, shapes=[strip], showlegend=False)
    return Chart(check.evidence.title, check.evidence.caption, layout, evidence_table(check.evidence))
