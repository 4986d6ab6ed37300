"""The map's colours: the offline grid's yearly figures, or NASA POWER's where the user has saved it."""

import json
from functools import lru_cache
from pathlib import Path

from solarcore.climate.power import DIFFUSE, GLOBAL
from solarcore.climate.saved_power import saved_state, saved_yearly
from solarcore.errors import InputError

COLOURS_FILE = Path(__file__).with_name("colours.json")
_ROUGH = "rough"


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
    rows = json.loads(shipped)
    rough = 0
    for row in rows:
        around = [(row[0] + north, (row[1] + east + 180) % 360 - 180) for north in (-0.5, 0.5) for east in (-0.5, 0.5)]
        cells = [cell for cell in around if ghi.get(cell) and cell in dhi]
        if not cells:
            rough += 1
            continue
        total = sum(ghi[cell] for cell in cells)
        their_share = 100 * sum(dhi[cell] for cell in cells) / total
        # A click weighs POWER's diffuse about equally with our model's, but is too slow to repeat for every square.
        row[2:] = round(total / len(cells)), round((row[3] + their_share) / 2)
    return json.dumps(rows, separators=(",", ":")), "NASA POWER where saved" if rough else "NASA POWER"


def colours_json() -> str:
    """A row for each square of 3°: its latitude and longitude, global in kWh/m² a year, and the diffuse share in %."""
    return _colours(saved_state())[0]


def colours_note() -> str:
    """Where the colours come from, for the map's key."""
    return _colours(saved_state())[1]
