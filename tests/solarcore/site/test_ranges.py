from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solarcore import Overhang, Place, Surface, assess_site, get_model, load_example, typed_climate
from solarcore.climate.monthly import SourceKind
from solarcore.months import DAYS_IN_MONTH, seasons
from solarcore.site.doubt.errors import Errors, shipped
from solarcore.site.doubt.ranges import Estimate, Response, SiteErrors
from tests.support import MADRID_GHI, climate_values, said

MADRID = typed_climate(Place(40.4, -3.7), MADRID_GHI)


def width(estimate):
    return (estimate.high - estimate.low) / estimate.value


@pytest.fixture(scope="module")
def madrid():
    return assess_site(MADRID)


@pytest.mark.parametrize("latitude", [45, -45])
def test_a_shady_wall_is_less_sure_than_a_sunny_one_and_that_less_than_a_roof(latitude):
    site = assess_site(typed_climate(Place(latitude, 5), climate_values(latitude)))
    sunny = 180 if latitude > 0 else 0
    widths = [
        width(site.estimate_on(each))
        for each in (Surface(), Surface(30, sunny), Surface(90, sunny), Surface(90, 180 - sunny))
    ]
    assert 0 == widths[0] < widths[1] < widths[2] < 0.7 * widths[3] < 0.3


def test_the_range_is_smooth_in_tilt_and_azimuth(madrid):
    by_tilt = [width(madrid.estimate_on(Surface(tilt, 100))) for tilt in range(0, 91, 2)]
    by_azimuth = [width(madrid.estimate_on(Surface(70, azimuth))) for azimuth in range(0, 361, 5)]
    assert np.abs(np.diff(by_tilt, 2)).max() < 0.002 and np.abs(np.diff(by_azimuth, 2)).max() < 0.008


def test_shade_brings_doubt_of_its_own(madrid):
    assert width(madrid.estimate_on(Surface(horizon=(25,) * 8))) > 0.02
    assert width(madrid.estimate_on(Surface(90, 180, overhang=Overhang(1.5, 1.5)))) > 1.5 * width(
        madrid.estimate_on(Surface(90, 180))
    )


@pytest.mark.parametrize("sky", ["isotropic", "perez"])
def test_another_sky_keeps_the_best_guess_in_its_range(madrid, sky):
    for surface in (Surface(30, 180), Surface(90, 0), Surface(90, 90)):
        usual = madrid.estimate_on(surface)
        other = assess_site(MADRID, sky=sky).estimate_on(surface)
        assert other.low < other.value < other.high and other.low < usual.value < other.high


@settings(max_examples=20)
@given(st.floats(-90, 90), st.floats(0.15, 0.8), st.floats(0, 180), st.floats(0, 360), st.floats(0, 90))
def test_every_range_holds_its_figure_and_is_finite(latitude, kt, tilt, azimuth, skyline):
    climate = replace(typed_climate(Place(latitude, 20), climate_values(latitude, kt)), kind=SourceKind.GRID)
    site = assess_site(climate, surface=Surface(tilt, azimuth, horizon=(skyline, 0, skyline)))
    for name in ("ghi", "dhi", "beam", "poa"):
        months = site.monthly_ranges(name)
        assert months["value"].tolist() == pytest.approx(site.monthly[name].tolist())
        assert ((months["low"] >= 0) & (months["low"] <= months["value"]) & (months["value"] <= months["high"])).all()
    for each in (*site.headline.values(), site.estimate_on(site.surface)):
        assert 0 <= each.low <= each.value <= each.high < 20_000


def test_a_month_is_less_sure_than_its_year():
    site = assess_site(MADRID.place)
    months = site.monthly_ranges("ghi")
    assert ((months["high"] - months["low"]) / months["value"]).mean() > 1.1 * width(site.headline["ghi"])


def test_errors_are_carried_through_as_a_simulation_carries_them():
    ghi = np.array(MADRID_GHI)
    kt = MADRID.kt
    dhi = ghi * (1 - 1.13 * kt)
    sizes = shipped()
    errors = Errors(sizes.grid.covariance(0.3), sizes.diffuse.covariance(0.3))
    doubt = SiteErrors(ghi, dhi, kt, errors, np.zeros(12, bool), sizes)
    random = np.random.default_rng(0)
    brighter, hazier = (
        np.exp(random.multivariate_normal(np.zeros(12), each, 20_000)) for each in (errors.ghi, errors.dhi)
    )
    drawn = ghi * brighter, ghi * brighter * (1 - 1.13 * kt * brighter) * hazier
    for name, values in (("ghi", drawn[0]), ("dhi", drawn[1]), ("beam", drawn[0] - drawn[1])):
        assert doubt.deviation(doubt.level(name), DAYS_IN_MONTH) == pytest.approx(
            (values @ DAYS_IN_MONTH).std(), rel=0.12
        )
    shares = 100 * (drawn[1] @ DAYS_IN_MONTH) / (drawn[0] @ DAYS_IN_MONTH)
    share = doubt.share()
    assert 0.87 < np.mean((share.low < shares) & (shares < share.high)) < 0.94
    assert doubt.estimate(Response(np.zeros(12), np.zeros(12))) == Estimate(0, 0, 0)


def test_a_sources_own_diffuse_is_weighed_in_and_a_quarrel_widens_the_range(madrid):
    ours = madrid.monthly["dhi"].to_numpy()
    agreeing, hazier = (
        assess_site(replace(MADRID, kind=SourceKind.POWER, reference_dhi=ours * more)) for more in (1, 1.4)
    )
    assert agreeing.total("dhi") == pytest.approx(madrid.total("dhi")) and not said(agreeing, "own diffuse")
    assert 1.19 < hazier.total("dhi") / madrid.total("dhi") < 1.3 and said(hazier, "40% higher")
    assert hazier.headline["dhi"].low < madrid.total("dhi") < 1.4 * madrid.total("dhi") < hazier.headline["dhi"].high
    assert hazier.total("ghi") == pytest.approx(madrid.total("ghi")) and "weighed" in hazier.provenance["dhi"].by
    assert assess_site(hazier.climate, "page").total("dhi") == pytest.approx(
        assess_site(MADRID, get_model("page")).total("dhi")
    )


def test_more_years_narrow_a_records_range():
    graz = load_example("graz")
    years = [graz.data.shift(1461 * leap, "D") for leap in range(-3, 1)]
    four = assess_site(replace(graz, data=pd.concat(years)))
    assert (
        0.5 < width(four.headline["ghi"]) / width(assess_site(graz).headline["ghi"]) < 0.75
        and "4 years" in four.doubt[0]
    )


def test_ground_under_the_skyline_reflects_only_what_reaches_it(madrid):
    assert madrid.on(Surface(90, 180, horizon=(90,) * 8)).sum() == 0
    hills = (30,) * 8
    wall = assess_site(MADRID, surface=Surface(90, 0, 0.4, hills))
    assert wall.monthly["poa_ground"].tolist() == pytest.approx(0.4 / 2 * madrid.on(Surface(horizon=hills)))
    walled_in = assess_site(typed_climate(Place(0, 30), climate_values(0)), surface=Surface(horizon=(90,) * 8))
    assert walled_in.orientations.yearly.max() == 0


def test_the_south_has_its_winter_in_july():
    assert seasons(-34) == {"winter": [5, 6, 7], "spring": [8, 9, 10], "summer": [11, 0, 1], "autumn": [2, 3, 4]}
    assert seasons(34)["winter"] == [11, 0, 1]
    roof = assess_site(typed_climate(Place(-34, 151), climate_values(-34))).glance.loc["Flat roof"]
    assert roof["summer"] > 2 * roof["winter"]
