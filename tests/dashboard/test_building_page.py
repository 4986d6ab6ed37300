import io

import openpyxl
import pytest

from dashboard.documents import building_report
from dashboard.documents.building_tables import BuildingDisplay
from dashboard.documents.exports import workbook_bytes
from dashboard.documents.report import report_html
from dashboard.session import state
from dashboard.ui.display import Display
from solarcore.building.geometry.house import House
from solarcore.building.light import irradiation as light
from solarcore.building.light import maps
from solarcore.units import UNIT_SYSTEMS
from tests.dashboard.drawing import check_refusal, check_view, draw, run_its_python
from tests.solarcore.building.scenery import box, obj_of, site_at

PAGE = "building.page"


@pytest.mark.parametrize(
    "link",
    [
        "building_tab=download&paint=shadow&sun_day=355&sun_hour=23&clock=local&building_edit=neighbours",
        "building_tab=download&drawing=elevations&paint=sky&paint_period=winter&feet=1&units=btu&building_edit=windows",
    ],
)
def test_views_draw_and_their_python_runs(link, capsys):
    check_view(PAGE, link, capsys)


@pytest.mark.parametrize(
    ("link", "words"),
    [
        ("building_tab=heat&g_value=0.4", "heat through the windows"),
        ("building_tab=advice", "Windows facing south"),
        ("building_tab=advice&lat=-6&lon=107", "of the year"),
        ("building_tab=sure", "Why the Site page differs"),
        ("building_tab=panels", "Electricity from"),
        ("building_tab=variants&house_a=footprint~L,roof~hip", "A, kept"),
    ],
)
def test_each_tab_answers(link, words):
    app = draw(PAGE, link)
    assert not app.error and any(
        words in text for text in [*(m.value for m in app.markdown), *(m.label for m in app.metric)]
    )


def test_the_python_gives_the_pages_figures():
    app, names = run_its_python(
        PAGE, "building_tab=download&lat=-34&lon=151&house=footprint~L,rotation~170,n1.kind~tree"
    )
    assert app.dataframe[0].value.to_numpy() == pytest.approx(names["light"].monthly.to_numpy())


def test_the_example_is_traced_once_for_all_and_no_display_setting_traces_again(monkeypatch):
    draw(PAGE, "lat=48&lon=11")
    for module in (light, maps):
        monkeypatch.setattr(module, "trace", None)
    app = draw(PAGE, "lat=48&lon=11&paint=direct&paint_period=Jan&g_value=0.3&feet=1&drawing=elevations")
    monkeypatch.undo()
    shared = len(state._shared["building_light"])
    app.slider(key="w_house_rotation").set_value(40).run()
    assert (
        "rotation~40" in app.session_state["view_settings"]["house"] and len(state._shared["building_light"]) == shared
    )


def test_a_link_made_with_an_upload_does_not_show_the_example():
    check_refusal(PAGE, "use_mesh=1", "Upload it again")


def test_the_report_and_workbook_hold_the_building_and_names_stay_text():
    name = "=HYPERLINK(1)<script>window"
    site = site_at(40)
    display = Display(UNIT_SYSTEMS["kwh"])
    model = obj_of(shed=box((0, 0, 0), (4, 4, 3)), **{name: box((1, -0.01, 1), (2, 0, 2))[:1]})
    lights = (light.assess_building(one, site) for one in (model, House()))
    report = building_report.BuildingReport(*lights, BuildingDisplay(display.units, False, 0.6, 80))
    html = report_html(site, [], display, building=lambda: building_report.section(report, display))
    assert "&lt;script&gt;window" in html and name not in html and "Windows facing south" in html
    assert "Shadows on 21 Mar at 12:00 solar time" in html
    book = openpyxl.load_workbook(io.BytesIO(workbook_bytes(building_report.sheets(report, display))))
    cell = book["Window heat"]["A2"]
    heat = book["Window heat"]["N2"].value
    assert (cell.value, cell.data_type) == (name, "s") and "Building variants" in book
    assert heat == pytest.approx(report.light.window_heat(0.6).to_numpy().sum(), abs=0.01)


@pytest.mark.parametrize("units", UNIT_SYSTEMS)
def test_a_figure_has_one_value_and_the_parts_add_up(units):
    app = draw(PAGE, f"units={units}")
    faces = app.dataframe[0].value
    year, *parts = (faces.filter(regex=f"^{name},").iloc[:, 0] for name in ("Year", "Direct", "Sky", "Reflected"))
    assert sum(parts).to_numpy() == pytest.approx(year.to_numpy())
    assert app.metric[0].value == f"{year['Front wall']:,.0f}"
    assert faces["Likely range"]["Front wall"] in app.metric[0].delta
