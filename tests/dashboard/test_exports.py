import io
import re
from dataclasses import replace
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import solarcore
from dashboard import site_tables
from dashboard.display import Display
from dashboard.exports import csv_bytes, workbook_bytes
from dashboard.report import report_html
from dashboard.terms import TERMS
from solarcore import Place, assess_site, typed_climate
from solarcore.units import UNIT_SYSTEMS
from tests.support import MADRID_GHI

ROOT = Path(__file__).parents[2]
TRICKS = ["=1+1", "+1+1", "@SUM(A1)", "{=1+1}", "http://example.invalid"]


def test_text_stays_text_in_tables():
    table = pd.DataFrame({"=name": TRICKS, "value": -1.5})
    assert csv_bytes(table).decode("utf-8-sig").splitlines()[:4] == [
        "'=name,value",
        "'=1+1,-1.5",
        "'+1+1,-1.5",
        "'@SUM(A1),-1.5",
    ]
    cells = openpyxl.load_workbook(io.BytesIO(workbook_bytes({"Sheet": table})))["Sheet"]["A"]
    assert [(cell.value, cell.data_type, cell.hyperlink) for cell in cells[1:]] == [
        (text, "s", None) for text in TRICKS
    ]


def test_text_stays_text_in_the_report():
    climate = typed_climate(Place(40.4, -3.7, "</script><img src=x>"), MADRID_GHI)
    site = assess_site(replace(climate, warnings=("<b>careful</b>",)))
    html = report_html(site, [assess_site(Place(48, 2))], Display(UNIT_SYSTEMS["kwh"]))
    assert "<img src=x>" not in html and "&lt;b&gt;careful" in html and "<script src" not in html


@pytest.mark.parametrize(("units", "january"), [("kwh", 2.0), ("mj", 7.2), ("btu", 634.0)])
def test_the_workbook_is_in_the_chosen_unit(units, january):
    site = assess_site(typed_climate(Place(40.4, -3.7), MADRID_GHI))
    sheets = pd.read_excel(
        io.BytesIO(workbook_bytes(site_tables.workbook(site, [], Display(UNIT_SYSTEMS[units])))),
        None,
        engine="openpyxl",
    )
    assert (
        sheets["Monthly"].iloc[0, 1] == pytest.approx(january, rel=1e-4)
        and UNIT_SYSTEMS[units].energy in sheets["Monthly"].columns[1]
    )
    assert sheets["Global by hour"].shape == (12, 25)


def test_every_help_link_has_its_glossary_entry():
    used = {
        term
        for path in (ROOT / "dashboard").rglob("*.py")
        for term in re.findall(r'explain\("([^"]+)"\)', path.read_text(encoding="utf-8"))
    }
    assert len(used) > 15 and used <= TERMS.keys()


def test_the_librarys_examples_run_and_cover_its_api(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text, names = (ROOT / "docs" / "library.md").read_text(encoding="utf-8"), {}
    for code in re.findall(r"(?s)```python\n(.*?)```", text):
        exec(code, names)
    assert [name for name in solarcore.__all__ if not re.search(rf"\b{name}\b", text)] == []
