import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solarcore import InputError
from solarcore.site.surfaces.skyline import read_skyline

# A hill of 20° in the east, 5° in the south and 1° in the west.
HILL = (0, 20, 5, 1)
FROM_SOUTH = [(-180, 0), (-90, 20), (0, 5), (90, 1), (180, 0)]
PVGIS_CSV = "Latitude (deg.): 45.000\nLongitude (deg.): 8.000\n\nA\t\tH_hor\t\tA_sun(w)\tH_sun(w)\tA_sun(s)\tH_sun(s)\n{}\n\nA: Azimuth (0 = S, 90 = W, -90 = E) (degree)\n"  # noqa: E501
SIX_COLUMNS = "\n".join(f"{a:.1f}\t\t{h:.1f}\t\t-12.0\t0.0\t3.0\t0.0" for a, h in FROM_SOUTH)
JSON = json.dumps({"outputs": {"horizon_profile": [{"A": a, "H_hor": h} for a, h in FROM_SOUTH]}})


def pairs(pattern, points=FROM_SOUTH):
    return "\n".join(pattern.format(*point) for point in points)


@pytest.mark.parametrize("latitude", [45, -30])
@pytest.mark.parametrize(
    "text",
    [PVGIS_CSV.format(SIX_COLUMNS), SIX_COLUMNS, JSON, "0\n20\n5\n1\n", "0,20,5,1", "0,0\r\n20,0\r\n5,0\r\n1,0\r\n",
     "0,0\n90,20\n180,5\n270,1\n360,0", "Azimuth;Height\n0;0,0\n90;20,0\n180;5,0\n270;1,0"],
)  # fmt: skip
def test_files_that_mean_the_same_in_both_hemispheres(text, latitude):
    assert read_skyline(text.encode(), latitude).heights == HILL


@pytest.mark.parametrize(
    "text",
    [pairs("{} {}"), pairs("{},{}"), pairs('"{}";"{},0"'), "Horizon at 45.1°, 8.2°\n" + pairs("{}°\t{}°"),
     "PVObject_=pvHorizon\n NPtsMax=7\n NPtsEff=5\n" + pairs(" Point_1={:.1f},{:.2f}", [*FROM_SOUTH, (0, 0), (0, 0)])],
)  # fmt: skip
def test_pvsyst_counts_from_the_equator_with_east_negative(text):
    assert read_skyline(text.encode("utf-16"), 45).heights == HILL
    assert read_skyline(text, -30).heights == (5, 20, 0, 1)


def test_the_recorded_pvgis_profile(data):
    heights = read_skyline((data / "services" / "pvgis_printhorizon_45N_8E.json").read_bytes(), 45).heights
    assert (len(heights), heights[0], heights[19], heights[20]) == (48, 1.1, 1.9, 12.6)


@given(st.lists(st.integers(0, 600), min_size=4, max_size=360))
def test_a_file_keeps_its_own_resolution(tenths):
    heights = tuple(value / 10 for value in tenths)
    assert read_skyline("\n".join(map(str, heights)), 0).heights == heights


def test_uneven_points_and_a_wall_are_read_by_the_degree():
    heights = np.array(read_skyline("0 0\n100 0\n100 30\n140 30\n140 0\n300 0\n", 45).heights)
    assert (
        len(heights) == 360 and (heights[101:140] == 30).all() and not heights[:100].any() and not heights[141:].any()
    )


@pytest.mark.parametrize(
    ("text", "words"),
    [("", "fewer than"), ("{}", "no PVGIS horizon"), ("0\n20\n500\n1", "500° high"), ("0 1\n45 2\n90 3\n135 1", "half"),
     ("0 1\n90 x\n180 3\n270 1\n300 1", "Line 2"), ("0 1\n90\n180 3\n270 1\n300 1", "Line 2"),
     ("1\n2\nn/a\n4\n5", "Line 3"),
     ("2020,1,1\n" * 9, "not an azimuth"), ("1\n" * 600_000, "too large")],
    ids=range(9),
)  # fmt: skip
def test_what_is_no_horizon_is_refused(text, words):
    with pytest.raises(InputError, match=words):
        read_skyline(text, 45)
