"""The tab for quality tests and the shadow-band correction."""

import streamlit as st

from dashboard.session import state
from dashboard.ui import show
from dashboard.ui.terms import explain
from dashboard.ui.widgets import bound, linked
from dashboard.views.curves.analysis import Analysis
from solarcore.analysis.periods import COMPLETENESS_RULE
from solarcore.analysis.quality import TESTS


def _switch(key: str, on: bool) -> None:
    skipped = set(state.view()["skip"]) - {key}
    if not on:
        skipped.add(key)
    state.view()["skip"] = tuple(test for test in TESTS if test in skipped)


def _ring_controls() -> None:
    if bound(
        st.checkbox,
        "Diffuse was measured under a shadow band and is not yet corrected",
        "ring",
        help=explain("Shadow band"),
        wrap=True,
    ):
        with st.container(horizontal=True):
            bound(st.number_input, "Band width, cm", "ring_width", min_value=0.1, max_value=50.0, width=180)
            bound(st.number_input, "Band radius, cm", "ring_radius", min_value=1.0, max_value=200.0, width=180)


def render(analysis: Analysis) -> None:
    left, right = show.pair("quality", (3, 2))
    with right:
        bound(
            st.slider,
            "Leave out hours with the sun lower than",
            "lowest_sun",
            min_value=0,
            max_value=30,
            format="%d°",
        )
        if analysis.as_read.has_diffuse:
            _ring_controls()
        st.markdown(show.plain(COMPLETENESS_RULE))
    with left:
        quality = analysis.quality
        st.markdown(
            f"**{quality.failing().sum():,}** of {len(analysis.as_read.data):,} rows are set aside. Untick a test to "
            "keep the rows that fail it."
        )
        for key, counts in quality.counts().items():
            label = (
                f"{TESTS[key].name}: **{counts['fail']:,} fail**, {counts['pass']:,} pass, "
                f"{counts['not_testable']:,} not testable"
            )
            linked(
                st.checkbox,
                label,
                f"test_{key}",
                key not in quality.skipped,
                lambda on, key=key: _switch(key, on),
                help=TESTS[key].rule,
                wrap=True,
            )
    show.python(analysis.python("print(quality.failing().sum(), quality.counts())", diffuse=None))
