"""Real files whose names, units or clocks mislead."""

import pandas as pd
import pytest

from solarcore import InputError, ReadOptions, read_measurements
from tests.support import rows_of, said

WEATHER = {
    "fluxnet_TA_F_as_fahrenheit.csv": {"temp_air": 27.2},
    "knmi_etmgeg_tenths.txt": {"temp_max": 2.5, "sunshine": 1.61 / 24, "humidity": 0.91},
}


def opened(data, name, folder="misread", **options):
    row = next(row for row in rows_of(data / folder / "INDEX.csv") if row["file"] == name)
    place = (float(row["lat"]), float(row["lon"])) if row["lat"] else ()
    return read_measurements(data / folder / name, ReadOptions(*place, **options))


def test_each_reads_right_given_at_most_its_place(data):
    rows = [row for row in rows_of(data / "misread" / "INDEX.csv") if row["right_ghi_kwh_m2"]]
    assert len(rows) == 17
    for row in rows:
        record = opened(data, row["file"], station="#1" if "ideam" in row["file"] else None)
        assert record.data.index[0] == pd.Timestamp(row["right_first_start_utc"]), row["file"]
        assert record.step_seconds / 60 == float(row["right_step_minutes"])
        for name in ("ghi", "dhi"):
            right = row[f"right_{name}_kwh_m2"]
            assert record.total_kwh_m2(name) == (pytest.approx(float(right), rel=0.002) if right else None), row["file"]
        for name, mean in WEATHER.get(row["file"], {}).items():
            assert record.data[name].mean() == pytest.approx(mean, rel=0.01)


def test_a_row_for_each_station_asks_which(data):
    with pytest.raises(InputError, match="3 stations"):
        opened(data, "ideam_stations_by_month.csv")


def test_both_pvgis_conventions(data):
    brisbane = opened(data, "pvgis_brisbane_local_time.epw.gz")
    assert brisbane.zone == 10 and said(brisbane, "local standard time") and not brisbane.doubts
    epw, csv = (opened(data, f"pvgis_before_offset_line.{kind}.gz") for kind in ("epw", "csv"))
    # The same place's newer file states 0.1761 h.
    assert epw.data.index.equals(csv.data.index) and said(csv, "11 minutes past")


def test_dwd_before_2000_and_surfrads_flag_2(data):
    old = opened(data, "dwd_ten_minute_1996_cet.txt.gz")
    assert old.data.index[0] == pd.Timestamp("1995-12-31 23:50Z") and said(old, "CET before 2000")
    flagged = opened(data, "surfrad_flag_2.dat.gz")
    clean = opened(data, "surfrad-slv16001.dat", "uploads")
    assert flagged.set_aside == 240 and flagged.data["dhi"].dropna().equals(
        clean.data["dhi"][flagged.data["dhi"].notna()]
    )
