"""The named terms from which sums and logistic exponents are built."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from solarcore.arrays import Array, ratio

Inputs = Mapping[str, Array]
_SMALLEST = 1e-6  # keeps logarithms finite on a day with no sunshine


@dataclass(frozen=True)
class Term:
    latex: str
    inputs: tuple[str, ...]
    function: Callable[..., Array]

    def value(self, given: Inputs) -> Array:
        return self.function(*(given[name] for name in self.inputs))


def powers(of: str, order: int) -> list[str]:
    return ["1", of, *(f"{of}^{power}" for power in range(2, order + 1))][: order + 1]


def _plain(symbol: str, name: str) -> Term:
    return Term(symbol, (name,), lambda value: value)


def _family(key: str, symbol: str, name: str) -> dict[str, Term]:
    return {
        key: _plain(symbol, name),
        f"{key}^2": Term(f"{symbol}^2", (name,), lambda x: x * x),
        f"{key}^3": Term(f"{symbol}^3", (name,), lambda x: x * x * x),
        f"{key}^4": Term(f"{symbol}^4", (name,), lambda x: (x * x) ** 2),
        f"{key}^5": Term(f"{symbol}^5", (name,), lambda x: x * (x * x) ** 2),
        f"ln({key})": Term(rf"\ln {symbol}", (name,), lambda x: np.log(np.maximum(x, _SMALLEST))),
        f"ln({key})^2": Term(rf"(\ln {symbol})^2", (name,), lambda x: np.log(np.maximum(x, _SMALLEST)) ** 2),
        f"ln({key}^2)": Term(rf"\ln({symbol}^2)", (name,), lambda x: 2 * np.log(np.maximum(x, _SMALLEST))),
        f"exp({key})": Term(f"e^{{{symbol}}}", (name,), np.exp),
        f"exp({key})^2": Term(f"(e^{{{symbol}}})^2", (name,), lambda x: np.exp(2 * x)),
        f"exp({key}^2)": Term(f"e^{{{symbol}^2}}", (name,), lambda x: np.exp(x * x)),
    }


def _against_clear_sky(suffix: str, name: str) -> dict[str, Term]:
    return {
        f"shortfall{suffix}": Term(r"\Delta k_{tc}", ("kt", name), lambda kt, clear: clear - kt),
        f"enhancement{suffix}": Term("k_{de}", ("kt", name), lambda kt, clear: np.maximum(1 - ratio(clear, kt, 1), 0)),
    }


# Saved models name their terms by these keys, so a key never changes its meaning.
TERMS: dict[str, Term] = {
    "1": Term("", (), lambda: np.array(1.0)),
    **_family("kt", "k_t", "kt"),
    **_family("s", "s", "sunshine"),
    **_against_clear_sky("", "kt_clear"),
    **_against_clear_sky("_tj", "kt_clear_tj"),
    "T": _plain("T", "temp_air"),
    "T^2": Term("T^2", ("temp_air",), np.square),
    "RH": _plain(r"\mathrm{RH}", "humidity"),
    "time": _plain(r"\mathrm{AST}", "solar_time"),
    "elevation": _plain(r"\alpha", "elevation"),
    "sin(elevation)": Term(r"\sin\alpha", ("elevation",), lambda angle: np.sin(np.radians(angle))),
    "zenith": Term("Z", ("elevation",), lambda angle: 90 - angle),
    "kt_day": _plain("K_T", "kt_day"),
    "kt_hour": _plain("K_h", "kt_hour"),
    "persistence": _plain(r"\psi", "persistence"),
    "k_hour": _plain("k_E", "k_hour"),
    "clear_w": _plain("G_c", "ghi_clear"),
    "clear_mj": Term(r"\tfrac{G_c}{277.78}", ("ghi_clear",), lambda watts: watts / 277.78),
}

SYMBOLS = {
    "k_t": "clearness index",
    "s": "sunshine fraction",
    r"\alpha": "sun height, degrees",
    "Z": "zenith angle, degrees",
    r"\varphi": "latitude",
    r"\omega_s": "sunset hour angle",
    r"\mathrm{AST}": "solar time, hours",
    "K_T": "the day's clearness index",
    "K_h": "the hour's clearness index",
    r"\bar K": "the month's clearness index",
    r"\psi": "mean clearness index of the two neighbouring intervals",
    "G_c": "clear-sky global irradiance, W/m²",
    r"\Delta k_{tc}": "clear-sky minus actual clearness index",
    "k_{de}": "share of global above the clear-sky value",
    "k_E": "Engerer2's diffuse ratio for the hour",
    "k_N": "solarcore's diffuse ratio for the hour",
    "T": "air temperature, °C",
    r"\Delta T": "daily high minus low, °C",
    r"\mathrm{RH}": "relative humidity, 0–1",
    r"\tau": "aerosol optical depth",
    "z": "altitude, m",
    r"[\;]_a^b": "held between a and b",
}
