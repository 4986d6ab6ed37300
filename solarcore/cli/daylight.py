"""The `daylight` command."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import click
import pandas as pd

from solarcore.building.daylight import findings
from solarcore.building.daylight.assessment import Daylight, assess_daylight
from solarcore.building.daylight.change import garden_changes, garden_table, window_changes
from solarcore.building.daylight.house_room import RoomSize
from solarcore.building.daylight.improve import improvements
from solarcore.building.daylight.inside import USEFUL_LUX, RoomDaylight
from solarcore.building.daylight.optics import Finishes
from solarcore.building.daylight.outside import SunRule
from solarcore.building.daylight.tables import read_materials, read_points
from solarcore.building.files.saved import Building, read_building
from solarcore.building.geometry.house import House
from solarcore.building.geometry.model import MeshModel
from solarcore.cli.model_flags import day_of_year, opens_model, progress_bar
from solarcore.cli.output import json_option, show
from solarcore.cli.sources import SiteChoice, correction_hint, numbers
from solarcore.errors import InputError, quoted
from solarcore.site.surfaces.planes import Surface

_MOST_ROOMS = 40
_HEADINGS = {
    "area_m2": "area m²",
    "mean_daylight_factor_percent": "mean DF %",
    "median_daylight_factor_percent": "median DF %",
    "daylit_percent": "daylit %",
    "level": "EN 17037 level",
    "vsc_percent": "sky component %",
    "sunshine_percent": "year's sun %",
    "winter_sunshine_percent": "winter's sun %",
    "sun_hours": "sun h",
    "daylight_factor_percent": "DF %",
    "autonomy_300_percent": "hours with 300 lx %",
    "mean_lux": "mean lx",
}
_USUAL = Finishes()


def _content(path: str) -> bytes:
    try:
        return Path(path).read_bytes()
    except OSError as fault:
        raise InputError(f"{quoted(path, 120)} cannot be opened: {fault.strerror}. Check the path.") from fault


def _pair(text: str, what: str) -> tuple[float, float]:
    found = numbers(text, what)
    if len(found) != 2:
        raise InputError(f"{quoted(text)} is not two numbers. Give {what}, separated by a comma.")
    return found[0], found[1]


def _chosen_rooms(found: Daylight, asked: tuple[str, ...], warnings: list[str]) -> list[str]:
    names = found.room_names
    for name in asked:
        if name not in names:
            raise InputError(f"There is no room {quoted(name)}. Use one of: {', '.join(map(quoted, names[:20]))}.")
    if asked:
        return list(dict.fromkeys(asked))
    if not names:
        warnings.append("No room was found. A room needs walls, a roof and a window; or give --points.")
    if len(names) > _MOST_ROOMS:
        warnings.append(f"Only the first {_MOST_ROOMS} of {len(names):,} rooms were lit. Choose others with --room.")
    return names[:_MOST_ROOMS]


def _lit_rooms(found: Daylight, names: list[str], size: RoomSize, warnings: list[str]) -> dict[str, RoomDaylight]:
    rooms = {}
    with progress_bar("Lighting the rooms") as progress:
        for done, name in enumerate(names, 1):
            try:
                rooms[name] = found.room(name, size)
            except InputError as error:  # one cupboard must not cost the other rooms their answer
                warnings.append(f"{quoted(name)} was left out. {error}")
            progress(done / len(names))
    return rooms


def _room_record(room: RoomDaylight) -> dict[str, Any]:
    return {
        "name": room.name,
        "area_m2": room.area,
        "mean_daylight_factor_percent": room.mean_factor,
        "median_daylight_factor_percent": room.median_factor,
        "daylit_percent": room.daylit_percent,
        "level": room.level.name if room.level else None,
        "level_by_daylight_factor": room.level_by_factor.name if room.level_by_factor else None,
        "lux_on_half": room.lux_on_half,
        "lux_on_95_percent": room.lux_on_nearly_all,
    }


def _by_object(windows: pd.DataFrame) -> pd.DataFrame:
    """A window that has an object to itself goes by that object's name. `label` is its name in the envelope."""
    table = windows.reset_index()
    alone = (table["object"] != "") & ~table["object"].duplicated(keep=False)
    return table.assign(name=table["object"].where(alone, table["name"]), label=table["name"]).drop(columns="object")


def _as_text(table: pd.DataFrame) -> pd.DataFrame:
    shown = table[[name for name in table if name == "name" or name in _HEADINGS]].copy()
    for name in shown.select_dtypes("float"):
        shown[name] = shown[name].map(("{:.2f}" if "factor" in str(name) else "{:.1f}").format)
    return shown.fillna("below").rename(columns=_HEADINGS)


def _room_words(found: Daylight, rooms: dict[str, RoomDaylight], size: RoomSize, advice: bool) -> list[str]:
    if len(rooms) > 1 and not advice:
        return []
    sentences = []
    for name, room in rooms.items():
        trials = improvements(found, name, size) if advice else []
        sentences += [f"{room.name}. {findings.verdict(room, trials)}", *findings.room_sentences(room, found.year)]
    return sentences


@click.command()
@opens_model
@click.option("--materials", metavar="CSV", help="material, diffuse_reflectance and normal_transmittance, by object.")
@click.option("--points", metavar="CSV", help="x, y, z and nx, ny, nz, in the model's own coordinates.")
@click.option("--room", "asked", metavar="NAME", multiple=True, help="Only this room; for a house, a window's name.")
@click.option("--room-size", default="4,4.5", metavar="WIDTH,DEPTH", show_default=True, help="For a house, in metres.")
@click.option("--walls", type=float, default=_USUAL.walls, show_default=True, help="Their reflectance.")
@click.option("--floor", type=float, default=_USUAL.floor, show_default=True, help="Its reflectance.")
@click.option("--ceiling", type=float, default=_USUAL.ceiling, show_default=True, help="Its reflectance.")
@click.option("--glass", type=float, default=_USUAL.glass, show_default=True, help="Its transmittance of light.")
@click.option("--reflectance", "outside", type=float, default=_USUAL.outside, show_default=True, help="Outdoors.")
@click.option("--albedo", type=float, default=0.2, show_default=True, help="Of the ground.")
@click.option("--horizon", metavar="H1,H2,…", help="The skyline in degrees, clockwise from north in equal steps.")
@click.option("--date", default="03-21", metavar="MM-DD", show_default=True, help="For the hours of sun.")
@click.option("--hours", default="0,24", metavar="FROM,TO", help="Count sun only between these, on the local clock.")
@click.option("--lowest-sun", type=float, default=0, metavar="DEGREES", help="Count no sun below this height.")
@click.option("--before", metavar="MODEL", help="The design before a change, read in the same way, to compare with.")
@click.option("--advice", is_flag=True, help="Also try what would brighten each room most.")
@json_option
def daylight(choice: SiteChoice, made: Building, as_json: bool, **flags: Any) -> None:
    """Daylight in the rooms of a MODEL, and the skylight and sunshine of its windows and gardens."""
    finishes = Finishes(**{name: flags[name] for name in asdict(_USUAL)})
    size = RoomSize(*_pair(flags["room_size"], "the width and the depth"))
    rule = SunRule(day_of_year(flags["date"]), *_pair(flags["hours"], "two hours"), flags["lowest_sun"])
    materials = read_materials(_content(flags["materials"])) if flags["materials"] else None
    sensors = read_points(_content(flags["points"])) if flags["points"] else None
    skyline = numbers(flags["horizon"], "the horizon's heights") if flags["horizon"] else ()
    site = choice.assess(surface=Surface(0, 180, flags["albedo"], skyline))
    found = assess_daylight(made, site, finishes=finishes, materials=materials)
    warnings = [*found.warnings, *choice.warnings, *correction_hint(site)]

    points = found.at(*sensors) if sensors else pd.DataFrame()
    if sensors and (dark := int((points["daylight_factor_percent"] == 0).sum())):
        warnings.append(f"No daylight reaches {dark:,} of the points: they are shut in, or inside a wall.")
    rooms = _lit_rooms(found, _chosen_rooms(found, flags["asked"], warnings), size, warnings)
    windows = found.windows(rule)
    gardens = found.gardens(rule)
    sentences = _room_words(found, rooms, size, flags["advice"])
    sentences += [findings.garden_sentence(garden, rule) for garden in gardens]
    change = None
    if flags["before"]:
        before = assess_daylight(_read_like(made, flags["before"]), site, materials=materials)
        by_window = window_changes(before.windows(rule), windows, site.place.latitude)
        by_garden = garden_changes(before.gardens(rule), gardens, rule)
        sentences += findings.change_sentences(by_window, by_garden, rule)
        change = {"windows": by_window.reset_index(), "gardens": by_garden.reset_index()}

    document = {
        "latitude": site.place.latitude,
        "longitude": site.place.longitude,
        "source": site.climate.source,
        "warnings": warnings,
        "generated_hours": found.year.generated,
        "median_diffuse_lux": asdict(found.year.median_diffuse),
        "target_daylight_factor_percent": asdict(found.year.target_factor(USEFUL_LUX)),
        "rooms": pd.DataFrame(map(_room_record, rooms.values())),
        "windows": _by_object(windows),
        "gardens": garden_table(gardens).reset_index(),
        "points": points,
        "change": change,
        "findings": sentences,
    }
    heading = [f"{made.title} at {site.place.title}\nSource: {site.climate.source}. {site.climate.credit}"]
    if isinstance(made, MeshModel):
        heading.append(made.reading.sentence)
    tables = [_as_text(table) for table in (document["rooms"], document["windows"], points) if len(table)]
    key = f"\nDF is the daylight factor. Hours of sun are {findings.rule_words(rule)}, without cloud."
    show(as_json, document, [*heading, *tables, key, *sentences, findings.NOT_A_CERTIFICATE], warnings)


def _read_like(made: Building, path: str) -> Building:
    """Another file with the same unit, axis, north and surroundings."""
    other = read_building(path)
    if isinstance(made, House) or isinstance(other, House):
        return other
    return replace(made, content=other.content, name=other.name)
