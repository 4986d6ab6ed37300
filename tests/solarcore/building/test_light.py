import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pvlib
import pytest

from solarcore import InputError, Surface
from solarcore.building.files.saved import read_building
from solarcore.building.geometry import rays
from solarcore.building.geometry.house import Facade, House, Neighbour, worked_house
from solarcore.building.light.irradiation import assess_building, light_on
from solarcore.building.light.summed_sky import summed_sky
from solarcore.building.light.transport import Setting
from solarcore.months import DAYS_IN_MONTH
from solarcore.site.surfaces.glass import angle_factor
from tests.solarcore.building.scenery import SCENES, sheets, site_at, under_even_sky, weather

KNOWN = pd.read_csv(SCENES / "radiance.csv")
BARE = House(front=Facade(1), right=Facade(), back=Facade(), left=Facade())


def test_every_surface_agrees_with_radiance():
    errors = []
    for (scene, file), known in KNOWN.groupby(["scene", "weather"]):
        light = assess_building(SCENES / f"{scene}.obj", weather(file))
        months = light.monthly.loc[known["surface"]].to_numpy()
        assert light.surfaces["area_m2"][known["surface"]].to_numpy() == pytest.approx(known["area_m2"], abs=0.01)
        assert months.sum(axis=1) == pytest.approx(known["year_kwh_m2"], rel=0.025)
        assert months[:, [11, 0, 1]].sum(axis=1) == pytest.approx(known["dec_feb_kwh_m2"], rel=0.05)
        assert months[:, 5:8].sum(axis=1) == pytest.approx(known["jun_aug_kwh_m2"], rel=0.05)
        errors += list(months.sum(axis=1) / known["year_kwh_m2"] - 1)
    assert len(errors) == 56 and np.abs(errors).mean() < 0.01


def test_view_factors_match_their_closed_forms():
    long = 2000
    canyon = sheets(
        wall=[(-long, 0, 0), (-long, 0, 10), (long, 0, 10), (long, 0, 0)],
        other=[(-long, 10, 0), (long, 10, 0), (long, 10, 10), (-long, 10, 10)],
        floor=[(-long, 0, 0), (long, 0, 0), (long, 10, 0), (-long, 10, 0)],
    )
    seen = under_even_sky(canyon)
    # Hottel's crossed strings, for a street as wide as it is high.
    assert (seen["floor"], seen["wall"]) == pytest.approx((2**0.5 - 1, 1 - 0.5**0.5), rel=0.02)
    square = np.array([(0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)])
    # Two unit squares a unit apart see 0.1998 of each other.
    assert under_even_sky(sheets(low=square, high=square * [1, 1, 2]))["low"] == pytest.approx(1 - 0.1998, rel=0.01)
    slope = sheets(slope=[(0, 0, 1), (1, 0, 1), (1, 1, 1 + 3**0.5), (0, 1, 1 + 3**0.5)])
    assert under_even_sky(slope)["slope"] == pytest.approx((1 + 0.5) / 2, rel=0.002)


def test_white_things_under_an_even_sky_are_all_lit_alike():
    """Nothing is absorbed, so a path that loses or gains light at any bounce shows."""
    seen = under_even_sky(read_building(SCENES / "courtyard.obj").scene(), 1.0, 1.0)
    assert list(seen.values()) == pytest.approx([1] * 6, rel=0.01)


@pytest.mark.parametrize("degrees", [90, 37])
def test_turning_the_building_and_the_sky_together_changes_nothing(degrees):
    site = weather()
    scene = read_building(SCENES / "street.obj").scene()

    def yearly(turn):
        sky = summed_sky(replace(site.year, azimuth=(site.year.azimuth + turn) % 360), site.light.real_months)
        return light_on(scene.turned(turn), scene.listed, Setting(sky, 0.3, np.full(12, 0.2))).parts.sum(axis=(1, 2))

    assert yearly(degrees) == pytest.approx(yearly(0), rel=0.02)


def test_the_same_input_gives_the_same_figures():
    first, second = (assess_building(worked_house(40), site_at(40)).monthly for _ in range(2))
    assert first.equals(second)


@pytest.mark.parametrize("latitude", [78, 52, 3, -34])
def test_an_unshaded_face_lies_within_the_site_pages_range(latitude):
    site = site_at(latitude)
    light = assess_building(replace(BARE, rotation=25), site)
    beside = light.beside_site()
    assert len(beside) == 6 and beside["alone"].between(beside["low"], beside["high"]).all()
    assert beside["here"].between(beside["low"], beside["high"]).all()
    assert (light.surfaces["low"] < light.surfaces["total"]).all()
    assert light.surfaces["shading_percent"].max() < 0.5
    roof = assess_building(replace(BARE, roof="flat"), site).monthly.loc["Roof"]
    assert roof.to_numpy() == pytest.approx(site.monthly["ghi"].to_numpy() * DAYS_IN_MONTH, rel=0.003, abs=0.01)


def test_south_of_the_equator_the_north_wall_is_the_sunny_one():
    table = assess_building(worked_house(-34), site_at(-34)).surfaces
    assert table["azimuth"]["Front wall"] == 15 and table["direct"]["Front wall"] > 4 * table["direct"]["Back wall"]


def test_mean_days_give_what_the_real_hours_do():
    site = weather()
    scene = read_building(SCENES / "house.obj").scene()
    means = site_at(36.1).year.holding(site.monthly["ghi"].to_numpy(), site.monthly["dhi"].to_numpy())

    def yearly(year, real):
        setting = Setting(summed_sky(year, np.full(12, real)), 0.3, np.full(12, 0.2))
        return light_on(scene, scene.listed, setting).parts.sum(axis=(1, 2))

    mixed, as_one_sky = (np.abs(yearly(means, real) / yearly(site.year, True) - 1) for real in (False, True))
    assert mixed.max() < 0.05 and mixed.mean() < 0.7 * as_one_sky.mean()


def test_the_skyline_hides_what_it_does_on_the_site_page():
    site = replace(site_at(47), surface=Surface(horizon=(0, 0, 20, 35, 35, 35, 20, 0)))
    light = assess_building(BARE, site)
    free = assess_building(BARE, site_at(47))
    kept = light.surfaces["direct"]["Front wall"] / free.surfaces["direct"]["Front wall"]
    walls = [replace(one, surface=replace(one.surface, tilt=90)).total("poa_beam") for one in (site, site_at(47))]
    assert kept == pytest.approx(walls[0] / walls[1], abs=0.02) and kept < 0.6
    assert light.sun_hours(355)["Front wall"] == 0 and light.surfaces["shading_percent"]["Front wall"] > 40


def test_snow_brightens_only_its_own_months():
    plain, snowy = (assess_building(BARE, site_at(47), albedo=albedo) for albedo in (0.2, (0.8,) + (0.2,) * 11))
    gain = (snowy.traced.parts / plain.traced.parts.clip(1e-9))[0, 2]
    assert gain[0] == pytest.approx(4, rel=0.1) and gain[1:] == pytest.approx(1, abs=0.04)


def test_hours_of_sun_follow_pvlibs_sun():
    times = pd.date_range("2026-06-21", periods=1440, freq="min", tz="UTC")
    sun = pvlib.solarposition.get_solarposition(times, 47, 0)
    hours = assess_building(replace(BARE, roof="flat"), site_at(47)).sun_hours(172)
    for name, tilt, azimuth in (("Roof", 0, 0), ("Front wall", 90, 180), ("Back wall", 90, 0), ("Right wall", 90, 90)):
        facing = pvlib.irradiance.aoi(tilt, azimuth, sun["zenith"], sun["azimuth"]) < 90
        assert hours[name] == pytest.approx((facing & (sun["elevation"] > 0)).sum() / 60, abs=0.11)


def test_angle_losses_follow_ashraes_table_for_clear_double_glazing():
    cosines = np.cos(np.radians([0, 40, 50, 60, 70, 80]))
    # Solar heat gain coefficients of glazing 5a in the Handbook of Fundamentals. Absorbed heat adds a little at 80°.
    assert 0.76 * angle_factor(cosines[:5]) == pytest.approx([0.76, 0.74, 0.71, 0.64, 0.50], abs=0.01)
    assert 0.76 * angle_factor(cosines[5]) == pytest.approx(0.26, abs=0.03)


def test_window_heat_is_the_light_times_area_and_g_value_less_the_angle_losses():
    light = assess_building(BARE, site_at(47))
    share = light.window_heat(0.5).iloc[0] / (light.monthly.loc["Front window 1.1"] * 1.2 * 1.3 * 0.5)
    # The low winter sun meets a south window face on, and the summer sun at a slant.
    assert 0.9 < share["Dec"] < 1 and 0.65 < share["Jun"] < 0.85
    with pytest.raises(InputError, match="g-value"):
        light.window_heat(60)


def test_a_neighbour_in_front_takes_the_winter_sun():
    free, faced = (
        assess_building(replace(BARE, neighbours=near), site_at(47)).monthly.loc["Front window 1.1"]
        for near in ((), (Neighbour("building", 16, 180, 40, 8, 9),))
    )
    assert faced["Dec"] < 0.4 * free["Dec"] and faced["Jun"] > 0.5 * free["Jun"]


def test_without_embree_small_scenes_still_agree_and_large_ones_are_told_why(monkeypatch):
    fast = assess_building(SCENES / "courtyard.obj", weather())
    monkeypatch.setitem(sys.modules, "embreex.rtcore_scene", None)
    rays.has_embree.cache_clear()
    try:
        slow = assess_building(SCENES / "courtyard.obj", weather())
        assert slow.surfaces["total"].to_numpy() == pytest.approx(fast.surfaces["total"], rel=0.01)
        assert rays.WITHOUT_EMBREE in slow.warnings
        with pytest.raises(InputError, match="at most 3,000 triangles"):
            assess_building(House(width=60, storeys=20, front=Facade(12, overhang=1)), weather())
    finally:
        rays.has_embree.cache_clear()
