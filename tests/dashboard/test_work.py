"""A visitor's own work: never swapped for an example, never shared, bounded, and saved whole."""

import io
import json
import zipfile

import numpy as np
import pytest

from dashboard.server import limits, line
from dashboard.session import memory, results, room
from dashboard.session.project import dump_project, open_project
from dashboard.session.room import KeptFile, Work
from dashboard.session.work import default_view
from solarcore import InputError, dump_fit, fit_model, load_example, observe
from tests.dashboard.drawing import draw

MB = 1_000_000


@pytest.fixture(autouse=True)
def empty_room(monkeypatch):
    monkeypatch.setattr(room, "_tabs", {})
    monkeypatch.setattr(limits, "visitor_limit", lambda: limits.limit())
    monkeypatch.setattr(results, "_shared", {})


@pytest.fixture(scope="module")
def upload():
    table = load_example("graz").data[["ghi", "dhi"]].to_csv()
    return [("mine.csv", f"# Latitude: 47.05 Longitude: 15.44\n{table}".encode())]


def said(app):
    kinds = ("header", "markdown", "caption", "info", "warning", "error")
    texts = [part.value for kind in kinds for part in app.get(kind)]
    return " ".join([*texts, *(part.label for part in [*app.expander, *app.status])])


@pytest.mark.parametrize(
    ("page", "link"), [("site", "source=file"), ("site", "source=file&own=upload"), ("measurements", "own=upload")]
)
def test_no_example_stands_in_for_a_missing_file(page, link):
    app = draw(page, link)
    assert not app.metric and not app.get("plotly_chart")
    assert not [button for button in app.get("download_button") if "report" in button.proto.label]
    assert "Graz" not in said(app) and "pload" in said(app)


@pytest.mark.parametrize(("page", "link"), [("site", "source=file&example=graz"), ("measurements", "example=graz")])
def test_a_link_that_names_an_example_shows_it_as_one(page, link, upload):
    app = draw(page, link, upload)
    assert app.get("plotly_chart") and "Example data" in said(app)
    assert app.query_params["example"] in ("graz", ["graz"])


def test_nothing_made_from_an_upload_enters_the_cache_that_visitors_share(upload):
    views = [("site", "source=file"), *(("measurements", f"view={tab}") for tab in ("ranking", "fit", "split"))]
    for page, link in views:
        app = draw(page, link, upload)
        assert app.get("plotly_chart") and app.session_state["work"].results
        assert set(results._shared) <= {"solarcore.places.named_place"}  # the name of the position in the link
    draw("measurements", "example=graz")
    assert set(results._shared) > {"solarcore.places.named_place"}


def tab(name, megabytes, closed_minutes=0):
    work = Work(default_view(), {"upload": [KeptFile(name, bytes(megabytes * MB))]})
    room.enter(name, work, name)
    work.seen_at -= 60 * closed_minutes
    return work


def test_closed_tabs_give_way_oldest_first_and_only_if_that_helps(monkeypatch):
    monkeypatch.setattr(limits, "limit", lambda: 10 * MB)
    reloading = tab("reloading", 3)
    recent = tab("recent", 3, 5)
    old = tab("old", 3, 9)
    assert "no room" in room.refusal({1: 8 * MB}) and old.shelves and recent.shelves
    assert room.refusal({1: 3 * MB}) == ""
    assert (old.shelves, old.lost) == ({}, {"upload"}) and recent.shelves and reloading.shelves


def test_closed_tabs_give_way_to_a_visitor_of_another_worker(monkeypatch):
    monkeypatch.setattr(limits, "limit", lambda: 10 * MB)
    recent = tab("recent", 3, 5)
    old = tab("old", 3, 9)
    monkeypatch.setattr(line, "claim", lambda _: line.Holding(firm=6 * MB))
    room.sweep()
    assert recent.shelves
    assert not old.shelves


def test_one_visitor_cannot_fill_a_shared_server(monkeypatch):
    monkeypatch.setattr(limits, "limit", lambda: 20 * MB)
    monkeypatch.setattr(limits, "visitor_limit", lambda: 5 * MB)
    greedy = tab("greedy", 4)
    assert "1.0 MB is free of the 5 MB that each visitor" in room.refusal({1: 2 * MB}, session="greedy")
    assert room.refusal({1: 2 * MB}, session="another") == ""
    assert room.refusal({1: 2 * MB}, [greedy.shelves["upload"][0].content], session="greedy") == ""


def test_bytes_on_their_way_count(monkeypatch):
    monkeypatch.setattr(limits, "limit", lambda: 10 * MB)
    first = object()
    second = object()
    assert room.reserve(first, 6 * MB) == "" and "4.0 MB is free" in room.reserve(second, 6 * MB)
    room.release(first)
    assert room.refusal({1: 6 * MB}) == ""


def test_what_is_worked_out_from_an_upload_counts_too(monkeypatch, upload):
    monkeypatch.setattr(limits, "limit", lambda: len(upload[0][1]) + 50_000)
    app = draw("measurements", "", upload)
    assert "no room" in app.error[0].value and app.session_state["work"].shelves["upload"]


def test_work_is_let_go_after_an_hour_away():
    back = tab("back", 1, room.KEPT_MINUTES - 1)
    gone = tab("gone", 1, room.KEPT_MINUTES + 1)
    room.sweep()
    assert room.claim(["new", "back"]) is back and room.claim(["gone"]) is None and not gone.shelves


def test_shared_arrays_are_weighed_once():
    numbers = np.zeros(1000)
    assert sum(memory.weigh({"a": numbers, "b": [numbers[:10], KeptFile("f", bytes(2000))]}).values()) == 10_000


@pytest.fixture(scope="module")
def made(upload):
    fit = fit_model(observe(load_example("graz"), "monthly"), "poly1", name="Mine")
    settings = {
        "lat": -33.87, "lon": 151.21, "tilt": 35, "albedo": (0.3,), "compare": ((1.5, 2.5),), "model": fit.model.id,
        "models": ("erbs", fit.model.id), "file_lat": 47.0, "file_tz": "+01:00", "file_columns": (("ghi", "2"),),
        "use_upload": True, "pasted": "a\tb\n=1\tø",
    }  # fmt: skip
    shelves = {"upload": [KeptFile(*upload[0])], "building": [KeptFile("../a.obj", b"\0\xff", {"up": ("y", 1)})]}
    return Work(default_view() | settings, shelves, {fit.model.id: fit}, {"fitted_on": {fit.model.id: (("k",), 3)}})


def test_a_project_reopens_whole(made):
    opened = Work(default_view() | {"units": "mj"}, {"stations": [KeptFile("old", b"x")]})
    assert open_project(dump_project(made), opened) == []
    assert (opened.view, opened.shelves, opened.notes) == (made.view, made.shelves, made.notes)
    assert [dump_fit(fit) for fit in opened.fits.values()] == [dump_fit(fit) for fit in made.fits.values()]


def project(member=b"x", **changes):
    """Version 1, written out here so that a change to the writer cannot hide a change to the format."""
    index = {
        "format": "solarcore-project", "version": 1, "settings": {"lat": 1.5, "lon": 2.5}, "fits": [], "notes": {},
        "files": [{"shelf": "upload", "name": "a.csv", "key": "0a", "choices": {}, "member": "files/0"}],
    }  # fmt: skip
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("project.json", json.dumps(index | changes))
        archive.writestr("files/0", member)
    return packed.getvalue()


def test_settings_that_cannot_be_used_are_named_and_the_rest_opens():
    unusable = {"tilt": 999, "source": ["x"], "file_lat": "north", "file_unit": "foo", "pasted": 3, "unheard_of": 1}
    work = Work(default_view())
    assert open_project(project(settings={"lat": 1.5, "lon": 2.5, **unusable}), work) == list(unusable)
    assert work.view == default_view() | {"lat": 1.5, "lon": 2.5} and work.shelves["upload"][0].content == b"x"


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"time,ghi", "not a solarcore project"), (project(format="other"), "not a solarcore project"),
        (project(version=2), "newer solarcore"), (project()[:-40], "damaged"), (project(files=[{}]), "damaged"),
        (project(files=7), "damaged"), (project(notes={"a": {"b": "\ud800"}}), "damaged"),
        (project(settings={"lat": 95}), "not on Earth"), (project(fits=[{}]), "not a saved solarcore model"),
        (project(bytes(3 * MB)), "no room"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)  # fmt: skip
def test_a_refused_project_leaves_the_work_whole(content, words, monkeypatch):
    monkeypatch.setattr(limits, "limit", lambda: 2 * MB)
    work = Work(default_view(), {"upload": [kept := KeptFile("mine", b"x")]})
    with pytest.raises(InputError, match=words):
        open_project(content, work)
    assert work.view == default_view() and work.shelves == {"upload": [kept]} and not room._arriving
