"""Fit the daily, monthly and monthly-hourly models, and put the chain's output beside a station's mean hours."""

import math
from collections.abc import Callable, Sequence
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
_FILLER_KT = 0.5
_FIRST_GUESS = 0.2  # of Hd / H0; from 0, the limits of the share would leave no slope to follow
_NUDGE = 1e-5
_LEAST_VARIANCE = 1e-3  # so that the ridge holds the constant term too
_SHAPE_TERMS = 8
_RIDGE = 1e-4  # only enough to settle a term that no station in a fold decides


def monthly_means(observations: Observations) -> MonthlyClimate:
    """The twelve means of a station's mean hours. A month that it lacks gets a filler, and is never scored."""
    kt = np.full(12, _FILLER_KT)
    kt[observations.inputs["month"]] = observations.inputs["kt_month"]
    place = observations.place
    return MonthlyClimate(place, kt * sun.extraterrestrial_monthly(place.latitude), SourceKind.TYPED, "")


def at_station_hours(share: Array, observations: Observations) -> Array:
    """A 12 × 24 table of shares of the extraterrestrial, moved from solar hours to the station's clock hours."""
    hours = np.arange(24) + 0.5
    values = np.zeros(len(observations.table))
    for month in np.unique(observations.inputs["month"]):
        rows = observations.inputs["month"] == month
        lit = share[month] > 0
        if lit.any():
            values[rows] = np.interp(observations.inputs["solar_time"][rows], hours[lit], share[month][lit])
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
    if not known.any():
        return None
    return _examples(Monthly.terms(given), given["kt"], station.ghi[known], station.dhi[known])


@cache
def _days(station: Station) -> Examples | None:
    """Real days or, where only months are known, each month's likely spread of days, as in Arabia."""
    if days := station.observations(Scale.DAILY):
        every = math.ceil(len(days.table) / _MOST_DAYS)
        given = {name: values[::every] for name, values in days.inputs.items()}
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


def _joined(parts: Sequence[Examples]) -> Examples:
    """Several stations' examples as one, with their groups numbered on."""
    firsts = np.cumsum([0] + [len(part.truth) for part in parts[:-1]])
    return Examples(
        terms=np.concatenate([part.terms for part in parts]),
        kt=np.concatenate([part.kt for part in parts]),
        ghi=np.concatenate([part.ghi for part in parts]),
        group=np.concatenate([part.group + first for part, first in zip(parts, firsts, strict=True)]),
        truth=np.concatenate([part.truth for part in parts]),
    )


def _fit(
    stations: Sequence[Station],
    examples_of: Callable[[Station], Examples | None],
    link: Callable[[Array, Array], Array],
    constant: float = 0,
) -> list[float]:
    """Gauss–Newton steps from a first `constant`. `link` turns the sum of the terms, and kt, into k.

    The steps are reweighted so that they lower the weighted mean of the stations' RMSEs, and no odd station rules.
    """
    parts = {station: found for station in stations if (found := examples_of(station))}
    share = weights(list(parts))
    rows = _joined(list(parts.values()))
    starts = np.flatnonzero(np.diff(rows.group, prepend=-1))
    station_of = np.repeat(np.arange(len(parts)), [len(part.truth) for part in parts.values()])
    ridge = _RIDGE * np.diag(rows.terms.var(axis=0) + _LEAST_VARIANCE)
    values = np.zeros(rows.terms.shape[1])
    values[0] = constant
    for _ in range(_ROUNDS):
        total = rows.terms @ values
        k = link(total, rows.kt)
        steepness = (link(total + _NUDGE, rows.kt) - k) / _NUDGE
        residual = rows.truth - np.add.reduceat(k * rows.ghi, starts)
        slopes = np.add.reduceat(rows.terms * (rows.ghi * steepness)[:, None], starts)
        error = np.sqrt(np.bincount(station_of, residual**2))
        usual_error = np.median(error)
        weight = share * usual_error / np.maximum(error, usual_error)
        weighted = slopes.T * weight[station_of]
        values += np.linalg.solve(weighted @ slopes + ridge, weighted @ residual - ridge @ values)
    return values.round(5).tolist()


def fit_monthly(stations: Sequence[Station]) -> Monthly:
    """On every station's measured months."""
    return Monthly(_fit(stations, _months, Monthly.link, _FIRST_GUESS))


def fit_daily(stations: Sequence[Station]) -> Daily:
    """On every station's days, real or likely."""
    return Daily(_fit(stations, _days, Daily.link))


def fit_mean_hours(stations: Sequence[Station]) -> MeanHours:
    """With no hourly station, diffuse keeps Liu & Jordan's shape through the day."""
    shape = [0.0] * _SHAPE_TERMS
    if any(_hours(station) for station in stations):
        shape = _fit(stations, _hours, link=lambda total, kt: total)
    return MeanHours(fit_monthly(stations), shape)
