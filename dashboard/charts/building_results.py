"""Heat through the windows, and the trials behind the advice."""

import pandas as pd

from dashboard.charts.style import GREY, PALETTE, Chart, Trace, axis, bars, dots, figure, line
from dashboard.documents import building_tables
from dashboard.documents.building_tables import BuildingDisplay
from solarcore.building.advice import OverhangAdvice, RotationAdvice
from solarcore.building.light.irradiation import BuildingLight
from solarcore.months import MONTHS

_SEASON_LINES = ((PALETTE[0], "solid"), (PALETTE[1], "dash"), (GREY, "dot"))  # summer, winter and the year


def window_heat(light: BuildingLight, shown: BuildingDisplay) -> Chart:
    table = building_tables.heat_by_side(light, shown)
    traces = [
        bars(MONTHS, months.to_numpy(), str(side), PALETTE[number % len(PALETTE)])
        for number, (side, months) in enumerate(table.iterrows())
    ]
    return Chart(
        "The sun's heat through the windows",
        f"By the way they face, for a g-value of {shown.g_value:g}, less what glass turns away at a slant.",
        figure(traces, axis(""), axis(f"{shown.heat} a month"), barmode="stack", showlegend=True),
        table,
    )


def _seasons(table: pd.DataFrame, best: float | None) -> list[Trace]:
    traces = [
        line(table.index.to_numpy(), values.to_numpy(), str(name).partition(",")[0], *style)
        for (name, values), style in zip(table.items(), _SEASON_LINES, strict=True)
    ]
    return traces if best is None else [*traces, dots([best] * 3, table.loc[best].to_numpy(), "Best", PALETTE[2], 10)]


def overhang_trials(light: BuildingLight, advice: OverhangAdvice, shown: BuildingDisplay) -> Chart:
    depths = (advice.lost.index * shown.per_metre).rename(f"Depth, {shown.length}")
    table = building_tables.trials(light, advice.lost, "cut").set_axis(depths)
    best = advice.best and advice.best * shown.per_metre
    aim = "much for its depth" if advice.tropical else "much in summer and little in winter"
    return Chart(
        f"Overhangs on the windows facing {advice.side}",
        f"A good overhang cuts {aim}.",
        figure(_seasons(table, best), axis(str(depths.name)), axis("Sun's heat cut, %")),
        table,
    )


def rotation_trials(light: BuildingLight, advice: RotationAdvice) -> Chart:
    table = building_tables.trials(light, advice.change, "more").rename_axis("Turn clockwise, °")
    return Chart(
        "Turning the building",
        f"How the sun {advice.of} changes from what it is now.",
        figure(_seasons(table, advice.best), axis("Degrees clockwise", dtick=45), axis("Change, %")),
        table,
    )
