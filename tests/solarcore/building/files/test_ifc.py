import sys

import ifcopenshell.api
import numpy as np
import pyproj
import pytest

from solarcore import InputError
from solarcore.building.files.objects import Role
from solarcore.building.files.read import read_mesh
from tests.solarcore.building.files.made import opened, triangles_named, volume


class Project:
    """An IFC file in millimetres, with a site at 33° 54′ S, 18° 24′ E."""

    def __init__(self):
        self.file = ifcopenshell.api.run("project.create_file", version="IFC4")
        project = self.do("root.create_entity", ifc_class="IfcProject")
        self.do("unit.assign_unit")
        self.context = self.do("context.add_context", context_type="Model")
        self.site = self.add("IfcSite", "Site", project)
        self.site.RefLatitude = (-33, 54, 0)
        self.site.RefLongitude = (18, 24, 0)
        self.building = self.add("IfcBuilding", "House", self.site)
        self.add("IfcWall", "Wall", self.building, (10, 0.3, 3))

    def do(self, action, **options):
        return ifcopenshell.api.run(action, self.file, **options)

    def add(self, kind, name, parent, size=None, transparency=None):
        made = self.do("root.create_entity", ifc_class=kind, name=name)
        if made.is_a("IfcElement") and not parent.is_a("IfcElement"):
            self.do("spatial.assign_container", products=[made], relating_structure=parent)
        else:
            self.do("aggregate.assign_object", products=[made], relating_object=parent)
        if size:
            sizes = dict(zip(("length", "thickness", "height"), size, strict=True))
            shape = self.do("geometry.add_wall_representation", context=self.context, **sizes)
            shape.RepresentationIdentifier = "Body"
            self.do("geometry.assign_representation", product=made, representation=shape)
            self.do("geometry.edit_object_placement", product=made)
        if transparency:
            style = self.do("style.add_style", name="Glas")
            looks = {
                "SurfaceColour": {"Name": None, "Red": 0.0, "Green": 0.0, "Blue": 1.0},
                "Transparency": transparency,
            }
            self.do("style.add_surface_style", style=style, attributes=looks)
            self.do("style.assign_representation_styles", shape_representation=shape, styles=[style])
        return made

    def true_north(self, degrees):
        angle = np.radians(degrees)
        self.context.TrueNorth = self.file.createIfcDirection((float(np.sin(angle)), float(np.cos(angle))))

    def on_map(self, code, east, north, degrees):
        self.do("georeference.add_georeferencing")
        angle = np.radians(degrees)
        axis = {"XAxisAbscissa": float(np.cos(angle)), "XAxisOrdinate": float(np.sin(angle))}
        conversion = {"Eastings": east, "Northings": north, **axis}
        self.do("georeference.edit_georeferencing", projected_crs={"Name": code}, coordinate_operation=conversion)

    @property
    def content(self):
        return self.file.to_string().encode()


def test_classes_parts_rooms_and_what_is_passed_over():
    project = Project()
    window = project.add("IfcWindow", "Fenster", project.building)
    project.add("IfcPlate", "Pane", window, (2, 0.02, 1.5), transparency=0.8)
    project.add("IfcMember", "Frame", window, (2, 0.1, 0.1))
    project.add("IfcSlab", "Deck", project.add("IfcRoof", "Roof", project.building), (10, 8, 0.2))
    project.add("IfcSpace", "Kitchen", project.building, (4, 3, 2.5))
    project.add("IfcFurniture", "Table", project.building, (1, 1, 1))
    project.add("IfcWall", "Shed", project.add("IfcBuilding", "House", project.site), (3, 0.1, 2))
    objects = opened(project.content).objects

    roles = {one.name: one.role for one in objects.objects}
    assert roles == {"Wall": Role.WALL, "Fenster": Role.WINDOW, "Deck": Role.ROOF, "Shed": Role.WALL}
    assert {one.building for one in objects.objects} == {"House", "House (2)"}
    assert volume(triangles_named(objects, "Wall")) == pytest.approx(9)
    clear = np.array([one.transparency == 0.8 and one.name == "Glas" for one in objects.materials])
    assert volume(objects.triangles[clear[objects.material]]) == pytest.approx(0.06)
    assert [(room.name, round(volume(room.triangles), 6)) for room in objects.rooms] == [("Kitchen", 30)]
    assert (objects.place.latitude, objects.place.longitude) == pytest.approx((-33.9, 18.4))


def wall_bearing(objects):
    """Of the side that faces −y in the file."""
    east, north, _ = objects.from_file[:3, :3] @ [0, -1, 0]
    return np.degrees(np.arctan2(east, north)) % 360


def test_true_north_turns_the_model_unless_the_user_gives_another():
    project = Project()
    project.true_north(50)
    assert wall_bearing(opened(project.content).objects) == pytest.approx(130)
    assert wall_bearing(opened(project.content, north=0).objects) == pytest.approx(180)


@pytest.mark.parametrize("unit", [1, 1000])
def test_a_map_conversion_gives_the_place_and_north_and_is_not_added_to_true_north(unit):
    projection = pyproj.Proj("EPSG:25832")
    east, north = projection(11.6, 48.1)
    project = Project()
    project.true_north(30)
    project.on_map("EPSG:25832", east * unit, north * unit, 30)
    objects = opened(project.content).objects
    assert (objects.place.latitude, objects.place.longitude) == pytest.approx((48.1, 11.6), abs=2e-4)
    convergence = projection.get_factors(11.6, 48.1).meridian_convergence
    assert wall_bearing(objects) == pytest.approx(150 + convergence, abs=0.01)
    assert not objects.notes


def test_two_norths_that_disagree_are_said():
    project = Project()
    project.true_north(-40)
    project.on_map("EPSG:25832", 500_000.0, 5_300_000.0, 30)
    assert "30° by its map, which was used, and -40°" in opened(project.content).objects.notes[0]


def test_a_file_that_is_cut_short_is_refused_and_so_is_any_without_the_library(monkeypatch):
    content = Project().content
    with pytest.raises(InputError, match="cut short"):
        opened(content[:-300])
    monkeypatch.setitem(sys.modules, "ifcopenshell", None)
    with pytest.raises(InputError, match=r"needs IfcOpenShell.*pip install"):
        read_mesh(content)


def test_revits_duplex(data):
    shares = []
    found = read_mesh((data / "building-models" / "duplex.ifc").read_bytes(), progress=shares.append)
    assert sum(one.role is Role.WINDOW for one in found.objects) == 24
    assert len(found.rooms) == 21
    assert (found.anchor.place.latitude, found.anchor.place.longitude) == pytest.approx((41.8744, -87.6394))
    assert shares == sorted(shares) and 0.5 < shares[-1] <= 1
    assert not found.notes
