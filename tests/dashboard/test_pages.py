"""Every view, drawn without a browser from its link alone."""

import json
import re
from urllib.parse import parse_qsl

import plotly.graph_objects as go
import pytest
from streamlit.testing.v1 import AppTest

from dashboard.parameters import DATA_TABS, PARAMETERS, SITE_TABS, spell
from solarcore.papers import PAPERS
from tests.support import MADRID_GHI

PAGES = {
    "site": "site.page",
    "models": "models",
    "measurements": "measurements.page",
    "bands": "bands",
    "learn": "learn.page",
}
GHI = ",".join(map(str, MADRID_GHI))
SUN = ",".join(["7"] * 12)


def draw(page, link):
    app = AppTest.from_string(
        f"from dashboard import show, state\nfrom dashboard.views.{PAGES[page]} import render\n"
        "state.read_link()\nwith show.friendly_errors():\n    render()\nstate.write_link()",
        default_timeout=120,
    )
    app.query_params.update(parse_qsl(link))
    app.run()
    assert not app.exception
    return app


VIEWS = [
    *(("site", f"tab={tab}&{more}") for tab in SITE_TABS
      for more in ("units=btu&clock=local&compare=-33.9_151.2", "source=file&horizon=0,0,9,9,9,0,0,0&overhang=1")),
    *(("site", f"tab={tab}&lat={lat}&source=weather&sunshine=0,0,0,0,0,0,0,0,0,0,0,0")
      for tab in ("overview", "orientation") for lat in (-90, 0)),
    ("site", f"tab=download&source=typed&ghi={GHI}&model=nwokolo_32&sunshine={SUN}&albedo={','.join(['0.5'] * 12)}"),
    ("site", f"tab=hours&source=weather&tmean={SUN}"),
    ("site", "tab=download&lat=21.3&lon=-157.9&model=erbs&band=50-58&sky=perez"),
    *(("models", f"scale={scale}") for scale in ("minute", "hourly", "daily", "monthly", "monthly-hourly", "annual")),
    ("models", "models=baghdad,orgill_hollands,reindl_weather,khalil_a&printed=1&reference=baghdad&bands=13-20&near=1"),
    *(("measurements", f"view={view}&scale=daily") for view in DATA_TABS),
    *(("measurements", f"view={view}&example=hyderabad&form=nwokolo_32") for view in DATA_TABS),
    *(("measurements", f"view={view}&scale={scale}&breakdown=kt") for view in DATA_TABS[:2]
      for scale in ("hourly", "monthly-hourly", "annual")),
    ("measurements", "example=golden&ring=1&skip=closure&rank=gpi&on_ratio=1&models=page,nwokolo_15,erbs"),
    ("measurements", "view=fit&form=gago_halves&scale=daily"),
    ("bands", "stations=graz,golden,miami,sand_point"),
    *(("learn", f"lesson={lesson}&lat={lat}&lon=-60") for lesson in range(1, 6) for lat in (-30, 70)),
    *(("learn", f"lesson=6&paper={paper}") for paper in PAPERS),
]  # fmt: skip


@pytest.mark.parametrize(("page", "link"), VIEWS)
def test_a_link_draws_its_view_and_its_python_runs(page, link, capsys):
    app = draw(page, link)
    assert not app.error
    for name, text in parse_qsl(link):
        kept = app.session_state["view_settings"][name]
        assert kept == PARAMETERS[name].parse(text) == PARAMETERS[name].parse(spell(kept))
    for chart in app.get("plotly_chart"):
        sent = json.loads(chart.proto.spec)
        checked = json.loads(go.Figure(sent).to_json())
        for figure in (sent, checked):
            figure["layout"].pop("template", None)
        assert sent == checked
    assert app.code or (page == "site" and "tab=download" not in link)
    for code in app.code:
        capsys.readouterr()
        exec(code.value, {})
        assert re.search(r"\d", capsys.readouterr().out)


def test_the_python_gives_the_figure_on_screen():
    app, names = run_its_python("site", f"tab=download&source=typed&ghi={GHI}&model=iqbal")
    assert float(app.metric[2].value.replace(",", "")) == pytest.approx(names["site"].total("dhi"), abs=5)


def run_its_python(page, link):
    app, names = draw(page, link), {}
    exec(app.code[0].value, names)
    return app, names


SETTINGS = "ring=1&skip=rare_limits,extraterrestrial&lowest_sun=20"


def test_the_python_of_a_fit_keeps_the_quality_settings():
    app, names = run_its_python("measurements", f"view=fit&{SETTINGS}")
    assert names["fit"].table.iloc[:, 1].tolist() == pytest.approx(app.dataframe[0].value["Coefficient"].tolist())


@pytest.mark.parametrize("link", [f"bands=20-42&rank=gpi&{SETTINGS}", "view=global&scale=daily"])
def test_the_python_of_a_ranking_gives_the_table_on_screen(link):
    app, names = run_its_python("measurements", link)
    shown, table = app.dataframe[0].value, names["ranking"].table
    assert list(table["name"]) == list(shown["Model"]) and list(table["gpi"]) == pytest.approx(list(shown["GPI"]))


def test_the_python_of_a_comparison_turns_each_surface_to_the_equator():
    _, names = run_its_python("site", "tab=compare&compare=-33.9_151.2,59.9_10.7")
    assert [site.surface.azimuth for site in names["others"]] == [0, 180]


def test_the_python_of_the_quality_tab_counts_the_same_rows():
    app, names = run_its_python("measurements", f"view=quality&{SETTINGS}")
    assert any(text.value.startswith(f"**{names['quality'].failing().sum():,}** of") for text in app.markdown)


@pytest.mark.parametrize(
    ("page", "link", "words"),
    [
        ("site", "lat=-40&lon=-120", "open sea"),
        ("site", "source=typed&ghi=9,9,9,9,9,9,9,9,9,9,9,9", "extraterrestrial"),
        ("site", "model=nwokolo_15", "sunshine"), ("site", "source=file&example=golden", "twelve months"),
        ("bands", "edges=50,20", "rising order"),
        ("measurements", "example=golden&scale=annual", "No complete annual"),
        ("measurements", "view=fit&form=both", "needs sunshine"),
    ],
)  # fmt: skip
def test_bad_input_is_explained_and_kept(page, link, words):
    app = draw(page, link)
    assert words in app.error[0].value
    assert all(app.query_params[name] in (text, [text]) for name, text in parse_qsl(link))


def test_a_latitude_of_95_stays_in_its_box_beside_the_reason():
    app = draw("site", "")
    app.number_input("w_lat").set_value(95.0).run()
    assert (
        "not on Earth" in app.error[0].value
        and app.number_input("w_lat").value == 95
        and "Madrid" in app.header[0].value
    )


def test_a_file_is_read_once_however_often_the_model_changes(monkeypatch):
    from dashboard.views import record
    from tests.support import as_csv, invented

    reads, real = [], record.read_measurements
    monkeypatch.setattr(record, "read_measurements", lambda *arguments: reads.append(1) or real(*arguments))
    app = draw("measurements", "")
    app.text_area("w_pasted").set_value("Latitude: 47.05 Longitude: 15.44\n" + as_csv(invented(), suffix="Z").decode())
    app.button("read_pasted").click().run()
    app.multiselect("w_models").set_value(["baghdad"]).run()
    assert "baghdad" in str(app.query_params) and len(reads) == 1
