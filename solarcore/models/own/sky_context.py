"""What the hours and days around an hour say about its sky: the inputs of solarcore's hourly model.

Everything is in terms of the clear-sky index, global over its cloudless value. Each quantity has a
neutral value where its neighbours are missing, so gaps and single days need no special case.
"""

import numpy as np
import pandas as pd

from solarcore.arrays import Array, filled, mean_of_known, ratio, shifted

WINDOW_DAYS = 12  # each side
LEVELS = (
    "index_day", "best_of_day", "worst_of_day", "best_of_hour", "high_of_hour", "high_of_noon",
    "next_days", "best_day", "mean_day", "worst_day",
)  # fmt: skip
ROUGHNESS = ("bend", "bend_nearby", "bend_day", "bend_days", "bend_of_share")
CHANGES = ("step_down", "step_up", "wider_step", "trend", "haze_day", "haze_days", "haze_of_share")
CONTEXT = (*LEVELS, *ROUGHNESS, *CHANGES, "neighbours", "support", "share_day", "noon_sine")
_TYPICAL_BEND = 0.1


def _hourly(daily: Array | pd.Series) -> Array:
    return np.repeat(np.asarray(daily), 24)


def sky_context(index: Array, weight: Array, elevation: Array, window_days: int = WINDOW_DAYS) -> dict[str, Array]:
    """The arrays cover whole days of 24 hours. `weight` is the clear-sky irradiance, or 0 to ignore an hour."""
    own = np.minimum(index, 1.7)
    index = np.where(weight > 0, own, np.nan)
    weight = weight * np.isfinite(index)
    sine = np.sin(np.radians(elevation))
    noon_sine = _hourly(sine.reshape(-1, 24).max(axis=1))

    def day_mean(values: Array, hours: Array | bool = True) -> Array:
        counted = (weight * hours * np.isfinite(values)).reshape(-1, 24)
        return ratio((filled(values, 0).reshape(-1, 24) * counted).sum(axis=1), counted.sum(axis=1))

    def haze(values: Array) -> Array:
        """High sun minus low sun. Haze dims the low sun most, and no calibration error can mimic that."""
        return _hourly(day_mean(values, sine > 0.75 * noon_sine) - day_mean(values, sine < 0.55 * noon_sine))

    def nearby(table: pd.Series | pd.DataFrame) -> pd.api.typing.Rolling:
        return table.rolling(2 * window_days + 1, min_periods=1, center=True)

    by_day = pd.DataFrame(index.reshape(-1, 24))
    index_day = day_mean(index)
    days = nearby(pd.Series(index_day))
    same_hour = nearby(by_day)
    # Low-sun hours stray far from 1, so only the stronger half of the day may set its extremes.
    strong = by_day.where((sine > 0.5 * noon_sine).reshape(-1, 24))
    best_of_hour = same_hour.max().to_numpy().ravel()
    high_of_hour = same_hour.quantile(0.8).to_numpy().ravel()
    share = np.minimum(index / np.maximum(best_of_hour, 0.05), 1)
    before = shifted(index, -1) - own
    after = shifted(index, 1) - own
    bend = np.abs(before + after) / 2
    either_bend = filled(bend, np.abs(mean_of_known(before, after)))
    bend_day = day_mean(bend)
    levels = (
        _hourly(index_day),
        _hourly(strong.max(axis=1)),
        _hourly(strong.min(axis=1)),
        best_of_hour,
        high_of_hour,
        _hourly(day_mean(high_of_hour, sine > 0.75 * noon_sine)),
        _hourly(mean_of_known(shifted(index_day, -1), shifted(index_day, 1)) * (1 if window_days else np.nan)),
        *(_hourly(level) for level in (days.max(), days.mean(), days.min())),
    )
    roughness = (
        either_bend,
        mean_of_known(either_bend, shifted(bend, -1), shifted(bend, 1)),
        _hourly(bend_day),
        _hourly(nearby(pd.Series(bend_day)).median()),
        np.abs(shifted(share, -1) + shifted(share, 1) - 2 * share) / 2,
    )
    changes = (
        np.fmin(before, after),
        np.fmax(before, after),
        mean_of_known(shifted(index, -2), shifted(index, 2)) - own,
        after - before,
        *(haze(values) for values in (index, high_of_hour, share)),
    )
    return {
        **{name: filled(values, own) for name, values in zip(LEVELS, levels, strict=True)},
        **{name: filled(values, _TYPICAL_BEND) for name, values in zip(ROUGHNESS, roughness, strict=True)},
        **{name: filled(values, 0) for name, values in zip(CHANGES, changes, strict=True)},
        "neighbours": np.isfinite(before) * 1.0 + np.isfinite(after),
        "support": same_hour.count().to_numpy().ravel() / (2 * WINDOW_DAYS + 1),
        "share_day": filled(_hourly(day_mean(share)), 1),
        "noon_sine": noon_sine,
    }
