"""A building described by a few numbers. Lengths are in metres and angles in degrees."""

from dataclasses import dataclass, fields, replace
from numbers import Real
from typing import TYPE_CHECKING, Any

from solarcore.errors import InputError, quoted

if TYPE_CHECKING:
    from solarcore.building.geometry.scene import Scene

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


def _check(record: Any) -> None:
    for name in (field.name for field in fields(record)):
        value = getattr(record, name)
        words = name.replace("_", " ")
        if name in CHOICES and value not in CHOICES[name]:
            raise InputError(f"There is no {words} {quoted(value)}. Use one of: {', '.join(CHOICES[name])}.")
        if name in LIMITS:
            low, high = LIMITS[name]
            number = isinstance(value, Real) and not isinstance(value, bool) and low <= float(value) <= high
            if not number or (name in _COUNTS and value % 1):
                kind = "a whole number" if name in _COUNTS else "a number"
                raise InputError(f"Give the {words} as {kind} from {low:g} to {high:g}, not {quoted(value)}.")
            object.__setattr__(record, name, int(value) if name in _COUNTS else float(value))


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
class House:
    """A building with its windows and neighbours.

    Parameters
    ----------
    footprint : "rectangle", "L" (open at the front right) or "courtyard".
    width, depth : overall, in metres; the width runs along the front.
    wing : the thickness of the wings of an L or a courtyard, in metres.
    storeys, storey_height : the walls' height is their product, in metres.
    rotation : degrees clockwise, seen from above. At 0 the front faces south, and at 90 west.
    roof : "flat", "single" (one pitch, falling to the front), "gable" or "hip".
    pitch : the roof's slope, in degrees.
    front, right, back, left : each side's windows. Right and left are as seen by someone facing the front.
    neighbours : buildings and trees around it.
    """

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

    def __repr__(self) -> str:
        return f"<House: {self.title}>"

    @property
    def facades(self) -> tuple[Facade, ...]:
        return tuple(getattr(self, side) for side in SIDES)

    @property
    def title(self) -> str:
        shape = {"rectangle": "house", "L": "L-shaped house", "courtyard": "courtyard house"}[self.footprint]
        return f"{self.storeys}-storey {shape}"

    def scene(self) -> "Scene":
        from solarcore.building.geometry.shapes import house_scene

        return house_scene(self)

    def turned(self, degrees: float) -> "House":
        """The house turned further clockwise, among the same neighbours."""
        return replace(self, rotation=(self.rotation + degrees + 180) % 360 - 180)

    def with_overhangs(self, depth: float) -> "House":
        changed: dict[str, Any] = {side: replace(getattr(self, side), overhang=depth) for side in SIDES}
        return replace(self, **changed)


def worked_house(latitude: float) -> House:
    """The example: its front roughly towards the equator, with a neighbour to the east and a tree to the west."""
    north = latitude >= 0
    return House(
        rotation=-15 if north else -165,
        neighbours=(
            Neighbour("building", 16, 105 if north else 75, 8, 12, 9),
            Neighbour("tree", 12, 250 if north else 290, 5, 5, 8),
        ),
    )
