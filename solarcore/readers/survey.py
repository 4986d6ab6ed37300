"""Judge every column of a table on a sample of its rows, so that only the chosen ones are read in full."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa

from solarcore.errors import InputError
from solarcore.places import Place
from solarcore.readers.checks.candidates import Column
from solarcore.readers.checks.decision import decide
from solarcore.readers.checks.roles import Judge
from solarcore.readers.checks.scaling import reading_in
from solarcore.readers.checks.sky import fit_sky
from solarcore.readers.checks.weather import Conversion, choose_weather
from solarcore.readers.columns import Fixed, Roles
from solarcore.readers.names import EXTREME, FLAG, SPREAD, Proposal, propose
from solarcore.readers.settings import IRRADIANCE_ROLES, ReadOptions, Stated
from solarcore.readers.tables.numbers import NUMBER, decimal_mark, sample_of, to_numbers, without_codes
from solarcore.readers.tables.stamps import Stamps, read_stamps
from solarcore.readers.tables.stations import site_columns
from solarcore.readers.tables.table import TextTable
from solarcore.readers.vocabulary import MISSING_WORDS, time_role
from solarcore.readers.zones import offset_on, parse_zone

_ISO_STAMP = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d(?::\d\d)?(Z|[-+]\d\d:\d\d|)")
_LARGE_BYTES = 1_000_000


@dataclass(frozen=True)
class Spelling:
    """How a table writes its numbers, and the types in which its columns can be read at speed."""

    mark: str = "."
    doubt: str = ""
    types: Mapping[int, pa.DataType] | None = None


@dataclass(frozen=True)
class Survey:
    roles: dict[str, Column]
    scales: dict[str, Conversion]
    evidence: str
    warnings: list[str]

    def spelling(self, table: TextTable, times: Roles) -> Spelling:
        numbers = [column.number for column in self.roles.values()]
        cells, _ = table.thinned.read([*numbers, *times.values()], strict=False)
        texts = (cells[at] for at in numbers if pa.types.is_string(cells[at].type))
        mark, doubt = decimal_mark(cell for column in texts for cell in sample_of(column, 600))
        if len(table.text) < _LARGE_BYTES:
            return Spelling(mark, doubt)
        types = dict.fromkeys(numbers, pa.float64()) if mark == "." else {}
        if times.keys() == {"date"}:
            endings = {match and match[1] for match in map(_ISO_STAMP.fullmatch, sample_of(cells[times["date"]], 500))}
            if len(endings) == 1 and (ending := endings.pop()) is not None:
                types[times["date"]] = pa.timestamp("s", "UTC" if ending in ("Z", "+00:00") else ending or None)
        return Spelling(mark, doubt, types)


def _explanation(table: TextTable, name: str) -> str:
    """NASA POWER and others explain each column on a line of its own above the table."""
    lines = (line.lstrip("# ") for line in table.title.split("\n"))
    return next((line for line in lines if line.startswith((f"{name} ", f"{name}:", f"{name}="))), "")


def _proposal(name: str, unit: str, explanation: str) -> Proposal:
    proposal = propose(name)
    # Loggers and services repeat a name, and say in the rows below it that this one is a flag or a maximum.
    below = propose(unit)
    if below.other == FLAG or (below.other in (SPREAD, EXTREME) and proposal.role in IRRADIANCE_ROLES):
        return below
    if proposal.other or proposal.strength > 1:
        return proposal
    # A bare letter or code yields to the words that explain it.
    for text in (explanation[len(name) :], f"{name} ({unit})" if unit else "", unit):
        if text and (fuller := propose(text)) != Proposal() and (fuller.other or fuller.strength >= proposal.strength):
            return fuller
    return proposal


def _column(table: TextTable, at: int, cells: pa.ChunkedArray, stated: Stated, role: str | None) -> Column | None:
    mark = "."
    if pa.types.is_timestamp(cells.type):
        return None
    if pa.types.is_string(cells.type):
        present = [cell for cell in sample_of(cells, 120) if cell.lower() not in MISSING_WORDS]
        if role is None and sum(bool(NUMBER.fullmatch(cell)) for cell in present) < 0.5 * len(present):
            return None
        mark = decimal_mark(present)[0]
    name = table.names[at]
    explanation = _explanation(table, table.names[at])
    proposal = _proposal(name, table.units[at].strip(), explanation)
    kind = role or proposal.role or ""
    heading = f"{name} {table.units[at]} {explanation}".strip()
    if kind in stated.units and not re.search(r"[(\[]", name):
        heading = f"{name} ({stated.units[kind]})"
    codes = stated.missing if kind in IRRADIANCE_ROLES else ()
    values = without_codes(to_numbers(cells, mark)[0], codes, kind.startswith("temp"))
    return Column(at, name, heading, values, proposal, name == f"column {at + 1}")


def _place(stated: Stated, options: ReadOptions, stamps: Stamps) -> Place | None:
    latitude = stated.latitude if options.latitude is None else options.latitude
    longitude = stated.longitude if options.longitude is None else options.longitude
    if latitude is None or (longitude is None and stamps.has_clock):
        return None
    return Place(latitude, longitude or 0)


def _zone_seconds(stated: Stated, options: ReadOptions, stamps: Stamps) -> float | None:
    if options.tz:
        zone = parse_zone(options.tz)
        return 3600 * (zone if isinstance(zone, float) else offset_on(zone, 2020, 4))
    if stamps.offsets is not None:
        return 0.0
    return None if stated.utc_offset_hours is None else 3600 * stated.utc_offset_hours


def survey(table: TextTable, stated: Stated, options: ReadOptions, times: Roles, fixed: Fixed) -> Survey:
    """Choose the columns. `fixed` holds those that the user or the provider names."""
    cells, _ = table.thinned.read(range(len(table.names)), strict=False)
    if not len(cells[0]):
        raise InputError("The file has a header but no whole row of data. Check that it was saved in full.")
    stamps = read_stamps({role: cells[c] for role, c in times.items()}, options.date_order or stated.date_order)
    wall = stamps.wall
    if stamps.offsets is not None and not options.tz and stamps.has_clock:
        sub_daily = len(np.unique(wall // 86400)) < 0.9 * len(wall) or np.ptp(wall % 86400) > 7200
        wall = wall - np.nan_to_num(stamps.offsets) if sub_daily else wall
    dated = np.isfinite(wall)
    if not dated.any():
        raise InputError("No row has a time that can be read. Write times like 2024-06-21 13:00.", "columns")
    role_of = {at: role for role, at in fixed.items()}
    passed_over = {*times.values(), *site_columns(table).values()}
    passed_over |= {at for at, name in enumerate(table.names) if time_role(name) and not propose(name).role}
    columns = [
        replace(column, values=column.values[dated])
        for at, texts in cells.items()
        if (at in role_of or at not in passed_over) and (column := _column(table, at, texts, stated, role_of.get(at)))
    ]
    by_number = {column.number: column for column in columns}
    named = {role: None if at is None else by_number.get(at) for role, at in fixed.items()}
    place = _place(stated, options, stamps)
    sky = fit_sky(wall[dated], stamps.monthly, columns, place, _zone_seconds(stated, options, stamps))
    light = {role: column for role, column in named.items() if role in IRRADIANCE_ROLES}
    spare = [column for column in columns if column in light.values() or column not in named.values()]
    judge = Judge(spare, sky, light, reading_in(options.unit), reading_in(stated.unit))
    decision = decide(judge, place is not None)
    rest = [column for column in columns if column not in decision.roles.values()]
    weather, warnings = choose_weather(rest, named, sky, decision.ghi)
    if place is None and "sunshine" in weather and weather["sunshine"][1].per == "daylight":
        warnings.append(f"{weather['sunshine'][0]} is a share of the day's length, so it needs the place to be used.")
    roles = decision.roles | {role: column for role, (column, _) in weather.items()}
    if day_length := named.get("day_length"):
        roles["day_length"] = day_length
    evidence = decision.evidence
    if light.keys() & {"ghi", "dhi"}:
        evidence = "You chose them." if options.columns else "The format fixes them."
    scales = {role: scale for role, (_, scale) in weather.items()}
    return Survey(roles, scales, evidence, decision.warnings + warnings)
