"""Two visitors at one place, with different inputs of each kind, each see what the library gives for their own."""

import re
from dataclasses import fields

import numpy as np
import pytest

import solarcore as sc
from dashboard.session import results
from dashboard.session.room import KeptFile, Work
from dashboard.session.work import default_view
from solarcore.building.files.saved import house_text
from tests.dashboard.drawing import draw
from tests.dashboard.quantities import step_of
from tests.support import GRAZ, MADRID_GHI, as_csv, invented

PLACE = sc.Place(40.4, -3.7)
HERE = "lat=40.4&lon=-3.7&source=grid"
DIMMER = [round(0.9 * value, 2) for value in MADRID_GHI]
WARM = [6, 8, 11, 13, 18, 23, 26, 26, 21, 15, 10, 7]


@pytest.fixture(autouse=True)
def new_server(monkeypatch):
    monkeypatch.setattr(results, "_shared", {})


def listed(values):
    return ",".join(map(str, values))


def figure(app, words):
    shown = next(metric.value for metric in app.metric if words in metric.label)
    return float(re.sub(r"[^\d.]", "", shown))


def typed(ghi):
    return f"source=typed&ghi={listed(ghi)}", lambda: sc.assess_site(sc.typed_climate(PLACE, ghi))


def typed_in(units):
    link = f"source=typed&ghi={listed(MADRID_GHI)}&typed_units={units}"
    per_kwh = {"kwh": 1, "mj": 3.6}[units]
    return link, lambda: sc.assess_site(sc.typed_climate(PLACE, np.divide(MADRID_GHI, per_kwh)))


def sunshine(hours):
    link = f"source=weather&sunshine={listed([hours] * 12)}"
    return link, lambda: sc.assess_site(sc.estimated_climate(PLACE, sunshine_hours=[hours] * 12))


def temperatures(span):
    high = [mean + span / 2 for mean in WARM]
    low = [mean - span / 2 for mean in WARM]
    link = f"source=weather&tmax={listed(high)}&tmin={listed(low)}"
    return link, lambda: sc.assess_site(sc.estimated_climate(PLACE, temp_high=high, temp_low=low))


def model(model_id):
    return f"model={model_id}", lambda: sc.assess_site(PLACE, model_id)


def sunshine_for_a_model(hours):
    link = f"model=nwokolo_32&sunshine={listed([hours] * 12)}"
    return link, lambda: sc.assess_site(sc.climate_for(PLACE, "grid").with_sunshine([hours] * 12), "nwokolo_32")


@pytest.mark.parametrize(
    ("kind", "first", "second"),
    [
        (typed, MADRID_GHI, DIMMER),
        (typed_in, "kwh", "mj"),
        (sunshine, 4, 8),
        (temperatures, 7, 13),
        (model, "page", "iqbal"),
        (sunshine_for_a_model, 3, 8),
    ],
    ids=lambda value: getattr(value, "__name__", ""),
)
def test_each_sees_the_sunlight_of_their_own_source(kind, first, second):
    seen = []
    for link, assess in (kind(first), kind(second)):
        app = draw("site", f"{HERE}&{link}")
        site = assess()
        seen.append([figure(app, words) for words in ("(global)", "(diffuse)")])
        assert seen[-1] == pytest.approx([site.total("ghi"), site.total("dhi")], abs=step_of(seen[-1]))
    assert seen[0] != pytest.approx(seen[1], abs=20)


def test_each_sees_their_own_surface():
    visitors = {
        "tilt=90": (sc.Surface(90), "haydavies"),
        "tilt=40": (sc.Surface(40), "haydavies"),
        "azimuth=80": (sc.Surface(90, 80), "haydavies"),
        "albedo=0.6": (sc.Surface(90, albedo=0.6), "haydavies"),
        "sky=isotropic": (sc.Surface(90), "isotropic"),
        "horizon=25,25,25,25": (sc.Surface(90, horizon=(25,) * 4), "haydavies"),
        "overhang=1": (sc.Surface(90, overhang=sc.Overhang(1, 1.5, 0.3)), "haydavies"),
        "overhang=1&window=3": (sc.Surface(90, overhang=sc.Overhang(1, 3, 0.3)), "haydavies"),
    }
    seen = []
    for link, (surface, sky) in visitors.items():
        seen.append(figure(draw("site", f"{HERE}&tab=surface&{link}"), surface.name))
        assert seen[-1] == pytest.approx(sc.assess_site(PLACE, surface=surface, sky=sky).total("poa"), abs=10), link
    assert seen[0] not in seen[1:] and seen[-1] != seen[-2]


def upload(seed):
    content = as_csv(invented(days=60, seed=seed), suffix="Z")
    return f"# Latitude: {GRAZ.latitude} Longitude: {GRAZ.longitude}\n".encode() + content


def test_each_sees_the_ranking_of_their_own_upload_of_the_same_name():
    seen = []
    for seed in (1, 2):
        table = draw("measurements", "scale=daily", [("data.csv", upload(seed))]).dataframe[0].value
        best = sc.rank_models(sc.observe(sc.read_measurements(upload(seed)), "daily")).table.iloc[0]
        seen.append(best["rrmse"])
        assert np.isclose(table.select_dtypes("number").iloc[0].astype(float), best["rrmse"], rtol=1e-6).any()
    assert seen[0] != pytest.approx(seen[1], rel=1e-4)


def test_each_sees_their_own_fit_of_the_same_name():
    seen = []
    for example in ("graz", "hyderabad"):
        fit = sc.fit_model(sc.observe(sc.load_example(example), "monthly"), "poly1", name="Mine")
        view = default_view() | {"lat": 40.4, "lon": -3.7, "source": "grid", "model": fit.model.id}
        seen.append(figure(draw("site", "", work=Work(view, fits={fit.model.id: fit})), "(diffuse)"))
        assert seen[-1] == pytest.approx(sc.assess_site(PLACE, fit.model).total("dhi"), abs=step_of(seen[-1:]))
    assert seen[0] != pytest.approx(seen[1], abs=20)


def wall_of(app):
    """The year's light on the first row of the building's table."""
    table = app.dataframe[0].value
    return float(table[next(name for name in table if name.startswith("Year"))].iloc[0])


def test_each_sees_their_own_building():
    tower = sc.Neighbour(distance=12, direction=180, width=20, height=20)
    visitors = [(sc.House(), 0.3), (sc.House(neighbours=[tower]), 0.3), (sc.House(neighbours=[tower]), 0.9)]
    seen = []
    for house, reflectance in visitors:
        view = default_view() | {"lat": 40.4, "lon": -3.7, "source": "grid"}
        view |= {"house": house_text(house), "reflectance": reflectance}
        seen.append(wall_of(draw("building", "", work=Work(view))))
        light = sc.assess_building(house, PLACE, reflectance=reflectance)
        assert seen[-1] == pytest.approx(light.surfaces["total"].iloc[0], abs=10)
    assert len(set(seen)) == len(seen)


def mutable_parts(thing):
    """The ids of every dict, list and set that can be reached in a tab's work."""
    if isinstance(thing, Work | KeptFile):
        return mutable_parts(tuple(getattr(thing, field.name) for field in fields(thing)))
    if not isinstance(thing, dict | list | set | tuple):
        return set()
    inside = thing.values() if isinstance(thing, dict) else thing
    own = set() if isinstance(thing, tuple) else {id(thing)}
    return own.union(*map(mutable_parts, inside))


def test_a_duplicated_tab_has_the_same_work_and_shares_nothing_that_can_change():
    fit = sc.fit_model(sc.observe(sc.load_example("hyderabad")), "poly1")
    shelves = {"building": [KeptFile("a.obj", b"v", {"marks": {"wall": "context"}})]}
    work = Work(default_view(), shelves, {fit.model.id: fit}, {"fitted_on": {"a": {"b": 1}}}, lost={"epw"})
    twin = work.twin()
    for name in ("view", "shelves", "fits", "notes", "lost"):
        assert getattr(twin, name) == getattr(work, name)
    assert not mutable_parts(twin) & mutable_parts(work)
