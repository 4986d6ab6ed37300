"""The results of comparing models at one station: the fits, the ranking and the figures."""

from collections.abc import Sequence

import pandas as pd

from solarcore.analysis.ranking import Ranking
from solarcore.models.published.global_irradiation import TROPICS_WARNING, unreliable_in_tropics
from solarcore.models.record import Maker, Output
from solarcore.statistics import statistics
from solarcore.study.comparison import MOST_PUBLISHED, Comparison
from solarcore.study.figures import Estimates, add_error_figures, ratio_figure
from solarcore.study.forms import COEFFICIENT_DIGITS, LETTERS, coefficient_factor, fitted_latex, form_latex
from solarcore.study.manuscript import Equation, Study, Table
from solarcore.study.notation import Notation
from solarcore.study.tables import TableColumn, scores_table, statistics_columns, table_of


def _fitted_rmse(comparison: Comparison, key: str) -> float:
    """On the points that the fit saw."""
    inputs = comparison.ranking.observations.inputs
    target = comparison.ranking.target
    base = inputs["ghi" if target == "dhi" else "extraterrestrial"]
    return statistics(comparison.fits[key].model.predict(inputs) * base, inputs[target])["rmse"]


def _fits_note(comparison: Comparison, notation: Notation) -> str:
    fits = comparison.fits.values()
    notes = []
    if any(fit.curve.breaks for fit in fits):
        notes.append("$(x)_+$ is $x$ where that is positive, and 0 elsewhere.")
    if notation.total != "H" and any(fit.output is Output.HD_H0 for fit in fits):
        notes.append("$H_d/H_0$ stands for the same ratio at this time scale, $I_d/I_0$.")
    if any(fit.output is Output.GHI for fit in fits):
        notes.append(f"A form in temperature gives $H$ in {notation.unit}, from $T$ in °C.")
    if any(fit.curve.family == "half_years" for fit in fits):
        notes.append("The warming half-year is January to June in the north, and July to December in the south.")
    return " ".join(notes)


def _fits_table(comparison: Comparison, notation: Notation, name: str) -> Table:
    fits = comparison.fits
    coefficients = []
    errors = []
    for fit in fits.values():
        scale = coefficient_factor(fit, notation.factor)
        letters = [f"${letter}$" for letter in LETTERS[: len(fit.coefficients)]]
        coefficients.append(dict(zip(letters, scale * fit.table["coefficient"], strict=True)))
        errors.append(dict(zip(letters, scale * fit.table["standard_error"], strict=True)))
    columns = [
        TableColumn("Model", [fit.name for fit in fits.values()]),
        TableColumn("Form", [f"${form_latex(fit)}$" for fit in fits.values()]),
        TableColumn("Firm", ["yes" if key in comparison.firm_fits else "no" for key in fits]),
        *(TableColumn(letter, values, COEFFICIENT_DIGITS) for letter, values in pd.DataFrame(coefficients).items()),
        TableColumn("RMSE, fitted", [notation.factor * _fitted_rmse(comparison, key) for key in fits], notation.digits),
        TableColumn("RMSE, held out", notation.factor * comparison.scores["rmse"][list(fits)], notation.digits),
    ]
    caption = (
        f"The forms fitted, with their coefficients ± standard errors. RMSE is of {notation.quantity}, in "
        f"{notation.unit}."
    )
    return table_of(name, caption, columns, _fits_note(comparison, notation), pd.DataFrame(errors))


def _rows(comparison: Comparison, ranking: Ranking, keys: Sequence[str] | None = None) -> pd.DataFrame:
    """Some rows of a ranking, with each fit's form after its name."""
    table = ranking.table if keys is None else ranking.table[ranking.table["id"].isin(keys)]
    forms = {key: f"{fit.name}: ${form_latex(fit)}$" for key, fit in comparison.fits.items()}
    return table.assign(name=[forms.get(key, name) for key, name in zip(table["id"], table["name"], strict=True)])


def _what_is_printed(comparison: Comparison, table: str) -> str:
    count = len(comparison.fair.table)
    if len(comparison.printed) == count:
        return f"{table} ranks the models."
    published = min(len(comparison.made_by(Maker.PAPER)), MOST_PUBLISHED)
    return (
        f"{table} shows {len(comparison.printed)} of the {count} models ranked, with the {published} best published "
        "ones among them. The workbook holds them all."
    )


def _by_the_indicator(comparison: Comparison) -> str:
    table = comparison.fair.table
    leader = table.loc[table["gpi"].idxmax()]
    if leader["id"] == comparison.best:
        return "The GPI puts the same model first as the RMSE does."
    return f"The GPI, which also weighs bias, puts {leader['name']} first."


def add_tables(study: Study, comparison: Comparison, notation: Notation, suffix: str = "") -> None:
    """The fits and the ranking, in print and in full. `suffix` tells a second comparison's sheets from the first's."""
    sentences = []
    if comparison.fits:
        study.add(
            f"{study.next_table} gives the fits. Where the held-out error is far above the fitted one, the form is too "
            "free for the data.",
            _fits_table(comparison, notation, f"Fits{suffix}"),
        )
        sentences.append("Every statistic of a fit is held out.")
    if len(comparison.fair.table) > 1:
        sentences.append(_by_the_indicator(comparison))
    models = comparison.ranking.models.values()
    latitude = comparison.ranking.observations.place.latitude
    if not notation.of_diffuse and any(unreliable_in_tropics(model, latitude) for model in models):
        study.cite("Gago et al. 2011")
        sentences.append(TROPICS_WARNING)
    study.add(
        " ".join([_what_is_printed(comparison, study.next_table), *sentences]),
        scores_table(_rows(comparison, comparison.fair, comparison.printed), notation, f"Ranking{suffix}", "Models"),
    )
    study.extra_tables.append(
        scores_table(_rows(comparison, comparison.fair), notation, f"All statistics{suffix}", "Every model", every=True)
    )
    if comparison.recommended in comparison.fits:
        fit = comparison.fits[comparison.recommended]
        study.add(f"The recommended model is {fit.name}:", Equation(fitted_latex(fit, notation.factor)))
    if comparison.at_home:
        about = "Models that may have been fitted on these same data"
        best = _rows(comparison, comparison.at_home, comparison.printed_at_home)
        study.add(
            f"A score on the data that made a model flatters it. Models that may have seen these data are therefore "
            f"ranked apart, and {study.next_table} gives the best.",
            scores_table(best, notation, f"Not held out{suffix}", about),
        )
        whole = scores_table(comparison.at_home.table, notation, f"All not held out{suffix}", about, every=True)
        study.extra_tables.append(whole)


def _agreement_table(comparison: Comparison, notation: Notation) -> Table:
    scores = comparison.scores.loc[comparison.drawn]
    ratio = "k" if notation.of_diffuse else "k_t"
    columns = [
        TableColumn("Model", scores["name"]),
        *statistics_columns(scores, ("r", "se", "slope"), notation),
        TableColumn(f"RMSE of ${ratio}$", scores["k_rmse"], 3),
        *statistics_columns(scores, ("clipped_percent", "outside_range_percent"), notation),
    ]
    caption = f"More statistics of the models in the figures. SE is in {notation.unit}."
    note = "The last two columns are shares of the points. A model whose range is not known counts as within it."
    return table_of("Agreement", caption, columns, note)


def add_figures(study: Study, comparison: Comparison, notation: Notation) -> None:
    """The leading models, seen against the data."""
    ranking = comparison.fair
    by_name = {model.name: model for model in ranking.models.values()}
    estimates = Estimates(
        ranking.observations.table,
        {name: ranking.estimate(model.id) for name, model in by_name.items()},
        [ranking.models[key].name for key in comparison.drawn],
        notation,
    )
    text = f"{study.next_figure} shows the leading models against the data, and {study.next_table} says more of them."
    if comparison.fits.keys() & comparison.drawn:
        text += " A fit's curve is that of all the points; its estimates are held out."
    study.add(text, ratio_figure(estimates, by_name), _agreement_table(comparison, notation))
    add_error_figures(study, estimates)
