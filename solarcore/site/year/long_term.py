"""The long-term source that completes a short record, and how sunny the record's own months were."""

from dataclasses import dataclass

import numpy as np

from solarcore import sun
from solarcore.arrays import Array, ratio
from solarcore.climate.background import StillWaitingError
from solarcore.climate.grid import KT_LIMITS
from solarcore.climate.lookup import climate_for, is_waiting
from solarcore.climate.monthly import MonthlyClimate, SourceKind
from solarcore.climate.power_years import power_years
from solarcore.climate.web import ServiceError
from solarcore.errors import InputError
from solarcore.site.year.real_hours import RealYear


@dataclass(frozen=True, eq=False)
class LongTerm:
    """A source's twelve means and, where it is known, the sunlight of the record's months over their usual."""

    climate: MonthlyClimate
    anomaly: Array | None = None
    waiting: bool = False  # a service may yet give a better answer


def anomaly_of(real: RealYear, usual: Array, by_month: dict[int, float]) -> Array | None:
    """A source's global in the record's own months over its `usual` means; None unless it has them all.

    `by_month` is keyed by months since January 1970.
    """
    keys = real.single_months.index.to_numpy()
    then = np.array([by_month.get(key, np.nan) for key in keys], float)
    if not len(keys) or np.isnan(then[usual[keys % 12] > 0]).any():
        return None
    found = ratio(np.bincount(keys % 12, np.nan_to_num(then), 12), np.bincount(keys % 12, usual[keys % 12], 12), 1)
    return np.where(found > 0, found, 1)


def _own_clearness(real: RealYear) -> MonthlyClimate:
    """The last resort, at sea or in Antarctica: every month as clear as the measured ones."""
    above = sun.extraterrestrial_monthly(real.place.latitude)
    measured = real.months
    kt = min(real.means["ghi"][measured].sum() / above[measured].sum(), KT_LIMITS[1])
    warning = "No long-term source reaches this place, so the other months are taken to be as clear as those measured."
    return MonthlyClimate(real.place, kt * above, SourceKind.ISLAND, "the record's own clearness", warnings=(warning,))


def long_term_for(real: RealYear, source: str = "grid", wait_seconds: float = 20, offline: bool = False) -> LongTerm:
    """From "power", "pvgis" or "grid". With either service, NASA POWER tells how sunny the measured months were."""
    place = real.place
    try:
        climate = climate_for(place, source, wait_seconds, offline=offline)
    except InputError as error:
        if not real.months.any():
            raise InputError(f"No month of the record is complete enough to use. {error}") from error
        return LongTerm(_own_clearness(real), waiting=not offline and is_waiting(place, source))
    years = real.single_months.index // 12 + 1970
    if source == "grid" or not real.dated or years.empty:
        return LongTerm(climate, waiting=not offline and is_waiting(place, source))
    anomaly = None
    waiting = False
    try:
        usual = climate if source == "power" else climate_for(place, "power", wait_seconds, offline=offline)
        if usual.kind is SourceKind.POWER:
            then = power_years(place, int(years.min()), int(years.max()), wait_seconds, offline=offline).ghi.stack()
            by_month = {12 * (year - 1970) + month - 1: value for (year, month), value in then.items()}
            anomaly = anomaly_of(real, usual.ghi, by_month)
    except (ServiceError, InputError) as error:
        waiting = isinstance(error, StillWaitingError)
    return LongTerm(climate, anomaly, waiting or (not offline and any(is_waiting(place, s) for s in {source, "power"})))
