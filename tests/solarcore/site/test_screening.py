"""Sunlight that the sky or the climate cannot explain is doubted, and is corrected only on request."""

import re
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pvlib
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solarcore import (
    InputError,
    Place,
    ReadOptions,
    assess_site,
    climate_for,
    load_example,
    read_measurements,
    typed_climate,
)
from solarcore.examples import EXAMPLES
from solarcore.measurements import MONTH_SECONDS, Measurements, month_start, utc_index
from solarcore.months import DAYS_IN_MONTH
from solarcore.site.doubt.expected import expected_at
from solarcore.site.doubt.screening import check_sunlight, correct_sunlight
from solarcore.site.findings import findings
from solarcore.sky.cloudless import solis_kt
from tests.support import MADRID_GHI, as_csv, climate_values, run, run_json, station

MADRID = Place(40.4, -3.7)


def scaled(record, factor, columns=("ghi", "dhi", "dni")):
    changed = {name: record.data[name] * factor for name in columns if name in record.data}
    return replace(record, data=record.data.assign(**changed))


@cache
def global_of(example):
    record = load_example(example)
    return replace(record, data=record.data[["ghi"]], modelled=False)


def in_steps(record, rule, seconds):
    return replace(record, data=record.data.resample(rule).mean().dropna(), step_seconds=seconds, day_offset_seconds=0)


def of_months(ghi, place, first_year=2010):
    """Successive months, in kWh/m²/day."""
    starts = month_start(12 * (first_year - 1970) + np.arange(len(ghi)))
    return Measurements(pd.DataFrame({"ghi": np.asarray(ghi) / 0.024}, utc_index(starts)), MONTH_SECONDS, place)


def percents(sentence):
    return [int(number) for number in re.findall(r"(\d+)(?:%|(?=–\d+%))", sentence)]


@given(st.floats(3, 90), st.floats(0, 0.45), st.floats(0.2, 10), st.floats(0, 5000))
def test_the_solis_sky_is_pvlibs(elevation, aerosol, water, metres):
    pascals = 101325 * (1 - 0.0065 * metres / 293) ** 5.26
    theirs = pvlib.clearsky.simplified_solis(elevation, aerosol, water, pascals, dni_extra=1367)["ghi"]
    cosine = np.sin(np.radians(elevation))
    assert 1367 * cosine * solis_kt(cosine, aerosol, water, metres) == pytest.approx(theirs)


@pytest.mark.parametrize("example", EXAMPLES)
def test_the_examples_are_sound_and_are_left_alone(example):
    record = load_example(example)
    check = check_sunlight(record)
    assert (check.suspect, check.warnings, check.offer) == ((), (), "") and "passes" in check.summary
    assert correct_sunlight(record) is record


@pytest.mark.parametrize("example", ["graz", "miami"])
@pytest.mark.parametrize(("rule", "seconds"), [("h", 3600), ("3h", 10800), ("D", 86400)])
@pytest.mark.parametrize(("factor", "word"), [(0.8, "low"), (1.2, "high")])
def test_a_wrong_level_is_caught_and_its_factor_found_at_any_step(example, rule, seconds, factor, word):
    sound = in_steps(global_of(example), rule, seconds)
    check = check_sunlight(scaled(sound, factor))
    assert check.suspect[0] == "sky_level" and "sky_drift" not in check.suspect and f"too {word}" in check.warnings[0]
    assert check.gains.to_numpy() == pytest.approx(1 / factor, rel=0.07)
    assert f"multiplied by {check.gains.iloc[0]:.2f}," in check.offer


def test_the_reading_is_the_97th_percentile_of_high_sun_hours_over_pvlibs_clean_sky():
    record = scaled(global_of("graz"), 0.7)
    middles = record.data.index + pd.Timedelta(minutes=30)
    elevation = pvlib.solarposition.get_solarposition(middles, 47.047, 15.436)["elevation"].to_numpy()
    normal = pvlib.irradiance.get_extra_radiation(middles).to_numpy()
    clean = pvlib.clearsky.simplified_solis(elevation, 0.04, 1.8, 97000, normal)["ghi"]
    theirs = 100 * np.nanquantile(record.data["ghi"].to_numpy()[elevation > 35] / clean[elevation > 35], 0.97)
    check = check_sunlight(record)
    reading, low, high = percents(check.warnings[0])
    assert reading == pytest.approx(theirs, abs=2) and (low, high) == (92, 113)
    table = check.evidence.table
    assert table.loc["Apr":"Sep", "reading"].to_numpy() == pytest.approx(theirs, abs=4)
    assert table.loc["Jun", ["low", "high"]].tolist() == pytest.approx([low, high], abs=0.5)


def test_a_suspect_record_stands_as_read_but_its_ranges_span_the_truth():
    sound = assess_site(global_of("graz"))
    site = assess_site(scaled(global_of("graz"), 0.7))
    assert site.total("ghi") == pytest.approx(0.7 * sound.total("ghi"), rel=0.005)
    for name, estimate in site.headline.items():
        assert estimate.low < sound.headline[name].value < estimate.high
    assert site.estimate_on(sound.planes["South facade"]).high > sound.glance["year"]["South facade"]
    assert (site.monthly_ranges("ghi")["high"] > sound.monthly["ghi"]).all()
    assert set(site.check.warnings) <= set(site.warnings) and "spans the one that the corrected" in site.doubt[-1]
    first, *_, last = findings(site)
    assert "cannot say how sunny" in first.text and "doubtful figures" in last.text


def test_a_corrected_record_says_so_and_is_less_sure_than_a_sound_one():
    low = scaled(global_of("graz"), 0.7)
    corrected = correct_sunlight(low)
    sound = assess_site(global_of("graz")).headline["ghi"]
    site = assess_site(corrected)
    found = site.headline["ghi"]
    assert found.value == pytest.approx(sound.value, rel=0.03) and found.high / found.low > sound.high / sound.low
    assert (
        not site.check.suspect and site.warnings[0] == corrected.correction and "corrected" in site.provenance["ghi"].by
    )
    assert low.data["ghi"].sum() == pytest.approx(0.7 * global_of("graz").data["ghi"].sum())
    assert correct_sunlight(corrected) is corrected


@pytest.mark.parametrize("factor", [0.75, 1.25])
@pytest.mark.parametrize("columns", [("ghi",), ("ghi", "dhi", "dni")])
def test_diffuse_is_corrected_only_if_it_shares_the_fault(columns, factor):
    graz = load_example("graz")
    corrected = correct_sunlight(scaled(graz, factor, columns))
    assert corrected.data["dhi"].sum() == pytest.approx(graz.data["dhi"].sum(), rel=0.03)


def test_a_dirty_season_is_named_and_it_alone_is_corrected():
    graz = global_of("graz")
    dirty = (graz.data.index + pd.Timedelta(hours=1)).month.isin([7, 8])
    record = scaled(graz, np.where(dirty, 0.7, 1))
    check = check_sunlight(record)
    assert check.suspect == ("sky_drift",) and re.search("(Jul|Aug) 2017", check.warnings[0])
    whole, *_ = percents(check_sunlight(graz).summary)
    assert percents(check.warnings[0]) == pytest.approx([0.7 * whole, whole], abs=3)
    assert "in 2 of its 12 months" in check.offer and "fails the check of its drift." in check.summary
    corrected = correct_sunlight(record).data["ghi"]
    assert corrected[~dirty].equals(graz.data["ghi"][~dirty])
    assert corrected[dirty].sum() == pytest.approx(graz.data["ghi"][dirty].sum(), rel=0.04)


def test_slow_soiling_is_undone_month_by_month():
    graz = global_of("graz")
    soiled = scaled(graz, np.linspace(1, 0.7, len(graz.data)))
    assert "sky_drift" in check_sunlight(soiled).suspect
    ours, truth = (assess_site(record).monthly["ghi"] for record in (correct_sunlight(soiled), graz))
    assert ours["Apr":"Oct"].to_numpy() == pytest.approx(truth["Apr":"Oct"].to_numpy(), rel=0.06)
    assert ours.to_numpy() == pytest.approx(truth.to_numpy(), rel=0.1)


def test_in_many_years_one_dim_month_is_let_pass_and_a_dim_summer_is_shown():
    year = in_steps(global_of("graz"), "D", 86400)
    years = replace(year, data=pd.concat([year.data.shift(freq=pd.DateOffset(years=count)) for count in range(-7, 1)]))
    month = years.data.index.strftime("%Y-%m")
    assert not check_sunlight(scaled(years, np.where(month == "2016-08", 0.5, 1))).suspect
    check = check_sunlight(scaled(years, np.where((month >= "2016-05") & (month <= "2016-08"), 0.6, 1)))
    readings = check.evidence.table["reading"]
    assert check.suspect == ("sky_drift",) and readings["Jul 2016"] == pytest.approx(
        0.6 * readings["Jul 2015"], rel=0.02
    )


def test_dull_weeks_a_wrong_clock_and_a_dead_month_are_not_blamed_on_the_sensor():
    graz = global_of("graz")
    # The first week is left out: its readings do pass the extraterrestrial.
    weeks = [replace(graz, data=graz.data[start : start + 168]) for start in range(168, 8500, 336)]
    late = replace(graz, data=graz.data["2017-04":"2017-09"].shift(2, "h"))
    dead = scaled(graz, graz.data.index.month != 6)
    assert [record for record in (*weeks, late, dead) if check_sunlight(record).suspect] == []
    assert "wrong clock" in check_sunlight(late).summary


def test_a_record_from_the_other_hemisphere_is_doubted_and_no_factor_is_offered():
    record = replace(global_of("graz"), place=Place(-33.9, 18.5))
    assert check_sunlight(record).suspect and not check_sunlight(record).offer
    with pytest.raises(InputError, match="No factor"):
        correct_sunlight(record)


def test_typed_values_get_the_same_check():
    usual = climate_for(MADRID, "grid").ghi @ DAYS_IN_MONTH
    truth = MADRID_GHI @ DAYS_IN_MONTH
    typed = typed_climate(MADRID, 0.6 * np.array(MADRID_GHI))
    site = assess_site(typed)
    assert site.check.suspect == ("climate_level",) and "firm" not in findings(site)[-1].text
    share, low, high = percents(site.warnings[0])
    assert share == round(60 * truth / usual) and 70 < low < 90 and low * high == pytest.approx(100**2, rel=0.02)
    assert site.total("ghi") == pytest.approx(0.6 * truth) and site.headline["ghi"].high > truth
    corrected = assess_site(correct_sunlight(typed))
    assert corrected.total("ghi") == pytest.approx(usual) and "rough" in findings(corrected)[-1].text
    assert f"multiplied by {usual / (0.6 * truth):.2f}" in corrected.warnings[0]
    assert not assess_site(typed_climate(MADRID, MADRID_GHI)).check.suspect


def test_months_in_the_wrong_order_fail_the_seasons():
    place = Place(19.1, 72.9)
    usual = climate_for(place, "grid").ghi
    turned = np.roll(usual, 4)
    check = check_sunlight(typed_climate(place, turned))
    levelled = usual * (turned @ DAYS_IN_MONTH) / (usual @ DAYS_IN_MONTH)
    scatter, allowed = percents(check.warnings[0])
    assert check.suspect == ("climate_seasons",) and not check.offer
    assert scatter == round(100 * np.sqrt(np.mean((turned - levelled) ** 2)) / levelled.mean()) > allowed


def test_years_of_months_that_fade_are_caught():
    fading = np.outer([1.05, 1.05, 1, 0.9, 0.7], MADRID_GHI).ravel()
    check = check_sunlight(of_months(fading, MADRID))
    assert check.suspect == ("climate_drift",) and "from Jan 2014 to Dec 2014 it is 33% less" in check.warnings[0]
    assert check.evidence.table["reading"].tolist() == pytest.approx(100 * fading[::12] / fading[::12].mean())
    assert not check_sunlight(of_months(np.tile(MADRID_GHI, 5), MADRID)).suspect


def test_a_latitude_alone_is_held_against_the_cloudless_sky_and_no_climate():
    somewhere = Place(25, 0, longitude_known=False)  # at 0° E this would be the Sahara
    assert not check_sunlight(of_months(climate_values(25, 0.35), somewhere)).suspect
    site = assess_site(of_months(climate_values(25, 0.88), somewhere))
    assert site.check.suspect == ("sky_level",) and site.headline["ghi"].low < 0.7 * site.total("ghi")
    with pytest.raises(InputError, match="longitude"):
        assess_site(of_months(climate_values(25, 0.5)[:4], somewhere))
    assert "Without a place" in check_sunlight(replace(global_of("graz"), place=None)).summary


@settings(max_examples=25)
@given(st.floats(-90, 90), st.floats(-180, 180), st.floats(0.02, 0.95))
def test_anywhere_a_verdict_has_its_numbers_and_its_picture(latitude, longitude, kt):
    place = Place(latitude, longitude)
    check = check_sunlight(typed_climate(place, climate_values(latitude, kt)))
    assert "nan" not in " ".join([check.summary, *check.warnings]) and np.isfinite(check.evidence.table).all(axis=None)
    assert check.suspect or 0.12 < kt < 0.9
    assert 0.55 < np.nanmax(expected_at(place).cloudless_days_kt) < 0.95


def test_the_commands_name_the_failed_checks_and_correct_only_when_asked(tmp_path):
    path = tmp_path / "low.csv"
    path.write_bytes(as_csv(scaled(load_example("graz"), 0.7), suffix="Z"))
    record = ("--file", path, "--lat", 47.05, "--lon", 15.44, "--label", "start", "--offline")
    as_read = run_json("site", *record)
    corrected = run_json("site", *record, "--correct-sensor")
    assert as_read["suspect"][0] == "sky_level" and any("--correct-sensor" in text for text in as_read["warnings"])
    assert corrected["suspect"] == [] and "Corrected on request" in corrected["warnings"][0]
    assert corrected["yearly"]["ghi"]["value"] == pytest.approx(as_read["yearly"]["ghi"]["value"] / 0.7, rel=0.03)
    assert run_json("weather", *record, "--output", tmp_path / "year.csv")["suspect"] == as_read["suspect"]

    typed = ("site", "--lat", 40.4, "--lon", -3.7, "--ghi", ",".join(str(0.6 * value) for value in MADRID_GHI))
    assert "too low for this place" in run(*typed).output
    assert run_json(*typed, "--correct-sensor")["yearly"]["ghi"]["value"] > 1500
    assert run_json("site", "--lat", 40.4, "--lon", -3.7, "--offline")["suspect"] == []


@pytest.mark.parametrize(("name", "factor"), [("wuerzburg", 0.7), ("gobabeb", 0.85)])
def test_real_stations_are_believed_until_they_read_low(data, name, factor):
    record = station(data, name)
    truth = assess_site(record)
    site = assess_site(scaled(replace(record, data=record.data[["ghi"]]), factor))
    assert not truth.check.suspect and "sky_level" in site.check.suspect
    assert all(site.headline[name].low < truth.total(name) < site.headline[name].high for name in ("ghi", "dhi"))


@pytest.mark.parametrize(("name", "place"), [("bauchi", (10.285, 9.851)), ("sunyani", (7.349, -2.340))])
def test_dust_is_not_taken_for_dirt(data, name, place):
    record = read_measurements(data / "west-africa" / f"{name}.csv.gz", ReadOptions(*place, label="start"))
    assert not check_sunlight(record).suspect and check_sunlight(scaled(record, 0.8)).suspect


def test_two_low_sensors_that_users_reported(data):
    folder = data / "misread-time-and-place"
    seoul = assess_site(read_measurements(folder / "sensor_35pc_low_year.csv", ReadOptions(37.57, 126.97)))
    assert "sky_level" in seoul.check.suspect and seoul.headline["ghi"].low < 900 < 1385 < seoul.headline["ghi"].high
    week = assess_site(read_measurements(folder / "sensor_peak_80W_june.csv", ReadOptions(50.91, 11.57)))
    assert week.check.suspect == ("sky_level",) and not week.check.offer  # a week may hold no cloudless hour
    assert len(week.check.evidence.table) == 7
