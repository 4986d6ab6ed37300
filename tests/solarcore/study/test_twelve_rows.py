"""Every number in the study of twelve rows with diffuse, in every unit, from the rows themselves."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from solarcore import load_example, models_for, observe
from solarcore.models.record import Maker
from solarcore.places import DATA_FOLDER
from solarcore.study.manuscript import Paragraph
from solarcore.study.station import study_station
from solarcore.units import FILE_UNITS
from tests.solarcore.study import by_hand
from tests.solarcore.study.by_hand import CLOSE, assert_says, assert_table, model_names, paragraph, score, table_named

ROWS = pd.read_csv(DATA_FOLDER / "hyderabad.csv", comment="#", index_col=0).to_numpy()
ABOVE, DAY_LENGTH = by_hand.sun(25.41)
GLOBAL = ROWS[:, 0] / 3.6
DIFFUSE = ROWS[:, 1] / 3.6
S = ROWS[:, 2] / DAY_LENGTH
T = ROWS[:, 3]
KT = GLOBAL / ABOVE
K = DIFFUSE / GLOBAL
MONTH = np.arange(12)
LETTERS = ("$a$", "$b$", "$c$")
RECORD = load_example("hyderabad")
INPUTS = observe(RECORD).inputs


def chapter(forms, truth, base, highest, models):
    """`forms` gives each fit's terms, its left side, and what turns that into the ratio."""
    fitted = {}
    estimates = {}
    for name, (terms, left, to_ratio) in forms.items():
        fitted[name] = base * np.clip(by_hand.predictions(terms, left) * to_ratio, 0, highest)
        estimates[name] = base * np.clip(by_hand.predictions(terms, left, MONTH) * to_ratio, 0, highest)
    estimates |= {model.name: base * model.predict(INPUTS) for model in models}
    scores = by_hand.ranking(estimates, truth)
    return SimpleNamespace(forms=forms, truth=truth, base=base, fitted=fitted, estimates=estimates, scores=scores)


def runnable(gives_global):
    return [model for model in models_for("monthly", gives_global) if model.usable and not model.lacks(INPUTS)]


AT_HOME = [model for model in runnable(False) if "Nwokolo" in model.name or model.maker is Maker.SOLARCORE]
AWAY = [model for model in runnable(False) if model not in AT_HOME]


@pytest.fixture(scope="module", params=FILE_UNITS)
def case(request):
    factor = by_hand.PER_KWH[request.param]
    terms = [[KT], [KT, KT**2], [S], [S, S**2], [KT, S]]
    of_diffuse = {f"Fit {number}": (columns, K, 1) for number, columns in enumerate(terms, 1)}
    of_global = {
        "Global fit 1": ([S], KT, 1),
        "Global fit 2": ([S, S**2], KT, 1),
        "Global fit 3": ([T, T**2], GLOBAL * factor, 1 / (ABOVE * factor)),
    }
    return SimpleNamespace(
        study=study_station(RECORD, unit=request.param),
        factor=factor,
        unit=by_hand.label(request.param),
        diffuse=chapter(of_diffuse, DIFFUSE * factor, GLOBAL * factor, 1, AWAY),
        at_home=chapter({}, DIFFUSE * factor, GLOBAL * factor, 1, AT_HOME),
        total=chapter(of_global, GLOBAL * factor, ABOVE * factor, 0.75 + 2e-5 * 60, runnable(True)),
    )


def test_the_data(case):
    expected = {
        f"$H$, {case.unit}": GLOBAL * case.factor,
        f"$H_0$, {case.unit}": ABOVE * case.factor,
        f"$H_d$, {case.unit}": DIFFUSE * case.factor,
        "$k_t$": KT,
        "$n/N$": S,
        "$k$": K,
        "$T$, °C": T,
    }
    assert_table(case.study.tables["Data"], expected)
    assert_table(case.study.tables["Quality"], {"Rows tested": [12] * 3, "Rows failing": [0] * 3})
    ratios = [GLOBAL.sum() / ABOVE.sum(), DIFFUSE.sum() / GLOBAL.sum()]
    assert_says(paragraph(case.study, "Taken together"), [12, 25.41, 68.26, 12, *ratios])
    assert_says(case.study.summary[0], [12, 25.41, 68.26])


def test_the_fits(case):
    for name, found in (("Fits", case.diffuse), ("Fits, global", case.total)):
        table = case.study.tables[name]
        solved = [by_hand.least_squares(terms, left) for terms, left, _ in found.forms.values()]
        values = pd.DataFrame([dict(zip(LETTERS, each, strict=False)) for each, _ in solved])
        errors = pd.DataFrame([dict(zip(LETTERS, each, strict=False)) for _, each in solved])
        values["RMSE, fitted"] = [by_hand.rmse(estimate, found.truth) for estimate in found.fitted.values()]
        values["RMSE, held out"] = found.scores["RMSE"][list(found.forms)].to_numpy()
        assert_table(table, values)
        assert table.errors.to_numpy() == pytest.approx(errors.to_numpy(), **CLOSE)
    # The squares' t values are 1.4 and 0.6, against the 2.26 that nine degrees of freedom need.
    assert case.study.tables["Fits"].frame["Firm"].tolist() == ["yes", "no", "yes", "no", "yes"]


def with_range_columns(scores, found, models):
    """The shares of points that are clipped, or outside a model's range. No fit here has any."""
    clipped = {model.name: 100 * np.mean(model.unclipped(INPUTS) != model.predict(INPUTS)) for model in models}
    outside = {}
    for model in models:
        beyond = np.zeros(12, bool)
        for name, values, (low, high) in (("kt", KT, model.kt_range), ("sunshine", S, model.sunshine_range)):
            if name in model.form.inputs:
                beyond |= (values < low) | (values > high)
        outside[model.name] = 100 * beyond.mean()
    ratio_error = {
        name: by_hand.rmse(each / found.base, found.truth / found.base) for name, each in found.estimates.items()
    }
    more = {"Clipped, %": clipped, "Outside its fitted range, %": outside, "RMSE of $k$": ratio_error}
    return scores.join(pd.DataFrame(more)).fillna(0)


def test_the_rankings(case):
    for found, models, names in (
        (case.diffuse, AWAY, ("Ranking", "All statistics", "Agreement")),
        (case.at_home, AT_HOME, ("Not held out", "All not held out")),
        (case.total, runnable(True), ("Ranking, global", "All statistics, global")),
    ):
        expected = with_range_columns(found.scores, found, models)
        for name in names:
            table = table_named(case.study, name)
            assert_table(table, expected.loc[model_names(table)])
            assert case.unit in table.caption
        assert model_names(table_named(case.study, names[1])) == list(expected.index)
    published = [name for name in case.diffuse.scores.index if not name.startswith("Fit")]
    assert {*model_names(case.study.tables["Ranking"])} == {*case.diffuse.forms, *published[:10]}


def rmse_of_choosing(found):
    errors = np.array([estimate - found.truth for estimate in found.estimates.values()])
    chosen = [errors[(np.delete(errors, month, 1) ** 2).sum(axis=1).argmin(), month] for month in MONTH]
    return by_hand.rmse(np.array(chosen), 0)


def test_the_sentences_on_diffuse(case):
    scores = case.diffuse.scores
    ranked = len(scores)
    tied = sum(name.endswith("*") for name in table_named(case.study, "All statistics").frame["Model"])
    winner, advice, published, apart = case.study.conclusion[:4]
    separation = [12, tied - 1, scores["RMSE"].iloc[tied - 1]]
    assert "Fit 5 has the lowest" in winner
    assert_says(winner, [ranked, *score(scores, "Fit 5"), *separation, ranked, rmse_of_choosing(case.diffuse)])
    line, _ = by_hand.least_squares([S], K)
    assert "the recommended model is Fit 3" in advice
    assert_says(advice, [*line, *score(scores, "Fit 3"), S.min(), S.max()])
    blocks = case.study.blocks
    assert_says(blocks[blocks.index(Paragraph("The recommended model is Fit 3:")) + 1].latex, line)
    assert "Khalil 2022, equation 12" in published
    assert_says(published, score(scores, "Khalil 2022, equation 12"))
    assert_says(apart, [len(AT_HOME), case.at_home.scores["RMSE"].iloc[0]])
    assert_says(case.study.summary[1], [*line, *score(scores, "Fit 3"), *score(scores, "Khalil 2022, equation 12")])
    assert_says(paragraph(case.study, "models ranked, with"), [15, ranked, 10])
    assert_says(paragraph(case.study, "by least squares"), [5, 4, 12, 12])
    assert_says(paragraph(case.study, "unchanged"), [len(AWAY) + len(AT_HOME) - 1, 1, 12, 0, 1])
    assert winner.count(case.unit) == 4


def test_the_sentences_on_global(case):
    scores = case.total.scores
    winner, advice, published = case.study.conclusion[4:]
    assert "hardly flatters" in winner
    assert rmse_of_choosing(case.total) == pytest.approx(scores["RMSE"].iloc[0], rel=0.02)
    assert_says(winner, [len(scores), *score(scores, "Global fit 2"), 12, scores["RMSE"].iloc[1], len(scores)])
    line, _ = by_hand.least_squares([S], KT)
    assert "Global fit 2 is passed over, because its $c$ cannot be told from zero" in advice
    assert_says(advice, [*line, *score(scores, "Global fit 1"), S.min(), S.max(), 95])
    assert_says(published, score(scores, scores.index[2]))


def test_the_figures(case):
    figures = case.study.figures
    truth = case.diffuse.truth
    by_month = {marks.name: marks.y for marks in figures["by-month"].panels[0].marks}
    assert by_month.pop("Measured") == pytest.approx(truth, **CLOSE)
    assert case.unit in figures["by-month"].y_label
    for at, (name, drawn) in enumerate(by_month.items()):
        estimate = case.diffuse.estimates[name]
        pairs = figures["measured-against-estimated"].panels[at].marks[0]
        residuals = figures["residuals"].panels[at].marks[0]
        taylor = figures["taylor"].panels[0].marks[at + 1]
        assert [*drawn, *pairs.x, *pairs.y] == pytest.approx([*estimate, *truth, *estimate], **CLOSE)
        assert [*residuals.x, *residuals.y] == pytest.approx([*KT, *(estimate - truth)], **CLOSE)
        assert [*taylor.x, *taylor.y] == pytest.approx(
            [np.corrcoef(estimate, truth)[0, 1], estimate.std() / truth.std()]
        )
    curves = {marks.name: marks for marks in figures["k-against-kt"].panels[0].marks}
    assert [*curves["Measured"].x, *curves["Measured"].y] == pytest.approx([*KT, *K])
    assert curves["Fit 1"].y == pytest.approx(np.polyval(np.polyfit(KT, K, 1), curves["Fit 1"].x))
