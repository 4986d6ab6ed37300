"""The same weather gives the same figures, however it was written down and wherever it fell."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solarcore import Place, check_quality, get_model, observe, rank_models, split_global
from solarcore.analysis import quality as quality_module
from solarcore.analysis.observations import usual_unit
from solarcore.units import FILE_UNITS, watts_per
from tests.support import as_csv, invented, read, record_of

few = settings(max_examples=8, derandomize=True, deadline=None)
latitudes = st.integers(-55, 55)
longitudes = st.integers(-140, 140)
seeds = st.integers(0, 99)
MODELS = [get_model(name) for name in ("erbs", "brl", "reindl2")]


def month_at(place, minutes=60, seed=0, start="2021-03-01"):
    return invented(31, pd.Timestamp(start) - pd.Timedelta(hours=place.solar_zone_hours), minutes, place, seed)


def figures(record):
    light = [observe(record, scale).table[["ghi", "dhi"]].to_numpy() for scale in ("daily", "monthly")]
    errors = rank_models(observe(record, "hourly", lowest_sun=10), MODELS).table.sort_values("id")["rrmse"]
    return np.concatenate([*map(np.ravel, light), errors, split_global(record, "erbs").monthly.sum(axis=1)])


@few
@given(latitudes, longitudes, seeds, st.sampled_from([5, 10, 15, 30]))
def test_at_any_step(latitude, longitude, seed, minutes):
    fine = month_at(Place(latitude, longitude), minutes, seed)
    hours = replace(fine, data=fine.data.resample("h").mean(), step_seconds=3600)
    days = fine.data.resample("24h", origin="start").mean()
    days = replace(fine, data=days, step_seconds=86400, day_offset_seconds=fine.calendar_offset_seconds)
    assert figures(fine) == pytest.approx(figures(hours), rel=2e-3)
    monthly = [observe(record, "monthly").table[["ghi", "dhi", "kt"]].to_numpy() for record in (fine, days)]
    assert monthly[0] == pytest.approx(monthly[1], rel=2e-3)


@few
@given(latitudes, longitudes, seeds, st.sampled_from([10, 60]))
def test_with_or_without_night_rows(latitude, longitude, seed, minutes):
    record = month_at(Place(latitude, longitude), minutes, seed)
    assert figures(replace(record, data=record.data[record.data["ghi"] > 0])) == pytest.approx(
        figures(record), rel=2e-3
    )


@few
@given(st.sampled_from([-11, -6, 0, 5.75, 13]), st.sampled_from(FILE_UNITS))
def test_in_any_zone_and_unit(hours_ahead, unit):
    record = month_at(Place(47.05, 15.44))
    written = replace(record, data=record.data / watts_per(unit, 1))
    again = read(as_csv(written, hours_ahead), tz=f"{hours_ahead:+g}", label="start", unit=unit)
    assert figures(again) == pytest.approx(figures(record), rel=1e-4)
    hourly = observe(again)
    shown = hourly.table["ghi"] * hourly.shown_in(unit).factor
    assert shown.max() == pytest.approx(written.data["ghi"].max())


@few
@given(st.integers(5, 55), longitudes, seeds)
def test_in_either_hemisphere(latitude, longitude, seed):
    def ratios(side, start):
        observations = observe(month_at(Place(side * latitude, longitude), 60, seed, start), "daily")
        table = rank_models(observations, [get_model("erbs_daily"), get_model("tuller")]).table.sort_values("id")
        return [*observations.table["kt"], *observations.table["k"], *table["k_rmse"], *table["k_mbe"]]

    assert ratios(-1, "2021-12-06") == pytest.approx(ratios(1, "2021-06-06"), abs=0.004)


@pytest.mark.parametrize(
    ("place", "utc"), [(Place(-21.1, -175.2), "2021-02-28 11:00"), (Place(21.3, -157.9), "2021-03-01 10:00")]
)
def test_days_have_the_date_kept_locally_on_both_sides_of_the_date_line(place, utc):
    dates = observe(invented(3, utc, place=place), "daily").table["time"]
    assert dates.dt.strftime("%m-%d").tolist() == ["03-01", "03-02", "03-03"]


def test_the_size_of_a_batch_changes_nothing(monkeypatch):
    record = invented(4, minutes=5)
    record.data.iloc[400:460, 0] = 412.0
    whole = check_quality(record)
    table = observe(record).table
    monkeypatch.setattr(quality_module, "_BATCH", 35)
    assert check_quality(record).counts() == whole.counts()
    assert whole.counts()["stuck_global"]["fail"] == 60
    pd.testing.assert_frame_equal(observe(record).table, table)


@pytest.mark.parametrize(("missing", "kept"), [(14, True), (17, False)])
def test_an_hour_needs_three_quarters_of_its_light(missing, kept):
    above = record_of({"ghi": np.zeros(120)}, "2021-06-21 06:00", 1).sun.extraterrestrial
    record = record_of({"ghi": 0.5 * above, "dhi": 0.3 * above}, "2021-06-21 06:00", 1)
    table = observe(replace(record, data=record.data.drop(record.data.index[60 - missing + 1 : 60]))).table
    assert table["kt"].tolist() == pytest.approx([0.5] * (1 + kept), rel=1e-3)


def test_sunshine_is_no_longer_for_want_of_night_rows():
    record = invented(3, minutes=10)
    record.data["sunshine"] = 0.5 * record.sun.sunlit
    table = observe(replace(record, data=record.data[record.sun.sunlit > 0]), "daily").table
    assert table["sunshine"].tolist() == pytest.approx([0.5] * 3, rel=2e-3)


def test_the_usual_unit_is_the_files_own():
    watts = invented(2)
    days = invented(2, minutes=1440)
    assert [usual_unit(watts, "hourly"), usual_unit(watts, "daily"), usual_unit(days, "daily")] == [
        "W/m2",
        "kWh/m2",
        "W/m2",
    ]
    daily = observe(replace(watts, unit="MJ/m2"), "daily")
    assert usual_unit(replace(watts, unit="MJ/m2"), daily.scale) == "MJ/m2"
    shown = {unit: daily.shown_in(unit) for unit in (None, "MJ/m2", "W/m2")}
    assert [unit.label for unit in shown.values()] == ["kWh/m²/day", "MJ/m²/day", "W/m²"]
    assert [unit.factor for unit in shown.values()] == pytest.approx([1, 3.6, 1000 / 24])
