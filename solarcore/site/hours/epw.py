"""EnergyPlus weather files. One is written only where the weather besides the sunlight is real."""

import re
from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np
import pandas as pd

from solarcore.analysis.grid import HOUR_SECONDS
from solarcore.arrays import Array, filled
from solarcore.errors import InputError, quoted
from solarcore.measurements import Measurements
from solarcore.places import EARTH_RADIUS_KM, Place
from solarcore.provenance import Origin, Provenance
from solarcore.readers.providers.typical_years import epw_site
from solarcore.readers.read import File, read_measurements
from solarcore.readers.tables.unpack import unpack
from solarcore.site.assessment import Assessment
from solarcore.site.hours.build import hourly_year
from solarcore.site.hours.real import onto
from solarcore.site.hours.text import plain_ascii
from solarcore.site.hours.year import HOURS, HourlyYear
from solarcore.site.year.moments import unit_vectors
from solarcore.sky.perez_efficacy import daylight

NEEDS_WEATHER = (
    "An EPW needs real temperature, humidity and wind, and these are never invented. Use PVGIS's typical year, or "
    "give an EPW of your own to take your measured sunlight. The other formats need no weather."
)
_FIELDS = 35
_HEADER_LINES = 8
_BEGINNING = re.compile(rb"(?im)^LOCATION,[^\n]*\s+DESIGN COND")
_BEGINNING_BYTES = 5000  # how far into a file its LOCATION line is looked for
_UNKNOWN_FLAGS = "?9?9?9?9E0?9?9?9?9?9?9?9?9?9?9?9?9?9?9?9*9*9?9?9?9"
_UNKNOWN_REST = "99,99,9999,99999,9,999999999,999,.999,999,99,999,999,99"  # from sky cover on
_WEATHER = {"temp_air", "relative_humidity", "pressure", "wind_speed", "wind_direction"}
_MISSING = 9999  # for long-wave radiation and the zenith's luminance
_DEW_POINT_LIMIT = 70  # °C, either way; the format's own
_NEAR_KM = 50  # further than this from the measurements, the notes give the distance
_FAR_KM = 300  # further, and the sun's path differs by ten minutes or three degrees
# The Magnus formula's constants over water (WMO-No. 8).
_MAGNUS_SLOPE = 17.62
_MAGNUS_CELSIUS = 243.12
_USUAL_DEW_POINT = 11.0  # °C; for luminous efficacy alone, where the file has none, as Radiance assumes


class _Field(IntEnum):
    """Where each quantity stands in a row."""

    YEAR = 0
    MONTH = 1
    DAY = 2
    HOUR = 3
    MINUTE = 4
    FLAGS = 5
    TEMPERATURE = 6
    DEW_POINT = 7
    HUMIDITY = 8
    PRESSURE = 9
    EXTRATERRESTRIAL = 10  # on the horizontal, then normal
    LONGWAVE = 12
    GLOBAL = 13  # then direct and diffuse, their three illuminances, and the zenith's luminance
    WIND_DIRECTION = 20
    WIND_SPEED = 21
    SKY_COVER = 22


class _Header(IntEnum):
    """Where the header's lines stand."""

    LOCATION = 0
    HOLIDAYS = 4
    FIRST_COMMENT = 5
    SECOND_COMMENT = 6


@dataclass(frozen=True, eq=False, repr=False)
class BaseEpw:
    """The user's own EPW: its eight header lines, 8,760 rows of fields, and what our reader made of it."""

    name: str
    header: list[str]
    rows: Array
    record: Measurements

    @property
    def utc_offset(self) -> float:
        """Hours by which the clock that the file names is ahead of UTC."""
        return epw_site(self.header[_Header.LOCATION].split(","))[2]


def _from_location(file: File) -> bytes | None:
    """The EPW in a file or an archive, without any title rows above it."""
    for _, packed in unpack([file]):
        content = packed.removeprefix(b"\xef\xbb\xbf")
        if start := _BEGINNING.search(content[:_BEGINNING_BYTES]):
            return content[start.start() :]
    return None


def is_epw(content: bytes) -> bool:
    """Whether a file is an EPW, plain or packed."""
    try:
        return _from_location(("", content)) is not None
    except InputError:  # the start of a large archive of something else
        return False


def _when(row: list[str]) -> list[str]:
    """A row's month, day and hour, without leading zeros."""
    return [field.strip().lstrip("0") for field in row[_Field.MONTH : _Field.MINUTE]]


def read_base(file: File) -> BaseEpw:
    """An EPW whose weather is to be kept. 29 February is left out."""
    name = file[0]
    content = _from_location(file)
    if content is None:
        raise InputError(f"{quoted(name)} is not a plain EPW file: it does not begin with LOCATION. Choose another.")
    record = read_measurements((name.removesuffix(".gz").removesuffix(".zip"), content))
    # Latin-1 gives every byte back as it was.
    lines = [line.decode("latin-1") for line in content.splitlines() if line.strip(b", ")]
    rows = [line.split(",")[:_FIELDS] for line in lines[_HEADER_LINES:] if line.lstrip()[:1].isdigit()]
    rows = [row for row in rows if _when(row)[:2] != ["2", "29"]]
    if len(rows) != HOURS or min(map(len, rows)) < _Field.SKY_COVER or record.step_seconds != HOUR_SECONDS:
        raise InputError(f"{quoted(name)} does not hold a whole year of hours. Choose an EPW that has 8,760.")
    if _when(rows[0]) != ["1", "1", "1"]:
        raise InputError(f"{quoted(name)} does not begin on 1 January. Choose an EPW of a calendar year.")
    padded = [row + _UNKNOWN_REST.split(",")[len(row) - _Field.SKY_COVER :] for row in rows]
    return BaseEpw(name, lines[:_HEADER_LINES], np.array(padded, object), record)


def _dew_point(temperature: Array, humidity: Array) -> Array:
    """°C, from the temperature in °C and the relative humidity in %."""
    saturation = _MAGNUS_SLOPE * temperature / (_MAGNUS_CELSIUS + temperature)
    vapour = np.log(np.clip(humidity, 1, 100) / 100) + saturation
    return _MAGNUS_CELSIUS * vapour / (_MAGNUS_SLOPE - vapour)


def _whole(values: Array) -> Array:
    return np.round(values).astype(int).astype(str)


def _with_sunlight(rows: Array, year: HourlyYear, dew_point: Array, replaced: Array) -> Array:
    sun = year.calendar.sun
    rows = rows.copy()
    above = np.column_stack([sun.extraterrestrial, sun.normal * sun.sunlit])
    light = np.column_stack([year.data[["ghi", "dni", "dhi"]], daylight(year.data, sun, dew_point)])
    zenith_luminance = light[:, -1]
    zenith_luminance[np.round(zenith_luminance) == _MISSING] = _MISSING - 1
    rows[replaced, _Field.EXTRATERRESTRIAL : _Field.LONGWAVE] = _whole(above[replaced])
    rows[replaced, _Field.GLOBAL : _Field.WIND_DIRECTION] = _whole(light[replaced])
    return rows


def _file(header: list[str], rows: Array) -> bytes:
    # With a minute of 0, SAM takes each row for an instant, and places the sun half an hour early.
    rows[:, _Field.MINUTE] = "60"
    return "\r\n".join([*header, *map(",".join, rows), ""]).encode("latin-1")


def new_epw(year: HourlyYear) -> bytes:
    """An EPW from a year that has real weather. Sky cover, rain and snow are marked as missing."""
    if not set(year.data) >= _WEATHER:
        raise InputError(NEEDS_WEATHER)
    data = year.data
    place = year.place
    local = year.calendar.local
    temperature = data["temp_air"].to_numpy()
    humidity = np.minimum(data["relative_humidity"].to_numpy(), 100)
    dew_point = _dew_point(temperature, humidity)
    columns = {
        _Field.YEAR: _whole(local.year),
        _Field.MONTH: _whole(local.month),
        _Field.DAY: _whole(local.day),
        _Field.HOUR: _whole(local.hour + 1),
        _Field.FLAGS: _UNKNOWN_FLAGS,
        _Field.TEMPERATURE: np.char.mod("%.1f", temperature),
        _Field.DEW_POINT: np.char.mod("%.1f", dew_point),
        _Field.HUMIDITY: _whole(humidity),
        _Field.PRESSURE: _whole(data["pressure"].to_numpy()),
        _Field.LONGWAVE: _whole(data["longwave_down"].to_numpy()) if "longwave_down" in data else str(_MISSING),
        _Field.WIND_DIRECTION: _whole(data["wind_direction"].to_numpy()),
        _Field.WIND_SPEED: np.char.mod("%.1f", data["wind_speed"].to_numpy()),
    }
    rows = np.empty((HOURS, _FIELDS), object)
    rows[:, _Field.SKY_COVER :] = _UNKNOWN_REST.split(",")
    for field, values in columns.items():
        rows[:, field] = values
    header = [
        f"LOCATION,{plain_ascii(place.name) or 'Site'},-,-,solarcore,-,{place.latitude:.4f},{place.longitude:.4f},"
        f"{year.calendar.utc_offset:g},{place.altitude:.0f}",
        "DESIGN CONDITIONS,0",
        "TYPICAL/EXTREME PERIODS,0",
        "GROUND TEMPERATURES,0",
        "HOLIDAYS/DAYLIGHT SAVINGS,No,0,0,0",
        f"COMMENTS 1,{plain_ascii(' '.join([*year.notes, year.credit]))}",
        "COMMENTS 2,Written by solarcore in local standard time. Illuminances are modelled (Perez et al. 1990).",
        f"DATA PERIODS,1,1,Data,{local[0].day_name()},1/1,12/31",
    ]
    return _file(header, _with_sunlight(rows, year, dew_point, np.full(HOURS, True)))


def _kilometres(first: Place, second: Place) -> float:
    one, other = (unit_vectors(90 - place.latitude, place.longitude) for place in (first, second))
    return float(EARTH_RADIUS_KM * np.arccos(np.clip(one @ other, -1, 1)))


def _hours_late(base: BaseEpw) -> int:
    """By how many rows the file's weather must move to be on the clock that it names. PVGIS's is often in UTC."""
    first = base.record.starts[base.record.calendar_order[0]]
    local_hour = base.utc_offset + first / HOUR_SECONDS
    return round((local_hour + 12) % 24 - 12)


def _merged_year(site: Assessment, base: BaseEpw) -> tuple[HourlyYear, Array]:
    """The record's real hours where it has them and the EPW's own sunlight elsewhere, and flags for the former."""
    if not site.light.real_months.any():
        raise InputError(
            "Only hourly or finer measurements can replace an EPW's sunlight, and at least half a month of them. "
            "Choose such a file as the source."
        )
    if (distance := _kilometres(site.place, base.record.site)) > _FAR_KM:
        raise InputError(
            f"{quoted(base.name)} is for a place {distance:,.0f} km from the measurements, under another sun. "
            f"Choose an EPW within {_FAR_KM} km."
        )
    ours = hourly_year(site, utc_offset=base.utc_offset)
    record = base.record
    own = record.data.reindex(columns=["ghi", "dhi"])
    theirs = {name: filled(onto(ours.calendar, record.starts, own[name].to_numpy(), True), 0) for name in own}
    # Whole days are replaced, so that no day is half one weather and half another.
    above = ours.calendar.sun.extraterrestrial.reshape(-1, 24)
    measured = (above * ours.real.reshape(-1, 24)).sum(axis=1)
    real = np.repeat(measured > above.sum(axis=1) / 2, 24)
    ghi = np.where(real, ours.data["ghi"], theirs["ghi"])
    dhi = np.where(real, ours.data["dhi"], theirs["dhi"])
    dhi_from = ours.provenance["dhi"]
    split = dhi_from if dhi_from.origin is Origin.MODELLED else "its own, and modelled where it has none"
    notes = [
        *site.check.warnings,
        f"On {real.sum() // 24} days the sunlight is from: {ours.provenance['ghi'].by}. Its diffuse is {split}.",
        f"All else is from {quoted(base.name, 80)}, so a day's temperature and cloud do not follow its new sunlight.",
    ]
    if distance > _NEAR_KM:
        notes.append(f"That file's place is {distance:.0f} km from the record's.")
    calendar = replace(ours.calendar, place=base.record.site)
    provenance = {"ghi": ours.provenance["ghi"], "dhi": dhi_from}
    if not real.all():
        mixed = Provenance(Origin.GIVEN, f"{ours.provenance['ghi'].by} and {quoted(base.name, 80)}")
        provenance = dict.fromkeys(provenance, mixed)
    data = calendar.sunlight(ghi, dhi)
    year = HourlyYear(calendar, data, provenance, np.full(HOURS, True), ours.credit, tuple(notes), ours.suspect)
    return year, real


def replaced_epw(site: Assessment, base: BaseEpw) -> tuple[HourlyYear, bytes]:
    """`base` with the site's measured sunlight, and illuminances to match. Every other field is kept."""
    year, replaced = _merged_year(site, base)
    rows = base.rows.copy()
    header = list(base.header)
    if base.record.format != "EPW":
        # PVGIS's own files have a clock of their own, so every row is put on the one that the header names.
        rows[:, _Field.FLAGS :] = np.roll(rows[:, _Field.FLAGS :], _hours_late(base), axis=0)
        replaced = np.full(HOURS, True)
        header[_Header.FIRST_COMMENT] = "COMMENTS 1,Weather from PVGIS"
        header[_Header.SECOND_COMMENT] = "COMMENTS 2,"
    dew_point = pd.to_numeric(rows[:, _Field.DEW_POINT], errors="coerce")
    dew_point = np.where(np.abs(dew_point) < _DEW_POINT_LIMIT, dew_point, _USUAL_DEW_POINT)
    # The first field of this line says whether there is a 29 February.
    header[_Header.HOLIDAYS] = re.sub(r"(?i)^([^,]*,)\s*yes", r"\1No", header[_Header.HOLIDAYS])
    _, _, their_comment = header[_Header.SECOND_COMMENT].partition(",")
    comment = f"{their_comment} -- solarcore: {plain_ascii(' '.join(year.notes))}"
    header[_Header.SECOND_COMMENT] = f"COMMENTS 2,{comment.strip()} New illuminances are modelled (Perez et al. 1990)."
    return year, _file(header, _with_sunlight(rows, year, dew_point, replaced))
