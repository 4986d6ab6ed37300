"""IFC 2x3, 4 and 4x3, through IfcOpenShell: the fabric, its classes and materials, the rooms, north and the place."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Final

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.util.element
import ifcopenshell.util.geolocation
import ifcopenshell.util.placement
import ifcopenshell.util.unit
import numpy as np

from solarcore.arrays import Array
from solarcore.building.files.maps import epsg_code, located
from solarcore.building.files.mesh import (
    BY_FILE,
    Anchor,
    Collector,
    Mesh,
    UniqueNames,
    check_triangles,
    moved,
    plain_name,
)
from solarcore.building.files.objects import Material, ModelObject, Role, Room
from solarcore.building.geometry.sampling import Progress
from solarcore.errors import InputError, quoted
from solarcore.places import Place

# CGAL for flat faces, and Open CASCADE for whatever that cannot do: nearly three times as fast as the latter alone.
_KERNEL: Final = "hybrid-cgal-simple-opencascade"
# They are not solid or not outdoors, and hold most of a real model's triangles.
_PASSED_OVER = (
    *("IfcFeatureElementSubtraction", "IfcVirtualElement", "IfcFurnishingElement", "IfcReinforcingElement"),
    *("IfcFastener", "IfcMechanicalFastener", "IfcDistributionControlElement", "IfcFlowTerminal", "IfcFlowSegment"),
    *("IfcFlowFitting", "IfcFlowController"),
)
_ROLES = {
    "IfcWindow": Role.WINDOW,
    "IfcDoor": Role.DOOR,
    "IfcRailing": Role.RAILING,
    "IfcRoof": Role.ROOF,
    "IfcWall": Role.WALL,
    "IfcCurtainWall": Role.CURTAIN_PANEL,
    "IfcPlate": Role.CURTAIN_PANEL,
    "IfcSite": Role.GROUND,
    "IfcPavement": Role.GROUND,
    "IfcEarthworksFill": Role.GROUND,
    "IfcBuildingElementProxy": Role.UNSTATED,
    "IfcGeographicElement": Role.UNSTATED,
}
_ROLES_BY_TYPE = {"ROOF": Role.ROOF, "ROOFING": Role.ROOF, "TERRAIN": Role.GROUND, "VEGETATION": Role.PLANT}
_ONE_WITH_THEIR_PARTS = ("IfcWindow", "IfcDoor", "IfcRailing", "IfcWall")
_DEEPEST = 20  # parents; a damaged file can make an element its own
_SAME_NORTH = 5.0  # degrees: a map's grid north is within 3° of true north

Entity = Any


@dataclass(frozen=True, eq=False)
class _Shape:
    id: int  # its element's
    triangles: Array  # in metres, whatever the file's unit
    styles: list[Material]
    style: Array  # each triangle's number in `styles`


@dataclass(frozen=True)
class _Bearings:
    north: float
    anchor: Anchor | None
    notes: tuple[str, ...] = ()


def _ancestors(element: Entity) -> Iterator[Entity]:
    for _ in range(_DEEPEST):
        element = ifcopenshell.util.element.get_parent(element)
        if element is None:
            return
        yield element


def _whole(element: Entity) -> Entity:
    """The window, door, railing or wall that this is a pane, a frame or a layer of; or else itself."""
    parent = ifcopenshell.util.element.get_aggregate(element)
    is_part = parent is not None and any(map(parent.is_a, _ONE_WITH_THEIR_PARTS))
    return parent if is_part and not any(map(element.is_a, _ONE_WITH_THEIR_PARTS)) else element


def _role(element: Entity) -> Role:
    by_type = _ROLES_BY_TYPE.get(getattr(element, "PredefinedType", None) or "")
    parent = ifcopenshell.util.element.get_aggregate(element)
    if by_type:
        return by_type
    if element.is_a("IfcSlab") and parent is not None and parent.is_a("IfcRoof"):
        return Role.ROOF
    return next((role for name, role in _ROLES.items() if element.is_a(name)), Role.OTHER)


def _holder(element: Entity, kind: str) -> Entity | None:
    return next((one for one in _ancestors(element) if one.is_a(kind)), None)


def _object(element: Entity, buildings: UniqueNames) -> ModelObject:
    building = _holder(element, "IfcBuilding")
    storey = _holder(element, "IfcBuildingStorey")
    return ModelObject(
        name=element.Name or element.is_a().removeprefix("Ifc"),
        file_class=element.is_a(),
        role=_role(element),
        building=buildings.of(building.id(), building.Name or building.LongName) if building else "",
        layer=storey.Name if storey else "",
    )


def _room(space: Entity, triangles: Array) -> Room:
    storey = _holder(space, "IfcBuildingStorey")
    words = dict.fromkeys(filter(None, (space.Name, space.LongName)))
    return Room(plain_name(" ".join(words)) or "Room", plain_name(storey.Name) if storey else "", triangles)


def _materials(shape: _Shape, element: Entity, collector: Collector) -> Array:
    """Each triangle's material: its surface style, or else the one material that the element is made of."""
    made_of = ifcopenshell.util.element.get_materials(element)
    substance = made_of[0].Name if len(made_of) == 1 else ""
    # A triangle with no style has the number −1, and so takes the last.
    styles = [*shape.styles, Material()]
    return np.array([collector.material(one.name or substance, one.transparency) for one in styles])[shape.style]


def _shape(built: Any) -> _Shape:
    geometry = built.geometry
    vertices = np.frombuffer(geometry.verts_buffer, float).reshape(-1, 3)
    corners = np.frombuffer(geometry.faces_buffer, np.int32).reshape(-1, 3)
    matrix = np.array(built.transformation.matrix).reshape(4, 4).T
    # IfcOpenShell makes up a style, with no instance, for an element that has none.
    styles = [Material(one.name, one.transparency) if one.instance_id() else Material() for one in geometry.materials]
    return _Shape(
        built.id, moved(vertices[corners], matrix), styles, np.frombuffer(geometry.material_ids_buffer, np.int32)
    )


def _has_body(element: Entity) -> bool:
    shapes = element.Representation.Representations if element.Representation else ()
    return any(shape.RepresentationIdentifier in ("Body", "Facetation") for shape in shapes)


def _shapes(model: Any, elements: list[Entity], progress: Progress) -> list[_Shape]:
    """Those that have faces, in the file's order."""
    if not elements:
        return []
    settings = ifcopenshell.geom.settings()
    settings.set("use-material-names", True)
    settings.set("mesher-linear-deflection", 0.01)  # metres: a round column needs no millimetre facets
    # One thread: more take twice the CPU time, which other visitors need.
    built = ifcopenshell.geom.iterator(settings, model, include=elements, geometry_library=_KERNEL)
    shapes = []
    count = 0
    more = built.initialize()
    while more:
        shapes.append(_shape(built.get()))
        count += len(shapes[-1].triangles)
        check_triangles(count)
        progress(min(len(shapes) / len(elements), 1))
        more = bool(built.next())
    return sorted((shape for shape in shapes if len(shape.triangles)), key=lambda shape: shape.id)


def _degrees(parts: tuple[int, ...]) -> float:
    """From degrees, minutes, seconds and millionths. All should carry the sign, but some programs sign one."""
    size = sum(abs(part) / divisor for part, divisor in zip(parts, (1, 60, 3600, 3.6e9), strict=False))
    return -size if min(parts) < 0 else size


def _site_anchor(model: Any, metres: float) -> Anchor | None:
    for site in model.by_type("IfcSite"):
        if site.RefLatitude and site.RefLongitude:
            latitude = _degrees(site.RefLatitude)
            longitude = _degrees(site.RefLongitude)
            if (latitude or longitude) and abs(latitude) <= 90 and abs(longitude) <= 360:
                origin = ifcopenshell.util.placement.get_local_placement(site.ObjectPlacement)[:2, 3] * metres
                return Anchor(origin[0], origin[1], Place(latitude, longitude))
    return None


def _true_north(model: Any) -> float:
    contexts = model.by_type("IfcGeometricRepresentationContext", include_subtypes=False)
    for context in sorted(contexts, key=lambda one: one.ContextType != "Model"):
        if context.TrueNorth:
            return math.degrees(math.atan2(*context.TrueNorth.DirectionRatios[:2]))
    return 0.0


def _bearings(model: Any, metres: float, middle: Array) -> _Bearings:
    """North and the place. By the standard, a conversion to map coordinates overrules the site's own figures."""
    true_north = _true_north(model)
    site = _site_anchor(model, metres)
    conversion = ifcopenshell.util.geolocation.get_helmert_transformation_parameters(model)
    if conversion is None:
        return _Bearings(true_north, site)
    turn = math.atan2(conversion.xao, conversion.xaa)
    east = middle[0] * math.cos(turn) - middle[1] * math.sin(turn)
    north = middle[0] * math.sin(turn) + middle[1] * math.cos(turn)
    system = ifcopenshell.util.geolocation.get_crs(model) or {}
    anchor = site
    grid_north = math.degrees(turn)
    code = epsg_code(system.get("Name"))
    # Programs disagree on the unit of the map's origin: most mean the map's own, and some the model's.
    for scale in (1.0, metres):
        if found := located(code, conversion.e * scale, conversion.n * scale, (east, north)):
            anchor = Anchor(middle[0], middle[1], found.place)
            grid_north += found.north
            break
    if turn == 0 and anchor is site:  # a conversion that says nothing
        return _Bearings(true_north, site)
    notes = []
    if true_north and abs((true_north - grid_north + 180) % 360 - 180) > _SAME_NORTH:
        notes.append(
            f"The file gives north twice: {grid_north:.0f}° by its map, which was used, and {true_north:.0f}° by its "
            "true north. Check the plan, and give north if it is wrong."
        )
    return _Bearings(grid_north, anchor, tuple(notes))


def _opened(text: str) -> Any:
    if "END-ISO-10303-21" not in text[-2000:]:
        raise EOFError
    model = ifcopenshell.file.from_string(text)
    if not model.by_type("IfcProject"):
        raise InputError("This IFC file holds no project. Export it again as IFC 2x3 or IFC 4.")
    return model


def read_ifc(text: str, progress: Progress) -> Mesh:
    model = _opened(text)
    products = [*model.by_type("IfcElement"), *model.by_type("IfcSite"), *model.by_type("IfcSpace")]
    elements = [one for one in products if one.Representation and not any(map(one.is_a, _PASSED_OVER))]
    missing = {one.id(): one for one in elements if _has_body(one)}
    collector = Collector()
    buildings = UniqueNames()
    owners: dict[int, int] = {}
    rooms = []
    metres = ifcopenshell.util.unit.calculate_unit_scale(model)
    shapes = _shapes(model, elements, progress)
    for shape in shapes:
        element = model.by_id(shape.id)
        missing.pop(shape.id, None)
        if element.is_a("IfcSpace"):
            rooms.append(_room(element, shape.triangles / metres))
            continue
        whole = _whole(element)
        if whole.id() not in owners:
            owners[whole.id()] = collector.new_object(_object(whole, buildings))
        collector.add(shape.triangles / metres, owners[whole.id()], _materials(shape, element, collector))
    corners = [shape.triangles[0, 0] for shape in shapes] or [np.zeros(3)]
    bearings = _bearings(model, metres, np.median(corners, axis=0))
    anchor = bearings.anchor
    notes = list(bearings.notes)
    if missing:
        names = ", ".join(quoted(one.Name or one.is_a()) for one in list(missing.values())[:3])
        notes.append(f"Elements whose shape could not be built were left out: {len(missing):,}, such as {names}.")
    return collector.mesh(
        "IFC",
        metres=metres,
        up_trust=BY_FILE,
        north=bearings.north,
        anchor=Anchor(anchor.x / metres, anchor.y / metres, anchor.place) if anchor else None,
        rooms=tuple(rooms),
        notes=tuple(notes),
    )
