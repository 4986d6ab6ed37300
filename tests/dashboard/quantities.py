"""Read numbers and their units back from what we export, knowing nothing of how they were converted."""

import io
import re
from dataclasses import dataclass
from html import unescape

import openpyxl
import pandas as pd

# Each unit in SI, from the definitions: 1 ft = 0.3048 m, 1 Btu = 1055.05585 J, 1 cal = 4.184 J.
FOOT = 0.3048
BTU = 1055.05585
JOULES_A_SQUARE_METRE = {
    "kWh/m²": 3.6e6,
    "Wh/m²": 3600,
    "MJ/m²": 1e6,
    "kJ/m²": 1e3,
    "J/m²": 1,
    "J/cm²": 1e4,
    "cal/cm²": 4.184e4,
    "Btu/ft²": BTU / FOOT**2,
}
IN_SI = {
    **JOULES_A_SQUARE_METRE,
    **{f"{unit}/day": joules / 86400 for unit, joules in JOULES_A_SQUARE_METRE.items()},
    **{f"{unit}/h": joules / 3600 for unit, joules in JOULES_A_SQUARE_METRE.items()},
    "W/m²": 1,
    "kW/m²": 1e3,
    "Btu/(h·ft²)": BTU / 3600 / FOOT**2,
    "kWh": 3.6e6,
    "MJ": 1e6,
    "kBtu": 1e3 * BTU,
    "m²": 1,
    "ft²": FOOT**2,
    "m": 1,
    "ft": FOOT,
    "°C": 1,
    "°F": 1 / 1.8,
    "%": 1,
    "°": 1,
}
UNIT = r"(?<![A-Za-z/])(" + "|".join(map(re.escape, sorted(IN_SI, key=len, reverse=True))) + r")(?![\w/])"
NUMBER = r"(?<![\w.,])[-−+]?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?"
MOST_WORDS_IN_A_FIGURE = 3  # "530 (likely 470–590)" is a figure; with more words a cell is prose


@dataclass(frozen=True)
class Quantity:
    where: str
    value: float
    unit: str
    step: float  # what it may have been rounded to

    @property
    def si(self):
        above_freezing = self.value - 32 if self.unit == "°F" else self.value
        return above_freezing * IN_SI.get(self.unit, 1)

    @property
    def si_step(self):
        return self.step * IN_SI.get(self.unit, 1)


def value_of(text):
    return float(text.replace(",", "").replace("−", "-"))


def step_of(values):
    """The largest of 1, 5, 10, 50 and so on of which all the values are multiples. Zeros alone tell nothing."""
    if not any(values):
        return 0
    steps = (digit * 10.0**power for power in range(6, -7, -1) for digit in (5, 1))
    return next((step for step in steps if all(abs(v / step - round(v / step)) < 1e-7 for v in values)), 0)


def in_prose(text, where):
    """Numbers that a unit follows, both ends of a range included."""
    found = []
    for low, high, unit in re.findall(rf"(?:({NUMBER})–)?({NUMBER}) ?{UNIT}", text):
        for value in map(value_of, filter(None, (low, high))):
            found.append(Quantity(f"{where}: {text[:200]}", value, unit, step_of([value])))
    return found


def unit_in(*labels):
    """The unit that the first label with one names. A bare degree sign in a label is part of a name."""
    for label in labels:
        if units := [unit for unit in re.findall(UNIT, label) if unit != "°" or label.endswith(", °")]:
            return units[-1]
    return ""


def in_table(rows, where):
    """Every number in a table, with the unit of its cell, or else of its column, its row or the table's corner."""
    header, *body = rows
    found = []
    for column, title in enumerate(header):
        figures = []
        for row in body:
            cell = row[column] if column < len(row) else ""
            if len(re.findall(r"[A-Za-z]+", cell)) >= MOST_WORDS_IN_A_FIGURE or re.search(rf"\d ?{UNIT}", cell):
                found += in_prose(cell, where)
                continue
            if column == 0:
                unit = unit_in(title) if re.fullmatch(rf"[^;]*, {UNIT}", title) else ""
            elif re.search("(?i)likely range", title) and not unit_in(title):
                unit = unit_in(header[column - 1], row[0], header[0])
            else:
                unit = unit_in(title, row[0], header[0])
            figures += [(f"{where}: {row[0]}, {title}", value_of(text), unit) for text in re.findall(NUMBER, cell)]
        for unit in dict.fromkeys(unit for *_, unit in figures):
            alike = [(label, value) for label, value, own in figures if own == unit]
            step = step_of([value for _, value in alike])
            found += [Quantity(label, value, unit, step) for label, value in alike]
    return found


def text_in(html):
    return unescape(re.sub(r"<[^>]+>", " ", html)).strip()


def in_file(name, content):
    """The quantities of a CSV, a workbook or a report, as one list for each table and for the prose."""
    if name.endswith(".csv"):
        table = pd.read_csv(io.BytesIO(content), header=None, dtype=str, keep_default_na=False, nrows=400)
        return [in_table(table.to_numpy().tolist(), name)]
    if name.endswith(".xlsx"):
        tables = []
        for sheet in openpyxl.load_workbook(io.BytesIO(content), read_only=True):
            rows = [["" if cell is None else str(cell) for cell in row] for row in sheet.values]
            tables.append(in_table(rows, f"{name}, {sheet.title}"))
        return tables
    html = re.sub(r"(?s)<(script|style|svg)\b.*?</\1>", "", content if isinstance(content, str) else content.decode())
    tables = []
    for table in re.findall(r"(?s)<table.*?</table>", html):
        rows = [re.findall(r"(?s)<t[hd]\b[^>]*>(.*?)</t[hd]>", row) for row in table.split("</tr>")]
        tables.append(in_table([list(map(text_in, row)) for row in rows if row], name))
    paragraphs = re.split(r"</(?:p|li|h\d)>", re.sub(r"(?s)<table.*?</table>", "", html))
    return [*tables, [found for paragraph in paragraphs for found in in_prose(text_in(paragraph), name)]]
