"""Fit every form that the data can bear, and rank the fits beside the published models."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from solarcore.analysis.fitting import SHAPES, FittedModel, Shape, fit_model
from solarcore.analysis.observations import Observations
from solarcore.analysis.ranking import Ranking, rank_models
from solarcore.errors import InputError
from solarcore.models.catalogue import models_for
from solarcore.models.record import Maker, Output
from solarcore.models.terms import TERMS

LETTERS = "abcdefgh"
_MOST_DRAWN = 4


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """`ranking` holds every model. `at_home` holds those that may have been fitted on this very data, and `fair`
    the others.
    """

    fits: dict[str, FittedModel]  # by model id
    refused: dict[str, int]  # why forms could not be fitted, and how many
    ranking: Ranking
    fair: Ranking
    at_home: Ranking | None

    def __repr__(self) -> str:
        return f"<Comparison of {len(self.ranking.table)} models, {len(self.fits)} of them fitted here>"

    @cached_property
    def scores(self) -> pd.DataFrame:
        return self.ranking.table.set_index("id")

    @property
    def best(self) -> str:
        return self.fair.table["id"].iloc[0]

    @property
    def tied(self) -> list[str]:
        """Those that cannot be told from `best`, with it first."""
        return self.fair.table.query("tied_with_best")["id"].tolist()

    @property
    def published(self) -> list[str]:
        """The papers' models from other places, best first."""
        return [key for key in self.fair.table["id"] if self.fair.models[key].maker is Maker.PAPER]

    @property
    def simplest_fit(self) -> str | None:
        """The fit with the fewest coefficients among those tied with the best or, if none is, the best fit."""
        tied = [key for key in self.tied if key in self.fits]
        if not tied:
            return next((key for key in self.fair.table["id"] if key in self.fits), None)
        return min(tied, key=lambda key: len(self.fits[key].coefficients) + len(self.fits[key].curve.breaks))

    @property
    def drawn(self) -> list[str]:
        """The few models that the figures name."""
        home = None if self.at_home is None else self.at_home.table["id"].iloc[0]
        wanted = [self.simplest_fit, self.best, *self.published[:1], home]
        curves = [key for key in self.fair.table["id"] if self.fair.models[key].inputs == {"kt"}]
        if set(curves) & set(wanted):
            curves = [key for key in curves if key in self.published]
        return [key for key in dict.fromkeys([*wanted, *curves[:1]]) if key][:_MOST_DRAWN]


def _forms(of_global: bool) -> dict[tuple, tuple[str, Shape, Output]]:
    """Each distinct form once. The sums are tried for both k and Hd/H0, as Khalil (2022) does."""
    forms: dict[tuple, tuple[str, Shape, Output]] = {}
    for key, shape in SHAPES.items():
        if shape.of_global == of_global:
            both = shape.curve.family == "sum" and not of_global and _in_one_power_series(shape.curve.terms)
            # ln(s²) is twice ln(s), so it gives the same fit.
            terms = frozenset(term.replace("ln(s^2)", "ln(s)") for term in shape.curve.terms)
            for output in (Output.K, Output.HD_H0) if both else (shape.output,):
                forms.setdefault((shape.curve.family, terms, output), (key, shape, output))
    return forms


def _in_one_power_series(terms: tuple[str, ...]) -> bool:
    return len(terms) > 1 and terms[2:] == tuple(f"{terms[1]}^{power}" for power in range(2, len(terms)))


def fit_every_form(observations: Observations, prefix: str = "Fit") -> tuple[dict[str, FittedModel], dict[str, int]]:
    """The fits by model id, named "Fit 1" onwards; and the reasons for which other forms failed, with their counts."""
    of_global = "dhi" not in observations.table
    fits: dict[str, FittedModel] = {}
    refused: dict[str, int] = {}
    for key, shape, output in _forms(of_global).values():
        needed = {name for term in shape.curve.terms for name in TERMS[term].inputs}
        try:
            fit = fit_model(observations, key, None if of_global else output, name=f"{prefix} {len(fits) + 1}")
            fits[fit.model.id] = fit
        except InputError:
            reason = "lack of their inputs" if needed - set(observations.table) else "too few or too similar points"
            refused[reason] = refused.get(reason, 0) + 1
    return fits, refused


def compare_all(observations: Observations, prefix: str = "Fit") -> Comparison:
    """Rank, by RMSE, every form that can be fitted and every catalogue model of the observations' scale.

    Fits are scored only on points that they did not see. Observations without diffuse compare models of global.
    """
    fits, refused = fit_every_form(observations, prefix)
    held_out = {key: fit.held_out for key, fit in fits.items() if fit.held_out is not None}
    models = [*(fit.model for fit in fits.values()), *models_for(observations.scale, "dhi" not in observations.table)]
    ranking = fair = rank_models(observations, models, "rmse", held_out)
    home = [model for key, model in ranking.models.items() if ranking.in_sample(key)]
    at_home = None
    if 0 < len(home) < len(ranking.models):
        away = [model for model in ranking.models.values() if model not in home]
        fair, at_home = (rank_models(ranking.observations, part, "rmse", ranking.held_out) for part in (away, home))
    if patchy := [key for key in fits if key not in ranking.models]:
        refused["gaps in their inputs"] = len(patchy)
    return Comparison({key: fit for key, fit in fits.items() if key not in patchy}, refused, ranking, fair, at_home)


def coefficient_factor(fit: FittedModel, unit_factor: float) -> float:
    """Only a form that gives irradiation itself has coefficients with a unit."""
    return unit_factor if fit.output is Output.GHI else 1.0


def form_latex(fit: FittedModel) -> str:
    """The fit's equation, with letters for its coefficients."""
    curve = fit.curve
    left = fit.model.latex.split(" = ")[0]
    terms = [TERMS[term].latex for term in curve.terms] + [f"(k_t - {at:g})_+" for at in curve.breaks]

    def summed(letters: str) -> str:
        return " + ".join(rf"{a}\,{term}" if term else a for a, term in zip(letters, terms, strict=False))

    if curve.family == "logistic":
        return rf"{left} = 1/(1 + \exp({summed(LETTERS)}))"
    if curve.family == "half_years":
        return rf"{left} = {summed(LETTERS)} \text{{ in the warming half-year, else }} {summed(LETTERS[len(terms) :])}"
    return f"{left} = {summed(LETTERS)}"


def fitted_latex(fit: FittedModel, unit_factor: float) -> str:
    """The fit's equation, with its coefficients rounded as in the table."""
    values = np.array(fit.coefficients) * coefficient_factor(fit, unit_factor)
    rounded = [round(value, 6 if abs(value) < 0.05 else 4) for value in values.tolist()]
    return f"{fit.model.latex.split(' = ')[0]} = {fit.curve.form(rounded).latex()}"
