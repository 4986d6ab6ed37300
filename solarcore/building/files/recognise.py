"""Tell a model's format from its content, and name the formats that cannot be read."""

import re
from dataclasses import dataclass
from enum import StrEnum
from pathlib import PurePath

from solarcore.building.files.stl import binary_count
from solarcore.building.files.text import decoded
from solarcore.errors import InputError

READABLE = "IFC, Rhino 3DM, COLLADA (.dae, .kmz), glTF (.glb), OBJ, STL, CityJSON or GeoJSON"
EXPORT = f"Export the model as {READABLE}."
_START = 4000  # letters in which a format shows itself


class Format(StrEnum):
    IFC = "IFC"
    RHINO = "Rhino"
    COLLADA = "COLLADA"
    GLTF = "glTF"
    OBJ = "OBJ"
    BINARY_STL = "binary STL"
    TEXT_STL = "STL"
    CITYJSON = "CityJSON"
    GEOJSON = "GeoJSON"
    ZIP = "zip"


@dataclass(frozen=True)
class Refused:
    """A format that is known, but not read."""

    what: str
    suffixes: str
    start: str | None  # a pattern for the beginning of the file
    instead: str

    def error(self) -> InputError:
        return InputError(f"This is {self.what}, which cannot be read. {self.instead}")


_FROM_CAD = "Export its solids from your CAD program as STL or OBJ, or open it in Rhino and save it as 3DM."
_FROM_SOURCE = "Export IFC from the program that the building was drawn in."
_THROUGH_BLENDER = "Export the model as glTF (.glb) or OBJ. Blender, which is free, can convert it."
_THROUGH_QGIS = "Open it in QGIS, and save the footprints as GeoJSON, with a property named “height”."
_AS_IFC = "Export it as a plain .ifc file of IFC 2x3 or IFC 4."
REFUSED = (
    Refused("a gbXML file", "gbxml", r"<(\w+:)?gbXML\b", _FROM_SOURCE),
    Refused("an ifcXML file", "ifcxml", r"<(\w+:)?(ifcXML|iso_10303_28)\b", _AS_IFC),
    Refused("an IFC 5 file", "ifcx", r'"ifcxVersion"', _AS_IFC),
    Refused("a CityGML file", "gml citygml", r"<(\w+:)?CityModel\b", "Convert it to CityJSON with citygml-tools."),
    Refused("a KML file", "kml", r"<kml\b", "Upload the KMZ that holds its model, or footprints as GeoJSON."),
    Refused("an OpenStreetMap file", "osm pbf", r'<osm\b|"osm3s"', "Export the buildings as GeoJSON."),
    Refused("a Revit file", "rvt rfa rte", None, "In Revit, choose File, Export, IFC."),
    Refused("an ArchiCAD file", "pln pla", None, "In ArchiCAD, choose File, Save as, IFC."),
    Refused("a Vectorworks file", "vwx", None, "In Vectorworks, choose File, Export, Export IFC Project."),
    Refused("a Navisworks file", "nwd nwc nwf", None, _FROM_SOURCE),
    Refused(
        "a SketchUp file", "skp skb", r"\A.{0,8}SketchUp Model", "In SketchUp, choose File, Export, 3D Model, COLLADA."
    ),
    Refused("a Blender file", "blend", r"\ABLENDER", "In Blender, choose File, Export, glTF 2.0."),
    Refused("a Grasshopper definition", "gh ghx", None, "Bake its geometry, and save the Rhino file."),
    Refused("an AutoCAD DWG drawing", "dwg", r"\AAC10\d\d", _FROM_CAD),
    Refused("a DXF drawing", "dxf", r"\A\s*(999\n.*\n\s*)*0\s*\nSECTION|\AAutoCAD Binary DXF", _FROM_CAD),
    Refused("a MicroStation drawing", "dgn", None, _FROM_SOURCE),
    Refused("a STEP file", "step stp", r"\A\s*ISO-10303-21", _FROM_CAD),
    Refused("an IGES file", "iges igs", r"\A.{72}S[ 0]{6}1\n", _FROM_CAD),
    Refused("an ACIS file", "sat sab", None, _FROM_CAD),
    Refused("an FBX file", "fbx", r"\AKaydara FBX|\A; FBX", _THROUGH_BLENDER),
    Refused("a 3ds Max file", "3ds max", None, "In 3ds Max, export the model as OBJ or glTF."),
    Refused("a PLY file", "ply", r"\Aply\n", _THROUGH_BLENDER),
    Refused("a USD file", "usd usda usdc usdz", r"\A(#usda|PXR-USDC)", _THROUGH_BLENDER),
    Refused("a VRML or X3D file", "wrl vrml x3d", r"\A#VRML|<X3D\b", _THROUGH_BLENDER),
    Refused("a 3MF file", "3mf", None, "Export the model as STL or OBJ."),
    Refused("a point cloud", "las laz e57 xyz pts", r"\A(LASF|ASTM-E57)", "Make a mesh of it, and export that as OBJ."),
    Refused("a shapefile", "shp", r"\A\0\0'\n", _THROUGH_QGIS),
    Refused("a GeoPackage", "gpkg", r"\ASQLite format 3", _THROUGH_QGIS),
    Refused("a TopoJSON file", "topojson", r'"type"\s*:\s*"Topology"', _THROUGH_QGIS),
    Refused("a Honeybee or Dragonfly model", "hbjson dfjson", None, "Save its geometry from Rhino as 3DM."),
    Refused("an EnergyPlus model", "idf epjson", None, _FROM_SOURCE),
    Refused("an OBJ model's list of materials", "mtl", r"(?m)^newmtl ", "Put it into one zip with its .obj file."),
    Refused("a PDF", "pdf", r"\A%PDF", EXPORT),
    Refused("a RAR or 7z archive", "rar 7z", r"\A(Rar!|7z¼¯)", "Unpack it, and upload the model."),
)


def suffix_of(name: str) -> str:
    return PurePath(name).suffix.lower().removeprefix(".")


def refused_by_name(name: str) -> Refused | None:
    return next((one for one in REFUSED if suffix_of(name) in one.suffixes.split()), None)


def _json_format(text: str) -> Format | None:
    if '"CityObjects"' in text:
        return Format.CITYJSON
    if re.search(r'"type"\s*:\s*"Feature(Collection)?"', text):
        return Format.GEOJSON
    return Format.GLTF if '"asset"' in text else None


def _readable(content: bytes) -> Format | None:
    for magic, found in ((b"glTF", Format.GLTF), (b"3D Geometry File Format", Format.RHINO), (b"PK\3\4", Format.ZIP)):
        if content.startswith(magic):
            return found
    if binary_count(content):
        return Format.BINARY_STL
    text = decoded(content)
    start = text[:_START].lstrip()
    if "ISO-10303-21" in start and re.search(r"(?i)FILE_SCHEMA\s*\(\s*\(\s*'IFC", text):
        return Format.IFC
    if start.startswith("<") and "<COLLADA" in start:
        return Format.COLLADA
    if start.startswith("{"):
        return _json_format(text)
    if start.lower().startswith("solid") and "facet" in start.lower():
        return Format.TEXT_STL
    if "\0" not in start and re.search(r"(?m)^[ \t]*v[ \t]+[-+.\d]", text):
        return Format.OBJ
    return None


def format_of(content: bytes, name: str = "") -> Format:
    """The file's name counts only for the formats that are refused, some of which show nothing in their content."""
    if not content.strip():
        raise InputError(f"This file is empty. {EXPORT}")
    if found := _readable(content):
        return found
    start = decoded(content[:_START])
    for text in (start, start.replace("\0", "")):
        for refused in REFUSED:
            if refused.start and re.search(refused.start, text):
                raise refused.error()
    if by_name := refused_by_name(name):
        raise by_name.error()
    raise InputError(f"This file is not a 3D model that can be read, or it is cut short. {EXPORT}")
