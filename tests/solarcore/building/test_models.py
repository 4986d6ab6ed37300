import base64
import builtins
import io
import json
import socket
import struct

import numpy as np
import pytest
import trimesh
from hypothesis import given, settings
from hypothesis import strategies as st

from solarcore import InputError
from solarcore.building.files.read import read_mesh
from solarcore.building.files.saved import dump_building, read_building
from solarcore.building.light.irradiation import assess_building
from tests.solarcore.building.scenery import SCENE_NAMES, SCENES, box, obj_of, polygons_of, site_at
from tests.support import run, run_json

Y_UP = np.array([[1, 0, 0], [0, 0, -1], [0, 1, 0]])  # on the right of z-up points


def facts(content, **options):
    """Each surface's area, and the sum of its normals times their areas."""
    scene = read_building(content, **options).scene()
    sums = np.array([np.bincount(scene.owner, axis * scene.areas) for axis in scene.normals.T])
    return dict(zip(scene.names, np.vstack([scene.surface_areas, sums]).T, strict=True))


def assert_same(found, wanted):
    assert found.keys() == wanted.keys()
    for name, values in wanted.items():
        assert found[name] == pytest.approx(values, abs=0.004 * values[0]), name


def trimesh_scene(name, axes=None):
    scene = read_building(SCENES / f"{name}.obj").scene()
    triangles = scene.triangles if axes is None else scene.triangles @ axes
    parts = {part: trimesh.triangles.to_kwargs(triangles[scene.owner == n]) for n, part in enumerate(scene.names)}
    return trimesh.Scene({part: trimesh.Trimesh(**options) for part, options in parts.items()})


@pytest.mark.parametrize("name", SCENE_NAMES)
@settings(max_examples=6)
@given(seed=st.integers(0, 999), reversed_share=st.sampled_from([0.3, 0.6, 1]))
def test_reversed_faces_duplicates_and_slivers_change_nothing(name, seed, reversed_share):
    random = np.random.default_rng(seed)
    spoilt = {}
    for part, polygons in polygons_of(name).items():
        copies = [np.roll(polygon, random.integers(4), 0) for polygon in polygons for _ in range(random.integers(1, 4))]
        a, b = polygons[0][:2]
        slivers = [[a, b, b], [a, (a + b) / 2, b], [a, b, b + random.normal(0, 1e-5, 3)]]
        mixed = [polygon[::-1] if random.random() < reversed_share else polygon for polygon in copies] + slivers
        spoilt[part] = [mixed[number] for number in random.permutation(len(mixed))]
    assert_same(facts(obj_of(**spoilt)), facts(SCENES / f"{name}.obj", keep_sides=True))


def test_a_spoilt_model_gets_the_same_light_and_says_what_was_mended():
    spoilt = {part: [one[::-1] for one in polygons] * 2 for part, polygons in polygons_of("windows").items()}
    light, good = (assess_building(one, site_at(40)) for one in (obj_of(**spoilt), SCENES / "windows.obj"))
    assert light.surfaces["total"].to_numpy() == pytest.approx(good.surfaces["total"], rel=0.02)
    assert "52 repeated and counted once" in light.warnings[-1] and "turned to face outwards" in light.warnings[-1]
    assert not good.scene.notes


def test_free_sheets_keep_their_winding_unless_they_slope_and_face_the_ground():
    wall = np.array([(0, 0, 0), (30, 0, 0), (30, 0, 20), (0, 0, 20)])
    panel = np.array([(0, -20, 1), (9, -20, 1), (9, -18, 2), (0, -18, 2)])
    canopy = panel * [1, 2, 0] + [0, 0, 3]
    lane = {"north_side": [wall + np.array([0, 4, 0])], "south_side": [wall[::-1]]}
    found = facts(obj_of(**lane, panel=[panel[::-1]], a=[canopy], b=[canopy[::-1]], soffit=[canopy * 2]))
    assert found["north_side"][2] < 0 < found["south_side"][2]
    assert found["panel"][3] > 0 and found["b"][3] < 0 < found["a"][3] and found["soffit"][3] < 0


@pytest.mark.parametrize(
    ("name", "wound_up", "wound_down"),
    [("Thunderbird", 1, 1), ("downtown_roof", 1, 1), ("panel_bottom_row", 1, -1), ("CanopyBottom", 1, -1),
     ("canopy_underside", -1, -1)],
)  # fmt: skip
def test_only_a_name_that_means_underside_turns_a_panel_over(name, wound_up, wound_down):
    panel = np.array([(0, 0, 1), (9, 0, 1), (9, 2, 2), (0, 2, 2)])
    found = [facts(obj_of(**{name: [sheet]}))[name][3] for sheet in (panel, panel[::-1])]
    assert found == pytest.approx([18 * wound_up, 18 * wound_down])


def test_a_raised_model_with_a_corner_at_the_origin_keeps_z_up():
    walls_and_roof = box((0, 0, 3), (10, 8, 9))[:5]
    model = read_building(obj_of(a=walls_and_roof))
    assert model.reading.up == "z" and not any("up" in note.split() for note in model.scene().notes)


def test_a_guessed_unit_or_axis_is_said():
    tower = box((0, 0, 0), (40, 40, 400))[:5]
    house = box((0, 0, 0), (1000, 800, 300))[:5]
    assert "read in centimetres" in read_building(obj_of(a=house)).scene().notes[0]
    lying = [side / 10 @ Y_UP for side in tower]
    assert "read with y up" in read_building(obj_of(a=lying)).scene().notes[0]


def test_a_models_own_ground_is_lit_even_just_under_zero():
    paving = box((-50, -50, -1), (50, 50, -0.01))[4]
    light = assess_building(obj_of(house=box((0, 0, 0), (4, 4, 3))[:5], paving=[paving]), site_at(40))
    assert light.surfaces.loc["paving", "total"] == pytest.approx(site_at(40).headline["ghi"].value, rel=0.01)
    assert light.surfaces.loc["paving", "kind"] == "ground"


@pytest.mark.parametrize("flags", [("--ground", "1e30"), ("--date", f"{10**20}-1")])
def test_numbers_out_of_all_range_are_refused(flags):
    assert run("building", SCENES / "house.obj", "--lat", 40, "--lon", -3, "--offline", *flags).exit_code == 2


@pytest.mark.parametrize(("roof", "top"), [(6, 7), (3, 4.1)])
def test_reversed_walls_that_rise_into_a_parapet_are_turned(roof, top):
    walls = {name: [side] for name, side in zip("SENW", box((0, 0, 0), (10, 8, top)), strict=False)}
    good = walls | {"roof": [box((0, 0, 0), (10, 8, roof))[4]]}
    spoilt = {name: [sides[0][::-1]] for name, sides in good.items()}
    assert_same(facts(obj_of(**spoilt)), facts(obj_of(**good), keep_sides=True))


def test_a_light_well_with_no_building_round_it_keeps_its_winding():
    well = obj_of(**{name: [side[::-1]] for name, side in zip("SENW", box((0, 0, 0), (6, 6, 18)), strict=False)})
    assert_same(facts(well), facts(well, keep_sides=True))


def test_a_reversed_storey_of_a_free_facade_follows_the_others():
    good = {f"storey {z}": [box((0, 0, z), (30, 1, z + 3))[0]] for z in (0, 3, 6)}
    spoilt = good | {"storey 3": [good["storey 3"][0][::-1]]}
    assert_same(facts(obj_of(**spoilt)), facts(obj_of(**good), keep_sides=True))


def test_inside_out_solids_that_touch_or_overhang_are_turned():
    shapes = {"a": ((0, 0, 0), (6, 6, 9)), "b": ((6, 0, 0), (12, 6, 9)), "balcony": ((1, -2, 4), (5, 0, 4.2))}
    good = {name: box(*corners) for name, corners in shapes.items()}
    spoilt = {name: [side[::-1] for side in sides] for name, sides in good.items()}
    assert_same(facts(obj_of(**spoilt)), facts(obj_of(**good), keep_sides=True))


def test_reversed_walls_at_the_foot_of_a_light_well_are_turned():
    good = {part: [one * [0.25, 0.25, 1.5] for one in polygons] for part, polygons in polygons_of("courtyard").items()}
    (wall,) = good.pop("court_facing_north")
    good |= {"foot": [wall * [1, 1, 1 / 6]], "rest": [wall * [1, 1, 5 / 6] + [0, 0, 3]]}
    spoilt = good | {"foot": [good["foot"][0][::-1]]}
    assert_same(facts(obj_of(**spoilt), up="z"), facts(obj_of(**good), up="z", keep_sides=True))


def test_a_lone_sheet_is_read_with_the_formats_usual_axis_up():
    wall, *_, floor = box((0, 0, 0), (4, 4, 4))
    assert [read_building(obj_of(a=[sheet])).scene().tilts[0] for sheet in (wall, floor)] == [90, 0]


def test_a_concave_polygon_is_not_fanned_across_its_notch():
    roof = np.array([(10, 0, 3), (10, 4, 3), (4, 4, 3), (4, 10, 3), (0, 10, 3), (0, 0, 3)])
    assert facts(obj_of(roof=[roof]), up="z")["roof"] == pytest.approx([64, 0, 0, 64])


@pytest.mark.parametrize(
    "edit",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.replace(" ", "\t").replace("\n", "\n  ").encode("utf-16"),
        lambda text: text.replace("\no ", "\nusemtl brick\ng ").encode(),
        lambda text: text.replace("f 1 2 3 4", "vt 0 0\nvn 0 0 1\nf 1/1/1 2/1/1 \\\n3//1 4/1 # wall").encode(),
        lambda text: text.replace(".", ",").encode(),
    ],
)
def test_obj_files_as_other_programs_write_them(edit):
    assert_same(facts(edit((SCENES / "house.obj").read_text())), facts(SCENES / "house.obj"))


@pytest.mark.parametrize("name", SCENE_NAMES)
def test_gltf_keeps_names_with_either_axis_up_and_stl_its_area(name):
    wanted = facts(SCENES / f"{name}.obj")
    assert_same(facts(trimesh_scene(name).export(file_type="glb")), wanted)
    text = trimesh.exchange.gltf.export_gltf(trimesh_scene(name, Y_UP), embed_buffers=True)["model.gltf"]
    assert_same(facts(text), wanted)
    for kind in ("stl", "stl_ascii"):
        stl = trimesh_scene(name).to_mesh().export(file_type=kind)
        (whole,) = facts(stl if isinstance(stl, bytes) else stl.encode()).values()
        assert whole == pytest.approx(sum(wanted.values()), abs=0.004 * whole[0])


def test_gltf_nodes_place_their_meshes():
    scene = trimesh.Scene()
    block = trimesh.creation.box((2, 2, 2))
    scene.graph.update("site", matrix=trimesh.transformations.translation_matrix((0, 3, 0)))
    scene.add_geometry(block, "small", parent_node_name="site")
    scene.add_geometry(block, "large", parent_node_name="site", transform=np.diag([-3.0, 3, 3, 1]))
    mesh = read_mesh(scene.export(file_type="glb"))
    heights = {name: mesh.triangles[mesh.owner == n][..., 1] for n, name in enumerate(mesh.names)}
    assert {name: (one.min(), one.max()) for name, one in heights.items()} == {"small": (2, 4), "large": (0, 6)}


def test_unit_axis_north_and_survey_coordinates():
    house = polygons_of("house")
    wanted = facts(SCENES / "house.obj")

    def moved(change):
        return obj_of(**{part: [change(one) for one in polygons] for part, polygons in house.items()})

    in_mm = moved(lambda points: 1000 * points @ Y_UP)
    assert_same(facts(in_mm), wanted)
    assert_same(facts(b"# File units = feet\n" + moved(lambda points: points / 0.3048)), wanted)
    assert_same(facts(moved(lambda points: points + np.array([440_000, 4_470_000, 650]))), wanted)
    notes = " ".join(read_building(in_mm, unit="m", up="z").scene().notes)
    assert "seems to be in millimetres" in notes and "looks as if y is up" in notes
    # With north to the right of the plan, the wall that faced 205° faces 115°.
    assert read_building(SCENES / "house.obj", north=90).scene().azimuths[0] == 115
    model = read_building(in_mm, north=12, split=True)
    assert read_building(dump_building(model).encode()) == model


def gltf_with(change):
    tree = json.loads(trimesh.exchange.gltf.export_gltf(trimesh_scene("house"), embed_buffers=True)["model.gltf"])
    change(tree)
    return json.dumps(tree).encode()


def test_nothing_outside_the_upload_is_opened(tmp_path, monkeypatch):
    tree = json.loads(gltf_with(lambda tree: None))
    (beside := tmp_path / "geometry.bin").write_bytes(base64.b64decode(tree["buffers"][0]["uri"].split(",")[1]))
    obj = f"mtllib {beside}\ncall {beside}\nusemtl a\n".encode() + (SCENES / "house.obj").read_bytes()
    textured = gltf_with(lambda tree: tree.update(images=[{"uri": str(beside)}], textures=[{"source": 0}]))
    outside = [
        gltf_with(lambda tree, uri=uri: tree["buffers"][0].update(uri=uri)) for uri in (str(beside), beside.as_uri())
    ]
    touched = []
    for module, name in ((builtins, "open"), (io, "open"), (socket, "socket")):
        monkeypatch.setattr(module, name, lambda *given, **_: touched.append(given))
    read = [len(read_mesh(content).names) for content in (obj, textured)]
    for content in outside:
        with pytest.raises(InputError, match="another file or at an address"):
            read_mesh(content)
    assert read == [6, 6] and not touched


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: b" \n", "is empty"),
        (lambda: b"\x89PNG\r\n\x1a\n" + bytes(200), "not a 3D model"),
        (lambda: b"time,ghi\n2021-01-01,3\n", "not a 3D model"),
        (lambda: b"v 0 0 0\nv 1 0 0\nl 1 2\n", "no faces"),
        (lambda: b"v 0 0 0\nv 1 0 0\nv 1 1 0\nf 1 2 9\n", "damaged"),
        (lambda: b"v 0 0 0\nv 1 0 0\nv 1 1 0\nf 0 1 2\n", "damaged"),
        (lambda: b"v 0 0 0\nv 1 0 0\nv nan inf 0\nf 1 2 3\n", "no faces with any area"),
        (lambda: b"v 0 0 0\nv 1e30 0 0\nv 0 1e30 0\nf 1 2 3\n", "m across"),
        (lambda: b"v 0 0 0\nv 1 0 0\nv 1 1 0\n" + b"f 1 2 3\n" * 250_001, "limit is 250,000"),
        (lambda: bytes(80) + struct.pack("<I", 300_000) + bytes(50 * 300_000), "limit is 250,000"),
        (lambda: bytes(41_000_000), "limit for a model is 40 MB"),
        (lambda: trimesh_scene("house").export(file_type="glb")[:-40], "damaged"),
        (lambda: trimesh_scene("house").to_mesh().export(file_type="stl")[:-60], "cut short"),
        (lambda: trimesh_scene("house").to_mesh().export(file_type="stl_ascii")[:-200].encode(), "cut short"),
        (lambda: gltf_with(lambda tree: tree["accessors"][0].update(count=10**12)), "limit is 250,000"),
        (lambda: gltf_with(lambda tree: tree["nodes"][0].update(children=[0])), "to themselves"),
        (lambda: gltf_with(lambda tree: tree.update(extensionsRequired=["KHR_draco_mesh_compression"])), "compressed"),
    ],
)
def test_bad_files_get_a_clear_message(make, words):
    with pytest.raises(InputError, match=words):
        read_building(make()).scene()


def test_the_command_keeps_its_contract(tmp_path):
    place = ("--lat", 36.1, "--lon", -80, "--offline")
    found = run_json("building", SCENES / "windows.obj", *place, "--reflectance", 0.3, "--albedo", 0.2)
    surfaces = {surface["name"]: surface for surface in found["surfaces"]}
    assert list(surfaces) == list(polygons_of("windows")) and isinstance(found["warnings"], list)
    window = surfaces["window_overhang"]
    assert window["area_m2"] == pytest.approx(2.25) and len(window["monthly_heat_kwh"]) == 12
    assert sum(window["monthly_kwh_m2"]) == pytest.approx(window["yearly_kwh_m2"])
    assert window["yearly_kwh_m2"] == pytest.approx(895.5, rel=0.15)  # Radiance, under that place's typical year
    dark = run_json("building", SCENES / "windows.obj", *place, "--reflectance", 0, "--albedo", 0)
    assert {surface["reflected_kwh_m2"] for surface in dark["surfaces"]} == {0}
    (named := tmp_path / "named.obj").write_bytes(obj_of(**{"=1+1 \x1b[31m<b>": box((0, 0, 0), (4, 4, 4))}))
    assert "=1+1  [31m<b>" in run("building", named, *place, "--list", "objects").stdout
    for arguments, words in (
        ([tmp_path / "none.obj"], "cannot be opened"),
        ([named, "--reflectance", 30], "0 to 0.95"),
    ):
        result = run("building", *arguments, *place)
        assert result.exit_code == 2 and words in result.stderr
