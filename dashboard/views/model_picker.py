"""Choosing among many models, and a model's card. The Models and Measurements pages share both."""

import re
from collections.abc import Sequence

import streamlit as st

from dashboard.charts.style import model_colour
from dashboard.session import state
from dashboard.ui import show
from dashboard.ui.terms import explain
from dashboard.ui.widgets import bound, choose, choose_many, set_button
from solarcore import Model, Scale, recommended
from solarcore.models.published.bands import BANDS
from solarcore.models.record import Maker
from solarcore.models.references import reference_for
from solarcore.models.scores import scores
from solarcore.models.selection import PRESETS, filter_models
from solarcore.models.terms import SYMBOLS

SCALE_NAMES = {
    Scale.MINUTE: "Minutes", Scale.HOURLY: "Hours", Scale.DAILY: "Days",
    Scale.MONTHLY_HOURLY: "Mean hours of a month", Scale.MONTHLY: "Months", Scale.ANNUAL: "Years",
}  # fmt: skip


def pick_scale(offered: Sequence[Scale], otherwise: Scale) -> Scale:
    choices = {str(scale): name for scale, name in SCALE_NAMES.items() if scale in offered}
    return Scale(
        choose(
            "Time scale",
            "scale",
            choices,
            st.segmented_control,
            str(otherwise),
            ("models", "bands"),
            help=explain("Time scale"),
            wrap=True,
        )
    )


def usual_models(ranked: Sequence[Model], lines: int) -> list[Model]:
    """What to draw first: the best plain k–kt curves, in different colours, and the best model of all."""
    by_colour = {model_colour(ranked[0]): ranked[0]}
    for model in (model for model in ranked if model.inputs == {"kt"}):
        by_colour.setdefault(model_colour(model), model)
    return [*list(by_colour.values())[1 : lines + 1], ranked[0]]


def _label(model: Model, scale: Scale) -> str:
    name = model.name if model.scale is scale else f"{model.name} ({model.scale})"
    return name if model.usable else f"{name} (not usable)"


def pick_models(scale: Scale, usual: Sequence[Model], latitude: float) -> list[Model]:
    """The chosen models and latitude bands."""
    view = state.view()
    known = {key: model for key, model in state.all_models().items() if not model.gives_global}
    current = (
        [model.id for model in usual] if view["models"] is None else [key for key in view["models"] if key in known]
    )
    pool = [model for model in known.values() if view["other_scales"] or model.scale is scale]
    offered = filter_models(pool, view["inputs"] or None, latitude if view["near"] else None)
    choices = {model.id: _label(model, scale) for model in [*offered, *(known[key] for key in current)]}
    chosen = choose_many(
        "Models",
        "models",
        choices,
        current,
        help=explain("Model"),
        placeholder="Type a name, or use a preset",
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        with st.popover("Presets"):
            for key, preset in PRESETS.items():
                if picked := preset.pick(scale, latitude):
                    set_button(
                        f"{preset.label} ({len(picked)})",
                        f"preset_{key}",
                        models=tuple(model.id for model in picked),
                    )
        with st.popover(f"Filter the list ({len(offered)} of {len(pool)})"):
            needs = {need: need.capitalize() for model in pool for need in model.needs}
            choose_many("Only models that need no more than", "inputs", needs, view["inputs"], st.pills)
            bound(st.checkbox, f"Only models fitted near latitude {abs(latitude):.0f}°", "near")
            bound(st.checkbox, "Also list models of other time scales", "other_scales")
        usual_bands = [view["band"]] if view["band"] and scale is Scale.MONTHLY_HOURLY else []
        # A band that is in the list would be drawn while its button showed it as off.
        names = {band.id: band.name for band in BANDS.values() if band.model.id not in chosen}
        bands = choose_many(
            "Add latitude bands",
            "bands",
            names,
            usual_bands if view["bands"] is None else view["bands"],
            st.pills,
            help=explain("Latitude band"),
            label_visibility="visible" if names else "collapsed",
        )
    return [known[key] for key in dict.fromkeys([*chosen, *(BANDS[band].model.id for band in bands)])]


def measured_error(model: Model) -> str:
    if (score := scores(model.scale).get(model.id)) is None:
        return "Not scored on the benchmark's stations."
    where = "one station" if score.stations == 1 else f"{score.stations} stations"
    unseen = ", each left out of its fit" if model.maker is Maker.SOLARCORE else ""
    best = " Recommended at this time scale." if model is recommended(model.scale) else ""
    return f"Typical error {score.rrmse:.0f}% and bias {score.rmbe:+.0f}% of diffuse, on {where}{unseen}.{best}"


def equation(model: Model) -> None:
    st.latex(model.latex)
    used = [f"${symbol}$ {meaning}" for symbol, meaning in SYMBOLS.items() if _mentions(model.latex, symbol)]
    st.caption("; ".join(used))


def _mentions(latex: str, symbol: str) -> bool:
    if symbol.startswith("["):
        return "]_{" in latex
    return bool(re.search(rf"(?<![A-Za-z_])(?<!\\Delta ){re.escape(symbol)}(?![A-Za-z])", latex))


def model_card(model: Model, expanded: bool = False) -> None:
    with st.expander(show.plain(_label(model, model.scale)), expanded):
        if model.unusable:
            show.warnings([model.unusable])
        equation(model)
        region = model.fitted_at
        span = (
            ""
            if region.south is None
            else f" (latitude {region.south:g}°" + (f" to {region.north:g}°)" if region.north is not None else ")")
        )
        facts = {
            "Source": reference_for(model.source).text if model.maker is Maker.PAPER else model.source,
            "Fitted at": region.name + span,
            "Holds for": f"{model.scale} values"
            + (" with kt from {:.2f} to {:.2f}".format(*model.kt_range) if "kt" in model.form.inputs else ""),
            "Measured error": measured_error(model),
            "Misprints": model.misprints,
            "Note": model.note,
        }
        st.markdown("  \n".join(f"**{label}:** {show.plain(fact)}" for label, fact in facts.items() if fact))
