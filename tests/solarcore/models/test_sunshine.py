"""The variants of Ångström–Prescott, against their sources' own figures and against a real station."""

import numpy as np
import pytest

from solarcore import ReadOptions, get_model, observe, rank_models, read_measurements
from solarcore.models.published import sunshine


@pytest.mark.parametrize(
    ("model_id", "overcast", "half_sunny"),
    [
        ("penman", 0.18, 0.455),
        ("glover_mcculloch", 0.145, 0.405),
        ("rietveld", 0.18, 0.49),
        ("ogelman", 0.195, 0.4975),
        ("muzathik", 0.2207, 0.48315),
    ],
)
def test_clearness_at_sixty_degrees_south(model_id, overcast, half_sunny):
    given = {"sunshine": np.array([0, 0.5]), "extraterrestrial": 1, "latitude": -60}
    assert get_model(model_id).predict(given) == pytest.approx([overcast, half_sunny])


def test_ogelmans_slope_in_full_sunshine_is_the_papers():
    kt = get_model("ogelman").unclipped({"sunshine": np.array([0.999, 1.001]), "extraterrestrial": 1})
    assert np.diff(kt) / 0.002 == pytest.approx(0.392)


def test_each_is_within_an_eighth_of_mannheims_months(data):
    record = read_measurements(data / "stations" / "daily" / "mannheim.csv.gz", ReadOptions(49.5062, 8.5585))
    table = rank_models(observe(record, "monthly", diffuse=False), sunshine.MODELS).table
    assert len(table) == 5
    assert table["rrmse"].max() < 12.5
