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
# in a table's 8-point type
_CHARACTER_MM = 1.45
_PADDING_MM = 2.4
_BOLD = 1.5  # headings are bold, and often capitals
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
        for name, on in {"italic": run.italic, "bold": bold, run.script + "script": bool(run.script)}.items():
            if on:
                setattr(font, name, True)
    return paragraph


def _column_widths(rows: Sequence[Sequence[str]], numeric: Collection[int]) -> list[float]:
    """Each column holds its longest word; what is left goes to the columns of text that would wrap."""
    columns = [[plain_text(cell) for cell in column] for column in zip(*rows, strict=True)]
    longest = [[max(map(len, cell.split() or [""])) for cell in column] for column in columns]
    words = [max(_BOLD * heading, *cells) for heading, *cells in longest]
    least = [_PADDING_MM + _CHARACTER_MM * min(max(length, 4), 22) for length in words]
    wants = [
        0.01 if at in numeric else max(_CHARACTER_MM * min(max(map(len, column)), 90) + _PADDING_MM - least[at], 0.01)
        for at, column in enumerate(columns)
    ]
    spare = TEXT_WIDTH_MM - sum(least)
    given = max(min(spare, sum(wants)), 0)
    return [
        low + given * want / sum(wants) + (spare - given) / len(least) for low, want in zip(least, wants, strict=True)
    ]


class WordDocument:
    """An A4 document in black and white. In all text, LaTeX stands between dollar signs."""

    def __init__(self, title: str) -> None:
        self._document = docx.Document()
        self._counts = {"Table": 0, "Figure": 0}
        self._new_page = False
        about = self._document.core_properties
        page = self._document.sections[0]
        about.title = plain_text(title)[:255]
        about.author = ""
        about.comments = "Made with solarcore"
        about.created = about.modified = dt.datetime.now(dt.UTC)
        page.page_width = Mm(210)
        page.page_height = Mm(297)
        page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm((210 - TEXT_WIDTH_MM) / 2)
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
        styles["Caption"].paragraph_format.space_before = styles["Normal"].paragraph_format.space_after = Pt(6)
        styles["Normal"].paragraph_format.line_spacing = 1.05
        for name, size, space in (("Table Text", 8, 1), ("Note", 8.5, 4), ("Reference", 10, 2)):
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
        rows = latex.replace(r"\begin{cases}", "").replace(r"\end{cases}", "").split(r"\\")
        if r"\quad" in latex or max(len(plain_text(f"${row}$").replace(" ", "")) for row in rows) < _LONGEST_EQUATION:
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
        rule = '<w:{} w:val="single" w:sz="6" w:color="000000"/>'.format
        margins = "".join(f'<w:{side} w:w="55" w:type="dxa"/>' for side in ("left", "right"))
        table._tbl.tblPr.find(qn("w:tblLayout")).addprevious(_element("tblBorders", rule("top") + rule("bottom")))
        table._tbl.tblPr.find(qn("w:tblLayout")).addnext(_element("tblCellMar", margins))
        for column, width in zip(table.columns, widths, strict=True):
            column.width = Mm(width)
        style = self._document.styles["Table Text"].style_id
        for number, (row, texts) in enumerate(zip(table.rows, [headings, *rows], strict=True)):
            row._tr.get_or_add_trPr().extend(map(_element, ["cantSplit"] if number else ["cantSplit", "tblHeader"]))
            for at, (cell, text) in enumerate(zip(row.cells, texts, strict=True)):
                cell.width, paragraph = Mm(widths[at]), _write(cell.paragraphs[0], text, bold=not number)
                paragraph._p.style = style  # by id, as looking a style up for each cell is slow
                if at in numeric:
                    paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
                if number < 2 or (len(rows) <= 14 and number < len(rows)):  # a short table stays on one page
                    paragraph.paragraph_format.keep_with_next = True
                if not number:
                    cell._tc.get_or_add_tcPr().append(_element("tcBorders", rule("bottom")))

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
