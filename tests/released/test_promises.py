"""Whatever a release offered keeps working. Each folder beside this file was recorded from that release."""

import inspect
import json
from pathlib import Path

import pytest

import solarcore
from dashboard.session.parameters import PARAMETERS
from solarcore.cli import commands
from solarcore.places import DATA_FOLDER
from tests.support import run_json

HERE = Path(__file__).parent
RELEASES = ("3c6b54c", "8692d72")
LATEST = HERE / RELEASES[-1]
FILES = {
    "GRAZ": DATA_FOLDER / "graz.csv.gz",
    "GOLDEN": DATA_FOLDER / "golden.csv.gz",
    "HYDERABAD": DATA_FOLDER / "hyderabad.csv",
    "HOUSE": LATEST / "building-v1-house.json",
    "MODEL": LATEST / "building-v1-model.json",
    "POWER": LATEST / "saved-power-v1.zip",
}
# A project file holds these too, although no link does.
PROJECT_SETTINGS = """
    report_project report_client report_author building_side building_neighbour building_face advice_side
    building_shown fit_name class_size class_places class_lessons file_lat file_lon file_tz file_label file_unit
    file_date_order file_columns file_station use_upload typing pasted grid grid_unit grid_lat grid_lon
"""


def recorded(release, name):
    return json.loads((HERE / release / f"{name}.json").read_text(encoding="utf-8"))


def in_any_release(name, part=None):
    """The (key, value) pairs of that file, or of one part of it, once each."""
    pairs = []
    for release in RELEASES:
        document = recorded(release, name)
        for pair in (document[part] if part else document).items():
            if pair not in pairs:
                pairs.append(pair)
    return pairs


@pytest.mark.parametrize(("name", "arguments"), in_any_release("offered", "names"))
def test_names_keep_their_arguments_in_order_and_new_ones_are_optional(name, arguments):
    assert name in solarcore.__all__
    if arguments:
        now = inspect.signature(getattr(solarcore, name)).parameters
        assert list(now)[: len(arguments)] == arguments
        assert all(added.default is not added.empty for added in list(now.values())[len(arguments) :])


@pytest.mark.parametrize(("name", "members"), recorded("8692d72", "members").items())
def test_classes_keep_their_methods_and_properties(name, members):
    kind = getattr(solarcore, name)
    fields = getattr(kind, "__dataclass_fields__", ())
    assert [member for member in members if not hasattr(kind, member) and member not in fields] == []


@pytest.mark.parametrize(("command", "flags"), in_any_release("offered", "commands"))
def test_commands_keep_their_flags(command, flags):
    assert set(flags) <= {flag for option in commands.get_command(None, command).params for flag in option.opts}


def paths_in(document, prefix=""):
    if isinstance(document, list):
        return paths_in(document[0], prefix) if document else set()
    paths = set()
    if isinstance(document, dict):
        for key, value in document.items():
            paths |= {prefix + key, *paths_in(value, f"{prefix}{key}.")}
    return paths


@pytest.mark.parametrize(("line", "keys"), in_any_release("json_keys"))
def test_commands_keep_their_json_keys(line, keys, tmp_path):
    files = FILES | {"OUT": tmp_path / "out.csv", "FOLDER": tmp_path / "study"}
    assert set(keys) - paths_in(run_json(*(files.get(word, word) for word in line.split()))) == set()


@pytest.mark.parametrize("release", RELEASES)
def test_links_keep_their_parameters_and_values(release):
    values = recorded(release, "link_values")
    for name in recorded(release, "offered")["link_parameters"]:
        assert values[name]
        for text in values[name]:
            assert PARAMETERS[name].parse(text) is not None, (name, text)


def test_projects_keep_their_settings():
    assert set(PROJECT_SETTINGS.split()) - PARAMETERS.keys() == set()


@pytest.mark.parametrize("release", RELEASES)
def test_every_model_id_is_still_that_model(release):
    ids = recorded(release, "offered")["models"]
    assert [solarcore.get_model(model_id).id for model_id in ids] == ids


@pytest.mark.parametrize("release", RELEASES)
def test_the_examples_of_the_released_manual_run(release, capsys):
    exec((HERE / release / "manual_examples.txt").read_text(encoding="utf-8"), {})
    printed = capsys.readouterr().out.splitlines()
    # Erbs et al. (1982) at kt = 0.5, from the paper's quartic.
    erbs = next(line for line in printed if "Erbs" in line and "1982" in line)
    assert float(erbs.split()[0]) == pytest.approx(0.9511 - 0.1604 / 2 + 4.388 / 4 - 16.638 / 8 + 12.336 / 16)


@pytest.mark.parametrize(
    "code", (LATEST / "page_snippets.txt").read_text(encoding="utf-8").split("# ---\n"), ids=lambda code: code[-40:]
)
def test_the_python_that_the_released_pages_showed_runs(code, capsys):
    exec(code, {})
    assert capsys.readouterr().out.strip()
