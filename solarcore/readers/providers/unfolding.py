"""What the layouts of their own share.

pvlib reads those that it can read from memory. Its readers for TMY2, SURFRAD and SOLRAD need a path, and an
upload never touches the disk.
"""

from collections.abc import Callable

import pandas as pd

from solarcore.errors import InputError
from solarcore.readers.tables.frames import from_frame
from solarcore.readers.tables.table import TextTable

_SERIES = ("ghi", "dhi", "dni", "temp_air", "relative_humidity", "wind_speed")
PVLIB_NAMES = {"ghi": "ghi", "dhi": "dhi", "dni": "dni"}
METRIC = {"temp_air": "°C", "wind_speed": "m/s"}


def from_pvlib(frame: pd.DataFrame) -> TextTable:
    """The readings and their flags, on the file's own clock."""
    names = [name for series in _SERIES for name in (series, f"{series}_flag") if name in frame]
    return from_frame(frame[names].astype(float).tz_localize(None).rename_axis("time"))


def require_width(lines: list[str], first_number: int, measure: Callable[[str], int], least: int) -> None:
    for number, line in enumerate(lines, first_number):
        if line.strip() and measure(line) < least:
            raise InputError(f"Line {number} is cut short. Complete that line, or download the file again.")
