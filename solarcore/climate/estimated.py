"""A climate without a pyranometer: from sunshine hours or from air temperature."""

from collections.abc import Sequence

import numpy as np

from solarcore import sun
from solarcore.arrays import Array
from solarcore.climate.monthly import MonthlyClimate, PlaceLike, SourceKind, sunshine_fraction, twelve_values
from solarcore.errors import InputError
from solarcore.models.catalogue import get_model
from solarcore.models.published.global_irradiation import TROPICS_WARNING, gago_band, unreliable_in_tropics
from solarcore.models.record import Model
from solarcore.months import MONTHS
from solarcore.places import Place, as_place
from solarcore.sky import atmosphere

Twelve = str | Sequence[float] | Array | None


def _celsius(given: Twelve, what: str, fahrenheit: bool) -> Array | None:
    if given is None:
        return None
    values = (twelve_values(given, what) - 32) / 1.8 if fahrenheit else twelve_values(given, what)
    if ((values < -80) | (values > 55)).any():
        raise InputError(f"The {what} holds a value that no place has. Give it in {'°F' if fahrenheit else '°C'}.")
    return values


def _default_model(place: Place, inputs: dict[str, Array]) -> Model:
    if "sunshine" in inputs:
        return get_model("angstrom_prescott")
    return get_model("hargreaves" if "temp_range" in inputs else "gago_{}_{}".format(*gago_band(place.latitude)))


def estimated_climate(
    place: PlaceLike,
    model: Model | str | None = None,
    *,
    sunshine_hours: Twelve = None,
    temp_mean: Twelve = None,
    temp_high: Twelve = None,
    temp_low: Twelve = None,
    fahrenheit: bool = False,
) -> MonthlyClimate:
    """Global irradiation from twelve means of daily sunshine, of temperature, or of daily highs and lows.

    Parameters
    ----------
    place : Place or pvlib.location.Location
    model : Model or its id, optional
        A model of global irradiation. By default Ångström–Prescott for sunshine, Hargreaves for highs and lows,
        and Gago et al. (2011) for the mean temperature alone.
    sunshine_hours : twelve numbers or text, optional
        Hours a day, January first.
    temp_mean, temp_high, temp_low : twelve numbers or text, optional
        The mean temperature and the mean daily high and low, in °C.
    fahrenheit : bool
        The temperatures are in °F.

    Returns
    -------
    MonthlyClimate
        In kWh/m²/day, with warnings on how far the model can be trusted here.
    """
    place = as_place(place)
    above = sun.extraterrestrial_monthly(place.latitude)
    inputs = {"extraterrestrial": above, "month": np.arange(12)}
    inputs |= {"latitude": np.array(place.latitude), "altitude": np.array(atmosphere.altitude(place))}
    high = _celsius(temp_high, "daily high", fahrenheit)
    low = _celsius(temp_low, "daily low", fahrenheit)
    if high is not None and low is not None:
        if (high <= low).any():
            raise InputError(
                f"In {MONTHS[int((high <= low).argmax())]} the daily high is not above the low. Check both rows."
            )
        inputs |= dict.fromkeys(("temp_range", "temp_range_to_dawn", "temp_range_month"), high - low)
        inputs["temp_air"] = (high + low) / 2
    if (mean := _celsius(temp_mean, "mean temperature", fahrenheit)) is not None:
        inputs["temp_air"] = mean
    if sunshine_hours is not None:
        inputs["sunshine"] = sunshine_fraction(sunshine_hours, place)
    chosen = _default_model(place, inputs) if model is None else get_model(model) if isinstance(model, str) else model
    if not chosen.gives_global:
        raise InputError(f"{chosen.name} estimates diffuse, not global. Choose a model of global irradiation.", "model")
    if not chosen.usable:
        raise InputError(
            f"{chosen.name} is not usable. {chosen.unusable} Give daily highs and lows, or sunshine hours.",
            "model",
        )
    raw = chosen.unclipped(inputs)
    kt = chosen.predict(inputs)
    capped = [MONTHS[month] for month in np.flatnonzero((raw != kt) & (above > 0))]
    cautions = {
        f"Global irradiation is estimated from {' and '.join(chosen.needs)}, not measured.": True,
        f"The model passed the clear sky (or zero) in {', '.join(capped)}, and was capped there.": bool(capped),
        TROPICS_WARNING: unreliable_in_tropics(chosen, place.latitude),
        f"{chosen.name} was fitted at other latitudes.": 1 < chosen.fitted_at.degrees_from(place.latitude) < np.inf,
        "Nothing was fitted south of the equator; the half-years are swapped.": chosen.by_half_year
        and place.latitude < 0,
    }
    return MonthlyClimate(
        place,
        kt * above,
        SourceKind.ESTIMATED,
        f"Estimated with {chosen.name}",
        str(chosen.source),
        sunshine=inputs.get("sunshine"),
        temp_air=inputs.get("temp_air"),
        temp_range=inputs.get("temp_range"),
        warnings=tuple(text for text, applies in cautions.items() if applies),
    )
