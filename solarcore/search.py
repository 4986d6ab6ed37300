"""Find a place, with no network, from a town's name, coordinates or a map's link."""

import difflib
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from solarcore.coordinates import read_position
from solarcore.errors import InputError, quoted
from solarcore.places import Place, named_place, town
from solarcore.towns import search_key, towns

_MOST_CHOICES = 8
_LONGEST_TEXT = 2000
_MOST_WORDS = 12
# “Paris” means the one in France: a city is taken without asking when it is this large, and outweighs every namesake.
_WELL_KNOWN_PEOPLE = 100_000
_OUTWEIGHS = 10


@dataclass(frozen=True)
class Found:
    """`place` is set only when the text leaves no real doubt. `question` says why it is not."""

    place: Place | None
    choices: tuple[Place, ...] = ()
    question: str = ""


class _Index:
    def __init__(self) -> None:
        others = towns().other_names
        own = search_key(towns().all_names)
        # One long text, a key to a line, is searched faster and takes less memory than a list of them.
        self.keys = "\n" + own + "".join(f"{key}\n" for key, _ in others)
        self.own_end = len(own)
        self.rows = np.append(np.arange(len(towns().latitudes)), [row for _, row in others])
        self.breaks = np.flatnonzero(np.frombuffer(self.keys.encode("utf-32-le"), np.uint32) == ord("\n"))
        areas = towns().all_areas
        self.areas = search_key("\n".join(" ".join(area) for area in areas)).split("\n")
        wide = {name for area in areas for name in (area.region, area.country, *area.codes.split("|"))}
        self.wide_areas = set(map(search_key, wide))

    def matching(self, pattern: str, own_only: bool = False) -> list[int]:
        """The rows of the towns with a key that matches, largest first."""
        found = re.compile(pattern).finditer(self.keys, 0, self.own_end + 1 if own_only else len(self.keys))
        lines = np.searchsorted(self.breaks, [match.start() for match in found], "right") - 1
        return np.unique(self.rows[lines]).tolist()

    def named(self, key: str, own_only: bool = False) -> list[int]:
        return self.matching(f"\n{re.escape(key)}(?=\n)", own_only)

    def within(self, rows: Iterable[int], words: Sequence[str]) -> list[int]:
        """Those whose district, region or country holds every word."""
        areas = ((row, self.areas[towns().area_numbers[row]].split()) for row in rows)
        return [row for row, area in areas if all(word in area for word in words)] if words else list(rows)

    def largest_in(self, key: str) -> list[int]:
        inside = [number for number, area in enumerate(self.areas) if f" {key} " in f" {area} "]
        return np.flatnonzero(np.isin(towns().area_numbers, inside))[:_MOST_CHOICES].tolist()

    def alike(self, key: str) -> list[int]:
        """Towns whose name holds the text, or is spelled nearly the same."""
        if len(key) < 3:
            return []
        rows = self.matching(f"\n{re.escape(key)}", own_only=True)
        rows += self.matching(f" {re.escape(key)}(?=[ \n])", own_only=True)
        rest = f"{{{len(key) - 3},{len(key) + 1}}}"
        near = set(re.findall(f"\n({re.escape(key[0])}.{rest})(?=\n)", self.keys[: self.own_end + 1]))
        for close in difflib.get_close_matches(key, near, 12, 0.8):
            rows += self.named(close, own_only=True)
        return sorted(set(rows))


@cache
def _index() -> _Index:
    return _Index()


def _readings(text: str) -> Iterator[tuple[str, list[str]]]:
    """Each way to part the text into a name and where it is, the longest name first."""
    words = search_key(re.sub(r"\b([A-Za-z])\.(?=[A-Za-z]\b)", r"\1", text)).split()[:_MOST_WORDS]  # U.K. is UK
    before_comma = len(search_key(text.partition(",")[0]).split()) if "," in text else 1
    for length in range(len(words), max(min(before_comma, len(words)), 1) - 1, -1):
        yield " ".join(words[:length]), words[length:]


def _choices(rows: Iterable[int]) -> tuple[Place, ...]:
    """The first of each name: a town that GeoNames lists twice is one choice."""
    places: dict[str, Place] = {}
    for place in map(town, rows):
        places.setdefault(place.name, place)
        if len(places) == _MOST_CHOICES:
            break
    return tuple(places.values())


def _among_namesakes(text: str, rows: list[int], key: str, where: Sequence[str]) -> Found:
    index = _index()
    people = towns().populations
    own = set(index.named(key, own_only=True))
    # An old or foreign name of one town is weaker evidence than the present name of another.
    present = {row for row in rows if row in own or f" {key} " in f" {search_key(towns().short_name(row))} "}
    weights = {row: people[row] if row in present else people[row] / 3 for row in rows}
    least = max((people[row] for row in present), default=0)
    rows = sorted((row for row in rows if row in present or people[row] > least), key=lambda row: -weights[row])
    first = rows[0]
    choices = _choices(rows)
    if not where and key in index.wide_areas and not index.within([first], key.split()):
        mixed = sorted({*rows[:3], *index.largest_in(key)[: _MOST_CHOICES - 3]})
        return Found(None, _choices(mixed), f"{quoted(text)} is also a region or a country. Which town?")
    if in_full := [choice for choice in choices if where and search_key(choice.name) == search_key(text)]:
        return Found(in_full[0], (in_full[0], *(choice for choice in choices if choice != in_full[0])))
    large = bool(where) or people[first] >= _WELL_KNOWN_PEOPLE
    if len(choices) == 1 or (large and weights[first] >= _OUTWEIGHS * max(weights[rows[1]], 1000)):
        return Found(choices[0], choices)
    more = " Add the region or country to see others." if len(choices) == _MOST_CHOICES else ""
    return Found(None, choices, f"Several towns are called {quoted(text)}. Which one?{more}")


def _by_name(text: str) -> Found:
    index = _index()
    readings = list(_readings(text))
    if readings and readings[0][0] in index.wide_areas and not index.named(readings[0][0]):
        return Found(None, _choices(index.largest_in(readings[0][0])), f"{quoted(text)} is a large area. Which town?")
    for key, where in readings:
        if rows := index.within(index.named(key), where):
            return _among_namesakes(text, rows, key, where)
    rows = [row for key, where in readings for row in index.within(index.alike(key), where)]
    rows = rows or [row for key, _ in readings for row in index.named(key)]
    rows = rows or [row for part in text.split(",")[1:4] for row in index.named(search_key(part))]  # an address
    if rows:
        return Found(None, _choices(rows), f"No town matches {quoted(text)} exactly. Is it one of these?")
    return Found(
        None, (), f"No town of 1,000 people or more is called {quoted(text)}. Try one nearby, or give its coordinates."
    )


def look_up(text: str) -> Found:
    """As `find_place`, but doubt is returned, with the choices, and not raised."""
    text = " ".join(text[:_LONGEST_TEXT].split())
    try:
        if position := read_position(text):
            place = named_place(*(round(angle, 5) + 0.0 for angle in position))
            return Found(place, (place,))
    except InputError as error:
        return Found(None, (), str(error))
    return _by_name(text)


def find_place(text: str) -> Place:
    """The one place that a text means. No network is used.

    Parameters
    ----------
    text : str
        A town, with its region or country if need be (“Portland, Maine”); coordinates in decimal degrees or in
        degrees, minutes and seconds; or a map's link.

    Returns
    -------
    Place

    Raises
    ------
    InputError
        If several towns match, or none matches exactly. The message lists the choices.
    """
    found = look_up(text)
    if found.place:
        return found.place
    raise InputError("\n  ".join([found.question, *(choice.title for choice in found.choices)]), "place")
