"""Several files of one station as one record."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solarcore.errors import InputError
from solarcore.readers.parse import Parsed
from solarcore.readers.settings import MAX_ROWS, ROLE_NAMES
from solarcore.readers.tables.table import too_many_rows
from solarcore.readers.vocabulary import unit_in
from solarcore.sun import DAY_SECONDS


def _usual_step(part: Parsed) -> float | None:
    """In half minutes, since loggers drift by seconds. All months count as equally long."""
    steps = np.diff(np.unique(part.stamps.wall[:2000]))
    if len(steps) <= 2:
        return None
    return round(min(float(np.median(steps)), 28 * DAY_SECONDS) / 30)


def join(parts: Sequence[Parsed]) -> Parsed:
    """The files' rows end to end. Raises an `InputError` unless they share their place, clock, step and units."""
    first = parts[0]
    if len(parts) == 1:
        return first
    if sum(len(part.stamps.wall) for part in parts) > MAX_ROWS:
        raise too_many_rows()
    traits: dict[str, list] = {
        "place": [(round(p.stated.latitude or 0, 1), round(p.stated.longitude or 0, 1)) for p in parts],
        "clock": [(p.stated.utc_offset_hours, p.stated.label, p.stamps.offsets is None) for p in parts],
        "time step": [step for part in parts if (step := _usual_step(part))],
        "unit": [unit_in(p.headings["ghi"]) or p.stated.unit for p in parts if "ghi" in p.headings],
    }
    traits |= {
        f"unit of {ROLE_NAMES[role]}": [p.scales[role].words for p in parts if role in p.scales]
        for role in first.scales
    }
    for trait, seen in traits.items():
        if len(set(seen)) > 1:
            raise InputError(f"These files differ in their {trait}. Send together only files of one station and kind.")
    headings = {role: heading for part in reversed(parts) for role, heading in part.headings.items()}
    offsets = [part.stamps.offsets for part in parts if part.stamps.offsets is not None]
    wall = np.concatenate([part.stamps.wall for part in parts])
    return replace(
        first,
        stamps=replace(first.stamps, wall=wall, offsets=np.concatenate(offsets) if offsets else None),
        values={
            role: np.concatenate([part.values.get(role, np.full(len(part.stamps.wall), np.nan)) for part in parts])
            for role in headings
        },
        columns={role: name for part in reversed(parts) for role, name in part.columns.items()},
        headings=headings,
        scales={role: scale for part in reversed(parts) for role, scale in part.scales.items()},
        set_aside=sum(part.set_aside for part in parts),
        warnings=tuple(dict.fromkeys(warning for part in parts for warning in part.warnings)),
    )
