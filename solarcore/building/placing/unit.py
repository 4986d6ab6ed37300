"""Which unit a model is drawn in, from the size of its walls, and the question to ask where that cannot tell."""

import math
import re
from dataclasses import dataclass

import numpy as np

from solarcore.arrays import Array
from solarcore.building.files.mesh import METRES_PER, Mesh
from solarcore.building.geometry.triangles import area_vectors, binned, groups, least, most
from solarcore.errors import InputError

UNIT_NAMES = {"m": "metres", "cm": "centimetres", "mm": "millimetres", "ft": "feet", "in": "inches"}
PERSON_METRES = 1.75
_ASKED = ("m", "ft", "in", "cm", "mm")

# What a building can be, in metres.
_LOWEST = 2.2  # a shed, and also the least that one is wide
_TALLEST = 830  # Burj Khalifa
_SMALLEST_MODEL = 0.25  # across; a single solar panel is larger
_LOW_WALL = 1.8
_SHORT_WALL = 1.8  # the longer pieces of a wall are at least this long, however it is cut
_NARROW_HOUSE = 6.0
_SMALL_OBJECT = 0.3  # across; most objects of a model are larger
_LOW_WINDOW = 0.8  # most windows are higher
_TALL_WINDOW = 3.2  # most windows are lower than this in metres, and higher in feet
_DISTRICT_WALL = 150  # a district's typical wall is lower, however far its terrain rises
_ROUND_STEP = 0.05
_EXACTLY = 0.001  # of that step
_MANY_ROUND = 1 / 3  # of the levels; by chance, one in 500 is round
_SLENDER = 2  # times as high as wide

_SAME_NORMAL = 0.005  # radians
_SAME_OFFSET = 0.0005  # of the model's size
_PLUMB = 0.1  # the upward part of a wall's normal, at most
_CLEAR = 0.3  # the least transparency of glass
_GLAZED = re.compile(r"(?i)window|glass|glaz|fenster")


@dataclass(frozen=True)
class Sizes:
    """A model's measures, in its own unit."""

    width: float  # along x
    depth: float
    height: float
    wall_height: float  # of the median plumb plane, by area; 0 where there is none
    wall_length: float  # of the longer plumb triangles, since the walls of a street share one plane
    object_size: float  # the median object's longest side
    window_height: float  # of the median object that is called a window, or is clear; 0 where there is none
    round_in: frozenset[str]  # the units in which many of its levels are round figures

    def words(self, metres: float) -> str:
        sides = (side * metres for side in (self.width, self.depth, self.height))
        return " × ".join(f"{side:,.0f}" if side >= 100 else f"{side:.3g}" for side in sides) + " m"


class UnitQuestion(InputError):
    """The file does not state its unit, and several would make a building of it."""

    def __init__(self, sizes: Sizes) -> None:
        self.sizes = sizes
        possible = tuple(unit for unit in _ASKED if _can_be(sizes, METRES_PER[unit]))
        self.units = possible or _ASKED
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


def _quantile(values: Array, weights: Array, share: float = 0.5) -> float:
    if not len(values):
        return 0.0
    return float(np.quantile(values, share, weights=weights, method="inverted_cdf"))


def _spans(triangles: Array, group: Array) -> Array:
    """For each triangle, the width, depth and height of its group."""
    return most(triangles.max(axis=1), group) - least(triangles.min(axis=1), group)


def _wall_height(walls: Array, vectors: Array) -> float:
    """By planes and not by triangles, which the openings of a wall make small."""
    if not len(walls):
        return 0.0
    areas = np.linalg.norm(vectors, axis=1)
    normals = vectors[:, :2] / areas[:, None]
    plan = walls[:, 0, :2] - walls[0, 0, :2]
    offsets = (normals * plan).sum(axis=1) / np.ptp(walls, axis=(0, 1)).max()
    plane = groups(*binned(normals, _SAME_NORMAL).T, binned(offsets, _SAME_OFFSET))
    return _quantile(_spans(walls, plane)[:, 2], areas)


def _round_in(heights: Array) -> frozenset[str]:
    """Architects choose round heights, which stay round only in the unit that the file is really in."""
    levels = np.unique((heights - heights.min()).round(5))[1:]
    if not len(levels):
        return frozenset()
    shares = {}
    for unit, metres in METRES_PER.items():
        steps = levels * metres / _ROUND_STEP
        shares[unit] = np.mean((np.abs(steps - steps.round()) < _EXACTLY) & (steps > 0.5))
    shares["in"] = max(shares["in"], np.mean(levels % 6 == 0))  # a design in feet and half feet
    return frozenset(unit for unit, share in shares.items() if share >= _MANY_ROUND)


def sizes_of(mesh: Mesh, triangles: Array) -> Sizes:
    """`triangles` are the mesh's, with z up."""
    vectors = area_vectors(triangles)
    areas = np.linalg.norm(vectors, axis=1)
    plumb = np.abs(vectors[:, 2]) < _PLUMB * areas
    extents = np.ptp(triangles, axis=1)
    _, first_of_object = np.unique(mesh.owner, return_index=True)
    clear = np.array([bool(_GLAZED.search(one.name)) or (one.transparency or 0) > _CLEAR for one in mesh.materials])
    called = np.array([bool(_GLAZED.search(name)) for name in mesh.names])
    glazed = plumb & (clear[mesh.material] | called[mesh.owner])
    width, depth, height = np.ptp(triangles, axis=(0, 1)).tolist()
    return Sizes(
        width=width,
        depth=depth,
        height=height,
        wall_height=_wall_height(triangles[plumb], vectors[plumb]),
        wall_length=_quantile(np.hypot(extents[plumb, 0], extents[plumb, 1]), areas[plumb], 0.75),
        object_size=float(np.median(_spans(triangles, mesh.owner)[first_of_object].max(axis=1))),
        window_height=_quantile(extents[glazed, 2], areas[glazed]),
        round_in=_round_in(triangles[..., 2]),
    )


def _can_be(sizes: Sizes, metres: float) -> bool:
    return _LOWEST <= sizes.height * metres <= _TALLEST


def _is_roomy_in_inches(sizes: Sizes) -> bool:
    return min(sizes.width, sizes.depth, sizes.height) * METRES_PER["in"] >= _LOWEST


def _fits_inches(sizes: Sizes) -> bool:
    """Whether it would make a building even in inches. A district or a tower in metres would be a doll's house."""
    inch = METRES_PER["in"]
    return (
        _is_roomy_in_inches(sizes)
        and sizes.wall_height * inch >= _LOW_WALL
        and sizes.wall_length * inch >= _SHORT_WALL
        and sizes.object_size * inch >= _SMALL_OBJECT
        and not 0 < sizes.window_height < _TALL_WINDOW
    )


def _fits_metres(sizes: Sizes) -> bool:
    return sizes.height <= _TALLEST or 0 < sizes.wall_height < _DISTRICT_WALL


def _fits_centimetres(sizes: Sizes) -> bool:
    """A large building in inches is as large in its numbers, but its walls and windows would be low."""
    centimetre = METRES_PER["cm"]
    return (
        sizes.height * centimetre >= _LOWEST
        and min(sizes.width, sizes.depth) * centimetre >= _NARROW_HOUSE
        and not 0 < sizes.wall_height * centimetre < _LOW_WALL
        and not 0 < sizes.window_height * centimetre < _LOW_WINDOW
        and sizes.round_in & {"in", "cm"} != {"in"}
    )


def likely_unit(sizes: Sizes) -> str | None:
    """The unit that makes a usual building of it. None where several do."""
    if _fits_metres(sizes) and not _fits_inches(sizes):
        return "m"
    millimetre = METRES_PER["mm"]
    if sizes.height * millimetre < _LOWEST:
        return "cm" if _fits_centimetres(sizes) else None
    is_squat = sizes.height < _SLENDER * max(sizes.width, sizes.depth)
    is_wide = min(sizes.width, sizes.depth) * millimetre >= _NARROW_HOUSE
    return "mm" if is_squat or is_wide else None  # a slender one may be a tower in centimetres or inches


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
    if metres < 1 and max(sizes.width, sizes.depth, sizes.height) * metres < _LOWEST <= sizes.height:
        return UnitChoice(metres, "stated", f"{says} If that is too small, give the unit.")
    if metres == 1 and likely != "m":
        return UnitChoice(metres, "stated", f"{says} If that is too large, give the unit.")
    return UnitChoice(metres, "stated")


def _doubt(unit: str, sizes: Sizes) -> str:
    """Why a unit that follows from the size alone may be wrong, if there is a reason."""
    inch = METRES_PER["in"]
    if unit == "cm":
        return f"In inches it would be {sizes.words(inch)}. If the size is wrong, give the unit."
    if unit != "m":
        return "If that is wrong, give the unit."
    if sizes.window_height > _TALL_WINDOW and _can_be(sizes, METRES_PER["ft"]):
        return f"Its windows are then {sizes.window_height:.1f} m high. If it is drawn in feet, give the unit."
    if sizes.round_in & {"ft", "m"} == {"ft"} and _can_be(sizes, METRES_PER["ft"]):
        return "Its heights would be round figures if it were drawn in feet. If it is, give the unit."
    if _is_roomy_in_inches(sizes) and not 0 < sizes.wall_height * inch < _LOW_WALL:
        return "If that is too large, give the unit."
    return ""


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
    doubt = _doubt(likely, sizes)
    note = f"The model was read in {UNIT_NAMES[likely]}, which makes it {sizes.words(metres)}. {doubt}"
    return UnitChoice(metres, "assumed" if likely == "m" else "detected", note if doubt else "")
