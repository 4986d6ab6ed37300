"""Diffuse and direct light for a record that has none: the Site page's estimate, beside the published models."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solarcore.arrays import Array, ratio
from solarcore.errors import InputError
from solarcore.measurements import Measurements
from solarcore.models.catalogue import CATALOGUE
from solarcore.models.record import Maker, Model, Scale
from solarcore.models.scores import CHAIN_MONTHS, scores
from solarcore.months import DAYS_IN_MONTH, MONTHS, named_months
from solarcore.site.assessment import Assessment, assess_site
from solarcore.site.doubt.ranges import rounded_together
from solarcore.site.year.mean_days import mean_days
from solarcore.study.manuscript import Figure, Heading, Marks, Panel, SeriesRole, Study, Table, literal
from solarcore.study.notation import Notation
from solarcore.study.tables import PERCENT_DIGITS, RATIO_DIGITS, TableColumn, amount_column, table_of
from solarcore.units import ENERGY_UNITS_WH, pretty

# In %, at the benchmark's stations. Up to here lie the models of general use; beyond, those that suit one climate.
_WORST_SUITABLE_RRMSE = 30
_SYMBOLS = {"dhi": "H_d", "beam": "H_b"}
_WORDS = {"dhi": "diffuse", "beam": "direct"}


def suitable_models() -> list[Model]:
    """The published monthly models of diffuse that ran, and did fairly well, at all of the benchmark's stations."""
    benchmark = scores(Scale.MONTHLY)
    stations = max(score.stations for score in benchmark.values())
    keys = [
        key for key, score in benchmark.items() if score.stations == stations and score.rrmse <= _WORST_SUITABLE_RRMSE
    ]
    return [CATALOGUE[key] for key in keys if key in CATALOGUE and CATALOGUE[key].maker is Maker.PAPER]


@dataclass(frozen=True, eq=False)
class DiffuseEstimate:
    """Twelve monthly means are in kWh/m²/day. Only the months that the record supplies are shown."""

    site: Assessment
    by_model: dict[Model, Array]  # diffuse

    @property
    def model(self) -> Model:
        """The one behind the recommended estimate."""
        assert self.site.model is not None  # a record without diffuse always needs one
        return self.site.model

    @property
    def months(self) -> Array:
        return np.flatnonzero(self.site.measured_months)

    @property
    def whole_year(self) -> bool:
        return bool(self.site.measured_months.all())

    @cached_property
    def ghi(self) -> Array:
        return self.site.by_month("ghi")

    def of(self, model: Model, quantity: str) -> Array:
        """Twelve means of "dhi" or "beam" by a published model."""
        return self.by_model[model] if quantity == "dhi" else self.ghi - self.by_model[model]

    def mean(self, monthly: Array) -> float:
        """Over the days of the record's months."""
        return float(np.average(monthly[self.months], weights=DAYS_IN_MONTH[self.months]))


def estimate_diffuse(record: Measurements) -> DiffuseEstimate | None:
    """None if the record has no month to go by, or would need the climate of a place that is not fully known."""
    try:
        site = assess_site(record)
    except InputError:
        return None
    months = site.measured_months
    if not months.any() or not (months.all() or record.site.longitude_known):
        return None
    by_model = {}
    for model in suitable_models():
        year = mean_days(site.climate, model).sky
        by_model[model] = year.by_month(year.dhi)
    return DiffuseEstimate(site, by_model)


def _recommended_table(estimate: DiffuseEstimate, notation: Notation) -> Table:
    months = estimate.months
    columns = [
        TableColumn("Month", [MONTHS[month] for month in months]),
        amount_column("$H$", estimate.ghi[months], notation),
    ]
    for quantity, symbol in _SYMBOLS.items():
        ranges = estimate.site.monthly_ranges(quantity).iloc[months]
        columns += [
            amount_column(f"${symbol}$", ranges["value"], notation),
            TableColumn(f"${symbol}$, low", ranges["low"] * notation.factor, notation.amount_digits),
            TableColumn(f"${symbol}$, high", ranges["high"] * notation.factor, notation.amount_digits),
        ]
    share = ratio(estimate.site.by_month("dhi"), estimate.ghi)
    columns.append(TableColumn("$k$", share[months], RATIO_DIGITS))
    caption = (
        "The recommended estimate of diffuse and direct irradiation on level ground, with the ends of its likely "
        f"range, in {notation.unit}. These are estimates, not measurements."
    )
    note = "The ranges also allow for the error of $H$ as a long-term mean, so their ends need not add up to it."
    return table_of("Estimate", caption, columns, note)


def _by_model_table(estimate: DiffuseEstimate, quantity: str, notation: Notation) -> Table:
    rows = {"Recommended": estimate.site.by_month(quantity)}
    rows |= {model.name: estimate.of(model, quantity) for model in estimate.by_model}
    values = np.array(list(rows.values())) * notation.factor
    columns = [TableColumn("Model", list(rows))]
    columns += [TableColumn(MONTHS[month], values[:, month], notation.amount_digits) for month in estimate.months]
    words = _WORDS[quantity]
    caption = f"Estimated {words} irradiation on level ground by each model, in {notation.unit}."
    return table_of(f"{words.capitalize()} by model", caption, columns)


def _spread_table(estimate: DiffuseEstimate, notation: Notation) -> Table:
    models = list(estimate.by_model)
    diffuse = np.array([estimate.mean(estimate.of(model, "dhi")) for model in models])
    total = estimate.mean(estimate.ghi)
    recommended = estimate.mean(estimate.site.by_month("dhi"))
    benchmark = [scores(Scale.MONTHLY)[model.id] for model in models]
    columns = [
        TableColumn("Model", [model.name for model in models]),
        amount_column("$H_d$", diffuse, notation),
        amount_column("$H_b$", total - diffuse, notation),
        TableColumn("$k$", diffuse / total, RATIO_DIGITS),
        TableColumn("Excess, %", 100 * (diffuse / recommended - 1), PERCENT_DIGITS),
        TableColumn("rRMSE, %", [score.rrmse for score in benchmark], PERCENT_DIGITS),
        TableColumn("Bias, %", [score.rmbe for score in benchmark], PERCENT_DIGITS),
    ]
    caption = f"Each published model's estimates, as means over {_period(estimate)}."
    note = (
        "The excess is that of $H_d$ over the recommended estimate. rRMSE and bias are not from this site, but from "
        f"the {benchmark[0].stations} ground stations of solarcore's benchmark."
    )
    return table_of("Spread", caption, columns, note)


def _figure(estimate: DiffuseEstimate, notation: Notation) -> Figure:
    shown = np.where(estimate.site.measured_months, notation.factor, np.nan)
    x = np.arange(12)
    ranges = estimate.site.monthly_ranges("dhi")
    marks = [
        Marks(
            "Likely range", SeriesRole.RANGE, x, ranges["low"].to_numpy() * shown, top=ranges["high"].to_numpy() * shown
        ),
        Marks("Recommended", SeriesRole.JOINED, x, ranges["value"].to_numpy() * shown),
        *(
            Marks("Published models", SeriesRole.OTHER_CURVE, x, values * shown)
            for values in estimate.by_model.values()
        ),
    ]
    caption = "Estimated diffuse irradiation by month. None of it was measured."
    return Figure("estimated-diffuse", caption, [Panel(marks)], "", f"$H_d$, {notation.unit}", ticks=MONTHS)


def _period(estimate: DiffuseEstimate) -> str:
    return "the year" if estimate.whole_year else named_months(estimate.site.measured_months)


def _spread(estimate: DiffuseEstimate, notation: Notation) -> str:
    means = {model.name: estimate.mean(values) for model, values in estimate.by_model.items()}
    lowest = min(means, key=means.__getitem__)
    highest = max(means, key=means.__getitem__)
    recommended = estimate.mean(estimate.site.by_month("dhi"))
    return (
        f"Over {_period(estimate)}, the {len(means)} published models give a mean diffuse irradiation from "
        f"{notation.level(means[lowest])} ({lowest}) to {notation.level(means[highest])} ({highest}). The recommended "
        f"estimate is {notation.level(recommended)}."
    )


def _why_preferred(estimate: DiffuseEstimate) -> str:
    """What speaks for the recommended model, as far as the benchmark compares it with the others."""
    sentences = []
    if "aerosol" in estimate.model.inputs and estimate.site.place.longitude_known:
        sentences.append("Its model allows for the usual dust and haze of the place, and the published ones do not.")
    benchmark = scores(CHAIN_MONTHS)
    rivals = [benchmark[model.id].rrmse for model in estimate.by_model if model.id in benchmark]
    if estimate.model.id in benchmark and rivals:
        own = benchmark[estimate.model.id]
        sentences.append(
            f"At {own.stations} ground stations its monthly rRMSE is {own.rrmse:.0f}%, against {min(rivals):.0f}% "
            "for the best published model."
        )
    sentences.append("Only a record of diffuse from this site could show which is nearest here.")
    return " ".join(sentences)


def yearly_estimate(estimate: DiffuseEstimate, unit: str) -> str:
    """The Site page's headline, rounded as it is there. `unit` is one of `FILE_UNITS`; watts add up to kWh."""
    unit = unit if unit in ENERGY_UNITS_WH else "kWh/m2"
    factor = ENERGY_UNITS_WH["kWh/m2"] / ENERGY_UNITS_WH[unit]
    shown = rounded_together(estimate.site.headline, factor)

    def with_range(quantity: str, label: str) -> str:
        value, low, high = shown[quantity]
        return f"{value:,.0f}{label} (likely {low:,.0f} to {high:,.0f})"

    amount = f" {pretty(unit)}"
    text = (
        "Diffuse was not measured. The recommended estimate for a year on level ground is "
        f"{with_range('dhi', amount)} of diffuse and {with_range('beam', amount)} of direct irradiation. Diffuse is "
        f"then {with_range('share', '%')} of the global."
    )
    if not estimate.whole_year:
        text += f" The record covers only {_period(estimate)}; the rest of the year comes from solarcore's world grid."
    return text


def add_estimate_method(study: Study, estimate: DiffuseEstimate) -> None:
    """How the recommended estimate and the published ones were made."""
    model = estimate.model
    study.add(
        Heading("Diffuse and direct light", 2),
        "The record has no diffuse, so no model of it can be tested here. The recommended estimate is the one that "
        f"solarcore's Site page gives for this record, by “{model.name}”. Its likely range is meant to hold the site's "
        f"long-term mean nine times in ten. {literal(' '.join(estimate.site.light.doubt))}",
        f"It is set beside {len(estimate.by_model)} published models of monthly means: those whose rRMSE at the ground "
        f"stations of solarcore's benchmark is at most {_WORST_SUITABLE_RRMSE}%. Each is run on the mean of each "
        "calendar month. Direct irradiation on level ground is what remains of the global, $H_b = H - H_d$.",
    )


def add_estimate_results(study: Study, estimate: DiffuseEstimate, notation: Notation) -> None:
    """The recommended months, and each published model's."""
    text = f"{study.next_table} and {study.next_figure} give the recommended estimate."
    if not estimate.whole_year:
        text += " As the record is under a year long, each month's $H$ is weighed with the long-term mean of the place."
    study.add(
        Heading("Diffuse and direct light: estimated, not measured", 2),
        text,
        _recommended_table(estimate, notation),
        _figure(estimate, notation),
    )
    study.add(
        f"{study.next_table} sums up the published models. Their spread is no range of error, since they share one "
        "input and may all err the same way.",
        _spread_table(estimate, notation),
    )
    for quantity, words in _WORDS.items():
        study.add(
            f"{study.next_table} gives {words} irradiation by month.", _by_model_table(estimate, quantity, notation)
        )


def conclude_estimate(estimate: DiffuseEstimate, notation: Notation, unit: str) -> list[str]:
    """The paragraphs of the conclusion on diffuse and direct light."""
    return [
        yearly_estimate(estimate, unit),
        f"{_spread(estimate, notation)} {_why_preferred(estimate)}",
    ]
