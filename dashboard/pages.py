"""The pages, grouped by who they are for. Each is imported when it is first opened."""

import threading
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


_DATA = "Analyse data"
_TEACH = "Teach and learn"
_PROJECT = "Project"
PAGES = [
    Page("site", "Site", "site.page", about="Start here: the sunlight at a place, and on a roof or a facade"),
    Page("building", "Building", "building.page", about="The sunlight on each face and window of a building"),
    Page("measurements", "Measurements", "measurements.page", _DATA, "Start here with a file: rank and fit models"),
    Page("models", "Models", "models", _DATA, "The published curves, side by side"),
    Page("bands", "Latitude bands", "bands", _DATA, "Fit one curve to a group of stations"),
    Page("learn", "Learn", "learn.page", _TEACH, "Start here in class: short lessons, step by step"),
    Page("glossary", "Glossary", "glossary", _TEACH),
    Page("class", "Invite a class", "invite", _TEACH, "The address for your students, with a QR code"),
    Page("project", "Save or open", "project", _PROJECT, "Keep all your work in one file"),
]
# Two threads that import the same modules in different orders can each see the other's half loaded.
importing = threading.RLock()
first_page_drawn = threading.Event()
_loaded: dict[str, ModuleType] = {}


def load(module: str) -> ModuleType:
    """A module of dashboard.views."""
    name = f"dashboard.views.{module}"
    if name not in _loaded:
        with importing:
            _loaded[name] = import_module(name)
    return _loaded[name]
