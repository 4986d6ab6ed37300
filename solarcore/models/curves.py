"""Models as k–kt curves, with any other inputs held at chosen values."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from solarcore import sun
from solarcore.arrays import Array
from solarcore.errors import InputError
from solarcore.models.inputs import CONDITIONS, INPUTS, TYPICAL_VEIL
from solarcore.models.own.sky_context import CHANGES, LEVELS, ROUGHNESS
from solarcore.models.published.minute import ENGERER2_HOURLY
from solarcore.models.record import Model
from solarcore.sky import cloudless
from solarcore.statistics import statistics

_EQUINOX = 80
_TYPICAL_TURBIDITY = 3.2


def conditions_for(models: Sequence[Model]) -> list[str]:
    """The keys of the conditions that matter to any of these models."""
    used = {INPUTS[name].condition for model in models for name in model.inputs}
    return [name for name in CONDITIONS if name in used]


def typical_inputs(kt: Array, latitude: float = 40, chosen: Mapping[str, float] | None = None) -> dict[str, Array]:
    """Every input of every model of diffuse along a range of kt, at sea level near the equinox.

    Parameters
    ----------
    kt : array
        Clearness indices.
    latitude : float
        Degrees, north positive.
    chosen : mapping, optional
        Values for any of `solarcore.models.inputs.CONDITIONS`; the others take their usual ones.

    Returns
    -------
    dict
        Arrays shaped like `kt`, for `Model.predict`.
    """
    value = {
        name: np.full(kt.shape, (chosen or {}).get(name, condition.usual), float)
        for name, condition in CONDITIONS.items()
    }
    height = value["elevation"]
    jump = value["variability"]
    one = np.ones(kt.shape)
    kt_clear, k_clear = cloudless.ineichen_perez(height, _TYPICAL_TURBIDITY, 0)
    around = np.clip(kt + value["day_difference"], 0, 0.85)
    given = {name: values for name, values in value.items() if name in INPUTS} | {
        "kt": kt,
        "latitude": latitude * one,
        "altitude": 0 * one,
        "month": (3 if latitude >= 0 else 9) * one,
        "veil": TYPICAL_VEIL * one,
        "noon_elevation": 55 * one,
        "sunset_angle": 7.5 * value["day_length"],
        "kt_previous": np.maximum(kt - jump, 0),
        "kt_next": kt + jump,
        "kt_clear_tj": cloudless.threlkeld_jordan_kt(height, _EQUINOX, sun.SOLAR_CONSTANT),
        "ghi_clear": kt_clear * sun.SOLAR_CONSTANT * np.sin(np.radians(height)),
        "kt_clear": kt_clear,
        **dict.fromkeys(("k_clear", "k_clear_month"), k_clear),
        **dict.fromkeys(("kt_day", "kt_month", "kt_typical"), around),
        **dict.fromkeys(("kt_hour", "persistence"), kt),
        **dict.fromkeys(("elevation_previous", "elevation_next"), height),
        "elevation_month": 40 * one,
        # The network sees the hour as one of a single day, with no other days to learn from.
        **dict.fromkeys(LEVELS, around / kt_clear),
        **dict.fromkeys(("best_of_hour", "high_of_hour"), kt / kt_clear),
        **dict.fromkeys(ROUGHNESS, jump),
        **dict.fromkeys(CHANGES, 0 * one),
        "best_of_day": (np.maximum(kt, around) + jump) / kt_clear,
        "worst_of_day": np.maximum(np.minimum(kt, around) - jump, 0) / kt_clear,
        "step_down": -jump / kt_clear,
        "step_up": jump / kt_clear,
        "bend_of_share": 0 * one,
        "neighbours": 2 * one,
        "support": 0.04 * one,
        "share_day": one,
        "noon_sine": np.sin(np.radians(np.maximum(height, 50))),
    }
    return given | {"k_hour": ENGERER2_HOURLY.predict(given)}


def curve(model: Model, given: Mapping[str, Array], clipped: bool = True) -> pd.DataFrame:
    """`kt`, `k`, and whether each point is `inside` the fitted range."""
    k = model.predict(given) if clipped else model.unclipped(given)
    return pd.DataFrame({"kt": given["kt"], "k": k, "inside": ~model.outside_range(given)})


def compare_models(
    reference: Model,
    models: Sequence[Model],
    kt_range: tuple[float, float] = (0.2, 1.0),
    latitude: float = 40,
    chosen: Mapping[str, float] | None = None,
) -> pd.DataFrame:
    """Each model against a reference curve in kt steps of 0.01, as Al-Najjar does.

    Parameters
    ----------
    reference : Model
    models : sequence of Model
    kt_range : (float, float)
    latitude, chosen
        As for `typical_inputs`.

    Returns
    -------
    DataFrame
        A row of statistics for each model, closest first. Errors are in k × 100.
    """
    kt = np.arange(round(100 * kt_range[0]), round(100 * kt_range[1]) + 1) / 100
    if len(kt) < 3 or not models:
        raise InputError("To compare, choose a second model and a range of clearness at least 0.02 wide.")
    given = typical_inputs(kt, latitude, chosen)
    truth = 100 * reference.predict(given)
    rows = [{"id": model.id, "name": model.name, **statistics(100 * model.predict(given), truth)} for model in models]
    return pd.DataFrame(rows).sort_values("rmse", ignore_index=True)
