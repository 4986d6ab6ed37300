"""glTF 2, as text or binary. trimesh unpacks the arrays, once the table of contents has been checked."""

import io
import json
import struct
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any
from urllib.parse import unquote

import numpy as np

from solarcore.arrays import Array
from solarcore.building.files.mesh import (
    BY_FORMAT,
    BY_PROGRAM,
    MOST_BYTES,
    MOST_TRIANGLES,
    Collector,
    Mesh,
    check_triangles,
    moved,
    single_precision_step,
)
from solarcore.building.files.objects import ModelObject
from solarcore.errors import InputError, quoted

_INSTANCING = "EXT_mesh_gpu_instancing"
# The beginnings of the names of the extensions that we honour, or that change only how a surface looks.
_UNDERSTOOD = ("KHR_mesh_quantization", _INSTANCING, "KHR_materials_", "KHR_texture_", "EXT_texture_", "KHR_lights_")
_POINTS = 0
_TRIANGLES = 4
_STRIP = 5
_FAN = 6

Tree = dict[str, Any]


@dataclass(frozen=True)
class _Visit:
    """A node, with what it inherits."""

    node: Tree
    matrix: Array
    name: str = ""
    layer: str = ""


def _unreadable(what: str) -> InputError:
    return InputError(f"This glTF file {what}. Export it again as a plain .glb without compression, or as OBJ.")


def _contents(content: bytes) -> tuple[Tree, bytes | None]:
    if not content.startswith(b"glTF"):
        return json.loads(content), None
    version, _, length = struct.unpack_from("<III", content, 4)
    if version < 2:
        raise _unreadable("is of version 1")
    return json.loads(content[20 : 20 + length]), content[28 + length :]


def _check_extensions(tree: Tree) -> None:
    if str(tree["asset"].get("version", "2")).startswith("1"):
        raise _unreadable("is of version 1")
    for name in tree.get("extensionsRequired", ()):
        if "compression" in name:
            raise _unreadable(f"is compressed with {quoted(name)}")
        if not name.startswith(_UNDERSTOOD):
            raise _unreadable(f"needs the extension {quoted(name)}, which cannot be read")


def _surfaces(mesh: Tree) -> list[Tree]:
    """A mesh's primitives, without its lines and points."""
    return [one for one in mesh["primitives"] if one.get("mode", _TRIANGLES) in (_TRIANGLES, _STRIP, _FAN)]


def _copies(node: Tree) -> dict[str, int]:
    """The accessors that place the copies of a node's mesh, if it has any."""
    return node.get("extensions", {}).get(_INSTANCING, {}).get("attributes", {})


def _needed_accessors(tree: Tree) -> list[int]:
    needed = set()
    for mesh in tree.get("meshes", ()):
        for primitive in _surfaces(mesh):
            position = primitive["attributes"]["POSITION"]
            corners = primitive.get("indices", position)
            check_triangles(abs(tree["accessors"][corners]["count"]) // 3)
            needed |= {position, corners}
    for node in tree.get("nodes", ()):
        needed |= set(_copies(node).values())
    return sorted(needed)


def _arrays(tree: Tree, binary: bytes | None, beside: Callable[[str], bytes | None]) -> dict[int, Array]:
    """Each accessor that is needed. trimesh gets them as clouds of points, and sees no texture and no address."""
    from trimesh.exchange.gltf import load_gltf

    needed = _needed_accessors(tree)
    if not needed:
        return {}
    accessors = [dict(tree["accessors"][number]) for number in needed]
    if any("sparse" in accessor or "bufferView" not in accessor for accessor in accessors):
        raise _unreadable("has positions that are not stored in full")
    view_numbers: dict[int, int] = {}
    for accessor in accessors:
        accessor["bufferView"] = view_numbers.setdefault(accessor["bufferView"], len(view_numbers))
    views = [tree["bufferViews"][number] for number in view_numbers]
    too_long = sum(abs(view["byteLength"]) for view in views) > 2 * MOST_BYTES
    if too_long or sum(abs(accessor["count"]) for accessor in accessors) > 20 * MOST_TRIANGLES:
        raise _unreadable("claims more data than a model within the limits can have")

    buffers = []
    held = {}
    for number, buffer in enumerate(tree["buffers"]):
        uri = buffer.get("uri", "")
        if not (uri.startswith("data:") and "base64," in uri[:100]):
            content = beside(unquote(uri)) if uri else binary
            if content is None:
                raise InputError(
                    "This glTF file keeps its geometry in another file or at an address, which is never opened. "
                    "Export it as .glb, or put the .gltf and its .bin into one zip."
                )
            uri = str(number)
            held[uri] = content
        buffers.append({"uri": uri})
    clouds = [
        {"name": f"cloud {number}", "primitives": [{"mode": _POINTS, "attributes": {"POSITION": at}}]}
        for at, number in enumerate(needed)
    ]
    plain = {"asset": {"version": "2.0"}, "buffers": buffers, "bufferViews": views, "accessors": accessors}
    read = load_gltf(io.BytesIO(json.dumps(plain | {"meshes": clouds}).encode()), resolver=held, skip_materials=True)
    arrays = {}
    for number, accessor in zip(needed, accessors, strict=True):
        values = read["geometry"][f"cloud {number}"]["vertices"]
        if accessor.get("normalized") and values.dtype.kind in "iu":
            values = np.maximum(values / np.iinfo(values.dtype).max, -1)
        arrays[number] = values
    return arrays


def _matrix(translation: Any = (0, 0, 0), rotation: Any = (0, 0, 0, 1), scale: Any = (1, 1, 1)) -> Array:
    from trimesh.transformations import quaternion_matrix

    x, y, z, w = rotation
    matrix = quaternion_matrix([w, x, y, z]) @ np.diag([*scale, 1])
    matrix[:3, 3] = translation
    return matrix


def _own_matrix(node: Tree) -> Array:
    if "matrix" in node:
        return np.array(node["matrix"], float).reshape(4, 4).T
    return _matrix(**{key: node[key] for key in ("translation", "rotation", "scale") if key in node})


def _placings(visit: _Visit, arrays: dict[int, Array]) -> Iterator[Array]:
    keys = ("TRANSLATION", "ROTATION", "SCALE")
    columns = {key.lower(): arrays[number] for key, number in _copies(visit.node).items() if key in keys}
    if not columns:
        yield visit.matrix
    for row in zip(*columns.values(), strict=True):
        yield visit.matrix @ _matrix(**dict(zip(columns, row, strict=True)))


def _visits(tree: Tree) -> Iterator[_Visit]:
    """The nodes of the scene, parents first."""
    nodes = tree.get("nodes", [])
    children = [child for node in nodes for child in node.get("children", ())]
    roots = sorted(set(range(len(nodes))) - set(children))
    if tree.get("scenes"):
        roots = tree["scenes"][tree.get("scene", 0)].get("nodes", [])
    if len({*children, *roots}) < len(children) + len(roots) or min([*children, *roots], default=0) < 0:
        raise _unreadable("has parts that belong to two parents, or to themselves")
    waiting = [(number, _Visit({}, np.eye(4))) for number in reversed(roots)]
    while waiting:
        number, parent = waiting.pop()
        node = nodes[number]
        mesh_name = tree["meshes"][node["mesh"]].get("name") if "mesh" in node else ""
        name = node.get("name") or mesh_name or parent.name
        visit = _Visit(node, parent.matrix @ _own_matrix(node), name, parent.name)
        waiting += [(child, visit) for child in reversed(node.get("children", ()))]
        yield visit


def _corner_numbers(primitive: Tree, arrays: dict[int, Array]) -> Array:
    if "indices" in primitive:
        order = arrays[primitive["indices"]].ravel()
    else:
        order = np.arange(len(arrays[primitive["attributes"]["POSITION"]]))
    mode = primitive.get("mode", _TRIANGLES)
    if mode == _TRIANGLES:
        return order.reshape(-1, 3)
    corners = np.column_stack([order[:-2], order[1:-1], order[2:]])
    if mode == _FAN:
        corners[:, 0] = order[0]
    else:
        corners[1::2] = corners[1::2, ::-1]
    return corners


def _transparency(material: Tree) -> float:
    opacity = 1.0
    if material.get("alphaMode") == "BLEND":
        extensions = material.get("extensions", {})
        older = extensions.get("KHR_materials_pbrSpecularGlossiness", {}).get("diffuseFactor", (1, 1, 1, 1))
        opacity = material.get("pbrMetallicRoughness", {}).get("baseColorFactor", older)[3]
    transmission = material.get("extensions", {}).get("KHR_materials_transmission", {}).get("transmissionFactor", 0)
    return 1 - opacity * (1 - transmission)


def read_gltf(content: bytes, beside: Callable[[str], bytes | None]) -> Mesh:
    """`beside` gives another file of the same upload by name, or None."""
    tree, binary = _contents(content)
    _check_extensions(tree)
    arrays = _arrays(tree, binary, beside)
    collector = Collector()
    materials = {
        number: collector.material(material.get("name"), _transparency(material))
        for number, material in enumerate(tree.get("materials", ()))
    }
    steps = {number: single_precision_step(values) for number, values in arrays.items() if values.dtype == np.float32}
    surfaces = [_surfaces(mesh) for mesh in tree.get("meshes", ())]
    rounding = 0.0
    for visit in _visits(tree):
        if "mesh" not in visit.node or not surfaces[visit.node["mesh"]]:
            continue
        for matrix in _placings(visit, arrays):
            owner = collector.new_object(ModelObject(visit.name, layer=visit.layer))
            for primitive in surfaces[visit.node["mesh"]]:
                position = primitive["attributes"]["POSITION"]
                triangles = arrays[position][_corner_numbers(primitive, arrays)]
                collector.add(moved(triangles, matrix), owner, materials.get(primitive.get("material", -1), 0))
                rounding = max(rounding, steps.get(position, 0) * np.abs(matrix[:3, :3]).max())
    # trimesh writes whatever axes a script gave it.
    by_script = "trimesh" in str(tree["asset"].get("generator"))
    return collector.mesh(
        "glTF", metres=1.0, up="y", up_trust=BY_PROGRAM if by_script else BY_FORMAT, rounding=rounding
    )
