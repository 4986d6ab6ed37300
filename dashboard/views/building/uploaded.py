"""The visitor's model. Its shelf holds its file, whose choices say how to read it, and then the surroundings'."""

from collections.abc import Sequence
from dataclasses import MISSING, fields
from typing import Any

from dashboard.session import work
from dashboard.session.results import remembered
from dashboard.views.building.turns import with_progress
from solarcore.building.files.mesh import Mesh
from solarcore.building.files.read import read_mesh
from solarcore.building.geometry.model import MeshModel
from solarcore.building.placing.frame import Frame
from solarcore.building.placing.marks import Markable
from solarcore.errors import InputError, quoted
from solarcore.places import Place

SHELF = "building"
KEPT_SHELF = "building_kept"
CONTEXT_CHOICES = ("context_unit", "context_up", "context_shift", "stands_at")
CHOICES = ("unit", "up", "north", "ground", "split", "keep_sides", "marks", *CONTEXT_CHOICES)
_KEPT_FILES = 4  # a model and its surroundings, in two variants

File = tuple[str, bytes]  # a name and its content


def _read(name: str, content: bytes) -> Mesh:
    return with_progress("Reading the file", lambda progress: read_mesh(content, name, progress))


def mesh_of(name: str, content: bytes) -> Mesh:
    """A file is read once, however often its unit, north or marks change."""
    return remembered(_read, keep=_KEPT_FILES)(name, content)


def _labels(meshes: Sequence[Mesh]) -> list[str]:
    return list(dict.fromkeys(label for mesh in meshes for label in Markable(mesh).labels))


def labels_of(meshes: Sequence[Mesh]) -> list[str]:
    """Everything in these files that can be marked."""
    return remembered(_labels)(meshes)


def _frame(model: MeshModel) -> Frame:
    return model.reading


def reading_of(model: MeshModel) -> Frame:
    """How the model was read. Raises InputError, or its `UnitQuestion`."""
    return remembered(_frame)(model)


def choices() -> dict[str, Any]:
    """How the visitor's model is read. Changes to it are kept."""
    return work.files(SHELF)[0].choices


def _options(chosen: dict[str, Any]) -> dict[str, Any]:
    options = {name: chosen[name] for name in CHOICES if name in chosen}
    try:
        MeshModel(b"", **options)
    except InputError:  # from a damaged project file
        chosen.clear()
        return {}
    return options


def uploaded_model(shelf: str, site: Place) -> MeshModel | None:
    files = work.files(shelf)[:2]
    if not files:
        return None
    options = _options(files[0].choices)
    meshes = {file.content: mesh_of(file.name, file.content) for file in files}
    if len(files) == 2:
        options |= {"context": files[1].content, "context_name": files[1].name}
    return MeshModel(files[0].content, files[0].name, meshes=meshes, **options).at(site)


def shelve(files: Sequence[File], chosen: dict[str, Any]) -> bool:
    """Make these the model and its surroundings. They are read first, so that a bad file replaces no good one."""
    targets = [Markable(mesh_of(*file)) for file in files]
    marks = _options(chosen).get("marks", ())
    still_there = tuple((target, mark) for target, mark in marks if any(one.matching(target) for one in targets))
    if not work.keep(SHELF, files, replace=True):
        return False
    choices().update(chosen, marks=still_there)
    if gone := [quoted(target) for target, mark in marks if (target, mark) not in still_there]:
        work.tell(f"Marks were dropped from what is no longer in the model: {', '.join(gone[:5])}.")
    return True


def options_code(model: MeshModel) -> str:
    """The arguments of `read_building` that give this model."""
    words = [repr(model.name)]
    if model.context is not None:
        words.append(f"context={model.context_name!r}")
    for field in fields(model):
        value = getattr(model, field.name)
        if field.name in CHOICES and field.default not in (value, MISSING):
            words.append(f"{field.name}={dict(value) if field.name == 'marks' else value!r}")
    return ", ".join(words)
