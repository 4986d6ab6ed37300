import json
from dataclasses import replace

import numpy as np
import pytest

from solarcore import (
    InputError,
    Place,
    Scale,
    assess_site,
    check_quality,
    dump_fit,
    fit_bands,
    fit_model,
    get_model,
    load_example,
    load_fit,
    observe,
    rank_models,
    split_global,
)
from solarcore.analysis.fitting import SHAPES
from tests.support import said

# Saved by format version 1. It must open for as long as solarcore exists.
VERSION_1 = """{"format": "solarcore-model", "version": 1, "name": "Roof", "scale": "monthly", "output": "k",
"family": "sum", "terms": ["1", "kt"], "breaks": [], "coefficients": [1.0, -1.1],
"covariance": [[0.0004, 0], [0, 0.0009]],
"kt_range": [0.3, 0.6], "sunshine_range": [0, 1], "fitted_at": {"name": "Graz", "latitude": 47.05}, "points": 12,
"on_bins": false, "held_out": {"blocks": "months", "rrmse": 7.5, "fitted_rrmse": 6.0, "r": null}, "warnings": []}"""


@pytest.fixture(scope="module")
def hourly():
    return observe(load_example("graz"))


@pytest.fixture(scope="module")
def hyderabad():
    return observe(load_example("hyderabad"))


def made(observations, k, seed=0, noise=0.04):
    k = k + np.random.default_rng(seed).normal(0, noise, len(k))
    return replace(observations, table=observations.table.assign(k=k, dhi=k * observations.table["ghi"]))


@pytest.mark.parametrize(
    ("form", "truth", "curve"),
    [
        ("poly2", (1.0, -0.4, -0.6), lambda kt: 1 - 0.4 * kt - 0.6 * kt**2),
        ("logistic", (-5.0, 8.6), lambda kt: 1 / (1 + np.exp(-5 + 8.6 * kt))),
    ],
)
def test_known_coefficients_are_recovered_within_their_errors(hourly, form, truth, curve):
    fits = [fit_model(made(hourly, curve(hourly.inputs["kt"]), seed), form) for seed in range(12)]
    pulls = np.array([(np.array(fit.coefficients) - truth) / fit.table["standard_error"] for fit in fits])
    assert np.abs(pulls).max() < 4
    assert 0.5 < pulls.std() < 1.6
    assert fits[0].coefficients == pytest.approx(truth, rel=0.06)
    _, low, high = fits[0].band({"kt": np.array([0.5])})
    assert 0 < high - low < 0.02


def test_a_piecewise_fit_finds_orgill_and_hollands(hourly):
    original = get_model("orgill_hollands")
    kt = np.linspace(0.05, 0.8, 30)
    fit = fit_model(made(hourly, original.predict(hourly.inputs)), "piecewise")
    assert fit.curve.breaks == pytest.approx((0.35, 0.75), abs=0.04)
    assert fit.model.k(kt) == pytest.approx(original.k(kt), abs=0.04)


def test_a_fit_on_bin_means_is_numpys(hourly):
    bins = hourly.table.groupby(hourly.table["kt"] // 0.05).filter(lambda rows: len(rows) > 2)
    means = bins.groupby(bins["kt"] // 0.05)[["kt", "k"]].mean()
    assert fit_model(hourly, "poly3", on_bins=True).coefficients == pytest.approx(
        np.polyfit(means["kt"], means["k"], 3)[::-1]
    )


def test_scores_are_on_whole_months_held_out(hyderabad):
    given = hyderabad.inputs
    errors = []
    for month in range(12):
        line = np.polyfit(np.delete(given["kt"], month), np.delete(given["k"], month), 1)
        errors.append(np.polyval(line, given["kt"][month]) * given["ghi"][month] - given["dhi"][month])
    fit = fit_model(hyderabad, "poly1")
    assert fit.blocks == "months"
    assert fit.scores["rmse"] == pytest.approx(np.sqrt(np.mean(np.square(errors))))
    ranked = rank_models(hyderabad, [fit.model], held_out={fit.model.id: fit.held_out}).table
    assert ranked["rrmse"][0] == pytest.approx(fit.scores["rrmse"])
    assert fit.scores["rrmse"] > fit.scores["fitted_rrmse"]


def test_overfitting_is_called_out(hyderabad):
    assert said(fit_model(hyderabad, "poly4"), "too free")


def test_more_than_the_data_can_bear_is_refused(hyderabad, hourly):
    with pytest.raises(InputError, match="needs at least 8 points"):
        fit_model(replace(hyderabad, table=hyderabad.table[:6]), "poly2")
    with pytest.raises(InputError, match="varies too little"):
        fit_model(replace(hyderabad, table=hyderabad.table.assign(kt=0.6)), "poly1")
    with pytest.raises(InputError, match="needs sunshine"):
        fit_model(hourly, "both")
    with pytest.raises(InputError, match="at least three"):
        fit_model(
            replace(hourly, table=hourly.table[hourly.table["time"].between("2017-06-01", "2017-06-03")]), "poly1"
        )


@pytest.mark.parametrize("form", SHAPES)
def test_every_form_is_saved_and_reopened_whole(form, hyderabad):
    observations = observe(load_example("graz"), "daily") if form in ("piecewise", "gago_halves") else hyderabad
    fit = fit_model(observations, form, name="=Süd <b>")
    reopened = load_fit(dump_fit(fit))
    assert dump_fit(reopened) == dump_fit(fit)
    assert reopened.model.latex == fit.model.latex
    assert reopened.model.predict(observations.inputs).tolist() == fit.model.predict(observations.inputs).tolist()
    assert np.isfinite(reopened.along(observations).curves[["fit", "low", "high"]].to_numpy()).all()


def test_version_1_opens_and_drives_a_site():
    fit = load_fit(VERSION_1)
    site = assess_site(Place(47, 15), fit.model)
    assert (site.monthly["dhi"] / site.monthly["ghi"]).tolist() == pytest.approx(1 - 1.1 * site.monthly["kt"])
    assert fit.table["standard_error"].tolist() == pytest.approx([0.02, 0.03])


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"version": 2}, "newer"),
        ({"terms": ["1", "__import__('os')"]}, "term"),
        ({"coefficients": [1]}, "damaged"),
        ({"coefficients": [1, None]}, "damaged"),
        ({"family": "eval"}, "form"),
        ({"format": 1}, "not a saved"),
        ({"held_out": 3}, "damaged"),
    ],
)
def test_a_damaged_file_is_explained(change, words):
    with pytest.raises(InputError, match=words):
        load_fit(json.dumps(json.loads(VERSION_1) | change))


def test_a_band_made_from_stations_on_a_published_curve_is_that_curve():
    published = get_model("berrizbeitia_20_42")
    stations = [observe(load_example(name), "monthly-hourly") for name in ("graz", "golden", "miami", "greensboro")]
    low, high = fit_bands([made(s, published.predict(s.inputs), noise=0) for s in stations], [0, 20, 42, 50])
    assert [len(low.stations), len(high.stations)] == [3, 1]
    assert "untested" in high.note
    assert low.coefficients == pytest.approx((1.0815, -1.8386, 0.994), abs=0.01)
    assert low.left_out_rrmse < 0.5


def test_text_that_cannot_be_written_out_is_mended(hyderabad):
    odd = "a\ud800\x00b"
    saved = json.loads(VERSION_1)
    saved |= {"name": odd, "warnings": [odd], "fitted_at": {"name": odd, "latitude": 1}}
    saved |= {"errors": {"freedom": 3, "method": odd}, "held_out": saved["held_out"] | {"blocks": odd, odd: 1}}
    for fit in (load_fit(json.dumps(saved)), fit_model(hyderabad, name=odd)):
        assert fit.name == "a\ufffd b"
        assert fit.model.id.encode()
        assert "\\ud800" not in dump_fit(fit)
        assert "\\u0000" not in dump_fit(fit)


@pytest.mark.parametrize(
    "change",
    [
        {"points": 0},
        {"errors": {"freedom": -1}},
        {"errors": {"method": ""}},
        {"fitted_at": {"name": "", "latitude": 91}},
    ],
)
def test_impossible_numbers_are_refused(change):
    with pytest.raises(InputError, match="damaged"):
        load_fit(json.dumps(json.loads(VERSION_1) | change))


def test_a_taken_name_gets_a_number():
    fit = load_fit(VERSION_1)
    assert fit.named_apart_from({"Wall"}) is fit
    assert fit.named_apart_from({"Roof", "Roof (2)"}).name == "Roof (3)"
    assert replace(fit, name="x" * 70).named_apart_from({"x" * 60}).name == "x" * 56 + " (2)"


def test_a_band_from_monthly_stations_is_scored_where_it_was_not_fitted(hyderabad):
    kt = hyderabad.inputs["kt"]
    low, high = (
        made(replace(hyderabad, place=Place(at, 0)), level - kt, noise=0) for at, level in ((-20, 1.0), (42, 1.1))
    )
    (band,) = fit_bands([low, high], [0, 20, 42])
    errors = [0.1 * np.sqrt((s.table["ghi"] ** 2).mean()) / s.table["dhi"].mean() for s in (low, high)]
    assert band.coefficients == pytest.approx((1.05, -1, 0), abs=1e-6)
    assert len(band.bins) == 24
    assert band.left_out_rrmse == pytest.approx(100 * np.mean(errors))
    assert band.model.private
    with pytest.raises(InputError, match="all monthly"):
        fit_bands([low, replace(high, scale=Scale.MONTHLY_HOURLY)], [0, 90])


def test_every_result_has_a_short_repr(hyderabad):
    record = load_example("hyderabad")
    fit = fit_model(hyderabad)
    split = split_global(record, tune=True)
    results = [hyderabad, fit, fit.along(hyderabad), rank_models(hyderabad), check_quality(record), split, split.tuning]
    for result in [*results, *fit_bands([hyderabad], [0, 90])]:
        assert repr(result).startswith(f"<{type(result).__name__}")
        assert len(repr(result)) < 200


def test_a_fit_knows_where_it_holds(hyderabad):
    given = hyderabad.inputs
    fit = fit_model(hyderabad, "both")
    spans = [(given[name].min(), given[name].max()) for name in ("kt", "sunshine")]
    assert [fit.kt_range, fit.sunshine_range] == spans
    assert fit_bands([hyderabad], [0, 90])[0].model.kt_range == spans[0]
    curve = fit.along(hyderabad).curves
    trend = np.polyval(np.polyfit(given["kt"], given["sunshine"], 1), curve["x"])
    assert (curve["x"].min(), curve["x"].max()) == spans[0]
    assert fit_model(hyderabad, "poly1").sunshine_range == (0, 1)
    assert curve["fit"].tolist() == pytest.approx(fit.model.k(curve["x"].to_numpy(), sunshine=trend))


@pytest.mark.parametrize(
    ("form", "output", "x", "y"),
    [
        ("poly1", "hd_h0", "kt", "dhi / extraterrestrial"),
        ("sunshine1", None, "sunshine", "k"),
        ("angstrom", None, "sunshine", "kt"),
    ],
)
def test_a_straight_line_is_numpys(hyderabad, form, output, x, y):
    fit = fit_model(hyderabad, form, output)
    table = hyderabad.table
    assert fit.coefficients == pytest.approx(np.polyfit(table[x], table.eval(y), 1)[::-1])
    assert fit.along(hyderabad).y == pytest.approx(table.eval(y).to_numpy())


def test_the_joins_of_a_piecewise_fit_count_as_coefficients(hyderabad):
    with pytest.raises(InputError, match="6 coefficients, which needs at least 14"):
        fit_model(hyderabad, "piecewise")


def test_each_of_nwokolos_forms_can_be_fitted():
    assert {f"nwokolo_{number:02d}" for number in range(1, 44)} <= SHAPES.keys()


def test_a_band_with_too_few_means_gets_no_curve(hyderabad):
    (band,) = fit_bands([replace(hyderabad, table=hyderabad.table[:4])], [0, 90])
    assert band.model is None
    assert "Only 4 means" in band.note
