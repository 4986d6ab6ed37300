"""Whatever 3c6b54c offered or stored keeps working. The files beside this one were taken from that release."""

import inspect
import json
import shutil
import time
from pathlib import Path

import pytest

import solarcore
from dashboard.session.parameters import PARAMETERS
from solarcore.cli import commands
from solarcore.papers import PAPERS
from solarcore.places import DATA_FOLDER
from tests.support import replay, run_json

HERE = Path(__file__).parent
OFFERED, JSON_KEYS, LINK_VALUES = (
    json.loads((HERE / f"{name}.json").read_text(encoding="utf-8")) for name in ("offered", "json_keys", "link_values")
)
BOULDER_ENTRY = "climate-553b4ea2a2f05e75b64973eb922f7ed2.json"


@pytest.mark.parametrize(("name", "arguments"), OFFERED["names"].items())
def test_names_keep_their_arguments_in_order_and_new_ones_are_optional(name, arguments):
    assert name in solarcore.__all__
    if arguments:
        now = inspect.signature(getattr(solarcore, name)).parameters
        assert list(now)[: len(arguments)] == arguments
        assert all(added.default is not added.empty for added in list(now.values())[len(arguments) :])


@pytest.mark.parametrize(("command", "flags"), OFFERED["commands"].items())
def test_commands_keep_their_flags(command, flags):
    assert set(flags) <= {flag for option in commands.get_command(None, command).params for flag in option.opts}


def paths_in(document, prefix=""):
    if isinstance(document, list):
        return paths_in(document[0], prefix) if document else set()
    if not isinstance(document, dict):
        return set()
    return {path for key, value in document.items() for path in (prefix + key, *paths_in(value, f"{prefix}{key}."))}


@pytest.mark.parametrize(("line", "keys"), JSON_KEYS.items())
def test_commands_keep_their_json_keys(line, keys, tmp_path):
    files = {"GRAZ": DATA_FOLDER / "graz.csv.gz", "OUT": tmp_path / "out.csv"}
    assert set(keys) - paths_in(run_json(*(files.get(word, word) for word in line.split()))) == set()


@pytest.mark.parametrize("name", OFFERED["link_parameters"])
def test_links_keep_their_parameters_and_values(name):
    assert all(PARAMETERS[name].parse(text) is not None for text in LINK_VALUES[name])


def test_every_model_id_is_still_that_model():
    assert [solarcore.get_model(model_id).id for model_id in OFFERED["models"]] == OFFERED["models"]


def test_the_examples_of_the_released_manual_run(capsys):
    exec((HERE / "manual_examples.txt").read_text(encoding="utf-8"), {})
    assert "Erbs" in capsys.readouterr().out
    assert len(PAPERS["nwokolo"].recompute()) > 0


@pytest.mark.parametrize(
    ("form", "k"),
    [("logistic", [0.92036216, 0.53307907, 0.19612857]), ("piecewise", [0.94092097, 0.5201668, 0.26535219])],
)
def test_a_saved_fit_opens_whole(form, k):
    text = (HERE / f"fit-v1-{form}.json").read_text(encoding="utf-8")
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
