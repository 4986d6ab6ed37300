"""Intermediate figures that the totals would hide."""

import numpy as np
import pandas as pd
import pytest

from solarcore import (
    Panels,
    Place,
    Surface,
    assess_site,
    load_example,
    panel_yield,
    read_skyline,
    split_global,
    sun,
    typed_climate,
)
from solarcore.site.hours.build import hourly_year
from solarcore.site.hours.formats import weather_file
from solarcore.site.hours.real import onto
from solarcore.site.hours.year import Calendar
from solarcore.site.surfaces.skyline import skyline_in_words
from solarcore.site.year.day_spread import likely_days
from tests.solarcore.site.test_hourly_year import typical
from tests.support import GRAZ, MADRID_GHI, invented, record_of

MADRID = typed_climate(Place(40.4, -3.7), MADRID_GHI)


@pytest.mark.parametrize("mean", [0.25, 0.5, 0.68])
def test_the_likely_days_average_to_the_month(mean):
    kt, light = likely_days({"kt_month": np.array(mean), "kt_clear_month": np.array(0.72)})
    days = light / kt
    assert (
        days @ kt / days.sum() == pytest.approx(mean, abs=0.002) and 0.05 < kt.min() < 0.08 and 0.73 < kt.max() < 0.76
    )


def test_the_sun_path_holds_the_beam_at_the_suns_position():
    site = assess_site(MADRID, "page")
    june = site.sun_path.query("month == 'Jun'")
    level = (june["dni"] * np.sin(np.radians(june["elevation"]))).sum() / 2 / 1000
    assert level == pytest.approx(site.monthly["beam"]["Jun"], rel=0.005)
    morning = june.set_index("solar_time").loc[9.25]
    assert [morning["elevation"], morning["azimuth"]] == pytest.approx(sun.direction(40.4, 23.1, -41.25), abs=0.3)


def test_an_hourly_model_sees_hours_however_fine_the_record():
    minutes = invented(30, minutes=10)
    flicker = minutes.data[["ghi"]].mul(np.resize([0.75, 1.25], len(minutes.data)), axis=0)
    fine = record_of(flicker.to_dict("list"), "2021-06-01", 10)
    hours = record_of(flicker.resample("h").mean().to_dict("list"), "2021-06-01", 60)
    expected = split_global(hours, "erbs").monthly["dhi"][5]
    assert assess_site(fine, "erbs").monthly["dhi"]["Jun"] == pytest.approx(expected, rel=0.003)
    assert split_global(fine, "erbs").monthly["dhi"][5] != pytest.approx(expected, rel=0.01)


def test_an_hour_that_straddles_two_is_shared_by_the_sun():
    calendar = Calendar(GRAZ, 1.0)
    starts = int(pd.Timestamp("2021-01-01 00:30").timestamp()) + 3600 * np.arange(8760)
    above = sun.over_intervals(starts, 3600, GRAZ.latitude, GRAZ.longitude).extraterrestrial
    assert onto(calendar, starts, above, True) == pytest.approx(calendar.sun.extraterrestrial, abs=6)


def test_the_inverter_clips_at_five_sixths_of_the_panels_and_the_range_adds_the_equipment():
    site = assess_site(typed_climate(Place(-23, -68), 0.8 * sun.extraterrestrial_monthly(-23)))
    lossless, usual = (panel_yield(site, Panels(1, losses_percent=loss), Surface(23, 0)) for loss in (0, 30))
    assert (
        4 < usual.losses_percent["inverter"] < 4.8
        and lossless.losses_percent["inverter"] > usual.losses_percent["inverter"] + 1.5
    )
    flat = panel_yield(site, Panels(1), Surface()).yearly
    assert np.log(flat.high / flat.value) == pytest.approx(1.645 * np.hypot(0.04, 0.015))


def test_a_sam_file_warns_of_missing_temperature_only_when_it_is_missing():
    at_sea = assess_site(typed_climate(Place(40.4, -40), MADRID_GHI))  # where the grid has no temperature to lend
    bare, whole = (weather_file(hourly_year(each), "sam").warnings for each in (at_sea, typical()))
    assert any("no air temperature" in text for text in bare) and not any("temperature" in text for text in whole)


def test_a_list_of_heights_runs_clockwise_from_north():
    heights = [0.0] * 36
    heights[9] = 20.0
    found = read_skyline("\n".join(map(str, heights)).encode(), 45).heights
    assert 360 * np.argmax(found) / len(found) == 90 and skyline_in_words(found).endswith("20° to the east")


def test_a_record_of_months_gets_generated_hours_that_keep_its_diffuse():
    year = hourly_year(assess_site(load_example("hyderabad")))
    assert not year.real.any() and year.total("dhi") == pytest.approx(878, abs=2)


def test_the_dimmest_months_keep_their_real_hours():
    site = assess_site(load_example("sand_point"))
    assert site.monthly["ghi"].min() < 1 and site.real_hours
