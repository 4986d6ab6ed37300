from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from benchmarks.band_coverage import AT, days, mean_hours, simulated, true_line
from solarcore import Scale, dump_fit, fit_model, load_example, load_fit, observe


@pytest.mark.parametrize(
    ("scale", "times"),
    [
        (Scale.MONTHLY_HOURLY, mean_hours(4)),
        (Scale.MONTHLY_HOURLY, mean_hours(7)),
        (Scale.DAILY, days(243)),
        (Scale.MONTHLY, np.datetime64("2001-01") + np.arange(12)),
    ],
    ids=["4 months", "7 months", "days of 8 months", "12 points"],
)
def test_the_band_holds_the_true_curve_95_times_in_100(scale, times):
    random = np.random.default_rng(0)
    held = []
    for _ in range(200):
        _, low, high = fit_model(simulated(random, scale, times), "poly1").band(AT)
        held.append((low < true_line(AT["kt"])) & (true_line(AT["kt"]) < high))
    assert 0.92 < np.mean(held) < 0.99


def test_goldens_band_is_a_jackknife_by_month():
    observations = observe(load_example("golden"), "monthly-hourly")
    table = observations.table
    fit = fit_model(observations, "poly2")
    whole = np.polyval(np.polyfit(table["kt"], table["k"], 2), AT["kt"])
    without = [table[table["month"] != month] for month in table["month"].unique()]
    changes = np.array([np.polyval(np.polyfit(rest["kt"], rest["k"], 2), AT["kt"]) - whole for rest in without])
    reach = stats.t.ppf(0.975, 6) * np.sqrt((changes**2).sum(axis=0))
    for each in (fit, load_fit(dump_fit(fit))):
        assert np.array(each.band(AT)) == pytest.approx(np.array([whole, whole - reach, whole + reach]))
    assert reach[1] > 0.03
    assert "7 months" in fit.error_method


def test_twelve_months_get_the_errors_of_ordinary_least_squares():
    observations = observe(load_example("hyderabad"))
    theirs = stats.linregress(observations.table["kt"], observations.table["k"])
    fit = fit_model(observations, "poly1")
    assert fit.table["standard_error"].tolist() == pytest.approx([theirs.intercept_stderr, theirs.stderr])
    assert fit.freedom == 10


@pytest.mark.parametrize(
    ("count", "clusters"), [(20, "20 days"), (35, "35 days"), (36, "6 weeks"), (181, "6 months"), (2191, "6 years")]
)
def test_the_clusters_are_the_longest_of_which_there_are_six(count, clusters):
    times = (days(count)[:, None] + np.array([10, 14], "timedelta64[h]")).ravel()
    fit = fit_model(simulated(np.random.default_rng(0), Scale.HOURLY, times, "D"), "poly1")
    assert f"each of {clusters}" in fit.error_method


@pytest.mark.parametrize(("form", "on_bins", "tolerance"), [("logistic", False, 0.1), ("poly1", True, 1e-6)])
def test_other_fits_agree_with_refitting_month_by_month(form, on_bins, tolerance):
    observations = simulated(np.random.default_rng(1), Scale.DAILY, days(212))
    table = observations.table
    fit = fit_model(observations, form, on_bins=on_bins)
    assert fit.freedom == 6
    without = [replace(observations, table=table[table["time"].dt.month != month]) for month in range(1, 8)]
    changes = np.array([fit_model(rest, form, on_bins=on_bins).coefficients for rest in without]) - fit.coefficients
    assert fit.table["standard_error"].tolist() == pytest.approx(np.sqrt((changes**2).sum(0)), rel=tolerance)
