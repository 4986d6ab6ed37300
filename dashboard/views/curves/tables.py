"""The whole tables, which start folded: every statistic, the curves against each other, and the catalogue."""

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from dashboard.session import state
from dashboard.ui import show
from dashboard.ui.terms import TERMS
from dashboard.ui.widgets import bound, choose
from dashboard.views.curves.analysis import Analysis
from dashboard.views.curves.scores import decimals, statistic
from dashboard.views.curves.subject import conditions
from solarcore import Model, Place, Scale, compare_models
from solarcore.analysis.ranking import Ranking
from solarcore.models.scores import scores
from solarcore.statistics import STATISTICS

_DOUBTS = {"GPI": "gpi", "Outside its range, %": "outside_range_percent", "Clipped, %": "clipped_percent"}
_COMPARED_BY = ("rmse", "mbe", "mabe", "mpe", "mape", "r")


def statistics(analysis: Analysis, ranking: Ranking) -> None:
    """A ranking under plain headers, and why any model is missing from it."""
    table = ranking.table
    observations = ranking.observations
    on_ratio = ranking.target == "dhi" and state.view()["on_ratio"]
    unit = None if on_ratio else analysis.readout.unit(observations)
    names = table["name"].where(~table["held_out"], table["name"] + " (held out)")
    shown = {"Rank": table["rank"], "Model": names, "Best or tied": table["tied_with_best"]}
    formats = {"Best or tied": st.column_config.CheckboxColumn(help=TERMS["Too close to call"])}
    for name, about in STATISTICS.items():
        label = f"{about.label}, {unit.label}" if unit and about.has_unit else about.label
        shown[label] = statistic(ranking, name, unit)
        formats[label] = st.column_config.NumberColumn(help=about.meaning, format=f"%.{decimals(ranking, name, unit)}f")
    shown |= {label: table[name] for label, name in _DOUBTS.items()}
    show.table(pd.DataFrame(shown), f"{observations.name} {observations.scale} ranking", 2, formats)
    for caveat in dict.fromkeys(ranking.in_sample(key) for key, model in ranking.models.items() if model.private):
        if caveat:
            st.caption(caveat)
    if ranking.not_scored:
        known = state.all_models()
        reasons = [f"- {show.plain(known[key].name)}: {show.plain(why)}" for key, why in ranking.not_scored.items()]
        st.caption("\n".join(["These could not be scored:", *reasons]))


def comparison(models: Sequence[Model], place: Place) -> None:
    asked = bool(state.view()["reference"])
    folded = st.expander("Compare the drawn curves with each other", asked, key="comparison", on_change="rerun")
    if not folded.open:
        return
    with folded, show.friendly_errors():
        if len(models) < 2:
            st.info("Tick two models or more in the list above.")
            return
        left, right = st.columns(2, gap="medium")
        by_id = {model.id: model for model in models}
        with left:
            names = {model.id: model.name for model in models}
            usual = "baghdad" if "baghdad" in by_id else models[0].id
            reference = by_id[choose("Against", "reference", names, otherwise=usual)]
        with right:
            span = bound(st.slider, "Over this range of clearness", "kt_range", min_value=0.0, max_value=1.0, step=0.01)
        others = [model for model in models if model is not reference]
        table = compare_models(reference, others, span, place.latitude, conditions(place))
        st.caption("Differences in the diffuse share × 100, in steps of 0.01, as in the Baghdad paper. Closest first.")
        columns = {"name": "Model"} | {name: STATISTICS[name].label for name in _COMPARED_BY}
        show.table(table[list(columns)].rename(columns=columns), "Models compared", 3)


def catalogue(scale: Scale) -> None:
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
    with st.expander(f"All {len(rows)} models of this time scale: what each needs, and where it was fitted"):
        show.table(pd.DataFrame(rows).astype({"Stations": "Int64"}), f"Catalogue {scale}", 1)
