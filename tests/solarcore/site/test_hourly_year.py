import gzip
import io
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pvlib
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solarcore import InputError, Place, assess_site, read_measurements, typed_climate
from solarcore.climate.pvgis_site import PvgisYear
from solarcore.site.hours.build import hourly_year
from solarcore.site.hours.epw import read_base, replaced_epw
from solarcore.site.hours.formats import format_of, weather_file
from solarcore.site.hours.year import Calendar, standard_offset
from solarcore.sky.perez_efficacy import daylight
from tests.support import GRAZ, MADRID_GHI, climate_values, invented, station

DELHI = Place(28.6, 77.2, "=Delhi, “India”")


@cache
def generated(place=DELHI, seed=0):
    return hourly_year(assess_site(typed_climate(place, climate_values(place.latitude))), seed=seed)


@cache
def typical(place=GRAZ):
    """What PVGIS would send of a hazy sky: instants ten minutes after each whole hour of UTC."""
    stamps = pd.date_range("2001-01-01", periods=8760, freq="h", tz="UTC")
    sun = pvlib.solarposition.ephemeris(stamps + pd.Timedelta(minutes=10), place.latitude, place.longitude)
    ghi = 700 * np.maximum(np.cos(np.radians(sun["zenith"].to_numpy())), 0)
    weather = {"temp_air": stamps.hour + 0.0, "relative_humidity": 50.0, "pressure": 97000.0, "wind_speed": 3.0}
    hours = pd.DataFrame({"ghi": ghi, "dhi": ghi / 2, "dni": 350.0, "wind_direction": 350.0} | weather, stamps)
    return PvgisYear(place, hours, 1 / 6, False, 300.0, "A typical year", "Its credit.")


def daily_clearness(year):
    above = year.calendar.sun.extraterrestrial
    return year.data["ghi"].to_numpy().reshape(-1, 24).sum(axis=1) / above.reshape(-1, 24).sum(axis=1)


def solar_noon(year):
    return np.average(year.calendar.sun.solar_time, weights=year.data["ghi"])


@settings(max_examples=12)
@given(st.floats(-89, 89), st.floats(-180, 180), st.floats(0.2, 0.78), st.integers(0, 99))
def test_generated_hours_are_possible_and_keep_each_month(latitude, longitude, kt, seed):
    site = assess_site(typed_climate(Place(latitude, longitude), climate_values(latitude, kt)))
    year = hourly_year(site, seed=seed)
    data = year.data
    sun = year.calendar.sun
    assert len(data) == 8760 and year.kind == "generated" and "generated" in year.notes[-1]
    assert (data["dhi"] >= 0).all() and (data["ghi"] <= sun.extraterrestrial + 1e-6).all()
    assert (data["dni"] <= sun.normal).all()
    assert (data["dhi"] + data["dni"] * sun.cos_zenith).to_numpy() == pytest.approx(data["ghi"].to_numpy())
    # Beside polar night, the almanac's sun and the textbook's differ on whether there is any light.
    slack = 0.1 if abs(latitude) > 60 else 1e-3
    for name in ("ghi", "dhi"):
        assert year.monthly(name) == pytest.approx(site.monthly[name].to_numpy(), abs=slack)


def test_the_seed_decides_the_days():
    assert generated.__wrapped__().data.equals(generated().data)
    assert abs(np.corrcoef(daily_clearness(generated()), daily_clearness(generated(seed=1)))[0, 1]) < 0.3
    with pytest.raises(InputError, match="seed"):
        generated(seed=-1)


@pytest.mark.parametrize("name", ["wuerzburg", "golden"])
def test_days_vary_and_persist_as_at_a_station(data, name):
    real = assess_site(station(data, name))
    ours, theirs = (
        daily_clearness(hourly_year(site)) for site in (assess_site(typed_climate(real.place, real.climate.ghi)), real)
    )
    assert ours.std() == pytest.approx(theirs.std(), rel=0.15)
    assert pd.Series(ours).autocorr() == pytest.approx(pd.Series(theirs).autocorr(), abs=0.15)


@pytest.mark.parametrize(
    ("place", "hours"), [(DELHI, 5.5), (Place(-33.9, 151.2), 10), (Place(39.5, 76), 5), (Place(-13.8, -171.8), -11)]
)
def test_the_clock_is_standard_time_unless_that_is_far_from_the_sun(place, hours):
    assert standard_offset(place) == hours


def test_real_hours_stay_as_they_are_and_the_rest_is_generated():
    record = invented(31, "2021-07-01")
    holed = record.data.copy()
    holed.iloc[10 * 24 + 11] = holed.iloc[20 * 24 : 22 * 24] = np.nan
    year = hourly_year(assess_site(replace(record, data=holed)))
    noon = holed.dropna().query("ghi > 300")
    assert year.data.loc[noon.index, ["ghi", "dhi"]].to_numpy() == pytest.approx(noon.to_numpy())
    assert year.data["ghi"][holed.index[10 * 24 + 11]] == pytest.approx(record.data["ghi"].iloc[10 * 24 + 11], rel=0.1)
    assert year.data.notna().all(axis=None) and 0.8 < year.generated_share < 0.9
    assert year.kind.startswith("measured and") and "Aug–Jun are generated" in " ".join(year.notes)


def test_the_notes_give_the_share_filled_in_and_the_distance_from_the_assessment():
    record = invented(365 + 59, "2021-01-01")
    data = record.data.copy()
    data.loc["2022", ["ghi", "dhi"]] *= 0.6
    data.loc["2021-06-10":"2021-06-13"] = np.nan
    site = assess_site(replace(record, data=data))
    year = hourly_year(site)
    notes = " ".join(year.notes)
    ghi = year.data["ghi"]
    june = ghi[(ghi.index.month == 6) & ghi.index.day.isin([10, 11, 12, 13])]
    assert f"they hold {june.sum() / ghi.sum():.1%} of" in notes
    assert f"global is {ghi.sum() / 1000 / site.total('ghi') - 1:+.1%} from" in notes
    assert "a month more than once" in notes
    assert "more than once" not in " ".join(hourly_year(assess_site(invented(62, "2021-12-01"))).notes)


def test_scattered_hours_of_measured_diffuse_are_kept_unless_a_model_is_chosen():
    record = invented(30, "2021-06-01")
    patchy = replace(record, data=record.data.assign(dhi=record.data["dhi"].where(record.data.index.day % 4 == 0)))
    own = patchy.data.query("dhi > 100")["dhi"]
    site = assess_site(patchy)
    year = hourly_year(site)
    assert year.data["dhi"][own.index].to_numpy() == pytest.approx(own.to_numpy())
    assert year.total("dhi") == pytest.approx(site.total("dhi"), rel=0.002)
    assert (hourly_year(assess_site(patchy, "erbs")).data["dhi"][own.index] - own).abs().mean() > 10


def test_a_leap_year_keeps_its_dates():
    record = invented(60, "2020-02-01")
    year = hourly_year(assess_site(record))
    assert year.data["ghi"]["2001-03-02 11:00Z"] == record.data["ghi"]["2020-03-02 11:00Z"]


@pytest.mark.parametrize("place", [GRAZ, DELHI, Place(-33.9, 151.2)])
def test_pvgis_keeps_its_total_and_its_noon_on_the_local_clock(place):
    year = hourly_year(typical(place))
    assert year.total("ghi") == pytest.approx(typical(place).hours["ghi"].sum() / 1000, rel=1e-3)
    assert solar_noon(year) == pytest.approx(12, abs=1 / 60) and year.kind == "given"


@pytest.mark.parametrize("kind", ["csv", "wea", "sam", "epw"])
def test_our_reader_reads_each_format_back(kind):
    year = hourly_year(typical(DELHI))
    record = read_measurements(weather_file(year, kind).content, DELHI if kind == "csv" else None)
    assert (record.site.latitude, record.site.longitude) == (28.6, 77.2)
    assert (record.starts % 86400 == year.calendar.starts % 86400).all()
    for name in ("ghi", "dhi"):
        assert record.total_kwh_m2(name) == pytest.approx(year.total(name), rel=0.005)


def test_pvlib_finds_the_weather_in_our_epw():
    content = weather_file(hourly_year(typical()), "epw").content
    data, meta = pvlib.iotools.read_epw(io.StringIO(content.decode()))
    assert (meta["TZ"], meta["altitude"], len(data), set(data["minute"])) == (1, 300, 8760, {60})
    # The hour from 20:00 to 21:00 here ends at 20:00 UTC. At 20 °C and 50%, tables give a dew point of 9.3 °C.
    evening = data.iloc[20]
    assert [evening[name] for name in ("temp_air", "temp_dew", "wind_speed", "wind_direction")] == [20, 9.3, 3, 350]
    assert 100 < data["global_hor_illum"].sum() / data["ghi"].sum() < 125


def test_illuminance_matches_a_published_weather_file():
    theirs, _ = pvlib.iotools.read_tmy3(Path(pvlib.__file__).parent / "data" / "723170TYA.CSV")
    ours = daylight(theirs, Calendar(Place(36.1, -79.95), -5).sun, theirs["temp_dew"].to_numpy())
    columns = {"global": "GH illum (lx)", "direct": "DN illum (lx)", "diffuse": "DH illum (lx)"}
    # The file gives its older months in hundreds of lux.
    in_lux = (theirs["GH illum (lx)"] > 20 * theirs["ghi"]).to_numpy()
    for name, column in columns.items():
        assert ours[name][in_lux].sum() == pytest.approx(theirs[column][in_lux].sum(), rel=0.03)


def test_no_weather_is_invented():
    with pytest.raises(InputError, match="never invented"):
        weather_file(generated(), "epw")
    bare = weather_file(generated(), "sam")
    windy = weather_file(generated(), "sam", wind_speed=3)
    assert b"Wspd" not in bare.content and b"RH" not in bare.content and "no wind" in bare.warnings[0]
    assert b"wind assumed by the user" in windy.content and windy.content.endswith(b",3.0\n")
    assert b"generated" in bare.content and b",0,Delhi India,-," in bare.content


def windy(record, days=None):
    """With 2 m/s before noon UTC and 6 m/s after it, on its first `days`."""
    speeds = pd.Series(np.where(record.data.index.hour < 12, 2.0, 6.0), record.data.index)
    return replace(record, data=record.data.assign(wind_speed=speeds.iloc[: days and days * 24]))


def test_a_short_records_wind_is_kept_and_stands_for_the_other_hours():
    record = windy(invented(61, "2021-06-01"))
    record.data.loc["2021-06-10", "wind_speed"] += 3
    year = hourly_year(assess_site(record))
    wind = year.data["wind_speed"]
    measured = record.data["wind_speed"].iloc[:-1]  # the last hour is in August by the local clock
    assert wind[measured.index].to_numpy() == pytest.approx(measured.to_numpy())
    assert wind[["2021-02-01 03:00Z", "2021-02-01 15:00Z"]].to_numpy() == pytest.approx([2 + 3 / 61, 6 + 3 / 61])
    assert f"lacks wind for {1 - 61 / 365:.0%} of the hours" in year.notes[-1]
    made = weather_file(year, "sam")
    assert b"Wspd" in made.content and b"wind filled in" in made.content and not made.warnings
    assert "is not used" in weather_file(year, "sam", wind_speed=3).warnings[0]


def test_goldens_seven_months_of_wind(data):
    record = read_measurements(data / "uploads" / "SRRLWeatherdata.csv")
    year = hourly_year(assess_site(record))
    assert year.data["wind_speed"].mean() == pytest.approx(record.data["wind_speed"].mean(), rel=0.02)
    assert year.provenance["wind_speed"].modelled_share == pytest.approx(5 / 12, abs=0.03)


def test_daily_wind_is_kept_as_means():
    hours = windy(invented(61, "2021-06-01"))
    days = replace(hours, data=hours.data.resample("D").mean(), step_seconds=86400)
    year = hourly_year(assess_site(days))
    assert year.data["wind_speed"].to_numpy() == pytest.approx(4)
    assert "no hours of wind" in year.notes[-1]


def test_too_little_wind_is_left_out_with_a_word():
    year = hourly_year(assess_site(windy(invented(30, "2021-06-01"), days=3)))
    assert "wind_speed" not in year.data and "under 7 days" in year.notes[-1]


def test_a_latitude_alone_gives_no_file_and_no_borrowed_temperature():
    year = hourly_year(assess_site(typed_climate(Place(40.4, 0, longitude_known=False), MADRID_GHI)))
    assert "temp_air" not in year.data
    with pytest.raises(InputError, match="latitude alone"):
        weather_file(year)


def test_a_suspect_source_is_named_in_the_files():
    site = assess_site(typed_climate(Place(40.4, -3.7), 0.6 * np.array(MADRID_GHI)))
    year = hourly_year(site)
    assert year.notes[0] == site.check.warnings[0]
    for kind in ("wea", "sam"):
        assert b"SUSPECT" in weather_file(year, kind).content[:200]


def test_an_epw_takes_the_measured_sunlight_and_keeps_the_rest():
    original = weather_file(hourly_year(typical()), "epw").content
    record = invented(30, "2021-06-01")
    site = assess_site(replace(record, data=record.data[["ghi"]]))
    before, after = (
        pvlib.iotools.read_epw(io.StringIO(content.decode()))[0]
        for content in (original, replaced_epw(site, read_base(("mine.epw", original)))[1])
    )
    june = after["month"] == 6
    assert replaced_epw(site, read_base(("mine.epw", original)))[0].notes[-2].startswith("On 30 days")
    assert after[~june].equals(before[~june])
    weather = ["temp_air", "temp_dew", "relative_humidity", "wind_speed", "ghi_infrared", "total_sky_cover"]
    assert after[weather].equals(before[weather])
    assert after["ghi"][june].to_numpy()[1:] == pytest.approx(record.data["ghi"].to_numpy()[:-1], abs=0.51)
    bright = after[june & (after["ghi"] > 100)]
    assert (bright["global_hor_illum"] / bright["ghi"]).between(85, 140).all()


@pytest.mark.parametrize(
    "edit",
    [
        gzip.compress,
        lambda content: b"Weather of Graz\r\n" + content,
        lambda content: content.replace(b"\r\n", b",note,v2\r\n", 1),
        lambda content: content.replace(b"\r\n", b",5,0\r\n", 1),
    ],
)
def test_an_epw_is_taken_as_the_reader_takes_it(edit):
    plain = weather_file(hourly_year(typical()), "epw").content
    base = read_base(("mine.epw", edit(plain)))
    assert base.utc_offset == 1 and (base.rows == read_base(("mine.epw", plain)).rows).all()


def test_an_epw_that_does_not_fit_is_refused():
    content = weather_file(hourly_year(typical()), "epw").content
    far = assess_site(invented(place=Place(52, 5)))
    with pytest.raises(InputError, match="km from the measurements"):
        replaced_epw(far, read_base(("mine.epw", content)))
    with pytest.raises(InputError, match="hourly or finer"):
        replaced_epw(assess_site(typed_climate(Place(40.4, -3.7), MADRID_GHI)), read_base(("mine.epw", content)))
    with pytest.raises(InputError, match="whole year"):
        read_base(("short.epw", b"\n".join(content.splitlines()[:2000])))
    with pytest.raises(InputError, match="not a plain EPW"):
        read_base(("other.csv", b"time,ghi\n"))


def test_the_name_gives_the_format():
    assert [format_of(name) for name in ("a.CSV", "a.sam.csv", "x.csv/a.wea", "a.epw")] == ["csv", "sam", "wea", "epw"]
    with pytest.raises(InputError, match="not known"):
        format_of("year.txt")
