"""A skyline from a horizon file of PVGIS or PVsyst, or from PVGIS's map of the terrain."""

import json
import re
import unicodedata
from dataclasses import dataclass

import numpy as np

from solarcore.arrays import Array
from solarcore.errors import InputError
from solarcore.provenance import Origin
from solarcore.site.assessment import Assessment
from solarcore.site.surfaces.planes import COMPASS, compass_word

FEWEST_HEIGHTS = 4
MOST_HEIGHTS = 720
LARGEST_FILE_BYTES = 1_000_000
_LOWEST_DIP = -10  # from a summit the horizon lies a little below level
_WIDE_GAP = 60  # degrees of azimuth; a whole hill could hide in it
_AZIMUTH_ROUNDING = 0.06  # degrees; files give azimuths to one decimal
_GAP_ROUNDING = 0.11  # the same, at both ends of a gap
_NUDGE = 1e-6  # degrees
_PVGIS_COLUMNS = 6
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_FROM_SOUTH = re.compile(r"(?i)H_hor|\b0\W{0,3}=\s*S(outh)?\b|\bS(outh)?\s*=\s*0\b")
_FROM_NORTH = re.compile(r"(?i)\b0\W{0,3}=\s*N(orth)?\b|\bN(orth)?\s*=\s*0\b")
_EXPECTED = "Give a PVGIS or PVsyst horizon file: an azimuth and a height in degrees on each line, or heights alone."


@dataclass(frozen=True, repr=False)
class Skyline:
    """`heights` in degrees at equal steps clockwise from north, as `Surface` takes them, and how they were read."""

    heights: tuple[float, ...]
    reading: str

    def __repr__(self) -> str:
        return f"<Skyline: {skyline_in_words(self.heights)}>"


def skyline_in_words(heights: tuple[float, ...]) -> str:
    if not any(heights):
        return "open"
    if len(heights) == len(COMPASS):
        return ", ".join(f"{side} {height:g}°" for side, height in zip(COMPASS, heights, strict=True) if height)
    side = compass_word(360 * int(np.argmax(heights)) / len(heights))
    return f"{len(heights)} heights, the highest {max(heights):g}° to the {side}"


def holds_terrain(site: Assessment) -> bool:
    """Whether the hills already shade every month: a sensor stood in their shadow, and PVGIS adds it to its files."""
    if site.record is None or not site.measured_months.all():
        return False
    return site.provenance["ghi"].origin is Origin.MEASURED or "PVGIS" in site.record.format


def _cells(line: str, commas_are_decimal: bool) -> list[str]:
    line = re.sub(r"(?i)^\s*Point_\d+\s*=", "", line)
    return re.findall(r"[^\s;,]+", line.replace(",", ".") if commas_are_decimal else line)


def _commas_are_decimal(lines: list[str]) -> bool:
    numeric = [line.strip() for line in lines if not re.search(r"[^\W\d_]", line)]
    if not numeric or any("." in line for line in numeric):
        return False
    has_other_separator = any(re.search(r"\d[;\t ]+-?\d", line) for line in numeric)
    # Heights alone, such as 2,5: as pairs, their azimuths would never leave the north-east.
    heights_alone = all(re.fullmatch(r"([0-8]?\d(,\d+)?)?", line) for line in numeric)
    return has_other_separator or heights_alone


def _is_faulty(number: int, cells: list[str], points: list[int], width: int) -> bool:
    """Whether line `number` would turn or flatten the skyline unseen. `points` are the lines of numbers alone."""
    is_number = [bool(_NUMBER.fullmatch(cell)) for cell in cells]
    if all(is_number):
        return (len(cells) == 1) != (width == 1)
    if points[0] < number < points[-1] and not cells[0].startswith("#"):
        return True
    like_a_point = len(cells) == width and any(is_number)
    return like_a_point and (number > points[-1] or is_number[0])


def _rows(text: str) -> list[list[float]]:
    """The lines that hold only numbers. Those before and after them are comments."""
    lines = re.sub('["°]', "", unicodedata.normalize("NFKC", text)).replace("−", "-").splitlines()
    commas = _commas_are_decimal(lines)
    cells = {number: found for number, line in enumerate(lines, 1) if (found := _cells(line, commas))}
    points = [number for number, found in cells.items() if all(map(_NUMBER.fullmatch, found))]
    if not points:
        return []
    width = len(cells[points[0]])
    for number, found in cells.items():
        if _is_faulty(number, found, points, width):
            raise InputError(f"Line {number} of the horizon file is not a point like the others. Mend or remove it.")
    rows = [[float(cell) for cell in cells[number]] for number in points]
    if used := re.search(r"NPtsEff\s*=\s*(\d+)", text):  # PVsyst pads its own files with unused points
        return rows[: int(used[1])]
    return rows


def _from_json(text: str) -> list[list[float]]:
    try:
        return [[float(point["A"]), float(point["H_hor"])] for point in json.loads(text)["outputs"]["horizon_profile"]]
    except (ValueError, KeyError, TypeError, RecursionError) as fault:
        raise InputError(f"This JSON file holds no PVGIS horizon profile. {_EXPECTED}") from fault


def _compass(azimuths: Array, text: str, latitude: float) -> tuple[Array, str]:
    """Degrees clockwise from north, and the convention that was taken."""
    if _FROM_NORTH.search(text) and not _FROM_SOUTH.search(text) and azimuths.min() >= 0:
        return azimuths, "clockwise from north, as the file says"
    if _FROM_SOUTH.search(text) or "PVGIS" in text:
        return azimuths + 180, "from south, with east negative, as in PVGIS"
    if azimuths.min() < 0:
        if latitude >= 0:
            return azimuths + 180, "from south, with east negative, as in PVsyst"
        return -azimuths, "from north, with east negative, as PVsyst has it south of the equator"
    if azimuths.max() <= 180:
        raise InputError(
            "The horizon file's azimuths cover only half the circle, so it is not clear where they start. Give them "
            "from −180 to 180 as PVsyst does, or from 0 to 360 clockwise from north."
        )
    return azimuths, "clockwise from north"


def _evenly(azimuths: Array, heights: Array) -> tuple[Array, str]:
    """At the file's own step if it has one, or else by the degree."""
    if abs(azimuths[-1] - azimuths[0]) == 360:  # the same direction at both ends
        azimuths = azimuths[:-1]
        heights = heights[:-1]
    # A wall's edge is two heights at one azimuth: their order in the file says which side is which.
    direction = 1 if azimuths[-1] > azimuths[0] else -1
    nudge = direction * _NUDGE * np.arange(len(azimuths))
    around = np.unique(azimuths % 360)
    gaps = np.diff(around, append=around[0] + 360)
    even = np.ptp(gaps) < _GAP_ROUNDING and len(around) == len(azimuths)
    count = len(around) if even else 360
    if even and min(around[0], gaps[0] - around[0]) > _AZIMUTH_ROUNDING:  # its points miss north
        count = max(2 * count, 360)
    count = min(count, MOST_HEIGHTS)
    found = np.interp(np.arange(count) * 360 / count, azimuths + nudge, heights, period=360)
    if gaps.max() > _WIDE_GAP and not even:
        return found, f" A gap of {gaps.max():.0f}° was bridged by a straight line."
    return found, ""


def read_skyline(content: bytes | str, latitude: float) -> Skyline:
    """Read a horizon file at its own resolution, down to half a degree.

    Parameters
    ----------
    content : the file's bytes or text. It may be PVGIS's horizon profile (CSV or JSON), heights alone at equal steps
        clockwise from north (as PVGIS takes them), or azimuth and height on each line (as PVsyst takes them).
    latitude : of the site. PVsyst counts azimuth from the equator's side.

    Returns
    -------
    A `Skyline`, whose `heights` go to `Surface` as its `horizon`.
    """
    if len(content) > LARGEST_FILE_BYTES:
        raise InputError(f"This file is too large to be a horizon. {_EXPECTED}")
    if isinstance(content, bytes):
        content = content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", "replace")
    rows = _from_json(content) if content.lstrip().startswith("{") else _rows(content)
    if len(rows) == 1:
        rows = [[height] for height in rows[0]]
    if len(rows) < FEWEST_HEIGHTS:
        raise InputError(f"The file has fewer than {FEWEST_HEIGHTS} points of a horizon. {_EXPECTED}")
    heights = np.array([row[min(len(row), 2) - 1] for row in rows])
    if len(rows[0]) == 1:
        azimuths = np.arange(len(rows)) * 360 / len(rows)
        convention = "at equal steps clockwise from north"
    else:
        azimuths = np.array([row[0] for row in rows])
        if len(rows[0]) not in (2, _PVGIS_COLUMNS) or np.abs(azimuths).max() > 360 or np.ptp(azimuths) > 360:
            raise InputError(f"The file's columns are not an azimuth and a height. {_EXPECTED}")
        # PVGIS's plainest output has no header, but six columns.
        azimuths, convention = _compass(azimuths, content if len(rows[0]) == 2 else "PVGIS", latitude)
    if wrong := [height for height in heights if not _LOWEST_DIP <= height <= 90]:
        raise InputError(f"A horizon cannot stand {wrong[0]:g}° high. {_EXPECTED}")
    even, gap = _evenly(azimuths, heights)
    return Skyline(tuple(np.maximum(even, 0).round(1).tolist()), f"{len(rows)} points, read {convention}.{gap}")
