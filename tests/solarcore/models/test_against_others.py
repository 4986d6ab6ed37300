"""The models beside other people's implementations and worked examples."""

import numpy as np
import pandas as pd
import pvlib
import pytest
from bsrn.modeling import separation

from solarcore import get_model, load_example, observe, sun
from solarcore.analysis.grid import on_grid
from solarcore.analysis.predictors import predictors
from solarcore.models.published.global_irradiation import gago_high_and_low
from tests.support import GRAZ, invented

KT = np.linspace(0.05, 0.95, 181) + 1e-4


@pytest.mark.parametrize(
    ("model_id", "function", "options"),
    [
        ("erbs", "erbs", {}), ("erbs_driesse", "erbs_driesse", {}), ("orgill_hollands", "orgill_hollands", {}),
        ("louche", "louche", {}), ("boland2001", "boland", {"a_coeff": 7.997, "b_coeff": 0.586}),
        ("boland2001_15min", "boland", {}),
    ],
)  # fmt: skip
def test_pvlib_curves(model_id, function, options):
    ghi = KT * pvlib.irradiance.get_extra_radiation(100) * np.cos(np.radians(40))
    theirs = getattr(pvlib.irradiance, function)(ghi, np.full(len(KT), 40.0), 100, **options)
    assert get_model(model_id).k(theirs["kt"]) == pytest.approx(np.clip(theirs["dhi"] / ghi, 0, 1), abs=1e-6)


@pytest.mark.parametrize("name", ["disc", "dirint"])
def test_disc_and_dirint_match_pvlib_run_directly_on_a_real_record(name):
    record = load_example("golden")
    middle = record.data.index + pd.Timedelta(minutes=30)
    place = record.site
    zenith = pvlib.solarposition.get_solarposition(middle, place.latitude, place.longitude)["zenith"]
    ghi = record.data["ghi"].set_axis(middle)
    result = getattr(pvlib.irradiance, name)(ghi, zenith, middle, pressure=pvlib.atmosphere.alt2pres(place.altitude))
    theirs = 1 - (result["dni"] if name == "disc" else result) * np.cos(np.radians(zenith)) / ghi
    table = observe(record, lowest_sun=20).table
    theirs = theirs[pd.DatetimeIndex(table["time"] + pd.Timedelta(hours=7.5), tz="UTC")].clip(0, 1)
    assert np.median(np.abs(get_model(name).predict(table) - theirs.to_numpy())) < 0.01


def _with_context(minutes):
    record = invented(7, minutes=minutes)
    grid = on_grid(record, None, 1)
    inputs = predictors(grid, grid.values["any_ghi"], on_grid(record, None, 3600))
    rows = grid.rows_of(record.starts, record.step_seconds)
    inputs = {name: values[rows] for name, values in inputs.items()}
    arguments = (
        (record.data.index + pd.Timedelta(minutes=minutes / 2)).as_unit("ns"),
        record.data["ghi"].to_numpy(),
        GRAZ.latitude,
        GRAZ.longitude,
    )
    return inputs, arguments, record.sun.extraterrestrial, inputs["elevation"] > 25


def test_brl_matches_bsrn():
    inputs, arguments, _, high = _with_context(60)
    assert get_model("brl").predict(inputs)[high] == pytest.approx(
        separation.brl_separation(*arguments)["k"].to_numpy()[high], abs=0.012
    )


@pytest.mark.parametrize("minutes", [1, 5, 10, 15, 30, 60])
def test_engerer2_matches_bsrn(minutes):
    inputs, arguments, above, high = _with_context(minutes)
    theirs = separation.engerer2_separation(*arguments, inputs["kt_clear_tj"] * above, minutes)["k"].to_numpy()
    ours = get_model("engerer2" if minutes == 60 else f"engerer2_{minutes}min").predict(inputs)
    assert ours[high] == pytest.approx(theirs[high], abs=0.012)


def test_yang4_matches_bsrn():
    inputs, arguments, above, high = _with_context(1)
    # bsrn uses one clear sky throughout, so ours is given that same one.
    theirs = separation.yang4_separation(*arguments, inputs["kt_clear_tj"] * above)["k"].to_numpy()
    assert get_model("yang4").predict(inputs | {"kt_clear": inputs["kt_clear_tj"]})[high] == pytest.approx(
        theirs[high], abs=0.012
    )


@pytest.mark.parametrize(("model_id", "k"), [("brl", 0.49168), ("engerer2_1min", 0.50307), ("engerer2", 0.55301)])
def test_worked_multi_predictor_case(model_id, k):
    given = {"solar_time": 10.5, "elevation": 50, "kt_clear_tj": 0.75, "kt_day": 0.55, "persistence": 0.58}
    assert get_model(model_id).k(0.6, **given) == pytest.approx(k, abs=1e-5)


LYON = (45.717, 196, {"temp_range": 11.8, "temp_range_to_dawn": 11.8, "temp_range_month": 11.8, "altitude": 200})


@pytest.mark.parametrize(
    ("model_id", "latitude", "day", "given", "mj"),
    [
        ("angstrom_prescott", -22.9, 135, {"sunshine": 7.1 / 10.895}, 14.46),
        ("angstrom_prescott", 50.8, 187, {"sunshine": 9.25 / 16.1}, 22.07),
        ("hargreaves", *LYON, 22.29),
        ("hargreaves_coastal", 13.733, 105, {"temp_range": 9.2}, 21.93),
        ("annandale", *LYON, 22.41),
        ("allen1995", *LYON, 23.407),
        ("samani", *LYON, 20.751),
        ("bristow_campbell", *LYON, 25.198),
    ],
)
def test_fao56_examples(model_id, latitude, day, given, mj):
    above = 3.6 * sun.extraterrestrial_daily(latitude, day)
    assert get_model(model_id).predict(given | {"extraterrestrial": above}) * above == pytest.approx(mj, rel=0.003)


def test_samani_is_capped_at_the_clear_sky():
    given = {"temp_range": 20, "extraterrestrial": 10, "altitude": 1000}
    assert get_model("samani").unclipped(given) == pytest.approx(1.24, abs=0.005)
    assert get_model("samani").predict(given) == pytest.approx(0.77)


def test_gago_with_its_two_cells_swapped_back():
    assert gago_high_and_low(np.full(12, 1.7), 40.96)[1][0] == pytest.approx(3.4, abs=0.05)
    assert gago_high_and_low(np.full(12, 4.8), 13)[1][7] == pytest.approx(21.3, abs=0.05)
    assert gago_high_and_low(np.full(12, 4.8), -13)[1][1] == pytest.approx(21.3, abs=0.05)
