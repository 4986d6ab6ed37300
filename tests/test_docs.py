import ast
import inspect
import re
from pathlib import Path

import pytest

import solarcore
from benchmarks.accuracy_tables import headline
from dashboard.ui.terms import TERMS
from solarcore.climate import grid
from solarcore.models.catalogue import CATALOGUE

ROOT = Path(__file__).parents[1]
NUMBER = r"(?<![\w.])-?\d+(?:\.\d+)?"


def test_every_help_link_has_its_glossary_entry():
    used = {
        term
        for path in (ROOT / "dashboard").rglob("*.py")
        for term in re.findall(r'explain\("([^"]+)"\)', path.read_text(encoding="utf-8"))
    }
    assert len(used) > 15 and used <= TERMS.keys()


PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```python" in page.read_text(encoding="utf-8")], ids=lambda page: page.name
)
def test_the_manuals_examples_print_what_they_say(page, tmp_path, monkeypatch, capsys):
    """A statement that ends in “# gives 0.66 and 12” must print those numbers, in that order, to those digits."""
    monkeypatch.chdir(tmp_path)
    code = "\n".join(re.findall(r"(?s)```python\n(.*?)```", page.read_text(encoding="utf-8")))
    names = {}
    promises = 0
    for statement in ast.parse(code).body:
        exec(ast.unparse(statement), names)
        printed = iter(re.findall(NUMBER, capsys.readouterr().out))
        line = code.splitlines()[statement.end_lineno - 1]
        for promised in re.findall(NUMBER, line.partition("# gives")[2]):
            half_a_digit = 0.5 * 10.0 ** -len(promised.partition(".")[2])
            assert any(abs(float(number) - float(promised)) <= half_a_digit for number in printed), line
            promises += 1
    assert promises, "Say what one of this page's examples gives."


def test_the_manual_names_the_whole_api_and_each_function_explains_itself():
    text = (ROOT / "docs" / "library.md").read_text(encoding="utf-8")
    assert [name for name in solarcore.__all__ if not re.search(rf"\b{name}\b", text)] == []
    public = {name: getattr(solarcore, name) for name in solarcore.__all__}
    unexplained = {
        (name, argument)
        for name, function in public.items()
        if inspect.isfunction(function)
        for argument in inspect.signature(function).parameters
        if not re.search(rf"\b{argument}\b", function.__doc__ or "")
    }
    assert unexplained == set()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_the_readme_gives_the_grids_error_as_the_pages_do():
    assert grid.stated_error() in " ".join((ROOT / "README.md").read_text(encoding="utf-8").split())


def test_the_readmes_figures_are_the_benchmarks():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    ranges = (ROOT / "docs" / "ranges.md").read_text(encoding="utf-8")
    held = float(re.search(r"\| \*\*measured truth\*\* \| \d+ \| ([\d.]+)", ranges)[1])
    assert headline() in readme
    assert f"in {held:.0f}% of cases" in readme
    assert f"holds {len(CATALOGUE)} models" in readme
