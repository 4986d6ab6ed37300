import pytest

from solarcore import InputError
from solarcore.building.daylight.tables import read_materials, read_points


@pytest.mark.parametrize("error", ["#DIV/0!", "#N/A", "#NAME?", "#REF!"])
def test_a_spreadsheets_error_is_not_dropped_as_a_comment(error):
    with pytest.raises(InputError, match="Line 2 of the points"):
        read_points(f"x,y,z\n{error},1,1\n2,2,2\n".encode())


def test_remarks_and_headers_in_words_are_understood():
    table = b"sep=;\n#From the supplier\nMaterial;Diffuse reflectance;Normal transmittance\nPane;;0,6\nWall;0,5;\n"
    assert read_materials(table) == {"pane": (True, 0.6), "wall": (False, 0.5)}
