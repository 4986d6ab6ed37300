"""The one way of deciding: put each candidate through named tests, then take the best, or ask."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from math import inf, isnan
from typing import Generic, TypeVar

Value = TypeVar("Value")
MARGIN = 2.0  # candidates nearer than this many points are too close to call


@dataclass(frozen=True)
class Score:
    """What a test found. A score without `words` is a prior: it rests on a name or on habit, not on the values."""

    cost: float
    words: str = ""
    failed: bool = False
    fatal: bool = False


@dataclass(frozen=True)
class Test:
    """A number costs nothing up to `fine`, and `weight` points from `bad` on, where the test is failed.

    A negative weight speaks for the candidate. Failing a `fatal` test rules it out. `words` says what failing means,
    and may show the number.
    """

    words: str
    fine: float = 0
    bad: float = 1
    weight: float = 0
    fatal: bool = False

    def __call__(self, number: float = 1) -> Score:
        """NaN stands for a test that these rows cannot bear, and costs nothing."""
        if isnan(number):
            return Score(0)
        way = min(max((float(number) - self.fine) / (self.bad - self.fine), 0), 1)
        failed = way == 1 and self.weight >= 0
        return Score(self.weight * way, self.words.format(number), failed, failed and self.fatal)


@dataclass(frozen=True, eq=False)
class Candidate(Generic[Value]):
    value: Value
    scores: Sequence[Score]

    @property
    def cost(self) -> float:
        return sum(score.cost for score in self.scores)

    @property
    def misfit(self) -> float:
        """The cost by the values alone."""
        return sum(score.cost for score in self.scores if score.words)

    @property
    def ruled_out(self) -> bool:
        return any(score.fatal for score in self.scores)

    @property
    def fault(self) -> str:
        """The first test that rules it out, or else the one that costs most; empty if none costs a point."""
        fatal = [score for score in self.scores if score.fatal]
        costly = [score for score in self.scores if score.words and score.cost >= 1]
        faults = fatal or sorted(costly, key=lambda score: -score.cost)
        return faults[0].words if faults else ""

    def excused(self) -> "Candidate[Value]":
        """The same, but not to be ruled out, as when the user chose it."""
        return Candidate(self.value, [replace(score, fatal=False) for score in self.scores])


def standing(candidates: Iterable[Candidate[Value]]) -> list[Candidate[Value]]:
    """Those that are not ruled out, best first. Of equals, the earlier leads."""
    return sorted((each for each in candidates if not each.ruled_out), key=lambda each: each.cost)


def rivals(
    best: Candidate[Value], others: Iterable[Candidate[Value]], same: Callable[[Value, Value], bool], lead: float = inf
) -> list[Candidate[Value]]:
    """Those that give another answer, and either come close or fit the values better by `lead` points."""
    close = [each for each in standing(others) if each.cost < best.cost + MARGIN or each.misfit < best.misfit - lead]
    return [each for each in close if each is not best and not same(best.value, each.value)]
