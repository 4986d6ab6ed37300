from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pvlib
import pytest

from solarcore import dump_building, read_building
from solarcore.building.daylight import findings
from solarcore.building.daylight.assessment import assess_daylight
from solarcore.building.daylight.change import garden_changes, window_changes
from solarcore.building.daylight.outside import SunRule, sky_components
from solarcore.building.geometry.house import Facade, Garden, House, Neighbour
from tests.solarcore.building.scenery import box, obj_of, polygons_of, sheets, site_at, weather
from tests.support import run, run_json

SOUTH = np.array([[0.0, -1, 0]])
PLAIN = House(storeys=1, roof="flat", front=Facade(1, reveal=0.3))
BEHIND = Neighbour(distance=13, direction=0, width=9, depth=6, height=3)
LOW = replace(PLAIN, width=150, neighbours=(BEHIND,), gardens=(Garden(0, 7, 8, 6),))
TALL = replace(LOW, storeys=4)


def behind_an_endless_wall(degrees):
    angle = np.radians(degrees)
    return 100 * (3 * (1 - np.sin(angle)) / 14 + 4 * np.cos(angle) ** 2 / (7 * np.pi))


@pytest.mark.parametrize("degrees", [0, 10, 25, 45, 65, 80])
def test_the_vertical_sky_component_meets_its_closed_form(degrees):
    top = 1 + np.tan(np.radians(degrees))
    scene = sheets(wall=[[-900, -1, 0], [900, -1, 0], [900, -1, top], [-900, -1, top]])
    points = np.array([[0.0, 0, 1]])
    assert sky_components(scene, points, SOUTH)[0] == pytest.approx(behind_an_endless_wall(degrees), abs=0.1)


def test_a_window_is_taken_on_the_outer_plane_of_its_wall_and_gets_the_sunshine_that_pvlib_counts():
    window = assess_daylight(PLAIN, weather()).windows().loc["Front window 1.1"]
    assert window["vsc_percent"] == pytest.approx(behind_an_endless_wall(0), abs=0.05)
    hours, place = pvlib.iotools.read_tmy3(Path(pvlib.__path__[0], "data/723170TYA.CSV"), coerce_year=2001)
    times = hours.index[hours["dni"] >= 120] - pd.Timedelta("30min")
    in_front = pvlib.solarposition.get_solarposition(times, place["latitude"], place["longitude"])["azimuth"].between(
        90, 270
    )
    winter = (times.day_of_year <= 80) | (times.day_of_year >= 264)
    assert window["sunshine_percent"] == pytest.approx(100 * in_front.mean(), abs=1)
    assert window["winter_sunshine_percent"] == pytest.approx(100 * (in_front & winter).mean(), abs=1)


@pytest.mark.parametrize(
    "rule", [SunRule(172), SunRule(172, 9, 11.5), SunRule(32, lowest=12), SunRule(355, 14, 24, 20)]
)
def test_hours_of_sun_keep_to_the_clock_and_the_least_height(rule):
    day = pd.Timestamp("2026-01-01") + pd.Timedelta(days=rule.day - 1)
    times = pd.date_range(day, periods=1440, freq="min", tz="America/New_York")
    sun = pvlib.solarposition.get_solarposition(times, 36.1, -79.95)
    clock = times.hour + times.minute / 60
    counted = sun["azimuth"].between(90, 270) & (sun["elevation"] > rule.lowest)
    counted &= (clock >= rule.start) & (clock < rule.end)
    found = assess_daylight(PLAIN, weather()).windows(rule)["sun_hours"]["Front window 1.1"]
    assert found == pytest.approx(counted.sum() / 60, abs=0.1)


def test_winter_is_the_other_half_of_the_year_in_the_south():
    windows = assess_daylight(PLAIN, site_at(-35)).windows()
    assert windows["winter_sunshine_percent"]["Front window 1.1"] < 1
    assert windows["winter_sunshine_percent"]["Back window 1.1"] > 35


def test_a_garden_is_judged_by_its_area_and_not_by_its_mean():
    found = run_json("daylight", Path(__file__).parent / "faults/10_garden.obj", "--lat", 52, "--lon", 4.4, "--offline")
    (garden,) = found["gardens"]
    assert garden["area_m2"] == pytest.approx(400, rel=0.01)
    assert garden["mean_hours"] == pytest.approx(5.1, abs=0.2)
    assert garden["sunny_percent"] == pytest.approx(42, abs=1.5)
    assert "less than the half" in found["findings"][0]


def test_a_taller_house_takes_noticeable_light_from_its_neighbour_and_its_garden():
    rule = SunRule()
    before, after = (assess_daylight(house, site_at(52)) for house in (LOW, TALL))
    windows = window_changes(before.windows(), after.windows(), 52)
    gardens = garden_changes(before.gardens(), after.gardens(), rule)
    facing = windows.loc["Neighbour 1, south window 1.2"]
    # The house is 6 m from a centre 1.6 m up.
    assert facing["vsc_percent_before"] == pytest.approx(
        behind_an_endless_wall(np.degrees(np.arctan2(1.4, 6))), abs=0.2
    )
    assert facing["vsc_percent_after"] == pytest.approx(
        behind_an_endless_wall(np.degrees(np.arctan2(10.4, 6))), abs=0.2
    )
    assert facing["loses_skylight"]
    assert not windows.loc["Neighbour 1, north window 1.2", "loses_skylight"]
    neighbour, garden = findings.change_sentences(windows, gardens, rule)
    assert neighbour.startswith(f"Neighbour 1 loses skylight at {windows['loses_skylight'].sum()} windows and sunshine")
    was, now = facing[["vsc_percent_before", "vsc_percent_after"]]
    assert f"from {was:.1f}% to {now:.1f}%, a ratio of {now / was:.2f}" in neighbour
    assert gardens["sunny_percent_before"].item() == pytest.approx(100 * (1 - 3 * np.tan(np.radians(52)) / 6), abs=4)
    assert garden.endswith("to 0%, which BRE 209 would call noticeable.")
    same = window_changes(before.windows(), before.windows(), 52)
    assert findings.change_sentences(same, gardens[:0], rule)[0].startswith("No window")


@pytest.mark.parametrize(
    ("figure", "was", "now", "azimuth", "latitude", "flagged"),
    [
        ("vsc_percent", 39, 27.1, 0, 50, None),
        ("vsc_percent", 30, 24.1, 0, 50, None),
        ("vsc_percent", 30, 23.9, 0, 50, "loses_skylight"),
        ("sunshine_percent", 40, 24, 265, 50, "loses_sunshine"),
        ("sunshine_percent", 40, 26, 265, 50, None),
        ("sunshine_percent", 40, 24, 275, 50, None),
        ("winter_sunshine_percent", 9, 4, 350, -30, "loses_sunshine"),
        ("winter_sunshine_percent", 9, 6, 350, -30, None),
    ],
)
def test_a_loss_is_noticeable_only_under_both_thresholds(figure, was, now, azimuth, latitude, flagged):
    figures = dict.fromkeys(("vsc_percent", "sunshine_percent", "winter_sunshine_percent", "sun_hours"), 30.0)
    window = pd.DataFrame({"neighbour": "", "azimuth": azimuth, **figures}, ["one"])
    flags = window_changes(window.assign(**{figure: was}), window.assign(**{figure: now}), latitude).filter(
        like="loses"
    )
    assert list(flags.columns[flags.iloc[0]]) == ([flagged] if flagged else [])


def test_variants_that_share_no_name_are_said_to_have_nothing_to_compare():
    found = assess_daylight(LOW, site_at(52))
    windows = found.windows()
    gardens = garden_changes([], found.gardens(), SunRule())
    for before in (windows.rename(index=str.upper), windows[:0]):
        changes = window_changes(before, windows, 52)
        assert "nothing to compare" in findings.change_sentences(changes, gardens, SunRule())[0]


def test_a_glazing_bar_across_the_middle_does_not_hide_the_sky():
    objects = polygons_of("../rooms/shoebox")
    objects["bar"] = box((1.96, -0.26, 0.9), (2.04, -0.14, 2.4))
    sky = assess_daylight(obj_of(**objects), site_at(52)).windows()["vsc_percent"]
    assert sky.tolist() == pytest.approx([behind_an_endless_wall(0)], abs=0.05)


def test_the_windows_of_the_surroundings_are_listed_as_a_neighbours():
    pane = [[4, 19.99, 1], [4, 19.99, 2], [6, 19.99, 2], [6, 19.99, 1]]  # wound inwards
    context = obj_of(house=box((0, 20, 0), (10, 28, 6)), window=[pane])
    model = read_building(obj_of(block=box((-300, 2, 0), (300, 10, 11.5))), unit="m", up="z", context=context)
    (window,) = assess_daylight(model, site_at(52)).windows().itertuples()
    assert window.neighbour
    assert window.vsc_percent == pytest.approx(behind_an_endless_wall(45), abs=0.1)


def test_the_command_compares_two_designs_in_words(tmp_path):
    for name, house in (("before", LOW), ("after", TALL)):
        (tmp_path / f"{name}.json").write_text(dump_building(house))
    flags = ("--before", tmp_path / "before.json", "--room", "Front window 1.1", "--lat", 52, "--lon", 0, "--offline")
    text = run("daylight", tmp_path / "after.json", *flags).stdout
    assert "Neighbour 1 loses skylight at" in text
    assert "Room behind Front window 1.1. This room is too dim" in text
