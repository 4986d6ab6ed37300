"""A study's tables as a workbook and as LaTeX."""

import re
from collections.abc import Sequence

import pandas as pd

from dashboard.documents.exports import workbook_bytes
from dashboard.documents.maths import plain_text
from solarcore.study.manuscript import Study, Table, pieces

MOST_SHEET_ROWS = 50_000  # a longer table is quicker to write, and to open, as CSV
_LATEX = {letter: "\\" + letter for letter in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # at the start of a row, these two would be read as part of the line break before
    "*": "{*}",
    "−": "$-$",
    "±": r"$\pm$",
    "≤": r"$\le$",
    "≥": r"$\ge$",
}
# A column wraps if its heading or its longest cell has more characters than these.
_LONG_HEADING = 18
_LONG_TEXT = 32
_VERY_LONG_TEXT = 80
_PREAMBLE = r"""\documentclass{article}
\usepackage[T1]{fontenc}
\usepackage[a4paper,landscape,margin=15mm]{geometry}
\usepackage{amsmath,array,booktabs,longtable}
\setlength{\LTcapwidth}{\textwidth}
\setlength{\tabcolsep}{4pt}
\begin{document}
\footnotesize
"""


def plain_frame(table: Table) -> pd.DataFrame:
    """Numbers stay numbers, and each standard error gets a column of its own."""
    columns = {}
    for name in table.frame:
        heading = plain_text(name)
        columns[heading] = table.frame[name] if name in table.digits else table.frame[name].map(plain_text)
        if name in table.errors:
            columns[f"{heading}, standard error"] = table.errors[name]
    return pd.DataFrame(columns)


def study_workbook(study: Study) -> bytes:
    """A sheet for each table, after one that lists their captions, and so their units."""
    tables = [*study.tables.values(), *(t for t in study.extra_tables if len(t.frame) <= MOST_SHEET_ROWS)]
    contents = []
    for number, table in enumerate(tables, 1):
        in_document = f"Table {number}" if table.name in study.tables else ""
        contents.append((table.name, in_document, plain_text(f"{table.caption} {table.note}")))
    sheets = {"Contents": pd.DataFrame(contents, columns=["Sheet", "In the document", plain_text(study.title)])}
    return workbook_bytes(sheets | {table.name: plain_frame(table) for table in tables})


def _latex(text: str) -> str:
    parts = []
    for part, is_latex in pieces(text):
        if is_latex:
            parts.append("$" + part.replace("°", r"\text{°}") + "$")
        else:
            parts.append(part.translate(str.maketrans(_LATEX)))
    return "".join(parts)


def _column_kind(table: Table, name: str, cells: Sequence[str]) -> str:
    """Numbers stand right and text left. Long columns get a width, so that they wrap."""
    if name in table.digits:
        wraps = name in table.errors or len(name) > _LONG_HEADING
        return r">{\raggedleft\arraybackslash}p{24mm}" if wraps else "r"
    longest = max(len(plain_text(cell)) for cell in cells)
    if longest <= _LONG_TEXT:
        return "l"
    width_mm = 130 if longest > _VERY_LONG_TEXT else 55
    return rf">{{\raggedright\arraybackslash}}p{{{width_mm}mm}}"


def _longtable(table: Table) -> str:
    rows = table.cells()
    kinds = "".join(_column_kind(table, name, [row[at] for row in rows]) for at, name in enumerate(table.frame))
    heading, *body = (" & ".join(map(_latex, row)) + r" \\" for row in [list(table.frame), *rows])
    label = re.sub(r"\W+", "-", table.name.lower())
    lines = [
        rf"\begin{{longtable}}{{{kinds}}}",
        rf"\caption{{{_latex(table.caption)}}}\label{{tab:{label}}} \\",
        *(rf"\toprule {heading} \midrule \end{part}" for part in ("firsthead", "head")),
        r"\bottomrule \endfoot",
        *body,
        r"\end{longtable}",
        _latex(table.note),
    ]
    return "\n".join(lines) + "\n\n"


def study_latex(study: Study) -> str:
    """A document that compiles alone. Each table can be copied out whole."""
    return _PREAMBLE + "".join(map(_longtable, study.tables.values())) + "\\end{document}\n"
