"""solarcore's own models, fitted on a set of stations: all of them to ship, or all but one site to score."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from typing import TypeVar

import numpy as np
import pandas as pd

from benchmarks.stations import Station
from benchmarks.training import hourly, means
from solarcore.analysis.latitude_bands import BandFit, fit_bands
from solarcore.models.own import fitted as own
from solarcore.models.own.means import Daily, MeanHours
from solarcore.models.own.network import WEIGHTS_FILE, Layers, Network, read_members
from solarcore.models.record import Model, Scale
from solarcore.statistics import statistics

BAND_EDGES = (0, 20, 42, 50, 58, 90)
_LEAST_SITES_A_BAND = 3
_NETWORK_FOLDS = 5
T = TypeVar("T")


def leaving_out(stations: Sequence[Station], fit: Callable[[list[Station]], T]) -> dict[str | None, T]:
    """For each site, `fit` of the sound stations of all other sites; under None, of every sound station."""
    sound = [station for station in stations if not station.doubtful]
    whole = fit(sound)
    without = {site: fit([s for s in sound if s.site != site]) for site in {station.site for station in sound}}
    return {None: whole} | {station.site: without.get(station.site, whole) for station in stations}


def chain_models(stations: Sequence[Station]) -> dict[str | None, Model]:
    """The model of the monthly chain, fitted without each site in turn. It takes about a second."""
    return leaving_out(stations, lambda others: replace(own.MEAN_HOURS, form=means.fit_mean_hours(others)))


@dataclass(frozen=True)
class Fitted:
    """Everything but the hourly network."""

    mean_hours: MeanHours
    daily: Daily
    bands: list[dict]
    stations: Sequence[Station]

    @property
    def models(self) -> dict[str, Model]:
        fitted = [
            replace(own.DAILY, form=self.daily),
            replace(own.MONTHLY, form=self.mean_hours.month),
            replace(own.MEAN_HOURS, form=self.mean_hours),
        ]
        return {model.id: model for model in (*fitted, *(own.refitted_band(**band) for band in self.bands))}

    def ship(self) -> None:
        stored = json.loads(own.COEFFICIENTS_FILE.read_text(encoding="utf-8")) | {
            "monthly": self.mean_hours.month.coefficients.tolist(),
            "shape": self.mean_hours.shape.tolist(),
            "daily": self.daily.coefficients.tolist(),
            "bands": self.bands,
            "sites": [(s.place.latitude, s.place.longitude) for s in self.stations if s.hourly],
            "monthly_sites": [(s.place.latitude, s.place.longitude) for s in self.stations if not s.hourly],
        }
        own.COEFFICIENTS_FILE.write_text(json.dumps(stored) + "\n")


def _bands(stations: Sequence[Station]) -> list[tuple[BandFit, int]]:
    observed = {o: s.site for s in stations if (o := s.observations(Scale.MONTHLY_HOURLY))}
    fits = fit_bands(list(observed), BAND_EDGES) if observed else []
    return [(fit, len({observed[o] for o in fit.stations})) for fit in fits if fit.model]


def _fit(supported: set[str], stations: Sequence[Station]) -> Fitted:
    bands = [
        {
            "south": fit.south,
            "north": fit.north,
            "sites": sites,
            "coefficients": [round(c, 4) for c in fit.coefficients],
            "kt_range": [round(fit.bins["kt"].agg(end), 2) for end in ("min", "max")],
        }
        for fit, sites in _bands(stations)
        if fit.name in supported
    ]
    return Fitted(means.fit_mean_hours(stations), means.fit_daily(stations), bands, stations)


def fit_leaving_out(stations: Sequence[Station]) -> dict[str | None, Fitted]:
    """For each site, the models fitted without it; under None, those fitted on every sound station."""
    sound = [station for station in stations if not station.doubtful]
    return leaving_out(stations, partial(_fit, {fit.name for fit, n in _bands(sound) if n >= _LEAST_SITES_A_BAND}))


def write_members(members: Sequence[Layers], file: Path) -> None:
    rounded = [[[array.astype(float).round(4).tolist() for array in layer] for layer in member] for member in members]
    file.write_text(json.dumps({"members": rounded}, separators=(",", ":")) + "\n")


def hourly_networks(stations: Sequence[Station], keep: Path | None = None) -> dict[str | None, list[Layers]]:
    """For each site, the network trained without its whole region; under None, on every sound station.

    Training is dear, so the regions are five runs of sites from west to east. Networks found in the folder `keep`
    are not trained again.
    """
    sound = sorted((s for s in stations if s.hourly and not s.doubtful), key=lambda s: s.place.longitude)
    sites = list(dict.fromkeys(station.site for station in sound))
    regions = [set(map(str, part)) for part in np.array_split(sites, min(_NETWORK_FOLDS, len(sites)))]
    examples: dict[Station, hourly.Examples] = {}

    def network(number: int, left_out: set[str]) -> list[Layers]:
        file = keep / f"network_{number}.json" if keep else None
        if file and file.exists():
            return read_members(file)
        examples.update({station: hourly.examples(station) for station in sound if station not in examples})
        members = hourly.train([examples[s] for s in stations if s in examples and s.site not in left_out])
        if file:
            write_members(members, file)
        return members

    whole, *others = (network(number, region) for number, region in enumerate([set(), *regions]))
    without = {site: members for region, members in zip(regions, others, strict=True) for site in region}
    return {None: whole} | {station.site: without.get(station.site, whole) for station in stations}


def hourly_model(members: Sequence[Layers]) -> Model:
    return replace(own.HOURLY, form=Network(lambda: members))


@dataclass(frozen=True)
class Contest:
    """The shipped network against one newly trained, at the stations that neither has seen."""

    stations: Sequence[Station]
    trained: dict[str | None, list[Layers]]  # as `hourly_networks` gives them

    @cached_property
    def _seen(self) -> set[str]:
        return {s.site for s in self.stations if s.hourly and own.trained_at(s.place, own.HOURLY)}

    @cached_property
    def errors(self) -> pd.DataFrame:
        """Relative RMSE in %, by station."""
        rows = {}
        for station in self.stations:
            if station.site not in self._seen and (hours := station.observations(Scale.HOURLY)):
                given = hours.inputs
                models = (own.HOURLY, hourly_model(self.trained[station.site]))
                rows[station.id] = [statistics(m.predict(given) * given["ghi"], given["dhi"])["rrmse"] for m in models]
        return pd.DataFrame.from_dict(rows, orient="index", columns=["shipped", "trained"])

    @property
    def replaces(self) -> bool:
        return self.errors.empty or bool(self.errors["trained"].mean() <= self.errors["shipped"].mean())

    def model_for(self, site: str) -> Model:
        """The network to score at a site: the shipped one if it stays and never saw the site, or else a stand-in."""
        return hourly_model(self.trained[site]) if self.replaces or site in self._seen else own.HOURLY

    def ship(self) -> None:
        """Replace the shipped network, unless the new one is worse."""
        if self.replaces:
            write_members(self.trained[None], WEIGHTS_FILE)
            stored = json.loads(own.COEFFICIENTS_FILE.read_text(encoding="utf-8"))
            own.COEFFICIENTS_FILE.write_text(json.dumps(stored | {"network_sites": stored["sites"]}) + "\n")

    def summary(self) -> str:
        shipped, trained = self.errors.mean()
        return (
            f"At the {len(self.errors)} stations that neither has seen, the shipped network scores {shipped:.1f}% "
            f"and one trained on every sound station {trained:.1f}%."
        )
