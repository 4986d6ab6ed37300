import json
from urllib.parse import unquote_plus

import numpy as np
import pytest
from pyproj import Geod

from solarcore import InputError
from solarcore.building.files.openstreetmap import mapped_neighbours, neighbours_in
from solarcore.building.files.saved import dump_building, read_building
from solarcore.building.geometry.house import House
from solarcore.building.geometry.neighbours import neighbour_part
from solarcore.building.geometry.triangles import area_vectors
from solarcore.places import Place
from tests.support import replay

EARTH = Geod(ellps="WGS84")
PLACE = Place(-1.29, 36.82)


def points(*corners):
    """From metres east and north of the place."""
    found = (EARTH.fwd(PLACE.longitude, PLACE.latitude, np.degrees(np.arctan2(*xy)), np.hypot(*xy)) for xy in corners)
    return [{"lat": latitude, "lon": longitude} for longitude, latitude, _ in found]


def way(east, **tags):
    corners = points((east, 10), (east, 16), (east + 8, 16), (east + 8, 10), (east, 10))
    return {"type": "way", "geometry": corners, "tags": {"building": "yes"} | tags}


def answer(*elements, **more):
    return json.dumps({"elements": elements, **more})


def roof_area(neighbour):
    return area_vectors(neighbour_part(neighbour, 1).triangles).sum(axis=0)[2]


def test_every_recorded_building_has_the_area_and_corners_that_proj_gives(data):
    text = (data / "services" / "overpass_buildings_out_geom.json").read_text(encoding="utf-8")
    place = Place(58.0545, 7.732)
    found = neighbours_in(text, place)
    ways = [one["geometry"][:-1] for one in json.loads(text)["elements"] if one["tags"]["building"] != "roof"]
    rings = [([point["lon"] for point in ring], [point["lat"] for point in ring]) for ring in ways]
    rings = [ring for ring in rings if EARTH.inv(place.longitude, place.latitude, *np.mean(ring, axis=1))[2] < 500]
    areas = sorted(abs(EARTH.polygon_area_perimeter(*ring)[0]) for ring in rings)
    assert sorted(map(roof_area, found)) == pytest.approx([area for area in areas if area >= 2], rel=0.002)
    corners = np.concatenate([one.rings[0] for one in found])
    bearing, _, distance = EARTH.inv(place.longitude, place.latitude, rings[1][0][0], rings[1][1][0])
    wanted = distance * np.array([np.sin(np.radians(bearing)), np.cos(np.radians(bearing)), 0])
    assert np.linalg.norm(corners - wanted, axis=1).min() < 0.05
    assert all(one.guessed for one in found)
    assert read_building(dump_building(House(neighbours=found)).encode()).neighbours == found


def test_heights_are_read_or_marked_as_guesses():
    text = answer(
        way(0, height="30 ft"),
        way(10, **{"building:levels": "4"}),
        way(20, height="21.5"),
        way(30, height="tall"),
        way(40, building="garage"),
        way(50, building="roof"),
        way(60, location="underground"),
    )
    found = neighbours_in(text, PLACE)
    assert [one.height for one in found] == pytest.approx([9.144, 12, 21.5, 12, 3])
    assert [one.guessed for one in found] == [False, True, False, True, True]
    assert (found[0].east, found[0].north, found[0].width, found[0].depth) == pytest.approx((4, 13, 8, 6), abs=0.01)


def test_a_block_drawn_as_several_ways_keeps_its_courtyard():
    members = [
        {"role": "outer", "geometry": points((-20, -20), (20, -20), (20, 20))},
        {"role": "inner", "geometry": points((-9, -9), (9, -9), (9, 9), (-9, 9), (-9, -9))},
        {"role": "outer", "geometry": points((-20, -20), (-20, 20), (20, 20))},
    ]
    (block,) = neighbours_in(answer({"type": "relation", "members": members, "tags": {"building": "yes"}}), PLACE)
    assert roof_area(block) == pytest.approx(40**2 - 18**2, rel=0.001)


def test_one_request_is_made_and_serves_offline_but_a_broken_answer_is_not_kept(monkeypatch):
    cut_short = answer(way(0), remark="runtime error: Query timed out")
    with replay(*((200, text.encode(), 0) for text in (cut_short, answer(way(0), way(20))))) as (url, asked):
        monkeypatch.setenv("SOLARCORE_OVERPASS_URL", url)
        with pytest.raises(InputError, match="needs the internet"):
            mapped_neighbours(PLACE)
        monkeypatch.setenv("SOLARCORE_OFFLINE", "0")
        with pytest.raises(InputError, match="too busy"):
            mapped_neighbours(PLACE)
        found = mapped_neighbours(PLACE)
        assert mapped_neighbours(PLACE) == found
        monkeypatch.setenv("SOLARCORE_OFFLINE", "1")
        assert mapped_neighbours(PLACE) == found
    assert len(found) == len(asked) == 2
    assert "way[building](around:100,-1.29000,36.82000)" in unquote_plus(str(asked[1]))
