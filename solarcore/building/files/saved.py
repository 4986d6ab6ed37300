"""Buildings as versioned JSON, and a house as a short text for a link."""

import base64
import json
import os
from dataclasses import asdict, fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from solarcore.building.files.mesh import MOST_BYTES, check_size
from solarcore.building.geometry.design import LISTS, SIDES, Facade
from solarcore.building.geometry.house import House
from solarcore.errors import InputError, quoted

if TYPE_CHECKING:
    from solarcore.building.geometry.model import MeshModel

Building: TypeAlias = "House | MeshModel"
FORMAT = "solarcore-building"
# Version 2 adds a model's marks and surroundings, and null for the file's own north; and a house's position,
# extensions and gardens, and its neighbours' outlines, windows and leaves.
VERSION = 2
MOST_SAVED_BYTES = 2 * MOST_BYTES * 7 // 5  # two files, each a third larger in base64
_FILES = ("content", "context")
_LONGEST_NAME = 200


def _house(values: dict[str, Any]) -> House:
    plain = House()
    sides = {side: Facade(**asdict(getattr(plain, side)) | values.get(side, {})) for side in SIDES}
    lists = {name: [kind(**one) for one in values.get(name, ())] for name, (kind, _) in LISTS.items()}
    records: dict[str, Any] = {**sides, **lists}
    return House(**values | records)


def dump_building(building: Building) -> str:
    """A building as JSON text, which `read_building` opens. A model's files are kept whole inside it."""
    if isinstance(building, House):
        return json.dumps({"format": FORMAT, "version": VERSION, "house": asdict(building)}, indent=1)
    body = {field.name: getattr(building, field.name) for field in fields(building) if field.compare}
    for name in _FILES:
        if body[name] is not None:
            body[name] = base64.b64encode(body[name]).decode()
    return json.dumps({"format": FORMAT, "version": VERSION, "model": body}, indent=1)


def _load(content: bytes) -> Building:
    from solarcore.building.geometry.model import MeshModel

    try:
        saved = json.loads(content)
        if saved["version"] > VERSION:
            raise InputError("This building was saved by a newer solarcore. Update solarcore to open it.")
        if "house" in saved:
            return _house(saved["house"])
        body = saved["model"]
        files: dict[str, Any] = {name: base64.b64decode(body[name]) for name in _FILES if body.get(name) is not None}
        names = {name: str(body[name])[:_LONGEST_NAME] for name in ("name", "context_name") if name in body}
        return MeshModel(**body | files | names | {"content": files["content"], "meshes": {}})
    except InputError:
        raise
    except (ValueError, TypeError, KeyError, AttributeError, OverflowError, RecursionError) as fault:
        raise InputError(
            "This saved building is damaged, or was edited. Save it again from the Building page."
        ) from fault


def is_saved(content: bytes) -> bool:
    return content[:200].lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{") and f'"{FORMAT}"'.encode() in content


def _content_and_name(source: Any) -> tuple[bytes, str | None]:
    from solarcore.building.files.recognise import refused_by_name

    if isinstance(source, bytes):
        return source, None
    if not isinstance(source, str | os.PathLike):
        raise InputError("Give the building as a House, or as the path or the bytes of a model.")
    path = Path(source)
    try:
        size = path.stat().st_size
        if size > MOST_BYTES and (refused := refused_by_name(path.name)):
            raise refused.error()
        if size > MOST_SAVED_BYTES or path.suffix.lower() != ".json":
            check_size(size)
        return path.read_bytes(), path.name
    except OSError as fault:
        raise InputError(f"{quoted(path, 120)} cannot be opened: {fault.strerror}. Check the path.") from fault


def _added_to(saved: Building, options: dict[str, Any]) -> Building:
    """A saved building knows how it is read, but takes more marks, and other surroundings."""
    from solarcore.building.placing.marks import checked_marks

    marks = checked_marks(options.get("marks", ()))
    around = {name: value for name, value in options.items() if name.startswith(("context", "stands_at"))}
    if not isinstance(saved, House):
        return replace(saved, marks=saved.marks + marks, **around)
    if marks or "context" in around:
        raise InputError("A saved house takes no marks and no second file. Add its neighbours on the Building page.")
    return saved


def read_building(source: str | os.PathLike[str] | bytes, **options: Any) -> Building:
    """Open a model or a saved building. Nothing but `source` and `context` is opened.

    Parameters
    ----------
    source : the path or the bytes of an IFC, Rhino, COLLADA, KMZ, glTF, OBJ, STL, CityJSON or GeoJSON file, of a
        zip that holds one, or of a saved building.
    options : for a model, any of `unit`, `up`, `north`, `ground`, `split`, `keep_sides`, `marks` and `context`,
        which is the path or the bytes of the surroundings; see `MeshModel`. A saved building has its own, and
        takes only marks and surroundings.

    Returns
    -------
    A `House` or a `MeshModel`, for `assess_building`. A model's `place` is where its file says that it stands.
    """
    from solarcore.building.geometry.model import MeshModel

    content, name = _content_and_name(source)
    options = {option: value for option, value in options.items() if value is not None}
    if "context" in options:
        options["context"], context_name = _content_and_name(options["context"])
        options.setdefault("context_name", context_name or "")
    if is_saved(content):
        return _added_to(_load(content), options)
    if name:
        options.setdefault("name", name)
    return MeshModel(content, **options)


def _changes(record: Any, plain: Any, prefix: str = "") -> list[str]:
    values = {field.name: getattr(record, field.name) for field in fields(record)}
    # A record with no word at all would vanish, so its first is always said. A side is there in any case.
    first = None if isinstance(record, Facade) else fields(record)[0].name
    return [
        f"{prefix}{name}~{value if isinstance(value, str) else format(value, '.6g')}"
        for name, value in values.items()
        if isinstance(value, str | int | float) and (value != getattr(plain, name) or name == first)
    ]


def house_text(house: House) -> str:
    """What differs from `House()`, such as `footprint~L,front.overhang~1`. Old links rely on those defaults.

    It leaves out the neighbours' outlines, which are too long for a link.
    """
    plain = House()
    words = _changes(house, plain)
    for side in SIDES:
        words += _changes(getattr(house, side), getattr(plain, side), f"{side}.")
    for name, (kind, _) in LISTS.items():
        for number, one in enumerate(getattr(house, name), 1):
            words += _changes(one, kind(), f"{name[0]}{number}.")
    return ",".join(words)


def house_from_text(text: str) -> House:
    values: dict[str, Any] = {}
    try:
        for word in text.split(","):
            path, value = word.split("~")
            group, _, name = path.rpartition(".")
            (values.setdefault(group, {}) if group else values)[name] = value if value.isalpha() else float(value)
        for name, (_, most) in LISTS.items():
            keys = [f"{name[0]}{number}" for number in range(1, most + 1)]
            values[name] = [values.pop(key) for key in keys if key in values]
        return _house(values)
    except (ValueError, TypeError) as fault:
        raise InputError(f"{quoted(text)} does not describe a house. Copy the whole link again.") from fault
