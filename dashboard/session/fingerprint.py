"""A short key that stands for the whole content of a calculation's inputs, and whether they are a visitor's own."""

import hashlib
import itertools
import weakref
from collections.abc import Mapping
from dataclasses import dataclass, fields, is_dataclass
from datetime import date, timedelta, tzinfo
from enum import Enum

import numpy as np
import pandas as pd

from solarcore.models.catalogue import CATALOGUE
from solarcore.models.record import Model

_PLAIN = (type(None), bool, int, float, str, Enum, np.generic, date, timedelta, tzinfo)
_DIGEST_BYTES = 16


@dataclass(frozen=True)
class Fingerprint:
    key: str
    own: bool = False  # it owes something to an upload or to a visitor's fit, so it is never shared


_known: dict[int, Fingerprint] = {}  # by id, for as long as the thing lives
_serial = itertools.count()


def _digest(content: bytes) -> str:
    return hashlib.blake2b(content, digest_size=_DIGEST_BYTES).hexdigest()


def _joined(kind: str, parts: list[Fingerprint], own: bool = False) -> Fingerprint:
    text = repr([kind, *(part.key for part in parts)])
    return Fingerprint(_digest(text.encode()), own or any(part.own for part in parts))


def mark(result: object, origin: Fingerprint) -> None:
    """Let a result be known by what it was made from, so that its arrays need never be read for a key."""
    if isinstance(result, tuple | list):
        for index, part in enumerate(result):
            mark(part, Fingerprint(f"{origin.key}[{index}]", origin.own))
    elif is_dataclass(result) or isinstance(result, pd.DataFrame):
        _know(result, origin)


def _know(thing: object, origin: Fingerprint) -> Fingerprint:
    if id(thing) not in _known:
        weakref.finalize(thing, _known.pop, id(thing), None)
    return _known.setdefault(id(thing), origin)


def _of_table(table: pd.DataFrame | pd.Series | pd.Index) -> Fingerprint:
    labels = list(table.columns) if isinstance(table, pd.DataFrame) else [table.name]
    rows = pd.util.hash_pandas_object(table).to_numpy()
    return _joined("table", [fingerprint(labels), fingerprint(rows)], own=True)


def fingerprint(thing: object) -> Fingerprint:
    """Two things have the same key only if they hold the same.

    Bytes and tables count as the visitor's own, unless they are marked as the result of something shared.
    """
    if isinstance(thing, _PLAIN):
        return Fingerprint(repr(thing))
    if isinstance(thing, Model) and CATALOGUE.get(thing.id) is thing:
        return Fingerprint(f"model {thing.id}")
    if id(thing) in _known:
        return _known[id(thing)]
    if isinstance(thing, bytes):
        # Python keeps this hash with the bytes, so a large upload is read only once.
        return Fingerprint(f"bytes {len(thing)} {hash(thing)}", own=True)
    if isinstance(thing, np.ndarray):
        if thing.dtype.hasobject:
            return fingerprint(thing.tolist())
        return Fingerprint(f"{thing.dtype} {thing.shape} {_digest(thing.tobytes())}")
    if isinstance(thing, pd.DataFrame | pd.Series | pd.Index):
        return _of_table(thing)
    if isinstance(thing, Mapping):
        return _joined("mapping", [fingerprint(item) for item in thing.items()])
    if isinstance(thing, set | frozenset):
        return _joined("set", sorted(map(fingerprint, thing), key=lambda part: part.key))
    if isinstance(thing, tuple | list | range):
        return _joined("sequence", [fingerprint(item) for item in thing])
    if is_dataclass(thing) and not isinstance(thing, type):
        parts = [fingerprint(getattr(thing, field.name)) for field in fields(thing)]
        return _joined(type(thing).__qualname__, parts, own=isinstance(thing, Model) and thing.private)
    # What cannot be looked into, such as a model's formula, is the same only as itself.
    return _know(thing, Fingerprint(f"thing {next(_serial)}", own=not callable(thing)))
