"""solarcore's own models. Their coefficients are plain data, written by `benchmarks.accuracy`."""

import json
from collections.abc import Sequence

from solarcore.models.forms import Form, polynomial
from solarcore.models.inputs import TYPICAL_AEROSOL, TYPICAL_VEIL
from solarcore.models.own.means import Daily, MeanHours, Monthly
from solarcore.models.own.minutes import WithinHour
from solarcore.models.own.network import Network
from solarcore.models.record import Maker, Model, Region, Scale, Source
from solarcore.places import DATA_FOLDER, Place

COEFFICIENTS_FILE = DATA_FOLDER / "own_models.json"
SOURCE = Source("solarcore", reference="fitted on ground stations")
_STATIONS = Region("stations on six continents and at the South Pole", -90, 56)
# Ordinary air at sea level, with no season, so that these models too can be called with clearness alone.
_ORDINARY = {"aerosol": TYPICAL_AEROSOL, "veil": TYPICAL_VEIL, "month": 0, "latitude": 0, "altitude": 0}
_SAME_PLACE_DEGREES = 0.25  # a file may round its position
_FITTED = json.loads(COEFFICIENTS_FILE.read_text(encoding="utf-8"))


def refitted_band(
    south: int, north: int, coefficients: Sequence[float], kt_range: Sequence[float], sites: int
) -> Model:
    """The review's quadratic, refitted on the stations from `south` to `north` degrees from the equator."""
    return Model(
        id=f"solarcore_band_{south}_{north}",
        source=SOURCE,
        maker=Maker.SOLARCORE,
        variant=f"{south}–{north}° band",
        scale=Scale.MONTHLY_HOURLY,
        fitted_at=Region(f"{sites} sites", south, north),
        form=polynomial(*coefficients),
        kt_range=(kt_range[0], kt_range[1]),
        note="Berrizbeitia's method: a quadratic through the stations' bin means.",
    )


def trained_at(place: Place, model: Model | None = None) -> bool:
    """Whether one of the stations behind our models, or behind this one of them, stands here."""
    sites = _FITTED["sites"]
    # The network and the latitude bands are fitted on hours alone.
    needs_hours = model is not None and (model.scale in (Scale.HOURLY, Scale.MINUTE) or model.inputs == {"kt"})
    if not needs_hours:
        sites = sites + _FITTED["monthly_sites"]
    return any(abs(lat - place.latitude) + abs(lon - place.longitude) < _SAME_PLACE_DEGREES for lat, lon in sites)


def _with_haze(model_id: str, variant: str, scale: Scale, form: Form, kt_range: tuple[float, float]) -> Model:
    return Model(
        id=model_id,
        source=SOURCE,
        maker=Maker.SOLARCORE,
        variant=variant,
        scale=scale,
        fitted_at=_STATIONS,
        form=form,
        kt_range=kt_range,
        assumed=_ORDINARY | {"noon_elevation": 55, "elevation_month": 40},
        note="Dust and haze come from a world map, and snow from latitude, season and altitude: neither is observed.",
    )


HOURLY = Model(
    id="solarcore_hourly",
    source=SOURCE,
    maker=Maker.SOLARCORE,
    variant="hourly",
    scale=Scale.HOURLY,
    fitted_at=_STATIONS,
    form=Network(),
    assumed={"aerosol": TYPICAL_AEROSOL, "veil": TYPICAL_VEIL},
    note="Five small neural networks, from global irradiance, time and place alone. Dust comes from a world map.",
)
MINUTE = Model(
    id="solarcore_minute",
    source=SOURCE,
    maker=Maker.SOLARCORE,
    variant="under an hour",
    scale=Scale.MINUTE,
    fitted_at=_STATIONS,
    form=WithinHour(),
    kt_range=(0.0, 1.2),  # cloud edges lift a minute's global above the extraterrestrial value
    note="The hourly network, with Yang's (2021) model for the changes within each hour.",
)
_MONTH = Monthly(_FITTED["monthly"])
DAILY = _with_haze("solarcore_daily", "daily", Scale.DAILY, Daily(_FITTED["daily"]), (0.03, 0.85))
MONTHLY = _with_haze("solarcore_monthly", "monthly", Scale.MONTHLY, _MONTH, (0.15, 0.8))
MEAN_HOURS = _with_haze(
    "solarcore_monthly_hourly", "all latitudes", Scale.MONTHLY_HOURLY, MeanHours(_MONTH, _FITTED["shape"]), (0.15, 0.85)
)
MODELS = [HOURLY, MINUTE, DAILY, MONTHLY, MEAN_HOURS, *(refitted_band(**band) for band in _FITTED["bands"])]
