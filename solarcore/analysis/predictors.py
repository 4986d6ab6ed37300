"""The inputs that hourly and sub-hourly models take, from global irradiance, time and place."""

from dataclasses import dataclass

import numpy as np

from solarcore import sun
from solarcore.analysis.grid import HOUR_SECONDS, Grid
from solarcore.arrays import Array, filled, mean_of_known, ratio, shifted
from solarcore.models.own.fitted import HOURLY
from solarcore.models.own.haze import haze_at
from solarcore.models.own.sky_context import WINDOW_DAYS, sky_context
from solarcore.models.published.minute import ENGERER2_HOURLY
from solarcore.months import MID_MONTH_DAYS
from solarcore.sky import atmosphere, cloudless

_TRUSTED_WATTS = 40  # extraterrestrial; below it, a neighbour's clearness is mostly sensor offset
_HIGHEST_KT = 1.5  # only a sunrise reads higher


@dataclass(frozen=True, eq=False)
class Air:
    """What the world maps say of the air, on each row of a grid."""

    linke: Array  # turbidity
    aerosol: Array  # optical depth
    veil: Array  # in kt


def _day_of_year(grid: Grid) -> Array:
    return grid.day % 365.25 + 1


def usual_air(grid: Grid) -> Air:
    """The place's usual air, running smoothly from the middle of one month to the next."""
    day = _day_of_year(grid)
    haze = haze_at(grid.place)
    return Air(
        linke=atmosphere.turbidity(grid.place, day),
        aerosol=np.interp(day, MID_MONTH_DAYS, haze.aerosol, period=365),
        veil=np.interp(day, MID_MONTH_DAYS, haze.veil, period=365),
    )


def place_inputs(grid: Grid, size: int) -> dict[str, Array]:
    """The inputs that are the same on every row."""
    return {
        "latitude": np.full(size, grid.place.latitude),
        "altitude": np.full(size, atmosphere.altitude(grid.place)),
    }


def predictors(
    grid: Grid, ghi: Array, hours: Grid | None = None, air: Air | None = None, window_days: int = WINDOW_DAYS
) -> dict[str, Array]:
    """One value of each input for every row of a grid.

    Parameters
    ----------
    grid : Grid
    ghi : array
        W/m² on the grid's rows; NaN in gaps.
    hours : Grid, optional
        The same record in hours, which a sub-hourly grid needs.
    air : Air, optional
        In place of the usual air.
    window_days : int
        How many days to each side an hour is compared with.
    """
    air = air or usual_air(grid)
    above = grid.sun.extraterrestrial
    elevation = grid.sun.elevation
    kt = np.minimum(ratio(ghi, above), _HIGHEST_KT)
    trusted = np.where(above > _TRUSTED_WATTS, kt, np.nan)
    day = grid.day - grid.day[0]
    kt_day = ratio(np.bincount(day, filled(ghi, 0)), np.bincount(day, above * np.isfinite(ghi)))[day]
    metres = atmosphere.altitude(grid.place)
    kt_clear, k_clear = cloudless.ineichen_perez(elevation, air.linke, metres)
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
        "aerosol": air.aerosol,
        "veil": air.veil,
        "kt_clear": kt_clear,
        "k_clear": k_clear,
        "ghi_clear": kt_clear * above,
        "kt_clear_tj": cloudless.threlkeld_jordan_kt(elevation, _day_of_year(grid), grid.sun.normal),
        **place_inputs(grid, len(kt)),
        **{name: grid.values[name] for name in ("temp_air", "humidity") if name in grid.values},
    }
    inputs["persistence"] = filled(mean_of_known(inputs["kt_previous"], inputs["kt_next"]), kt)
    if grid.step == HOUR_SECONDS:
        weight = np.where(np.isfinite(trusted), inputs["ghi_clear"], 0)
        inputs |= sky_context(kt / kt_clear, weight, elevation, window_days)
    elif hours is not None:
        hourly = predictors(hours, hours.values["any_ghi"])
        row = hours.rows_of(grid.starts, grid.step)
        inputs["kt_hour"] = filled(hourly["kt"][row], kt)
        inputs["k_hour"] = filled(ENGERER2_HOURLY.predict(hourly)[row], ENGERER2_HOURLY.predict(inputs))
        inputs["k_network"] = filled(HOURLY.predict(hourly)[row], inputs["k_hour"])
    return inputs
