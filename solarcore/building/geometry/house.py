"""A building described by a few numbers. Lengths are in metres and angles in degrees."""

from dataclasses import dataclass, replace
from typing import Any

from solarcore.building.geometry.design import MOST_NEIGHBOURS, SIDES, Extension, Facade, Garden, HouseDesign, Neighbour
from solarcore.building.geometry.scene import Scene
from solarcore.building.geometry.shapes import house_scene

__all__ = ["MOST_NEIGHBOURS", "SIDES", "Extension", "Facade", "Garden", "House", "Neighbour", "worked_house"]


@dataclass(frozen=True, repr=False)
class House(HouseDesign):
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
    east, north : from the origin to its middle, in metres.
    extensions : blocks against its sides.
    gardens : pieces of ground whose sunshine matters.
    """

    def __repr__(self) -> str:
        return f"<House: {self.title}>"

    @property
    def title(self) -> str:
        shape = {"rectangle": "house", "L": "L-shaped house", "courtyard": "courtyard house"}[self.footprint]
        return f"{self.storeys}-storey {shape}"

    def scene(self) -> Scene:
        """The house and its neighbours as triangles, in metres."""
        return house_scene(self)

    def turned(self, degrees: float) -> "House":
        """The house turned further clockwise, among the same neighbours."""
        return replace(self, rotation=(self.rotation + degrees + 180) % 360 - 180)

    def with_overhangs(self, depth: float) -> "House":
        """The house with overhangs of this depth, in metres, on every side."""
        changed: dict[str, Any] = {side: replace(getattr(self, side), overhang=depth) for side in SIDES}
        return replace(self, **changed)


def worked_house(latitude: float) -> House:
    """The example: its front roughly towards the equator, with a neighbour to the east and a tree to the west."""
    if latitude >= 0:
        block = Neighbour("building", distance=16, direction=105, width=8, depth=12, height=9)
        tree = Neighbour("tree", distance=12, direction=250, width=5, depth=5, height=8)
        return House(rotation=-15, neighbours=(block, tree))
    mirrored = [replace(one, direction=(180 - one.direction) % 360) for one in worked_house(0).neighbours]
    return House(rotation=-165, neighbours=tuple(mirrored))
