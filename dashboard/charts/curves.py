"""k–kt charts: model curves, and measurements under them."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from dashboard.charts.style import (
    GREY,
    K_AXIS,
    KT_AXIS,
    Chart,
    Trace,
    axis,
    dots,
    figure,
    line,
    model_colour,
    model_mark,
)
from solarcore import Model
from solarcore.analysis.observations import Observations, bin_means
from solarcore.analysis.quality import TESTS
from solarcore.arrays import Array
from solarcore.models.curves import curve

KT = np.linspace(0, 1, 201)
MOST_DOTS = 1500  # more are drawn as density, which stays quick and needs no WebGL
_MOST_MODEL_DOTS = 200
_DENSITY = [[0, "rgba(133,140,150,0.18)"], [1, "rgba(110,118,130,1)"]]
_SIDE_LEGEND = {"orientation": "v", "y": 1, "x": 1.02}


def model_traces(model: Model, given: Mapping[str, Array], printed: bool = False) -> list[Trace]:
    points, colour = curve(model, given, clipped=model.usable), model_colour(model)
    name = model.name + " (not usable)" * (not model.usable)
    inside, group = points["inside"].to_numpy(), {"legendgroup": model.id}
    # The dashed part overlaps the solid one by a point on each side, so that the two meet.
    outside = ~inside | np.roll(~inside, 1) | np.roll(~inside, -1)
    marker = {"symbol": model_mark(model), "size": 7, "maxdisplayed": 6}
    traces = [
        line(
            points["kt"],
            points["k"].where(inside),
            name,
            colour,
            mode="lines+markers",
            marker=marker,
            **group,
        )
    ]
    if not inside.all():
        traces.append(line(points["kt"], points["k"].where(outside), name, colour, "dash", showlegend=False, **group))
    if printed and model.printed:
        traces.append(
            line(
                points["kt"],
                curve(model.as_printed(), given, clipped=False)["k"],
                f"{model.name}, as printed",
                colour,
                "dot",
            )
        )
    return traces


def k_figure(traces: Sequence[Trace], wide_range: bool = False, height: int = 460) -> go.Figure:
    crowded = sum(trace.get("showlegend", True) for trace in traces) > 10
    y = axis(K_AXIS, range=[-0.4, 1.5] if wide_range else [0, 1.08])
    return figure(
        traces,
        axis(KT_AXIS, range=[0, 1]),
        y,
        height,
        showlegend=True,
        **({"legend": _SIDE_LEGEND} if crowded else {}),
    )


def curves_chart(models: Sequence[Model], given: Mapping[str, Array], printed: bool = False) -> Chart:
    traces = [trace for model in models for trace in model_traces(model, given, printed)]
    impossible = any(not model.usable or (printed and model.printed) for model in models)
    return Chart(
        "Diffuse share against clearness",
        "The clearer the sky, the smaller the diffuse share. Solid is where a model was fitted, dashed is beyond that."
        + " Dotted is as misprinted." * printed + " Anything outside 0–1 is impossible." * impossible,
        k_figure(traces, impossible),
        pd.DataFrame({"kt": given["kt"]} | {model.name: model.predict(given) for model in models}),
    )  # fmt: skip


def cloud(x: Array, y: Array, name: str, span: tuple[tuple[float, float], tuple[float, float]]) -> Trace:
    """Points as dots or, when there are many, as density."""
    if len(x) <= MOST_DOTS:
        return dots(x, y, name, GREY, 8 if len(x) < 200 else 5, opacity=0.75 if len(x) < 200 else 0.5)
    counts, across, up = np.histogram2d(x, y, (70, 56), span)
    shade = np.where(counts > 0, np.log1p(counts), np.nan).T.astype(np.float32)
    return {
        "type": "heatmap", "z": shade, "x": across, "y": up, "name": name, "colorscale": _DENSITY,
        "showscale": False, "showlegend": True, "hoverinfo": "skip",
    }  # fmt: skip


def measured_cloud(observations: Observations) -> list[Trace]:
    kt, k = observations.inputs["kt"], observations.inputs["k"]
    bins = bin_means(kt, k).query("kept")
    means = dots(bins["kt"], bins["k"], "Bin means", "white", 9)
    means["marker"]["line"] = {"color": "#1f2430", "width": 2}
    return [cloud(kt, k, "Measured", ((0, 1), (0, 1.08))), means]


def scatter_chart(
    observations: Observations,
    models: Sequence[Model],
    rejected: pd.DataFrame | None = None,
    extra: Sequence[Trace] = (),
) -> Chart:
    measured, means = measured_cloud(observations)
    traces, table = [measured, *extra], observations.table
    if rejected is not None and len(rejected):
        reasons = [TESTS[test].name for test in rejected["test"]]
        traces.append(
            dots(
                rejected["kt"].clip(upper=0.995),
                rejected["k"].clip(0, 1.07),
                "Set aside",
                "#CC3311",
                6,
                "x-thin-open",
                text=reasons,
            )
        )
    few = table.iloc[:: max(1, len(table) // _MOST_MODEL_DOTS)]
    for model in models:
        if model.inputs <= {"kt", "latitude"}:
            traces += model_traces(model, {"kt": KT, "latitude": np.full(KT.shape, observations.place.latitude)})
        else:
            traces.append(
                dots(
                    few["kt"],
                    model.predict(few),
                    model.name,
                    model_colour(model),
                    5,
                    model_mark(model),
                    opacity=0.8,
                )
            )
    return Chart(
        f"Measured diffuse share against clearness ({observations.scale})",
        "Grey is measured, and the white dots are its means in steps of 0.05. A model that uses more than clearness "
        "is drawn as points, for a sample of the data.",
        k_figure([*traces, means]),
        table[["time", "ghi", "dhi", "extraterrestrial", "kt", "k"]],
    )


def band_trace(kt: Array, low: Array, high: Array, colour: str) -> Trace:
    outline = {"x": np.concatenate([kt, kt[::-1]]), "y": np.concatenate([low, high[::-1]])}
    return {
        "type": "scatter",
        "mode": "none",
        "fill": "toself",
        "fillcolor": colour,
        "opacity": 0.3,
        "name": "95% band",
        **outline,
    }
