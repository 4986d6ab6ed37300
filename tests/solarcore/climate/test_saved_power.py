"""Saving POWER for a region, using it, and carrying it to another computer."""

import itertools
import json
import threading
import zipfile

import numpy as np
import pytest
import requests
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st
from pvlib.location import lookup_altitude
from streamlit import config
from streamlit.testing.v1 import AppTest

from dashboard.map.colours import colours_json, colours_note
from dashboard.views.site import offline_data
from solarcore import InputError, Place, assess_site, climate_for
from solarcore.cli.save_power import save_power as command
from solarcore.climate import lookup, save_region
from solarcore.climate.save_region import save_power, tiles_around, tiles_within, world_tiles
from solarcore.climate.saved_power import Tile, import_file, saved_file, saved_tiles
from solarcore.months import yearly_total
from tests.solarcore.climate.answers import DIFFUSE, GLOBAL, power_region, series
from tests.support import said

SPAIN = Tile(40, -10)
MOROCCO = Tile(30, -10)
CHILE = Tile(-40, -80)
MADRID = Place(40.4, -3.7)


def obliging(query, _):
    return 200, power_region(query)


def run(*arguments):
    return CliRunner().invoke(command, [str(argument) for argument in arguments], catch_exceptions=False)


@pytest.fixture(autouse=True)
def no_pause(monkeypatch):
    monkeypatch.setattr(save_region, "PAUSE_SECONDS", 0)


class Waits(threading.Event):
    """A stop signal that notes each wait in place of sitting it out."""

    def __init__(self, clock):
        super().__init__()
        self.seconds = []
        self.clock = clock

    def wait(self, timeout):
        self.seconds.append(round(timeout))
        self.clock.sleep(timeout)
        return self.is_set()


@pytest.mark.parametrize(
    ("place", "sun_cell", "air_latitude", "air_longitude"),
    [
        (MADRID, (40.5, -3.5), 40.5, -3.75),
        (Place(-33.1, -70.9), (-33.5, -70.5), -33, -70.625),
        (Place(40, -10), (40.5, -9.5), 40, -10),
    ],
)
def test_every_click_uses_the_saved_cell_with_no_request(serve, place, sun_cell, air_latitude, air_longitude):
    asked = serve(obliging)
    save_power([SPAIN, CHILE])
    climate = climate_for(place)
    assert climate.ghi == pytest.approx(series(GLOBAL, *sun_cell))
    assert climate.reference_dhi == pytest.approx(series(DIFFUSE, *sun_cell))
    # The year's lapse rate is 5.5 K/km, and the cell's height is that of pvlib's map, whose points straddle its edges.
    points = [
        (air_latitude + north / 12, air_longitude + east / 12)
        for north in np.arange(-2.5, 3)
        for east in np.arange(-3.5, 4)
    ]
    cell_metres = np.mean([lookup_altitude(*point) for point in points])
    warmer = 0.0055 * (cell_metres - climate.temp_air_altitude)
    assert climate.temp_air.mean() == pytest.approx(series("T2M", air_latitude).mean() + warmer, abs=0.5)
    assert climate.temp_range[0] == 9
    assert climate.source == "NASA POWER 2001–2025, saved for offline use" and "v9.9, accessed" in climate.credit
    assert not lookup.is_waiting(place, "power") and len(asked) == 8


def test_offline_the_saved_region_serves_and_the_grid_does_elsewhere(serve, monkeypatch):
    serve(obliging)
    save_power([SPAIN])
    monkeypatch.setenv("SOLARCORE_OFFLINE", "1")
    assert climate_for(MADRID).kind == "power" and climate_for(Place(39.9, -3.7)).kind == "grid"
    assert climate_for(MADRID, "pvgis").label == "NASA POWER, in place of PVGIS"
    assert climate_for(MADRID, "grid").kind == "grid"
    with pytest.raises(InputError, match="needs the internet"):
        save_power([MOROCCO])


def test_it_pauses_between_requests_and_waits_when_asked(serve, waits):
    asked = serve(lambda query, number: (429, b"", {"Retry-After": "60"}) if number == 2 else obliging(query, number))
    reports = []
    assert save_power([SPAIN], reports.append, waits).done == 1
    assert waits.seconds == [2, 2, 60, 2, 2] and "wait 60 seconds" in str(reports[1])
    assert asked[0] == {
        "parameters": GLOBAL, "community": "RE", "format": "JSON",
        "latitude-min": "40", "latitude-max": "50", "longitude-min": "-10", "longitude-max": "0",
    }  # fmt: skip


@pytest.mark.parametrize("failure", [(503, b""), (200, b"<html>"), (429, b"", {"Retry-After": "86400"})])
def test_it_carries_on_after_a_failure(serve, failure):
    serve(lambda query, number: failure if number > 5 else obliging(query, number))
    with pytest.raises(InputError, match="1 of 3 tiles are saved"):
        save_power([SPAIN, MOROCCO, CHILE])
    asked = serve(obliging)
    reports = []
    save_power([SPAIN, MOROCCO, CHILE], reports.append)
    assert [report.done for report in reports] == [1, 2, 3] and len(asked) == 8


@pytest.fixture
def waits(clock, monkeypatch):
    monkeypatch.setattr(save_region, "PAUSE_SECONDS", 2)
    return Waits(clock)


@pytest.mark.parametrize("status", [429, 503])
def test_it_outlasts_a_busy_spell_and_then_asks_less_often(serve, waits, status):
    serve(lambda query, number: (status, b"") if 2 <= number <= 7 else obliging(query, number))
    reports = []
    assert save_power([SPAIN], reports.append, waits).done == 1
    assert waits.seconds == [2, 2, 10, 30, 8, 8]
    assert "next try is in 30 seconds" in reports[2].note


def failing_once(monkeypatch, fault, at_request):
    real = requests.get
    numbers = itertools.count(1)

    def get(*arguments, **options):
        if next(numbers) == at_request:
            raise fault
        return real(*arguments, **options)

    monkeypatch.setattr(requests, "get", get)


@pytest.mark.parametrize(("fault", "at_request"), [(requests.ReadTimeout, 1), (requests.ConnectionError, 3)])
def test_a_time_out_or_a_dropped_line_does_not_end_it(serve, waits, monkeypatch, fault, at_request):
    serve(obliging)
    failing_once(monkeypatch, fault, at_request)
    assert save_power([SPAIN], stop=waits).done == 1
    assert waits.seconds[at_request] == 10


def test_with_no_connection_it_says_so_at_once(serve, waits, monkeypatch):
    serve(obliging)
    failing_once(monkeypatch, requests.ConnectionError, 1)
    with pytest.raises(InputError, match="could not be reached"):
        save_power([SPAIN], stop=waits)
    assert waits.seconds == [2]


def test_it_gives_up_on_a_service_that_stays_busy(serve, waits):
    asked = serve(lambda *_: (429, b""))
    with pytest.raises(InputError, match="0 of 2 tiles are saved"):
        save_power([SPAIN, MOROCCO], stop=waits)
    assert waits.seconds == [2, 10, 30, 120, 300, 900]
    assert len(asked) == 6 * 3


def test_a_refused_tile_does_not_block_the_rest(serve, recorded):
    refusal = 422, recorded("422_region")
    serve(lambda query, number: refusal if query["latitude-min"] == "40" else obliging(query, number))
    with pytest.raises(InputError, match="10 degree"):
        save_power([SPAIN, MOROCCO])
    assert saved_tiles() == {MOROCCO}


def test_the_recorded_regional_answer(serve, recorded):
    # Its one cell holds clearness, here passed off as each parameter. The gaps are the polar night.
    body = recorded("svalbard").replace(b"dimensionless", b"kW-hr/m^2/day")
    serve(lambda query, _: (200, body.replace(b"ALLSKY_KT", query["parameters"].encode())))
    save_power([Tile(70, 10)])
    climate = climate_for(Place(78.2, 15.6), offline=True)
    assert climate.ghi[[0, 3, 11]].tolist() == [0, 0.53, 0] and "2001–2025" in climate.source
    assert climate_for(Place(70.1, 19), offline=True).kind != "power"
    with pytest.raises(InputError, match="another region"):
        save_power([SPAIN])


def test_stopping_keeps_whole_tiles(serve):
    stop = threading.Event()
    asked = serve(lambda query, number: (number == 6 and stop.set()) or obliging(query, number))
    assert save_power([SPAIN, MOROCCO], stop=stop).done == 1 and saved_tiles() == {SPAIN} and len(asked) == 6


def test_the_time_to_go_is_four_requests_a_tile(monkeypatch):
    monkeypatch.setattr(save_region, "PAUSE_SECONDS", 2)
    assert str(save_region.Progress(10, 40)) == f"10 of 40 tiles saved, about {30 * 4 * 3.5 / 60:.0f} minutes to go."


def test_regions():
    assert set(tiles_within(36, -10, 44, 0)) == {SPAIN, MOROCCO}
    assert set(tiles_within(-20, 175, -15, -175)) == {Tile(-20, 170), Tile(-20, -180)}
    assert len(tiles_within(-90, -180, 90, 180)) == 648
    world = world_tiles()
    assert {SPAIN, Tile(0, 170), Tile(70, 10)} <= set(world) and Tile(-50, -130) not in world and len(world) < 420


@given(st.floats(-90, 90), st.floats(-180, 180), st.floats(1, 5000))
def test_a_region_holds_its_place_first(latitude, longitude, kilometres):
    tiles = tiles_around(Place(latitude, longitude), kilometres)
    assert tiles[0] == Tile.holding(latitude, longitude) and set(tiles) <= set(tiles_within(-90, -180, 90, 180))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("--region 44,0,36,4", "south below north"), ("--region 1,2,3", "four numbers"), ("--lat 4", "both"),
        ("--region nan,0,36,4", "south below north"), ("--world --lat 4", "only one"), ("--export x", "Nothing is"),
        ("--lat 4 --lon 4 --km -1", "above 0"), ("--import missing.zip", "no file"),
    ],
)  # fmt: skip
def test_bad_options(arguments, words):
    with pytest.raises(InputError, match=words):
        run(*arguments.split())


def test_the_command_saves_and_the_file_travels(serve, tmp_path, monkeypatch):
    serve(obliging)
    stick = tmp_path / "stick.zip"
    result = run("--lat", 45, "--lon", -5, "--km", 100, "--export", stick, "--json")
    assert json.loads(result.stdout)["tiles"] == [{"south": 40, "west": -10}] and "1 of 1 tiles" in result.stderr
    expected = climate_for(MADRID).ghi
    monkeypatch.setenv("SOLARCORE_CACHE_DIR", str(tmp_path / "another computer"))
    run("--region", "31,-9,32,-8")
    monkeypatch.setenv("SOLARCORE_OFFLINE", "1")
    assert "2, of which 1 are new" in run("--import", stick).stdout and import_file(stick) == 0
    assert climate_for(MADRID).ghi == pytest.approx(expected)


@pytest.mark.parametrize(
    ("member", "old", "new", "words"),
    [
        ("solarcore.json", '"version": 1', '"version": 2', "newer solarcore"), ("solarcore.json", "{", "[", "damaged"),
        ("40_-10/T2M.json", "[[", "[[1],[", "damaged"), ("40_-10/T2M.json", "v9.9", "<b>", "damaged"),
        (f"40_-10/{GLOBAL}.json", "[[40.5", "[[1e308", "damaged"),
    ],
)  # fmt: skip
def test_a_bad_file_is_refused_and_never_hides_the_grid(serve, tmp_path, member, old, new, words):
    serve(obliging)
    save_power([SPAIN])
    with zipfile.ZipFile(saved_file()) as good, zipfile.ZipFile(tmp_path / "bad.zip", "w") as bad:
        for name in good.namelist():
            text = good.read(name).decode()
            bad.writestr(name, text.replace(old, new) if name == member else text)
    saved_file().unlink()
    with pytest.raises(InputError, match=words):
        import_file(tmp_path / "bad.zip")
    assert not saved_file().exists()
    (tmp_path / "bad.zip").replace(saved_file())
    climate = climate_for(MADRID, offline=True)
    assert climate.kind == "grid" and said(climate, words) and json.loads(colours_json())


def test_the_maps_colours_follow(serve):
    def squares():
        return {(latitude, longitude): values for latitude, longitude, *values in json.loads(colours_json())}

    before = squares()
    assert colours_note() == "rough"
    serve(obliging)
    save_power([SPAIN])
    after = squares()
    assert after[42, -3][0] == pytest.approx(yearly_total(series(GLOBAL, 42, -3)), abs=2)
    assert after[42, -3][1] == pytest.approx(assess_site(climate_for(Place(42, -3))).headline["share"].value, abs=4)
    assert after[36, -3] == before[36, -3] and "where saved" in colours_note()


@pytest.mark.parametrize("middle", [(42, -3), (24, 45), (-24, 135), (9, 9)])
def test_the_shipped_colours_are_what_a_click_gives(middle):
    *_, ghi, share = next(row for row in json.loads(colours_json()) if tuple(row[:2]) == middle)
    headline = assess_site(Place(middle[0] - 0.25, middle[1] - 0.25)).headline
    assert (ghi, share) == pytest.approx((headline["ghi"].value, headline["share"].value), abs=1)


@pytest.fixture
def panel(monkeypatch):
    monkeypatch.setattr(offline_data, "_SAVE", save_region.BackgroundSave())
    before = config.get_option("server.address")

    def draw(address):
        config.set_option("server.address", address)
        code = "from dashboard.views.site.offline_data import *\noffline_data(Place(45, -5))"
        app = AppTest.from_string(code, default_timeout=60).run()
        assert not app.exception
        return app

    yield draw
    config.set_option("server.address", before)


@pytest.mark.parametrize("address", ["0.0.0.0", "::", "school.example", None])
def test_a_class_cannot_start_a_download(serve, panel, address):
    asked = serve(obliging)
    app = panel(address)  # only the setting is read; nothing listens there
    assert not app.button and not asked and "only its host" in app.caption[0].value


def test_the_button_starts_one_download(serve, panel):
    release = threading.Event()
    asked = serve(lambda query, number: release.wait(60) and obliging(query, number))
    app = panel("127.0.0.1").button("offline_save").click().run()
    offline_data._SAVE.start([CHILE])
    assert [button.key for button in app.button] == ["offline_stop"]
    release.set()
    offline_data._SAVE._thread.join(60)
    assert saved_tiles() == set(tiles_around(Place(45, -5))) and len(asked) == 4 * len(saved_tiles())
    assert "All of this region is saved" in app.run().caption[0].value
    assert f"that includes this place ({len(saved_tiles())} of" in app.markdown[0].value
