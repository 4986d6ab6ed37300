"""Lessons 2, 3 and 5, which need real measurements."""

import streamlit as st

from dashboard.charts import lessons as charts
from dashboard.charts.curves import KT
from dashboard.session import state
from dashboard.session.results import remembered
from dashboard.ui import show, snippets
from dashboard.ui.terms import SCALE_NAMES, explain
from dashboard.ui.widgets import bound, choose
from dashboard.views.learn.question import ask
from solarcore import Scale, get_model, load_example, observe, rank_models, typical_inputs
from solarcore.analysis.observations import Observations
from solarcore.lessons import questions
from solarcore.lessons.records import (
    FEWEST_DAYS,
    SKY_KINDS,
    mean_diffuse,
    nearest_measured_example,
    overfitting,
    ratios_of_sums,
    sample_day,
    shifted_scores,
)

_OWN_MODELS = {
    Scale.HOURLY: "erbs",
    Scale.DAILY: "erbs_daily",
    Scale.MONTHLY_HOURLY: "berrizbeitia_20_42",
    Scale.MONTHLY: "page",
}


def _observations(scale: Scale) -> Observations:
    name = nearest_measured_example(state.place())
    return remembered(observe)(remembered(load_example)(name), scale)


def _introduce(title: str, text: str) -> None:
    st.header(title, anchor=False)
    st.markdown(f"{text} The data is from {_observations(Scale.HOURLY).name}, the nearer of our two measured examples.")


def _code(scale: Scale, last_line: str) -> None:
    name = nearest_measured_example(state.place())
    show.python(snippets.short(f"observations = sc.observe(sc.load_example({name!r}), {str(scale)!r})", last_line))


def choose_clearness(label: str) -> float:
    return bound(st.slider, label, "try_kt", min_value=0.3, max_value=0.75, step=0.01, width=520)


def clear_and_cloudy() -> None:
    _introduce(
        "Two ratios describe the sky",
        "The **clearness index kt** is the share of the sunlight above the atmosphere that reaches the ground. "
        "The **diffuse share k** is how much of that comes from the sky and not from the sun's disc.",
    )
    year = _observations(Scale.HOURLY)
    kind = choose("A real day", "weather", {kind: kind.capitalize() for kind in SKY_KINDS}, st.segmented_control)
    days = {kind: remembered(sample_day)(year, kind) for kind in SKY_KINDS}
    kt, k = ratios_of_sums(days[kind])
    with st.container(horizontal=True):
        st.metric("The day's clearness kt", f"{kt:.2f}", help=explain("Clearness index"))
        st.metric("The day's diffuse share k", f"{k:.2f}", help=explain("Diffuse share"))
        st.metric("Mean diffuse light, W/m²", f"{mean_diffuse(days[kind]):.0f}", help=explain("Diffuse"))
    show.charts(charts.one_day(days[kind]), charts.day_among_all(days[kind], year), key="day")
    ask(questions.most_diffuse(days))
    _code(
        Scale.HOURLY,
        f"print(observations.table.set_index('time').loc['{days[kind]['time'].iloc[0]:%Y-%m-%d}', ['kt', 'k']])",
    )


def time_scales() -> None:
    _introduce(
        "Each time scale needs its own curve",
        "An hour with kt = 0.5 is hazy or half clouded. A month with kt = 0.5 is a mix of clear days and dark ones, "
        "and most of its energy comes from the clear days.",
    )
    choices = {str(scale): SCALE_NAMES[scale] for scale in _OWN_MODELS}
    label = "Average the data into"
    about = explain("Time scale")
    scale = Scale(choose(label, "averaging", choices, st.segmented_control, help=about, wrap=True))
    observations = _observations(scale)
    models = list(dict.fromkeys(map(get_model, ("erbs", _OWN_MODELS[scale]))))
    errors = rank_models(observations, models).table.set_index("id")["rrmse"]
    with st.container(horizontal=True):
        st.metric("Points", f"{len(observations.table):,}")
        st.metric("Error of the hourly curve", f"{errors['erbs']:.0f}%", help=explain("RMSE"))
        st.metric("Error of this scale's own curve", f"{errors[_OWN_MODELS[scale]]:.0f}%")
    show.chart(charts.averaged(observations, models, typical_inputs(KT)), key="averaged")
    ask(questions.wrong_scale(choose_clearness("The month's clearness kt")))
    _code(
        scale,
        f"print(sc.rank_models(observations, [sc.get_model(name) for name in {[model.id for model in models]}]).table)",
    )


def errors() -> None:
    _introduce(
        "Reading errors, and overfitting",
        "**Bias** says whether a model reads high or low on average. **RMSE** says how far off a single estimate "
        "typically is. Both must be measured on data that the model never saw.",
    )
    left, middle, right = st.columns(3, gap="medium")
    with left:
        order = bound(
            st.slider,
            "Order of the polynomial",
            "order",
            min_value=1,
            max_value=4,
            help=explain("Overfitting"),
        )
    with middle:
        days = bound(st.slider, "Days to fit it on", "days", min_value=FEWEST_DAYS, max_value=100)
    with right:
        limits = {"min_value": -0.2, "max_value": 0.2, "step": 0.001, "format": "%+.3f"}
        nudge = bound(st.slider, "Add to every estimate on the other days", "nudge", **limits)
    daily = _observations(Scale.DAILY)
    seen, table = remembered(overfitting)(daily, days)
    row = table.iloc[order - 1]
    scores = shifted_scores(row["model"], daily, seen, nudge)
    with st.container(horizontal=True):
        st.metric("RMSE of k on its own days", f"{row['seen']:.3f}", help=explain("RMSE"))
        st.metric("RMSE of k on the other days", f"{scores['rmse']:.3f}", help=explain("Held-out score"))
        st.metric("Bias on the other days", f"{scores['mbe']:+.3f}", help=explain("Bias"))
    show.charts(charts.fitted_on_few(seen, daily, row["model"]), charts.errors_by_order(table), key="overfit")
    best = table["order"][table["unseen"].idxmin()]
    st.markdown(f"With {days} days to learn from, order {best} does best on the others.")
    ask(questions.zero_bias(shifted_scores(row["model"], daily, seen, 0)))
    _code(
        Scale.DAILY,
        f"print(sc.fit_model(observations, 'poly{order}').scores)  # fitted on all days, scored on held-out months",
    )
