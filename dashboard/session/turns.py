"""Pages are drawn one at a time, in the order asked. Threads that draw at once only slow each other down."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

_BUSY_SECONDS = 2.0  # of waiting, after which the visitor is told
_LONGEST_TURN_SECONDS = 0.4  # a long job then goes on beside the next page, so that it holds nobody up
_GLANCE_SECONDS = 0.05
_IDLE_SHARE = 0.2  # a page that uses less of a core than this is waiting for something, such as the network


@dataclass
class _Turn:
    begun: threading.Event = field(default_factory=threading.Event)
    ended: threading.Event = field(default_factory=threading.Event)
    over_at: float = 0.0

    def wait_until_over(self) -> None:
        self.begun.wait()
        while time.monotonic() < self.over_at:
            used = time.process_time()
            if self.ended.wait(_GLANCE_SECONDS) or time.process_time() - used < _IDLE_SHARE * _GLANCE_SECONDS:
                return


_lock = threading.Lock()
_last: _Turn | None = None


@contextmanager
def turn(say_busy: Callable[[], None]) -> Iterator[None]:
    """Wait for those who asked earlier. `say_busy` is called once if that takes long."""
    global _last
    mine = _Turn()
    with _lock:
        before = _last
        _last = mine
    try:
        try:
            if before and not before.begun.wait(_BUSY_SECONDS):
                say_busy()
        finally:
            # Even a page that has been called off keeps its place, or the next would jump the queue.
            if before:
                before.wait_until_over()
            mine.over_at = time.monotonic() + _LONGEST_TURN_SECONDS
            mine.begun.set()
        yield
    finally:
        mine.ended.set()
