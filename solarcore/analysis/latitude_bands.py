"""Berrizbeitia's experiment: pool the stations of a latitude band and fit one quadratic."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import pandas as pd

from solarcore.analysis.curve_fit import solve
from solarcore.analysis.observations import Observations, bin_means
from solarcore.analysis.shapes import SHAPES
from solarcore.arrays import Array
from solarcore.errors import InputError
from solarcore.models.record import Maker, Model, Region, Scale, Source
from solarcore.statistics import statistics

_LEAST_BINS = 5  # each is already the mean of several points
_QUADRATIC = SHAPES["poly2"].curve


@dataclass(frozen=True, eq=False, repr=False)
class BandFit:
    """One band's quadratic. `model` is None where there were too few bin means, and `note` then says so."""

    south: float
    north: float
    stations: tuple[Observations, ...]
    bins: pd.DataFrame  # every station's bin means or, at the monthly scale, its months
    model: Model | None
    coefficients: tuple[float, ...] = ()
    r2: float = np.nan  # on the bin means, as the paper reports it
    left_out_rrmse: float = np.nan  # of diffuse, at stations left out in turn
    note: str = ""

    def __repr__(self) -> str:
        curve = ", ".join(f"{value:.3f}" for value in self.coefficients) or "no curve"
        return f"<BandFit {self.name}: {len(self.stations)} station(s); {curve}>"

    @property
    def name(self) -> str:
        return f"{self.south:g}–{self.north:g}°"


def _means(station: Observations) -> pd.DataFrame:
    kt = station.inputs["kt"]
    k = station.inputs["k"]
    if station.scale is Scale.MONTHLY:
        return pd.DataFrame({"kt": kt, "k": k, "n": 1, "kept": True, "station": station.name})
    bins = bin_means(kt, k)
    return bins[bins["kept"]].assign(station=station.name)


def band_points(station: Observations) -> pd.DataFrame:
    """What a station gives to its band's fit: bin means or, since twelve are too few to bin, its months."""
    if "band points" not in station.worked_out:  # each station is pooled again for every other that is left out
        station.worked_out["band points"] = _means(station)
    return station.worked_out["band points"]


def _quadratic(stations: Sequence[Observations]) -> tuple[float, ...] | None:
    """Its coefficients in rising powers, or None if the stations' means are too few to fix them."""
    if not stations:
        return None
    means = pd.concat(map(band_points, stations))
    kt = means["kt"].to_numpy()
    if len(kt) < _LEAST_BINS or len(np.unique(kt.round(6))) < len(_QUADRATIC.terms):
        return None
    _, coefficients = solve(_QUADRATIC, {"kt": kt}, means["k"].to_numpy())
    return tuple(coefficients.tolist())


def diffuse_from_others(station: Observations, others: Sequence[Observations]) -> Array | None:
    """A station's diffuse, in its own unit, by a quadratic fitted at `others`. None if they are too few."""
    coefficients = _quadratic(others)
    if coefficients is None:
        return None
    share = np.clip(_QUADRATIC.form(coefficients)(station.inputs), 0, 1)
    return share * station.inputs["ghi"]


def fit_band(stations: Sequence[Observations], south: float, north: float) -> BandFit:
    """One band's quadratic, tested at each of its stations in turn by a fit to the others."""
    bins = pd.concat(map(band_points, stations), ignore_index=True)
    kt = bins["kt"].to_numpy()
    coefficients = _quadratic(stations)
    if coefficients is None:
        note = f"Only {len(bins)} means, and a quadratic needs {_LEAST_BINS}. Add a station, or widen the band."
        return BandFit(south, north, tuple(stations), bins, None, note=note)
    model = Model(
        id=f"band:{south:g}-{north:g}",
        source=Source(f"Your band {south:g}–{north:g}°"),
        scale=stations[0].scale,
        fitted_at=Region(", ".join(bins["station"].unique()), south, north),
        form=_QUADRATIC.form(coefficients),
        kt_range=(float(kt.min()), float(kt.max())),
        maker=Maker.USER,
    )
    errors = []
    for number, left_out in enumerate(stations):
        estimate = diffuse_from_others(left_out, [*stations[:number], *stations[number + 1 :]])
        if estimate is not None:
            errors.append(statistics(estimate, left_out.inputs["dhi"])["rrmse"])
    r2 = statistics(model.k(kt), bins["k"].to_numpy())["r2"]
    fit = BandFit(south, north, tuple(stations), bins, model, coefficients, r2)
    if not errors:
        return replace(fit, note="Too few stations to leave one out, so this curve is untested elsewhere.")
    return replace(fit, left_out_rrmse=float(np.mean(errors)))


def fit_bands(stations: Sequence[Observations], edges: Sequence[float]) -> list[BandFit]:
    """Fit a quadratic in kt to the pooled bin means of each latitude band (Berrizbeitia et al. 2020).

    Parameters
    ----------
    stations : sequence of Observations
        All monthly-hourly, as in the paper, or all monthly; months are pooled unbinned. The south is mirrored.
    edges : sequence of float
        Degrees from the equator, rising. A band holds its lower edge; the last holds both.

    Returns
    -------
    list of BandFit
        One for each band that holds a station.
    """
    if len(edges) < 2 or not all(0 <= a < b <= 90 for a, b in pairwise(edges)):
        raise InputError("Give two or more band edges in rising order, from 0 to 90, such as 20, 42, 50.")
    if {station.scale for station in stations} not in (set(), {Scale.MONTHLY_HOURLY}, {Scale.MONTHLY}):
        raise InputError(
            "Latitude bands are fitted on observations that are all monthly-hourly or all monthly.", "scale"
        )
    if any("k" not in station.table for station in stations):
        raise InputError("Latitude bands need diffuse at every station. Leave out those that have global alone.")
    fits = []
    for south, north in pairwise(edges):
        top = np.nextafter(north, np.inf) if north == edges[-1] else north
        inside = [station for station in stations if south <= abs(station.place.latitude) < top]
        if inside:
            fits.append(fit_band(inside, south, north))
    return fits
