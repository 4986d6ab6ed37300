"""Files as people download them."""

import gzip
import io
import zipfile

import numpy as np
import pandas as pd
import pvlib
import pytest

from solarcore import InputError, ReadOptions, check_quality, read_measurements
from tests.support import read, rows_of, said, station

# For each file: format, step in minutes, the first interval's start in UTC, and whether it names its own place.
EXPECTED = {
    "bsrn-lr0100-pay0616.dat": ("BSRN", 1, "2016-06-01 00:00", True),
    "qiq0124.dat.gz": ("BSRN", 1, "2024-01-01 00:00", True),
    "ASP_radiation_2020-02.tab": ("PANGAEA", 1, "2020-02-01 00:00", True),
    "surfrad-slv16001.dat": ("SURFRAD", 1, "2015-12-31 23:59", True),
    "spo21001.dat": ("SURFRAD", 1, "2021-01-01 00:00", True),
    "abq19056.dat": ("SOLRAD", 1, "2019-02-24 23:59", True),
    "msn19056.dat": ("SOLRAD", 1, "2019-02-24 23:59", True),
    "midc_raw_20181018.txt": ("MIDC", 1, "2018-10-18 07:00", False),
    "midc_20181014.txt": ("MIDC", 1, "2018-10-14 07:00", False),
    "SRML-day-EUPO1801.txt": ("SRML", 1, "2018-01-01 08:00", False),
    "produkt_zehn_min_sd_20200101_20201231_05705.txt": ("DWD ten-minute", 10, "2019-12-31 23:50", False),
    "10minutenwerte_SOLAR_01766_akt.zip": ("DWD ten-minute", 10, "2023-06-08 23:50", False),
    "produkt_st_tag_19790101_20220831_05906.txt": ("DWD daily", 1440, "1979-01-01 00:00", False),
    "midas-open_bracknell_1991.csv": ("MIDAS Open", 60, "1990-12-31 23:00", True),
    "2014_ESOLMET.csv": ("Campbell TOA5", 10, "2014-01-01 05:50", False),
    "CPA1701ED.csv": ("SONDA", 1, "2017-01-01 00:00", False),
    "dtu_2016_06.csv": ("table", 1, "2016-06-01 00:00", False),
    "Sodankyla-TRY2020.csv": ("table", 60, "1997-12-31 21:00", False),
    "station07.csv": ("table", 15, "2018-06-30 16:00", False),
    "irradiance_RMIS_NREL.csv": ("table", 5, "2019-02-01 07:00", False),
    "SRRLWeatherdata.csv": ("TMY3-like", 60, "2019-10-01 06:00", True),
    "SAM_Albuquerque_NM.csv": ("SAM CSV", 60, "2019-01-01 07:00", True),
    "cams_radiation_1min_verbose.csv": ("CAMS", 1, "2020-06-01 12:00", True),
    "cams_radiation_monthly.csv": ("CAMS", 43830, "2020-01-01 00:00", True),
    "tmy_45.000_8.000_2005_2023.csv": ("PVGIS", 60, "2017-12-31 23:40:34", True),
    "tmy_45.000_8.000_2005_2023.epw": ("PVGIS EPW", 60, "2017-12-31 23:40:34", True),
    "test_read_psm3.csv": ("NSRDB", 30, "2017-01-01 06:45", True),
    "test_read_psm4.csv": ("NSRDB", 30, "2023-01-01 06:45", True),
    "12839.tm2": ("TMY2", 60, "1962-01-01 05:00", True),
    "723170TYA.CSV": ("TMY3", 60, "1988-01-01 05:00", True),
    "NLD_Amsterdam062400_IWEC.epw": ("EPW", 60, "1994-12-31 23:00", True),
    "SOLARGIS_Almeria_Spain_20210331.csv": ("Solargis", 60, "2020-01-01 00:00", True),
    "solaranywhere_burlington.csv": ("SolarAnywhere", 5, "2021-01-01 05:00", True),
    "POWER_Point_Monthly_20150101_20251231_000d13N_117d50E_UTC.csv": ("NASA POWER", 43830, "2015-01-01 00:00", True),
    "POWER_Point_Hourly_20010101_20011231_090d00S_000d00E_LT.csv": ("SAM CSV", 60, "2000-12-31 10:00", True),
}


def upload(data, name):
    row = next(row for row in rows_of(data / "uploads" / "INDEX.csv") if row["file"] == name)
    options = (
        ReadOptions() if EXPECTED[name][3] or not row["lat"] else ReadOptions(float(row["lat"]), float(row["lon"]))
    )
    return read_measurements(data / "uploads" / name, options), row


@pytest.mark.parametrize("name", EXPECTED)
def test_site_clock_and_unit(data, name):
    record, row = upload(data, name)
    first = record.data.index[record.calendar_order[0]].tz_localize(None)
    assert (record.format, record.step_seconds / 60, first) == (*EXPECTED[name][:2], pd.Timestamp(EXPECTED[name][2]))
    if row["lat"]:
        assert (record.site.latitude, record.site.longitude) == pytest.approx(
            (float(row["lat"]), float(row["lon"])), abs=0.001
        )
    unit = row["units"].split(";")[0].replace("2", "²").replace("/day", " a day")
    assert record.findings["unit"].value == unit or (record.step_seconds == 3600 and unit == "Wh/m²")
    assert said(record, "model with model") == (record.has_diffuse and row["kind"].endswith("modelled"))
    assert not any(
        said(record, alarm) for alarm in ("does not match", "shifts partway", "swapped", "impossible", "at night")
    )


def test_every_other_upload_is_tilted_and_says_so(data):
    others = [row for row in rows_of(data / "uploads" / "INDEX.csv") if row["file"] not in EXPECTED]
    assert len(others) == 2
    for row in others:
        with pytest.raises(InputError, match="tilted plane"):
            read_measurements(data / "uploads" / row["file"])


@pytest.mark.parametrize(
    ("name", "station_id"),
    [
        ("bsrn-lr0100-pay0616.dat", "payerne"), ("qiq0124.dat.gz", "qiqihar"),
        ("ASP_radiation_2020-02.tab", "alice_springs"),
        ("spo21001.dat", "south_pole"), ("produkt_zehn_min_sd_20200101_20201231_05705.txt", "wuerzburg"),
        ("midas-open_bracknell_1991.csv", "bracknell"), ("2014_ESOLMET.csv", "temixco"),
        ("CPA1701ED.csv", "cachoeira_paulista"),
        ("dtu_2016_06.csv", "lyngby"), ("Sodankyla-TRY2020.csv", "sodankyla"),
        ("SAM_Albuquerque_NM.csv", "albuquerque"),
        ("SRRLWeatherdata.csv", "golden"),
    ],
)  # fmt: skip
def test_uploads_agree_with_the_stations(data, name, station_id):
    ours = upload(data, name)[0].data[["ghi", "dhi"]].resample("h").mean()
    theirs = station(data, station_id).data[["ghi", "dhi"]]
    apart = (ours - theirs).dropna()[lambda rows: theirs["ghi"][rows.index] > 20].abs()
    # Golden's two records come from different instruments on one hilltop.
    assert len(apart) > 15 and (apart.median() < (15 if station_id == "golden" else 0.2)).all()


def test_dwd_daily_agrees_with_mannheim(data):
    ours = upload(data, "produkt_st_tag_19790101_20220831_05906.txt")[0].data
    theirs = (
        pd.read_csv(data / "stations" / "daily" / "mannheim.csv.gz", index_col=0, parse_dates=True)
        .tz_localize("UTC")
        .dropna()
    )
    assert ours.loc[theirs.index, ["ghi", "dhi", "sunshine"]].to_numpy() * [0.0864, 0.0864, 24] == pytest.approx(
        theirs.to_numpy(), abs=0.006
    )


@pytest.mark.parametrize(
    ("name", "reader"),
    [
        ("723170TYA.CSV", "read_tmy3"), ("12839.tm2", "read_tmy2"), ("surfrad-slv16001.dat", "read_surfrad"),
        ("abq19056.dat", "read_solrad"),
        ("test_read_psm4.csv", "read_nsrdb_psm4"), ("tmy_45.000_8.000_2005_2023.csv", "read_pvgis_tmy"),
        ("solaranywhere_burlington.csv", "read_solaranywhere"),
    ],
)  # fmt: skip
def test_values_match_pvlibs_readers(data, name, reader):
    record = upload(data, name)[0]
    theirs = getattr(pvlib.iotools, reader)(data / "uploads" / name)[0].rename(columns=str.lower)
    np.testing.assert_allclose(
        record.data[["ghi", "dhi", "dni"]].iloc[record.calendar_order], theirs[["ghi", "dhi", "dni"]]
    )


def test_service_answers_are_files_too(data):
    services = data / "services"
    assert read_measurements(services / "pvgis_tmy_45N_8E.json").data.equals(
        upload(data, "tmy_45.000_8.000_2005_2023.csv")[0].data
    )
    assert read_measurements(services / "pvgis_MRcalc_45N_8E.json").data["ghi"].iloc[0] == pytest.approx(56910 / 744)
    forest = read_measurements(services / "power_climatology_RE_blackforest_ghi_dhi.json")
    assert (forest.data.iloc[5] * 0.024).tolist() == pytest.approx([5.87, 2.88])
    assert read_measurements(services / "power_climatology_RE_ankara_2018_2024.csv").data["ghi"].iloc[
        0
    ] == pytest.approx(1966.6 / 24)
    for name in ("power_monthly_regional_RE_uae_ghi.csv", "power_monthly_regional_AG_athens.json"):
        with pytest.raises(InputError, match="single"):
            read_measurements(services / name)


def test_power_hours_are_in_the_zone_of_the_longitude():
    text = (
        "-BEGIN HEADER-\nNASA/POWER Hourly Data\nDates (month/day/year): 06/01/2020 through 06/01/2020 in LST\n"
        "Location: Latitude  40.4   Longitude -93.6\nParameter(s):\nALLSKY_SFC_SW_DWN     All Sky Irradiance (Wh/m^2)\n"
        "-END HEADER-\nYEAR,MO,DY,HR,ALLSKY_SFC_SW_DWN\n2020,6,1,10,5\n2020,6,1,11,-99\n2020,6,1,12,-999\n"
    )
    ghi = read(text, None).data["ghi"]
    assert ghi.index[0] == pd.Timestamp("2020-06-01 16:00Z") and ghi.isna().tolist() == [False, True, True]


def test_the_failing_plant_sensor_is_caught_by_quality_control(data):
    record = upload(data, "station07.csv")[0]
    assert check_quality(record).failing().sum() > 100 and said(record, "diffuse column is faulty")


def test_several_files_of_one_station_in_any_wrapping(data):
    whole = (data / "uploads" / "dtu_2016_06.csv").read_bytes()
    header, *lines = whole.splitlines(keepends=True)
    early = header + b"".join(lines[:4000])
    late = header + b"".join(lines[3900:])
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as bundle:
        for name, content in {
            "b.csv": early,
            "a.csv.gz": gzip.compress(late),
            "readme.txt": b"About this station",
        }.items():
            bundle.writestr(name, content)
    options = ReadOptions(55.79, 12.53)
    for source in ([late, early], archive.getvalue()):
        assert read_measurements(source, options).data.equals(read_measurements(whole, options).data)
    with pytest.raises(InputError, match="differ in their place"):
        read_measurements([data / "uploads" / "abq19056.dat", data / "uploads" / "msn19056.dat"])
