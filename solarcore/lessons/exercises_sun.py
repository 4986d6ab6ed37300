"""The exercises on the sun's geometry: lessons 0, 1 and 4."""

from collections.abc import Iterator
from math import acos, cos, degrees, pi, radians, sin, tan
from random import Random

from solarcore import sun
from solarcore.climate.monthly import MonthlyClimate
from solarcore.lessons.by_hand import work_by_hand
from solarcore.lessons.exercise import Exercise
from solarcore.lessons.light import ALBEDO
from solarcore.lessons.wording import MONTH_NAMES, date_of, pick, signed
from solarcore.months import DAY_NUMBERS

_DECLINATIONS = dict(zip(DAY_NUMBERS.tolist(), sun.declination(DAY_NUMBERS).round(1).tolist(), strict=True))


def _at(latitude: float, declination: float) -> str:
    return f"your latitude φ is {latitude:.1f}° and the declination δ is {declination:.1f}°".replace("-", "−")


def sun_sky_and_ground(climate: MonthlyClimate, chance: Random) -> Iterator[Exercise]:
    latitude = round(climate.place.latitude, 1)
    day = pick(chance, [day for day, tilt in _DECLINATIONS.items() if abs(latitude - tilt) < 75])
    declination = _DECLINATIONS[day]
    height = round(90 - abs(latitude - declination), 1)
    yield Exercise(
        f"On {date_of(day)} {_at(latitude, declination)}. How high is the sun at solar noon?",
        "The sun is overhead at the latitude δ, and one degree lower for each degree away from it: 90 − |φ − δ|.",
        f"90 − |{signed(latitude)} − {signed(declination)}|", height, 1, "°",
    )  # fmt: skip
    normal = pick(chance, range(550, 860, 10))
    diffuse = pick(chance, range(80, 165, 5))
    tilt = pick(chance, range(35, 85, 5))
    later = round(height * pick(chance, (0.6, 0.7, 0.8)))
    normal = int(round(normal * min(1, 0.5 + later / 60), -1))  # a low sun shines through more air
    direct = normal * sin(radians(later))
    yield Exercise(
        f"At another time the sun stands {later}° high, and a surface facing it gets {normal} W/m² of direct light. "
        "How much of that direct light does level ground get?",
        "A slanting beam is spread out. Multiply by the sine of the sun's height.",
        f"{normal} × sin({later}°)", direct, 0, "W/m²",
    )  # fmt: skip
    direct = int(round(direct, -1))
    yield Exercise(
        f"Level ground gets {direct} W/m² straight from the sun and {diffuse} W/m² from the rest of the sky. What "
        "share of its light is diffuse?",
        "Global light is direct plus diffuse. Divide the diffuse by the global, and multiply by 100.",
        f"100 × {diffuse} / ({direct} + {diffuse})", 100 * diffuse / (direct + diffuse), 1, "%",
    )  # fmt: skip
    yield Exercise(
        f"An evenly bright sky gives level ground {diffuse} W/m². How much does it give a roof tilted by β = {tilt}°?",
        "The roof sees only a part of the sky: (1 + cos β) / 2.",
        f"{diffuse} × (1 + cos({tilt}°)) / 2", diffuse * (1 + cos(radians(tilt))) / 2, 0, "W/m²",
    )  # fmt: skip
    total = direct + diffuse
    yield Exercise(
        f"The ground gets {total} W/m² in all, and reflects {ALBEDO} of it. How much of that reaches a roof tilted by "
        f"β = {tilt}°?",
        "What the roof does not see of the sky, it sees of the ground: (1 − cos β) / 2.",
        f"{total} × {ALBEDO} × (1 − cos({tilt}°)) / 2", total * ALBEDO * (1 - cos(radians(tilt))) / 2, 1, "W/m²",
    )  # fmt: skip


def above_the_atmosphere(climate: MonthlyClimate, chance: Random) -> Iterator[Exercise]:
    latitude = round(climate.place.latitude, 1)
    crossing = {day: -tan(radians(latitude)) * tan(radians(tilt)) for day, tilt in _DECLINATIONS.items()}
    polar = abs(latitude) > 80  # there the sun rises and sets on only a few days
    day = pick(chance, [day for day, value in crossing.items() if (value < -1.1 if polar else abs(value) < 0.9)])
    declination = _DECLINATIONS[day]
    normal = float(sun.extraterrestrial_normal(day))
    yield Exercise(
        f"{date_of(day)} is day n = {day} of the year. At which latitude is the sun overhead at noon? North is "
        "positive.",
        "This is the declination: δ = 23.45 × sin(360° × (284 + n) / 365).",
        f"23.45 × sin(360° × (284 + {day}) / 365)", float(sun.declination(day)), 1, "°",
    )  # fmt: skip
    yield Exercise(
        "Above the atmosphere, a surface facing the sun gets 1367 W/m² on average, but the Earth's distance from the "
        f"sun varies. How much more than that does it get on day n = {day}? Less counts as negative.",
        "The difference is 1367 × 0.033 × cos(360° × n / 365).",
        f"1367 × 0.033 × cos(360° × {day} / 365)", normal - sun.SOLAR_CONSTANT, 1, "W/m²",
    )  # fmt: skip
    normal = round(normal)
    phi = radians(latitude)
    delta = radians(declination)
    level = f"sin({signed(latitude, False)}°) × sin({signed(declination, False)}°)"
    swing = f"cos({signed(latitude, False)}°) × cos({signed(declination, False)}°)"
    given = f"{_at(latitude, declination)}, and a surface facing the sun gets G = {normal} W/m²"
    if polar:
        yield Exercise(
            f"On {date_of(day)} {_at(latitude, declination)}, so the sun does not set. How high is it at midnight?",
            "At midnight the sun's height is |φ + δ| − 90.",
            f"|{signed(latitude)} + {signed(declination)}| − 90", abs(latitude + declination) - 90, 1, "°",
        )  # fmt: skip
        yield Exercise(
            f"The sun is up all day, {given}. How much does a level surface above the atmosphere get in the day?",
            "H0 = 24 × G × sin φ × sin δ, in Wh/m².",
            f"24 × {normal} × {level}", 24 * normal * sin(phi) * sin(delta), 0, "Wh/m²",
        )  # fmt: skip
        return
    sunset = degrees(acos(crossing[day]))
    yield Exercise(
        f"On {date_of(day)} {_at(latitude, declination)}. How long is it from sunrise to sunset?",
        "The sun sets at the hour angle ωs = arccos(−tan φ × tan δ). It turns 15° an hour, so the day is 2 × ωs / 15.",
        f"2 × arccos(−tan({signed(latitude, False)}°) × tan({signed(declination, False)}°)) / 15",
        2 * sunset / 15, 1, "hours",
    )  # fmt: skip
    sunset = round(sunset, 1)
    shape = cos(phi) * cos(delta) * sin(radians(sunset)) + radians(sunset) * sin(phi) * sin(delta)
    yield Exercise(
        f"The sunset hour angle is ωs = {sunset}°, {given}. How much does a level surface above the atmosphere get in "
        "the day?",
        "H0 = 24 / π × G × (cos φ × cos δ × sin ωs + π × ωs / 180 × sin φ × sin δ), in Wh/m².",
        f"24 / π × {normal} × ({swing} × sin({sunset}°) + π × {sunset} / 180 × {level})",
        24 / pi * normal * shape, 0, "Wh/m²",
    )  # fmt: skip


def month_to_facade(climate: MonthlyClimate, chance: Random) -> Iterator[Exercise]:
    latitude = climate.place.latitude
    moments = [(month, hour) for month in range(12) for hour in range(8, 16)]
    worked = {at: work_by_hand(latitude, at[0], climate.ghi[at[0]], at[1]).values for at in moments}
    sunlit = [at for at, known in worked.items() if known.get("front", 0) > 0.1 and known["up"] > 0.1 and known["k"]]
    month, hour = pick(chance, sunlit)
    known = worked[month, hour]
    day, above, total, diffuse, direct = (int(known[name]) for name in ("H", "H0", "I", "Id", "Ib"))
    yield Exercise(
        f"In {MONTH_NAMES[month]} your average day brings H = {day} Wh/m², out of H0 = {above} above the atmosphere. "
        "How much of it is diffuse, by Page's equation?",
        "The clearness is kt = H / H0. Page's diffuse share is k = 1 − 1.13 × kt, and the diffuse light is k × H.",
        f"(1 − 1.13 × {day} / {above}) × {day}", (1 - 1.13 * day / above) * day, 0, "Wh/m²",
    )  # fmt: skip
    phi, delta, omega = (signed(known[name], False) for name in ("lat", "dec", "w"))
    lat, dec, turn = (radians(known[name]) for name in ("lat", "dec", "w"))
    yield Exercise(
        f"At {hour}:30 solar time the hour angle ω is {omega}°; {_at(known['lat'], known['dec'])}. What is sin α, the "
        "sine of the sun's height?",
        "sin α = sin φ × sin δ + cos φ × cos δ × cos ω.",
        f"sin({phi}°) × sin({delta}°) + cos({phi}°) × cos({delta}°) × cos({omega}°)",
        sin(lat) * sin(dec) + cos(lat) * cos(dec) * cos(turn), 3,
    )  # fmt: skip
    yield Exercise(
        f"That hour gets the share rt = {known['rt']} of the day's {day} Wh/m². Of the hour's light, {diffuse} Wh/m² "
        "is diffuse. How much direct light falls on level ground?",
        "The hour's global light is rt × H. What is not diffuse is direct.",
        f"{known['rt']} × {day} − {diffuse}", known["rt"] * day - diffuse, 0, "Wh/m²",
    )  # fmt: skip
    yield Exercise(
        f"In one hour level ground gets {total} Wh/m²: {direct} direct and {diffuse} diffuse. It reflects {ALBEDO} of "
        f"it. A wall gets Rb = {known['Rb']} times the ground's direct light. How much does the wall get in all?",
        "Add three parts: Rb × direct, diffuse / 2 from the sky, and reflectance × global / 2 from the ground.",
        f"{known['Rb']} × {direct} + {diffuse} / 2 + {ALBEDO} × {total} / 2",
        known["Rb"] * direct + diffuse / 2 + ALBEDO * total / 2, 0, "Wh/m²",
    )  # fmt: skip
