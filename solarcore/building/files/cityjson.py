"""CityJSON 1 and 2, whole or as a sequence of features, at the finest level of detail of each object."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from solarcore.arrays import Array
from solarcore.building.files.maps import epsg_code, on_map
from solarcore.building.files.mesh import BY_FILE, Collector, Mesh, UniqueNames, moved
from solarcore.building.files.objects import ModelObject, Role
from solarcore.building.files.polygons import triangles_of
from solarcore.building.geometry.sampling import Progress

_INDOORS = ("BuildingRoom", "BuildingFurniture", "BuildingStorey", "BuildingUnit", "CityObjectGroup")
_OBJECT_ROLES = {
    **dict.fromkeys(("TINRelief", "LandUse", "Road", "Railway", "TransportSquare"), Role.GROUND),
    **dict.fromkeys(("WaterBody", "Waterway", "PlantCover"), Role.GROUND),
    "SolitaryVegetationObject": Role.PLANT,
}
_SURFACE_ROLES = {
    "RoofSurface": Role.ROOF,
    "WallSurface": Role.WALL,
    "Window": Role.WINDOW,
    "Door": Role.DOOR,
    "GroundSurface": Role.OTHER,  # a building's underside, not the terrain
}
# How many lists lie round the list of surfaces, in each kind of geometry that has any.
_NESTING = {"MultiSurface": 0, "CompositeSurface": 0, "Solid": 1, "MultiSolid": 2, "CompositeSolid": 2}

Tree = dict[str, Any]


@dataclass(frozen=True)
class _Surface:
    rings: list[list[int]]
    meaning: int | None  # its number among the geometry's semantic surfaces


def _joined(text: str) -> Tree:
    """The file as one city model, though each line of a sequence numbers its own vertices."""
    city, end = json.JSONDecoder().raw_decode(text.lstrip())
    for line in filter(str.strip, text.lstrip()[end:].split("\n")):
        feature = json.loads(line)
        for name, found in feature["CityObjects"].items():
            city["CityObjects"][name] = found | {"first_vertex": len(city["vertices"])}
        city["vertices"] += feature["vertices"]
    return city


def _vertices(city: Tree) -> Array:
    transform = city.get("transform", {})
    stored = np.array(city["vertices"], float).reshape(-1, 3)
    return stored * transform.get("scale", 1) + transform.get("translate", 0)


def _level(geometry: Tree | None) -> float:
    if geometry is None:
        return -1
    return float(geometry.get("lod", 1))


def _finest(found: Tree) -> Tree | None:
    with_faces = [one for one in found.get("geometry", ()) if one["type"] in (*_NESTING, "GeometryInstance")]
    return max(with_faces, key=_level, default=None)


def _geometry_to_use(found: Tree, objects: dict[str, Tree]) -> Tree | None:
    """None for what is indoors, and for a coarse outline of a building whose parts are given more finely."""
    if found["type"] in _INDOORS:
        return None
    own = _finest(found)
    children = [objects[name] for name in found.get("children", ()) if name in objects]
    if any(child["type"] == "BuildingPart" and _level(_finest(child)) > _level(own) for child in children):
        return None
    return own


def _surfaces(boundaries: list[Any], meanings: list[Any] | None, nesting: int) -> Iterator[_Surface]:
    for inner, meaning in zip(boundaries, meanings or [None] * len(boundaries), strict=False):
        if nesting == 0:
            yield _Surface(inner, meaning)
        else:
            yield from _surfaces(inner, meaning, nesting - 1)
        if nesting == 1:  # a solid's later shells are hollows within it
            return


def _root(name: str, objects: dict[str, Tree]) -> str:
    """The building that a part belongs to. A part of a part of a part is as deep as real files go."""
    for _ in range(4):
        parents = [one for one in objects[name].get("parents", ()) if one in objects]
        if not parents or objects[parents[0]]["type"] == "CityObjectGroup":
            break
        name = parents[0]
    return name


def _add(collector: Collector, whole: ModelObject, geometry: Tree, vertices: Array, matrix: Array | None) -> None:
    """One object for each kind of surface, and one for each window."""
    semantics = geometry.get("semantics") or {}
    pieces: dict[tuple[str, int | None], list[Array]] = {}
    for surface in _surfaces(geometry["boundaries"], semantics.get("values"), _NESTING[geometry["type"]]):
        kind = "" if surface.meaning is None else str(semantics["surfaces"][surface.meaning]["type"])
        key = (kind, surface.meaning if kind == "Window" else None)
        outline, *holes = (vertices[ring] for ring in surface.rings)
        pieces.setdefault(key, []).append(triangles_of(outline, holes))
    for (kind, _), found in pieces.items():
        part = whole
        if kind in _SURFACE_ROLES:
            part = replace(whole, file_class=kind, role=_SURFACE_ROLES[kind])
        triangles = np.concatenate(found)
        collector.add(triangles if matrix is None else moved(triangles, matrix), collector.new_object(part))


def read_cityjson(text: str, progress: Progress) -> Mesh:
    city = _joined(text)
    objects = city["CityObjects"]
    collector = Collector()
    if not city["vertices"]:
        return collector.mesh("CityJSON")
    code = epsg_code(city.get("metadata", {}).get("referenceSystem"))
    stored = _vertices(city)
    if code and _latitude_first(stored):
        stored = stored[:, [1, 0, 2]]
    plan = on_map(stored, code)
    templates = city.get("geometry-templates", {})
    template_vertices = np.array(templates.get("vertices-templates", ()), float)
    buildings = UniqueNames()
    flat = 0
    for number, (name, found) in enumerate(objects.items()):
        progress(number / len(objects))
        geometry = _geometry_to_use(found, objects)
        if geometry is None:
            continue
        kind = str(found["type"])
        whole = ModelObject(name, kind, _OBJECT_ROLES.get(kind, Role.UNSTATED))
        if kind.startswith("Building"):
            if _level(geometry) < 1:
                flat += 1
                continue
            root = _root(name, objects)
            whole = replace(whole, building=buildings.of(root, root))
        vertices = plan.points[found.get("first_vertex", 0) :]
        if geometry["type"] != "GeometryInstance":
            _add(collector, whole, geometry, vertices, None)
        elif (template := templates["templates"][geometry["template"]])["type"] in _NESTING:
            matrix = np.array(geometry["transformationMatrix"], float).reshape(4, 4)
            matrix[:3, 3] += vertices[geometry["boundaries"][0]]
            _add(collector, whole, template, template_vertices, matrix)
    notes = [f"Buildings with only a footprint, and no height, were left out: {flat:,}."] if flat else []
    return collector.mesh("CityJSON", up_trust=BY_FILE, notes=tuple(notes), **plan.stated)


def _latitude_first(points: Array) -> bool:
    """Whether these are degrees. Files converted from CityGML, such as Japan's, give the latitude first."""
    return bool(np.abs(points[:, 0]).max() <= 90 and np.ptp(points[:, :2], axis=0).max() < 1)
