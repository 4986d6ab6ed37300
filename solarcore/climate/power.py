"""NASA POWER's climatology."""

import json
import os
import re
from dataclasses import dataclass

import numpy as np

from solarcore import sun
from solarcore.arrays import Array
from solarcore.climate.monthly import MonthlyClimate, SourceKind, within_possible
from solarcore.climate.web import ServiceError, fetch
from solarcore.errors import quoted
from solarcore.months import MONTHS
from solarcore.places import Place
from solarcore.units import KWH_PER_DAY_PER_WATT, MJ_PER_KWH

NAME = "NASA POWER"
_URL = "https://power.larc.nasa.gov/api/temporal/climatology/point"
_GLOBAL, _DIFFUSE = "ALLSKY_SFC_SW_DWN", "ALLSKY_SFC_SW_DIFF"
# T2M_MAX and T2M_MIN are the records of the whole period, so the typical day comes from T2M_RANGE.
_PARAMETERS = (_GLOBAL, _DIFFUSE, "T2M", "T2M_RANGE")
_TO_KWH = {
    "kW-hr/m^2/day": 1.0,
    "MJ/m^2/day": 1 / MJ_PER_KWH,
    "W/m^2": KWH_PER_DAY_PER_WATT,
    "W m-2": KWH_PER_DAY_PER_WATT,
}
_KEYS = [month.upper() for month in MONTHS]


@dataclass(frozen=True)
class Climatology:
    series: dict[str, Array]  # NaN for fill values
    units: dict[str, str]
    period: str
    version: str = ""


def parse_climatology(body: str) -> Climatology:
    """An answer in either of POWER's formats, JSON or CSV."""
    if body.lstrip().startswith("-BEGIN HEADER-"):
        header, table = body.split("PARAMETER,JAN", 1)
        rows = {cells[0]: cells[1:13] for cells in (line.split(",") for line in table.splitlines()[1:] if line)}
        units = dict(re.findall(r"(?m)^(\w+)\s.*\(([^()]*)\)\s*$", header))
        period, version, fill = header, "", -999.0
    else:
        document = json.loads(body)
        values = document.get("features", [document])[0]["properties"]["parameter"]
        rows = {name: [by_month[key] for key in _KEYS] for name, by_month in values.items()}
        units = {name: about["units"] for name, about in document["parameters"].items()}
        about = document["header"]
        period, version, fill = (
            about.get("range", ""),
            about["api"]["version"],
            about.get("fill_value", -999.0),
        )
    series = {name: np.array(row, float).reshape(12) for name, row in rows.items()}
    years = re.search(r"January (\d{4}) - December (\d{4})", period)
    masked = {name: np.where((row == fill) | (row <= -99), np.nan, row) for name, row in series.items()}
    return Climatology(masked, units, f"{years[1]}–{years[2]}" if years else "", version)


def _irradiation(answer: Climatology, name: str, place: Place) -> Array | None:
    if name not in answer.series:
        return None
    if answer.units.get(name) not in _TO_KWH:
        raise ServiceError(f"{NAME} used a unit that is not known here: {quoted(answer.units.get(name))}.", outage=True)
    values = answer.series[name] * _TO_KWH[answer.units[name]]
    above = sun.extraterrestrial_monthly(place.latitude)
    values = np.where(np.isnan(values) & (above < 0.1), 0, values)
    return within_possible(values, place) if (values <= above + 0.5).all() else None


def _temperature(answer: Climatology, name: str) -> Array | None:
    values = answer.series.get(name)
    return values if values is not None and answer.units.get(name) == "C" and np.isfinite(values).all() else None


def power_climate(place: Place, network: bool = True) -> MonthlyClimate:
    def parse(body: str, accessed: str) -> MonthlyClimate:
        answer = parse_climatology(body)
        if (ghi := _irradiation(answer, _GLOBAL, place)) is None:
            raise ServiceError(f"{NAME} has no complete, possible year of irradiation for this place.")
        return MonthlyClimate(
            place,
            ghi,
            SourceKind.POWER,
            f"{NAME} {answer.period}".strip(),
            "The POWER project of NASA's Langley Research Center, Climatology API "
            f"{answer.version}, accessed {accessed}.",
            reference_dhi=_irradiation(answer, _DIFFUSE, place),
            temp_air=_temperature(answer, "T2M"),
            temp_range=_temperature(answer, "T2M_RANGE"),
        )

    query = {"parameters": ",".join(_PARAMETERS), "community": "RE", "format": "JSON"}
    query |= {"latitude": f"{place.latitude:.2f}", "longitude": f"{place.longitude:.2f}"}
    return fetch(NAME, os.environ.get("SOLARCORE_POWER_URL", _URL), query, parse, network)
