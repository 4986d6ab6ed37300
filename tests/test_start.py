import subprocess

import pytest

from scripts import start


@pytest.mark.parametrize(("has_wheel", "targets"), [(True, [".[ifc]"]), (False, [".[ifc]", "."])])
def test_the_dashboard_is_installed_with_ifc_or_else_without(has_wheel, targets, monkeypatch, tmp_path, capsys):
    commands = []

    def run(command, **_):
        commands.append(command)
        failed = command[-1] == ".[ifc]" and not has_wheel
        return subprocess.CompletedProcess(
            command, int(failed), b"No matching distribution found for ifcopenshell>=0.8"
        )

    monkeypatch.setattr(start, "FOLDER", tmp_path)
    monkeypatch.setattr(start, "can_import", lambda *_: True)
    monkeypatch.setattr(subprocess, "run", run)
    assert start.main([]) == 0
    assert [command[-1] for command in commands] == [*targets, "dashboard"]
    assert ("IFC files will not open" in capsys.readouterr().out) != has_wheel
