"""The tab that sets up to four sites side by side."""

import streamlit as st

from dashboard.charts.site import sites_compared
from dashboard.documents import site_tables
from dashboard.session import state
from dashboard.session.parameters.site import MOST_COMPARED
from dashboard.ui import show, snippets
from dashboard.ui.display import Display
from dashboard.ui.widgets import set_button
from dashboard.views.site.current import assess
from dashboard.views.site.place import place_search
from dashboard.views.site.source import from_service
from solarcore import InputError, Place
from solarcore.site.assessment import Assessment


def other_sites(site: Assessment) -> tuple[list[Assessment], list[str]]:
    """The kept sites besides this one, and why any could not be assessed."""
    found = []
    problems = []
    for position in state.view()["compare"]:
        if position != (site.place.latitude, site.place.longitude):
            place = state.place_at(*position)
            try:
                found.append(assess(from_service(place), with_own_model=False))
            except InputError as error:
                problems.append(f"{place.title}: {error}")
    return found, problems


def _add(place: Place) -> None:
    view = state.view()
    view["compare"] = tuple(dict.fromkeys([*view["compare"], (place.latitude, place.longitude)]))[: MOST_COMPARED - 1]


def render(site: Assessment, display: Display) -> None:
    kept = state.view()["compare"]
    here = (site.place.latitude, site.place.longitude)
    room = len(kept) < MOST_COMPARED - 1
    if room:
        place_search("Add a city", "add_city", _add)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if room and here not in kept:
            set_button("Keep this site, then pick another", compare=(*kept, here))
        for index, position in enumerate(kept):
            place = state.place_at(*position)
            set_button(
                f"Remove {show.plain(place.name or place.title)}",
                f"remove_{index}",
                compare=kept[:index] + kept[index + 1 :],
            )
    others, problems = other_sites(site)
    show.warnings(problems)
    if not others:
        st.info("Add a city, or keep this site and click another on the map. Up to four can stand side by side.")
        return
    sites = [site, *others]
    table = site_tables.key_figures(sites, display)
    st.table(table.map(show.plain).rename(columns=show.plain).reset_index(), hide_index=True)
    st.caption(
        "The other sites use the recommended model, and the same surface and shading as this one. Until you choose a "
        "direction, each surface faces the equator."
    )
    show.warnings(
        f"{other.place.title}: {warning}"
        for other in others
        for warning in other.warnings
        if warning not in site.warnings
    )
    show.charts(sites_compared(sites, display, "ghi"), sites_compared(sites, display, "poa"), key="compare")
    show.python(snippets.comparison(others))
