"""NASA POWER saved for offline use: one file of data that can be carried to another computer.

The file is a zip. `solarcore.json` gives the format and its version. Each tile of 10° is named by its south-west
corner, and has a member for each parameter, such as `40_-10/T2M.json`, which holds one `Cells`.
"""

import json
import os
import re
import shutil
import time
import uuid
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import platformdirs

from solarcore.arrays import Array
from solarcore.climate import power
from solarcore.climate.monthly import MonthlyClimate
from solarcore.errors import InputError, quoted
from solarcore.months import DAYS_IN_MONTH
from solarcore.places import Place

FORMAT = "solarcore saved POWER"
VERSION = 1
FILE_NAME = "nasa-power.zip"
TILE_DEGREES = 10  # the most that POWER gives at once
_MANIFEST = "solarcore.json"
_LARGEST_MEMBER = 1_000_000  # bytes; a tile takes a tenth of this
_REACH_DEGREES = 0.75  # from the middle of a cell of 1° to its corner
_ON_EDGE_DEGREES = 1e-6
_LARGEST_VALUE = 1000  # in any unit that POWER uses, and of its mark for a missing value
_REPLACE_TRIES = 200
_REPLACE_PAUSE_SECONDS = 0.1
_DAMAGE = (
    OSError,
    ValueError,
    LookupError,
    TypeError,
    AttributeError,
    OverflowError,
    EOFError,
    RuntimeError,
    zlib.error,
    zipfile.BadZipFile,
)


class Tile(NamedTuple):
    """A square of 10°, by its south-west corner."""

    south: int
    west: int

    @classmethod
    def holding(cls, latitude: float, longitude: float) -> "Tile":
        """The tile in which a point lies."""
        south = min(latitude, 89)
        west = (longitude + 180) % 360 - 180
        return cls(int(south // TILE_DEGREES) * TILE_DEGREES, int(west // TILE_DEGREES) * TILE_DEGREES)

    def member(self, parameter: str) -> str:
        """The name in the file of one of its parameters."""
        return f"{self.south}_{self.west}/{parameter}.json"


@dataclass(frozen=True, eq=False)
class Cells:
    """One parameter in one tile. Each row is a latitude, a longitude and twelve values, −999 where missing."""

    rows: Array = field(repr=False)
    unit: str
    period: str
    api_version: str
    accessed: str

    def __post_init__(self) -> None:
        if self.rows.shape[1:] != (2 + 12,) or not (np.abs(self.rows) < _LARGEST_VALUE).all():
            raise ValueError("not a table of cells")
        # These are shown to the user, and the file may come from anyone.
        if not all(re.fullmatch(r"[\w.–-]{0,20}", text) for text in (self.period, self.api_version, self.accessed)):
            raise ValueError("not a period, a version and a date")

    def at(self, place: Place) -> Array:
        """The twelve values of the nearest cell, which is how POWER itself answers for a point."""
        north = self.rows[:, 0] - place.latitude
        east = (self.rows[:, 1] - place.longitude + 180) % 360 - 180
        # On an edge, the cell to the north or east holds the point.
        distance = np.hypot(north - _ON_EDGE_DEGREES, east - _ON_EDGE_DEGREES)
        row = int(distance.argmin())
        if distance[row] >= _REACH_DEGREES:
            return np.full(12, np.nan)
        return power.without_fill(self.rows[row, 2:])


TileData = dict[str, Cells]  # by POWER's name of the parameter


class FileState(NamedTuple):
    """What changes whenever the file does, to key a cache on."""

    path: Path
    modified_ns: int
    size: int


def saved_file() -> Path:
    """The file in use: SOLARCORE_POWER_FILE, or one in SOLARCORE_CACHE_DIR, or else in the user's data folder."""
    folder = os.environ.get("SOLARCORE_CACHE_DIR") or platformdirs.user_data_dir("solarcore")
    return Path(os.environ.get("SOLARCORE_POWER_FILE") or Path(folder) / FILE_NAME)


def saved_state() -> FileState | None:
    """The state of the file in use. None if there is no file."""
    path = saved_file()
    try:
        about = path.stat()
    except OSError:
        return None
    return FileState(path, about.st_mtime_ns, about.st_size)


def _read(archive: zipfile.ZipFile, member: str) -> bytes:
    with archive.open(member) as file:
        return file.read(_LARGEST_MEMBER)


def _cells(archive: zipfile.ZipFile, tile: Tile, parameter: str) -> Cells:
    content = json.loads(_read(archive, tile.member(parameter)))
    texts = (str(content[key]) for key in ("unit", "period", "api_version", "accessed"))
    return Cells(np.array(content["rows"], float), *texts)


def _tile_data(archive: zipfile.ZipFile, tile: Tile) -> TileData:
    return {name: _cells(archive, tile, name) for name in power.PARAMETERS}


@contextmanager
def _opened(path: Path) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(path) as archive:
            about = json.loads(_read(archive, _MANIFEST))
            if about["format"] != FORMAT:
                raise ValueError("another format")
            if about["version"] != VERSION:
                raise InputError(f"{quoted(path.name)} was saved by a newer solarcore. Update solarcore to use it.")
            yield archive
    except InputError:
        raise
    except _DAMAGE as fault:
        raise InputError(
            f"{quoted(path.name)} is damaged, or is not a file of NASA POWER saved by solarcore. "
            "Copy it again, or remove it and save the data afresh."
        ) from fault


def _tiles_in(archive: zipfile.ZipFile) -> frozenset[Tile]:
    names = set(archive.namelist())
    world = (Tile(south, west) for south in range(-90, 90, TILE_DEGREES) for west in range(-180, 180, TILE_DEGREES))
    return frozenset(tile for tile in world if tile.member(power.GLOBAL) in names)


@lru_cache(maxsize=2)
def _index(state: FileState) -> frozenset[Tile]:
    with _opened(state.path) as archive:
        return _tiles_in(archive)


@lru_cache(maxsize=32)
def _tile(state: FileState, tile: Tile) -> TileData:
    with _opened(state.path) as archive:
        return _tile_data(archive, tile)


def saved_tiles() -> frozenset[Tile]:
    """The tiles on this computer. A damaged file raises InputError."""
    state = saved_state()
    return _index(state) if state else frozenset()


def saved_climate(place: Place) -> MonthlyClimate | None:
    """POWER's climate from the saved file, or None where it holds none. A damaged file raises InputError."""
    state = saved_state()
    tile = Tile.holding(place.latitude, place.longitude)
    if state is None or tile not in _index(state):
        return None
    data = _tile(state, tile)
    series = {name: cells.at(place) for name, cells in data.items()}
    units = {name: cells.unit for name, cells in data.items()}
    about = data[power.GLOBAL]
    answer = power.Climatology(series, units, about.period, about.api_version)
    try:
        climate = power.climate_from(answer, place, about.accessed)
    except InputError:  # POWER has no sound year for this cell
        return None
    return replace(climate, source=f"{climate.source}, saved for offline use")


def saved_yearly(parameter: str) -> dict[tuple[float, float], float]:
    """Global or diffuse irradiation in kWh/m² a year, by the middle of each saved cell that has every month."""
    tiles = saved_tiles()
    if not tiles:
        return {}
    yearly = {}
    with _opened(saved_file()) as archive:
        for tile in tiles:
            cells = _cells(archive, tile, parameter)
            months = cells.rows[:, 2:]
            whole = (months >= 0).all(axis=1)
            totals = months[whole] @ DAYS_IN_MONTH * power.kwh_per_unit(cells.unit)
            middles = cells.rows[whole, :2]
            for (latitude, longitude), total in zip(middles.tolist(), totals.tolist(), strict=True):
                yearly[latitude, longitude] = total
    return yearly


def _replace_once_closed(draft: Path, path: Path) -> None:
    """Windows refuses to replace a file while a page, another process or a virus scanner is reading it."""
    for _ in range(_REPLACE_TRIES):
        with suppress(PermissionError):
            draft.replace(path)
            return
        time.sleep(_REPLACE_PAUSE_SECONDS)
    raise InputError(
        f"{quoted(path, 200)} could not be replaced, and is unchanged. Close any program that has it open, "
        "check that it is not read-only, and try again."
    )


@contextmanager
def _replacing(path: Path) -> Iterator[Path]:
    """A draft that takes the file's place only once it is whole, so that a power cut cannot damage it."""
    draft = path.with_name(f"{path.name}.{uuid.uuid4().hex}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield draft
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        _replace_once_closed(draft, path)
    except OSError as fault:
        raise InputError(
            f"{quoted(path, 200)} could not be written: {fault.strerror}. Check the folder and its free space."
        ) from fault
    finally:
        with suppress(OSError):
            draft.unlink()


def add_tiles(tiles: Iterable[tuple[Tile, TileData]]) -> None:
    """Add to the file in use. Tiles that it already holds stay as they are."""
    path = saved_file()
    with _replacing(path) as draft:
        if path.exists():
            saved_tiles()  # a damaged or newer file is refused, not written over
            shutil.copyfile(path, draft)
        with zipfile.ZipFile(draft, "a", zipfile.ZIP_DEFLATED) as archive:
            if _MANIFEST not in archive.namelist():
                archive.writestr(_MANIFEST, json.dumps({"format": FORMAT, "version": VERSION}))
            held = _tiles_in(archive)
            for tile, data in tiles:
                if tile in held:
                    continue
                for name, cells in data.items():
                    content = vars(cells) | {"rows": cells.rows.tolist()}
                    archive.writestr(tile.member(name), json.dumps(content, separators=(",", ":")))


def import_file(path: Path) -> int:
    """Check a file from another computer, add it to the one in use, and return how many tiles were new."""
    if not path.is_file():
        raise InputError(f"There is no file {quoted(path, 200)}. Check its name and folder.")
    held = saved_tiles()
    with _opened(path) as archive:
        new = [(tile, _tile_data(archive, tile)) for tile in sorted(_tiles_in(archive) - held)]
    add_tiles(new)
    return len(new)


def export_file(path: Path) -> None:
    """Copy the file in use to `path`, to be carried to another computer."""
    if not saved_tiles():
        raise InputError("Nothing is saved yet. Save NASA POWER for a region first.")
    with _replacing(path) as draft:
        shutil.copyfile(saved_file(), draft)
