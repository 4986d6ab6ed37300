import numpy as np
import pandas as pd
import pytest

from solarcore import InputError, Place, Scale, get_model, load_example, observe, typed_climate, typical_inputs
from solarcore.models.catalogue import CATALOGUE
from solarcore.models.inputs import CONDITIONS, INPUTS, WEATHER, in_chain
from solarcore.models.own import fitted as own
from solarcore.models.terms import TERMS
from solarcore.site.year.mean_days import chain_inputs
from tests.support import MADRID_GHI, invented

NOT_INPUTS = {"time", "ghi", "dhi", "k"}


def _observed(scale):
    record = invented(2, minutes=10) if scale is Scale.MINUTE else load_example("greensboro")
    return observe(record, scale).inputs


def test_every_input_of_a_model_or_a_term_is_declared():
    assert {name for taker in (*CATALOGUE.values(), *TERMS.values()) for name in taker.inputs} <= INPUTS.keys()
    assert {about.condition for about in INPUTS.values()} == {"", *CONDITIONS}
    assert all(INPUTS[name].need for name in WEATHER)


@pytest.mark.parametrize("scale", Scale)
def test_a_record_gives_only_declared_inputs_and_all_that_our_models_take(scale):
    given = _observed(scale)
    assert given.keys() - NOT_INPUTS <= INPUTS.keys()
    for model in own.MODELS:
        assert model.scale is not scale or model.inputs <= given.keys(), model.id


def test_drawn_curves_give_only_declared_inputs():
    assert typical_inputs(np.array([0.5])).keys() <= INPUTS.keys()


@pytest.mark.parametrize(("scale", "by_hour"), [(Scale.MONTHLY, False), (Scale.MONTHLY_HOURLY, True)])
def test_the_chain_gives_exactly_what_is_declared(scale, by_hour):
    climate = typed_climate(Place(40.4, -3.7), MADRID_GHI).with_sunshine([6] * 12)
    assert chain_inputs(climate, by_hour).keys() == in_chain(scale)


def test_a_series_keeps_its_index_and_others_are_matched_to_it():
    kt = pd.Series([0.3, 0.5, 0.7], pd.date_range("2024-06-01", periods=3, freq="h", tz="Asia/Kolkata"))
    model = get_model("reindl2")
    heights = pd.Series([10, 30, 60], kt.index)
    k = model.k(kt, elevation=heights[::-1])
    assert k.index.equals(kt.index) and k.tolist() == model.k(kt.to_numpy(), elevation=[10, 30, 60]).tolist()
    assert get_model("erbs").k(kt.to_frame("roof"))["roof"].iloc[1] == pytest.approx(0.65915, abs=1e-4)
    with pytest.raises(InputError, match="index of elevation repeats"):
        model.k(kt, elevation=pd.concat([heights, heights]))


def test_a_model_prints_in_one_line():
    assert repr(get_model("erbs")) == f"<Model erbs: {get_model('erbs').name}; hourly>"
