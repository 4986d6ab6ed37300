"""A study's numbers worked out afresh with NumPy and SciPy, and ways to hold the printed ones to them."""

import re

import numpy as np
import pandas as pd
import pytest
import scipy.stats

from solarcore.models.catalogue import CATALOGUE
from solarcore.study.manuscript import Paragraph

DAYS = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
# What 1 kWh/m²/day is in each unit. A calorie is 4.184 J, a Btu 1055.056 J, and a foot 0.3048 m.
PER_KWH = {
    "W/m2": 1000 / 24,
    "kW/m2": 1 / 24,
    "Wh/m2": 1000,
    "kWh/m2": 1,
    "kJ/m2": 3600,
    "MJ/m2": 3.6,
    "J/cm2": 360,
    "J/m2": 3.6e6,
    "cal/cm2": 360 / 4.184,
    "Btu/ft2": 3.6e6 * 0.3048**2 / 1055.056,
}
CLOSE = {"rel": 1e-4, "abs": 1e-9, "nan_ok": True}  # the library's langley has five figures
_NAMES = sorted({model.name for model in CATALOGUE.values()}, key=len, reverse=True)
_NOT_A_RESULT = "|".join(
    [
        *map(re.escape, _NAMES),
        r"(?:Table|Figure|[Ff]it) \d+",
        r"(?:et al\.|Otse|Khalil|Ångström|Prescott|Shi) \d{4}",
        r"FAO-56|[_^]\d",
    ]
)


def label(unit):
    """The unit of a day's light, as a study prints it."""
    return unit.replace("2", "²") + ("" if "W/" in unit else "/day")


def sun(latitude):
    """Twelve means of H0 in kWh/m²/day and of day length in hours, after Duffie & Beckman."""
    day = np.arange(1, 366)
    phi = np.radians(latitude)
    delta = np.radians(23.45 * np.sin(2 * np.pi * (284 + day) / 365))
    sunset = np.arccos(-np.tan(phi) * np.tan(delta))
    normal = 1.367 * (1 + 0.033 * np.cos(2 * np.pi * day / 365))
    above = 24 / np.pi * normal * (np.cos(phi) * np.cos(delta) * np.sin(sunset) + sunset * np.sin(phi) * np.sin(delta))
    month = np.repeat(np.arange(12), DAYS)
    return np.bincount(month, above) / DAYS, np.bincount(month, 24 * sunset / np.pi) / DAYS


def least_squares(columns, y):
    """Coefficients and their standard errors, with a constant first."""
    design = np.column_stack([np.ones(len(y)), *columns])
    inverse = np.linalg.inv(design.T @ design)
    coefficients = inverse @ design.T @ y
    residual = y - design @ coefficients
    return coefficients, np.sqrt(np.diag(inverse) * (residual @ residual) / (len(y) - len(coefficients)))


def predictions(columns, y, fold=None):
    """By the fit to all the points or, with `fold`, to those of the other folds."""
    design = np.column_stack([np.ones(len(y)), *columns])
    if fold is None:
        return design @ np.linalg.lstsq(design, y)[0]
    found = np.empty(len(y))
    for number in np.unique(fold):
        out = fold == number
        found[out] = design[out] @ np.linalg.lstsq(design[~out], y[~out])[0]
    return found


def rmse(estimate, truth):
    return np.sqrt(np.mean((estimate - truth) ** 2))


def ranking(estimates, truth):
    """Every statistic under its heading, for estimates by model name. Best first."""
    rows = {}
    for name, estimate in estimates.items():
        error = estimate - truth
        line = scipy.stats.linregress(truth, estimate)
        rows[name] = {
            "MBE": error.mean(),
            "MABE": np.abs(error).mean(),
            "MPE, %": 100 * np.mean(error / truth),
            "MAPE, %": 100 * np.mean(np.abs(error) / truth),
            "RMSE": rmse(estimate, truth),
            "rRMSE, %": 100 * rmse(estimate, truth) / truth.mean(),
            "$r$": line.rvalue,
            "$R^2$": line.rvalue**2,
            "NSE": 1 - np.mean(error**2) / truth.var(),
            "SE": line.stderr * np.sqrt(len(truth) * truth.var()),
            "Slope": line.slope,
        }
    table = pd.DataFrame.from_dict(rows, orient="index").sort_values("RMSE", kind="stable")
    distances = table[["MBE", "MPE, %", "RMSE", "rRMSE, %"]].abs().assign(nse=1 - table["NSE"])
    scaled = ((distances - distances.min()) / (distances.max() - distances.min())).fillna(0)
    return table.assign(GPI=(scaled.median() - scaled).sum(axis=1), Rank=np.arange(1, len(table) + 1))


def score(table, name):
    """The three figures that a sentence gives of a model."""
    return table.loc[name, ["RMSE", "rRMSE, %", "MBE"]].tolist()


def table_named(study, name):
    return next(table for table in (*study.tables.values(), *study.extra_tables) if table.name == name)


def model_names(table):
    """Without a fit's form, or the star of a tie."""
    return [cell.removesuffix(" *").split(": $")[0] for cell in table.frame["Model"]]


def assert_table(table, expected):
    """Every column of numbers in the table must be in `expected`, with the same values."""
    for heading in table.digits:
        assert table.frame[heading].tolist() == pytest.approx(list(expected[heading]), **CLOSE), heading


def assert_says(text, expected):
    """Every number in the text, in order, is the expected one to the digits printed."""
    bare = re.sub(_NOT_A_RESULT, "", text).replace("−", "-")
    bare = re.sub(r"(?<=[\w}] )- (?=\d)", "-", bare)  # the sign between two terms of an equation
    printed = re.findall(r"(?<!\d)-?\d+(?:,\d{3})*(?:\.\d+)?", bare)
    assert len(printed) == len(expected), (printed, text)
    for shown, value in zip(printed, expected, strict=True):
        half_a_digit = 0.5001 * 10.0 ** -len(shown.partition(".")[2])
        slack = half_a_digit + CLOSE["rel"] * abs(value)
        assert abs(float(shown.replace(",", "")) - value) <= slack, (shown, value, text)


def paragraphs(study):
    return [block.text for block in study.blocks if isinstance(block, Paragraph)]


def paragraph(study, words):
    """The first that holds these words."""
    return next(text for text in paragraphs(study) if words in text)


def all_text(study):
    """Everything that a reader could see, in the document, the workbook or a figure."""
    parts = [study.title, *(getattr(block, "text", "") for block in study.blocks)]
    for table in (*study.tables.values(), *study.extra_tables):
        parts += [table.caption, table.note, *table.frame]
        parts += [str(cell) for name in table.frame if name not in table.digits for cell in table.frame[name][:50]]
    for figure in study.figures.values():
        parts += [figure.name, figure.caption, figure.x_label, figure.y_label]
        parts += [marks.name for panel in figure.panels for marks in panel.marks]
    return "\n".join(parts)
