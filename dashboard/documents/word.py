"""A Word document, with real tables, captions and equations."""

import datetime as dt
import io
from collections.abc import Collection, Sequence
from typing import Any

import docx
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm, Pt, RGBColor

from dashboard.documents.maths import plain_text, text_runs, word_equation

TEXT_WIDTH_MM = 170
_FONT = "Times New Roman"
_STYLES = {"Normal": 11, "Title": 18, "Heading 1": 13, "Heading 2": 11, "Caption": 9.5}
_OWN_STYLES = {"Table Text": (8, 1), "Note": (8.5, 4), "Reference": (10, 2)}  # size and spacing, in points
_A4_MM = (210, 297)
_LONGEST_TITLE = 255  # Word's limit for a document property
# Column widths, in a table's 8-point type.
_CHARACTER_MM = 1.45
_DIGIT_MM = 1.85  # enough for the wide font that stands in where Times is missing, so that no number breaks
_PADDING_MM = 2.4
_BOLD = 1.65  # headings are bold, and often capitals
_LONGEST_WORD = 22  # characters; a longer one may break
_LONGEST_LINE = 90  # characters
_LEAST_WISH_MM = 0.01  # keeps the shares defined when no column would wrap
_CELL_MARGIN_TWIPS = 55
_SHORT_TABLE_ROWS = 14  # a table up to this long stays on one page
_LONGEST_EQUATION = 85  # characters; a longer one would run off the page, so it is set as text that wraps


def _element(name: str, inside: str = "", **values: object) -> Any:
    attributes = " ".join(f'w:{key}="{value}"' for key, value in values.items())
    return parse_xml(f"<w:{name} {nsdecls('w')} {attributes}>{inside}</w:{name}>")


def _field(paragraph: Any, code: str, shown: object) -> None:
    """A number that Word keeps up to date."""
    paragraph._p.append(_element("fldSimple", f"<w:r><w:t>{shown}</w:t></w:r>", instr=code))


def _write(paragraph: Any, text: str, bold: bool = False) -> Any:
    for run in text_runs(text):
        font = paragraph.add_run(run.text).font
        if run.italic:
            font.italic = True
        if bold:
            font.bold = True
        if run.script:
            setattr(font, f"{run.script}script", True)
    return paragraph


def _least_width(column: Sequence[str], numeric: bool) -> float:
    """Room for the longest word of a column, whose first cell is its heading."""
    heading, *cells = (min(max(map(len, cell.split()), default=0), _LONGEST_WORD) for cell in column)
    letter_mm = _DIGIT_MM if numeric else _CHARACTER_MM
    return _PADDING_MM + max(_BOLD * _CHARACTER_MM * heading, letter_mm * max(cells, default=0))


def _unwrapped_width(column: Sequence[str]) -> float:
    return _PADDING_MM + _CHARACTER_MM * min(max(map(len, column)), _LONGEST_LINE)


def _column_widths(rows: Sequence[Sequence[str]], numeric: Collection[int]) -> list[float]:
    """Each column holds its longest word; what is left goes to the columns of text that would wrap, then to all."""
    columns = [[plain_text(cell) for cell in column] for column in zip(*rows, strict=True)]
    least = [_least_width(column, at in numeric) for at, column in enumerate(columns)]
    wishes = []
    for at, column in enumerate(columns):
        more = 0 if at in numeric else _unwrapped_width(column) - least[at]
        wishes.append(max(more, _LEAST_WISH_MM))
    spare = TEXT_WIDTH_MM - sum(least)
    granted = max(min(spare, sum(wishes)), 0)
    for_each = (spare - granted) / len(columns)
    return [width + granted * wish / sum(wishes) + for_each for width, wish in zip(least, wishes, strict=True)]


def _rule(side: str) -> str:
    return f'<w:{side} w:val="single" w:sz="6" w:color="000000"/>'


def _fits_on_a_line(latex: str) -> bool:
    rows = latex.replace(r"\begin{cases}", "").replace(r"\end{cases}", "").split(r"\\")
    longest = max(len(plain_text(f"${row}$").replace(" ", "")) for row in rows)
    return longest < _LONGEST_EQUATION


class WordDocument:
    """An A4 document in black and white. In all text, LaTeX stands between dollar signs."""

    def __init__(self, title: str) -> None:
        self._document = docx.Document()
        self._counts = {"Table": 0, "Figure": 0}
        self._new_page = False
        about = self._document.core_properties
        page = self._document.sections[0]
        about.title = plain_text(title)[:_LONGEST_TITLE]
        about.author = ""
        about.comments = "Made with solarcore"
        about.created = about.modified = dt.datetime.now(dt.UTC)
        width, height = _A4_MM
        page.page_width = Mm(width)
        page.page_height = Mm(height)
        for side in ("left", "right", "top", "bottom"):
            setattr(page, f"{side}_margin", Mm((width - TEXT_WIDTH_MM) / 2))
        self._set_styles()

    def _set_styles(self) -> None:
        styles = self._document.styles
        for name, size in _STYLES.items():
            font = styles[name].font
            font.name = _FONT
            font.size = Pt(size)
            font.color.rgb = RGBColor(0, 0, 0)
            for theme in ("asciiTheme", "hAnsiTheme"):  # a theme's font would win over ours
                styles[name].element.rPr.rFonts.attrib.pop(qn(f"w:{theme}"), None)
        styles["Caption"].font.bold = False
        styles["Caption"].paragraph_format.space_before = Pt(6)
        styles["Normal"].paragraph_format.space_after = Pt(6)
        styles["Normal"].paragraph_format.line_spacing = 1.05
        for name, (size, space) in _OWN_STYLES.items():
            style = styles.add_style(name, styles["Normal"].type)
            style.base_style = styles["Normal"]
            style.font.size = Pt(size)
            style.paragraph_format.space_before = style.paragraph_format.space_after = Pt(space)
        hanging = styles["Reference"].paragraph_format
        hanging.left_indent = Mm(6)
        hanging.first_line_indent = Mm(-6)

    def number_pages(self) -> None:
        footer = self._document.sections[0].footer.paragraphs[0]
        footer.alignment = WD_ALIGN_PARAGRAPH.CENTER
        _field(footer, "PAGE", 1)

    def start_page(self) -> None:
        """Begin the next paragraph on a new page."""
        self._new_page = True

    def paragraph(self, text: str, style: str = "Normal", keep_with_next: bool = False, space_mm: float = 0) -> None:
        paragraph = _write(self._document.add_paragraph(style=style), text)
        layout = paragraph.paragraph_format
        layout.keep_with_next = keep_with_next or None
        layout.page_break_before = self._new_page or None
        layout.space_after = Mm(space_mm) if space_mm else None
        self._new_page = False

    def equation(self, latex: str) -> None:
        paragraph = self._document.add_paragraph()
        paragraph.alignment = WD_ALIGN_PARAGRAPH.CENTER
        if r"\quad" in latex or _fits_on_a_line(latex):
            paragraph._p.append(parse_xml(word_equation(latex)))
        else:
            _write(paragraph, f"${latex}$")

    def caption(self, kind: str, text: str) -> None:
        """Numbered by a field, so that Word can refer to it and list it."""
        self._counts[kind] += 1
        paragraph = self._document.add_paragraph(f"{kind} ", "Caption")
        _field(paragraph, rf"SEQ {kind} \* ARABIC", self._counts[kind])
        _write(paragraph, f". {text}").paragraph_format.keep_with_next = kind == "Table"

    def table(self, headings: Sequence[str], rows: Sequence[Sequence[str]], numeric: Collection[int] = ()) -> None:
        """With a journal's three rules, and headings that repeat on each page. `numeric` columns stand right."""
        widths = _column_widths([headings, *rows], numeric)
        table = self._document.add_table(len(rows) + 1, len(headings))
        table.autofit = False
        margins = "".join(f'<w:{side} w:w="{_CELL_MARGIN_TWIPS}" w:type="dxa"/>' for side in ("left", "right"))
        layout = table._tbl.tblPr.find(qn("w:tblLayout"))
        layout.addprevious(_element("tblBorders", _rule("top") + _rule("bottom")))
        layout.addnext(_element("tblCellMar", margins))
        for column, width in zip(table.columns, widths, strict=True):
            column.width = Mm(width)
        style = self._document.styles["Table Text"].style_id  # by id, as looking a style up for each cell is slow
        # A short table stays whole. Of a long one, the headings stay with the first rows.
        rows_kept_with_next = max(len(rows), 2) if len(rows) <= _SHORT_TABLE_ROWS else 2
        for number, (row, texts) in enumerate(zip(table.rows, [headings, *rows], strict=True)):
            is_heading = number == 0
            properties = row._tr.get_or_add_trPr()
            properties.append(_element("cantSplit"))
            if is_heading:
                properties.append(_element("tblHeader"))
            for at, (cell, text) in enumerate(zip(row.cells, texts, strict=True)):
                cell.width = Mm(widths[at])
                paragraph = _write(cell.paragraphs[0], text, bold=is_heading)
                paragraph._p.style = style
                if at in numeric:
                    paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
                if number < rows_kept_with_next:
                    paragraph.paragraph_format.keep_with_next = True
                if is_heading:
                    cell._tc.get_or_add_tcPr().append(_element("tcBorders", _rule("bottom")))

    def picture(self, png: bytes, width_mm: float, description: str) -> None:
        paragraph = self._document.add_paragraph()
        paragraph.alignment = WD_ALIGN_PARAGRAPH.CENTER
        paragraph.paragraph_format.keep_with_next = True
        shape = paragraph.add_run().add_picture(io.BytesIO(png), Mm(min(width_mm, TEXT_WIDTH_MM)))
        shape._inline.docPr.set("descr", plain_text(description))

    def content(self) -> bytes:
        output = io.BytesIO()
        self._document.save(output)
        return output.getvalue()
