"""Every visitor's work, held in memory by browser tab, within one bound for all visitors of all workers."""

import secrets
import threading
import time
from collections import Counter, OrderedDict
from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass, field, replace
from typing import Any

from dashboard.server import internals, limits, line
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
    results: dict[str, OrderedDict[str, Remembered]] = field(default_factory=dict)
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
        return internals.is_open(self.session)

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


@dataclass(frozen=True)
class _Arriving:
    size: int
    session: str


lock = threading.RLock()
_tabs: dict[str, Work] = {}
_arriving: dict[object, _Arriving] = {}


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


def _spare() -> list[str]:
    """The tokens of tabs that give way when memory is short, the longest closed first."""
    return [token for token in _closed() if time.monotonic() - _tabs[token].seen_at > _SAFE_SECONDS]


def _held(tabs: Sequence[Work], session: str | None = None) -> memory.Blocks:
    """What these tabs hold, with the uploads of one session or of all."""
    blocks = {id(ticket): coming.size for ticket, coming in _arriving.items() if session in (None, coming.session)}
    blocks.update({id(content): len(content) for content in internals.uploads(session)})
    for work in tabs:
        blocks.update(work.blocks())
    return blocks


def _firm(spare: Sequence[str]) -> memory.Blocks:
    """What cannot be let go."""
    return _held([_tabs[token] for token in _tabs.keys() - set(spare)])


def _make_room(firm: memory.Blocks, spare: Sequence[str]) -> int:
    """Claim `firm` among the workers, and let spare tabs go as needed. Returns the bytes left, negative if too few.

    The claim is made before the others' are read, so two workers can never both take the last of the room.
    """
    holdings = {token: _tabs[token].blocks() for token in spare}
    loose = {block: size for blocks in holdings.values() for block, size in blocks.items() if block not in firm}
    others = line.claim(line.Holding(sum(firm.values()), sum(loose.values())))
    left = limits.limit() - others.firm - sum(firm.values())
    if left < 0:
        return left
    excess = others.spare + sum(loose.values()) - left
    holders = Counter(block for blocks in holdings.values() for block in blocks)
    for token, blocks in holdings.items():
        if excess <= 0:
            break
        _let_go(token)
        holders.subtract(blocks.keys())
        excess -= sum(loose.get(block, 0) for block in blocks if not holders[block])
    return left


def sweep() -> None:
    """Let go of the work of tabs that closed long ago, or whose room a visitor of another worker has taken."""
    with lock:
        closed = _closed()
        for older, token in enumerate(closed):
            away = time.monotonic() - _tabs[token].seen_at
            if away > 60 * KEPT_MINUTES or len(closed) - older > _MOST_CLOSED_TABS:
                _let_go(token)
            elif away > _SAFE_SECONDS:
                _tabs[token].results.clear()
        spare = _spare()
        _make_room(_firm(spare), spare)


def _without(blocks: memory.Blocks, freed: Sequence[object]) -> memory.Blocks:
    gone = {id(thing) for thing in freed}
    return {block: size for block, size in blocks.items() if block not in gone}


def _beyond_share(wanted: memory.Blocks, freed: Sequence[object], session: str) -> str:
    if limits.visitor_limit() >= limits.limit():
        return ""
    own = _without(_held([work for work in _tabs.values() if work.session == session], session), freed)
    size = sum(size for block, size in wanted.items() if block not in own)
    free = limits.visitor_limit() - sum(own.values())
    return limits.visitor_refusal(size, free) if size > max(free, 0) else ""


def refusal(wanted: memory.Blocks, freed: Sequence[object] = (), session: str = "") -> str:
    """Why `wanted` does not fit, or nothing if it does. Closed tabs give way, if that is enough.

    `session` is the one that wants it, by default the one whose page is being drawn.
    """
    with lock:
        if reason := _beyond_share(wanted, freed, session or internals.session_id()):
            return reason
        spare = _spare()
        firm = _firm(spare)
        staying = _without(firm, freed)
        size = sum(size for block, size in wanted.items() if block not in staying)
        if not size:
            return ""
        left = _make_room(staying | wanted, spare)
        if left >= 0:
            return ""
        _make_room(firm, spare)  # withdraws the claim
        return limits.refusal(size, left + size)


def reserve(ticket: object, size: int, session: str = "") -> str:
    """Set room aside for bytes on their way, until `release`. Returns the refusal, if there is none."""
    session = session or internals.session_id()
    with lock:
        reason = refusal({id(ticket): size}, session=session)
        if not reason:
            _arriving[ticket] = _Arriving(size, session)
        return reason


def release(ticket: object) -> None:
    with lock:
        _arriving.pop(ticket, None)
