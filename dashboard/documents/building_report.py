"""The building's part of the report and of the workbook."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from dashboard.charts import building as pictures
from dashboard.charts import building_results
from dashboard.charts.style import Chart
from dashboard.documents import building_tables as tables
from dashboard.documents.building_tables import BuildingDisplay, KeyFigure
from dashboard.documents.sections import Section
from dashboard.ui.display import Display
from solarcore.building.advice import Advice, advise
from solarcore.building.light import drawings
from solarcore.building.light.irradiation import BuildingLight
from solarcore.building.light.maps import Net, light_map, net_of
from solarcore.building.light.shadows import sun_at

_MOST_PRINTED_ROWS = 60
_MOST_PRINTED_IN_FULL = 3  # buildings
_SITE = "site assessment"  # the client has not seen the Site page


@dataclass(frozen=True, eq=False)
class BuildingReport:
    light: BuildingLight
    kept: BuildingLight | None  # variant A
    shown: BuildingDisplay
    hour: float = 12.0  # of the shadows, on the display's clock

    @cached_property
    def faces(self) -> pd.DataFrame:
        return tables.faces(self.light, self.shown)

    @cached_property
    def net(self) -> Net:
        return net_of(self.light.scene.envelope)

    @cached_property
    def advice(self) -> Advice:
        return advise(self.light)


def _as_text(table: pd.DataFrame) -> pd.DataFrame:
    fine = tables.fine_columns(table)
    text = table.head(_MOST_PRINTED_ROWS).copy()
    for name in table.select_dtypes("number"):
        pattern = "{:z,.1f}" if name in fine else "{:z,.0f}"
        text[name] = text[name].map(pattern.format, "ignore").astype(object).fillna("–")
    return text


def _pictures(light: BuildingLight, net: Net, shown: BuildingDisplay, title: str) -> list[Chart]:
    mapped = light_map(light, net)
    plan = drawings.plan(net)
    values = mapped.total(light.over("year")) * shown.units.per_kwh
    sides = drawings.elevations(net, mapped.lit)
    paint = pictures.Paint(f"{shown.units.energy} a year", pictures.brightest(values), shown.feet)
    figures = {"plan": pictures.plan(plan, plan.image(values), paint)}
    if sides:
        figures["elevations"] = pictures.elevations(sides, [side.image(values) for side in sides], paint)
    return [Chart(f"{title}: {name}", "Brighter is sunnier.", made, pd.DataFrame()) for name, made in figures.items()]


def _shadows(report: BuildingReport, display: Display) -> Chart:
    plan = drawings.plan(report.net)
    shown = report.shown
    towards = sun_at(report.light.site, shown.day, report.hour, display.local_clock)
    made = pictures.plan(plan, plan.sunshine(towards), pictures.Paint(feet=shown.feet))
    words = tables.shadow_words(shown, report.hour, display.local_clock, towards is not None)
    return Chart("Shadows in plan", words, made, pd.DataFrame())


def _in_words(figure: KeyFigure) -> str:
    label = figure.label[0].lower() + figure.label[1:] + figure.which
    unit = "%" if figure.unit == "%" else f" {figure.unit}"
    return f"{label}: {figure.value:,.0f}{unit} {figure.note.replace('; ', ', ')}"


def _printed_faces(report: BuildingReport) -> dict[str, pd.DataFrame]:
    """A district is a row for each building, and then the largest in full."""
    light = report.light
    if light.scene.building_count <= 1:
        return {"Faces and windows": report.faces}
    found = {"Buildings": tables.buildings(light, report.shown)}
    for name in light.buildings.index[:_MOST_PRINTED_IN_FULL]:
        found[f"Faces and windows of {name}"] = tables.of_building(light, report.faces, name)
    return found


def section(report: BuildingReport, display: Display) -> Section:
    light = report.light
    shown = report.shown
    advice = report.advice
    figures = "; ".join(map(_in_words, tables.headline(light, shown)))
    charts = [*_pictures(light, report.net, shown, "The year's sunlight"), _shadows(report, display)]
    found = _printed_faces(report)
    if light.is_window.any():
        charts.append(building_results.window_heat(light, shown))
        found["The sun's heat through each window"] = tables.heat(light, shown)
    charts += [building_results.overhang_trials(light, one, shown) for one in advice.overhangs[:1]]
    if advice.rotation:
        charts.append(building_results.rotation_trials(light, advice.rotation))
    if report.kept:
        charts += _pictures(report.kept, net_of(report.kept.scene.envelope), shown, "Variant A")
        found["Variant A, and this building as B"] = tables.variants(report.kept, light, shown)
    found[f"Beside the {_SITE}"] = tables.beside_site(light, shown, _SITE)
    notes = [warning for warning in light.warnings if warning not in light.site.warnings]
    if any(len(table) > _MOST_PRINTED_ROWS for table in found.values()):
        notes.append(f"Tables show their first {_MOST_PRINTED_ROWS} rows. The workbook has them all.")
    if light.scene.building_count > _MOST_PRINTED_IN_FULL:
        notes.append("Faces are listed for the largest buildings. The workbook has those of every one.")
    return Section(
        f"The building: {light.building.title}",
        [f"{figures[0].upper()}{figures[1:]}.", *advice.sentences(shown.feet), *notes],
        charts,
        {name: _as_text(table) for name, table in found.items() if len(table)},
        tables.method(light, _SITE),
    )


def sheets(report: BuildingReport, display: Display) -> dict[str, pd.DataFrame]:
    light = report.light
    shown = report.shown
    advice = report.advice
    found = {"Building faces": report.faces, "Building months": tables.months(light, shown)}
    if light.scene.building_count > 1:
        found = {"Buildings": tables.buildings(light, shown)} | found
    if light.by_envelope is not light:
        found["Building objects"] = tables.objects(light, shown)
    if light.is_window.any():
        found["Window heat"] = tables.heat(light, shown)
    if advice.overhangs:
        trials = pd.concat({one.side: one.lost for one in advice.overhangs}, names=["facing"])
        found["Overhang trials"] = tables.trials(light, trials, "cut").reset_index()
    if advice.rotation:
        found["Rotation trials"] = tables.trials(light, advice.rotation.change, "more")
    if report.kept:
        found["Building variants"] = tables.variants(report.kept, light, shown)
    notes = [
        ("Building", light.building.title),
        ("g-value", f"{shown.g_value:g}"),
        *(("Advice", sentence) for sentence in advice.sentences(shown.feet)),
        *(("Warning", warning) for warning in light.warnings),
        *tables.method(light, _SITE).items(),
    ]
    return found | {
        "Building beside site": tables.beside_site(light, shown, _SITE),
        "Building notes": pd.DataFrame(notes, columns=["Item", "Detail"]),
    }
