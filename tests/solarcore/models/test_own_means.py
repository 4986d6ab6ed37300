import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solarcore import Place, get_model, load_example, observe, sun, typed_climate, typical_inputs
from solarcore.models.climates import Climate, climate_of, stations_like, unlikeness
from solarcore.models.own import fitted as own
from solarcore.models.own.haze import haze_at
from solarcore.models.scores import CHAIN_MONTHS
from solarcore.models.similar import similar_stations
from solarcore.months import yearly_total
from solarcore.site.year.mean_days import mean_days

DUSTY = {"Niamey": (13.5, 2.2), "Baghdad": (33.3, 44.4), "Abu Dhabi": (24.4, 54.5), "Delhi": (28.6, 77.2)}
CLEAN = {"Calama": (-22.5, -68.9), "Upington": (-28.4, 21.3), "Tucson": (32.2, -111), "Learmonth": (-22.2, 114.1)}
RIYADH = Place(24.7, 46.7)


def _diffuse(place, ghi, model=own.MEAN_HOURS):
    sky = mean_days(typed_climate(place, ghi), model).sky
    return sky.by_month(sky.dhi)


def _share(place, kt):
    ghi = kt * sun.extraterrestrial_monthly(place.latitude)
    return yearly_total(_diffuse(place, ghi)) / yearly_total(ghi)


def test_at_one_clearness_dusty_deserts_have_more_diffuse_than_clean_ones():
    dusty, clean = ([_share(Place(*at), 0.66) for at in places.values()] for places in (DUSTY, CLEAN))
    assert max(clean) < 0.3 < 0.32 < min(dusty)


def test_hyderabads_published_diffuse_is_met_within_an_eighth():
    months = observe(record := load_example("hyderabad")).inputs
    assert yearly_total(_diffuse(record.site, months["ghi"])) == pytest.approx(yearly_total(months["dhi"]), rel=0.125)


def test_the_emirates_come_near_nasas_own_diffuse_share():
    # POWER gives 42–49% there, at a clearness of about 0.6.
    assert 0.39 < _share(Place(*DUSTY["Abu Dhabi"]), 0.6) < 0.49


@pytest.mark.parametrize("model", [own.DAILY, own.MONTHLY, own.MEAN_HOURS])
@pytest.mark.parametrize("latitude", [10, 35, 62])
def test_the_south_has_the_norths_seasons_six_months_later(model, latitude):
    sky = {"kt_month": 0.6, "kt_typical": 0.6, "elevation": 30, "elevation_month": 30, "altitude": 500}
    north, south = (model.k(0.6, latitude=side, month=np.arange(12), **sky) for side in (latitude, -latitude))
    assert south == pytest.approx(np.roll(north, 6))
    assert north[3] > north[9]  # spring is dustier than autumn
    assert latitude < 60 or north[0] > north[6] + 0.05  # snow


@given(st.floats(0.02, 0.9), st.floats(-0.06, 0.12), st.floats(-90, 90), st.integers(0, 11))
def test_a_brighter_sky_is_never_more_diffuse_and_dust_never_less(aerosol, veil, latitude, month):
    kt = np.linspace(0, 0.9, 91)
    sky = {"veil": veil, "latitude": latitude, "month": month}
    for model in (own.DAILY, own.MONTHLY):
        k = model.k(kt, aerosol=aerosol, **sky)
        assert np.diff(k).max() < 1e-9 and np.diff(k).min() > -0.04
        assert (model.k(kt, aerosol=aerosol + 0.1, **sky) >= k).all()


@pytest.mark.parametrize("place", [RIYADH, Place(51.5, 0), Place(-33.9, 18.4), Place(1.3, 103.8)])
@pytest.mark.parametrize("kt", [0.35, 0.5, 0.7])
def test_the_chains_hours_add_up_to_the_monthly_model(place, kt):
    ghi = kt * sun.extraterrestrial_monthly(place.latitude)
    assert _diffuse(place, ghi) == pytest.approx(_diffuse(place, ghi, own.MONTHLY), rel=0.03)


def test_our_monthly_model_in_ordinary_air_is_close_to_pages():
    kt = np.array([0.35, 0.5, 0.65])
    assert own.MONTHLY.k(kt) == pytest.approx(get_model("page").k(kt), abs=0.05)


@given(st.floats(-90, 90), st.floats(-180, 180))
def test_haze_is_known_everywhere_and_does_not_jump(latitude, longitude):
    here, beside = (haze_at(Place(latitude, longitude + step, altitude=0)) for step in (0, 0.02))
    assert (here.aerosol > 0).all() and (here.aerosol <= 0.8 + 1e-9).all() and (np.abs(here.veil) < 0.13).all()
    assert here.aerosol == pytest.approx(beside.aerosol, abs=0.01)


@pytest.mark.parametrize("place", [Place(12, 8.5), Place(12.4, -1.5), Place(10.3, 9.9)])
def test_the_sahels_dust_peaks_before_the_rains_and_is_washed_out_in_them(place):
    aerosol = haze_at(place).aerosol
    assert 1 <= aerosol.argmax() <= 4
    assert aerosol[7] < 0.6 * aerosol.max()


def test_crowded_plains_are_hazier_than_empty_ones():
    crowded = [haze_at(Place(*at)).aerosol.mean() for at in ((34.7, 113.6), (26.8, 80.9))]  # Zhengzhou, Lucknow
    empty = [haze_at(Place(*at)).aerosol.mean() for at in ((35.5, -97.5), (-27.4, -59))]  # Oklahoma, the Chaco
    assert min(crowded) > 2 * max(empty)


def test_a_latitude_alone_is_not_given_the_dust_of_the_prime_meridian():
    assert haze_at(Place(12, 0)).aerosol.mean() > 0.3
    assert haze_at(Place(12, 0, longitude_known=False)).aerosol == pytest.approx(0.1)


def test_a_summit_stands_above_its_regions_dust():
    summit, shore = (haze_at(Place(28.3, -16.5, altitude=metres)).aerosol for metres in (2400, 0))
    assert (summit < 0.6 * shore).all()


def test_stations_are_matched_by_sky_and_not_by_position():
    kt = np.full(12, 0.68)
    khartoum = Place(15.6, 32.5)
    karoo = Place(-30.7, 24)
    assert (climate_of(khartoum, kt), climate_of(karoo, kt)) == (Climate.DUSTY, Climate.CLEAN)
    assert stations_like(khartoum, kt)[0][0].network == "K.A.CARE"
    similar = similar_stations(karoo, kt, CHAIN_MONTHS)
    assert similar.alike and {station.climate for station in similar.stations[:3]} == {Climate.CLEAN}
    assert len({station.site for station in similar.stations}) == 5 == similar.scores["page"].stations


def test_a_sky_that_no_station_has_is_called_unlike():
    lhasa = Place(29.7, 91.1)
    kt = np.full(12, 0.67)
    assert unlikeness(RIYADH, kt) < 0.5 and unlikeness(lhasa, kt) > 1.5
    assert not similar_stations(lhasa, kt, CHAIN_MONTHS).alike
    nearest = stations_like(RIYADH, kt)[0][0]
    assert unlikeness(RIYADH, kt, nearest.site) > unlikeness(RIYADH, kt)


def test_each_model_knows_its_own_stations():
    hyderabad, graz = (load_example(name).site for name in ("hyderabad", "graz"))
    assert own.trained_at(hyderabad, own.MONTHLY) and not own.trained_at(hyderabad, own.HOURLY)
    assert own.trained_at(graz, own.HOURLY) and not own.trained_at(Place(40.4, -3.7))


@pytest.mark.parametrize("model", ["solarcore_monthly_hourly", "solarcore_monthly", "solarcore_daily"])
def test_the_darkest_skies_are_all_cloud(model):
    kt = np.linspace(0.005, 0.15, 30)
    assert (get_model(model).predict(typical_inputs(kt)) > 0.97 - 2.2 * kt).all()
