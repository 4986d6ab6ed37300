"""Mark a model's materials, layers and objects as window, ground, context or left out."""

import streamlit as st

from dashboard.ui import show
from dashboard.ui.widgets import linked_choice
from dashboard.views.building.uploaded import choices, labels_of
from solarcore.building.geometry.model import MeshModel

_MARKS = {
    "window": "Window",
    "opaque": "Wall or roof: no window",
    "ground": "Ground",
    "context": "Context: it only shades",
    "left out": "Left out",
}


def _words(label: str) -> str:
    kind, colon, name = label.partition(":")
    return f"{name} ({kind})" if colon else label


def mark_controls(model: MeshModel) -> None:
    mark = st.selectbox("Mark as", list(_MARKS), format_func=_MARKS.__getitem__, key="model_mark")
    marked = [target for target, given in model.marks if given == mark]

    def store(targets: list[str]) -> None:
        others = [(target, given) for target, given in model.marks if given != mark and target not in targets]
        choices()["marks"] = (*others, *((target, mark) for target in targets))

    labels = {label: _words(label) for label in (*marked, *labels_of(model.read()))}
    linked_choice(
        st.multiselect,
        "These materials, layers or objects",
        f"model_marked_{mark}",
        marked,
        store,
        labels,
        placeholder="Type part of a name",
        help="A later mark overrules an earlier one, so mark a material first, and then the objects that differ.",
    )
    for other, words in _MARKS.items():
        names = [_words(target) for target, given in model.marks if given == other != mark]
        if names:
            st.caption(f"**{words}.** {show.plain(', '.join(names)[:200])}")
