"""The five papers recomputed, beside what they printed."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from solarcore import sun
from solarcore.analysis.observations import observe
from solarcore.analysis.ranking import rank_models
from solarcore.examples import load_example
from solarcore.models.catalogue import CATALOGUE
from solarcore.models.curves import compare_models, typical_inputs
from solarcore.models.published.bands import BANDS
from solarcore.models.published.global_irradiation import gago_high_and_low
from solarcore.models.record import Scale
from solarcore.models.selection import PRESETS
from solarcore.statistics import statistics
from solarcore.units import MJ_PER_KWH

# The review's Table 5: mean kt, then mean k, in each bin of three points or more.
REVIEW_BINS = {
    "Pune, 18° N": (
        (0.083, 0.138, 0.180, 0.279, 0.331, 0.376, 0.433, 0.476, 0.531, 0.579, 0.628, 0.677, 0.725, 0.707, 0.824),
        (0.786, 0.749, 0.705, 0.665, 0.575, 0.567, 0.548, 0.510, 0.512, 0.522, 0.488, 0.484, 0.340, 0.471, 0.397),
    ),
    "Madrid, 40° N": (
        (0.376, 0.429, 0.475, 0.528, 0.575, 0.628, 0.679, 0.711),
        (0.551, 0.457, 0.405, 0.354, 0.317, 0.259, 0.206, 0.182),
    ),
    "Aughton, 54° N": (
        (0.136, 0.178, 0.231, 0.272, 0.325, 0.372, 0.424, 0.473, 0.532, 0.564, 0.634),
        (0.856, 0.791, 0.742, 0.741, 0.676, 0.661, 0.638, 0.612, 0.574, 0.572, 0.581),
    ),
}
# Al-Najjar's Table 3: the best model on each statistic, and its value.
_BAGHDAD_BEST = {
    "r": (0.975, "lam_li"),
    "mbe": (6.52, "soares"),
    "mabe": (9.20, "soares"),
    "mpe": (15.99, "soares"),
    "mape": (27.51, "soares"),
    "rmse": (11.55, "soares"),
}
# Of Nwokolo & Otse's 43 models, a sample of the good, the misprinted and the irreproducible.
_HYDERABAD_SHOWN = (42, 35, 19, 32, 15, 1, 12, 14, 28, 25, 30)
# From Gago's Table 5: latitude, month from 0, global in kWh/m²/day, and the mean, high and low in °C.
_GAGO_CITIES = {
    "Istanbul, January": (40.96, 0, 1.7, 7.4, 10.3, 4.1),
    "Madras, January": (13.0, 0, 4.9, 25.1, 30.3, 20.8),
    "Madras, August": (13.0, 7, 4.8, 29.6, 35.5, 25.5),
    "Makkah, January": (21.43, 0, 4.5, 25.8, 33.2, 20.6),
    "Sofia, July": (42.65, 6, 6.2, 22.3, 29.2, 14.4),
}
# The paper's bands run in whole degrees, so Istanbul, at 40.96°, is in the second.
_GAGO_BAND_TOPS = {"gago_0_20": 21, "gago_20_40": 41, "gago_40_60": 61}
# Its Table 10 as printed: the daily low as a quadratic in global, highest power first.
_GAGO_PRINTED_LOW = {
    "Istanbul, January": (1.24, -12.45, 52.48),
    "Makkah, January": (1.24, -12.45, 52.48),
    "Madras, August": (0.39, -0.36, 2.89),
}


def review_bands() -> pd.DataFrame:
    """RMSE of k for each band's curve on each station of the review's Table 5."""
    rmse = {
        station: {f"{band.name} curve": statistics(band.model.k(kt), np.array(k))["rmse"] for band in BANDS.values()}
        for station, (kt, k) in REVIEW_BINS.items()
    }
    return pd.DataFrame(rmse).rename_axis("RMSE of k")


def baghdad_comparison() -> pd.DataFrame:
    """The best of eight models on each statistic of Al-Najjar's Table 3, with errors in k × 100."""
    others = [model for model in PRESETS["baghdad"].pick(Scale.HOURLY, 0) if model.id != "baghdad"]
    scores = compare_models(CATALOGUE["baghdad"], others).set_index("name")
    rows = {}
    for name, (printed, model_id) in _BAGHDAD_BEST.items():
        best = scores[name].idxmax() if name == "r" else scores[name].abs().idxmin()
        rows[name if name == "r" else name.upper()] = {
            "printed best": CATALOGUE[model_id].name,
            "printed value": printed,
            "recomputed best": best,
            "recomputed value": scores.loc[best, name],
        }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("statistic")


def hyderabad_errors() -> pd.DataFrame:
    """RMSE in MJ/m²/day of some of Nwokolo & Otse's models on their own Table 2, as printed and corrected."""
    observations = observe(load_example("hyderabad"))
    given = observations.inputs
    rows = {}
    ranking = rank_models(observations, PRESETS["nwokolo"].pick(Scale.MONTHLY, 0)).table.set_index("id")
    for number in _HYDERABAD_SHOWN:
        model = CATALOGUE[f"nwokolo_{number:02d}"]
        printed, corrected = (
            MJ_PER_KWH * statistics(version.unclipped(given) * given["ghi"], given["dhi"])["rmse"]
            for version in (model.as_printed(), model)
        )
        if model.unusable:
            verdict = "not reproduced"
        elif ranking["tied_with_best"][model.id]:
            verdict = "too close to call"
        else:
            verdict = "worse than the best"
        rows[model.variant] = {"as printed": printed, "corrected": corrected, "verdict": verdict}
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("RMSE, MJ/m²/day")


def saudi_equations() -> pd.DataFrame:
    """The diffuse share that each of Khalil's equations gives in a hazy and in a clear month."""
    skies = {"k, hazy month": {"kt": 0.55, "sunshine": 0.6}, "k, clear month": {"kt": 0.75, "sunshine": 0.9}}
    rows = {
        model.variant: {name: float(model.unclipped(given)) for name, given in skies.items()}
        | {"verdict": "possible" if model.usable else "not usable"}
        for model in PRESETS["khalil"].pick(Scale.MONTHLY, 0)
    }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("as printed")


def gago_cities() -> pd.DataFrame:
    """Gago's Table 10 on five rows of its Table 5: the daily low in °C, and global in kWh/m²/day."""
    rows = {}
    for city, (latitude, month, ghi, mean, _, low) in _GAGO_CITIES.items():
        above = sun.extraterrestrial_monthly(latitude)[month]
        model = CATALOGUE[next(model_id for model_id, top in _GAGO_BAND_TOPS.items() if latitude < top)]
        given = {"temp_air": mean, "month": month, "latitude": latitude, "extraterrestrial": above}
        corrected = gago_high_and_low(np.full(12, ghi), latitude)[1][month]
        rows[city] = {
            "low observed, °C": low,
            "low as printed": np.polyval(_GAGO_PRINTED_LOW[city], ghi) if city in _GAGO_PRINTED_LOW else corrected,
            "low corrected": corrected,
            "global observed, kWh/m²/day": ghi,
            "global by Table 10": float(model.unclipped(given)) * above,
            "extraterrestrial": above,
        }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("city")


@dataclass(frozen=True)
class Paper:
    """What a paper `printed`, what we `found`, and `recompute()`, which gives the table that shows it."""

    title: str
    printed: str
    found: str
    recompute: Callable[[], pd.DataFrame]
    shown: tuple[str, ...]  # ids of the models that show its point best


def put_in(paper: Paper, kt: float) -> pd.DataFrame:
    """The diffuse share that each of a paper's `shown` models gives at one clearness index, before any clipping."""
    given = typical_inputs(np.array([kt]))
    rows = {}
    for model in map(CATALOGUE.__getitem__, paper.shown):
        printed, used = (version.unclipped(given).item() for version in (model.as_printed(), model))
        verdict = "possible" if 0 <= printed <= 1 else "impossible"
        rows[model.name] = {"k as printed": printed, "verdict": verdict, "k in solarcore": used}
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("model")


PAPERS = {
    "berrizbeitia": Paper(
        "Berrizbeitia 2020: the review and its latitude bands",
        "One quadratic for each of three latitude bands, and tables of older models.",
        "Each band's curve does fit its own station best. Several of the older models are misprinted.",
        review_bands,
        ("orgill_hollands", "chandrasekaran_kumar", "reindl1"),
    ),
    "baghdad": Paper(
        "Al-Najjar: an hourly curve for Baghdad",
        "Of eight foreign models, Soares's is closest to the Baghdad curve.",
        "The winners are the same. The values differ a little, because the paper does not list its points.",
        baghdad_comparison,
        ("baghdad", "soares", "lam_li"),
    ),
    "nwokolo": Paper(
        "Nwokolo & Otse 2019: 43 models for Hyderabad",
        "Model 42 is the best of 43.",
        "As printed, model 42 is absurd: a square sits outside its bracket. Corrected, it is one of many "
        "that twelve points cannot separate.",
        hyderabad_errors,
        ("nwokolo_12", "nwokolo_01"),
    ),
    "khalil": Paper(
        "Khalil 2022: three models for Saudi Arabia",
        "Models A, B and C hold for the whole country.",
        "The method is sound, but most printed coefficients give a diffuse share above 1 or below 0.",
        saudi_equations,
        ("khalil_a", "khalil_09", "khalil_10", "page"),
    ),
    "gago": Paper(
        "Gago 2011: sunlight from air temperature",
        "Quadratics link mean temperature, global irradiation and the daily low.",
        "Two cells of its Table 10 are swapped, and in the tropics it gives about as much "
        "light as arrives above the atmosphere.",
        gago_cities,
        (),
    ),
}
