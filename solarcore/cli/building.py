"""The `building` command."""

from typing import Any

import click
import numpy as np
import pandas as pd

from solarcore.building.files.saved import Building
from solarcore.building.geometry.model import MeshModel
from solarcore.building.light.glazing import DEFAULT_G_VALUE
from solarcore.building.light.irradiation import DEFAULT_REFLECTANCE, PARTS, BuildingLight, assess_building
from solarcore.cli.model_flags import day_of_year, opens_model, progress_bar
from solarcore.cli.output import json_option, show
from solarcore.cli.sources import SiteChoice, correction_hint, numbers
from solarcore.site.surfaces.planes import Surface

_COLUMNS = {
    "area_m2": "area m²",
    "low": "likely from",
    "high": "to",
    "shading_percent": "shaded %",
    "sun_hours": "sun h",
    "east_m": "east m",
    "north_m": "north m",
    "roof_m2": "roof m²",
    "wall_m2": "wall m²",
    "window_m2": "window m²",
}
_FINE = ("area_m2", "sun_hours")
_KEYS = {name: f"{name}_kwh_m2" for name in (*PARTS, "low", "high")} | {"total": "yearly_kwh_m2"}
_MEAN_KEYS = {kind: f"{kind}_kwh_m2" for kind in ("roof", "wall", "window")}
_MOST_LISTED_IN_FULL = 3  # buildings


def _records(table: pd.DataFrame, light: BuildingLight, day: int, g_value: float) -> list[dict[str, Any]]:
    """`table` has a row for each of the light's surfaces."""
    heat = light.window_heat(g_value)
    through = dict(zip(heat.index, heat.to_numpy(), strict=True))
    rows = table.join(light.sun_hours(day)).rename(columns=_KEYS).reset_index()
    return [
        row | {"monthly_kwh_m2": months, "monthly_heat_kwh": through.get(row["name"])}
        for row, months in zip(rows.to_dict("records"), light.monthly.to_numpy(), strict=True)
    ]


def _unexposed(light: BuildingLight) -> list[dict[str, Any]]:
    """Objects with nothing outdoors keep an entry, with the keys of the others, so that they can be found by name."""
    nothing = dict.fromkeys(("area_m2", *_KEYS.values(), "shading_percent", "sun_hours"), 0.0)
    undefined = dict.fromkeys(("tilt", "azimuth", "monthly_heat_kwh"))
    return [
        {"name": name, "kind": "unexposed", **nothing, **undefined, "monthly_kwh_m2": np.zeros(12)}
        for name in light.scene.unexposed
    ]


def _as_text(table: pd.DataFrame) -> pd.DataFrame:
    def written(column: pd.Series) -> pd.Series:
        return column.map("{:.1f}".format if column.name in _FINE else "{:z.0f}".format, "ignore")

    return table.apply(written).rename(columns=_COLUMNS).reset_index()


def _tables(light: BuildingLight, listing: str, day: int, date: str, g_value: float) -> list[str | pd.DataFrame]:
    if listing == "buildings":
        return [
            _as_text(light.buildings),
            "Light is in kWh/m² a year, on what is out of doors. --list directions opens each building.",
        ]
    listed = light if listing == "objects" else light.by_envelope
    table = listed.surfaces if listing == "objects" else light.envelope.drop(columns="building")
    table = table.drop(columns="kind").join(listed.sun_hours(day))
    if listed.is_window.any():
        table["heat kWh"] = listed.window_heat(g_value).sum(axis=1)
    return [
        _as_text(table),
        f"Light is in kWh/m² a year, on what is out of doors. Hours of sun are for a cloudless {date}. For the "
        "share of a garden that gets two hours, see `solarcore daylight`.",
    ]


def _usual_listing(light: BuildingLight) -> str:
    if isinstance(light.building, MeshModel) and light.building.split:
        return "objects"
    return "buildings" if light.scene.building_count > _MOST_LISTED_IN_FULL else "directions"


@click.command()
@opens_model
@click.option("--reflectance", type=float, default=DEFAULT_REFLECTANCE, show_default=True, help="Of the buildings.")
@click.option("--albedo", default="0.2", metavar="A|A1,…,A12", show_default=True, help="Of the ground.")
@click.option("--horizon", metavar="H1,H2,…", help="The skyline in degrees, clockwise from north in equal steps.")
@click.option("--g-value", type=float, default=DEFAULT_G_VALUE, show_default=True, help="Of the windows.")
@click.option("--date", default="03-21", metavar="MM-DD", show_default=True, help="For the hours of sun.")
@click.option("--advice", is_flag=True, help="Also try other overhangs and rotations.")
@click.option(
    "--list",
    "listing",
    type=click.Choice(["directions", "objects", "buildings"]),
    help="The table's rows: directions, or buildings for a district. --json has all.",
)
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
    listing: str | None,
    as_json: bool,
) -> None:
    """Sunlight on every face of a MODEL: IFC, Rhino, COLLADA, glTF, OBJ, STL, a city model or a saved building."""
    from solarcore.building.advice import advise

    skyline = numbers(horizon, "the horizon's heights") if horizon else ()
    day = day_of_year(date)
    site = choice.assess(surface=Surface(0, 180, numbers(albedo, "one albedo or twelve"), skyline))
    heading = [f"{made.title} at {site.place.title}\nSource: {site.climate.source}. {site.climate.credit}"]
    if isinstance(made, MeshModel):
        heading.append(made.reading.sentence)
        with progress_bar("Finding the outside") as progress:
            made.scene(progress)
    with progress_bar("Tracing") as progress:
        light = assess_building(made, site, reflectance=reflectance, progress=progress)
    sentences = advise(light).sentences() if advice else []
    warnings = [*light.warnings, *choice.warnings, *correction_hint(site)]
    light.window_heat(g_value)  # refuses a bad g-value, whichever table is asked for
    if not as_json:
        tables = _tables(light, listing or _usual_listing(light), day, date, g_value)
        show(False, None, [*heading, *tables, *sentences], warnings)
        return
    document = {
        "latitude": site.place.latitude,
        "longitude": site.place.longitude,
        "source": site.climate.source,
        "model": made.reading.facts if isinstance(made, MeshModel) else None,
        "warnings": warnings,
        "suspect": site.check.suspect,
        "shading_percent": light.shading_percent,
        "buildings": light.buildings.rename(columns=_MEAN_KEYS).reset_index(),
        "envelope": _records(light.envelope, light.by_envelope, day, g_value),
        "surfaces": [*_records(light.surfaces, light, day, g_value), *_unexposed(light)],
        "advice": sentences,
    }
    show(True, document, [])
