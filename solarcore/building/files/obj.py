"""Wavefront OBJ.

trimesh reads the numbers. The lines are tidied first, because it misplaces relative indices, skips indented
lines and fans concave polygons across their notches; and so that no material or texture line reaches it.
"""

import io
import re

import numpy as np

from solarcore.arrays import Array
from solarcore.building.files.mesh import MOST_TRIANGLES, Mesh, Names, check_triangles
from solarcore.building.geometry.scene import area_vectors
from solarcore.errors import InputError

_UNIT_WORDS = {"millimet": "mm", "centimet": "cm", "met": "m", "inch": "in", "feet": "ft"}
_STATED_UNIT = re.compile(r"(?im)^#.{0,200}?\b((?:milli|centi)?met(?=ers?\b|res?\b)|inch(?=es\b)|feet\b)")
_LINES = re.compile(r"(?m)^[ \t]*([vfog])(?:[ \t]+([^\n]*))?$")


def _polygon(corners: Array) -> Array:
    """The triangles of a flat polygon of any shape, wound as it is."""
    from mapbox_earcut import triangulate_float64

    normal = np.cross(corners - corners[0], np.roll(corners, -1, axis=0) - corners[0]).sum(axis=0)
    flat = np.ascontiguousarray(np.delete(corners, np.abs(normal).argmax(), axis=1))
    triangles = corners[triangulate_float64(flat, np.array([len(corners)], np.uint32)).reshape(-1, 3)]
    return np.where((area_vectors(triangles) @ normal < 0)[:, None, None], triangles[:, ::-1], triangles)


def _unfanned(fans: Array, sizes: Array, owners: Array) -> tuple[Array, Array]:
    """Cut again each polygon whose fan folds back on itself."""
    polygon = np.repeat(np.arange(len(sizes)), sizes)
    starts = np.cumsum(sizes) - sizes
    vectors = area_vectors(fans)
    whole = np.add.reduceat(vectors, starts)[polygon]
    folded = np.unique(polygon[(vectors * whole).sum(axis=1) < -1e-9 * (whole**2).sum(axis=1)])
    kept = ~np.isin(polygon, folded)
    pieces = [fans[starts[number] : starts[number] + sizes[number]] for number in folded]
    cut = [_polygon(np.vstack([piece[0, :2], piece[:, 2]])) for piece in pieces]
    cut_owners = np.repeat(owners[folded], np.array([len(piece) for piece in cut], int))
    return np.concatenate([fans[kept], *cut]), np.concatenate([owners[polygon[kept]], cut_owners])


def read_obj(text: str) -> Mesh:
    from trimesh.exchange.obj import load_obj

    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\\\n", " ")
    check_triangles(text.count("\nf "))
    # Some programs name their objects with g, and some put all their groups in a single o.
    objects, groups = (len(set(re.findall(rf"(?m)^[ \t]*{letter}[ \t]+(\S.*)", text))) for letter in "og")
    naming = "g" if objects <= 1 and groups > objects else "o"
    names = Names()
    name = ""
    owner = None
    vertices: list[str] = []
    faces: list[str] = []
    sizes = []
    owners = []
    for line in _LINES.finditer(text):
        letter = line[1]
        rest = line[2] or ""
        if letter == "v":
            x, y, z = rest.replace(",", ".").split(None, 3)[:3]
            vertices.append(f"v {x} {y} {z}\n")
            if len(vertices) > 3 * MOST_TRIANGLES:
                check_triangles(MOST_TRIANGLES + 1)
        elif letter == "f":
            words = rest.partition("#")[0].split()
            check_triangles(len(faces) + len(words) - 2)
            numbers = [int(word.partition("/")[0]) for word in words]
            if len(numbers) < 3:
                continue
            if min(numbers) < 1:
                numbers = [number if number >= 0 else number + len(vertices) + 1 for number in numbers]
                if min(numbers) < 1:
                    raise IndexError(rest)
            faces += [f"f {numbers[0]} {numbers[at]} {numbers[at + 1]}\n" for at in range(1, len(numbers) - 1)]
            owner = names.number(name) if owner is None else owner
            sizes.append(len(numbers) - 2)
            owners.append(owner)
        elif letter == naming:
            name = rest
            owner = None
    if not faces:
        raise InputError("This OBJ file has no faces, only points or curves. Export it as a mesh of polygons.")
    (read,) = load_obj(io.StringIO("".join(vertices + faces)), skip_materials=True)["geometry"].values()
    fans = np.where(np.isfinite(read["vertices"]), read["vertices"], np.nan)[read["faces"]]
    triangles, owner_of = _unfanned(fans, np.array(sizes), np.array(owners))
    stated = _STATED_UNIT.search(text[:2000])
    return Mesh(triangles, owner_of, tuple(names.numbers), _UNIT_WORDS[stated[1].lower()] if stated else None)
