"""The observations and rankings that the visitor's settings describe."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import pandas as pd
import streamlit as st

from dashboard.charts.readout import Readout
from dashboard.session import state, work
from dashboard.ui import snippets
from dashboard.views.record import RecordChoice
from solarcore import Model, Scale, check_quality, correct_shadow_band, models_for, observe, rank_models, split_global
from solarcore.analysis.observations import Observations, rejected_points
from solarcore.analysis.quality import Quality
from solarcore.analysis.ranking import Ranking
from solarcore.analysis.split import Split
from solarcore.measurements import Measurements


@dataclass
class Analysis:
    source: RecordChoice
    as_read: Measurements
    scale: Scale

    @property
    def ring(self) -> tuple[float, float] | None:
        view = state.view()
        return (view["ring_width"], view["ring_radius"]) if view["ring"] and self.as_read.has_diffuse else None

    @cached_property
    def _checked(self) -> tuple[Measurements, Quality]:
        def check() -> tuple[Measurements, Quality]:
            with st.spinner("Checking the data's quality"):
                record = correct_shadow_band(self.as_read, *self.ring) if self.ring else self.as_read
                return record, check_quality(record)

        record, quality = self.source.remember("quality", self.ring, check)
        return record, Quality(quality.flags, frozenset(state.view()["skip"]))

    @property
    def record(self) -> Measurements:
        """After any shadow-band correction."""
        return self._checked[0]

    @property
    def readout(self) -> Readout:
        return Readout(self.as_read, state.view()["show_unit"])

    @property
    def quality(self) -> Quality:
        return self._checked[1]

    def _key(self, *more: object) -> tuple:
        return self.ring, state.view()["skip"], state.view()["lowest_sun"], *more

    def observations(self, diffuse: bool = True) -> Observations:
        def average() -> Observations:
            with st.spinner("Averaging the data"):
                return observe(record, self.scale, quality, state.view()["lowest_sun"], diffuse)

        record, quality = self._checked
        return self.source.remember("observations", self._key(self.scale, diffuse), average)

    def python(self, *lines: str, diffuse: bool | None = True) -> str:
        """Code that makes `quality` and, unless `diffuse` is None, `observations`, and then runs `lines`."""
        view = state.view()
        made = [f"record = {self.source.code}"]
        if self.ring:
            made.append(f"record = sc.correct_shadow_band(record, {self.ring[0]}, {self.ring[1]})")
        made.append(f"quality = sc.check_quality(record, skip={list(view['skip'])!r})")
        if diffuse is not None:
            settings = f"lowest_sun={view['lowest_sun']}" + ("" if diffuse else ", diffuse=False")
            made.append(f"observations = sc.observe(record, {str(self.scale)!r}, quality, {settings})")
        return snippets.short(*made, *lines)

    def rejected(self) -> pd.DataFrame:
        return self.source.remember("rejected", self._key(), lambda: rejected_points(*self._checked, most=150))

    def split(self, model: Model, tune: bool) -> Split:
        def estimate() -> Split:
            with st.spinner("Splitting"):
                return (
                    split_global(self.record, model, True, self.quality) if tune else split_global(self.as_read, model)
                )

        return self.source.remember("split", (model, self._key() if tune else None), estimate, model.private)

    def fit_key(self, diffuse: bool) -> str:
        """Names the observations, so that a fit's held-out predictions are used on them alone."""
        return repr((self.source.key, self._key(self.scale, diffuse)))

    def ranking(self, extra: Sequence[Model] = (), diffuse: bool = True) -> Ranking:
        """All models of the scale, with the visitor's fits and any others that they chose."""
        observations = self.observations(diffuse)
        fits = [fit for fit in state.fits().values() if fit.scale is self.scale and fit.model.gives_global != diffuse]
        models = tuple(dict.fromkeys([*models_for(self.scale, not diffuse), *(fit.model for fit in fits), *extra]))
        made_on = work.notes("fitted_on")
        held_out = {
            f.model.id: f.held_out
            for f in fits
            if f.held_out is not None and made_on.get(f.model.id) == self.fit_key(diffuse)
        }

        def rank() -> Ranking:
            with st.spinner("Scoring the models"):
                return rank_models(observations, models, state.view()["rank"], held_out)

        private = any(model.private for model in models)
        return self.source.remember("ranking", self._key(self.scale, models, state.view()["rank"]), rank, private)
