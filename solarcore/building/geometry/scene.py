"""Triangles in named surfaces: what every kind of building becomes before it is lit."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property

import numpy as np

from solarcore.arrays import Array, ratio
from solarcore.building.geometry.fabric import FLUSH, Fabric, Stuff
from solarcore.building.geometry.triangles import Faces, area_vectors, turned

__all__ = ["Kind", "Part", "Scene", "area_vectors", "scene_of", "turned"]

_FLAT = 0.95  # the length of a surface's mean normal, above which it counts as one plane


class Kind(StrEnum):
    FACE = "face"
    WINDOW = "window"
    SHADE = "shade"  # overhangs, fins, reveals and frames: drawn in colour, but not listed
    NEIGHBOUR = "neighbour"
    TREE = "tree"
    TRIM = "trim"  # in an envelope, the rows of edges, ledges and undersides
    GROUND = "ground"  # a model's own terrain
    LAND = "land"  # terrain that is drawn, but not listed: the surroundings', a bank, or what was filled in


@dataclass(frozen=True, eq=False)
class Part:
    """One surface's triangles, n × 3 corners × (x, y, z), anticlockwise when seen from outside."""

    name: str
    kind: Kind
    triangles: Array


@dataclass(frozen=True, eq=False, repr=False)
class Scene(Faces):
    """What is exposed to the outdoors, facing outwards. Metres; x east, y north, z up, with the ground at z = 0."""

    owner: Array  # each triangle's surface
    names: tuple[str, ...]
    kinds: tuple[Kind, ...]
    notes: tuple[str, ...] = ()
    whole: Fabric | None = None  # where there is more than these triangles
    regrouped: "Scene | None" = None  # the same triangles by building and direction, where the surfaces are objects
    buildings: tuple[str, ...] = ()  # each surface's, in a regrouped scene
    unexposed: tuple[str, ...] = ()  # the objects that are wholly indoors, covered or underground
    bare: "Scene | None" = None  # the same surfaces when some trees have dropped their leaves
    level: float = 0.0  # the ground's height among a model's own objects

    def __repr__(self) -> str:
        return f"<Scene: {len(self.names)} surfaces, {len(self.triangles):,} triangles>"

    @cached_property
    def fabric(self) -> Fabric:
        """What the light is traced among."""
        if self.whole is not None:
            return self.whole
        stuff = np.where(self.flags(Kind.WINDOW), Stuff.GLAZING, Stuff.OPAQUE)
        return Fabric(self.triangles, stuff, self.owner)

    @property
    def lift(self) -> float:
        """Metres off these triangles at which light is taken: clear of any face that is flush with them."""
        return self.fabric.lift + (0 if self.whole is None else FLUSH)

    @property
    def envelope(self) -> "Scene":
        """The scene whose surfaces are each building's walls and roofs by direction, and its windows."""
        return self.regrouped or self

    @cached_property
    def surface_areas(self) -> Array:
        return np.bincount(self.owner, self.areas, len(self.names))

    def surface_means(self, values: Array) -> Array:
        """Each surface's mean, weighted by area, of values on the triangles."""
        return ratio(np.bincount(self.owner, values * self.areas, len(self.names)), self.surface_areas, 0)

    @cached_property
    def _mean_normals(self) -> Array:
        return np.array([self.surface_means(axis) for axis in self.normals.T])

    @cached_property
    def is_flat(self) -> Array:
        """For each surface, whether it faces one way."""
        return np.linalg.norm(self._mean_normals, axis=0) > _FLAT

    @cached_property
    def tilts(self) -> Array:
        """Degrees: of a flat surface's plane, or the mean over a bent one."""
        east, north, up = self._mean_normals
        each = np.arccos(np.clip(self.normals[:, 2], -1, 1))
        radians = np.where(self.is_flat, np.arctan2(np.hypot(east, north), up), self.surface_means(each))
        return np.degrees(radians).round(1)

    @cached_property
    def azimuths(self) -> Array:
        east, north, _ = self._mean_normals
        return np.degrees(np.arctan2(east, north)).round(1) % 360

    def of_kind(self, *kinds: Kind) -> Array:
        """The numbers of the surfaces of these kinds."""
        return np.flatnonzero([kind in kinds for kind in self.kinds])

    def flags(self, *kinds: Kind) -> Array:
        """For each triangle, whether its surface is of one of these kinds."""
        return np.isin(self.owner, self.of_kind(*kinds))

    @cached_property
    def listed(self) -> Array:
        """The surfaces that results are given for."""
        return self.of_kind(Kind.FACE, Kind.WINDOW, Kind.TRIM, Kind.GROUND)

    @property
    def building_count(self) -> int:
        envelope = self.envelope
        if not envelope.buildings:
            return 1
        return len({envelope.buildings[number] for number in envelope.of_kind(Kind.FACE, Kind.WINDOW, Kind.TRIM)})

    def turned(self, degrees: float) -> "Scene":
        """The scene turned clockwise about the origin. Its surfaces keep their names."""
        whole = self.whole.turned(degrees) if self.whole else None
        triangles = turned(self.triangles, degrees)
        regrouped = replace(self.regrouped, triangles=triangles, whole=whole) if self.regrouped else None
        bare = self.bare.turned(degrees) if self.bare else None
        return replace(self, triangles=triangles, whole=whole, regrouped=regrouped, bare=bare)

    def shaded_by(self, triangles: Array) -> "Scene":
        """The same surfaces, with more in the light's way."""
        bare = self.bare.shaded_by(triangles) if self.bare else None
        return replace(self, whole=self.fabric.with_opaque(triangles), regrouped=None, bare=bare)


def scene_of(parts: Iterable[Part], notes: Sequence[str] = ()) -> Scene:
    """Gather parts into a scene. Parts of one name become one surface."""
    filled = [part for part in parts if len(part.triangles)]
    kinds = {part.name: part.kind for part in filled}
    numbers = {name: number for number, name in enumerate(kinds)}
    owner = np.repeat([numbers[part.name] for part in filled], [len(part.triangles) for part in filled])
    triangles = np.concatenate([part.triangles for part in filled], dtype=float)
    return Scene(triangles, owner, tuple(kinds), tuple(kinds.values()), tuple(notes))
