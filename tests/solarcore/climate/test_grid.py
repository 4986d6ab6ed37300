import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.grid import city_errors, station_errors
from benchmarks.training.grid import (
    AFRICA,
    CHINA,
    HOURLY,
    fit_correction,
    ground_stations,
    left_out_climate,
    unfitted_stations,
)
from solarcore import InputError, Place, assess_site, climate_for, sun
from solarcore.climate import grid
from solarcore.months import yearly_total
from tests.support import MADRID_GHI, said


def test_the_yearly_error_at_left_out_networks(data):
    everywhere = station_errors(data)
    within = np.percentile(everywhere["yearly"].abs(), 90)
    assert f"within {within:.0f}% at nine in ten of {len(everywhere)} ground" in grid.stated_error()
    errors = everywhere[~everywhere["network"].isin([HOURLY, CHINA, AFRICA])]
    assert len(errors) > 520 and errors["yearly"].abs().median() <= 4.8
    assert errors.query("mismatch")["warned"].mean() > 0.75 and errors["warned"].mean() < 0.25
    assert grid.coefficients() == pytest.approx(fit_correction(data), abs=1e-4)


def test_a_left_out_network_has_no_say(data, monkeypatch):
    stations = ground_stations(data)
    riyadh = Place(24.7, 46.7)
    expected = left_out_climate(riyadh, "saudi_kacare", data).ghi
    with_them = fit_correction(data)
    spoilt = [type(s)(s.network, s.id, s.place, s.ghi / 2) if s.network == "saudi_kacare" else s for s in stations]
    monkeypatch.setattr("benchmarks.training.grid.ground_stations", lambda _: spoilt)
    refit = fit_correction.__wrapped__
    assert grid.grid_climate(riyadh, refit(data, "saudi_kacare")).ghi == pytest.approx(expected)
    assert refit(data) != pytest.approx(with_them, abs=1e-3)


def test_the_seasons_of_the_largest_cities(data):
    errors = city_errors(data)
    assert errors["mismatch"].sum() <= 5 and (errors["worst_month"] > 25).sum() <= 55
    assert abs(errors.loc[errors["id"].str.startswith("Chengdu"), "yearly"].item()) < 15


def test_haze_is_trapped_in_crowded_lowlands_under_mountains():
    def haze(latitude, longitude):
        return grid.grid_values(latitude, longitude).trapped_haze

    assert min(haze(28.6, 77.2), haze(30.7, 104.1)) > 0.7  # Delhi and Chengdu
    assert max(haze(39, 83), haze(48.9, 2.3), haze(19.4, -99.1)) < 0.2  # empty Tarim, open Paris, high Mexico City


def test_china_is_mended_or_else_warned(data):
    for station in unfitted_stations(data):
        climate = grid.grid_climate(station.place)
        too_bright = yearly_total(climate.ghi) / yearly_total(station.ghi) - 1
        if station.id in ("chengdu", "chongqing", "guangzhou"):
            assert said(climate, "20 to 35% above") and 0.2 < too_bright < 0.35
            assert assess_site(climate).headline["ghi"].low < yearly_total(station.ghi)
        else:
            assert abs(too_bright) < 0.1 and not said(climate, "too bright")


def test_northern_winters_stay_dark(data):
    lyngby = next(station for station in ground_stations(data) if station.id == "lyngby")
    measured = lyngby.ghi / sun.extraterrestrial_monthly(lyngby.place.latitude)
    assert left_out_climate(lyngby.place, HOURLY, data).kt[[0, 11]] == pytest.approx(measured[[0, 11]], abs=0.08)


def test_madrid_as_the_review_gives_it():
    climate = climate_for(Place(40.4, -3.7), "grid")
    assert yearly_total(climate.ghi) == pytest.approx(yearly_total(np.array(MADRID_GHI)), rel=0.08)
    assert climate.doubt.seasons_trusted and not said(climate, "seasons")


@pytest.mark.parametrize(
    ("position", "dullest"), [((6.45, 3.39), {5, 6, 7}), ((19.07, 72.88), {6, 7}), ((-33.92, 18.42), {5, 6})]
)
def test_lagos_mumbai_and_cape_town_are_dullest_in_their_rains(position, dullest):
    assert climate_for(Place(*position), "grid").ghi.argmin() in dullest


@pytest.mark.parametrize("position", [(-0.23, -78.52), (-12.05, -77.04), (1.29, 103.85)])
def test_quito_lima_and_singapore_are_told_not_to_trust_the_seasons(position):
    climate = climate_for(Place(*position), "grid")
    assert said(climate, "seasons cannot be trusted") and not climate.doubt.seasons_trusted


def test_doubt_is_local():
    paris, chengdu, innsbruck = (
        climate_for(Place(*position), "grid").doubt for position in ((48.9, 2.3), (30.7, 104.1), (47.3, 11.4))
    )
    assert innsbruck.relief_m > 5 * paris.relief_m and chengdu.disagreement > paris.disagreement > 0
    assert 0.02 < paris.seasons < 0.1


@pytest.mark.parametrize(
    "position", [(21.31, -157.86), (-20.16, 57.5), (14.93, -23.51), (78.22, 15.63), (7.09, 171.38)]
)
def test_islands_get_a_labelled_fallback(position):
    climate = climate_for(Place(*position), "grid")
    assert climate.kind == "island" and said(climate, "very rough") and 0.3 < np.nanmean(climate.kt) < 0.7


@pytest.mark.parametrize(
    ("position", "where"), [((-40, -120), "open sea"), ((90, 0), "open sea"), ((-80, 0), "Antarctica")]
)
def test_no_value_offers_typed_values(position, where):
    with pytest.raises(InputError, match=f"{where}.*type twelve"):
        climate_for(Place(*position), "grid")


@given(st.floats(-90, 90), st.floats(-180, 180))
def test_the_grid_is_possible_and_has_no_seams(latitude, longitude):
    here = grid.grid_values(latitude, longitude)
    beside = grid.grid_values(latitude, longitude + 0.01)
    assert here.kt.min() > 0.11 and here.kt.max() < 0.79 and np.abs(here.kt - beside.kt).max() < 0.01


def test_the_grid_needs_neither_pvlib_nor_scipy():
    code = "import sys, solarcore as s; s.climate_for(s.Place(21.3, -157.9), 'grid'); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "solarcore.climate.grid" in modules and not {"pvlib", "scipy"} & set(modules)
