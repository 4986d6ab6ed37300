"""Say that the sunlight in use is suspect, show why, and offer its correction. Every page does it in this one way."""

import zlib

import streamlit as st

from dashboard.charts.sunlight_check import evidence_chart
from dashboard.session import state
from dashboard.session.results import remembered
from dashboard.ui import show
from dashboard.ui.widgets import set_button
from solarcore.measurements import Measurements
from solarcore.site.assessment import Assessment
from solarcore.site.doubt.screening import Sunlit, check_sunlight, correct_sunlight
from solarcore.site.doubt.verdict import SunlightCheck


def _consent(check: SunlightCheck) -> str:
    """Stands for one offer on one input, so that asking for it corrects no other file or values."""
    return f"{zlib.crc32(f'{check.offer} {check.gains.to_json()}'.encode()):08x}" if check.gains is not None else ""


def as_chosen(source: Sunlit) -> Sunlit:
    """The record or the typed values, corrected if the visitor asked for just that correction."""
    if not (asked := state.view()["correct"]):
        return source
    check = remembered(check_sunlight)(source)
    return remembered(correct_sunlight)(source, check) if _consent(check) == asked else source


def code(reading: str, record: Measurements | None) -> str:
    """The Python that reads a record, with its correction if it has one."""
    return f"sc.correct_sunlight({reading})" if record is not None and record.correction else reading


def _show(check: SunlightCheck) -> None:
    if check.correction:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.info(show.plain(check.correction))
            set_button("Undo the correction", "undo_correction", correct="")
    if not check.suspect:
        return
    words, picture = show.pair("suspect")
    with words:
        sentences = [show.plain(warning) for warning in check.warnings if warning != check.correction]
        st.warning("\n\n".join(["**Do not rely on these figures yet.**", *sentences]))
        if check.offer:
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                set_button("Correct it", "correct", correct=_consent(check))
                st.caption(show.plain(f"It would be {check.offer}. Nothing has been changed so far."), width="stretch")
    with picture:
        show.chart(evidence_chart(check), key="suspect")


def render(record: Measurements) -> Measurements:
    """Draw the verdict, which is nothing for a sound record, and return the record that the visitor chose to use."""
    record = as_chosen(record)
    _show(remembered(check_sunlight)(record))
    return record


def show_for(site: Assessment) -> None:
    """The same for a site, whose record or typed values are already as the visitor chose."""
    _show(site.check)
