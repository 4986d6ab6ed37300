"""The coloured building, and the controls that choose its colours. They never trace the year again."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from dashboard.charts import building as pictures
from dashboard.documents.building_tables import NEW_YEAR, BuildingDisplay, period_words, shadow_words
from dashboard.documents.exports import file_stem
from dashboard.session import state
from dashboard.session.parameters.building import PERIODS
from dashboard.ui.widgets import choose, linked
from dashboard.views.building.current import Subject
from dashboard.views.site.current import current_display
from solarcore.arrays import Array
from solarcore.building.light.drawings import Drawing
from solarcore.building.light.irradiation import PARTS
from solarcore.building.light.maps import Net
from solarcore.building.light.shadows import sun_at
from solarcore.sun import equator_azimuth

_PAINTS = {
    "total": "All sunlight",
    "direct": "Direct only",
    "sky": "Sky only",
    "reflected": "Reflected only",
    "shadow": "Shadows",
}
_SHADOW_FINENESS = 8
_LAST_MINUTE = 23 * 60 + 45  # of the slider
_EYE_ASIDE = 15  # degrees towards the west, so that two walls show
_SCRIPT = (Path(__file__).parent / "browser.js").read_text(encoding="utf-8")


def _has_webgl() -> bool:
    """True until the browser says otherwise."""
    if not st.session_state.get("no_webgl"):
        probe = st.components.v2.component("webgl_probe", js=_SCRIPT)
        probe(key="webgl_probe", height=0, on_missing_change=lambda: st.session_state.update(no_webgl=True))
    return not st.session_state.get("no_webgl")


def choose_day(label: str, key: str) -> None:
    view = state.view()
    linked(
        st.slider,
        label,
        key,
        NEW_YEAR + dt.timedelta(view["sun_day"] - 1),
        lambda date: view.update(sun_day=(date - NEW_YEAR).days + 1),
        min_value=NEW_YEAR,
        max_value=NEW_YEAR + dt.timedelta(364),
        format="D MMM",
    )


@dataclass(frozen=True, eq=False)
class Colouring:
    paint: pictures.Paint
    words: str
    solid: Callable[[], tuple[Net, Array]]
    flat: Callable[[Drawing], Array]


def _sunshine(net: Net, towards: Array | None) -> Array:
    return net.sunshine(towards)


def _shadows(subject: Subject, shown: BuildingDisplay) -> Colouring:
    view = state.view()
    local = current_display().local_clock
    minutes = min(round(60 * view["sun_hour"]), _LAST_MINUTE)
    with st.container(horizontal=True, gap="medium"):
        choose_day("Date", "shadow_day")
        linked(
            st.slider,
            "Local clock time" if local else "Solar time",
            "sun_hour",
            dt.time(*divmod(minutes, 60)),
            lambda time: view.update(sun_hour=time.hour + time.minute / 60),
            min_value=dt.time(0),
            max_value=dt.time(23, 45),
            step=dt.timedelta(minutes=15),
            format="HH:mm",
        )
    towards = sun_at(subject.site, shown.day, minutes / 60, local)

    def solid() -> tuple[Net, Array]:
        net = subject.net(_SHADOW_FINENESS)
        return net, subject.remembered(_sunshine)(net, towards)

    return Colouring(
        pictures.Paint(feet=shown.feet),
        shadow_words(shown, minutes / 60, local, towards is not None),
        solid,
        lambda drawing: drawing.sunshine(towards),
    )


def mapped_values(subject: Subject, shown: BuildingDisplay) -> Array:
    """The chosen part of the light over the chosen period, at each node."""
    view = state.view()
    part = PARTS.index(view["paint"]) if view["paint"] in PARTS else None
    return subject.map.total(subject.light.over(view["paint_period"]), part) * shown.units.per_kwh


def paint_for(subject: Subject, shown: BuildingDisplay, *values: Array) -> pictures.Paint:
    view = state.view()
    period = "a year" if view["paint_period"] == "year" else f"in {period_words(subject.light, view['paint_period'])}"
    part = f", {view['paint']}" if view["paint"] in PARTS else ""
    return pictures.Paint(f"{shown.units.energy} {period}{part}", pictures.brightest(*values), shown.feet)


def _sunlight(subject: Subject, shown: BuildingDisplay) -> Colouring:
    values = mapped_values(subject, shown)
    paint = paint_for(subject, shown, values)
    return Colouring(paint, "Brighter is sunnier.", lambda: (subject.net(), values), lambda drawn: drawn.image(values))


def draw(made: go.Figure, key: str, about: str) -> None:
    saving = {"format": state.view()["image"], "filename": file_stem(about), "scale": 2}
    buttons = ["resetCameraDefault3d"] if key == "solid" else ["zoom2d", "resetScale2d"]
    config = {"displaylogo": False, "modeBarButtons": [["toImage", *buttons]], "toImageButtonOptions": saving}
    st.plotly_chart(made, config=config, key=f"chart_building_{key}", alt=f"{about}. The table below has the figures.")


def render(subject: Subject, shown: BuildingDisplay) -> None:
    light = subject.light
    bar = st.container(horizontal=True, vertical_alignment="center")
    body = st.container()
    with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
        caption = st.empty()
        webgl = _has_webgl()
    with bar:
        quiet: dict[str, Any] = {"label_visibility": "collapsed"}
        shadow = choose("Colour by", "paint", _PAINTS, width=150, **quiet) == "shadow"
        if not shadow:
            periods = {period: period_words(light, period) for period in PERIODS} | {"year": "whole year"}
            periods = {period: words[0].upper() + words[1:] for period, words in periods.items()}
            choose("Period", "paint_period", periods, width=190, **quiet)
        views = {"3d": "3D", "elevations": "Elevations"}
        in_3d = webgl and choose("View", "drawing", views, st.segmented_control, **quiet) == "3d"
    with body:
        colouring = _shadows(subject, shown) if shadow else _sunlight(subject, shown)
        sides = [] if in_3d else subject.elevations
        left, right = st.columns((3, 2))
        with left:
            if in_3d:
                latitude = subject.site.place.latitude
                eye = equator_azimuth(latitude) + (_EYE_ASIDE if latitude >= 0 else -_EYE_ASIDE)
                draw(pictures.solid(*colouring.solid(), colouring.paint, eye), "solid", "The building in 3D")
            elif sides:
                images = [colouring.flat(side) for side in sides]
                draw(pictures.elevations(sides, images, colouring.paint), "elevations", "The building's elevations")
        with right:
            plan = pictures.plan(subject.plan, colouring.flat(subject.plan), colouring.paint, not (in_3d or sides))
            draw(plan, "plan", "The building's plan")
    if in_3d:
        caption.caption(f"{colouring.words} Drag to orbit, and scroll to zoom.", width="stretch")
    else:
        missing = "" if webgl else " This browser has no WebGL, so there is no 3D view."
        caption.caption(f"{colouring.words} Elevations are all to one scale.{missing}", width="stretch")
