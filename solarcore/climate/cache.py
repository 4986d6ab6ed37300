"""What is kept on disk between runs: the services' answers, and how long each asked to be left alone."""

import hashlib
import json
import os
import time
import uuid
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import platformdirs

CACHE_VERSION = 1
_MOST_FILES = 2000
_MOST_BYTES = 200e6  # a typical year takes 1.4 MB


class Entry(NamedTuple):
    """A stored text, and when it was saved, in seconds since 1970."""

    body: str
    saved: float


def cache_folder() -> Path:
    """The folder of saved answers: SOLARCORE_CACHE_DIR, or the user's cache folder."""
    return Path(os.environ.get("SOLARCORE_CACHE_DIR") or platformdirs.user_cache_dir("solarcore"))


def entry_path(kind: str, service: str, query: Mapping[str, str]) -> Path:
    """Where an entry lives. Answers saved by earlier versions are found only while this key stays as it is."""
    key = hashlib.sha256(json.dumps([service, dict(query)], sort_keys=True).encode()).hexdigest()[:32]
    return cache_folder() / f"{kind}-{key}.json"


def stored(path: Path) -> Entry | None:
    """The entry at a path; None if it is missing, damaged or of another version."""
    try:
        content = json.loads(path.read_text(encoding="utf-8"))
        if content["version"] != CACHE_VERSION:
            return None
        return Entry(str(content["body"]), float(content["saved"]))
    except (OSError, ValueError, KeyError, TypeError):
        return None


def _drop_oldest(folder: Path) -> None:
    newest_first = sorted(folder.glob("climate-*"), key=lambda file: file.stat().st_mtime, reverse=True)
    total_bytes = 0
    for count, file in enumerate(newest_first, 1):
        total_bytes += file.stat().st_size
        if count > _MOST_FILES or total_bytes > _MOST_BYTES:
            file.unlink()


def store(path: Path, body: str) -> None:
    """Save an entry, and drop the oldest answers once there are too many."""
    with suppress(OSError):  # a read-only or full disk only costs a later request
        path.parent.mkdir(parents=True, exist_ok=True)
        draft = path.with_suffix(f".{uuid.uuid4().hex}")
        draft.write_text(json.dumps({"version": CACHE_VERSION, "saved": time.time(), "body": body}), encoding="utf-8")
        draft.replace(path)
        _drop_oldest(path.parent)
