"""A numeric exercise, and the marking of a typed answer."""

import re
from dataclasses import dataclass
from enum import StrEnum

from solarcore.lessons.wording import as_taught

_SLACK = 0.01  # a student who rounds along the way is still right
_TYPED = re.compile(r"([-+]?(?:\d[\d.,]*|[.,]\d+)(?:e[-+]?\d+)?)(?:(?:°|%|[a-z])[a-z°%²/]*(?:(?<=m)2)?[a-z/]*)?")


class Marking(StrEnum):
    RIGHT = "Right."
    WRONG = "Not yet. Try the hint."
    SIGN = "The size is right. Check the sign."
    SCALE = "The digits are right. Check the unit and the decimal point."
    UNREADABLE = "Type one number, such as 4.5."


@dataclass(frozen=True)
class Exercise:
    """A question that holds every number it needs. `working` is the arithmetic that leads to `answer`."""

    question: str
    hint: str
    working: str
    answer: float
    digits: int
    unit: str = ""

    @property
    def tolerance(self) -> float:
        """1% of the answer, and at least one unit of its last digit."""
        return max(_SLACK * abs(self.answer), 10.0**-self.digits)

    @property
    def wanted(self) -> str:
        """The form of the answer, such as "W/m², whole number"."""
        precision = {0: "whole number", 1: "1 decimal"}.get(self.digits, f"{self.digits} decimals")
        return f"{self.unit.replace('°', 'degrees')}, {precision}" if self.unit else precision

    def show(self, value: float) -> str:
        return f"{as_taught(value, self.digits):.{self.digits}f}".replace("-", "−")

    @property
    def solution(self) -> str:
        unit = self.unit if self.unit in ("", "°", "%") else f" {self.unit}"
        return f"{self.working} = {self.show(self.answer)}{unit}"

    def mark(self, typed: str) -> Marking:
        """Mark an answer as it was typed: with a decimal comma, a thousands mark or its unit, if need be."""
        readings = _readings(typed)

        def matches(*factors: float) -> bool:
            return any(abs(value * by - self.answer) <= self.tolerance + 1e-9 for value in readings for by in factors)

        if not readings:
            return Marking.UNREADABLE
        if matches(1):
            return Marking.RIGHT
        if matches(-1):
            return Marking.SIGN
        sizeable = abs(self.answer) > 10 * self.tolerance
        return Marking.SCALE if sizeable and matches(100, 1000, 0.01, 0.001) else Marking.WRONG


def _readings(typed: str) -> list[float]:
    """What the text may mean: "1,367" is one number in London and another in Madrid."""
    found = _TYPED.fullmatch(re.sub(r"\s", "", typed).lower().replace("−", "-").replace("–", "-"))
    if not found:
        return []
    spellings = [found[1].replace(",", ".")]
    if re.fullmatch(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?", found[1]):
        spellings.append(found[1].replace(",", ""))
    return [float(text) for text in spellings if text.count(".") <= 1]
