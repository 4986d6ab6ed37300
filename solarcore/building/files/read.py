"""Tell a mesh file's format from its content, and read it."""

import io
import re
import struct

import numpy as np

from solarcore.building.files.gltf import read_gltf
from solarcore.building.files.mesh import MOST_BYTES, Mesh, Names, check_triangles
from solarcore.building.files.obj import read_obj
from solarcore.errors import InputError

_EXPORT = "Export the model as OBJ, STL or glTF (.glb)."
_STL_HEADER = 84
_STL_TRIANGLE = 50


def check_size(size: int) -> None:
    if size > MOST_BYTES:
        raise InputError(
            f"This file has {size / 1e6:,.0f} MB, and the limit for a model is {MOST_BYTES / 1e6:.0f} MB. Export it "
            "without textures, furniture and plants."
        )


def _text(content: bytes) -> str:
    if content[:2] in (b"\xff\xfe", b"\xfe\xff"):
        return content.decode("utf-16", "replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", "replace")


def _binary_stl(content: bytes, count: int) -> Mesh:
    from trimesh.exchange.stl import load_stl_binary

    check_triangles(count)
    read = load_stl_binary(io.BytesIO(content[: _STL_HEADER + _STL_TRIANGLE * count]))
    names = Names()
    return Mesh(read["vertices"][read["faces"]], np.full(count, names.number("")), tuple(names.numbers))


def _text_stl(text: str) -> Mesh:
    from trimesh.exchange.stl import load_stl_ascii

    facets = text.lower().count("endfacet")
    check_triangles(facets)
    names = Names()
    pieces = []
    owners = []
    # Solid by solid and without its name, since trimesh would take a word such as “vertex” in a name for data.
    _, *found = re.split(r"(?im)^[ \t]*solid\b([^\n]*)", text.replace("\r", "\n"))
    for name, body in zip(found[::2], found[1::2], strict=True):
        facets_only = re.split(r"(?im)^[ \t]*endsolid", body)[0]
        if facets_only.strip():
            read = load_stl_ascii(io.BytesIO(f"solid\n{facets_only}\nendsolid\n".encode()))
            pieces.append(read["vertices"][read["faces"]])
            owners.append(np.full(len(pieces[-1]), names.number(name)))
    if "endsolid" not in text[-1000:].lower():
        raise EOFError
    return Mesh(np.concatenate(pieces), np.concatenate(owners), tuple(names.numbers))


def _read(content: bytes) -> Mesh:
    if content.startswith(b"glTF"):
        return read_gltf(content)
    count = struct.unpack_from("<I", content, 80)[0] if len(content) >= _STL_HEADER else 0
    if count and 0 <= len(content) - _STL_HEADER - _STL_TRIANGLE * count < _STL_TRIANGLE:
        return _binary_stl(content, count)
    text = _text(content)
    start = text[:2000].lstrip().lower()
    if start.startswith("{") and '"asset"' in text:
        return read_gltf(text.encode())
    if start.startswith("solid") and "facet" in start:
        return _text_stl(text)
    if "\0" not in start and re.search(r"(?m)(?:^|\r)[ \t]*v[ \t]+[-+.\d]", text):
        return read_obj(text)
    raise InputError(f"This file is not a 3D model that can be read, or it is cut short. {_EXPORT}")


def read_mesh(content: bytes) -> Mesh:
    """Read OBJ, STL or glTF. Materials, textures and anything else outside `content` are left alone."""
    check_size(len(content))
    if not content.strip():
        raise InputError(f"This file is empty. {_EXPORT}")
    try:
        with np.errstate(all="ignore"):
            return _read(content)
    except InputError:
        raise
    except Exception as fault:  # a damaged file can fail inside trimesh in any way at all
        raise InputError(f"This model is damaged or cut short: its faces and points do not match. {_EXPORT}") from fault
