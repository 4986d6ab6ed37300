"""Weather files for simulation."""

import calendar
import io
import re
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from solarcore.errors import InputError, quoted
from solarcore.months import DAYS_IN_MONTH
from solarcore.readers.providers.record import Layout, Provider, has_columns, number
from solarcore.readers.providers.satellites import pvgis_epw
from solarcore.readers.providers.unfolding import METRIC, PVLIB_NAMES, from_pvlib, require_width
from solarcore.readers.settings import Stated
from solarcore.readers.tables.lines import Row
from solarcore.readers.tables.table import TextTable, table_of
from solarcore.readers.vocabulary import words_of

_LOCATION = re.compile(r'(?im)^"?LOCATION"?([,;\t])')
_DSSAT_HEADER = re.compile(r"@ *DATE +.*SRAD")
_METEONORM_SITE = re.compile(r'(-?[\d.]+,){7}"\w+"\s*$')
_TMY2_HEADER = re.compile(r"\s*\d{5} (.{22}) .. +(-?\d+) ([NS]) +(\d+) +(\d+) ([EW]) +(\d+) +(\d+) +(-?\d+)")
_TMY2_FIELDS = {
    "year": slice(1, 3),
    "month": slice(3, 5),
    "day": slice(5, 7),
    "hour": slice(7, 9),
    "ghi": slice(17, 21),
    "dni": slice(23, 27),
    "dhi": slice(29, 33),
    "humidity": slice(79, 82),
    "temp_air": slice(67, 71),
    "wind_speed": slice(95, 98),
}


def _begins_epw(lines: list[str]) -> bool:
    return any(map(_LOCATION.match, lines)) and any(re.match(r'(?i)"?(DESIGN COND|DATA PERIODS)', x) for x in lines)


def epw_site(fields: Row) -> list[float]:
    """Latitude, longitude, zone and height: at their proper place, or else the first four fields that fit."""
    for at in [*range(6, len(fields) - 3), 5, 4, 3]:
        site = [
            value
            for field in fields[at : at + 4]
            if (value := number(re.sub(r"^(-?)\.", r"\g<1>0.", field))) is not None
        ]
        if len(site) == 4 and abs(site[0]) <= 90 and abs(site[1]) <= 360 and abs(site[2]) <= 14:
            return site
    raise InputError("The LOCATION line of this EPW has no latitude, longitude, time zone and height. Complete it.")


def _with_day_of_month(record: Row) -> Row:
    """Some converters count the day through the year. The month beside it shows that."""
    year, month, day = (int(field) for field in record[:3])
    if day <= 31:
        return record
    leap_day = month > 2 and calendar.isleap(year)
    day -= int(sum(DAYS_IN_MONTH[: month - 1])) + leap_day
    if not 1 <= day <= calendar.monthrange(year, month)[1]:
        raise InputError(f"The row that begins {quoted(','.join(record[:4]))} has no real date. Correct its day.")
    return [*record[:2], str(day), *record[3:]]


def _epw(stated: Stated, text: str) -> Layout:
    from pvlib.iotools import read_epw

    start = _LOCATION.search(text)
    assert start
    # A spreadsheet may have changed the separators, and added quotes and empty rows.
    mark = "." if start[1] == "," else ","
    rows = (line.replace('"', "").replace(mark, ".").replace(start[1], ",") for line in text.split("\n"))
    lines = [row if row.strip(", ") else "" for row in rows]
    first = text.count("\n", 0, start.start())
    body = next((i + 1 for i in range(first, len(lines[: first + 40])) if lines[i].upper().startswith("DATA PERI")), 0)
    if not body:
        raise InputError("An EPW file's header ends with DATA PERIODS, and this one's does not. Download it again.")
    per_hour = int(lines[body - 1].split(",")[2])
    header = "\n".join(lines[first:body])
    while body < len(lines) and not lines[body].lstrip()[:1].isdigit():  # a row of column names
        body += 1
    usual = round(np.median([line.count(",") for line in lines[body : body + 50] if line]))
    require_width(lines[body:], body + 1, lambda line: line.count(","), max(usual - 3, 16))
    location = lines[first].split(",")
    latitude, longitude, zone, altitude = epw_site(location)
    # pvlib splits on every comma and takes the eighth line for a header, so both are made regular.
    tidy = ["LOCATION,,,,,,0,0,0,0", *[","] * 6, "," * 34]
    records = [_with_day_of_month(line.split(",")[:35]) for line in lines[body:] if line]
    data, _ = read_epw(io.StringIO("\n".join(tidy + [",".join(record) for record in records])))
    if per_hour > 1:
        data.index += pd.to_timedelta(data.groupby(level=0).cumcount().to_numpy() * 60 // per_hour, "min")
    for name, code in (("temp_air", 99), ("relative_humidity", 999), ("wind_speed", 999)):
        data[name] = data[name].where(data[name] < code)
    stated = replace(stated, name=location[1], latitude=latitude, longitude=longitude, altitude=altitude)
    return pvgis_epw(replace(stated, utc_offset_hours=zone), header), from_pvlib(data)


def _tmy2(stated: Stated, text: str) -> Layout:
    header, *lines = text.split("\n")
    site = _TMY2_HEADER.match(header)
    assert site
    require_width(lines, 2, len, _TMY2_FIELDS["wind_speed"].stop)
    rows = [[int(line[field]) for field in _TMY2_FIELDS.values()] for line in lines if line.strip()]
    stated = replace(
        stated,
        name=site[1].strip().title(),
        latitude=(int(site[4]) + int(site[5]) / 60) * (1 if site[3] == "N" else -1),
        longitude=(int(site[7]) + int(site[8]) / 60) * (1 if site[6] == "E" else -1),
        altitude=float(site[9]),
        utc_offset_hours=float(site[2]),
    )
    return stated, table_of(list(_TMY2_FIELDS), rows)


def _wea(stated: Stated, text: str) -> Layout:
    header = dict(re.findall(r"(?m)^([a-z_]+)[ \t]+(.*?)\s*$", text[:2000]))
    direct = {"1": "dni", "2": "bhi"}.get(header.get("weather_data_file_units", "1"))
    if direct is None:
        raise InputError("This .wea file holds illuminance, not irradiance. Make it again from the weather file.")
    lines = [line if line.lstrip()[:1].isdigit() else "" for line in text.split("\n")]
    require_width(lines, 1, lambda line: len(line.split()), 5)
    # Radiance counts the longitude, and the meridian of the zone, in degrees west.
    stated = replace(
        stated,
        name=header.get("place", "").replace("_", " "),
        latitude=float(header["latitude"]),
        longitude=-float(header["longitude"]),
        altitude=number(header.get("site_elevation", "")),
        utc_offset_hours=-float(header["time_zone"]) / 15,
        columns={direct: direct, "dhi": "dhi", "ghi": "none"},
    )
    return stated, table_of(["month", "day", "hour", direct, "dhi"], (line.split()[:5] for line in lines if line))


def _dssat(stated: Stated, text: str) -> Layout:
    lines = text.split("\n")
    if site := re.search(r"(?m)^@ *INSI.*\n *\S* +(-?\d+\.\d*) +(-?\d+\.\d*)", text):
        stated = replace(stated, latitude=float(site[1]), longitude=float(site[2]))
    header = next(at for at, line in enumerate(lines) if _DSSAT_HEADER.match(line))
    # Each value ends under the end of its name, and may be absent. A date is a year and a day of it.
    names = list(re.finditer(r"[A-Z]\w*", lines[header]))
    spans = list(pairwise(name.end() for name in names))
    dated = ((line, line.split()[0]) for line in lines[header + 1 :] if line.lstrip()[:5].isdigit())
    rows = ([date[:-3], date[-3:], *(line[a:b].strip(" ABCDEMNS") for a, b in spans)] for line, date in dated)
    return stated, table_of(["year", "doy", *(name[0] for name in names[1:])], rows)


def _meteonorm(stated: Stated, text: str) -> Layout:
    """The hours run from 1 January, under three lines of monthly means."""
    name, site, *lines = text.split("\n")
    latitude, west, altitude, hours_behind = map(float, site.split(",")[:4])
    rows = [cells for line in lines if len(cells := re.split(r"[,\s]+", line.strip())) == 4]
    dated = ([hour // 24 + 1, hour % 24, *row] for hour, row in enumerate(rows))
    table = table_of(["doy", "hour", "ghi", "dhi", "temp_air", "wind_speed"], dated)
    stated = replace(stated, name=name.strip('" '), latitude=latitude, longitude=-west, altitude=altitude)
    return replace(stated, utc_offset_hours=-hours_behind), table


def _title_rows(table: TextTable) -> list[Row]:
    return [row for row in table.preamble if any(row)]


def _has_site_line(table: TextTable) -> bool:
    cells = _title_rows(table)[-1][3:7] if _title_rows(table) else []
    return len(cells) == 4 and None not in map(number, cells) and bool(re.match(r"(?i)date|observ", table.names[0]))


def _from_site_line(stated: Stated, table: TextTable) -> Stated:
    row = _title_rows(table)[-1]
    offset, latitude, longitude, altitude = map(number, row[3:7])
    stated = replace(stated, name=row[1].title(), latitude=latitude, longitude=longitude, altitude=altitude or None)
    return replace(stated, utc_offset_hours=offset)


def _tmy3(stated: Stated, table: TextTable) -> Layout:
    genuine = has_columns("ghi source")(table)
    return replace(_from_site_line(stated, table), format="TMY3" if genuine else "TMY3-like", modelled=genuine), table


def _solaranywhere(stated: Stated, table: TextTable) -> Layout:
    method = re.search(r"Averaging Method: (\w+)", table.title)
    label = {"Middle": "centre", "Top": "centre", "Start": "start"}.get(method[1], "end") if method else "end"
    stated = replace(_from_site_line(stated, table), label=label)
    return (replace(stated, utc_offset_hours=0) if "GMT" in table.names[0] else stated), table


def _sam_fields(table: TextTable) -> dict[str, str]:
    rows = _title_rows(table)
    fields = dict(zip(map(words_of, rows[-2]), rows[-1], strict=False)) if len(rows) > 1 else {}
    return fields if {"latitude", "longitude", "time zone"} <= fields.keys() else {}


def _sam(stated: Stated, table: TextTable) -> Layout:
    fields = _sam_fields(table)
    source = fields.get("source", "").lower()
    stated = replace(
        stated,
        latitude=number(fields.get("latitude", "")),
        longitude=number(fields.get("longitude", "")),
        altitude=number(fields.get("elevation", "")),
        utc_offset_hours=number(fields.get("time zone", "")),
    )
    # With a minute column each row is an instant; without, the hour that it begins.
    label = "centre" if has_columns("minute")(table) else "start"
    modelled = "measured" not in source or bool(re.search("generated|modell?ed", source))
    return replace(stated, name=fields.get("city", "").strip("-"), label=label, modelled=modelled), table


EPW = Provider(
    Stated("EPW", label="start", unit="W/m2", columns=PVLIB_NAMES, units=METRIC, missing=(9999,), modelled=True),
    begins=_begins_epw,
    unfold=_epw,
    has_place=True,
    clock="stated offset; hour 8 is 07–08",
    remark="Extra LOCATION fields and title rows are passed over.",
)
TMY2 = Provider(
    Stated(
        "TMY2",
        label="end",
        unit="Wh/m2",
        columns=PVLIB_NAMES,
        units={"temp_air": "0.1 °C", "wind_speed": "0.1 m/s"},
        modelled=True,
    ),
    begins=lambda lines: _TMY2_HEADER.match(lines[0]),
    unfold=_tmy2,
    has_place=True,
)
WEA = Provider(
    Stated("Radiance .wea", label="centre", unit="W/m2", modelled=True),
    begins=lambda lines: {"latitude", "longitude", "time_zone"} <= {line.split(" ")[0] for line in lines},
    unfold=_wea,
    has_place=True,
    remark="West is positive. Global is diffuse plus direct.",
)
DSSAT = Provider(
    Stated("DSSAT weather", unit="MJ/m2", columns={"ghi": "SRAD", "wind_speed": "none"}, missing=(-99,)),
    begins=lambda lines: any(map(_DSSAT_HEADER.match, lines)),
    unfold=_dssat,
    has_place=True,
    clock="calendar days",
)
METEONORM = Provider(
    Stated("Meteonorm .dat", label="start", unit="W/m2", columns=PVLIB_NAMES, units=METRIC, modelled=True),
    begins=lambda lines: len(lines) > 1 and _METEONORM_SITE.match(lines[1]),
    unfold=_meteonorm,
    has_place=True,
    clock="stated offset; hours from 1 January",
    remark="The export for PVsyst, which has no stamps. West is positive.",
)
SOLARANYWHERE = Provider(
    Stated("SolarAnywhere", unit="W/m2", date_order="mdy", missing=(-999,), modelled=True),
    lambda table: _has_site_line(table) and table.names[0].lower().startswith("observation"),
    _solaranywhere,
    has_place=True,
    clock="stated offset and label",
)
TMY3 = Provider(
    Stated("TMY3", label="end", unit="W/m2", missing=(-9900,), modelled=True),
    _has_site_line,
    _tmy3,
    has_place=True,
    remark="A station's own file in this layout counts as measured.",
)
NSRDB = Provider(
    Stated("NSRDB", unit="W/m2", units=METRIC, modelled=True),
    lambda table: "nsrdb" in _sam_fields(table).get("source", "").lower(),
    _sam,
    has_place=True,
    clock="stated offset; instants",
)
SAM = Provider(
    Stated("SAM CSV", unit="W/m2", units=METRIC, modelled=True),
    _sam_fields,
    _sam,
    has_place=True,
    clock="stated offset; instants if there is a minute column, else starting",
    remark="Measured if its source says so.",
)
PVSYST = Provider(
    Stated(
        "PVsyst",
        label="start",
        standard_time=True,
        unit="W/m2",
        columns={"ghi": "GlobHor", "dhi": "DiffHor", "bhi": "BeamHor"},
        modelled=True,
    ),
    lambda table: table.title.lstrip().upper().startswith("PVSYST"),
    remark="`GlobInc` is tilted, and never used.",
)
DWD_TRY = Provider(
    Stated(
        "DWD TRY",
        utc_offset_hours=1,
        label="end",
        unit="W/m2",
        columns={"month": "MM", "day": "DD", "hour": "HH", "ghi": "none", "bhi": "B", "dhi": "D", "sunshine": "none"}
        | {"temp_air": "t", "humidity": "RF", "wind_speed": "WG"},
        units=METRIC,
        modelled=True,
    ),
    has_columns("MM", "DD", "HH", "WG", "B", "D"),
    remark="Global is diffuse plus direct.",
)
