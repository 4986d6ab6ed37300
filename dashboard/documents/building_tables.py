"""A building's tables and sentences, in the visitor's units, for the page, the report and the workbook."""

import datetime as dt
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from dashboard.documents.site_tables import figure_on
from dashboard.ui.display import Display
from solarcore.arrays import ratio
from solarcore.building.light.irradiation import PARTS, BuildingLight
from solarcore.months import MONTHS
from solarcore.site.figures import Figures, apportioned, quarters
from solarcore.site.surfaces.planes import SKIES, compass_word
from solarcore.units import METRES_PER_FOOT, MJ_PER_KWH, UnitSystem

NEW_YEAR = dt.date(2026, 1, 1)
_HEAT_UNITS = {"kWh": ("kWh", 1.0), "MJ": ("MJ", MJ_PER_KWH), "Btu": ("kBtu", 3.41214)}


@dataclass(frozen=True)
class BuildingDisplay:
    """The settings that change how a traced building is shown, and need no new tracing."""

    units: UnitSystem
    feet: bool
    g_value: float
    day: int

    @property
    def per_metre(self) -> float:
        return 1 / METRES_PER_FOOT if self.feet else 1.0

    @property
    def length(self) -> str:
        return "ft" if self.feet else "m"

    @property
    def heat(self) -> str:
        return _HEAT_UNITS[self.units.energy.partition("/")[0]][0]

    @property
    def per_kwh_of_heat(self) -> float:
        return _HEAT_UNITS[self.units.energy.partition("/")[0]][1]

    @property
    def date(self) -> str:
        date = NEW_YEAR + dt.timedelta(self.day - 1)
        return f"{date.day} {MONTHS[date.month - 1]}"


def _span(months: list[int]) -> str:
    return f"{MONTHS[months[0]]}–{MONTHS[months[-1]]}"


def season_words(light: BuildingLight) -> dict[str, str]:
    """What to call each season here. The tropics go by months."""
    return {season: quarter.words for season, quarter in quarters(light.site.place.latitude).items()}


def period_words(light: BuildingLight, period: str) -> str:
    months = light.over(period)
    if len(months) != 3:
        return period
    return _span(months) if _span(months) == (words := season_words(light)[period]) else f"{words} ({_span(months)})"


def shadow_words(shown: BuildingDisplay, hour: float, local_clock: bool, shining: bool) -> str:
    clock = "{:02}:{:02} ".format(*divmod(round(60 * hour), 60)) + ("local time" if local_clock else "solar time")
    return f"Shadows on {shown.date} at {clock}." + ("" if shining else " The sun is below the horizon or the skyline.")


def _facing(tilt: float, azimuth: float) -> str:
    if np.isnan(azimuth):
        return "several ways" if np.isnan(tilt) else "up" if tilt == 0 else "down"
    slope = "" if round(tilt) == 90 else f", {tilt:.0f}° slope"
    return f"{compass_word(azimuth)} ({round(azimuth) % 360}°){slope}"


def _facings(light: BuildingLight) -> list[str]:
    return list(map(_facing, light.surfaces["tilt"], light.surfaces["azimuth"]))


def _step(light: BuildingLight, shown: BuildingDisplay) -> float:
    """The Site page's rounding, but never over 10 kWh/m², which would hide what a change to the building does."""
    factor = shown.units.per_kwh
    return min(Figures(light.site, factor).step, 10.0 ** np.floor(np.log10(10 * factor)))


def _yearly(light: BuildingLight, kwh_m2: Any, shown: BuildingDisplay) -> Any:
    step = _step(light, shown)
    return step * np.round(kwh_m2 * shown.units.per_kwh / step)


def _with_ranges(light: BuildingLight, shown: BuildingDisplay) -> pd.DataFrame:
    table = _yearly(light, light.surfaces[["total", "low", "high"]], shown)
    return table.assign(likely=list(map("{:,.0f}–{:,.0f}".format, table["low"], table["high"])))


def faces(light: BuildingLight, sun_hours: pd.Series, shown: BuildingDisplay) -> pd.DataFrame:
    table = light.surfaces
    years = _with_ranges(light, shown)
    step = _step(light, shown)
    parts = step * np.array(list(map(apportioned, years["total"] / step, table[list(PARTS)].to_numpy())))
    columns = {
        f"Year, {shown.units.energy}": years["total"],
        "Likely range": years["likely"],
        "Faces": _facings(light),
        f"Area, {shown.length}²": (table["area_m2"] * shown.per_metre**2).round(1),
        **{f"{part.capitalize()}, {shown.units.energy}": values for part, values in zip(PARTS, parts.T, strict=True)},
        "Lost to shade, %": table["shading_percent"],
        f"Hours of sun, {shown.date}": sun_hours.round(1),
    }
    return pd.DataFrame(columns).rename_axis("Surface")


def fine_columns(table: pd.DataFrame) -> list[str]:
    """The columns that are shown with one decimal."""
    return [str(name) for name in table if str(name).startswith(("Area", "Hours"))]


def months(light: BuildingLight, shown: BuildingDisplay) -> pd.DataFrame:
    return (light.monthly * shown.units.per_kwh).add_suffix(f", {shown.units.energy}").rename_axis("Surface")


def heat(light: BuildingLight, shown: BuildingDisplay) -> pd.DataFrame:
    table = light.window_heat(shown.g_value) * shown.per_kwh_of_heat
    return table.assign(Year=table.sum(axis=1)).add_suffix(f", {shown.heat}").rename_axis("Window")


def heat_by_side(light: BuildingLight, shown: BuildingDisplay) -> pd.DataFrame:
    sides = [facing.split(" (")[0].capitalize() for facing in np.array(_facings(light))[light.is_window]]
    return heat(light, shown).iloc[:, :12].groupby(np.array(sides), sort=False).sum().rename_axis("Facing")


@dataclass(frozen=True)
class KeyFigure:
    label: str
    value: float  # rounded, as in the tables
    exact: float
    unit: str
    note: str
    which: str = ""  # follows the label


def headline(light: BuildingLight, shown: BuildingDisplay) -> list[KeyFigure]:
    """The sunniest wall, the heat through the windows (or the sun on the roof), and the loss to shading."""
    table = light.surfaces
    figures = []
    factor = shown.units.per_kwh
    upright = table["tilt"].between(60, 120) & ~light.is_window
    groups = {"Sunniest wall": upright, "Sunniest roof": (table["tilt"] < 60) & ~light.is_window.any()}
    for label, rows in (
        {name: rows for name, rows in groups.items() if rows.any()} or {"Sunniest surface": ~upright}
    ).items():
        name = table.loc[rows, "total"].idxmax()
        best = table.loc[name]
        year = _with_ranges(light, shown).loc[name]
        note = f"a year; likely {year['likely']}"
        side = f", {compass_word(best['azimuth'])}" if label == "Sunniest wall" else ""
        figures.append(KeyFigure(label, year["total"], best["total"] * factor, shown.units.energy, note, side))
    if light.is_window.any():
        by_month = heat(light, shown).sum().to_numpy()
        for season in ("winter", "summer"):
            total = by_month[light.over(season)].sum()
            span = _span(light.over(season))
            value = float(f"{total:.{2 if total < 1000 else 3}g}")
            words = season_words(light)[season]
            note = "let in" if words == span else f"let in, {span}"
            figures.append(KeyFigure(f"Window heat, {words}", value, total, shown.heat, note))
    return [
        *figures,
        KeyFigure("Lost to shade", round(light.shading_percent), light.shading_percent, "%", "of sun and sky"),
    ]


def variants(a: BuildingLight, b: BuildingLight, shown: BuildingDisplay) -> pd.DataFrame:
    """Two buildings' headline figures, and the year on each of their surfaces, matched by name."""

    def column(light: BuildingLight) -> pd.DataFrame:
        rows = {f"{one.label}, {one.unit}": (one.value, one.exact) for one in headline(light, shown)}
        totals = light.surfaces["total"].add_suffix(f", {shown.units.energy} a year")
        rows |= zip(totals.index, zip(_yearly(light, totals, shown), totals, strict=True), strict=True)
        return pd.DataFrame.from_dict(rows, "index", columns=["shown", "exact"])

    both = pd.concat({"A": column(a), "B": column(b)}, axis=1, sort=False).rename_axis("Figure")
    change = 100 * (ratio(both["B"]["exact"], both["A"]["exact"]) - 1)
    change = np.where(both.index.str.endswith("%"), np.nan, change)  # a percentage of a percentage misleads
    return pd.DataFrame({"A": both["A"]["shown"], "B": both["B"]["shown"], "Change, %": change})


def trials(light: BuildingLight, table: pd.DataFrame, what: str) -> pd.DataFrame:
    """A table of the advice, with its seasons as they are called here."""
    words = season_words(light)
    return table.rename(columns=lambda name: f"{str(words.get(name, name)).title()}, % {what}")


def beside_site(light: BuildingLight, shown: BuildingDisplay, other: str = "Site page") -> pd.DataFrame:
    table = light.beside_site()
    unit = shown.units.energy
    display = Display(shown.units)
    columns = {
        f"{other.capitalize()}, {unit}": [
            "{} ({})".format(*figure_on(light.site, light.plane(name), display)) for name in table.index
        ],
        f"Alone here, {unit}": _yearly(light, table["alone"], shown),
        f"In place, {unit}": _yearly(light, table["here"], shown),
    }
    return pd.DataFrame(columns).rename_axis("The year on")


def method(light: BuildingLight, other: str = "Site page") -> dict[str, str]:
    """`other` is what the reader knows the figures for lone faces as."""
    site = light.site
    albedo = light.setting.albedo
    ground = f"{albedo[0]:g}" if np.ptp(albedo) == 0 else f"{albedo.min():g} to {albedo.max():g} by month"
    hours = "real hours" if site.real_hours else "mean days, taken apart into dull and clear skies"
    skyline = f"The skyline from the {other} hides sun and sky." if any(site.surface.horizon) else "No skyline is set."
    return {
        "Light": f"{site.climate.source}: {hours}, under Perez's all-weather sky. {skyline}",
        "Reflections": f"Buildings, glass and trees reflect {light.setting.reflectance:g} and the ground {ground}, "
        "evenly in all directions. Trees are solid and keep their leaves, and no light passes through glass.",
        "Likely range": f"The {other}'s range for a face like this one, widened for the tracing and for a third more "
        "or less reflected light. Errors in the building's own shape come on top.",
        "Lost to shade": "The share of the direct and sky light that the face would get standing alone, and does not. "
        "Reflections give some of it back.",
        f"Why the {other} differs": f"It uses the {SKIES[site.sky]} sky for a lone face above evenly lit ground. Here "
        "the sky's brightness varies patch by patch, which gives “alone here”. “In place”, the building also darkens "
        "the ground on its shady side, and other things block light and reflect it.",
    }
