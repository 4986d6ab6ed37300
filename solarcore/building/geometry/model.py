"""A building from a mesh file: its unit, its axes, its ground, and its faces put right."""

import math
import re
from dataclasses import dataclass, field, replace

import numpy as np

from solarcore.arrays import Array
from solarcore.building.files.mesh import UNNAMED, Mesh
from solarcore.building.files.read import read_mesh
from solarcore.building.geometry.repair import is_solid, without_repeats
from solarcore.building.geometry.scene import Kind, Scene, area_vectors, turned
from solarcore.building.geometry.sides import wrong_way
from solarcore.errors import InputError, quoted
from solarcore.site.surfaces.planes import COMPASS
from solarcore.units import METRES_PER_FOOT

METRES_PER = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": METRES_PER_FOOT, "in": METRES_PER_FOOT / 12}
UNIT_NAMES = {"m": "metres", "cm": "centimetres", "mm": "millimetres", "ft": "feet", "in": "inches"}
_WIDEST = 100_000  # metres; rays are traced in single precision
_AT_GROUND = 0.05  # metres
_GLAZED = re.compile(r"(?i)window|glass|glaz|skylight|fenster|fen[eê]tre|ventana|janela|finestra")
_NOT_GLASS = re.compile(r"(?i)frame|sill|shutter|reveal")


def _stood_up(triangles: Array, up: str) -> Array:
    return triangles if up == "z" else triangles[..., [0, 2, 1]] * [1, -1, 1]


def _upright_evidence(triangles: Array) -> float:
    """How much these look like buildings with z up: standing on zero, with plumb walls and an open or flat base."""
    vectors = area_vectors(triangles)
    heights = triangles[..., 2]
    areas = np.linalg.norm(vectors, axis=1)
    low = heights.min()
    size = np.ptp(heights)
    if size == 0:
        return 2.5  # one level sheet is as likely as one wall standing on zero
    plumb = areas[np.abs(vectors[:, 2]) < 0.01 * areas].sum() / areas.sum()
    level = areas[np.abs(vectors[:, 2]) > 0.99 * areas].sum() / areas.sum()
    base = heights < low + 1e-4 * size
    stands_on_edges = (base.sum(axis=1) == 2).sum() >= 3 and not base.all(axis=1).any()
    # A sloping panel with one corner at the origin touches zero whichever way is up.
    stands_on_zero = abs(low) < 0.01 * size and plumb > 0
    return float(stands_on_zero + 1.5 * (plumb + level) + 0.9 * stands_on_edges)


def _likely_up(triangles: Array, usual: str) -> str:
    return max("zy", key=lambda up: _upright_evidence(_stood_up(triangles, up)) + 0.3 * (up == usual))


def _likely_unit(mesh: Mesh, triangles: Array) -> str:
    """Feet and inches cannot be told from size alone."""
    height = np.ptp(triangles[..., 2])
    return mesh.unit or ("mm" if height > 2000 else "cm" if height > 250 else "m")


def _ground_under(heights: Array) -> float:
    """Zero, unless the model floats far above it or is sunk to its waist."""
    low = heights.min()
    high = heights.max()
    if -_AT_GROUND < low < 0:  # paving is often drawn just under zero, and would be buried
        return float(low)
    return float(low) if low > max(30, 2 * (high - low)) or (low < -0.01 and -low > 0.4 * (high - low)) else 0.0


def _own_ground_notes(scene: Scene) -> list[str]:
    """A model's own ground hides the one whose albedo was asked for."""
    paving = (scene.normals[:, 2] > 0.99) & (np.abs(scene.triangles[..., 2]).max(axis=1) < 0.5)
    if not paving.any() or scene.areas[paving].sum() < scene.areas[~paving].sum() / 4 or paving.all():
        return []
    name = scene.names[np.bincount(scene.owner, scene.areas * paving).argmax()]
    return [
        f"{quoted(name)} covers the ground, and reflects as the buildings do. Leave it out of the model if the "
        "ground's albedo should hold there."
    ]


def _by_direction(scene: Scene) -> Scene:
    east, north, up = scene.normals.T
    side = np.rint(np.degrees(np.arctan2(east, north)) / 45).astype(int) % 8
    way = np.select([up > 0.985, up > 0.3, up > -0.3], [16, 8 + side, side], 17)
    words = [f"{part} facing {side}" for part in ("walls", "roofs") for side in COMPASS] + ["flat roofs", "undersides"]
    keys, owner = np.unique(scene.owner * len(words) + way, return_inverse=True)
    old = [divmod(int(key), len(words)) for key in keys]
    names = tuple(
        words[way].capitalize() if scene.names[number] == UNNAMED else f"{scene.names[number]}: {words[way]}"
        for number, way in old
    )
    return replace(scene, owner=owner, names=names, kinds=tuple(scene.kinds[number] for number, _ in old))


@dataclass(frozen=True)
class _Reading:
    scene: Scene
    unit: str
    up: str


@dataclass(frozen=True)
class MeshModel:
    """A building from an OBJ, STL or glTF file. Each named object is one surface.

    Parameters
    ----------
    content : the file's bytes.
    name : what to call it.
    unit : "m", "cm", "mm", "ft" or "in". None takes it from the file, or from the model's height.
    up : "z" or "y". None detects it. With y up, north is −z, as in glTF.
    north : where north lies, in degrees clockwise from the top of the model's plan.
    ground : the ground's height in the model, in metres. None is zero, or the lowest point of a model far from zero.
    split : whether to list each object's walls and roofs apart, by the way they face.
    keep_sides : whether to trust the file's winding, and turn no face over.
    """

    content: bytes = field(repr=False)
    name: str = UNNAMED
    unit: str | None = None
    up: str | None = None
    north: float = 0.0
    ground: float | None = None
    split: bool = False
    keep_sides: bool = False

    def __post_init__(self) -> None:
        if self.unit not in (None, *METRES_PER):
            raise InputError(f"There is no unit {quoted(self.unit)}. Use one of: {', '.join(METRES_PER)}.")
        if self.up not in (None, "y", "z"):
            raise InputError(f"The axis that points up is y or z, not {quoted(self.up)}.")
        if not all(isinstance(value, int | float) and math.isfinite(value) for value in (self.north, self.ground or 0)):
            raise InputError("Give north in degrees and the ground's height in metres, as plain numbers.")

    @property
    def title(self) -> str:
        return self.name

    def scene(self) -> Scene:
        return self.reading.scene

    @property
    def reading(self) -> _Reading:
        """The scene, with the unit and the up axis that were used."""
        # Python 3.11's cached_property would make every other visitor's model wait for this one.
        if "_reading" not in self.__dict__:
            self.__dict__["_reading"] = self._read()
        return self.__dict__["_reading"]

    def _read(self) -> _Reading:
        mesh = read_mesh(self.content)
        solid = is_solid(mesh.triangles.astype(float))
        if not solid.any():
            raise InputError("This model has no faces with any area. Export it as a mesh of surfaces.")
        triangles = mesh.triangles[solid].astype(float)
        notes = list[str]()
        likely_up = _likely_up(triangles, self.up or mesh.usual_up)
        if likely_up != (up := self.up or likely_up):
            notes.append(f"The model was read with {up} up, but it looks as if {likely_up} is up. Check the up axis.")
        elif self.up is None and up != mesh.usual_up:
            notes.append(f"The model was read with {up} up, as its shape suggests. If not, give the up axis.")
        triangles = _stood_up(triangles, up)
        likely_unit = _likely_unit(mesh, triangles)
        if likely_unit not in (unit := self.unit or likely_unit, mesh.unit or "m") or mesh.unit not in (None, unit):
            notes.append(
                f"The model was read in {UNIT_NAMES[unit]}, but it seems to be in {UNIT_NAMES[likely_unit]}. Check the "
                "unit: the areas depend on it."
            )
        elif self.unit is None and mesh.unit is None and unit != "m":
            notes.append(f"The model was read in {UNIT_NAMES[unit]}, as its height suggests. If not, give the unit.")
        triangles = self._placed(triangles * METRES_PER[unit], notes)
        present, owner = np.unique(mesh.owner[solid], return_inverse=True)
        names = tuple(mesh.names[number] for number in present)
        if lost := sorted(set(mesh.names) - set(names)):
            notes.append(f"Objects with no area were left out: {', '.join(map(quoted, lost[:5]))}.")
        kinds = tuple(Kind.WINDOW if _GLAZED.search(n) and not _NOT_GLASS.search(n) else Kind.FACE for n in names)
        scene = without_repeats(Scene(triangles, owner, names, kinds, np.ones(len(owner))))
        wrong = np.zeros(len(scene.owner), bool) if self.keep_sides else wrong_way(scene)
        mended = {
            "with no area left out": (~solid).sum(),
            "repeated and counted once": len(owner) - (scene.counted == 1).sum(),
            "turned to face outwards": wrong.sum(),
        }
        if any(mended.values()):
            done = ", ".join(f"{count:,} {what}" for what, count in mended.items() if count)
            notes.append(f"Some of the model's triangles were put right: {done}.")
        triangles = turned(np.where(wrong[:, None, None], scene.triangles[:, ::-1], scene.triangles), -self.north)
        scene = replace(scene, triangles=triangles)
        scene = replace(scene, notes=(*notes, *_own_ground_notes(scene)))
        return _Reading(_by_direction(scene) if self.split else scene, unit, up)

    def _placed(self, triangles: Array, notes: list[str]) -> Array:
        """About the origin and on the ground, so that survey coordinates lose no precision."""
        low = triangles.min(axis=(0, 1))
        high = triangles.max(axis=(0, 1))
        if not 0.01 < (size := (high - low).max()) < _WIDEST:
            raise InputError(
                f"Read this way, the model is {size:,.6g} m across. Check its unit, and for stray objects."
            )
        ground = _ground_under(triangles[..., 2]) if self.ground is None else self.ground
        if abs(low[2] - ground) > _WIDEST:
            raise InputError(f"The ground's height is far from the model, whose lowest point is at {low[2]:,.1f} m.")
        if self.ground is None and abs(ground) >= _AT_GROUND:
            notes.append(
                f"The model does not stand on zero, so the ground was put at its lowest point, {ground:,.1f} m."
            )
        elif low[2] < ground - _AT_GROUND:
            notes.append(f"The model reaches {ground - low[2]:,.1f} m below the ground, and gets no light there.")
        elif low[2] > ground + _AT_GROUND:
            notes.append(
                f"The model floats {low[2] - ground:,.1f} m above the ground. If not, give the ground's height."
            )
        return triangles - [*(low + high)[:2] / 2, ground]
