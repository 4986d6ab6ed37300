"""The clients, against a loopback server that replays recorded answers."""

import json
import socket
import threading

import numpy as np
import pytest

from solarcore import InputError, Place, climate_for
from solarcore.climate import lookup, web
from solarcore.climate.power import parse_climatology, power_climate
from solarcore.climate.pvgis import pvgis_climate
from solarcore.climate.web import ServiceError
from tests.support import replay, said

FOREST = Place(48.07, 7.92)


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
def serve(monkeypatch, request):
    monkeypatch.setenv("SOLARCORE_OFFLINE", "0")
    monkeypatch.setattr(web, "BACK_OFF_SECONDS", (0.01, 0.01))
    monkeypatch.setattr(lookup, "REQUESTS", lookup.Requests())

    def start(*answers):
        server = replay(*answers)
        url, asked = server.__enter__()
        request.addfinalizer(lambda: server.__exit__(None, None, None))
        for service in ("POWER", "PVGIS"):
            monkeypatch.setenv(f"SOLARCORE_{service}_URL", url)
        return asked

    return start


@pytest.mark.parametrize(
    ("name", "place", "january", "period"),
    [
        ("blackforest", FOREST, 1.0, "2001–2020"),
        ("ankara", Place(39.9, 32.86), 1.9666, "2018–2024"),
        ("athens", Place(37.98, 23.73), 8.68 / 3.6, "2020–2022"),
    ],
)
def test_recorded_climatologies(serve, recorded, name, place, january, period):
    asked = serve((200, recorded(name), 0))
    climate = power_climate(place)
    assert climate.ghi[0] == pytest.approx(january) and period in climate.source and "Langley" in climate.credit
    assert f"latitude={place.latitude:.2f}" in asked[0] and "user=" not in asked[0]


def test_diffuse_is_a_reference_and_record_temperatures_are_not_used(serve, recorded):
    serve((200, recorded("blackforest"), 0), (200, recorded("boulder"), 0), (200, recorded("athens"), 0))
    assert power_climate(FOREST).reference_dhi[5] == 2.88
    boulder = json.loads(recorded("boulder"))["properties"]["parameter"]
    climate = power_climate(Place(40.02, -105.27))
    assert (climate.ghi[6], climate.temp_air[0]) == (boulder["ALLSKY_SFC_SW_DWN"]["JUL"], boulder["T2M"]["JAN"])
    assert power_climate(Place(37.98, 23.73)).temp_range is None


@pytest.mark.parametrize("name", ["iran", "svalbard", "southpole_t2m"])
def test_answers_without_irradiation(serve, recorded, name):
    serve((200, recorded(name), 0))
    with pytest.raises(ServiceError, match="no complete"):
        power_climate(FOREST)


def test_fill_values(serve, recorded):
    assert (
        np.isnan(parse_climatology(recorded("svalbard").decode()).series["ALLSKY_KT"]).tolist()
        == [True] + [False] * 9 + [True] * 2
    )
    serve((200, recorded("blackforest").replace(b'"MAR":3.04', b'"MAR":-999.0'), 0))
    with pytest.raises(ServiceError, match="no complete"):
        power_climate(FOREST)


def test_an_unknown_unit_is_refused(serve, recorded):
    serve((200, recorded("blackforest").replace(b"kW-hr/m^2/day", b"langley"), 0))
    with pytest.raises(ServiceError, match="langley"):
        power_climate(FOREST)


@pytest.mark.parametrize(
    ("client", "status", "name", "words"),
    [
        (power_climate, 422, "422_longitude", "correct longitude"), (power_climate, 422, "422_region", "10 degree"),
        (pvgis_climate, 400, "400_sea", "over the sea"), (pvgis_climate, 400, "400_coverage", "spatial coverage"),
    ],
)  # fmt: skip
def test_recorded_errors_are_quoted_and_not_retried(serve, recorded, client, status, name, words):
    asked = serve((status, recorded(name), 0))
    with pytest.raises(ServiceError, match=words):
        client(FOREST)
    assert len(asked) == 1


@pytest.mark.parametrize("status", [429, 503])
def test_back_off(serve, recorded, status):
    asked = serve((status, b"busy", 0), (status, b"busy", 0), (200, recorded("blackforest"), 0), (status, b"busy", 0))
    assert power_climate(FOREST).ghi[0] == 1.0 and len(asked) == 3
    with pytest.raises(ServiceError, match=str(status)):
        power_climate(Place(48, 8))


@pytest.mark.parametrize("source", ["power", "pvgis"])
def test_a_web_page_falls_back_and_the_failure_is_remembered(serve, source):
    asked = serve((200, b"<html>Request Rejected</html>", 0))
    for place in (FOREST, Place(50, 10)):
        climate = climate_for(place, source)
        assert climate.kind == "grid" and said(climate, "web page") and said(climate, "rough estimate")
    assert len(asked) == 1


def test_a_time_out(serve, monkeypatch):
    monkeypatch.setattr(web, "TIMEOUT_SECONDS", (1, 0.05))
    serve((200, b"", threading.Event()))
    assert said(climate_for(FOREST), "did not answer in time")


def test_an_unreachable_service_at_sea(serve, monkeypatch):
    with socket.socket() as ours_but_deaf:
        ours_but_deaf.bind(("127.0.0.1", 0))
        monkeypatch.setenv("SOLARCORE_POWER_URL", f"http://127.0.0.1:{ours_but_deaf.getsockname()[1]}/")
        with pytest.raises(InputError, match=r"could not be reached.*open sea.*type twelve"):
            climate_for(Place(-40, -120))


def test_the_grid_stands_in_until_a_slow_answer_arrives(serve, recorded):
    release = threading.Event()
    serve((200, recorded("blackforest"), release))
    assert climate_for(FOREST, wait_seconds=0).kind == "grid" and lookup.is_waiting(FOREST, "power")
    release.set()
    assert climate_for(FOREST).kind == "power"


def test_the_cache_serves_offline_and_survives_damage(serve, recorded, monkeypatch):
    asked = serve((200, recorded("blackforest"), 0))
    power_climate(FOREST), power_climate(FOREST)
    assert len(asked) == 1
    monkeypatch.setenv("SOLARCORE_OFFLINE", "1")
    assert climate_for(FOREST).kind == "power"
    (entry,) = web.cache_folder().iterdir()
    assert json.loads(entry.read_text()).keys() == {"version", "saved", "body"}
    for damage in (b"\xff\x00", b"[]", b'{"version": 1, "saved": 1e99, "body": "{}"}'):
        entry.write_bytes(damage)
        assert power_climate(FOREST).ghi[0] == 1.0


def test_a_cache_that_cannot_be_written_is_harmless(serve, recorded, monkeypatch, tmp_path):
    (tmp_path / "a file").write_text("")
    monkeypatch.setenv("SOLARCORE_CACHE_DIR", str(tmp_path / "a file" / "cache"))
    serve((200, recorded("blackforest"), 0))
    assert power_climate(FOREST).ghi[0] == 1.0


def test_the_cache_is_bounded(serve, recorded, monkeypatch):
    monkeypatch.setattr(web, "_CACHE_FILES", 2)
    serve((200, recorded("blackforest"), 0))
    for longitude in range(4):
        power_climate(Place(48, longitude))
    assert len(list(web.cache_folder().iterdir())) == 2


def test_pvgis_months_are_averaged_over_the_years(serve, recorded):
    serve((200, recorded("MRcalc"), 0))
    januaries = [row["H(h)_m"] for row in json.loads(recorded("MRcalc"))["outputs"]["monthly"] if row["month"] == 1]
    climate = climate_for(Place(45, 8), "pvgis")
    assert climate.ghi[0] == pytest.approx(sum(januaries) / 19 / 31) and climate.source == "PVGIS-SARAH3 2005–2023"
