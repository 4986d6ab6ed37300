"""How sure each headline figure is, from errors measured at real stations."""

import json
import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from solarcore.climate.monthly import SourceKind
from solarcore.places import DATA_FOLDER
from solarcore.site.surfaces import Surface

RANGES_FILE = DATA_FOLDER / "ranges.json"
# The benchmark's case that stands for each source.
_CASES = {
    SourceKind.POWER: "satellite",
    SourceKind.PVGIS: "satellite",
    SourceKind.GRID: "grid",
    SourceKind.ISLAND: "grid",
    SourceKind.ESTIMATED: "grid",
    SourceKind.TYPED: "given",
    SourceKind.FILE: "year",
}


@dataclass(frozen=True)
class Estimate:
    """A figure with the range that should hold the truth nine times in ten."""

    value: float
    low: float
    high: float

    def step(self, factor: float = 1.0) -> float:
        """What to round to, so as to show no more digits than the range supports."""
        reach = factor * max((self.high - self.low) / 6, self.value / 300)
        power = 10.0 ** math.floor(math.log10(reach)) if reach > 1 else 1.0
        return 5 * power if reach >= 5 * power else power

    def rounded(self, factor: float = 1.0, step: float | None = None) -> tuple[float, float, float]:
        """Value, low and high, times `factor`."""
        step = step or self.step(factor)
        value, low, high = (step * round(number * factor / step) for number in (self.value, self.low, self.high))
        return value, low, high


def rounded_together(headline: Mapping[str, Estimate], factor: float = 1.0) -> dict[str, tuple[float, float, float]]:
    """The headline, rounded so that diffuse and direct still add up to global."""
    step = min(headline[name].step(factor) for name in ("dhi", "beam"))
    shown = {name: headline[name].rounded(factor, step) for name in ("ghi", "dhi", "beam")}
    beam, (_, low, high) = shown["ghi"][0] - shown["dhi"][0], shown["beam"]
    return shown | {"beam": (beam, min(low, beam), max(high, beam)), "share": headline["share"].rounded()}


@cache
def measured_ranges() -> dict[str, Any]:
    return json.loads(RANGES_FILE.read_text(encoding="utf-8"))


def surface_kind(surface: Surface, latitude: float) -> str:
    """The benchmarked surface that this one most resembles."""
    if surface.tilt == 0:
        return "ghi"
    towards_equator = math.cos(math.radians(surface.azimuth)) * (-1 if latitude >= 0 else 1)
    if surface.tilt < 60 and towards_equator > -0.5:
        return "slope"
    return "sunny_wall" if towards_equator > 0.5 else "shady_wall" if towards_equator < -0.5 else "side_wall"


def estimate(value: float, quantity: str, kind: SourceKind, recommended_value: float | None = None) -> Estimate:
    """The range is measured for the recommended model, so another model's range also spans that one's."""
    ranges = measured_ranges()
    widths = ranges[_CASES[kind]]["width"]
    spread = math.exp(
        widths[quantity] if quantity in widths else math.hypot(widths["ghi"], ranges["given"]["width"][quantity])
    )
    centres = (value, value if recommended_value is None else recommended_value)
    return Estimate(value, min(centres) / spread, max(centres) * spread)


def source_error(kind: SourceKind) -> str:
    """The source's own error, in a sentence."""
    case = measured_ranges()[_CASES[kind]]
    yearly = f"its yearly global was typically {case['rmse_percent']['ghi']:.0f}% out at {case['count']} stations"
    return {
        "satellite": f"This service was not checked at the stations. For NASA's older satellite record, {yearly}.",
        "grid": f"The offline grid is a rough source: {yearly}."
        + (
            " Your source is rougher and was not measured, so take the ranges as the least doubt."
            * (kind is not SourceKind.GRID)
        ),
        "given": "Your values are taken as exact, so the ranges hold only the models' error.",
        "year": (
            f"The ranges allow for one year differing from the next, by typically {case['rmse_percent']['ghi']:.0f}% "
            f"in global over {case['count']} years at Mannheim. The file's own errors come on top."
        ),
    }[_CASES[kind]]
