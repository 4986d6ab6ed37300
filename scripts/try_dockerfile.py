"""Run the Dockerfile's steps in a temporary folder, and open every page: `python -m scripts.try_dockerfile`.

It needs no Docker. This Python stands in for the base image, the user stays the same, and the server listens on
loopback. The installation downloads every dependency, and takes a few minutes.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from benchmarks.running import Server, free_port, wait_until_listening
from benchmarks.visitor import Visitor
from dashboard.pages import PAGES

ROOT = Path(__file__).parents[1]
_WORKDIR = "/app"
_ONLY_FOR_DOCKER = ("FROM", "USER", "EXPOSE")


def _copy(sources: list[str], target: Path) -> None:
    for source in sources:
        if (ROOT / source).is_dir():
            shutil.copytree(ROOT / source, target, ignore=shutil.ignore_patterns("__pycache__"))
        else:
            shutil.copy(ROOT / source, target)


def _visit(command: list[str], folder: Path, environment: dict[str, str]) -> None:
    port = free_port()
    here = {"0.0.0.0": "127.0.0.1", "8501": str(port)}
    process = subprocess.Popen(
        [here.get(word, word) for word in command], cwd=folder, env=environment | {"SOLARCORE_OFFLINE": "1"}
    )
    try:
        wait_until_listening(process, port)
        with closing(Visitor(Server(f"http://127.0.0.1:{port}", process))) as visitor:
            for page in PAGES:
                if errors := visitor.open("" if page is PAGES[0] else page.path).errors:
                    sys.exit(f"{page.title}: {errors}")
    finally:
        process.terminate()
        process.wait()
    print(f"All {len(PAGES)} pages opened, and the server stopped with status {process.returncode}.")


def _run_steps(folder: Path) -> None:
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    environment["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), environment["PATH"]])
    for line in (ROOT / "Dockerfile").read_text(encoding="utf-8").splitlines():
        step, _, rest = line.replace(_WORKDIR, str(folder)).partition(" ")
        if step in ("", "#", *_ONLY_FOR_DOCKER) or line == f"WORKDIR {_WORKDIR}":
            continue
        print(line, flush=True)
        if step == "COPY":
            *sources, target = rest.split()
            _copy(sources, folder / target)
        elif step == "RUN":
            subprocess.run(rest, shell=True, cwd=folder, env=environment, check=True)
        elif step == "ENV":
            for setting in rest.split():
                name, _, value = setting.partition("=")
                environment[name] = value
        elif step == "CMD":
            _visit(json.loads(rest), folder, environment)
        else:
            sys.exit(f"This script cannot run the step {line}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        _run_steps(Path(scratch))
