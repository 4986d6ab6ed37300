"""Mount the view, and pass on what the visitor does in it."""

from collections.abc import Callable
from functools import cache
from pathlib import Path

import streamlit as st

from dashboard.scene.shapes import Data
from dashboard.ui.widgets import Container

_KEY = "building_view"
_DONE = "building_view_done"  # the number of the last action that was carried out


@cache
def _text(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


def reserve() -> Container:
    """The view's place on the page. Take it before any work: a progress bar above would shift the view, which
    Streamlit would then mount afresh, without the keyboard's focus."""
    return st.container(gap=None)


def mount(place: Container, shapes: Data, told: Data, act: Callable[[Data], None]) -> None:
    """`shapes` is large and seldom changes; `told` is the rest. `act` is called once with each action."""

    def carry_out() -> None:
        for action in st.session_state[_KEY].get("actions") or ():
            if action["number"] > st.session_state.get(_DONE, 0):
                st.session_state[_DONE] = action["number"]
                act(action)

    told = told | {"html": _text("view.html"), "shapes": shapes["key"], "done": st.session_state.get(_DONE, 0)}
    view = st.components.v2.component(_KEY, css=_text("view.css"), js=_text("mount.js"))
    with place:
        view(key=_KEY, data=told, on_actions_change=carry_out)
        view(key=f"{_KEY}_shapes", data=shapes, height=0)
