"""Take the best reading of a file's sunlight, say why, or ask."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from solarcore.arrays import Array
from solarcore.errors import InputError, quoted
from solarcore.readers.checks import behaviour
from solarcore.readers.checks.candidates import AmbiguousFile, Column, choice_of, listed
from solarcore.readers.checks.roles import BEAMS, MARGIN, Judge, Lineup, Pick, differ
from solarcore.readers.names import TILTED, WORD
from solarcore.readers.settings import IRRADIANCE_ROLES, ROLE_NAMES, Note

_SAME_GLOBAL, _SAME_DIFFUSE = 0.04, 0.08  # how far two sensors of one quantity may differ
_NO_FIT = -6  # a score of behaviour that no name can outweigh


@dataclass(frozen=True, eq=False)
class Decision:
    roles: dict[str, Column]
    ghi: Array  # the sample's global in W/m²
    evidence: str
    warnings: list[str] = field(default_factory=list)


def tilted_plane(name: str) -> InputError:
    return InputError(
        f"This file holds sunlight on a tilted plane ({quoted(name)}), and the models need it on the horizontal. "
        "Export global horizontal irradiance instead (in PVGIS, set the slope to 0 or download a typical year)."
    )


def _remark(judge: Judge, pick: Pick) -> str:
    proposal, verdict = pick.column.proposal, pick.verdict
    if fault := verdict.fault or judge.faults.get((pick.column.number, "ghi")):
        return f"It {fault}."
    if proposal.other or proposal.role not in (None, "ghi"):
        return f"Its name says {proposal.other or ROLE_NAMES.get(proposal.role or '', proposal.role)}."
    if verdict.proven:
        return "It behaves like global."
    return "It could be global." if verdict.score > -2 else "It fits the sun badly."


def _ask(judge: Judge, message: str, role: str, first: Sequence[Pick] = ()) -> AmbiguousFile:
    """The question, with the `first` picks on top and every other column behind them in order of merit."""
    sky = judge.sky
    x = sky.solar_time if sky.within_day else sky.middles.astype(np.int64).astype("datetime64[s]")
    leaders = {pick.column: pick for pick in first}
    rest = [judge.as_global(column) for column in judge.columns if column not in leaders] if role == "ghi" else []
    rest.sort(key=lambda p: (bool(p.verdict.fault), p.column not in judge.free, -p.name_points - p.verdict.score))
    picks = [*leaders.values(), *rest]
    remarks = [_remark(judge, pick) if role == "ghi" else f"It fits as {ROLE_NAMES[pick.role]}." for pick in picks]
    choices = [choice_of(pick.column, remark, x) for pick, remark in zip(picks, remarks, strict=True)]
    names = f" Best first: {listed([choice.name for choice in choices])}." if choices else ""
    axis = "Hour of the day" if sky.within_day else "Date"
    return AmbiguousFile(f"{message}{names}", "columns", choices, role, axis)


def _no_global(judge: Judge, has_place: bool) -> InputError:
    tilted = [column for column in judge.columns if column.proposal.other == TILTED]
    named = [column for column in judge.free if column.strength("ghi")]
    if tilted and not named and not any(pick.verdict.proven for pick in judge.globals):
        return tilted_plane(tilted[0].name)
    if not has_place and judge.free:
        return InputError(
            "The names do not show which column is global, and without a place the sun cannot. Give the latitude "
            "and longitude.",
            "site",
        )
    why = "".join(
        f" {column} {judge.faults.get((column.number, 'ghi'), 'fits the sun badly: check the latitude and its sign')}."
        for column in named[:3]
    )
    return _ask(judge, f"No column of global horizontal irradiation was found.{why} Choose the column.", "ghi")


def _reflected_of_another(judge: Judge, best: Lineup) -> bool:
    if best.dhi is None or best.dhi.verdict.proven or best.closes:
        return False
    return judge.faults.get((best.dhi.column.number, "dhi")) == behaviour.LIKE_REFLECTED


def _rival_global(judge: Judge, best: Lineup, lineups: Sequence[Lineup], backed: Sequence[Lineup]) -> list[Pick]:
    """Other globals that come close, or that lose only by their names."""
    assert best.ghi
    rivals = []
    # Dim light of another kind passes for global in another unit, so a guessed unit yields to plain W/m².
    guessed = judge.sky.within_day and best.ghi.verdict.reading.unit != "W/m2" and not judge.names_unit(best.ghi.column)
    for lineup in lineups:
        assert lineup.ghi
        if lineup.ghi.column is best.ghi.column or not differ(best.ghi.watts, lineup.ghi.watts, _SAME_GLOBAL):
            continue
        lead = lineup.behaviour - best.behaviour
        if lineup in backed:
            close = lineup.score > best.score - MARGIN or lead > (0.4 if lineup.ghi.verdict.proven else 1.0)
            # Where both are named for global and behave alike, the plainer name is too little to go by.
            both_named = judge.sky.within_day and lineup.ghi.column.strength("ghi") and lineup.ghi.verdict.proven
            close = close or bool(both_named and lead > -0.3 and not best.closes)
            # Light reflected from one global can pass for the diffuse part of another.
            close = close or bool(lineup.ghi.column.strength("ghi") and _reflected_of_another(judge, best))
            # Where nothing fits the sun, or it is too dull to tell, a slightly plainer name decides nothing.
            shown = best.ghi.verdict.proven or best.closes or not judge.sky.within_day
            dull = not shown and lineup.ghi.verdict.score > -2.5
            close = close or ((dull or best.ghi.verdict.score < _NO_FIT) and lineup.ghi.column.strength("ghi") >= WORD)
        else:
            alone = lineup.ghi.verdict.score - best.ghi.verdict.score
            close = judge.sky.within_day and lineup.ghi.column.proposal.role in (None, "ghi") and not best.closes
            level = lineup.score > best.score - MARGIN and lineup.ghi.verdict.score > -1
            vague = best.ghi.column.strength("ghi") < WORD and not (best.ghi.verdict.proven or best.ghi.chosen)
            level = level or (vague and lead > -1.5) or (best.ghi.verdict.score <= -3 and lead > 1.5)
            level = level or (guessed and not (best.ghi.verdict.proven or best.dhi) and alone > -1)
            close = close and (level or min(lead, alone) > (0.4 if lineup.ghi.verdict.proven else 2) or lead > 4)
        in_watts = lineup.ghi.verdict.reading.unit == "W/m2" and lineup.ghi.column.proposal.role in (None, "ghi")
        if close or (guessed and in_watts and lineup.ghi.verdict.score > -4 and not best.closes):
            rivals.append(lineup.ghi)
    return rivals


def _rival_diffuse(best: Lineup, lineups: Sequence[Lineup]) -> list[Pick]:
    if (diffuse := best.diffuse) is None:
        return []
    source = best.picks[1]
    return [
        lineup.picks[1]
        for lineup in lineups
        if lineup.ghi is best.ghi
        and (other := lineup.diffuse) is not None
        and (lineup.dhi is None) == (best.dhi is None)
        and lineup.picks[1].column is not source.column
        and (lineup.score > best.score - MARGIN or lineup.behaviour > best.behaviour + 1.5)
        and differ(diffuse, other, _SAME_DIFFUSE)
    ]


def _why(best: Lineup, pick: Pick, within_day: bool) -> str:
    if best.closes:
        return "global, diffuse and direct add up that way"
    if pick.role != "ghi":
        return "it varies against global as that does, between cloud and clear sky"
    if within_day:
        return "it is dark at night, follows the sun and reaches the clear-sky value"
    return "its size fits the sunlight above the atmosphere"


def _on_picks(judge: Judge, best: Lineup) -> list[str]:
    """Why a column is used in a role that its name does not give it."""
    warnings: list[str] = []
    free = [pick for pick in best.picks if not pick.chosen]
    moved = {pick.role: pick for pick in free if pick.column.proposal.role and not pick.column.strength(pick.role)}
    for one, other, words in (("ghi", "dhi", "global and diffuse"), ("dhi", "dni", "diffuse and direct")):
        if {one, other} <= moved.keys() and moved[one].column.strength(other) and moved[other].column.strength(one):
            first, second = moved.pop(one), moved.pop(other)
            warnings.append(
                f"The {words} columns look swapped, so {first.column} was read as {ROLE_NAMES[one]} and "
                f"{second.column} as {ROLE_NAMES[other]}. Choose the columns if that is wrong."
            )
    if nameless := [pick for pick in free if pick.column.nameless]:
        guess = ", ".join(f"{pick.column} as {ROLE_NAMES[pick.role]}" for pick in nameless)
        warnings.append(f"With no header to name them, we judged by their values and read {guess}.")
    for pick in free:
        role, why = ROLE_NAMES[pick.role], _why(best, pick, judge.sky.within_day)
        if pick.verdict.doubt and pick.role == "dhi":
            warnings.append(f"{pick.column} is used as diffuse, but it {pick.verdict.doubt}.")
        if pick.role in moved:
            warnings.append(f"{pick.column} looks mislabelled, and was read as {role}: {why}.")
        elif not pick.column.proposal.role and not pick.column.nameless:
            warnings.append(f"{pick.column} was read as {role}, though its name does not say so: {why}.")
        elif pick.column.proposal.role == "direct" and not best.closes and not (best.ghi and best.dhi):
            warnings.append(f"{pick.column} was taken to be {role}. Choose the columns if that is wrong.")
    return warnings


def _on_the_rest(judge: Judge, best: Lineup) -> list[str]:
    """No plausible column is dropped in silence."""
    warnings: list[str] = []
    used = {pick.column for pick in best.picks}
    for column in (column for column in judge.free if column not in used and np.isfinite(column.values).any()):
        role = column.proposal.role
        if role is None:
            twin = next((pick for pick in judge.globals if pick.column is column and pick.verdict.proven), None)
            if twin and best.ghi and differ(best.ghi.watts, twin.watts, _SAME_GLOBAL):
                warnings.append(Note(f"{column} also behaves like global, and was not used."))
            continue
        roles = BEAMS if role in (*BEAMS, "direct") else (role,)
        filled = next((pick for pick in best.picks if pick.role in roles), None)
        if any(name in judge.fixed for name in (*roles, role)):
            continue
        faults = [judge.faults.get((column.number, name), "") for name in (BEAMS if role == "direct" else (role,))]
        fault = judge.dark[column] or (faults[-1] if all(faults) else "")
        if filled and (not fault or column.proposal.strength < WORD):
            because = f"it {fault}" if fault else f"{filled.column} is the {ROLE_NAMES[filled.role]}"
            warnings.append(Note(f"{column} was not used: {because}."))
        elif fault or judge.sky.located:
            warning = f"{column} is named like {ROLE_NAMES[role]} but {fault or 'does not behave like it'}"
            warnings.append(f"{warning}, so it was left out. Choose the columns if that is wrong.")
    return warnings[:8]


def _ratios(judge: Judge, roles: dict[str, Column], ghi: Array | None) -> list[str]:
    """Add the extraterrestrial value, the clearness index and the diffuse share, where they are of use."""
    warnings = []
    for role in ("extraterrestrial", "kt", "kd"):
        column = next((c for c in judge.columns if c.strength(role) and np.isfinite(c.values).any()), None)
        if column is None or (judge.sky.within_day and role != "kd"):
            continue
        values = column.values[np.isfinite(column.values)]
        fits = role == "extraterrestrial" or ((values >= 0) & (values <= 1.05)).mean() > 0.9
        if role == "kd":
            if roles.keys() & {"dhi", "bhi"} or ("dni" in roles and judge.sky.within_day) or "dhi" in judge.fixed:
                continue
            verdict = behaviour.as_diffuse(column.values * ghi, ghi, judge.sky) if ghi is not None else None
            fits = fits and not (verdict and (verdict.fault or verdict.doubt))
        if fits:
            roles[role] = column
        else:
            warnings.append(f"{column} does not behave like a {ROLE_NAMES[role]} from 0 to 1, so it was left out.")
    return warnings


def _from_clearness(judge: Judge) -> Decision | None:
    """A table that gives KT and no global."""
    roles: dict[str, Column] = {}
    warnings = _ratios(judge, roles, None)
    if "kt" not in roles or "ghi" in judge.fixed:
        return None
    if diffuse := next((column for column in judge.free if column.strength("dhi") >= WORD), None):
        roles["dhi"] = diffuse
        roles.pop("kd", None)
    return Decision(roles, roles["kt"].values * judge.sky.top, "From their names.", warnings)


def _first_of_twins(lineups: Sequence[Lineup]) -> Lineup:
    """The best lineup; but of two sensors of global that agree, the one that the file puts first."""
    best = lineups[0]
    twins = [
        (each.ghi.column.number, rank)
        for rank, each in enumerate(lineups)
        if best.ghi and each.ghi and each.score > best.score - 0.7 and not differ(best.ghi.watts, each.ghi.watts, 0.02)
    ]
    return lineups[min(twins)[1]] if twins else best


def decide(judge: Judge, has_place: bool) -> Decision:
    """The columns of sunlight. Raises an `AmbiguousFile` where none fits, or where two readings stay close."""
    lineups = sorted((each for ghi in judge.globals for each in judge.lineups(ghi)), key=lambda each: -each.score)
    backed = [lineup for lineup in lineups if judge.is_backed(lineup)]
    best = _first_of_twins(backed) if backed else None
    pair = None
    if not (best and best.ghi and (best.closes or best.ghi.chosen or best.ghi.column.strength("ghi") >= WORD)):
        pair = judge.without_global()
    if pair and judge.sky.located and not all(pick.chosen for pick in pair.picks):
        # A column that could be global, and is not the sum of the two, leaves one of the three in doubt.
        total, used = pair.picks[0].watts + pair.picks[1].watts, [pick.column for pick in pair.picks]
        wholes = [each.ghi for each in lineups if each.dhi and each.dhi.verdict.proven]
        others = [p for p in judge.globals if p in wholes or (p.verdict.score > -2 and p.verdict.tested)]
        others = [p for p in others if p.column not in used]
        if best and best.ghi and best.ghi.column not in used:
            named = best.ghi.column.strength("ghi") > 0
            pair = None if named or not differ(best.ghi.watts, total, 0.06) or pair.behaviour < -1 else pair
        if pair and others and judge.sky.within_day:
            message = "Diffuse and direct do not add up to any column. Choose the global, or say that there is none."
            raise _ask(judge, message, "ghi", others)
    best = pair or best
    if best is None:
        if decision := _from_clearness(judge):
            return decision
        raise _no_global(judge, has_place)
    if best.ghi and has_place:
        if rivals := _rival_global(judge, best, lineups, backed):
            message = "More than one column could be the global horizontal irradiation. Choose the column."
            raise _ask(judge, message, "ghi", [best.ghi, *rivals])
        if rivals := _rival_diffuse(best, backed):
            source = best.picks[1]
            message = f"More than one column could be the {ROLE_NAMES[source.role]} irradiation. Choose the column."
            raise _ask(judge, message, source.role if best.dhi else "direct", [source, *rivals])
    roles = {pick.role: pick.column for pick in best.picks}
    roles |= {role: c for role, c in judge.fixed.items() if c and role in IRRADIANCE_ROLES and c not in roles.values()}
    ghi = best.ghi.watts if best.ghi else best.picks[0].watts + best.picks[1].watts
    warnings = [*_on_picks(judge, best), *_on_the_rest(judge, best), *_ratios(judge, roles, ghi)]
    tested = best.ghi is not None and best.ghi.verdict.tested
    evidence = "From their names, and from how their values follow the sun." if tested else "From their names."
    return Decision(roles, ghi, evidence + (" The three components add up." if best.closes else ""), warnings)
