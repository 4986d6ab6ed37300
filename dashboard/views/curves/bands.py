"""The tab that makes a latitude band: repeat the review's experiment with your own stations."""

import re

import pandas as pd
import streamlit as st

from dashboard.charts.scatter import bands_chart
from dashboard.session import state
from dashboard.session.results import remembered
from dashboard.ui import show, snippets
from dashboard.ui.terms import explain
from dashboard.ui.widgets import bound, choose_many
from dashboard.views import study
from dashboard.views.curves import band_stations
from dashboard.views.curves.band_stations import BandStation
from solarcore import InputError, Scale, fit_bands, load_example, observe
from solarcore.analysis.latitude_bands import BandFit
from solarcore.analysis.observations import Observations
from solarcore.examples import EXAMPLES

_MOST_NAMED = 6
_MONTHLY = (
    "Some of your stations have no hours, so every station is fitted on its monthly means. The published bands were "
    "fitted on the mean hours of each month: compare their shapes, not their coefficients."
)


def _example(name: str, scale: Scale) -> BandStation:
    record = remembered(load_example)(name)
    return BandStation(record, {scale: remembered(observe)(record, scale)})


def _edges(text: str) -> list[float]:
    try:
        return [float(edge) for edge in re.split(r"[\s,;]+", text.replace("°", "").strip(" ,;"))]
    except ValueError as fault:
        raise InputError("The band edges must be numbers, such as 20, 42, 50.") from fault


def _results(fits: list[BandFit], scale: Scale) -> None:
    rows = [
        {
            "Band": fit.name,
            "Number of stations": len(fit.stations),
            **dict(zip(("Constant", "× kt", "× kt²"), fit.coefficients, strict=False)),
            f"R² on the {'months' if scale is Scale.MONTHLY else 'bin means'}": fit.r2,
            "Error at left-out stations, %": fit.left_out_rrmse,
            "Stations": ", ".join(station.name for station in fit.stations),
        }
        for fit in fits
    ]
    show.table(pd.DataFrame(rows), "Latitude bands", 3)
    show.warnings(f"{fit.name}: {fit.note}" for fit in fits if fit.note)


def _outside(stations: list[Observations], fits: list[BandFit]) -> str:
    placed = {station for fit in fits for station in fit.stations}
    names = [f"{s.name}, at {abs(s.place.latitude):.1f}°" for s in stations if s not in placed]
    more = f"; and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return f"In none of these bands: {'; '.join(names[:_MOST_NAMED])}{more}." if names else ""


def render() -> None:
    heading = st.container(horizontal=True, vertical_alignment="center", wrap=False)
    heading.container().markdown(
        "A band is a strip of the Earth with one curve for how much of its sunlight is diffuse. Berrizbeitia et al. "
        "(2020) fitted the three above. Fit your own from several stations' records of global and diffuse.",
        help=explain("Latitude band"),
    )
    left, right = show.pair("bands")
    with left:
        band_stations.uploader()
    with right:
        hourly = {key: f"{example.place} ({example.about})" for key, example in EXAMPLES.items() if key != "hyderabad"}
        examples = choose_many("Example stations", "stations", hourly, state.view()["stations"])
        text = bound(st.text_input, "Band edges, in degrees from the equator", "edges")
    with st.container():
        own = band_stations.listed()
    all_have_hours = all(Scale.MONTHLY_HOURLY in station.observed for station in own)
    scale = Scale.MONTHLY_HOURLY if all_have_hours else Scale.MONTHLY
    used = [_example(name, scale) for name in examples] + [station for station in own if scale in station.observed]
    stations = [station.observed[scale] for station in used]
    edges = _edges(text)
    fits = fit_bands(stations, edges)
    show.warnings(
        [
            _MONTHLY if scale is Scale.MONTHLY else "",
            _outside(stations, fits),
            *(f"{station.either.name} has no whole month, and is left out." for station in own if station not in used),
            *(f"{name.title()}: {warning}" for name in examples for warning in load_example(name).warnings),
        ]
    )
    show.chart(bands_chart(fits))
    if fits:
        _results(fits, scale)
        with heading:
            study.offer_bands(stations, edges, state.view()["show_unit"], [station.record for station in used])
    show.python(
        snippets.short(
            f"records = [sc.load_example(name) for name in {examples!r}]  # add your own with sc.read_measurements",
            f"stations = [sc.observe(record, {str(scale)!r}) for record in records]",
            f"for band in sc.fit_bands(stations, {edges!r}):",
            "    print(band.name, band.coefficients)",
        )
    )
