"""A building from a file, with how to read it, the user's marks, and its surroundings."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np

from solarcore.arrays import Array
from solarcore.building.files.mesh import METRES_PER, Mesh, check_triangles, moved
from solarcore.building.files.objects import UNNAMED, Mark, ModelObjects
from solarcore.building.files.read import read_mesh
from solarcore.building.geometry.from_objects import scene_from
from solarcore.building.geometry.repair import is_solid
from solarcore.building.geometry.sampling import Progress
from solarcore.building.geometry.scene import Scene
from solarcore.building.placing.frame import Frame, frame_of
from solarcore.building.placing.marks import Marks, checked_marks, marks_on
from solarcore.building.placing.surroundings import Surroundings, context_frame, surroundings_of
from solarcore.errors import InputError, quoted
from solarcore.places import Place

Result = TypeVar("Result")


@dataclass(frozen=True, eq=False)
class _Settled:
    frame: Frame
    objects: ModelObjects


@dataclass(frozen=True)
class MeshModel:
    """A building from an IFC, Rhino, COLLADA, glTF, OBJ, STL, CityJSON or GeoJSON file.

    Parameters
    ----------
    content : the file's bytes.
    name : what to call it.
    unit : "m", "cm", "mm", "ft" or "in". None takes it from the file or from the model's size, and raises an
        InputError that asks for it where inches, feet and metres are all possible.
    up : "z" or "y". None takes it from the file, or detects it. With y up, the top of the plan is −z, as in glTF.
    north : where north lies, in degrees clockwise from the top of the model's plan. None is the file's own, or 0.
    ground : the ground's height in the model, in metres. None detects it.
    split : whether to list each object's walls and roofs apart, by the way they face.
    keep_sides : whether to trust the file's winding, and turn no face over.
    marks : names of objects, materials, layers, classes or buildings, each with "window", "opaque", "ground",
        "context" or "left out". A name may start with its kind, as in "material:Glass", and * stands for any text.
    context : the bytes of a second file, whose objects shade but get no rows.
    context_name, context_unit, context_up : as for the model.
    context_shift : metres east, north and up by which to move the surroundings.
    stands_at : the latitude and longitude of the model's middle, for surroundings from a map.
    meshes : files that were read already, by their bytes. `dataclasses.replace` passes them on.
    """

    content: bytes = field(repr=False)
    name: str = UNNAMED
    unit: str | None = None
    up: str | None = None
    north: float | None = None
    ground: float | None = None
    split: bool = False
    keep_sides: bool = False
    marks: Marks = ()
    context: bytes | None = field(default=None, repr=False)
    context_name: str = ""
    context_unit: str | None = None
    context_up: str | None = None
    context_shift: tuple[float, ...] = (0.0, 0.0, 0.0)
    stands_at: tuple[float, ...] | None = None
    meshes: dict[bytes, Mesh] = field(default_factory=dict, repr=False, compare=False)

    def __post_init__(self) -> None:
        for unit in (self.unit, self.context_unit):
            if unit not in (None, *METRES_PER):
                raise InputError(f"There is no unit {quoted(unit)}. Use one of: {', '.join(METRES_PER)}.")
        for up in (self.up, self.context_up):
            if up not in (None, "y", "z"):
                raise InputError(f"The axis that points up is y or z, not {quoted(up)}.")
        if not _are_numbers((self.north or 0, self.ground or 0), 2):
            raise InputError("Give north in degrees and the ground's height in metres, as plain numbers.")
        if not _are_numbers(self.context_shift, 3):
            raise InputError("Give the shift of the surroundings as three numbers: metres east, north and up.")
        if self.stands_at is not None:
            if not _are_numbers(self.stands_at, 2):
                raise InputError("Give where the model stands as two numbers: its latitude and its longitude.")
            object.__setattr__(self, "stands_at", tuple(self.stands_at))
        object.__setattr__(self, "context_shift", tuple(self.context_shift))
        object.__setattr__(self, "marks", checked_marks(self.marks))

    @property
    def title(self) -> str:
        return self.name

    def at(self, site: Place) -> "MeshModel":
        """The model on its site, which is where surroundings from a map are set round it."""
        if self.context is None or self.stands_at is not None:
            return self
        return replace(self, stands_at=(site.latitude, site.longitude))

    def read(self, progress: Progress | None = None) -> list[Mesh]:
        """The model's file and the surroundings', as they are. Each is read once."""
        if self.content not in self.meshes:
            self.meshes[self.content] = read_mesh(self.content, self.name, progress)
        if self.context is None:
            return [self.meshes[self.content]]
        if self.context not in self.meshes:
            try:
                self.meshes[self.context] = read_mesh(self.context, self.context_name, progress)
            except InputError as error:
                raise InputError(f"The surroundings were not opened. {error}") from error
        return [self.meshes[self.content], self.meshes[self.context]]

    @property
    def place(self) -> Place | None:
        """Where the file says that it stands, or else its surroundings."""
        return next((mesh.anchor.place for mesh in self.read() if mesh.anchor), None)

    @property
    def reading(self) -> Frame:
        """The `unit`, `up` and `north` that were used, and the model's `size` in metres."""
        return self._once("_settled", self._settle).frame

    @property
    def objects(self) -> ModelObjects:
        """The objects of both files, in metres and facing north, and the rooms of an IFC file."""
        return self._once("_settled", self._settle).objects

    def scene(self, progress: Progress | None = None) -> Scene:
        options: dict[str, Any] = {"ground": self.ground, "split": self.split, "keep_sides": self.keep_sides}
        return self._once("_scene", lambda: scene_from(self.objects, progress=progress, **options))

    def _once(self, name: str, compute: Callable[[], Result]) -> Result:
        # Python 3.11's cached_property would make every other visitor's model wait for this one.
        if name not in self.__dict__:
            self.__dict__[name] = compute()
        return self.__dict__[name]

    def _settle(self) -> _Settled:
        meshes = self.read()
        marks = marks_on(meshes, self.marks)
        solid = [is_solid(mesh.triangles) for mesh in meshes]
        kept = [has_area & (marked != Mark.LEFT_OUT) for has_area, marked in zip(solid, marks, strict=True)]
        if not solid[0].any():
            raise InputError("This model has no faces with any area. Export it as a mesh of surfaces.")
        if np.isin(marks[0][solid[0]], (Mark.LEFT_OUT, Mark.CONTEXT)).all():
            raise InputError("All of the model is marked as context or left out. Take a mark away.", "marks")
        frame = frame_of(meshes[0].only(kept[0]), self.unit, self.up, self.north)
        objects = _objects(frame, marks[0][kept[0]], self.place, _flat_notes(meshes[0], solid[0]))
        if self.context is not None and kept[1].any():
            context = context_frame(meshes[1].only(kept[1]), frame, self.context_unit, self.context_up)
            site = Place(self.stands_at[0], self.stands_at[1]) if self.stands_at else None
            objects = _among(objects, surroundings_of(context, frame, site, self.context_shift))
        return _Settled(frame, objects)


def _are_numbers(values: Any, count: int) -> bool:
    if not isinstance(values, list | tuple) or len(values) != count:
        return False
    return all(isinstance(value, int | float) and math.isfinite(value) for value in values)


def _flat_notes(mesh: Mesh, solid: Array) -> tuple[str, ...]:
    lost = np.setdiff1d(mesh.owner, mesh.owner[solid])
    names = sorted({mesh.objects[number].name for number in lost})
    return (f"Objects with no area were left out: {', '.join(map(quoted, names[:5]))}.",) if names else ()


def _objects(frame: Frame, marks: Array, place: Place | None, notes: tuple[str, ...]) -> ModelObjects:
    mesh = frame.mesh
    from_file = frame.to_scene @ frame.matrix
    return ModelObjects(
        triangles=moved(frame.triangles, frame.to_scene),
        owner=mesh.owner,
        material=mesh.material,
        mark=marks,
        objects=mesh.objects,
        materials=mesh.materials,
        from_file=from_file,
        rooms=tuple(replace(room, triangles=moved(room.triangles, from_file)) for room in mesh.rooms),
        place=place,
        north=frame.north,
        ground=mesh.ground,
        notes=(*frame.notes, *notes),
    )


def _among(model: ModelObjects, around: Surroundings) -> ModelObjects:
    check_triangles(len(model.triangles) + len(around.triangles))
    # A neighbour must not pass for part of a building of the model's that has the same name.
    neighbours = (replace(one, building=one.building and f"{one.building}, nearby") for one in around.mesh.objects)
    return replace(
        model,
        triangles=np.concatenate([model.triangles, around.triangles]),
        owner=np.concatenate([model.owner, around.mesh.owner + len(model.objects)]),
        material=np.concatenate([model.material, around.mesh.material + len(model.materials)]),
        mark=np.concatenate([model.mark, np.full(len(around.triangles), Mark.CONTEXT, np.int8)]),
        objects=(*model.objects, *neighbours),
        materials=(*model.materials, *around.mesh.materials),
        notes=(*model.notes, *around.notes),
    )
