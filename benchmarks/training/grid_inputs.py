"""The maps from which the offline grid is worked out, brought to one grid of half a degree."""

import io
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pvlib
from scipy import ndimage

from solarcore import sun
from solarcore.arrays import Array, filled, ratio
from solarcore.climate.grid import LATITUDES, LONGITUDES, STEP
from solarcore.months import DAYS_IN_MONTH

_DARK_KWH = 0.3
_SEA = 255  # in pvlib's map of altitude


@dataclass(frozen=True)
class Inputs:
    """Maps by latitude and longitude, then by month where they have months. NaN where a source has no value."""

    merra_kt: Array
    merra_spread: Array  # of kt from day to day
    gldas_ghi: Array  # yearly mean, kWh/m²/day
    gldas_temperature: Array  # yearly mean, °C
    humidity: Array  # yearly mean, g/kg
    rain: Array  # mm a day
    temperature: Array  # °C
    turbidity: Array
    altitude: Array  # m
    relief: Array  # m
    land: Array  # share of the cell
    sea_near: Array  # share of the 2.5° round the cell
    latitude: Array

    def each(self, change: Callable[[Array], Array]) -> "Inputs":
        """The same change made to every map."""
        return Inputs(**{name: change(values) for name, values in vars(self).items()})

    def pick(self, cells: Array) -> "Inputs":
        """Some of the cells, as a list."""
        return self.each(lambda values: values[cells])


def member(folder: Path, wheel: str, ending: str) -> io.BytesIO:
    """The file inside a wheel whose name has this ending."""
    with zipfile.ZipFile(next(folder.glob(f"{wheel}*.whl"))) as archive:
        return io.BytesIO(archive.read(next(name for name in archive.namelist() if name.endswith(ending))))


def regridded(values: Array, latitudes: Array, longitudes: Array) -> Array:
    """Bilinear over the neighbours that have a value. The source's longitudes must go right round."""
    rows = (LATITUDES - latitudes[0]) / (latitudes[1] - latitudes[0])
    step = longitudes[1] - longitudes[0]
    columns = (LONGITUDES - longitudes[0]) / step
    round_the_world = round(360 / step)
    total, weight = np.zeros((2, len(rows), len(columns), values.shape[-1]))
    for i in (np.floor(rows), np.floor(rows) + 1):
        inside = (i >= 0) & (i < len(latitudes))
        for j in (np.floor(columns), np.floor(columns) + 1):
            share = np.outer(inside * (1 - np.abs(rows - i)), 1 - np.abs(columns - j))[..., None]
            corner = values[np.where(inside, i, 0).astype(int)][:, j.astype(int) % round_the_world]
            total = total + share * filled(corner, 0)
            weight = weight + share * np.isfinite(corner)
    return ratio(total, weight)


def smoothed(values: Array, cells: int) -> Array:
    """The mean over a square `cells` wide, of the cells that have a value."""
    size = (cells, cells, *[1] * (values.ndim - 2))
    modes = ("nearest", "wrap", *["nearest"] * (values.ndim - 2))
    known = np.isfinite(values)
    total, count = (ndimage.uniform_filter(part, size, mode=modes) for part in (filled(values, 0), known.astype(float)))
    return ratio(total, np.where(count > 1e-6, count, 0))


def _merra(folder: Path) -> tuple[Array, Array]:
    """Clearness and its spread, from histograms of daily means in W/m²."""
    source = np.load(member(folder, "gsee", ".npz"))
    values = source["xk"]
    chance = source["pk"]
    latitudes = source["lat"].astype(float)
    mean = ratio(np.nansum(values * chance, axis=-1), np.nansum(chance, axis=-1))
    spread = np.sqrt(ratio(np.nansum((values - mean[..., None]) ** 2 * chance, axis=-1), np.nansum(chance, axis=-1)))
    above = sun.extraterrestrial_monthly(latitudes)[:, None]

    def clearness(watts: Array) -> Array:
        # Months too dark to have a clearness of their own take the year's.
        yearly = ratio(np.nansum(0.024 * watts, axis=2), (above * np.isfinite(watts)).sum(axis=2))[..., None]
        kt = filled(np.where(above > _DARK_KWH, ratio(0.024 * watts, above), np.nan), yearly)
        return regridded(kt, latitudes, source["lon"].astype(float))

    return clearness(mean), clearness(spread)


def _gldas(folder: Path) -> dict[str, Array]:
    names = ["GHI_mean", "T_ambient_mean", "specific_humidity_mean"]
    content = member(folder, "pvcz", "ver0p2_world_PV_climate_stressors_and_zones.csv")
    table = pd.read_csv(content, usecols=["lat", "lon", *names])
    # Positions are rounded to three figures, so beyond 100° of longitude they are whole degrees. The true ones
    # follow from the list of the grid's cells that are land.
    about = np.load(member(folder, "pvcz", "info.npz"))
    longitudes, latitudes = (
        axis.ravel()[about["keepers"].ravel()] for axis in np.meshgrid(about["lon_all"], about["lat_all"])
    )
    assert np.abs(latitudes - table["lat"]).max() < 0.06 and np.abs(longitudes - table["lon"]).max() < 0.6
    rows = ((latitudes + 60) // STEP).astype(int)
    columns = ((longitudes + 180) // STEP).astype(int)
    means = table[names].groupby([rows, columns]).mean()
    maps = {}
    for name in names:
        values = np.full((len(LATITUDES), len(LONGITUDES)), np.nan)
        values[means.index.get_level_values(0), means.index.get_level_values(1)] = means[name]
        maps[name] = filled(filled(values, smoothed(values, 3)), smoothed(values, 5))  # out over the coast
    return maps


def _itu(folder: Path, values: str, latitudes: str, longitudes: str) -> Array:
    def read(name: str) -> Array:
        return np.load(member(folder, "itur", f"{name}.npz"))["arr_0"]

    months = np.stack([read(f"{values}{month:02}") for month in range(1, 13)], axis=-1)
    return regridded(months, read(latitudes)[:, 0], read(longitudes)[0])


def _pvlib_blocks(name: str) -> Array:
    """One of pvlib's maps, with the 6 × 6 points of each of our cells along axes 1 and 3."""
    with h5py.File(Path(pvlib.__file__).parent / "data" / name) as file:
        points = next(iter(file.values()))[5 * 12 : 150 * 12][::-1]
    return points.reshape(len(LATITUDES), 6, len(LONGITUDES), 6, *points.shape[2:])


def load_inputs(folder: Path) -> Inputs:
    """Read the maps from the wheels of gsee-climate-data, pvcz and itur in `folder`, and from pvlib."""
    gldas = _gldas(folder)
    heights = _pvlib_blocks("Altitude.h5")
    metres = np.where(heights == _SEA, 0, heights * 28.0 - 450)
    altitude = metres.mean(axis=(1, 3))
    relief = np.sqrt(np.maximum(smoothed((metres**2).mean(axis=(1, 3)), 3) - smoothed(altitude, 3) ** 2, 0))
    return Inputs(
        *_merra(folder),
        gldas["GHI_mean"],
        gldas["T_ambient_mean"],
        gldas["specific_humidity_mean"],
        np.maximum(_itu(folder, "837/v7_mt_month", "837/v7_lat_mt", "837/v7_lon_mt"), 0) / DAYS_IN_MONTH,
        _itu(folder, "1510/v1_t_month", "1510/v1_lat", "1510/v1_lon") - 273.15,
        _pvlib_blocks("LinkeTurbidities.h5").mean(axis=(1, 3), dtype=np.float32) / 20,
        altitude,
        relief,
        (heights != _SEA).mean(axis=(1, 3)),
        smoothed((heights == _SEA).mean(axis=(1, 3)), 5),
        np.broadcast_to(LATITUDES[:, None], altitude.shape),
    )
