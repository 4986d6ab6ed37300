"""What a provider's record holds, and what any table's title rows may say."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from solarcore.readers.settings import Stated
from solarcore.readers.tables.table import TextTable
from solarcore.readers.vocabulary import multiple_in, offset_in, says_per_day, words_of

Layout = tuple[Stated, TextTable]
_SIGNED = r"([-+−]?\d{1,3}(?:[.,]\d+)?)(?![\d'′])"
_COORDINATES = {
    "latitude": r"latitude|latitud|latitudine|breitengrad|breite|lat",
    "longitude": r"longitude|longitud|longitudine|längengrad|länge|long?",
}
_WEST_OR_SOUTH = r"(?i)\((?:°|deg\w*\.?|positive)? ?(?:[SW]|south|west)(?: positive)?\)"
_MODELS = {
    "PVWatts": "pv ?watts",
    "Solcast": "solcast",
    "NASA POWER": "allsky sfc",
    "NSRDB": "nsrdb",
    "MERRA-2": "merra2?|swgdn|renewables ninja",
    "ERA5": "era ?5|ssrd",
    "CAMS": "cams radiation|helioclim\\w*",
    "CM SAF": "sarah\\d?|cm ?saf",
    "Meteonorm": "meteonorm",
    "Global Solar Atlas": "global solar atlas",
    "a climate model": "rsds|cmip\\d|cordex",
    "a satellite model": "satel+it\\w*",
    "a reanalysis": "reanaly\\w*",
    "a simulation": "simulat\\w*|synthetic|modell?ed|typical meteorological",
}
_SIGNATURES = {"Solcast": ("period.?end", "cloud.?opacity"), "NSRDB": ("clearsky ghi", "cloud type|fill flag")}


@dataclass(frozen=True)
class Provider:
    """One kind of file.

    `stated` is what its specification fixes. An ordinary table is known by `recognise`, and `header` adds what
    the file says of itself. A layout of its own is known by its first lines (`begins`), and `unfold` makes it a
    table. `clock` and `remark` are for the manual, where the fields alone do not tell.
    """

    stated: Stated
    recognise: Callable[[TextTable], object] | None = None
    header: Callable[[Stated, TextTable], Layout] | None = None
    begins: Callable[[list[str]], object] | None = None
    unfold: Callable[[Stated, str], Layout] | None = None
    has_place: bool = False
    clock: str = ""
    remark: str = ""


def has_columns(*patterns: str) -> Callable[[TextTable], bool]:
    """A test for a header in which each pattern matches a whole name."""
    return lambda table: all(any(re.fullmatch(p, name, re.IGNORECASE) for name in table.names) for p in patterns)


def has_title(words: str) -> Callable[[TextTable], bool]:
    return lambda table: words in table.title


def number(text: str) -> float | None:
    match = re.fullmatch(r"[-+]?\d+([.,]\d*)?([eE][-+]?\d\d?)?", text.strip())
    return float(match[0].replace(",", ".")) if match else None


def _one_name_each(title: str) -> str:
    """“Lat, Lon: 39.7, −105.2” as “Lat: 39.7 Lon: −105.2”."""
    name = "|".join(_COORDINATES.values())
    value = r"[-+−]?\d{1,3}(?:[.,]\d+)?(?: ?°)?(?: ?[NSEW]\b)?"
    pair = rf"(?i)\b({name})\.?[ ,/&]+(?:and )?({name})\b\.?(?: ?\([^)\d]*\))?[:= (]+({value})[ ,;/]+({value})"
    return re.sub(pair, r"\1: \3 \2: \4", title)


def _coordinate(title: str, which: str) -> float | None:
    name = rf"(?i)\b(?:{_COORDINATES[which]})\b\.?(?: ?\([^)]*\))?[:= ]+"
    title = _one_name_each(title)
    minutes = r"(\d{1,3})(?: ?° ?| )(\d{1,2}(?:\.\d+)?) ?['′]?(?: ?(\d{1,2}(?:\.\d+)?) ?(?:\"|″|''|′′))? ?([NSEW])\b"
    if match := re.search(name + minutes, title):
        value = int(match[1]) + float(match[2]) / 60 + float(match[3] or 0) / 3600
        return -value if match[4].upper() in "SW" else value
    match = re.search(rf"{name}{_SIGNED}\s*(?:°\s*(?!\s*\d))?\s*(?:([NSEW])\b(?!/| m)|(?![°.,]\s*\d))", title)
    if match is None:
        return None
    value = float(match[1].replace(",", ".").replace("−", "-"))
    if match[2]:
        return -abs(value) if match[2].upper() in "SW" else value
    return -value if re.search(_WEST_OR_SOUTH, match[0]) else value


def with_site_row(stated: Stated, table: TextTable) -> Stated:
    """Fill in the place from a pair of title rows, names above and values below."""
    for names, values in pairwise(row for row in table.preamble if any(row)):
        fields = {name.split("(")[0].strip(): number(value) for name, value in zip(names, values, strict=False)}
        site = [
            next((value for name, value in fields.items() if re.fullmatch(pattern, name, re.IGNORECASE)), None)
            for pattern in _COORDINATES.values()
        ]
        if stated.latitude is None and site[0] is not None and site[1] is not None and abs(site[0]) <= 90:
            return replace(stated, latitude=site[0], longitude=site[1])
    return stated


def _unit_of_line(line: str) -> str | None:
    """One spelling for each unit. A multiple of one, such as “0.01 MJ/m²”, stays as it was written."""
    unit, times = multiple_in(line)
    if times != 1:
        return line
    return unit and unit + ("/day" if says_per_day(line) else "")


def with_title(stated: Stated, title: str) -> Stated:
    """Fill what the provider leaves open from the title rows."""
    lines = title.split("\n")
    zone_lines = [line for line in lines if re.search(r"(?i)time|zone|zeit|hora|heure|stamp", line)]
    offsets = {offset for line in zone_lines if (offset := offset_in(line)) is not None}
    units = set(filter(None, map(_unit_of_line, lines)))
    altitude = re.search(r"(?i)\b(?:elevation|altitude)(?: \(m\))?: *(-?\d+)", title)
    found = {
        "latitude": _coordinate(title, "latitude"),
        "longitude": _coordinate(title, "longitude"),
        "altitude": float(altitude[1]) if altitude else None,
        "utc_offset_hours": offsets.pop() if len(offsets) == 1 and not stated.standard_time else None,
        "unit": units.pop() if len(units) == 1 else None,
    }
    return replace(stated, **{key: value for key, value in found.items() if getattr(stated, key) is None})  # type: ignore[arg-type]


def with_model_named(stated: Stated, table: TextTable, headings: Sequence[str]) -> Stated:
    """Mark a plain table as modelled if its title, or the `headings` of its sunlight, name a model."""
    if stated.format != Stated.format:
        return stated
    title = " ".join(map(words_of, table.title.split("\n")))
    if re.search(r"\b(measured|ground measurements?|pyranometers?)\b", title):  # a station, kept to check a model
        title = ""
    own = f"{title} {' '.join(map(words_of, headings))}"
    models = [model for model, columns in _SIGNATURES.items() if has_columns(*columns)(table)]
    models += [model for model, pattern in _MODELS.items() if re.search(rf"\b({pattern})\b", own)]
    return replace(stated, modelled=True, modelled_by=models[0]) if models else stated
