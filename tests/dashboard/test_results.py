"""A remembered result is keyed by all of its inputs, and is shared only if it owes nothing to a visitor."""

from dataclasses import fields, replace
from functools import partial

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dashboard.session import results, state, work
from dashboard.session.fingerprint import fingerprint
from dashboard.session.results import remembered
from dashboard.session.room import KeptFile, Work
from solarcore import Place, Surface, fit_model, get_model, load_example, observe, typed_climate
from tests.support import MADRID_GHI, invented

CLIMATE = typed_climate(Place(40.4, -3.7), MADRID_GHI)


@pytest.fixture(autouse=True)
def visitor(monkeypatch):
    tab = Work(work.default_view())
    monkeypatch.setattr(work, "_of_this_tab", lambda: tab)
    monkeypatch.setattr(results, "_shared", {})
    return tab


def anew(*_, **__):
    return Place(0, 0)


def peek():
    return state.view()["lat"]


def test_a_result_is_worked_out_once_for_equal_inputs():
    first = remembered(anew)(CLIMATE, surface=Surface(30))
    again = typed_climate(Place(40.4, -3.7), MADRID_GHI)
    assert remembered(anew)(again, surface=Surface(30), progress=print) is first
    assert remembered(anew)(again, surface=Surface(31)) is not first


@pytest.mark.parametrize("name", [field.name for field in fields(CLIMATE)])
def test_every_field_of_an_input_counts(name):
    changed = replace(CLIMATE)
    object.__setattr__(changed, name, np.arange(12.0))
    assert fingerprint(changed).key != fingerprint(CLIMATE).key


PLAIN = st.recursive(
    st.none() | st.integers(0, 2) | st.text("a', ", max_size=3) | st.binary(max_size=1),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.just("a"), inner),
    max_leaves=4,
)


@given(PLAIN, PLAIN)
def test_keys_are_equal_only_for_equal_content(one, other):
    assert (fingerprint(one).key == fingerprint(other).key) == (one == other)


def test_a_table_is_keyed_by_its_values_labels_and_index():
    table = pd.DataFrame({"a": [1.0, 2.0]})
    tables = [table, table * 2, table.rename(columns={"a": "b"}), table.set_axis([5, 6])]
    assert len({fingerprint(one).key for one in tables}) == len(tables)
    assert fingerprint(table.copy()) == fingerprint(table)


def test_choices_made_after_an_upload_count():
    file = KeptFile("a.obj", b"v 0 0 0")
    before = fingerprint(file).key
    file.choices["unit"] = "ft"
    assert fingerprint(file).key != before


def test_a_function_cannot_carry_or_fetch_an_input_that_is_not_in_its_key():
    def inner():
        return CLIMATE

    for hidden in (inner, lambda: CLIMATE, partial(anew, CLIMATE), Place(0, 0).__repr__):
        with pytest.raises(TypeError):
            remembered(hidden)
    with pytest.raises(RuntimeError, match="Pass them as arguments"):
        remembered(peek)()
    assert peek() == work.default_view()["lat"]


def test_what_owes_anything_to_an_upload_or_a_fit_stays_with_the_visitor(visitor):
    fit = fit_model(observe(invented(), "daily"), "poly1")
    for own in (KeptFile("a.csv", b"1"), invented(), fit.model):
        made = remembered(anew)([CLIMATE, {"deep": own}])
        remembered(anew)(made)
    assert not results._shared and visitor.results


def test_results_on_examples_and_published_models_are_shared(visitor):
    record = remembered(load_example)("hyderabad")
    remembered(anew)(remembered(observe)(record, "monthly"), get_model("page"), CLIMATE)
    assert not visitor.results and len(results._shared) == 3
