"""The files of a study, opened again by other libraries."""

import re
import shutil
import subprocess
from dataclasses import replace
from xml.etree import ElementTree

import docx
import openpyxl
import pytest
from PIL import Image

from dashboard.documents.maths import plain_text, word_equation
from dashboard.documents.study_figures import lay_out
from solarcore import load_example
from solarcore.examples import EXAMPLES
from solarcore.models.catalogue import CATALOGUE
from solarcore.study.station import study_station
from tests.support import run, run_json

ODD_NAME = "=50%_of $x^$ & {a}.csv"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    source = tmp_path_factory.mktemp("study") / ODD_NAME
    source.write_bytes(EXAMPLES["hyderabad"].file()[1])
    answer = run_json("study", source, "--output", source.parent / "new" / "folder")
    assert (answer["n"], answer["unit"]) == (12, "MJ/m²/day")
    return source.parent / "new" / "folder"


def test_word_the_workbook_and_latex_hold_the_same_tables(folder):
    document = docx.Document(folder / "study.docx")
    book = openpyxl.load_workbook(folder / "tables.xlsx")
    latex = (folder / "tables.tex").read_text(encoding="utf-8")
    names = [row[0] for row in book["Contents"].iter_rows(2, values_only=True) if row[1]]
    assert len(names) == len(document.tables) == latex.count(r"\begin{longtable}")
    printed = next(row for row in document.tables[names.index("Ranking")].rows if row.cells[1].text == "Page 1961")
    stored = next(row for row in book["Ranking"].values if row[1] == "Page 1961")
    texts = [cell.text for cell in printed.cells]
    assert [float(text.replace("−", "-")) for text in texts[2:]] == pytest.approx(stored[2:], abs=0.051)
    assert stored[6] == pytest.approx(3.08, abs=0.005)
    assert " & ".join(texts).replace("−", "$-$") in latex
    assert next(book["Fits"].values)[3:5] == ("a", "a, standard error")


def test_the_document_has_captions_equations_and_its_method(folder):
    document = docx.Document(folder / "study.docx")
    text = "\n".join(paragraph.text for paragraph in document.paragraphs)
    xml = document.element.xml
    assert xml.count("SEQ Table") == len(document.tables)
    assert xml.count("SEQ Figure") == len(document.inline_shapes) == 5
    assert xml.count("<m:oMath>") >= 10
    assert 'w:val="subscript"' in xml
    assert "\\" not in text
    assert "1367 W/m²" in text
    assert re.search(r"solarcore \d+\.\d+", text)
    assert ODD_NAME.removesuffix(".csv") in text
    assert "Solar Energy 22, 81–86. doi:10.1016/0038-092X(79)90063-X" in text
    entries = re.findall(r"^@\w+\{\w+,$", (folder / "references.bib").read_text(encoding="utf-8"), re.M)
    assert len(entries) == sum(paragraph.style.name == "Reference" for paragraph in document.paragraphs) > 10


def test_figures_have_journal_widths_at_300_dpi(folder):
    pictures = sorted(folder.glob("*.png"))
    assert len(pictures) == 5
    for path in pictures:
        with Image.open(path) as picture:
            assert picture.info["dpi"] == pytest.approx((300, 300), abs=0.01)
            assert round(picture.width / 300 * 25.4) in (90, 140, 190)
        assert ElementTree.parse(path.with_suffix(".svg")).getroot().tag.endswith("svg")


def test_in_grey_each_series_has_its_own_shape_and_nothing_is_cut_off():
    record = load_example("hyderabad")
    dim = replace(record, data=0.6 * record.data[["ghi"]])
    figures = study_station(record).figures | study_station(dim).figures
    assert {"sensor-check", "estimated-diffuse", "taylor"} <= figures.keys()
    for figure in figures.values():
        canvas = lay_out(figure)
        canvas.draw_without_rendering()
        drawn = canvas.get_tightbbox()
        page = canvas.bbox_inches
        assert drawn.x0 >= 0, figure.name
        assert drawn.y0 >= 0, figure.name
        assert drawn.x1 <= page.x1, figure.name
        assert drawn.y1 <= page.y1, figure.name
        for legend in canvas.legends:
            shapes = [(line.get_marker(), line.get_linestyle()) for line in legend.get_lines()]
            assert len(set(shapes)) == len(shapes)
            assert not any(legend.get_window_extent().overlaps(axes.get_tightbbox()) for axes in canvas.axes)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not on PATH")
def test_the_latex_compiles(folder):
    subprocess.run(
        ["pdflatex", "-halt-on-error", "-draftmode", "tables.tex"], cwd=folder, check=True, capture_output=True
    )


def test_every_models_equation_keeps_its_numbers():
    for model in CATALOGUE.values():
        numbers = re.findall(r"\d+\.\d+", model.latex)
        in_word = " ".join(ElementTree.fromstring(word_equation(model.latex)).itertext())
        assert re.findall(r"\d+\.\d+", in_word) == numbers == re.findall(r"\d+\.\d+", plain_text(f"${model.latex}$"))
    assert plain_text(r"$\dfrac{1}{1 + e^{k_t^2}}$").replace(" ", "") == "1/(1+exp(kt²))"


def test_several_files_or_a_table_of_stations_make_a_study_of_bands(tmp_path):
    example = EXAMPLES["hyderabad"].file()[1]
    files = [tmp_path / "here.csv", tmp_path / "there.csv"]
    for file, latitude in zip(files, (b"25.41", b"26.5"), strict=True):
        file.write_bytes(example.replace(b"25.41", latitude))
    answer = run_json("study", *files, "--output", tmp_path)
    assert "20–42°" in answer["conclusion"][0]
    assert "study.docx" in answer["files"]
    assert answer["n"] == 24
    heading, *months = example.decode().splitlines()[2:]
    rows = [f"{name},{lat},68.26,{month}" for name, lat in (("Here", 25.41), ("There", 26.5)) for month in months]
    (tmp_path / "both.csv").write_text("\n".join([f"station,latitude,longitude,{heading}", *rows]))
    assert run_json("study", tmp_path / "both.csv", "--output", tmp_path)["conclusion"] == answer["conclusion"]
    assert "always fits a quadratic" in run("study", *files, "--forms", "poly1", "--output", tmp_path).stderr
    refusal = run("study", *files, "--at", 25, 10, "--output", tmp_path)
    assert refusal.exit_code == 2
    assert "2 files but 1 places" in refusal.stderr


def test_the_command_takes_forms_and_names_a_suspect_record_without_diffuse(tmp_path):
    months = load_example("hyderabad").data
    rows = [
        f"{at + 1},{0.6 * 0.024 * ghi:.3f},{24 * sunny:.2f}"
        for at, (ghi, sunny) in enumerate(months[["ghi", "sunshine"]].to_numpy())
    ]
    file = tmp_path / "dim.csv"
    file.write_text("\n".join(["month,global (kWh/m2/day),sunshine (h)", *rows]))
    place = ("--lat", 25.41, "--lon", 68.26)
    answer = run_json("study", file, *place, "--forms", "angstrom,angstrom3", "--output", tmp_path)
    site = run_json("site", "--file", file, *place, "--offline")
    book = openpyxl.load_workbook(tmp_path / "tables.xlsx")
    assert answer["suspect"] == site["suspect"] != []
    assert [row[2] for row in book["Estimate"].iter_rows(2, values_only=True)] == pytest.approx(
        site["monthly"]["dhi"], rel=1e-3
    )
    assert book["Fits"].max_row == 3
    assert answer["warnings"][0] == book["Cautions"]["A2"].value
    assert "--correct-sensor" in answer["warnings"][-1]


def test_a_file_in_the_folders_place_is_refused(folder):
    source = folder.parents[1] / ODD_NAME
    refusal = run("study", source, "--output", source)
    assert refusal.exit_code == 2
    assert "cannot be made" in refusal.stderr
