"""What column names, month names and unit labels mean, in the main European languages."""

import re
from functools import lru_cache

from solarcore.places import folded

_MONTH_NAMES = (
    "january januar janner janvier janv enero ene gennaio gen janeiro januari styczen sty",
    "february februar fevrier fevr fev febrero febbraio fevereiro februari luty lut",
    "march marz maerz mrz mars marzo marco maart mrt marts marzec",
    "april avril avr abril abr aprile kwiecien kwi",
    "may mai mayo maggio mag maio mei maj",
    "june juni juin junio giugno giu junho czerwiec cze",
    "july juli juillet juil julio luglio lug julho lipiec lip",
    "august aout aou agosto ago augustus augusti sierpien sie",
    "september sept septembre septiembre settembre set setembro wrzesien wrz",
    "october oktober okt octobre octubre ottobre ott outubro out pazdziernik paz",
    "november novembre noviembre novembro listopad lis",
    "december dezember dez decembre diciembre dic dicembre dezembro des grudzien gru",
)
MONTH_NUMBERS = {word: number for number, names in enumerate(_MONTH_NAMES, 1) for word in (names[:3], *names.split())}
MISSING_WORDS = frozenset(
    ["", "-", "--", "---", "–", "—", "?", "*", "/", ".", "m", "x", "na", "n/a", "#n/a", "n.a.", "nan", "-nan", "nd",
     "n/d", "n/s", "null", "none", "missing", "inf", "-inf", "#nv", "k.a."]
)  # fmt: skip

_TIME_WORDS = {
    "year": "year yr yyyy yy jahr annee an ano anno jaar rok ar vuosi",
    "month": "month months mon mo monat mois mes mese maand miesiac manad",
    "doy": "doy yday jday julian julianday dayofyear tagdesjahres",
    "day": "day dy dd dayofmonth tag jour dia giorno dag dzien",
    "hour": "hour hr hh hours hourofday stunde std heure hora ora uur godzina timme",
    "minute": "minute minutes min mi minuto minuut minuta",
    "date": "date datum fecha data dato messdatum yyyymmdd",
    "time": "time timestamp datetime ts hhmm zeit uhrzeit zeitstempel temps horodatage tiempo tijd czas tid",
}
_TIME_ROLES = {word: role for role, words in _TIME_WORDS.items() for word in words.split()}
ZONE_HOURS = {
    "utc": 0, "gmt": 0, "cet": 1, "mez": 1, "cest": 2, "mesz": 2, "eet": 2, "jst": 9,
    "est": -5, "cst": -6, "mst": -7, "pst": -8, "akst": -9, "hst": -10,
}  # fmt: skip
_QUALIFIERS = {"local", "lst", "start", "end", "ending", "beginning", "number", *ZONE_HOURS}

_NOT_A_READING = re.compile(
    r"\b(clear\w*|clrsky|cs|toa|etrn?|extra\w*|nwp|forecast|std|stddev|flags?|qc|q|qn|quality|source|uncert\w*|"
    r"illum\w*|ilmn|lum\w*|lux|uv\w*|par|accum\w*|cumul\w*|units?|net|up|upw\w*|reflect\w*|lw\w*|long ?wave|"
    r"fraction|ratio|index|kt|kd|zenith|azimuth|angle|elevation|wind\w*|direction|direcci?on|direzione|direcao|"
    r"difference|type|count|bal|no corr|albedo)\b"
)
_HIGHEST, _LOWEST = re.compile(r"\b(t?max\w*|tx|high)\b"), re.compile(r"(?<!\d )\b(t?min|minim\w*|tn|low)\b")
_TILTED = re.compile(r"\b(poa|gti|gni|tilt\w*|inclin\w*|geneigt\w*|plane of array|modulebene|g[bd]? i|h i|lat irad)\b")
_DIRECT = r"(dir|direct\w*|dire[kt]t?\w*|beam|bezposred\w*)"
# In order: the first pattern that matches gives the role and its strength.
_VALUE_PATTERNS = [
    (role, strength, re.compile(rf"\b({pattern})\b"))
    for role, strength, pattern in (
        ("dhi", 3, r"dhi|dif|difh|gd h|ds 10|fd strahl|sw diff"),
        ("dni", 3, r"dni|bni|gb n|hb n"),
        ("bhi", 3, r"bhi|gb h"),
        ("ghi", 3, r"ghi|swd|sw dwn|g h|h h|gs 10|fg strahl"),
        ("dhi", 2, r"diff|\w*diff?u\w*|himmelsstrahlung|sky radiation|rozproszon\w*|^hd|^gd"),
        ("dni", 2, rf"{_DIRECT}.*normal\w*|normal\w*.*{_DIRECT}"),
        ("bhi", 2, rf"{_DIRECT}.*h?ori[sz]+\w*|h?ori[sz]+\w*.*{_DIRECT}"),
        ("direct", 1, _DIRECT),
        ("sunshine", 2, r"sunshine\w*|sun ?(hours|duration)|sonnen(schein|stunden)\w*|ensoleillement|horas de sol|"
                        r"soleggiamento|eliofania|zonneschijn\w*|uslonecznienie|sd 10|sd strahl|"
                        r"(duree d )?insola\w+ (h|horas|heures|min)"),
        ("ghi", 2, r"glo|glob\w*|glbl|total ?(irrad|rad|solar)\w*|calkowite|gesamtstrahlung"),
        ("ghi", 1, r"\w*(radia[tczn]|strahlung|straling|stralning)\w*|rayonnement|irraggiamento|insolation|"
                   r"pyranometer|solar ?rad\w*|srad|slr\w*|promieniowanie|^[gh]( [kmw]\w*( .*)?)?$"),
        ("humidity", 2, r"rh|rh2m|rel\w* ?hum\w*|humid\w*|\w*feuchte\w*|humedad|umid\w*|\w*vochtigheid|rhum"),
    )
]  # fmt: skip
_TEMPERATURE = re.compile(
    r"\b(\w*temp(?!s\b)\w*|t2m|tdry|air ?tc|dry bulb|t ?(air|amb|mean|avg|max|min)|ta|tx|tn|^t)\b"
)
_NOT_AIR = re.compile(r"dew|wet|modul|panel|cell|soil|ground|logger|cr\d|range|type|units?\b")
_UNIT = re.compile(r"(?<![a-z])(kw-?hr?|w-?hr?|kw|mj|kj|j|w|cal|btu)(?:[/_.·* ]|per)*(cm|m|ft)[^\d/]{0,3}2")
_BARE_UNIT = re.compile(r"(?<![a-z])(kwh|wh|mj|kj)(?![a-z])")
_PER_DAY = re.compile(r"(/|per |pro |par |por |_|2[ .·])\s?(d|day|tag|jour|j|dia|giorno|dag)\b")
_UNIT_NAMES = {"kwh": "kWh", "wh": "Wh", "kw": "kW", "mj": "MJ", "kj": "kJ", "j": "J", "w": "W", "btu": "Btu"}


def words_of(name: str) -> str:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name[:200])
    return " ".join(re.findall(r"[a-z0-9]+", folded(spaced)))


@lru_cache(maxsize=4096)
def value_role(name: str) -> tuple[str | None, int]:
    """The quantity that a column name stands for, and how sure the name makes it."""
    words = words_of(name)
    if _TEMPERATURE.search(words):
        if _NOT_AIR.search(words):
            return None, 0
        role = "temp_max" if _HIGHEST.search(words) else "temp_min" if _LOWEST.search(words) else "temp_air"
        return role, 3 if re.search(r"air|amb|luft|2m|dry", words) else 2
    if _NOT_A_READING.search(words):
        return None, 0
    if _TILTED.search(words):
        return "tilted", 1
    for role, strength, pattern in _VALUE_PATTERNS:
        if pattern.search(words):
            extreme = role != "sunshine" and (_HIGHEST.search(words) or _LOWEST.search(words))
            return (None, 0) if extreme else (role, strength)
    return None, 0


def time_role(name: str) -> str | None:
    words = words_of(re.sub(r"[(\[].*", "", name)).split()
    core = "".join(word for word in words if word not in _QUALIFIERS and not word.isdigit())
    return _TIME_ROLES.get(core) if core else "time" if set(words) & set(ZONE_HOURS) else None


def month_number(text: str) -> int | None:
    return MONTH_NUMBERS.get(folded(text).strip(" ."))


def unit_in(text: str) -> str | None:
    plain = re.sub(r"(?<![a-z])(k[ _](?=wh?\b|j\b)|m[ _](?=j\b))", lambda m: m[0][0], folded(text))  # “k Wh” is not Wh
    plain = re.sub(r"(?<=w)[ ·*.](?=hr?\b)", "", plain)
    if match := _UNIT.search(plain):
        amount = match[1].replace("-", "").removesuffix("r")
        return f"{_UNIT_NAMES.get(amount, amount)}/{match[2]}2"
    match = _BARE_UNIT.search(plain)
    return f"{_UNIT_NAMES[match[1]]}/m2" if match else None


def says_per_day(text: str) -> bool:
    return bool(_PER_DAY.search(folded(text)))


def offset_in(text: str) -> float | None:
    """Hours ahead of UTC, from words such as “UTC+1”, “GMT-03:30” or “MST”."""
    plain = folded(text).replace("−", "-")
    if match := re.search(r"(?:utc|gmt)\s?([+-])\s?(\d{1,2})(?::?(\d\d)|([.,]\d+))?", plain):
        fraction = float(match[4].replace(",", ".")) if match[4] else int(match[3] or 0) / 60
        return (int(match[2]) + fraction) * (1 if match[1] == "+" else -1)
    zones = {ZONE_HOURS[word] for word in words_of(text).split() if word in ZONE_HOURS}
    return zones.pop() if len(zones) == 1 else None
