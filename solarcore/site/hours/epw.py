"""EnergyPlus weather files. One is written only where the weather besides the sunlight is real."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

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
_MINUTE = 4
_DEW_POINT = 7
_SUNLIGHT = slice(10, 12), slice(13, 20)  # the light above the atmosphere; irradiance, illuminance and luminance
_UNKNOWN_FLAGS = "?9?9?9?9E0?9?9?9?9?9?9?9?9?9?9?9?9?9?9?9*9*9?9?9?9"
_UNKNOWN_REST = "99,99,9999,99999,9,999999999,999,.999,999,99,999,999,99"  # from sky cover on
_WEATHER = {"temp_air", "relative_humidity", "pressure", "wind_speed", "wind_direction"}
_NEAR_KM = 50
_FAR_KM = 300
_USUAL_DEW_POINT = 11.0  # °C; for luminous efficacy alone, where the file has none, as Radiance assumes


@dataclass(frozen=True, eq=False, repr=False)
class BaseEpw:
    """The user's own EPW: its eight header lines, 8,760 rows of fields, and what our reader made of it."""

    name: str
    header: list[str]
    rows: Array
    record: Measurements

    @property
    def utc_offset(self) -> float:
        return epw_site(self.header[0].split(","))[2]


def _from_location(file: File) -> bytes | None:
    """The EPW in a file or an archive, without any title rows above it."""
    for _, packed in unpack([file]):
        content = packed.removeprefix(b"\xef\xbb\xbf")
        if start := _BEGINNING.search(content[:5000]):
            return content[start.start() :]
    return None


def is_epw(content: bytes) -> bool:
    try:
        return _from_location(("", content)) is not None
    except InputError:  # the start of a large archive of something else
        return False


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
    rows = [row for row in rows if [field.strip().lstrip("0") for field in row[1:3]] != ["2", "29"]]
    if len(rows) != HOURS or min(map(len, rows)) < 22 or record.step_seconds != 3600:
        raise InputError(f"{quoted(name)} does not hold a whole year of hours. Choose an EPW that has 8,760.")
    if [field.strip().lstrip("0") for field in rows[0][1:4]] != ["1", "1", "1"]:
        raise InputError(f"{quoted(name)} does not begin on 1 January. Choose an EPW of a calendar year.")
    padded = [row + _UNKNOWN_REST.split(",")[len(row) - 22 :] for row in rows]
    return BaseEpw(name, lines[:_HEADER_LINES], np.array(padded, object), record)


def _dew_point(temperature: Array, humidity: Array) -> Array:
    """°C, by the Magnus formula with WMO's constants over water."""
    vapour = np.log(np.clip(humidity, 1, 100) / 100) + 17.62 * temperature / (243.12 + temperature)
    return 243.12 * vapour / (17.62 - vapour)


def _whole(values: Array) -> Array:
    return np.round(values).astype(int).astype(str)


def _with_sunlight(rows: Array, year: HourlyYear, dew_point: Array, replaced: Array) -> Array:
    sun = year.calendar.sun
    rows = rows.copy()
    above = np.column_stack([sun.extraterrestrial, sun.normal * sun.sunlit])
    light = np.column_stack([year.data[["ghi", "dni", "dhi"]], daylight(year.data, sun, dew_point)])
    light[np.round(light[:, -1]) == 9999, -1] = 9998  # which would mean "missing"
    for fields, values in zip(_SUNLIGHT, (above, light), strict=True):
        rows[replaced, fields] = _whole(values[replaced])
    return rows


def _file(header: list[str], rows: Array) -> bytes:
    # With a minute of 0, SAM takes each row for an instant, and places the sun half an hour early.
    rows[:, _MINUTE] = "60"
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
        0: _whole(local.year),
        1: _whole(local.month),
        2: _whole(local.day),
        3: _whole(local.hour + 1),
        5: _UNKNOWN_FLAGS,
        6: np.char.mod("%.1f", temperature),
        _DEW_POINT: np.char.mod("%.1f", dew_point),
        8: _whole(humidity),
        9: _whole(data["pressure"].to_numpy()),
        12: _whole(data["longwave_down"].to_numpy()) if "longwave_down" in data else "9999",
        20: _whole(data["wind_direction"].to_numpy()),
        21: np.char.mod("%.1f", data["wind_speed"].to_numpy()),
    } | dict(enumerate(_UNKNOWN_REST.split(","), 22))
    rows = np.empty((HOURS, _FIELDS), object)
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
    return round((base.utc_offset + first / 3600 + 12) % 24 - 12)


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
    real = np.repeat((above * ours.real.reshape(-1, 24)).sum(axis=1) > above.sum(axis=1) / 2, 24)
    ghi, dhi = (np.where(real, ours.data[name], theirs[name]) for name in ("ghi", "dhi"))
    dhi_from = ours.provenance["dhi"]
    split = dhi_from if dhi_from.origin is Origin.MODELLED else "its own, and modelled where it has none"
    notes = [
        f"On {real.sum() // 24} days the sunlight is from: {ours.provenance['ghi'].by}. Its diffuse is {split}.",
        f"All else is from {quoted(base.name, 80)}, so a day's temperature and cloud do not follow its new sunlight.",
    ]
    if distance > _NEAR_KM:
        notes.append(f"That file's place is {distance:.0f} km from the measurements.")
    calendar = replace(ours.calendar, place=base.record.site)
    provenance = {"ghi": ours.provenance["ghi"], "dhi": dhi_from}
    if not real.all():
        mixed = Provenance(Origin.GIVEN, f"{ours.provenance['ghi'].by} and {quoted(base.name, 80)}")
        provenance = dict.fromkeys(provenance, mixed)
    year = HourlyYear(
        calendar, calendar.sunlight(ghi, dhi), provenance, np.full(HOURS, True), ours.credit, tuple(notes)
    )
    return year, real


def replaced_epw(site: Assessment, base: BaseEpw) -> tuple[HourlyYear, bytes]:
    """`base` with the site's measured sunlight, and illuminances to match. Every other field is kept."""
    year, replaced = _merged_year(site, base)
    rows = base.rows.copy()
    header = list(base.header)
    if base.record.format != "EPW":
        # PVGIS's own files have a clock of their own, so every row is put on the one that the header names.
        rows[:, 5:] = np.roll(rows[:, 5:], _hours_late(base), axis=0)
        replaced = np.full(HOURS, True)
        header[5:7] = "COMMENTS 1,Weather from PVGIS", "COMMENTS 2,"
    dew_point = pd.to_numeric(rows[:, _DEW_POINT], errors="coerce")
    dew_point = np.where(np.abs(dew_point) < 70, dew_point, _USUAL_DEW_POINT)
    header[4] = re.sub(r"(?i)^([^,]*,)\s*yes", r"\1No", header[4])
    comment = " ".join([header[6].partition(",")[2], "-- solarcore:", plain_ascii(" ".join(year.notes))])
    header[6] = f"COMMENTS 2,{comment.strip()} New illuminances are modelled (Perez et al. 1990)."
    return year, _file(header, _with_sunlight(rows, year, dew_point, replaced))
