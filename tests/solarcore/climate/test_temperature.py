"""Every source's temperature is brought to the place's own height."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.temperature import station_errors
from benchmarks.thermometers import thermometers
from solarcore import Place, assess_site, climate_for, find_place, hourly_year, sun, typed_climate
from solarcore.climate.power import parse_climatology, power_climate
from solarcore.climate.pvgis import pvgis_climate
from solarcore.sky import atmosphere
from tests.solarcore.climate.answers import power_point, pvgis_months, series

BOLZANO = Place(46.5, 11.35)
JUNGFRAU = Place(46.54, 7.96)


@pytest.mark.parametrize(
    ("name", "metres"),
    [("Bolzano, Italy", 262), ("Innsbruck", 574), ("Quito", 2850), ("Kathmandu", 1340), ("Hamburg", 6)],
)
def test_a_town_has_its_own_height(name, metres):
    assert atmosphere.altitude(find_place(name)) == pytest.approx(metres, abs=30)


def test_a_given_height_comes_first_and_a_summit_is_no_town():
    assert atmosphere.altitude(Place(46.5, 11.35, altitude=1200)) == 1200
    assert atmosphere.altitude(JUNGFRAU) > 2500


def test_bolzano_has_cold_winters_and_hot_summers():
    climate = climate_for(BOLZANO, "grid")
    assert climate.temp_air[[0, 6]] == pytest.approx([1, 23], abs=1.5)
    assert climate.doubt.temperature_trusted


def test_the_south_is_warmest_in_january():
    assert climate_for(Place(-34.6, -58.4), "grid").temp_air.argmax() == 0


def test_against_stations(data):
    errors = station_errors(thermometers(data))
    assert len(errors) >= 10
    assert errors["rmse"].median() < 1.6  # most are single years, whose weather is part of this
    assert abs(errors["bias"].mean()) < 0.5


@given(st.floats(0, 4000))
def test_higher_is_colder_by_the_lapse_rate(metres):
    low = climate_for(Place(46.5, 11.35, altitude=0), "grid").temp_air
    high = climate_for(Place(46.5, 11.35, altitude=metres), "grid").temp_air
    assert (low - high)[[0, 6]] == pytest.approx([0.0045 * metres, 0.0065 * metres], abs=1e-9)


def test_a_mountain_is_doubtful_until_its_height_is_given():
    assert not climate_for(JUNGFRAU, "grid").doubt.temperature_trusted
    assert climate_for(Place(46.54, 7.96, altitude=3500), "grid").doubt.temperature_trusted
    assert climate_for(Place(52.7, 19), "grid").doubt.temperature_k < 1.2


def test_power_is_moved_from_its_cell(serve):
    serve((200, power_point(-10), 0))  # its cell lies at 100 m
    climate = power_climate(Place(-10, 0, altitude=1100))
    assert climate.temp_air == pytest.approx(series("T2M", -10) - 5.5)


@pytest.mark.parametrize(("name", "metres"), [("boulder", 1801.15), ("ankara", 1128.1)])
def test_the_height_of_powers_cell_is_read_in_both_formats(recorded, name, metres):
    assert parse_climatology(recorded(name).decode()).cell_metres == metres


@pytest.mark.parametrize(("place", "july"), [(BOLZANO, 11 + 6.5), (JUNGFRAU, 11)])
def test_pvgis_keeps_its_own_height_outside_a_town(serve, place, july):
    answer = json.loads(pvgis_months({2021: 0.5 * sun.extraterrestrial_monthly(46.5)}))
    answer["inputs"]["location"] = {"elevation": atmosphere.altitude(BOLZANO) + 1000}
    serve((200, json.dumps(answer).encode(), 0))
    climate = pvgis_climate(place)
    assert climate.temp_air[6] == pytest.approx(july)
    assert climate.doubt.temperature_trusted


@pytest.mark.parametrize("typed", [False, True])
def test_it_reaches_the_hourly_year(typed):
    climate = climate_for(BOLZANO, "grid")
    year = hourly_year(assess_site(typed_climate(BOLZANO, climate.ghi) if typed else climate))
    july = year.data["temp_air"].to_numpy()[year.calendar.local.month == 7]
    assert np.mean(july) == pytest.approx(climate.temp_air[6], abs=0.6)
    assert f"at {year.place.altitude:.0f} m" in str(year.provenance["temp_air"])


def test_the_hourly_year_says_when_its_temperature_is_doubtful():
    climate = climate_for(JUNGFRAU, "grid")
    year = hourly_year(assess_site(climate))
    assert f"may be {climate.doubt.temperature_k:.0f} °C out" in str(year.provenance["temp_air"])
