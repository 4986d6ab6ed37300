"""The Building page: the house, how a model is read, and what is shown."""

from dashboard.session.parameters.parsers import Parameter, flag, number, one_of, position
from solarcore.building.files.saved import house_from_text, house_text
from solarcore.months import MONTHS

PERIODS = ("year", "winter", "spring", "summer", "autumn", *MONTHS)
COLOURS = ("total", "direct", "sky", "reflected", "shadow")
EDITS = ("shape", "windows", "neighbours", "file")


def _house(text: str) -> str:
    return house_text(house_from_text(text))


def _mapped_at(text: str) -> tuple[float, float]:
    return position(text.replace(",", "_"))


PARAMETERS: dict[str, Parameter] = {
    "house": Parameter(None, _house),  # None is the worked house, which faces the equator
    "house_a": Parameter(None, _house),
    "mapped_at": Parameter(None, _mapped_at),  # where the neighbours that are not in the link stand
    "mapped_at_a": Parameter(None, _mapped_at),
    "reflectance": Parameter(0.3, number(0, 0.95)),
    "feet": Parameter(None, flag),  # None follows the units of energy
    "use_mesh": Parameter(False, flag),
    "paint": Parameter(COLOURS[0], one_of(COLOURS)),
    "paint_period": Parameter(PERIODS[0], one_of(PERIODS)),
    "drawing": Parameter("3d", one_of(("3d", "plan", "elevations"))),
    "elevation_side": Parameter(0, number(0, 3, round)),
    "sun_day": Parameter(80, number(1, 365, round)),
    "sun_hour": Parameter(10.0, number(0, 24)),
    "building_edit": Parameter(EDITS[0], one_of(EDITS)),
    "building_side": Parameter("front"),
    "building_neighbour": Parameter(0),  # not used, but projects hold it
    "building_piece": Parameter("house"),
    "building_lit": Parameter(()),  # the names of the faces that are picked out in the view
    "building_shown": Parameter(False),
}
