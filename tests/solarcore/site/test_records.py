"""A record's own figures reach the Site page, whatever its step, clock, unit or length."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solarcore import InputError, Place, Surface, assess_site, climate_for, load_example, split_global, typed_climate
from solarcore.months import DAYS_IN_MONTH, named_months
from solarcore.provenance import Origin
from solarcore.site.year.long_term import LongTerm, anomaly_of, long_term_for
from solarcore.site.year.real_hours import real_year
from solarcore.site.year.short_record import combine
from tests.support import invented, read, record_of, replay, said


def as_table(record, rule, unit=("kWh/m2", 0.024)):
    local = record.data[["ghi", "dhi"]].dropna().clip(lower=0).shift(record.site.solar_zone_hours, "h")
    rows = (local.resample(rule).mean() * unit[1])[local.resample(rule).size() >= 22]
    text = rows.set_index(rows.index.strftime("%Y-%m-%d" if rule == "D" else "%Y-%m")).to_csv(header=False)
    day = "" if rule == "D" else "/day"
    return read(f"date,global ({unit[0]}{day}),diffuse ({unit[0]}{day})\n{text}", record.site)


def only(record, *months):
    return replace(record, data=record.data[record.data.index.month.isin(months)])


def test_hyderabads_measured_diffuse_is_the_answer():
    site = assess_site(load_example("hyderabad"))
    assert site.total("dhi") == pytest.approx(878, abs=1) and site.model is None and not site.real_hours
    assert site.headline["dhi"].low < 878 < site.headline["dhi"].high
    assert [site.provenance[name].origin for name in ("ghi", "dhi", "beam", "poa")] == [
        *[Origin.MEASURED] * 3,
        "modelled",
    ]
    assert site.hourly("dhi").sum(axis=1) / 1000 == pytest.approx(site.monthly["dhi"].to_numpy())
    assert (site.hourly("beam") >= 0).all()


def test_graz_gives_one_answer_as_hours_days_and_months():
    graz = load_example("graz")
    totals = [assess_site(record).total("dhi") for record in (graz, as_table(graz, "D"), as_table(graz, "MS"))]
    assert totals == pytest.approx([546] * 3, rel=0.012)


def test_the_split_and_the_site_agree_month_by_month():
    graz = load_example("graz")
    split = split_global(graz).monthly
    site = assess_site(replace(graz, data=graz.data[["ghi"]])).monthly
    assert (split["dhi"] + split["beam"]).tolist() == pytest.approx(site["ghi"].tolist(), rel=1e-6)
    assert split["dhi"].tolist() == pytest.approx(site["dhi"].tolist(), rel=1e-5)


@settings(max_examples=8)
@given(
    st.floats(-55, 55),
    st.floats(-179, 179),
    st.sampled_from(["D", "MS"]),
    st.sampled_from([("kWh/m2", 0.024), ("MJ/m2", 0.0864)]),
)
def test_the_same_weather_gives_the_same_figures(latitude, longitude, rule, unit):
    place = Place(round(latitude, 2), round(longitude, 2))
    start = pd.Timestamp("2021-01-01") - pd.Timedelta(hours=place.solar_zone_hours)
    halves = invented(365, start, 30, place)
    hours = record_of(halves.data.groupby(np.arange(len(halves.data)) // 2).mean().to_dict("list"), start, 60, place)
    by_day = replace(hours, data=hours.data[hours.sun.extraterrestrial > 0])
    local = hours.data.shift(place.solar_zone_hours, "h")
    expected = 0.024 * local.groupby(local.index.month).mean().to_numpy()
    for record in (halves, hours, by_day, as_table(hours, rule, unit)):
        assert assess_site(record).monthly[["ghi", "dhi"]].to_numpy() == pytest.approx(expected, rel=0.004)


@pytest.mark.parametrize("model", ["erbs", "erbs_daily", "page", "berrizbeitia_20_42", "brl"])
def test_a_chosen_model_replaces_the_records_diffuse_and_says_so(model):
    graz = load_example("graz")
    own = assess_site(graz)
    site = assess_site(graz, model)
    assert site.model.id == model and site.provenance["dhi"].origin is Origin.MODELLED and said(site, "set aside")
    assert site.real_hours and site.total("ghi") == pytest.approx(own.total("ghi"))
    assert site.total("reference_dhi") == pytest.approx(own.total("dhi"))
    assert site.headline["dhi"].low <= own.headline["dhi"].low and site.headline["dhi"].high >= own.headline["dhi"].high
    if model == "page":
        assert site.monthly["dhi"].tolist() == pytest.approx(own.climate.ghi * (1 - 1.13 * own.climate.kt), rel=1e-5)
    elif model == "berrizbeitia_20_42":
        assert site.total("dhi") == pytest.approx(assess_site(own.climate, model).total("dhi"), rel=1e-5)
    else:
        same_step = as_table(graz, "D") if model == "erbs_daily" else graz
        assert site.total("dhi") == pytest.approx(
            split_global(same_step, model).monthly["dhi"] @ DAYS_IN_MONTH, rel=0.012
        )


def test_a_model_that_cannot_run_on_a_record_is_refused():
    assert said(assess_site(load_example("golden"), "brl"), "the other months use solarcore")
    for model, words in (("hargreaves", "not diffuse"), ("nwokolo_15", "sunshine")):
        with pytest.raises(InputError, match=words):
            assess_site(load_example("graz"), model)


@pytest.mark.parametrize("rule", [None, "D"])
def test_months_without_diffuse_are_modelled_and_counted(rule):
    graz = load_example("graz") if rule is None else as_table(load_example("graz"), rule)
    summer = (graz.data.index + pd.Timedelta(hours=1)).month.isin([6, 7, 8])
    gapped = replace(graz, data=graz.data.assign(dhi=graz.data["dhi"].mask(summer)))
    whole = assess_site(graz)
    site = assess_site(gapped)
    tuned = split_global(gapped, tune=True)
    assert site.monthly["dhi"][:5].tolist() == pytest.approx(whole.monthly["dhi"][:5].tolist())
    assert site.monthly["dhi"][5:8].tolist() == pytest.approx(tuned.monthly["dhi"][5:8].tolist(), rel=0.002)
    assert site.model and site.provenance["ghi"].modelled_share == 0
    assert site.provenance["dhi"].modelled_share == pytest.approx(
        site.monthly["dhi"][5:8] @ DAYS_IN_MONTH[5:8] / site.total("dhi")
    )


def test_a_typical_year_file_is_given_not_measured():
    assert assess_site(load_example("greensboro")).provenance["dhi"].origin is Origin.GIVEN


def test_a_short_record_keeps_its_months_and_marks_them():
    graz = load_example("graz")
    whole = assess_site(graz)
    site = assess_site(only(graz, 3, 4, 5))
    assert np.flatnonzero(site.measured_months).tolist() == [2, 3, 4] and said(site, "covers Mar–May. Jun–Feb come")
    assert site.monthly[["ghi", "dhi"]][2:5].to_numpy() == pytest.approx(
        whole.monthly[["ghi", "dhi"]][2:5].to_numpy(), rel=0.002
    )
    assert not site.real_hours and 0.6 < site.provenance["ghi"].modelled_share < 0.8
    assert not assess_site(load_example("golden")).measured_months[4]


def test_the_other_months_move_part_of_the_way_and_further_with_more_evidence():
    graz = load_example("graz")
    low = replace(climate_for(graz.site, "grid"), ghi=assess_site(graz).climate.ghi / 1.15)
    sites = [assess_site(only(graz, *range(4, 4 + count)), long_term=low) for count in (1, 3, 6)]
    moved = [site.monthly["ghi"]["Jan"] / low.ghi[0] for site in sites]
    assert 1 < moved[0] < moved[1] < moved[2] < 1.15
    widths = [site.headline["ghi"].high / site.headline["ghi"].low for site in (assess_site(low), *sites)]
    assert widths == sorted(widths, reverse=True)


def test_kriging_against_the_textbook_case_of_one_shared_error():
    measured = np.where(np.arange(12) < 4, np.exp(0.1), np.nan)
    found = combine(np.ones(12), np.full((12, 12), 0.04), measured, 0.2**2 * np.eye(12))
    # Four readings of variance 0.04 weigh as much as the source's own quarter of 0.04.
    assert np.log(found.values[11]) == pytest.approx(0.05, rel=1e-3) and found.values[0] == measured[0]
    assert [found.covariance[0, 0], found.covariance[11, 11]] == pytest.approx([0.04, 0.04 / 4 + 0.01 / 4], rel=1e-3)


def test_a_sunny_spring_is_corrected_to_the_usual():
    graz = load_example("graz")
    real = real_year(only(graz, 3, 4))
    source = climate_for(graz.site, "grid")
    then = {12 * 47 + 2: 1.2 * source.ghi[2], 12 * 47 + 3: 1.2 * source.ghi[3]}
    anomaly = anomaly_of(real, source.ghi, then)
    assert anomaly == pytest.approx([1, 1, 1.2, 1.2, *[1] * 8]) and anomaly_of(real, source.ghi, {500: 4.0}) is None
    plain = assess_site(real)
    corrected = assess_site(real, long_term=LongTerm(source, anomaly))
    march = [site.monthly.loc["Mar"] for site in (plain, corrected)]
    assert march[1]["ghi"] == pytest.approx(march[0]["ghi"] / 1.2) and "had 120% of their usual" in corrected.doubt[0]
    assert march[1]["dhi"] / march[1]["ghi"] > march[0]["dhi"] / march[0]["ghi"]
    assert (
        corrected.monthly_ranges("ghi")["high"]["Mar"] / march[1]["ghi"]
        < plain.monthly_ranges("ghi")["high"]["Mar"] / march[0]["ghi"]
    )


POWER_USUAL = {
    "JAN": 1.1, "FEB": 1.9, "MAR": 3.0, "APR": 4.2, "MAY": 5.2, "JUN": 5.6,
    "JUL": 5.5, "AUG": 4.8, "SEP": 3.5, "OCT": 2.2, "NOV": 1.2, "DEC": 0.9,
}  # fmt: skip
POWER_2017 = {f"2017{month:02}": 1.25 * value for month, value in enumerate(POWER_USUAL.values(), 1)}


def power_answer(values):
    document = {"properties": {"parameter": {"ALLSKY_SFC_SW_DWN": values}}, "header": {"api": {"version": "v2"}}}
    return 200, json.dumps(document | {"parameters": {"ALLSKY_SFC_SW_DWN": {"units": "kW-hr/m^2/day"}}}).encode(), 0


def test_power_corrects_a_dated_record_and_leaves_an_undated_one(monkeypatch):
    march = only(load_example("graz"), 3)
    spring = read("month,global (kWh/m2/day)\nFeb,2\nMar,3\nApr,4\n", march.site)
    with replay(power_answer(POWER_USUAL), power_answer(POWER_2017)) as (url, asked):
        monkeypatch.setenv("SOLARCORE_OFFLINE", "0")
        monkeypatch.setenv("SOLARCORE_POWER_URL", url)
        dated = long_term_for(real_year(march), "power")
        undated = long_term_for(real_year(spring), "power")
    assert dated.anomaly[2] == pytest.approx(1.25) and undated.anomaly is None and "start=2017" in asked[1]
    assert assess_site(march, long_term=dated).monthly["ghi"]["Mar"] == pytest.approx(
        assess_site(march).monthly["ghi"]["Mar"] / 1.25
    )


def test_a_missing_month_an_impossible_one_and_a_refused_year_leave_the_rest_corrected(monkeypatch):
    rows = "2017-09,3.6\n2017-10,2.3\n2017-11,1.3\n2017-12,1.0\n2018-01,1.2\n"
    real = real_year(read(f"month,global (kWh/m2/day)\n{rows}", Place(47.6, 14.2)))
    refusal = 422, json.dumps({"header": "Failed", "messages": ["The end year is out of range."]}).encode(), 0
    gapped = power_answer(POWER_2017 | {"201710": -999, "201711": 40})
    with replay(power_answer(POWER_USUAL), refusal, gapped) as (url, asked):
        monkeypatch.setenv("SOLARCORE_OFFLINE", "0")
        monkeypatch.setenv("SOLARCORE_POWER_URL", url)
        site = assess_site(real, long_term=long_term_for(real, "power"))
    assert "end=2018" in asked[1] and "end=2017" in asked[2]
    assert site.monthly["ghi"][["Sep", "Oct", "Nov", "Dec", "Jan"]].tolist() == pytest.approx(
        [2.88, 2.3, 1.3, 0.8, 1.2]
    )
    assert said(site, "no value for Oct 2017, Nov 2017, Jan 2018")


def test_a_record_that_the_source_cannot_explain_is_called_out_and_moves_it_little():
    dim = only(load_example("graz"), 7)
    site = assess_site(replace(dim, data=dim.data[["ghi"]] / 3.6))
    source = assess_site(dim.site)
    assert said(site, "In Jul the record and the long-term source differ")
    assert 0.85 < site.monthly["ghi"]["Jan"] / source.monthly["ghi"]["Jan"] < 1


def test_a_few_days_are_not_passed_off_as_a_year():
    site = assess_site(invented(5))
    assert said(site, "record is not used") and site.record is None and site.provenance["ghi"].origin is Origin.MODELLED
    with pytest.raises(InputError, match="No month of the record"):
        assess_site(invented(5, place=Place(-40, -120)))
    with pytest.raises(InputError, match="read_measurements"):
        assess_site(invented(5).data)


def test_a_short_record_at_sea_is_completed_from_its_own_clearness():
    site = assess_site(invented(place=Place(-40, -120)))
    assert site.climate.kt == pytest.approx([site.climate.kt[5]] * 12) and said(site, "No long-term source")
    assert site.headline["ghi"].high > 1.12 * site.total("ghi")


def test_a_skyline_on_top_of_measurements_is_questioned():
    hills = Surface(horizon=(10,) * 8)
    graz = assess_site(load_example("graz"), surface=hills)
    assert said(graz, "already hold") and not said(
        assess_site(typed_climate(graz.place, graz.climate.ghi), surface=hills), "already hold"
    )


def test_months_in_words():
    assert named_months(np.isin(np.arange(12), [0, 2, 10, 11])) == "Mar, Nov–Jan"
