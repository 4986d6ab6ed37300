from dataclasses import replace

import numpy as np
import pandas as pd
import pvlib
import pytest

from solarcore import InputError, Place, check_quality, correct_shadow_band, observe, split_global, sun
from solarcore.analysis.observations import bin_means, rejected_points
from solarcore.analysis.quality import Flag
from solarcore.analysis.shadow_band import drummond_factor
from tests.support import invented, record_of, said, station


def flags(test, **columns):
    return check_quality(record_of(columns, three_sensors="dni" in columns)).flags[test].tolist()


def test_the_ratio_test_says_where_it_does_not_apply():
    found = flags("diffuse_ratio", ghi=[10, 500, 500, np.nan], dhi=[12, 600, 510, 5])
    assert found == [Flag.NOT_TESTABLE, Flag.FAIL, Flag.PASS, Flag.NOT_TESTABLE]


def test_limits_closure_and_the_shading_device():
    assert flags("extraterrestrial", ghi=[1300, 900]) == [Flag.FAIL, Flag.PASS]
    assert flags("global_limits", ghi=[2100, -20, 900]) == [Flag.FAIL, Flag.FAIL, Flag.PASS]
    assert flags("closure", ghi=[830, 600], dhi=[100, 100], dni=[800, 800]) == [Flag.PASS, Flag.FAIL]
    assert flags("closure", ghi=[830], dhi=[100]) == [Flag.NOT_TESTABLE]
    assert flags("shading_device", ghi=[900, 300, 800], dhi=[890, 299, 0]) == [Flag.FAIL, Flag.PASS, Flag.FAIL]


def test_a_stuck_sensor_fails_but_night_does_not():
    record = invented(3)
    record.data.iloc[30:37, 0] = 412.0
    assert np.flatnonzero(check_quality(record).flags["stuck_global"] == Flag.FAIL).tolist() == list(range(30, 37))


def test_real_tracker_failures_are_set_aside_unless_switched_off(data):
    record = station(data, "cachoeira_paulista")
    quality = check_quality(record)
    assert quality.counts()["shading_device"]["fail"] > 100
    assert "closure" in set(rejected_points(record, quality)["test"])
    lenient = check_quality(record, ["closure", "shading_device"])
    assert len(observe(record, quality=lenient).table) > len(observe(record).table) + 400


def test_a_sound_station_loses_almost_nothing(data):
    assert check_quality(station(data, "abashiri")).failing().mean() < 0.005


def test_minutes_average_to_the_hours_that_pandas_finds():
    record = invented(4, minutes=5)
    table = observe(record).table
    expected = record.data.resample("h").mean().loc[pd.DatetimeIndex(table["time"] - pd.Timedelta(hours=1), tz="UTC")]
    assert table[["ghi", "dhi"]].to_numpy() == pytest.approx(expected.to_numpy())


def test_kt_is_over_the_extraterrestrial_of_the_whole_hour():
    minutes = pd.date_range("2021-06-21 05:00:30", periods=60, freq="min", tz="UTC")
    zenith = pvlib.solarposition.get_solarposition(minutes, 47.05, 15.44)["zenith"]
    above = (pvlib.irradiance.get_extra_radiation(minutes, 1367, "nrel") * np.cos(np.radians(zenith))).mean()
    assert observe(record_of({"ghi": [300], "dhi": [90]}, "2021-06-21 05:00")).table["kt"][0] == pytest.approx(
        300 / above, rel=1e-3
    )


def test_days_are_ratios_of_sums():
    record = invented(10)
    sums = record.data.resample("D").sum()
    table = observe(record, "daily").table
    assert table["k"].tolist() == pytest.approx((sums["dhi"] / sums["ghi"]).tolist())
    assert table["ghi"].tolist() == pytest.approx((sums["ghi"] / 1000).tolist())


@pytest.mark.parametrize("scale", ["daily", "monthly", "annual", "monthly-hourly"])
def test_missing_nights_and_noons_do_not_bias_means(scale):
    record = invented(365, "2021-01-01")
    hour = record.data.index.hour
    day = record.data.index.day_of_year
    gaps = (record.sun.extraterrestrial == 0) | ((hour == 8) & (day % 3 == 0))
    whole, patchy = (
        observe(r, scale).table.set_index("time") for r in (record, replace(record, data=record.data[~gaps]))
    )
    assert len(patchy) > 0.75 * len(whole)
    assert patchy["ghi"].mean() == pytest.approx(whole["ghi"][patchy.index].mean(), rel=0.003)


def test_incomplete_days_and_months_are_left_out():
    record = invented(40)
    morning = record.data.index.isin(pd.date_range("2021-06-03 06:00", periods=4, freq="h", tz="UTC"))
    patchy = replace(record, data=record.data[~morning])
    assert len(observe(patchy, "daily").table) == 39
    assert len(observe(patchy, "monthly").table) == 1
    with pytest.raises(InputError, match="No complete annual"):
        observe(patchy, "annual")


def test_a_day_is_local_on_the_far_side_of_the_world():
    table = observe(invented(5, "2021-01-01 13:00", place=Place(-37, 165)), "daily").table
    assert table["kt"].tolist() == pytest.approx([0.75, 0.3, 0.6, 0.72, 0.2], rel=0.04)


def test_thin_bins_are_set_aside():
    bins = bin_means(np.array([0.11, 0.12, 0.13, 0.15, 0.16]), np.array([1, 0.9, 0.8, 0.5, 0.5]))
    assert bins["kept"].tolist() == [True, False]
    assert bins["k"][0] == pytest.approx(0.9)


def test_drummonds_factor_for_the_baghdad_band():
    assert drummond_factor(33.33, [-23.45, 0, 23.45], 10, 35) == pytest.approx([1.068, 1.179, 1.191], abs=0.001)
    record = invented(2, place=Place(33.33, 44))
    corrected = correct_shadow_band(record, 10, 35)
    assert corrected.data["dhi"].sum() / record.data["dhi"].sum() == pytest.approx(1.195, abs=0.005)
    assert said(corrected, "shadow band")


def test_split_does_not_explode_at_the_horizon():
    minutes = record_of({"ghi": np.full(240, 20)}, "2021-03-21 04:00", 1)
    row = np.abs(sun.position(minutes.starts + 30, 47.05, 15.44)[0] - 0.5).argmin()
    assert split_global(minutes).data.iloc[row].tolist() == [20, 20, 0]


def test_split_keeps_the_energy_of_an_hour_that_holds_sunrise():
    row = split_global(record_of({"ghi": [6]}, "2021-02-05 07:00", place=Place(52, 0))).data.iloc[0]
    assert row.tolist() == [6, 6, 0]


def test_split_turns_a_night_offset_into_zero_and_keeps_a_gap():
    table = split_global(record_of({"ghi": [-2, np.nan]}, "2021-03-21 00:00")).data
    assert table.iloc[0].tolist() == [0, 0, 0]
    assert table.iloc[1].isna().all()


def test_minutes_come_with_their_hours_clearness():
    record = invented(2, minutes=10)
    minutes = observe(record, "minute").table
    hours = observe(record, lowest_sun=20).table.set_index("time")
    by_hour = minutes.groupby(minutes["time"].dt.floor("h"))["kt_hour"].first()
    assert by_hour[hours.index].tolist() == pytest.approx(hours["kt"].tolist())


def test_a_months_mean_hours_are_those_of_its_hours():
    record = invented(30, "2021-05-31 23:00")
    hours = observe(record, lowest_sun=0).table
    means = observe(record, "monthly-hourly", lowest_sun=10).table
    expected = hours.groupby(hours["time"].dt.hour).mean(numeric_only=True).loc[means["time"].dt.hour]
    for name, within in {"ghi": 1e-6, "dhi": 1e-6, "solar_time": 0.01, "elevation": 0.1, "month": 0}.items():
        assert means[name].tolist() == pytest.approx(expected[name].tolist(), abs=within)


def test_observations_name_their_source():
    record = replace(invented(2), name="Roof", derived=("dhi",))
    assert [str(source) for source in observe(record).provenance.values()][:2] == [
        "measured: Roof",
        "measured: Roof, worked out from its other columns",
    ]


def test_daily_temperatures_follow_from_the_highs_and_lows():
    record = invented(3, minutes=1440)
    record.data[["temp_max", "temp_min"]] = [[20, 10], [26, 14], [18, 6]]
    table = observe(record, "daily").table
    assert table["temp_air"].tolist() == [15, 20, 12]
    assert table["temp_range"].tolist() == [10, 12, 12]
    assert table["temp_range_to_dawn"].tolist() == [8, 16, 12]


def test_polar_night_counts_as_dark_but_a_missing_month_does_not():
    record = invented(365, "2021-01-01", 1440, Place(80, 0))
    lit = replace(record, data=record.data[record.data["ghi"] > 0])
    assert observe(lit, "annual").table["ghi"][0] == pytest.approx(record.data["ghi"].mean() * 0.024, rel=0.005)
    with pytest.raises(InputError, match="No complete annual"):
        observe(replace(record, data=record.data[record.data.index.month != 4]), "annual")


def test_a_thin_month_does_not_dilute_the_same_month_of_another_year():
    whole = invented(30, "2021-05-31 23:00")
    thin = invented(3, "2022-06-10 23:00", seed=1)
    both = replace(whole, data=pd.concat([whole.data, thin.data / 2]))
    tables = [observe(record, "monthly-hourly").table[["time", "ghi", "dhi"]] for record in (whole, both)]
    pd.testing.assert_frame_equal(*tables)


@pytest.mark.parametrize(("scale", "declination"), [("daily", 23.1), ("monthly", 23.3)])  # the mean, and mid-month
def test_the_noon_sun_of_a_southern_june(scale, declination):
    table = observe(invented(30, "2021-05-31 23:00", place=Place(-30, 15)), scale).table
    assert table["noon_elevation"].mean() == pytest.approx(90 - 30 - declination, abs=0.1)


def test_mean_hours_get_the_inputs_of_their_own_month():
    record = invented(31, "2021-06-30 23:00")
    hours, month = (observe(record, scale).table for scale in ("monthly-hourly", "monthly"))
    assert hours["sunset_angle"].tolist() == pytest.approx([month["sunset_angle"][0]] * len(hours))
