"""What every format is read into: triangles, each with its object and its material."""

from dataclasses import dataclass
from enum import IntEnum, StrEnum

from solarcore.arrays import Array
from solarcore.places import Place

UNNAMED = "Model"


class Role(StrEnum):
    """What a format's own class says an object is, in words that all formats share. It never comes from a name."""

    UNSTATED = "unstated"  # the format has no classes, or this class says nothing
    WALL = "wall"
    ROOF = "roof"
    WINDOW = "window"  # its frame too, where that is part of the object
    CURTAIN_PANEL = "curtain panel"  # glazed or not: the material tells
    DOOR = "door"  # it may hold glass
    RAILING = "railing"
    GROUND = "ground"  # terrain, roads and water
    PLANT = "plant"
    OTHER = "other"  # known to be none of these: slabs, beams, stairs, furniture


class Mark(IntEnum):
    """What the user says a triangle is. It overrules class, material and name."""

    NONE = 0
    WINDOW = 1
    OPAQUE = 2  # no window, whatever it looks like
    CONTEXT = 3  # it shades, but gets no rows
    LEFT_OUT = 4
    GROUND = 5


@dataclass(frozen=True)
class Material:
    name: str = ""
    transparency: float | None = None  # from 0, opaque, to 1, clear; None where the file does not say


@dataclass(frozen=True)
class ModelObject:
    """One object of the file. Two objects may have one name."""

    name: str = UNNAMED
    file_class: str = ""  # as the format writes it, such as IfcWindow or RoofSurface
    role: Role = Role.UNSTATED
    building: str = ""  # the building that the file puts it in; no two buildings have one name
    layer: str = ""  # the layer, group or block that holds it


@dataclass(frozen=True, eq=False)
class Room:
    """The air of one room, as a closed solid. It is not among the model's triangles."""

    name: str
    storey: str
    triangles: Array


@dataclass(frozen=True, eq=False, repr=False)
class ModelObjects:
    """A model and its surroundings, in metres, with x east, y true north and z up.

    The plan is centred on the origin. Heights are the file's own, so the ground may be at any z. Every triangle
    has an area and the file's winding, and what the user left out is gone. Objects and materials may be left with
    no triangle.
    """

    triangles: Array  # n × 3 corners × (x, y, z)
    owner: Array  # each triangle's number in `objects`
    material: Array  # each triangle's number in `materials`
    mark: Array  # each triangle's `Mark`; the surroundings are all CONTEXT
    objects: tuple[ModelObject, ...]
    materials: tuple[Material, ...]
    from_file: Array  # the 4 × 4 matrix that takes a point in the file's coordinates to these
    rooms: tuple[Room, ...] = ()
    place: Place | None = None  # where the file says it stands
    north: float = 0.0  # degrees clockwise from the top of the file's plan; already applied
    ground: float | None = None  # the ground's z, where the format fixes it
    notes: tuple[str, ...] = ()
