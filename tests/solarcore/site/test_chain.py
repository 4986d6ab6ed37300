from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solarcore import InputError, Place, Surface, assess_site, get_model, load_example, sun, typed_climate
from solarcore.models.catalogue import CATALOGUE
from solarcore.site.year.clock_time import clock_shift
from solarcore.site.year.mean_days import CHAIN_INPUTS
from solarcore.site.year.temperature import hourly_temperature
from tests.support import MADRID_GHI, climate_values, said

MADRID = typed_climate(Place(40.4, -3.7), MADRID_GHI)
MODELS = [None, "page", "liu_jordan", "berrizbeitia_50_58", "erbs", "erbs_daily", "annual_rule", "nwokolo_04"]


@given(st.floats(-90, 90), st.lists(st.floats(0.02, 0.99), min_size=12, max_size=12), st.sampled_from(MODELS))
def test_the_hours_add_up_and_diffuse_is_possible(latitude, kt, model):
    climate = typed_climate(Place(latitude, 20), climate_values(latitude, np.array(kt)))
    site = assess_site(climate, model)
    ghi = site.hourly("ghi")
    dhi = site.hourly("dhi")
    assert ghi.sum(axis=1) / 1000 == pytest.approx(climate.ghi, abs=1e-6)
    assert (dhi >= 0).all() and (dhi <= ghi + 1e-9).all()
    assert ghi == pytest.approx(ghi[:, ::-1], abs=1e-6)


def test_a_monthly_model_keeps_its_own_total():
    assert assess_site(MADRID, "page").monthly["dhi"].tolist() == pytest.approx(MADRID.ghi * (1 - 1.13 * MADRID.kt))


def test_duffie_and_beckman_2_13_3():
    site = assess_site(
        typed_climate(Place(43, -89), [*climate_values(43)[:5], 23 / 3.6, *climate_values(43)[6:]]), "erbs_monthly"
    )
    assert 0.0036 * site.hourly("ghi")[5, 13] == pytest.approx(2.494, rel=0.015)
    assert 0.0036 * site.hourly("dhi")[5, 13] == pytest.approx(0.892, rel=0.02)


def test_the_day_has_the_shape_of_nasas_own_profile(data):
    table = pd.read_csv(data / "services" / "EXCERPT_power_climatology_RE_iowa_hour_of_day.csv", index_col=0).iloc[
        :, :12
    ]
    theirs = table.filter(like="DWN", axis=0).to_numpy().T * 1000 / 24
    site = assess_site(typed_climate(Place(41.9, -93.6), theirs.sum(axis=1) / 1000))
    ours = site.hourly("ghi", clock_shift(site.place) - np.array([0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0]))
    assert np.sqrt(np.mean((ours - theirs) ** 2)) < 0.04 * theirs.max()


def test_polar_night_is_zero_with_no_clearness():
    site = assess_site(typed_climate(Place(78, 15), climate_values(78)))
    assert np.isnan(site.monthly["kt"]["Dec"]) and not site.hourly("ghi")[11].any() and site.hourly("ghi")[5].all()


def test_our_model_does_not_jump_with_latitude():
    latitudes = np.arange(-66, 66.1, 0.5)
    given = {
        "kt": 0.5,
        "kt_typical": 0.5,
        "kt_month": 0.5,
        "elevation": 30,
        "elevation_month": 35,
        "k_clear_month": 0.15,
        "altitude": 0,
    }
    for month in range(12):
        k = get_model("solarcore_monthly_hourly").predict(given | {"latitude": latitudes, "month": month})
        assert np.abs(np.diff(k)).max() < 0.01


def test_every_model_that_the_page_offers_runs():
    climate = MADRID.with_sunshine([6] * 12)
    for model in CATALOGUE.values():
        if model.usable and not model.gives_global and model.inputs <= CHAIN_INPUTS[model.scale]:
            assert 0 <= assess_site(climate, model).headline["share"].value <= 100, model.id


def test_models_of_other_scales_are_warned_about_or_refused():
    assert said(assess_site(MADRID, "erbs"), "made for hourly")
    assert said(assess_site(MADRID, "khalil_a"), "not usable")
    assert said(assess_site(MADRID, "nwokolo_02"), "outside the range")
    assert said(assess_site(MADRID, "berrizbeitia_50_58"), "outside it")
    for model, words in (("brl", "neighbouring"), ("nwokolo_15", "sunshine"), ("hargreaves", "not diffuse")):
        with pytest.raises(InputError, match=words):
            assess_site(MADRID, model)


def test_real_hours_keep_the_files_totals():
    record = load_example("greensboro")
    site = assess_site(record)
    assert site.real_hours and site.model is None and said(site, "modelled")
    assert [site.total("ghi"), site.total("dhi")] == pytest.approx(
        [record.total_kwh_m2("ghi"), record.total_kwh_m2("dhi")], rel=0.005
    )
    assert site.temperature.mean() == pytest.approx(record.data["temp_air"].mean(), abs=0.1)


def test_a_record_without_diffuse_or_without_hours_still_serves():
    graz = load_example("graz")
    split = assess_site(replace(graz, data=graz.data[["ghi"]]))
    assert split.model.id == "solarcore_hourly" and split.total("dhi") == pytest.approx(
        assess_site(graz).total("dhi"), rel=0.06
    )
    assert assess_site(load_example("hyderabad"), "nwokolo_32").total("dhi") == pytest.approx(
        8.65 / 3.6 * 365, rel=0.02
    )


def test_the_clock_in_madrid_runs_two_hours_ahead_of_the_summer_sun():
    assert clock_shift(MADRID.place)[[0, 6]] == pytest.approx([1.41, 2.35], abs=0.02)
    site = assess_site(MADRID, surface=Surface(90, 90))
    assert site.hourly("ghi", clock_shift(site.place))[6].argmax() == 14


def test_temperature_falls_smoothly_through_midnight():
    night = hourly_temperature(np.array([10, 0]), np.array([20, 10])).ravel()[14:29]
    assert (night[0], night[-1]) == (20, 0) and (np.diff(night) < 0).all() and np.diff(night).min() > -3.1


def test_temperature_in_polar_night_stays_in_its_range():
    climate = typed_climate(Place(78, 15), 0.4 * sun.extraterrestrial_monthly(78))
    december = assess_site(replace(climate, temp_air=np.full(12, -12.5), temp_range=np.full(12, 5.0))).temperature[11]
    assert december.min() >= -15 and december.max() == -10
