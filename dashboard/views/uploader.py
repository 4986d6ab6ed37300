"""Upload files, paste or type a table, or open an example."""

import streamlit as st

from dashboard.session import state
from dashboard.ui import show
from dashboard.ui.widgets import bound, linked_choice
from dashboard.views import month_grid
from dashboard.views.record import current_source, uploaded, use_example, use_files, use_upload
from solarcore.examples import EXAMPLES, TEMPLATES

_UPLOAD = "upload"
_ABOUT = "CSV, text, a spreadsheet, EPW, TMY and most station formats, also zipped. It stays in memory, for you alone."


def _take_upload() -> None:
    """Files chosen together are one station. A later choice replaces them, so two stations never mix."""
    listed = {file.file_id: file for file in st.session_state["uploader"] or []}
    seen, in_use = st.session_state.get("upload_ids", (set(), []))
    chosen = [key for key in listed if key not in seen] or [key for key in in_use if key in listed]
    if chosen != in_use and not use_files([(listed[key].name, listed[key].getvalue()) for key in chosen]):
        chosen = in_use
    st.session_state["upload_ids"] = set(listed), chosen


def _switch(choice: str | None) -> None:
    if choice == _UPLOAD:
        use_upload()
    elif choice:
        use_example(choice)


def _now_showing() -> None:
    files = uploaded()
    source = current_source()
    choices = {key: f"Example: {example.place} ({example.about})" for key, example in EXAMPLES.items()}
    if files:
        more = f" and {len(files) - 1} more" if len(files) > 1 else ""
        choices = {_UPLOAD: f"Your upload: {files[0][0][:60]}{more}"} | choices
    current = source.example or (None if source.missing else _UPLOAD)
    linked_choice(st.selectbox, "Now showing", "data", current, _switch, choices, placeholder="Choose an example")


def _read_pasted() -> None:
    text = st.session_state.get("w_pasted") or state.view()["pasted"]
    if use_files([("Pasted table", text.encode(errors="replace"))]):
        state.view().update(typing=False, pasted=text)


def _paste_or_type() -> None:
    """Part of the page and not a pop-up, so that it covers nothing. It closes once its table is read."""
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


def choose_data() -> None:
    view = state.view()
    left, right = show.pair("data")
    left.file_uploader(
        "Upload your measurements (choose one station's files together)",
        accept_multiple_files=True,
        key="uploader",
        on_change=_take_upload,
        help=_ABOUT,
    )
    with right.container(horizontal=True, vertical_alignment="bottom"):
        _now_showing()
        st.button(
            "Paste or type a table",
            "toggle_typing",
            on_click=lambda: view.update(typing=not view["typing"]),
            icon=":material/expand_less:" if view["typing"] else ":material/expand_more:",
        )
    if view["typing"]:
        _paste_or_type()
