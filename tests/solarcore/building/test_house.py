import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from solarcore import InputError
from solarcore.building.files.saved import dump_building, house_from_text, house_text, read_building
from solarcore.building.geometry.design import CHOICES, SIDES
from solarcore.building.geometry.envelope.sides import wrong_way
from solarcore.building.geometry.house import Extension, Facade, Garden, House, Neighbour, worked_house
from solarcore.building.geometry.scene import Kind
from solarcore.building.geometry.triangles import area_vectors
from solarcore.building.light import drawings
from solarcore.building.light.irradiation import assess_building
from solarcore.building.light.maps import GROUND, light_map, net_of
from solarcore.building.light.shadows import sun_direction
from tests.solarcore.building.scenery import site_at


def tenths(low, high):
    return st.integers(round(10 * low), round(10 * high)).map(lambda number: number / 10)


facades = st.builds(Facade, st.integers(0, 5), tenths(0.2, 12), tenths(0.2, 4), tenths(0, 3), reveal=tenths(0, 0.4))
extensions = st.builds(Extension, st.sampled_from(SIDES), tenths(-9, 9), tenths(1, 12), tenths(1, 9), st.integers(1, 3))
houses = st.builds(
    House,
    st.sampled_from(CHOICES["footprint"]),
    tenths(1, 30),
    tenths(1, 30),
    tenths(1, 12),
    st.integers(1, 3),
    tenths(2, 4),
    tenths(-180, 180),
    st.sampled_from(CHOICES["roof"]),
    tenths(1, 60),
    facades,
    facades,
    facades,
    facades,
    extensions=st.lists(extensions, max_size=3),
)


@given(houses)
@example(House("L", 1, 1, 1, 1, 2, 0, "flat", 1, *[Facade()] * 4, extensions=[Extension("front", 0, 1, 1, 1)]))
def test_any_house_is_a_closed_shell_over_its_footprint(house):
    scene = house.scene()
    east, north, up = area_vectors(scene.triangles).sum(axis=0)
    assert (east, north) == pytest.approx((0, 0), abs=1e-6)
    assert 0 < up <= sum(one.width * one.depth for one in (house, *house.extensions)) + 1e-6
    # A closed shell has one volume, whichever axis it is summed along.
    volumes = (area_vectors(scene.triangles) * scene.triangles.mean(axis=1)).sum(axis=0)
    assert volumes == pytest.approx(volumes[2], rel=1e-6)


@settings(max_examples=30)
@given(houses, st.builds(Neighbour, st.sampled_from(CHOICES["kind"]), tenths(0, 99), tenths(0, 360)))
def test_a_house_comes_back_from_its_file_and_its_link(house, neighbour):
    house = replace(house, neighbours=(neighbour, Neighbour(windows=False, deciduous=True)), gardens=(Garden(),))
    assert read_building(dump_building(house).encode()) == house == house_from_text(house_text(house))


@pytest.mark.parametrize(("footprint", "plan"), [("rectangle", 320), ("L", 155), ("courtyard", 260)])
@pytest.mark.parametrize("roof", CHOICES["roof"])
def test_roofs_cover_the_plan_at_their_pitch_and_everything_faces_out(footprint, plan, roof):
    shaded = Facade(2, overhang=0.5, fins=0.4, reveal=0.2)
    near = (Neighbour(distance=30), Neighbour("tree", 30, 0))
    scene = House(footprint, 20, 16, 5, roof=roof, pitch=35, rotation=20, front=shaded, neighbours=near).scene()
    roofs = ["roof" in name.lower() for name in scene.names]
    assert scene.surface_areas[roofs].sum() == pytest.approx(plan / np.cos(np.radians(0 if roof == "flat" else 35)))
    assert scene.azimuths[scene.names.index("Front wall")] == 200 and not scene.notes
    wrong = wrong_way(scene, scene.owner, np.ones(len(scene.owner)), scene.fabric)
    assert scene.areas[wrong].sum() < 0.001 * scene.areas.sum()


def test_windows_that_do_not_fit_are_made_to_and_it_is_said():
    scene = House(front=Facade(12, 3, 5), storeys=1).scene()
    front = [number for number in scene.of_kind(Kind.WINDOW) if scene.names[number].startswith("Front")]
    assert len(front) == 3 and "front wall were made fewer" in scene.notes[0]


def test_a_saved_house_of_version_1_opens_and_bad_ones_are_refused():
    saved = {"format": "solarcore-building", "version": 1, "house": {"footprint": "L", "front": {"overhang": 1}}}
    house = read_building(json.dumps(saved).encode())
    assert (house.footprint, house.front.overhang, house.front.windows, house.width) == ("L", 1, 2, 10)
    for change, words in (
        ({"version": 3}, "newer solarcore"),
        ({"house": {"storeys": 2.5}}, "whole number from 1 to 20"),
        ({"house": {"width": float("nan")}}, "width as a number"),
        ({"house": {"roof": "dome"}}, "no roof “dome”"),
        ({"house": {"front": 3}}, "damaged"),
    ):
        with pytest.raises(InputError, match=words):
            read_building(json.dumps(saved | change).encode())
    for text in (
        "",
        "width~x",
        "g9.east~1",
        "front~1,front.fins~1",
        "neighbours~1,oops~2",
        "front.fins~1,front~1",
    ):
        with pytest.raises(InputError):
            house_from_text(text)


def test_the_colours_agree_with_the_table_and_the_drawings_with_the_building():
    light = assess_building(worked_house(40), site_at(40))
    mapped = light_map(light, net := net_of(light.scene))
    at_cells = mapped.total(light.over("year"))[net.cells].mean(axis=1)
    for number, name in zip(light.scene.listed[:6], light.names, strict=False):
        rows = net.owner == number
        assert np.average(at_cells[rows], weights=net.weights[rows]) == pytest.approx(
            light.surfaces["total"][name], 0.03
        )
    sides = drawings.elevations(net, mapped.lit)
    assert [side.title for side in sides][::2] == ["Facing south (165°)", "Facing north (345°)"]
    south, north = (np.nanmean(side.image(mapped.total([11]))) for side in sides[::2])
    assert south > 3 * north
    court = net_of(House("courtyard", 24, 20).scene())
    assert len(drawings.elevations(court, np.ones(len(court.nodes), bool))) == 8


def test_the_noon_shadow_in_plan_has_the_length_that_trigonometry_gives():
    site = site_at(45)
    net = net_of(House(roof="flat", front=Facade()).scene())
    plan = drawings.plan(net)
    (towards, shining) = sun_direction(site, 79, 12.0)
    shadow = (plan.sunshine(towards) < 0.5) & (net.owner[plan.cell] == GROUND)
    pixel = (plan.bounds[1] - plan.bounds[0]) / shadow.shape[1]
    # At the equinox at 45°, a wall's shadow is as long as the wall is high, and lies to the north.
    assert shining and shadow.sum() * pixel**2 == pytest.approx(10 * 6, rel=0.03)
    assert not shadow[shadow.shape[0] // 2 :].any()
