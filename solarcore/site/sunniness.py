"""Whether a year's sunlight is a lot, in one sentence."""

import json
import math
from bisect import bisect
from functools import cache
from typing import Any

from solarcore.places import DATA_FOLDER, Place

SUNNINESS_FILE = DATA_FOLDER / "sunniness.json"
_ALIKE = 0.04  # how far "about as much" may stretch
_SAME_REGION_DEGREES = 3
_VERDICTS = (  # up to each percentile
    (6, "A place with little sun"),
    (34, "A place with modest sun"),
    (60, "A fairly sunny place"),
    (87, "A sunny place"),
    (100, "A very sunny place"),
)


@cache
def _table() -> dict[str, Any]:
    return json.loads(SUNNINESS_FILE.read_text(encoding="utf-8"))


def _degrees_apart(city: dict[str, Any], place: Place | None) -> float:
    if place is None:
        return math.inf
    return math.hypot(city["latitude"] - place.latitude, city["longitude"] - place.longitude)


def _likeness(yearly_kwh_m2: float, place: Place | None) -> str:
    # A place is never compared with itself or a neighbour, whose figure may come from another source.
    cities = [city for city in _table()["cities"] if _degrees_apart(city, place) > _SAME_REGION_DEGREES]
    if alike := [city for city in cities if abs(yearly_kwh_m2 / city["ghi"] - 1) <= _ALIKE]:
        nearest = min(alike, key=lambda city: _degrees_apart(city, place))
        return f"about as much as {nearest['name']}"
    most_alike = min(cities, key=lambda city: abs(city["ghi"] - yearly_kwh_m2))
    side = "more" if yearly_kwh_m2 > most_alike["ghi"] else "less"
    return f"and {side} than {most_alike['name']}"


def _rank(percentile: int) -> str:
    """Such as “more sun than 7 in 10”."""
    tenths = round(percentile / 10)
    side = "more" if tenths >= 5 else "less"
    outdone = max(tenths, 10 - tenths)
    share = {5: "half", 10: "nearly all"}.get(outdone, f"{outdone} in 10")
    return f"{side} sun than {share}"


def how_sunny(yearly_kwh_m2: float, place: Place | None = None) -> str:
    """Set a year's global irradiation beside that of the world's cities of a million people or more.

    Parameters
    ----------
    yearly_kwh_m2 : global irradiation on open, level ground.
    place : where it is, so that the city it is likened to is a near one, but not itself.

    Returns
    -------
    One sentence. The cities' figures are the offline grid's.
    """
    percentile = bisect(_table()["percentiles"], yearly_kwh_m2)
    verdict = next(words for most, words in _VERDICTS if percentile <= most)
    return f"{verdict}: {_rank(percentile)} of the world's big cities, {_likeness(yearly_kwh_m2, place)}."
