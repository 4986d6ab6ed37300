"""What the hours and days around an hour say about its sky: the inputs of solarcore's hourly model.

Everything is in terms of the clear-sky index, global over its cloudless value. Each quantity has a
neutral value where its neighbours are missing, so gaps and single days need no special case.
"""

import numpy as np
import pandas as pd

from solarcore.arrays import Array, filled, mean_of_known, ratio, shifted

WINDOW_DAYS = 12  # each side
CONTEXT = (
    "step_down", "step_up", "neighbours", "wider_step", "bend", "bend_nearby", "bend_day", "index_day",
    "best_of_day", "best_of_hour", "high_of_hour", "best_day", "mean_day", "worst_day", "support",
)  # fmt: skip
_TYPICAL_BEND = 0.1


def sky_context(index: Array, weight: Array, window_days: int = WINDOW_DAYS) -> dict[str, Array]:
    """`index` covers whole days of 24 hours. `weight` is the clear-sky irradiance, or 0 to ignore an hour."""
    own = np.minimum(index, 1.7)
    index = np.where(weight > 0, own, np.nan)
    before, after = shifted(index, -1) - own, shifted(index, 1) - own
    bend = np.abs(before + after) / 2
    either_bend = filled(bend, np.abs(mean_of_known(before, after)))
    by_day, weights = pd.DataFrame(index.reshape(-1, 24)), (weight * np.isfinite(index)).reshape(-1, 24)

    def day_mean(values: Array) -> Array:
        table = values.reshape(-1, 24)
        return ratio((filled(table, 0) * weights).sum(axis=1), (np.isfinite(table) * weights).sum(axis=1))

    index_day = day_mean(index)
    days = pd.Series(index_day).rolling(2 * window_days + 1, min_periods=1, center=True)
    same_hour = by_day.rolling(2 * window_days + 1, min_periods=1, center=True)
    # Low-sun hours stray far above 1, so only the stronger half of the day may set its best.
    strong = by_day.where(weights >= 0.5 * weights.max(axis=1, keepdims=True))

    def hourly(daily: Array | pd.Series) -> Array:
        return np.repeat(np.asarray(daily), 24)

    levels = {
        "index_day": hourly(index_day),
        "best_of_day": hourly(strong.max(axis=1)),
        "best_of_hour": same_hour.max().to_numpy().ravel(),
        "high_of_hour": same_hour.quantile(0.8).to_numpy().ravel(),
        "best_day": hourly(days.max()),
        "mean_day": hourly(days.mean()),
        "worst_day": hourly(days.min()),
    }
    return {
        "step_down": filled(np.fmin(before, after), 0),
        "step_up": filled(np.fmax(before, after), 0),
        "neighbours": np.isfinite(before) * 1.0 + np.isfinite(after),
        "wider_step": filled(mean_of_known(shifted(index, -2), shifted(index, 2)) - own, 0),
        "bend": filled(either_bend, _TYPICAL_BEND),
        "bend_nearby": filled(mean_of_known(either_bend, shifted(bend, -1), shifted(bend, 1)), _TYPICAL_BEND),
        "bend_day": filled(hourly(day_mean(bend)), _TYPICAL_BEND),
        **{name: filled(level, own) for name, level in levels.items()},
        "support": same_hour.count().to_numpy().ravel() / (2 * WINDOW_DAYS + 1),
    }
