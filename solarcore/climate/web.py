"""Ask a web service politely: time-outs, back-off, Retry-After and saved answers."""

import json
import math
import os
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC
from email.utils import parsedate_to_datetime
from http import HTTPStatus
from pathlib import Path
from typing import Generic, TypeVar
from urllib.parse import urlsplit

from solarcore.climate.cache import entry_path, store, stored
from solarcore.errors import InputError, quoted
from solarcore.sun import DAY_SECONDS

TIMEOUT_SECONDS = (5.0, 30.0)  # to connect, to read
BACK_OFF_SECONDS = (1.0, 3.0)
_LONGEST_SLEEP_SECONDS = 10  # a longer wait is reported at once, not sat out
_LONGEST_HOLD_SECONDS = 7 * DAY_SECONDS  # so that one absurd header cannot switch a service off for good
_BAD_QUESTION = (HTTPStatus.BAD_REQUEST, HTTPStatus.UNPROCESSABLE_ENTITY)  # another place may yet be answered
Answer = TypeVar("Answer")

_holds: dict[Path, float] = {}


class ServiceError(InputError):
    """A service gave no usable answer.

    `outage` is true when other places would fare no better. `retry_seconds` is how long the service asked
    to be left alone, if it said.
    """

    def __init__(self, message: str, outage: bool = False, retry_seconds: float | None = None) -> None:
        super().__init__(message)
        self.outage = outage
        self.retry_seconds = retry_seconds


class BusyError(ServiceError):
    """The service is overloaded or slow, so the same request may succeed later."""


class UnreachableError(ServiceError):
    """No connection could be made, or it broke."""


@dataclass(frozen=True)
class ServiceRequest(Generic[Answer]):
    """One request to a service. `parse` takes the answer's text and the date of access."""

    service: str
    url: str
    query: Mapping[str, str]
    parse: Callable[[str, str], Answer]
    tool: str = ""  # tells apart a service's tools that take the same query
    fresh_days: float = 180

    @property
    def path(self) -> Path:
        """Where its answer is saved."""
        return entry_path("climate", f"{self.service} {self.tool}".strip(), self.query)


def is_offline() -> bool:
    """Whether SOLARCORE_OFFLINE forbids the network."""
    return os.environ.get("SOLARCORE_OFFLINE", "") not in ("", "0")


def address(variable: str, root: str, usual_tool: str, tool: str) -> str:
    """A tool's address. The environment `variable` may move the usual tool, and its siblings move with it."""
    chosen = os.environ.get(variable) or root + usual_tool
    return chosen.removesuffix(usual_tool) + tool if chosen.endswith(usual_tool) else chosen


def _moment(text: str) -> float | None:
    """An HTTP date in seconds since 1970."""
    try:
        moment = parsedate_to_datetime(text)
        if moment.tzinfo is None:
            moment = moment.replace(tzinfo=UTC)
        return moment.timestamp()
    except (ValueError, OverflowError):
        return None


def retry_after(headers: Mapping[str, str]) -> float | None:
    """The seconds that a Retry-After header asks for, given as a number or as a date (RFC 9110, 10.2.3)."""
    text = headers.get("Retry-After", "").strip()
    try:
        seconds = float(text)
    except ValueError:
        if (until := _moment(text)) is None:
            return None
        # A date is counted from the server's own clock, because the user's may be wrong.
        now = _moment(headers.get("Date", "")) or time.time()
        seconds = max(until - now, 0)
    return min(seconds, _LONGEST_HOLD_SECONDS) if seconds >= 0 else None


def _held_for(hold: Path) -> float:
    """Seconds until the service may be asked again. The disk carries the wait over to the next run."""
    until = _holds.get(hold, 0.0)
    if entry := stored(hold):
        with suppress(ValueError):
            until = max(until, entry.saved + float(entry.body))
    left = until - time.time()
    return left if 0 < left <= _LONGEST_HOLD_SECONDS + 1 else 0


def _hold(hold: Path, seconds: float) -> None:
    if seconds > _held_for(hold):
        _holds[hold] = time.time() + seconds
        store(hold, str(seconds))


def spoken_duration(seconds: float) -> str:
    """A wait in the unit that a person would use, rounded up."""
    if seconds < 120:
        return f"{max(math.ceil(seconds), 2)} seconds"
    minutes = seconds / 60
    if minutes <= 120:
        return f"{math.ceil(minutes)} minutes"
    return f"{math.ceil(minutes / 60)} hours"


def _wait_our_turn(service: str, hold: Path) -> None:
    while (seconds := _held_for(hold)) > 0:
        if seconds > _LONGEST_SLEEP_SECONDS:
            message = f"{service} is busy, and asks us to wait {spoken_duration(seconds)}."
            raise BusyError(message, outage=True, retry_seconds=seconds)
        time.sleep(seconds)


def _refusal(body: str) -> str:
    with suppress(ValueError, AttributeError):
        document = json.loads(body)
        reason = document.get("messages") or document.get("message") or document.get("detail")
        if isinstance(reason, list):
            reason = " ".join(map(str, reason))
        if reason:
            return quoted(reason, 200)
    return "no reason given."


def download(question: ServiceRequest[Answer]) -> str:
    """The service's answer as text. A busy service is tried three times, and never before it has allowed."""
    import requests

    service = question.service
    hold = entry_path("wait", service, {"host": urlsplit(question.url).netloc})
    for pause in (*BACK_OFF_SECONDS, 0):
        _wait_our_turn(service, hold)
        try:
            # PVGIS's firewall turns away the default agent.
            reply = requests.get(
                question.url, question.query, timeout=TIMEOUT_SECONDS, headers={"User-Agent": "solarcore"}
            )
        except requests.Timeout as fault:
            raise BusyError(f"{service} did not answer in time.", outage=True) from fault
        except requests.RequestException as fault:
            raise UnreachableError(f"{service} could not be reached.", outage=True) from fault
        if reply.ok:
            return reply.text
        if (asked := retry_after(reply.headers)) is not None:
            _hold(hold, asked)
        status = reply.status_code
        if status != HTTPStatus.TOO_MANY_REQUESTS and status < HTTPStatus.INTERNAL_SERVER_ERROR:
            blocked = status not in _BAD_QUESTION
            raise ServiceError(f"{service} refused the request: {_refusal(reply.text)}", outage=blocked)
        if not asked:
            time.sleep(pause)
    raise BusyError(f"{service} is busy or down (status {status}).", outage=True, retry_seconds=asked or None)


def understood(question: ServiceRequest[Answer], body: str, accessed: float) -> Answer:
    """The parsed answer. Whatever cannot be parsed is a ServiceError."""
    try:
        return question.parse(body, time.strftime("%Y-%m-%d", time.gmtime(accessed)))
    except ServiceError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError, OSError) as fault:
        message = f"{question.service} sent something other than data, such as a web page."
        raise ServiceError(message, outage=True) from fault


def saved_answer(question: ServiceRequest[Answer], only_fresh: bool = False) -> Answer | None:
    """The answer on disk, if there is a sound one."""
    entry = stored(question.path)
    if entry is None:
        return None
    if only_fresh and time.time() - entry.saved > question.fresh_days * DAY_SECONDS:
        return None
    try:
        return understood(question, entry.body, entry.saved)
    except ServiceError:
        return None


def fetch(question: ServiceRequest[Answer], network: bool = True) -> Answer:
    """The saved answer or a new one, however long that takes. An old answer beats none."""
    if (known := saved_answer(question, only_fresh=network)) is not None:
        return known
    if not network:
        raise ServiceError(f"{question.service} needs the internet, and has no saved answer for this place.")
    try:
        body = download(question)
        answer = understood(question, body, time.time())
    except ServiceError:
        if (known := saved_answer(question)) is None:
            raise
        return known
    store(question.path, body)
    return answer
