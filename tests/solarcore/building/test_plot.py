from dataclasses import replace

import numpy as np
import pytest

from solarcore import InputError
from solarcore.building.geometry import plot
from solarcore.building.geometry.design import SIDES, polar
from solarcore.building.geometry.house import Extension, Facade, Garden, House, Neighbour, worked_house
from solarcore.building.geometry.neighbours import BARE_TRANSPARENCY, neighbour_part, neighbour_windows
from solarcore.building.geometry.outlines import outlines
from solarcore.building.geometry.plot import Placement
from solarcore.building.geometry.rays import rays_among
from solarcore.building.geometry.scene import Kind
from solarcore.building.geometry.triangles import turned
from solarcore.building.light.irradiation import assess_building
from tests.solarcore.building.scenery import site_at

BLANK = House(roof="flat", **dict.fromkeys(SIDES, Facade()))


def areas(house):
    scene = house.scene()
    return dict(zip(scene.names, scene.surface_areas.round(6), strict=True))


def test_an_extension_takes_the_wall_and_the_windows_that_it_covers():
    found = areas(House(extensions=[Extension("front", along=2.5, width=4, depth=3)]))
    assert [name for name in found if name.startswith("Front window")] == [f"Front window {n}" for n in (1.1, 2.1, 2.2)]
    assert found["Front wall"] == 10 * 6 - 4 * 3 - 3 * 2 * 1.5
    assert found["Extension 1 roof"] == 12
    assert found["Extension 1 left wall"] == found["Extension 1 right wall"] == 9
    assert found["Extension 1 front wall"] + found["Extension 1 front window 1.1"] == 12


def test_extensions_that_overlap_count_once_and_one_that_does_not_fit_is_said_to():
    pair = areas(replace(BLANK, extensions=[Extension(along=-1, windows=0), Extension(along=1, windows=0)]))
    assert sum(area for name, area in pair.items() if "Extension" in name) == 6 * 3 + 6 * 3 + 2 * 9
    wide = replace(BLANK, extensions=[Extension("left", width=20, storeys=5)])
    assert "Left wall" not in areas(wide)
    assert "Extension 1 was made narrower or lower" in wide.scene().notes[0]


@pytest.mark.parametrize("side", SIDES)
def test_an_extension_is_built_where_the_plan_draws_it(side):
    house = House("L", 16, 14, rotation=25, east=3, north=-2, extensions=[Extension(side, along=4.5)])
    scene = house.scene()
    roof = scene.triangles[scene.owner == scene.names.index("Extension 1 roof")].reshape(-1, 3)
    at = plot.piece_of(house, "extensions.0").placement
    own_axes = turned(roof - [at.east, at.north, 3], -at.rotation)
    assert np.abs(own_axes) == pytest.approx(np.tile([2, 1.5, 0], (6, 1)))
    assert not scene.notes


def test_a_dragged_extension_goes_to_the_nearest_wall():
    house = House(rotation=90, extensions=[Extension()])  # the front faces west, and the right side south
    moved = plot.placed(house, "extensions.0", Placement(1, -9, 5, 2, 0)).extensions[0]
    assert (moved.side, moved.along, moved.width, moved.depth) == ("right", 1, 5, 2)


def test_moving_the_house_is_moving_its_neighbours_the_other_way():
    block = Neighbour(**polar(0, -14))
    here = plot.placed(House(neighbours=[block]), "house", Placement(3, -2, 10, 8, 0))
    there = plot.changed(House(neighbours=[block]), "neighbours.0", east=-3, north=-12)
    first, second = (assess_building(house, site_at(40)).surfaces["total"] for house in (here, there))
    assert here.neighbours == (block,)
    assert first.to_numpy() == pytest.approx(second.to_numpy(), rel=0.005)


@pytest.mark.parametrize("latitude", [52, -34])
def test_what_is_added_stands_clear_and_first_towards_the_equator(latitude):
    house = worked_house(latitude)
    for kind in ("garden", "building", "tree"):
        house, key = plot.added(house, kind, latitude)
        new = plot.piece_of(house, key)
        assert new.kind == kind
        assert not any(new.overlaps(other) for other in plot.pieces(house) if other.key != key)
    assert house.gardens[0].north * latitude < 0


def test_only_buildings_on_the_plot_are_cleared():
    court = (((-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)), ((-0.4, -0.4), (0.4, -0.4), (0.4, 0.4), (-0.4, 0.4)))
    around = Neighbour(distance=0, width=60, depth=60, outline=court)
    terraced = Neighbour(**polar(11, 0))
    under_the_house = Neighbour(**polar(-10, 0))
    in_the_garden = Neighbour(**polar(0, -12), width=2, depth=2)
    house = House(neighbours=[under_the_house, around, in_the_garden, terraced], gardens=[Garden()])
    assert plot.cleared(house).neighbours == (around, terraced)
    with pytest.raises(InputError, match="cannot be removed"):
        plot.removed(house, "house")


def test_a_neighbours_windows_face_out_from_each_bay_and_storey():
    near = Neighbour(**polar(0, 20), width=12, depth=8, height=6)
    house = House(neighbours=[near, replace(near, windows=False), replace(near, distance=90), Neighbour("tree")])
    windows = neighbour_windows(house)
    south = [window for window in windows if "south" in window.name]
    assert len({window.name for window in windows}) == 2 * (4 + 2) * 2
    assert south[0].normal == pytest.approx([0, -1, 0])
    assert [window.centre for window in south[:2]] == pytest.approx(np.array([[-4.5, 15.98, 1.6], [-4.5, 15.98, 4.6]]))


def test_a_bare_crown_passes_the_share_of_light_that_is_stated():
    tree = Neighbour("tree", distance=0, width=6, height=10, deciduous=True)
    random = np.random.default_rng(0)
    ways = random.normal(size=(3, 20_000))
    ways /= np.linalg.norm(ways, axis=0)
    origins = random.uniform(-3.5, 3.5, ways.shape) + np.array([[0], [0], [6.25]]) - 20 * ways
    leafy, bare = (
        rays_among(neighbour_part(tree, 1, bare).triangles).blocked(origins.astype("f4"), ways.astype("f4")).sum()
        for bare in (False, True)
    )
    assert 1 - bare / leafy == pytest.approx(BARE_TRANSPARENCY, abs=0.05)


@pytest.mark.parametrize(
    ("latitude", "bare"), [(52, ["Jan", "Feb", "Mar", "Nov", "Dec"]), (-34, ["Jun", "Jul", "Aug"]), (-1, [])]
)
def test_a_tree_that_drops_its_leaves_lets_more_through_in_winter_only(latitude, bare):
    facing = 180 if latitude > 0 else 0
    tree = Neighbour("tree", 11, facing, width=12, height=14)
    evergreen, deciduous = (
        assess_building(replace(BLANK, rotation=facing - 180, neighbours=[one]), site_at(latitude))
        for one in (tree, replace(tree, deciduous=True))
    )
    gain = deciduous.monthly.loc["Front wall"] / evergreen.monthly.loc["Front wall"]
    assert list(gain.index[gain > 1.3]) == list(gain.index[gain != 1]) == bare
    for day, month in ((15, "Jan"), (196, "Jul")):
        assert (deciduous.sun_hours(day)["Front wall"] > evergreen.sun_hours(day)["Front wall"]) == (month in bare)


def test_outlines_run_round_each_wall_and_window_and_along_no_seam():
    scene = replace(BLANK, rotation=33, front=Facade(2, 2, 1.5)).scene()
    edges = outlines(scene, scene.owner)
    lengths = np.bincount(edges.owner, np.linalg.norm(edges.ends[:, 1] - edges.ends[:, 0], axis=1))
    assert lengths[scene.names.index("Front wall")] == pytest.approx(2 * (10 + 6) + 4 * 7)
    assert lengths[scene.names.index("Roof")] == pytest.approx(2 * (10 + 8))
    assert lengths[scene.of_kind(Kind.WINDOW)] == pytest.approx(7)
