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
# °C. No place has a month whose mean high or low is beyond these.
_COLDEST = -80
_HOTTEST = 55
_NEAR_FIT_DEGREES = 1


def _celsius(given: Twelve, what: str, fahrenheit: bool) -> Array | None:
    if given is None:
        return None
    values = twelve_values(given, what)
    if fahrenheit:
        values = (values - 32) / 1.8
    if values.min() < _COLDEST or values.max() > _HOTTEST:
        unit = "°F" if fahrenheit else "°C"
        raise InputError(f"The {what} holds a value that no place has. Give it in {unit}.")
    return values


def _from_highs_and_lows(high: Array, low: Array) -> dict[str, Array]:
    """The models' inputs. Twelve means cannot tell apart their three ways to take the daily range."""
    if (high <= low).any():
        month = int((high <= low).argmax())
        raise InputError(f"In {MONTHS[month]} the daily high is not above the low. Check both rows.")
    inputs = dict.fromkeys(("temp_range", "temp_range_to_dawn", "temp_range_month"), high - low)
    inputs["temp_air"] = (high + low) / 2
    return inputs


def _default_model(place: Place, inputs: dict[str, Array]) -> str:
    if "sunshine" in inputs:
        return "angstrom_prescott"
    if "temp_range" in inputs:
        return "hargreaves"
    low, high = gago_band(place.latitude)
    return f"gago_{low}_{high}"


def _usable_model(model: Model | str) -> Model:
    chosen = get_model(model) if isinstance(model, str) else model
    if not chosen.gives_global:
        raise InputError(f"{chosen.name} estimates diffuse, not global. Choose a model of global irradiation.", "model")
    if not chosen.usable:
        raise InputError(
            f"{chosen.name} is not usable. {chosen.unusable} Give daily highs and lows, or sunshine hours.",
            "model",
        )
    return chosen


def _warnings(model: Model, place: Place, capped: Array) -> tuple[str, ...]:
    warnings = [f"Global irradiation is estimated from {' and '.join(model.needs)}, not measured."]
    if capped.any():
        months = ", ".join(MONTHS[month] for month in np.flatnonzero(capped))
        warnings.append(f"The model passed the clear sky (or zero) in {months}, and was capped there.")
    if unreliable_in_tropics(model, place.latitude):
        warnings.append(TROPICS_WARNING)
    if _NEAR_FIT_DEGREES < model.fitted_at.degrees_from(place.latitude) < np.inf:
        warnings.append(f"{model.name} was fitted at other latitudes.")
    if model.by_half_year and place.latitude < 0:
        warnings.append("Nothing was fitted south of the equator; the half-years are swapped.")
    return tuple(warnings)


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
    inputs = {
        "extraterrestrial": above,
        "month": np.arange(12),
        "latitude": np.array(place.latitude),
        "altitude": np.array(atmosphere.altitude(place)),
    }
    high = _celsius(temp_high, "daily high", fahrenheit)
    low = _celsius(temp_low, "daily low", fahrenheit)
    if high is not None and low is not None:
        inputs |= _from_highs_and_lows(high, low)
    if (mean := _celsius(temp_mean, "mean temperature", fahrenheit)) is not None:
        inputs["temp_air"] = mean
    if sunshine_hours is not None:
        inputs["sunshine"] = sunshine_fraction(sunshine_hours, place)
    if model is None:
        model = _default_model(place, inputs)
    chosen = _usable_model(model)
    kt = chosen.predict(inputs)
    capped = (chosen.unclipped(inputs) != kt) & (above > 0)
    return MonthlyClimate(
        place,
        kt * above,
        SourceKind.ESTIMATED,
        f"Estimated with {chosen.name}",
        str(chosen.source),
        sunshine=inputs.get("sunshine"),
        temp_air=inputs.get("temp_air"),
        temp_range=inputs.get("temp_range"),
        warnings=_warnings(chosen, place, capped),
    )
