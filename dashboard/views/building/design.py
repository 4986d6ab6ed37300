"""The visitor's house: where it is kept, and the changes that can be undone.

A link holds the house and its simple neighbours. Those with outlines are too long for one, so they go on a shelf,
and from there into the project file.
"""

import json
from collections import deque
from dataclasses import dataclass, replace
from itertools import takewhile
from typing import NamedTuple

import streamlit as st

from dashboard.session import state, work
from dashboard.session.parameters.parsers import spell
from dashboard.session.results import remembered
from solarcore.building.files.saved import dump_building, house_from_text, house_text, read_building
from solarcore.building.geometry.house import House, Neighbour, worked_house

_MOST_IN_A_LINK = 24  # neighbours: about 3,000 characters
_STEPS_KEPT = 30
Position = tuple[float, float]


class Stored(NamedTuple):
    text: str | None = None  # None for the worked house
    mapped_at: Position | None = None  # the place around which the shelved neighbours stand
    shelved: bytes | None = None


def _shelved_neighbours(content: bytes) -> tuple[Neighbour, ...]:
    house = read_building(content)
    return house.neighbours if isinstance(house, House) else ()


def _file_name(mapped_at: Position | None) -> str:
    return f"neighbours {spell(mapped_at)}.json"


@dataclass(frozen=True)
class Slot:
    """The settings and the shelf that hold one house."""

    text: str
    mapped_at: str
    shelf: str

    def read(self) -> Stored:
        view = state.view()
        # The shelf stays with the browser's tab, whatever link is opened in it, and so may be another house's.
        name = _file_name(view[self.mapped_at])
        shelved = next((file.content for file in work.files(self.shelf) if file.name == name), None)
        return Stored(view[self.text], view[self.mapped_at], shelved)

    def write(self, stored: Stored) -> bool:
        """False if there is no room, and then nothing changes."""
        if stored.shelved is None:
            work.drop(self.shelf)
        elif not work.keep(self.shelf, [(_file_name(stored.mapped_at), stored.shelved)], replace=True):
            return False
        state.view().update({self.text: stored.text, self.mapped_at: stored.mapped_at})
        return True

    def house(self) -> House | None:
        stored = self.read()
        if not stored.text:
            return None
        house = house_from_text(stored.text)
        if stored.shelved is None:
            return house
        shelved = remembered(_shelved_neighbours, share=False)(stored.shelved)
        return replace(house, neighbours=house.neighbours + shelved)


CURRENT = Slot("house", "mapped_at", "mapped")
KEPT = Slot("house_a", "mapped_at_a", "mapped_kept")


def current_house() -> House:
    return CURRENT.house() or worked_house(state.place().latitude)


def here() -> Position:
    return state.view()["lat"], state.view()["lon"]


def stored_as(house: House, mapped_at: Position | None = None) -> Stored:
    before = CURRENT.read()
    linked = tuple(takewhile(lambda one: not one.outline, house.neighbours[:_MOST_IN_A_LINK]))
    text = house_text(replace(house, neighbours=linked))
    if len(linked) == len(house.neighbours):
        return Stored(text)
    saved = dump_building(House(neighbours=house.neighbours[len(linked) :]))
    shelved = json.dumps(json.loads(saved), separators=(",", ":")).encode()
    if shelved == before.shelved:  # the steps that can be undone then share one copy
        return Stored(text, mapped_at or before.mapped_at, before.shelved)
    return Stored(text, mapped_at or before.mapped_at or here(), shelved)


def steps(way: str) -> deque[Stored]:
    """What "undo" or "redo" would go back to, the nearest last."""
    return st.session_state.setdefault(f"house_{way}", deque(maxlen=_STEPS_KEPT))


def use_house(house: House, mapped_at: Position | None = None) -> None:
    """Make this the visitor's building. `mapped_at` is for neighbours that are new from the map."""
    before = CURRENT.read()
    after = stored_as(house, mapped_at)
    if after != before:
        if not CURRENT.write(after):
            return
        steps("undo").append(before)
        steps("redo").clear()
    state.view()["use_mesh"] = False


def step(way: str) -> None:
    """Carry out "undo" or "redo"."""
    back = {"undo": "redo", "redo": "undo"}[way]
    now = CURRENT.read()
    if steps(way) and CURRENT.write(steps(way)[-1]):
        steps(way).pop()
        steps(back).append(now)
