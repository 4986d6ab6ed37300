"""The Building page: the sunlight on every face and window, among the neighbours, and what to change."""

import streamlit as st

from dashboard.documents import building_tables as tables
from dashboard.documents.building_tables import BuildingDisplay
from dashboard.session import state
from dashboard.session.parameters.building import BUILDING_TABS, EDITS
from dashboard.ui import show
from dashboard.ui.widgets import bound, open_tab
from dashboard.views.building import downloads, house_controls, picture, tabs
from dashboard.views.building.current import Subject, current_shown, current_subject
from dashboard.views.building.model_controls import model_file
from dashboard.views.site.current import current_display, current_site
from dashboard.views.site.downloads import report_button
from dashboard.views.site.source import is_awaited, redraw_when_answered
from solarcore.building.light.irradiation import BuildingLight
from solarcore.errors import InputError

_EDITS = dict(zip(EDITS, ("Shape", "Windows", "Neighbours", "Upload"), strict=True))
_HOUSE_CONTROLS = dict(
    zip(EDITS, (house_controls.shape, house_controls.windows, house_controls.neighbours), strict=False)
)
_LABELS = ("Faces and windows", "Window heat", "Advice", "Solar panels", "Two variants", "How sure", "Downloads")
_TABS = dict(zip(BUILDING_TABS, _LABELS, strict=True))
_DRAW = dict(
    zip(
        BUILDING_TABS,
        (tabs.faces, tabs.heat, tabs.advice, tabs.panels, tabs.variants, tabs.how_sure, downloads.render),
        strict=True,
    )
)


def _answer(subject: Subject, shown: BuildingDisplay) -> None:
    light = subject.light
    site = subject.site
    what = "An example house" if subject.example else f"Your {'model' if state.view()['use_mesh'] else 'house'}"
    with st.container(horizontal=True, vertical_alignment="center", gap="small"):
        st.markdown(show.plain(f"{what} at {site.place.name or site.place.coordinates}."), width="content")
        show.page_link("site", "Change the place")
    with st.container(horizontal=True, gap="medium", key="headline"):
        for one in tables.headline(light, shown):
            value = f"{one.value:,.0f}{'%' if one.unit == '%' else ''}"
            note = one.note if one.unit == "%" else f"{one.unit} {one.note}"
            st.metric(one.label + one.which, value, note, "off", delta_arrow="off", width="content")
    picture.render(subject, shown)


def _controls(light: BuildingLight | None) -> None:
    if state.view()["use_mesh"]:
        model_file(light)
    else:
        with open_tab("building_edit", _EDITS) as edit:
            if edit in _HOUSE_CONTROLS:
                _HOUSE_CONTROLS[edit]()
            else:
                model_file(None)
    bound(st.toggle, "Lengths in feet", "feet", current_shown().feet)


def render() -> None:
    heading = st.container(horizontal=True, vertical_alignment="bottom")
    heading.title("How much sun does this building get?", anchor=False, width="stretch")
    answer, beside = show.pair("building", (7, 3))
    awaited = is_awaited()
    shown = current_shown()
    subject = None
    with answer:
        try:
            _answer(found := current_subject(current_site()), shown)
            subject = found
        except InputError as error:
            st.error(show.plain(error))
            show.page_link("site", "The place and its data are set on the Site page")
    state.view()["building_shown"] = subject is not None
    with beside:
        _controls(subject.light if subject else None)
    if subject:
        with heading:
            report_button(subject.site, current_display(), "building_report")
        with st.container():
            show.warnings(subject.light.warnings)
        with open_tab("building_tab", _TABS) as tab, show.friendly_errors():
            _DRAW[tab](subject, shown)
    if awaited:
        redraw_when_answered()
