import base64

import numpy as np
import pytest
import rhino3dm as rhino

from solarcore import InputError
from solarcore.building.files.read import read_here
from tests.solarcore.building.files.made import area, bearing, middle, opened, triangles_named, volume


def new_model(*layers):
    model = rhino.File3dm()
    model.Settings.ModelUnitSystem = rhino.UnitSystem.Meters
    for name in layers or ("Default",):
        model.Layers.AddLayer(name, (0, 0, 0, 255))
    return model


def attributes(**values):
    made = rhino.ObjectAttributes()
    for name, value in values.items():
        setattr(made, name, value)
    return made


def outline(*corners):
    return rhino.PolylineCurve([rhino.Point3d(x, y, 0) for x, y in (*corners, corners[0])])


def block(width, depth, height):
    return rhino.Brep.CreateFromBoundingBox(rhino.BoundingBox(0, 0, 0, width, depth, height))


def saved(model):
    return base64.b64decode(model.Encode())


def courtyard():
    solid = rhino.Extrusion.Create(outline((0, 0), (20, 0), (20, 10), (10, 10), (10, 20), (0, 20)), 6, True)
    start = solid.Profile3d(0, 0).PointAtStart
    assert (start.X, start.Y) == (0, 0)
    assert solid.AddInnerProfile(outline((2, 2), (2, 6), (6, 6), (6, 2)))
    return solid


@pytest.mark.parametrize(
    ("make", "surface", "inside"),
    [
        (lambda: block(10, 8, 3), 268, 240),
        (courtyard, 2 * 284 + 6 * 96, 6 * 284),
        (lambda: rhino.Cylinder(rhino.Circle(5), 10).ToBrep(True, True), 150 * np.pi, 250 * np.pi),
        (lambda: rhino.Sphere(rhino.Point3d(0, 0, 5), 5).ToBrep(), 100 * np.pi, 500 / 3 * np.pi),
    ],
)
def test_solids_that_were_saved_without_meshes_are_whole_and_wound_outwards(make, surface, inside):
    model = new_model()
    model.Objects.Add(make(), attributes())
    found = read_here(saved(model))
    assert area(found.triangles) == pytest.approx(surface, rel=0.015)
    assert volume(found.triangles) == pytest.approx(inside, rel=0.025)
    assert not found.notes


def test_our_cutting_of_real_faces_matches_the_meshes_that_rhino_stored(data):
    model = rhino.File3dm.Read(str(data / "building-models" / "spider_df.3dm"))
    bare = new_model()
    for found in model.Objects:
        if isinstance(found.Geometry, rhino.Brep):
            for face in found.Geometry.Faces:
                stored = face.GetMesh(rhino.MeshType.Any)
                bare.Objects.AddMesh(stored, attributes(Name="stored"))
                bare.Objects.AddBrep(face.DuplicateFace(False), attributes(Name="cut"))
    objects = opened(saved(bare)).objects
    assert area(triangles_named(objects, "cut")) == pytest.approx(area(triangles_named(objects, "stored")), rel=1e-4)


def test_blocks_layers_materials_and_what_is_hidden():
    model = new_model("Walls", "Glazing", "Old scheme")
    glass = rhino.Material()
    glass.Name = "Clear"
    glass.Transparency = 0.8
    model.Layers[1].RenderMaterialIndex = model.Materials.Add(glass)
    model.Layers[2].Visible = False
    origin = rhino.Point3d(0, 0, 0)
    pane = model.InstanceDefinitions.Add("Pane", "", "", "", origin, (block(2, 0.1, 1),), (attributes(LayerIndex=1),))
    inner = rhino.InstanceReference(model.InstanceDefinitions[pane].Id, rhino.Transform.Translation(0, 0, 1))
    bay = model.InstanceDefinitions.Add("Bay", "", "", "", origin, (inner,), (attributes(),))
    mirror = rhino.Transform.Mirror(origin, rhino.Vector3d(1, 0, 0))
    for placing in (rhino.Transform.Translation(4, 0, 0), mirror):
        model.Objects.AddInstanceObject(rhino.InstanceReference(model.InstanceDefinitions[bay].Id, placing))
    model.Objects.Add(block(10, 8, 3), attributes())
    model.Objects.Add(block(50, 50, 50), attributes(LayerIndex=2))
    model.Objects.AddCurve(outline((0, 0), (99, 0), (99, 99)), attributes(LayerIndex=2))

    found = read_here(saved(model))
    assert [(one.name, one.layer) for one in found.objects] == [*[("Pane", "Glazing")] * 2, ("Walls", "Walls")]
    panes = [found.triangles[found.owner == number] for number in (0, 1)]
    assert np.array([middle(one) for one in panes]) == pytest.approx(np.array([[5, 0.05, 1.5], [-1, 0.05, 1.5]]))
    assert volume(panes[1]) == pytest.approx(0.2)
    assert [found.materials[number].transparency for number in found.material[::12]] == [0.8, 0.8, None]
    assert found.notes == ("Objects that are hidden in Rhino, or on layers that are off, were left out: 1.",)


def test_the_unit_north_and_place_are_the_files():
    model = new_model()
    model.Settings.ModelUnitSystem = rhino.UnitSystem.Feet
    earth = model.Settings.EarthAnchorPoint
    earth.EarthBasepointLatitude = -33.9
    earth.EarthBasepointLongitude = 18.4
    earth.ModelNorth = rhino.Vector3d(1, 0, 0)
    earth.ModelEast = rhino.Vector3d(0, -1, 0)
    model.Settings.EarthAnchorPoint = earth
    wall = rhino.Mesh()
    for corner in ((0, 0, 0), (30, 0, 0), (30, 0, 10), (0, 0, 10)):
        wall.Vertices.Add(*corner)
    wall.Faces.AddFace(0, 1, 2, 3)
    model.Objects.AddMesh(wall)
    objects = opened(saved(model)).objects
    assert area(objects.triangles) == pytest.approx(300 * 0.3048**2)
    assert bearing(objects.triangles) == pytest.approx(90)  # it faces −y, which the file calls east
    assert (objects.place.latitude, objects.place.longitude) == (-33.9, 18.4)
    with pytest.raises(InputError, match="damaged"):
        read_here(saved(model)[:200])
