"""The `building` command."""

import datetime as dt
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import click

from solarcore.building.files.saved import read_building
from solarcore.building.light.glazing import DEFAULT_G_VALUE
from solarcore.building.light.irradiation import DEFAULT_REFLECTANCE, PARTS, assess_building
from solarcore.cli.output import json_option, show
from solarcore.cli.sources import SiteChoice, chooses_site, numbers
from solarcore.errors import InputError, quoted
from solarcore.site.surfaces.planes import Surface

_AUTO = "auto"
_COLUMNS = {
    "area_m2": "area m²",
    "low": "likely from",
    "high": "to",
    "shading_percent": "shaded %",
    "sun_hours": "sun h",
}


def _day_of_year(text: str) -> int:
    try:
        month_and_day = [int(part) for part in text.split("-")[-2:]]
        if month_and_day == [2, 29]:
            month_and_day = [2, 28]  # the year is a common one
        return dt.date(2026, *month_and_day).timetuple().tm_yday
    except (ValueError, TypeError, OverflowError) as fault:
        raise InputError(f"{quoted(text)} is no date. Give --date as month and day, such as 12-21.") from fault


@contextmanager
def _progress_bar() -> Iterator[Callable[[float], object]]:
    with click.progressbar(length=100, label="Tracing", file=sys.stderr, hidden=not sys.stderr.isatty()) as bar:
        yield lambda done: bar.update(int(100 * done) - bar.pos)


@click.command()
@click.argument("path", metavar="MODEL")
@chooses_site
@click.option("--reflectance", type=float, default=DEFAULT_REFLECTANCE, show_default=True, help="Of the buildings.")
@click.option("--albedo", default="0.2", metavar="A|A1,…,A12", show_default=True, help="Of the ground.")
@click.option("--horizon", metavar="H1,H2,…", help="The skyline in degrees, clockwise from north in equal steps.")
@click.option("--model-unit", type=click.Choice(["m", "cm", "mm", "ft", "in", _AUTO]), default="m", show_default=True)
@click.option("--up", type=click.Choice(["z", "y", _AUTO]), help="The axis that points up: z, but detected for glTF.")
@click.option("--north", type=float, default=0.0, help="Degrees clockwise from the top of the model's plan.")
@click.option("--ground", type=float, help="The ground's height in the model, in metres.")
@click.option("--split", is_flag=True, help="List each object's walls and roofs apart, by the way they face.")
@click.option("--keep-sides", is_flag=True, help="Trust the file's winding, and turn no face over.")
@click.option("--g-value", type=float, default=DEFAULT_G_VALUE, show_default=True, help="Of the windows.")
@click.option("--date", default="03-21", metavar="MM-DD", show_default=True, help="For the hours of sun.")
@click.option("--advice", is_flag=True, help="Also try other overhangs and rotations.")
@json_option
def building(
    choice: SiteChoice,
    path: str,
    reflectance: float,
    albedo: str,
    horizon: str | None,
    model_unit: str,
    up: str | None,
    g_value: float,
    date: str,
    advice: bool,
    as_json: bool,
    **options: Any,
) -> None:
    """Sunlight on every face of a MODEL: OBJ, STL, glTF, or a building saved from the dashboard."""
    from solarcore.building.advice import advise

    up = up or (_AUTO if path.lower().endswith((".glb", ".gltf")) else "z")
    made = read_building(
        path, unit=None if model_unit == _AUTO else model_unit, up=None if up == _AUTO else up, **options
    )
    skyline = numbers(horizon, "the horizon's heights") if horizon else ()
    day = _day_of_year(date)
    site = choice.assess(surface=Surface(0, 180, numbers(albedo, "one albedo or twelve"), skyline))
    with _progress_bar() as progress:
        light = assess_building(made, site, reflectance=reflectance, progress=progress)
    table = light.surfaces.join(light.sun_hours(day))
    heat = light.window_heat(g_value)
    through = dict(zip(heat.index, heat.to_numpy(), strict=True))
    sentences = advise(light).sentences() if advice else []
    renamed = {name: f"{name}_kwh_m2" for name in (*PARTS, "low", "high")} | {"total": "yearly_kwh_m2"}
    rows = table.rename(columns=renamed).reset_index().to_dict("records")
    warnings = [*light.warnings, *choice.warnings]
    document = {
        "latitude": site.place.latitude,
        "longitude": site.place.longitude,
        "source": site.climate.source,
        "warnings": warnings,
        "surfaces": [
            row | {"monthly_kwh_m2": months, "monthly_heat_kwh": through.get(row["name"])}
            for row, months in zip(rows, light.monthly.to_numpy(), strict=True)
        ],
        "advice": sentences,
    }
    shown = table.drop(columns="kind").assign(**{"heat kWh": heat.sum(axis=1)} if len(heat) else {})
    text = shown.apply(
        lambda column: column.map(f"{{:.{int(column.name in ('area_m2', 'sun_hours'))}f}}".format, "ignore")
    )
    parts = [
        f"{made.title} at {site.place.title}\nSource: {site.climate.source}. {site.climate.credit}",
        text.rename(columns=_COLUMNS).reset_index(),
        f"Light is in kWh/m² a year. Hours of sun are for a cloudless {date}.",
    ]
    show(as_json, document, parts + sentences, warnings)
