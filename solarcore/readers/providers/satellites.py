"""Services that model sunlight from satellites or reanalyses."""

import io
import json
import re
from dataclasses import replace

from solarcore.errors import InputError
from solarcore.readers.checks.decision import tilted_plane
from solarcore.readers.providers.record import Layout, Provider, has_columns, has_title, number, with_title
from solarcore.readers.providers.unfolding import PVLIB_NAMES, from_pvlib
from solarcore.readers.settings import Convention, Stated
from solarcore.readers.tables.table import TextTable, table_of
from solarcore.readers.vocabulary import unit_in, words_of

_SOME_MINUTE = Convention("instants in UTC", 0, "centre", unknown_minute=True)


def _pvgis_shift(title: str) -> int | None:
    match = re.search(r"Irradiance Time Offset \(h\): ?(-?\d+(?:\.\d+)?)", title)
    return round(float(match[1]) * 3600) if match else None


def pvgis_epw(stated: Stated, header: str) -> Stated:
    """PVGIS has written its EPWs in UTC and in local time, under the same first line."""
    shift = _pvgis_shift(header)
    if shift is None and "unknown,ECMWF/ERA" not in header:
        return stated
    # Its shift counts from the hour's end.
    in_utc = _SOME_MINUTE if shift is None else Convention("instants in UTC", 0, "centre", shift + 3600)
    local = Convention("hours of local standard time", stated.utc_offset_hours or 0, "start")
    return replace(stated, format="PVGIS EPW", name="", conventions=(in_utc, local))


def _pvgis(stated: Stated, table: TextTable) -> Layout:
    if {"G(i)", "Gb(i)"} & set(table.names):
        if not re.search(r"Slope: 0 deg", table.title):
            raise tilted_plane("G(i)" if "G(i)" in table.names else "Gb(i)")
        stated = replace(stated, columns={"ghi": "G(i)", "bhi": "Gb(i)", "dhi": "Gd(i)"})
    shift = _pvgis_shift(table.title)
    if shift is None and all(cell.endswith("00") for cell in table.cells(0)) and "H(h)_m" not in table.names:
        stated = replace(stated, conventions=(_SOME_MINUTE,))
    return replace(stated, unit="kWh/m2" if "H(h)_m" in table.names else "W/m2", shift_seconds=shift or 0), table


def _power(stated: Stated, table: TextTable) -> Layout:
    # POWER's “LST” is the whole-hour zone of the longitude: neither civil nor solar time.
    longitude = with_title(stated, table.title).longitude or 0
    return replace(stated, utc_offset_hours=0 if " in UTC" in table.title else round(longitude / 15)), table


def _pvgis_json(document: dict) -> TextTable:
    location = document["inputs"]["location"]
    outputs = document["outputs"]
    records = outputs.get("tmy_hourly") or outputs.get("hourly") or outputs.get("monthly")
    if not records:
        raise InputError("This PVGIS file holds no dated series. Download hourly, monthly or typical-year data.")
    slope = document["inputs"].get("mounting_system", {}).get("fixed", {}).get("slope", {}).get("value")
    if "hourly" in outputs and slope != 0:
        raise tilted_plane("G(i)")
    title = [f"{key.title()} (decimal degrees): {location[key]}" for key in ("latitude", "longitude")] + [
        "Slope: 0 deg"
    ]
    if "irradiance_time_offset" in location:
        title.append(f"Irradiance Time Offset (h): {location['irradiance_time_offset']}")
    return table_of(list(records[0]), (list(record.values()) for record in records), [[line] for line in title])


def _power_json(document: dict) -> TextTable:
    if "features" in document:
        raise InputError("This NASA POWER file covers a region. Download the data for a single point.")
    series = document["properties"]["parameter"]
    header = document["header"]
    longitude, latitude = document["geometry"]["coordinates"][:2]
    keys = [key for key in next(iter(series.values())) if key != "ANN" and not re.fullmatch(r"\d{4}13", key)]
    names = [f"{name} ({document['parameters'][name]['units']})" for name in series]
    title = [[f"NASA/POWER in {header.get('time_standard', 'LST')}"], [f"Latitude {latitude} Longitude {longitude}"]]
    return table_of(["date", *names], ([key, *(values[key] for values in series.values())] for key in keys), title)


def _open_meteo_json(document: dict) -> TextTable:
    step = next(key for key in ("hourly", "minutely_15", "daily") if key in document)
    keys = [key for key in ("latitude", "longitude", "elevation", "utc_offset_seconds") if key in document]
    names = [f"{name} ({document[f'{step}_units'][name]})" for name in document[step]]
    rows = zip(*document[step].values(), strict=True)
    return table_of(names, rows, [keys, [str(document[key]) for key in keys]])


def from_json(text: str) -> TextTable:
    """A service's JSON answer as the table that the same service would send as CSV."""
    document = json.loads(text)
    for key, reader in (
        ("outputs", _pvgis_json),
        ("parameters", _power_json),
        ("utc_offset_seconds", _open_meteo_json),
    ):
        if key in document:
            return reader(document)
    raise InputError("This JSON file holds no data from NASA POWER, PVGIS or Open-Meteo. Send a table as CSV instead.")


def _cams(stated: Stated, text: str) -> Layout:
    from pvlib.iotools import read_cams

    data, meta = read_cams(io.StringIO(text), integrated=True, label="left")
    if "ghi" not in data:
        raise InputError(
            "This CAMS file holds only the cloudless sky (McClear), not the real one. Download CAMS solar radiation "
            "with both cloud-free and actual weather conditions."
        )
    if meta["Time reference"] != "Universal time (UT)":
        raise InputError("This CAMS file is in true solar time. Download it again in universal time.")
    stated = replace(stated, latitude=meta["latitude"], longitude=meta["longitude"], altitude=meta["altitude"])
    return stated, from_pvlib(data)


def _solargis(stated: Stated, table: TextTable) -> Layout:
    label = "centre" if "center of the" in table.title else "end" if "end of the" in table.title else None
    unit = unit_in(next((line for line in table.title.split("\n") if "GHI -" in line), ""))
    return replace(stated, label=label, unit=unit), table


def _open_meteo_site(table: TextTable) -> int | None:
    """The title row that names the fields of the place."""
    return next((at for at, row in enumerate(table.preamble) if "utc offset seconds" in map(words_of, row)), None)


def _open_meteo(stated: Stated, table: TextTable) -> Layout:
    at = _open_meteo_site(table) or 0
    sites = [row for row in table.preamble[at + 1 :] if any(number(cell) is not None for cell in row)]
    if len(sites) != 1:
        raise InputError("This Open-Meteo file does not hold a single place. Download one place at a time.")
    fields = {words_of(key): number(cell) for key, cell in zip(table.preamble[at], sites[0], strict=False)}
    stated = replace(stated, latitude=fields.get("latitude"), longitude=fields.get("longitude"))
    stated = replace(stated, altitude=fields.get("elevation"))
    if has_columns(".*_instant .*")(table) and not has_columns(r"(shortwave|diffuse)_radiation(_sum)? .*")(table):
        instants = {role: name.replace(" (", "_instant (") for role, name in stated.columns.items()}
        stated = replace(stated, label="centre", columns=instants)
    if has_columns(".*_sum .*")(table):  # a day is stamped with its start
        stated = replace(stated, label="start")
    offset = fields.get("utc offset seconds")
    return replace(stated, utc_offset_hours=None if offset is None or offset % 900 else offset / 3600), table


PVGIS = Provider(
    Stated("PVGIS", utc_offset_hours=0, label="centre", units={"temp_air": "°C", "wind_speed": "m/s"}, modelled=True),
    has_title("Latitude (decimal degrees):"),
    _pvgis,
    has_place=True,
    clock="UTC instants, moved by the file's irradiance time offset; without one, the sun finds the minute",
    remark="CSV, JSON or EPW. An EPW may be in UTC or local time: the sun chooses. A monthly `Kd` gives diffuse.",
)
POWER = Provider(
    Stated("NASA POWER", label="start", missing=(-99, -999), modelled=True),
    has_title("NASA/POWER"),
    _power,
    has_place=True,
    clock="UTC, or the whole-hour zone of the longitude; starting",
    remark="CSV or JSON.",
)
CAMS = Provider(
    Stated("CAMS", utc_offset_hours=0, label="start", unit="Wh/m2", columns=PVLIB_NAMES, modelled=True),
    begins=lambda lines: any(line.startswith("# Title: CAMS") for line in lines),
    unfold=_cams,
    has_place=True,
    remark="Files in true solar time are refused.",
)
SOLARGIS = Provider(
    Stated("Solargis", missing=(-9,), modelled=True),
    has_title("Solargis"),
    _solargis,
    has_place=True,
    clock="stated offset and label",
)
OPEN_METEO = Provider(
    Stated(
        "Open-Meteo",
        label="end",
        columns={
            "ghi": "shortwave_radiation (*|shortwave_radiation_sum (*",
            "dhi": "diffuse_radiation (*",
            "dni": "direct_normal_irradiance (*",
            "bhi": "direct_radiation (*",
        },
        modelled=True,
    ),
    lambda table: _open_meteo_site(table) is not None,
    _open_meteo,
    has_place=True,
    remark="CSV or JSON. Columns marked `_instant` are instants.",
)
ERA5 = Provider(
    Stated(
        "ERA5",
        utc_offset_hours=0,
        label="end",
        unit="J/m2",
        columns={"ghi": "ssrd", "bhi": "fdir"},
        may_accumulate=True,
        modelled=True,
    ),
    has_columns("valid_time", "ssrd"),
    has_place=True,
    remark="CSV. Sums since midnight, as in ERA5-Land, are undone.",
)
DAYMET = Provider(
    Stated("Daymet", unit="W/m2", columns={"ghi": "srad*", "day_length": "dayl*"}, daylight_mean=True, modelled=True),
    lambda table: has_columns("srad.*", "yday")(table) or has_columns("srad.*", "dayl.*")(table),
    has_place=True,
    clock="calendar days",
    remark="`srad` is a mean over daylight, so `dayl` scales it.",
)
