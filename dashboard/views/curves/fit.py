"""The tab for fitting, saving and reopening your own model."""

from dataclasses import replace
from functools import partial

import streamlit as st

from dashboard.charts.measurements import fit_along
from dashboard.session import state, work
from dashboard.session.results import remembered
from dashboard.ui import show
from dashboard.ui.terms import explain
from dashboard.ui.widgets import bound, choose
from dashboard.views.curves.analysis import Analysis
from dashboard.views.curves.card import equation
from solarcore import InputError, dump_fit, fit_model, load_fit
from solarcore.analysis.fitting import SHAPES, FittedModel
from solarcore.models.record import Output
from solarcore.units import ShownUnit, shown_unit

_MOST_FITS = 20
_LIBRARY_UNIT = shown_unit(None, within_day=False)


def _keep(fit: FittedModel, made_on: str | None = None) -> None:
    """Add a fit to the visitor's own. None is ever replaced or pushed out."""
    fits = state.fits()
    view = state.view()
    if dump_fit(fit) in map(dump_fit, fits.values()):
        st.session_state["fit_news"] = f"You already have this fit, as “{fit.name}”."
        return
    if len(fits) >= _MOST_FITS:
        st.session_state["fit_news"] = f"Not kept: you have {_MOST_FITS} fits. Save and remove one, then try again."
        return
    kept = fit.named_apart_from({other.name for other in fits.values()})
    renamed = "" if kept is fit else f", since you have another called “{fit.name}”"
    st.session_state["fit_news"] = f"Kept as “{kept.name}”{renamed}."
    fits[kept.model.id] = kept
    work.notes("fitted_on")[kept.model.id] = made_on
    if view["models"] is not None and not kept.model.gives_global:
        view["models"] = (*view["models"], kept.model.id)


def _remove(model_id: str) -> None:
    state.fits().pop(model_id, None)
    work.notes("fitted_on").pop(model_id, None)


def _reopen() -> None:
    try:
        st.session_state["reopen_error"] = ""
        if file := st.session_state["saved_fit"]:
            _keep(load_fit(file.getvalue()))
    except InputError as error:
        st.session_state["reopen_error"] = str(error)


def _news() -> None:
    if news := st.session_state.pop("fit_news", ""):
        st.info(show.plain(news))


def _scores(fit: FittedModel) -> None:
    st.markdown(
        f"**{show.plain(fit.name)}**, fitted on {fit.points:,} {fit.scale} "
        f"{'bin means' if fit.on_bins else 'values'}. Typical error **{fit.scores['rrmse']:.1f}%** on "
        f"{show.plain(fit.blocks)} that it never saw, and {fit.scores['fitted_rrmse']:.1f}% on its own data.",
        help=explain("Held-out score"),
    )
    show.warnings(fit.warnings)


def _equation(fit: FittedModel, unit: ShownUnit) -> FittedModel:
    """Show the equation, and return the fit with the coefficients shown. Only one that gives H has a unit."""
    if fit.output is not Output.GHI or fit.curve.family == "logistic":
        equation(fit.model)
        return fit
    coefficients = tuple(unit.factor * value for value in fit.coefficients)
    shown = replace(fit, coefficients=coefficients, covariance=unit.factor**2 * fit.covariance)
    st.latex(shown.model.latex)
    st.caption(f"$H$ global irradiation, {unit.label}; $T$ mean air temperature, °C")
    return shown


def kept_fits(unit: ShownUnit = _LIBRARY_UNIT) -> None:
    _news()
    st.header("Your fits", anchor=False)
    st.caption(
        "They join the curves and the ranking at their time scale, and can be chosen on the Site "
        "page. Save one to use it another day."
    )
    for index, fit in enumerate(state.fits().values()):
        with st.container(border=True):
            _equation(fit, unit)
            _scores(fit)
            with st.container(horizontal=True):
                show.download("Save this fit", partial(dump_fit, fit), f"{fit.name}.json", f"fit_{index}")
                st.button("Remove", key=f"drop_{index}", on_click=_remove, args=(fit.model.id,))
    st.file_uploader("Reopen a saved fit", type="json", key="saved_fit", on_change=_reopen, max_upload_size=1)
    if error := st.session_state.get("reopen_error"):
        st.error(show.plain(error))


def _trial(analysis: Analysis) -> None:
    forms = {key: shape.label for key, shape in SHAPES.items() if analysis.as_read.has_diffuse or shape.of_global}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        form = choose("Form", "form", forms, width=380, resets=("target",))
        diffuse = not SHAPES[form].of_global
        target = None
        on_bins = False
        if diffuse:
            target = choose(
                "It gives",
                "target",
                {"k": "Diffuse share k", "hd_h0": "Diffuse over extraterrestrial"},
                otherwise=str(SHAPES[form].output),
                width=260,
            )
            on_bins = bound(st.checkbox, "Fit the bin means", "bins", help=explain("Bin means"))
    observations = analysis.observations(diffuse)
    made_on = analysis.fit_key(diffuse)
    trial = remembered(fit_model, "Fitting")(observations, form, target, on_bins, "This curve")
    shown = _equation(trial, analysis.readout.daily_unit)
    left, right = show.pair("fit", (3, 2))
    with left:
        show.chart(fit_along(trial, observations, analysis.readout), analysis.as_read.name)
    with right:
        _scores(trial)
        show.table(shown.table.set_axis(["Term", "Coefficient", "Standard error"], axis=1), "Coefficients", 4)
        st.caption(trial.error_method)
        bound(st.text_input, "Name", "fit_name", max_chars=60)
        st.button(
            "Keep this fit",
            type="primary",
            on_click=lambda: _keep(replace(trial, name=state.view()["fit_name"]), made_on),
        )
        _news()
    fitting = f"fit = sc.fit_model(observations, {form!r}, {target!r}, on_bins={on_bins})"
    show.python(analysis.python(fitting, "print(fit.table, fit.scores)", diffuse=diffuse))


def render(analysis: Analysis) -> None:
    with st.container(), show.friendly_errors():
        _trial(analysis)
    kept_fits(analysis.readout.daily_unit)
