"""Scenes and skies that the building tests share."""

from functools import cache
from pathlib import Path

import numpy as np
import pvlib

from solarcore import Place, assess_site, read_measurements, typed_climate
from solarcore.building.geometry.scene import Kind, Part, scene_of
from solarcore.building.geometry.shapes import fan
from solarcore.building.light.irradiation import light_on
from solarcore.building.light.summed_sky import PATCHES, SummedSky
from solarcore.building.light.transport import Setting
from tests.support import climate_values

SCENES = Path(__file__).parent / "scenes"
SCENE_NAMES = ("house", "street", "windows", "courtyard")
EVEN_SKY = SummedSky(np.ones((len(PATCHES), 12)), np.float32([[0], [0], [1]]), np.zeros((1, 12)))


@cache
def weather(name="723170TYA.CSV"):
    return assess_site(read_measurements(Path(pvlib.__file__).parent / "data" / name))


@cache
def site_at(latitude):
    return assess_site(typed_climate(Place(latitude, 0), list(climate_values(latitude))))


def sheets(**polygons):
    return scene_of(Part(name, Kind.FACE, fan(corners)) for name, corners in polygons.items())


def under_even_sky(scene, reflectance=0.0, albedo=0.0):
    """Each surface's light, where a level surface in the open gets 1."""
    traced = light_on(scene, scene.listed, Setting(EVEN_SKY, reflectance, np.full(12, albedo)))
    return dict(zip(scene.names, traced.parts[..., 0].sum(axis=1), strict=True))


def obj_of(**objects):
    """An OBJ file in which each object is a list of polygons."""
    lines = []
    for name, polygons in objects.items():
        lines.append(f"o {name}")
        for polygon in polygons:
            lines += [f"v {x} {y} {z}" for x, y, z in np.asarray(polygon, float).tolist()]
            lines.append("f " + " ".join(str(number) for number in range(-len(polygon), 0)))
    return "\n".join(lines).encode()


def polygons_of(name):
    points = []
    objects = {}
    for word, *rest in map(str.split, (SCENES / f"{name}.obj").read_text().splitlines()):
        if word == "o":
            polygons = objects[rest[0]] = []
        elif word == "v":
            points.append(list(map(float, rest)))
        elif word == "f":
            polygons.append(np.array([points[int(number) - 1] for number in rest]))
    return objects


def moved(polygons, east, north, up):
    return [polygon + np.array([east, north, up]) for polygon in polygons]


def box(low, high):
    """Four walls, the roof and the floor, wound outwards."""
    corners = np.array([[x, y, z] for z in (low[2], high[2]) for y in (low[1], high[1]) for x in (low[0], high[0])])
    return list(corners[[[0, 1, 5, 4], [1, 3, 7, 5], [3, 2, 6, 7], [2, 0, 4, 6], [4, 5, 7, 6], [0, 2, 3, 1]]])
