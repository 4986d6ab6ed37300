"""Retry-After, and the bounds on threads and on the queue."""

import threading

import pytest
from hypothesis import given
from hypothesis import strategies as st

from solarcore import Place, climate_for
from solarcore.climate import lookup, web
from solarcore.climate.power import power_climate
from solarcore.climate.web import ServiceError, retry_after
from tests.solarcore.climate.answers import power_point
from tests.support import said

HERE = Place(48, 8)
THERE = Place(48, 10)
NOON = "Sun, 06 Nov 1994 12:00:00 GMT"


def busy_once(**headers):
    return lambda _, number: (429, b"", headers) if number == 1 else (200, power_point(48))


@pytest.mark.parametrize(
    ("text", "seconds"),
    [
        ("120", 120), (" 2.5 ", 2.5), ("0", 0), ("1e99", 7 * 86400), ("-5", None), ("nan", None), ("soon", None),
        ("Sun, 06 Nov 1994 12:01:30 GMT", 90), ("Sunday, 06-Nov-94 13:00:00 GMT", 3600),
        ("Sun Nov  6 12:00:07 1994", 7), ("Sun, 06 Nov 1994 11:00:00 GMT", 0),
    ],
)  # fmt: skip
def test_retry_after_in_every_form(text, seconds):
    assert retry_after({"Retry-After": text, "Date": NOON}) == seconds


@given(st.text(max_size=40))
def test_no_header_gives_a_wait_without_end(text):
    assert 0 <= (retry_after({"Retry-After": text}) or 0) <= 7 * 86400


@pytest.mark.parametrize("wait", ["8", "Sun, 06 Nov 1994 12:00:08 GMT"])
def test_a_short_wait_is_sat_out(serve, clock, wait):
    asked = serve(busy_once(**{"Retry-After": wait, "Date": NOON}))
    assert power_climate(HERE).kind == "power" and len(asked) == 2 and 7 < clock.slept < 9


@pytest.mark.parametrize(("wait", "words"), [(60, "60 seconds"), (3600, "60 minutes")])
def test_a_long_wait_holds_for_every_place_until_it_is_over(serve, clock, wait, words):
    asked = serve(busy_once(**{"Retry-After": str(wait)}))
    assert said(climate_for(HERE), f"wait {words}") and clock.slept == 0
    clock.sleep(wait - 20)
    assert climate_for(THERE).kind == "grid" and len(asked) == 1
    clock.sleep(21)
    assert climate_for(HERE).kind == climate_for(THERE).kind == "power"


def test_the_wait_carries_over_to_the_next_run(serve, monkeypatch):
    asked = serve(busy_once(**{"Retry-After": "600"}))
    for place in (HERE, THERE):
        with pytest.raises(ServiceError, match="10 minutes"):
            power_climate(place)
        monkeypatch.setattr(web, "_holds", {})
    assert len(asked) == 1


def test_many_places_share_two_threads_and_a_short_queue(serve):
    release = threading.Event()
    asked = serve(*[(200, power_point(48), delay) for delay in (0, release)])
    power_climate(HERE)
    before = {thread for thread in threading.enumerate() if thread.name == "solarcore-request"}
    places = [Place(48, 11 + number / 10) for number in range(60)]
    try:
        waiting = [lookup.is_waiting(place, "power") for place in places]
        assert len({thread for thread in threading.enumerate() if thread.name == "solarcore-request"} - before) == 2
        assert all(waiting) and sum(lookup.is_waiting(place, "power") for place in places) <= 2 + 32
        assert any(said(climate_for(place, wait_seconds=0), "Too many places") for place in places[:5])
        assert climate_for(HERE, wait_seconds=0).kind == "power"  # a saved answer does not queue
    finally:
        release.set()
    assert all(climate_for(place).kind == "power" for place in places[-30:]) and len(asked) <= 1 + 2 + 32
