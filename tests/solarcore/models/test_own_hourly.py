from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pvlib import spectrum

from benchmarks.stations import load_stations
from benchmarks.training.dust import Light, through_dust
from solarcore import (
    Place,
    assess_site,
    get_model,
    hourly_year,
    load_example,
    observe,
    rank_models,
    split_global,
    typed_climate,
)
from solarcore.analysis.predictors import predictors, usual_air
from solarcore.models.own.fitted import HOURLY, trained_at
from solarcore.site.hours.year import Calendar
from solarcore.sky.atmosphere import air_mass
from tests.support import climate_values, invented, station


def test_our_hourly_model_beats_its_rivals_where_it_was_never_fitted(data):
    # Temixco stays out: its diffuse reads low, and DIRINT's huge error there would pass the test by itself.
    records = [station(data, name) for name in ("vantaa", "jokioinen", "jyvaskyla", "sodankyla", "hebei_pvod01")]
    records += [s.record for s in load_stations(data / "more-stations") if not trained_at(s.place, HOURLY)]
    models = [HOURLY, get_model("brl"), get_model("dirint")]
    errors = pd.DataFrame([rank_models(observe(r), models).table.set_index("id")["rrmse"] for r in records])
    for rival in ("brl", "dirint"):
        assert (errors[HOURLY.id] / errors[rival]).median() < 0.95


def test_our_hourly_model_copes_with_single_days_and_gaps():
    record = load_example("golden")
    kept = np.random.default_rng(0).random(len(record.data)) > 0.35
    pieces = [record.data[kept], *(record.data.iloc[24 * day : 24 * day + 24] for day in range(3, 200, 8))]
    errors = {"solarcore_hourly": [], "erbs": []}
    for model, found in errors.items():
        for piece in pieces:
            found.append(((split_global(replace(record, data=piece), model).data["dhi"] - piece["dhi"]) ** 2).mean())
    ours, erbs = np.array(list(errors.values()))
    assert ours[0] < erbs[0] and ours[1:].mean() < erbs[1:].mean()


def test_at_bauchi_hours_and_months_give_the_measured_diffuse(data):
    bauchi = next(each for each in load_stations(data / "west-africa") if each.id == "bauchi")
    from_hours = assess_site(replace(bauchi.record, data=bauchi.record.data[["ghi"]]))
    from_months = assess_site(bauchi.monthly_climate())
    for site in (from_hours, from_months):
        assert site.total("dhi") == pytest.approx(1002, rel=0.05)
        assert site.headline["dhi"].low < 1002 < site.headline["dhi"].high


@pytest.mark.parametrize(
    ("place", "kt"),
    [(Place(24.7, 46.7), 0.66), (Place(13.5, 2.2), 0.6), (Place(28.6, 77.2), 0.55), (Place(-28.4, 21.3), 0.68)],
    ids=["Riyadh", "Niamey", "Delhi", "Upington"],
)
def test_a_generated_year_split_by_the_hour_keeps_the_diffuse_of_its_months(place, kt):
    year = hourly_year(assess_site(typed_climate(place, climate_values(place.latitude, kt))))
    ghi = year.data["ghi"].to_numpy()
    k = HOURLY.predict(predictors(year.calendar.grid, ghi))
    assert np.nansum(k * ghi) == pytest.approx(year.data["dhi"].sum(), rel=0.12)


def test_the_same_hours_hold_more_diffuse_under_a_dustier_map():
    hours = observe(load_example("golden")).inputs
    totals = [HOURLY.predict(hours | {"aerosol": depth}) @ hours["ghi"] for depth in (0.1, 0.3, 0.5)]
    assert totals == sorted(totals)
    assert totals[-1] > 1.1 * totals[0]


def test_ten_minute_values_in_dust_add_up_to_about_what_their_hours_give():
    record = invented(10, start="2021-03-01", minutes=10, place=Place(12, 8.5))
    hours = replace(record, data=record.data.resample("h").mean(), step_seconds=3600)
    from_hours = split_global(hours).data["dhi"].mean()
    ours = split_global(record).data["dhi"].mean()
    blind_to_dust = split_global(record, "yang4").data["dhi"].mean()
    assert ours == pytest.approx(from_hours, rel=0.1)
    assert abs(ours - from_hours) < 0.5 * abs(blind_to_dust - from_hours)


def test_dust_does_not_jump_at_the_turn_of_a_month_or_year():
    aerosol = usual_air(Calendar(Place(12, 8.5), 1).grid).aerosol
    assert np.ptp(aerosol) > 0.3
    assert np.abs(aerosol - np.roll(aerosol, 1)).max() < 0.02


@given(st.floats(0, 90), st.floats(0, 3), st.floats(0.7, 1), st.floats(0.05, 1))
def test_simulated_dust_makes_no_light_and_only_raises_the_diffuse_share(elevation, depth, scattered, share):
    dusty = through_dust(Light(500.0, 500 * share), elevation, depth, scattered)
    assert 0 < dusty.dhi <= dusty.ghi <= 500 + 1e-9
    assert dusty.dhi / dusty.ghi >= share - 1e-9


def _birds_sky(elevation, depth):
    """Bird & Riordan's spectral model, with an aerosol that is the same at every wavelength."""
    zenith = 90 - elevation
    grey = {"alpha": 0, "scattering_albedo_400nm": 0.92, "wavelength_variation_factor": 0}
    spectra = spectrum.spectrl2(
        zenith, zenith, 0, 0, 101325, air_mass(elevation), 1.5, 0.3, depth, dayofyear=80, **grey
    )
    widths = np.gradient(spectra["wavelength"])
    return Light(widths @ spectra["poa_global"], widths @ spectra["dhi"])


@pytest.mark.parametrize("elevation", [30, 50, 80])
def test_simulated_dust_does_to_a_clean_sky_what_a_spectral_model_does(elevation):
    theirs = _birds_sky(elevation, 0.4)
    ours = through_dust(_birds_sky(elevation, 0), elevation, 0.4, 0.92)
    assert ours.ghi == pytest.approx(theirs.ghi, rel=0.04)
    assert ours.dhi == pytest.approx(theirs.dhi, rel=0.1)
