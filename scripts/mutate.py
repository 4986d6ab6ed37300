"""Plant small faults one at a time, and see whether the tests notice. Needs Linux or macOS.

    python -m scripts.mutate solarcore/analysis tests/solarcore/analysis --sample 100 --seed 1

No file is changed: each mutant lives in a forked process, and meets only the tests that reach its line, quickest
first. Anything after the folder that is not an option of this script goes to pytest.
"""

import ast
import copy
import importlib
import os
import pickle
import random
import signal
import sys
import tempfile
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import FrameType
from typing import Any

import click
import pytest

_WARM = ("numpy", "pandas", "scipy.optimize", "scipy.stats", "pvlib", "pyarrow.csv", "hypothesis.strategies")
_PAIRS = [
    (ast.Add, ast.Sub), (ast.Mult, ast.Div), (ast.BitAnd, ast.BitOr), (ast.And, ast.Or), (ast.Lt, ast.GtE),
    (ast.Gt, ast.LtE), (ast.Eq, ast.NotEq), (ast.Is, ast.IsNot), (ast.In, ast.NotIn),
]  # fmt: skip
_OPPOSITE: dict[type, type] = {a: b for pair in _PAIRS for a, b in (pair, pair[::-1])}
_OPPOSITE |= {ast.FloorDiv: ast.Mult, ast.Mod: ast.FloorDiv, ast.Pow: ast.Mult}
_OPPOSITE_CALL = {"min": "max", "max": "min", "minimum": "maximum", "maximum": "minimum", "any": "all", "all": "any"}
_WORDING = {"annotation", "returns", "decorator_list", "format_spec"}
_ON_IMPORT = ""


@dataclass(frozen=True)
class Mutant:
    path: Path
    number: int  # of the node, in the order of `_nodes`
    line: int
    change: str


def _nodes(node: ast.AST) -> Iterator[ast.AST]:
    yield node
    for name, value in ast.iter_fields(node):
        for child in [] if name in _WORDING else value if isinstance(value, list) else [value]:
            if isinstance(child, ast.AST) and getattr(child, "name", "") != "__repr__":
                yield from _nodes(child)


def _mutate(node: ast.AST) -> bool:
    """Change the node in place, if it is of a kind that can be."""
    if isinstance(node, ast.BinOp | ast.BoolOp | ast.AugAssign) and type(node.op) in _OPPOSITE:
        node.op = _OPPOSITE[type(node.op)]()
    elif isinstance(node, ast.Compare):
        node.ops = [_OPPOSITE[type(node.ops[0])](), *node.ops[1:]]
    elif isinstance(node, ast.Attribute) and node.attr in _OPPOSITE_CALL:
        node.attr = _OPPOSITE_CALL[node.attr]
    elif isinstance(node, ast.Constant) and isinstance(node.value, bool):
        node.value = not node.value
    elif isinstance(node, ast.Constant) and isinstance(node.value, int | float):
        node.value = 2 * node.value or 1
    else:
        return False
    return True


def mutants_of(path: Path) -> Iterator[Mutant]:
    for number, node in enumerate(_nodes(ast.parse(path.read_bytes()))):
        if _mutate(changed := copy.copy(node)):
            where = f"column {node.col_offset}"  # type: ignore[attr-defined]
            change = f"{where}: {ast.unparse(node)[:70]} → {ast.unparse(changed)[:70]}"
            yield Mutant(path, number, node.lineno, change)  # type: ignore[attr-defined]


class _Tracer:
    """A pytest plugin that notes which tests reach each line, and how long each takes."""

    def __init__(self, files: set[str]) -> None:
        self.files = files
        self.running = _ON_IMPORT
        self.reached: dict[tuple[str, int], set[str]] = defaultdict(set)
        self.seconds: dict[str, float] = {}

    def trace(self, frame: FrameType, *_: Any) -> Any:
        if frame.f_code.co_filename not in self.files:
            return None
        self.reached[frame.f_code.co_filename, frame.f_lineno].add(self.running)
        return self.trace

    def pytest_runtest_logstart(self, nodeid: str) -> None:
        self.running = nodeid.partition("::")[0]  # a fixture can serve every test of its file

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        self.running = report.nodeid
        self.seconds[report.nodeid] = self.seconds.get(report.nodeid, 0) + report.duration

    def tests_for(self, mutant: Mutant) -> list[str]:
        file = str(mutant.path)
        nearest = max(line for name, line in self.reached if name == file and line <= mutant.line)
        found = self.reached.get((file, mutant.line), self.reached[file, nearest] & {_ON_IMPORT})
        if _ON_IMPORT in found:
            found = {test for (name, _), tests in self.reached.items() if name == file for test in tests}
        chosen = [test for test in self.seconds if test in found or test.partition("::")[0] in found]
        return sorted(chosen, key=self.seconds.__getitem__)


class _Only:
    """A pytest plugin that runs the given tests, in the given order."""

    def __init__(self, tests: list[str]) -> None:
        self.order = {test: place for place, test in enumerate(tests)}

    def pytest_collection_modifyitems(self, items: list[pytest.Item]) -> None:
        items[:] = sorted((item for item in items if item.nodeid in self.order), key=lambda i: self.order[i.nodeid])


def _forked(job: Callable[[], int], seconds: int = 0, quiet: bool = True) -> int:
    sys.stdout.flush()
    if child := os.fork():
        return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    status = 1
    try:
        for stream in (1, 2) if quiet else ():
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
        signal.alarm(seconds)
        status = int(job())
        sys.stdout.flush()
    finally:
        os._exit(status)


def _baseline(files: set[str], arguments: tuple[str, ...], folder: str) -> _Tracer:
    tracer = _Tracer(files)
    notes = Path(folder, "reached")

    def job() -> int:
        sys.settrace(tracer.trace)
        status = pytest.main(["-q", "-p", "no:cacheprovider", *arguments], [tracer])
        notes.write_bytes(pickle.dumps((tracer.reached, tracer.seconds)))
        return status

    if _forked(job, quiet=False):
        raise click.ClickException("The tests fail before any change.")
    tracer.reached, tracer.seconds = pickle.loads(notes.read_bytes())
    return tracer


def _survives(mutant: Mutant, tests: list[str], seconds: int) -> bool:
    def job() -> int:
        import hypothesis

        tree = ast.parse(mutant.path.read_bytes())
        usual = SourceFileLoader.get_code
        _mutate(list(_nodes(tree))[mutant.number])
        code = compile(tree, str(mutant.path), "exec")
        SourceFileLoader.get_code = lambda self, name: code if self.path == str(mutant.path) else usual(self, name)  # type: ignore[method-assign, assignment, attr-defined]
        # Finding the smallest failing example is wasted time here.
        hypothesis.settings.register_profile("mutants", phases=[hypothesis.Phase.generate], database=None)
        hypothesis.settings.load_profile("mutants")
        files = sorted({test.partition("::")[0] for test in tests})
        return pytest.main(["-xq", "--tb=no", "-p", "no:cacheprovider", *files], [_Only(tests)])

    return _forked(job, seconds) == 0


@click.command(help=__doc__, context_settings={"ignore_unknown_options": True})
@click.argument("folder", type=click.Path(exists=True, path_type=Path))
@click.argument("tests", nargs=-1, required=True)
@click.option("--sample", default=100, show_default=True, help="How many mutants to try.")
@click.option("--seed", default=0, show_default=True)
def main(folder: Path, tests: tuple[str, ...], sample: int, seed: int) -> None:
    paths = [path.resolve() for path in (sorted(folder.rglob("*.py")) if folder.is_dir() else [folder])]
    every = [mutant for path in paths for mutant in mutants_of(path)]
    for name in _WARM:
        importlib.import_module(name)
    outcomes: Counter[str] = Counter()
    began = time.perf_counter()
    with tempfile.TemporaryDirectory() as scratch:
        sys.dont_write_bytecode = False
        sys.pycache_prefix = scratch
        tracer = _baseline({str(path) for path in paths}, tests, scratch)
        for mutant in random.Random(seed).sample(every, min(sample, len(every))):
            imported = any(name == str(mutant.path) for name, _ in tracer.reached)
            chosen = tracer.tests_for(mutant) if imported else []
            limit = round(60 + 5 * sum(tracer.seconds[test] for test in chosen))
            outcome = "unreached" if not chosen else "survived" if _survives(mutant, chosen, limit) else "caught"
            outcomes[outcome] += 1
            if outcome != "caught":
                click.echo(f"{outcome}: {os.path.relpath(mutant.path)}:{mutant.line}, {mutant.change}")
    click.echo(
        f"Caught {outcomes['caught']} of {outcomes.total()} mutants, drawn from {len(every):,}, in "
        f"{time.perf_counter() - began:.0f} s. {outcomes['unreached']} lay on lines that no test reaches."
    )


if __name__ == "__main__":
    main()
