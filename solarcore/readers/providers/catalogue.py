"""Every provider, in the order in which they are tried."""

from collections.abc import Callable
from typing import TypeVar

from solarcore.errors import InputError
from solarcore.readers.providers import networks, satellites, typical_years, weather_services
from solarcore.readers.providers.record import Layout, Provider, with_site_row, with_title
from solarcore.readers.settings import Stated
from solarcore.readers.tables.finding import find_table
from solarcore.readers.tables.lines import head_lines
from solarcore.readers.tables.table import TextTable

Result = TypeVar("Result")
PROVIDERS = [
    record
    for module in (typical_years, satellites, weather_services, networks)
    for record in vars(module).values()
    if isinstance(record, Provider)
]


def _guarded(name: str, unfold: Callable[[], Result]) -> Result:
    try:
        return unfold()
    except InputError:
        raise
    except Exception as fault:  # other people's parsers fail in many ways on a damaged file
        raise InputError(
            f"The file begins like {name} but does not follow that format. Download it again, unedited."
        ) from fault


def open_text(content: bytes) -> tuple[Stated | None, TextTable]:
    """The file as a table and, if it has a layout of its own, what it states."""
    stripped = content.lstrip(b"\n")
    lines = [line[:500] for line in head_lines(stripped[:200_000], 20)]
    if lines[0].lstrip().startswith("{"):
        return None, _guarded("JSON", lambda: satellites.from_json(stripped.decode(errors="replace")))
    provider = next((each for each in PROVIDERS if each.begins and each.begins(lines)), None)
    if provider is None or (unfold := provider.unfold) is None:
        return None, find_table(content)
    return _guarded(provider.stated.format, lambda: unfold(provider.stated, stripped.decode(errors="replace")))


def describe(table: TextTable) -> Layout:
    """What an ordinary table states, by its provider's record and its own title rows."""
    provider = next((each for each in PROVIDERS if each.recognise and each.recognise(table)), Provider(Stated()))
    stated, table = provider.header(provider.stated, table) if provider.header else (provider.stated, table)
    return with_title(with_site_row(stated, table), table.title), table
