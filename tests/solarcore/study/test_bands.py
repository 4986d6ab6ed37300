"""The study of latitude bands: every number, in every unit, and its verdicts."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import scipy.stats

from solarcore import InputError, Place, get_model, load_example, observe
from solarcore.models.catalogue import CATALOGUE
from solarcore.study.bands import study_bands
from solarcore.units import FILE_UNITS
from tests.solarcore.study import by_hand
from tests.solarcore.study.by_hand import CLOSE, assert_says, assert_table, model_names, paragraph, table_named

GRAZ = observe(load_example("graz"), "monthly-hourly")
EDGES = [20, 42, 58]


def stations_with(shifts):
    """Copies of one station, moved to each latitude and with a shift added to its diffuse share."""
    stations = []
    for number, (latitude, shift) in enumerate(shifts.items()):
        table = GRAZ.table[number:].reset_index(drop=True)  # so that no two have the same count
        k = table["k"] + shift
        table = table.assign(k=k, dhi=k * table["ghi"])
        stations.append(replace(GRAZ, table=table, place=Place(latitude, 10 + number), name="Same"))
    return stations


def bin_means(station):
    groups = station.table.groupby(np.floor(station.table["kt"] * 20))
    return groups[["kt", "k"]].mean().assign(n=groups.size()).query("n >= 3")


def quadratic(stations):
    means = pd.concat(map(bin_means, stations))
    return by_hand.least_squares([means["kt"], means["kt"] ** 2], means["k"].to_numpy())


def from_others(station, pool):
    (a, b, c), _ = quadratic([other for other in pool if other is not station])
    kt = station.inputs["kt"]
    return np.clip(a + b * kt + c * kt**2, 0, 1) * station.inputs["ghi"]


STATIONS = stations_with({25: -0.15, 30: -0.12, -35: -0.16, 51: 0.1, 54: 0.13, 57: 0.09})
BANDS = [STATIONS[:3], STATIONS[3:]]


def estimates_at(station, names):
    band = BANDS[0] if station in BANDS[0] else BANDS[1]
    review = get_model("berrizbeitia_20_42" if band is BANDS[0] else "berrizbeitia_50_58")
    found = {
        "Own band": from_others(station, band),
        "One curve for all": from_others(station, STATIONS),
        "The review's band": review.predict(station.inputs) * station.inputs["ghi"],
    }
    others = [model for model in CATALOGUE.values() if model.name in names and model.scale is station.scale]
    return found | {model.name: model.predict(station.inputs) * station.inputs["ghi"] for model in others}


@pytest.fixture(scope="module")
def expected():
    names = model_names(table_named(study_bands(STATIONS, EDGES), "All statistics"))
    estimates = [estimates_at(station, names) for station in STATIONS]
    errors = [
        {
            name: 100 * by_hand.rmse(values, site.inputs["dhi"]) / site.inputs["dhi"].mean()
            for name, values in at.items()
        }
        for site, at in zip(STATIONS, estimates, strict=True)
    ]
    pooled = {name: np.concatenate([at[name] for at in estimates]) for name in names}
    truth = np.concatenate([station.inputs["dhi"] for station in STATIONS])
    return SimpleNamespace(errors=pd.DataFrame(errors), pooled=pooled, truth=truth)


@pytest.fixture(scope="module", params=FILE_UNITS)
def case(request):
    unit = request.param
    hours = 24 if "W/" in unit else 1  # of 1 kW/m², to make the kWh/m²/day that `PER_KWH` converts
    label = by_hand.label(unit).replace("/day", "/h")
    study = study_bands(STATIONS, EDGES, unit)
    return SimpleNamespace(study=study, factor=by_hand.PER_KWH[unit] * hours / 1000, unit=label)


def test_the_stations(case):
    means = pd.DataFrame([station.table[["ghi", "extraterrestrial", "dhi"]].mean() for station in STATIONS])
    points = [len(station.table) for station in STATIONS]
    expected = {
        "Latitude, °": [25, 30, -35, 51, 54, 57],
        "Longitude, °": range(10, 16),
        "Points": points,
        f"$I$, {case.unit}": means["ghi"] * case.factor,
        f"$I_0$, {case.unit}": means["extraterrestrial"] * case.factor,
        f"$I_d$, {case.unit}": means["dhi"] * case.factor,
        "$k_t$": means["ghi"] / means["extraterrestrial"],
        "$k$": means["dhi"] / means["ghi"],
    }
    assert_table(case.study.tables["Stations"], expected)
    assert_says(paragraph(case.study, "The study uses"), [sum(points)])
    assert_says(case.study.summary[0], [6, 20, 42, 42, 58])
    assert_says(paragraph(case.study, "The method is that of"), [0.05, 3])
    assert_says(paragraph(case.study, "pool the points"), [6])
    tests = {
        "Rows tested": [6 * test.tested for test in GRAZ.tests],
        "Rows failing": [6 * test.failed for test in GRAZ.tests],
    }
    assert_table(case.study.tables["Quality"], tests)


def r_squared(band):
    means = pd.concat(map(bin_means, band))
    fitted = by_hand.predictions([means["kt"], means["kt"] ** 2], means["k"].to_numpy())
    return np.corrcoef(np.clip(fitted, 0, 1), means["k"])[0, 1] ** 2


def test_each_bands_coefficients_and_their_standard_errors(case, expected):
    table = case.study.tables["Bands"]
    letters = ["$a$", "$b$", "$c$"]
    values = pd.DataFrame([quadratic(band)[0] for band in BANDS], columns=letters)
    errors = np.array([quadratic(band)[1] for band in BANDS])
    values["Stations"] = 3
    values["Means"] = [sum(len(bin_means(station)) for station in band) for band in BANDS]
    values["$R^2$"] = [r_squared(band) for band in BANDS]
    values["rRMSE, left out, %"] = expected.errors["Own band"].to_numpy().reshape(2, 3).mean(axis=1)
    assert_table(table, values)
    assert table.errors[letters].to_numpy() == pytest.approx(errors)
    assert_says(" ".join(table.cells()[0][3:6]), np.column_stack([values.loc[0, letters], errors[0]]).ravel())
    means = pd.concat(map(bin_means, STATIONS)).set_axis(["$k_t$", "$k$", "Points"], axis=1)
    assert_table(table_named(case.study, "Fitted means"), means)
    curve = case.study.figures["k-against-kt"].panels[0].marks[1]
    assert curve.y == pytest.approx(np.polyval(values.loc[0, letters].to_numpy(float)[::-1], curve.x))


def test_the_errors(case, expected):
    assert_table(case.study.tables["Errors by station"], expected.errors)
    in_unit = {name: values * case.factor for name, values in expected.pooled.items()}
    scores = by_hand.ranking(in_unit, expected.truth * case.factor)
    for name in ("Ranking", "All statistics"):
        table = table_named(case.study, name)
        assert_table(table, scores.loc[model_names(table)])
        assert case.unit in table.caption
    own_band = case.study.figures["measured-against-estimated"].panels[0].marks[0]
    assert own_band.y == pytest.approx(in_unit["Own band"], **CLOSE)


def test_the_conclusion(case, expected):
    errors = expected.errors
    agreement, one_curve, review, lowest = case.study.conclusion
    assert_says(agreement, [r_squared(BANDS[0]), 20, 42, r_squared(BANDS[1]), 42, 58])
    for sentence, rival in ((one_curve, "One curve for all"), (review, "The review's band")):
        wins = (errors["Own band"] < errors[rival]).sum()
        assert_says(sentence, [6, errors["Own band"].mean(), errors[rival].mean(), wins, 95])
        assert "bands fitted here are better" in sentence
    assert f"“{errors.mean().idxmin()}” has the lowest" in lowest
    assert_says(lowest, [errors.mean().min()])


@pytest.mark.parametrize("gap", [0.0, 0.03, 0.05, 0.07, 0.12])
def test_the_verdict_is_scipys_paired_t_test(gap):
    shifts = {25: -0.03, 30: 0.02, 35: 0, 51: gap + 0.03, 54: gap - 0.02, 57: gap}
    study = study_bands(stations_with(shifts), EDGES)
    errors = study.tables["Errors by station"].frame
    test = scipy.stats.ttest_rel(errors["Own band"], errors["One curve for all"])
    if test.pvalue > 0.05:
        assert "too close to call" in study.conclusion[1]
    else:
        assert ("are worse" if test.statistic > 0 else "are better") in study.conclusion[1]


def test_stations_that_cannot_be_used_or_tested_are_named():
    study = study_bands(stations_with({25: 0, 51: 0, 80: 0}), EDGES)
    assert "none could be tested" in study.conclusion[1]
    assert "Same lies in none of the bands, and was left out." in study.warnings
    study = study_bands(stations_with({25: 0, 30: 0.01, 35: 0.03, 51: 0}), EDGES)
    assert "leave out 1 station with no other" in study.conclusion[-1]
    assert_says(paragraph(study, "pool the points"), [3])
    with pytest.raises(InputError, match="No station"):
        study_bands(stations_with({5: 0}), [20, 42])


def test_bands_of_monthly_tables_are_set_against_page():
    months = observe(load_example("hyderabad"))
    study = study_bands([months, replace(months, place=Place(-30, 0, longitude_known=False))], unit="MJ/m2")
    table = study.tables["Ranking"]
    assert table.frame["RMSE"][model_names(table).index("Page 1961")] == pytest.approx(3.08, abs=0.005)
    assert "Page 1961" in study.conclusion[2]
    assert [row[3] for row in study.tables["Stations"].cells()] == ["68.26", "–"]
    assert "hour" not in " ".join(study.tables["Quality"].frame["Rule"])


def test_a_suspect_station_is_named_and_shown():
    sound = load_example("hyderabad")
    dim = replace(sound, data=sound.data.assign(ghi=0.6 * sound.data["ghi"], dhi=0.6 * sound.data["dhi"]), name="Dim")
    dim = replace(dim, place=replace(dim.place, name=""))
    study = study_bands([observe(sound), observe(dim)], records=[sound, dim])
    assert study.suspect
    assert study.warnings[0].startswith("Dim: ")
    assert [figure.caption[:4] for name, figure in study.figures.items() if "sensor" in name] == ["Dim."]
