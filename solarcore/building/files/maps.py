"""Map coordinates: where on Earth they are, which way true north lies, and a true-to-scale plan of them."""

import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from solarcore.arrays import Array
from solarcore.building.files.mesh import Anchor
from solarcore.places import Place

LONGITUDE_LATITUDE = 4326  # the EPSG code of WGS 84
_TRUE_TO_SCALE = 0.005  # national grids are within this; the web's Mercator is 60% out in Holland
_BEYOND_MAP = 3.0  # degrees; countries stretch a UTM zone to cover all their land
_EQUATORIAL_RADIUS = 6_378_137.0  # metres, WGS 84
_ECCENTRICITY_SQUARED = 0.00669438


@dataclass(frozen=True, eq=False)
class MapPoints:
    """Points from a map, ready to be a model's."""

    points: Array
    anchor: Anchor | None = None
    north: float = 0.0
    metres: float = 1.0
    from_degrees: bool = False

    @property
    def stated(self) -> dict[str, Any]:
        """What this says, as fields of `Mesh`."""
        return {"anchor": self.anchor, "north": self.north, "metres": self.metres, "from_degrees": self.from_degrees}


def east_and_north(latitude: Any, longitude: Any, origin: Place) -> Array:
    """Metres from `origin` on the plane that touches the ellipsoid there: good to centimetres within a district."""
    middle = np.radians((latitude + origin.latitude) / 2)
    flattening = 1 - _ECCENTRICITY_SQUARED * np.sin(middle) ** 2
    across = _EQUATORIAL_RADIUS / np.sqrt(flattening)
    along = across * (1 - _ECCENTRICITY_SQUARED) / flattening
    east = np.radians((longitude - origin.longitude + 180) % 360 - 180) * across * np.cos(middle)
    return np.stack([east, np.radians(latitude - origin.latitude) * along], axis=-1)


def epsg_code(name: object) -> int | None:
    """From “EPSG:7415”, its URN or its address. Nothing but the number reaches PROJ, whose own texts can name files."""
    if re.search(r"CRS:?84", str(name)):
        return LONGITUDE_LATITUDE
    found = re.search(r"(?i)EPSG(?:[:/]+\d{1,2}(?:\.\d+)*(?=[:/]))?[:/ ]*(\d{4,6})\b", str(name)[:200])
    return int(found[1]) if found else None


def in_degrees(points: Array) -> MapPoints:
    """Points given as longitude, latitude and metres of height, about their own middle."""
    latitude = float(np.median(points[:, 1]))
    # A median of its own could fall between 180° east and west.
    longitude = float(np.quantile(points[:, 0], 0.5, method="nearest"))
    place = Place(latitude, longitude)
    plan = east_and_north(points[:, 1], points[:, 0], place)
    return MapPoints(np.column_stack([plan, points[:, 2]]), Anchor(0.0, 0.0, place), from_degrees=True)


@dataclass(frozen=True)
class Located:
    """A point of a map."""

    place: Place
    north: float  # true north, in degrees clockwise from the map's own
    true_metres: float  # on the ground, in one of the map's units


def _system(code: int | None) -> Any:
    """The plan part of an EPSG system, or None if PROJ knows none by that code."""
    import pyproj

    pyproj.network.set_network_enabled(False)
    try:
        system = pyproj.CRS.from_epsg(code or 0).to_2d()
    except pyproj.exceptions.CRSError:
        return None
    return system if system.is_geographic or system.is_projected else None


def _to_degrees(system: Any, x: Any, y: Any) -> tuple[Any, Any]:
    """Longitudes and latitudes."""
    import pyproj

    return pyproj.Transformer.from_crs(system, LONGITUDE_LATITUDE, always_xy=True).transform(x, y)


def located(code: int | None, x: float, y: float, metres_on: tuple[float, float] = (0, 0)) -> Located | None:
    """A point of a projected map, or one so many metres on along its axes. None if it is off that map."""
    system = _system(code)
    if system is None or not system.is_projected:
        return None
    unit = system.axis_info[0].unit_conversion_factor
    x += metres_on[0] / unit
    y += metres_on[1] / unit
    longitudes, latitudes = _to_degrees(system, [x, x], [y, y + 1])
    if not np.isfinite([longitudes, latitudes]).all():
        return None
    place = Place(latitudes[0], longitudes[0])
    if area := system.area_of_use:
        width = (area.east - area.west) % 360 or 360
        beside = (place.longitude - area.west + _BEYOND_MAP) % 360 > width + 2 * _BEYOND_MAP
        if beside or not area.south - _BEYOND_MAP < place.latitude < area.north + _BEYOND_MAP:
            return None
    east, north = east_and_north(latitudes[1], longitudes[1], place)
    return Located(place, -math.degrees(math.atan2(east, north)), math.hypot(east, north))


def on_map(points: Array, code: int | None) -> MapPoints:
    """Points in the system with this EPSG code. They are kept as they are where that is true to scale."""
    system = _system(code)
    if system is None:
        return MapPoints(points)
    metres = 1.0
    if system.is_projected:
        metres = system.axis_info[0].unit_conversion_factor
        x, y = np.median(points[:, :2], axis=0).tolist()
        middle = located(code, x, y)
        if middle is None:
            return MapPoints(points, metres=metres)
        if abs(middle.true_metres / metres - 1) < _TRUE_TO_SCALE:
            return MapPoints(points, Anchor(x, y, middle.place), middle.north, metres)
    longitudes, latitudes = _to_degrees(system, points[:, 0], points[:, 1])
    return in_degrees(np.column_stack([longitudes, latitudes, points[:, 2] * metres]))
