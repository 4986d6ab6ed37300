"""A house's walls, windows, shades, roof and extensions as triangles. Lengths are in metres."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from solarcore.arrays import Array
from solarcore.building.geometry.design import Facade, HouseDesign
from solarcore.building.geometry.neighbours import neighbour_part
from solarcore.building.geometry.scene import Kind, Part, Scene, scene_of
from solarcore.building.geometry.triangles import turned
from solarcore.building.geometry.walls import (
    UP,
    Attached,
    Box,
    Wall,
    attached,
    body,
    covers,
    fitting_wing,
    outline,
    uncovered,
    with_area,
)

_SLAB = 0.06  # the thickness of overhangs and fins
_PIER = 0.15  # the least wall left around a window
_NARROWEST_WINDOW = 0.2
_UNNOTICED = 0.01  # by which an extension may be moved to fit, without a word
_ROUNDING = 1e-9
_SHEET = ("outer",)
_RIM = ("left", "right", "top", "bottom")
_ON_A_WALL = ("outer", *_RIM)
_GABLE_ENDS = {"rectangle": (1, 3), "L": (0, 3), "courtyard": ()}  # which walls of the ring rise to the ridge


def fan(corners: Sequence[Array] | Array) -> Array:
    """The triangles of a convex polygon, less any that have no area."""
    points = np.asarray(corners, float)
    return with_area(points[[[0, index, index + 1] for index in range(1, len(points) - 1)]])


def _eaves_to_ridge(house: HouseDesign, wing: float) -> float:
    """The distance in plan."""
    if house.footprint != "rectangle":
        return wing / 2
    if house.roof == "gable":
        return house.depth / 2
    return min(house.width, house.depth) / 2


def _roof(house: HouseDesign, ring: list[Wall], wing: float) -> Iterator[Part]:
    """Each wall's slope rises to the middle of its wing. Flat and single roofs use the same pieces, in one plane."""
    slope = 0 if house.roof == "flat" else np.tan(np.radians(house.pitch))
    eaves = house.storeys * house.storey_height
    run = _eaves_to_ridge(house, wing)
    ridge = [wall.start - run * (wall.outwards + ring[index - 1].outwards) for index, wall in enumerate(ring)]
    gables = _GABLE_ENDS[house.footprint] if house.roof == "gable" else ()
    for index in gables:
        middle = (ring[index].start + ring[index].end) / 2
        ridge[index] = middle
        ridge[(index + 1) % len(ring)] = middle
    for index, wall in enumerate(ring):
        level = np.array([wall.start, wall.end, ridge[(index + 1) % len(ring)], ridge[index]]) + eaves * UP
        raised = level.copy()
        if house.roof in ("flat", "single"):
            raised[:, 2] += slope * (raised[:, 1] + house.depth / 2)
            yield Part(f"{wall.name} wall", Kind.FACE, fan([level[0], level[1], raised[1], raised[0]]))
            yield Part("Roof", Kind.FACE, fan(raised))
        else:
            raised[2:, 2] += slope * run
            what = "wall" if index in gables else "roof"
            yield Part(f"{wall.name} {what}", Kind.FACE, fan(raised))


def _fitted(facade: Facade, wall: Wall, share: float, storey: float) -> Facade:
    """The facade's windows for one wall, made fewer or smaller where they would not fit."""
    widest = wall.length - 2 * _PIER - 2 * facade.reveal
    width = max(min(facade.window_width, widest), _NARROWEST_WINDOW)
    height = min(facade.window_height, storey - _PIER)
    wanted = max(int(facade.windows * share + 0.5), min(facade.windows, 1))
    room_for = int(wall.length / (width + 2 * _PIER) + _ROUNDING)
    sill = max(min(facade.sill, storey - _PIER - height), 0)
    return replace(facade, windows=min(wanted, room_for), window_width=width, window_height=height, sill=sill)


def _shades(wall: Wall, facade: Facade, opening: Box, eaves: float) -> Iterator[Array]:
    """One window's reveal, overhang and fins."""
    if facade.reveal:
        yield wall.triangles([opening._replace(inner=-facade.reveal)], _RIM)[:, ::-1]
    under = min(opening.top + facade.overhang_gap, eaves - _SLAB)
    if facade.overhang:
        left = max(opening.left - facade.overhang_sides, 0)
        right = min(opening.right + facade.overhang_sides, wall.length)
        yield wall.triangles([Box(left, right, under, under + _SLAB, outer=facade.overhang)], _ON_A_WALL)
    if facade.fins:
        top = under if facade.overhang else opening.top
        fins = [
            Box(opening.left - _SLAB, opening.left, opening.bottom, top, outer=facade.fins),
            Box(opening.right, opening.right + _SLAB, opening.bottom, top, outer=facade.fins),
        ]
        yield wall.triangles(fins, _ON_A_WALL)


def _wall(
    title: str, wall: Wall, facade: Facade, storeys: int, storey_height: float, hidden: Sequence[Box]
) -> Iterator[Part]:
    """What is outdoors of one wall. A window that is even partly `hidden` is walled up."""
    name = f"{title} wall"
    eaves = storeys * storey_height
    if not facade.windows:
        yield Part(name, Kind.FACE, wall.triangles(uncovered([Box(0, wall.length, 0, eaves)], hidden), _SHEET))
        return
    lefts = (np.arange(facade.windows) + 0.5) * wall.length / facade.windows - facade.window_width / 2
    rights = lefts + facade.window_width
    sills = np.arange(storeys) * storey_height + facade.sill
    heads = sills + facade.window_height
    between_storeys = zip([0, *heads], [*sills, eaves], strict=True)
    bands = [Box(0, wall.length, bottom, top) for bottom, top in between_storeys if top > bottom]
    piers = [
        Box(left, right, sill, head)
        for sill, head in zip(sills, heads, strict=True)
        for left, right in zip([0, *rights], [*lefts, wall.length], strict=True)
    ]
    yield Part(name, Kind.FACE, wall.triangles(uncovered(bands + piers, hidden), _SHEET))

    for storey, (sill, head) in enumerate(zip(sills, heads, strict=True), 1):
        for number, (left, right) in enumerate(zip(lefts, rights, strict=True), 1):
            opening = Box(left, right, sill, head)
            if any(opening.overlaps(cover) for cover in hidden):
                yield Part(name, Kind.FACE, wall.triangles(uncovered([opening], hidden), _SHEET))
                continue
            glass = opening._replace(inner=-facade.reveal, outer=-facade.reveal)
            yield Part(f"{title} window {storey}.{number}", Kind.WINDOW, wall.triangles([glass], _SHEET))
            for triangles in _shades(wall, facade, opening, eaves):
                yield Part("Shades", Kind.SHADE, triangles)


def _extension_roof(one: Attached, others: Sequence[Attached]) -> Array:
    """Less what the others take up. Seen from above, a box's left and right are x, and its bottom and top y."""

    def from_above(block: Attached) -> Box:
        x, y, _ = block.corners.T
        return Box(x.min(), x.max(), y.min(), y.max())

    pieces = uncovered([from_above(one)], [from_above(other) for other in others])
    outlines = [[(x0, y0, 0), (x1, y0, 0), (x1, y1, 0), (x0, y1, 0)] for x0, x1, y0, y1, *_ in pieces]
    return np.reshape([fan(np.array(corners)) for corners in outlines], (-1, 3, 3)) + one.height * UP


def _extension(house: HouseDesign, blocks: list[Attached], index: int, notes: list[str]) -> Iterator[Part]:
    one = blocks[index]
    title = f"Extension {index + 1}"
    extension = one.extension
    given = house.extensions[index]
    moved = abs(extension.along - given.along) + abs(extension.width - given.width)
    if moved > _UNNOTICED or extension.storeys < given.storeys:
        notes.append(f"{title} was made narrower or lower, or slid along, to fit its wall.")
    earlier = blocks[:index]
    later = blocks[index + 1 :]
    solids = [*body(house), *(other.corners for other in earlier + later)]
    glazing = {name: getattr(extension, name) for name in ("windows", "window_width", "window_height", "sill")}
    for wall in one.walls:
        asked = replace(getattr(house, wall.side), **glazing) if wall.side == extension.side else Facade()
        facade = _fitted(asked, wall, 1, house.storey_height)
        if asked.windows and facade != asked:
            notes.append(f"The windows of {title.lower()} were made fewer, smaller or lower, to fit it.")
        hidden = covers(wall, solids, [other.corners for other in earlier])
        yield from _wall(f"{title} {wall.side}", wall, facade, extension.storeys, house.storey_height, hidden)
    above = [other for other in earlier if other.height >= one.height]
    above += [other for other in later if other.height > one.height]
    yield Part(f"{title} roof", Kind.FACE, _extension_roof(one, above))


def house_scene(house: HouseDesign) -> Scene:
    """The house among its neighbours. What had to be changed to fit is in the scene's notes."""
    notes = []
    wing = fitting_wing(house)
    if wing < house.wing:
        notes.append("The wings were made thinner, to leave an open space. Widen the building, or thin the wings.")
    rings = outline(house, wing)
    walls = [wall for ring in rings for wall in ring]
    blocks = [attached(extension, house) for extension in house.extensions]
    parts = list[Part]()
    for wall in walls:
        asked: Facade = getattr(house, wall.side)
        share = wall.length / sum(other.length for other in walls if other.side == wall.side)
        facade = _fitted(asked, wall, share, house.storey_height)
        fewer = facade.windows < int(asked.windows * share)
        resized = replace(facade, windows=asked.windows) != asked
        if asked.windows and (fewer or resized):
            notes.append(f"The windows of the {wall.name.lower()} wall were made fewer, smaller or lower, to fit it.")
        hidden = covers(wall, [block.corners for block in blocks])
        parts += _wall(wall.name, wall, facade, house.storeys, house.storey_height, hidden)
    for ring in rings:
        parts += _roof(house, ring, wing)
    for index in range(len(blocks)):
        parts += _extension(house, blocks, index, notes)
    # Shades come last, so that faces and windows keep their numbers when shades are added.
    parts.sort(key=lambda part: list(Kind).index(part.kind))
    middle = np.array([house.east, house.north, 0])
    parts = [replace(part, triangles=turned(part.triangles, house.rotation) + middle) for part in parts]

    numbered = list(enumerate(house.neighbours, 1))
    around = [neighbour_part(one, number) for number, one in numbered]
    scene = scene_of(parts + around, notes)
    if not any(one.kind == "tree" and one.deciduous for one in house.neighbours):
        return scene
    in_winter = [
        neighbour_part(one, number, bare=True) if one.deciduous else part
        for (number, one), part in zip(numbered, around, strict=True)
    ]
    return replace(scene, bare=scene_of(parts + in_winter, notes))
