"""The place and source flags that `site`, `building` and `weather` share."""

import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import click

from solarcore.cli.output import model_named
from solarcore.cli.reading import READER_FLAGS, Command, read_with_flags, reader_options, with_options
from solarcore.climate.estimated import estimated_climate
from solarcore.climate.lookup import SOURCES, climate_for
from solarcore.climate.monthly import MonthlyClimate, typed_climate
from solarcore.errors import InputError, quoted
from solarcore.measurements import Measurements
from solarcore.models.record import Model
from solarcore.places import Place
from solarcore.search import find_place
from solarcore.site.assessment import Assessment, assess_site
from solarcore.site.doubt.screening import correct_sunlight
from solarcore.site.year.long_term import long_term_for
from solarcore.site.year.real_hours import real_year

_WEATHER_FLAGS = ("sunshine_hours", "temp_mean", "temp_high", "temp_low")


@dataclass(frozen=True)
class SiteChoice:
    """What the flags chose."""

    place: Place
    source: Callable[[], MonthlyClimate | Measurements]  # a service is asked only if its means are needed
    model: Model | None
    service: str  # "power", "pvgis" or "grid"
    offline: bool
    warnings: tuple[str, ...]

    def assess(self, **options: Any) -> Assessment:
        """`assess_site`, with the chosen service completing a short record."""
        if isinstance(source := self.source(), MonthlyClimate):
            return assess_site(source, self.model, **options)
        real = real_year(source)
        long_term = None if real.complete else long_term_for(real, self.service, offline=self.offline)
        return assess_site(real, self.model, long_term=long_term, **options)


def correction_hint(site: Assessment) -> list[str]:
    """The warning that offers a suspect input's correction, if it has one."""
    if not site.check.offer:
        return []
    return [f"Nothing was changed. With --correct-sensor, the sunlight would be {site.check.offer}."]


def numbers(text: str, what: str) -> tuple[float, ...]:
    try:
        return tuple(float(part) for part in text.split(","))
    except ValueError as fault:
        raise InputError(f"{quoted(text)} is not a list of numbers. Give {what}, separated by commas.") from fault


def _climate(place: Place, flags: dict[str, Any]) -> MonthlyClimate:
    weather = {name: flags[name] for name in _WEATHER_FLAGS}
    if (weather["temp_high"] is None) != (weather["temp_low"] is None):
        raise InputError("Daily highs and lows go together. Give both --tmax and --tmin, or --tmean alone.")
    if flags["ghi"] is not None:
        climate = typed_climate(place, flags["ghi"])
    elif flags["global_model"] or any(weather.values()):
        return estimated_climate(place, model_named(flags["global_model"]), fahrenheit=False, **weather)
    else:
        climate = climate_for(place, flags["source"], offline=flags["offline"])
    return climate.with_sunshine(weather["sunshine_hours"]) if weather["sunshine_hours"] else climate


def _named_place(flags: dict[str, Any]) -> Place | None:
    """The place that --place names. Its position fills in --lat and --lon."""
    if flags["file"] and any(flags[name] for name in ("ghi", "global_model", *_WEATHER_FLAGS)):
        raise InputError("Give either --file or monthly values such as --ghi, not both.")
    if flags["place"] is None:
        return None
    if flags["lat"] is not None or flags["lon"] is not None:
        raise InputError("Give either --place, or --lat and --lon, not both.")
    place = find_place(flags["place"])
    flags.update(lat=place.latitude, lon=place.longitude)
    return place


def _choice(flags: dict[str, Any]) -> SiteChoice:
    named = _named_place(flags)
    latitude = flags["lat"]
    longitude = flags["lon"]
    record = read_with_flags(flags["file"], flags) if flags["file"] else None
    if record is not None:
        place = record.site
    elif latitude is None or longitude is None:
        raise InputError("Say where the site is, with --place, or with --lat and --lon.")
    else:
        place = named or Place(latitude, longitude)

    def source() -> MonthlyClimate | Measurements:
        if record is not None:
            return record
        climate = _climate(place, flags)
        return correct_sunlight(climate) if flags.get("correct_sensor") else climate

    wrapped = longitude is not None and abs(longitude) > 180
    warnings = (f"The longitude {longitude:g} was taken as {place.longitude:g}.",) if wrapped else ()
    return SiteChoice(place, source, model_named(flags["model"]), flags["source"], flags["offline"], warnings)


def chooses_site(command: Command) -> Command:
    """Give a command the place and source flags, and hand it a `SiteChoice`."""
    own = ("place", "lat", "lon", "file", "offline", "source", "ghi", "global_model", "model")

    @functools.wraps(command)
    def choosing(**flags: Any) -> None:
        choice = _choice({name: flags.pop(name) for name in (*own, *_WEATHER_FLAGS, *READER_FLAGS)})
        command(choice, **flags)

    return with_options(
        choosing,
        click.option("--place", metavar="TEXT", help="A town, coordinates or a map's link."),
        reader_options,
        click.option("--file", multiple=True, metavar="FILE", help="Your own measurements, or a weather file."),
        click.option("--offline", is_flag=True, help="Use saved answers, or else the shipped world grid."),
        click.option("--source", type=click.Choice(SOURCES), default="power", show_default=True),
        click.option("--ghi", metavar="G1,…,G12", help="Your own monthly means, in kWh/m²/day."),
        click.option("--sunshine", "sunshine_hours", metavar="S1,…,S12", help="Mean hours a day."),
        click.option("--tmean", "temp_mean", metavar="T1,…,T12", help="Mean temperature, °C."),
        click.option("--tmax", "temp_high", metavar="T1,…,T12", help="Mean daily high, °C."),
        click.option("--tmin", "temp_low", metavar="T1,…,T12", help="Mean daily low, °C."),
        click.option("--global-model", metavar="ID", help="The model of global from sunshine or temperature."),
        click.option("--model", metavar="ID", help="The model of diffuse, or a saved fit (.json)."),
    )
