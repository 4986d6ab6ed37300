import io

import numpy as np
import pandas as pd
import pvlib
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solarcore import InputError, Overhang, Place, Surface, assess_site, load_example, sun, typed_climate
from solarcore.examples import EXAMPLES
from solarcore.months import DAYS_IN_MONTH
from solarcore.site.surfaces.orientations import AZIMUTHS, TILTS
from solarcore.site.surfaces.planes import SKIES, irradiance_on, open_sky, sky_parts
from solarcore.site.year.moments import SkyYear, unit_vectors
from tests.support import MADRID_GHI, climate_values

MADRID = typed_climate(Place(40.4, -3.7), MADRID_GHI)


def moment(elevation, azimuth, dni, dhi, sky):
    ghi = dhi + dni * np.sin(np.radians(elevation))
    return sky_parts(
        SkyYear(*(np.array([value]) for value in (0, 12.0, 1.0, elevation, azimuth, 1367.0, ghi, dhi))), sky
    )


def test_duffie_and_beckman_2_19_1():
    ghi = np.array([6.44, 9.89, 12.86, 16.05, 21.36, 23.04, 22.58, 20.33, 14.59, 10.48, 6.37, 5.74])
    published = np.array([13.7, 17.2, 15.8, 14.7, 16.6, 16.5, 16.8, 17.5, 15.6, 15.2, 11.4, 12.7])
    slope = Surface(60, 180, (0.7, 0.7, 0.4, *[0.2] * 8, 0.4))
    ours = (
        3.6
        * assess_site(
            typed_climate(Place(43, -89.4), ghi / 3.6), "erbs_monthly", surface=slope, sky="isotropic"
        ).monthly["poa"]
    )
    assert ours.tolist() == pytest.approx(published, rel=0.041)
    assert ours @ DAYS_IN_MONTH == pytest.approx(published @ DAYS_IN_MONTH, rel=0.005)


@pytest.fixture(scope="module")
def graz():
    hours = pd.read_csv(
        io.BytesIO(EXAMPLES["graz"].file()[1]), compression="gzip", comment="#", index_col=0, parse_dates=True
    )
    both = hours.iloc[:, [0, 2]].dropna()
    ghi, tilted = (both.groupby([both.index.month, both.index.hour]).mean().groupby(level=0).sum() / 1000).to_numpy().T
    return typed_climate(load_example("graz").site, ghi), tilted


@pytest.mark.parametrize(("sky", "yearly_error"), [("isotropic", -0.026), ("haydavies", 0.01), ("perez", 0.049)])
def test_the_measured_slope_at_graz(graz, sky, yearly_error):
    climate, measured = graz
    ours = assess_site(climate, "page", surface=Surface(30, 180), sky=sky).monthly["poa"].to_numpy()
    assert ours @ DAYS_IN_MONTH / (measured @ DAYS_IN_MONTH) - 1 == pytest.approx(yearly_error, abs=0.01)
    if sky == "haydavies":
        assert ours[1:10] == pytest.approx(measured[1:10], rel=0.05)


@given(
    st.sampled_from(list(SKIES)),
    st.floats(10, 89),
    st.floats(0, 360),
    st.floats(0, 800),
    st.floats(20, 300),
    st.floats(0, 90),
    st.floats(0, 360),
)
def test_any_surface_matches_pvlib(sky, elevation, azimuth, dni, dhi, tilt, facing):
    parts = moment(elevation, azimuth, dni, dhi, sky)
    theirs = pvlib.irradiance.get_total_irradiance(
        tilt, facing, 90 - elevation, azimuth, dni, parts.year.ghi[0], dhi, 1367, albedo=0.2, model=sky
    )
    assert sum(irradiance_on(parts, Surface(tilt, facing)).values())[0] == pytest.approx(theirs["poa_global"], rel=1e-6)


@pytest.mark.parametrize("sky", SKIES)
@pytest.mark.parametrize("latitude", [-90, -75, -33.9, -5, 0, 23.4, 52, 66.6, 80, 90])
def test_pole_to_pole(latitude, sky):
    site = assess_site(typed_climate(Place(latitude, 10), climate_values(latitude)), sky=sky)
    assert site.monthly["poa"].tolist() == pytest.approx(site.monthly["ghi"].tolist())
    year = site.glance["year"]
    assert (
        np.isfinite(site.glance.to_numpy()).all() and (year > 0).all() and year.idxmax() in ("Best slope", "Flat roof")
    )
    assert year["Best slope"] < 2 * year["Flat roof"] and year["East facade"] == pytest.approx(year["West facade"])
    if 10 < abs(latitude) < 85:
        assert (year["South facade"] > year["North facade"]) == (latitude > 0)
        assert site.orientations.best["year"].azimuth == (180 if latitude > 0 else 0)


def test_azimuth_means_the_same_in_the_south():
    parts = moment(*(float(angle) for angle in sun.direction(-33.9, 23.45, 0)), 800, 0, "isotropic")
    assert [irradiance_on(parts, Surface(90, facing))["beam"][0] for facing in (0, 180)] == pytest.approx(
        [674, 0], abs=1
    )


def test_a_sun_behind_the_wall_adds_nothing():
    parts = moment(40, 180, 800, 100, "haydavies")
    light = irradiance_on(parts, Surface(90, 0))
    assert light["beam"] == 0 and light["sky"] == pytest.approx(100 * (1 - 800 / 1367) / 2)


def test_an_unknown_sky_is_refused_at_once():
    with pytest.raises(InputError, match="no sky model"):
        assess_site(MADRID, sky="cie")


def test_perez_with_no_light_is_zero():
    assert sum(irradiance_on(moment(30, 180, 0, 0, "perez"), Surface(40)).values()) == 0


def test_a_sun_on_the_horizon_cannot_blaze():
    assert irradiance_on(moment(0.5, 90, 1914, 3, "haydavies"), Surface(90, 90))["beam"] < 50


def test_sunrise_on_an_east_wall_against_one_minute_steps():
    site = assess_site(MADRID, "page", surface=Surface(90, 90), sky="isotropic")
    angle = np.arange(-179.875, 180, 0.25)
    declination = sun.declination(np.arange(152, 182))[:, None]
    elevation, azimuth = sun.direction(40.4, declination, angle)
    sine = np.maximum(np.sin(np.radians(elevation)), 0)
    sunset = np.radians(sun.sunset_angle(40.4, declination) - 60)
    shape = sine * (0.409 + 0.5016 * np.sin(sunset) + (0.6609 - 0.4767 * np.sin(sunset)) * np.cos(np.radians(angle)))
    ghi, dhi = (
        6e4 * site.monthly[name]["Jun"] * part / part.sum(axis=1, keepdims=True)
        for name, part in (("ghi", shape), ("dhi", sine))
    )
    beam = (
        np.maximum(ghi - dhi, 0)
        / np.maximum(sine, 1e-9)
        * np.maximum(np.cos(np.radians(elevation)) * np.sin(np.radians(azimuth)), 0)
    )
    assert site.hourly("poa_beam")[5, 4:12] == pytest.approx(
        beam.mean(axis=0).reshape(24, 60).mean(axis=1)[4:12], rel=0.02, abs=8
    )


@given(st.floats(1, 85), st.floats(-80, 80), st.floats(0, 2), st.floats(0.5, 3), st.floats(0, 1))
def test_overhang_shadow_against_cast_rays(elevation, azimuth, depth, height, gap):
    _, outward, up = unit_vectors(90 - elevation, azimuth)
    below_overhang = gap + (np.arange(2000) + 0.5) / 2000 * height
    escapes = below_overhang / up * outward > depth
    assert Overhang(depth, height, gap).lit_share(np.array(elevation), np.array(azimuth)) == pytest.approx(
        escapes.mean(), abs=1e-3
    )


@pytest.mark.parametrize(("depth", "height", "gap"), [(1, 1.5, 0), (0.5, 2, 0.3), (3, 1, 0.5)])
def test_overhang_sky_view_against_hottels_crossed_strings(depth, height, gap):
    to_overhang = (np.hypot(depth, gap) + height - np.hypot(depth, gap + height)) / (2 * height)
    dome, _ = open_sky(unit_vectors(90, 135)[None], Surface(90, 135, overhang=Overhang(depth, height, gap)))
    assert dome[0] == pytest.approx(0.5 - to_overhang, abs=0.003)


def test_an_even_horizon_leaves_a_roof_the_square_of_its_cosine():
    assert open_sky(unit_vectors(0, 0)[None], Surface(horizon=(30,) * 8))[0] == pytest.approx([0.75], abs=0.003)


def test_an_overhang_shades_summer_and_a_horizon_winter():
    overhang = assess_site(MADRID, surface=Surface(90, 180, overhang=Overhang(0.8, 1.5, 0.3))).shading["lost_percent"]
    hills = assess_site(MADRID, surface=Surface(90, 180, horizon=(0, 0, 0, 30, 30, 30, 0, 0))).shading["lost_percent"]
    assert overhang["summer"] > 3 * overhang["winter"] > 0 and hills["winter"] > 3 * hills["summer"] > 0


@pytest.mark.parametrize("source", [lambda: MADRID, lambda: load_example("graz")])
def test_the_orientation_map_agrees_with_single_surfaces(source):
    setting = {"albedo": 0.3, "horizon": (0, 5, 20, 10, 0, 0, 0, 0)}
    site = assess_site(source(), surface=Surface(**setting), sky="perez")
    for row, column in ((0, 0), (7, 36), (18, 18), (12, 5)):
        single = site.on(Surface(TILTS[row], AZIMUTHS[column], **setting)) @ DAYS_IN_MONTH
        assert site.orientations.yearly[row, column] == pytest.approx(single, rel=0.003)
    best = site.orientations.best
    assert best["summer"].tilt < best["year"].tilt < best["winter"].tilt and best["year"].azimuth > 180


@pytest.mark.parametrize(
    "options",
    [
        {"tilt": -5},
        {"azimuth": -90},
        {"albedo": 20},
        {"albedo": (0.2, 0.3)},
        {"horizon": (100,)},
        {"overhang": Overhang(1, 1)},
    ],
)
def test_a_bad_surface_is_explained(options):
    with pytest.raises(InputError, match=r"Give|Set the tilt"):
        Surface(**options)


def test_every_bin_of_perezs_table_matches_pvlib():
    elevation, dni, dhi = (each.ravel() for each in np.meshgrid([25.0, 60.0], np.linspace(0, 900, 61), [50.0, 200.0]))
    ghi = dhi + dni * np.sin(np.radians(elevation))
    same = np.ones(len(dni))
    year = SkyYear(np.zeros(len(dni), int), 12 * same, same, elevation, 180 * same, 1367 * same, ghi, dhi)
    theirs = pvlib.irradiance.get_sky_diffuse(80, 150, 90 - elevation, 180, dni, ghi, dhi, 1367, model="perez")
    assert irradiance_on(sky_parts(year, "perez"), Surface(80, 150))["sky"] == pytest.approx(theirs, rel=1e-6)
