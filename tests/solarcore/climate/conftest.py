import time
from contextlib import ExitStack

import pytest

from solarcore.climate import background, web
from tests.solarcore.climate.answers import answering
from tests.support import replay


@pytest.fixture
def recorded(data):
    def body(name):
        if name == "athens":  # its client stored the header and the table apart
            return b"".join(
                (data / "services" / f"power_climatology_AG_athens_MJ.{part}").read_bytes()
                for part in ("header.txt", "table.csv")
            )
        return next((data / "services").glob(f"*{name}*")).read_bytes()

    return body


@pytest.fixture
def serve(monkeypatch):
    """Go online, with both services on loopback: give answers to replay, or one function that answers."""
    monkeypatch.setattr(web, "BACK_OFF_SECONDS", (0.01, 0.01))
    monkeypatch.setattr(background, "REQUESTS", background.Requests())
    with ExitStack() as servers:

        def start(*answers):
            url, asked = servers.enter_context(answering(answers[0]) if callable(answers[0]) else replay(*answers))
            for service in ("POWER", "PVGIS"):
                monkeypatch.setenv(f"SOLARCORE_{service}_URL", url)
            monkeypatch.setenv("SOLARCORE_OFFLINE", "0")
            return asked

        yield start


class Clock:
    """Stands in for the time module: sleeping only moves it on."""

    strftime = staticmethod(time.strftime)
    gmtime = staticmethod(time.gmtime)

    def __init__(self):
        self.slept = 0.0

    def time(self):
        return time.time() + self.slept

    monotonic = time

    def sleep(self, seconds):
        self.slept += seconds


@pytest.fixture
def clock(monkeypatch):
    ours = Clock()
    monkeypatch.setattr(web, "time", ours)
    monkeypatch.setattr(background, "time", ours)
    return ours
