"""The controls of a house: its shape, its windows and its neighbours."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from dashboard.session import state
from dashboard.ui.widgets import choose, linked, linked_choice
from dashboard.views.building.current import current_house, current_shown, use_house
from solarcore.building.geometry.design import LIMITS, MOST_NEIGHBOURS, SIDES, Neighbour
from solarcore.building.geometry.house import House
from solarcore.building.geometry.neighbours import neighbour_name
from solarcore.site.surfaces.planes import compass_word
from solarcore.sun import equator_azimuth

_FOOTPRINTS = {"rectangle": "Rectangle", "L": "L-shape", "courtyard": "Courtyard"}
_ROOFS = {"flat": "Flat", "single": "Single pitch", "gable": "Gable", "hip": "Hip"}
_FEET_IN_A_STEP = 2.5  # for each metre of a step, so that steps in feet are round too
_TO_A_CORNER = 0.7  # from the middle of a square, as a share of its side
_GAP_TO_NEW = 7  # metres from the house's corners to the middle of a new neighbour
_TREE_ASIDE = 35  # degrees, so that a new tree does not stand in a new building


def half_turn(degrees: float) -> int:
    """The same angle in whole degrees from −180 to 180."""
    if degrees == 180:
        return 180
    return round((degrees + 180) % 360 - 180)


@dataclass(frozen=True)
class _Editor:
    """Widgets for the fields of one record. `put` returns the house with some of those fields changed."""

    key: str
    record: Any
    put: Callable[[House, dict[str, Any]], House]

    def _store(self, name: str, factor: float = 1) -> Callable[[Any], None]:
        def store(new: Any) -> None:
            if new is None:
                return
            if name in LIMITS:
                low, high = LIMITS[name]
                new = min(max(new / factor, low), high)
            use_house(self.put(current_house(), {name: new}))

        return store

    def length(self, label: str, name: str, step: float = 0.5, **options: Any) -> None:
        shown = current_shown()
        value = round(getattr(self.record, name) * shown.per_metre, 2)
        low, high = (round(metres * shown.per_metre, 2) for metres in LIMITS[name])
        if shown.feet:
            step *= _FEET_IN_A_STEP
        limits = {"min_value": low, "max_value": high, "step": step, "format": "%g"}
        key = f"{self.key}_{name}_{shown.length}"
        store = self._store(name, shown.per_metre)
        linked(st.number_input, f"{label}, {shown.length}", key, value, store, **limits, **options)

    def whole(self, label: str, name: str, step: int = 1, **options: Any) -> None:
        limits = {"min_value": int(LIMITS[name][0]), "max_value": int(LIMITS[name][1]), "step": step}
        value = round(getattr(self.record, name))
        linked(st.number_input, label, f"{self.key}_{name}", value, self._store(name), **limits, **options)

    def angle(self, label: str, name: str, low: int, **options: Any) -> None:
        value = half_turn(getattr(self.record, name)) if low else round(getattr(self.record, name))
        limits = {"min_value": low, "max_value": low + 360, "format": "%d°"}
        linked(st.slider, label, f"{self.key}_{name}", value, self._store(name), **limits, **options)

    def choice(self, label: str, name: str, choices: dict[str, str]) -> None:
        linked_choice(st.selectbox, label, f"{self.key}_{name}", getattr(self.record, name), self._store(name), choices)


def shape() -> None:
    house = current_house()
    edit = _Editor("house", house, lambda house, changes: replace(house, **changes))
    edit.angle("Rotation, clockwise", "rotation", -180, help="At 0° the front faces south, and at 90° west.")
    with st.container(horizontal=True, wrap=False):
        edit.choice("Footprint", "footprint", _FOOTPRINTS)
        edit.choice("Roof", "roof", _ROOFS)
    with st.container(horizontal=True, wrap=False):
        edit.length("Width", "width")
        edit.length("Depth", "depth")
    with st.container(horizontal=True, wrap=False):
        edit.whole("Storeys", "storeys")
        edit.length("Storey height", "storey_height", 0.1)
    with st.container(horizontal=True, wrap=False):
        edit.whole("Roof pitch, °", "pitch", 5, disabled=house.roof == "flat")
        edit.length("Wing thickness", "wing", disabled=house.footprint == "rectangle")


def windows() -> None:
    house = current_house()
    facing = {
        side: f"{side.capitalize()}, facing {compass_word(180 - 90 * index + house.rotation)}"
        for index, side in enumerate(SIDES)
    }
    side = choose("Side", "building_side", facing)

    def put(house: House, changes: dict[str, Any]) -> House:
        return replace(house, **{side: replace(getattr(house, side), **changes)})

    edit = _Editor(side, getattr(house, side), put)
    with st.container(horizontal=True, wrap=False):
        edit.whole("Windows a storey", "windows")
        edit.length("Sill height", "sill", 0.1)
    with st.container(horizontal=True, wrap=False):
        edit.length("Window width", "window_width", 0.1)
        edit.length("Window height", "window_height", 0.1)
    with st.container(horizontal=True, wrap=False):
        edit.length("Overhang depth", "overhang", 0.1)
        edit.length("Fin depth", "fins", 0.1, help="An upright shade on each side of every window.")
    with st.container(horizontal=True, wrap=False):
        edit.length("Overhang above", "overhang_gap", 0.1, help="From the top of the window up to the overhang.")
        edit.length("Overhang past sides", "overhang_sides", 0.1)
    edit.length("Reveal", "reveal", 0.05, help="How far the glass is set back in the wall.")


def _add(kind: str) -> None:
    """Towards the equator, where it matters most, and clear of the house."""
    house = current_house()
    distance = round(max(house.width, house.depth) * _TO_A_CORNER + _GAP_TO_NEW)
    direction = equator_azimuth(state.place().latitude)
    if kind == "tree":
        new = Neighbour(kind, distance, (direction + _TREE_ASIDE) % 360, width=5, depth=5, height=8)
    else:
        new = Neighbour(kind, distance, direction)
    use_house(replace(house, neighbours=(*house.neighbours, new)[:MOST_NEIGHBOURS]))
    state.view()["building_neighbour"] = len(house.neighbours)


def neighbours() -> None:
    house = current_house()
    with st.container(horizontal=True, gap="small"):
        for kind in ("building", "tree"):
            st.button(f"Add a {kind}", on_click=_add, args=(kind,), disabled=len(house.neighbours) >= MOST_NEIGHBOURS)
    if not house.neighbours:
        st.caption("Nothing stands near the house. Distant hills belong to the skyline, on the Site page.")
        return
    names = {index: neighbour_name(one, index + 1) for index, one in enumerate(house.neighbours)}

    def put(house: House, changes: dict[str, Any] | None) -> House:
        changed = [replace(one, **changes) for one in house.neighbours[index : index + 1]] if changes else []
        return replace(house, neighbours=(*house.neighbours[:index], *changed, *house.neighbours[index + 1 :]))

    with st.container(horizontal=True, wrap=False, vertical_alignment="bottom"):
        index = choose("Change", "building_neighbour", names)
        st.button("Remove", on_click=lambda: use_house(put(current_house(), None)))
    one = house.neighbours[index]
    edit = _Editor(f"neighbour_{index}", one, put)
    edit.angle("Direction from the house, clockwise from north", "direction", 0)
    with st.container(horizontal=True, wrap=False):
        edit.length("Distance", "distance", 1.0, help="From the middle of the house to its own middle.")
        edit.length("Height", "height", 1.0)
    with st.container(horizontal=True, wrap=False):
        edit.length("Width", "width", 1.0)
        if one.kind == "building":
            edit.length("Depth", "depth", 1.0)
    if one.kind == "building":
        edit.angle("Its rotation, clockwise", "rotation", -180)
