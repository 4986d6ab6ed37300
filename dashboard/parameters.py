"""Everything that a link can hold: each setting's name, default and spelling in the URL."""

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

from solarcore.analysis.fitting import SHAPES
from solarcore.analysis.observations import LOWEST_SUN_DEGREES
from solarcore.analysis.quality import TESTS
from solarcore.analysis.ranking import RANK_BY
from solarcore.examples import EXAMPLES
from solarcore.lessons import FEWEST_DAYS, SKY_KINDS
from solarcore.models.bands import BANDS
from solarcore.models.catalogue import CATALOGUE
from solarcore.models.curves import CONDITIONS
from solarcore.models.record import NEEDS, Scale
from solarcore.papers import PAPERS
from solarcore.site.surfaces import DEFAULT_SKY, SKIES
from solarcore.units import UNIT_SYSTEMS

Parser = Callable[[str], Any]
MOST_COMPARED = 4
SOURCES = ("power", "pvgis", "grid", "typed", "weather", "file")
SITE_TABS = ("overview", "orientation", "surface", "hours", "compare", "sure", "download")
DATA_TABS = ("ranking", "errors", "quality", "fit", "split", "global")


@dataclass(frozen=True)
class Parameter:
    default: Any
    parse: Parser | None = None  # None keeps it out of links


def _number(low: float, high: float, kind: Callable[[float], float] = float) -> Parser:
    def parse(text: str) -> float:
        if not (math.isfinite(value := float(text)) and low <= value <= high):
            raise ValueError
        return kind(value)

    return parse


def _one_of(options: Collection[str]) -> Parser:
    return lambda text: str({option: option for option in options}[text])


def _list_of(item: Parser, lengths: Collection[int] = range(200), separator: str = ",") -> Parser:
    def parse(text: str) -> tuple:
        parts = text.split(separator) if text else []
        if len(parts) not in lengths:
            raise ValueError
        return tuple(map(item, parts))

    return parse


def _site(text: str) -> tuple[float, float]:
    latitude, longitude = text.split("_")
    return _number(-90, 90)(latitude), _number(-180, 180)(longitude)


def _kt_span(text: str) -> tuple[float, ...]:
    return tuple(sorted(_list_of(_number(0, 1), [2])(text)))


def _text(text: str) -> str:
    return text[:400]


def _flag(text: str) -> bool:
    return {"1": True, "0": False}[text]


def spell(value: Any, separator: str = ",") -> str:
    if isinstance(value, tuple):
        return separator.join(spell(item, "_") for item in value)
    return str(int(value)) if isinstance(value, bool) else f"{value:.10g}" if isinstance(value, float) else str(value)


_DIFFUSE = [key for key, model in CATALOGUE.items() if not model.gives_global]
_GLOBAL = [key for key, model in CATALOGUE.items() if model.gives_global]
PARAMETERS = {
    # Site
    "lat": Parameter(40.42, _number(-90, 90)),
    "lon": Parameter(-3.7, lambda text: round((_number(-360, 360)(text) + 180) % 360 - 180, 6)),
    "source": Parameter("power", _one_of(SOURCES)),
    **{name: Parameter("", _text) for name in ("ghi", "sunshine", "tmean", "tmax", "tmin")},
    "typed_units": Parameter("kwh", _one_of(UNIT_SYSTEMS)),
    "global_model": Parameter(None, _one_of(_GLOBAL)),
    "model": Parameter(None, _one_of(_DIFFUSE)),
    "band": Parameter(None, _one_of(BANDS)),
    "tilt": Parameter(90, _number(0, 90, round)),
    "azimuth": Parameter(None, _number(0, 360, round)),
    "albedo": Parameter((0.2,), _list_of(_number(0, 1), [1, 12])),
    "sky": Parameter(DEFAULT_SKY, _one_of(SKIES)),
    "horizon": Parameter((0,) * 8, _list_of(_number(0, 90, round), [8])),
    "overhang": Parameter(0.0, _number(0, 20)),
    "window": Parameter(1.5, _number(0.1, 20)),
    "gap": Parameter(0.3, _number(0, 20)),
    "month": Parameter(6, _number(1, 12, round)),
    "compare": Parameter((), _list_of(_site, range(MOST_COMPARED))),
    "units": Parameter("kwh", _one_of(UNIT_SYSTEMS)),
    "clock": Parameter("solar", _one_of(("solar", "local"))),
    "image": Parameter("png", _one_of(("png", "svg"))),
    "layer": Parameter("bands", _one_of(("bands", "ghi", "share"))),
    "tab": Parameter(SITE_TABS[0], _one_of(SITE_TABS)),
    # Models
    "scale": Parameter("hourly", _one_of(list(Scale))),
    "models": Parameter(None, _list_of(_one_of(_DIFFUSE))),
    "bands": Parameter(None, _list_of(_one_of(BANDS))),
    "inputs": Parameter((), _list_of(_one_of(set(NEEDS.values())))),
    "near": Parameter(False, _flag),
    "other_scales": Parameter(False, _flag),
    "printed": Parameter(False, _flag),
    **{name: Parameter(float(c.usual), _number(c.low, c.high)) for name, c in CONDITIONS.items() if name != "sunshine"},
    "sunshine_share": Parameter(CONDITIONS["sunshine"].usual, _number(0, 1)),
    "reference": Parameter(None, _one_of(_DIFFUSE)),
    "kt_range": Parameter((0.2, 1.0), _kt_span),
    # Measurements
    "example": Parameter("graz", _one_of(EXAMPLES)),
    "view": Parameter(DATA_TABS[0], _one_of(DATA_TABS)),
    "rank": Parameter("rmse", _one_of(RANK_BY)),
    "on_ratio": Parameter(False, _flag),
    "focus": Parameter(None, _one_of(CATALOGUE)),
    "breakdown": Parameter("month", _one_of(("month", "sun", "kt"))),
    "skip": Parameter((), _list_of(_one_of(TESTS))),
    "lowest_sun": Parameter(round(LOWEST_SUN_DEGREES), _number(0, 30, round)),
    "ring": Parameter(False, _flag),
    "ring_width": Parameter(7.6, _number(0.1, 50)),
    "ring_radius": Parameter(31.7, _number(1, 200)),
    "form": Parameter("logistic", _one_of(SHAPES)),
    "target": Parameter(None, _one_of(("k", "hd_h0"))),
    "bins": Parameter(False, _flag),
    "split_model": Parameter(None, _one_of(_DIFFUSE)),
    # Latitude bands
    "stations": Parameter(("graz", "golden"), _list_of(_one_of(EXAMPLES))),
    "edges": Parameter("20, 42, 50, 58", _text),
    # Learn
    "lesson": Parameter(1, _number(1, 6, round)),
    "day": Parameter(172, _number(1, 365, round)),
    "weather": Parameter(SKY_KINDS[0], _one_of(SKY_KINDS)),
    "averaging": Parameter("hourly", _one_of(("hourly", "daily", "monthly-hourly", "monthly"))),
    "hour": Parameter(10, _number(0, 23, round)),
    "order": Parameter(4, _number(1, 4, round)),
    "days": Parameter(FEWEST_DAYS, _number(FEWEST_DAYS, 100, round)),
    "paper": Parameter("berrizbeitia", _one_of(PAPERS)),
    # These belong to an upload, so they stay in the visitor's session.
    **dict.fromkeys(("file_lat", "file_lon", "file_label", "file_unit", "file_date_order"), Parameter(None)),
    "file_tz": Parameter(""),
    "file_columns": Parameter(()),
    "use_upload": Parameter(False),
    "pasted": Parameter(""),
    "search": Parameter(""),
    "fit_name": Parameter("My fit"),
}
