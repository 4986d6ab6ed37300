"""The list beside the picture. It is the ranking, the key and the choice of models and bands in one.

It is a component of our own, so that a tick draws its curve at once, in the browser. The server follows, and has
the last word.
"""

from collections.abc import Sequence
from dataclasses import asdict
from functools import cache, partial
from pathlib import Path
from typing import Any

import streamlit as st

from dashboard.charts.picture import DrawnCurve, dashes, preview_traces
from dashboard.session import state
from dashboard.ui.terms import TERMS
from dashboard.views.curves import choice
from dashboard.views.curves.choice import ModelChoice
from dashboard.views.curves.subject import CurvesSubject

_KEY = "model_list"
_TURN = "model_list_turn"  # how many of the browser's changes have arrived


@cache
def _text(ending: str) -> str:
    return Path(__file__).with_suffix(ending).read_text(encoding="utf-8")


def _take_edit(own_band: str | None) -> None:
    if edit := st.session_state[_KEY].get("edit"):
        st.session_state[_TURN] = edit["turn"]
        choice.store(edit["drawn"], edit["focus"], own_band)
        if edit["details"]:
            state.view()["view"] = "errors"


def _remark(curve: DrawnCurve, subject: CurvesSubject) -> str:
    model = curve.model
    if not model.usable:
        return "not usable"
    if subject.ranking and model.id not in subject.curves:
        return f"needs {' and '.join(model.lacks(subject.ranking.observations.inputs))}"
    if model.scale is not subject.scale:
        return f"for {model.scale} values"
    return subject.scores.remarks.get(model.id, "")


def _row(curve: DrawnCurve, subject: CurvesSubject) -> dict[str, Any]:
    model = curve.model
    return {
        "id": model.id,
        "name": model.name,
        "number": curve.number,
        "remark": _remark(curve, subject),
        "cells": subject.scores.cells.get(model.id, [""] * len(subject.scores.columns)),
        "colour": curve.colour,
        "dashes": dashes(curve.colour),
        "isBand": bool(model.band),
    }


def render(
    subject: CurvesSubject, chosen: ModelChoice, rows: Sequence[DrawnCurve], bands: Sequence[DrawnCurve], to_tabs: bool
) -> None:
    """`rows` and `bands` are as they would be drawn. `to_tabs` scrolls the page down to the open tab."""
    data = {
        "columns": [asdict(column) for column in subject.scores.columns],
        "rows": [_row(curve, subject) for curve in rows],
        "bands": [
            {"id": curve.model.id, "name": curve.tag, "colour": curve.colour, "isOwn": curve.picked_out}
            for curve in bands
        ],
        "aboutBands": f"{TERMS['Latitude band']} {chosen.band_doubt}".strip(),
        "traces": {curve.model.id: preview_traces(curve) for curve in [*rows, *bands] if len(curve.points)},
        "drawn": [model.id for model in chosen.drawn],
        "focus": chosen.focus.id,
        "chosenFocus": state.view()["focus"],
        "turn": st.session_state.get(_TURN, 0),
        "toTabs": to_tabs,
    }
    # Outside a shadow root, the browser's translator and its search can reach the text.
    component = st.components.v2.component(
        _KEY, html=_text(".html"), css=_text(".css"), js=_text(".js"), isolate_styles=False
    )
    component(key=_KEY, data=data, on_edit_change=partial(_take_edit, chosen.own_band.band))
