import threading
import time

import pytest

from dashboard.session import turns


@pytest.fixture(autouse=True)
def empty_queue(monkeypatch):
    monkeypatch.setattr(turns, "_last", None)
    monkeypatch.setattr(turns, "_LONGEST_TURN_SECONDS", 60)
    monkeypatch.setattr(turns, "_BUSY_SECONDS", 0.01)


def queue_up(draw, say_busy=lambda: None):
    def ask():
        with turns.turn(say_busy):
            draw()

    last = turns._last
    thread = threading.Thread(target=ask, daemon=True)
    thread.start()
    while turns._last is last:
        time.sleep(0.001)
    return thread


def test_pages_are_drawn_in_order_and_those_who_wait_are_told(monkeypatch):
    monkeypatch.setattr(turns, "_IDLE_SHARE", 0)
    drawn = []
    told = threading.Event()
    with turns.turn(pytest.fail):
        threads = [queue_up(lambda number=number: drawn.append(number), told.set) for number in range(5)]
        assert told.wait(30)
        assert drawn == []
    for thread in threads:
        thread.join(30)
    assert drawn == [0, 1, 2, 3, 4]


@pytest.mark.parametrize("settings", [{"_IDLE_SHARE": 0, "_LONGEST_TURN_SECONDS": 0.01}, {}], ids=["long", "idle"])
def test_a_long_or_idle_page_holds_nobody_up(settings, monkeypatch):
    for name, value in settings.items():
        monkeypatch.setattr(turns, name, value)
    drawn = threading.Event()
    with turns.turn(pytest.fail):
        queue_up(drawn.set)
        assert drawn.wait(30)
