"""Small files of each format, and what to measure on them once they are read."""

import io
import json
import zipfile

import numpy as np
import pytest

from solarcore import read_building
from solarcore.building.files.read import read_here

Y_UP = np.array([[1, 0, 0], [0, 0, -1], [0, 1, 0]])  # on the right of z-up points
SIDES = ("south", "east", "north", "west", "roof", "floor")


def box(low, high):
    """Four walls, the roof and the floor, wound outwards."""
    corners = np.array([[x, y, z] for z in (low[2], high[2]) for y in (low[1], high[1]) for x in (low[0], high[0])])
    return corners[[[0, 1, 5, 4], [1, 3, 7, 5], [3, 2, 6, 7], [2, 0, 4, 6], [4, 5, 7, 6], [0, 2, 3, 1]]].astype(float)


def house(size=(10, 8, 3)):
    """Its named sides, with no floor."""
    return dict(zip(SIDES[:5], box((0, 0, 0), size)[:5, None], strict=True))


def obj(parts, change=lambda points: points, header=""):
    """`parts` maps a name, or a name and more lines, to polygons."""
    lines = [header]
    for name, polygons in parts.items():
        lines.append(f"o {name}")
        for polygon in polygons:
            lines += [f"v {x} {y} {z}" for x, y, z in change(np.asarray(polygon, float)).tolist()]
            lines.append("f " + " ".join(map(str, range(-len(polygon), 0))))
    return "\n".join(lines).encode()


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def geojson(*features, **more):
    """Each feature is its properties, then its rings."""
    made = [
        {"type": "Feature", "properties": properties, "geometry": {"type": "Polygon", "coordinates": rings}}
        for properties, *rings in features
    ]
    return json.dumps({"type": "FeatureCollection", "features": made, **more}).encode()


def square(latitude, longitude, east, north, side):
    """A ring of longitudes and latitudes, whose south-west corner is so many metres from a place. By pyproj."""
    import pyproj

    local = pyproj.Proj(proj="aeqd", lat_0=latitude, lon_0=longitude, ellps="WGS84")
    corners = [(0, 0), (side, 0), (side, side), (0, side), (0, 0)]
    return [local(east + x, north + y, inverse=True) for x, y in corners]


def opened(content, **options):
    """A model that is read in this process, which is quicker."""
    files = [content, *filter(None, [options.get("context")])]
    return read_building(content, meshes={one: read_here(one) for one in files}, **options)


def triangles_named(objects, name):
    return objects.triangles[np.isin(objects.owner, [n for n, one in enumerate(objects.objects) if one.name == name])]


def vectors(triangles):
    return np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]) / 2


def area(triangles):
    return np.linalg.norm(vectors(triangles), axis=1).sum()


def volume(triangles):
    """Positive for a closed solid that is wound outwards."""
    return (vectors(triangles) * (triangles[:, 0] - triangles[0, 0])).sum() / 3


def bearing(triangles):
    east, north, _ = vectors(triangles).sum(axis=0)
    return np.degrees(np.arctan2(east, north)) % 360


def middle(triangles):
    return (triangles.min(axis=(0, 1)) + triangles.max(axis=(0, 1))) / 2


def assert_is_the_house(objects, size=(10, 8, 3)):
    for name, (polygon,) in house(size).items():
        wanted = np.cross(polygon[1] - polygon[0], polygon[3] - polygon[0])
        assert vectors(triangles_named(objects, name)).sum(axis=0) == pytest.approx(wanted, abs=0.02), name
