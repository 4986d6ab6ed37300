import json

import numpy as np
import pytest

from solarcore import Place, climate_for
from solarcore.months import yearly_total
from solarcore.places import largest_cities
from solarcore.site.sunniness import SUNNINESS_FILE, how_sunny

TABLE = json.loads(SUNNINESS_FILE.read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def big_cities():
    return np.array([yearly_total(climate_for(city, "grid").ghi) for city in largest_cities(TABLE["count"])])


@pytest.mark.parametrize(
    ("percentile", "words"), [(20, "less sun than 8 in 10"), (50, "more sun than half"), (70, "more sun than 7 in 10")]
)
def test_the_rank_is_that_among_the_grids_big_cities(big_cities, percentile, words):
    assert words in how_sunny(np.percentile(big_cities, percentile))


def test_the_city_that_is_named_gets_as_much():
    cities = {city["name"]: Place(city["latitude"], city["longitude"]) for city in TABLE["cities"]}
    for total in (1050, 1450, 1800, 2150):
        name = how_sunny(total).removesuffix(".").partition("about as much as ")[2]
        assert yearly_total(climate_for(cities[name], "grid").ghi) == pytest.approx(total, rel=0.045)
