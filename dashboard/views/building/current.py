"""The visitor's building, and what has been traced for it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import ParamSpec, TypeVar

from dashboard.documents.building_tables import BuildingDisplay
from dashboard.documents.site_tables import length_unit
from dashboard.session import state, work
from dashboard.session.results import remembered
from dashboard.views.building.design import KEPT, Stored, stored_as
from dashboard.views.building.design import current_house as current_house
from dashboard.views.building.design import use_house as use_house
from dashboard.views.building.turns import with_progress
from dashboard.views.building.uploaded import KEPT_SHELF, SHELF, uploaded_model
from dashboard.views.site.current import current_display
from solarcore.building.files.saved import Building
from solarcore.building.geometry.model import MeshModel
from solarcore.building.geometry.sampling import Progress
from solarcore.building.light import drawings
from solarcore.building.light.irradiation import BuildingLight, assess_building
from solarcore.building.light.maps import LightMap, Net, light_map, net_of
from solarcore.errors import InputError
from solarcore.site.assessment import Assessment

Result = TypeVar("Result")
Inputs = ParamSpec("Inputs")
_LARGE_BYTES = 300_000
_LARGE_WINDOWS = 150
_KEPT_RESULTS = 3  # variant A, and the building before and after a change


def current_shown() -> BuildingDisplay:
    view = state.view()
    display = current_display()
    feet = length_unit(display)[0] == "ft" if view["feet"] is None else view["feet"]
    return BuildingDisplay(display.units, feet, view["g_value"], view["sun_day"])


def is_large(building: Building) -> bool:
    if isinstance(building, MeshModel):
        return len(building.content) + len(building.context or b"") > _LARGE_BYTES
    return building.storeys * sum(side.windows for side in building.facades) > _LARGE_WINDOWS


def working(building: Building, words: str, compute: Callable[[Progress], Result]) -> Result:
    """Run something slow for this building, with a progress bar once it has taken a moment."""
    return with_progress(words, compute, is_large(building))


def _ready(building: Building) -> Building:
    """The building with its scene made, which no site changes."""
    if isinstance(building, MeshModel):
        working(building, "Finding the outside of the model", building.scene)
    return building


def _light(building: Building, site: Assessment, reflectance: float) -> BuildingLight:
    assess = partial(assess_building, building, site, reflectance=reflectance)
    return working(building, "Tracing the light on each face", lambda progress: assess(progress=progress))


def _net(building: Building) -> Net:
    return net_of(building.scene().envelope)


def _map(light: BuildingLight, net: Net) -> LightMap:
    return working(light.building, "Colouring the building", lambda progress: light_map(light, net, progress))


def _elevations(net: Net, colours: LightMap) -> list[drawings.Drawing]:
    return drawings.elevations(net, colours.lit)


@dataclass(frozen=True, eq=False)
class Subject:
    """A building at a site. What is worked out for it is remembered, and shared only for the worked house."""

    building: Building
    site: Assessment
    reflectance: float
    example: bool = False

    def remembered(self, function: Callable[Inputs, Result]) -> Callable[Inputs, Result]:
        """For a function at the top of a module, of this building or its light."""
        return remembered(function, share=self.example, keep=_KEPT_RESULTS)

    @property
    def _ready(self) -> Building:
        return self.remembered(_ready)(self.building) if isinstance(self.building, MeshModel) else self.building

    @property
    def light(self) -> BuildingLight:
        return self.remembered(_light)(self._ready, self.site, self.reflectance)

    def net(self) -> Net:
        return self.remembered(_net)(self._ready)

    @property
    def map(self) -> LightMap:
        return self.remembered(_map)(self.light, self.net())

    @property
    def plan(self) -> drawings.Drawing:
        return self.remembered(drawings.plan)(self.net())

    @property
    def elevations(self) -> list[drawings.Drawing]:
        return self.remembered(_elevations)(self.net(), self.map)


def _uploaded(shelf: str, site: Assessment) -> Subject | None:
    model = uploaded_model(shelf, site.place)
    return Subject(model, site, state.view()["reflectance"]) if model else None


def current_subject(site: Assessment) -> Subject:
    view = state.view()
    if not view["use_mesh"]:
        return Subject(current_house(), site, view["reflectance"], example=not view["house"])
    if subject := _uploaded(SHELF, site):
        return subject
    raise InputError("This view was made with an uploaded model, which a link cannot carry. Upload it again.")


def kept_subject(site: Assessment) -> Subject | None:
    """Variant A, if there is one."""
    if house := KEPT.house():
        return Subject(house, site, state.view()["reflectance"])
    return _uploaded(KEPT_SHELF, site)


def keep_as_a() -> None:
    view = state.view()
    files = work.files(SHELF)
    if not view["use_mesh"]:
        KEPT.write(stored_as(current_house()))
        work.drop(KEPT_SHELF)
    elif files and work.keep(KEPT_SHELF, [(file.name, file.content) for file in files], replace=True):
        work.files(KEPT_SHELF)[0].choices.update(files[0].choices)
        KEPT.write(Stored())


def forget_a() -> None:
    KEPT.write(Stored())
    work.drop(KEPT_SHELF)
