"""Ask a web service politely: time-outs, back-off and a small disk cache."""

import hashlib
import json
import os
import time
import uuid
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

import platformdirs

from solarcore.errors import InputError, quoted

CACHE_VERSION = 1
TIMEOUT_SECONDS = (5.0, 30.0)  # to connect, to read
BACK_OFF_SECONDS = (1.0, 3.0)
_LONGEST_WAIT_SECONDS = 10
_CACHE_DAYS = 180
_CACHE_FILES = 2000
Answer = TypeVar("Answer")


class ServiceError(InputError):
    """A service gave no usable answer. `outage` is true when other places would fare no better."""

    def __init__(self, message: str, outage: bool = False) -> None:
        super().__init__(message)
        self.outage = outage


def cache_folder() -> Path:
    return Path(os.environ.get("SOLARCORE_CACHE_DIR") or platformdirs.user_cache_dir("solarcore"))


def _stored(path: Path) -> tuple[str, float] | None:
    try:
        entry = json.loads(path.read_text(encoding="utf-8"))
        return (str(entry["body"]), float(entry["saved"])) if entry["version"] == CACHE_VERSION else None
    except (OSError, ValueError, KeyError, TypeError):
        return None


def _store(path: Path, body: str) -> None:
    with suppress(OSError):  # a read-only or full disk only costs a later request
        path.parent.mkdir(parents=True, exist_ok=True)
        draft = path.with_suffix(f".{uuid.uuid4().hex}")
        draft.write_text(json.dumps({"version": CACHE_VERSION, "saved": time.time(), "body": body}), encoding="utf-8")
        draft.replace(path)
        for old in sorted(path.parent.glob("climate-*"), key=lambda file: file.stat().st_mtime)[:-_CACHE_FILES]:
            old.unlink()


def _refusal(body: str) -> str:
    with suppress(ValueError, AttributeError):
        document = json.loads(body)
        reason = document.get("messages") or document.get("message") or document.get("detail")
        if reason:
            return quoted(" ".join(map(str, reason)) if isinstance(reason, list) else reason, 200)
    return "no reason given."


def _download(service: str, url: str, query: Mapping[str, str]) -> str:
    import requests

    for pause in (*BACK_OFF_SECONDS, None):
        try:
            # PVGIS's firewall turns away the default agent.
            reply = requests.get(url, query, timeout=TIMEOUT_SECONDS, headers={"User-Agent": "solarcore"})
        except requests.Timeout as fault:
            raise ServiceError(f"{service} did not answer in time.", outage=True) from fault
        except requests.RequestException as fault:
            raise ServiceError(f"{service} could not be reached.", outage=True) from fault
        if reply.ok:
            return reply.text
        if reply.status_code != 429 and reply.status_code < 500:
            blocked = reply.status_code not in (400, 422)
            raise ServiceError(f"{service} refused the request: {_refusal(reply.text)}", outage=blocked)
        if pause is not None:
            asked = reply.headers.get("Retry-After", "")
            time.sleep(min(float(asked), _LONGEST_WAIT_SECONDS) if asked.isdigit() else pause)
    raise ServiceError(f"{service} is busy or down (status {reply.status_code}).", outage=True)


def fetch(
    service: str,
    url: str,
    query: Mapping[str, str],
    parse: Callable[[str, str], Answer],
    network: bool = True,
) -> Answer:
    """`parse(body, date of access)` on the cached answer or a new one. An old answer beats none."""

    def understood(body: str, saved: float) -> Answer:
        try:
            return parse(body, time.strftime("%Y-%m-%d", time.gmtime(saved)))
        except ServiceError:
            raise
        except (ValueError, LookupError, TypeError, AttributeError, OverflowError) as fault:
            raise ServiceError(f"{service} sent something other than data, such as a web page.", outage=True) from fault

    key = hashlib.sha256(json.dumps([service, query], sort_keys=True).encode()).hexdigest()[:32]
    path, known = cache_folder() / f"climate-{key}.json", None
    if stored := _stored(path):
        with suppress(ServiceError):
            known = understood(*stored)
            if not network or time.time() - stored[1] < _CACHE_DAYS * 86400:
                return known
    if not network:
        raise ServiceError(f"{service} has no saved answer for this place.")
    try:
        body = _download(service, url, query)
        answer = understood(body, time.time())
    except ServiceError:
        if known is None:
            raise
        return known
    _store(path, body)
    return answer
