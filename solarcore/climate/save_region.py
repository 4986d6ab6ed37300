"""Download NASA POWER for a region, one polite request at a time, carrying on where an earlier run stopped."""

import json
import math
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from solarcore.climate import power
from solarcore.climate.grid import land_positions
from solarcore.climate.saved_power import TILE_DEGREES, Cells, Tile, TileData, add_tiles, saved_tiles
from solarcore.climate.web import ServiceError, ServiceRequest, download, is_offline, spoken_duration, understood
from solarcore.errors import InputError
from solarcore.places import EARTH_RADIUS_KM, Place
from solarcore.towns import towns

USUAL_KM = 500.0
PAUSE_SECONDS = 2.0  # between requests; NASA publishes no limit
_ANSWER_SECONDS = 1.5  # the middle of POWER's recorded times for a point
_LONGEST_WAIT_SECONDS = 900
_WAITS = 3  # for one request, before giving up for now
_MOST_REFUSALS = 5


@dataclass(frozen=True)
class Progress:
    """How far a download has come, in tiles of 10°. `note` says why it is waiting, if it is."""

    done: int
    total: int
    note: str = ""

    def __str__(self) -> str:
        left = f", about {time_needed(self.total - self.done)} to go" if self.done < self.total else ""
        return f"{self.done} of {self.total} tiles saved{left}. {self.note}".strip()


def time_needed(tiles: int) -> str:
    """About how long so many tiles take, in words."""
    return spoken_duration(tiles * len(power.PARAMETERS) * (PAUSE_SECONDS + _ANSWER_SECONDS))


def tiles_within(south: float, west: float, north: float, east: float) -> list[Tile]:
    """The tiles of a box in degrees. If `west` is greater than `east`, the box crosses the date line."""
    if not (-90 <= south < north <= 90 and abs(west) <= 180 and abs(east) <= 180 and west != east):
        raise InputError(
            "A region is south, west, north, east, in degrees, such as 36,-10,44,4: south below north and both "
            "within ±90, west and east different and within ±180."
        )

    def edges(low: float, high: float) -> range:
        return range(math.floor(low / TILE_DEGREES) * TILE_DEGREES, math.ceil(high), TILE_DEGREES)

    columns = edges(west, east if east > west else east + 360)
    return list(dict.fromkeys(Tile.holding(row, column) for row in edges(south, north) for column in columns))


def tiles_around(place: Place, kilometres: float = USUAL_KM) -> list[Tile]:
    """The tiles within so many kilometres north, south, east and west of a place, its own first."""
    if not 0 < kilometres <= 5000:
        raise InputError("Give a distance above 0 and up to 5,000 km, or save the whole world.")
    reach = math.degrees(kilometres / EARTH_RADIUS_KM)
    across = min(reach / max(math.cos(math.radians(place.latitude)), 1e-6), 179.9)
    west, east = ((place.longitude + side + 180) % 360 - 180 for side in (-across, across))
    tiles = tiles_within(max(place.latitude - reach, -90), west, min(place.latitude + reach, 90), east)
    return sorted(tiles, key=lambda tile: tile != Tile.holding(place.latitude, place.longitude))


def world_tiles() -> list[Tile]:
    """Every tile with land or a town, outside Antarctica. Those with the largest cities come first."""
    positions = np.vstack([np.column_stack([towns().latitudes, towns().longitudes]), land_positions()])
    corners = positions[positions[:, 0] > -60] // TILE_DEGREES * TILE_DEGREES
    first = np.sort(np.unique(corners @ (1000, 1), return_index=True)[1])
    return list(dict.fromkeys(Tile.holding(*corner) for corner in corners[first]))


def _question(tile: Tile, name: str) -> ServiceRequest[Cells]:
    def parse(body: str, accessed: str) -> Cells:
        document = json.loads(body)
        rows = np.array(
            [
                [
                    *cell["geometry"]["coordinates"][1::-1],
                    *(cell["properties"]["parameter"][name][key] for key in power.MONTH_KEYS),
                ]
                for cell in document["features"]
            ],
            float,
        )
        header = document["header"]
        unit = document["parameters"][name]["units"]
        if name in (power.GLOBAL, power.DIFFUSE):
            power.kwh_per_unit(unit)
        middle = np.array(tile) + TILE_DEGREES / 2
        if not (np.abs(rows[:, :2] - middle) <= TILE_DEGREES / 2).all(axis=1).any():
            raise ServiceError(f"{power.NAME} answered for another region than the one asked for.")
        rows[np.isnan(rows) | (rows == header.get("fill_value"))] = -999
        period = f"{header['start'][:4]}–{header['end'][:4]}" if "start" in header else power.period_in(header["range"])
        return Cells(rows, unit, period, header["api"]["version"], accessed)

    query = {"parameters": name, "community": "RE", "format": "JSON"}  # a region takes one parameter at a time
    query |= {"latitude-min": str(tile.south), "latitude-max": str(tile.south + TILE_DEGREES)}
    query |= {"longitude-min": str(tile.west), "longitude-max": str(tile.west + TILE_DEGREES)}
    return ServiceRequest(power.NAME, power.tool_address("climatology/regional"), query, parse)


def _ask(question: ServiceRequest[Cells], stop: threading.Event, say: Callable[[str], None]) -> Cells | None:
    """The answer, after a pause and any wait that POWER asks for. None if stopped meanwhile."""
    seconds = PAUSE_SECONDS
    waits = 0
    while not stop.wait(seconds):
        try:
            return understood(question, download(question), time.time())
        except ServiceError as error:
            waits += 1
            if error.retry_seconds is None or error.retry_seconds > _LONGEST_WAIT_SECONDS or waits > _WAITS:
                raise
            say(str(error))
            seconds = error.retry_seconds
    return None


def _download_tile(tile: Tile, stop: threading.Event, say: Callable[[str], None]) -> TileData | None:
    data = {}
    for name in power.PARAMETERS:
        if (cells := _ask(_question(tile, name), stop, say)) is None:
            return None
        data[name] = cells
    return data


def save_power(
    tiles: Sequence[Tile], report: Callable[[Progress], None] = lambda _: None, stop: threading.Event | None = None
) -> Progress:
    """Save POWER's global, diffuse, temperature and daily range, for `climate_for` to use from then on.

    Parameters
    ----------
    tiles : from `tiles_around`, `tiles_within` or `world_tiles`
        Those already saved are not asked for again.
    report : function, optional
        Called at the start, after each tile, and when POWER asks us to wait.
    stop : threading.Event, optional
        Set it to stop before the next request.

    Returns
    -------
    Progress
        Where it ended. Each tile is on disk as soon as it is whole, so an error loses none of them.
    """
    stop = stop or threading.Event()
    held = saved_tiles()
    missing = [tile for tile in tiles if tile not in held]
    if missing and is_offline():
        raise InputError("Saving NASA POWER needs the internet, and solarcore is set to stay offline.")
    done = len(tiles) - len(missing)
    refused = []

    def say(note: str = "") -> None:
        report(Progress(done, len(tiles), note))

    say()
    for tile in missing:
        try:
            data = _download_tile(tile, stop, say)
        except ServiceError as error:
            refused.append(error)
            # One tile that POWER refuses must not keep the others out of reach for ever.
            if error.outage or len(refused) >= _MOST_REFUSALS:
                break
            continue
        if data is None:
            break
        add_tiles([(tile, data)])
        done += 1
        say()
    if refused:
        raise ServiceError(f"{refused[-1]} {done} of {len(tiles)} tiles are saved. Try again later to carry on.")
    return Progress(done, len(tiles))


class BackgroundSave:
    """At most one download at a time, on a thread of its own, for a page to start and watch."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._stop = threading.Event()
        self._thread: threading.Thread | None = None
        self.progress: Progress | None = None
        self.error = ""

    @property
    def running(self) -> bool:
        """Whether a download is under way."""
        return self._thread is not None and self._thread.is_alive()

    def _run(self, tiles: Sequence[Tile]) -> None:
        try:
            save_power(tiles, lambda progress: setattr(self, "progress", progress), self._stop)
        except InputError as error:
            self.error = str(error)

    def start(self, tiles: Sequence[Tile]) -> None:
        """Begin, unless a download is already under way."""
        with self._lock:
            if not self.running:
                self._stop.clear()
                self.progress = Progress(0, len(tiles))
                self.error = ""
                self._thread = threading.Thread(target=self._run, args=(tiles,), daemon=True)
                self._thread.start()

    def stop(self) -> None:
        """End before the next request. What is saved stays."""
        self._stop.set()
