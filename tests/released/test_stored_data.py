"""Whatever users saved with a release opens whole."""

import hashlib
import json
import shutil
import time
import zipfile
from pathlib import Path
from urllib.parse import urlsplit

import pytest

import solarcore
from dashboard.session.project import open_project
from dashboard.session.room import Work
from dashboard.session.work import default_view
from tests.dashboard.drawing import draw, text_of
from tests.support import replay, run_json

HERE = Path(__file__).parent
LATEST = HERE / "8692d72"
BOULDER_ENTRY = "climate-553b4ea2a2f05e75b64973eb922f7ed2.json"


def holds(whole, part):
    """Whether everything in `part` stands in `whole` too, at any depth."""
    if isinstance(part, dict):
        return all(key in whole and holds(whole[key], value) for key, value in part.items())
    if isinstance(part, list):
        return len(whole) == len(part) and all(map(holds, whole, part))
    return whole == part


@pytest.mark.parametrize(
    ("name", "k"),
    [
        ("3c6b54c/fit-v1-logistic.json", [0.92036216, 0.53307907, 0.19612857]),
        ("3c6b54c/fit-v1-piecewise.json", [0.94092097, 0.5201668, 0.26535219]),
        ("8692d72/fit-v1-errors.json", [0.96841628, 0.66660158, 0.24466781]),
    ],
)
def test_a_saved_fit_opens_whole(name, k):
    text = (HERE / name).read_text(encoding="utf-8")
    fit = solarcore.load_fit(text)
    assert fit.model.k([0.2, 0.5, 0.7]) == pytest.approx(k) and fit.model.private
    saved = json.loads(text)
    again = json.loads(solarcore.dump_fit(fit))
    assert {key: again[key] for key in saved if key != "version"} == {
        key: saved[key] for key in saved if key != "version"
    }


def test_a_cached_answer_is_found_under_its_released_name(tmp_path):
    ghi = [2.5, 3.5, 4.7, 5.4, 6.0, 7.0, 6.7, 5.9, 5.1, 3.8, 2.8, 2.3]
    months = ["JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"]
    answer = {
        "properties": {"parameter": {"ALLSKY_SFC_SW_DWN": dict(zip(months, ghi, strict=True))}},
        "parameters": {"ALLSKY_SFC_SW_DWN": {"units": "kW-hr/m^2/day"}},
        "header": {"api": {"version": "v2"}},
    }
    (tmp_path / "cache").mkdir()
    entry = {"version": 1, "saved": time.time(), "body": json.dumps(answer)}
    (tmp_path / "cache" / BOULDER_ENTRY).write_text(json.dumps(entry))
    assert solarcore.climate_for(solarcore.Place(40.02, -105.27)).ghi.tolist() == ghi


@pytest.mark.parametrize("flags", [(), ("--offline",)])
def test_the_released_cache_itself_serves_the_command(data, tmp_path, monkeypatch, flags):
    shutil.copytree(data.parent / "released" / "cache-v1", tmp_path / "cache", copy_function=shutil.copyfile)
    with replay((400, b"", 0)) as (url, asked):
        monkeypatch.setenv("SOLARCORE_OFFLINE", "0" if flags else "1")
        monkeypatch.setenv("SOLARCORE_POWER_URL", url)
        site = run_json("site", "--lat", 40.02, "--lon", -105.27, *flags)
        elsewhere = run_json("site", "--lat", 48, "--lon", 8, *flags)
    assert not asked and "grid" in elsewhere["source"]
    assert site["source"].startswith("NASA POWER") and site["monthly"]["ghi"][0] == pytest.approx(2.5212)


@pytest.mark.parametrize("kind", ["house", "model"])
def test_a_saved_building_opens_whole(kind):
    path = LATEST / f"building-v1-{kind}.json"
    saved = json.loads(path.read_text(encoding="utf-8"))
    again = json.loads(solarcore.dump_building(solarcore.read_building(path)))
    assert holds(again[kind], saved[kind])


@pytest.mark.parametrize(
    ("kind", "name", "area", "azimuth"),
    [("house", "Front wall", 10 * 6 - 4 * 1.2 * 1.3, 180 + 25), ("model", "house_south", 10 * 6, 205 - 30)],
)
def test_a_saved_building_keeps_its_size_and_direction(kind, name, area, azimuth):
    light = solarcore.assess_building(LATEST / f"building-v1-{kind}.json", solarcore.Place(40, -3))
    wall = light.surfaces.loc[name]
    assert (wall["area_m2"], wall["azimuth"]) == pytest.approx((area, azimuth), rel=1e-3)


@pytest.fixture
def project():
    work = Work(default_view())
    assert open_project((LATEST / "project-v1.solarcore").read_bytes(), work) == []
    return work


def test_a_project_opens_whole(project):
    with zipfile.ZipFile(LATEST / "project-v1.solarcore") as archive:
        saved = json.loads(archive.read("project.json"))
        for file in saved["files"]:
            (kept,) = project.shelves[file["shelf"]]
            assert (kept.name, kept.content) == (file["name"], archive.read(file["member"]))
            assert holds(kept.choices, file["choices"])
    assert holds(project.view, saved["settings"])
    assert holds([json.loads(solarcore.dump_fit(fit)) for fit in project.fits.values()], saved["fits"])
    assert project.notes == saved["notes"]


@pytest.mark.parametrize(("page", "words"), [("building", "house.obj"), ("measurements", "2,208 hourly rows")])
def test_a_project_draws_its_own_files(project, page, words):
    app = draw(page, "", work=project)
    assert not app.error
    assert words in text_of(app)


def test_saved_power_gives_its_own_values():
    assert run_json("save-power", "--import", LATEST / "saved-power-v1.zip")["new"] == 1
    site = run_json("site", "--lat", 40.5, "--lon", -3.6, "--offline")
    assert site["source"].startswith("NASA POWER")
    assert site["monthly"]["ghi"] == pytest.approx([2, 3, 4, 5, 6, 7, 7, 6, 5, 3.5, 2.4, 1.8])


def test_a_retry_after_note_still_holds_our_requests_back(tmp_path, monkeypatch):
    with replay((400, b"", 0)) as (url, asked):
        monkeypatch.setenv("SOLARCORE_OFFLINE", "0")
        monkeypatch.setenv("SOLARCORE_POWER_URL", url)
        name = json.dumps(["NASA POWER", {"host": urlsplit(url).netloc}])
        note = tmp_path / "cache" / f"wait-{hashlib.sha256(name.encode()).hexdigest()[:32]}.json"
        note.parent.mkdir()
        note.write_text(json.dumps({"version": 1, "saved": time.time(), "body": "1800.0"}))
        site = run_json("site", "--lat", 12.3, "--lon", 4.5)
    assert not asked
    assert "30 minutes" in " ".join(site["warnings"])
