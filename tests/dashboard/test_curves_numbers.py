"""The numbers in the tabs for fitting and quality, against sums made here."""

import re

import numpy as np
import pytest

from solarcore import check_quality, load_example, observe
from solarcore.analysis.quality import TESTS
from tests.dashboard.drawing import draw


@pytest.mark.parametrize(("unit", "per_kwh"), [("kWh/m2", 1), ("MJ/m2", 3.6)])
def test_a_fit_of_global_shows_its_coefficients_and_their_errors_in_the_chosen_unit(unit, per_kwh):
    app = draw("measurements", f"example=graz&view=fit&form=gago&scale=monthly&show_unit={unit}")
    shown = next(frame.value for frame in app.dataframe if "Coefficient" in frame.value)
    months = observe(load_example("graz"), "monthly", diffuse=False).inputs
    coefficients, covariance = np.polyfit(months["temp_air"], months["ghi"] * per_kwh, 2, cov=True)
    assert shown["Coefficient"].tolist() == pytest.approx(coefficients[::-1])
    assert shown["Standard error"].tolist() == pytest.approx(np.sqrt(np.diag(covariance))[::-1])


def test_each_quality_test_accounts_for_every_row():
    record = load_example("graz")
    counts = check_quality(record).counts()
    assert any(count["not_testable"] for count in counts.values())
    labels = [box.label for box in draw("measurements", "example=graz&view=quality").checkbox]
    for key, count in counts.items():
        label = next(label for label in labels if label.startswith(f"{TESTS[key].name}:"))
        shown = [int(text.replace(",", "")) for text in re.findall(r"([\d,]+) (?:fail|pass|not testable)", label)]
        assert shown == [count["fail"], count["pass"], count["not_testable"]]
        assert sum(shown) == len(record.data)
