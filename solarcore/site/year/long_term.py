"""The long-term source that completes a short record, and how sunny the record's own months were."""

from dataclasses import dataclass, replace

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
from solarcore.places import Place
from solarcore.site.year.real_hours import RealYear


@dataclass(frozen=True, eq=False)
class LongTerm:
    """A source's twelve means and, where it is known, the sunlight of the record's months over their usual."""

    climate: MonthlyClimate
    anomaly: Array | None = None
    waiting: bool = False  # a service may yet give a better answer
    unknown: tuple[int, ...] = ()  # the record's months that `anomaly` takes as usual, counted from January 1970
    refusal: str = ""  # why NASA POWER could not tell how sunny they were, if it was asked


def unknown_months(real: RealYear, usual: Array, by_month: dict[int, float]) -> tuple[int, ...]:
    """Those of the record's sunlit months for which a source has no value. Months count from January 1970."""
    sunlit = [int(key) for key in real.single_months.index if usual[key % 12] > 0]
    return tuple(key for key in sunlit if not by_month.get(key, np.nan) > 0)


def anomaly_of(real: RealYear, usual: Array, by_month: dict[int, float]) -> Array | None:
    """A source's global in the record's own months over its `usual` means; None if it has none of them.

    `by_month` is keyed by months since January 1970. A month that it lacks counts as a usual one.
    """
    keys = real.single_months.index.to_numpy()
    then = np.array([by_month.get(key, np.nan) for key in keys], float)
    known = then > 0
    if not known.any():
        return None
    month = keys % 12
    then = np.where(known, then, usual[month])
    return ratio(np.bincount(month, then, 12), np.bincount(month, usual[month], 12), 1)


def _own_clearness(real: RealYear) -> MonthlyClimate:
    """The last resort, at sea or in Antarctica: every month as clear as the measured ones."""
    above = sun.extraterrestrial_monthly(real.place.latitude)
    measured = real.months
    kt = min(real.means["ghi"][measured].sum() / above[measured].sum(), KT_LIMITS[1])
    warning = "No long-term source reaches this place, so the other months are taken to be as clear as the record's."
    return MonthlyClimate(real.place, kt * above, SourceKind.ISLAND, "the record's own clearness", warnings=(warning,))


def _power_months(place: Place, first: int, last: int, wait_seconds: float, offline: bool) -> dict[int, float]:
    """kWh/m²/day by months since January 1970. A refused request is repeated without its last year, which POWER may
    not have yet."""
    try:
        table = power_years(place, first, last, wait_seconds, offline=offline).ghi
    except ServiceError as error:
        if isinstance(error, StillWaitingError) or error.outage or first == last:
            raise
        table = power_years(place, first, last - 1, wait_seconds, offline=offline).ghi
    return {12 * (year - 1970) + month - 1: value for (year, month), value in table.stack().items()}


def long_term_for(real: RealYear, source: str = "grid", wait_seconds: float = 20, offline: bool = False) -> LongTerm:
    """From "power", "pvgis" or "grid". With either service, NASA POWER tells how sunny the measured months were."""
    place = real.place
    if not place.longitude_known:
        raise InputError(
            "The record does not cover all twelve months, and the others cannot be looked up from a latitude alone. "
            "Give its longitude too.",
            "site",
        )
    try:
        climate = climate_for(place, source, wait_seconds, offline=offline)
    except InputError as error:
        if not real.months.any():
            raise InputError(f"No month of the record is complete enough to use. {error}") from error
        return LongTerm(_own_clearness(real), waiting=not offline and is_waiting(place, source))
    years = real.single_months.index // 12 + 1970
    if source == "grid" or not real.dated or years.empty:
        return LongTerm(climate, waiting=not offline and is_waiting(place, source))
    found = LongTerm(climate)
    try:
        usual = climate if source == "power" else climate_for(place, "power", wait_seconds, offline=offline)
        if usual.kind is SourceKind.POWER:
            by_month = _power_months(place, int(years.min()), int(years.max()), wait_seconds, offline)
            anomaly = anomaly_of(real, usual.ghi, by_month)
            found = LongTerm(climate, anomaly, unknown=unknown_months(real, usual.ghi, by_month))
    except StillWaitingError:
        return LongTerm(climate, waiting=True)
    except InputError as error:
        found = LongTerm(climate, refusal=str(error))
    return replace(found, waiting=not offline and any(is_waiting(place, service) for service in {source, "power"}))
