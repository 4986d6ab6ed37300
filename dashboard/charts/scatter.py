"""Measurements with models drawn over them, zoomed to the data."""

from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from dashboard.charts.curves import cloud, distinct_colours, model_traces
from dashboard.charts.readout import K_COLUMN, KT_COLUMN, Readout
from dashboard.charts.style import (
    K_AXIS,
    KT_AXIS,
    PALETTE,
    Chart,
    Trace,
    axis,
    dots,
    figure,
    line,
    model_mark,
)
from solarcore import Model, Scale
from solarcore.analysis.latitude_bands import BandFit
from solarcore.analysis.observations import Observations, bin_means
from solarcore.analysis.quality import TESTS
from solarcore.arrays import Array
from solarcore.models.published.bands import BANDS

Span = list[float]  # low and high
INK = "#1f2430"  # no model has it; a white rim shows it on the dark theme
FEW = 100  # up to this many, each measurement is drawn boldly, and bin means would only repeat them
_MOST_MODEL_DOTS = 120
_MOST_LISTED_ABOVE = 8
_SIDE_LEGEND = {"orientation": "v", "y": 1, "x": 1.02}


def around(*values: Array, least: float = 0.04) -> Span:
    """A range that holds the values with a margin."""
    joined = np.concatenate([np.ravel(part) for part in values])
    low = float(np.nanmin(joined))
    high = float(np.nanmax(joined))
    margin = max(0.06 * (high - low), (least - high + low) / 2)
    return [low - margin, high + margin]


def measured_points(x: Array, y: Array, span: tuple[Span, Span], name: str = "Measured", **options: Any) -> Trace:
    if len(x) > FEW:
        return cloud(x, y, name, ((span[0][0], span[0][1]), (span[1][0], span[1][1])))
    trace = dots(x, y, name, INK, 11 if len(x) <= 24 else 8, zorder=2, **options)
    trace["marker"]["line"] = {"color": "white", "width": 1.5}
    return trace


def _curve(model: Model, given: dict[str, Array], colour: str, marked: bool) -> list[Trace]:
    return [trace if marked else trace | {"mode": "lines"} for trace in model_traces(model, given, colour=colour)]


def _model_traces(observations: Observations, models: Sequence[Model], x: Span) -> tuple[list[Trace], list[Array]]:
    """The traces, and each model's values at a sample of the data."""
    every = max(1, len(observations.table) // _MOST_MODEL_DOTS)
    sample = {name: values[::every] for name, values in observations.inputs.items()}
    kt = np.linspace(max(x[0], 0), min(x[1], 1), 90)
    colours = distinct_colours(models)
    given = {"kt": kt, "latitude": np.full(len(kt), observations.place.latitude)}
    traces = []
    values = []
    for model in models:
        values.append(model.predict(sample))
        if model.inputs <= given.keys():
            # Marks are needed only once the colours run out.
            traces += _curve(model, given, colours[model.id], marked=len(models) > len(PALETTE))
        else:
            traces.append(dots(sample["kt"], values[-1], model.name, colours[model.id], 6, f"{model_mark(model)}-open"))
    return traces, values


def _set_aside(rejected: pd.DataFrame, x: Span, y: Span) -> Trace:
    reasons = [TESTS[test].name for test in rejected["test"]]
    kt = rejected["kt"].to_numpy(np.float32).clip(x[0] + 0.005, x[1] - 0.005)
    k = rejected["k"].to_numpy(np.float32).clip(y[0] + 0.01, y[1] - 0.01)
    return dots(kt, k, "Set aside", "#CC3311", 6, "x-thin-open", text=reasons)


def _zoomed(traces: list[Trace], x: Span, y: Span, height: int) -> go.Figure:
    crowded = sum(trace.get("showlegend", True) for trace in traces) > _MOST_LISTED_ABOVE
    legend = {"legend": _SIDE_LEGEND} if crowded else {}
    return figure(traces, axis(KT_AXIS, range=x), axis(K_AXIS, range=y), height, showlegend=True, **legend)


def scatter_chart(
    observations: Observations, models: Sequence[Model], readout: Readout, rejected: pd.DataFrame | None = None
) -> Chart:
    kt = observations.inputs["kt"]
    k = observations.inputs["k"]
    x = around(np.minimum(kt, 1))
    curves, estimates = _model_traces(observations, models, x)
    y = around(np.minimum(k, 1.05), *estimates)
    reading = ["Each bold dot is measured." if len(kt) <= FEW else "Grey is measured."]
    names = {"text": readout.times(observations).iloc[:, 0].astype(str).tolist()} if len(kt) <= FEW else {}
    traces = [measured_points(kt, k, (x, y), **names)]
    if rejected is not None and len(rejected):
        traces.append(_set_aside(rejected, x, y))
        reading.append("Crosses failed a quality test; those off the chart sit on its edge.")
    traces += curves
    if len(kt) > FEW:
        bins = bin_means(kt, k)
        means = dots(bins["kt"][bins["kept"]], bins["k"][bins["kept"]], "Bin means", "white", 9)
        means["marker"]["line"] = {"color": INK, "width": 2}
        traces.append(means)
        reading.append("White dots are the measured means in steps of 0.05.")
    if any(not model.inputs <= {"kt", "latitude"} for model in models):
        reading.append("A model that uses more than clearness is drawn as hollow marks.")
    title = f"Measured diffuse share against clearness ({observations.scale})"
    return Chart(title, " ".join(reading), _zoomed(traces, x, y, 320), lambda: readout.table(observations))


def bands_chart(fits: list[BandFit]) -> Chart:
    published = [band.model for band in BANDS.values()]
    colours = distinct_colours(published)
    points = pd.concat([fit.bins.assign(band=fit.name) for fit in fits]) if fits else pd.DataFrame()
    x = around(points["kt"].to_numpy(), least=0.2) if len(points) else [0.0, 1.0]
    given = {"kt": np.linspace(max(x[0], 0), min(x[1], 1), 90)}
    traces = [t | {"opacity": 0.6} for model in published for t in _curve(model, given, colours[model.id], False)]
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
        _zoomed(traces, x, y, 460),
        points.reindex(columns=list(headers)).rename(columns=headers),
    )
