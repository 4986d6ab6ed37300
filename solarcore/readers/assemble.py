"""From stamps and numbers to measurements: settle the place, the clock and the unit."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from solarcore.arrays import Array, ratio
from solarcore.errors import InputError, quoted
from solarcore.measurements import MONTH_SECONDS, Finding, Measurements, sun_over, utc_index
from solarcore.places import Place
from solarcore.readers.checks import components, scaling, timeline, weather
from solarcore.readers.checks.clock import Clock, settle_clock
from solarcore.readers.checks.conventions import choose_convention
from solarcore.readers.parse import Parsed
from solarcore.readers.settings import IRRADIANCE_ROLES, ROLE_NAMES, Note, ReadOptions, Stated
from solarcore.readers.zones import civil_zone, offset_on, parse_zone
from solarcore.sun import DAY_SECONDS

Progress = Callable[[float, str], object]
MODELLED_WARNING = Note(
    "The diffuse values in this kind of file are modelled, not measured, so any scores compare model with model."
)
_CHECKED_ROWS = 20_000
_NO_PLACE = "The file does not say where it was measured. Give its latitude and longitude."


def _settle_place(stated: Stated, options: ReadOptions, step: int) -> tuple[Place | None, Finding, list[str]]:
    latitude = stated.latitude if options.latitude is None else options.latitude
    longitude = stated.longitude if options.longitude is None else options.longitude
    source = "The file gives it." if options.latitude is None and options.longitude is None else "You gave it."
    if latitude is not None and longitude is None and step >= DAY_SECONDS:
        place = Place(latitude, 0, stated.name, 0)
        return place, Finding(place.title, source), [Note("Without a longitude, sea level was assumed.")]
    if latitude is None or longitude is None:
        unknown = "The file does not say where it was measured, so it was not checked against the sun."
        return None, Finding("not known", "We found no latitude and longitude in the file."), [unknown]
    in_file = None not in (stated.latitude, stated.longitude)
    if in_file and np.hypot(latitude - (stated.latitude or 0), longitude - (stated.longitude or 0)) > 0.5:
        place = Place(latitude, longitude)
        warning = f"The file says {stated.latitude}, {stated.longitude}, but the place that you gave was used."
        return place, Finding(place.title, source), [warning]
    altitude = stated.altitude if stated.altitude is not None and -450 < stated.altitude < 6000 else None
    place = Place(latitude, longitude, stated.name[:60], altitude)
    return place, Finding(place.title, source), []


def _local_offset(parsed: Parsed, options: ReadOptions) -> float | None:
    """For days or months that are stamped in UTC with a time of day, the seconds that the place is ahead."""
    stamps = parsed.stamps
    in_utc = parsed.stated.utc_offset_hours == 0 if stamps.offsets is None else not stamps.offsets[:100].any()
    long_steps = len(stamps.wall) > 1 and np.abs(np.diff(stamps.wall[:100])).min() > 0.9 * DAY_SECONDS
    if not (in_utc and long_steps and stamps.has_clock):
        return None
    place = _settle_place(parsed.stated, options, 0)[0]
    year = 1970 + int(stamps.wall[0] / (365.25 * DAY_SECONDS))
    return 3600 * offset_on(civil_zone(place), year, 1) if place else None


def _calendar_clock(parsed: Parsed, wall: Array, step: int, options: ReadOptions) -> Clock:
    zone = parse_zone(options.tz) if options.tz else 0.0
    year = 1970 + int(wall[0] / (365.25 * DAY_SECONDS))
    offset = round(3600 * (zone if isinstance(zone, float) else min(offset_on(zone, year, m) for m in (1, 7))))
    if not options.tz and parsed.stamps.offsets is not None:
        offset = round(float(np.nanmin(parsed.stamps.offsets)))
    at_midnight = parsed.stamps.has_clock and not (parsed.stamps.wall % DAY_SECONDS).any()
    ends = step == DAY_SECONDS and at_midnight and (options.label or parsed.stated.label) == "end"
    unit = "month" if step == MONTH_SECONDS else "day"
    finding = Finding(f"one row per calendar {unit}", "The time of day plays no part.")
    return Clock(wall - offset - (DAY_SECONDS if ends else 0), offset, finding, ())


def _settle_clock(
    parsed: Parsed, wall: Array, step: int, values: dict[str, Array], place: Place | None, options: ReadOptions
) -> Clock:
    if step >= DAY_SECONDS:
        return _calendar_clock(parsed, wall, step, options)
    given = parse_zone(options.tz) if options.tz else None
    zone = given if given is None or isinstance(given, float) else min(offset_on(given, 2020, m) for m in (1, 7))
    applied = choose_convention(parsed.stated, wall, step, values, place, zone)
    clock = settle_clock(replace(parsed, stated=applied.stated), applied.wall, step, values["ghi"], place, options)
    return replace(clock, warnings=(applied.note, *clock.warnings)) if applied.note else clock


def _with_global(parsed: Parsed, wall: Array, step: int, place: Place | None) -> tuple[Parsed, list[str]]:
    """Global from what stands for it: a mean over daylight, or a clearness index."""
    values = parsed.values
    notes = list[str]()
    if parsed.stated.daylight_mean and "ghi" in values:
        if "day_length" not in values and place is None:
            raise InputError(_NO_PLACE, "site")
        seconds = values.pop("day_length", None)
        values["ghi"] *= sun_over(wall, step, place).sunlit if seconds is None and place else seconds / DAY_SECONDS  # type: ignore[operator]
        notes.append(Note(f"{quoted(parsed.columns['ghi'])} is a mean over daylight, so it was scaled to 24 hours."))
    if "kt" in values and "ghi" in values and "extraterrestrial" not in values:
        values["extraterrestrial"] = ratio(values["ghi"], values["kt"])
    elif "kt" in values and "ghi" not in values:
        headings = dict(parsed.headings) | {"ghi": parsed.headings.get("extraterrestrial", "W/m2")}
        if "extraterrestrial" in values:
            values["ghi"] = values["kt"] * values["extraterrestrial"]
        elif place:
            values["ghi"] = values["kt"] * sun_over(wall, step, place).extraterrestrial
            if "dhi" in values and not scaling.reading_in(headings["dhi"]):
                raise InputError("With KT and no global, diffuse needs its unit in its name, such as “Hd (MJ/m2/day)”.")
        else:
            raise InputError(_NO_PLACE, "site")
        notes.append(Note("No column of global is in use, so global is KT times the extraterrestrial value."))
        parsed = replace(parsed, headings=headings)
    values.pop("kt", None)
    return parsed, notes


def _weather(values: dict[str, Array], parsed: Parsed, record: Measurements) -> dict[str, Array]:
    # POWER's monthly highs and lows are records, not typical days.
    unwanted = ("temp_max", "temp_min") if parsed.stated.format == "NASA POWER" and record.monthly else ()
    converted = {
        role: weather.convert(role, values.pop(role), scale, record.hours, lambda: record.sun.sunlit)
        for role, scale in parsed.scales.items()
        if role in values and role not in unwanted and (record.place or scale.per != "daylight")
    }
    return {role: column for role, column in converted.items() if np.isfinite(column).any()}


def _mix_ups(light: dict[str, Array], starts: Array, step: int, place: Place | None) -> list[str]:
    rows = slice(None, None, (len(starts) // _CHECKED_ROWS) | 1)
    if len(starts) > 2 * _CHECKED_ROWS:  # a stride could keep to a few hours of the day
        rows = np.sort(np.random.default_rng(0).integers(len(starts), size=_CHECKED_ROWS))  # type: ignore[assignment]
    sample = {role: column[rows] for role, column in light.items()}
    return components.mix_ups(sample, sun_over(starts[rows], step, place) if place else None, step)


def _remarks(parsed: Parsed, data: pd.DataFrame) -> list[str]:
    notes: list[str] = []
    if parsed.set_aside and (flags := parsed.stated.flags):
        words = flags.words.replace("`", "")
        notes.append(Note(f"In {parsed.set_aside:,} row(s) the provider flags a value ({words}), which was set aside."))
    if missing := int(data["ghi"].isna().sum()):
        notes.append(Note(f"{missing:,} of {len(data):,} rows have no value for global."))
    if parsed.stated.modelled and "dhi" in data:
        notes.append(MODELLED_WARNING)
    return notes


def assemble(parsed: Parsed, name: str, options: ReadOptions, progress: Progress) -> Measurements:
    """The arrays of `parsed` are scaled in place, so that years of minutes are held only once."""
    progress(0.6, "Checking the clock against the sun")
    wall, step, step_warnings = timeline.regular_stamps(parsed.stamps, _local_offset(parsed, options))
    place, site_finding, site_warnings = _settle_place(parsed.stated, options, step)
    had_global = "ghi" in parsed.values
    parsed, global_notes = _with_global(parsed, wall, step, place)
    values = {role: column for role, column in parsed.values.items() if np.isfinite(column).any()}
    parsed.values.clear()
    light = [role for role in IRRADIANCE_ROLES if role in values]
    if "ghi" not in light and ("dhi" not in light or len(light) < 2):
        empty = next(
            column for role, column in parsed.columns.items() if role in parsed.headings and role not in values
        )
        raise InputError(f"The column {quoted(empty)} holds no numbers. Choose another.", "columns")
    if parsed.stated.may_accumulate and step < DAY_SECONDS:
        undone = {role: components.undo_accumulation(values[role], wall - step, step) for role in light}
        if undone[light[0]] is not None:
            values |= {role: column for role, column in undone.items() if column is not None}
            global_notes.append(Note("The values are sums since midnight UTC, so their differences were taken."))
    if "ghi" not in values:  # near enough to find the clock and the unit by
        values["ghi"] = values["dhi"] + 0.6 * values[light[-1]]
    clock = _settle_clock(parsed, wall, step, values, place, options)
    del wall
    starts, values, order_warnings = timeline.in_order(clock.starts, values)

    progress(0.8, "Checking the unit and the columns")
    record = Measurements(pd.DataFrame(index=utc_index(starts)), step, place, day_offset_seconds=clock.offset_seconds)
    scaled = scaling.settle_unit(
        {role: values[role] for role in ("ghi", *light, "extraterrestrial") if role in values},
        parsed.headings, starts, record.hours, step, place, options.unit, parsed.stated.unit,
    )  # fmt: skip
    watts = {role: values.pop(role) * scaled.factors[role] for role in light}
    shares = {"kd": values["kd"]} if "kd" in values else {}
    parts = components.complete(watts | shares, (lambda: record.sun) if place else None, step)
    if "ghi" not in parts.values:
        raise (
            InputError(_NO_PLACE, "site")
            if place is None
            else InputError(
                "Diffuse and direct normal sums over a day or more cannot give global. Choose a column of global.",
                "columns",
            )
        )
    data = pd.DataFrame(parts.values | _weather(values, parsed, record), record.data.index, copy=False)
    columns = {role: column for role, column in parsed.columns.items() if role in data or role not in parsed.scales}
    warnings = (
        *parsed.warnings, *step_warnings, *site_warnings, *clock.warnings, *order_warnings, *scaled.warnings,
        *global_notes, *parts.warnings, *_mix_ups(parts.values, starts, step, place), *_remarks(parsed, data),
    )  # fmt: skip
    listed = "; ".join(f"{ROLE_NAMES.get(role, role)}: {column}" for role, column in columns.items())
    finished = replace(
        record,
        data=data,
        format=parsed.stated.format,
        name=name,
        warnings=tuple(map(str, warnings)),
        doubts=tuple(warning for warning in warnings if not isinstance(warning, Note)),
        findings={
            "site": site_finding,
            "columns": Finding(listed, parsed.evidence),
            "unit": scaled.finding,
            "clock": clock.finding,
        },
        columns=columns,
        modelled=parsed.stated.modelled,
        derived=parts.derived if had_global or "ghi" in parts.derived else ("ghi", *parts.derived),
        three_sensors={"ghi", "dhi", "dni"} <= set(light),
        typical_year=timeline.is_stitched_year(starts[:: len(starts) // 20_001 + 1] + step // 2 + clock.offset_seconds),
        unit=scaled.reading.unit,
        set_aside=parsed.set_aside,
        zone=clock.zone,
        undated=parsed.stamps.undated,
    )
    if "sun" in vars(record):
        vars(finished)["sun"] = record.sun  # hands over the cached geometry, the dearest step on long records
    return finished
