"""The project file: a zip of project.json and the visitor's files. It is data only; nothing in it is executed."""

import io
import json
import math
import zipfile
import zlib
from dataclasses import dataclass
from typing import Any, get_type_hints

import numpy as np

from dashboard.session import room
from dashboard.session.parameters import PARAMETERS
from dashboard.session.parameters.parsers import spell
from dashboard.session.room import KeptFile, Work
from dashboard.session.work import default_view
from solarcore.analysis.fit_file import fit_document, load_fit
from solarcore.errors import InputError
from solarcore.readers.settings import ReadOptions

FORMAT = "solarcore-project"
VERSION = 1
SUFFIX = "solarcore"
_INDEX = "project.json"
# the index holds the text in the paste box
_LARGEST_INDEX_BYTES = 60_000_000
_MOST_FILES = 5000
_NOT_A_PROJECT = "This is not a solarcore project. Choose the file that “Save this project” made."
_DAMAGE = (
    *(AttributeError, KeyError, TypeError, ValueError, RuntimeError, EOFError, OverflowError, OSError),
    *(zipfile.BadZipFile, zlib.error),
)


@dataclass(frozen=True)
class OpenedProject:
    work: Work
    skipped: list[str]  # settings that this version does not know, or whose values it cannot use


def _plain_number(value: Any) -> Any:
    if isinstance(value, np.generic):
        return value.item()
    raise TypeError(f"A project holds only plain data, not {type(value).__name__}.")


def dump_project(work: Work) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        files: list[dict[str, Any]] = []
        for shelf, kept in list(work.shelves.items()):
            for file in kept:
                member = f"files/{len(files)}"
                archive.writestr(member, file.content)
                files.append(
                    {"shelf": shelf, "name": file.name, "key": file.key, "choices": file.choices, "member": member}
                )
        changed = {name: value for name, value in work.view.items() if value != PARAMETERS[name].default}
        index = {
            "format": FORMAT,
            "version": VERSION,
            "settings": {"lat": work.view["lat"], "lon": work.view["lon"], **changed},
            "files": files,
            "fits": [fit_document(fit) for fit in work.fits.values()],
            "notes": work.notes,
        }
        archive.writestr(_INDEX, json.dumps(index, indent=1, default=_plain_number))
    return packed.getvalue()


def _frozen(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _frozen(item) for key, item in value.items()}
    return tuple(map(_frozen, value)) if isinstance(value, list) else value


def _is_simple(value: Any) -> bool:
    if isinstance(value, tuple):
        return all(map(_is_simple, value))
    return value is None or isinstance(value, str | int) or (isinstance(value, float) and math.isfinite(value))


def _setting(name: str, value: Any, work: Work) -> Any:
    """The value, held to the same checks as in a link. Raises ValueError, TypeError or KeyError."""
    parameter = PARAMETERS[name]
    if not _is_simple(value):
        raise ValueError
    if value == parameter.default or (value in work.fits and not isinstance(parameter.default, tuple | int | float)):
        return value
    if parameter.parse:
        own = tuple(item for item in value if item in work.fits) if isinstance(value, tuple) else ()
        checked = parameter.parse(spell(tuple(item for item in value if item not in own) if own else value))
        return value if own or checked == value else checked
    kind: Any = object if parameter.default is None else type(parameter.default)
    if parameter.reading and kind is object:
        kind = get_type_hints(ReadOptions)[parameter.reading]
    if not isinstance(value, kind) and not (isinstance(value, int) and isinstance(0.0, kind)):
        raise TypeError
    if parameter.reading and value:
        ReadOptions(**{parameter.reading: dict(value) if isinstance(value, tuple) else value})  # type: ignore[arg-type]
    return value


def _member(archive: zipfile.ZipFile, name: str) -> bytes:
    entry = archive.getinfo(name)
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ValueError("it is packed in an unknown way")
    with archive.open(entry) as file:
        return file.read(entry.file_size + 1)  # never more than was declared, and found room for


def _from_version_1(index: dict[str, Any], archive: zipfile.ZipFile) -> OpenedProject:
    work = Work(default_view())
    skipped = []
    for file in index["files"]:
        kept = KeptFile(str(file["name"]), _member(archive, file["member"]), dict(file["choices"]), str(file["key"]))
        work.shelves.setdefault(str(file["shelf"]), []).append(kept)
    for document in index["fits"]:
        fit = load_fit(json.dumps(document))
        work.fits[fit.model.id] = fit
    work.notes = {name: dict(notes) for name, notes in index["notes"].items()}
    for name, value in index["settings"].items():
        try:
            work.view[name] = _setting(name, value, work)
        except (KeyError, TypeError, ValueError):
            skipped.append(name)
    if {"lat", "lon"} & set(skipped):
        raise ValueError("its place is not on Earth")
    return OpenedProject(work, skipped)


def _index(archive: zipfile.ZipFile) -> dict[str, Any]:
    if _INDEX not in archive.namelist() or archive.getinfo(_INDEX).file_size > _LARGEST_INDEX_BYTES:
        raise InputError(_NOT_A_PROJECT)
    index = _frozen(json.loads(_member(archive, _INDEX)))
    if not isinstance(index, dict) or index.get("format") != FORMAT:
        raise InputError(_NOT_A_PROJECT)
    if index["version"] != VERSION:
        raise InputError("This project was saved by a newer solarcore. Update solarcore to open it.")
    if len(index["files"]) > _MOST_FILES:
        raise ValueError("it lists too many files")
    json.dumps(index, ensure_ascii=False).encode()  # half a character would break every page that showed it
    return index


def load_project(content: bytes, ticket: object) -> OpenedProject:
    """Room for its files is reserved under `ticket`, which the caller releases."""
    if not content.startswith(b"PK"):
        raise InputError(_NOT_A_PROJECT)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            index = _index(archive)
            size = sum(archive.getinfo(file["member"]).file_size for file in index["files"])
            if reason := room.reserve(ticket, size + archive.getinfo(_INDEX).file_size):
                raise InputError(reason)
            return _from_version_1(index, archive)
    except InputError:
        raise
    except _DAMAGE as fault:
        reason = f"it lacks {fault}" if isinstance(fault, KeyError) else str(fault)
        raise InputError(f"This project is damaged: {reason[:80]}. Save it again, or use an earlier copy.") from fault


def open_project(content: bytes, work: Work) -> list[str]:
    """Replace `work` by a project, or raise InputError and leave it whole. Returns the settings that were skipped."""
    ticket = object()
    try:
        opened = load_project(content, ticket)
        work.view.update(opened.work.view)
        work.shelves = opened.work.shelves
        work.fits = opened.work.fits
        work.notes = opened.work.notes
        work.results = {}
        work.lost = set()
        return opened.skipped
    finally:
        room.release(ticket)
