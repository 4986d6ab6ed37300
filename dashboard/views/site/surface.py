"""The tab for the visitor's own roof, wall or window. Each control stands beside what it changes."""

import streamlit as st

from dashboard.charts import site as site_charts
from dashboard.charts import surfaces as surface_charts
from dashboard.documents import site_tables
from dashboard.session import state
from dashboard.session.parameters.surface import SURFACE_PARTS
from dashboard.ui import show
from dashboard.ui.display import Display
from dashboard.ui.terms import explain
from dashboard.ui.widgets import bound, choose, linked_choice, open_tab
from dashboard.views.site import panels, shade
from solarcore import Surface
from solarcore.months import MONTHS
from solarcore.site.assessment import Assessment
from solarcore.site.figures import is_shaded
from solarcore.site.surfaces.planes import COMPASS, GROUNDS, SKIES

_BY_MONTH = "My own, by month"
_PARTS = dict(zip(SURFACE_PARTS, ("Sunlight", "Skyline", "Overhang", "Solar panels"), strict=True))


def choose_month() -> int:
    return choose("Month", "month", dict(enumerate(MONTHS, 1)), st.segmented_control, wrap=True) - 1


def _ground() -> None:
    view = state.view()
    albedo = view["albedo"]
    preset = next((name for name, value in GROUNDS.items() if albedo == (value,)), _BY_MONTH)

    def store(name: str) -> None:
        view["albedo"] = (GROUNDS[name],) if name in GROUNDS else (albedo[0],) * 12

    labels = {name: f"{name} ({value:g})" for name, value in GROUNDS.items()} | {_BY_MONTH: f"{_BY_MONTH} (for snow)"}
    linked_choice(
        st.selectbox, "The ground in front", "ground", preset, store, labels, help=explain("Ground reflectance")
    )
    if preset == _BY_MONTH:
        shade.row_of_numbers("albedo", MONTHS, (albedo * 12)[:12], 4, min_value=0.0, max_value=1.0, step=0.05)


def _orientation(surface: Surface) -> None:
    view = state.view()
    degrees = {"min_value": 0, "format": "%d°"}
    tilt, turn = st.columns(2, gap="medium")
    with tilt:
        label = "Tilt: 0° is a flat roof, 90° a wall"
        bound(st.slider, label, "tilt", max_value=90, help=explain("Tilt and azimuth"), **degrees)
    with turn:
        bound(st.slider, "Direction, clockwise from north", "azimuth", int(surface.azimuth), max_value=360, **degrees)
    sides = {45 * index: side.capitalize() for index, side in enumerate(COMPASS)}
    facing = surface.azimuth % 360 if surface.azimuth % 360 in sides else None

    def face(azimuth: int | None) -> None:
        view["azimuth"] = surface.azimuth if azimuth is None else azimuth

    linked_choice(st.pills, "It faces", "side", facing, face, sides, wrap=True, label_visibility="collapsed")


def _sunlight(site: Assessment, display: Display) -> None:
    left, right = show.pair("surface", (2, 3))
    with left:
        _ground()
        choose("Sky model", "sky", SKIES, help=explain("Sky model"))
    with right:
        show.chart(surface_charts.surface_months(site, display), site.place.title, "surface_months")
    month = choose_month()
    show.charts(
        site_charts.mean_day(site, display, month, "surface"),
        site_charts.hour_map(site, display, "poa"),
        site.place.title,
        "surface_hours",
    )


_DRAW = dict(zip(SURFACE_PARTS, (_sunlight, shade.skyline, shade.overhang, panels.render), strict=True))


def render(site: Assessment, display: Display) -> None:
    surface = site.surface
    left, right = show.pair("facing")
    with left:
        _orientation(surface)
    with right, st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        label = f"On the {surface.name}{', with its shade' if is_shaded(surface) else ''}, {display.yearly}"
        st.metric(label, *site_tables.figure_on(site, surface, display), "off", delta_arrow="off", width="content")
        st.image(surface_charts.surface_sketch(surface), width=240, alt=f"Plan and section of the {surface.name}")
    with open_tab("part", _PARTS) as part:
        _DRAW[part](site, display)
