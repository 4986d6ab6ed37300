"""Choose the columns of global, diffuse and direct light. Names propose, and the values decide."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from solarcore.arrays import Array
from solarcore.readers.checks import behaviour, rules
from solarcore.readers.checks.behaviour import agree
from solarcore.readers.checks.candidates import Column, share
from solarcore.readers.checks.scaling import LightUnit, unit_named
from solarcore.readers.checks.sky import SampleSun
from solarcore.readers.checks.weather import find_sunshine
from solarcore.readers.checks.weighing import MARGIN, Candidate, Score, standing
from solarcore.readers.names import HINT, TERM, UNNAMED, WORD
from solarcore.readers.settings import IRRADIANCE_ROLES

BEAMS = ("dni", "bhi")
_MOST_TRIED = 8  # columns in each role, of which every combination is weighed
_CHOSEN = Score(-100)  # the user or the provider names the column


@dataclass(frozen=True, eq=False)
class Pick:
    """A column in a role. `watts` is on the horizontal, for direct normal too."""

    role: str
    column: Column
    watts: Array
    unit: LightUnit

    @property
    def against_its_name(self) -> bool:
        return bool(self.column.proposal.role) and not self.column.strength(self.role)


@dataclass(frozen=True, eq=False)
class Lineup:
    """One way to read the file's sunlight. Without a column for it, global is the sum of the other two."""

    watts: Array  # of global
    ghi: Pick | None = None
    dhi: Pick | None = None
    beam: Pick | None = None
    adds_up: bool = False

    @property
    def picks(self) -> list[Pick]:
        return [pick for pick in (self.ghi, self.dhi, self.beam) if pick]

    def holds_as_part(self, other: "Lineup") -> bool:
        """Whether the other's global is this one's diffuse or direct."""
        return bool(self.ghi and other.ghi) and any(pick.column is other.picks[0].column for pick in self.picks[1:])

    def same_global(self, other: "Lineup") -> bool:
        return agree(self.watts, other.watts, rules.SAME_GLOBAL)

    def same_parts(self, other: "Lineup") -> bool:
        """Using a column or leaving it out is no question, since a warning says which was done."""
        ours, theirs = (self.dhi, other.dhi) if self.dhi or other.dhi else (self.beam, other.beam)
        if ours is None or theirs is None or ours.column is theirs.column:
            return True
        return agree(ours.watts, theirs.watts, rules.SAME_DIFFUSE)


@dataclass(eq=False)
class Judge:
    """`fixed` holds the user's and the provider's choices, where None switches a role off. `unit` is the
    user's unit, and `usual_unit` the file's for columns that name none."""

    columns: Sequence[Column]
    sky: SampleSun
    fixed: Mapping[str, Column | None]
    unit: LightUnit | None = None
    usual_unit: LightUnit | None = None

    def __post_init__(self) -> None:
        self._parts: dict[Pick, list[Candidate[Lineup]]] = {}
        unclaimed = [column for column in self.columns if column not in self.fixed.values()]
        self.free = [
            column
            for column in unclaimed
            if column.proposal.role in IRRADIANCE_ROLES
            or (column.varies and not column.proposal.role and not column.proposal.other)
        ]

    def chosen(self, role: str) -> Column | None:
        return self.fixed.get(role) or (self.fixed.get("direct") if role in BEAMS else None)

    def _open_to(self, role: str) -> list[Column]:
        if column := self.chosen(role):
            return [column]
        if role in BEAMS and ("direct" in self.fixed or any(map(self.chosen, BEAMS))):
            return []
        switched_off = [name for name in BEAMS if name in self.fixed]
        return [] if role in self.fixed else [c for c in self.free if not any(map(c.strength, switched_off))]

    def _strength(self, column: Column, role: str) -> int:
        """Within a day, a plain “direct” must show that it is direct, since the values can."""
        vague = column.proposal.role == "direct" and self.sky.within_day and self.sky.located
        return min(column.strength(role), HINT) if vague else column.strength(role)

    def _named(self, pick: Pick, scores: Sequence[Score]) -> Candidate[Pick]:
        """A pick with the prior of its name, which is always its first score."""
        column = pick.column
        if column is self.chosen(pick.role):
            return Candidate(pick, [_CHOSEN, *scores]).excused()
        priors = {"ghi": rules.GLOBAL_NAME, "dhi": rules.DIFFUSE_NAME}.get(pick.role, rules.DIRECT_NAME)
        name = priors[None if pick.against_its_name else self._strength(column, pick.role)]
        gaps = rules.GAPS(share(np.isnan(column.values[self.sky.daylight])))
        return Candidate(pick, [name, *scores, Score(gaps.cost)])

    def own_unit(self, column: Column) -> LightUnit | None:
        # A title's unit does not make sunlight of every daily column.
        usual = self.usual_unit if self.sky.within_day or column.proposal.role else None
        return self.unit or unit_named(column.heading) or usual

    def as_global(self, column: Column) -> Candidate[Pick]:
        found = behaviour.as_global(column.values, self.sky, self.own_unit(column))
        pick = Pick("ghi", column, found.watts, found.unit)
        if self.sky.within_day or column.strength("ghi") or self.own_unit(column):
            return self._named(pick, found.scores)
        others = [other for other in self.columns if other is not column]
        seasonal = behaviour.seasons_apart(found.watts, self.sky) <= rules.UNEVEN_SEASONS.fine
        has_dull_days = (found.watts < rules.OVERCAST_KT * self.sky.top).any()
        bare = not others or (column.nameless and len(others) == 1)
        shown = bare or (seasonal and has_dull_days) or find_sunshine(others, self.sky, found.watts)
        return self._named(pick, [*found.scores, rules.ONLY_ITS_SIZE(not shown)])

    def as_part(self, role: str, column: Column, ghi: Pick) -> Candidate[Pick]:
        """A part is in the unit of global, unless it names another."""
        unit = ghi.unit
        own = None if self.unit else unit_named(column.heading)
        if own and own != unit_named(ghi.column.heading):
            unit = LightUnit(own.unit, own.per_day or (unit.per_day and not self.sky.within_day), own.times)
        watts = column.values * unit.factor(self.sky.hours)
        scores = behaviour.as_any_light(column.values, self.sky)
        if not any(score.fatal for score in scores):
            if role == "dhi":
                scores += behaviour.as_diffuse(watts, ghi.watts, self.sky)
            else:
                scores += behaviour.as_direct(
                    watts, role == "dni", ghi.watts, self.sky, self._strength(column, role) >= WORD
                )
        if role == "dhi" and column.nameless and len(self.columns) == 2:
            scores.append(rules.BARE_PAIR)
        if role == "dni":
            watts = behaviour.on_horizontal(watts, self.sky)
        return self._named(Pick(role, column, watts, unit), scores)

    def _with_both(self, ghi: Pick, dhi: Candidate[Pick], beam: Candidate[Pick]) -> Candidate[Lineup]:
        error = behaviour.closure_error(ghi.watts, dhi.value.watts, beam.value.watts, self.sky)
        adds_up = error <= rules.DOES_NOT_ADD_UP.fine
        # Then the beam's name is enough. A plainly named sensor that fails is for quality control to judge.
        by_name = adds_up or self._is_beam_sensor(beam.value)
        scores = [*dhi.scores, *(beam.scores[:1] if by_name else beam.scores)]
        scores += [rules.ADDS_UP(error), rules.DOES_NOT_ADD_UP(error)]
        return Candidate(Lineup(ghi.watts, ghi, dhi.value, beam.value, adds_up), scores)

    def _is_beam_sensor(self, pick: Pick) -> bool:
        named = pick.role == "dni" and pick.column.strength("dni") == TERM
        return named and not any(score.fatal for score in behaviour.as_any_light(pick.column.values, self.sky))

    def parts(self, ghi: Pick) -> list[Candidate[Lineup]]:
        """Every way to add diffuse and direct to this global, or neither, best first."""
        if ghi in self._parts:
            return self._parts[ghi]

        def tried(role: str) -> list[Candidate[Pick]]:
            return [self.as_part(role, column, ghi) for column in self._open_to(role) if column is not ghi.column]

        diffuses = standing(tried("dhi"))[:_MOST_TRIED]
        beams = tried("dni") + tried("bhi")
        if not self.sky.located:  # normal or horizontal cannot be told
            beams = [b for b in beams if b.value.column.proposal.role != "direct" or self.chosen(b.value.role)]
        sensors = [beam for beam in beams if beam.ruled_out and self._is_beam_sensor(beam.value)]
        beams = standing(beams)[:_MOST_TRIED]
        lineups = [Candidate(Lineup(ghi.watts, ghi), [])]
        lineups += [Candidate(Lineup(ghi.watts, ghi, dhi=each.value), each.scores) for each in diffuses]
        lineups += [Candidate(Lineup(ghi.watts, ghi, beam=each.value), each.scores) for each in beams]
        pairs = product(diffuses, beams + sensors)
        lineups += [self._with_both(ghi, dhi, beam) for dhi, beam in pairs if dhi.value.column != beam.value.column]
        return self._parts.setdefault(ghi, standing(lineups))

    @cached_property
    def globals(self) -> list[Candidate[Pick]]:
        """Each column as global, alone and then against the others that are sound."""
        alone = [self.as_global(column) for column in self._open_to("ghi")]
        leaders = standing(alone)[:_MOST_TRIED]
        sound = [each for each in leaders if each.misfit < rules.SOUND]

        def compared(candidate: Candidate[Pick]) -> Candidate[Pick]:
            pick = candidate.value
            others = [other for other in sound if other is not candidate]
            if candidate not in leaders or len(leaders) == 1:
                return candidate
            alike = [other.value for other in leaders if other.value.unit == pick.unit]
            peaks = [behaviour.peaks_over(pick.watts, other.watts, self.sky) for other in alike]
            brighter = [other for other in others if np.nansum(other.value.watts) > np.nansum(pick.watts)]
            wholes = [other.value for other in brighter if other.misfit <= candidate.misfit + MARGIN / 2]
            as_parts = [self.as_part(role, pick.column, whole) for whole in wholes for role in ("dhi", "bhi")]
            is_part = any(part.misfit < rules.LIKE_DIFFUSE.weight / 2 for part in standing(as_parts))
            gains = [behaviour.gain_in_sunshine(pick.watts, other.value.watts, self.sky) for other in others]
            level = [other.value for other in others if other.misfit <= candidate.misfit + rules.GLOBAL_LEAD]
            fades = [behaviour.gain_at_low_sun(pick.watts, other.watts, self.sky) for other in level]
            scores = [
                rules.PART_OF_ANOTHER(is_part),
                rules.TILTED_BESIDE(np.fmax.reduce([1, *gains])),
                rules.FADES_BESIDE(np.fmin.reduce([1, *fades])),
                rules.PEAKS_BESIDE(np.fmax.reduce(peaks)),
            ]
            return Candidate(pick, [*candidate.scores, *scores])

        return [compared(each) for each in alone]

    def _sums(self) -> Iterator[Candidate[Lineup]]:
        """Diffuse plus direct as global, where the names or the user give both."""

        def named(role: str) -> list[Column]:
            columns = [c for c in self._open_to(role) if c.strength(role) or c is self.chosen(role)]
            return sorted(columns, key=lambda column: -column.strength(role))[:1]

        for role in BEAMS:
            for diffuse, direct in product(named("dhi"), named(role)):
                beam = behaviour.on_horizontal(direct.values, self.sky) if role == "dni" else direct.values
                total = behaviour.as_global(diffuse.values + beam, self.sky, self.own_unit(diffuse))
                factor = total.unit.factor(self.sky.hours)
                dhi = Pick("dhi", diffuse, diffuse.values * factor, total.unit)
                lineup = Lineup(total.watts, None, dhi, Pick(role, direct, beam * factor, total.unit))
                scores = [*total.scores, *behaviour.as_any_light(diffuse.values, self.sky)]
                scores += behaviour.as_any_light(direct.values, self.sky)
                scores += behaviour.as_direct(direct.values * factor, role == "dni", total.watts, self.sky)
                candidate = Candidate(lineup, [rules.SUM_OF_PARTS, *scores])
                yield candidate.excused() if self.chosen("dhi") and self.chosen(role) else candidate

    @cached_property
    def likeliest(self) -> Candidate[Pick] | Candidate[Lineup] | None:
        """The best reading of global alone, by which to judge a place or an order of dates."""
        readings: list[Candidate[Pick] | Candidate[Lineup]] = [*standing(self.globals)[:1]]
        if not readings or readings[0].cost > rules.SUM_OF_PARTS.cost:
            readings += standing(self._sums())[:1]
        return min(readings, key=lambda each: each.cost, default=None)

    @property
    def misfit(self) -> float:
        never_up = self.sky.located and not self.sky.daylight.any()
        return self.likeliest.misfit if self.likeliest and not never_up else np.inf

    def lineups(self) -> list[Candidate[Lineup]]:
        """Each global with the parts that suit it best, whose fit speaks for it. Best first."""
        found: list[Candidate[Lineup]] = []
        for ghi in standing(self.globals)[:_MOST_TRIED]:
            if found and ghi.value.against_its_name and found[0].cost < 0:
                continue  # it cannot catch up
            parts = self.parts(ghi.value)[0]
            found.append(Candidate(parts.value, [*ghi.scores, rules.PARTS_FIT(-parts.misfit)]))
        if not any(map(self.is_plainly_named, found)):
            found += standing(self._sums())[:1]
        return standing(found)

    def is_plainly_named(self, candidate: Candidate[Lineup]) -> bool:
        """Such a reading stands however badly it fits, since the sensor or the place may be at fault."""
        lineup = candidate.value

        def plain(pick: Pick) -> bool:
            strength = pick.column.strength(pick.role)
            with_unit = strength > UNNAMED and unit_named(pick.column.heading) is not None
            return strength >= WORD or with_unit or pick.column is self.chosen(pick.role)

        return all(map(plain, [lineup.ghi] if lineup.ghi else lineup.picks))
