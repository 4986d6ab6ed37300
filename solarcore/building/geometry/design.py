"""The few numbers that describe a house, and their limits. Lengths are in metres and angles in degrees."""

import math
from dataclasses import dataclass, fields
from numbers import Real
from typing import Any

import numpy as np

from solarcore.arrays import Array
from solarcore.building.geometry.triangles import turned
from solarcore.errors import InputError, quoted

SIDES = ("front", "right", "back", "left")
MOST_NEIGHBOURS = 400
MOST_EXTENSIONS = 8
MOST_GARDENS = 8
MOST_CORNERS = 400  # of one neighbour's outline
Ring = tuple[tuple[float, float], ...]
SQUARE: Ring = ((-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5))
CHOICES = {
    "footprint": ("rectangle", "L", "courtyard"),
    "roof": ("flat", "single", "gable", "hip"),
    "kind": ("building", "tree"),
    "side": SIDES,
}
LIMITS: dict[str, tuple[float, float]] = {
    "width": (1, 150),
    "depth": (1, 150),
    "height": (1, 300),
    "wing": (1, 50),
    "storeys": (1, 20),
    "storey_height": (2, 10),
    "rotation": (-360, 360),
    "pitch": (1, 60),
    "windows": (0, 12),
    "window_width": (0.2, 30),
    "window_height": (0.2, 9),
    "sill": (0, 8),
    "overhang": (0, 5),
    "overhang_gap": (0, 2),
    "overhang_sides": (0, 3),
    "fins": (0, 3),
    "reveal": (0, 0.45),
    "distance": (0, 500),
    "direction": (0, 360),
    "east": (-350, 350),
    "north": (-350, 350),
    "along": (-75, 75),
    "mapped": (0, 100_000),
}
# With room for a terrace or a station
_NEIGHBOUR_LIMITS = LIMITS | {"width": (1, 1000), "depth": (1, 1000), "east": (-500, 500), "north": (-500, 500)}
_COUNTS = ("storeys", "windows", "mapped")


def limits_of(record: Any) -> dict[str, tuple[float, float]]:
    """The least and greatest value of each of a record's numbers."""
    return _NEIGHBOUR_LIMITS if isinstance(record, Neighbour) else LIMITS


def _checked_flag(name: str, value: Any) -> bool:
    if value not in (True, False):
        raise InputError(f"Give {name} as True or False, not {quoted(value)}.")
    return bool(value)


def _checked_number(name: str, value: Any, low: float, high: float) -> float:
    is_count = name in _COUNTS
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if not (is_number and low <= float(value) <= high) or (is_count and value % 1):
        kind = "a whole number" if is_count else "a number"
        raise InputError(f"Give the {name.replace('_', ' ')} as {kind} from {low:g} to {high:g}, not {quoted(value)}.")
    return int(value) if is_count else float(value)


def _check(record: Any) -> None:
    """Refuse a field outside its choices or limits, and store each number as a plain int or float."""
    for field in fields(record):
        name = field.name
        value = getattr(record, name)
        if name in CHOICES and value not in CHOICES[name]:
            raise InputError(f"There is no {name} {quoted(value)}. Use one of: {', '.join(CHOICES[name])}.")
        if field.type is bool:
            object.__setattr__(record, name, _checked_flag(name, value))
        elif name in LIMITS:
            object.__setattr__(record, name, _checked_number(name, value, *limits_of(record)[name]))


def _checked_outline(outline: Any) -> tuple[Ring, ...]:
    refusal = InputError(
        f"Give an outline as rings of three or more (x, y) corners, each from −0.5 to 0.5, and {MOST_CORNERS} at most."
    )
    try:
        rings = tuple(tuple((float(x), float(y)) for x, y in ring) for ring in outline)
    except (TypeError, ValueError) as fault:
        raise refusal from fault
    within = all(abs(x) <= 0.5 and abs(y) <= 0.5 for ring in rings for x, y in ring)
    if not within or any(len(ring) < 3 for ring in rings) or sum(map(len, rings)) > MOST_CORNERS:
        raise refusal
    return rings


def on_ground(ring: Ring, east: float, north: float, width: float, depth: float, rotation: float) -> Array:
    """The corners, n × 3 in metres, of a ring that is given as shares of a width and a depth."""
    corners = np.array([(x * width, y * depth, 0) for x, y in ring])
    return turned(corners, rotation) + np.array([east, north, 0])


def polar(east: float, north: float) -> dict[str, Any]:
    """The `distance` and `direction` of a neighbour whose middle is so many metres east and north."""
    return {"distance": math.hypot(east, north), "direction": math.degrees(math.atan2(east, north)) % 360}


@dataclass(frozen=True)
class Facade:
    """The windows of the walls that face one way, evenly spaced, and their shades.

    Parameters
    ----------
    windows : how many on each storey, shared among the walls by their length.
    window_width, window_height : of each window, in metres.
    sill : from the floor to the window, in metres.
    overhang : how far a level shade over each window stands out, in metres.
    overhang_gap : from the top of the window up to that shade, in metres.
    overhang_sides : how far that shade passes the window on each side, in metres.
    fins : how far an upright shade on each side of the window stands out, in metres.
    reveal : how far the glass is set back in the wall, in metres.
    """

    windows: int = 0
    window_width: float = 1.2
    window_height: float = 1.3
    sill: float = 0.9
    overhang: float = 0.0
    overhang_gap: float = 0.3
    overhang_sides: float = 0.3
    fins: float = 0.0
    reveal: float = 0.0

    def __post_init__(self) -> None:
        _check(self)


@dataclass(frozen=True)
class Neighbour:
    """A flat-roofed block, or a tree with a solid crown. It stays put when the house turns or moves.

    Parameters
    ----------
    kind : "building" or "tree".
    distance : from the origin, where the house stands unless it is moved, to its own middle, in metres.
    direction : where it lies from the origin, in degrees clockwise from north.
    width, depth, height : in metres; before it is turned, its width runs east and west. A tree has no depth.
    rotation : degrees clockwise.
    windows : whether a building is taken to have windows, whose light can be assessed.
    deciduous : whether a tree is bare in winter.
    outline : a building's footprint and then its courtyards, as (x, y) shares of its width and depth from its middle.
        Without one it is a rectangle.
    guessed : whether its height is a guess.
    mapped : its number among the buildings from OpenStreetMap, or 0.
    """

    kind: str = "building"
    distance: float = 18.0
    direction: float = 180.0
    width: float = 12.0
    depth: float = 8.0
    height: float = 9.0
    rotation: float = 0.0
    windows: bool = True
    deciduous: bool = False
    outline: tuple[Ring, ...] = ()
    guessed: bool = False
    mapped: int = 0

    def __post_init__(self) -> None:
        _check(self)
        object.__setattr__(self, "outline", _checked_outline(self.outline))

    @property
    def east(self) -> float:
        return self.distance * math.sin(math.radians(self.direction))

    @property
    def north(self) -> float:
        return self.distance * math.cos(math.radians(self.direction))

    @property
    def rings(self) -> list[Array]:
        """A building's footprint and then its courtyards, each as n × 3 corners in metres."""
        placement = (self.east, self.north, self.width, self.depth, self.rotation)
        return [on_ground(ring, *placement) for ring in self.outline or (SQUARE,)]


@dataclass(frozen=True)
class Extension:
    """A flat-roofed block against one side of the house. It turns and moves with the house.

    Parameters
    ----------
    side : "front", "right", "back" or "left".
    along : from the middle of that side to its own middle, in metres, to the right as seen from outside.
    width, depth : along the wall, and out from it, in metres.
    storeys : each as high as the house's, and no more of them than the house has.
    windows, window_width, window_height, sill : as in `Facade`, for its end wall. They take that side's shades.
    """

    side: str = "front"
    along: float = 0.0
    width: float = 4.0
    depth: float = 3.0
    storeys: int = 1
    windows: int = 1
    window_width: float = 2.4
    window_height: float = 2.0
    sill: float = 0.2

    def __post_init__(self) -> None:
        _check(self)


@dataclass(frozen=True)
class Garden:
    """A rectangle of level ground, whose sunshine can be assessed. It casts no shade.

    Parameters
    ----------
    east, north : from the origin to its middle, in metres.
    width, depth : in metres; before it is turned, its width runs east and west.
    rotation : degrees clockwise.
    """

    east: float = 0.0
    north: float = -9.0
    width: float = 10.0
    depth: float = 8.0
    rotation: float = 0.0

    def __post_init__(self) -> None:
        _check(self)

    @property
    def corners(self) -> Array:
        """4 × 3, in metres, anticlockwise."""
        return on_ground(SQUARE, self.east, self.north, self.width, self.depth, self.rotation)


# The fields of a house that list records: the kind of record, and how many there may be.
LISTS: dict[str, tuple[type, int]] = {
    "neighbours": (Neighbour, MOST_NEIGHBOURS),
    "extensions": (Extension, MOST_EXTENSIONS),
    "gardens": (Garden, MOST_GARDENS),
}


@dataclass(frozen=True)
class HouseDesign:
    """The fields of `House`, which describes them."""

    footprint: str = "rectangle"
    width: float = 10.0
    depth: float = 8.0
    wing: float = 5.0
    storeys: int = 2
    storey_height: float = 3.0
    rotation: float = 0.0
    roof: str = "gable"
    pitch: float = 30.0
    front: Facade = Facade(2, 2.0, 1.5, 0.8, overhang=0.6, reveal=0.1)
    right: Facade = Facade(1, reveal=0.1)
    back: Facade = Facade(2, reveal=0.1)
    left: Facade = Facade(1, reveal=0.1)
    neighbours: tuple[Neighbour, ...] = ()
    east: float = 0.0
    north: float = 0.0
    extensions: tuple[Extension, ...] = ()
    gardens: tuple[Garden, ...] = ()

    def __post_init__(self) -> None:
        _check(self)
        if not all(isinstance(facade, Facade) for facade in self.facades):
            raise InputError("Give each of front, right, back and left as a Facade.")
        for name, (kind, most) in LISTS.items():
            records = tuple(getattr(self, name))
            if len(records) > most or not all(isinstance(one, kind) for one in records):
                raise InputError(f"Give at most {most} {name}, each as a {kind.__name__}. For more, use a model.")
            object.__setattr__(self, name, records)

    @property
    def facades(self) -> tuple[Facade, ...]:
        return tuple(getattr(self, side) for side in SIDES)
