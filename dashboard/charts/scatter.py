"""Measured points, zoomed to the data, and the bands that are fitted to them."""

from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd

from dashboard.charts.curves import cloud, distinct_colours, model_traces, spanned_figure
from dashboard.charts.readout import K_COLUMN, KT_COLUMN
from dashboard.charts.style import (
    PALETTE,
    Chart,
    Trace,
    dots,
    line,
)
from solarcore import Scale
from solarcore.analysis.latitude_bands import BandFit
from solarcore.arrays import Array
from solarcore.models.published.bands import BANDS

Span = list[float]  # low and high
INK = "#1f2430"  # no model has it; a white rim shows it on the dark theme
FEW = 100  # up to this many, each measurement is drawn boldly, and bin means would only repeat them
_VERY_FEW = 24


def around(*values: Array, least: float = 0.04) -> Span:
    """A range that holds the values with a margin."""
    joined = np.concatenate([np.ravel(part) for part in values])
    low = float(np.nanmin(joined))
    high = float(np.nanmax(joined))
    margin = max(0.06 * (high - low), (least - high + low) / 2)
    return [low - margin, high + margin]


def ink_dots(x: Any, y: Any, name: str, size: int, symbol: str = "circle", **options: Any) -> Trace:
    """Bold marks in a colour that no model has, drawn above every line."""
    trace = dots(x, y, name, INK, size, symbol, zorder=2, **options)
    trace["marker"]["line"] = {"color": "white", "width": 1.5}
    return trace


def measured_points(x: Array, y: Array, span: tuple[Span, Span], name: str = "Measured", **options: Any) -> Trace:
    if len(x) > FEW:
        return cloud(x, y, name, ((span[0][0], span[0][1]), (span[1][0], span[1][1])))
    return ink_dots(x, y, name, 11 if len(x) <= _VERY_FEW else 8, **options)


def bands_chart(fits: list[BandFit]) -> Chart:
    published = [band.model for band in BANDS.values()]
    colours = distinct_colours(published)
    points = pd.concat([fit.bins.assign(band=fit.name) for fit in fits]) if fits else pd.DataFrame()
    x = around(points["kt"].to_numpy(), least=0.2) if len(points) else [0.0, 1.0]
    given = {"kt": np.linspace(max(x[0], 0), min(x[1], 1), 90)}
    traces = [
        trace | {"mode": "lines", "opacity": 0.6}
        for model in published
        for trace in model_traces(model, given, colour=colours[model.id])
    ]
    y = around(*(model.predict(given) for model in published), *(fit.bins["k"].to_numpy() for fit in fits))
    monthly = any(fit.stations[0].scale is Scale.MONTHLY for fit in fits)
    own = cycle(colour for colour in PALETTE if colour not in colours.values())
    for fit, colour in zip(fits, own, strict=False):
        name = f"{'Months' if monthly else 'Bin means'}, {fit.name}"
        traces.append(dots(fit.bins["kt"], fit.bins["k"], name, colour, 7 if len(points) <= FEW else 5))
        if fit.model:
            kt = np.linspace(*fit.model.kt_range, 50)
            traces.append(line(kt, fit.model.k(kt), fit.model.name, colour) | {"line": {"color": colour, "width": 4}})
    headers = {"band": "Band", "station": "Station", "kt": KT_COLUMN, "k": K_COLUMN, "n": "Values averaged"}
    dot = "one month at one station" if monthly else "one station's mean in a step of 0.05"
    return Chart(
        "Your bands beside the published three",
        f"Each dot is {dot}. Thick lines are your fits; thin ones are Berrizbeitia's.",
        spanned_figure(traces, x, y, 460),
        points.reindex(columns=list(headers)).rename(columns=headers),
    )
