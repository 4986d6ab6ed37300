"""Install solarcore into a private folder, then open the dashboard or run the tests.

    python scripts/start.py [dashboard options]
    python scripts/start.py test [pytest options]

Only the first run needs the internet.
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
FOLDER = ROOT / ".venv"
PYTHON = FOLDER / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)


def can_import(python: Path, module: str) -> bool:
    command = [str(python), "-c", f"import {module}"]
    return python.exists() and not subprocess.run(command, capture_output=True, check=False).returncode


def install(extra: str) -> None:
    receipt = FOLDER / f"installed-{extra or 'app'}"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    if PYTHON.exists() and receipt.exists() and receipt.read_text() == wanted:
        return
    print("Installing solarcore. This takes a few minutes, the first time only.", flush=True)
    if not can_import(PYTHON, "pip"):
        if not can_import(Path(sys.executable), "ensurepip"):
            sys.exit("This Python cannot make a private environment. On Debian or Ubuntu, install python3-venv first.")
        venv.create(FOLDER, clear=True, symlinks=os.name != "nt", with_pip=True)
    target = f".[{extra}]" if extra else "."
    if subprocess.run(
        [PYTHON, "-m", "pip", "install", "--quiet", "--editable", target], cwd=ROOT, check=False
    ).returncode:
        sys.exit("The installation failed. Check the internet connection, and run this command again.")
    receipt.write_text(wanted)


def main(arguments: list) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("solarcore needs Python 3.11 or later. Get it from python.org.")
    testing = arguments[:1] == ["test"]
    install("test" if testing else "")
    command = ["pytest", "-n", "2", *arguments[1:]] if testing else ["solarcore", "dashboard", *arguments]
    try:
        return subprocess.run([PYTHON, "-m", *command], cwd=ROOT, check=False).returncode
    except KeyboardInterrupt:
        return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
