"""Each quality rule, just inside and just outside the limit that the page states."""

import numpy as np
import pytest

from solarcore import InputError, Place, check_quality, observe
from solarcore.analysis.observations import rejected_points
from solarcore.analysis.quality import TESTS, Flag
from tests.support import invented, read, record_of, said

# the sun at 66°, 8° and down
NOON = "2021-06-21 11:00"
DAWN = "2021-06-21 04:00"
NIGHT = "2021-06-21 23:00"


def flag(test, start=NOON, minutes=1, **values):
    record = record_of({"ghi": [500]} | {name: [v] for name, v in values.items()}, start, minutes, three_sensors=True)
    return check_quality(record).flags[test][0]


def sun_at(start):
    sun = record_of({"ghi": [0]}, start, 1).sun
    return sun.normal[0], sun.cos_zenith[0]


@pytest.mark.parametrize("start", [NOON, DAWN])
@pytest.mark.parametrize(
    ("test", "name", "factor", "power", "margin"),
    [
        ("global_limits", "ghi", 1.5, 1.2, 100),
        ("component_limits", "dhi", 0.95, 1.2, 50),
        ("component_limits", "dni", 1, 0, 0),
        ("rare_limits", "ghi", 1.2, 1.2, 50),
        ("rare_limits", "dhi", 0.75, 1.2, 30),
        ("rare_limits", "dni", 0.95, 0.2, 10),
    ],
)
def test_bsrns_limits(start, test, name, factor, power, margin):
    normal, cosine = sun_at(start)
    limit = factor * normal * cosine**power + margin
    flags = [flag(test, start, **{"ghi": 20, name: value}) for value in (-4.5, -3.5, limit - 0.5, limit + 0.5)]
    assert flags == [Flag.FAIL, Flag.PASS, Flag.PASS, Flag.FAIL]


@pytest.mark.parametrize(
    ("test", "start", "minutes", "values", "name", "passing", "failing"),
    [
        ("global_limits", NIGHT, 1, {}, "ghi", -29, -31),
        ("extraterrestrial", NIGHT, 60, {}, "ghi", 19, 21),
        ("diffuse_ratio", NOON, 1, {"ghi": 60}, "dhi", 62.9, 63.1),
        ("diffuse_ratio", DAWN, 1, {"ghi": 60}, "dhi", 65.9, 66.1),
        ("diffuse_ratio", NOON, 1440, {"ghi": 6}, "dhi", 6.2, 6.7),
        ("closure", NOON, 60, {"dhi": 60, "dni": 0}, "ghi", 64.7, 64.9),
        ("closure", DAWN, 1, {"dhi": 60, "dni": 0}, "ghi", 51.1, 50.9),
        ("overcast", NOON, 1, {"ghi": 230}, "dhi", 139, 137),
        ("overcast", NOON, 1440, {"ghi": 8}, "dhi", 4.9, 4.7),
        ("shading_device", NOON, 1, {"ghi": 850}, "dhi", 781, 783),
        ("shading_device", NOON, 1, {"ghi": 850}, "dhi", 18, 16),
        ("shading_device", NOON, 1, {"dhi": 800}, "ghi", 810, 840),
    ],
)
def test_the_other_limits(test, start, minutes, values, name, passing, failing):
    flags = [flag(test, start, minutes, **values, **{name: value}) for value in (passing, failing)]
    assert flags == [Flag.PASS, Flag.FAIL]


@pytest.mark.parametrize(
    ("test", "start", "minutes", "values"),
    [
        ("extraterrestrial", NOON, 30, {"ghi": 1400}),
        ("component_limits", NOON, 1, {}),
        ("diffuse_ratio", NOON, 1, {"ghi": 30, "dhi": 49}),
        ("closure", NOON, 120, {"dhi": 100, "dni": 0}),
        ("closure", NOON, 1, {"dhi": 49, "dni": 0}),
        ("overcast", NOON, 1, {"ghi": 250, "dhi": 10}),
        ("shading_device", NOON, 1, {"ghi": 49, "dhi": 0}),
        ("shading_device", DAWN, 1, {"ghi": 170, "dhi": 170}),
        ("stuck_global", NIGHT, 1, {"ghi": 0}),
    ],
)
def test_where_a_rule_does_not_apply(test, start, minutes, values):
    assert flag(test, start, minutes, **values) == Flag.NOT_TESTABLE


@pytest.mark.parametrize(("latitude", "expected"), [(69, Flag.FAIL), (71, Flag.PASS)])
def test_a_bright_overcast_is_believed_only_over_polar_snow(latitude, expected):
    record = record_of({"ghi": [750], "dhi": [740]}, place=Place(latitude, 15))
    assert check_quality(record).flags["shading_device"][0] == expected


@pytest.mark.parametrize(
    ("minutes", "rows", "stuck"), [(60, 4, 0), (60, 5, 5), (10, 17, 0), (10, 18, 18), (1440, 5, 5)]
)
@pytest.mark.parametrize(("test", "column"), [("stuck_global", 0), ("stuck_diffuse", 1)])
def test_stuck_means_three_hours_and_five_rows(minutes, rows, stuck, test, column):
    record = invented(7, minutes=minutes)
    first = 360 // minutes
    record.data.iloc[first : first + rows, column] = 111.0
    assert check_quality(record).counts()[test]["fail"] == stuck


def test_monthly_means_may_repeat():
    rows = "".join(f"{month},{min(month, 5) / 10 + 5},2.0\n" for month in range(1, 13))
    record = read(f"month,global (kWh/m2/day),diffuse (kWh/m2/day)\n{rows}", Place(1.3, 103.8))
    assert not check_quality(record).failing().any()


def test_faulty_diffuse_leaves_global_in_use_and_is_reported():
    record = invented(2)
    record.data.iloc[10, 1] = 0.0
    record.data.iloc[35, 0] = 2500.0
    quality = check_quality(record)
    assert np.flatnonzero(quality.failing()).tolist() == [10, 35]
    assert np.flatnonzero(quality.failing(global_only=True)).tolist() == [35]
    assert len(observe(record, diffuse=False).table) == len(observe(record).table) + 1
    assert said(observe(record), "set aside 2 of 48")
    assert not observe(invented(2)).warnings
    rejected = rejected_points(record, quality)
    assert rejected["test"].tolist() == ["shading_device", "extraterrestrial"]
    assert rejected["k"][0] == 0
    assert rejected["kt"][0] == pytest.approx(0.75, rel=0.07)
    assert len(rejected_points(record, quality, 1)) == 1
    assert not check_quality(record, TESTS).failing().any()
    with pytest.raises(InputError, match="no quality test"):
        check_quality(record, ["nothing"])


@pytest.mark.parametrize(
    ("value", "latitude", "stuck"), [(50, 83, True), (50, 87, False), (10, 83, False), (10, 60, True)]
)
def test_a_steady_value_is_suspect_only_while_the_sun_moves(value, latitude, stuck):
    # From 04:00 to noon the light above the atmosphere rises by about 210 W/m² at 83°, 90 at 87° and 790 at 60°.
    record = record_of({"ghi": np.full(8, value)}, "2021-06-21 04:00", place=Place(latitude, 0))
    assert check_quality(record).failing(global_only=True).all() == stuck
