import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solarcore import Overhang, Place, Surface, assess_site, climate_for, typed_climate
from solarcore.months import yearly_total
from solarcore.site.figures import Figures, apportioned
from solarcore.site.findings import findings, origin_in_words
from solarcore.site.sunniness import SUNNINESS_FILE, how_sunny
from tests.support import MADRID_GHI, climate_values, invented


def said(site):
    return {finding.title: finding.text for finding in findings(site)}


@given(st.integers(0, 10**6), st.lists(st.floats(0, 1e4), min_size=1, max_size=12))
def test_parts_add_up_and_stay_in_proportion(total, parts):
    whole = apportioned(total, np.array(parts))
    assert whole.sum() == total
    if sum(parts) > 1e-6:
        assert whole == pytest.approx(total * np.array(parts) / sum(parts), abs=1.001)


@settings(max_examples=10)
@given(st.floats(-89, 89), st.sampled_from([0, 3, 30, 90]), st.sampled_from([1, 3.6, 316.998]), st.floats(0, 2))
def test_shown_figures_add_up(latitude, skyline, factor, depth):
    surface = Surface(90, 200, horizon=(skyline,) * 8, overhang=Overhang(depth, 1.5))
    site = assess_site(typed_climate(Place(latitude, 0), climate_values(latitude)), surface=surface)
    figures = Figures(site, factor)
    table = figures.periods(surface)
    glance = figures.glance
    assert (table.iloc[1:, :3].sum() == table.iloc[0, :3]).all() and (table >= 0).all(axis=None)
    assert table["shaded"]["year"] == figures.on(surface).value
    assert (glance[["beam", "sky", "ground"]].sum(axis=1) == glance["year"]).all()
    for name, plane in figures.planes.items():
        assert figures.periods(plane)["shaded"]["year"] == glance["year"][name]
    assert figures.orientations[-1, 36] == glance["year"]["South facade"]
    assert skyline or glance["year"]["Flat roof"] == figures.headline["ghi"].value
    assert "nan" not in " ".join(said(site).values())


def test_the_findings_follow_the_hemisphere_and_the_tropics():
    madrid, sydney, nairobi = (said(assess_site(Place(*at))) for at in ((40.4, -3.7), (-33.9, 151.2), (-1.3, 36.8)))
    assert "facing south" in madrid["The best roof"] and "facing north" in sydney["The best roof"]
    assert all(
        "west facade is the most at risk in summer" in each["The facade that overheats"] for each in (madrid, sydney)
    )
    assert "next to nothing" in nairobi["The best roof"] and "rough" in nairobi["How sure"]
    shaded = said(assess_site(Place(-1.3, 36.8), surface=Surface(90, 0, overhang=Overhang(1, 1.5))))
    assert "Jun–Aug" in shaded["What shade costs"]
    assert not any(word in text for text in shaded.values() for word in ("winter", "summer"))


def test_the_wording_follows_the_provenance():
    record = invented()
    assert "is taken as given; its split" in origin_in_words(assess_site(typed_climate(Place(40.4, -3.7), MADRID_GHI)))
    assert "was measured in Jun, and is an estimate in the other" in origin_in_words(assess_site(record))
    assert "measured" not in origin_in_words(assess_site(replace(record, modelled=True)))


def test_a_place_is_set_beside_the_worlds_cities():
    assert how_sunny(700).startswith("A place with little sun: less sun than nearly all")
    assert how_sunny(2600).startswith("A very sunny place: more sun than nearly all")
    madrid = Place(40.4, -3.7)
    assert "about as much as" in how_sunny(1680, madrid) and "Madrid" not in how_sunny(1680, madrid)


def test_the_table_of_cities_is_in_step_with_the_grid():
    for city in json.loads(SUNNINESS_FILE.read_text(encoding="utf-8"))["cities"]:
        grid = climate_for(Place(city["latitude"], city["longitude"]), "grid")
        assert city["ghi"] == pytest.approx(yearly_total(grid.ghi), rel=0.02), "run scripts/build_sunniness.py"


def test_with_bright_mornings_the_sunniest_facade_is_the_one_at_risk():
    record = invented(365, "2021-01-01", place=Place(13.5, 144.8))
    hazy = record.data.mul(np.where(record.sun.solar_time > 12, 0.85, 1), axis=0).assign(temp_air=27.0)
    hazy.loc["2021-06":"2021-08", "temp_air"] = 29.0
    assert "The east facade" in said(assess_site(replace(record, data=hazy)))["The facade that overheats"]
