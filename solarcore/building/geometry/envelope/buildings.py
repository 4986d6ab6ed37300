"""Which building each triangle belongs to: the file's own word, or else what stands together in plan."""

from typing import NamedTuple

import numpy as np

from solarcore.arrays import Array
from solarcore.building.files.objects import UNNAMED, ModelObject
from solarcore.building.geometry.envelope.labels import Labels
from solarcore.building.geometry.envelope.level import STOREY
from solarcore.building.geometry.triangles import Faces, groups, least, most, sums

ODDMENTS = "Other objects"
_PIXEL = 0.4  # metres; things this close in plan stand together
_MOST_PIXELS = 4000  # along one side
_SMALLEST = 25.0  # m² of faces: a garden shed
_LEAST_WALLS = 8.0  # m² facing each of two ways, in an object that is a whole building
_ROOFED = 0.25  # its roof and floor, as a share of the rectangle that those walls would enclose
_TERRACE = 0.8  # the share of a block that whole buildings must make up, for it to be parted into them
_HILL = 0.1  # the slope of a street that a terrace may climb


class Buildings(NamedTuple):
    number: Array  # each triangle's
    names: list[str]


def blocks_of(faces: Faces) -> Array:
    """The same number for triangles that touch or overlap in plan."""
    from PIL import Image, ImageDraw
    from scipy import ndimage

    plan = faces.triangles[..., :2] - faces.triangles[..., :2].min(axis=(0, 1))
    pixels = (plan / max(_PIXEL, plan.max() / _MOST_PIXELS)).astype(int)
    width, height = pixels.max(axis=(0, 1)) + 1
    picture = Image.new("1", (width, height))
    paint = ImageDraw.Draw(picture).polygon
    flat = pixels.reshape(-1, 6)
    for corners in flat[np.unique(groups(*flat.T), return_index=True)[1]].tolist():
        paint(corners, fill=1, outline=1)
    filled = np.array(picture)
    filled[pixels[..., 1], pixels[..., 0]] = True
    labels, _ = ndimage.label(filled, np.ones((3, 3)))
    return groups(labels[pixels[:, 0, 1], pixels[:, 0, 0]])


def _is_whole(faces: Faces, glass: Array, thing: Array, block: Array) -> Array:
    """For each triangle, whether its thing has walls all round, a roof, and its feet on the block's ground."""
    east, north, _ = faces.normals.T
    walls = np.where(faces.upright & ~glass, faces.areas, 0)
    total = sums(walls, thing)
    # Walls that face one way add up in this sum, and walls at right angles cancel.
    excess = np.hypot(sums(walls * (east**2 - north**2), thing), sums(walls * 2 * east * north, thing))
    longer = (total + excess) / 2
    shorter = (total - excess) / 2
    foot = least(faces.bottoms, thing)
    height = most(faces.tops, thing) - foot
    roofed = sums(faces.plan_areas, thing) * (2 * height) ** 2 > _ROOFED * longer * shorter
    length = (most(faces.middles[:, :2], block) - least(faces.middles[:, :2], block)).max(axis=1)
    grounded = foot - least(faces.bottoms, block) < np.maximum(STOREY, _HILL * length)
    return (shorter > _LEAST_WALLS) & (height > STOREY) & roofed & grounded


def _parted(faces: Faces, glass: Array, block: Array, name: Array) -> Array:
    """Blocks, with a terrace parted into the objects that are its houses. Loose parts go to the nearest house."""
    from scipy.spatial import KDTree

    thing = groups(block, name)
    whole = _is_whole(faces, glass, thing, block)
    terraced = faces.mean(whole, block) > _TERRACE
    houses = np.flatnonzero(terraced & whole)
    loose = np.flatnonzero(terraced & ~whole)
    if len(loose):
        thing[loose] = thing[houses[KDTree(faces.middles[houses]).query(faces.middles[loose])[1]]]
    return groups(block, np.where(terraced, thing, -1))


def buildings_of(faces: Faces, block: Array, labels: Labels, objects: tuple[ModelObject, ...]) -> Buildings:
    """The largest comes first. One that is all of one object has its name, and plants and oddments are put together."""
    names, name = np.unique([one.name for one in objects], return_inverse=True)
    stated_names, stated = np.unique(["", *(one.building for one in objects)], return_inverse=True)
    name = name[labels.owner]
    stated = stated[1:][labels.owner]
    # What the file puts in no building goes with the only one that its block has.
    highest = most(stated, block)
    alone = least(np.where(stated > 0, stated, np.inf), block) == highest
    stated = np.where(alone, highest, stated).astype(int)
    number = groups(stated, np.where(stated > 0, 0, _parted(faces, labels.glass, block, name)))

    tall = most(faces.tops, number) - least(faces.bottoms, number) >= STOREY
    proper = (stated > 0) | (tall & (sums(faces.areas, number) >= _SMALLEST) & ~labels.plant)
    size = np.where(proper, sums(faces.areas, number), 0)
    number = groups(-size.round(2), np.where(proper, number, 0))
    one_object = least(name, number) == most(name, number)
    own_name = one_object & (least(number, name) == most(number, name)) & (names[name] != UNNAMED)
    several = number[proper].max(initial=0) > 0
    found = []
    for first in np.unique(number, return_index=True)[1]:
        if stated[first]:
            found.append(str(stated_names[stated[first]]))
        elif own_name[first]:
            found.append(str(names[name[first]]))
        elif proper.any() and not proper[first]:
            found.append(ODDMENTS)
        else:
            found.append(f"Building {len(found) + 1}" if several else "Building")
    return Buildings(number, found)
