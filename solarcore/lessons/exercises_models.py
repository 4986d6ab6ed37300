"""The exercises on ratios, models and their errors: lessons 2, 3, 5 and 6."""

from collections.abc import Iterator
from random import Random

import numpy as np

from solarcore import sun
from solarcore.climate.monthly import MonthlyClimate
from solarcore.lessons.exercise import Exercise
from solarcore.lessons.wording import MONTH_NAMES, pick, signed
from solarcore.models.catalogue import get_model
from solarcore.models.forms import Sum
from solarcore.models.published.bands import choose_band
from solarcore.statistics import statistics
from solarcore.units import MJ_PER_KWH

_POWERS = ("", " × kt", " × kt²", " × kt³", " × kt⁴")
_ERBS = (0.9511, -0.1604, 4.388, -16.638, 12.336)  # the middle piece of Erbs et al. 1982, for kt of 0.22–0.80


def _bright_months(climate: MonthlyClimate) -> list[int]:
    return np.flatnonzero(climate.ghi >= min(1.0, np.sort(climate.ghi)[-4])).tolist()


def _month(climate: MonthlyClimate, chance: Random) -> tuple[int, float]:
    month = pick(chance, _bright_months(climate))
    return month, round(float(climate.ghi[month]), 2)


def _polynomial(coefficients: tuple[float, ...]) -> str:
    terms = (
        f"{'−' if value < 0 else '+'} {abs(value):g}{power}"
        for value, power in zip(coefficients, _POWERS, strict=False)
    )
    return " ".join(terms).removeprefix("+ ")


def _put_in(lead: str, coefficients: tuple[float, ...], kt: float, ask: str) -> Exercise:
    equation = _polynomial(coefficients)
    return Exercise(
        f"{lead} k = {equation}. What does it give at kt = {kt}? {ask}".strip(),
        f"Put {kt} in place of kt. Work out each term with its sign, and round only at the end.",
        equation.replace("kt", str(kt)), float(np.polyval(coefficients[::-1], kt)), 3,
    )  # fmt: skip


def clear_and_cloudy(climate: MonthlyClimate, chance: Random) -> Iterator[Exercise]:
    month, day = _month(climate, chance)
    above = round(float(sun.extraterrestrial_monthly(climate.place.latitude)[month]), 2)
    yield Exercise(
        f"In {MONTH_NAMES[month]} your average day brings {day} kWh/m² to the ground, out of {above} above the "
        "atmosphere. What is the clearness index kt?",
        "kt is what reaches the ground, divided by what arrives above the atmosphere.",
        f"{day} / {above}", day / above, 2,
    )  # fmt: skip
    diffuse = round(day * float(get_model("page").k(day / above)) * pick(chance, (0.9, 0.95, 1.0, 1.05, 1.1)), 2)
    yield Exercise(
        f"Suppose that a shaded sensor reads {diffuse} kWh/m² on a day that brings {day} in all. What is the diffuse "
        "share k?",
        "A shaded sensor sees only the sky. Divide its reading by the whole.",
        f"{diffuse} / {day}", diffuse / day, 2,
    )  # fmt: skip
    kt = pick(chance, range(62, 75)) / 100
    k = pick(chance, range(14, 28)) / 100
    yield Exercise(
        f"A clear day of that month has kt = {kt} and k = {k}, with {above} kWh/m² above the atmosphere. How much "
        "direct light reaches level ground?",
        "Global light is kt times what arrives above. The share 1 − k of it is direct.",
        f"{kt} × {above} × (1 − {k})", kt * above * (1 - k), 2, "kWh/m²",
    )  # fmt: skip
    yield Exercise(
        f"Many papers give sunlight in megajoules. What is your {day} kWh/m² in MJ/m²?",
        "A watt for an hour is 3600 joules, so one kWh is 3.6 MJ.",
        f"{day} × 3.6", day * MJ_PER_KWH, 1, "MJ/m²",
    )  # fmt: skip


def time_scales(climate: MonthlyClimate, chance: Random) -> Iterator[Exercise]:
    month, day = _month(climate, chance)
    kt = round(float(np.clip(climate.kt[month], 0.25, 0.75)), 2)
    lead = f"{MONTH_NAMES[month]} has a clearness near {kt} at your place. Page's equation for months is"
    yield (monthly := _put_in(lead, (1, -1.13), kt, ""))
    yield (hourly := _put_in("Erbs's equation for hours is", _ERBS, kt, ""))
    right = round(monthly.answer, 2)
    wrong = round(hourly.answer, 2)
    yield Exercise(
        f"On a mean day of {day} kWh/m², the monthly curve gives k = {right} and the hourly one k = {wrong}. By how "
        "much does the hourly curve overstate the diffuse light?",
        "Diffuse light is k times global. Take the monthly result from the hourly one.",
        f"({wrong} − {right}) × {day}", (wrong - right) * day, 2, "kWh/m²",
    )  # fmt: skip
    bright = round(day * pick(chance, (1.2, 1.25, 1.3)), 1)
    dull = round(day * pick(chance, (0.3, 0.4, 0.5)), 1)
    clear = pick(chance, range(15, 26)) / 100
    cloudy = pick(chance, range(88, 99)) / 100
    yield Exercise(
        f"A clear day brings {bright} kWh/m² with k = {clear}, and a dull one {dull} kWh/m² with k = {cloudy}. What is "
        "k for the two days together?",
        "Do not average the two shares. Add up the diffuse light, add up the global light, and divide.",
        f"({clear} × {bright} + {cloudy} × {dull}) / ({bright} + {dull})",
        (clear * bright + cloudy * dull) / (bright + dull), 2,
    )  # fmt: skip


def reading_errors(climate: MonthlyClimate, chance: Random) -> Iterator[Exercise]:
    left = _bright_months(climate)
    months = sorted(left.pop(pick(chance, range(len(left)))) for _ in range(4))
    estimated = [int(round(1000 * climate.ghi[month], -1)) for month in months]
    # One large error among small ones of both signs keeps the bias, the mean size and the RMSE apart.
    sizes = ((10, 40), (-50, -10), (160, 260), (-90, -50))
    sign = pick(chance, (1, -1))
    errors = [sign * pick(chance, range(low, high, 10)) for low, high in sizes]
    measured = [estimate - error for estimate, error in zip(estimated, errors, strict=True)]
    scores = statistics(np.array(estimated), np.array(measured))
    pairs = list(zip(estimated, measured, strict=True))
    rows = "; ".join(f"{MONTH_NAMES[m]} {ours} and {theirs}" for m, (ours, theirs) in zip(months, pairs, strict=True))
    yield Exercise(
        "Suppose that you check our estimates for your place with a sensor. Estimated and measured, in Wh/m² a day: "
        f"{rows}. What is the bias (MBE)?",
        "Each error is the estimate minus the measurement. Add the 4 errors with their signs, and divide by 4.",
        f"({' + '.join(f'({ours} − {theirs})' for ours, theirs in pairs)}) / 4", scores["mbe"], 1, "Wh/m²",
    )  # fmt: skip
    listed = ", ".join(signed(error, False) for error in errors)
    yield Exercise(
        f"A model's errors are {listed} Wh/m². What is their mean size (MABE)?",
        "Drop the signs, add the 4 sizes, and divide by 4.",
        f"({' + '.join(str(abs(error)) for error in errors)}) / 4", scores["mabe"], 1, "Wh/m²",
    )  # fmt: skip
    yield Exercise(
        f"What is the RMSE of the errors {listed} Wh/m²?",
        "Square each error, add the 4 squares, divide by 4, and take the square root.",
        f"√(({' + '.join(f'{abs(error)}²' for error in errors)}) / 4)", scores["rmse"], 1, "Wh/m²",
    )  # fmt: skip
    rmse = int(round(scores["rmse"], -1))
    mean = int(round(np.mean(measured), -1))
    yield Exercise(
        f"A model has an RMSE of {rmse} Wh/m², and the measurements average {mean} Wh/m². What is its relative RMSE?",
        "Divide the RMSE by the mean of the measurements, and multiply by 100.",
        f"100 × {rmse} / {mean}", 100 * rmse / mean, 1, "%",
    )  # fmt: skip


def _coefficients(model_id: str) -> tuple[float, ...]:
    form = get_model(model_id).form
    assert isinstance(form, Sum)
    return tuple(form.coefficients.values())


def five_papers(climate: MonthlyClimate, chance: Random) -> Iterator[Exercise]:
    month, _ = _month(climate, chance)
    kt = round(float(climate.kt[month]), 2)
    bright = pick(chance, range(65, 76)) / 100
    band, _ = choose_band(climate.place.latitude)
    lead = f"{MONTH_NAMES[month]} has kt = {kt} at your place. The review's curve for you, that of {band.name}, is"
    yield _put_in(lead, _coefficients(band.model.id), kt, "")
    possible = "Ask yourself whether that is possible."
    yield _put_in("Khalil's model A for Saudi Arabia is printed as", _coefficients("khalil_a"), kt, possible)
    yield _put_in("Our copy of the review prints Orgill & Hollands as", (1.157, -1.84), bright, possible)
    yield Exercise(
        "The piece k = c − 1.84 × kt of that curve must meet the next piece, k = 0.177, at kt = 0.75. What should the "
        "constant c have been?",
        "Put kt = 0.75 and k = 0.177 into the equation, and solve it for c.",
        "0.177 + 1.84 × 0.75", 0.177 + 1.84 * 0.75, 3,
    )  # fmt: skip
