"""Take the best reading of a file's sunlight and say why, or ask. Every reason is that of a test."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solarcore.arrays import Array
from solarcore.errors import InputError, quoted
from solarcore.readers.checks import behaviour, rules
from solarcore.readers.checks.candidates import AmbiguousFile, Choice, Column, listed
from solarcore.readers.checks.light import BEAMS, Judge, Lineup, Pick
from solarcore.readers.checks.weighing import MARGIN, Candidate, rivals
from solarcore.readers.names import TILTED, WORD
from solarcore.readers.settings import IRRADIANCE_ROLES, ROLE_NAMES, Note

_PICTURE_POINTS = 300
_MOST_WARNINGS = 8
_IF_WRONG = "Choose the columns if that is wrong."


@dataclass(frozen=True, eq=False)
class Decision:
    roles: dict[str, Column]
    ghi: Array  # the sample's global in W/m²
    evidence: str
    warnings: list[str]


def tilted_plane(name: str) -> InputError:
    return InputError(
        f"This file holds sunlight on a tilted plane ({quoted(name)}), and the models need it on the horizontal. "
        "Export global horizontal irradiance instead (in PVGIS, set the slope to 0 or download a typical year)."
    )


def _remark(candidate: Candidate[Pick]) -> str:
    proposal = candidate.value.column.proposal
    if not candidate.ruled_out and (proposal.other or proposal.role not in (None, "ghi")):
        return f"Its name says {proposal.other or ROLE_NAMES[str(proposal.role)]}."
    return f"It {candidate.fault or 'behaves like global'}."


def _ask(judge: Judge, message: str, role: str, remarks: dict[Column, str]) -> AmbiguousFile:
    sky = judge.sky
    x = sky.sun.solar_time if sky.within_day else sky.middles.astype(np.int64).astype("datetime64[s]")
    choices = []
    for column, remark in remarks.items():
        known = np.flatnonzero(np.isfinite(column.values))
        rows = np.sort(np.random.default_rng(0).permutation(known)[:_PICTURE_POINTS])
        choices.append(Choice(f"#{column.number + 1}", column.name, remark, x[rows], column.values[rows]))
    if choices:
        message += f" Best first: {listed([choice.name for choice in choices])}."
    return AmbiguousFile(message, "columns", choices, role, "Hour of the day" if sky.within_day else "Date")


def _ask_global(judge: Judge, message: str, first: Sequence[Lineup]) -> AmbiguousFile:
    """The `first` on top, and every other column behind them in order of merit."""
    judged = {each.value.column: each for each in judge.globals}
    judged |= {column: judge.as_global(column) for column in judge.columns if column not in judged}
    order = [lineup.ghi.column for lineup in first if lineup.ghi]
    order += sorted(judged, key=lambda c: (judged[c].ruled_out, c not in judge.free, judged[c].cost))
    return _ask(judge, message, "ghi", {column: _remark(judged[column]) for column in order})


def _no_global(judge: Judge) -> InputError:
    named = [each for each in judge.globals if each.value.column.strength("ghi")]
    tilted = [column for column in judge.columns if column.proposal.other == TILTED]
    tilted = [column for column in tilted if not judge.as_global(column).ruled_out]
    if tilted and not named:
        return tilted_plane(tilted[0].name)
    if judge.sky.place is None and not all(each.ruled_out for each in judge.globals):
        return InputError(
            "The names do not show which column is global, and without a place the sun cannot. Give the latitude "
            "and longitude.",
            "site",
        )
    why = "".join(f" {each.value.column} {each.fault}." for each in named[:3] if each.fault)
    return _ask_global(judge, f"No column of global horizontal irradiation was found.{why} Choose the column.", [])


def _require_no_rival(judge: Judge, best: Candidate[Lineup], lineups: Sequence[Candidate[Lineup]]) -> None:
    if best.value.picks[0].column.proposal.role == "ghi":  # then a column named for another role is no rival
        lineups = [each for each in lineups if not (each.value.ghi and each.value.ghi.against_its_name)]
    slack = max(best.misfit, 0) * rules.LEAD_LOST
    others = rivals(best, lineups, Lineup.same_global, rules.GLOBAL_LEAD - slack)
    if judge.sky.within_day:
        named = [each for each in lineups if each.value.picks[0].column.strength("ghi")]
        others += rivals(best, named, Lineup.same_global, rules.NAMED_LEAD - slack)
    # Diffuse passes for the global of a dull week, and direct for that of a clear one.
    others += [each for each in lineups if each.misfit < rules.SOUND and each.value.holds_as_part(best.value)]
    if others:
        close = [each.value for each in (best, *others)]
        message = "More than one column could be the global horizontal irradiation. Choose the column."
        if not all(lineup.ghi for lineup in close):
            message = "Diffuse and direct do not add up to any column. Choose the global, or say that there is none."
        raise _ask_global(judge, message, close)
    parts = judge.parts(best.value.ghi) if best.value.ghi else []
    if parts and (close_parts := rivals(parts[0], parts, Lineup.same_parts, rules.DIFFUSE_LEAD)):
        picks = [each.value.picks[1] for each in (parts[0], *close_parts)]
        role = "dhi" if best.value.dhi else "direct"
        message = f"More than one column could be the {ROLE_NAMES[role]} irradiation. Choose the column."
        raise _ask(judge, message, role, {pick.column: f"It fits as {ROLE_NAMES[pick.role]}." for pick in picks})


def _why(lineup: Lineup, pick: Pick, within_day: bool) -> str:
    if lineup.adds_up:
        return "global, diffuse and direct add up that way"
    if pick.role != "ghi":
        return "it varies against global as that does, between cloud and clear sky"
    if within_day:
        return "it is dark at night and follows the sun"
    return "its size fits the sunlight above the atmosphere"


def _on_picks(judge: Judge, lineup: Lineup) -> list[str]:
    """Why a column is used in a role that its name does not give it."""
    picks = {pick.role: pick for pick in lineup.picks if pick.column is not judge.chosen(pick.role)}
    warnings = []
    for one, other, words in (("ghi", "dhi", "global and diffuse"), ("dhi", "dni", "diffuse and direct")):
        if {one, other} <= picks.keys() and picks[one].column.strength(other) and picks[other].column.strength(one):
            warnings.append(
                f"The {words} columns look swapped, so {picks.pop(one).column} was read as {ROLE_NAMES[one]} and "
                f"{picks.pop(other).column} as {ROLE_NAMES[other]}. {_IF_WRONG}"
            )
    if nameless := [f"{pick.column} as {ROLE_NAMES[role]}" for role, pick in picks.items() if pick.column.nameless]:
        warnings.append(f"With no header to name them, we judged by their values and read {', '.join(nameless)}.")
    for role, pick in picks.items():
        named = pick.column.proposal.role
        why = _why(lineup, pick, judge.sky.within_day)
        if pick.against_its_name:
            warnings.append(f"{pick.column} looks mislabelled, and was read as {ROLE_NAMES[role]}: {why}.")
        elif not named and not pick.column.nameless:
            warnings.append(f"{pick.column} was read as {ROLE_NAMES[role]}, though its name does not say so: {why}.")
        elif named == "direct" and not (lineup.ghi and lineup.dhi):
            warnings.append(f"{pick.column} was taken to be {ROLE_NAMES[role]}. {_IF_WRONG}")
    return warnings


def _on_unused(judge: Judge, lineup: Lineup, column: Column, roles: Sequence[str]) -> str:
    """Why a column that is named for one of these roles is not used."""
    readings: list[Candidate] = [each for each in judge.globals if each.value.column is column]
    if lineup.ghi and "ghi" not in roles:
        readings = [judge.as_part(role, column, lineup.ghi) for role in roles if column.strength(role)]
    best = min(readings, key=lambda each: (each.ruled_out, each.cost), default=Candidate(column, []))
    instead = next((pick for pick in lineup.picks if pick.role in roles), None)
    if instead and not best.ruled_out:
        return Note(f"{column} was not used: {instead.column} is the {ROLE_NAMES[instead.role]}.")
    if instead and column.proposal.strength < WORD:
        return Note(f"{column} was not used: it {best.fault}.")
    named = ROLE_NAMES[str(column.proposal.role)]
    return f"{column} is named like {named} but {best.fault or 'is not shown to be'}, so it was left out. {_IF_WRONG}"


def _on_the_rest(judge: Judge, lineup: Lineup) -> list[str]:
    warnings = []
    for column in judge.free if judge.sky.place else ():
        role = column.proposal.role
        if role and all(pick.column is not column for pick in lineup.picks) and np.isfinite(column.values).any():
            roles = BEAMS if role in (*BEAMS, "direct") else (role,)
            if not judge.fixed.keys() & {role, *roles}:
                warnings.append(_on_unused(judge, lineup, column, roles))
    return warnings[:_MOST_WARNINGS]


def _add_ratios(judge: Judge, roles: dict[str, Column], ghi: Array | None) -> list[str]:
    """Add the extraterrestrial value, the clearness index and the diffuse share, where they are of use."""
    sky = judge.sky
    wanted = [] if sky.within_day else ["extraterrestrial", "kt"]
    if not (roles.keys() & {"dhi", "bhi"} or ("dni" in roles and sky.within_day) or "dhi" in judge.fixed):
        wanted.append("kd")
    warnings = []
    for role in wanted:
        column = next((c for c in judge.columns if c.strength(role) and np.isfinite(c.values).any()), None)
        if column is None:
            continue
        scores = [rules.NOT_A_RATIO(((column.values < 0) | (column.values > rules.ROUNDING)).mean())]
        if role == "extraterrestrial":
            scores = [rules.NOT_SMOOTH(behaviour.cloud_scatter(column.values, sky))]
        elif role == "kd" and ghi is not None:
            scores += behaviour.as_diffuse(column.values * ghi, ghi, sky)
        if (candidate := Candidate(column, scores)).ruled_out:
            warnings.append(f"{column} was left out as {ROLE_NAMES[role]}: it {candidate.fault}.")
        else:
            roles[role] = column
    return warnings


def _from_clearness(judge: Judge) -> Decision | None:
    """A table that gives KT and no global."""
    diffuses = [column for column in judge.free if column.strength("dhi") >= WORD]
    roles = {"dhi": diffuses[0]} if diffuses else {}
    warnings = _add_ratios(judge, roles, None)
    if "kt" not in roles or "ghi" in judge.fixed:
        return None
    return Decision(roles, roles["kt"].values * judge.sky.top, "From their names.", warnings)


def _is_backed(judge: Judge, candidate: Candidate[Lineup], alone: bool) -> bool:
    """Whether a reading may be taken unasked. A lone named sensor may read low, which is judged later."""
    failed = [score for score in candidate.scores if score.failed and score.words != rules.DIM.words]
    lone_sensor = alone and candidate.value.picks[0].column.strength("ghi") > 0 and not failed
    return candidate.cost <= rules.MOST_GLOBAL_COST or lone_sensor or judge.is_plainly_named(candidate)


def _first_of_twins(ranked: Sequence[Candidate[Lineup]]) -> Candidate[Lineup]:
    """The best; but of two sensors that fit alike and agree closely, the one that the file puts first."""
    best = ranked[0]
    alike = [each for each in ranked if each.value.ghi and each.cost < best.cost + MARGIN / 4]
    twins = [each for each in alike if behaviour.agree(best.value.watts, each.value.watts, rules.SAME_GLOBAL / 2)]
    return min(twins, key=lambda each: each.value.picks[0].column.number, default=best)


def decide(judge: Judge) -> Decision:
    """The columns of sunlight. Raises an `AmbiguousFile` where none fits, or where two readings stay close."""
    lineups = judge.lineups()
    backed = [each for each in lineups if _is_backed(judge, each, len(lineups) == 1)]
    if not backed:
        if decision := _from_clearness(judge):
            return decision
        raise _no_global(judge)
    best = _first_of_twins(backed)
    if judge.sky.place:
        _require_no_rival(judge, best, lineups)
    lineup = best.value
    roles = {pick.role: pick.column for pick in lineup.picks}
    roles |= {role: c for role, c in judge.fixed.items() if c and role in IRRADIANCE_ROLES and c not in roles.values()}
    warnings = _on_picks(judge, lineup) + _on_the_rest(judge, lineup) + _add_ratios(judge, roles, lineup.watts)
    if lineup.ghi and best.misfit > rules.MOST_GLOBAL_COST and judge.sky.within_day:
        warnings.append(f"{lineup.ghi.column} is used as global, but it {best.fault}.")
    evidence = "From their names."
    if judge.sky.daylight.any():
        evidence = "From their names, and from how their values follow the sun."
    if lineup.adds_up:
        evidence += " The three components add up."
    return Decision(roles, lineup.watts, evidence, warnings)
