"""What a comparison shows, and what it cannot."""

import numpy as np

from solarcore.analysis.fitting import FittedModel
from solarcore.analysis.ranking import Ranking
from solarcore.models.record import Maker
from solarcore.study.comparison import LETTERS, Comparison, fitted_latex
from solarcore.study.manuscript import number, one_line
from solarcore.study.notation import Notation, counted, listed

FEW_POINTS = 30
_FEWEST_TO_RANK = 3


def _score(comparison: Comparison, key: str, notation: Notation) -> str:
    row = comparison.scores.loc[key]
    return (
        f"an RMSE of {notation.amount(row['rmse'])} ({row['rrmse']:.1f}% of the mean) and a bias of "
        f"{notation.amount(row['mbe'])}"
    )


def _separation(comparison: Comparison, notation: Notation) -> str:
    points = len(comparison.ranking.observations.table)
    tied = comparison.tied
    count = counted(points, "points")
    others = len(tied) - 1
    if points < _FEWEST_TO_RANK:
        return f"{count} cannot separate any models, so their order means little."
    if not others:
        chance = f" But {count} are few, and other years may give another order." if points < FEW_POINTS else ""
        return f"Every other model did worse in at least 95% of the resamples.{chance}"
    rough = " On so few points even that test is rough, so more may be as good." if points < FEW_POINTS else ""
    widest = notation.amount(comparison.scores["rmse"][tied].max())
    return (
        f"These {count} cannot separate it from {counted(others, 'other models')}, with an RMSE of up to {widest}: "
        f"they are too close to call, and their order may be chance.{rough}"
    )


def _doubtful_coefficients(fit: FittedModel) -> str:
    from scipy.special import stdtrit

    table = fit.table
    unsure = np.flatnonzero(table["coefficient"].abs() < stdtrit(fit.freedom, 0.975) * table["standard_error"])
    names = [f"${LETTERS[at]}$" for at in unsure if at]
    return f" At the 95% level, {listed(names)} cannot be told from zero." if names else ""


def _local_fit(comparison: Comparison, notation: Notation) -> str:
    key = comparison.simplest_fit
    if key is None:
        return "The data could bear no fit of its own."
    fit = comparison.fits[key]
    if key in comparison.tied:
        standing = "The simplest fit that is as good as the best is"
    else:
        standing = "No fit made here is as good. The best of them is"
    ranges = {"kt": ("k_t", fit.kt_range), "sunshine": ("n/N", fit.sunshine_range)}
    spans = [
        f"${symbol}$ from {low:.2f} to {high:.2f}"
        for name, (symbol, (low, high)) in ranges.items()
        if name in fit.model.form.inputs
    ]
    return (
        f"{standing} {fit.name}, ${one_line(fitted_latex(fit, notation.factor))}$. On {fit.blocks} that it never saw, "
        f"it has {_score(comparison, key, notation)}.{_doubtful_coefficients(fit)} It holds for this site and time "
        f"scale only{', and for ' + listed(spans) if spans else ''}."
    )


def _published(comparison: Comparison, notation: Notation) -> str:
    key = comparison.published[0]
    name = comparison.scores["name"][key]
    found = f"Of the models published for other places, the best is {name}, with {_score(comparison, key, notation)}."
    if key == comparison.best:
        return (
            "The best model is a published one, so these forms gain nothing by a local fit." if comparison.fits else ""
        )
    if key in comparison.tied:
        return f"{found} It cannot be told from the best, so this data does not show that another model is needed."
    return f"{found} It did worse than the best in at least 95% of the resamples."


def _at_home(ranking: Ranking, notation: Notation) -> str:
    scores = ranking.table
    best = scores["name"].iloc[0]
    tied = int(scores["tied_with_best"].sum())
    places = [
        "partly on this station" if model.maker is Maker.SOLARCORE else f"on this latitude at {model.fitted_at.name}"
        for model in ranking.models.values()
    ]
    site = " or ".join(dict.fromkeys(places))
    error = f"an RMSE of {notation.amount(scores['rmse'].iloc[0])}"
    if len(scores) == 1:
        return f"“{best}” has {error}. It was fitted {site}, which may flatter it, so it is ranked apart."
    close = f", and {counted(tied - 1, 'others')} cannot be told from it" if tied > 1 else ""
    return (
        f"Another {len(scores)} models were fitted {site}. The best is {best}, with {error}{close}. They are ranked "
        "apart, because a score on the very data that made a model flatters it."
    )


def conclude(comparison: Comparison, notation: Notation) -> list[str]:
    """The paragraphs of a conclusion that claims no more than the resampling supports."""
    fair = comparison.fair.table
    best = comparison.best
    which = "models that were not scored on their own data" if comparison.at_home else "models"
    paragraphs = [
        f"Of {len(fair)} {which}, {fair['name'].iloc[0]} has the lowest error in {notation.quantity}: "
        f"{_score(comparison, best, notation)}. {_separation(comparison, notation)}",
        _local_fit(comparison, notation),
    ]
    if comparison.published:
        paragraphs.append(_published(comparison, notation))
    if comparison.at_home:
        paragraphs.append(_at_home(comparison.at_home, notation))
    leader = fair.loc[fair["gpi"].idxmax()]
    last = f"The performance indicator puts {leader['name']} first, at {number(leader['gpi'], 3)}."
    if best in comparison.fits and len(comparison.fits) > 1:
        last += f" The best of {len(comparison.fits)} fits owes a little to luck, even when it is held out."
    if comparison.scores["efficiency"][best] <= 0:
        last += " No model does better than the plain mean of the measurements."
    return [paragraph for paragraph in (*paragraphs, last) if paragraph]
