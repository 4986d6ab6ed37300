"""glTF 2, as text or binary. Its table of contents is checked before trimesh unpacks anything."""

import io
import json
import struct
from typing import Any

import numpy as np

from solarcore.building.files.mesh import MOST_BYTES, MOST_OBJECTS, MOST_TRIANGLES, Mesh, Names, check_triangles
from solarcore.errors import InputError

_PACKED = (
    "KHR_draco_mesh_compression",
    "EXT_meshopt_compression",
    "KHR_meshopt_compression",
    "EXT_mesh_gpu_instancing",
)
_TRIANGLES = 4
_STRIP = 5
_FAN = 6
_OWN_BUFFER = "the file's own"
_PLACING = ("children", "mesh", "matrix", "translation", "rotation", "scale")


def _contents(content: bytes) -> tuple[dict[str, Any], bytes | None]:
    if not content.startswith(b"glTF"):
        return json.loads(content), None
    (length,) = struct.unpack_from("<I", content, 12)
    return json.loads(content[20 : 20 + length]), content[28 + length :]


def _unreadable(what: str) -> InputError:
    return InputError(f"This glTF file {what}. Export it again as a plain .glb without compression, or as OBJ.")


def _geometry_only(tree: dict[str, Any], binary: bytes | None) -> dict[str, Any]:
    """The same file with only positions and placing: no textures, no addresses, and a known size."""
    if set(tree.get("extensionsUsed", ())) & set(_PACKED):
        raise _unreadable("is compressed or packed")
    buffers = [buffer.get("uri", _OWN_BUFFER if binary else "") for buffer in tree["buffers"]]
    if not all(uri == _OWN_BUFFER or (uri.startswith("data:") and "base64," in uri[:100]) for uri in buffers):
        raise _unreadable("keeps its geometry in another file or at an address, which is never opened")
    accessors: dict[int, int] = {}
    meshes = []
    counts = []
    for mesh in tree["meshes"]:
        primitives = []
        count = 0
        for old in mesh["primitives"]:
            if (mode := old.get("mode", _TRIANGLES)) == _FAN:
                raise _unreadable("uses triangle fans")
            if mode in (_TRIANGLES, _STRIP):
                position = old["attributes"]["POSITION"]
                new = {"mode": mode, "attributes": {"POSITION": accessors.setdefault(position, len(accessors))}}
                if "indices" in old:
                    new["indices"] = accessors.setdefault(old["indices"], len(accessors))
                corners = abs(tree["accessors"][old.get("indices", position)]["count"])
                count += max(corners // 3 if mode == _TRIANGLES else corners - 2, 1)
                primitives.append(new)
        meshes.append({"primitives": primitives})
        counts.append(count)
    nodes = tree["nodes"]
    check_triangles(max(sum(counts), sum(counts[node["mesh"]] for node in nodes if "mesh" in node)))
    if max(len(nodes), sum(len(mesh["primitives"]) for mesh in meshes)) > 2 * MOST_OBJECTS:
        raise InputError(f"This model has more than {2 * MOST_OBJECTS:,} parts. Join some, and export it again.")
    used = [dict(tree["accessors"][number]) for number in accessors]
    if any("sparse" in accessor or "bufferView" not in accessor for accessor in used):
        raise _unreadable("has positions that are not stored in full")
    views: dict[int, int] = {}
    for accessor in used:
        accessor["bufferView"] = views.setdefault(accessor["bufferView"], len(views))
    kept_views = [tree["bufferViews"][number] for number in views]
    too_long = sum(abs(view["byteLength"]) for view in kept_views) > 2 * MOST_BYTES
    if too_long or sum(abs(accessor["count"]) for accessor in used) > 20 * MOST_TRIANGLES:
        raise _unreadable("claims more data than a model within the limits can have")
    children = [child for node in nodes for child in node.get("children", ())]
    roots = sorted(set(range(len(nodes))) - set(children))
    if tree.get("scenes"):
        roots = tree["scenes"][tree.get("scene", 0)].get("nodes", [])
    if len({*children, *roots}) < len(children) + len(roots):
        raise _unreadable("has parts that belong to two parents, or to themselves")
    return {
        "asset": tree["asset"],
        "buffers": [{"uri": uri} for uri in buffers],
        "bufferViews": kept_views,
        "accessors": used,
        "meshes": [mesh | {"name": f"mesh {number}"} for number, mesh in enumerate(meshes)],
        "nodes": [
            {key: node[key] for key in _PLACING if key in node} | {"name": f"{number} node"}
            for number, node in enumerate(nodes)
        ],
        "scenes": [{"nodes": roots}],
    }


def read_gltf(content: bytes) -> Mesh:
    from trimesh.exchange.gltf import load_gltf

    tree, binary = _contents(content)
    if not (tree.get("meshes") and tree.get("nodes")):
        raise InputError("This glTF file has no faces. Export the model as a mesh.")
    plain = io.BytesIO(json.dumps(_geometry_only(tree, binary)).encode())
    read = load_gltf(plain, resolver={_OWN_BUFFER: binary}, skip_materials=True)
    placed = {read["base_frame"]: np.eye(4)}
    called = {read["base_frame"]: ""}
    names = Names()
    pieces = [np.empty((0, 3, 3))]
    owners = [np.empty(0, int)]
    for edge in read["graph"]:  # parents come before their children
        node = tree["nodes"][int(edge["frame_to"].split()[0])]
        parent = edge["frame_from"]
        matrix = placed[edge["frame_to"]] = placed[parent] @ edge["matrix"]
        mesh_name = tree["meshes"][node["mesh"]].get("name") if "mesh" in node else ""
        name = called[edge["frame_to"]] = node.get("name") or mesh_name or called[parent]
        if "geometry" in edge:
            geometry = read["geometry"][edge["geometry"]]
            triangles = geometry["vertices"][geometry["faces"]] @ matrix[:3, :3].T + matrix[:3, 3]
            pieces.append(triangles[:, ::-1] if np.linalg.det(matrix) < 0 else triangles)
            owners.append(np.full(len(triangles), names.number(name)))
    return Mesh(np.concatenate(pieces), np.concatenate(owners), tuple(names.numbers), usual_up="y")
