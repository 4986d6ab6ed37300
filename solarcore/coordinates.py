"""Read a position from what people paste: decimal degrees, degrees-minutes-seconds, or a map's link."""

import re
from urllib.parse import unquote_plus

from solarcore.errors import InputError, quoted

Position = tuple[float, float]  # latitude, longitude
_NUMBER = r"[-+]?\d+(?:\.\d+)?"
_LINK = re.compile(r"(?i)^(?:https?://|geo:|www\.|[\w.-]+\.[a-z]{2,}/)")
# In order of trust: a pin comes before the middle of the view.
_IN_LINKS = [
    re.compile(pattern.replace("LAT", f"(?P<lat>{_NUMBER})").replace("LON", f"(?P<lon>{_NUMBER})"))
    for pattern in (
        r".*!3dLAT!4dLON",
        r"^(?=.*[?&#]m?lat(?:itude)?=LAT)(?=.*[?&#](?:m?lon|lng|longitude)=LON)",
        r"yandex\..*[?&]pt=LON,LAT",
        r"yandex\..*[?&]ll=LON,LAT",
        r"[?&](?:q|query|coordinate|destination|daddr)=(?:loc:)?LAT, *LON",
        r"/(?:place|search)/LAT, *LON",
        r"[?&](?:ll|sll|center|cp)=LAT[,~] *LON",
        r"(?:@|^geo:)LAT,LON",
        r"#(?:map=)?[\d.]+/LAT/LON",
    )
]
_SIGNS = str.maketrans(
    {"−": "-", "–": "-", "º": "°", "˚": "°", **dict.fromkeys("′’‘´`", "'"), **dict.fromkeys("″”“", '"')}
)
_LABEL = re.compile(r"\b(lat)(?:itude)?\b|\b(?:longitude|long|lon|lng)\b")
_WORDS = re.compile(r"(?<![a-z])(?:(n)orth|(s)outh|(e)ast|(w)est)\b")
_ANGLE = re.compile(
    rf"""({_NUMBER})(?:\s*[°:]\s*|\s+|$)(?:(\d+(?:\.\d+)?)(?:\s*[':]\s*|\s+|$)(?:(\d+(?:\.\d+)?)\s*"?)?)?"""
)
_EXAMPLE = "Write the latitude and then the longitude, such as 47.07, 15.44 or 47°04′N 15°26′E."


def _from_link(link: str) -> Position:
    plain = unquote_plus(link)
    for pattern in _IN_LINKS:
        if found := pattern.search(plain):
            return float(found["lat"]), float(found["lon"])
    raise InputError(
        "This link holds no coordinates. Open it, and copy the full address or the coordinates that the map shows.",
        "place",
    )


def _tidied(text: str) -> str:
    """Lower case, with one sign each for degrees, minutes and seconds, and one letter for each direction."""
    plain = text.lower().translate(_SIGNS).replace("''", '"')
    plain = _WORDS.sub(lambda word: word[word.lastindex or 0], plain)
    plain = re.sub(r"(?<=\d) ?deg(?:rees?)?\b|(?<=\d)d(?= ?\d)", "°", plain)
    plain = re.sub(r"(?<=\d)m ?([\d.]+)s(?= ?[nsew]|,)", r"'\1", plain)
    # In “47,07 15,44” the commas are decimal points. “47,15” may be half a position, and so is not taken for one.
    if "." not in plain:
        plain = re.sub(r"(\d+),(\d+)", r"\1.\2", plain)
    return plain.strip(" ()[]")


def _halves(plain: str) -> list[str]:
    """The text of each angle, parted at the letters of direction or else at a separator."""
    if len(re.findall("[nsew]", plain)) == 2:
        if plain[0] in "nsew":
            return re.findall("[nsew][^nsew]+", plain)
        return re.findall("[^nsew]+[nsew]|[^nsew]+$", plain)
    for separator in (r"[,;/]", r"\s+(?=[-+]?[\d.]+\s*°)", r"\s+"):
        if len(halves := re.split(separator, plain)) == 2:
            return halves
    return []


def _degrees(half: str) -> float | None:
    """One angle, negative to the south and west. None if it is not one."""
    found = _ANGLE.fullmatch(half.strip(" ,;/nsew"))
    if not found:
        return None
    parts = [part for part in found.groups() if part]
    decimals_too_early = any("." in part for part in parts[:-1])
    over_sixty = any(float(part) >= 60 for part in parts[1:])
    if decimals_too_early or over_sixty:
        return None
    size = sum(abs(float(part)) / 60**order for order, part in enumerate(parts))
    return -size if parts[0].startswith("-") or re.search("[sw]", half) else size


def read_position(text: str) -> Position | None:
    """The position that `text` spells out.

    Parameters
    ----------
    text : str
        Such as “47.07, 15.44”, “33°52′S 151°12′E”, or a link from Google, Apple, Bing or OpenStreetMap.

    Returns
    -------
    (latitude, longitude) or None
        Degrees, north and east positive. None if the text is a name. Coordinates that cannot be read with
        certainty raise InputError.
    """
    text = " ".join(text.split())
    if _LINK.match(text):
        return _from_link(text)
    plain = _tidied(text)
    first_label = _LABEL.search(plain)
    labelled_longitude_first = first_label is not None and first_label[1] != "lat"
    plain = re.sub(rf"(?:{_LABEL.pattern})[ :=]*", " ", plain).strip()
    if not re.search(r"\d", plain) or re.search(r"[^\W\dnsewo]", plain):
        return None
    halves = _halves(plain)
    angles = [angle for angle in map(_degrees, halves) if angle is not None]
    east_west = [bool(re.search("[ew]", half)) for half in halves]
    north_south = [bool(re.search("[ns]", half)) for half in halves]
    if len(halves) != 2 or len(angles) != 2 or all(east_west) or all(north_south):
        raise InputError(f"{quoted(text)} could not be read as a position. {_EXAMPLE}", "place")
    first, second = angles
    if east_west[0] or north_south[1] or labelled_longitude_first:
        return second, first
    return first, second
