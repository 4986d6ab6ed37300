"""The inputs that hourly and sub-hourly models take, from global irradiance, time and place."""

import numpy as np

from solarcore import sun
from solarcore.analysis.grid import HOUR_SECONDS, Grid
from solarcore.arrays import Array, filled, mean_of_known, ratio, shifted
from solarcore.models.own.sky_context import sky_context
from solarcore.models.published.minute import ENGERER2_HOURLY
from solarcore.sky import atmosphere, cloudless

_TRUSTED_WATTS = 40  # extraterrestrial; below it, a neighbour's clearness is mostly sensor offset


def place_inputs(grid: Grid, size: int) -> dict[str, Array]:
    return {
        "latitude": np.full(size, grid.place.latitude),
        "altitude": np.full(size, atmosphere.altitude(grid.place)),
    }


def predictors(grid: Grid, ghi: Array, hours: Grid | None = None) -> dict[str, Array]:
    """One value per grid row. A sub-hourly grid also needs the same record in `hours`."""
    above = grid.sun.extraterrestrial
    elevation = grid.sun.elevation
    day_of_year = grid.day % 365.25 + 1
    kt = np.minimum(ratio(ghi, above), 1.5)
    trusted = np.where(above > _TRUSTED_WATTS, kt, np.nan)
    day = grid.day - grid.day[0]
    kt_day = ratio(np.bincount(day, filled(ghi, 0)), np.bincount(day, above * np.isfinite(ghi)))[day]
    linke = atmosphere.turbidity(grid.place, day_of_year)
    metres = atmosphere.altitude(grid.place)
    kt_clear, k_clear = cloudless.ineichen_perez(elevation, linke, metres)
    inputs = {
        "kt": kt,
        "elevation": elevation,
        "solar_time": grid.sun.solar_time,
        "sunset_angle": sun.sunset_angle(grid.place.latitude, grid.sun.declination),
        "kt_day": np.minimum(kt_day, 1),
        "kt_previous": shifted(trusted, -1),
        "kt_next": shifted(trusted, 1),
        "elevation_previous": shifted(elevation, -1),
        "elevation_next": shifted(elevation, 1),
        "kt_clear": kt_clear,
        "k_clear": k_clear,
        "ghi_clear": kt_clear * above,
        "kt_clear_tj": cloudless.threlkeld_jordan_kt(elevation, day_of_year, grid.sun.normal),
        **place_inputs(grid, len(kt)),
        **{name: grid.values[name] for name in ("temp_air", "humidity") if name in grid.values},
    }
    inputs["persistence"] = filled(mean_of_known(inputs["kt_previous"], inputs["kt_next"]), kt)
    if grid.step == HOUR_SECONDS:
        inputs |= sky_context(kt / kt_clear, np.where(np.isfinite(trusted), inputs["ghi_clear"], 0), elevation)
    elif hours is not None:
        hourly = predictors(hours, hours.values["any_ghi"])
        row = hours.rows_of(grid.starts, grid.step)
        inputs["kt_hour"] = filled(hourly["kt"][row], kt)
        inputs["k_hour"] = filled(ENGERER2_HOURLY.predict(hourly)[row], ENGERER2_HOURLY.predict(inputs))
    return inputs
