from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pvlib
import pytest

from solarcore import InputError, Place, Surface, assess_site, read_measurements, typed_climate
from solarcore.months import DAYS_IN_MONTH
from solarcore.site.hours.build import hourly_year
from solarcore.site.surfaces.panels import Panels, panel_yield
from tests.support import MADRID_GHI, climate_values

ROOF = Surface(30, 180)


@cache
def prepared(temperature=None):
    if temperature is None:
        site = assess_site(read_measurements(Path(pvlib.__file__).parent / "data" / "723170TYA.CSV"))
    else:
        site = assess_site(replace(typed_climate(Place(40.4, -3.7), MADRID_GHI), temp_air=np.full(12, temperature)))
    return site, hourly_year(site)


def found(panels, surface=ROOF, temperature=15.0, light=None):
    site, hours = prepared(temperature)
    return panel_yield(site, panels, surface, light, hours=hours)


# SAM's PVWatts 8 on the same file, as `benchmarks.panels` runs it.
@pytest.mark.parametrize(
    ("tilt", "azimuth", "kwh"),
    [(0, 180, 1213), (30, 180, 1390), (30, 0, 822), (90, 180, 883), (90, 90, 692), (90, 0, 322)],
)
def test_against_pvwatts(tilt, azimuth, kwh):
    ours = found(Panels(1), Surface(tilt, azimuth), None)
    assert ours.yearly.value == pytest.approx(kwh, rel=0.05 if tilt == 90 else 0.02)
    assert any(line.startswith("Wind is given") for line in ours.assumptions)


def test_the_losses_lead_from_the_sunlight_to_the_yield():
    ours = found(Panels(area_m2=10, efficiency=0.2))
    kept = np.prod([1 - lost / 100 for lost in ours.losses_percent.values()])
    assert ours.kwp == 2 and ours.yearly.value == pytest.approx(2 * kept * prepared(15.0)[0].estimate_on(ROOF).value)
    assert ours.monthly_kwh.sum() == pytest.approx(ours.yearly.value)
    assert ours.yearly.low < 0.94 * ours.yearly.value < 1.06 * ours.yearly.value < ours.yearly.high
    assert any("no usable wind" in line for line in ours.assumptions)


def test_heat_and_shade_cost_what_they_should():
    usual = found(Panels(1)).yearly.value
    assert found(Panels(1), temperature=25.0).yearly.value / usual == pytest.approx(1 - 0.037, abs=0.004)
    assert 0.97 < found(Panels(1, mounting="close")).yearly.value / usual < 0.995
    assert found(Panels(1), replace(ROOF, horizon=(90,) * 8)).yearly.high == 0
    half = prepared(15.0)[0].on(ROOF) * DAYS_IN_MONTH / 2
    assert found(Panels(1), light=half).yearly.value == pytest.approx(usual / 2)


def test_polar_night_gives_nothing_and_the_south_faces_north():
    site = assess_site(typed_climate(Place(-78, 166), climate_values(-78)))
    north, south = (panel_yield(site, Panels(1), Surface(60, azimuth)) for azimuth in (0, 180))
    assert north.monthly_kwh[5] == 0 and north.yearly.value > 1.2 * south.yearly.value > 0


@pytest.mark.parametrize(
    "wrong",
    [{}, {"kwp": 1, "area_m2": 5}, {"kwp": 0}, {"kwp": np.nan}, {"area_m2": -1}, {"kwp": 1, "efficiency": 21},
     {"kwp": 1, "losses_percent": 100}, {"kwp": 1, "mounting": "pole"}],
)  # fmt: skip
def test_impossible_panels_are_refused(wrong):
    with pytest.raises(InputError):
        Panels(**wrong)


def test_panels_that_face_the_ground_yield_from_its_light():
    assert found(Panels(1), Surface(180, 180)).yearly.value == pytest.approx(
        found(Panels(1), Surface(178, 180)).yearly.value, rel=0.02
    )
