"""The `building` command."""

import datetime as dt

import click

from solarcore.building.files.saved import Building
from solarcore.building.light.glazing import DEFAULT_G_VALUE
from solarcore.building.light.irradiation import DEFAULT_REFLECTANCE, PARTS, assess_building
from solarcore.cli.model_flags import opens_model, progress_bar
from solarcore.cli.output import json_option, show
from solarcore.cli.sources import SiteChoice, correction_hint, numbers
from solarcore.errors import InputError, quoted
from solarcore.site.surfaces.planes import Surface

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


@click.command()
@opens_model
@click.option("--reflectance", type=float, default=DEFAULT_REFLECTANCE, show_default=True, help="Of the buildings.")
@click.option("--albedo", default="0.2", metavar="A|A1,…,A12", show_default=True, help="Of the ground.")
@click.option("--horizon", metavar="H1,H2,…", help="The skyline in degrees, clockwise from north in equal steps.")
@click.option("--g-value", type=float, default=DEFAULT_G_VALUE, show_default=True, help="Of the windows.")
@click.option("--date", default="03-21", metavar="MM-DD", show_default=True, help="For the hours of sun.")
@click.option("--advice", is_flag=True, help="Also try other overhangs and rotations.")
@json_option
def building(
    choice: SiteChoice,
    made: Building,
    reflectance: float,
    albedo: str,
    horizon: str | None,
    g_value: float,
    date: str,
    advice: bool,
    as_json: bool,
) -> None:
    """Sunlight on every face of a MODEL: IFC, Rhino, COLLADA, glTF, OBJ, STL, a city model or a saved building."""
    from solarcore.building.advice import advise

    skyline = numbers(horizon, "the horizon's heights") if horizon else ()
    day = _day_of_year(date)
    site = choice.assess(surface=Surface(0, 180, numbers(albedo, "one albedo or twelve"), skyline))
    with progress_bar("Tracing") as progress:
        light = assess_building(made, site, reflectance=reflectance, progress=progress)
    table = light.surfaces.join(light.sun_hours(day))
    heat = light.window_heat(g_value)
    through = dict(zip(heat.index, heat.to_numpy(), strict=True))
    sentences = advise(light).sentences() if advice else []
    renamed = {name: f"{name}_kwh_m2" for name in (*PARTS, "low", "high")} | {"total": "yearly_kwh_m2"}
    rows = table.rename(columns=renamed).reset_index().to_dict("records")
    warnings = [*light.warnings, *choice.warnings, *correction_hint(site)]
    document = {
        "latitude": site.place.latitude,
        "longitude": site.place.longitude,
        "source": site.climate.source,
        "warnings": warnings,
        "suspect": site.check.suspect,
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
