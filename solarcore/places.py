"""Places: coordinates, names and time zones."""

import math
import sys
import unicodedata
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from solarcore.arrays import Array
from solarcore.errors import InputError, quoted
from solarcore.towns import towns

DATA_FOLDER = Path(__file__).parent / "data"
EARTH_RADIUS_KM = 6371.0
_CITY_PEOPLE = 15_000
_SUBURB_RATIO = 10  # a town beside a city this many times its size is named with it
# how far a name reaches
_TOWN_KM = 3
_CITY_KM = 8
_NEAR_KM = 60


def wrap_longitude(longitude: float) -> float:
    return longitude if -180 <= longitude <= 180 else (longitude + 180) % 360 - 180


@dataclass(frozen=True)
class Place:
    """A position on Earth.

    Parameters
    ----------
    latitude, longitude : float
        Degrees, north and east positive. The longitude is wrapped to −180…180.
    name : str, optional
    altitude : float, optional
        Metres above sea level. Without it, a world map supplies one.
    """

    latitude: float
    longitude: float
    name: str = ""
    altitude: float | None = None

    def __post_init__(self) -> None:
        for name in ("latitude", "longitude", "altitude"):
            if isinstance(value := getattr(self, name), np.generic):  # as a DataFrame's cells are
                object.__setattr__(self, name, value.item())
        if not -90 <= self.latitude <= 90:
            raise InputError(
                f"A latitude of {self.latitude:g} is not on Earth. Give one from −90 (south) to 90 (north), "
                "and check that latitude and longitude are not swapped.",
                "site",
            )
        if not -360 <= self.longitude <= 360:
            raise InputError(
                f"A longitude of {self.longitude:g} is not on Earth. Give one from −180 (west) to 180 (east).",
                "site",
            )
        object.__setattr__(self, "longitude", wrap_longitude(self.longitude))

    @property
    def coordinates(self) -> str:
        north = "NS"[self.latitude < 0]
        east = "EW"[self.longitude < 0]
        return f"{abs(self.latitude):.2f}° {north}, {abs(self.longitude):.2f}° {east}"

    @property
    def title(self) -> str:
        return f"{self.name} ({self.coordinates})" if self.name else self.coordinates

    @property
    def solar_zone_hours(self) -> int:
        """The whole-hour offset from UTC that puts midnight in the night."""
        return round(self.longitude / 15)


def as_place(place: object) -> Place:
    """Accept either way of saying where.

    Parameters
    ----------
    place : Place or pvlib.location.Location
        A `Location` keeps its name and its altitude (m).

    Returns
    -------
    Place
    """
    if isinstance(place, Place):
        return place
    # Whoever holds a Location has imported pvlib already; importing it here would cost everyone else a second.
    locations = sys.modules.get("pvlib.location")
    if locations and isinstance(place, locations.Location):
        altitude = None if place.altitude is None else float(place.altitude)
        return Place(float(place.latitude), float(place.longitude), str(place.name or ""), altitude)
    raise InputError(f"{quoted(place)} is not a place. Give Place(latitude, longitude) or a pvlib Location.", "site")


def time_zone_name(place: Place) -> str:
    import tzfpy

    return tzfpy.get_tz(place.longitude, place.latitude) or f"Etc/GMT{-place.solar_zone_hours:+d}"


def folded(text: str) -> str:
    """Lower case without accents, so that “sao paulo” finds São Paulo."""
    if text.isascii():
        return text.lower()
    return "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))


def town(row: int) -> Place:
    """The town in a row of the shipped list."""
    return Place(float(towns().latitudes[row]), float(towns().longitudes[row]), towns().name(row))


def largest_cities(count: int) -> list[Place]:
    """The `count` most populous cities, largest first."""
    return [town(row) for row in range(count)]


def _towns_within(place: Place, reach_km: float) -> tuple[np.ndarray, Array]:
    """Their rows, largest town first, and their distances in km."""
    rows = np.flatnonzero(np.abs(towns().latitudes - place.latitude) <= math.degrees(reach_km / EARTH_RADIUS_KM))
    north = towns().latitudes[rows] - place.latitude
    east = ((towns().longitudes[rows] - place.longitude + 180) % 360 - 180) * math.cos(math.radians(place.latitude))
    distance = np.radians(np.hypot(north, east)) * EARTH_RADIUS_KM
    return rows[distance <= reach_km], distance[distance <= reach_km]


def city_near(place: Place, within_km: float) -> Place | None:
    """The nearest city of 15,000 people or more in reach. Short distances count as equal, so it beats its suburbs."""
    rows, distance = _towns_within(place, within_km)
    large = towns().populations[rows] >= _CITY_PEOPLE
    return town(rows[large][np.maximum(distance[large], _CITY_KM).argmin()]) if large.any() else None


def named_place(latitude: float, longitude: float) -> Place:
    """A position, named after the town that it is in or near.

    Parameters
    ----------
    latitude, longitude : float
        Degrees, north and east positive.

    Returns
    -------
    Place
        At the position given. It has no name if no town is within 60 km.
    """
    place = Place(latitude, longitude)
    rows, distance = _towns_within(place, _NEAR_KM)
    if not rows.size:
        return place
    row = rows[distance.argmin()]
    people = towns().populations
    nearest = town(row)
    if distance.min() < 0.01:  # the town's own position, as the search gives it
        largest = rows[distance <= _CITY_KM][0]
        if people[largest] > _SUBURB_RATIO * max(people[row], _CITY_PEOPLE):
            return Place(latitude, longitude, f"{towns().short_name(row)}, near {towns().name(largest)}")
        return Place(latitude, longitude, nearest.name)
    if city := city_near(place, _CITY_KM) or (nearest if distance.min() <= _TOWN_KM else None):
        return Place(latitude, longitude, city.name)
    return Place(latitude, longitude, f"Near {(city_near(place, _NEAR_KM) or nearest).name}")
