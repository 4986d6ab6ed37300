"""The two small tables that may come with a model: its materials, and points to light."""

import csv
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solarcore.arrays import Array
from solarcore.building.daylight.optics import LEAST_TRANSMITTANCE
from solarcore.building.files.objects import Mark, ModelObjects
from solarcore.building.files.text import decoded
from solarcore.building.geometry.envelope.labels import labels_of
from solarcore.building.geometry.model import MeshModel
from solarcore.building.light.irradiation import MOST_REFLECTANCE
from solarcore.errors import InputError, quoted

MOST_POINTS = 10_000
_MATERIAL_COLUMNS = ("material", "diffuse_reflectance", "normal_transmittance")
_PLACE = ("x", "y", "z")
_NORMAL = ("nx", "ny", "nz")
# A comment, or Excel's hint of the separator. A spreadsheet's error, such as #DIV/0!, is a value that has gone wrong.
_REMARK = re.compile(r"#(?![A-Z/0]+(?:[!?]|[,;\t]))|sep=")
_FARTHEST = 1e12  # in any unit; a larger number is no coordinate


class Finish(NamedTuple):
    """One material."""

    is_glass: bool
    share: float  # of the light: what glass passes face on, or what anything else reflects


Materials = Mapping[str, Finish]  # by name, in lower case


class _Row(NamedTuple):
    where: str  # for a message
    cells: dict[str, str]

    def number(self, column: str, if_empty: float | None = None) -> float:
        text = self.cells.get(column, "")
        if not text and if_empty is not None:
            return if_empty
        try:
            value = float(text.replace(",", "."))
        except ValueError:
            value = np.nan
        if not abs(value) < _FARTHEST:
            raise InputError(f"{self.where}: {column} is {quoted(text)}, which is no number. Correct it.")
        return value


def _rows(content: bytes, what: str, needed: Sequence[str]) -> list[_Row]:
    lines = [
        (number, line)
        for number, line in enumerate(decoded(content).lstrip("\ufeff").splitlines(), 1)
        if line.strip(" \t,;") and not _REMARK.match(line)
    ]
    advice = f"Give a CSV file with a first line that names {', '.join(needed)}, and a line for each entry."
    if len(lines) < 2:
        raise InputError(f"The table of {what} is empty. {advice}")
    separator = max(",;\t", key=lines[0][1].count)
    try:
        header, *body = (next(csv.reader([line], delimiter=separator)) for _, line in lines)
    except csv.Error as fault:
        raise InputError(f"The table of {what} cannot be read. {advice}") from fault
    names = ["_".join(name.lower().split()) for name in header]
    if any(names.count(name) != 1 for name in needed):
        raise InputError(f"The table of {what} lacks a column, or has one twice. {advice}")
    rows = []
    for (number, _), cells in zip(lines[1:], body, strict=True):
        where = f"Line {number} of the {what}"
        if any(cell.strip() for cell in cells[len(names) :]):
            raise InputError(f"{where} has more cells than the first line has names. Write decimals with a point.")
        rows.append(_Row(where, dict(zip(names, map(str.strip, cells), strict=False))))
    return rows


def _finish(row: _Row) -> Finish:
    _, reflects, passes = _MATERIAL_COLUMNS
    if transmittance := row.number(passes, if_empty=0):
        if not LEAST_TRANSMITTANCE <= transmittance <= 1:
            raise InputError(f"{row.where}: give {passes} as a share from {LEAST_TRANSMITTANCE} to 1, or 0 if opaque.")
        return Finish(True, transmittance)
    if not 0 <= (reflectance := row.number(reflects)) <= MOST_REFLECTANCE:
        raise InputError(f"{row.where}: give {reflects} as a share from 0 to {MOST_REFLECTANCE}.")
    return Finish(False, reflectance)


def read_materials(content: bytes) -> Materials:
    """From a CSV file with `material`, `diffuse_reflectance` and, for glass, `normal_transmittance`."""
    materials = {}
    for row in _rows(content, "materials", _MATERIAL_COLUMNS[:2]):
        name = row.cells.get("material", "").lower()
        if not name or name in materials:
            raise InputError(f"{row.where} has no name, or one that came before. Name each material once.")
        materials[name] = _finish(row)
    return materials


def read_points(content: bytes) -> tuple[Array, Array]:
    """Points and their normals, each n × 3, from a CSV file with `x`, `y`, `z` and perhaps `nx`, `ny`, `nz`.

    Without normals, every one is zero, which `Daylight.at` takes for upwards.
    """
    rows = _rows(content, "points", _PLACE)
    if len(rows) > MOST_POINTS:
        raise InputError(f"The table has {len(rows):,} points. Give at most {MOST_POINTS:,} at a time.")
    points = np.array([[row.number(axis) for axis in _PLACE] for row in rows])
    if not any(axis in row.cells for row in rows for axis in _NORMAL):
        return points, np.zeros_like(points)
    normals = np.array([[row.number(axis) for axis in _NORMAL] for row in rows])
    if len(nowhere := np.flatnonzero(~normals.any(axis=1))):
        raise InputError(f"{rows[nowhere[0]].where} faces no way. Give nx, ny and nz, such as 0,0,1 for upwards.")
    return points, normals


def _finish_named(name: str, materials: Materials) -> Finish | None:
    """That of the longest run of words that the name starts with."""
    name = name.lower()
    ends = [len(name), *reversed([gap.start() for gap in re.finditer(r"[\W_]|(?<=[a-z])\d", name)])]
    return next((materials[name[:end]] for end in ends if name[:end] in materials), None)


def finishes_of(model: ModelObjects, materials: Materials) -> list[Finish | None]:
    """For each object: by its own name, or else by that of its material, if it has only one."""
    pairs = np.unique(np.column_stack([model.owner, model.material]), axis=0)
    only = pairs[np.bincount(pairs[:, 0])[pairs[:, 0]] == 1]
    made_of = {owner: model.materials[material].name for owner, material in only.tolist()}
    return [
        _finish_named(one.name, materials) or _finish_named(made_of.get(number, ""), materials)
        for number, one in enumerate(model.objects)
    ]


def glazed_as(model: MeshModel, materials: Materials) -> MeshModel:
    """The model with the table's word on what is glass, wherever its names and materials would say otherwise."""
    objects = model.objects
    labels = labels_of(objects)
    unmarked = objects.mark == Mark.NONE
    looks_glazed = np.bincount(objects.owner, labels.glass & unmarked, len(objects.objects)) > 0
    looks_opaque = np.bincount(objects.owner, ~labels.glass & unmarked, len(objects.objects)) > 0
    marks = {}
    for number, finish in enumerate(finishes_of(objects, materials)):
        if finish and finish.is_glass and looks_opaque[number]:
            marks[f"object:{objects.objects[number].name}"] = "window"
        elif finish and not finish.is_glass and looks_glazed[number] and not looks_opaque[number]:
            marks[f"object:{objects.objects[number].name}"] = "opaque"
    return replace(model, marks=(*marks.items(), *model.marks)) if marks else model
