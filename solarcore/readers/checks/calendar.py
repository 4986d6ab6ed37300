"""The time axis: which columns hold it, and how its dates are written."""

import re
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from solarcore.arrays import Array
from solarcore.errors import InputError, quoted
from solarcore.measurements import month_count, month_start
from solarcore.readers.checks import rules
from solarcore.readers.checks.candidates import AmbiguousFile, Choice
from solarcore.readers.checks.weighing import MARGIN, Candidate, Score, rivals, standing
from solarcore.readers.settings import ORDER_WORDS, Note
from solarcore.readers.tables.dates import DateStyle, open_styles
from solarcore.readers.tables.numbers import sample_of
from solarcore.readers.tables.stamps import Stamps, read_stamps
from solarcore.sun import DAY_SECONDS

Cells = Mapping[int, pa.ChunkedArray]
Roles = dict[str, int]
_MONTH_STAMP_DAYS = (1, 14, 15, 16, 28, 29, 30, 31)  # a month is stamped at its start, middle or end


@dataclass(frozen=True, eq=False)
class TimeAxis:
    roles: Roles
    style: DateStyle
    stamps: Stamps

    def same(self, other: "TimeAxis") -> bool:
        return np.array_equal(self.stamps.wall, other.stamps.wall, equal_nan=True)


def _empty_share(wall: Array) -> float:
    """The share of the span's days that have no row or, for one row a month, of its months."""
    days = np.unique(wall // DAY_SECONDS)
    months = month_count((days * DAY_SECONDS).astype(np.int64))
    day_of_month = days - month_start(months) // DAY_SECONDS + 1
    if len(np.unique(wall)) == len(np.unique(months)) and np.isin(day_of_month, _MONTH_STAMP_DAYS).all():
        days = months
    return 1 - len(days) / (np.ptp(days) + 1)


def _tested(axis: TimeAxis, filled: Array, priors: Sequence[Score]) -> Candidate[TimeAxis]:
    read = np.isfinite(axis.stamps.wall)
    wall = axis.stamps.wall[read]
    scores = [rules.NO_TIMES(not read.any()), rules.UNREADABLE(1 - read[filled].mean()), *priors]
    if len(wall):
        steps = np.diff(wall // DAY_SECONDS)
        moves = max(np.count_nonzero(steps), 1)
        scores += [
            rules.OUT_OF_ORDER(min((steps < 0).sum(), (steps > 0).sum()) / moves),  # newest first is in order too
            rules.CENTURY_LEAP(np.abs(steps).max(initial=0) / 365),
            rules.REPEATED(1 - len(np.unique(wall)) / len(wall)),
            rules.SCATTERED(_empty_share(wall)),
            rules.IN_THE_FUTURE((wall > time.time() + DAY_SECONDS).mean()),
        ]
    return Candidate(axis, scores)


def _is_half_converted(texts: Sequence[str]) -> bool:
    """A spreadsheet of another country takes 01/02 for a true date in January, and leaves 13/02 as text."""
    true_days = [int(match[1]) for text in texts if (match := re.match(r"\d{4}-\d\d-(\d\d)", text))]
    return bool(true_days) and max(true_days) <= 12 and any(re.match(r"\d\d?[-/.]\d", text) for text in texts)


def _readings(cells: Cells, roles: Roles, order: str | None, priors: list[Score]) -> Iterator[Candidate[TimeAxis]]:
    """These columns in each style that their texts leave open."""
    columns = {role: cells[at] for role, at in roles.items()}
    dated_by = columns.get("date", columns.get("year"))
    texts = [] if dated_by is None else sample_of(dated_by[:1]) + sample_of(dated_by, 200)
    # Blank rows and totals have no time in any reading.
    first = next(iter(columns.values())).cast(pa.string()).fill_null("")
    filled = pc.match_substring_regex(first, r"\d").to_numpy(zero_copy_only=False)
    filled = filled if filled.any() else ~filled
    half_converted = order != "swapped" and _is_half_converted(texts)
    styles = open_styles(texts, order)
    for style in styles:
        habits = list(priors)
        if style.first_year != styles[0].first_year:
            habits.append(rules.OTHER_CENTURY)
        if style.order == "mdy" and order is None and texts[0].count(".") > 1:
            habits.append(rules.MONTH_FIRST_WITH_STOPS)
        written = _tested(TimeAxis(roles, style, read_stamps(columns, style)), filled, habits)
        yield Candidate(written.value, [*written.scores, rules.AGAINST_ITS_LOOK]) if half_converted else written
        if half_converted or ("date" in roles and order is None and written.misfit > MARGIN):
            back = replace(style, unswap=True)
            unswapped = _tested(TimeAxis(roles, back, read_stamps(columns, back)), filled, habits)
            if half_converted:
                yield unswapped
            elif unswapped.misfit < written.misfit - MARGIN:
                yield Candidate(unswapped.value, [*unswapped.scores, rules.AGAINST_ITS_LOOK])


def _order_of(axis: TimeAxis) -> str:
    return "swapped" if axis.style.unswap else axis.style.order


def _span(axis: TimeAxis) -> str:
    first, last = np.array([np.nanmin(axis.stamps.wall), np.nanmax(axis.stamps.wall)]).astype("datetime64[s]")
    return f"from {first.astype('datetime64[D]')} to {last.astype('datetime64[D]')}"


def _example(cells: Cells, one: TimeAxis, other: TimeAxis) -> str:
    row = int(np.argmax(np.nan_to_num(one.stamps.wall) != np.nan_to_num(other.stamps.wall)))
    columns = [one.roles["date"]] if "date" in one.roles else sorted(one.roles.values())
    return quoted(" ".join(str(cells[at][row].as_py()) for at in columns))


def _question(cells: Cells, close: Sequence[TimeAxis]) -> InputError:
    example = _example(cells, close[0], close[1])
    if close[0].roles != close[1].roles:
        return InputError(f"The time {example} can be read in several ways. Name its columns.", "columns")
    choices = {_order_of(axis): axis for axis in reversed(close)}
    return AmbiguousFile(
        f"A date such as {example} can be read day first or month first, and the file does not show which. Choose "
        "the date order.",
        "date_order",
        [Choice(order, ORDER_WORDS[order], f"The rows run {_span(choices[order])}.") for order in reversed(choices)],
    )


def _explained(cells: Cells, best: Candidate[TimeAxis], tried: Sequence[Candidate[TimeAxis]]) -> list[str]:
    """Why the dates were not read in the first way that comes to mind."""
    axis = best.value
    others = [each for each in standing(tried) if not each.value.same(axis)]
    if axis.style.unswap and others:
        written = next((each for each in others if not each.value.style.unswap), others[0])
        example = _example(cells, axis, written.value)
        fault = written.fault or "are partly dates and partly text"
        return [
            f"A spreadsheet seems to have exchanged day and month in dates such as {example}: as written, the times "
            f"{fault}. They were changed back, and now run {_span(axis)}. Set the date order if that is wrong."
        ]
    other_orders = [each for each in others if each.value.style.order != axis.style.order and each.fault]
    if not other_orders or np.isnan(other_orders[0].value.stamps.wall).sum() > np.isnan(axis.stamps.wall).sum():
        return []
    other = other_orders[0]
    reading = f"Dates such as {_example(cells, axis, other.value)} were read {ORDER_WORDS[axis.style.order].lower()}"
    return [Note(f"{reading}, since otherwise they {other.fault}. Set the date order if that is wrong.")]


def choose_time(
    cells: Cells, named: Roles, guessed: Iterable[Roles], order: str | None, misfit: Callable[[TimeAxis], float]
) -> tuple[TimeAxis | None, list[str]]:
    """The best reading of a sample's times, if any, and warnings.

    `named` are the columns by their names, and `guessed` runs of whole numbers that could be times. `misfit` is that
    of the sunlight on an axis, which takes longer to find, and so only parts readings that are close.
    """
    tried = list(_readings(cells, named, order, [])) if named else []
    if not any(each.misfit < rules.UNNAMED_TIME.cost + MARGIN for each in standing(tried)):
        tried += [each for roles in guessed for each in _readings(cells, roles, order, [rules.UNNAMED_TIME])]
    ranked = standing(tried)
    if not ranked:  # the caller names the first row that cannot be read
        return (tried[0].value if named else None), []
    best = ranked[0]
    if close := rivals(best, ranked, TimeAxis.same):
        by_sun = [Candidate(e.value, [*e.scores, rules.OUT_OF_SEASON(misfit(e.value))]) for e in (best, *close)]
        tried = [*by_sun, *(each for each in tried if each is not best and each not in close)]
        best = standing(by_sun)[0]
        if close := rivals(best, by_sun, TimeAxis.same):
            raise _question(cells, [best.value, *(each.value for each in close)])
    return best.value, _explained(cells, best, tried)
