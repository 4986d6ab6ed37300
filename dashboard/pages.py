"""The pages, grouped by who they are for. Each is imported when it is first opened."""

import threading
from collections.abc import Mapping
from dataclasses import dataclass
from importlib import import_module
from types import ModuleType


@dataclass(frozen=True)
class Page:
    path: str
    title: str
    module: str
    group: str = ""
    about: str = ""


_TEACH = "Teach and learn"
_PROJECT = "Project"
PAGES = [
    Page("site", "Site", "site.page", about="Start here: the sunlight at a place, and on a roof or a facade"),
    Page("curves", "Curves", "curves.page", about="The curves that split sunlight: compare, rank and fit them"),
    Page("building", "Building", "building.page", about="The sunlight on each face and window of a building"),
    Page("learn", "Learn", "learn.page", _TEACH, "Start here in class: short lessons, step by step"),
    Page("glossary", "Glossary", "glossary", _TEACH),
    Page("class", "Invite a class", "invite", _TEACH, "The address for your students, with a QR code"),
    Page("project", "Save or open", "project", _PROJECT, "Keep all your work in one file"),
]
# Addresses that lead to Curves, each with the settings that it stands for.
FORWARDED = {
    "measurements": {"measured": "1"},
    "models": {"measured": "0", "view": "ranking"},
    "bands": {"measured": "0", "view": "band"},
}
# Two threads that import the same modules in different orders can each see the other's half loaded.
importing = threading.RLock()
first_page_drawn = threading.Event()
_loaded: dict[str, ModuleType] = {}


def forwarded_link(path: str, link: Mapping[str, str]) -> dict[str, str]:
    """The link to Curves that shows what a link to one of the `FORWARDED` addresses means."""
    usual = {"scale": "hourly"} if path == "models" else {}
    return usual | dict(link) | FORWARDED[path]


def load(module: str) -> ModuleType:
    """A module of dashboard.views."""
    name = f"dashboard.views.{module}"
    if name not in _loaded:
        with importing:
            _loaded[name] = import_module(name)
    return _loaded[name]
