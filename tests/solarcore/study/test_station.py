"""What a station's study chooses, and what it says, on all kinds of record."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import scipy.stats
from hypothesis import given, settings
from hypothesis import strategies as st

from solarcore import InputError, Place, Scale, check_quality, fit_model, load_example, observe
from solarcore.models.catalogue import CATALOGUE
from solarcore.models.record import Maker, Source
from solarcore.models.references import known_references, reference_for
from solarcore.site.doubt.screening import check_sunlight
from solarcore.study.checks import completeness
from solarcore.study.manuscript import Heading, literal, pieces
from solarcore.study.station import study_station
from tests.solarcore.study import by_hand
from tests.solarcore.study.by_hand import all_text, assert_says, assert_table, model_names, paragraph, table_named
from tests.support import invented, read


@pytest.fixture(scope="module")
def hyderabad():
    return study_station(load_example("hyderabad"))


def errors_in(study, name):
    table = table_named(study, name)
    return pd.Series(table.frame["RMSE"].to_numpy(), model_names(table))


def test_hyderabad_has_the_audits_errors(hyderabad):
    own = errors_in(hyderabad, "All not held out")
    others = errors_in(hyderabad, "All statistics")
    audit = {1: 0.814, 12: 0.740, 14: 0.736, 15: 0.599, 19: 0.553, 31: 0.603, 32: 0.566, 35: 0.539, 42: 0.555}
    assert {n: own[f"Nwokolo & Otse 2019, model {n}"] for n in audit} == pytest.approx(audit, abs=0.002)
    audit = {"Page 1961": 3.08, "Iqbal 1979": 2.11, "Ibrahim 1985": 3.14, "Liu & Jordan 1960": 3.47}
    assert others[list(audit)].to_dict() == pytest.approx(audit, abs=0.006)
    assert own.iloc[19] - own.iloc[0] < 0.07
    assert not [name for name in [*own.index, *others.index] if re.search(r"model (25|30|A|B|C)$", name)]


def test_the_data_are_printed_as_the_file_gave_them(hyderabad):
    january = hyderabad.tables["Data"].cells()[0]
    assert [january[at] for at in (0, 1, 5, 6)] == ["Jan", "14.33", "6.18", "0.431"]
    assert "2001 " not in all_text(hyderabad).replace("Taylor 2001", "")


def test_the_method_names_only_what_ran_on_monthly_means(hyderabad):
    text = all_text(hyderabad)
    for words in ("three hours", "stuck", "BSRN", "three sensors", "An hour needs", "polar night", "sun under"):
        assert words not in text
    assert "long2008" not in {reference.key for reference in hyderabad.references}


def test_the_method_counts_what_each_test_did_to_hours():
    record = invented(4)
    record.data.iloc[30:37, 0] = 412.0
    study = study_station(record, quality=check_quality(record, ["overcast"]))
    tests = study.tables["Quality"].frame.set_index("Test")
    assert tests.loc["Global sensor stuck", "Rows failing"] == 7
    assert tests.loc["Global beyond BSRN limits", "Rows tested"] == 96
    assert not {"Components do not add up", "Direct sun under thick cloud"} & set(tests.index)
    sentence = paragraph(study, "The user switched off “Direct sun under thick cloud”")
    assert_says(sentence, [check_quality(record, ["overcast"]).failing().sum(), 5])
    assert "cover only Jun" in study.summary[-1]


@pytest.mark.parametrize(
    ("seconds", "scale", "percents"),
    [
        (60, "minute", []),
        (600, "hourly", [75]),
        (3600, "hourly", []),
        (600, "daily", [75, 90]),
        (3600, "monthly", [50, 90]),
        (3600, "monthly-hourly", [50]),
        (86_400, "daily", []),
        (86_400, "annual", [50]),
    ],
)
def test_only_the_rules_on_gaps_that_apply_are_given(seconds, scale, percents):
    assert_says(completeness(seconds, Scale(scale)), percents)


def test_the_method_gives_its_own_constants(hyderabad):
    assert_says(paragraph(hyderabad, "resamples"), [500, 5, 95])
    assert_says(paragraph(hyderabad, "called firm"), [95])
    assert "whole months are drawn" in paragraph(hyderabad, "resamples")
    assert "is 1367 W/m²" in paragraph(hyderabad, "solar constant")


def test_what_is_cited_is_listed_and_nothing_else(hyderabad):
    text = all_text(hyderabad)
    listed = {reference.key for reference in hyderabad.references}
    assert {"page1961", "nwokolo2019", "taylor2001", "duffie2006", "angstrom1924", "rietveld1978"} <= listed
    assert "liu1960" not in listed  # it is in the workbook alone
    for reference in hyderabad.references:
        assert reference.authors[0].split(",")[0] in text


def test_the_text_refers_to_every_table_and_figure(hyderabad):
    text = " ".join(by_hand.paragraphs(hyderabad))
    for kind, count in (("Table", len(hyderabad.tables)), ("Figure", len(hyderabad.figures))):
        assert {int(number) for number in re.findall(rf"{kind} (\d+)", text)} == set(range(1, count + 1))


def test_the_student_may_choose_the_forms():
    record = load_example("hyderabad")
    study = study_station(record, forms=["sunshine1_hd_h0", "nwokolo_19", "piecewise", "angstrom3"])
    assert study.tables["Fits"].frame["Form"].tolist() == [r"$H_d/H_0 = a + b\,s$"]
    assert study.tables["Fits, global"].frame["Form"].tolist() == [r"$H/H_0 = a + b\,s + c\,s^2 + d\,s^3$"]
    assert "leave out 1 form, because the points are too few" in all_text(study)
    with pytest.raises(InputError, match="no form “poly9”"):
        study_station(record, forms=["poly9"])


def test_among_every_form_the_winner_is_said_to_be_flattered():
    study = study_station(load_example("hyderabad"), forms="all")
    fits = study.tables["Fits"].frame
    assert len(fits) >= 42
    assert fits["RMSE, held out"].round(9).is_unique
    assert "on the same points flatters it" in study.conclusion[0]
    recommended = fits[fits["Model"] == re.search(r"Fit \d+", study.conclusion[1])[0]].iloc[0]
    assert recommended["Firm"] == "yes"
    assert np.isnan(recommended["$c$"])


def twelve_rows(k, kt, latitude=-5.0):
    ghi = kt * by_hand.sun(latitude)[0]
    rows = "".join(f"{month},{h:.5f},{h * share:.5f}\n" for month, (h, share) in enumerate(zip(ghi, k, strict=True), 1))
    return read(f"month,global (kWh/m2/day),diffuse (kWh/m2/day)\n{rows}", Place(latitude, 105))


@pytest.mark.parametrize(("t", "recommended"), [(0.5, False), (2.1, False), (2.4, True)])
def test_a_line_is_recommended_only_if_its_slope_can_be_told_from_zero(t, recommended):
    """Student's t for ten degrees of freedom is 2.228. No published model comes near so much diffuse."""
    kt = np.linspace(0.45, 0.55, 12)
    noise = 0.01 * np.array([1, -1, -1, 1] * 3)
    k = 0.8 + noise - t * scipy.stats.linregress(kt, noise).stderr * (kt - 0.5)
    study = study_station(twelve_rows(k, kt))
    assert ("recommended model is Fit 1" in study.conclusion[1]) == recommended
    assert ("No fit has firm coefficients" in study.conclusion[1]) != recommended


def test_a_clear_winner_is_named_and_its_curve_recovered():
    study = study_station(invented(days=42, place=Place(-23.7, 133.9)))  # there k = 1 − 1.3 kt²
    fits = study.tables["Fits"].frame.set_index("Form")
    found = fits.loc[r"$k = a + b\,k_t + c\,k_t^2$", ["$a$", "$b$", "$c$"]].tolist()
    assert found == pytest.approx([1, 0, -1.3], abs=0.005)
    assert "recommended model is Fit 2," in study.conclusion[1]
    assert "clearly worse" in study.conclusion[2]


def test_joined_lines_are_firm_though_level_at_first_and_a_clipped_fit_says_so():
    record = invented(days=42)
    kt = record.data["ghi"] / np.maximum(record.sun.extraterrestrial, 1)
    noise = np.random.default_rng(0).normal(0, 0.004, len(kt))
    k = np.interp(kt, [0.3, 0.6, 1], [1.01, 0.3, 0.3]) + noise
    record = replace(record, data=record.data.assign(dhi=record.data["ghi"] * k))
    fit = fit_model(observe(record), "piecewise")
    assert not fit.told_from_zero.all()
    study = study_station(record, forms=["piecewise"])
    assert study.tables["Fits"].frame["Firm"].tolist() == ["yes"]
    assert "must be clipped" in study.conclusion[1]


@pytest.fixture(scope="module")
def graz():
    return load_example("graz")


@pytest.mark.parametrize(
    ("scale", "unit", "factor", "letter"), [("daily", "MJ/m2", 3.6, "H"), ("monthly-hourly", "kJ/m2", 3.6, "I")]
)
def test_a_long_record_is_summed_up_by_month_and_held_out_by_month(graz, scale, unit, factor, letter):
    study = study_station(graz, scale, unit)
    rows = observe(graz, scale).table
    months = rows.groupby("month")
    means = months.mean(numeric_only=True)
    for table, light in ((study.tables["Data"], means), (table_named(study, "Points"), rows)):
        expected = {
            "Points": months.size(),
            f"${letter}$, {study.unit}": light["ghi"] * factor,
            f"${letter}_0$, {study.unit}": light["extraterrestrial"] * factor,
            f"${letter}_d$, {study.unit}": light["dhi"] * factor,
            "$k_t$": light["ghi"] / light["extraterrestrial"],
            "$k$": light["dhi"] / light["ghi"],
            "$T$, °C": light.get("temp_air"),
        }
        assert_table(table, expected)
    kt = rows["kt"].to_numpy()
    held_out = by_hand.predictions([kt, kt**2], rows["k"].to_numpy(), rows["month"].to_numpy())
    error = by_hand.rmse(np.clip(held_out, 0, 1) * rows["ghi"], rows["dhi"]) * factor
    assert errors_in(study, "Ranking")["Fit 2"] == pytest.approx(error)
    by_month = study.figures["by-month"].panels[0].marks[0].y
    assert by_month[means.index] == pytest.approx(means["dhi"].to_numpy() * factor)
    assert not re.search(r"\bnan\b", all_text(study))
    bins = rows.groupby(np.floor(20 * rows["kt"]))[["kt", "k"]]
    drawn = study.figures["k-against-kt"].panels[0].marks[1]
    assert np.column_stack([drawn.x, drawn.y]) == pytest.approx(bins.mean()[bins.size() >= 3].to_numpy())
    everything = table_named(study, "All statistics")
    leader = model_names(everything)[everything.frame["GPI"].argmax()]
    said = "the same model" if leader == model_names(everything)[0] else leader
    assert f"puts {said} first" in paragraph(study, "Every statistic of a fit")
    span = f"from {min(rows['time']):%Y-%m-%d} to {max(rows['time']):%Y-%m-%d}"
    assert (span in paragraph(study, "Taken together")) == (scale == "daily")


def test_one_year_separates_nothing(graz):
    study = study_station(graz, "annual")
    assert "With 1 point, no models can be separated" in study.conclusion[0]
    assert "no model of diffuse irradiation can be recommended" in study.summary[1]
    assert "Fits" not in study.tables
    assert "taylor" not in study.figures
    assert "resamples" not in all_text(study)


def test_a_suspect_record_is_doubted_on_the_first_page_and_in_the_workbook(graz, hyderabad):
    dim = replace(graz, data=graz.data.assign(ghi=0.7 * graz.data["ghi"], dhi=0.7 * graz.data["dhi"]))
    check = check_sunlight(dim)
    study = study_station(dim, "monthly")
    opening = [getattr(block, "text", "") for block in study.blocks[: study.blocks.index(Heading("Data"))]]
    assert study.suspect == check.suspect != ()
    assert set(check.warnings) <= set(opening) & set(table_named(study, "Cautions").frame["Caution"])
    assert "failed a check" in study.summary[-1]
    assert "failed a check" in study.conclusion[-1]
    evidence = check.evidence.table
    strip, readings = study.figures["sensor-check"].panels[0].marks
    assert np.column_stack([readings.y, strip.y, strip.top]) == pytest.approx(evidence[["reading", "low", "high"]])
    headings = {"reading": "This record, %", "low": "Lowest sound, %", "high": "Highest sound, %"}
    assert_table(table_named(study, "Sensor check"), evidence.rename(columns=headings))
    assert not hyderabad.suspect
    assert "sensor-check" not in hyderabad.figures


@pytest.mark.parametrize("dropped", [[], ["dhi"]])
def test_a_modelled_record_is_never_called_measured(dropped):
    record = load_example("hyderabad")
    record = replace(record, data=record.data.drop(columns=dropped), modelled=True, modelled_by="NASA POWER")
    text = all_text(study_station(record))
    assert "modelled by NASA POWER" in text
    assert not re.findall(r".{20}(?<!not )(?<!None of it was )[Mm]easure", text.replace("\n", " "))


@settings(derandomize=True, max_examples=50)
@given(st.text(min_size=1))
def test_a_users_text_never_becomes_an_equation(text):
    assert [is_latex for _, is_latex in pieces(f"{literal(text)} $k$")] == [False, True]


def test_every_published_model_has_a_reference_that_agrees_with_its_record():
    for model in CATALOGUE.values():
        if model.maker is Maker.PAPER:
            reference = known_references()[model.source.short]
            if place := re.search(r"(\d+):(\d+)$", model.source.reference):
                assert (reference.volume, reference.pages.split("-")[0]) == place.groups(), model.id
    everything = set(known_references().values())
    assert len({reference.key for reference in everything}) == len(everything)
    assert reference_for(Source("Anon", 1999, "a talk")).text == "Anon (1999). a talk."
