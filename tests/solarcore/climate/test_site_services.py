"""PVGIS's typical year and skyline, and POWER's single months."""

import io
import json
import threading

import numpy as np
import pytest

from solarcore import InputError, Place
from solarcore.climate.background import StillWaitingError
from solarcore.climate.power_years import power_years
from solarcore.climate.pvgis_site import pvgis_skyline, pvgis_year
from solarcore.climate.web import ServiceError
from tests.solarcore.climate import answers

PIEDMONT = Place(45, 8)
EQUATOR = Place(0.13, 117.5)
HILL_IN_THE_WEST = answers.pvgis_horizon({-180: 1, -90: 2, 0: 3, 90: 20, 180: 1})


def test_the_recorded_typical_year_equals_pvlibs_reading(serve, recorded):
    from pvlib.iotools import read_pvgis_tmy

    serve((200, recorded("tmy"), 0))
    year = pvgis_year(PIEDMONT)
    theirs = read_pvgis_tmy(io.StringIO(recorded("tmy").decode()), "json")[0].rename(columns={"IR(h)": "longwave_down"})
    assert year.hours.shape == (8760, 9) and (year.hours.index == theirs.index).all()
    assert year.hours.to_numpy() == pytest.approx(theirs[year.hours.columns].to_numpy())
    assert (year.time_offset_hours, year.terrain_shaded, year.elevation) == (0.1761, True, 250)


def test_an_invented_typical_year(serve):
    asked = serve((200, answers.pvgis_hours(lambda rows: rows.assign(RH=-999)), 0))
    year = pvgis_year(PIEDMONT)
    assert year.hours.iloc[12].to_dict() == {"ghi": 500, "dhi": 200, "dni": 600, "temp_air": -3, "pressure": 99000}
    assert (year.time_offset_hours, year.terrain_shaded) == (0.5, False) and "usehorizon=0" in asked[0]
    assert len(repr(year)) < 120 and pvgis_year(PIEDMONT, offline=True).hours.equals(year.hours)


@pytest.mark.parametrize("change", [lambda rows: rows[1:], lambda rows: rows.assign(**{"G(h)": 9999})])
def test_a_broken_typical_year_is_refused(serve, change):
    serve((200, answers.pvgis_hours(change), 0))
    with pytest.raises(ServiceError, match="no complete"):
        pvgis_year(PIEDMONT)


def test_the_skyline_runs_clockwise_from_north(serve):
    serve((200, HILL_IN_THE_WEST, 0))
    assert pvgis_skyline(PIEDMONT).heights == (1, 2, 3, 20)


def test_the_recorded_skyline(serve, recorded):
    serve((200, recorded("printhorizon"), 0))
    heights = pvgis_skyline(PIEDMONT).heights
    assert len(heights) == 48 and heights[::12] == (1.1, 0.4, 12.6, 3.1)


def test_recorded_single_months_in_both_formats(serve, recorded):
    serve((200, recorded("bontang"), 0), (200, recorded("monthly_regional_AG_athens"), 0))
    years = power_years(EQUATOR, 2024, 2025)
    assert (years.ghi.loc[2024, 1], years.ghi.loc[2025, 12]) == (4.867, 4.2504) and years.dhi.isna().all(axis=None)
    megajoules = json.loads(recorded("monthly_regional_AG_athens"))["features"][0]["properties"]["parameter"]
    athens = power_years(Place(37.25, 23.25), 2022, 2022)
    assert athens.ghi.loc[2022, 7] == pytest.approx(megajoules[answers.GLOBAL]["202207"] / 3.6)


def test_single_months_keep_their_gaps(serve):
    asked = serve((200, answers.power_months({1984: [18.0] * 10 + [500.0, -999.0]}, "MJ/m^2/day"), 0))
    ghi = power_years(EQUATOR, 1983, 1984).ghi
    assert "start=1984&end=1984" in asked[0] and ghi.loc[1983].isna().all()
    assert ghi.loc[1984].to_numpy() == pytest.approx([5.0] * 10 + [np.nan] * 2, nan_ok=True)
    assert power_years(EQUATOR, 1984, 1984).ghi.index.tolist() == [1984] and len(asked) == 1


@pytest.mark.parametrize(("years", "words"), [((1970, 1980), "only from 1984"), ((2020, 2019), "before the first")])
def test_years_that_power_cannot_have(years, words):
    with pytest.raises(InputError, match=words):
        power_years(EQUATOR, *years)


@pytest.mark.parametrize("client", [pvgis_year, pvgis_skyline, lambda at, **how: power_years(at, 2020, 2020, **how)])
def test_no_client_hangs_or_goes_online_when_told_not_to(serve, client):
    release = threading.Event()
    asked = serve((200, b"<html>", release))
    with pytest.raises(ServiceError, match="needs the internet"):
        client(PIEDMONT, offline=True)
    assert not asked
    with pytest.raises(StillWaitingError):
        client(PIEDMONT, wait_seconds=0)
    release.set()
    with pytest.raises(ServiceError, match="web page"):
        client(PIEDMONT)
