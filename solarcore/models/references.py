"""Full references, as text and as BibTeX.

`references.csv` holds only what was seen in the source that its last column names. An empty field was not seen.
"""

import csv
import re
import unicodedata
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from solarcore.models.record import Source

_VENUE_FIELDS = {
    "article": "journal",
    "book": "publisher",
    "inproceedings": "booktitle",
    "techreport": "institution",
    "misc": "howpublished",
}


@dataclass(frozen=True)
class Reference:
    """One publication. `authors` are "Surname, I." each, and may end in "others"; `kind` is a BibTeX entry type."""

    authors: tuple[str, ...]
    year: str = ""
    title: str = ""
    published_in: str = ""
    volume: str = ""
    pages: str = ""
    doi: str = ""
    kind: str = "misc"

    @property
    def key(self) -> str:
        """The BibTeX key, such as "erbs1982"."""
        surname = unicodedata.normalize("NFKD", self.authors[0].split(",")[0])
        return re.sub("[^a-z]", "", surname.lower()) + self.year

    @property
    def _names(self) -> str:
        *first, last = self.authors
        if not first:
            return last
        if last == "others":
            return f"{', '.join(first)} et al."
        return f"{', '.join(first)} & {last}"

    @property
    def text(self) -> str:
        """The entry for an author–year list of references."""
        venue = f"{self.published_in} {self.volume}".strip()
        where = ", ".join(part for part in (venue, self.pages.replace("-", "–")) if part)
        text = ". ".join(part for part in (f"{self._names} ({self.year or 'no date'})", self.title, where) if part)
        return f"{text}. doi:{self.doi}" if self.doi else f"{text}."

    @property
    def bibtex(self) -> str:
        """The entry for a .bib file."""
        fields = {
            "author": " and ".join(self.authors),
            "title": self.title and f"{{{self.title}}}",  # the braces keep the capitals of place names
            _VENUE_FIELDS[self.kind]: self.published_in,
            "year": self.year,
            "volume": self.volume,
            "pages": self.pages.replace("-", "--"),
        }
        fields = {name: re.sub(r"([&%#_$])", r"\\\1", value) for name, value in fields.items()}
        fields["doi"] = self.doi  # BibTeX takes it verbatim
        lines = [f"  {name} = {{{value}}}" for name, value in fields.items() if value]
        return f"@{self.kind}{{{self.key},\n" + ",\n".join(lines) + "\n}\n"


@cache
def known_references() -> dict[str, Reference]:
    """Every reference, by its short citation as in `Source.short`, such as "Page 1961"."""
    found: dict[str, Reference] = {}
    with Path(__file__).with_suffix(".csv").open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            names = row.pop("cited_as").split("|")
            authors = tuple(row.pop("authors").split("; "))
            del row["seen_in"]
            found |= dict.fromkeys(names, Reference(authors, **row))
    return found


def reference_for(source: Source) -> Reference:
    """The full reference of a model's source or, where none is known, what the source itself says."""
    as_given = Reference((source.authors,), str(source.year or ""), published_in=source.reference)
    return known_references().get(source.short, as_given)
