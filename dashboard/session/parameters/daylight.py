"""The Building page's daylight: the room, its finishes, and which sunshine counts."""

from dashboard.session.parameters.parsers import Parameter, list_of, number, one_of, short_text

DAYLIGHT_PARTS = ("inside", "outside")
ROOM_METRES = (1.5, 30.0)


def _span(text: str) -> tuple[float, ...]:
    return tuple(sorted(list_of(number(0, 24), [2])(text)))


PARAMETERS: dict[str, Parameter] = {
    "daylight_part": Parameter(DAYLIGHT_PARTS[0], one_of(DAYLIGHT_PARTS)),
    "daylight_room": Parameter(None, short_text),
    "daylight_garden": Parameter(None),
    "room_width": Parameter(4.0, number(*ROOM_METRES)),
    "room_depth": Parameter(4.5, number(*ROOM_METRES)),
    "room_walls": Parameter(0.5, number(0, 0.95)),
    "room_floor": Parameter(0.2, number(0, 0.95)),
    "room_ceiling": Parameter(0.7, number(0, 0.95)),
    "room_glass": Parameter(0.7, number(0.05, 1)),
    "sun_span": Parameter((0.0, 24.0), _span),
    "sun_lowest": Parameter(0, number(0, 45, round)),
}
