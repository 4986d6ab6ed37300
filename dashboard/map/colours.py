"""The map's colours: the offline grid's yearly figures, or NASA POWER's where the user has saved it."""

import json
from functools import lru_cache
from pathlib import Path

from solarcore.climate.power import DIFFUSE, GLOBAL
from solarcore.climate.saved_power import saved_state, saved_yearly
from solarcore.errors import InputError
from solarcore.places import wrap_longitude

COLOURS_FILE = Path(__file__).with_name("colours.json")
SQUARE_DEGREES = 3
_ROUGH = "rough"


def _cells_around(latitude: float, longitude: float) -> list[tuple[float, float]]:
    """The middles of POWER's four cells that meet at a whole degree."""
    return [(latitude + north, wrap_longitude(longitude + east)) for north in (-0.5, 0.5) for east in (-0.5, 0.5)]


@lru_cache(maxsize=1)
def _colours(state: object) -> tuple[str, str]:
    shipped = COLOURS_FILE.read_text(encoding="utf-8").strip()
    try:
        ghi = saved_yearly(GLOBAL)
        dhi = saved_yearly(DIFFUSE)
    except InputError:  # the page itself reports a damaged file
        return shipped, _ROUGH
    if not ghi:
        return shipped, _ROUGH
    rows = []
    note = "NASA POWER"
    for latitude, longitude, our_total, our_share in json.loads(shipped):
        cells = [cell for cell in _cells_around(latitude, longitude) if ghi.get(cell) and cell in dhi]
        if not cells:
            rows.append([latitude, longitude, our_total, our_share])
            note = "NASA POWER where saved"
            continue
        total = sum(ghi[cell] for cell in cells)
        their_share = 100 * sum(dhi[cell] for cell in cells) / total
        # A click weighs POWER's diffuse about equally with our model's, but is too slow to repeat for every square.
        share = (our_share + their_share) / 2
        rows.append([latitude, longitude, round(total / len(cells)), round(share)])
    return json.dumps(rows, separators=(",", ":")), note


def colours_json() -> str:
    """A row for each square of 3°: its latitude and longitude, global in kWh/m² a year, and the diffuse share in %."""
    return _colours(saved_state())[0]


def colours_note() -> str:
    """Where the colours come from, for the map's key."""
    return _colours(saved_state())[1]
