"""NASA POWER's values for single months, which tell how sunny one year was against the long term."""

import io
import json
import time
from dataclasses import dataclass

import numpy as np
import pandas as pd

from solarcore import sun
from solarcore.climate import power
from solarcore.climate.background import answer
from solarcore.climate.monthly import PlaceLike
from solarcore.climate.web import ServiceError, ServiceRequest
from solarcore.errors import InputError
from solarcore.places import Place, as_place

FIRST_YEAR = 1984
_MONTH_NUMBERS = range(1, 13)
_RECENT_FRESH_DAYS = 7  # the latest months are still being added


@dataclass(frozen=True, eq=False, repr=False)
class PowerYears:
    """Means in kWh/m²/day: a row for each year, columns 1 to 12, NaN where POWER has no value."""

    place: Place
    ghi: pd.DataFrame
    dhi: pd.DataFrame
    source: str
    credit: str

    def __repr__(self) -> str:
        return f"PowerYears({self.place.title}: {self.source}, {self.ghi.count().sum()} months)"


def _tables(body: str) -> tuple[dict[str, pd.DataFrame], dict[str, str]]:
    """Each parameter by year and month, and its unit, from either of POWER's formats."""
    if body.lstrip().startswith("-BEGIN HEADER-"):
        header, table = body.split("-END HEADER-", 1)
        rows = pd.read_csv(io.StringIO(table.strip()), index_col="YEAR")
        return {
            str(name): group[power.MONTH_KEYS].set_axis(_MONTH_NUMBERS, axis="columns")
            for name, group in rows.groupby("PARAMETER")
        }, power.csv_units(header)
    document = json.loads(body)
    # Keys are YYYYMM. Month 13, the year's mean, is dropped when the table is cut to twelve columns.
    return {
        name: pd.Series({divmod(int(key), 100): value for key, value in values.items()}).unstack()
        for name, values in document.get("features", [document])[0]["properties"]["parameter"].items()
    }, {name: about["units"] for name, about in document["parameters"].items()}


def power_years(
    place: PlaceLike, first_year: int, last_year: int, wait_seconds: float = 20, *, offline: bool = False
) -> PowerYears:
    """NASA POWER's global and diffuse irradiation in each month of some years.

    Parameters
    ----------
    place : Place or pvlib.location.Location
    first_year, last_year : int
        Both are included. Years before 1984 or in the future come back as NaN.
    wait_seconds, offline
        As for `climate_for`.

    Returns
    -------
    PowerYears

    Raises
    ------
    ServiceError
        If there is no answer; `StillWaitingError` if one may yet come.
    """
    site = as_place(place)
    this_year = time.gmtime().tm_year
    if last_year < first_year:
        raise InputError(f"The last year, {last_year}, is before the first, {first_year}. Swap them.")
    start = max(first_year, FIRST_YEAR)
    end = min(last_year, this_year)
    if end < start:
        raise ServiceError(f"{power.NAME} has sunlight only from {FIRST_YEAR} until now.")
    years = range(first_year, last_year + 1)

    def parse(body: str, accessed: str) -> PowerYears:
        tables, units = _tables(body)

        def irradiation(name: str) -> pd.DataFrame:
            if name not in tables:
                return pd.DataFrame(np.nan, years, _MONTH_NUMBERS)
            values = tables[name].reindex(index=years, columns=_MONTH_NUMBERS).to_numpy(float)
            values = power.without_fill(values) * power.kwh_per_unit(units.get(name))
            possible = (values >= 0) & (values <= sun.extraterrestrial_monthly(site.latitude) + 0.5)
            return pd.DataFrame(np.where(possible, values, np.nan), years, _MONTH_NUMBERS)

        ghi = irradiation(power.GLOBAL)
        if ghi.isna().all(axis=None):
            raise ServiceError(f"{power.NAME} has no irradiation for these years at this place.")
        source = f"{power.NAME} {start}" if start == end else f"{power.NAME} {start}–{end}"
        return PowerYears(site, ghi, irradiation(power.DIFFUSE), source, power.credit("Monthly API", accessed))

    query = power.point_query(site, (power.GLOBAL, power.DIFFUSE)) | {"start": str(start), "end": str(end)}
    fresh_days = _RECENT_FRESH_DAYS if end >= this_year - 1 else ServiceRequest.fresh_days
    question = ServiceRequest(power.NAME, power.tool_address("monthly/point"), query, parse, "monthly", fresh_days)
    found = answer(question, site, wait_seconds, offline)
    # An answer is shared by all requests that cover the same years of POWER's.
    return PowerYears(site, found.ghi.reindex(years), found.dhi.reindex(years), found.source, found.credit)
