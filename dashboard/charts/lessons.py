"""The pictures of the Learn page."""

import numpy as np
import pandas as pd

from dashboard.charts.curves import cloud, k_figure, measured_cloud, model_traces
from dashboard.charts.style import GREY, PALETTE, QUANTITY_COLOURS, Chart, axis, bars, dots, figure, line
from solarcore import Model
from solarcore.analysis.observations import Observations
from solarcore.arrays import Array
from solarcore.months import MID_MONTH_DAYS, MONTHS

_ABOVE = QUANTITY_COLOURS["extraterrestrial"]
_HEADINGS = {
    "time": "Local time",
    "solar_time": "Solar time, h",
    "extraterrestrial": "Above the atmosphere, W/m²",
    "ghi": "Global, W/m²",
    "dhi": "Diffuse, W/m²",
    "kt": "Clearness index kt (0–1)",
    "k": "Diffuse share k (0–1)",
    "order": "Order",
    "seen": "RMSE of k (0–1), own days",
    "unseen": "RMSE of k (0–1), other days",
    "bias": "Bias of k (0–1), other days",
}


def above_atmosphere(year: pd.DataFrame, day: int) -> Chart:
    traces = [
        line(year["day"], year["here"], "At this latitude", _ABOVE),
        line(year["day"], year["equator"], "At the equator", GREY, "dash"),
        dots([day], [year["here"][day - 1]], "Your day", QUANTITY_COLOURS["beam"], 15),
    ]
    return Chart(
        "Sunlight above the atmosphere through the year",
        "No weather is involved: this is geometry alone, and no place on the ground can get more.",
        figure(
            traces,
            axis("", tickvals=MID_MONTH_DAYS, ticktext=MONTHS),
            axis("kWh/m² a day", range=[0, 14]),
            360,
        ),
        year.set_axis(["day", "declination, °", "daylight, h", "here, kWh/m²", "equator, kWh/m²"], axis=1),
    )


def one_day(hours: pd.DataFrame) -> Chart:
    time = hours["solar_time"]
    traces = [
        bars(time, hours["dhi"], "Diffuse", QUANTITY_COLOURS["dhi"]),
        bars(time, (hours["ghi"] - hours["dhi"]).clip(lower=0), "Direct", QUANTITY_COLOURS["beam"]),
        line(time, hours["extraterrestrial"], "Above the atmosphere", _ABOVE),
    ]
    return Chart(
        f"The hours of {hours['time'].iloc[0]:%d %B %Y}",
        "kt is a bar's height over the line's. k is the blue part over the whole bar.",
        figure(traces, axis("Solar time, hours"), axis("W/m²", range=[0, 1400]), 380, barmode="stack"),
        hours.rename(columns=_HEADINGS),
    )


def day_among_all(hours: pd.DataFrame, year: Observations) -> Chart:
    traces = [measured_cloud(year)[0], dots(hours["kt"], hours["k"], "This day's hours", PALETTE[0], 11)]
    return Chart(
        "The same hours as k against kt",
        "Grey is every hour of the record.",
        k_figure(traces, height=380),
        hours.rename(columns=_HEADINGS),
    )


def averaged(observations: Observations, models: list[Model], given: dict[str, Array]) -> Chart:
    traces = [
        measured_cloud(observations)[0],
        *(trace for model in models for trace in model_traces(model, given)),
    ]
    return Chart(
        f"The same record as {observations.scale} values",
        "Averaging mixes clear and cloudy hours, so the points gather in the middle and sink below the hourly curve.",
        k_figure(traces),
        observations.table[["time", "kt", "k"]].rename(columns=_HEADINGS),
    )


def fitted_on_few(seen: Observations, everything: Observations, model: Model) -> Chart:
    kt = np.linspace(0, 1, 101)
    table = everything.table
    traces = [
        cloud(table["kt"].to_numpy(), table["k"].to_numpy(), "Days it never saw", ((0, 1), (0, 1.08))),
        dots(seen.table["kt"], seen.table["k"], "Days it was fitted on", PALETTE[1], 11),
        line(kt, model.k(kt), model.name, PALETTE[0]),
    ]
    return Chart(
        "A curve through a few days",
        "A freer curve hugs the blue days, and may swing away from the grey ones.",
        k_figure(traces, height=380),
        table[["time", "kt", "k"]].rename(columns=_HEADINGS),
    )


def errors_by_order(errors: pd.DataFrame) -> Chart:
    traces = [
        bars(errors["order"], errors["seen"], "On the days it was fitted on", PALETTE[1]),
        bars(errors["order"], errors["unseen"], "On the other days", GREY),
    ]
    return Chart(
        "Error by order of the polynomial",
        "Only the grey bars say how good a model is.",
        figure(traces, axis("Order", dtick=1), axis("RMSE of k"), 380),
        errors.drop(columns="model").rename(columns=_HEADINGS),
    )


def swapped_lows(cities: pd.DataFrame) -> Chart:
    names = {
        "low observed, °C": ("Observed", GREY),
        "low as printed": ("As printed", PALETTE[0]),
        "low corrected": ("Corrected", PALETTE[1]),
    }
    traces = [bars(cities.index, cities[column], name, colour) for column, (name, colour) in names.items()]
    return Chart(
        "Daily low temperature by Gago's Table 10",
        "As printed, Istanbul's January nights are hotter than any summer day.",
        figure(traces, axis(""), axis("°C")),
        pd.DataFrame({f"{name}, °C": cities[column] for column, (name, _) in names.items()}),
    )


def wall_through_day(hours: pd.DataFrame, chosen: int, month_name: str) -> Chart:
    strength = np.where(hours.index == chosen, 1, 0.45)
    parts = {"sky": ("Sky", "dhi"), "ground": ("Ground", "ground"), "direct": ("Direct", "beam")}
    traces = [
        bars(hours.index + 0.5, hours[part], name, QUANTITY_COLOURS[quantity])
        | {"marker": {"color": QUANTITY_COLOURS[quantity], "opacity": strength}}
        for part, (name, quantity) in parts.items()
    ]
    return Chart(
        f"The same steps for every hour of {month_name}",
        "The strong bar is the hour that is worked out. All the bars together make the day.",
        figure(traces, axis("Solar time, hours", dtick=3), axis("Wh/m² on the wall"), 380, barmode="stack"),
        hours.add_suffix(", Wh/m²").rename_axis("hour starting, solar time"),
    )
