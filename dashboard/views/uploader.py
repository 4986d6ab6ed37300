"""Upload files, paste or type a table, or open an example."""

from typing import Any

import streamlit as st

from dashboard.session import state, work
from dashboard.ui import show
from dashboard.ui.widgets import bound, linked_choice
from dashboard.views import month_grid
from dashboard.views.record import current_source, uploaded, use_example, use_files, use_upload
from solarcore.examples import EXAMPLES, TEMPLATES

_UPLOAD = "upload"
_NOTHING = "nothing"
_LONGEST_NAME = 60
_SECOND_TRY_PIXELS = 640
_ABOUT = "CSV, text, a spreadsheet, EPW, TMY and most station formats, also zipped. It stays in memory, for you alone."


def _models_to_keep() -> tuple[str, ...] | None:
    """Measurements are added to the picture that the visitor has made. Other measurements start a new one."""
    view = state.view()
    return view["models"] if view["scale"] and not shows_data() else None


def _take_upload() -> None:
    """Files chosen together are one station. A later choice replaces them, so two stations never mix."""
    listed = {file.file_id: file for file in st.session_state["uploader"] or []}
    seen, in_use = st.session_state.get("upload_ids", (set(), []))
    chosen = [key for key in listed if key not in seen] or [key for key in in_use if key in listed]
    if chosen != in_use:
        ticked = _models_to_keep()
        if use_files([(listed[key].name, listed[key].getvalue()) for key in chosen]):
            state.view().update(measured=None, focus=None, models=ticked)
        else:
            chosen = in_use
    st.session_state["upload_ids"] = set(listed), chosen


def shows_data() -> bool:
    """Whether the Curves page has measurements to show, or should have had."""
    view = state.view()
    if view["measured"] is not None:
        return view["measured"]
    return bool(view["example"] or view["use_upload"] or work.files(_UPLOAD) or work.is_lost(_UPLOAD))


def show_data(choice: str | None) -> None:
    """Show an example by its name, the visitor's upload, or neither. An upload is kept in any case."""
    if choice == _NOTHING:
        state.view().update(measured=False, models=None, focus=None)
        return
    ticked = _models_to_keep()
    if choice == _UPLOAD:
        use_upload()
    elif choice:
        use_example(choice)
    state.view().update(measured=None, focus=None, models=ticked)


def _sources() -> dict[str, str]:
    choices = {key: f"Example: {example.place} ({example.about})" for key, example in EXAMPLES.items()}
    files = uploaded()
    if not files:
        return choices
    more = f" and {len(files) - 1} more" if len(files) > 1 else ""
    return {_UPLOAD: f"Your upload: {files[0][0][:_LONGEST_NAME]}{more}"} | choices


def _now_showing(choices: dict[str, str], **looks: Any) -> None:
    source = current_source()
    current = None if source.missing else source.example or _UPLOAD
    linked_choice(
        st.selectbox, "Now showing", "data", current, show_data, choices, placeholder="Choose an example", **looks
    )


def _read_pasted() -> None:
    text = st.session_state.get("w_pasted") or state.view()["pasted"]
    if use_files([("Pasted table", text.encode(errors="replace"))]):
        state.view().update(typing=False, pasted=text)


def paste_or_type() -> None:
    """Part of the page and not a pop-up, so that it covers nothing. It closes once its table is read."""
    if not state.view()["typing"]:
        return
    with st.container(border=True):
        left, right = show.pair("typing")
        with left:
            label = "Copy the cells in your spreadsheet, with their header, and paste them here"
            bound(st.text_area, label, "pasted", height=300)
            st.button("Read this table", "read_pasted", on_click=_read_pasted, type="primary")
            with st.container(horizontal=True):
                for name, content in TEMPLATES.items():
                    label = f"{name.capitalize()} template"
                    icon = ":material/download:"
                    show.download(
                        label, content.encode, f"{label.lower()}.csv", f"template_{name}", type="tertiary", icon=icon
                    )
        with right:
            st.markdown("Or type the mean day of each month. Only global is needed.")
            month_grid.render()


def _upload_box(label: str, **looks: Any) -> None:
    st.file_uploader(label, accept_multiple_files=True, key="uploader", on_change=_take_upload, **looks)


def _toggle_typing() -> None:
    view = state.view()
    view["typing"] = not view["typing"]
    if view["measured"] is False:  # or the typed table would be read and not shown
        view["measured"] = None


def _typing_button(**looks: Any) -> None:
    st.button("Paste or type a table", "toggle_typing", on_click=_toggle_typing, **looks)


def choose_data() -> None:
    """Every way to give measurements, across the page."""
    left, right = show.pair("data")
    with left:
        _upload_box("Upload your measurements (choose one station's files together)", help=_ABOUT)
    with right.container(horizontal=True, vertical_alignment="bottom"):
        _now_showing(_sources())
        _typing_button(icon=":material/expand_less:" if state.view()["typing"] else ":material/expand_more:")
    paste_or_type()


def invitation() -> None:
    """The next step, for a page that has no measurements yet."""
    with st.container(key="invitation", gap="xsmall"):
        _upload_box("**Drop your measurements here** to see which curve fits them", help=_ABOUT)
        with st.container(horizontal=True, vertical_alignment="center"):
            looks = {"placeholder": "Or try an example", "label_visibility": "collapsed"}
            linked_choice(st.selectbox, "Or try an example", "first_data", None, show_data, _sources(), **looks)
            _typing_button(type="tertiary", icon=":material/table_edit:")


def _other_sources() -> None:
    _now_showing(_sources() | {_NOTHING: "No measurements: the curves alone"}, label_visibility="collapsed")
    _typing_button(type="tertiary")


def second_try() -> None:
    """For a page whose measurements cannot be used yet."""
    with st.container(key="invitation", gap="xsmall", width=_SECOND_TRY_PIXELS):
        _upload_box("**Drop another file here** to use it instead", help=_ABOUT)
        with st.container(horizontal=True, vertical_alignment="center"):
            _other_sources()


def data_line() -> None:
    """The same choices on one line, once there are measurements."""
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="data_line"):
        _upload_box("Upload other measurements", label_visibility="collapsed", width=110)
        _other_sources()
