"""Install solarcore into a private folder, then open the dashboard or run the tests.

    python scripts/start.py [dashboard options]
    python scripts/start.py test [pytest options]

Only the first run needs the internet.
"""

import hashlib
import os
import re
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
FOLDER = ROOT / ".venv"
PYTHON = FOLDER / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)
PYTHONS = "solarcore works on 64-bit Python 3.11, 3.12 and 3.13"
IFC = "ifc"  # the extra that brings IfcOpenShell
NO_IFC = "(?i)No matching distribution found for ifcopenshell"
WINDOWS_ON_ARM = (
    "Some packages that solarcore needs have no version for Windows on ARM. Install the x64 Python from python.org, "
    "which Windows 11 can run, delete the folder .venv, and run this command with that Python."
)
# The first whose words pip printed is the cause: with no network, pip also finds no matching version.
ADVICE = (
    ("No space left|not enough space", "The disk is full. Free about 2 GB, and run this command again."),
    ("Permission denied|Access is denied", "This folder cannot be written to. Move it to one of your own."),
    ("CERTIFICATE_VERIFY_FAILED|ProxyError", "A proxy or firewall is in the way. Try another network."),
    (
        "NewConnectionError|ConnectTimeout|ReadTimeout|Connection (broken|reset)|name resolution",
        "pip could not reach the internet. Check the connection, and run this command again.",
    ),
    (
        "No matching distribution|requires a different Python|Failed building wheel|subprocess-exited-with-error",
        f"A package has no version for this Python. {PYTHONS}: delete the folder .venv, and use one of those.",
    ),
)


def why_it_failed(output: str) -> str:
    advice = next((text for words, text in ADVICE if re.search(words, output, re.IGNORECASE)), "")
    if PYTHONS in advice and sysconfig.get_platform() == "win-arm64":
        advice = WINDOWS_ON_ARM
    last_lines = "\n".join(f"    {line}" for line in output.strip().splitlines()[-15:])
    return f"The installation failed. pip said:\n\n{last_lines}\n\n{advice}".strip()


def can_import(python: Path, module: str) -> bool:
    command = [str(python), "-c", f"import {module}"]
    return python.exists() and not subprocess.run(command, capture_output=True, check=False).returncode


def pip_failure(target: str) -> str:
    """Install `target`. Returns what pip said if it failed, and otherwise nothing."""
    command = [str(PYTHON), "-m", "pip", "install", "--quiet", "--editable", target]
    pip = subprocess.run(command, cwd=ROOT, check=False, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    if not pip.returncode:
        return ""
    return pip.stdout.decode(errors="replace") or "nothing"


def make_paths_relative() -> None:
    """pip notes where solarcore is in UTF-8, but Python 3.11 reads the note in the system's code page.

    In a folder such as Łukasz that Python would not start. A relative path has no such letters.
    """
    for pattern in ("Lib/site-packages/*solarcore*.pth", "lib/*/site-packages/*solarcore*.pth"):
        for note in FOLDER.glob(pattern):
            if not note.read_bytes().isascii():
                note.write_text(os.path.relpath(ROOT, note.parent) + "\n", encoding="ascii")


def install(extra: str) -> None:
    make_paths_relative()
    receipt = FOLDER / f"installed-{extra}"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    if PYTHON.exists() and receipt.exists() and receipt.read_text() == wanted:
        return
    print("Installing solarcore. This takes a few minutes, the first time only.", flush=True)
    if not can_import(PYTHON, "pip"):
        if not can_import(Path(sys.executable), "ensurepip"):
            sys.exit("This Python cannot make a private environment. On Debian or Ubuntu, install python3-venv first.")
        venv.create(FOLDER, clear=True, symlinks=os.name != "nt", with_pip=True)
    failure = pip_failure(f".[{extra}]")
    if failure and extra == IFC and re.search(NO_IFC, failure):
        print("IfcOpenShell has no version for this computer, so IFC files will not open. The rest will work.")
        failure = pip_failure(".")
    if failure:
        sys.exit(why_it_failed(failure))
    make_paths_relative()
    receipt.write_text(wanted)


def main(arguments: list) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"This Python is too old. {PYTHONS}. Get one from python.org.")
    testing = arguments[:1] == ["test"]
    install("test" if testing else IFC)
    command = ["pytest", "-n", "2", *arguments[1:]] if testing else ["solarcore", "dashboard", *arguments]
    try:
        return subprocess.run([PYTHON, "-m", *command], cwd=ROOT, check=False).returncode
    except KeyboardInterrupt:
        return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
