import io
import re

import numpy as np
import openpyxl
import pytest

from dashboard.documents import building_report, building_tables
from dashboard.documents.building_tables import BuildingDisplay
from dashboard.documents.exports import workbook_bytes
from dashboard.documents.report import report_html
from dashboard.session import results
from dashboard.session.parameters import PARAMETERS
from dashboard.session.room import KeptFile, Work
from dashboard.ui.display import Display
from solarcore.building.advice import advise
from solarcore.building.geometry.house import Facade, House
from solarcore.building.light import irradiation as light
from solarcore.building.light import maps
from solarcore.units import UNIT_SYSTEMS
from tests.dashboard.drawing import check_refusal, check_view, draw, run_its_python, text_of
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


def shared_of_buildings():
    return {name: len(store) for name, store in results._shared.items() if "building" in name}


def test_the_example_is_traced_once_for_all_and_no_display_setting_traces_again(monkeypatch):
    draw(PAGE, "lat=48&lon=11")
    for module in (light, maps):
        monkeypatch.setattr(module, "trace", None)
    app = draw(PAGE, "lat=48&lon=11&paint=direct&paint_period=Jan&g_value=0.3&feet=1&drawing=elevations")
    monkeypatch.undo()
    shared = shared_of_buildings()
    app.slider(key="w_house_rotation").set_value(40).run()
    assert "rotation~40" in app.session_state["view_settings"]["house"]
    assert shared and shared_of_buildings() == shared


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


# Per kWh/m², per kWh and per m², from the definitions of the joule, the Btu and the foot
FACTORS = {"kwh": (1, 1), "mj": (3.6, 3.6), "btu": (316.998, 3.41214)}
SQUARE_FEET = 10.7639
SHELL = box((0, 0, 0), (10, 8, 3))[:5]
PANE = box((4, -0.01, 1), (6, 0, 2.5))[:1]
PAIR = obj_of(house=SHELL, window=PANE, tower=box((0, -20, 0), (12, -10, 15)))


@pytest.fixture(scope="module")
def pair():
    return light.assess_building(PAIR, site_at(40))


def numbers_in(sentence):
    return [float(number.replace(",", "")) for number in re.findall(r"\d[\d,]*(?:\.\d+)?", sentence)]


@pytest.mark.parametrize("units", FACTORS)
def test_every_table_scales_areas_by_the_square_and_energy_by_its_own_factor(pair, units):
    shown = BuildingDisplay(UNIT_SYSTEMS[units], True, 0.5, 80)
    per_area, per_heat = FACTORS[units]
    faces = building_tables.of_building(pair, building_tables.faces(pair, shown), "Building 2")
    objects = building_tables.objects(pair, shown)
    buildings = building_tables.buildings(pair, shown)
    areas = [
        faces["Area, ft²"]["South wall"],
        objects["Area, ft²"]["house"],
        *buildings.filter(like="Area").loc["Building 2"],
    ]
    assert areas == pytest.approx(np.array([27, 185, 80, 105, 3]) * SQUARE_FEET, abs=0.1)

    north = buildings["North in the plan, ft"]
    assert north["Building 2"] - north["tower"] == pytest.approx(19 / 0.3048, abs=0.1)

    totals = pair.surfaces["total"]
    roof = pair.envelope["total"]["Building 2: Flat roof"]
    walls = (185 * totals["house"] - 80 * roof) / 105
    years = [faces.iloc[0, 0], objects.iloc[0, 0], *buildings.filter(regex="^(Roofs|Walls|Windows)").loc["Building 2"]]
    wanted = np.array([roof, totals["house"], roof, walls, totals["window"]]) * per_area
    assert years == pytest.approx(wanted, abs=5.1 * per_area)
    months = building_tables.months(pair, shown).loc["Building 2: window"]
    assert months.sum() == pytest.approx(totals["window"] * per_area, rel=1e-4)
    heat = 3 * 0.5 * pair.traced.through_glass[list(pair.names).index("window")] * per_heat
    assert building_tables.heat_by_side(pair, shown).loc["South"].to_numpy() == pytest.approx(heat, rel=1e-4)


@pytest.mark.parametrize(("latitude", "units", "winter"), [(40, "kwh", [11, 0, 1]), (-34, "btu", [5, 6, 7])])
def test_each_number_of_the_reports_opening_sentence(latitude, units, winter):
    lit = light.assess_building(PAIR, site_at(latitude))
    display = Display(UNIT_SYSTEMS[units])
    per_area, per_heat = FACTORS[units]
    report = building_report.BuildingReport(lit, None, BuildingDisplay(display.units, False, 0.5, 80))
    sentence = building_report.section(report, display).paragraphs[0]
    wall, low, high, winter_heat, summer_heat, lost = numbers_in(sentence)

    rows = lit.envelope
    best = rows[rows["kind"] == "wall"].sort_values("total").iloc[-1]
    assert sentence.startswith("Sunniest wall, south" if latitude > 0 else "Sunniest wall, north")
    assert [wall, low, high] == pytest.approx(best[["total", "low", "high"]] * per_area, abs=5.1 * per_area)
    heat = lit.window_heat(0.5).to_numpy()[0] * per_heat
    summer = [(month + 6) % 12 for month in winter]
    assert [winter_heat, summer_heat] == pytest.approx([heat[winter].sum(), heat[summer].sum()], rel=0.05)
    got = rows["area_m2"] * (rows["direct"] + rows["sky"])
    assert lost == round(100 * (1 - got.sum() / (got / (1 - rows["shading_percent"] / 100)).sum()))


def test_each_number_of_the_advice_against_houses_built_to_it():
    def heat(house):
        months = light.assess_building(house, site_at(40)).window_heat().sum().to_numpy()
        return np.array([months[5:8].sum(), months[[11, 0, 1]].sum()])

    house = House(rotation=45, front=Facade(2, 2, 1.5), right=Facade(), back=Facade(), left=Facade())
    overhang, rotation = advise(light.assess_building(house, site_at(40))).sentences(feet=True)
    feet, *cuts = numbers_in(overhang)
    assert cuts == pytest.approx(100 * (1 - heat(house.with_overhangs(feet * 0.3048)) / heat(house)), abs=2)
    degrees, more_in_winter, less_in_summer = numbers_in(rotation)
    assert re.search("anticlockwise .* more sun .* winter, and .* less in summer", rotation)
    change = 100 * (heat(house.turned(-degrees)) / heat(house) - 1)
    assert [-less_in_summer, more_in_winter] == pytest.approx(change, abs=2)


def test_variants_change_from_a_to_b(pair):
    alone = light.assess_building(obj_of(house=SHELL, window=PANE), site_at(40))
    table = building_tables.variants(pair, alone, BuildingDisplay(UNIT_SYSTEMS["kwh"], False, 0.6, 80))
    before, after = (one.window_heat()[["Dec", "Jan", "Feb"]].to_numpy().sum() for one in (pair, alone))
    assert list(table.loc["Window heat, winter, kWh"]) == pytest.approx(
        [before, after, 100 * (after / before - 1)], rel=0.05
    )


def draw_with_model(content, **settings):
    view = {name: parameter.default for name, parameter in PARAMETERS.items()} | {"use_mesh": True} | settings
    return draw(PAGE, "", work=Work(view, {"building": [KeptFile("district.obj", content)]}))


def test_a_district_is_a_row_for_each_building_that_opens():
    model = obj_of(**{f"block{n}": box((30 * n, 0, 0), (30 * n + 10, 8, 3 + n)) for n in range(4)})
    app = draw_with_model(model)
    means, faces = (table.value for table in app.dataframe)
    assert dict(means["Area of walls, m²"]) == {"block3": 216, "block2": 180, "block1": 144, "block0": 108}
    assert faces["Area, m²"]["South wall"] == 60
    app.selectbox(key="w_building_open").set_value("block1").run()
    assert app.dataframe[1].value["Area, m²"]["South wall"] == 40
    objects = draw_with_model(model + b"\n" + obj_of(sofa=box((1, 1, 0), (3, 2, 1))), building_list="object")
    assert list(objects.dataframe[0].value.index) == ["block0", "block1", "block2", "block3"]
    assert "wholly indoors, covered or buried: 1." in text_of(objects)
