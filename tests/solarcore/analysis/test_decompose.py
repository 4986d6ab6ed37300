import numpy as np
import pandas as pd
import pvlib
import pytest

from solarcore import InputError, Place, get_model, split_global
from solarcore.analysis.decompose import decompose
from tests.support import invented

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
DENVER = Place(39.74, -105.18)


@pytest.fixture(scope="module")
def record():
    return invented(10, "2021-03-09", place=DENVER)  # the clocks go forward on the 14th


@pytest.fixture(scope="module")
def expected(record):
    return split_global(record, "brl").data.to_numpy()


def test_it_matches_pvlibs_erbs():
    ghi = invented(3, minutes=5, place=DENVER).data["ghi"].shift(freq="150s")
    zenith = pvlib.solarposition.get_solarposition(ghi.index, 39.74, -105.18)["zenith"]
    theirs = pvlib.irradiance.erbs(ghi, zenith, ghi.index)
    ours = decompose(ghi, DENVER, "centre", "erbs")
    assert ours[["dhi", "dni"]][zenith < 75].to_numpy() == pytest.approx(
        theirs[["dhi", "dni"]][zenith < 75].to_numpy(), abs=4
    )


@pytest.mark.parametrize(("label", "minutes"), [("start", 0), ("centre", 30), ("center", 30), ("end", 60)])
@pytest.mark.parametrize("zone", ["UTC", "America/Denver", "Asia/Kolkata", None])
def test_the_callers_index_is_kept(record, expected, label, minutes, zone):
    order = np.random.default_rng(0).permutation(len(expected))
    ghi = record.data["ghi"].shift(freq=f"{minutes}min").tz_convert(zone).rename_axis("when").iloc[order]
    result = decompose(ghi, DENVER, label=label, model="brl")
    pd.testing.assert_index_equal(result.index, ghi.index)
    assert list(result) == ["ghi", "dhi", "dni"] and result.to_numpy() == pytest.approx(expected[order])


@pytest.mark.parametrize(("zone", "named"), [("America/Denver", "America/Denver"), ("Etc/GMT+7", "-07:00")])
def test_a_naive_local_index(record, expected, zone, named):
    ghi = record.data["ghi"].tz_convert(zone).tz_localize(None)
    location = pvlib.location.Location(39.74, -105.18, zone)
    for result in (decompose(ghi, DENVER, model="brl", tz=named), decompose(ghi, location, model="brl")):
        assert result.to_numpy() == pytest.approx(expected)
    with pytest.warns(UserWarning, match="no time zone"):
        assert decompose(ghi, DENVER, model="brl").to_numpy() == pytest.approx(expected)


def test_a_wrong_clock_is_never_silent(record):
    with pytest.warns(UserWarning, match="more than the sun could give"):
        result = decompose(record.data["ghi"].shift(freq="7h"), DENVER, model="erbs")
    assert "time zone" in result.attrs["warnings"][0] and result.attrs["model"] == "erbs"
    with pytest.warns(UserWarning, match="label='end'"):
        decompose(record.data["ghi"].shift(freq="1h"), DENVER, model="erbs")


@pytest.mark.parametrize(
    "wrong", [lambda ghi: ghi / 1000, lambda ghi: ghi.resample("D").sum() / 1000, lambda ghi: ghi.resample("D").sum()]
)
def test_a_wrong_unit_is_never_silent(record, wrong):
    with pytest.warns(UserWarning, match="mean in W/m²"):
        decompose(wrong(record.data["ghi"]), DENVER)


def test_gaps_repeats_and_missing_values(record):
    whole = decompose(record.data["ghi"], DENVER, model="erbs")
    rows = np.random.default_rng(0).integers(len(whole), size=150)
    ghi = record.data["ghi"].iloc[rows].astype("Float64")
    ghi.iloc[:3] = pd.NA
    ghi.index = ghi.index.where(np.arange(150) != 3)
    result = decompose(ghi, DENVER, model="erbs")
    assert result[:4].isna().all().all() and result[4:].to_numpy() == pytest.approx(whole.to_numpy()[rows[4:]])
    assert decompose(ghi[:3], DENVER).isna().all().all() and decompose(ghi[:0], DENVER).empty


@pytest.mark.parametrize(
    ("rule", "label", "model"), [("D", "start", "tuller"), ("MS", "start", "page"), ("ME", "end", "page")]
)
def test_days_and_months_follow_the_callers_calendar(rule, label, model):
    place = Place(-21.1, -175.2)
    zone = "Pacific/Tongatapu"
    record = invented(92, "2021-02-28 11:00", place=place)
    hours = record.data.assign(above=record.sun.extraterrestrial).tz_convert(zone)
    means = hours.resample(rule).mean()
    result = decompose(means["ghi"], place, label, model)
    expected = get_model(model).k((means["ghi"] / means["above"]).to_numpy())
    assert (result["dhi"] / result["ghi"]).tolist() == pytest.approx(expected, abs=0.004 if rule == "D" else 0.012)


def test_it_feeds_a_model_chain():
    from pvlib import location, modelchain, pvsystem

    site = location.Location(39.74, -105.18, "Etc/GMT+7", 1800)
    clear = site.get_clearsky(pd.date_range("2021-06-01 00:30", periods=72, freq="h", tz=site.tz))
    system = pvsystem.PVSystem(
        surface_tilt=30,
        module_parameters={"pdc0": 1000, "gamma_pdc": -0.004},
        inverter_parameters={"pdc0": 1000},
        temperature_model_parameters={"a": -3.56, "b": -0.075, "deltaT": 3},
    )
    chain = modelchain.ModelChain.with_pvwatts(system, site)
    truth = chain.run_model(clear).results.ac.sum()
    assert chain.run_model(decompose(clear["ghi"], site, "centre")).results.ac.sum() == pytest.approx(truth, rel=0.03)


@pytest.mark.parametrize(
    ("ghi", "options", "words"),
    [
        ([1.0, 2.0], {}, "DatetimeIndex"),
        (pd.Series(["a", "b"], pd.date_range("2021", periods=2)), {}, "not numbers"),
        (pd.Series(1.0, pd.date_range("2021", periods=3, freq="7D")), {}, "7 days apart"),
        (pd.Series(1.0, pd.Timestamp("2021") + pd.to_timedelta([0, 60, 120, 180, 187], "min")), {}, "evenly"),
        (pd.Series(1.0, pd.date_range("2021", periods=2, freq="h")), {"label": "left"}, "start, centre or end"),
    ],
)
def test_bad_input_is_explained(ghi, options, words):
    with pytest.raises(InputError, match=words):
        decompose(ghi, DENVER, **options)


def test_a_loggers_missing_code_is_a_gap_and_not_darkness():
    ghi = (record := invented(5)).data["ghi"]
    coded, gap = (decompose(ghi.mask(ghi.index == ghi.index[35], value), record.site) for value in (-9999, np.nan))
    assert coded.iloc[35].isna().all() and coded.equals(gap)
