"""Greensboro's typical year worked out by pvlib alone, for the site's sentences and tables to be held against."""

import re
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pvlib

FILE = Path(pvlib.__file__).parent / "data" / "723170TYA.CSV"
LATITUDE = 36.1
LONGITUDE = -79.95
SUMMER = [6, 7, 8]
QUARTERS = ([12, 1, 2], [3, 4, 5], SUMMER, [9, 10, 11])
FACADES = dict(
    zip(
        ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west"),
        range(0, 360, 45),
        strict=True,
    )
)


def numbers(text):
    """Every number in a sentence, in order. Units such as m² hold none."""
    return [float(found.replace(",", "")) for found in re.findall(r"(?<![\w.])[-+]?\d+(?:,\d{3})*(?:\.\d+)?", text)]


@cache
def hours():
    """The file's rows at the middle of each hour, with the sun."""
    table, _ = pvlib.iotools.read_tmy3(FILE, coerce_year=1990)
    table = table[["ghi", "dhi", "dni", "temp_air"]].shift(-30, "min")
    position = pvlib.solarposition.get_solarposition(table.index, LATITUDE, LONGITUDE)
    return table.join(position[["zenith", "azimuth"]]).assign(normal=pvlib.irradiance.get_extra_radiation(table.index))


def by_month(watts):
    """Totals in kWh/m², for months 1 to 12."""
    return watts.groupby(watts.index.month).sum() / 1000


@cache
def parts_on(tilt, azimuth):
    """Monthly totals of direct, sky and ground light under Hay and Davies's sky, over grass."""
    rows = hours()
    parts = pvlib.irradiance.get_total_irradiance(
        tilt, azimuth, rows["zenith"], rows["azimuth"], rows["dni"], rows["ghi"], rows["dhi"],
        dni_extra=rows["normal"], albedo=0.2, model="haydavies",
    )  # fmt: skip
    return by_month(parts[["poa_direct", "poa_sky_diffuse", "poa_ground_diffuse"]])


def on(tilt, azimuth, months=range(1, 13)):
    return parts_on(tilt, azimuth).loc[list(months)].to_numpy().sum()


def best_tilt(months=range(1, 13)):
    return max(np.arange(0, 70, 2), key=lambda tilt: on(tilt, 180, months))


def in_solar_time(column):
    """Twelve rows of 24 hourly means, moved from the clock to mean solar time."""
    rows = hours()
    table = pd.pivot_table(rows, column, rows.index.month, rows.index.hour).to_numpy()
    behind = (75 + LONGITUDE) / 15
    return np.array([np.interp(np.arange(24) - behind, np.arange(24), row, period=24) for row in table])
