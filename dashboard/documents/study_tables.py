"""A study's tables as a workbook and as LaTeX."""

import re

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
    contents = [
        (
            table.name,
            f"Table {number}" if table.name in study.tables else "",
            plain_text(f"{table.caption} {table.note}"),
        )
        for number, table in enumerate(tables, 1)
    ]
    sheets = {"Contents": pd.DataFrame(contents, columns=["Sheet", "In the document", plain_text(study.title)])}
    return workbook_bytes(sheets | {table.name: plain_frame(table) for table in tables})


def _latex(text: str) -> str:
    return "".join(
        "$" + part.replace("°", r"\text{°}") + "$" if is_latex else part.translate(str.maketrans(_LATEX))
        for part, is_latex in pieces(text)
    )


def _longtable(table: Table) -> str:
    rows = table.cells()
    kinds = ""
    for at, name in enumerate(table.frame):
        longest = max(len(plain_text(row[at])) for row in rows)
        if name in table.digits:
            kinds += r">{\raggedleft\arraybackslash}p{24mm}" if name in table.errors or len(name) > 18 else "r"
        else:
            width = 130 if longest > 80 else 55
            kinds += rf">{{\raggedright\arraybackslash}}p{{{width}mm}}" if longest > 32 else "l"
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
