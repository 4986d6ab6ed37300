"""From a file's text to the table of one station, with what the file states about it."""

import re
from dataclasses import dataclass, replace

from solarcore.errors import quoted
from solarcore.places import folded
from solarcore.readers.checks.candidates import AmbiguousFile, Choice, listed
from solarcore.readers.providers.catalogue import describe, open_text
from solarcore.readers.settings import Stated
from solarcore.readers.tables.stations import Stations, site_in_columns
from solarcore.readers.tables.table import TextTable
from solarcore.readers.tables.unpack import Text
from solarcore.readers.tables.wide import months_into_rows, quantities_into_columns


@dataclass(frozen=True)
class OpenedFile:
    stated: Stated
    table: TextTable
    note: str = ""


class Document:
    """One file, which may hold several stations."""

    def __init__(self, source: Text | TextTable) -> None:
        self.stated, self.table = (None, source) if isinstance(source, TextTable) else open_text(source.content)
        self.note = "" if isinstance(source, TextTable) else source.note
        self.stations = Stations(self.table)

    def _find(self, wanted: str | None) -> str:
        names = self.stations.names
        if wanted is not None:
            key = folded(wanted.strip())
            number = re.fullmatch(r"#(\d{1,4})", key)
            for found in (
                [name for name in names if name == wanted],
                [name for name in names if folded(name) == key],
                names[int(number[1]) - 1 : int(number[1])] if number else [],
                [name for name in names if key in folded(name)],
            ):
                if len(found) == 1:
                    return found[0]
        start = "" if wanted is None else f"{quoted(wanted)} is not the name of one station. "
        raise AmbiguousFile(
            f"{start}The table holds {len(names):,} stations. Choose a single station: {listed(names)}.",
            "station",
            [Choice(name, name) for name in names],
        )

    def open(self, station: str | None) -> OpenedFile:
        """Raises an `AmbiguousFile` if there are several stations and none of them is named."""
        if self.stated:
            return OpenedFile(self.stated, self.table, self.note)
        name = self._find(station) if self.stations.names else ""
        table = self.stations.table_of(name) if name else self.table
        site = site_in_columns(table) | ({"name": name} if name and not re.match(r"[-\d]", name) else {})
        stated, table = describe(quantities_into_columns(months_into_rows(table, site.get("name"))))
        if stated.latitude is not None and not name:
            site = {}
        return OpenedFile(replace(stated, **site), table, self.note)  # type: ignore[arg-type]
