"""The study's numbers and conclusions, against the papers' audit and against plain least squares."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import scipy.stats
from hypothesis import given, settings
from hypothesis import strategies as st

from solarcore import InputError, Place, fit_bands, load_example, observe
from solarcore.models.catalogue import CATALOGUE
from solarcore.models.record import Maker, Source
from solarcore.models.references import known_references, reference_for
from solarcore.study.bands import study_bands
from solarcore.study.manuscript import Paragraph, literal, pieces
from solarcore.study.station import study_station
from tests.support import invented, read


@pytest.fixture(scope="module")
def hyderabad():
    return study_station(load_example("hyderabad"))


def by_model(table):
    return table.frame.set_index(table.frame["Model"].str.removesuffix(" *"))


def prose(study):
    return " ".join(block.text for block in study.blocks if isinstance(block, Paragraph))


def test_the_table_of_data_is_in_the_files_unit(hyderabad):
    table = hyderabad.tables["Data"]
    unit = "MJ/m²/day"
    assert list(table.frame) == ["Month", f"$H$, {unit}", f"$H_0$, {unit}", "$k_t$", "$n/N$", f"$H_d$, {unit}", "$k$"]
    assert [table.cells()[0][at] for at in (0, 1, 5, 6)] == ["Jan", "14.33", "6.18", "0.431"]
    ranges = table.frame[["$k_t$", "$n/N$"]].agg(["min", "max"]).T.to_numpy()
    assert ranges == pytest.approx(np.array([[0.55, 0.68], [0.55, 0.87]]), abs=0.01)  # as the audit prints them
    assert "2001" not in prose(hyderabad)


def test_hyderabad_has_the_audits_errors(hyderabad):
    own, others = (by_model(hyderabad.tables[name])["RMSE"] for name in ("Not held out", "Ranking"))
    audit = {1: 0.814, 12: 0.740, 14: 0.736, 15: 0.599, 19: 0.553, 31: 0.603, 32: 0.566, 35: 0.539, 42: 0.555}
    assert {n: own[f"Nwokolo & Otse 2019, model {n}"] for n in audit} == pytest.approx(audit, abs=0.002)
    audit = {"Page 1961": 3.08, "Iqbal 1979": 2.11, "Ibrahim 1985": 3.14, "Liu & Jordan 1960": 3.47}
    assert others[list(audit)].to_dict() == pytest.approx(audit, abs=0.006)
    assert own.iloc[19] - own.iloc[0] < 0.07
    assert not [name for name in [*own.index, *others.index] if re.search(r"model (25|30|A|B|C)$", name)]


def test_the_conclusion_says_that_twelve_points_cannot_decide(hyderabad):
    tied = hyderabad.tables["Ranking"].frame["Model"].str.endswith("*").sum()
    assert f"These 12 points cannot separate it from {tied - 1} other models" in hyderabad.conclusion[0]
    assert "Nwokolo" not in hyderabad.conclusion[0]
    assert "ranked apart" in " ".join(hyderabad.conclusion)


def test_a_fit_has_scipys_coefficients_and_is_scored_without_its_own_point(hyderabad):
    data = hyderabad.tables["Data"].frame.to_numpy()
    fits = hyderabad.tables["Fits"]
    total, s, diffuse, k = (data[:, at].astype(float) for at in (1, 4, 5, 6))
    row = fits.frame.index[fits.frame["Form"] == r"$k = a + b\,s$"].item()
    line = scipy.stats.linregress(s, k)
    assert fits.frame.loc[row, ["$a$", "$b$"]].tolist() == pytest.approx([line.intercept, line.slope])
    assert fits.errors.loc[row, ["$a$", "$b$"]].tolist() == pytest.approx([line.intercept_stderr, line.stderr])
    unseen = [np.polyval(np.polyfit(np.delete(s, at), np.delete(k, at), 1), s[at]) for at in range(12)]
    rmse = np.sqrt(np.mean((unseen * total - diffuse) ** 2))
    assert fits.frame.loc[row, "RMSE, held out"] == pytest.approx(rmse)
    assert by_model(hyderabad.tables["Ranking"])["RMSE"].filter(like=r"$k = a + b\,s$").item() == pytest.approx(rmse)


def test_each_of_the_papers_forms_is_fitted_once(hyderabad):
    fits = hyderabad.tables["Fits"].frame
    assert len(fits) >= 42
    assert fits["RMSE, held out"].round(9).is_unique
    khalil = [
        rf"${left} = a + b\,{x} + c\,{x}^2 + d\,{x}^3$" for left, x in (("k", "k_t"), ("k", "s"), ("H_d/H_0", "s"))
    ]
    assert set(khalil) <= set(fits["Form"])


def test_another_unit_changes_every_amount_and_no_ratio(hyderabad):
    in_kwh = study_station(load_example("hyderabad"), unit="kWh/m2")
    for name, column, factor in (("Ranking", "RMSE", 3.6), ("Ranking", "GPI", 1), ("Fits", "$b$", 1)):
        assert in_kwh.tables[name].frame[column].to_numpy() * factor == pytest.approx(
            hyderabad.tables[name].frame[column]
        )
    gago = [study.tables["Fits, global"].frame["$a$"].iloc[3] for study in (in_kwh, hyderabad)]
    assert gago[0] * 3.6 == pytest.approx(gago[1])
    for study, january in ((in_kwh, 6.18 / 3.6), (hyderabad, 6.18)):
        figure = study.figures["by-month"]
        assert figure.panels[0].marks[0].y[0] == pytest.approx(january)
        assert study.unit in figure.y_label
    assert "MJ" not in " ".join(in_kwh.conclusion)


def test_the_taylor_diagram_gives_back_the_rmse(hyderabad):
    marks = hyderabad.figures["taylor"].panels[0].marks[1]
    row = by_model(hyderabad.tables["Ranking"]).filter(like=f"{marks.name}:", axis=0).iloc[0]
    spread = hyderabad.tables["Data"].frame.iloc[:, 5].std(ddof=0)
    centred = spread * np.sqrt(1 + marks.y[0] ** 2 - 2 * marks.y[0] * marks.x[0])
    assert np.hypot(centred, row["MBE"]) == pytest.approx(row["RMSE"])


def test_what_is_cited_is_listed(hyderabad):
    listed = {reference.key for reference in hyderabad.references}
    assert {"page1961", "nwokolo2019", "taylor2001", "duffie2006", "despotovic2015", "allen1998"} <= listed
    assert "orgill1977" not in listed


def test_every_published_model_has_a_reference_that_agrees_with_its_record():
    for model in CATALOGUE.values():
        if model.maker is Maker.PAPER:
            reference = known_references()[model.source.short]
            if place := re.search(r"(\d+):(\d+)$", model.source.reference):
                assert (reference.volume, reference.pages.split("-")[0]) == place.groups(), model.id
    everything = set(known_references().values())
    assert len({reference.key for reference in everything}) == len(everything)
    assert reference_for(Source("Anon", 1999, "a talk")).text == "Anon (1999). a talk."


@pytest.mark.parametrize("scale", ["daily", "monthly-hourly", "annual"])
def test_other_time_scales(scale):
    study = study_station(load_example("graz"), scale)
    ranking = study.tables["Ranking"].frame
    assert ranking["RMSE"].is_monotonic_increasing
    assert ranking["Model"][0].split(":")[0].strip(" *") in study.conclusion[0]
    assert not re.search(r"\bnan\b", prose(study))
    assert ("Fits" in study.tables) == ("taylor" in study.figures) == (scale != "annual")
    assert ("1 point cannot separate" in study.conclusion[0]) == (scale == "annual")


def test_a_clear_winner_is_named_and_its_curve_recovered():
    study = study_station(invented(days=42, place=Place(-23.7, 133.9)))  # there k = 1 − 1.3 kt²
    fits = study.tables["Fits"].frame.set_index("Form")
    found = fits.loc[r"$k = a + b\,k_t + c\,k_t^2$", ["$a$", "$b$", "$c$"]].tolist()
    assert found == pytest.approx([1, 0, -1.3], abs=0.005)
    assert study.conclusion[1].startswith("The simplest fit")
    assert "k_t^2" in study.conclusion[1]
    assert "did worse than the best" in study.conclusion[2]


def test_without_diffuse_the_study_is_of_global():
    record = load_example("hyderabad")
    study = study_station(replace(record, data=record.data.drop(columns="dhi")))
    assert "global irradiation" in study.conclusion[0]
    assert "kt-against-weather" in study.figures
    with pytest.raises(InputError, match="no diffuse column"):
        study_station(replace(record, data=record.data[["ghi"]]))


@settings(derandomize=True, max_examples=50)
@given(st.text(min_size=1))
def test_a_users_text_never_becomes_an_equation(text):
    assert [is_latex for _, is_latex in pieces(f"{literal(text)} $k$")] == [False, True]


def stations_with(shifts):
    """Copies of one station, moved to each latitude and with a shift added to its diffuse share."""
    graz = observe(load_example("graz"), "monthly-hourly")
    shares = {latitude: graz.table["k"] + shift for latitude, shift in shifts.items()}
    return [
        replace(graz, table=graz.table.assign(k=k, dhi=k * graz.table["ghi"]), place=Place(latitude, 0), name="Same")
        for latitude, k in shares.items()
    ]


def test_bands_win_where_latitude_matters():
    stations = stations_with({25: -0.15, 30: -0.14, -35: -0.16, 51: 0.1, 54: 0.11, 57: 0.09, 80: 0})
    study = study_bands(stations, [20, 42, 58])
    assert "bands fitted here are better" in study.conclusion[1]
    assert "none of the bands" in study.warnings[0]
    errors = study.tables["Errors by station"].frame.groupby("Band")["Own band"].mean()
    assert errors.tolist() == pytest.approx([fit.left_out_rrmse for fit in fit_bands(stations, [20, 42, 58])])
    bins = pd.DataFrame(next(table for table in study.extra_tables if table.name == "Fitted means").frame)
    low = bins.iloc[: len(bins) // 2]
    expected = np.polyfit(low["$k_t$"], low["$k$"], 2)[::-1]
    assert study.tables["Bands"].frame.loc[0, ["$a$", "$b$", "$c$"]].tolist() == pytest.approx(expected)


def test_bands_of_monthly_tables_are_set_against_page():
    months = observe(load_example("hyderabad"))
    study = study_bands([months, replace(months, place=Place(-30, 20))], unit="MJ/m2")
    assert by_model(study.tables["Ranking"])["RMSE"]["Page 1961"] == pytest.approx(3.08, abs=0.005)
    assert "Page 1961" in study.conclusion[2]
    assert "bins of" not in prose(study)


def test_bands_do_not_win_where_it_does_not():
    study = study_bands(stations_with({25: -0.03, 30: 0.04, 51: 0.03, 54: -0.04}))
    assert "are better" not in study.conclusion[1]
    assert "none could be tested" in study_bands(stations_with({25: 0, 51: 0})).conclusion[1]
    with pytest.raises(InputError, match="No station"):
        study_bands(stations_with({5: 0}), [20, 42])


def test_global_is_fitted_to_the_first_three_powers_of_sunshine(hyderabad):
    data = hyderabad.tables["Data"].frame
    fits = hyderabad.tables["Fits, global"].frame
    for order in (1, 2, 3):
        wanted = np.polyfit(data["$n/N$"], data["$k_t$"], order)[::-1]
        found = fits.iloc[order - 1][[f"${letter}$" for letter in "abcd"[: order + 1]]]
        assert found.tolist() == pytest.approx(wanted, rel=1e-4)


def test_a_refused_diffuse_column_is_named_in_the_refusal():
    rows = "".join(f"{month},{18 + month % 3},{23 + month % 4}\n" for month in range(1, 13))
    with pytest.raises(InputError, match=r"“Hd” is named like diffuse but is often above global"):
        study_station(read(f"Month,H,Hd\n{rows}", Place(10, 8)))
