"""The saved building, the report, the workbook, and the Python behind the page."""

from dataclasses import fields
from typing import Any

import streamlit as st

from dashboard.documents import building_tables as tables
from dashboard.documents.building_tables import BuildingDisplay
from dashboard.session import state
from dashboard.ui import show, snippets
from dashboard.views import sunlight_check
from dashboard.views.building.current import Subject
from dashboard.views.building.uploaded import options_code
from dashboard.views.record import current_source
from dashboard.views.site import downloads
from dashboard.views.site.current import current_display
from solarcore.building.files.saved import dump_building
from solarcore.building.geometry.house import Facade, House, Neighbour


def _code(value: Any) -> str:
    if isinstance(value, tuple):
        return f"[{', '.join(map(_code, value))}]"
    if not isinstance(value, House | Facade | Neighbour):
        return repr(value)
    changed = [field.name for field in fields(value) if getattr(value, field.name) != field.default]
    return f"sc.{type(value).__name__}({', '.join(f'{name}={_code(getattr(value, name))}' for name in changed)})"


def _python(subject: Subject, shown: BuildingDisplay) -> str:
    view = state.view()
    building = subject.building
    site = subject.site
    made = _code(building) if isinstance(building, House) else f"sc.read_building({options_code(building)})"
    sunshine = view["sunshine"] if site.model and "sunshine" in site.model.inputs else ""
    reading = sunlight_check.code(current_source().code, site.record)
    *of_site, _ = snippets.site(site, reading, sunshine, view["long_term"]).splitlines()
    return "\n".join(
        [
            *of_site,
            f"building = {made}",
            f"light = sc.assess_building(building, site, reflectance={subject.reflectance})",
            "faces = light.by_envelope",
            f"print(light.envelope, faces.window_heat({shown.g_value}), faces.sun_hours({shown.day}), sep='\\n')",
        ]
    )


def render(subject: Subject, shown: BuildingDisplay) -> None:
    building = subject.building
    with st.container(horizontal=True):
        name = f"{building.title}.json"
        show.download("Save this building", lambda: dump_building(building), name, "building", icon=":material/save:")
        downloads.report_button(subject.site, current_display(), "building_report_again")
        downloads.workbook_button(subject.site, current_display(), "building_workbook")
    where = "This page's address holds the house too." if isinstance(building, House) else "The model is inside it."
    st.caption(f"A saved building opens again under Upload. {where}")
    st.markdown("**Sunlight on each face and window, by month**")
    show.table(tables.months(subject.light, shown), "Building months", 1)
    show.python(_python(subject, shown))
