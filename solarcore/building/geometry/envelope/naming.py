"""Group a model's exposed triangles into named surfaces, in two ways: by object, and by building and direction."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from solarcore.arrays import Array
from solarcore.building.files.objects import UNNAMED
from solarcore.building.geometry.envelope.rows import FLAT_ROOF, Element
from solarcore.building.geometry.fabric import Fabric
from solarcore.building.geometry.scene import Kind, Scene
from solarcore.building.geometry.triangles import Faces, groups, least, most
from solarcore.site.surfaces.planes import COMPASS, compass_word

GROUND = "Ground"
KINDS = list(Kind)
_LEFT_OVER = {
    Element.OTHER_ROOFS: "Ledges and small roofs",
    Element.OTHER_WALLS: "Edges and small walls",
    Element.UNDERSIDES: "Undersides",
    Element.PLANTS: "Foliage",
}
_ROW_KINDS = {Element.ROOF: Kind.FACE, Element.WALL: Kind.FACE, Element.WINDOW: Kind.WINDOW}
_LEAST_TRIM = 0.1  # m² that a row of trim needs to be listed
_PARTS = {Kind.WINDOW: "glass", Kind.GROUND: "ground"}
# The bounds of the normal's z between flat roofs, sloping roofs, walls and undersides, for objects that are split
_SPLIT_SLOPES = (0.985, 0.3, -0.3)


@dataclass(frozen=True, eq=False, repr=False)
class Skin(Faces):
    """A model's exposed triangles, and for each of them the following."""

    owner: Array  # its object
    kind: Array  # its number in KINDS; SHADE for a window's frame or a slab's edge
    building: Array
    element: Array
    place: Array  # equal within one row of a building and element
    named_window: Array  # whether its object is said to be a window

    def is_of(self, *kinds: Kind) -> Array:
        return np.isin(self.kind, [KINDS.index(kind) for kind in kinds])


def distinct(names: Iterable[str]) -> list[str]:
    """The names, with a number after each that came before."""
    wanted = list(names)
    taken = set(wanted)
    counts: dict[str, int] = {}
    found = []
    for name in wanted:
        count = counts.get(name, 0) + 1
        while count > 1 and f"{name} ({count})" in taken:
            count += 1
        counts[name] = count
        found.append(name if count == 1 else f"{name} ({count})")
    return found


def _firsts(group: Array) -> Array:
    return np.unique(group, return_index=True)[1]


def _split_ways(skin: Skin) -> tuple[Array, list[str]]:
    east, north, up = skin.normals.T
    side = np.rint(np.degrees(np.arctan2(east, north)) / 45).astype(int) % 8
    way = np.select([up > bound for bound in _SPLIT_SLOPES], [16, 8 + side, side], 17)
    words = [f"{part} facing {side}" for part in ("walls", "roofs") for side in COMPASS]
    return way, [*words, "flat roofs", "undersides"]


def by_object(skin: Skin, object_names: list[str], split: bool, whole: Fabric) -> Scene:
    """An object's glass and its ground are surfaces of their own. With `split`, so is each way that it faces."""
    way, way_words = _split_ways(skin)
    parted = skin.is_of(Kind.FACE, Kind.WINDOW) & split
    owner = groups(skin.owner, skin.kind, np.where(parted, way, 0))
    listed_kind = np.where(skin.is_of(Kind.FACE, Kind.WINDOW, Kind.GROUND), skin.kind, np.inf)
    is_main = skin.kind == least(listed_kind, skin.owner)
    names = []
    kinds = []
    for first in _firsts(owner):
        kind = KINDS[skin.kind[first]]
        name = object_names[skin.owner[first]]
        if not is_main[first] and np.isfinite(listed_kind[first]):
            name = f"{name}: {_PARTS[kind]}"
        elif kind in (Kind.SHADE, Kind.LAND):
            name = f"{name}: {kind}"
        if parted[first]:
            words = way_words[way[first]]
            name = words.capitalize() if name == UNNAMED else f"{name}: {words}"
        names.append(name)
        kinds.append(kind)
    return Scene(skin.triangles, owner, tuple(distinct(names)), tuple(kinds), whole=whole)


def _direction_name(element: Element, tilt: float, azimuth: float) -> str:
    if element in _LEFT_OVER:
        return _LEFT_OVER[element]
    side = compass_word(azimuth).capitalize()
    if element is Element.WINDOW:
        return "Roof window" if tilt < FLAT_ROOF else f"{side} window"
    if element is Element.WALL:
        return f"{side} wall"
    return "Flat roof" if tilt < FLAT_ROOF else f"{side} roof"


def by_building(skin: Skin, object_names: list[str], building_names: list[str], whole: Fabric) -> Scene:
    """A window that its object names keeps that name. With several buildings, each row's name starts with its own."""
    built = skin.is_of(Kind.FACE, Kind.WINDOW, Kind.SHADE)
    owner = groups(np.where(built, -1, skin.kind), *np.where(built, [skin.building, skin.element, skin.place], 0))
    firsts = _firsts(owner)
    unnamed = Scene(skin.triangles, owner, ("",) * len(firsts), (), whole=whole)
    has_other_objects = least(skin.owner, owner) != most(skin.owner, owner)
    several = len(np.unique(skin.building[built])) > 1
    names = []
    kinds = []
    buildings = []
    for number, first in enumerate(firsts):
        kind = KINDS[skin.kind[first]]
        if not built[first]:
            names.append(kind.capitalize())
            kinds.append(kind)
            buildings.append(GROUND)
            continue
        element = Element(skin.element[first])
        building = building_names[skin.building[first]]
        name = _direction_name(element, unnamed.tilts[number], unnamed.azimuths[number])
        if element is Element.WINDOW and skin.named_window[first] and not has_other_objects[first]:
            name = object_names[skin.owner[first]]
        names.append(f"{building}: {name}" if several else name)
        trim = Kind.TRIM if unnamed.surface_areas[number] >= _LEAST_TRIM else Kind.SHADE
        kinds.append(_ROW_KINDS.get(element, trim))
        buildings.append(building)
    return replace(unnamed, names=tuple(distinct(names)), kinds=tuple(kinds), buildings=tuple(buildings))
