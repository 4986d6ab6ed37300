from dataclasses import replace

import numpy as np
import pytest

from solarcore import Place, load_example
from solarcore.analysis.carpet import carpet
from tests.support import invented


@pytest.mark.parametrize("clock", [0, 2, 5.5])
def test_the_light_lies_between_sunrise_and_sunset_on_any_clock(clock):
    record = invented(3, "2021-11-01 07:00", 5, Place(-40, -110))
    picture = carpet(record, round(3600 * clock))
    lit = picture.ghi.index[picture.ghi["2021-11-02"] > 0]
    assert [lit[0], lit[-1]] == pytest.approx([picture.sunrise[1], picture.sunset[1]], abs=1 / 6)
    assert (picture.sunrise[1] + picture.sunset[1]) / 2 % 24 == pytest.approx((19.06 + clock) % 24, abs=0.02)
    assert picture.ghi.to_numpy().mean() == pytest.approx(record.data["ghi"].mean())


def test_a_slot_with_a_gap_is_filled_by_the_sun_and_a_missing_day_stays_empty():
    record = invented(3, "2021-03-01 23:00", 1)
    record.data["ghi"] = 0.5 * record.sun.extraterrestrial
    kept = (record.data["ghi"] > 0) & (record.data.index.day != 3)
    whole = carpet(record).ghi
    patchy = carpet(replace(record, data=record.data[kept])).ghi
    assert patchy["2021-03-03"].isna().all()
    assert patchy["2021-03-02"].fillna(0).tolist() == pytest.approx(whole["2021-03-02"].tolist(), abs=0.01)


def test_long_and_stitched_records_stay_small():
    assert carpet(load_example("greensboro")).ghi.shape[1] in (365, 366)
    record = invented(1000, "2020-12-31 23:00")
    table = carpet(record).ghi
    assert table.shape == (24, 500)
    assert np.mean(table) == pytest.approx(record.data["ghi"].mean())
