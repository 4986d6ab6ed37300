"""National and regional weather services."""

import re
from dataclasses import replace

from solarcore.readers.providers.record import Layout, Provider, has_columns, number
from solarcore.readers.settings import Convention, Flags, Stated
from solarcore.readers.tables.table import TextTable

_YEAR_2000 = 946_684_800


def _midas(stated: Stated, table: TextTable) -> Layout:
    header = {row[0]: row[2:] for row in table.preamble if len(row) > 2 and row[1] == "G"}
    latitude, longitude = [*map(number, header.get("location", [])), None, None][:2]
    name = header.get("observation_station", [""])[0].replace("-", " ").title()
    altitude = number(header.get("height", [""])[0])
    return replace(stated, name=name, latitude=latitude, longitude=longitude, altitude=altitude), table


def _knmi(stated: Stated, table: TextTable) -> Layout:
    # Above the table, each station has a line of its number, longitude, latitude, height and name.
    sites = re.findall(r"(?m)^#? ?(\d{3}):?\s+(\d\.\d+)\s+(5\d\.\d+)\s+(-?[\d.]+)\s+(.+)$", table.title)
    for station, longitude, latitude, altitude, name in sites:
        if {station} == set(table.cells(0)):
            stated = replace(stated, name=name.strip().title(), latitude=float(latitude), longitude=float(longitude))
            stated = replace(stated, altitude=number(altitude))
    return stated, table


def _meteoswiss(stated: Stated, table: TextTable) -> Layout:
    if has_columns("gre000h0")(table):
        early = Convention("hours that end 20 minutes before their stamp", 0, "end", -1200)
        return replace(stated, conventions=(Convention("hours that end at their stamp", 0, "end"), early)), table
    return (stated if has_columns("gre000z0")(table) else replace(stated, label=None)), table


def _bom_minutes(stated: Stated, table: TextTable) -> Layout:
    """The five parts of the time share one heading, whose commas cut it into five names."""
    first = next((at for at, name in enumerate(table.names, 1) if name.startswith("Year Month Day")), None)
    if first is None:
        return stated, table
    parts = {role: str(first + at) for at, role in enumerate(("year", "month", "day", "hour", "minute"))}
    return replace(stated, columns={**stated.columns, **parts}), table


_DWD = Stated(utc_offset_hours=0, label="end", unit="J/cm2", missing=(-999,))
DWD_TEN_MINUTES = Provider(
    replace(
        _DWD,
        format="DWD ten-minute",
        columns={"ghi": "GS_10", "dhi": "DS_10", "sunshine": "SD_10"},
        units={"sunshine": "hours"},
        conventions=(Convention("CET before 2000", 1, "end", utc_from=_YEAR_2000), Convention("UTC", 0, "end")),
    ),
    has_columns("MESS_DATUM", "GS_10"),
    clock="UTC, or CET before 2000 (the sun chooses); ending",
)
DWD_HOURLY = Provider(
    replace(
        _DWD,
        format="DWD hourly",
        columns={"date": "MESS_DATUM", "ghi": "FG_LBERG", "dhi": "FD_LBERG", "sunshine": "SD_LBERG"},
        units={"sunshine": "minutes"},
    ),
    has_columns("MESS_DATUM", "FG_LBERG"),
    clock="hours of true solar time, stamped with their end in UTC",
)
DWD_DAILY = Provider(
    Stated(
        "DWD daily",
        unit="J/cm2",
        columns={"ghi": "FG_STRAHL", "dhi": "FD_STRAHL", "sunshine": "SD_STRAHL"},
        units={"sunshine": "hours"},
        missing=(-999,),
    ),
    has_columns("MESS_DATUM", "FG_STRAHL"),
    clock="calendar days",
)
MIDAS = Provider(
    Stated(
        "MIDAS Open",
        utc_offset_hours=0,
        label="end",
        unit="kJ/m2",
        columns={"date": "ob_end_time", "ghi": "glbl_irad_amt", "dhi": "difu_irad_amt", "direct": "none"},
        flags=Flags("status digit 1 (suspect) in `_q`", lambda flag: (number(flag) or 0) // 100 % 10 == 1, "_q"),
        interval_column="ob_hour_count",
    ),
    has_columns("ob_end_time"),
    _midas,
    has_place=True,
)
KNMI = Provider(
    Stated(
        "KNMI",
        utc_offset_hours=0,
        label="end",
        unit="J/cm2",
        columns={"ghi": "Q", "sunshine": "SQ", "temp_air": "TG|T", "temp_max": "TX", "temp_min": "TN"}
        | {"humidity": "UG|U", "wind_speed": "FG|FH"},
        units=dict.fromkeys(("temp_air", "temp_max", "temp_min"), "0.1 °C")
        | {"sunshine": "0.1 hour", "wind_speed": "0.1 m/s"},
    ),
    has_columns("STN", "YYYYMMDD"),
    _knmi,
    remark="Hourly or daily, in tenths. `RH` is rain. The place is read if the header lists it.",
)
METEOSWISS = Provider(
    Stated(
        "MeteoSwiss",
        utc_offset_hours=0,
        label="end",
        unit="W/m2",
        columns={"ghi": "gre000[zhdm]0", "dhi": "ods000[zhdm]0", "sunshine": "sre000[zhdm]0"}
        | {"temp_air": "tre200[shdm]0", "temp_max": "tre200dx|tre2dymx", "temp_min": "tre200dn|tre2dymn"}
        | {"humidity": "ure200[shdm]0", "wind_speed": "fkl010[zhdm]0"},
        units=dict.fromkeys(("temp_air", "temp_max", "temp_min"), "°C") | {"sunshine": "minutes", "wind_speed": "m/s"},
    ),
    has_columns("gre000[zhdm]0"),
    _meteoswiss,
    remark="For hours, the sun chooses between ending at the stamp and 20 minutes before it.",
)
INMET = Provider(
    Stated("INMET", utc_offset_hours=0, label="end", unit="kJ/m2", columns={"ghi": "radia*kj/m*"}, missing=(-9999,)),
    has_columns(r"data.*", r"hora.*utc.*", r"radia.*kj/m.*"),
    remark="The place is read if the header gives it.",
)
BOM_HOURLY = Provider(
    Stated(
        "BoM hourly (AREMI)",
        label="start",
        standard_time=True,
        unit="W/m2",
        columns={"ghi": "ghi mean", "dhi": "diffuse mean", "dni": "dni mean", "bhi": "dhi mean"},
        units={"temp_air": "°C", "wind_speed": "km/h"},
    ),
    has_columns("local time", "ghi mean", "diffuse mean"),
    remark="`dhi mean` is direct horizontal.",
)
BOM_MINUTES = Provider(
    Stated(
        "BoM one-minute",
        label="end",
        standard_time=True,
        unit="W/m2",
        columns={"ghi": "Mean global irradiance*", "dhi": "Mean diffuse irradiance*", "dni": "Mean direct irradiance*"},
    ),
    has_columns("Mean global irradiance.*", "Station Number"),
    _bom_minutes,
)
BOM_DAILY = Provider(
    Stated("BoM daily", unit="MJ/m2", columns={"ghi": "Daily global solar exposure*"}, modelled=True),
    has_columns("Daily global solar exposure.*"),
    clock="calendar days",
)
CIMIS = Provider(
    Stated(
        "CIMIS",
        utc_offset_hours=-8,
        label="end",
        date_order="mdy",
        columns={"ghi": "Sol Rad*"},
        flags=Flags("`qc` R, S, M or I", lambda flag: flag.upper() in ("R", "S", "M", "I")),
    ),
    has_columns("Stn Id", "Sol Rad.*"),
    remark="Ly/day on hourly rows is a rate.",
)
