"""Lessons 0 and 1: where the sun is, and the three ways in which its light reaches a surface."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from solarcore import sun
from solarcore.models.catalogue import get_model
from solarcore.months import DAY_NUMBERS
from solarcore.sky.cloudless import haurwitz_ghi

ALBEDO = 0.2  # the usual figure for ground without snow


@dataclass(frozen=True)
class Moment:
    """The sun's angles in degrees, and the light on a panel turned towards it, in W/m²."""

    elevation: float
    azimuth: float
    tilt: float
    direct: float
    sky: float
    ground: float

    @property
    def zenith(self) -> float:
        return 90 - self.elevation

    @property
    def parts(self) -> dict[str, int]:
        """The three kinds of light in whole watts, so that they add up to the total that is shown."""
        return {"Direct": round(self.direct), "Sky": round(self.sky), "Ground": round(self.ground)}


def light_at(latitude: float, day: int, solar_time: float, tilt: float, let_through: float = 1) -> Moment:
    """One moment's light on a panel that is turned to the sun's azimuth.

    `latitude` and `tilt` are in degrees and `solar_time` in hours. `let_through` is the share of a clear sky's global
    light that the clouds pass. The clear sky is Haurwitz's, with pvlib's constants; the split is that of Erbs et al.
    (1982); and the sky is equally bright all over.
    """
    elevation, azimuth = map(float, sun.direction(latitude, sun.declination(day), 15 * (solar_time - 12)))
    if elevation <= 0:
        return Moment(elevation, azimuth, tilt, 0, 0, 0)
    height = np.sin(np.radians(elevation))
    lean = np.cos(np.radians(tilt))
    ghi = let_through * haurwitz_ghi(height)
    dhi = ghi * float(get_model("erbs").k(ghi / (sun.extraterrestrial_normal(day) * height)))
    direct = (ghi - dhi) / height * np.cos(np.radians(90 - elevation - tilt))
    sky = dhi * (1 + lean) / 2
    ground = ALBEDO * ghi * (1 - lean) / 2
    return Moment(elevation, azimuth, tilt, direct, sky, ground)


def sun_path(latitude: float, day: int) -> pd.DataFrame:
    """The sun's elevation and azimuth, in degrees, every ten minutes of solar time."""
    solar_time = np.linspace(0, 24, 145)
    elevation, azimuth = sun.direction(latitude, sun.declination(day), 15 * (solar_time - 12))
    return pd.DataFrame({"solar time, h": solar_time, "elevation, °": elevation, "azimuth, °": azimuth})


def year_above_atmosphere(latitude: float) -> pd.DataFrame:
    """For each day: declination (degrees), day length (hours), and H0 `here` and at the `equator` (kWh/m²)."""
    return pd.DataFrame(
        {
            "day": DAY_NUMBERS,
            "declination": sun.declination(DAY_NUMBERS),
            "day_length": sun.day_length(latitude, DAY_NUMBERS),
            "here": sun.extraterrestrial_daily(latitude, DAY_NUMBERS),
            "equator": sun.extraterrestrial_daily(0, DAY_NUMBERS),
        }
    )
