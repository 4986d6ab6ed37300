"""solarcore's own models, fitted on a set of stations: all of them to ship, or all but one site to score."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from typing import TypeVar

import numpy as np

from benchmarks.accuracy_tables import BAND_EDGES
from benchmarks.stations import Station
from benchmarks.training import hourly, means
from solarcore.analysis.latitude_bands import BandFit, fit_bands
from solarcore.models.own import fitted as own
from solarcore.models.own.means import Daily, MeanHours
from solarcore.models.own.network import WEIGHTS_FILE, Layers, Network, read_members
from solarcore.models.record import Model, Scale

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
        """Replace the shipped coefficients."""
        stored = {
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


class Networks:
    """Hourly networks, each trained when it is first needed. Those found in the folder `keep` are not trained again.

    Training is dear, so sites are left out a fifth at a time. The clean ones go as regions, from west to east. The
    few hazy ones are dealt out among those.
    """

    def __init__(self, stations: Sequence[Station], keep: Path | None = None) -> None:
        self._sound = [station for station in stations if station.hourly and not station.doubtful]
        self._keep = keep
        self._examples = cache(hourly.examples)
        self._trained: dict[str, list[Layers]] = {}
        eastwards = sorted(self._sound, key=lambda station: station.place.longitude)
        sites = list(dict.fromkeys(station.site for station in eastwards))
        self._hazy = {station.site for station in self._sound if station.hazy}
        clean = [site for site in sites if site not in self._hazy]
        hazy = [site for site in sites if site in self._hazy]
        regions = np.array_split(clean, _NETWORK_FOLDS)
        self._folds = [{*map(str, region), *hazy[number::_NETWORK_FOLDS]} for number, region in enumerate(regions)]

    def _members(self, name: str, left_out: set[str]) -> list[Layers]:
        file = self._keep / f"{name}.json" if self._keep else None
        if file and file.exists():
            return read_members(file)
        if name not in self._trained:
            self._trained[name] = hourly.train([self._examples(s) for s in self._sound if s.site not in left_out])
            if file:
                write_members(self._trained[name], file)
        return self._trained[name]

    def whole(self) -> list[Layers]:
        """Trained on every sound station."""
        return self._members("whole", set())

    def without(self, site: str) -> list[Layers]:
        """A network that never saw this site."""
        for number, fold in enumerate(self._folds):
            if site in fold:
                return self._members(f"fold_{number}", fold)
        return self.whole()

    def without_haze(self) -> list[Layers]:
        """A network that has seen no dust but the simulated kind."""
        return self._members("without_haze", self._hazy)

    def ship(self) -> None:
        """Replace the shipped network."""
        write_members(self.whole(), WEIGHTS_FILE)


def write_members(members: Sequence[Layers], file: Path) -> None:
    """As `read_members` takes them."""
    rounded = [[[array.astype(float).round(4).tolist() for array in layer] for layer in member] for member in members]
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(json.dumps({"members": rounded}, separators=(",", ":")) + "\n")


def hourly_model(members: Sequence[Layers]) -> Model:
    """solarcore's hourly model, with other weights."""
    return replace(own.HOURLY, form=Network(lambda: members))
