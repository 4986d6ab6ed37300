"""The boxes of ASHRAE Standard 140 (BESTEST), beside the range of its example programs.

    python -m benchmarks.bestest FOLDER [--write]

FOLDER holds 600.obj, 610.obj, 620.obj, 630.obj and Denver's weather, 725650TYCST.epw.gz, from NREL's BESTEST-GSR.
"""

import sys
from functools import cache
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from benchmarks.report import markdown, publish
from solarcore.building.light.irradiation import DEFAULT_REFLECTANCE, BuildingLight, assess_building
from solarcore.readers.read import read_measurements
from solarcore.site.assessment import Assessment, assess_site

_ALBEDO = 0.2
_TRANSMITTANCE = 0.70  # face on, of the standard's two clear panes


class Case(NamedTuple):
    words: str
    box: int
    row: str  # the start of the names of its rows in the envelope
    low: float  # of the example programs of the 2020 edition
    high: float


INCIDENT = (
    Case("On the roof", 600, "Flat roof", 1663, 1670),
    Case("On the south wall", 600, "South wall", 1291, 1387),
    Case("On the east wall", 600, "East wall", 1017, 1068),
    Case("On the west wall", 600, "West wall", 903, 997),
    Case("On the north wall", 600, "North wall", 399, 477),
)
TRANSMITTED = (
    Case("Through the south window (600)", 600, "south window", 804, 826),
    Case("The same under an overhang (610)", 610, "south window", 631, 665),
    Case("Through the west window (620)", 620, "west window", 569, 624),
    Case("The same with overhang and fins (630)", 630, "west window", 390, 446),
)
# Table B8-11: what passes the glass in a year, as a percentage of what falls on it
PASSED = (
    Case("% passed by the south glass", 600, "south window", 58.7, 62.7),
    Case("% passed by the west glass", 620, "west window", 60.0, 64.0),
)


@cache
def _denver(folder: Path) -> Assessment:
    return assess_site(read_measurements(folder / "725650TYCST.epw.gz"))


@cache
def _light(folder: Path, box: int, reflectance: float) -> BuildingLight:
    return assess_building(folder / f"{box}.obj", _denver(folder), reflectance=reflectance, albedo=_ALBEDO).by_envelope


def figure(folder: Path, case: Case, reflectance: float) -> float:
    """In kWh/m² a year, or as a percentage."""
    light = _light(folder, case.box, reflectance)
    rows = light.surfaces[light.names.str.startswith(case.row)]
    incident = rows["total"].mean()
    if case in INCIDENT:
        return incident
    transmitted = light.window_heat(_TRANSMITTANCE).loc[rows.index].to_numpy().sum() / rows["area_m2"].sum()
    return 100 * transmitted / incident if case in PASSED else transmitted


def measure(folder: Path) -> pd.DataFrame:
    rows = []
    for case in (*INCIDENT, *TRANSMITTED, *PASSED):
        digits = 1 if case in PASSED else 0
        row = {"quantity": case.words, "range": f"{case.low:,.{digits}f}–{case.high:,.{digits}f}"}
        for column, reflectance in (("ours", DEFAULT_REFLECTANCE), ("ours, with a black building", 0.0)):
            found = round(figure(folder, case, reflectance), digits)
            beyond = 100 * (found / min(max(found, case.low), case.high) - 1)
            row[column] = f"{found:,.{digits}f} ({beyond:+.1f}%)" if beyond else f"{found:,.{digits}f}"
        rows.append(row)
    return pd.DataFrame(rows)


if __name__ == "__main__":
    publish("building.md", {"bestest": markdown(measure(Path(sys.argv[1])))}, "--write" in sys.argv)
