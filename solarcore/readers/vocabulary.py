"""What the names of time columns, months, zones and units mean, in the main European languages."""

import re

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

SUMMARY = re.compile(r"(?i)(total|sum|mean|average|avg|mittel|moyenne|media|m[ai][xn]|annual)(imum|s|wert)?\.?")

_TIME_WORDS = {
    "year": "year yr yyyy yy yea jahr annee an ano anno jaar rok ar vuosi",
    "month": "month months mon mo mm monthmean monat mois mes mese maand miesiac manad",
    "doy": "doy yday jd jday julian julianday dayofyear tagdesjahres",
    "day": "day dy dd dayofmonth tag jour dia giorno dag dzien",
    "hour": "hour hr hh hh24 hours hourofday stunde std heure hora ora uur godzina timme",
    "minute": "minute minutes min mi minuto minuut minuta",
    "date": "date datum fecha data dato messdatum yyyymmdd",
    "time": "time timestamp datetime ts hhmm zeit uhrzeit zeitstempel temps horodatage tiempo tijd czas tid",
}
_TIME_ROLES = {word: role for role, words in _TIME_WORDS.items() for word in words.split()}
ZONE_HOURS = {
    "utc": 0, "gmt": 0, "cet": 1, "mez": 1, "cest": 2, "mesz": 2, "eet": 2, "jst": 9,
    "est": -5, "cst": -6, "mst": -7, "pst": -8, "akst": -9, "hst": -10,
}  # fmt: skip
_QUALIFIERS = {"local", "lst", "start", "end", "ending", "beginning", "number", "standard", "ut", *ZONE_HOURS}

_UNIT = re.compile(r"(?<![a-z])(kw-?hr?|w-?hr?|kw|mj|kj|j|w|cal|btu)(?:[/_.·* ]|per)*(cm|m|ft)[^\d/]{0,3}2")
_SPELLINGS = (
    (r"watts?", "w"),
    (r"joules?", "j"),
    (r"\bmega ?(?=j)", "m"),
    (r"\bkilo ?(?=[jw])", "k"),
    (r"sq(uare)?\.? ?m(et[er]+s?)?\b|m\*m\b|met[er]+s?(\^?2| ?squared)|(?<=/)m[?\ufffd]|(?<=/)mq\b", "m2"),
    (r"\bcm ?sq\b\.?|sq(uare)?\.? ?cm\b", "cm2"),
    (r"(?<![a-z])(langleys?|lang|ly)(?![a-z])", "cal/cm2"),
)
LUX_PER_WATT = 126.7  # the factor that Fine Offset and Ecowitt stations use for daylight
# Units that are a multiple of one of ours, with that unit and the multiple.
_MULTIPLES = [
    (re.compile(rf"(?<![a-z]){pattern}"), unit, times)
    for pattern, unit, times in (
        (r"cal[/ .·]*cm\D{0,3}2[/ .·]*(per )?min", "W/m2", 41840 / 60),
        (r"kcal[/ .·]*m\D{0,3}2", "cal/cm2", 0.1),
        (r"kcal[/ .·]*cm\D{0,3}2", "cal/cm2", 1000.0),
        (r"mw[/ .·]*cm\D{0,3}2", "W/m2", 10.0),
        (r"mwh[/ .·]*cm\D{0,3}2", "Wh/m2", 10.0),
        (r"wh[/ .·]*cm\D{0,3}2", "kWh/m2", 10.0),
        (r"btu[/ .·(-]*(hr?[/ .·*-]*ft\D{0,3}2|ft\D{0,3}2[/ .·*-]*hr?\b)", "W/m2", 3.15459),
        (r"(lux|lx)(?![a-z])", "W/m2", 1 / LUX_PER_WATT),
        (r"(k|kilo ?)(lux|lx)(?![a-z])", "W/m2", 1000 / LUX_PER_WATT),
    )
]
_IN_TENTHS = re.compile(r"(?:(?<![\d.,])(0[.,]0{0,2}1)|\b1/(10{1,3})|\btenths of(?: an?)?) ?[x*×]? ?$")
_BARE_UNIT = re.compile(r"(?<![a-z])(kwh|wh|mj|kj)(?![a-z])")
_PER_DAY = re.compile(r"(/|per |pro |par |por |_|2[ .·]?|ly )\s?(d|day|tag|jour|j|dia|giorno|dag)\b")
_OTHER_SCRIPTS = {
    word: english
    for english, words in {
        "global": "全天日射 总辐射 суммарная", "diffuse": "散乱日射 散射 рассеянная",
        "direct": "直達日射 直接辐射 прямая", "sunshine": "日照時間 日照时数 일조",
        "radiation": "日射 辐射 일사 радиация", "max": "最高 최고", "min": "最低 최저",
        "temperature": "気温 气温 기온 температура", "humidity": "湿度 습도 влажность",
        "wind speed": "風速 风速 풍속", "flag": "品質 均質 現象なし",
        "date": "年月日 日期 일시 дата", "year": "年 год", "month": "月 месяц",
    }.items()
    for word in words.split()
}  # fmt: skip
_UNIT_NAMES = {"kwh": "kWh", "wh": "Wh", "kw": "kW", "mj": "MJ", "kj": "kJ", "j": "J", "w": "W", "btu": "Btu"}


def words_of(name: str) -> str:
    """Plain lower-case words with single spaces: “GlobalRad_2” gives “global rad 2”."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name[:200])
    if not spaced.isascii():
        for word, english in _OTHER_SCRIPTS.items():
            spaced = spaced.casefold().replace(word, f" {english} ")
    return " ".join(re.findall(r"[a-z0-9]+", folded(spaced)))


def time_role(name: str) -> str | None:
    """The part of the time, such as "date" or "hour", that a column's name stands for."""
    words = words_of(re.sub(r"[(\[].*", "", name)).split()
    core = "".join(word for word in words if word not in _QUALIFIERS and not word.isdigit())
    if core:
        return _TIME_ROLES.get(core)
    return "time" if set(words) & set(ZONE_HOURS) else None


def month_number(text: str) -> int | None:
    return MONTH_NUMBERS.get(folded(text).strip(" ."))


def _respelt(text: str) -> str:
    plain = re.sub(r"(?<![a-z])(k[ _](?=wh?\b|j\b)|m[ _](?=j\b))", lambda m: m[0][0], folded(text))  # “k Wh” is not Wh
    plain = re.sub(r"(?<=w)[ ·*.](?=hr?\b)", "", plain)
    for spelling, usual in _SPELLINGS:
        plain = re.sub(spelling, usual, plain)
    return plain


def unit_in(text: str) -> str | None:
    """The unit of sunlight that a text names, spelled like "kWh/m2"."""
    if match := _UNIT.search(plain := _respelt(text)):
        amount = match[1].replace("-", "").removesuffix("r")
        return f"{_UNIT_NAMES.get(amount, amount)}/{match[2]}2"
    match = _BARE_UNIT.search(plain)
    return f"{_UNIT_NAMES[match[1]]}/m2" if match else None


def multiple_in(text: str) -> tuple[str | None, float]:
    """The unit, and how many of it a value of 1 stands for, as in “0.01 MJ/m²” or “kcal/m²”."""
    plain = _respelt(text)
    for pattern, unit, times in _MULTIPLES:
        if pattern.search(plain):
            return unit, times
    named = _UNIT.search(plain) or _BARE_UNIT.search(plain)
    if not named or not (part := _IN_TENTHS.search(plain[: named.start()])):
        return unit_in(text), 1.0
    return unit_in(text), float(part[1].replace(",", ".")) if part[1] else 1 / int(part[2] or 10)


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
