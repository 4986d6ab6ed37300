"""Work out the map's colour layers from the offline grid: `python -m scripts.build_map_colours`."""

import json
from pathlib import Path

import numpy as np

from solarcore import Place, assess_site
from solarcore.atmosphere import is_land
from solarcore.climate.grid import GRID_FILE

COLOURS_FILE = Path(__file__).parents[1] / "dashboard" / "map" / "colours.json"


def main() -> None:
    grid, cells = np.load(GRID_FILE), []
    for row, column in np.argwhere(grid["watts"][:, :, 6, 0] >= 0):
        centre = Place(float(grid["latitude"][row]), float(grid["longitude"][column]))
        nearby = (Place(centre.latitude + i, centre.longitude + j) for i in (0, -1, 1) for j in (0, -1, 1))
        headline = assess_site(next(filter(is_land, nearby), centre)).headline
        cells.append([centre.latitude, centre.longitude, round(headline["ghi"].value), round(headline["share"].value)])
    COLOURS_FILE.write_text(json.dumps(cells, separators=(",", ":")).replace(".0,", ",") + "\n")


if __name__ == "__main__":
    main()
