"""The Models page: what the curves look like, where they were fitted, and how they differ."""

from collections.abc import Mapping, Sequence

import pandas as pd
import streamlit as st

from dashboard.charts.curves import KT, curves_chart
from dashboard.session import state
from dashboard.ui import show, snippets
from dashboard.ui.terms import explain
from dashboard.ui.widgets import bound, choose
from dashboard.views.model_picker import model_card, pick_models, pick_scale, usual_models
from solarcore import Model, Scale, compare_models, typical_inputs
from solarcore.models.curves import conditions_for
from solarcore.models.inputs import CONDITIONS
from solarcore.models.scores import scores
from solarcore.models.selection import best
from solarcore.statistics import STATISTICS

_MOST_CARDS = 12


def _conditions(models: Sequence[Model]) -> dict[str, float]:
    names = conditions_for(models)
    chosen = {}
    if names:
        with st.expander("Some of these models use more than clearness: set their other inputs"):
            columns = st.columns(min(len(names), 3), gap="medium")
            for index, name in enumerate(names):
                about = CONDITIONS[name]
                with columns[index % len(columns)]:
                    limits = {
                        "min_value": float(about.low),
                        "max_value": float(about.high),
                        "step": 1.0 if about.high > 2 else 0.01,
                    }
                    chosen[name] = bound(
                        st.slider, about.label, "sunshine_share" if name == "sunshine" else name, **limits
                    )
    return chosen


def _comparison(models: Sequence[Model], latitude: float, conditions: Mapping[str, float]) -> None:
    folded = st.expander(
        "Compare the curves with each other",
        key="comparison",
        on_change="rerun",
        expanded=bool(state.view()["reference"]),
    )
    if not folded.open:
        return
    with folded, show.friendly_errors():
        left, right = st.columns(2, gap="medium")
        by_id = {model.id: model for model in models}
        with left:
            reference = by_id[
                choose(
                    "Against",
                    "reference",
                    {m.id: m.name for m in models},
                    otherwise="baghdad" if "baghdad" in by_id else models[0].id,
                )
            ]
        with right:
            span = bound(st.slider, "Over this range of clearness", "kt_range", min_value=0.0, max_value=1.0, step=0.01)
        table = compare_models(
            reference, [model for model in models if model is not reference], span, latitude, conditions
        )
        st.caption("Differences in the diffuse share × 100, in steps of 0.01, as in the Baghdad paper. Closest first.")
        columns = {"name": "Model"} | {
            name: STATISTICS[name].label for name in ("rmse", "mbe", "mabe", "mpe", "mape", "r")
        }
        show.table(table[list(columns)].rename(columns=columns), "Models compared", 3)


def _evidence(scale: Scale, models: Sequence[Model]) -> None:
    folded = st.expander(
        "Which model is best under a sky like mine? The stations, and the scores there",
        key="evidence_panel",
        on_change="rerun",
        expanded=state.view()["evidence"],
    )
    state.view()["evidence"] = bool(folded.open)
    if folded.open:
        from dashboard.views.model_evidence import evidence  # it brings in the whole Site page

        with folded, show.friendly_errors():
            evidence(scale, models)


def _catalogue(scale: Scale) -> None:
    known = scores(scale)
    rows = [
        {
            "Model": model.name,
            "Typical error, %": known[model.id].rrmse if model.id in known else None,
            "Stations": known[model.id].stations if model.id in known else None,
            "Estimates": "global" if model.gives_global else "diffuse",
            "Needs": ", ".join(model.needs),
            "Fitted at": model.fitted_at.name,
            "Doubts": model.unusable or model.misprints,
        }
        for model in state.all_models().values()
        if model.scale is scale
    ]
    with st.expander(f"All {len(rows)} models of this time scale"):
        show.table(pd.DataFrame(rows).astype({"Stations": "Int64"}), f"Catalogue {scale}", 1)


def render() -> None:
    st.title("Models", anchor=False)
    st.markdown(
        "Each curve turns how clear the sky is into how much of the light is diffuse.",
        help=explain("Clearness index"),
    )
    latitude = state.place().latitude
    scale = pick_scale(list(Scale), Scale.HOURLY)
    models = pick_models(scale, usual_models(best(scale, 30), 4), latitude)
    if not models:
        st.info("Choose a model or a preset to see its curve.")
    else:
        if strangers := [model.name for model in models if model.scale is not scale]:
            show.warnings([f"Made for another time scale, so not comparable with the rest: {'; '.join(strangers)}."])
        place_for_chart = st.container()
        misprinted = any(model.printed for model in models)
        printed = misprinted and bound(st.checkbox, "Also draw misprinted models as they were printed", "printed")
        conditions = _conditions(models)
        with place_for_chart:
            show.chart(curves_chart(models, typical_inputs(KT, latitude, conditions), printed), scale)
        st.header("Equations and sources", anchor=False)
        if len(models) > _MOST_CARDS:
            model_card(
                state.all_models()[choose("Show the card of", "focus", {m.id: m.name for m in models})],
                expanded=True,
            )
        else:
            for model in models:
                model_card(model, expanded=model is models[0])
        st.header("More", anchor=False)
        _evidence(scale, models)
        _comparison(models, latitude, conditions)
        show.python(snippets.curves(models, latitude, conditions))
    _catalogue(scale)
