"""The hourly year that the page offers is the library's, for the page's own settings."""

import pytest

from dashboard.ui import show
from solarcore import assess_site, climate_for, hourly_year, weather_file
from solarcore.places import named_place
from tests.dashboard.drawing import draw, text_of


@pytest.mark.parametrize(("kind", "wind"), [("sam", 2.5), ("wea", None)])
def test_the_file_follows_the_seed_the_format_and_the_wind(monkeypatch, kind, wind):
    offered = {}
    monkeypatch.setattr(show, "download", lambda _, make, name, key, **__: offered.update({key: make}))
    app = draw(
        "site", f"lat=46.5&lon=11.35&source=grid&tab=download&weather_format={kind}&weather_seed=7&weather_wind=2.5"
    )
    year = hourly_year(assess_site(climate_for(named_place(46.5, 11.35), "grid")), seed=7)
    assert offered["hourly_year"]() == weather_file(year, kind, wind_speed=wind).content
    assert year.notes[0] in text_of(app)
