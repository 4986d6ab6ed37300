"""Get a place's climate without ever hanging on the network."""

import os
import threading
import time
from collections import OrderedDict
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import replace

from solarcore.climate import power, pvgis
from solarcore.climate.grid import grid_climate
from solarcore.climate.monthly import MonthlyClimate
from solarcore.climate.web import ServiceError
from solarcore.errors import InputError, quoted
from solarcore.places import Place

Client = Callable[[Place, bool], MonthlyClimate]
SERVICES: dict[str, tuple[str, Client]] = {
    "power": (power.NAME, power.power_climate),
    "pvgis": (pvgis.NAME, pvgis.pvgis_climate),
}
SOURCES = (*SERVICES, "grid")
REMEMBER_SECONDS = 300
_KEPT_REQUESTS = 256


def is_offline() -> bool:
    return os.environ.get("SOLARCORE_OFFLINE", "") not in ("", "0")


class Requests:
    """Requests run in the background, two at a time. A failure is remembered, so the next click does not wait."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._turns = threading.Semaphore(2)
        self._known: OrderedDict[tuple[str, Place], tuple[float, Future[MonthlyClimate]]] = OrderedDict()
        self._outages: dict[str, tuple[float, ServiceError]] = {}

    def _outage(self, source: str) -> ServiceError | None:
        since, error = self._outages.get(source, (0.0, None))
        return error if time.monotonic() - since < REMEMBER_SECONDS else None

    def _run(self, source: str, place: Place, future: Future[MonthlyClimate]) -> None:
        with self._turns:
            outage = self._outage(source)
            try:
                future.set_result(SERVICES[source][1](place, outage is None))
            except ServiceError as error:
                if error.outage and outage is None:
                    self._outages[source] = time.monotonic(), error
                future.set_exception(outage or error)
            except Exception as fault:  # a waiting page must hear of any failure
                future.set_exception(fault)

    def start(self, source: str, place: Place) -> Future[MonthlyClimate]:
        with self._lock:
            since, future = self._known.get((source, place), (0.0, None))
            if future is None or (future.done() and time.monotonic() - since > REMEMBER_SECONDS):
                future = Future()
                self._known[source, place] = time.monotonic(), future
                if len(self._known) > _KEPT_REQUESTS:
                    self._known.popitem(last=False)
                # A daemon thread, so that a slow service cannot keep a finished program alive.
                threading.Thread(target=self._run, args=(source, place, future), daemon=True).start()
            return future


REQUESTS = Requests()


def is_waiting(place: Place, source: str) -> bool:
    return source in SERVICES and not is_offline() and not REQUESTS.start(source, place).done()


def climate_for(place: Place, source: str = "power", wait_seconds: float = 20) -> MonthlyClimate:
    """The climate from "power", "pvgis" or "grid". If a service fails or is slow, the grid stands in and says so."""
    if source not in SOURCES:
        raise InputError(f"There is no source {quoted(source)}. Use one of: {', '.join(SOURCES)}.")
    if source == "grid":
        return grid_climate(place)
    name, client = SERVICES[source]
    if is_offline():
        with suppress(ServiceError):
            return client(place, False)
        return grid_climate(place)
    try:
        return REQUESTS.start(source, place).result(wait_seconds)
    except TimeoutError:
        reason = f"{name} has not answered yet."
    except ServiceError as error:
        reason = str(error)
    try:
        climate = grid_climate(place)
    except InputError as error:
        raise InputError(f"{reason} {error}", error.setting) from error
    return replace(climate, warnings=(f"{reason} The offline estimate stands in.", *climate.warnings))
