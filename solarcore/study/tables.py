"""The tables of a study."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from solarcore.analysis.observations import WITHIN_DAY, Observations
from solarcore.analysis.quality import TESTS, Quality
from solarcore.arrays import ratio
from solarcore.models.record import Maker, Model, Scale
from solarcore.months import MONTHS
from solarcore.statistics import STATISTICS, statistics
from solarcore.study.comparison import LETTERS, Comparison, coefficient_factor, form_latex
from solarcore.study.manuscript import Table, one_line
from solarcore.study.notation import Notation

MOST_PRINTED_POINTS = 36
_HEADINGS = {
    "mbe": "MBE",
    "mabe": "MABE",
    "mpe": "MPE, %",
    "mape": "MAPE, %",
    "rmse": "RMSE",
    "rrmse": "rRMSE, %",
    "r": "$r$",
    "r2": "$R^2$",
    "efficiency": "NSE",
    "se": "SE",
    "slope": "Slope",
    "gpi": "GPI",
}
_MAIN = ("mbe", "mabe", "mpe", "mape", "rmse", "rrmse", "r2", "efficiency", "gpi")


def _times(observations: Observations, dated: bool) -> pd.Series:
    times = observations.table["time"]
    scale = observations.scale
    months = observations.table["month"].map(MONTHS.__getitem__)
    if scale is Scale.MONTHLY_HOURLY:
        return months + times.dt.strftime(" %H:%M")
    if scale is Scale.MONTHLY:
        return months + times.dt.strftime(" %Y") if dated else months
    if scale is Scale.ANNUAL:
        return times.dt.strftime("%Y" if dated and len(times) > 1 else "Year")
    return times.dt.strftime(("%Y-%m-%d" if dated else "%m-%d") + (" %H:%M" if scale in WITHIN_DAY else ""))


def light_columns(rows: pd.DataFrame, notation: Notation) -> tuple[pd.DataFrame, dict[str, int]]:
    """H, H0, kt, n/N, Hd and k of some rows, with the decimals of each."""
    total = notation.total
    unit = notation.unit
    digits = max(notation.digits - 1, 0)
    columns = {
        f"${total}$, {unit}": (rows["ghi"] * notation.factor, digits),
        f"${total}_0$, {unit}": (rows["extraterrestrial"] * notation.factor, digits),
        "$k_t$": (rows["ghi"] / rows["extraterrestrial"], 3),
    }
    if "sunshine" in rows:
        columns["$n/N$"] = rows["sunshine"], 3
    if "dhi" in rows:
        columns[f"${total}_d$, {unit}"] = rows["dhi"] * notation.factor, digits
        columns["$k$"] = rows["dhi"] / rows["ghi"], 3
    elif "temp_air" in rows:
        columns["$T$, °C"] = rows["temp_air"], 1
    frame = pd.DataFrame({name: values for name, (values, _) in columns.items()})
    return frame, {name: decimals for name, (_, decimals) in columns.items()}


def points_table(observations: Observations, notation: Notation, name: str, dated: bool) -> Table:
    """Every point. Unless `dated`, the record's year is a stand-in, and is left out."""
    frame, digits = light_columns(observations.table, notation)
    periods = {Scale.MONTHLY: "Month", Scale.ANNUAL: "Year", Scale.DAILY: "Date"}
    frame.insert(0, periods.get(observations.scale, "Start, local time"), _times(observations, dated))
    return Table(name, f"The {notation.values} of the study.", frame, digits)


def monthly_table(observations: Observations, notation: Notation) -> Table:
    names = [name for name in ("ghi", "extraterrestrial", "sunshine", "dhi", "temp_air") if name in observations.table]
    groups = observations.table.groupby("month")[names]
    frame, digits = light_columns(groups.mean(), notation)
    frame.insert(0, "Points", groups.size())
    frame.insert(0, "Month", [MONTHS[month] for month in frame.index])
    daylight = ", which cover daylight only" if observations.scale in WITHIN_DAY else ""
    caption = f"Means by calendar month of the {notation.values}{daylight}. Ratios of light are ratios of these means."
    return Table("Data", caption, frame.reset_index(drop=True), digits | {"Points": 0})


def quality_table(quality: Quality | None = None) -> Table:
    """The tests' rules and, given one record's `quality`, their results."""
    frame = pd.DataFrame([(test.name, test.rule) for test in TESTS.values()], list(TESTS), ["Test", "Rule"])
    note = "S is the extraterrestrial irradiance facing the sun, and Z the zenith angle."
    if quality is None:
        return Table("Quality", "The quality tests.", frame.reset_index(drop=True), note=note)
    counts = pd.DataFrame(quality.counts()).T
    frame["Rows tested"] = counts["pass"] + counts["fail"]
    frame["Rows failing"] = counts["fail"]
    frame["Applied"] = ["no" if key in quality.skipped else "yes" for key in frame.index]
    digits = {"Rows tested": 0, "Rows failing": 0}
    note += " A row can fail several tests."
    return Table("Quality", "The quality tests.", frame.reset_index(drop=True), digits, note=note)


def fits_table(comparison: Comparison, notation: Notation, name: str) -> Table:
    inputs = comparison.ranking.observations.inputs
    target = comparison.ranking.target
    base = inputs["ghi" if target == "dhi" else "extraterrestrial"]
    rows = []
    errors = []
    for key, fit in comparison.fits.items():
        scale = coefficient_factor(fit, notation.factor)
        own = statistics(fit.model.predict(inputs) * base, inputs[target])["rmse"]
        letters = [f"${letter}$" for letter in LETTERS[: len(fit.coefficients)]]
        values = dict(zip(letters, scale * fit.table["coefficient"], strict=True))
        errors.append(dict(zip(letters, scale * fit.table["standard_error"], strict=True)))
        scores = {"RMSE, fitted": own, "RMSE, held out": comparison.scores["rmse"][key]}
        names = {"Model": fit.name, "Form": f"${form_latex(fit)}$"}
        rows.append(names | values | {label: value * notation.factor for label, value in scores.items()})
    uncertain = pd.DataFrame(errors)
    frame = pd.DataFrame(rows)[["Model", "Form", *uncertain, *scores]]
    caption = f"The forms fitted, with coefficients ± standard errors. RMSE is of {notation.quantity}, {notation.unit}."
    bends = any(fit.curve.breaks for fit in comparison.fits.values())
    note = "$(x)_+$ is $x$ where that is positive, and 0 elsewhere." if bends else ""
    digits = dict.fromkeys(uncertain, 4) | dict.fromkeys(scores, notation.digits)
    return Table(name, caption, frame, digits, uncertain, note)


def statistics_columns(scores: pd.DataFrame, names: Sequence[str], notation: Notation) -> tuple[pd.DataFrame, dict]:
    """Some statistics under their headings and in the study's unit, with the decimals of each."""
    columns = {}
    digits = {}
    for name in names:
        heading = _HEADINGS[name]
        has_unit = name in STATISTICS and STATISTICS[name].has_unit
        columns[heading] = scores[name].to_numpy() * (notation.factor if has_unit else 1)
        digits[heading] = notation.digits if has_unit else 1 if "%" in heading else 3
    return pd.DataFrame(columns), digits


def scores_table(scores: pd.DataFrame, notation: Notation, name: str, about: str, every: bool = False) -> Table:
    """`scores` has a row for each model, best first. `every` adds the statistics that do not fit on a page."""
    frame, digits = statistics_columns(scores, list(_HEADINGS) if every else _MAIN, notation)
    tied = np.array(scores.get("tied_with_best", np.zeros(len(scores))), bool) & (len(scores) > 1)
    frame.insert(
        0, "Model", [f"{model} *" if mark else model for model, mark in zip(scores["name"], tied, strict=True)]
    )
    frame.insert(0, "Rank", np.arange(1, len(frame) + 1))
    if every and "clipped_percent" in scores:
        frame["Clipped, %"] = scores["clipped_percent"].to_numpy()
        frame["Outside its fitted range, %"] = scores["outside_range_percent"].to_numpy()
        digits |= {"Clipped, %": 1, "Outside its fitted range, %": 1}
    errors = "MBE, MABE, RMSE and SE" if every else "MBE, MABE and RMSE"
    caption = f"{about}, by the RMSE of {notation.quantity}. {errors} are in {notation.unit}."
    note = "* The first, and those that cannot be told from it." if tied.any() else ""
    return Table(name, caption, frame, digits | {"Rank": 0}, note=note)


def ranking_tables(comparison: Comparison, notation: Notation, suffix: str = "") -> list[Table]:
    """The fair ranking and, apart from it, that of the models that may have been fitted on this data."""
    forms = {key: f"{fit.name}: ${form_latex(fit)}$" for key, fit in comparison.fits.items()}
    fair = comparison.fair.table
    fair = fair.assign(name=[forms.get(key, name) for key, name in zip(fair["id"], fair["name"], strict=True)])
    made = [scores_table(fair, notation, f"Ranking{suffix}", "The models")]
    if comparison.at_home:
        about = "Models that may have been fitted on these same measurements, and so are ranked apart"
        made.append(scores_table(comparison.at_home.table, notation, f"Not held out{suffix}", about))
    return made


def agreement_table(comparison: Comparison, notation: Notation) -> Table:
    scores = comparison.scores.loc[comparison.drawn]
    frame, digits = statistics_columns(scores, ("r", "se", "slope"), notation)
    frame.insert(0, "Model", scores["name"].to_numpy())
    more = {
        f"RMSE of ${'k' if notation.of_diffuse else 'k_t'}$": ("k_rmse", 3),
        "Clipped, %": ("clipped_percent", 1),
        "Outside its fitted range, %": ("outside_range_percent", 1),
    }
    for heading, (column, decimals) in more.items():
        frame[heading] = scores[column].to_numpy()
        digits[heading] = decimals
    return Table("Agreement", f"More on the models in the figures. SE is in {notation.unit}.", frame, digits)


def published_table(models: Sequence[Model]) -> Table:
    rows = [
        (model.name + (" ‡" if model.misprints else ""), model.fitted_at.name, f"${one_line(model.latex)}$")
        for model in models
        if model.maker is not Maker.USER
    ]
    frame = pd.DataFrame(rows, columns=["Model", "Fitted at", "Equation"])
    misprinted = any(model.misprints for model in models)
    note = "‡ Differs from a printed version; solarcore's Models page gives the reason." if misprinted else ""
    return Table("Published models", "The models from the catalogue, as they were run.", frame, note=note)


def mean_ratio(rows: pd.DataFrame, above: str, below: str) -> float:
    """A ratio of sums."""
    return float(ratio(rows[above].sum(), rows[below].sum()))
