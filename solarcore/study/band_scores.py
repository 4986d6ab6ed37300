"""Test latitude bands fairly: every curve is scored at stations that it was not fitted on."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from solarcore.analysis.fitted_model import CONFIDENCE
from solarcore.analysis.latitude_bands import BandFit, band_points, diffuse_from_others
from solarcore.analysis.observations import Observations
from solarcore.arrays import Array
from solarcore.models.catalogue import get_model, models_for
from solarcore.models.published.bands import choose_band
from solarcore.models.record import Model, Scale
from solarcore.statistics import performance_indicator, statistics

OWN_BAND = "Own band"
ONE_CURVE = "One curve for all"
_ROUNDING_NOISE = 1e-9  # in points of rRMSE


@dataclass(frozen=True, eq=False)
class Station:
    """`estimates` holds its diffuse, in the observations' unit, by each curve or model that could be tested here."""

    observations: Observations
    band: BandFit
    estimates: dict[str, Array]

    @property
    def name(self) -> str:
        return station_name(self.observations)

    @property
    def means(self) -> pd.DataFrame:
        """What it gives to its band's fit."""
        return band_points(self.observations)

    def error(self, name: str) -> float:
        """RMSE in % of the measured mean."""
        if name not in self.estimates:
            return np.nan
        return statistics(self.estimates[name], self.observations.inputs["dhi"])["rrmse"]


def station_name(site: Observations) -> str:
    """The place's name if it has one, and otherwise the file's."""
    return site.place.name or site.name or site.place.title


def published_rival(site: Observations) -> Model:
    """The review's curve for the nearest band or, for monthly means, Page's line."""
    return get_model("page") if site.scale is Scale.MONTHLY else choose_band(site.place.latitude)[0].model


def rival_name(scale: Scale) -> str:
    """What the tables call `published_rival`."""
    return get_model("page").name if scale is Scale.MONTHLY else "The review's band"


def other_models(scale: Scale) -> list[Model]:
    """The catalogue's models that stand for no band."""
    return [model for model in models_for(scale) if model.usable and model.band is None]


def _estimates(site: Observations, band: BandFit, everywhere: Sequence[Observations]) -> dict[str, Array]:
    estimates = {}
    for name, pool in {OWN_BAND: band.stations, ONE_CURVE: everywhere}.items():
        diffuse = diffuse_from_others(site, [other for other in pool if other is not site])
        if diffuse is not None:
            estimates[name] = diffuse
    models = {rival_name(site.scale): published_rival(site)}
    models |= {model.name: model for model in other_models(site.scale)}
    for name, model in models.items():
        if not model.lacks(site.inputs):
            share = model.predict(site.inputs)
            if np.isfinite(share).all():
                estimates[name] = share * site.inputs["ghi"]
    return estimates


def score_stations(fits: Sequence[BandFit]) -> list[Station]:
    """Each station, with estimates from its band's other stations, from all other stations, and from the catalogue."""
    everywhere = [site for fit in fits for site in fit.stations]
    return [Station(site, fit, _estimates(site, fit, everywhere)) for fit in fits for site in fit.stations]


def pooled_estimates(stations: Sequence[Station]) -> dict[str, Array]:
    """The estimates at all of `stations`, by those models that were tested at every one."""
    names = [name for name in stations[0].estimates if all(name in station.estimates for station in stations)]
    return {name: np.concatenate([station.estimates[name] for station in stations]) for name in names}


def pooled_scores(estimates: dict[str, Array], measured: Array) -> pd.DataFrame:
    """A row of statistics for each model, best first."""
    table = pd.DataFrame([statistics(values, measured) for values in estimates.values()], list(estimates))
    indicator = performance_indicator({name: table[name].to_numpy() for name in table})
    table = table.assign(name=table.index, gpi=indicator).sort_values("rmse", kind="stable")
    return table.assign(rank=np.arange(1, len(table) + 1))


def standard_errors(fit: BandFit) -> Array:
    """Of the band's three coefficients in rising powers, by ordinary least squares on its bin means."""
    _, covariance = np.polyfit(fit.bins["kt"], fit.bins["k"], 2, cov=True)
    in_falling_powers = np.sqrt(np.diag(covariance))
    return in_falling_powers[::-1]


def against(stations: Sequence[Station], rival: str) -> str:
    """Whether the bands beat a rival, by a paired t-test over the stations."""
    from scipy.special import stdtrit

    errors = np.array([[station.error(OWN_BAND), station.error(rival)] for station in stations])
    own, other = errors[np.isfinite(errors).all(axis=1)].T
    gain = other - own
    count = len(own)
    if count < 2:
        return "Too few stations could be left out to compare them."
    facts = (
        f"The mean rRMSE at {count} stations left out is {own.mean():.1f}% with the bands fitted here, against "
        f"{other.mean():.1f}%. The bands do better at {(gain > _ROUNDING_NOISE).sum()} of them."
    )
    margin = stdtrit(count - 1, (1 + CONFIDENCE) / 2) * gain.std(ddof=1) / np.sqrt(count)
    if abs(gain.mean()) <= margin + _ROUNDING_NOISE:
        return f"{facts} These stations cannot separate the two: it is too close to call."
    verdict = "better" if gain.mean() > 0 else "worse"
    return f"{facts} The bands fitted here are {verdict}, at the {CONFIDENCE:.0%} level."
