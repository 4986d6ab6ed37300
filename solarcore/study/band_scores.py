"""Test latitude bands fairly: every curve is scored at stations that it was not fitted on."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from solarcore.analysis.latitude_bands import BandFit
from solarcore.analysis.observations import Observations, bin_means
from solarcore.arrays import Array
from solarcore.models.catalogue import get_model, models_for
from solarcore.models.published.bands import choose_band
from solarcore.models.record import Model, Scale
from solarcore.statistics import performance_indicator, statistics

OWN_BAND = "Own band"
ONE_CURVE = "One curve for all"
_LEAST_BINS = 5


@dataclass(frozen=True, eq=False)
class Station:
    """`estimates` holds its diffuse, in the observations' unit, by each curve or model that could be tested here."""

    observations: Observations
    band: BandFit
    bins: pd.DataFrame
    estimates: dict[str, Array]

    def error(self, name: str) -> float:
        """RMSE in % of the measured mean."""
        if name not in self.estimates:
            return np.nan
        return statistics(self.estimates[name], self.observations.inputs["dhi"])["rrmse"]


def published_rival(site: Observations) -> Model:
    """The review's curve for the nearest band or, for monthly means, Page's line."""
    return get_model("page") if site.scale is Scale.MONTHLY else choose_band(site.place.latitude)[0].model


def rival_name(scale: Scale) -> str:
    return get_model("page").name if scale is Scale.MONTHLY else "The review's band"


def other_models(scale: Scale) -> list[Model]:
    return [model for model in models_for(scale) if model.usable and model.band is None]


def _means(site: Observations) -> pd.DataFrame:
    """What a band is fitted on: bin means, or the months as they are."""
    if site.scale is Scale.MONTHLY:
        return site.table[["kt", "k"]].assign(n=1)
    return bin_means(site.inputs["kt"], site.inputs["k"]).query("kept")


def score_stations(fits: Sequence[BandFit]) -> list[Station]:
    """Each station, with estimates from its band's other stations, from all other stations, and from the catalogue."""
    stations = [Station(site, fit, _means(site), {}) for fit in fits for site in fit.stations]
    for station in stations:
        site = station.observations
        others = [other for other in stations if other is not station]
        for name, pool in {OWN_BAND: [s for s in others if s.band is station.band], ONE_CURVE: others}.items():
            kt, k = (np.concatenate([[], *(other.bins[column] for other in pool)]) for column in ("kt", "k"))
            if len(kt) >= _LEAST_BINS and len(np.unique(kt.round(6))) > 2:
                share = np.polyval(np.polyfit(kt, k, 2), site.inputs["kt"])
                station.estimates[name] = np.clip(share, 0, 1) * site.inputs["ghi"]
        published = {rival_name(site.scale): published_rival(site)}
        for name, model in (published | {model.name: model for model in other_models(site.scale)}).items():
            if not model.lacks(site.inputs) and np.isfinite(share := model.predict(site.inputs)).all():
                station.estimates[name] = share * site.inputs["ghi"]
    return stations


def pooled_estimates(stations: Sequence[Station]) -> dict[str, Array]:
    """The estimates at all of `stations`, by those models that were tested at every one."""
    names = [name for name in stations[0].estimates if all(name in station.estimates for station in stations)]
    return {name: np.concatenate([station.estimates[name] for station in stations]) for name in names}


def pooled_scores(estimates: dict[str, Array], measured: Array) -> pd.DataFrame:
    """A row of statistics for each model, best first."""
    table = pd.DataFrame([statistics(values, measured) for values in estimates.values()], list(estimates))
    indicator = performance_indicator({name: table[name].to_numpy() for name in table})
    return table.assign(name=table.index, gpi=indicator).sort_values("rmse")


def standard_errors(fit: BandFit) -> Array:
    """Of the band's three coefficients in rising powers, by ordinary least squares on its bin means."""
    covariance = np.polyfit(fit.bins["kt"], fit.bins["k"], 2, cov=True)[1]
    return np.sqrt(np.diag(covariance))[::-1]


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
        f"The mean error at {count} stations is {own.mean():.1f}% with the bands fitted here and {other.mean():.1f}% "
        f"without; they do better at {(gain > 1e-9).sum()}."
    )
    if abs(gain.mean()) <= stdtrit(count - 1, 0.975) * gain.std(ddof=1) / np.sqrt(count) + 1e-9:
        return f"{facts} These stations cannot separate the two: it is too close to call."
    return f"{facts} The bands fitted here are {'better' if gain.mean() > 0 else 'worse'}, at the 95% level."
