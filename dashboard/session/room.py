"""Every visitor's work, held in memory by browser tab, within one bound for them all."""

import secrets
import threading
import time
from collections import OrderedDict
from collections.abc import Hashable, Sequence
from copy import deepcopy
from dataclasses import dataclass, field, replace
from typing import Any

from streamlit import runtime

from dashboard.server import limits
from dashboard.session import memory
from solarcore.analysis.fitting import FittedModel

KEPT_MINUTES = 60  # after the tab has closed or lost its connection
_SAFE_SECONDS = 60  # a tab that is only reloading never loses its work to make room
_MOST_CLOSED_TABS = 500


@dataclass(frozen=True)
class KeptFile:
    """`choices` says how to read the file, in plain data. `key` is unique, and so serves as a cache key."""

    name: str
    content: bytes = field(repr=False)
    choices: dict[str, Any] = field(default_factory=dict)
    key: str = field(default_factory=lambda: secrets.token_hex(8))


@dataclass(frozen=True)
class Remembered:
    result: Any
    blocks: memory.Blocks


@dataclass(eq=False, repr=False)
class Work:
    """What one tab has made."""

    view: dict[str, Any]
    shelves: dict[str, list[KeptFile]] = field(default_factory=dict)
    fits: dict[str, FittedModel] = field(default_factory=dict)
    notes: dict[str, dict[str, Any]] = field(default_factory=dict)
    results: dict[str, OrderedDict[Hashable, Remembered]] = field(default_factory=dict)
    lost: set[str] = field(default_factory=set)
    notices: list[str] = field(default_factory=list)
    session: str = ""
    seen_at: float = field(default_factory=time.monotonic)

    @property
    def kinds(self) -> set[str]:
        """The shelves in use, and “fits”."""
        return {name for name, held in [*self.shelves.items(), ("fits", self.fits)] if held}

    @property
    def is_open(self) -> bool:
        return runtime.exists() and runtime.get_instance().is_active_session(self.session)

    def blocks(self) -> memory.Blocks:
        blocks = {id(text): len(text) for text in list(self.view.values()) if isinstance(text, str)}
        for shelf in list(self.shelves.values()):
            blocks.update({id(file.content): len(file.content) for file in shelf})
        for store in list(self.results.values()):
            for entry in list(store.values()):
                blocks.update(entry.blocks)
        return blocks

    def twin(self) -> "Work":
        """For a duplicated tab, which goes its own way from here."""
        shelves = {
            name: [replace(file, choices=deepcopy(file.choices)) for file in shelf]
            for name, shelf in self.shelves.items()
        }
        return Work(dict(self.view), shelves, dict(self.fits), deepcopy(self.notes), lost=set(self.lost))


lock = threading.RLock()
_tabs: dict[str, Work] = {}
_arriving: dict[object, int] = {}


def claim(tokens: Sequence[str]) -> Work | None:
    """The work left under one of a tab's tokens, newest first."""
    with lock:
        token = next((token for token in tokens if token in _tabs), None)
        if token is None:
            return None
        return _tabs[token].twin() if _tabs[token].is_open else _tabs.pop(token)


def enter(token: str, work: Work, session: str) -> None:
    with lock:
        work.session = session
        work.seen_at = time.monotonic()
        _tabs[token] = work


def _let_go(token: str) -> None:
    # Emptied in place, because Streamlit holds on to a closed session for a while.
    work = _tabs.pop(token)
    work.lost |= work.kinds
    for held in (work.shelves, work.fits, work.notes, work.results):
        held.clear()


def _closed() -> list[str]:
    """The tokens of closed tabs, the longest closed first."""
    for work in _tabs.values():
        if work.is_open:
            work.seen_at = time.monotonic()
    return sorted((token for token, work in _tabs.items() if not work.is_open), key=lambda token: _tabs[token].seen_at)


def sweep() -> None:
    """Let go of the work of tabs that closed long ago."""
    with lock:
        closed = _closed()
        for older, token in enumerate(closed):
            away = time.monotonic() - _tabs[token].seen_at
            if away > 60 * KEPT_MINUTES or len(closed) - older > _MOST_CLOSED_TABS:
                _let_go(token)
            elif away > _SAFE_SECONDS:
                _tabs[token].results.clear()


def _held() -> memory.Blocks:
    blocks = {id(ticket): size for ticket, size in _arriving.items()}
    for work in _tabs.values():
        blocks.update(work.blocks())
    if runtime.exists():  # Streamlit holds each file that is listed under an upload box
        for files in list(getattr(runtime.get_instance().uploaded_file_mgr, "file_storage", {}).values()):
            blocks.update({id(file.data): len(file.data) for file in list(files.values())})
    return blocks


def refusal(wanted: memory.Blocks, freed: Sequence[object] = ()) -> str:
    """Why `wanted` does not fit, or nothing if it does. Closed tabs give way, if that is enough."""
    with lock:
        held = _held()
        for thing in freed:
            held.pop(id(thing), None)
        size = sum(size for block, size in wanted.items() if block not in held)
        free = limits.limit() - sum(held.values())
        if not size or size <= free:
            return ""
        giving_way = []
        for token in _closed():
            if size > free and time.monotonic() - _tabs[token].seen_at > _SAFE_SECONDS:
                giving_way.append(token)
                others = {block for key, work in _tabs.items() if key not in giving_way for block in work.blocks()}
                free += sum(held.pop(block, 0) for block in _tabs[token].blocks().keys() - others)
        if size > free:
            return limits.refusal(size, free)
        for token in giving_way:
            _let_go(token)
        return ""


def reserve(ticket: object, size: int) -> str:
    """Set room aside for bytes on their way, until `release`. Returns the refusal, if there is none."""
    with lock:
        reason = refusal({id(ticket): size})
        if not reason:
            _arriving[ticket] = size
        return reason


def release(ticket: object) -> None:
    with lock:
        _arriving.pop(ticket, None)
