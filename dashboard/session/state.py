"""A visitor's settings. They live outside the widgets, so they survive a change of page."""

from typing import Any

import streamlit as st

from dashboard.server import internals
from dashboard.session import work
from dashboard.session.parameters import PARAMETERS
from dashboard.session.parameters.parsers import spell
from dashboard.session.results import remembered
from solarcore.analysis.fitting import FittedModel
from solarcore.models.catalogue import CATALOGUE
from solarcore.models.record import Model
from solarcore.places import Place, named_place

_OWN = "own"  # in a link: which kinds of the visitor's own work the view was made with


def view() -> dict[str, Any]:
    return work.current().view


def _is_private(value: Any) -> bool:
    return isinstance(value, str) and value in fits() and fits()[value].model.private


def _link() -> dict[str, str]:
    link = {}
    for name, value in view().items():
        changed = value != PARAMETERS[name].default or name in ("lat", "lon")
        if PARAMETERS[name].parse and changed and value is not None and not _is_private(value):
            link[name] = spell(tuple(v for v in value if not _is_private(v)) if isinstance(value, tuple) else value)
    own = work.current()
    if kinds := (own.kinds | own.lost) & work.KIND_NAMES.keys():
        link[_OWN] = ",".join(sorted(kinds))
    return link


def read_link() -> list[str]:
    """Take the settings from a link that this session did not just write. Returns the names that were mangled."""
    own = work.attend()
    link = st.query_params.to_dict()
    if "links" not in st.session_state:
        st.session_state["links"] = []
        own.lost = (set(link.get(_OWN, "").split(",")) & work.KIND_NAMES.keys()) - own.kinds
    elif not internals.came_by_history() and (not link or link in st.session_state["links"]):
        # A change of page comes with no link, and a click that was already on its way comes with an old one.
        return []
    mangled = []
    before = _link()
    for name, parameter in PARAMETERS.items():
        # A setting that the link spells as we would is left alone: it may hold a fit that links leave out.
        if parameter.parse and link.get(name) != before.get(name):
            try:
                view()[name] = parameter.parse(link[name]) if name in link else parameter.default
            except (ValueError, KeyError):
                view()[name] = parameter.default
                mangled.append(name)
    if {"lat", "lon"} & set(mangled):  # half a position is somewhere else altogether
        view().update(lat=PARAMETERS["lat"].default, lon=PARAMETERS["lon"].default)
    if "example" in link and "example" not in mangled:
        view()["use_upload"] = False
    return mangled


def write_link() -> None:
    link = _link()
    if link != st.query_params.to_dict():
        st.query_params.from_dict(link)
    st.session_state["links"] = [*(old for old in st.session_state.get("links", [])[-3:] if old != link), link]


def forget_results() -> None:
    work.current().results.clear()


def place_at(latitude: float, longitude: float) -> Place:
    return remembered(named_place)(latitude, longitude)


def place() -> Place:
    return place_at(view()["lat"], view()["lon"])


def move_to(latitude: float, longitude: float) -> None:
    """A file belongs to its own place, so choosing another goes back to the usual source."""
    view().update(lat=latitude, lon=longitude)
    if view()["source"] == "file":
        view()["source"] = PARAMETERS["source"].default


def fits() -> dict[str, FittedModel]:
    """The visitor's own fits, by model id."""
    return work.current().fits


def all_models() -> dict[str, Model]:
    return {model_id: fit.model for model_id, fit in fits().items()} | CATALOGUE
