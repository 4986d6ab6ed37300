"""What Windows does differently, as far as another system can imitate it."""

import io
import sys
from pathlib import Path

import pytest

from solarcore import InputError
from solarcore.cli.spelling import spell_out_what_streams_lack
from solarcore.climate import saved_power


@pytest.mark.parametrize(
    ("encoding", "text", "written"),
    [
        ("cp1252", "k = 1.05 − 1.34 kt², kt ≤ 0.8", "k = 1.05 - 1.34 kt², kt <= 0.8"),
        ("cp1252", "sin φ, Δ, kt⁴, H₀", "sin phi, Delta, kt^4, H0"),
        ("cp1252", "Łódź, 京", "Lódz, \\u4eac"),
        ("ascii", "40°, 5 kWh/m² ± 3", "40 deg, 5 kWh/m^2 +/- 3"),
        ("utf-8", "1 − φ", "1 − φ"),
    ],
)
def test_redirected_output_spells_out_what_its_code_page_lacks(encoding, text, written, monkeypatch):
    stream = io.TextIOWrapper(io.BytesIO(), encoding)
    monkeypatch.setattr(sys, "stdout", stream)
    monkeypatch.setattr(sys, "stderr", stream)
    spell_out_what_streams_lack()
    print(text, end="", flush=True)
    assert stream.buffer.getvalue().decode(encoding) == written


def hold_open(monkeypatch, tries):
    """Refuse so many attempts to replace a file, as Windows does while it is being read."""
    refusals = iter(range(tries))
    replace = Path.replace

    def as_on_windows(draft, path):
        if next(refusals, None) is not None:
            raise PermissionError(13, "Access is denied")
        return replace(draft, path)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    monkeypatch.setattr(saved_power, "_REPLACE_PAUSE_SECONDS", 0)


def test_saved_power_is_replaced_once_its_reader_has_finished(monkeypatch):
    hold_open(monkeypatch, 5)
    saved_power.add_tiles([])
    assert saved_power.saved_file().exists()


def test_saved_power_that_stays_open_is_left_whole(monkeypatch):
    saved_power.add_tiles([])
    hold_open(monkeypatch, 10_000)
    with pytest.raises(InputError, match="Close any program that has it open"):
        saved_power.add_tiles([])
    assert list(saved_power.saved_file().parent.iterdir()) == [saved_power.saved_file()]
