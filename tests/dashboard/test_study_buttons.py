"""The buttons that write a study hand the library what the visitor chose."""

from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

from dashboard.documents import study as documents
from dashboard.ui import show
from solarcore import assess_site, load_example

SCRIPT = """
from dataclasses import replace
import solarcore as sc
from dashboard.session import state
from dashboard.views import study

state.read_link()
record = sc.load_example("hyderabad")
record = replace(record, data=record.data.drop(columns={dropped!r}))
"""
ONE_STATION = "study.offer(record, sc.check_quality(record), sc.Scale.MONTHLY, 5, 'kWh/m2', ['A note.'])"


@pytest.fixture
def press(monkeypatch):
    """Press the button that was drawn last, and get the study in place of its files."""
    makers = []
    monkeypatch.setattr(show, "download", lambda _label, make, *_, **__: makers.append(make))
    monkeypatch.setattr(documents, "study_archive", lambda study: study)
    return lambda: makers[-1]()


def drawn(call, dropped=()):
    app = AppTest.from_string(SCRIPT.format(dropped=list(dropped)) + call, default_timeout=60).run()
    assert not app.exception
    return app


def test_the_forms_are_the_usual_few_until_the_visitor_chooses(press):
    app = drawn(ONE_STATION)
    assert len(press().tables["Fits"].frame) == 5
    app.multiselect[0].set_value(["sunshine1"]).run()
    study = press()
    assert study.tables["Fits"].frame["RMSE, held out"].tolist() == pytest.approx([0.737 / 3.6], abs=0.0002)
    assert any(getattr(block, "text", "") == "A note." for block in study.blocks)


def test_only_forms_that_the_record_can_fit_are_offered(press):
    labels = drawn(ONE_STATION, ["dhi", "temp_air"]).multiselect[0].options
    assert len(labels) == 4
    assert all("sunshine" in label for label in labels[1:])


def test_global_alone_gets_the_site_pages_diffuse(press):
    dropped = ["dhi", "sunshine", "temp_air"]
    assert not drawn(ONE_STATION, dropped).multiselect
    record = load_example("hyderabad")
    site = assess_site(replace(record, data=record.data.drop(columns=dropped)))
    assert press().tables["Estimate"].frame["$H_d$, kWh/m²/day"].tolist() == pytest.approx(site.monthly["dhi"].tolist())


def test_the_study_of_bands_gets_its_edges_unit_and_records(press):
    drawn("study.offer_bands([sc.observe(record)], [10, 30], 'MJ/m2', [record])")
    study = press()
    assert study.tables["Bands"].frame["Band"].tolist() == ["10–30°"]
    assert study.tables["Stations"].frame["$H$, MJ/m²/day"][0] == pytest.approx(20.639, abs=0.001)
    assert any("None was found suspect" in getattr(block, "text", "") for block in study.blocks)
