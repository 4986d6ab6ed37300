"""The shape of the errors behind the ranges, and the shipped sizes at real stations."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from benchmarks import walls
from benchmarks.ranges.cases import Truth
from benchmarks.stations import load_stations
from solarcore import Place, assess_site, typed_climate
from solarcore.climate.monthly import SourceKind
from solarcore.site.doubt.errors import Size, model_errors, shipped, source_errors, weather_errors
from solarcore.site.year.sunlight import recommended_chain
from tests import support
from tests.support import climate_values, said

EVEN = typed_climate(Place(0, 30), climate_values(0, 0.5))


def test_a_seasons_error_is_shared_with_its_neighbours_across_the_new_year():
    seasonal = Size(0, 0.1).covariance()
    assert np.diag(seasonal) == pytest.approx(0.01) and np.linalg.eigvalsh(seasonal).min() > 0
    assert seasonal[0, 11] == seasonal[0, 1] == seasonal[5, 6] > 3 * seasonal[0, 3] > 100 * seasonal[0, 6]
    assert Size(0.1, 0).covariance() == pytest.approx(np.full((12, 12), 0.01))


def test_each_source_has_its_own_size_and_cloud_enlarges_it():
    def january(kind, climate=EVEN):
        return np.sqrt(source_errors(replace(climate, kind=kind), shipped())[0, 0])

    grid, satellite = (np.hypot(size.lasting, size.seasonal) for size in (shipped().grid, shipped().satellite))
    kinds = (SourceKind.TYPED, SourceKind.POWER, SourceKind.GRID, SourceKind.ESTIMATED, SourceKind.ISLAND)
    assert [january(kind) for kind in kinds] == pytest.approx([0, satellite, grid, 1.3 * grid, 1.5 * grid])
    assert january(SourceKind.GRID, typed_climate(EVEN.place, climate_values(0, 0.7))) < 0.6 * grid


def test_weather_averages_out_over_the_years_and_a_small_share_is_less_sure():
    one, four = (weather_errors(np.full(12, 0.5), np.full(12, years), shipped()) for years in (1, 4))
    assert one.ghi[0, 0] == pytest.approx(shipped().weather.lasting ** 2 + shipped().weather.seasonal ** 2)
    assert four.ghi == pytest.approx(one.ghi / 4) and four.dhi == pytest.approx(one.dhi / 4)
    clear, half, overcast = (model_errors(np.full(12, share), 1, shipped())[0, 0] for share in (0.25, 0.5, 1))
    assert clear == pytest.approx(2 * half) and overcast == pytest.approx(half / 2)


def test_a_sky_unlike_every_stations_gets_a_wider_range_and_a_warning():
    def reach(site):
        return np.log(site.headline["dhi"].high / site.total("dhi")) * np.sqrt(site.headline["share"].value)

    familiar = assess_site(typed_climate(Place(40.05, -88.37), climate_values(40.05, 0.52)))
    tibet = assess_site(typed_climate(Place(33, 88, altitude=5000), climate_values(33, 0.7)))
    assert said(tibet, "unlike that of any station") and not said(familiar, "unlike")
    assert reach(tibet) > 1.3 * reach(familiar)


def test_the_shipped_ranges_hold_about_nine_in_ten_and_are_not_vague(data):
    rows = []
    for station in load_stations(data / "stations"):
        truth = Truth(station, recommended_chain())
        if not station.doubtful and truth.months.all():
            site = assess_site(station.monthly_climate())
            found = [(site.estimate_on(surface), truth.days @ real) for _, surface, real in truth.on_surfaces]
            found.append((site.headline["dhi"], truth.days @ station.dhi))
            rows += [(each.low <= real <= each.high, (each.high - each.low) / 2 / real) for each, real in found]
    held, width = pd.DataFrame(rows).mean()
    assert len(rows) > 150 and 0.85 < held < 0.98 and width < 0.1


def test_the_default_sky_is_the_one_that_measured_walls_favour(data):
    table = walls.summary(walls.wall_errors(data / "tilted")).set_index(["surface", "start"])
    for start, most in (("hours of global and diffuse", 4), ("monthly global", 10)):
        errors = table.loc["walls", start][["Isotropic", "Hay–Davies", "Perez"]]
        assert errors.idxmin() == "Hay–Davies" and errors.min() < most


def test_bracknells_dull_year_lies_in_the_grids_range(data):
    measured = assess_site(support.station(data, "bracknell"))
    likely = assess_site(measured.place).headline["ghi"]
    assert likely.low < measured.total("ghi") < likely.value
