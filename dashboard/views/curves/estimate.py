"""The tab that estimates diffuse and direct from global, and global from sunshine or temperature."""

import streamlit as st

from dashboard.charts.measurements import split_months
from dashboard.documents.exports import csv_bytes
from dashboard.session import state
from dashboard.ui import show, snippets
from dashboard.ui.terms import explain
from dashboard.ui.widgets import bound, choose
from dashboard.views.curves import scores, tables
from dashboard.views.curves.analysis import Analysis
from dashboard.views.curves.card import measured_error
from dashboard.views.curves.model_tab import card_and_errors, ranking_python
from solarcore import InputError, Scale
from solarcore.analysis.estimates import model_for_step, own_scale
from solarcore.analysis.split import Split, split_csv
from solarcore.analysis.tuning import LEAST_DAYS
from solarcore.models.published.global_irradiation import TROPICS_WARNING, unreliable_in_tropics

_TUNING = (
    f"Needs diffuse on {LEAST_DAYS} days or more. Rows with sound diffuse keep it, and the model fills in the others. "
    "The model is corrected for your site only if that lowers its error on days held out."
)


def _downloads(analysis: Analysis, result: Split) -> None:
    readout = analysis.readout
    name = analysis.as_read.name
    with st.container(horizontal=True, vertical_alignment="center"):
        show.download(
            f"Download global, diffuse and direct ({readout.row_unit.label})",
            lambda: csv_bytes(readout.rows(result)),
            f"{name} split.csv",
            "split",
            type="primary",
        )
        show.download(
            "The same for other programs (W/m², UTC)", lambda: split_csv(result), f"{name} split utc.csv", "split_utc"
        )


def _diffuse_from_global(analysis: Analysis) -> None:
    record = analysis.as_read
    usual = model_for_step(analysis.as_read)
    known = state.all_models()
    st.markdown("**Diffuse and direct**, estimated from the global column, with one row for each row of your file.")
    able = {key: m.name for key, m in known.items() if m.scale is own_scale(record) and m.usable and not m.gives_global}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        choice = choose("Model", "split_model", {None: f"Recommended: {usual.name}"} | able, width=420)
        label = "Use my measured diffuse, and tune the model to it"
        tune = record.has_diffuse and bound(st.checkbox, label, "tune", help=_TUNING)
    model = known.get(choice, usual)
    result = analysis.split(model, tune)
    if result.tuning:
        st.info(show.plain(result.tuning.summary))
    origin = f"Diffuse is {result.provenance['dhi']}."
    whose = "" if origin.endswith(f"{model.name}.") else f" {model.name}:"
    st.caption(show.plain(f"{origin}{whose} {measured_error(model)}"))
    show.warnings(warning for warning in result.warnings if warning not in record.warnings)
    _downloads(analysis, result)
    if len(result.monthly):
        show.chart(split_months(result, analysis.readout), record.name)
    else:
        st.caption("No month is complete enough for a monthly chart. The download holds every row.")
    code = snippets.model_code(model)
    if tune:
        tuned = f"split = sc.split_global(record, {code}, tune=True, quality=quality)"
        show.python(analysis.python(tuned, "print(split.tuning.summary, split.data)", diffuse=None))
    else:
        show.python(snippets.short(f"print(sc.split_global({analysis.code}, {code}).data)"))


def _global_from_weather(analysis: Analysis) -> None:
    if analysis.scale not in (Scale.DAILY, Scale.MONTHLY):
        raise InputError("These models work on days or months. Choose one of those time scales beside the picture.")
    ranking = analysis.ranking(diffuse=False)
    st.markdown(scores.verdict(ranking), help=explain("Too close to call"))
    if any(unreliable_in_tropics(model, ranking.observations.place.latitude) for model in ranking.models.values()):
        show.warnings([TROPICS_WARNING])
    tables.statistics(analysis, ranking)
    names = dict(zip(ranking.table["id"], ranking.table["name"], strict=True))
    model = ranking.models[choose("Model, best first", "focus", names, width=420)]
    card_and_errors(analysis, ranking, model)
    ranking_python(analysis, ranking, model)


def render(analysis: Analysis) -> None:
    """The fold comes first, so that a link to it needs no scrolling past the rest."""
    view = state.view()
    label = "Global from weather: how well would sunshine hours or air temperature alone have estimated it?"

    def note_fold() -> None:
        view["view"] = "global" if st.session_state["global_panel"] else "split"

    st.session_state["global_panel"] = view["view"] == "global"
    folded = st.expander(label, view["view"] == "global", key="global_panel", on_change=note_fold)
    if folded.open:
        with folded, show.friendly_errors():
            _global_from_weather(analysis)
    _diffuse_from_global(analysis)
