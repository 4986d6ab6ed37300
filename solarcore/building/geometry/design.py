"""The few numbers that describe a house, and their limits. Lengths are in metres and angles in degrees."""

from dataclasses import dataclass, fields
from numbers import Real
from typing import Any

from solarcore.errors import InputError, quoted

SIDES = ("front", "right", "back", "left")
MOST_NEIGHBOURS = 12
CHOICES = {
    "footprint": ("rectangle", "L", "courtyard"),
    "roof": ("flat", "single", "gable", "hip"),
    "kind": ("building", "tree"),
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
}
_COUNTS = ("storeys", "windows")


def _checked_number(name: str, value: Any) -> float:
    low, high = LIMITS[name]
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
        if name in LIMITS:
            object.__setattr__(record, name, _checked_number(name, value))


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
    """A flat-roofed block, or a tree with a solid crown. It stays put when the house turns.

    Parameters
    ----------
    kind : "building" or "tree".
    distance : from the middle of the house to its own middle, in metres.
    direction : where it lies from the house, in degrees clockwise from north.
    width, depth, height : in metres; before it is turned, its width runs east and west. A tree has no depth.
    rotation : degrees clockwise.
    """

    kind: str = "building"
    distance: float = 18.0
    direction: float = 180.0
    width: float = 12.0
    depth: float = 8.0
    height: float = 9.0
    rotation: float = 0.0

    def __post_init__(self) -> None:
        _check(self)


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

    def __post_init__(self) -> None:
        _check(self)
        object.__setattr__(self, "neighbours", tuple(self.neighbours))
        if not all(isinstance(facade, Facade) for facade in self.facades):
            raise InputError("Give each of front, right, back and left as a Facade.")
        if len(self.neighbours) > MOST_NEIGHBOURS or not all(isinstance(one, Neighbour) for one in self.neighbours):
            raise InputError(f"Give at most {MOST_NEIGHBOURS} neighbours, each as a Neighbour. For more, use a model.")

    @property
    def facades(self) -> tuple[Facade, ...]:
        return tuple(getattr(self, side) for side in SIDES)
