"""The tab of the year's sunlight on each face and window."""

import pandas as pd
import streamlit as st

from dashboard.documents import building_tables as tables
from dashboard.documents.building_tables import BuildingDisplay
from dashboard.ui.widgets import choose
from dashboard.views.building import picture, result_table
from dashboard.views.building.current import Subject
from solarcore.building.geometry.house import House
from solarcore.building.light.irradiation import BuildingLight

_LISTS = {"direction": "Direction", "object": "Object"}


def _lighting(table: pd.DataFrame, name: str) -> None:
    result_table.render(table, name, lights=list(table.index))


def _by_building(light: BuildingLight, table: pd.DataFrame, shown: BuildingDisplay) -> None:
    """A row for each building, and the faces of the one that is opened."""
    _lighting(tables.buildings(light, shown), "means")
    buildings = light.envelope["building"]
    opened = choose("Open a building", "building_open", {name: name for name in dict.fromkeys(buildings)}, width=420)
    whole_names = list(buildings.index[buildings == opened])
    result_table.render(tables.of_building(light, table, opened), "faces and windows", lights=whole_names)


def render(subject: Subject, shown: BuildingDisplay) -> None:
    light = subject.light
    is_model = not isinstance(light.building, House)
    with st.container(horizontal=True, gap="large", vertical_alignment="center"):
        by_object = is_model and choose("List by", "building_list", _LISTS, st.segmented_control) == "object"
        with st.container(width=420):
            picture.choose_day("Date for the hours of sun", "table_day")
    if by_object:
        _lighting(subject.remembered(tables.objects)(light, shown), "objects")
    elif light.scene.building_count > 1:
        _by_building(light, subject.remembered(tables.faces)(light, shown), shown)
    else:
        _lighting(subject.remembered(tables.faces)(light, shown), "faces and windows")
    notes = [
        "Tick a row to light it in the picture. Direct, sky and reflected add up to the year. Hours of sun are for an "
        "average point, without cloud."
    ]
    if is_model:
        notes.append("Only what is out of doors is counted.")
    if by_object and light.scene.unexposed:
        notes.append(f"Objects that are wholly indoors, covered or buried: {len(light.scene.unexposed):,}.")
    st.caption(" ".join(notes))
