"""Small turns of phrase that the findings and the advice share."""

from collections.abc import Sequence

from solarcore.units import METRES_PER_FOOT


def length_words(metres: float, feet: bool) -> str:
    """Such as “0.8 m” or “2.6 ft”."""
    return f"{metres / METRES_PER_FOOT:.1f} ft" if feet else f"{round(metres, 2):g} m"


def listed(words: Sequence[str], joint: str = "and") -> str:
    """Such as “south, east and west”."""
    return f"{', '.join(words[:-1])} {joint} {words[-1]}" if len(words) > 1 else words[0]


def more_or_less(percent: float) -> str:
    """Such as “12% less”, to stand before a noun."""
    if round(percent) == 0:
        return "as much"
    return f"{abs(percent):.0f}% {'more' if percent > 0 else 'less'}"


def lowered(sentence: str) -> str:
    """The sentence as it reads after an opening of its own."""
    return sentence[0].lower() + sentence[1:]
