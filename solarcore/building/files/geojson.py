"""GeoJSON footprints, raised to their heights on level ground."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from solarcore.arrays import Array
from solarcore.building.files.maps import LONGITUDE_LATITUDE, MapPoints, epsg_code, in_degrees, on_map
from solarcore.building.files.mesh import BY_FILE, METRES_PER, Collector, Mesh, UniqueNames
from solarcore.building.files.objects import ModelObject, Role
from solarcore.building.files.polygons import ring_vector, triangles_of
from solarcore.building.geometry.sampling import Progress
from solarcore.errors import InputError

# Properties by their names in lower case, with nothing between the words. The first that a footprint has is used.
_HEIGHTS = (
    *("height", "buildingheight", "measuredheight", "renderheight", "bldgheight", "heightm", "heightft"),
    *("relhmax", "hoehe", "höhe", "hauteur", "altura", "altezza", "hoogte"),
)
_STOREYS = ("buildinglevels", "levels", "numfloors", "floors", "storeys", "stories", "numberofstories")
_BASES = ("minheight", "renderminheight", "baseheight")
_NAMES = ("name", "id", "osmid")
STOREY_METRES = 3.0  # OpenStreetMap's convention for a building with levels but no height
_LENGTH = re.compile(r"\s*(\d+(?:[.,]\d+)?)\s*(?:(ft|feet|')\s*(?:(\d+)\s*\")?|m|met\w+)?\s*")
_NOT_BUILDINGS = ("landuse", "leisure", "natural", "highway", "boundary", "amenity")

Tree = dict[str, Any]


@dataclass(frozen=True)
class _Footprint:
    name: str
    polygons: list[list[Array]]  # each an outline and its holes
    base: float
    height: float | None
    from_storeys: bool


def first_amount(properties: Tree, names: tuple[str, ...]) -> float | None:
    """The first of these properties that is above zero; a length comes in metres. Unknown heights are often 0 or −1."""
    for name in names:
        found = _LENGTH.fullmatch(str(properties.get(name))[:40])
        if found and (number := float(found[1].replace(",", "."))):
            if found[2] or name.endswith("ft"):
                return number * METRES_PER["ft"] + int(found[3] or 0) * METRES_PER["in"]
            return number
    return None


def _polygons(geometry: Tree | None) -> Iterator[list[Any]]:
    kind = geometry["type"] if geometry else None
    if geometry and kind == "Polygon":
        yield geometry["coordinates"]
    elif geometry and kind == "MultiPolygon":
        yield from geometry["coordinates"]
    elif geometry and kind == "GeometryCollection":
        for part in geometry["geometries"]:
            yield from _polygons(part)


def _ring(positions: list[list[float]]) -> Array:
    corners = np.array([[x, y, 0] for x, y, *_ in positions], float)
    return corners[:-1] if (corners[0] == corners[-1]).all() else corners


def _footprints(tree: Tree) -> Iterator[_Footprint]:
    for number, feature in enumerate(tree.get("features", [tree]), 1):
        given = feature.get("properties") or {}
        if isinstance(given.get("tags"), dict):
            given = given | given["tags"]
        properties = {re.sub(r"[\W_]", "", key.lower()): value for key, value in given.items() if value is not None}
        is_building = properties.get("building", "no") != "no" or "buildingpart" in properties
        height = first_amount(properties, _HEIGHTS)
        storeys = first_amount(properties, _STOREYS)
        if not (is_building or height or storeys) and any(key in properties for key in _NOT_BUILDINGS):
            continue
        polygons = [[_ring(ring) for ring in rings] for rings in _polygons(feature.get("geometry")) if rings]
        names = [*(properties.get(key) for key in _NAMES), feature.get("id"), f"Building {number}"]
        name = str(next(filter(None, names)))
        base = first_amount(properties, _BASES) or 0.0
        if polygons and storeys and not height:
            yield _Footprint(name, polygons, base, storeys * STOREY_METRES, True)
        elif polygons:
            yield _Footprint(name, polygons, base, height, False)


def _plan(tree: Tree, points: Array) -> MapPoints:
    """GeoJSON is in degrees, but GIS programs still write other systems, and name them in `crs`."""
    code = epsg_code(tree.get("crs"))
    if code not in (None, LONGITUDE_LATITUDE):
        return on_map(points, code)
    if (np.abs(points[:, :2]) <= (360, 90)).all() and np.ptp(points[:, 1]) < 1:
        return in_degrees(points)
    return MapPoints(points)


def ring_walls(ring: Array, base: Array, top: Array, anticlockwise: bool) -> Array:
    """The walls on a ring, between two offsets from it. They face outwards if `anticlockwise`, else into a court."""
    if (ring_vector(ring)[2] > 0) != anticlockwise:
        ring = ring[::-1]
    following = np.roll(ring, -1, axis=0)
    lower = np.stack([ring + base, following + base, following + top], axis=1)
    upper = np.stack([ring + base, following + top, ring + top], axis=1)
    return np.concatenate([lower, upper])


def _add(collector: Collector, name: str, rings: list[Array], base: float, top: float) -> None:
    outline, *holes = rings
    low = np.array([0, 0, base if base < top else 0])
    high = np.array([0, 0, top])
    plate = triangles_of(outline if ring_vector(outline)[2] > 0 else outline[::-1], holes)
    walls = [ring_walls(outline, low, high, True), *(ring_walls(hole, low, high, False) for hole in holes)]
    owner = collector.new_object(ModelObject(name, "Footprint", Role.UNSTATED, name))
    collector.add(np.concatenate([*walls, plate + high, plate[:, ::-1] + low]), owner)


def _notes(footprints: list[_Footprint], usual: float) -> Iterator[str]:
    if by_storeys := sum(one.from_storeys for one in footprints):
        yield f"Footprints with storeys but no height were given {STOREY_METRES:g} m a storey: {by_storeys:,}."
    if unknown := sum(one.height is None for one in footprints):
        yield f"Footprints with no height were given the median of the others, {usual:.1f} m: {unknown:,}."


def read_geojson(text: str, progress: Progress) -> Mesh:
    tree = json.loads(text)
    footprints = list(_footprints(tree))
    if not footprints:
        raise InputError("This GeoJSON file has no footprints. Export the buildings as polygons, with their heights.")
    heights = [one.height for one in footprints if one.height]
    if not heights:
        raise InputError(
            "No footprint in this GeoJSON file has a height. Give each a property named “height”, in metres, or "
            "“levels”."
        )
    usual = float(np.median(heights))
    rings = [ring for one in footprints for polygon in one.polygons for ring in polygon]
    plan = _plan(tree, np.concatenate(rings))
    placed = iter(np.split(plan.points, np.cumsum([len(ring) for ring in rings])))
    collector = Collector()
    names = UniqueNames()
    for number, one in enumerate(footprints):
        progress(number / len(footprints))
        for polygon in one.polygons:
            top = (one.height or usual) / plan.metres
            _add(collector, names.of(number, one.name), [next(placed) for _ in polygon], one.base / plan.metres, top)
    notes = tuple(_notes(footprints, usual))
    return collector.mesh("GeoJSON", up_trust=BY_FILE, ground=0.0, notes=notes, **plan.stated)
