"""Which unit a model is drawn in, from the size of its walls, and the question to ask where that cannot tell."""

import math
import re
from dataclasses import dataclass

import numpy as np

from solarcore.arrays import Array
from solarcore.building.files.mesh import METRES_PER, Mesh
from solarcore.building.geometry.scene import area_vectors
from solarcore.errors import InputError

UNIT_NAMES = {"m": "metres", "cm": "centimetres", "mm": "millimetres", "ft": "feet", "in": "inches"}
PERSON_METRES = 1.75

# What a building can be, in metres.
_LOWEST = 2.2  # a shed
_TALLEST = 830  # Burj Khalifa
_SMALLEST_MODEL = 0.25  # across; a single solar panel is larger
_LOW_WALL = 1.5  # a typical wall's height, where openings have cut the walls into pieces
_SHORT_WALL = 1.5  # its length
_NARROW_HOUSE = 6.0
_SMALL_OBJECT = 0.5  # across; most objects of a model are larger than this
_TALL_WINDOW = 3.2  # most windows are lower, and 3.2 feet is a low one
_DISTRICT_WALL = 70  # towers are taller than this, but not longer

_GLAZED = re.compile(r"(?i)window|glass|glaz|fenster")


@dataclass(frozen=True)
class Sizes:
    """A model's measures, in its own unit."""

    width: float  # along x
    depth: float
    height: float
    wall_height: float  # of the median plumb triangle, by area; 0 where there is none
    wall_length: float
    object_size: float  # the median object's longest side
    window_height: float  # of the median object that is called a window, or is clear; 0 where there is none

    def words(self, metres: float) -> str:
        sides = (side * metres for side in (self.width, self.depth, self.height))
        return " × ".join(f"{side:,.0f}" if side >= 100 else f"{side:.3g}" for side in sides) + " m"


class UnitQuestion(InputError):
    """The file does not state its unit, and several would make a building of it."""

    def __init__(self, sizes: Sizes) -> None:
        self.sizes = sizes
        self.units = tuple(unit for unit in ("m", "ft", "in", "cm", "mm") if _can_be(sizes, METRES_PER[unit]))
        choices = "; ".join(
            f"in {UNIT_NAMES[unit]} ({unit}), {sizes.words(METRES_PER[unit])}, "
            f"{sizes.height * METRES_PER[unit] / PERSON_METRES:,.1f} times as tall as a person"
            for unit in self.units
        )
        super().__init__(
            f"Which unit is this model drawn in? The file does not say. It would measure: {choices}. Give the unit.",
            "model_unit",
        )


def unit_with(metres: float) -> str | None:
    """The name of the unit of so many metres, if it is one of ours."""
    return next((unit for unit, own in METRES_PER.items() if math.isclose(own, metres, rel_tol=1e-4)), None)


def unit_words(metres: float) -> str:
    unit = unit_with(metres)
    return UNIT_NAMES[unit] if unit else f"units of {metres:g} m"


def _median(values: Array, weights: Array) -> float:
    if not len(values):
        return 0.0
    return float(np.quantile(values, 0.5, weights=weights, method="inverted_cdf"))


def sizes_of(mesh: Mesh, triangles: Array) -> Sizes:
    """`triangles` are the mesh's, with z up."""
    vectors = area_vectors(triangles)
    areas = np.linalg.norm(vectors, axis=1)
    plumb = np.abs(vectors[:, 2]) < 0.1 * areas
    extents = np.ptp(triangles, axis=1)
    low = np.full((len(mesh.objects), 3), np.inf)
    high = np.full((len(mesh.objects), 3), -np.inf)
    np.minimum.at(low, mesh.owner, triangles.min(axis=1))
    np.maximum.at(high, mesh.owner, triangles.max(axis=1))
    clear = np.array([bool(_GLAZED.search(one.name)) or (one.transparency or 0) > 0.3 for one in mesh.materials])
    called = np.array([bool(_GLAZED.search(name)) for name in mesh.names])
    glazed = plumb & (clear[mesh.material] | called[mesh.owner])
    width, depth, height = np.ptp(triangles, axis=(0, 1)).tolist()
    return Sizes(
        width=width,
        depth=depth,
        height=height,
        wall_height=_median(extents[plumb, 2], areas[plumb]),
        wall_length=_median(np.hypot(extents[plumb, 0], extents[plumb, 1]), areas[plumb]),
        object_size=float(np.median((high - low)[np.unique(mesh.owner)].max(axis=1))),
        window_height=_median(extents[glazed, 2], np.ones(glazed.sum())),
    )


def _can_be(sizes: Sizes, metres: float) -> bool:
    return _LOWEST <= sizes.height * metres <= _TALLEST


def _fits_inches(sizes: Sizes) -> bool:
    """Whether it would make a building even in inches. A district or a tower in metres would be a doll's house."""
    inch = METRES_PER["in"]
    return (
        sizes.height * inch >= _LOWEST
        and min(sizes.width, sizes.depth) * inch >= _LOWEST
        and sizes.wall_height * inch >= _LOW_WALL / 2
        and sizes.wall_length >= max(_DISTRICT_WALL, _SHORT_WALL / inch)
        and sizes.object_size * inch >= _SMALL_OBJECT
        and not 0 < sizes.window_height < _TALL_WINDOW
    )


def _fits_metres(sizes: Sizes) -> bool:
    # Terrain may rise further than any building does, but it has no walls to match.
    return sizes.wall_height <= _TALLEST and (sizes.height <= _TALLEST or 0 < sizes.wall_height < _DISTRICT_WALL)


def _fits(sizes: Sizes, unit: str) -> bool:
    """Whether it makes a building of a usual size."""
    metres = METRES_PER[unit]
    return sizes.height * metres >= _LOWEST and (sizes.wall_height or sizes.height) * metres >= _LOW_WALL


def likely_unit(sizes: Sizes) -> str | None:
    """None where inches, and so feet and metres too, could be meant."""
    in_metres = _fits_metres(sizes)
    if in_metres and not _fits_inches(sizes):
        return "m"
    if _fits(sizes, "mm") or sizes.height * METRES_PER["in"] > _TALLEST / 10:
        return "mm" if _fits(sizes, "mm") or sizes.wall_height * METRES_PER["mm"] > _SMALL_OBJECT else None
    if _fits(sizes, "cm") and min(sizes.width, sizes.depth) * METRES_PER["cm"] >= _NARROW_HOUSE:
        return "cm"
    return None


def _is_absurd(sizes: Sizes, metres: float) -> bool:
    longest = max(sizes.width, sizes.depth, sizes.height)
    return longest * metres < _SMALLEST_MODEL or sizes.wall_height * metres > _TALLEST


@dataclass(frozen=True)
class UnitChoice:
    metres: float  # in one unit of the file
    origin: str  # "given", "stated", "detected" or "assumed"
    note: str = ""


def _given(unit: str, stated: float | None, sizes: Sizes) -> UnitChoice:
    metres = METRES_PER[unit]
    likely = likely_unit(sizes)
    other = None
    if stated and not _is_absurd(sizes, stated) and unit_with(stated) != unit and likely != unit:
        other = unit_words(stated)
    elif likely and likely != unit and (unit == "m" or _is_absurd(sizes, metres)):
        other = UNIT_NAMES[likely]
    if other is None:
        return UnitChoice(metres, "given")
    note = f"The model was read in {UNIT_NAMES[unit]}, but it seems to be in {other}."
    return UnitChoice(metres, "given", f"{note} Check the unit: the areas depend on it.")


def _stated(metres: float, sizes: Sizes) -> UnitChoice:
    likely = likely_unit(sizes)
    says = f"The file says that it is in {unit_words(metres)}, which makes it {sizes.words(metres)}."
    if likely and _is_absurd(sizes, metres) and unit_with(metres) != likely:
        note = f"{says} It was read in {UNIT_NAMES[likely]} instead. If that is wrong, give the unit."
        return UnitChoice(METRES_PER[likely], "detected", note)
    if metres == 1 and likely != "m":
        return UnitChoice(metres, "stated", f"{says} If that is too large, give the unit.")
    return UnitChoice(metres, "stated")


def choose_unit(given: str | None, stated: float | None, sizes: Sizes) -> UnitChoice:
    """The user's word, then the file's, then the model's size. Raises `UnitQuestion` if none of them tells."""
    if given:
        return _given(given, stated, sizes)
    if stated:
        return _stated(stated, sizes)
    likely = likely_unit(sizes)
    if likely is None:
        raise UnitQuestion(sizes)
    metres = METRES_PER[likely]
    read = f"The model was read in {UNIT_NAMES[likely]}, which makes it {sizes.words(metres)}"
    if likely != "m":
        return UnitChoice(metres, "detected", f"{read}. If that is wrong, give the unit.")
    if sizes.window_height > _TALL_WINDOW and _can_be(sizes, METRES_PER["ft"]):
        note = (
            f"{read}, with windows {sizes.window_height:.1f} m high. If it is drawn in feet or inches, give the unit."
        )
        return UnitChoice(metres, "assumed", note)
    return UnitChoice(metres, "assumed")
