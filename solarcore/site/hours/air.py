"""The hourly year's temperature and wind: the record's own hours, and usual values for the others."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from solarcore.analysis.grid import HOUR_SECONDS
from solarcore.arrays import Array, filled
from solarcore.climate.lookup import climate_for
from solarcore.climate.monthly import MonthlyClimate
from solarcore.errors import InputError
from solarcore.measurements import Measurements
from solarcore.provenance import Origin, Provenance
from solarcore.site.assessment import Assessment
from solarcore.site.hours.real import steady
from solarcore.site.hours.year import MONTH_OF_HOUR, Calendar
from solarcore.site.year.temperature import mean_day_temperature
from solarcore.sun import DAY_SECONDS

LEAST_WIND_DAYS = 7  # fewer are one spell of weather, and stand for no month or year


@dataclass(frozen=True, eq=False)
class Weather:
    """8,760 values of one quantity, and where they came from."""

    values: Array
    provenance: Provenance


def _with_own(site: Assessment, own: Array, usual: Array, usual_from: str) -> Weather:
    own = steady(own)
    missing = np.isnan(own)
    if missing.all():
        return Weather(usual, Provenance(Origin.MODELLED, usual_from))
    return Weather(filled(own, usual), replace(site.provenance["ghi"], modelled_share=float(missing.mean())))


def _height_and_doubt(climate: MonthlyClimate) -> str:
    words = ""
    if climate.temp_air_altitude is not None:
        words += f" at {climate.temp_air_altitude:,.0f} m"
    if not climate.doubt.temperature_trusted:
        words += f", which among these mountains may be {climate.doubt.temperature_k:.0f} °C out"
    return words


def temperature(site: Assessment, calendar: Calendar, own: Array) -> Weather | None:
    """°C, with mean days where `own` is NaN. The offline grid stands in for a source that has none."""
    mean_days = site.temperature
    source = f"the source's monthly means{_height_and_doubt(site.climate)}, spread over the day"
    if mean_days is None and site.place.longitude_known:
        with suppress(InputError):  # the grid does not serve Antarctica or the open sea
            grid = climate_for(site.place, "grid")
            mean_days = mean_day_temperature(grid)
            source = f"the offline grid's monthly means{_height_and_doubt(grid)}, as the source has none"
    if mean_days is None:
        mean_days = np.full((12, 24), np.nan)
    usual = mean_days[MONTH_OF_HOUR, calendar.sun.solar_time.astype(int) % 24]
    found = _with_own(site, own, usual, source)
    return found if np.isfinite(found.values).all() else None


def wind_days(record: Measurements | None) -> float:
    """For how many days in all a record has wind."""
    if record is None or "wind_speed" not in record.data:
        return 0.0
    return float(record.data["wind_speed"].count() * record.step_seconds / DAY_SECONDS)


def _usual_wind(record: Measurements, calendar: Calendar) -> Array:
    """The record's mean for each month, or for all of it, times its own rise and fall through the day."""
    speeds = record.data["wind_speed"].dropna()
    stamps = pd.DatetimeIndex(speeds.index)
    months = speeds.groupby(stamps.month)
    enough = months.size() * record.step_seconds >= LEAST_WIND_DAYS * DAY_SECONDS
    by_month = filled(months.mean()[enough].reindex(range(1, 13)).to_numpy(), speeds.mean())
    by_hour = np.ones(24)
    if record.within_day and speeds.mean() > 0:
        by_hour = filled(speeds.groupby(stamps.hour).mean().reindex(range(24)).to_numpy() / speeds.mean(), 1)
    utc_hour = calendar.starts // HOUR_SECONDS % 24
    return by_month[MONTH_OF_HOUR] * by_hour[utc_hour]


def wind(site: Assessment, calendar: Calendar, own: Array) -> Weather | None:
    """m/s, with the record's own means where `own` is NaN. No other source has wind, and none is invented."""
    if site.record is None or wind_days(site.record) < LEAST_WIND_DAYS:
        return None
    return _with_own(site, own, _usual_wind(site.record, calendar), "the record's own mean speeds")
