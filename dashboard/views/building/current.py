"""The visitor's building, and what has been traced for it."""

import threading
import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

import streamlit as st

from dashboard.documents.building_tables import BuildingDisplay
from dashboard.documents.site_tables import length_unit
from dashboard.session import state, work
from dashboard.views.site.current import current_display, is_public
from solarcore.building.files.saved import Building, house_from_text, house_text
from solarcore.building.geometry.house import House, worked_house
from solarcore.building.geometry.model import MeshModel
from solarcore.building.light import drawings
from solarcore.building.light.irradiation import BuildingLight, assess_building
from solarcore.building.light.maps import LightMap, Net, light_map, net_of
from solarcore.building.light.transport import Progress
from solarcore.errors import InputError
from solarcore.site.assessment import Assessment

if TYPE_CHECKING:
    from dashboard.documents.building_report import BuildingReport

Result = TypeVar("Result")
SHELF = "building"
KEPT_SHELF = "building_kept"
MODEL_OPTIONS = ("unit", "up", "north", "ground", "split", "keep_sides")
_LARGE_BYTES = 300_000
_LARGE_WINDOWS = 150
_PATIENCE = 0.4  # seconds before a progress bar is worth its flicker
# Large buildings take turns, so that together they use one core and leave the rest to the class.
_large_turn = threading.RLock()


def current_house() -> House:
    text = state.view()["house"]
    return house_from_text(text) if text else worked_house(state.place().latitude)


def use_house(house: House) -> None:
    state.view().update(house=house_text(house), use_mesh=False)


def current_shown() -> BuildingDisplay:
    view = state.view()
    display = current_display()
    feet = length_unit(display)[0] == "ft" if view["feet"] is None else view["feet"]
    return BuildingDisplay(display.units, feet, view["g_value"], view["sun_day"])


def _is_large(building: Building) -> bool:
    if isinstance(building, MeshModel):
        return len(building.content) > _LARGE_BYTES
    return building.storeys * sum(side.windows for side in building.facades) > _LARGE_WINDOWS


@contextmanager
def _turn(large: bool, waiting: Callable[[], object] = lambda: None) -> Iterator[None]:
    while large and not _large_turn.acquire(timeout=1):
        waiting()
    try:
        yield
    finally:
        if large:
            _large_turn.release()


@dataclass(frozen=True, eq=False)
class Subject:
    """A building at a site. What is worked out for it is remembered, and shared only for the worked house."""

    slot: str
    key: Hashable
    building: Building
    site: Assessment
    reflectance: float
    example: bool = False

    def remember(self, name: str, key: Hashable, compute: Callable[[], Result]) -> Result:
        """For what depends on the building and the site."""
        whole = (self.key, self.site, self.reflectance, key)
        return state.remember(f"{self.slot}_{name}", whole, compute, self.example and is_public(self.site))

    def _of_shape(self, name: str, compute: Callable[[], Result]) -> Result:
        return state.remember(f"{self.slot}_{name}", self.key, compute, self.example)

    def working(self, words: str, compute: Callable[[Progress], Result]) -> Result:
        """Run something slow, with a progress bar once it has taken a moment."""
        place = st.empty()
        large = _is_large(self.building)
        due = time.monotonic() + _PATIENCE

        def progress(done: float) -> None:
            nonlocal due
            if time.monotonic() > due:
                due = time.monotonic() + _PATIENCE
                place.progress(min(float(done), 1.0), words)

        with _turn(large, lambda: place.progress(0.0, "Waiting for another visitor's large model")):
            if large:
                place.progress(0.0, words)
            try:
                return compute(progress)
            finally:
                place.empty()

    @property
    def light(self) -> BuildingLight:
        def read(_: Progress) -> Building:
            if isinstance(self.building, MeshModel):
                self.building.scene()
            return self.building

        def trace() -> BuildingLight:
            ready = self._of_shape("read", lambda: self.working("Reading the model", read))
            assess = partial(assess_building, ready, self.site, reflectance=self.reflectance)
            return self.working("Tracing the light on each face", lambda progress: assess(progress=progress))

        return self.remember("light", None, trace)

    def net(self, fineness: int = 1) -> Net:
        return self._of_shape(f"net_{fineness}", lambda: net_of(self.light.scene, fineness))

    @property
    def map(self) -> LightMap:
        light = self.light
        return self.remember(
            "map", None, lambda: self.working("Colouring the building", lambda bar: light_map(light, self.net(), bar))
        )

    @property
    def plan(self) -> drawings.Drawing:
        return self._of_shape("plan", lambda: drawings.plan(self.net()))

    @property
    def elevations(self) -> list[drawings.Drawing]:
        return self._of_shape("elevations", lambda: drawings.elevations(self.net(), self.map.lit))


def model_options(choices: dict[str, Any]) -> dict[str, Any]:
    return {name: choices[name] for name in MODEL_OPTIONS if name in choices}


def _uploaded(slot: str, site: Assessment) -> Subject | None:
    for file in work.files(slot):
        options = model_options(file.choices)
        model = MeshModel(file.content, file.name, **options)
        return Subject(slot, (file.key, repr(options)), model, site, state.view()["reflectance"])
    return None


def current_subject(site: Assessment) -> Subject:
    view = state.view()
    if not view["use_mesh"]:
        house = current_house()
        return Subject(SHELF, house, house, site, view["reflectance"], example=not view["house"])
    if subject := _uploaded(SHELF, site):
        return subject
    raise InputError("This view was made with an uploaded model, which a link cannot carry. Upload it again.")


def kept_subject(site: Assessment) -> Subject | None:
    """Variant A, if there is one."""
    if text := state.view()["house_a"]:
        return Subject(KEPT_SHELF, text, house_from_text(text), site, state.view()["reflectance"])
    return _uploaded(KEPT_SHELF, site)


def keep_as_a() -> None:
    view = state.view()
    if not view["use_mesh"]:
        view["house_a"] = house_text(current_house())
        work.drop(KEPT_SHELF)
    for file in work.files(SHELF) if view["use_mesh"] else ():
        if work.keep(KEPT_SHELF, [(file.name, file.content)], replace=True):
            work.files(KEPT_SHELF)[0].choices.update(file.choices)
            view["house_a"] = None


def forget_a() -> None:
    state.view()["house_a"] = None
    work.drop(KEPT_SHELF)


def building_for_report(site: Assessment) -> "Callable[[], BuildingReport] | None":
    """None unless the Building page has shown a result. The function that it returns needs no session."""
    if not state.view()["building_shown"]:
        return None
    try:
        subjects = [one for one in (current_subject(site), kept_subject(site)) if one]
        shown = current_shown()
    except InputError:
        return None

    hour = state.view()["sun_hour"]

    def make() -> "BuildingReport":
        from dashboard.documents.building_report import BuildingReport

        with _turn(any(_is_large(one.building) for one in subjects)):
            lights = [assess_building(one.building, site, reflectance=one.reflectance) for one in subjects]
        return BuildingReport(lights[0], lights[1] if len(lights) > 1 else None, shown, hour)

    return make
