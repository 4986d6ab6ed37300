"""How much of the computer the visitors may use, together and each."""

import math
import os
from functools import cache
from pathlib import Path

from dashboard.server import hosting
from solarcore.errors import InputError, quoted

_MEMORY = "SOLARCORE_MEMORY_MB"
_VISITOR = "SOLARCORE_VISITOR_MB"
_CONTAINER = Path("/sys/fs/cgroup")
_VISITORS_TO_FILL = 4  # on a shared server, it takes at least this many to use up the room
_BYTES_PER_WORKER = 1_500_000_000  # of the computer's memory, of which a worker takes about a quarter


def _set_bytes(variable: str) -> int | None:
    text = os.environ.get(variable)
    if not text:
        return None
    if not text.isdecimal() or not int(text):
        raise InputError(f"{variable} is {quoted(text)}. Give a whole number of megabytes, such as 2000.")
    return int(text) * 1_000_000


def check_settings() -> None:
    for variable in (_MEMORY, _VISITOR):
        _set_bytes(variable)


def _container_numbers(name: str) -> list[int]:
    """One of a Linux container's limits. It is empty outside a container, or if there is no limit."""
    try:
        return [int(word) for word in (_CONTAINER / name).read_text(encoding="ascii").split()]
    except (OSError, ValueError):
        return []


def _memory() -> int:
    import psutil

    return min([psutil.virtual_memory().total, *_container_numbers("memory.max")])


def _cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    match _container_numbers("cpu.max"):
        case [quota, period]:
            return min(cores, math.ceil(quota / period))
        case _:
            return cores


@cache
def most_workers() -> int:
    return max(1, min(_cores(), _memory() // _BYTES_PER_WORKER))


@cache
def limit() -> int:
    """Bytes. A quarter of the computer's memory leaves room for reading a file, and for everything else it runs."""
    return _set_bytes(_MEMORY) or _memory() // 4


def visitor_limit() -> int:
    """Bytes that one tab may hold."""
    usual = limit() if hosting.current().is_private else limit() // _VISITORS_TO_FILL
    return min(_set_bytes(_VISITOR) or usual, limit())


def _shortfall(size: int, free: int) -> str:
    return f"There is no room for this: it needs {size / 1e6:,.1f} MB, and {max(free, 0) / 1e6:,.1f} MB is free"


def refusal(size: int, free: int) -> str:
    return (
        f"{_shortfall(size, free)} of the {limit() / 1e6:,.0f} MB that all visitors share. Your other work is "
        "untouched. Use a smaller file, remove one, or try again when others have closed their tabs."
    )


def visitor_refusal(size: int, free: int) -> str:
    return (
        f"{_shortfall(size, free)} of the {visitor_limit() / 1e6:,.0f} MB that each visitor may use. Your other work "
        "is untouched. Use a smaller file, or remove one."
    )
