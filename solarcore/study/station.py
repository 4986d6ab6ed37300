"""The study of one station: many models, tables of statistics and a few figures."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from solarcore.analysis.observations import (
    LOWEST_SUN_DEGREES,
    WITHIN_DAY,
    Observations,
    observe,
    usual_unit,
    without_diffuse,
)
from solarcore.analysis.periods import COMPLETENESS_RULE
from solarcore.analysis.quality import Quality, check_quality
from solarcore.errors import InputError
from solarcore.measurements import Measurements
from solarcore.models.catalogue import CATALOGUE
from solarcore.models.record import Maker, Model, Scale
from solarcore.models.references import reference_for
from solarcore.study import method, tables
from solarcore.study.comparison import Comparison, compare_all, fitted_latex
from solarcore.study.conclusion import conclude
from solarcore.study.figures import Estimates, error_figures, ratio_figure
from solarcore.study.manuscript import Equation, Heading, Paragraph, Study, literal
from solarcore.study.notation import Notation, counted, listed, notation_for


def study_station(
    record: Measurements,
    scale: Scale | str | None = None,
    unit: str | None = None,
    quality: Quality | None = None,
    lowest_sun: float = LOWEST_SUN_DEGREES,
    notes: Sequence[str] = (),
) -> Study:
    """Fit and rank every model on one station's record, and write up the result.

    Parameters
    ----------
    record : Measurements
        Without diffuse, the study is of global from sunshine or temperature.
    scale : Scale or str, optional
        By default the file's own, hourly at finest.
    unit : str, optional
        Such as "MJ/m2", for every table and figure. By default the file's own.
    quality : Quality, optional
        By default, every test.
    lowest_sun : float
        Degrees. Values within a day that have a lower sun are left out.
    notes : sequence of str
        Sentences for the method, on what was done to the record beforehand.

    Returns
    -------
    Study
        Its `tables`, `figures`, `conclusion`, `warnings` and `references`.

    References
    ----------
    The design is that of Nwokolo & Otse 2019 and Khalil 2022, with held-out scores added.
    """
    quality = quality or check_quality(record)
    observations = observe(record, scale, quality, lowest_sun, record.has_diffuse)
    comparison = _compare(observations, record.warnings)
    unit = unit or usual_unit(record, observations.scale)
    notation = notation_for(observations, unit)
    scored = comparison.ranking.observations
    title = f"Models of {notation.quantity} at {literal(record.site.name or record.site.title)}: {notation.values}"
    study = Study(title, notation.unit, len(scored.table), warnings=list(dict.fromkeys(comparison.ranking.warnings)))
    _add_data(study, record, scored, notation)
    study.add(Heading("Method"))
    method.add_definitions(study, notation, record.monthly, "sunshine" in observations.table)
    _add_quality(study, record, quality, notation, lowest_sun, notes)
    _add_fitting(study, comparison)
    method.add_statistics(study, notation)
    _add_results(study, comparison, notation)
    models = list(comparison.ranking.models.values())
    if notation.of_diffuse and observations.scale not in WITHIN_DAY:
        models += _add_global(study, observations, unit)
    study.conclusion = conclude(comparison, notation)
    if record.modelled:
        study.conclusion.append(
            "This file's values were themselves modelled. The scores show which model is most like that one, not "
            "which is nearest to the real sky."
        )
    study.add(Heading("Conclusion"), *study.conclusion)
    add_appendix(study, models)
    return study


def _compare(observations: Observations, warnings: Sequence[str]) -> Comparison:
    try:
        return compare_all(observations)
    except InputError as error:
        if "dhi" in observations.table:
            raise
        raise InputError(
            f"{without_diffuse(warnings)} Name that column; or, to study global light instead, give sunshine hours "
            "or temperature and choose the daily or monthly scale.",
            "columns",
        ) from error


def _add_data(study: Study, record: Measurements, observations: Observations, notation: Notation) -> None:
    rows = observations.table
    place = record.site
    first = rows["time"].min()
    last = rows["time"].max()
    dated = not (record.typical_year or record.undated)
    span = ""
    if dated and observations.scale is not Scale.MONTHLY_HOURLY:
        style = {Scale.MONTHLY: "%Y-%m", Scale.ANNUAL: "%Y"}.get(observations.scale, "%Y-%m-%d")
        span = f", from {first:{style}} to {last:{style}}" if first != last else ""
    position = replace(place, name="").title
    share = f" and the diffuse fraction {tables.mean_ratio(rows, 'dhi', 'ghi'):.3f}" if notation.of_diffuse else ""
    study.add(
        Heading("Data"),
        f"The record “{literal(record.name or place.title)}” is from {position} and has "
        f"{counted(len(record.data), 'rows')}. The study uses {counted(len(rows), 'points')}: {notation.values}{span} "
        f"({study.next_table}). Over all of them the clearness index is "
        f"{tables.mean_ratio(rows, 'ghi', 'extraterrestrial'):.3f}{share}.",
    )
    if len(rows) <= tables.MOST_PRINTED_POINTS or observations.scale is Scale.ANNUAL:
        study.add(tables.points_table(observations, notation, "Data", dated))
    else:
        study.add(tables.monthly_table(observations, notation))
        study.extra_tables.append(tables.points_table(observations, notation, "Points", dated))
    add_cautions(study)


def add_cautions(study: Study) -> None:
    if study.warnings:
        study.add("Cautions:", *(Paragraph(literal(warning), bullet=True) for warning in study.warnings))


def _add_quality(
    study: Study, record: Measurements, quality: Quality, notation: Notation, lowest_sun: float, notes: Sequence[str]
) -> None:
    study.add(Heading("Reading and quality control", 2))
    if record.findings:
        read = [f"{topic.capitalize()}: {finding.value}." for topic, finding in record.findings.items()]
        study.add("The file was read as follows.", *(Paragraph(literal(line), bullet=True) for line in read))
    for note in notes:
        if "Drummond" in note:
            study.cite("Drummond 1956")
        study.add(literal(note))
    failing = int(quality.failing(global_only=not notation.of_diffuse).sum())
    dark = f"with the sun under {lowest_sun:g}°" if notation.scale in WITHIN_DAY else "in polar night"
    gaps = "" if record.monthly or notation.scale is Scale.MINUTE else f" {COMPLETENESS_RULE}"
    study.add(
        f"The tests of {study.next_table}, which include BSRN's limits ({study.cite('Long & Shi 2008')}), set aside "
        f"{counted(failing, 'rows')}. Points {dark}, or with no light measured, were left out.{gaps}",
        tables.quality_table(quality),
    )


def _add_fitting(study: Study, comparison: Comparison) -> None:
    fits = list(comparison.fits.values())
    ranking = comparison.ranking
    sources = ("Nwokolo & Otse 2019", "Khalil 2022") if ranking.target == "dhi" else ("Gago et al. 2011",)
    refused = listed([f"{count} for {reason}" for reason, count in comparison.refused.items()])
    text = (
        f"The data could bear {counted(len(fits), 'forms')}, fitted by least squares. Those tried include the forms of "
        f"{listed([study.cite(source) for source in sources])}."
    )
    if refused:
        text += f" Others were left out: {refused}."
    if fits:
        text += (
            f" Each fit is scored on data that it never saw: whole {fits[0].blocks} are held out in turn, and the form "
            f"is fitted again on the rest. {' '.join(dict.fromkeys(fit.error_method for fit in fits))}"
        )
    reasons = [key for key in ranking.not_scored if key in CATALOGUE]
    study.add(
        Heading("Models", 2),
        text,
        f"Beside them stand {counted(len(ranking.models) - len(fits), 'models')} of this time scale from solarcore's "
        "catalogue, with their coefficients unchanged (see the appendix)."
        + (f" Another {len(reasons)} need inputs that the data lacks, or are unusable as printed." if reasons else "")
        + " All are scored on the same points. A model counts as too close to call if it matches or beats the best in "
        "over 5% of bootstrap resamples, which draw whole days, months or years.",
    )


def _add_results(study: Study, comparison: Comparison, notation: Notation) -> None:
    ranking = comparison.ranking
    scores = comparison.scores
    study.add(Heading("Results"))
    if comparison.fits:
        study.add(
            Heading("Fitted models", 2),
            f"{study.next_table} gives the fits. Where the held-out error is far above the fitted one, the form is too "
            "free for the data.",
            tables.fits_table(comparison, notation, "Fits"),
        )
    study.add(
        Heading("Ranking", 2),
        f"{study.next_table} ranks the models. Each fit's statistics, there and in the figures, are held out.",
        *tables.ranking_tables(comparison, notation),
    )
    study.extra_tables.insert(
        0, tables.scores_table(scores, notation, "All statistics", "All the models together", True)
    )
    study.add(Heading("The leading models", 2), "The figures show these models.")
    for key in comparison.drawn:
        model = ranking.models[key]
        fit = comparison.fits.get(key)
        latex = fitted_latex(fit, notation.factor) if fit else model.latex
        study.add(f"{model.name}:", Equation(latex))
    by_name = {model.name: model for model in ranking.models.values()}
    estimates = Estimates(
        ranking.observations.table,
        {name: ranking.estimate(model.id) for name, model in by_name.items()},
        [ranking.models[key].name for key in comparison.drawn],
        notation,
    )
    study.add(tables.agreement_table(comparison, notation), ratio_figure(estimates, by_name), *error_figures(estimates))


def _add_global(study: Study, observations: Observations, unit: str) -> list[Model]:
    """Global from sunshine or temperature, where the record has either. Returns the models scored."""
    with suppress(InputError):
        of_global = replace(observations, table=observations.table.drop(columns=["dhi", "k"]))
        comparison = compare_all(of_global, "Global fit")
        notation = notation_for(of_global, unit)
        study.add(Heading("Global from the weather", 2), conclude(comparison, notation)[0])
        if comparison.fits:
            study.add(tables.fits_table(comparison, notation, "Fits, global"))
        study.add(*tables.ranking_tables(comparison, notation, ", global"))
        return list(comparison.ranking.models.values())
    return []


def add_appendix(study: Study, models: list[Model]) -> None:
    """The equations of the catalogue's models. This also cites them."""
    models = [model for model in models if model.maker is not Maker.USER]
    study.cited |= {reference_for(model.source) for model in models if model.maker is Maker.PAPER}
    if "taylor" in study.figures:
        study.cite("Taylor 2001")
    if models:
        study.add(
            Heading("Appendix: the models from the catalogue"),
            "Most coefficients were taken from reviews and public implementations, not from the original papers. "
            "Check any that you quote. An equation for $H$ itself gives kWh/m²/day. " + method.symbols_in(models),
            tables.published_table(models),
        )
