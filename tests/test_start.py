import os
import subprocess
import sysconfig
import venv
from pathlib import Path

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


def test_a_folder_whose_name_the_code_page_lacks_leaves_a_python_that_starts(monkeypatch, tmp_path):
    root = tmp_path / "Łukasz"
    folder = root / ".venv"
    venv.create(folder, symlinks=os.name != "nt")
    (root / "marker.py").touch()
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": folder}))
    (packages / "_editable_impl_solarcore.pth").write_text(str(root), encoding="utf-8")
    monkeypatch.setattr(start, "ROOT", root)
    monkeypatch.setattr(start, "FOLDER", folder)
    start.make_paths_relative()
    # ASCII stands in for CP1252: neither can read the second byte of Ł.
    narrow = os.environ | {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    python = folder / start.PYTHON.parent.name / start.PYTHON.name
    subprocess.run([python, "-c", "import marker"], env=narrow, check=True)


def test_windows_on_arm_is_told_which_python_to_use(monkeypatch):
    monkeypatch.setattr(sysconfig, "get_platform", lambda: "win-arm64")
    assert "Install the x64 Python" in start.why_it_failed("No matching distribution found for pyarrow")
    assert "Check the connection" in start.why_it_failed("NewConnectionError. No matching distribution found")
