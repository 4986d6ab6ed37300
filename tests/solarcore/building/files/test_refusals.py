"""Formats that are not read, and readers that fail."""

import os
import time

import psutil
import pytest

from solarcore import InputError, read_building
from solarcore.building.files import apart, archive
from solarcore.building.files.read import read_here, read_mesh
from tests.solarcore.building.files.made import house, obj, zipped


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.xml", '<?xml version="1.0"?>\n<gbXML lengthUnit="Feet">'.encode("utf-16"), "gbXML.*Export IFC"),
        ("a.xml", b"<core:CityModel xmlns:core='x'>", "CityGML.*CityJSON"),
        ("a.rvt", b"\xd0\xcf\x11\xe0" + bytes(99), "Revit.*Export, IFC"),
        ("", b"\xff\xfe\xff\x0e" + "SketchUp Model".encode("utf-16-le"), "SketchUp.*COLLADA"),
        ("", b"AC1032\0\0\0", "DWG"),
        ("", b"  0\r\nSECTION\r\n  2\r\nHEADER", "DXF"),
        ("", b"Kaydara FBX Binary  \0", "FBX"),
        ("", b"ISO-10303-21;\nFILE_SCHEMA(('AUTOMOTIVE_DESIGN'));", "STEP"),
        ("", b'{"osm3s": {}, "elements": []}', "OpenStreetMap.*GeoJSON"),
        ("a.zip", zipped({"a.dbf": "", "a.shp": ""}), "shapefile"),
        ("a.3mf", zipped({"3D/3dmodel.model": ""}), "3MF"),
        ("a.zip", zipped({"a.obj": "", "b.ifc": ""}), "several models"),
        ("a.kmz", zipped({"doc.kml": "<kml><Placemark/></kml>"}), "no 3D model"),
    ],
)
def test_a_known_format_is_refused_by_name_with_what_to_do(name, content, words):
    with pytest.raises(InputError, match=words):
        read_here(content, name)


def test_a_revit_file_is_named_however_large(tmp_path):
    path = tmp_path / "tower.rvt"
    with path.open("wb") as file:
        file.truncate(50_000_000)
    with pytest.raises(InputError, match="Revit"):
        read_building(path)


def test_a_zip_may_unpack_only_so_far(monkeypatch):
    monkeypatch.setattr(archive, "_MOST_UNPACKED", 1_000_000)
    with pytest.raises(InputError, match="unpacks to more than 1 MB"):
        read_here(zipped({"a.obj": b" " * 2_000_000}))


def test_a_reader_in_its_own_process_returns_its_mesh_or_its_error():
    assert read_mesh(zipped({"a.obj": obj(house())})).names == tuple(house())
    with pytest.raises(InputError, match="no faces"):
        read_mesh(zipped({"a.obj": "v 0 0 0"}))


class Fault:
    """Stands in for a reader. The other process unpickles it, and so runs `function`."""

    def __init__(self, function, *arguments):
        self.call = (function, arguments)

    def __reduce__(self):
        return self.call


def readers_left():
    return [child for child in psutil.Process().children() if apart.__name__ in " ".join(child.cmdline())]


@pytest.mark.parametrize(
    ("fault", "limits", "words"),
    [
        (Fault(os._exit, 139), {}, "made its reader crash"),
        (Fault(time.sleep, 600), {"MOST_SECONDS": 0.5}, "took more than 0.5 seconds"),
        (Fault(time.sleep, 600), {"MOST_MEMORY": 5_000_000}, "took more than 0.005 GB"),
    ],
)
def test_a_reader_that_crashes_hangs_or_swells_ends_alone(fault, limits, words, monkeypatch):
    for name, value in limits.items():
        monkeypatch.setattr(apart, name, value)
    with pytest.raises(InputError, match=words):
        apart.run_apart(fault, (), lambda _: None)
    assert not readers_left()


def test_a_reader_is_stopped_when_its_visitor_moves_on():
    def moved_on(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        apart.run_apart(Fault(time.sleep, 600), (), moved_on)
    assert not readers_left()


def test_an_obj_file_does_not_open_the_materials_beside_it(tmp_path):
    (tmp_path / "a.mtl").write_text("newmtl glass\nd 0.1\n")
    path = tmp_path / "a.obj"
    path.write_bytes(obj(house(), header=f"mtllib {tmp_path / 'a.mtl'}\nusemtl glass"))
    assert read_building(path).objects.materials[1].transparency is None
