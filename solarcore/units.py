"""Units of irradiation, for reading files and for showing results."""

from dataclasses import dataclass
from typing import Any

from solarcore.errors import InputError, quoted

POWER_UNITS_W = {"W/m2": 1.0, "kW/m2": 1000.0}
ENERGY_UNITS_WH = {
    "Wh/m2": 1.0,
    "kWh/m2": 1000.0,
    "kJ/m2": 1 / 3.6,
    "MJ/m2": 1000 / 3.6,
    "J/cm2": 10 / 3.6,
    "J/m2": 1 / 3600,
    "cal/cm2": 11.622,  # the langley: 41,840 J/m²
    "Btu/ft2": 3.15459,
}
FILE_UNITS = (*POWER_UNITS_W, *ENERGY_UNITS_WH)
KWH_PER_DAY_PER_WATT = 0.024
MJ_PER_KWH = 3.6
METRES_PER_FOOT = 0.3048


def watts_per(unit: str, hours: Any) -> Any:
    """Mean W/m² that one `unit` stands for over an interval of `hours`."""
    return POWER_UNITS_W[unit] if unit in POWER_UNITS_W else ENERGY_UNITS_WH[unit] / hours


def pretty(unit: str) -> str:
    return unit.replace("2", "²")


@dataclass(frozen=True)
class ShownUnit:
    """The library's values times `factor` are in the unit that `label` names."""

    label: str
    factor: float


def shown_unit(unit: str | None, within_day: bool) -> ShownUnit:
    """How to show light in one of `FILE_UNITS`, or with None in the library's own unit.

    The library holds W/m² within a day, and kWh/m²/day otherwise. Energy is shown per hour or per day to match, and
    power is the mean over the hour or over all 24.
    """
    unit = unit or ("W/m2" if within_day else "kWh/m2")
    if unit not in FILE_UNITS:
        raise InputError(f"There is no unit {quoted(unit)}. Use one of: {', '.join(FILE_UNITS)}.")
    period, hours, watts = ("h", 1, 1.0) if within_day else ("day", 24, 1000 / 24)
    label = pretty(unit) if unit in POWER_UNITS_W else f"{pretty(unit)}/{period}"
    return ShownUnit(label, watts / watts_per(unit, hours))


@dataclass(frozen=True)
class UnitSystem:
    """How results are shown. The library itself always works in kWh/m², W/m² and °C."""

    energy: str
    per_kwh: float
    power: str = "W/m²"
    per_watt: float = 1.0
    temperature: str = "°C"

    def degrees(self, celsius: Any) -> Any:
        return celsius * 1.8 + 32 if self.temperature == "°F" else celsius


UNIT_SYSTEMS = {
    "kwh": UnitSystem("kWh/m²", 1.0),
    "mj": UnitSystem("MJ/m²", MJ_PER_KWH),
    "btu": UnitSystem("Btu/ft²", 316.998, "Btu/(h·ft²)", 0.316998, "°F"),
}
