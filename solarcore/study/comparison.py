"""Fit some forms, rank the fits beside the published models, and choose one to recommend."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from solarcore.analysis.fitting import FittedModel, fit_model, folds
from solarcore.analysis.observations import Observations
from solarcore.analysis.ranking import Ranking, rank_models
from solarcore.errors import InputError
from solarcore.models.catalogue import models_for
from solarcore.models.record import Maker, Model
from solarcore.study.forms import StudyForm, distinct_forms, doubtful_letters, usual_forms

MOST_PUBLISHED = 10  # in the printed ranking
MOST_AT_HOME = 3
FEWEST_TO_RECOMMEND = 6  # points; as many as a straight line needs
_MOST_DRAWN = 4
_LEAST_FOLDS = 3


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """`ranking` holds every model. `at_home` holds those that may have been fitted on this very data, and `fair`
    the others. Models are known by their ids.
    """

    fits: dict[str, FittedModel]
    chosen: bool  # whether the user chose the forms
    refused: Counter[str]  # why forms could not be fitted, and how many
    ranking: Ranking
    fair: Ranking
    at_home: Ranking | None

    def __repr__(self) -> str:
        return f"<Comparison of {len(self.ranking.table)} models, {len(self.fits)} of them fitted here>"

    @cached_property
    def scores(self) -> pd.DataFrame:
        return self.ranking.table.set_index("id")

    @property
    def points(self) -> int:
        return len(self.ranking.observations.table)

    @property
    def best(self) -> str:
        return self.fair.table["id"].iloc[0]

    @property
    def tied(self) -> list[str]:
        """Those that cannot be told from `best`, with it first."""
        return self.fair.table.query("tied_with_best")["id"].tolist()

    def made_by(self, maker: Maker) -> list[str]:
        """One maker's models in the fair ranking, best first."""
        return [key for key in self.fair.table["id"] if self.fair.models[key].maker is maker]

    @cached_property
    def firm_fits(self) -> list[str]:
        """The fits with no term that could be dropped, best first."""
        return [key for key in self.made_by(Maker.USER) if not doubtful_letters(self.fits[key])]

    @cached_property
    def recommended(self) -> str | None:
        """The simplest firm fit that is as good as the best. Failing that, the best model that is no doubtful fit."""
        if self.points < FEWEST_TO_RECOMMEND:
            return None
        as_good = [key for key in self.firm_fits if key in self.tied]
        if as_good:
            return min(as_good, key=lambda key: self.fits[key].curve.freedom)
        return next((key for key in self.fair.table["id"] if key in self.firm_fits or key not in self.fits), None)

    @property
    def printed(self) -> list[str]:
        """What the document's ranking shows: the fits, the best published models and solarcore's best."""
        shown = {*self.fits, *self.made_by(Maker.PAPER)[:MOST_PUBLISHED], *self.made_by(Maker.SOLARCORE)[:1]}
        return [key for key in self.fair.table["id"] if key in shown]

    @property
    def printed_at_home(self) -> list[str]:
        return [] if self.at_home is None else self.at_home.table["id"].tolist()[:MOST_AT_HOME]

    @property
    def printed_models(self) -> list[Model]:
        """The catalogue's models that the document names."""
        return [self.ranking.models[key] for key in self.printed + self.printed_at_home if key not in self.fits]

    @property
    def drawn(self) -> list[str]:
        """The few models that the figures name. If none is a plain curve in kt, the best such is added."""
        wanted = [self.recommended, self.best, *self.made_by(Maker.PAPER)[:1], *self.firm_fits[:1]]
        drawn = [key for key in dict.fromkeys(wanted) if key]
        curves = [key for key in self.printed if self.fair.models[key].inputs == {"kt"}]
        if not set(curves) & set(drawn):
            drawn += curves[:1]
        return drawn[:_MOST_DRAWN]

    @cached_property
    def rmse_of_choosing(self) -> float:
        """The RMSE when each held-out part is estimated by the model that wins on the other parts.

        The winner's own score is flattered, since the same points chose it. This one is not. NaN if parts are too few.
        """
        observations = self.fair.observations
        fold, _ = folds(observations)
        if len(np.unique(fold)) < _LEAST_FOLDS:
            return np.nan
        measured = observations.inputs[self.fair.target]
        errors = (self.fair.estimate(key) - measured for key in self.fair.table["id"])
        squares = np.array([np.bincount(fold, error**2) for error in errors])  # by model and fold
        elsewhere = squares.sum(axis=1, keepdims=True) - squares
        winners = elsewhere.argmin(axis=0)
        return float(np.sqrt(squares[winners, np.arange(len(winners))].sum() / len(measured)))


def _fit_each(
    observations: Observations, forms: Sequence[StudyForm], prefix: str
) -> tuple[dict[str, FittedModel], Counter[str]]:
    """The fits by model id, named "Fit 1" onwards; and why the other forms failed."""
    fits: dict[str, FittedModel] = {}
    refused: Counter[str] = Counter()
    for form in forms:
        if form.inputs - set(observations.table):
            refused["the data lack their inputs"] += 1
            continue
        output = None if form.shape.of_global else form.output
        try:
            fit = fit_model(observations, form.shape_key, output, name=f"{prefix} {len(fits) + 1}")
        except InputError:
            refused["the points are too few or too alike"] += 1
        else:
            fits[fit.model.id] = fit
    return fits, refused


def compare(observations: Observations, form_keys: Sequence[str] = (), prefix: str = "Fit") -> Comparison:
    """Rank, by RMSE, some fitted forms and every catalogue model of the observations' scale.

    Fits are scored only on points that they did not see. Observations without diffuse compare models of global.
    If `form_keys` names no form of that quantity, the usual ones are fitted.
    """
    of_global = "dhi" not in observations.table
    chosen = distinct_forms(form_keys, of_global)
    fits, refused = _fit_each(observations, chosen or usual_forms(observations), prefix)
    held_out = {key: fit.held_out for key, fit in fits.items() if fit.held_out is not None}
    models = [*(fit.model for fit in fits.values()), *models_for(observations.scale, of_global)]
    ranking = rank_models(observations, models, "rmse", held_out)
    for key in fits.keys() - ranking.models.keys():
        refused["their inputs have too many gaps"] += 1
        del fits[key]

    home = [model for key, model in ranking.models.items() if ranking.in_sample(key)]
    away = [model for model in ranking.models.values() if model not in home]
    if not home or not away:
        return Comparison(fits, bool(chosen), refused, ranking, ranking, None)
    fair = rank_models(ranking.observations, away, "rmse", ranking.held_out)
    at_home = rank_models(ranking.observations, home, "rmse")
    return Comparison(fits, bool(chosen), refused, ranking, fair, at_home)
