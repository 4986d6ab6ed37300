"""Choose the columns of global, diffuse and direct light that fit together. Names propose; the data decides."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product

import numpy as np

from solarcore.arrays import Array
from solarcore.readers.checks import behaviour
from solarcore.readers.checks.behaviour import Verdict
from solarcore.readers.checks.candidates import Column
from solarcore.readers.checks.scaling import Reading, reading_in
from solarcore.readers.checks.sky import SampleSun
from solarcore.readers.names import HINT, TERM, WORD
from solarcore.readers.settings import IRRADIANCE_ROLES

_NAME_POINTS = {0: 0.0, HINT: 1.8, WORD: 5.0, TERM: 6.0}
_CONTRARY_NAME = -2.0
MARGIN = 2.0  # two readings nearer than this are too close to call
_CHOSEN = 50  # above any name: the user or the provider chose the column
_CLOSES = 0.06
_MOST_RIVALS = 8
BEAMS = ("dni", "bhi")


@dataclass(frozen=True, eq=False)
class Pick:
    """A column in a role. `watts` is on the horizontal, for direct normal too."""

    role: str
    column: Column
    watts: Array
    verdict: Verdict
    name_points: float

    @property
    def chosen(self) -> bool:
        return self.name_points > _CHOSEN


@dataclass(frozen=True, eq=False)
class Lineup:
    """One way to read the file's sunlight."""

    ghi: Pick | None
    dhi: Pick | None = None
    beam: Pick | None = None
    behaviour: float = 0.0
    closes: bool = False

    @property
    def picks(self) -> list[Pick]:
        return [pick for pick in (self.ghi, self.dhi, self.beam) if pick]

    @property
    def score(self) -> float:
        return self.behaviour + sum(pick.name_points for pick in self.picks)

    @property
    def diffuse(self) -> Array | None:
        if self.dhi:
            return self.dhi.watts
        return self.ghi.watts - self.beam.watts if self.ghi and self.beam else None


def differ(first: Array, second: Array, share: float) -> bool:
    """False for two sensors of one quantity."""
    both = np.isfinite(first + second) & (np.maximum(first, second) > 0)
    return not both.any() or bool(np.abs(first - second)[both].sum() > share * np.abs(first[both]).sum())


@dataclass(eq=False)
class Judge:
    """`fixed` holds the user's and the provider's choices, where None switches a role off. `unit` is the
    user's unit, and `usual_unit` the file's for columns that name none."""

    columns: Sequence[Column]
    sky: SampleSun
    fixed: Mapping[str, Column | None]
    unit: Reading | None = None
    usual_unit: Reading | None = None
    faults: dict[tuple[int, str], str] = field(default_factory=dict)  # by column number and role

    def __post_init__(self) -> None:
        taken = list(self.fixed.values())
        self.free = [
            column
            for column in self.columns
            if column not in taken and not column.proposal.other and column.proposal.role in (None, *IRRADIANCE_ROLES)
        ]
        self.dark = {column: behaviour.darkness_fault(column.values, self.sky) for column in self.free}
        self.globals = self._globals()

    def _own_unit(self, column: Column) -> Reading | None:
        return self.unit or reading_in(column.heading)

    def names_unit(self, column: Column) -> bool:
        return bool(self._own_unit(column) or self.usual_unit)

    def as_global(self, column: Column) -> Pick:
        usual = self.usual_unit if self.sky.within_day or column.proposal.role else None
        verdict = behaviour.as_global(column.values, self.sky, self._own_unit(column) or usual)
        return self._pick("ghi", column, column.values * verdict.reading.factor(self.sky.hours), verdict)

    def _pick(self, role: str, column: Column, watts: Array, verdict: Verdict) -> Pick:
        if self.fixed.get(role) is column or (role in BEAMS and self.fixed.get("direct") is column):
            return Pick(role, column, watts, replace(verdict, fault="", doubt="", proven=True), 2 * _CHOSEN)
        if verdict.fault:
            self.faults.setdefault((column.number, role), verdict.fault)
        strength = column.strength(role)
        points = _CONTRARY_NAME if column.proposal.role and not strength else _NAME_POINTS[strength]
        # Of two sensors, the one with fewer gaps is the better.
        gaps = np.isnan(column.values[self.sky.daylight]).mean() if self.sky.daylight.any() else 0
        return Pick(role, column, watts, verdict, points - 1.5 * gaps)

    def _open_to(self, role: str) -> list[Column]:
        chosen = [name for name in (("dni", "bhi", "direct") if role in BEAMS else (role,)) if self.fixed.get(name)]
        if chosen:
            return [column for name in chosen if name in (role, "direct") and (column := self.fixed[name])][:1]
        if role in self.fixed:
            return []
        off = "direct" in self.fixed and role in BEAMS
        return [] if off else [c for c in self.free if not any(c.strength(r) and r in self.fixed for r in BEAMS)]

    def _watts(self, column: Column, of: Pick) -> Array:
        reading = of.verdict.reading
        own = None if self.unit else reading_in(column.heading)
        named_too = reading_in(of.column.heading)
        if own and (named_too is None or (own.unit, own.times) != (named_too.unit, named_too.times)):
            reading = replace(own, per_day=own.per_day or (reading.per_day and not self.sky.within_day))
        return column.values * reading.factor(self.sky.hours)

    def _globals(self) -> list[Pick]:
        picks = [pick for column in self._open_to("ghi") if not (pick := self.as_global(column)).verdict.fault]
        picks = sorted(picks, key=lambda pick: -pick.name_points - pick.verdict.score)[:_MOST_RIVALS]
        if len(picks) < 2:
            return picks
        for whole, part in product([pick for pick in picks if pick.verdict.proven], picks):
            weaker = not part.verdict.proven or part.verdict.score < whole.verdict.score
            if weaker and behaviour.as_diffuse(self._watts(part.column, whole), whole.watts, self.sky).proven:
                self.faults[part.column.number, "ghi"] = f"behaves as the diffuse part of {whole.column}"
        return [pick for pick in picks if (pick.column.number, "ghi") not in self.faults]

    def _part(self, role: str, column: Column, ghi: Pick) -> Pick:
        watts, sky = self._watts(column, ghi), self.sky
        if fault := self.dark.get(column, ""):
            return self._pick(role, column, watts, Verdict(fault=fault))
        if role == "dhi":
            return self._pick(role, column, watts, behaviour.as_diffuse(watts, ghi.watts, sky))
        if role == "dni" and sky.step > 3 * 3600:  # sums of direct normal cannot be put on the horizontal
            return self._pick(role, column, np.full(len(watts), np.nan), Verdict())
        beam = watts * sky.cos_zenith if role == "dni" else watts
        verdict = behaviour.as_diffuse(ghi.watts - beam, ghi.watts, sky)
        if verdict.fault:
            verdict = Verdict(fault="does not fit within global as direct light does")
        elif behaviour.shines_under_cloud(watts, ghi.watts, sky):
            verdict = Verdict(fault="does not fade under thick cloud")
        elif role == "dni" and behaviour.could_be_normal(watts, ghi.watts, sky) is False:
            verdict = Verdict(fault="never passes global under a clear, low sun")
        elif verdict.tested and sky.within_day and column.proposal.role == "direct":
            passes = (watts > 1.05 * ghi.watts + 10).sum() > 0.01 * (watts > 50).sum()
            verdict = replace(verdict, score=verdict.score - (0 if passes == (role == "dni") else 2))
        return self._pick(role, column, beam, verdict)

    def _parts(self, roles: Sequence[str], ghi: Pick) -> list[Pick]:
        picks = [self._part(role, c, ghi) for role in roles for c in self._open_to(role) if c is not ghi.column]
        # A beam that fits badly may yet add up with the diffuse, or be a named sensor's fault for quality control.
        kept = [p for p in picks if not p.verdict.fault or (p.role == "dni" and self._named_beam(p))]
        return sorted(kept, key=lambda pick: -pick.name_points - pick.verdict.score)[:_MOST_RIVALS]

    def _named_beam(self, pick: Pick) -> bool:
        return pick.column.strength(pick.role) == TERM and not self.dark.get(pick.column)

    def _earned(self, pick: Pick) -> bool:
        """The weaker the name, the more the behaviour must show."""
        strength, verdict = pick.column.strength(pick.role), pick.verdict
        if verdict.fault:
            return False
        if pick.chosen or (strength >= WORD and (pick.role == "dhi" or not verdict.tested)):
            return True
        if strength and not verdict.tested:
            return not self.sky.within_day
        like_global = any(other.column is pick.column and other.verdict.proven for other in self.globals)
        if strength == HINT and pick.role == "bhi" and like_global:
            return verdict.proven  # without cloud, a tilted sensor passes for beam
        if strength:
            least = -0.5 if not self.sky.within_day else {TERM: 0.3, WORD: 1.0, HINT: 1.5}[strength]
            return not verdict.doubt and (verdict.proven or verdict.score > least)
        # Sunshine, a solar panel's output and a wall's sunlight all look like beam.
        known_as_light = pick.role == "dhi" or pick.column.nameless or pick.column.proposal.role is not None
        bare_pair = pick.column.nameless and pick.role == "dhi" and len(self.columns) <= 3 and not verdict.doubt
        return (verdict.proven and known_as_light) or (bare_pair and verdict.tested)

    def _with_both(self, ghi: Pick, dhi: Pick, beam: Pick, beams: Sequence[Pick]) -> Lineup | None:
        error = behaviour.closure_error(ghi.watts, dhi.watts, beam.watts, self.sky)
        closes = error is not None and error < _CLOSES
        for twin in (other for other in beams if other.column is beam.column and other is not beam):
            other_error = behaviour.closure_error(ghi.watts, dhi.watts, twin.watts, self.sky)
            if error is not None and other_error is not None and error > max(2 * other_error, 0.04):
                return None
        if not closes and not (self._earned(dhi) and (self._earned(beam) or self._named_beam(beam))):
            return None
        if closes and dhi.verdict.doubt and not dhi.column.strength("dhi"):
            return None
        if not closes and error is not None and not beam.column.strength(beam.role) and not beam.chosen:
            return None
        points = 0.0 if error is None else float(np.clip(8 - 80 * error, -4, 7))
        points += 0.1 * beam.verdict.score
        if closes and beam.role == beam.column.proposal.role == "dni":
            points += 1  # of two beams that add up, the normal one is the sensor's own
        return Lineup(ghi, dhi, beam, ghi.verdict.score + dhi.verdict.score + points, closes)

    def lineups(self, ghi: Pick) -> Iterator[Lineup]:
        """Every reading with this global in which the diffuse and the direct have earned their roles."""
        diffuses, beams = self._parts(["dhi"], ghi), self._parts(BEAMS, ghi)
        if not self.sky.located:  # normal or horizontal cannot be told
            beams = [beam for beam in beams if beam.column.proposal.role != "direct" or beam.chosen]
        yield Lineup(ghi, behaviour=ghi.verdict.score)
        for dhi in filter(self._earned, diffuses):
            yield Lineup(ghi, dhi, None, ghi.verdict.score + dhi.verdict.score)
        for beam in filter(self._earned, beams):
            yield Lineup(ghi, None, beam, ghi.verdict.score + beam.verdict.score - 0.5)
        for dhi, beam in product(diffuses, beams):
            if dhi.column is not beam.column and (lineup := self._with_both(ghi, dhi, beam, beams)):
                yield lineup

    def is_backed(self, lineup: Lineup) -> bool:
        """Whether its global may be used unasked."""
        assert lineup.ghi
        column, verdict = lineup.ghi.column, lineup.ghi.verdict
        strength = column.strength("ghi")
        related = any(pick.verdict.proven and pick.verdict.tested for pick in lineup.picks[1:])
        if lineup.ghi.chosen or strength >= WORD or (lineup.closes and verdict.score >= -3):
            return True
        if strength:  # beside its own H0 or KT, a global that fits badly points to the latitude
            beside = any(other.proposal.role in ("extraterrestrial", "kt") for other in self.columns)
            return verdict.score > -3.5 or (beside and not self.sky.within_day)
        if column.proposal.role or any(other.strength("ghi") >= WORD for other in self.free):
            return verdict.proven and related
        if verdict.proven or (related and verdict.score > -2):
            return True
        if self.sky.within_day:
            return column.nameless and len(self.columns) == 1 and verdict.score > -2 and self.sky.located
        if not verdict.tested or verdict.score < -0.3:
            return False
        others = [other for other in self.columns if other is not column]
        alone = not others or (column.nameless and lineup.dhi is not None)
        return alone or any(behaviour.tracks_sunshine(lineup.ghi.watts, other.values, self.sky) for other in others)

    def without_global(self) -> Lineup | None:
        """Diffuse and direct alone, each plainly named, whose sum behaves like global."""

        def named(role: str) -> list[Column]:
            fit = [c for c in self._open_to(role) if c not in self.dark or c.strength(role)]
            return sorted(fit, key=lambda column: -column.strength(role))[:1]

        found = []
        for role in BEAMS if self.sky.step <= 3 * 3600 else ("bhi",):
            for diffuse, direct in product(named("dhi"), named(role)):
                beam = direct.values * self.sky.cos_zenith if role == "dni" else direct.values
                unit = self._own_unit(diffuse) or self.usual_unit
                verdict = behaviour.as_global(diffuse.values + beam, self.sky, unit)
                factor = verdict.reading.factor(self.sky.hours)
                dhi = self._pick("dhi", diffuse, diffuse.values * factor, Verdict())
                pick = self._pick(role, direct, beam * factor, Verdict())
                # Direct normal, taken as horizontal, passes the extraterrestrial value when the sun is low.
                lean = 0.3 if role == "bhi" and verdict.tested else 0
                share = behaviour.as_diffuse(dhi.watts, dhi.watts + pick.watts, self.sky)
                sound = not (verdict.fault or share.fault) and verdict.score > -3.5 and share.score > -2
                dark = not any(behaviour.darkness_fault(column.values, self.sky) for column in (diffuse, direct))
                if (sound and dark) or (dhi.chosen and pick.chosen):
                    found.append(Lineup(None, dhi, pick, verdict.score + lean))
        return max(found, key=lambda lineup: lineup.score, default=None)
