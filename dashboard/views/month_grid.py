"""Type or edit twelve monthly means in a grid."""

from functools import partial

import numpy as np
import pandas as pd
import streamlit as st

from dashboard.session import state
from dashboard.ui.widgets import choose, linked
from dashboard.views.record import current_source, use_files
from solarcore import InputError
from solarcore.measurements import Measurements, month_count
from solarcore.months import MONTHS
from solarcore.units import pretty, watts_per

_UNITS = ("MJ/m2", "kWh/m2", "Wh/m2", "cal/cm2")
_COLUMNS = {"ghi": "Global", "dhi": "Diffuse", "sunshine": "Sunshine (h)", "temp_air": "Temperature (°C)"}
_LIMITS = {"ghi": (0, None), "dhi": (0, None), "sunshine": (0, 24), "temp_air": (-90, 60)}


def _grid() -> pd.DataFrame:
    rows = state.view()["grid"]
    try:
        values = np.array(rows, float).reshape(12, len(_COLUMNS))
    except (TypeError, ValueError):  # empty, or damaged in a project file
        values = np.full((12, len(_COLUMNS)), np.nan)
    return pd.DataFrame(values, pd.Index(MONTHS, name="Month"), list(_COLUMNS.values()))


def _keep(grid: pd.DataFrame) -> None:
    rows = grid.to_numpy(float).tolist()
    state.view()["grid"] = tuple(tuple(value if np.isfinite(value) else None for value in row) for row in rows)


def _take_edits(key: str) -> None:
    grid = _grid()
    for row, cells in st.session_state[key]["edited_rows"].items():
        for column, value in cells.items():
            grid.loc[MONTHS[int(row)], column] = np.nan if value is None else value
    _keep(grid)


def _twelve_months_shown() -> Measurements | None:
    record = current_source().read()
    if isinstance(record, InputError) or not record.monthly or len(record.data) > 12:
        return None
    return record


def _fill_from(record: Measurements) -> None:
    unit = record.unit if record.unit in _UNITS else "kWh/m2"
    months = month_count(record.starts + record.day_offset_seconds) % 12
    values = record.data.reindex(columns=list(_COLUMNS)).set_axis(months)
    values *= [1 / watts_per(unit, 24), 1 / watts_per(unit, 24), 24, 1]
    _keep(values.groupby(level=0).mean().reindex(range(12)).round(3))
    place = record.place
    longitude = place.longitude if place and place.longitude_known else None
    state.view().update(grid_unit=unit, grid_lat=place and place.latitude, grid_lon=longitude)
    st.session_state["grid_number"] = st.session_state.get("grid_number", 0) + 1  # a new editor forgets old edits


def _read_grid() -> None:
    view = state.view()
    grid = _grid().dropna(axis=1, how="all")
    unit = view["grid_unit"] if view["grid_unit"] in _UNITS else _UNITS[0]
    grid = grid.rename(columns={name: f"{name} ({unit}/day)" for name in ("Global", "Diffuse")})
    site = (("Latitude", view["grid_lat"]), ("Longitude", view["grid_lon"]))
    title = " ".join(f"{name}: {value:.4f}" for name, value in site if value is not None)
    # Four decimals, so that no number looks like a thousand with its separator.
    if use_files([("Typed months", f"# {title}\n{grid.to_csv(float_format='%.4f')}".encode())]):
        view["typing"] = False


def _set(name: str, value: float | None) -> None:
    state.view()[name] = value


def render() -> None:
    with st.container(horizontal=True):
        choose("Unit, per day", "grid_unit", {unit: pretty(unit) for unit in _UNITS}, width=130)
        for name, label, limit in (
            ("grid_lat", "Site latitude, ° N", 90.0),
            ("grid_lon", "Site longitude, ° E", 180.0),
        ):
            limits = {"min_value": -limit, "max_value": limit, "value": None, "format": "%.3f", "width": 160}
            linked(st.number_input, label, name, state.view()[name], partial(_set, name), **limits)
    key = f"grid_{st.session_state.get('grid_number', 0)}"
    grid = _grid()
    st.data_editor(
        grid,
        key=key,
        on_change=_take_edits,
        args=(key,),
        disabled=["_index"],
        height="content",
        row_height=26,
        placeholder="",
        alt="Monthly means of the daily values",
        column_config={
            _COLUMNS[name]: st.column_config.NumberColumn(min_value=low, max_value=high, format="plain")
            for name, (low, high) in _LIMITS.items()
        },
    )
    with st.container(horizontal=True):
        empty = bool(grid["Global"].isna().all())
        st.button("Read these months", "read_grid", on_click=_read_grid, disabled=empty, type="primary")
        if record := _twelve_months_shown():
            st.button("Fill with the months now showing", on_click=_fill_from, args=(record,))
