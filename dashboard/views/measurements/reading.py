"""How the file was read: one line, which opens on each decision, its evidence and a way to correct it."""

import re
from functools import partial

import streamlit as st

from dashboard.charts.measurements import record_picture
from dashboard.charts.reading import column_picture
from dashboard.session import state, work
from dashboard.ui import show
from dashboard.ui.terms import explain
from dashboard.ui.widgets import bound, choose, linked, linked_choice, set_button
from dashboard.views.record import RecordChoice, uploaded
from solarcore import InputError
from solarcore.measurements import Measurements
from solarcore.readers.read import AmbiguousFile, station_names
from solarcore.readers.settings import LABELS, ROLE_NAMES, TIME_ROLES, UNITS
from solarcore.readers.zones import zone_name
from solarcore.units import pretty

_MAIN_ROLES = ("ghi", "dhi", "dni")
_MORE_ROLES = ("bhi", "sunshine", "temp_air", "temp_max", "temp_min", "humidity", "wind_speed", *TIME_ROLES)
_AUTOMATIC = "Automatic"
_PICTURES_ACROSS = 4
_PICTURES = 8


def _upload_key() -> tuple[str, ...]:
    return tuple(file.key for file in work.files("upload"))


def _station_box() -> None:
    names = state.remember("stations", _upload_key(), lambda: station_names(uploaded()))
    if names:
        chosen = state.view()["file_station"]
        linked_choice(
            st.selectbox,
            "Station",
            "file_station",
            chosen if chosen in names else None,
            # A place that was typed for the last station is not this one's.
            lambda name: state.view().update(file_station=name, file_lat=None, file_lon=None),
            {name: name for name in names},
            placeholder=f"Choose one of {len(names):,}",
        )


def _site_controls(source: RecordChoice) -> None:
    left, right = st.columns(2)
    for column, name, label in ((left, "file_lat", "Latitude, ° N"), (right, "file_lon", "Longitude, ° E")):
        with column:
            linked(
                st.number_input,
                label,
                name,
                state.view()[name],
                lambda new, name=name: state.view().update({name: new}),
                value=None,
                format="%.3f",
                placeholder=_AUTOMATIC,
            )
    place = state.place()
    set_button(
        f"Use the Site page's place: {show.plain(place.name or place.title)}",
        file_lat=place.latitude,
        file_lon=place.longitude,
    )


def _set_column(role: str, choice: str) -> None:
    chosen = {key: value for key, value in state.view()["file_columns"] if value != choice or choice == "none"}
    state.view()["file_columns"] = tuple(pair for pair in (chosen | {role: choice}).items() if pair[1] != _AUTOMATIC)


def _column_box(role: str, names: list[str]) -> None:
    chosen = dict(state.view()["file_columns"])
    # Columns go by number, since two can share a name.
    choices = {_AUTOMATIC: _AUTOMATIC, "none": "Not in this file"} | {f"#{i}": name for i, name in enumerate(names, 1)}

    label = ROLE_NAMES.get(role, role).capitalize()
    linked_choice(
        st.selectbox, label, f"column_{role}", chosen.get(role, _AUTOMATIC), partial(_set_column, role), choices
    )


def _column_controls(source: RecordChoice) -> None:
    names = source.columns()
    for column, role in zip(st.columns(3), _MAIN_ROLES, strict=True):
        with column:
            _column_box(role, names)
    with st.popover("Time and weather columns"):
        for column, role in zip(st.columns(3) * len(_MORE_ROLES), _MORE_ROLES, strict=False):
            with column:
                _column_box(role, names)


def _unit_controls(source: RecordChoice) -> None:
    choose("Unit", "file_unit", {None: _AUTOMATIC} | {unit: pretty(unit) for unit in UNITS})


def _clock_controls(source: RecordChoice) -> None:
    zone, label, order = st.columns(3)
    with zone:
        bound(
            st.text_input,
            "Time zone",
            "file_tz",
            placeholder=_AUTOMATIC,
            help="An offset such as +05:30, or a name such as Europe/Vienna if the clock follows daylight saving.",
        )
    with label:
        choose(
            "A stamp marks the",
            "file_label",
            {None: _AUTOMATIC} | {name: name for name in LABELS},
            help=explain("Interval label"),
        )
    with order:
        choose(
            "Date order",
            "file_date_order",
            {None: _AUTOMATIC, "dmy": "Day first", "mdy": "Month first", "ymd": "Year first"},
        )


_TOPICS = {
    "site": _site_controls,
    "columns": _column_controls,
    "unit": _unit_controls,
    "clock": _clock_controls,
}
_ASKED_BY = {
    "site": "site",
    "columns": "columns",
    "unit": "unit",
    "tz": "clock",
    "label": "clock",
    "date_order": "clock",
}


def _ask_for_column(question: AmbiguousFile) -> None:
    """The candidates, best first, each with a picture of its values."""
    role = ROLE_NAMES[question.role]
    cards = [
        card
        for _ in range(0, len(question.choices[:_PICTURES]), _PICTURES_ACROSS)
        for card in st.columns(_PICTURES_ACROSS)
    ]
    for choice, card in zip(question.choices, cards, strict=False):
        with card.container(border=True, gap="xsmall"):
            st.markdown(f"**{show.plain(choice.name[:60])}**")
            picture = column_picture(choice, question.axis)
            about = f"{choice.name}. {choice.remark}"
            st.plotly_chart(picture, config={"staticPlot": True}, key=f"choice_{choice.value}", alt=about)
            st.caption(show.plain(choice.remark))
            st.button(f"Use as {role}", f"use_{choice.value}", on_click=_set_column, args=(question.role, choice.value))
    if len(question.choices) > _PICTURES:
        st.caption(f"The other {len(question.choices) - _PICTURES} columns are in the boxes below.")
    if question.role != "ghi" or "there is none" in str(question):
        st.button(f"The file has no {role}", on_click=_set_column, args=(question.role, "none"))


def _summary(source: RecordChoice, record: Measurements) -> str:
    light = [ROLE_NAMES[role] for role in _MAIN_ROLES if role in record.data and role not in record.derived]
    unit = record.findings["unit"].value
    parts = [
        f"{len(record.data):,} {record.step_name} rows of {', '.join(light) or 'global'} in {unit}",
        "" if record.zone is None else zone_name(record.zone),
        record.place.coordinates if record.place else "place not known",
    ]
    start = "Example data, not yours" if source.example else "How we read your file"
    line = show.plain(f"{start}: {' · '.join(filter(None, parts))}")
    if record.modelled:
        line += " · **modelled, not measured**"
    if record.doubts:
        return f"{line} · **please check**"
    notes = len(record.warnings)
    return f"{line} · {notes} note{'s' if notes > 1 else ''}" if notes else line


def _details(source: RecordChoice, record: Measurements | None, asked: str | None) -> None:
    if record:
        show.warnings(record.doubts if record.place else ())
        st.markdown(show.plain(f"{record.name}: {record.format}, {len(record.data):,} rows. {source.credit}"))
        if notes := [f"- {show.plain(warning)}" for warning in record.warnings if warning not in record.doubts]:
            st.caption("\n".join(notes))
    for topic, controls in _TOPICS.items():
        left, right = show.pair(f"reading_{topic}")
        finding = record.findings[topic] if record else None
        needed = " :red-background[Needs your answer]" if topic == asked else ""
        left.markdown(f"**{topic.capitalize()}:** {show.plain(finding.value) if finding else ''}{needed}")
        left.caption(show.plain(finding.evidence) if finding else "")
        if not source.example:
            with right:
                controls(source)
    if record and record.place:
        show.chart(source.remember("picture", None, lambda: record_picture(record)), record.name)


def render(source: RecordChoice, result: Measurements | InputError, errors: bool = True) -> None:
    """Any error or question, and then the one line. It starts open only where there is doubt.

    `errors` is False on a page that has already shown the error.
    """
    record = None
    asked = None
    if isinstance(result, InputError):
        asked = _ASKED_BY.get(result.setting or "")
        offered = isinstance(result, AmbiguousFile) and result.choices
        # The page lists the choices itself.
        message = (
            re.split(r" Best first:|(?<=single station):", str(result))[0].rstrip(".") + "." if offered else result
        )
        if errors:
            (st.warning if offered else st.error)(show.plain(message))
        if result.setting == "file" or (asked is None and not offered and not source.columns()):
            return  # nothing that a setting could mend
    else:
        record = result
        if record.place is None:
            asked = "site"
        if asked and errors:
            st.error("The file does not say where it was measured. Give its latitude and longitude below.")
    if not source.example:
        _station_box()
    if isinstance(result, AmbiguousFile) and result.setting == "station":
        return
    if isinstance(result, AmbiguousFile) and result.choices:
        _ask_for_column(result)
    doubt = record is None or bool(record.doubts)
    title = _summary(source, record) if record else "How we read your file"
    key = f"reading_{source.example or '_'.join(_upload_key()[:1])}_{doubt}"
    if (folded := st.expander(title, expanded=doubt, key=key, on_change="rerun")).open:
        with folded:
            _details(source, record, asked)
