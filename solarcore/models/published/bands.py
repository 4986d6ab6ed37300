"""Berrizbeitia's latitude bands, and the choice of one for a latitude."""

from dataclasses import dataclass

from solarcore.errors import InputError, quoted
from solarcore.models.forms import polynomial
from solarcore.models.record import Model, Region, Scale, Source

REVIEW = Source("Berrizbeitia, Gago & Muneer", 2020, "Energies 13:701")


@dataclass(frozen=True)
class Band:
    south: int
    north: int
    model: Model

    @property
    def id(self) -> str:
        return f"{self.south}-{self.north}"

    @property
    def name(self) -> str:
        return f"{self.south}–{self.north}°"


def _band(south: int, north: int, sites: str, kt_range: tuple[float, float], *coefficients: float) -> Band:
    model = Model(
        id=f"berrizbeitia_{south}_{north}",
        source=Source("Berrizbeitia et al.", REVIEW.year, REVIEW.reference),
        variant=f"{south}–{north}° N",
        scale=Scale.MONTHLY_HOURLY,
        fitted_at=Region(sites, south, north),
        form=polynomial(*coefficients),
        kt_range=kt_range,
        band=f"{south}-{north}",
        note="The range is that of the band's station in the paper's Table 5.",
    )
    return Band(south, north, model)


BANDS = {
    band.id: band
    for band in (
        _band(13, 20, "Chennai and Pune", (0.05, 0.85), 0.8636, -0.9291, 0.4623),
        _band(20, 42, "seven sites in the Gulf and Iberia", (0.35, 0.75), 1.0815, -1.8386, 0.994),
        _band(50, 58, "ten sites in the United Kingdom", (0.1, 0.65), 0.9502, -1.185, 0.8896),
    )
}
MODELS = [band.model for band in BANDS.values()]


def _natural_band(degrees_from_equator: float) -> Band:
    """Each band reaches to where the next begins."""
    if degrees_from_equator < 20:
        return BANDS["13-20"]
    if degrees_from_equator < 50:
        return BANDS["20-42"]
    return BANDS["50-58"]


def choose_band(latitude: float, band_id: str | None = None) -> tuple[Band, str]:
    """The band for a latitude, or the one asked for, and what is doubtful about using it there."""
    height = abs(latitude)
    natural = _natural_band(height)
    if band_id is not None and band_id not in BANDS:
        raise InputError(f"There is no band {quoted(band_id)}. Use one of: {', '.join(BANDS)}.", "band")
    band = BANDS[band_id] if band_id else natural
    doubts = []
    if band is not natural:
        doubts.append(f"You chose the {band.name} band for a place at {height:.1f}°, outside it.")
    elif 42 < height < 50:
        doubts.append("No published band covers 42–50°. The 20–42° band is used, as it does better there.")
    elif not band.south <= height <= band.north:
        doubts.append(f"No band was fitted at {height:.1f}°, so the {band.name} band is extended to it.")
    if latitude < 0:
        doubts.append("No band was fitted in the southern hemisphere, so the northern one is mirrored.")
    if band.id == "50-58":
        doubts.append("This band was fitted in the United Kingdom and reads high elsewhere.")
    return band, " ".join(doubts)
