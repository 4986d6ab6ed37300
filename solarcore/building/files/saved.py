"""Buildings as versioned JSON, and a house as a short text for a link."""

import base64
import json
import os
from dataclasses import asdict, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from solarcore.building.geometry.house import MOST_NEIGHBOURS, SIDES, Facade, House, Neighbour
from solarcore.errors import InputError, quoted

if TYPE_CHECKING:
    from solarcore.building.geometry.model import MeshModel

Building: TypeAlias = "House | MeshModel"
FORMAT = "solarcore-building"
VERSION = 1


def _house(values: dict[str, Any]) -> House:
    plain = House()
    sides = {side: Facade(**asdict(getattr(plain, side)) | values.get(side, {})) for side in SIDES}
    records: dict[str, Any] = {**sides, "neighbours": [Neighbour(**one) for one in values.get("neighbours", ())]}
    return House(**values | records)


def dump_building(building: Building) -> str:
    """A building as JSON text, which `read_building` opens. A model's file is kept whole inside it."""
    body = asdict(building)
    if not isinstance(building, House):
        body["content"] = base64.b64encode(building.content).decode()
    kind = "house" if isinstance(building, House) else "model"
    return json.dumps({"format": FORMAT, "version": VERSION, kind: body}, indent=1)


def _load(content: bytes) -> Building:
    from solarcore.building.geometry.model import MeshModel

    try:
        saved = json.loads(content)
        if saved["version"] > VERSION:
            raise InputError("This building was saved by a newer solarcore. Update solarcore to open it.")
        if "house" in saved:
            return _house(saved["house"])
        body = saved["model"]
        return MeshModel(**body | {"content": base64.b64decode(body["content"]), "name": str(body["name"])[:200]})
    except InputError:
        raise
    except (ValueError, TypeError, KeyError, AttributeError, OverflowError, RecursionError) as fault:
        raise InputError(
            "This saved building is damaged, or was edited. Save it again from the Building page."
        ) from fault


def is_saved(content: bytes) -> bool:
    return content[:200].lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{") and f'"{FORMAT}"'.encode() in content


def read_building(source: str | os.PathLike[str] | bytes, **options: Any) -> Building:
    """Open an OBJ, STL or glTF model, or a saved building. Nothing but `source` is opened.

    Parameters
    ----------
    source : a path, or the file's bytes.
    options : for a model, any of `unit`, `up`, `north`, `ground`, `split` and `keep_sides`; see `MeshModel`.
        A saved building has its own.

    Returns
    -------
    A `House` or a `MeshModel`, for `assess_building`.
    """
    from solarcore.building.files.read import check_size
    from solarcore.building.geometry.model import MeshModel

    if not isinstance(source, bytes | str | os.PathLike):
        raise InputError("Give the building as a House, or as the path or the bytes of a model.")
    if not isinstance(source, bytes):
        path = Path(source)
        try:
            size = path.stat().st_size
            check_size(size * 2 // 3 if path.suffix.lower() == ".json" else size)
            source = path.read_bytes()
            options = {"name": path.name} | options
        except OSError as fault:
            raise InputError(f"{quoted(path, 120)} cannot be opened: {fault.strerror}. Check the path.") from fault
    return _load(source) if is_saved(source) else MeshModel(source, **options)


def _changes(record: Any, plain: Any, prefix: str = "") -> list[str]:
    values = {field.name: getattr(record, field.name) for field in fields(record)}
    return [
        f"{prefix}{name}~{value if isinstance(value, str) else format(value, '.6g')}"
        for name, value in values.items()
        if isinstance(value, str | int | float) and (value != getattr(plain, name) or name in ("kind", "footprint"))
    ]


def house_text(house: House) -> str:
    """What differs from `House()`, such as `footprint~L,front.overhang~1`. Old links rely on those defaults."""
    plain = House()
    words = _changes(house, plain)
    for side in SIDES:
        words += _changes(getattr(house, side), getattr(plain, side), f"{side}.")
    for number, one in enumerate(house.neighbours, 1):
        words += _changes(one, Neighbour(), f"n{number}.")
    return ",".join(words)


def house_from_text(text: str) -> House:
    values: dict[str, Any] = {}
    try:
        for word in text.split(","):
            path, value = word.split("~")
            group, _, name = path.rpartition(".")
            (values.setdefault(group, {}) if group else values)[name] = value if value.isalpha() else float(value)
        keys = [f"n{number}" for number in range(1, MOST_NEIGHBOURS + 1)]
        neighbours = [values.pop(key) for key in keys if key in values]
        return _house(values | {"neighbours": neighbours})
    except (ValueError, TypeError) as fault:
        raise InputError(f"{quoted(text)} does not describe a house. Copy the whole link again.") from fault
