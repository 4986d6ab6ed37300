"""The user's word on objects, materials and layers: window, not a window, ground, context or left out."""

import difflib
import fnmatch
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from solarcore.arrays import Array
from solarcore.building.files.mesh import Mesh
from solarcore.building.files.objects import Mark
from solarcore.errors import InputError, quoted

MARKS = {
    "window": Mark.WINDOW,
    "opaque": Mark.OPAQUE,
    "ground": Mark.GROUND,
    "context": Mark.CONTEXT,
    "left out": Mark.LEFT_OUT,
}
_MOST_MARKS = 2000
_KINDS = ("material", "layer", "class", "building", "object")

Marks: TypeAlias = tuple[tuple[str, str], ...]  # what is marked, and as what; a later pair overrules an earlier one


def checked_marks(given: Any) -> Marks:
    """From a dict, or from pairs."""
    pairs = list(given.items()) if isinstance(given, Mapping) else given
    is_list = isinstance(pairs, list | tuple) and len(pairs) <= _MOST_MARKS
    if not is_list or not all(isinstance(pair, list | tuple) and len(pair) == 2 for pair in pairs):
        raise InputError(f'Give up to {_MOST_MARKS:,} marks as names and their marks, such as {{"Glass": "window"}}.')
    for _, mark in pairs:
        if not isinstance(mark, str) or mark not in MARKS:
            raise InputError(f"There is no mark {quoted(mark)}. Use one of: {', '.join(MARKS)}.")
    return tuple((str(target), mark) for target, mark in pairs)


class Markable:
    """Everything in a file that can be marked, by labels such as “material:Glass”."""

    def __init__(self, mesh: Mesh) -> None:
        self._mesh = mesh
        self._numbers: dict[str, list[int]] = {}  # of materials for a material's label, and otherwise of objects
        for number in np.unique(mesh.material):
            self._note("material", mesh.materials[number].name, number)
        present = np.unique(mesh.owner)
        totals = Counter(mesh.objects[number].name for number in present)
        seen: Counter[str] = Counter()
        for number in present:
            one = mesh.objects[number]
            self._note("layer", one.layer, number)
            self._note("class", one.file_class, number)
            self._note("building", one.building, number)
            self._note("object", one.name, number)
            seen[one.name] += 1
            if totals[one.name] > 1:
                self._note("object", f"{one.name} ({seen[one.name]})", number)

    def _note(self, kind: str, name: str, number: int) -> None:
        if name:
            self._numbers.setdefault(f"{kind}:{name}", []).append(number)

    @property
    def labels(self) -> list[str]:
        """Materials first, since they are few, and objects last."""
        return sorted(self._numbers, key=lambda label: _KINDS.index(label.partition(":")[0]))

    def matching(self, target: str) -> list[str]:
        """The labels of a name, with or without its kind. Case counts only if it tells two apart, and * is any text."""
        wanted = [target, *(f"{kind}:{target}" for kind in _KINDS)]
        if exact := [label for label in wanted if label in self._numbers]:
            return exact
        only_stars = re.sub(r"[?\[]", r"[\g<0>]", target.lower())
        pattern = re.compile(fnmatch.translate(only_stars))
        if target.partition(":")[0].lower() in _KINDS:
            return [label for label in self._numbers if pattern.match(label.lower())]
        return [label for label in self._numbers if pattern.match(_name(label).lower())]

    def triangles(self, labels: Iterable[str]) -> Array:
        materials = np.zeros(len(self._mesh.materials), bool)
        objects = np.zeros(len(self._mesh.objects), bool)
        for label in labels:
            chosen = materials if label.startswith("material:") else objects
            chosen[self._numbers[label]] = True
        return materials[self._mesh.material] | objects[self._mesh.owner]


def _name(label: str) -> str:
    return label.partition(":")[2]


def _unknown(target: str, files: Sequence[Markable]) -> InputError:
    names = sorted({_name(label) for file in files for label in file.labels})
    close = difflib.get_close_matches(target[:120], names, 3)
    hint = f"Did you mean {' or '.join(map(quoted, close))}?" if close else "Check its spelling."
    return InputError(f"The model has no object, material or layer called {quoted(target)}. {hint}", "marks")


def marks_on(meshes: Sequence[Mesh], marks: Marks) -> list[Array]:
    """Each triangle's `Mark`, file by file. A name that no file has is an error, lest a slip pass for a result."""
    marked = [np.zeros(len(mesh.owner), np.int8) for mesh in meshes]
    files = [Markable(mesh) for mesh in meshes] if marks else []
    for target, mark in marks:
        found = [file.matching(target) for file in files]
        if not any(found):
            raise _unknown(target, files)
        for file, labels, values in zip(files, found, marked, strict=True):
            values[file.triangles(labels)] = MARKS[mark]
    return marked
