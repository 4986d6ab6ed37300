"""Invented answers in the services' formats, and a loopback server that can send headers."""

import http.server
import json
import threading
from contextlib import contextmanager
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pandas as pd

from solarcore import sun
from solarcore.months import DAYS_IN_MONTH

MONTH_KEYS = ["JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"]
GLOBAL = "ALLSKY_SFC_SW_DWN"
DIFFUSE = "ALLSKY_SFC_SW_DIFF"
UNITS = {GLOBAL: "kW-hr/m^2/day", DIFFUSE: "kW-hr/m^2/day", "T2M": "C", "T2M_RANGE": "C"}
PERIOD = "(January 2001 - December 2025)"


def series(name, latitude, longitude=0.0):
    """Values that differ from cell to cell, so that a test can tell which cell was used."""
    ghi = (0.5 + longitude / 2000) * sun.extraterrestrial_monthly(latitude)
    months = {GLOBAL: ghi, DIFFUSE: 0.4 * ghi, "T2M": np.arange(12) - latitude / 10, "T2M_RANGE": np.full(12, 9.0)}
    return months[name].round(4)


def _feature(latitude, longitude, parameters):
    geometry = {"type": "Point", "coordinates": [longitude, latitude, 100.0]}
    return {"type": "Feature", "geometry": geometry, "properties": {"parameter": parameters}}


def _power(content, units, **header):
    header |= {"api": {"version": "v9.9"}, "fill_value": -999.0}
    return json.dumps(content | {"header": header, "parameters": {n: {"units": u} for n, u in units.items()}}).encode()


def _by_month(name, latitude, longitude):
    return dict(zip(MONTH_KEYS, series(name, latitude, longitude).tolist(), strict=True)) | {"ANN": 1.0}


def power_point(latitude, longitude=0.0):
    values = {name: _by_month(name, latitude, longitude) for name in UNITS}
    return _power(_feature(latitude, longitude, values), UNITS, range=f"25-year {PERIOD}")


def power_region(query):
    """Sunlight on cells of 1°, centred on the half degree; air on MERRA-2's cells, edges included."""
    name = query["parameters"]
    south, north, west, east = (
        float(query[f"{axis}-{end}"]) for axis in ("latitude", "longitude") for end in ("min", "max")
    )
    if name in (GLOBAL, DIFFUSE):
        latitudes = np.arange(south + 0.5, north)
        longitudes = np.arange(west + 0.5, east)
    else:
        latitudes = np.arange(south, north + 0.1, 0.5)
        longitudes = np.arange(west, east + 0.1, 0.625)
    features = [_feature(y, x, {name: _by_month(name, y, x)}) for y in latitudes for x in longitudes]
    content = {"type": "FeatureCollection", "features": features, "messages": [f"A climatological period {PERIOD}"]}
    return _power(content, {name: UNITS[name]}, start="20010101", end="20251231")


def power_months(by_year, unit="kW-hr/m^2/day"):
    values = {f"{year}{month:02}": v for year, row in by_year.items() for month, v in enumerate([*row, 99.0], 1)}
    return _power(_feature(0, 0, {GLOBAL: values}), {GLOBAL: unit})


def pvgis_months(daily_by_year):
    rows = [
        {"year": year, "month": month + 1, "H(h)_m": float(value * DAYS_IN_MONTH[month]), "Kd": 0.4, "T2m": 11.0}
        for year, daily in daily_by_year.items()
        for month, value in enumerate(daily)
    ]
    meta = {"outputs": {"monthly": {"variables": {"H(h)_m": {"units": "kWh/m2/mo"}}}}}
    inputs = {"meteo_data": {"radiation_db": "PVGIS-TEST"}}
    return json.dumps({"inputs": inputs, "outputs": {"monthly": rows}, "meta": meta}).encode()


def pvgis_hours(change=lambda rows: rows):
    stamps = pd.date_range("2009-01-01", periods=8760, freq="h")
    noon = (stamps.hour == 12).astype(float)
    columns = {"G(h)": 500 * noon, "Gd(h)": 200 * noon, "Gb(n)": 600 * noon, "T2m": -3.0, "RH": 70.0, "SP": 99000.0}
    units = dict.fromkeys(("G(h)", "Gd(h)", "Gb(n)"), "W/m2") | {"T2m": "degree Celsius", "RH": "%", "SP": "Pa"}
    rows = change(pd.DataFrame({"time(UTC)": stamps.strftime("%Y%m%d:%H%M"), **columns}))
    about = {"radiation_db": "PVGIS-TEST", "year_min": 2005, "year_max": 2023, "use_horizon": False}
    document = {
        "inputs": {"location": {"elevation": 12.0, "irradiance_time_offset": 0.5}, "meteo_data": about},
        "outputs": {"tmy_hourly": rows.to_dict("records")},
        "meta": {"outputs": {"tmy_hourly": {"variables": {name: {"units": unit} for name, unit in units.items()}}}},
    }
    return json.dumps(document).encode()


def pvgis_horizon(by_their_azimuth):
    points = [{"A": azimuth, "H_hor": height} for azimuth, height in by_their_azimuth.items()]
    return json.dumps({"outputs": {"horizon_profile": points}}).encode()


@contextmanager
def answering(respond):
    """A loopback server. `respond(query, number)` gives (status, body) or (status, body, headers)."""
    asked = []

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            query = dict(parse_qsl(urlsplit(self.path).query))
            asked.append(query)
            status, body, *headers = respond(query, len(asked))
            self.send_response_only(status)
            for name, value in (headers[0] if headers else {}).items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body)

    server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
    try:
        yield f"http://127.0.0.1:{server.server_port}/", asked
    finally:
        server.shutdown()
        server.server_close()
