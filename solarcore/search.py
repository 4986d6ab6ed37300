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
_LEAST_PEOPLE = 1000  # the list's own limit; GeoNames gives some seats of government no population
_OTHER_NAME_DISCOUNT = 3  # an old or foreign name of one town is weaker evidence than the present name of another
_NAMESAKES_OF_AREA = 3  # how many of the choices go to towns that are called like a region
_ADDRESS_PARTS = 3  # after the street
# A misspelling: at least so many letters, about as long as the name, and this alike by difflib's measure.
_LEAST_LETTERS = 3
_LETTERS_MORE_OR_LESS = 2
_LEAST_LIKENESS = 0.8
_MOST_SPELLINGS = 12


@dataclass(frozen=True)
class Found:
    """`place` is set only when the text leaves no real doubt. `question` says why it is not."""

    place: Place | None
    choices: tuple[Place, ...] = ()
    question: str = ""


class _Index:
    """The search keys of every town's names, and of the areas that they lie in."""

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
        end = self.own_end + 1 if own_only else len(self.keys)
        starts = [match.start() for match in re.compile(pattern).finditer(self.keys, 0, end)]
        lines = np.searchsorted(self.breaks, starts, "right") - 1
        return np.unique(self.rows[lines]).tolist()

    def named(self, key: str, own_only: bool = False) -> list[int]:
        return self.matching(f"\n{re.escape(key)}(?=\n)", own_only)

    def within(self, rows: Iterable[int], words: Sequence[str]) -> list[int]:
        """Those whose district, region or country holds every word."""
        wanted = set(words)
        return [row for row in rows if wanted.issubset(self.areas[towns().area_numbers[row]].split())]

    def largest_in(self, key: str) -> list[int]:
        inside = [number for number, area in enumerate(self.areas) if f" {key} " in f" {area} "]
        return np.flatnonzero(np.isin(towns().area_numbers, inside))[:_MOST_CHOICES].tolist()

    def alike(self, key: str) -> list[int]:
        """Towns whose name holds the text, or is spelled nearly the same."""
        if len(key) < _LEAST_LETTERS:
            return []
        rows = self.matching(f"\n{re.escape(key)}", own_only=True)
        rows += self.matching(f" {re.escape(key)}(?=[ \n])", own_only=True)
        # Only names with the same first letter and nearly the same length are compared, because difflib is slow.
        fewest = len(key) - 1 - _LETTERS_MORE_OR_LESS
        most = len(key) - 1 + _LETTERS_MORE_OR_LESS
        candidates = re.findall(f"\n({re.escape(key[0])}.{{{fewest},{most}}})(?=\n)", self.keys[: self.own_end + 1])
        for close in difflib.get_close_matches(key, set(candidates), _MOST_SPELLINGS, _LEAST_LIKENESS):
            rows += self.named(close, own_only=True)
        return sorted(set(rows))


@cache
def _index() -> _Index:
    return _Index()


def _readings(text: str) -> Iterator[tuple[str, list[str]]]:
    """Each way to part the text into a name and where it is, the longest name first."""
    undotted = re.sub(r"\b([A-Za-z])\.(?=[A-Za-z]\b)", r"\1", text)  # U.K. is UK
    words = search_key(undotted).split()[:_MOST_WORDS]
    shortest = 1
    if "," in text:  # all that comes before a comma belongs to the name
        before_comma = search_key(text.partition(",")[0]).split()
        shortest = max(min(len(before_comma), len(words)), 1)
    for length in range(len(words), shortest - 1, -1):
        yield " ".join(words[:length]), words[length:]


def _choices(rows: Iterable[int]) -> tuple[Place, ...]:
    """The first of each name: a town that GeoNames lists twice is one choice."""
    places: dict[str, Place] = {}
    for place in map(town, rows):
        places.setdefault(place.name, place)
        if len(places) == _MOST_CHOICES:
            break
    return tuple(places.values())


def _weighed(rows: list[int], key: str) -> dict[int, float]:
    """How likely each town is to be meant, in people, likeliest first.

    A town that has the name only in another language is left out unless it is larger than all that have it now.
    """
    people = towns().populations
    own = set(_index().named(key, own_only=True))
    present = {row for row in rows if row in own or f" {key} " in f" {search_key(towns().short_name(row))} "}
    largest_present = max((people[row] for row in present), default=0)
    weights = {}
    for row in rows:
        if row in present:
            weights[row] = people[row]
        elif people[row] > largest_present:
            weights[row] = people[row] / _OTHER_NAME_DISCOUNT
    return dict(sorted(weights.items(), key=lambda item: -item[1]))


def _among_namesakes(text: str, rows: list[int], key: str, where: Sequence[str]) -> Found:
    index = _index()
    weights = _weighed(rows, key)
    rows = list(weights)
    first = rows[0]
    choices = _choices(rows)
    if not where and key in index.wide_areas and not index.within([first], key.split()):
        in_area = index.largest_in(key)[: _MOST_CHOICES - _NAMESAKES_OF_AREA]
        mixed = sorted({*rows[:_NAMESAKES_OF_AREA], *in_area})
        return Found(None, _choices(mixed), f"{quoted(text)} is also a region or a country. Which town?")
    for choice in choices:
        if where and search_key(choice.name) == search_key(text):
            others = [other for other in choices if other != choice]
            return Found(choice, (choice, *others))
    if len(choices) == 1:
        return Found(choices[0], choices)
    well_known = towns().populations[first] >= _WELL_KNOWN_PEOPLE
    outweighs = weights[first] >= _OUTWEIGHS * max(weights[rows[1]], _LEAST_PEOPLE)
    if outweighs and (where or well_known):
        return Found(choices[0], choices)
    question = f"Several towns are called {quoted(text)}. Which one?"
    if len(choices) == _MOST_CHOICES:
        question += " Add the region or country to see others."
    return Found(None, choices, question)


def _guesses(text: str) -> list[int]:
    """For a text that names no town exactly: a near spelling, else the name elsewhere, else a town in an address."""
    index = _index()
    readings = list(_readings(text))
    if misspelt := [row for key, where in readings for row in index.within(index.alike(key), where)]:
        return misspelt
    if elsewhere := [row for key, _ in readings for row in index.named(key)]:
        return elsewhere
    after_street = text.split(",")[1 : 1 + _ADDRESS_PARTS]
    return [row for part in after_street for row in index.named(search_key(part))]


def _by_name(text: str) -> Found:
    index = _index()
    for key, where in _readings(text):
        named = index.named(key)
        if not where and not named and key in index.wide_areas:
            return Found(None, _choices(index.largest_in(key)), f"{quoted(text)} is a large area. Which town?")
        if rows := index.within(named, where):
            return _among_namesakes(text, rows, key, where)
    if rows := _guesses(text):
        return Found(None, _choices(rows), f"No town matches {quoted(text)} exactly. Is it one of these?")
    return Found(
        None, (), f"No town of 1,000 people or more is called {quoted(text)}. Try one nearby, or give its coordinates."
    )


def look_up(text: str) -> Found:
    """As `find_place`, but doubt is returned, with the choices, and not raised."""
    text = " ".join(text[:_LONGEST_TEXT].split())
    try:
        if position := read_position(text):
            # Five decimals are a metre. Adding zero turns −0.0 into 0.0.
            latitude, longitude = (round(angle, 5) + 0.0 for angle in position)
            place = named_place(latitude, longitude)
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
