"""Every input that a model may take, declared once, with its unit and meaning."""

from dataclasses import dataclass

# The time scales of the models to which the monthly chain can give an input.
_MEANS = frozenset({"monthly", "annual", "monthly-hourly"})
_SPREAD = frozenset({"daily", "hourly", "minute"})  # run over a month's likely spread of days
_BY_HOUR = frozenset({"monthly-hourly", "hourly", "minute"})
_ALL = _MEANS | _SPREAD
_NEIGHBOURS = "neighbouring readings"
_EXTREMES = "daily high and low temperature"
# of the benchmark's stations outside the dust belt
TYPICAL_AEROSOL = 0.1
TYPICAL_VEIL = 0.02


@dataclass(frozen=True)
class Input:
    """One input of the models."""

    unit: str  # "" for a pure number
    meaning: str
    need: str = ""  # what a user must have, if it does not follow from place and time
    weather: bool = False  # read from another instrument, so it has gaps of its own
    condition: str = ""  # the key of the condition that sets it on a drawn curve
    in_chain: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Condition:
    """A setting that is held fixed while a model is drawn against clearness."""

    label: str
    low: float
    high: float
    usual: float


def _index(meaning: str) -> Input:
    """Of the clear-sky index: global over its cloudless value. "Nearby days" are twelve on each side."""
    return Input("", meaning)


INPUTS = {
    "kt": Input("", "clearness index: global over extraterrestrial", "clearness", in_chain=_ALL),
    # Weather
    "sunshine": Input("", "sunshine hours over the day's length", "sunshine hours", True, "sunshine", _MEANS),
    "temp_air": Input("°C", "mean air temperature", "air temperature", True, "temp_air"),
    "temp_range": Input("K", "the day's high minus its low", _EXTREMES, True),
    "temp_range_to_dawn": Input("K", "the day's high minus the mean of its low and the next", _EXTREMES, True),
    "temp_range_month": Input("K", "the month's mean of daily high minus low", _EXTREMES, True),
    "humidity": Input("", "relative humidity, 0–1", "humidity", True, "humidity"),
    # The sun and the place
    "elevation": Input("°", "sun height over the interval", "sun height", condition="elevation", in_chain=_BY_HOUR),
    "elevation_previous": Input("°", "sun height in the interval before"),
    "elevation_next": Input("°", "sun height in the interval after"),
    "elevation_month": Input("°", "the month's sun height, weighted by sunlight", in_chain=_ALL),
    "noon_elevation": Input("°", "sun height at noon", in_chain=_ALL),
    "solar_time": Input("h", "true solar time", condition="solar_time"),
    "sunset_angle": Input("°", "hour angle of sunset", condition="day_length", in_chain=_ALL),
    "extraterrestrial": Input("as global", "irradiation on the horizontal above the atmosphere"),
    "month": Input("", "calendar month, from 0 for January", in_chain=_ALL),
    "latitude": Input("°", "north positive", in_chain=_ALL),
    "altitude": Input("m", "height above the sea", in_chain=_ALL),
    # The cloudless sky
    "turbidity": Input("", "Linke turbidity", in_chain=_ALL),
    "aerosol": Input("", "estimated aerosol optical depth at 550 nm, as dust", condition="aerosol", in_chain=_ALL),
    "veil": Input("", "how far the month's clearest days fall short of clean air, in kt", in_chain=_ALL),
    "kt_clear": Input("", "cloudless clearness index", condition="elevation", in_chain=_BY_HOUR),
    "k_clear": Input("", "cloudless diffuse ratio", in_chain=_BY_HOUR),
    "ghi_clear": Input("W/m²", "cloudless global irradiance"),
    "kt_clear_tj": Input("", "cloudless clearness index after Threlkeld & Jordan", condition="elevation"),
    "kt_clear_month": Input("", "the month's cloudless clearness index", in_chain=_ALL),
    "k_clear_month": Input("", "the month's cloudless diffuse ratio", in_chain=_ALL),
    # Clearness at other times
    "kt_day": Input("", "the day's clearness index", _NEIGHBOURS, condition="day_difference", in_chain=_SPREAD),
    "kt_month": Input("", "the month's clearness index", condition="day_difference", in_chain=_ALL),
    "kt_typical": Input("", "this hour's usual clearness index, given the month's", in_chain=_BY_HOUR),
    "kt_hour": Input("", "the hour's clearness index"),
    "k_hour": Input("", "Engerer2's diffuse ratio for the hour", _NEIGHBOURS),
    "k_network": Input("", "`solarcore_hourly`'s diffuse ratio for the hour", _NEIGHBOURS),
    "kt_previous": Input("", "clearness index of the interval before", _NEIGHBOURS, condition="variability"),
    "kt_next": Input("", "clearness index of the interval after"),
    "persistence": Input("", "mean clearness index of the two neighbouring intervals", _NEIGHBOURS),
    # The hours and days around an hour
    "index_day": _index("the day's mean"),
    "best_of_day": _index("the highest of the day's strong hours"),
    "worst_of_day": _index("the lowest of the day's strong hours"),
    "best_of_hour": _index("the highest at this hour on nearby days"),
    "high_of_hour": _index("the 80th percentile at this hour on nearby days"),
    "high_of_noon": _index("the same, over the hours around noon"),
    "next_days": _index("the mean of yesterday and tomorrow"),
    "best_day": _index("the highest daily mean of nearby days"),
    "mean_day": _index("the mean of nearby days"),
    "worst_day": _index("the lowest daily mean of nearby days"),
    "bend": Input("", "how far this hour's index lies from the mean of its neighbours", condition="variability"),
    "bend_nearby": _index("the mean bend of this hour and its neighbours"),
    "bend_day": _index("the day's mean bend"),
    "bend_days": _index("the median of nearby days' mean bends"),
    "bend_of_share": _index("the bend of the index as a share of `best_of_hour`"),
    "step_down": _index("the lower neighbour minus this hour"),
    "step_up": _index("the higher neighbour minus this hour"),
    "wider_step": _index("the mean of two hours before and after, minus this hour"),
    "trend": _index("the next hour minus the one before"),
    "haze_day": _index("the day's high sun minus its low sun"),
    "haze_days": _index("the same, of `high_of_hour`"),
    "haze_of_share": _index("the same, of the index as a share of `best_of_hour`"),
    "share_day": _index("the day's mean as a share of `best_of_hour`"),
    "neighbours": Input("", "how many of the two neighbouring hours are known"),
    "support": Input("", "share of nearby days on which this hour is known", _NEIGHBOURS),
    "noon_sine": Input("", "sine of the day's highest hourly sun"),
}

CONDITIONS = {
    "elevation": Condition("Sun height, degrees", 5, 90, 40),
    "solar_time": Condition("Solar time, hours", 5, 19, 12),
    "day_difference": Condition("The day's or month's clearness minus this one's", -0.3, 0.3, 0),
    "variability": Condition("Jump in clearness to the neighbouring readings", 0, 0.3, 0.05),
    "sunshine": Condition("Sunshine, share of the day's length", 0, 1, 0.7),
    "day_length": Condition("Day length, hours", 6, 18, 12),
    "temp_air": Condition("Air temperature, °C", -20, 45, 15),
    "humidity": Condition("Relative humidity, 0–1", 0, 1, 0.6),
    "aerosol": Condition("Dust and haze: 0.1 is clean air, 0.4 the Arabian desert", 0.02, 0.6, TYPICAL_AEROSOL),
}
NEEDS = {name: about.need for name, about in INPUTS.items() if about.need}
WEATHER = frozenset(name for name, about in INPUTS.items() if about.weather)


def in_chain(scale: str) -> set[str]:
    """What the monthly chain can give a model of this time scale; sunshine only where the user has it."""
    return {name for name, about in INPUTS.items() if scale in about.in_chain}
