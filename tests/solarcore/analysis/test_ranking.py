from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from solarcore import (
    InputError,
    Place,
    ReadOptions,
    get_model,
    load_example,
    observe,
    rank_models,
    read_measurements,
    split_global,
)
from solarcore.analysis.ranking import RANK_BY, error_breakdown
from solarcore.sky.cloudless import beam_ceiling
from solarcore.statistics import performance_indicator, statistics
from tests.support import invented, record_of, said


@given(st.integers(0, 1000))
def test_statistics_match_scipy_and_their_definitions(seed):
    random = np.random.default_rng(seed)
    measured = random.uniform(50, 400, 30)
    estimate = measured * random.uniform(0.7, 1.4, 30)
    error = estimate - measured
    line = stats.linregress(measured, estimate)
    expected = {
        "mbe": error.mean(),
        "mabe": np.abs(error).mean(),
        "mpe": 100 * (error / measured).mean(),
        "mape": 100 * np.abs(error / measured).mean(),
        "rmse": np.sqrt((error**2).mean()),
        "rrmse": 100 * np.sqrt((error**2).mean()) / measured.mean(),
        "r": line.rvalue,
        "r2": line.rvalue**2,
        "slope": line.slope,
        "efficiency": 1 - (error**2).mean() / measured.var(),
        "se": line.stderr * np.sqrt(30 * measured.var()),
    }
    assert statistics(estimate, measured) == pytest.approx(expected)


def test_undefined_statistics_are_nan():
    one = statistics([2.0], [1.0])
    assert one["mbe"] == 1
    assert np.isnan([one["r"], one["slope"], one["se"]]).all()


def test_a_negative_bias_earns_no_credit():
    scores = {
        "mbe": [0, 5, -5],
        "mpe": [0, 5, -5],
        "rmse": [1, 6, 6],
        "rrmse": [1, 6, 6],
        "efficiency": [0.9, 0.5, 0.5],
    }
    indicator = performance_indicator({name: np.array(values, float) for name, values in scores.items()})
    assert indicator.tolist() == [5, 0, 0]


@pytest.fixture(scope="module")
def graz():
    return observe(load_example("graz"))


def test_the_model_behind_the_data_wins_and_its_twin_ties(graz):
    noise = np.random.default_rng(1).normal(1, 0.1, len(graz.table))
    made = replace(graz, table=graz.table.assign(dhi=get_model("erbs").predict(graz.table) * graz.table["ghi"] * noise))
    table = rank_models(made).table
    assert set(table["id"][:2]) == {"erbs", "erbs_driesse"}
    assert not table["tied_with_best"][2:].any()
    assert table.equals(rank_models(made).table)


@pytest.mark.parametrize("by", RANK_BY)
def test_any_statistic_ranks(graz, by):
    values = rank_models(graz, [get_model(name) for name in ("baghdad", "erbs", "brl", "tuller")], by).table[by]
    distance = -values if by == "gpi" else (values - (by in ("r", "r2", "efficiency", "slope"))).abs()
    assert distance.is_monotonic_increasing


def test_scales_are_not_mixed_unless_asked(graz):
    assert "page" not in set(rank_models(graz).table["id"])
    assert said(rank_models(graz, [get_model("page"), get_model("erbs")]), "another time scale")


def test_models_that_cannot_run_are_listed_with_the_reason(graz):
    ranking = rank_models(observe(load_example("graz"), "monthly"))
    assert "sunshine" in ranking.not_scored["nwokolo_15"]
    assert "Impossible" in ranking.not_scored["khalil_a"]
    assert ranking.table.set_index("id")["outside_range_percent"]["nwokolo_01"] > 50
    assert said(rank_models(graz), "fitted partly on this station")


@pytest.mark.parametrize("by", ["month", "sun", "kt"])
def test_a_breakdown_adds_up(graz, by):
    ranking = rank_models(graz, [get_model("erbs")])
    table = error_breakdown(ranking, "erbs", by)
    assert np.average(table["mbe"], weights=table["n"]) == pytest.approx(ranking.table["mbe"][0])
    assert len(table) > 5


def test_mannheims_44_years(data):
    record = read_measurements(data / "stations" / "daily" / "mannheim.csv.gz", ReadOptions(49.5062, 8.5585))
    daily, monthly = (rank_models(observe(record, scale)) for scale in ("daily", "monthly"))
    assert len(daily.observations.table) > 12000
    assert len(daily.table) == 10
    assert daily.table["rrmse"][0] < 20
    assert len(monthly.observations.table) > 400
    assert {"nwokolo_15", "khalil_12", "page"} <= set(monthly.table["id"])
    of_global = rank_models(observe(record, "daily", diffuse=False))
    assert set(of_global.table["id"]) == {"angstrom_prescott", "penman", "glover_mcculloch"}
    assert (of_global.table["r"] > 0.97).all()
    assert "temperature" in of_global.not_scored["hargreaves"]


def test_temperature_models_are_scored_on_an_hourly_record():
    record = load_example("greensboro")
    ranking = rank_models(observe(record, "daily", diffuse=False))
    by_day = record.data["temp_air"].tz_convert("Etc/GMT+5").tz_localize(None).resample("D")
    days = ranking.observations.table
    clear_sky_kt = 0.75 + 2e-5 * record.site.altitude
    kt = np.minimum(0.16 * np.sqrt(by_day.max() - by_day.min()), clear_sky_kt)
    by_hand = kt[days["time"]] * days["extraterrestrial"].to_numpy()
    assert ranking.estimate("hargreaves") == pytest.approx(by_hand.to_numpy())
    assert len(days) == 365
    assert "gago_20_40" in rank_models(observe(record, "monthly", diffuse=False)).models


@given(
    st.floats(-90, 90),
    st.sampled_from([0, 5000]),
    st.integers(1, 60),
    st.integers(0, 99),
    st.sampled_from([10, 60, 180, 1440]),
)
def test_a_split_is_always_physical(latitude, altitude, size, seed, minutes):
    random = np.random.default_rng(seed)
    ghi = np.where(random.random(size) < 0.2, np.nan, random.uniform(-5, 1400, size))
    record = record_of({"ghi": ghi}, "2021-06-20", minutes, Place(latitude, 100, altitude=altitude))
    table = split_global(record).data
    known = np.isfinite(ghi)
    assert table[known].notna().all().all()
    assert (table["dhi"][known] <= table["ghi"][known]).all()
    assert (table[known] >= 0).all().all()
    assert (table["dni"][known] <= (record.sun.normal * beam_ceiling(record.sun.cos_zenith))[known] + 1e-6).all()


def test_global_alone_cannot_be_scored():
    record = invented(3)
    with pytest.raises(InputError, match="no diffuse column"):
        observe(replace(record, data=record.data[["ghi"]]))


@pytest.mark.parametrize(("standard_errors", "tied"), [(0.8, True), (1.35, True), (2.0, False)])
def test_a_tie_is_a_one_sided_test_at_five_percent(standard_errors, tied):
    days = observe(invented(200, "2021-03-01", 1440), "daily")
    scatter = np.random.default_rng(0).normal(size=200)
    # The second model's squared error is larger by this many standard errors of the mean difference.
    extra = 0.1 * ((scatter - scatter.mean()) / scatter.std() + standard_errors / np.sqrt(200))
    errors = {"tuller": np.ones(200), "rao": np.sqrt(1 + extra)}
    shares = {name: (days.inputs["dhi"] + error) / days.inputs["ghi"] for name, error in errors.items()}
    table = rank_models(days, [get_model(name) for name in errors], held_out=shares).table
    assert table["id"].tolist() == ["tuller", "rao"]
    assert table["tied_with_best"].tolist() == [True, tied]


def ties_among(errors):
    """Rank invented models that have these errors in twelve months, and say which tie with the best."""
    months = observe(load_example("hyderabad"))
    names = ["page", "iqbal", "aras3", "ibrahim3"][: len(errors)]
    given = months.inputs
    shares = {name: (given["dhi"] + error) / given["ghi"] for name, error in zip(names, errors, strict=True)}
    table = rank_models(months, [get_model(name) for name in names], held_out=shares).table
    assert table["id"].tolist() == names
    return table["tied_with_best"].tolist()


def test_a_twin_that_always_loses_by_a_hair_leaves_no_gap_in_a_tie():
    best = np.linspace(0.05, 0.2, 12)
    twin = 1.01 * best
    unlike = 1.05 * best[::-1]
    assert ties_among([best, twin]) == [True, False]
    assert ties_among([best, twin, unlike, 3 * best]) == [True, True, True, False]


def test_an_erratic_model_does_not_tie_the_poor_ones_above_it():
    best = np.linspace(0.05, 0.2, 12)
    wild_in_one_month = np.where(np.arange(12) == 0, 2.0, 0.01)
    assert ties_among([best, 2 * best, wild_in_one_month]) == [True, False, False]


@pytest.mark.parametrize("by", RANK_BY)
def test_ties_run_unbroken_from_the_top(by):
    tied = rank_models(observe(load_example("hyderabad")), by=by).table["tied_with_best"]
    assert tied.is_monotonic_decreasing
    assert tied[0]
    assert not tied.iloc[-1] or by in ("r", "r2", "se", "slope")  # these four are blind to bias


def test_errors_on_a_models_own_data_carry_a_caveat(graz):
    ranking = rank_models(graz)
    months = rank_models(observe(load_example("hyderabad")))
    assert "flatters" in ranking.in_sample("solarcore_hourly")
    assert not ranking.in_sample("erbs")
    assert "Hyderabad" in months.in_sample("nwokolo_22")
    assert not months.in_sample("page")
    assert not rank_models(replace(graz, place=Place(10, 10))).in_sample("solarcore_hourly")


def test_rows_without_weather_are_left_out_for_every_model():
    months = observe(load_example("hyderabad"))
    patchy = replace(months, table=months.table.assign(sunshine=months.table["sunshine"].mask(months.table.index == 3)))
    alone = rank_models(patchy, [get_model("page")]).table["rmse"][0]
    ranking = rank_models(patchy, [get_model("page"), get_model("nwokolo_15")])
    error = (get_model("page").predict(months.inputs) * months.table["ghi"] - months.table["dhi"]).drop(3)
    assert ranking.table.set_index("id")["rmse"]["page"] == pytest.approx(np.sqrt((error**2).mean())) != alone
    assert said(ranking, "missing at 1 of 12 points. Every model is scored on the other 11.")
    assert ranking.observations.provenance["dhi"].origin == "measured"


@pytest.mark.parametrize(
    ("by", "label", "rule"),
    [("month", "Mar", "month == 2"), ("sun", "20–30°", "20 <= elevation < 30"), ("kt", "0.4–0.5", "0.4 <= kt < 0.5")],
)
def test_a_group_of_a_breakdown_holds_what_its_label_says(graz, by, label, rule):
    rows = graz.table.query(rule)
    error = get_model("erbs").predict(rows) * rows["ghi"] - rows["dhi"]
    group = error_breakdown(rank_models(graz, [get_model("erbs")]), "erbs", by).set_index("group").loc[label]
    assert group.tolist() == pytest.approx([len(rows), error.mean(), np.sqrt((error**2).mean())])


def test_years_are_broken_down_by_clearness_alone():
    ranking = rank_models(observe(load_example("hyderabad"), "annual"))
    assert error_breakdown(ranking, ranking.table["id"][0], "kt")["group"].tolist() == ["0.6–0.7"]
    for by, words in (("month", "Yearly values"), ("sun", "Yearly values"), ("wind", "month, sun or kt")):
        with pytest.raises(InputError, match=words):
            error_breakdown(ranking, ranking.table["id"][0], by)


def test_patchy_weather_is_done_without_unless_no_model_could_run():
    months = observe(load_example("hyderabad"))
    patchy = replace(months, table=months.table.assign(sunshine=months.table["sunshine"].mask(months.table.index < 2)))
    ranking = rank_models(patchy)
    assert ranking.not_scored["nwokolo_15"] == "Needs sunshine hours, which the data has at only 10 of 12 points."
    assert len(ranking.observations.table) == 12
    alone = rank_models(patchy, [get_model("nwokolo_15")])
    assert alone.observations.table["month"].tolist() == list(range(2, 12))
