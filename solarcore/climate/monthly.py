"""Twelve monthly means for a place, and where they came from."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from solarcore import sun
from solarcore.arrays import Array, ratio
from solarcore.errors import InputError, quoted
from solarcore.months import MONTHS, yearly_total
from solarcore.places import Place, as_place
from solarcore.units import UNIT_SYSTEMS, UnitSystem

if TYPE_CHECKING:
    from pvlib.location import Location

PlaceLike: TypeAlias = "Place | Location"
_TWILIGHT_KWH = 0.05  # what a month at the edge of polar night may get from below the horizon
_BRIGHTEST_KT = 0.9  # above any month on the Antarctic plateau
_SATELLITE_EXCESS_KWH = 0.5  # over the extraterrestrial; more than this is not twilight but a wrong answer
_SUNSHINE_EXCESS_HOURS = 0.5  # over the day's length: refraction and rounding
# Few months anywhere are darker or brighter. Below 1 kWh/m² above the atmosphere, twilight makes kt meaningless.
_USUAL_KT = (0.15, 0.82)
_DIM_KWH = 1.0
_TRUSTED_K = 2.5  # a larger error can turn a warm summer into a cool one
_MONTH_NAME = re.compile(r"(?i)\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?:?")
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")


class SourceKind(StrEnum):
    """The kinds of source that twelve monthly means can come from."""

    POWER = "power"
    PVGIS = "pvgis"
    GRID = "grid"
    ISLAND = "island"
    TYPED = "typed"
    ESTIMATED = "estimated"
    FILE = "file"


_LABELS = {
    SourceKind.POWER: "NASA POWER",
    SourceKind.PVGIS: "PVGIS",
    SourceKind.GRID: "Offline world grid",
    SourceKind.ISLAND: "Offline estimate for islands",
}


@dataclass(frozen=True)
class LocalDoubt:
    """What a source knows of its own weakness at one place. Zero means that it knows of none.

    Attributes
    ----------
    disagreement : float
        How far its inputs differ on the yearly global irradiation: the size of the log of their ratio.
    relief_m : float
        The standard deviation of the ground's height round the place, in metres.
    seasons : float
        The likely error in the shape of the year, once the yearly total is set aside: a root mean square
        over the months, as a share of the yearly mean.
    seasons_trusted : bool
        False where the sunniest and dullest months may well be the wrong ones.
    extra_error : float
        An error in the global of every month, beyond the source's usual one: a standard deviation of its log.
    temperature_k : float
        The likely error of the monthly means of air temperature: a root mean square, in K.
    """

    disagreement: float = 0.0
    relief_m: float = 0.0
    seasons: float = 0.0
    seasons_trusted: bool = True
    extra_error: float = 0.0
    temperature_k: float = 0.0

    @property
    def temperature_trusted(self) -> bool:
        """False among high mountains, where the place's height is not known well enough to advise on warmth."""
        return self.temperature_k <= _TRUSTED_K


@dataclass(frozen=True, eq=False, repr=False)
class MonthlyClimate:
    """Twelve monthly means for a place. Irradiation is in kWh/m²/day and temperature in °C, January first."""

    place: Place
    ghi: Array
    kind: SourceKind
    source: str
    credit: str = ""
    reference_dhi: Array | None = None  # the source's own diffuse
    sunshine: Array | None = None  # share of the day's length
    temp_air: Array | None = None
    temp_range: Array | None = None  # typical daily high minus low
    warnings: tuple[str, ...] = ()
    doubt: LocalDoubt = LocalDoubt()
    stands_in_for: str = ""  # the service that was asked for, when this is not its answer
    temp_air_altitude: float | None = None  # m; the height to which a source's temperature was brought

    def __repr__(self) -> str:
        return f"MonthlyClimate({self.place.title}: {yearly_total(self.ghi):,.0f} kWh/m² a year, {self.source})"

    @property
    def label(self) -> str:
        """A short name for the source that is really in use, whichever was asked for."""
        name = _LABELS.get(self.kind, self.source)
        return f"{name}, in place of {self.stands_in_for}" if self.stands_in_for else name

    @property
    def kt(self) -> Array:
        """NaN in polar night."""
        return ratio(self.ghi, sun.extraterrestrial_monthly(self.place.latitude))

    def with_sunshine(self, hours: "str | Sequence[float] | Array") -> "MonthlyClimate":
        """The same climate with twelve means of daily sunshine hours, for the models that need them."""
        return replace(self, sunshine=sunshine_fraction(hours, self.place))


def within_possible(ghi: Array, place: Place) -> Array:
    """Trim the twilight that satellites report at the edge of polar night."""
    return np.clip(ghi, 0, _BRIGHTEST_KT * sun.extraterrestrial_monthly(place.latitude))


def most_reported(place: Place) -> Array:
    """By month, the most irradiation that a sound answer from a satellite service holds, in kWh/m²/day."""
    return sun.extraterrestrial_monthly(place.latitude) + _SATELLITE_EXCESS_KWH


def _numbers_in(text: str, what: str) -> list[float]:
    text = _MONTH_NAME.sub(" ", text.replace("−", "-"))
    words = [word.strip(",") for word in re.split(r"[\s;]+", text) if word.strip(",")]
    # Twelve words mean that any comma is a decimal mark; otherwise commas separate.
    cells = re.findall(r"[^\s;,]+", text)
    if len(words) == 12:
        cells = [word.replace(",", ".") for word in words]
    for cell in cells:
        if not _NUMBER.fullmatch(cell):
            raise InputError(f"{quoted(cell)} in the {what} is not a number. Give twelve numbers, January first.")
    return [float(cell) for cell in cells]


def twelve_values(given: str | Sequence[float] | Array, what: str) -> Array:
    """Twelve numbers, from a list or from text as typed or pasted. `what` names them in an error."""
    if isinstance(given, str):
        given = _numbers_in(given, what)
    values = np.asarray(given, float)
    if values.shape != (12,):
        raise InputError(f"The {what} needs twelve values, January to December, but has {values.size}.")
    if not np.isfinite(values).all():
        month = int(np.isfinite(values).argmin())
        raise InputError(f"The {what} has no number for {MONTHS[month]}. Fill it in.")
    return values


def sunshine_fraction(hours: str | Sequence[float] | Array, place: Place) -> Array:
    """Twelve means of daily sunshine hours as shares of the day's length."""
    values = twelve_values(hours, "sunshine")
    longest = sun.day_length_monthly(place.latitude)
    wrong = (values < 0) | (values > longest + _SUNSHINE_EXCESS_HOURS)
    if wrong.any():
        month = int(wrong.argmax())
        raise InputError(
            f"{values[month]:g} hours of sunshine in {MONTHS[month]} is not possible: the day here lasts "
            f"{longest[month]:.1f} hours. Give mean hours per day, not per month."
        )
    return np.minimum(ratio(values, longest, 0), 1)


def typed_climate(
    place: PlaceLike, ghi: str | Sequence[float] | Array, units: UnitSystem = UNIT_SYSTEMS["kwh"]
) -> MonthlyClimate:
    """A climate from twelve monthly means of daily global irradiation.

    Parameters
    ----------
    place : Place or pvlib.location.Location
    ghi : twelve numbers, or text as typed or pasted
        January first, in `units` a day.
    units : UnitSystem
        By default kWh/m².

    Returns
    -------
    MonthlyClimate
        In kWh/m²/day, with a warning if a month is unusually bright or dark for the latitude.
    """
    place = as_place(place)
    values = twelve_values(ghi, "global irradiation") / units.per_kwh
    ceiling = sun.extraterrestrial_monthly(place.latitude)
    if (values < 0).any() or not values.any():
        raise InputError("Global irradiation cannot be negative, or zero all year. Check the twelve values.")
    impossible = values > ceiling + _TWILIGHT_KWH
    if impossible.any():
        month = int(impossible.argmax())
        raise InputError(
            f"{MONTHS[month]}'s {values[month] * units.per_kwh:g} {units.energy} a day is more than the "
            f"extraterrestrial {ceiling[month] * units.per_kwh:.2f} that reaches the top of the atmosphere here. Give "
            f"daily means in {units.energy}, not monthly sums or another unit, and check the latitude."
        )
    kt = ratio(values, ceiling)
    darkest, brightest = _USUAL_KT
    unusual = ((kt < darkest) | (kt > brightest)) & (ceiling > _DIM_KWH)
    odd = [MONTHS[month] for month in np.flatnonzero(unusual)]
    doubt = f"Unusually bright or dark for this latitude: {', '.join(odd)}. Check the values and their unit."
    return MonthlyClimate(
        place,
        np.minimum(values, ceiling),
        SourceKind.TYPED,
        "Your typed values",
        warnings=(doubt,) if odd else (),
    )
