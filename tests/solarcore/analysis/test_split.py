from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from solarcore import InputError, Place, assess_site, get_model, load_example, split_global
from solarcore.analysis.split import model_for_step, split_csv
from solarcore.analysis.tuning import tune_to_site
from solarcore.months import DAYS_IN_MONTH
from solarcore.provenance import Origin
from tests.support import invented, record_of, said


def global_alone(record):
    return replace(record, data=record.data[["ghi"]])


def test_a_year_without_its_nights_is_no_brighter():
    record = load_example("greensboro")
    by_day = replace(record, data=record.data[record.data["ghi"] > 0])
    for each in (record, by_day):
        yearly = split_global(each, "erbs").monthly.sum(axis=1) @ DAYS_IN_MONTH
        assert yearly == pytest.approx(record.data["ghi"].sum() / 1000, abs=3) and yearly == pytest.approx(1566, abs=3)


def test_the_months_are_the_site_pages():
    record = global_alone(load_example("graz"))
    months = split_global(record).monthly
    site = assess_site(record).monthly
    assert months.sum(axis=1).tolist() == pytest.approx(site["ghi"].tolist())
    assert months["dhi"].tolist() == pytest.approx(site["dhi"].tolist(), rel=0.03)


def test_a_few_stray_rows_make_no_month():
    assert split_global(load_example("golden"), "erbs").monthly.index.tolist() == [0, 1, 2, 3, 9, 10, 11]
    assert split_global(invented(3), "erbs").monthly.empty


def test_a_whole_month_is_the_sum_of_its_rows():
    split = split_global(invented(30), "erbs")
    ghi, dhi = split.data[["ghi", "dhi"]].sum() / 30_000
    assert split.monthly.loc[5].tolist() == pytest.approx([dhi, ghi - dhi], rel=1e-3)


def test_monthly_rows_come_back_as_they_went_in():
    record = load_example("hyderabad")
    split = split_global(record, "page")
    assert split.monthly.sum(axis=1).tolist() == pytest.approx((record.data["ghi"] * 0.024).tolist())
    kt = record.data["ghi"] / record.sun.extraterrestrial
    assert (split.data["dhi"] / split.data["ghi"]).tolist() == pytest.approx((1 - 1.13 * kt).tolist())


def test_direct_normal_over_a_day_is_near_the_mean_of_its_hours():
    hours = split_global(global_alone(load_example("greensboro")), "erbs").data
    days = hours.tz_convert("Etc/GMT+5").resample("D").mean().dropna()
    record = replace(load_example("greensboro"), data=days[["ghi"]].tz_convert("UTC"), step_seconds=86400)
    split = split_global(replace(record, day_offset_seconds=-5 * 3600, typical_year=False), "erbs_daily")
    per_beam = [(table["dni"].sum() / (table["ghi"] - table["dhi"]).sum()) for table in (split.data, days)]
    by_mean_cosine = ((split.data["ghi"] - split.data["dhi"]) / split.record.sun.cos_zenith).sum() / (
        split.data["ghi"] - split.data["dhi"]
    ).sum()
    assert abs(per_beam[0] - per_beam[1]) < 0.5 * abs(by_mean_cosine - per_beam[1]) and said(split, "rough estimate")


def test_each_quantity_says_where_it_came_from():
    split = split_global(invented(3), "erbs")
    assert [source.origin for source in split.provenance.values()] == ["measured", "modelled", "modelled"]
    assert "Erbs" in split.provenance["dhi"].by and split.warnings == ()
    assert split_global(replace(invented(3), modelled=True), "erbs").provenance["ghi"].origin is Origin.GIVEN


@pytest.mark.parametrize(("minutes", "model"), [(1, "solarcore_minute"), (20, "solarcore_minute"), (180, "brl")])
def test_the_model_suits_the_step(minutes, model):
    assert model_for_step(invented(1, minutes=minutes)).id == model


def test_a_poor_choice_of_model_is_pointed_out():
    assert said(split_global(invented(3), "page"), "made for monthly values")
    assert said(split_global(load_example("hyderabad"), "khalil_a"), "not usable")
    assert said(split_global(invented(7, minutes=1440), replace(get_model("tuller"), kt_range=(0.4, 1))), "29% of")
    with pytest.raises(InputError, match="estimates global"):
        split_global(invented(3), "hargreaves")


def test_a_gap_is_an_empty_cell():
    written = split_csv(split_global(record_of({"ghi": [1.234, np.nan]}, "2021-03-21 00:00"), "erbs"))
    assert written.decode().splitlines()[1:] == ["2021-03-21T00:00:00Z,1.23,1.23,0", "2021-03-21T01:00:00Z,,,"]


def site_with(excess, measured_days, days=60, minutes=60, model="erbs", place=Place(-20, 15)):  # noqa: B008
    """A record whose diffuse is the model's, raised under broken cloud; and that diffuse on every row."""
    record = global_alone(invented(days, "2021-03-01", minutes, place))
    ghi = record.data["ghi"]
    k = (split_global(record, model).data["dhi"] / ghi).fillna(1)
    truth = ghi * (k + excess * k * (1 - k)) * np.random.default_rng(0).uniform(0.97, 1.03, len(ghi))
    measured = truth.where(np.arange(len(ghi)) < measured_days * 1440 // minutes)
    return replace(record, data=record.data.assign(dhi=measured)), truth


@pytest.mark.parametrize(("minutes", "model"), [(60, "erbs"), (60, None), (10, None), (1440, "tuller")])
def test_four_weeks_of_diffuse_improve_the_rest_of_the_record(minutes, model):
    record, truth = site_with(0.4, 28, minutes=minutes, model=model)
    tuned = split_global(record, model, tune=True)
    plain = split_global(record, model)
    later = record.data["dhi"].isna()
    errors = [np.sqrt(((split.data["dhi"] - truth)[later] ** 2).mean()) for split in (tuned, plain)]
    assert tuned.tuning.helps and tuned.tuning.days == 28 and tuned.model.private and errors[0] < 0.6 * errors[1]
    assert tuned.tuning.before["rmbe"] < tuned.tuning.after["rmbe"] < 0 and plain.tuning is None
    bright = ~later & (record.data["ghi"] > 100) & (truth < record.data["ghi"])
    assert tuned.data["dhi"][bright].tolist() == pytest.approx(truth[bright].tolist())
    source = tuned.provenance["dhi"]
    assert source.origin is Origin.MEASURED
    assert source.modelled_share == pytest.approx(tuned.data["dhi"][later].sum() / tuned.data["dhi"].sum(), abs=0.02)


def test_a_short_record_earns_only_part_of_its_correction():
    record, _ = site_with(0.4, 20)
    tuning = tune_to_site(record, "erbs")
    k = get_model("erbs").k(0.6)
    assert tuning.model.k(0.6, elevation=50) - k == pytest.approx(0.5 * 0.4 * k * (1 - k), rel=0.1)


def test_tuning_that_does_not_help_is_dropped():
    tuning = tune_to_site(site_with(0, 28)[0], "erbs")
    assert not tuning.helps and tuning.model is get_model("erbs") and "too little" in tuning.summary


def test_tuning_is_judged_on_days_it_never_saw():
    record, _ = site_with(0, 28)
    record.data.iloc[: 7 * 24, 1] *= 0.7  # one odd week: a fit to all four would look better on them
    tuning = tune_to_site(record, "erbs")
    assert not tuning.helps and tuning.after["rmse"] > tuning.before["rmse"]


@pytest.mark.parametrize(("days", "helps"), [(13, False), (14, True)])
def test_tuning_needs_two_weeks(days, helps):
    assert tune_to_site(site_with(0.4, days)[0], "erbs").helps is helps


def test_faulty_diffuse_is_neither_kept_nor_learnt_from():
    record, truth = site_with(0.4, 28)
    noon = pd.Timestamp("2021-03-08 11:00", tz="UTC")
    record.data.loc[noon, "dhi"] = 0.0
    assert split_global(record, "erbs", tune=True).data["dhi"][noon] == pytest.approx(truth[noon], rel=0.2)


def test_tuning_without_diffuse():
    record = global_alone(invented(20))
    assert not tune_to_site(record).helps
    with pytest.raises(InputError, match="measured diffuse"):
        split_global(record, tune=True)


def test_twelve_months_tune_a_monthly_model():
    tuning = tune_to_site(load_example("hyderabad"), "page")
    assert tuning.helps and tuning.after["rrmse"] < 0.6 * tuning.before["rrmse"] and "12 months" in tuning.summary
    assert (
        "other seasons" not in tuning.summary and "other seasons" in tune_to_site(site_with(0.4, 20)[0], "erbs").summary
    )


def test_tuning_is_kept_from_a_gain_of_two_percent():
    tunings = [tune_to_site(site_with(excess, 28, days=28)[0], "erbs") for excess in np.arange(0, 0.03, 0.002)]
    gains = np.array([1 - tuning.after["rmse"] / tuning.before["rmse"] for tuning in tunings])
    assert [tuning.helps for tuning in tunings] == (gains > 0.02).tolist()
    assert ((gains > 0.02) & (gains < 0.04)).any() and ((gains > 0) & (gains < 0.02)).any()


def test_the_held_out_score_is_that_of_a_fit_to_three_quarters_of_the_days():
    record, truth = site_with(0.4, 28, days=28)
    tuning = tune_to_site(record, "erbs")
    plain = split_global(record, "erbs").data["dhi"]
    assert tuning.before["rmbe"] == pytest.approx(100 * (plain.sum() / truth.sum() - 1), abs=0.3)
    # 21 days earn 21/41 of their correction, and the ridge takes a little more off.
    assert 20 / 41 < tuning.after["rmbe"] / tuning.before["rmbe"] < 0.56
