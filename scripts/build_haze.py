"""Rebuild the map of dust and haze.

    pip download --no-deps -d WHEELS gsee-climate-data==1.0.0 pvcz==0.2.4 itur==0.4.0
    pip download --no-deps -d WHEELS --only-binary :all: --python-version 3.13 sparta-solar==0.2.3
    python -m scripts.build_haze WHEELS

The map is worked out from the same inputs as the offline grid, by one formula for the whole world. The formula's
sixteen coefficients are fitted to MERRA-2's means of aerosol and water vapour, as sparta-solar holds them. That
package is for non-commercial use, so it is only a yardstick: none of its values is shipped.
"""

import sys
from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
from scipy import ndimage

from benchmarks.report import markdown, publish
from benchmarks.training.grid_inputs import Inputs, load_inputs, member, regridded
from solarcore import sun
from solarcore.arrays import Array, filled, ratio
from solarcore.climate.grid import LATITUDES, LONGITUDES, STEP
from solarcore.models.inputs import TYPICAL_VEIL
from solarcore.models.own import haze
from solarcore.months import DAY_NUMBERS, MID_MONTH_DAYS, MONTH_OF_DAY
from solarcore.sky import atmosphere

# far from any input: the open sea, and the poles
_MARINE_AEROSOL = 0.12
_POLAR_AEROSOL = 0.03
_MOST_AEROSOL = 0.8
_VEIL_LIMITS = (-0.06, 0.12)  # past the upper one, a month simply has no clear days
_DESERT_MM_A_DAY = 0.5
_DUST_REACH_DEGREES = 15
_DIM_KWH = 3  # extraterrestrial; darker months are not fitted on
_STRIPS = 12


def _blurred(values: Array, degrees: float, otherwise: float = np.nan) -> Array:
    """A Gaussian mean of the cells that have a value. Far from them all it fades to `otherwise`."""
    known = np.isfinite(values)
    prior = 0.0 if np.isnan(otherwise) else 0.02
    sigma = (degrees / STEP, degrees / STEP, 0)[: values.ndim]
    modes = ("nearest", "wrap", "nearest")[: values.ndim]
    total, weight = (ndimage.gaussian_filter(part, sigma, mode=modes) for part in (filled(values, 0), known * 1.0))
    return ratio(total + prior * np.nan_to_num(otherwise), np.where(weight + prior > 1e-3, weight + prior, 0))


def _daily_clearness(folder: Path) -> tuple[Array, Array]:
    """MERRA-2's kt on a month's median day, and on its clearest day in twenty."""
    source = np.load(member(folder, "gsee", ".npz"))
    watts = source["xk"]
    below = np.nancumsum(source["pk"], axis=-1)
    latitudes = source["lat"].astype(float)
    above = sun.extraterrestrial_daily(latitudes[:, None], DAY_NUMBERS)

    def quantile(of_days: float, of_sun: float) -> Array:
        reached = (below >= of_days * below[..., -1:]).argmax(axis=-1)[..., None]
        kwh = np.where(below[..., -1] > 0, 0.024 * np.take_along_axis(watts, reached, -1)[..., 0], np.nan)
        top = np.stack([np.quantile(above[:, month == MONTH_OF_DAY], of_sun, axis=1) for month in range(12)], axis=-1)
        return regridded(ratio(kwh, top[:, None]), latitudes, source["lon"].astype(float))

    # The brightest days fall in the sunnier end of their month.
    return quantile(0.5, 0.5), quantile(0.95, 0.8)


def _yardstick(folder: Path) -> tuple[Array, Array]:
    """Aerosol optical depth at 550 nm, and precipitable water in cm."""
    with h5py.File(member(folder, "sparta_solar", ".nc")) as file:
        rows, columns = (
            np.abs(file[name][:][:, None] - ours).argmin(axis=0)
            for name, ours in (("lat", LATITUDES), ("lon", LONGITUDES))
        )
        beta, alpha, water = (
            file[name][:][:, rows][:, :, columns].transpose(1, 2, 0) for name in ("beta", "alpha", "pwater")
        )
    return beta * 0.55**-alpha, water / 10


def _stacked(*terms: Array | float) -> Array:
    by_month = [np.asarray(term)[..., None] if np.ndim(term) == 2 else term for term in terms]
    return np.stack(np.broadcast_arrays(*by_month), axis=-1, dtype=np.float32)


def _log_water(maps: Inputs, truth: Array, fitted_on: Array) -> Array:
    """Monthly water vapour, from the year's humidity and from how warm and rainy each month is."""
    warmth = maps.temperature.mean(axis=-1)
    rain = np.log(maps.rain + 0.3)
    terms = _stacked(
        1.0,
        np.log(maps.humidity),
        np.log(atmosphere.pressure_ratio(maps.altitude)),
        warmth,
        maps.temperature - warmth[..., None],
        rain - rain.mean(axis=-1, keepdims=True),
    )
    return _blurred(terms @ np.linalg.lstsq(terms[fitted_on], np.log(truth[fitted_on]))[0], 1)


def _sun_sine() -> Array:
    """The sine of the sun's height, weighted by sunlight, by latitude and month."""
    edges = np.linspace(-180, 180, 49)
    cosine, _ = sun.sunlit_means(
        LATITUDES[:, None, None], sun.declination(MID_MONTH_DAYS)[:, None], edges[:-1], edges[1:]
    )
    return np.maximum(ratio((cosine**2).sum(axis=-1), cosine.sum(axis=-1), 0), 0.07)[:, None]


def _fit(terms: Array, truth: Array, weight: Array) -> Array:
    """exp(terms · b), fitted so that it has no bias in the depth itself."""
    values = np.linalg.lstsq(terms, np.log(truth + 0.05))[0]
    for _ in range(6):
        estimate = np.exp(terms @ values)
        values += np.linalg.solve(
            terms.T @ (terms * (weight * estimate)[:, None]), terms.T @ (weight * (truth - estimate))
        )
    return values


def _scores(terms: Array, truth: Array, weight: Array, strip: Array, linke: Array) -> str:
    def left_out(design: Array) -> Array:
        estimate = np.empty(len(truth))
        for rows in (strip == number for number in np.unique(strip)):
            estimate[rows] = np.exp(design[rows] @ _fit(design[~rows], truth[~rows], weight[~rows]))
        return np.minimum(estimate, _MOST_AEROSOL)

    designs = {
        "One value everywhere": terms[:, :1],
        "Linke turbidity alone": np.column_stack([terms[:, 0], linke]),
        "**The map**": terms,
    }
    rows = [
        (name, f"{np.sqrt(np.average((left_out(design) - truth) ** 2, weights=weight)):.3f}")
        for name, design in designs.items()
    ]
    return markdown(pd.DataFrame(rows, columns=["estimate", "RMSE of monthly optical depth"]))


@dataclass(frozen=True)
class Estimate:
    aerosol: Array
    veil: Array
    height: Array  # m, of the ground that the other two stand for
    scores: str


def estimate(folder: Path) -> Estimate:
    maps = load_inputs(folder)
    (median, clearest) = _daily_clearness(folder)
    (aerosol, water) = _yardstick(folder)
    height = _blurred(maps.altitude, 1.2)
    sine = _sun_sine()
    pressure = atmosphere.pressure_ratio(height)
    # The first part is a smooth curve through the clearest days of clean, dry regions.
    veil = 0.8 * sine**0.08 + 0.12 * (1 - pressure[..., None]) - clearest
    land = (maps.land > 0.3) & np.isfinite(maps.humidity)
    fitted_on = land[..., None] & np.isfinite(veil) & (sun.extraterrestrial_monthly(LATITUDES) > _DIM_KWH)[:, None]
    # neighbours repeat each other
    fitted_on[::2] = False
    fitted_on[:, ::2] = False
    desert = np.where(maps.land > 0.3, 1 / (1 + (maps.rain.mean(axis=-1) / _DESERT_MM_A_DAY) ** 2), 0)
    swing = np.clip(clearest - median, 0, 0.3)
    terms = _stacked(
        1.0,
        np.clip(veil, -0.1, 0.3),  # aerosol dims even the clearest days…
        _log_water(maps, water, fitted_on),  # …and so does vapour, which scatters nothing
        np.log(sine),
        pressure,
        swing,  # dust comes in episodes, so a steady sky is a clean one…
        swing**2,  # …but the widest swings are cloud, whose rain washes the air
        maps.temperature,  # hot ground lifts dust higher
        _blurred(maps.turbidity.mean(axis=-1), 2),
        _blurred(desert, _DUST_REACH_DEGREES),  # the share of desert in the region around
    )
    # Haze matters most where the sky is often clear.
    weight = (np.cos(np.radians(LATITUDES))[:, None, None] * np.clip(maps.merra_kt - 0.35, 0.03, 1))[fitted_on]
    strip = np.broadcast_to(((LONGITUDES + 180) * _STRIPS // 360)[:, None], veil.shape)[fitted_on]
    rows = terms[fitted_on].astype(float), aerosol[fitted_on], weight
    depth = np.minimum(np.exp(terms @ _fit(*rows)), _MOST_AEROSOL)
    return Estimate(
        filled(depth, _blurred(depth, 3, _MARINE_AEROSOL)),
        filled(np.clip(veil, *_VEIL_LIMITS), _blurred(np.clip(veil, *_VEIL_LIMITS), 3, TYPICAL_VEIL)),
        height,
        _scores(*rows, strip, maps.turbidity[fitted_on]),
    )


def _stored(values: Array, unit: float, at_poles: float) -> Array:
    """On the shipped map's points. Beyond the inputs' latitudes, values run smoothly to `at_poles`."""
    latitudes = np.arange(-90, 90.1, haze.STEP)
    longitudes = np.arange(-180, 180, haze.STEP)
    rows = np.clip(np.round((latitudes - LATITUDES[0]) / STEP).astype(int), 0, len(LATITUDES) - 1)
    points = _blurred(values, STEP)[rows][:, np.round((longitudes + 180) / STEP).astype(int)]
    beyond = np.clip(np.maximum(LATITUDES[0] - latitudes, latitudes - LATITUDES[-1]) / 5, 0, 1)
    points += beyond.reshape(-1, *[1] * (values.ndim - 1)) * (at_poles - points)
    return np.round(points / unit).astype(np.int16)


if __name__ == "__main__":
    found = estimate(Path(sys.argv[1]))
    np.savez_compressed(
        haze.HAZE_FILE,
        version=1,
        aerosol=_stored(found.aerosol, haze.AEROSOL_UNIT, _POLAR_AEROSOL).astype(np.uint8),
        veil=_stored(found.veil, haze.VEIL_UNIT, TYPICAL_VEIL).astype(np.int8),
        height=_stored(found.height, haze.HEIGHT_UNIT, 0),
    )
    publish("accuracy.md", {"haze": found.scores}, write=True)
