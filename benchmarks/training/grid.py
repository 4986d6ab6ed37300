"""The offline grid's last step: four weights fitted to ground stations, and the same with a network left out."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from solarcore import sun
from solarcore.arrays import Array
from solarcore.climate.grid import correction_terms, grid_climate, grid_values, has_value
from solarcore.climate.monthly import MonthlyClimate
from solarcore.places import Place

HOURLY = "hourly stations"  # those of stations/ and more-stations/, which count as one network
CHINA = "China, doubtful (never fitted)"
AFRICA = "esmap_africa (never fitted)"
_MONTHS = [f"ghi_{month}" for month in range(1, 13)]
_FULL_NETWORK = 20  # stations; a network with more has no more say
_HUBER = 0.05  # errors larger than this share of the yearly mean count less: some sensors are plainly wrong
_FEWEST_DAYS = 12
_ROUNDS = 30


@dataclass(frozen=True, eq=False)
class Ground:
    """A station's twelve means of global irradiation, in kWh/m²/day."""

    network: str
    id: str
    place: Place
    ghi: Array


def _from_hours(path: Path) -> Array | None:
    """Each month's mean day, summed. Hours that a station never logs are its night."""
    hours = pd.read_csv(path, usecols=["time_utc", "ghi"]).dropna()
    month = hours["time_utc"].str[5:7]
    hour = hours["time_utc"].str[11:13]
    groups = hours["ghi"].clip(lower=0).groupby([month, hour])
    days = groups.size().unstack().max(axis="columns")
    if len(days) < 12 or days.min() < _FEWEST_DAYS:
        return None
    return groups.mean().unstack().sum(axis="columns").to_numpy() / 1000


def _from_means(table: pd.DataFrame) -> list[Ground]:
    return [
        Ground(row.source, str(row.station), Place(row.lat, row.lon), ghi)
        for row, ghi in zip(table.itertuples(), table[_MONTHS].to_numpy(), strict=True)
    ]


@cache
def ground_stations(data: Path) -> tuple[Ground, ...]:
    """The stations of climatology.csv, and the hourly ones that have every month, where the grid has a value."""
    stations = _from_means(pd.read_csv(data / "monthly" / "climatology.csv"))
    for folder in (data / "stations", data / "more-stations"):
        for row in pd.read_csv(folder / "stations.csv").itertuples():
            if (ghi := _from_hours(folder / f"{row.id}.csv.gz")) is not None:
                stations.append(Ground(HOURLY, row.id, Place(row.lat, row.lon), ghi))
    return tuple(station for station in stations if has_value(station.place))


def unfitted_stations(data: Path) -> list[Ground]:
    """Those that only test the grid: a few in Africa, and six Chinese years that read too low to be fitted to."""
    table = pd.read_csv(data / "west-africa" / "monthly.csv").dropna(subset=_MONTHS)
    table["source"] = np.where(table["source"] == "cswd", CHINA, AFRICA)
    return _from_means(table)


def _robust_fit(terms: Array, stored: Array, truth: Array, say: Array) -> Array:
    """The weights with which stored × exp(terms · weights) comes nearest the truth: Gauss–Newton with Huber's loss."""
    weights = np.zeros(terms.shape[1])
    for _ in range(_ROUNDS):
        estimate = stored * np.exp(terms @ weights)
        error = truth - estimate
        root_say = np.sqrt(say * _HUBER / np.maximum(np.abs(error), _HUBER))
        slopes = terms * estimate[:, None]
        weights = weights + np.linalg.lstsq(slopes * root_say[:, None], error * root_say)[0]
    return weights


@cache
def fit_correction(data: Path, without: str | None = None) -> Array:
    """The weights of `correction_terms`, by a robust fit to every network but one."""
    stations = [station for station in ground_stations(data) if station.network != without]
    sizes = pd.Series([station.network for station in stations]).value_counts()
    terms = []
    stored = []
    truth = []
    say = []
    for station in stations:
        place = station.place
        mean = station.ghi.mean()
        above = sun.extraterrestrial_monthly(place.latitude)
        values = grid_values(place.latitude, place.longitude)
        terms.append(correction_terms(place.latitude, above, values.trapped_haze))
        stored.append(values.kt * above / mean)
        truth.append(station.ghi / mean)
        say.append(np.full(12, 1 / max(sizes[station.network], _FULL_NETWORK)))
    return _robust_fit(np.concatenate(terms), np.concatenate(stored), np.concatenate(truth), np.concatenate(say))


def left_out_climate(place: Place, network: str, data: Path) -> MonthlyClimate:
    """The grid at a place, fitted without `network`: a `source` of climatology.csv, or anything else for HOURLY."""
    known = {station.network for station in ground_stations(data)}
    return grid_climate(place, fit_correction(data, network if network in known else HOURLY))
