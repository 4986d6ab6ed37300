"""STL, as text or binary, through trimesh."""

import io
import re
import struct

from solarcore.building.files.mesh import Collector, Mesh, check_triangles, single_precision_step
from solarcore.building.files.objects import ModelObject
from solarcore.building.files.text import rounding_of, stated_metres

_TITLE = 80
_HEADER = 84
_TRIANGLE = 50


def binary_count(content: bytes) -> int:
    """The number of triangles, if this is a binary STL file, and otherwise 0. Only its length can tell."""
    if len(content) < _HEADER:
        return 0
    (count,) = struct.unpack_from("<I", content, _TITLE)
    spare = len(content) - _HEADER - _TRIANGLE * count
    return count if 0 <= spare < _TRIANGLE else 0


def read_binary_stl(content: bytes) -> Mesh:
    from trimesh.exchange.stl import load_stl_binary

    count = binary_count(content)
    check_triangles(count)
    read = load_stl_binary(io.BytesIO(content[: _HEADER + _TRIANGLE * count]))
    collector = Collector()
    collector.add(read["vertices"][read["faces"]], collector.new_object(ModelObject()))
    metres = stated_metres(content[:_TITLE].decode("latin-1"))
    return collector.mesh("STL", metres=metres, rounding=single_precision_step(read["vertices"]))


def read_text_stl(text: str) -> Mesh:
    from trimesh.exchange.stl import load_stl_ascii

    check_triangles(text.lower().count("endfacet"))
    if "endsolid" not in text[-1000:].lower():
        raise EOFError
    collector = Collector()
    rounding = 0.0
    # Solid by solid and without its name, since trimesh would take a word such as “vertex” in a name for data.
    _, *found = re.split(r"(?im)^[ \t]*solid\b([^\n]*)", text)
    for name, body in zip(found[::2], found[1::2], strict=True):
        facets = re.split(r"(?im)^[ \t]*endsolid", body)[0]
        if facets.strip():
            read = load_stl_ascii(io.BytesIO(f"solid\n{facets}\nendsolid\n".encode()))
            collector.add(read["vertices"][read["faces"]], collector.new_object(ModelObject(name)))
            rounding = max(rounding, rounding_of(read["vertices"]))
    return collector.mesh("STL", rounding=rounding)
