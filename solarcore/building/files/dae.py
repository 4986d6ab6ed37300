"""COLLADA, through pycollada, alone or as the model of a KMZ."""

import io
import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any
from urllib.parse import unquote
from xml.etree import ElementTree

import collada
import numpy as np

from solarcore.arrays import Array
from solarcore.building.files.maps import east_and_north
from solarcore.building.files.mesh import BY_FILE, BY_FORMAT, Anchor, Collector, Mesh, moved
from solarcore.building.files.objects import ModelObject
from solarcore.building.files.polygons import triangles_of_many
from solarcore.building.files.text import decoded
from solarcore.errors import InputError
from solarcore.places import Place

# What SketchUp and others call a part that its author did not name.
_NO_NAME = re.compile(r"(?i)(sketchup|instance|group|node|id|mesh|model)?[-_# ]*\d*")
_LUMINANCE = (0.212671, 0.715160, 0.072169)  # of red, green and blue, from the COLLADA specification
# The matrices that stand a model with this axis up on z.
_TO_Z_UP = {
    "X_UP": np.array([[0, -1, 0, 0], [0, 0, -1, 0], [1, 0, 0, 0], [0, 0, 0, 1]]),
    "Y_UP": np.array([[1, 0, 0, 0], [0, 0, -1, 0], [0, 1, 0, 0], [0, 0, 0, 1]]),
    "Z_UP": np.eye(4),
}
_MISSING = "Some of the file's parts refer to something that is not in it, and are missing. Check the picture."


@dataclass(frozen=True, eq=False)
class _Piece:
    triangles: Array
    symbol: str | None  # stands for a material, which each use of the geometry binds anew


def _plain_xml(text: str) -> bytes:
    """XML that can name no other file."""
    if "\0" in text or re.search(r"<!(DOCTYPE|ENTITY)", text):
        raise InputError("This file declares XML entities, which may name other files. Export the model again.")
    return re.sub(r"^\s*<\?xml[^>]*>", "", text).strip().encode()


def _numbers(element: Any) -> Array:
    """pycollada keeps 32 bits of each number, which is half a metre in map coordinates. This reads them in full."""
    return np.array((element.text or "").replace(",", ".").split(), float)


def _own_matrix(node: Any) -> Array:
    matrix = np.eye(4)
    for step in node.transforms:
        exact = np.array(step.matrix, float)
        if isinstance(step, collada.scene.MatrixTransform):
            exact = _numbers(step.xmlnode).reshape(4, 4)
        elif isinstance(step, collada.scene.TranslateTransform):
            exact[:3, 3] = _numbers(step.xmlnode)
        matrix = matrix @ exact
    return matrix


def _pieces(geometry: Any) -> Iterator[_Piece]:
    positions: dict[str, Array] = {}
    for primitive in geometry.primitives:
        if isinstance(primitive, collada.lineset.LineSet) or not len(primitive):
            continue
        source = primitive.sources["VERTEX"][0][4]
        if source.id not in positions:
            positions[source.id] = _numbers(source.xmlnode.find("{*}float_array")).reshape(-1, 3)
        corners = positions[source.id][primitive.vertex_index]
        if isinstance(primitive, collada.polylist.Polylist):
            sizes = np.asarray(primitive.vcounts, int)
            corners, _ = triangles_of_many(corners[np.repeat(sizes >= 3, sizes)], sizes[sizes >= 3])
        yield _Piece(corners, primitive.material)


def _transparency(effect: Any, inverted: bool) -> float | None:
    if isinstance(effect.transparent, collada.material.Map) or not isinstance(effect.transparency, float):
        return None  # cut out by a texture, as leaves and railings are
    if inverted:
        return effect.transparency
    colour = effect.transparent or (0, 0, 0, 1)
    if effect.opaque_mode == collada.material.OPAQUE_MODE.RGB_ZERO:
        return float(np.dot(colour[:3], _LUMINANCE)) * effect.transparency
    return 1 - colour[3] * effect.transparency


def _is_inverted(document: Any) -> bool:
    """SketchUp before 7.1 and some converters write 0 for opaque, which by the specification is invisible."""
    by_alpha = [one for one in document.effects if one.opaque_mode == collada.material.OPAQUE_MODE.A_ONE]
    factors = [one.transparency for one in by_alpha]
    return 0 in factors and factors.count(0) >= factors.count(1)


class _Reader:
    def __init__(self, text: str, collector: Collector) -> None:
        passed_over = [collada.common.DaeUnsupportedError, collada.common.DaeBrokenRefError]
        self.document = collada.Collada(io.BytesIO(_plain_xml(text)), ignore=passed_over)
        self._collector = collector
        self._pieces = {id(geometry): list(_pieces(geometry)) for geometry in self.document.geometries}
        inverted = _is_inverted(self.document)
        self._transparency = {id(one): _transparency(one.effect, inverted) for one in self.document.materials}
        self.metres = self.document.assetInfo.unitmeter
        self.states_up = self.document.xmlnode.find("{*}asset/{*}up_axis") is not None
        self.up = self.document.assetInfo.upaxis
        self.is_whole = True

    def add_scene(self, matrix: Array) -> None:
        scene = self.document.scene or next(iter(self.document.scenes), None)
        for node in scene.nodes if scene else ():
            self._add_node(node, matrix, ())

    def _add_node(self, node: Any, matrix: Array, names: tuple[str, ...]) -> None:
        if isinstance(node, collada.scene.NodeNode):
            node = node.node
        matrix = matrix @ _own_matrix(node)
        names = (*names, node.name or "")
        shapes = [child for child in node.children if isinstance(child, collada.scene.GeometryNode)]
        inner = [child for child in node.children if isinstance(child, collada.scene.Node)]
        listed = [
            one for tag in ("node", "instance_node", "instance_geometry") for one in node.xmlnode.findall(f"{{*}}{tag}")
        ]
        self.is_whole &= len(listed) == len(shapes) + len(inner)
        if shapes:
            self._add_shapes(shapes, matrix, names)
        for child in inner:
            self._add_node(child, matrix, names)

    def _add_shapes(self, shapes: list[Any], matrix: Array, names: tuple[str, ...]) -> None:
        found = []
        for shape in shapes:
            bound = {binding.symbol: binding.target for binding in shape.materials}
            found += [(piece, bound.get(piece.symbol)) for piece in self._pieces[id(shape.geometry)]]
        if not found:
            return
        # SketchUp can write each face twice, with the front's material and the back's. Glass on either side is glass.
        found.sort(key=lambda pair: -(self._transparency.get(id(pair[1])) or 0))
        triangles = np.concatenate([piece.triangles for piece, _ in found])
        numbers = [self._material(material) for _, material in found]
        materials = np.repeat(numbers, [len(piece.triangles) for piece, _ in found])
        _, corners = np.unique(triangles.reshape(-1, 3), axis=0, return_inverse=True)
        _, once = np.unique(np.sort(corners.reshape(-1, 3), axis=1), axis=0, return_index=True)
        once.sort()
        given = [name for name in names if not _NO_NAME.fullmatch(name)] or [names[-1]]
        owner = self._collector.new_object(ModelObject(given[-1], layer=" / ".join(given[:-1])))
        self._collector.add(moved(triangles[once], matrix), owner, materials[once])

    def _material(self, material: Any) -> int:
        if material is None:
            return 0
        return self._collector.material(material.name or material.id, self._transparency[id(material)])


def read_dae(text: str) -> Mesh:
    collector = Collector()
    reader = _Reader(text, collector)
    reader.add_scene(_TO_Z_UP["X_UP"] if reader.up == "X_UP" else np.eye(4))
    return collector.mesh(
        "COLLADA",
        metres=reader.metres,
        up="y" if reader.up == "Y_UP" else "z",
        up_trust=BY_FILE if reader.states_up else BY_FORMAT,
        notes=() if reader.is_whole else (_MISSING,),
    )


def _number(model: ElementTree.Element, group: str, name: str, otherwise: float = 0.0) -> float:
    return float((model.findtext(f"{{*}}{group}/{{*}}{name}") or "").strip() or otherwise)


def _place(model: ElementTree.Element) -> Place:
    return Place(_number(model, "Location", "latitude"), _number(model, "Location", "longitude"))


def _turn(degrees: float) -> Array:
    """The matrix that turns a plan clockwise."""
    sine = math.sin(math.radians(degrees))
    cosine = math.cos(math.radians(degrees))
    return np.array([[cosine, sine, 0, 0], [-sine, cosine, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]])


def read_kmz(index: str, beside: Callable[[str], bytes | None]) -> Mesh:
    """Every model that a KMZ's index places, in metres and in the axes of the first."""
    models = ElementTree.fromstring(_plain_xml(index)).findall(".//{*}Model")
    if not models:
        raise InputError("This KMZ file holds no 3D model. Export its footprints as GeoJSON, with their heights.")
    origin = _place(models[0])
    first_heading = _number(models[0], "Orientation", "heading")
    first_altitude = _number(models[0], "Location", "altitude")
    collector = Collector()
    is_whole = True
    for model in models:
        content = beside(unquote((model.findtext("{*}Link/{*}href") or "").strip()))
        if content is None:
            raise InputError("This KMZ file keeps its model in another file or at an address, which is never opened.")
        reader = _Reader(decoded(content), collector)
        place = _place(model)
        scale = [_number(model, "Scale", axis, 1) * (reader.metres or 1) for axis in "xyz"]
        matrix = _turn(_number(model, "Orientation", "heading")) @ np.diag([*scale, 1]) @ _TO_Z_UP[reader.up]
        matrix[:2, 3] = east_and_north(place.latitude, place.longitude, origin)
        matrix[2, 3] = _number(model, "Location", "altitude") - first_altitude
        reader.add_scene(_turn(-first_heading) @ matrix)
        is_whole &= reader.is_whole
    mesh = collector.mesh("KMZ", metres=1.0, up_trust=BY_FILE, notes=() if is_whole else (_MISSING,))
    anchor = Anchor(0.0, 0.0, origin) if origin.latitude or origin.longitude else None
    return replace(mesh, north=-first_heading, anchor=anchor)
