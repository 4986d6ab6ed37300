"""The tabs that score models: curves and ranking, errors, and global from weather."""

import pandas as pd
import streamlit as st

from dashboard.charts import measurements as charts
from dashboard.charts.scatter import scatter_chart
from dashboard.session import state
from dashboard.ui import show, snippets
from dashboard.ui.terms import TERMS, explain
from dashboard.ui.widgets import bound, choose
from dashboard.views.measurements.analysis import Analysis
from dashboard.views.model_picker import model_card, pick_models, usual_models
from solarcore import InputError, Model, Scale, models_for
from solarcore.analysis.estimates import own_scale
from solarcore.analysis.ranking import Ranking
from solarcore.models.published.global_irradiation import TROPICS_WARNING, unreliable_in_tropics
from solarcore.statistics import STATISTICS
from solarcore.units import ShownUnit

_RANK_BY = {name: about.label for name, about in STATISTICS.items()} | {"gpi": "Performance indicator (GPI)"}


def _verdict(ranking: Ranking) -> None:
    table = ranking.table
    count = len(ranking.observations.table)
    tied = int(table["tied_with_best"].sum()) - 1
    others = (
        f"{tied} other{'s are' if tied > 1 else ' is'} too close to call."
        if tied
        else "It is clearly ahead of the rest."
    )
    caveat = show.plain(ranking.in_sample(table["id"][0]))
    st.markdown(
        f"**{show.plain(table['name'][0])}** fits best, with a typical error of **{table['rrmse'][0]:.1f}%** on "
        f"{count:,} {ranking.observations.scale} values. {others if len(table) > 1 else ''} {caveat}",
        help=explain("Too close to call"),
    )


def _shown(ranking: Ranking, unit: ShownUnit, on_ratio: bool) -> tuple[pd.DataFrame, dict[str, object]]:
    """The ranking under plain headers, with each column's format."""
    table = {name: column.to_numpy() for name, column in ranking.table.items()}
    names = [
        f"{name} (held out)" if held else name for name, held in zip(table["name"], table["held_out"], strict=True)
    ]
    shown = {"Rank": table["rank"], "Model": names}
    formats: dict[str, object] = {"Model": st.column_config.TextColumn(width=215)}
    for name, about in STATISTICS.items():
        scaled = about.has_unit and not on_ratio
        label = f"{about.label}, {unit.label}" if scaled else about.label
        shown[label] = table[f"k_{name}" if on_ratio else name] * (unit.factor if scaled else 1)
        large = "%" in label or (scaled and table["rmse"].min() * unit.factor >= 10)
        formats[label] = st.column_config.NumberColumn(help=about.meaning, format="%.1f" if large else "%.3f")
        shown.setdefault("Best or tied", table["tied_with_best"])
    formats["Best or tied"] = st.column_config.CheckboxColumn(help=TERMS["Too close to call"])
    doubts = {"GPI": "gpi", "Outside its range, %": "outside_range_percent", "Clipped, %": "clipped_percent"}
    return pd.DataFrame(shown | {label: table[name] for label, name in doubts.items()}), formats


def _table(analysis: Analysis, ranking: Ranking) -> None:
    on_ratio = ranking.target == "dhi" and state.view()["on_ratio"]
    shown, formats = _shown(ranking, analysis.readout.unit(ranking.observations), on_ratio)
    show.table(shown, f"{ranking.observations.name} {ranking.observations.scale} ranking", 2, formats)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        choose("Rank by", "rank", _RANK_BY, width=230, help=explain("Performance indicator"))
        if ranking.target == "dhi":
            bound(st.checkbox, "Show the statistics of the diffuse share k", "on_ratio")
    for caveat in dict.fromkeys(ranking.in_sample(key) for key, model in ranking.models.items() if model.private):
        if caveat:
            st.caption(caveat)
    if ranking.not_scored:
        with st.expander(f"Models that could not be scored ({len(ranking.not_scored)})"):
            st.markdown(
                "\n".join(
                    f"- {show.plain(state.all_models()[key].name)}: {show.plain(why)}"
                    for key, why in ranking.not_scored.items()
                )
            )


def _python(analysis: Analysis, ranking: Ranking, *lines: str) -> None:
    diffuse = ranking.target == "dhi"
    usual = models_for(analysis.scale, not diffuse)
    extra = [model for model in ranking.models.values() if model not in usual]
    ranked = snippets.ranking(analysis.scale, diffuse, extra, state.view()["rank"])
    unit = analysis.readout.unit(ranking.observations)
    if unit.label != ranking.observations.unit:
        ranked += f"  # in {ranking.observations.unit}; times {unit.factor:.6g} for {unit.label}"
    show.python(analysis.python(ranked, *lines, diffuse=diffuse))


def _usual_curves(ranking: Ranking) -> list[Model]:
    ranked = [ranking.models[key] for key in ranking.table["id"]]
    return list(dict.fromkeys([*usual_models(ranked, 2), *(model for model in ranked if model.private)]))


def _curves_and_ranking(analysis: Analysis) -> None:
    verdict = st.container()
    (left, right) = show.pair("ranking", (5, 4))
    picture = left.container()
    ranking = analysis.ranking()
    with left:
        chosen = pick_models(analysis.scale, _usual_curves(ranking), analysis.as_read.site.latitude)
    if any(model.id not in ranking.models for model in chosen):
        ranking = analysis.ranking(chosen)
    with verdict:
        _verdict(ranking)
    drawn = [model for model in chosen if not model.lacks(ranking.observations.inputs)]
    rejected = analysis.rejected() if analysis.scale in (own_scale(analysis.as_read), Scale.HOURLY) else None
    with picture:
        made = scatter_chart(ranking.observations, drawn, analysis.readout, rejected)
        show.chart(made, analysis.as_read.name, "scatter")
    with right:
        _table(analysis, ranking)
    with left:
        unscored = [
            f"{model.name}: {ranking.not_scored[model.id]}" for model in chosen if model.id in ranking.not_scored
        ]
        show.warnings([*(w for w in ranking.warnings if w not in analysis.as_read.warnings), *unscored])
    _python(analysis, ranking, "print(ranking.table)")


@st.fragment
def ranking_tab(analysis: Analysis) -> None:
    """A change of model redraws this alone, and so it must bring the link up to date itself."""
    with show.friendly_errors():
        _curves_and_ranking(analysis)
    state.write_link()


def _errors(analysis: Analysis, ranking: Ranking) -> None:
    names = dict(zip(ranking.table["id"], ranking.table["name"], strict=True))
    readout = analysis.readout
    model_id = choose("Model, best first", "focus", names, width=420)
    show.warnings([ranking.in_sample(model_id)])
    if model_id in ranking.held_out:
        st.caption("Each estimate here was made by a fit that had not seen that part of the data.")
    owner = ranking.observations.name
    show.charts(
        charts.agreement(ranking, model_id, readout), charts.residuals(ranking, model_id, readout), owner, "errors"
    )
    by = choose("Break the errors down by", "breakdown", charts.BREAKDOWNS, st.segmented_control)
    show.chart(charts.breakdown(ranking, model_id, by, readout), owner, "breakdown")
    model_card(ranking.models[model_id])
    errors = f"errors = ranking.estimate({model_id!r}) - ranking.observations.table[{ranking.target!r}]"
    _python(analysis, ranking, errors, "print(ranking.table, errors, sep='\\n')")


def errors_tab(analysis: Analysis) -> None:
    _errors(analysis, analysis.ranking())


def global_tab(analysis: Analysis) -> None:
    st.markdown(
        "How well would sunshine hours or air temperature alone have estimated this record's global irradiation?"
    )
    if analysis.scale not in (Scale.DAILY, Scale.MONTHLY):
        raise InputError("These models work on days or months. Choose one of those time scales above.")
    ranking = analysis.ranking(diffuse=False)
    _verdict(ranking)
    if any(unreliable_in_tropics(model, ranking.observations.place.latitude) for model in ranking.models.values()):
        show.warnings([TROPICS_WARNING])
    _table(analysis, ranking)
    _errors(analysis, ranking)
