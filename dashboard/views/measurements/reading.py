"""How the file was read: one line, which opens on each decision, its evidence and a way to correct it."""

import re
from collections.abc import Callable
from functools import partial

import streamlit as st

from dashboard.charts.measurements import record_picture
from dashboard.charts.reading import column_picture
from dashboard.session import state, work
from dashboard.session.results import remembered
from dashboard.ui import show
from dashboard.ui.terms import explain
from dashboard.ui.widgets import bound, choose, linked, linked_choice, set_button
from dashboard.views.record import RecordChoice, uploaded
from dashboard.views.site.place import place_search
from solarcore import InputError, Place
from solarcore.measurements import Measurements
from solarcore.readers.read import AmbiguousFile, station_names, table_names
from solarcore.readers.settings import LABELS, ORDER_WORDS, ROLE_NAMES, TIME_ROLES, UNITS
from solarcore.readers.zones import zone_name
from solarcore.units import pretty

_MAIN_ROLES = ("ghi", "dhi", "dni")
_MORE_ROLES = ("bhi", "sunshine", "temp_air", "temp_max", "temp_min", "humidity", "wind_speed", *TIME_ROLES)
_AUTOMATIC = "Automatic"
_PICTURES_ACROSS = 4
_PICTURES = 8
_STEPS = {None: _AUTOMATIC, 1.0: "a minute"} | {float(minutes): f"{minutes} minutes" for minutes in (5, 10, 15, 30)}
_STEPS |= {60.0: "an hour", 1440.0: "a day", 43200.0: "a month"}


def _upload_key() -> tuple[str, ...]:
    return tuple(file.key for file in work.files("upload"))


def _choose_table(name: str) -> None:
    # The columns and the station that were chosen are the last table's.
    state.view().update(file_table=name, file_columns=(), file_station=None)


def _choose_station(name: str) -> None:
    # A place that was typed for the last station is not this one's.
    state.view().update(file_station=name, file_lat=None, file_lon=None, file_name="")


def _name_box(label: str, key: str, names: list[str], chosen: str | None, store: Callable[[str], None]) -> None:
    if names:
        choices = {name: name for name in names}
        shown = chosen if chosen in names else None
        linked_choice(st.selectbox, label, key, shown, store, choices, placeholder=f"Choose one of {len(names):,}")


def _use_place(place: Place) -> None:
    name = state.view()["file_name"] or place.name
    state.view().update(file_lat=place.latitude, file_lon=place.longitude, file_name=name)


def _site_controls(source: RecordChoice, record: Measurements | None) -> None:
    bound(st.text_input, "Station name", "file_name", placeholder="Optional, for titles", max_chars=60)
    place_search("Search for its town", "file_search", _use_place)
    left, right = st.columns(2)
    with left:
        _coordinate_box("Latitude, ° N", "file_lat")
    with right:
        _coordinate_box("Longitude, ° E", "file_lon")
    if record and record.place and not record.place.longitude_known:
        st.caption(
            "The latitude is enough for these values. With a longitude, they are also checked against the climate."
        )
    place = state.place()
    set_button(
        f"Use the Site page's place: {show.plain(place.name or place.title)}",
        file_lat=place.latitude,
        file_lon=place.longitude,
    )


def _coordinate_box(label: str, name: str) -> None:
    def store(degrees: float | None) -> None:
        state.view()[name] = degrees

    linked(st.number_input, label, name, state.view()[name], store, value=None, format="%.3f", placeholder=_AUTOMATIC)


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


def _column_controls(source: RecordChoice, record: Measurements | None) -> None:
    names = source.columns(record.table if record else None)
    for column, role in zip(st.columns(3), _MAIN_ROLES, strict=True):
        with column:
            _column_box(role, names)
    with st.popover("Time and weather columns"):
        for column, role in zip(st.columns(3) * len(_MORE_ROLES), _MORE_ROLES, strict=False):
            with column:
                _column_box(role, names)


def _unit_controls(source: RecordChoice, record: Measurements | None) -> None:
    choose("Unit", "file_unit", {None: _AUTOMATIC} | {unit: pretty(unit) for unit in UNITS})


def _clock_controls(source: RecordChoice, record: Measurements | None) -> None:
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
        choose("Date order", "file_date_order", {None: _AUTOMATIC} | ORDER_WORDS)
    if record is None or source.options.start:
        start, step = st.columns(2)
        with start:
            bound(st.text_input, "Without times: the first row starts at", "file_start", placeholder="2024-01-01 00:00")
        with step:
            choose("and each row lasts", "file_step", _STEPS)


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
    "start": "clock",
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


def _answer(setting: str, value: str) -> None:
    if setting == "site":
        latitude, longitude = map(float, value.split(","))
        state.view().update(file_lat=latitude, file_lon=longitude)
    else:
        state.view()[f"file_{setting}"] = value


def _ask_in_words(question: AmbiguousFile) -> None:
    """A button for each answer about the dates, the place or the unit."""
    with st.container(horizontal=True):
        for choice in question.choices:
            with st.container(border=True, width="content", gap="xsmall"):
                st.button(choice.name, f"answer_{choice.name}", on_click=_answer, args=(question.setting, choice.value))
                if choice.remark:
                    st.caption(choice.remark)


def _summary(source: RecordChoice, record: Measurements) -> str:
    light = [ROLE_NAMES[role] for role in _MAIN_ROLES if role in record.data and role not in record.derived]
    unit = record.findings["unit"].value
    parts = [
        f"{len(record.data):,} {record.step_name} rows of {', '.join(light) or 'global'} in {unit}",
        "" if record.zone is None else zone_name(record.zone),
        record.place.coordinates if record.place else "place not known",
    ]
    if record.table:
        parts.insert(0, record.table)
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
                controls(source, record)
    if record and record.place:
        show.chart(remembered(record_picture)(record), record.name)


def _show_error(error: InputError) -> None:
    if isinstance(error, AmbiguousFile) and error.choices:  # the page lists them itself
        question = re.split(r" Best first:|(?<=single station):|(?<=single table):", str(error))[0]
        st.warning(show.plain(question.rstrip(".") + "."))
    else:
        st.error(show.plain(error))


def render(source: RecordChoice, result: Measurements | InputError, errors: bool = True) -> None:
    """Any error or question, and then the one line. It starts open only where there is doubt.

    `errors` is False on a page that has already shown the error.
    """
    record = None if isinstance(result, InputError) else result
    setting = result.setting if isinstance(result, InputError) else None
    if record and record.place is None:
        setting = "site"
        if errors:
            st.error("The file does not say where it was measured. Give its latitude and longitude below.")
    if isinstance(result, InputError) and errors:
        _show_error(result)
    if setting == "file":
        return
    view = state.view()
    if not source.example:
        table = record.table if record else view["file_table"]
        _name_box("Sheet or table", "file_table", remembered(table_names)(uploaded()), table, _choose_table)
        stations = remembered(station_names)(uploaded(), table or None)
        _name_box("Station", "file_station", stations, view["file_station"], _choose_station)
    if setting in ("station", "table") or not (record or setting or source.columns()):
        return  # nothing below could mend it
    if isinstance(result, AmbiguousFile) and result.choices:
        (_ask_for_column if result.role else _ask_in_words)(result)
    # Whoever has typed a latitude is about to type the longitude.
    half_typed = not source.example and view["file_lat"] is not None and view["file_lon"] is None
    unsettled = record is None or bool(record.doubts) or half_typed
    title = _summary(source, record) if record else "How we read your file"
    key = f"reading_{source.example or '_'.join(_upload_key()[:1])}_{unsettled}"
    if (folded := st.expander(title, expanded=unsettled, key=key, on_change="rerun")).open:
        with folded:
            _details(source, record, _ASKED_BY.get(setting or ""))
