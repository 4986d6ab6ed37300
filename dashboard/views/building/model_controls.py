"""Upload a model or a saved building, and say how to read it."""

from collections.abc import Callable
from typing import Any

import numpy as np
import streamlit as st

from dashboard.session import state, work
from dashboard.ui import show
from dashboard.ui.widgets import linked, linked_choice
from dashboard.views.building.current import MODEL_OPTIONS, SHELF, current_shown, model_options, use_house
from dashboard.views.building.house_controls import half_turn
from solarcore.building.files.mesh import MOST_BYTES, MOST_TRIANGLES
from solarcore.building.files.read import read_mesh
from solarcore.building.files.saved import is_saved, read_building
from solarcore.building.geometry.house import House
from solarcore.building.geometry.model import UNIT_NAMES, MeshModel
from solarcore.building.light.irradiation import BuildingLight
from solarcore.errors import InputError, quoted

_DETECT = "detect"
_UPS = {"z": "z", "y": "y"}


def _open(name: str, content: bytes) -> None:
    made = read_building(content, name=name)
    if isinstance(made, House):
        use_house(made)
        state.view()["building_edit"] = "shape"
        return
    # It is read once here, so that a bad file does not replace a good one.
    alone = len(read_mesh(made.content).names) == 1
    if work.keep(SHELF, [(made.name, made.content)], replace=True):
        saved = {option: getattr(made, option) for option in MODEL_OPTIONS}
        work.files(SHELF)[0].choices.update(saved if is_saved(content) else {"split": alone})
        state.view()["use_mesh"] = True


def _take_upload(key: str) -> None:
    if file := st.session_state[key]:
        # A new uploader lets go of the old one's copy of the file.
        st.session_state["building_uploads"] = st.session_state.get("building_uploads", 0) + 1
        try:
            _open(file.name, file.getvalue())
        except InputError as error:
            work.tell(f"{quoted(file.name)} was not opened. {error}")


def _reading(choices: dict[str, Any], light: BuildingLight | None) -> None:
    try:
        asked = MeshModel(b"", **model_options(choices))
    except InputError:  # choices from a damaged project file
        choices.clear()
        asked = MeshModel(b"")
    read = light.building.reading if light and isinstance(light.building, MeshModel) else None
    shown = current_shown()

    def store(name: str) -> Callable[[Any], None]:
        return lambda new: choices.update({name: None if new == _DETECT else new})

    with st.container(horizontal=True, wrap=False):
        for label, name, names in (("Drawn in", "unit", UNIT_NAMES), ("Axis pointing up", "up", _UPS)):
            given = getattr(asked, name)
            found = f"{names[getattr(read, name)]} (detected)" if read and not given else "Detect"
            linked_choice(st.selectbox, label, f"model_{name}", given or _DETECT, store(name), {_DETECT: found} | names)
    if light:
        size = " × ".join(f"{side:,.1f}" for side in np.ptp(light.scene.triangles, axis=(0, 1)) * shown.per_metre)
        st.caption(f"It measures {size} {shown.length} (east, north, up). If that is wrong, change the unit or axis.")
    angle = {"min_value": -180, "max_value": 180, "format": "%d°", "help": "0° if north is at the top of your plan."}
    linked(st.slider, "North in the model, clockwise", "model_north", half_turn(asked.north), store("north"), **angle)
    linked(st.checkbox, "List faces by the way they face", "model_split", bool(asked.split), store("split"))
    with st.expander("Ground and face sides"):
        linked(
            st.number_input,
            f"Height of the ground in the model, {shown.length}",
            f"model_ground_{shown.length}",
            None if asked.ground is None else round(asked.ground * shown.per_metre, 2),
            lambda new: choices.update(ground=None if new is None else new / shown.per_metre),
            placeholder="Detect",
        )
        linked(st.checkbox, "Turn no face over", "model_sides", bool(asked.keep_sides), store("keep_sides"))


def model_file(light: BuildingLight | None) -> None:
    view = state.view()
    key = f"building_uploader_{st.session_state.get('building_uploads', 0)}"
    for file in work.files(SHELF):
        if view["use_mesh"]:
            st.markdown(f"**{show.plain(file.name[:60])}**")
            _reading(file.choices, light)
        else:
            st.button(f"Show {show.plain(file.name[:30])} again", on_click=lambda: view.update(use_mesh=True))
    st.file_uploader(
        f"OBJ, STL or glTF of up to {MOST_BYTES / 1e6:.0f} MB, or a saved building",
        key=key,
        on_change=_take_upload,
        args=(key,),
        max_upload_size=MOST_BYTES * 7 // 5_000_000,  # a saved building is a third larger than its model
        help=f"At most {MOST_TRIANGLES:,} triangles. Each named object becomes a "
        "surface, and a window if its name has “window” or “glass” in it. It stays in memory, for you alone.",
    )
    if view["use_mesh"]:
        st.button("Back to the house", on_click=lambda: view.update(use_mesh=False, building_edit="shape"))
