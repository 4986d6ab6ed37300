"""Fit the daily, monthly and monthly-hourly models, and put the chain's output beside a station's mean hours."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from benchmarks.stations import Station, weights
from solarcore import sun
from solarcore.analysis.grid import plain_mean
from solarcore.analysis.observations import Observations
from solarcore.arrays import Array, ratio
from solarcore.climate.monthly import MonthlyClimate, SourceKind
from solarcore.models.own.means import Daily, MeanHours, Monthly
from solarcore.models.record import Model, Scale
from solarcore.site.year.day_spread import likely_days
from solarcore.site.year.mean_days import chain_inputs, mean_days

_MOST_DAYS = 750  # of one station; a longer record is thinned
_ROUNDS = 8
_RIDGE = 1e-4  # only enough to settle a term that no station in a fold decides


def monthly_means(observations: Observations) -> MonthlyClimate:
    """The twelve means of a station's mean hours. A month that it lacks gets a filler, and is never scored."""
    kt = np.full(12, 0.5)
    kt[observations.inputs["month"]] = observations.inputs["kt_month"]
    place = observations.place
    return MonthlyClimate(place, kt * sun.extraterrestrial_monthly(place.latitude), SourceKind.TYPED, "")


def at_station_hours(share: Array, observations: Observations) -> Array:
    """A 12 × 24 table of shares of the extraterrestrial, moved from solar hours to the station's clock hours."""
    hours = np.arange(24) + 0.5
    values = np.empty(len(observations.table))
    for month in np.unique(observations.inputs["month"]):
        rows = observations.inputs["month"] == month
        lit = share[month] > 0
        values[rows] = (
            np.interp(observations.inputs["solar_time"][rows], hours[lit], share[month][lit]) if lit.any() else 0
        )
    return values


def chain_diffuse(model: Model, observations: Observations) -> Array:
    """W/m² in each of a station's mean hours, from its twelve monthly means of global alone."""
    days = mean_days(monthly_means(observations), model)
    share = ratio(days.sky.by_hour(days.sky.dhi), days.extraterrestrial, 0)
    return at_station_hours(share, observations) * observations.inputs["extraterrestrial"]


@dataclass(frozen=True)
class Examples:
    """One station's data for one fit. The estimate of each `truth` is the sum of `ghi` × k over its `group`."""

    terms: Array
    kt: Array
    ghi: Array
    group: Array
    truth: Array


def _examples(terms: Array, kt: Array, ghi: Array, dhi: Array, group: Array | None = None) -> Examples:
    """Scaled so that the norm of the errors is a relative RMSE. Dark months count a little more than their light
    would have it, because they matter to a facade."""
    group = np.arange(len(dhi)) if group is None else group
    above = plain_mean(group, ghi / kt) * np.bincount(group)
    scale = np.sqrt(above.mean() / above) / dhi.mean() / np.sqrt(len(dhi))
    return Examples(terms, kt, ghi * scale[group], group, dhi * scale)


def _measured_months(station: Station) -> tuple[dict[str, Array], Array]:
    known = np.isfinite(station.dhi)
    return {name: values[known] for name, values in chain_inputs(station.monthly_climate(), False).items()}, known


@cache
def _months(station: Station) -> Examples | None:
    given, known = _measured_months(station)
    return _examples(Monthly.terms(given), given["kt"], station.ghi[known], station.dhi[known]) if known.any() else None


@cache
def _days(station: Station) -> Examples | None:
    """Real days or, where only months are known, each month's likely spread of days: no dusty station has more."""
    if days := station.observations(Scale.DAILY):
        given = {name: values[:: -(-len(values) // _MOST_DAYS)] for name, values in days.inputs.items()}
        return _examples(Daily.terms(given), given["kt"], given["ghi"], given["dhi"])
    given, known = _measured_months(station)
    if not known.any():
        return None
    kt, share = likely_days(given)
    group = np.repeat(np.arange(len(kt)), kt.shape[1])
    terms = Daily.terms({name: values[group] for name, values in given.items()} | {"kt": kt.ravel()})
    return _examples(terms, kt.ravel(), share.ravel() * station.ghi[known][group], station.dhi[known], group)


@cache
def _hours(station: Station) -> Examples | None:
    """Each mean hour twice: with its measured kt, and with the kt that the chain would give it.

    The month's own diffuse is taken as known, so that only its shape through the day is fitted.
    """
    if not (hours := station.observations(Scale.MONTHLY_HOURLY)):
        return None
    given = {name: np.tile(values, 2) for name, values in hours.inputs.items()}
    chained = at_station_hours(chain_inputs(monthly_means(hours), by_hour=True)["kt"], hours)
    for name in ("kt", "kt_typical"):
        given[name] = np.concatenate([hours.inputs[name], chained])
    month = given["month"]
    above = given["extraterrestrial"]
    dhi = given["dhi"]
    even = above * (plain_mean(month, dhi) / plain_mean(month, above))[month]
    scale = np.sqrt(above.mean() / plain_mean(month, above)[month]) / dhi.mean() / np.sqrt(len(dhi))
    return Examples(MeanHours.terms(given), given["kt"], even * scale, np.arange(len(dhi)), (dhi - even) * scale)


def _fit(stations: Sequence[Station], examples: Sequence[Examples | None], form: type[Monthly] | None) -> list[float]:
    """Gauss–Newton steps, reweighted so that they lower the weighted mean of the stations' RMSEs and no odd station
    rules the fit. With no `form`, the estimate is the sum of the terms itself."""
    share = weights([station for station, found in zip(stations, examples, strict=True) if found])
    parts = [found for found in examples if found]
    terms, kt, ghi, truth = (
        np.concatenate([getattr(p, name) for p in parts]) for name in ("terms", "kt", "ghi", "truth")
    )
    sizes = [len(part.truth) for part in parts]
    group = np.concatenate([part.group + first for part, first in zip(parts, np.cumsum([0, *sizes]), strict=False)])
    starts = np.flatnonzero(np.diff(group, prepend=-1))
    station = np.repeat(np.arange(len(parts)), sizes)
    ridge = _RIDGE * np.diag(terms.var(axis=0) + 1e-3)
    values = np.zeros(terms.shape[1])
    values[0] = 0.2 if form is Monthly else 0
    for _ in range(_ROUNDS):
        total = terms @ values
        k, nudged = (form.link(total + nudge, kt) if form else total + nudge for nudge in (0, 1e-5))
        residual = truth - np.add.reduceat(k * ghi, starts)
        slopes = np.add.reduceat(terms * (ghi * (nudged - k) / 1e-5)[:, None], starts)
        error = np.sqrt(np.bincount(station, residual**2))
        weight = (share / np.maximum(error, np.median(error)) * np.median(error))[station]
        weighted = slopes.T * weight
        values += np.linalg.solve(weighted @ slopes + ridge, weighted @ residual - ridge @ values)
    return values.round(5).tolist()


def fit_monthly(stations: Sequence[Station]) -> Monthly:
    return Monthly(_fit(stations, [_months(station) for station in stations], Monthly))


def fit_daily(stations: Sequence[Station]) -> Daily:
    return Daily(_fit(stations, [_days(station) for station in stations], Daily))


def fit_mean_hours(stations: Sequence[Station]) -> MeanHours:
    """With no hourly station, diffuse keeps Liu & Jordan's shape through the day."""
    hours = [_hours(station) for station in stations]
    return MeanHours(fit_monthly(stations), _fit(stations, hours, None) if any(hours) else [0.0] * 8)
