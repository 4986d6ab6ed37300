"""The commands that need no file: `models` and `site`."""

from dataclasses import asdict

import click
import pandas as pd

from solarcore.cli.output import json_option, model_named, show
from solarcore.climate.estimated import estimated_climate
from solarcore.climate.lookup import SOURCES, climate_for
from solarcore.climate.monthly import MonthlyClimate, typed_climate
from solarcore.errors import InputError, quoted
from solarcore.models.bands import BANDS
from solarcore.models.catalogue import CATALOGUE
from solarcore.models.record import Model, Scale
from solarcore.models.scores import scores
from solarcore.places import Place
from solarcore.site.assessment import assess_site
from solarcore.site.ranges import rounded_together, source_error
from solarcore.site.shading import Overhang
from solarcore.site.surfaces import DEFAULT_SKY, SKIES, Surface
from solarcore.sun import equator_azimuth


def _row(model: Model, kt: float | None) -> dict:
    score = scores(model.scale).get(model.id)
    return {
        "id": model.id,
        "scale": str(model.scale),
        "citation": str(model.source),
        "usable": model.usable,
        "k": float(model.k(kt)) if kt is not None and model.inputs == {"kt"} else None,
        "name": model.name,
        "estimates": "global" if model.gives_global else "diffuse",
        "needs": model.needs,
        "reason": model.unusable or None,
        "rrmse": score.rrmse if score else None,
        "stations": score.stations if score else None,
    }


@click.command()
@click.option("--scale", type=click.Choice([str(scale) for scale in Scale]))
@click.option("--at", "kt", type=float, help="Give k at this clearness index, for models of kt alone.")
@json_option
def models(scale: str | None, kt: float | None, as_json: bool) -> None:
    """List the catalogue."""
    if kt is not None and not 0 <= kt <= 1.5:
        raise InputError(f"A clearness index of {kt:g} is not possible. Give one from 0 to 1.")
    rows = [_row(model, kt) for model in CATALOGUE.values() if scale in (None, model.scale)]
    columns = ["id", "scale", "usable", *["k"] * (kt is not None), "rrmse", "name"]
    show(as_json, rows, [pd.DataFrame(rows)[columns].rename(columns={"rrmse": "station error %"})])


def _numbers(text: str, what: str) -> tuple[float, ...]:
    try:
        return tuple(float(part) for part in text.split(","))
    except ValueError as fault:
        raise InputError(f"{quoted(text)} is not a list of numbers. Give {what}, separated by commas.") from fault


def _overhang(text: str | None) -> Overhang | None:
    if text is None:
        return None
    lengths = _numbers(text, "the overhang's depth, the window's height and the gap")
    if len(lengths) not in (2, 3):
        raise InputError("Give the overhang as DEPTH,WINDOW_HEIGHT or DEPTH,WINDOW_HEIGHT,GAP.")
    return Overhang(*lengths)


def _climate(
    place: Place, source: str, ghi: str | None, global_model: str | None, weather: dict[str, str | None]
) -> MonthlyClimate:
    if ghi is None and (global_model or any(weather.values())):
        return estimated_climate(place, model_named(global_model), fahrenheit=False, **weather)
    climate = climate_for(place, source) if ghi is None else typed_climate(place, ghi)
    hours = weather["sunshine_hours"]
    return climate.with_sunshine(hours) if hours else climate


@click.command()
@click.option("--lat", type=float, required=True, help="Degrees, north positive.")
@click.option("--lon", type=float, required=True, help="Degrees, east positive.")
@click.option("--offline", is_flag=True, help="Use the shipped world grid.")
@click.option("--source", type=click.Choice(SOURCES), default="power", show_default=True)
@click.option("--ghi", metavar="G1,…,G12", help="Your own monthly means, in kWh/m²/day.")
@click.option("--sunshine", "sunshine_hours", metavar="S1,…,S12", help="Mean hours a day.")
@click.option("--tmean", "temp_mean", metavar="T1,…,T12", help="Mean temperature, °C.")
@click.option("--tmax", "temp_high", metavar="T1,…,T12", help="Mean daily high, °C.")
@click.option("--tmin", "temp_low", metavar="T1,…,T12", help="Mean daily low, °C.")
@click.option("--global-model", metavar="ID", help="The model of global from sunshine or temperature.")
@click.option("--model", metavar="ID", help="The model of diffuse, or a saved fit (.json).")
@click.option("--band", type=click.Choice(list(BANDS)), help="The latitude band shown beside the result.")
@click.option("--tilt", type=float, help="Degrees from level.")
@click.option("--azimuth", type=float, help="Degrees clockwise from north. By default, facing the equator.")
@click.option("--albedo", default="0.2", metavar="A|A1,…,A12", show_default=True)
@click.option("--sky", type=click.Choice(list(SKIES)), default=DEFAULT_SKY, show_default=True)
@click.option("--horizon", metavar="H1,H2,…", help="Heights in degrees, clockwise from north in equal steps.")
@click.option("--overhang", metavar="DEPTH,HEIGHT[,GAP]", help="Over a window of this height; needs --tilt 90.")
@json_option
def site(
    lat: float,
    lon: float,
    offline: bool,
    source: str,
    ghi: str | None,
    global_model: str | None,
    model: str | None,
    band: str | None,
    tilt: float | None,
    azimuth: float | None,
    albedo: str,
    sky: str,
    horizon: str | None,
    overhang: str | None,
    as_json: bool,
    **weather: str | None,
) -> None:
    """Global, diffuse and beam at a place, and on a surface."""
    place = Place(lat, lon)
    if tilt is None and (azimuth is not None or horizon or overhang):
        raise InputError("--azimuth, --horizon and --overhang describe a surface. Give its --tilt too.")
    surface = Surface(
        tilt or 0,
        equator_azimuth(lat) if azimuth is None else azimuth,
        _numbers(albedo, "one albedo or twelve"),
        _numbers(horizon, "the horizon's heights") if horizon else (),
        _overhang(overhang),
    )
    climate = _climate(place, "grid" if offline else source, ghi, global_model, weather)
    result = assess_site(climate, model_named(model), surface=surface, sky=sky, band=band)
    assert result.model
    monthly = result.monthly.loc[:, [tilt is not None or not name.startswith("poa") for name in result.monthly]]
    yearly = result.headline | ({} if tilt is None else {"poa": result.estimate_on(surface)})
    band_note = f"Band model ({result.band.name}): {result.band_note}" if result.band_note else ""
    wrapped = f"The longitude {lon:g} was taken as {place.longitude:g}." if lon != place.longitude else ""
    warnings = list(filter(None, [*result.warnings, band_note, wrapped]))
    document = {
        "source": climate.source,
        "credit": climate.credit,
        "model": result.model.id,
        "band_model": result.band.model.id,
        "warnings": warnings,
        "yearly": {name: asdict(estimate) for name, estimate in yearly.items()},
        "monthly": monthly.to_dict("list"),
        "hourly": {name: result.hourly(name) for name in ("ghi", "dhi", "beam", "poa") if name in monthly},
    }
    names = {
        "ghi": "Global",
        "dhi": "Diffuse",
        "beam": "Direct",
        "share": "Diffuse share",
        "poa": f"On the {surface.name}",
    }
    lines = [
        "{}: {:,.0f} {unit} (likely {:,.0f} to {:,.0f})".format(
            names[name], *figures, unit="%" if name == "share" else "kWh/m² a year"
        )
        for name, figures in (
            {name: value.rounded() for name, value in yearly.items()} | rounded_together(yearly)
        ).items()
    ]
    heading = (
        f"{place.title}\nSource: {climate.source}. {climate.credit}\n"
        f"Model: {result.model.name}\n{source_error(climate.kind)}\n"
    )
    show(
        as_json,
        document,
        [heading, *lines, monthly.reset_index(), "Monthly values are in kWh/m²/day."],
        warnings,
    )
