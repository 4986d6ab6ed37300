"""The study of a record with no diffuse: every number, in every unit, and the same figures as the Site page."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from solarcore import InputError, Place, ReadOptions, assess_site, get_model, load_example, read_measurements
from solarcore.models.scores import scores
from solarcore.months import MONTHS
from solarcore.site.doubt.ranges import rounded_together
from solarcore.study.station import study_station
from solarcore.units import FILE_UNITS
from tests.solarcore.study import by_hand
from tests.solarcore.study.by_hand import CLOSE, DAYS, all_text, assert_says, assert_table, paragraph
from tests.support import invented, read

PLACE = Place(-17.8, 31.05)
GLOBAL = np.array([21.9, 21.6, 21.2, 20.1, 18.4, 17.0, 18.0, 20.9, 23.6, 24.4, 23.0, 21.5]) / 3.6
HOURS = [7.0, 7.1, 7.5, 8.2, 8.7, 8.7, 9.0, 9.6, 9.8, 9.3, 7.6, 6.4]
ABOVE, DAY_LENGTH = by_hand.sun(PLACE.latitude)
KT = GLOBAL / ABOVE
SUNSET = 7.5 * DAY_LENGTH
SHARES = {
    "page": 1 - 1.13 * KT,
    "iqbal": 0.958 - 0.982 * KT,
    "liu_jordan": 1.39 - 4.027 * KT + 5.531 * KT**2 - 3.108 * KT**3,
}
for key in ("erbs_monthly", "erbs_monthly_all", "gopinathan_soler", "cpr_monthly", "aras3", "ibrahim3"):
    SHARES[key] = get_model(key).k(KT, sunset_angle=SUNSET)


def table_of(**more):
    columns = {"month": MONTHS, "global (MJ/m2/day)": (3.6 * GLOBAL).round(1), "sunshine (h)": HOURS} | more
    rows = [columns, *zip(*columns.values(), strict=True)]
    return "\n".join(",".join(map(str, row)) for row in rows)


RECORD = read(table_of(), PLACE)
SITE = assess_site(RECORD)


def over_the_year(monthly):
    return np.average(monthly, weights=DAYS)


@pytest.fixture(scope="module", params=FILE_UNITS)
def case(request):
    study = study_station(RECORD, unit=request.param)
    ids = {get_model(key).name: key for key in SHARES}
    shown = [ids[name] for name in study.tables["Spread"].frame["Model"]]
    factor = by_hand.PER_KWH[request.param]
    return SimpleNamespace(study=study, factor=factor, key=request.param, unit=by_hand.label(request.param), ids=shown)


def test_the_recommended_months_are_the_site_pages(case):
    expected = {f"$H$, {case.unit}": GLOBAL * case.factor, "$k$": SITE.monthly["dhi"] / GLOBAL}
    for quantity, symbol in (("dhi", "$H_d$"), ("beam", "$H_b$")):
        ranges = SITE.monthly_ranges(quantity) * case.factor
        expected[f"{symbol}, {case.unit}"] = SITE.monthly[quantity] * case.factor
        expected[f"{symbol}, low"] = ranges["low"]
        expected[f"{symbol}, high"] = ranges["high"]
    assert_table(case.study.tables["Estimate"], expected)
    strip, recommended, *published = case.study.figures["estimated-diffuse"].panels[0].marks
    assert [*strip.y, *strip.top] == pytest.approx([*expected["$H_d$, low"], *expected["$H_d$, high"]], **CLOSE)
    assert recommended.y == pytest.approx(SITE.monthly["dhi"].to_numpy() * case.factor, **CLOSE)
    for marks, key in zip(published, case.ids, strict=True):
        assert marks.y == pytest.approx(SHARES[key] * GLOBAL * case.factor, **CLOSE)


def test_the_year_is_the_site_pages_headline(case):
    in_watts = "W/" in case.key
    shown = rounded_together(SITE.headline, 1 if in_watts else case.factor)
    sentence = paragraph(case.study, "Diffuse was not measured")
    assert_says(sentence, [*shown["dhi"], *shown["beam"], *shown["share"]])
    assert sentence.count("kWh/m²" if in_watts else case.unit.removesuffix("/day")) == 2
    assert sentence in case.study.summary
    assert sentence in case.study.conclusion


def test_the_published_models_and_their_spread(case):
    assert {"page", "iqbal", "liu_jordan"} <= set(case.ids)
    total = GLOBAL * case.factor
    recommended = SITE.monthly["dhi"].to_numpy() * case.factor
    diffuse = np.array([SHARES[key] * total for key in case.ids])
    with_recommended = np.vstack([recommended, diffuse])
    assert_table(case.study.tables["Diffuse by model"], dict(zip(MONTHS, with_recommended.T, strict=True)))
    assert_table(case.study.tables["Direct by model"], dict(zip(MONTHS, (total - with_recommended).T, strict=True)))
    means = np.array([over_the_year(row) for row in diffuse])
    expected = {
        f"$H_d$, {case.unit}": means,
        f"$H_b$, {case.unit}": over_the_year(total) - means,
        "$k$": means / over_the_year(total),
        "Excess, %": 100 * (means / over_the_year(recommended) - 1),
        "rRMSE, %": [scores("monthly")[key].rrmse for key in case.ids],
        "Bias, %": [scores("monthly")[key].rmbe for key in case.ids],
    }
    assert_table(case.study.tables["Spread"], expected)
    assert_says(paragraph(case.study, "It is set beside"), [len(means), 30])
    assert_says(case.study.tables["Spread"].note, [scores("monthly")["page"].stations])
    own = scores("chain-months")[SITE.model.id]
    benchmark = [own.stations, own.rrmse, min(scores("chain-months")[key].rrmse for key in case.ids)]
    sentence = case.study.conclusion[-1]
    assert_says(sentence, [len(means), means.min(), means.max(), over_the_year(recommended), *benchmark])
    assert sentence.index(get_model(case.ids[means.argmin()]).name) < sentence.index(" to ")


def test_global_is_fitted_and_set_against_the_classic_lines(case):
    s = HOURS / DAY_LENGTH
    line, errors = by_hand.least_squares([s], KT)
    fits = case.study.tables["Fits"]
    assert [*fits.frame.loc[0, ["$a$", "$b$"]], *fits.errors.iloc[0, :2]] == pytest.approx([*line, *errors])
    table = case.study.tables["Ranking"]
    found = dict(zip(by_hand.model_names(table), table.frame["RMSE"], strict=True))
    lines = {
        "Ångström–Prescott": 0.25 + 0.5 * s,
        "Rietveld 1978": 0.18 + 0.62 * s,
        "Glover & McCulloch 1958": 0.29 * np.cos(np.radians(17.8)) + 0.52 * s,
    }
    for name, kt in lines.items():
        assert found[name] == pytest.approx(by_hand.rmse(kt * ABOVE, GLOBAL) * case.factor, **CLOSE)


@pytest.mark.parametrize("unit", ["MJ/m2", "W/m2", "Btu/ft2"])
def test_the_students_own_columns_are_compared_with_ours(unit):
    theirs = (3.6 * ABOVE * np.where(np.arange(12) == 7, 0.94, 0.99)).round(2)
    hours = (DAY_LENGTH + 0.1).round(1)
    study = study_station(read(table_of(**{"H0 (MJ/m2/day)": theirs, "N (h)": hours}), PLACE), unit=unit)
    of_light = 100 * (theirs / 3.6 / ABOVE - 1)
    of_day = 100 * (hours / DAY_LENGTH - 1)
    expected = {
        f"$H_0$ in the file, {by_hand.label(unit)}": theirs / 3.6 * by_hand.PER_KWH[unit],
        f"$H_0$ computed, {by_hand.label(unit)}": ABOVE * by_hand.PER_KWH[unit],
        "Difference in $H_0$, %": of_light,
        "$N$ in the file, h": hours,
        "$N$ computed, h": DAY_LENGTH,
        "Difference in $N$, %": of_day,
    }
    assert_table(study.tables["Own values"], expected)
    sentence = paragraph(study, "gives its own $H_0$ and $N$")
    assert_says(sentence, [-of_light.mean(), -of_light.min(), of_day.mean(), of_day.max()])
    assert "lower, and differs most in Aug" in sentence
    assert f"higher, and differs most in {MONTHS[of_day.argmax()]}" in sentence
    (caution,) = [warning for warning in study.warnings if "The file's own" in warning]
    assert_says(caution, [-of_light.min()])


def test_a_line_that_depends_on_latitude_is_drawn_for_this_one():
    hours = (KT - 0.29 * np.cos(np.radians(17.8))) / 0.52 * DAY_LENGTH
    study = study_station(read(table_of(**{"sunshine (h)": hours.round(1)}), PLACE))
    curve = next(marks for marks in study.figures["kt-against-weather"].panels[0].marks if "Glover" in marks.name)
    assert curve.y == pytest.approx(0.29 * np.cos(np.radians(17.8)) + 0.52 * curve.x)


def test_a_longitude_that_nobody_gave_is_never_printed():
    text = all_text(study_station(read_measurements(table_of().encode(), ReadOptions(PLACE.latitude))))
    assert "17.80° S" in text
    assert "° E" not in text
    assert "usual dust and haze" not in text


def test_hours_of_global_alone_are_studied_by_the_day_for_the_months_that_they_cover():
    record = invented(61, "2021-05-31 23:00")
    record = replace(record, data=record.data[["ghi"]])
    study = study_station(record, "hourly")
    table = study.tables["Estimate"].frame
    assert study.points == 61
    assert table["Month"].tolist() == ["Jun", "Jul"]
    assert table["$H_d$, kWh/m²/day"].tolist() == pytest.approx(assess_site(record).monthly["dhi"][5:7].tolist())
    assert "covers only Jun–Jul" in study.summary[1]
    assert "Ranking" not in study.tables


def test_a_record_with_nothing_to_study_is_refused():
    record = invented(3)
    with pytest.raises(InputError, match="too few months"):
        study_station(replace(record, data=record.data[["ghi"]]))


def test_a_refused_diffuse_column_is_named_in_the_refusal():
    rows = "".join(f"{month},{18 + month % 3},{23 + month % 4}\n" for month in range(1, 13))
    with pytest.raises(InputError, match=r"“Hd” is named like diffuse but is above global in 92% of"):
        study_station(read(f"Month,H,Hd\n{rows}", Place(10, 8)))


def test_months_without_sunshine_do_not_cost_the_sunshine_models():
    record = load_example("hyderabad")
    data = record.data.drop(columns="dhi")
    data.loc[data.index[:2], "sunshine"] = np.nan
    study = study_station(replace(record, data=data))
    assert "Rietveld 1978" in by_hand.model_names(study.tables["Ranking"])
    assert "scored on the same 10 points" in all_text(study)
