"""The clients, against a loopback server that replays recorded answers."""

import json
import socket
import threading

import numpy as np
import pytest

from solarcore import InputError, Place, climate_for
from solarcore.climate import cache, lookup, power, web
from solarcore.climate.power import parse_climatology, power_climate
from solarcore.climate.pvgis import pvgis_climate
from solarcore.climate.web import ServiceError
from tests.solarcore.climate import answers
from tests.support import said

FOREST = Place(48.07, 7.92)
INVENTED = answers.power_point(48.07)
JANUARY = answers.series(answers.GLOBAL, 48.07)[0]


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
    climate = power_climate(Place(40.02, -105.27, altitude=1801.15))  # the height of POWER's cell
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


def test_an_unknown_unit_is_refused(serve):
    serve((200, INVENTED.replace(b"kW-hr/m^2/day", b"langley"), 0))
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
def test_back_off(serve, status):
    asked = serve((status, b"busy", 0), (status, b"busy", 0), (200, INVENTED, 0), (status, b"busy", 0))
    assert power_climate(FOREST).ghi[0] == JANUARY and len(asked) == 3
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
        monkeypatch.setenv("SOLARCORE_OFFLINE", "0")
        with pytest.raises(InputError, match=r"could not be reached.*open sea.*type twelve"):
            climate_for(Place(-40, -120))


def test_the_grid_stands_in_until_a_slow_answer_arrives(serve):
    release = threading.Event()
    serve((200, INVENTED, release))
    assert climate_for(FOREST, wait_seconds=0).kind == "grid" and lookup.is_waiting(FOREST, "power")
    release.set()
    assert climate_for(FOREST).kind == "power"


def test_the_cache_serves_offline_and_survives_damage(serve, monkeypatch):
    asked = serve((200, INVENTED, 0))
    power_climate(FOREST), power_climate(FOREST)
    assert len(asked) == 1
    monkeypatch.setenv("SOLARCORE_OFFLINE", "1")
    assert climate_for(FOREST).kind == "power"
    (entry,) = cache.cache_folder().iterdir()
    assert json.loads(entry.read_text()).keys() == {"version", "saved", "body"}
    for damage in (b"\xff\x00", b"[]", b'{"version": 1, "saved": 1e99, "body": "{}"}'):
        entry.write_bytes(damage)
        assert power_climate(FOREST).ghi[0] == JANUARY


def test_a_cache_that_cannot_be_written_is_harmless(serve, monkeypatch, tmp_path):
    (tmp_path / "a file").write_text("")
    monkeypatch.setenv("SOLARCORE_CACHE_DIR", str(tmp_path / "a file" / "cache"))
    serve((200, INVENTED, 0))
    assert power_climate(FOREST).ghi[0] == JANUARY


def test_the_cache_is_bounded(serve, monkeypatch):
    monkeypatch.setattr(cache, "_MOST_FILES", 2)
    serve((200, INVENTED, 0))
    for longitude in range(4):
        power_climate(Place(48, longitude))
    assert len(list(cache.cache_folder().iterdir())) == 2


def test_pvgis_months_are_averaged_over_the_years(serve, recorded):
    serve((200, recorded("MRcalc"), 0))
    januaries = [row["H(h)_m"] for row in json.loads(recorded("MRcalc"))["outputs"]["monthly"] if row["month"] == 1]
    climate = climate_for(Place(45, 8), "pvgis")
    assert climate.ghi[0] == pytest.approx(sum(januaries) / 19 / 31) and climate.source == "PVGIS-SARAH3 2005–2023"


def test_pvgis_months_from_an_invented_answer(serve):
    asked = serve((200, answers.pvgis_months({2009: np.full(12, 1.0), 2010: np.full(12, 2.0)}), 0))
    climate = climate_for(FOREST, "pvgis")
    assert climate.ghi == pytest.approx(np.full(12, 1.5)) and climate.reference_dhi == pytest.approx(np.full(12, 0.6))
    assert climate.source == "PVGIS-TEST 2009–2010" and climate.label == "PVGIS" and "usehorizon=0" in asked[0]


def test_offline_as_a_keyword_uses_saved_answers_however_old(serve, monkeypatch):
    asked = serve((200, INVENTED, 0))
    unsaved = climate_for(FOREST, offline=True)
    assert (unsaved.label, asked) == ("Offline world grid, in place of NASA POWER", [])
    climate_for(FOREST)
    (entry,) = cache.cache_folder().iterdir()
    entry.write_text(json.dumps(json.loads(entry.read_text()) | {"saved": 0}))
    by_keyword = climate_for(FOREST, offline=True)
    monkeypatch.setenv("SOLARCORE_OFFLINE", "1")
    for climate in (by_keyword, climate_for(FOREST)):
        assert (climate.label, climate.ghi[0], len(asked)) == ("NASA POWER", JANUARY, 1)


def test_an_entry_of_version_1_opens_under_its_key():
    cache.cache_folder().mkdir()
    entry = {"version": 1, "saved": 1e9, "body": answers.power_point(40.02).decode()}
    (cache.cache_folder() / "climate-553b4ea2a2f05e75b64973eb922f7ed2.json").write_text(json.dumps(entry))
    climate = climate_for(Place(40.02, -105.27))
    assert climate.ghi == pytest.approx(answers.series(answers.GLOBAL, 40.02)) and "2001-09-09" in climate.credit


def test_the_cache_is_bounded_in_bytes(serve, monkeypatch):
    monkeypatch.setattr(cache, "_MOST_BYTES", 3 * len(INVENTED))
    serve((200, INVENTED, 0))
    for longitude in range(4):
        power_climate(Place(48, longitude))
    assert len(list(cache.cache_folder().iterdir())) == 2


def test_a_mirror_moves_every_tool_of_the_service(monkeypatch):
    monkeypatch.setenv("SOLARCORE_POWER_URL", "http://127.0.0.1/api/climatology/point")
    assert power.tool_address("monthly/point") == "http://127.0.0.1/api/monthly/point"
    monkeypatch.delenv("SOLARCORE_POWER_URL")
    assert power.tool_address("climatology/point").endswith("nasa.gov/api/temporal/climatology/point")
