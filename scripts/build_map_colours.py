"""Work out the map's colour layers from the offline grid: `python -m scripts.build_map_colours`."""

import json

import numpy as np

from dashboard.map.colours import COLOURS_FILE, SQUARE_DEGREES
from solarcore import Place, assess_site, climate_for
from solarcore.climate.grid import land_positions
from solarcore.months import yearly_total


def main() -> None:
    land = land_positions()
    middles = np.round(land / SQUARE_DEGREES).astype(int) * SQUARE_DEGREES
    degrees_from_middle = np.linalg.norm(land - middles, axis=1)
    nearest: dict[tuple[int, int], Place] = {}  # each square shows what a click on the land nearest its middle gives
    for row in np.argsort(degrees_from_middle, kind="stable"):
        latitude, longitude = middles[row].tolist()
        nearest.setdefault((latitude, (longitude + 180) % 360 - 180), Place(*land[row].tolist()))
    cells = []
    for middle, place in sorted(nearest.items()):
        monthly = assess_site(climate_for(place, "grid")).monthly
        ghi = yearly_total(monthly["ghi"].to_numpy())
        dhi = yearly_total(monthly["dhi"].to_numpy())
        cells.append([*middle, round(ghi), round(100 * dhi / ghi)])
    COLOURS_FILE.write_text(json.dumps(cells, separators=(",", ":")) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
