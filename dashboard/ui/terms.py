"""The glossary. Each page's help comes from here and links back to it."""

from dashboard.documents.exports import file_stem
from solarcore import Scale

SCALE_NAMES = {
    Scale.MINUTE: "Minutes",
    Scale.HOURLY: "Hours",
    Scale.DAILY: "Days",
    Scale.MONTHLY_HOURLY: "Mean hours of a month",
    Scale.MONTHLY: "Months",
    Scale.ANNUAL: "Years",
}
TERMS = {
    "Global": "All the sunlight that reaches level ground: direct plus diffuse. Weather stations call it GHI.",
    "Direct": (
        "Light straight from the sun's disc, the kind that casts shadows. Also called beam. Measured facing the sun, "
        "it is direct normal (DNI)."
    ),
    "Diffuse": "Light scattered by clouds, haze and air, which arrives from the whole sky. Also called DHI.",
    "Diffuse share": (
        "Diffuse divided by global, written k. It is 1 under full cloud and about 0.15 under a clear sky. Papers "
        "call it the diffuse ratio or fraction."
    ),
    "Clearness index": (
        "Global divided by the sunlight above the atmosphere, written kt. It is near 0.1 under "
        "thick cloud and 0.8 under a clear sky."
    ),
    "Extraterrestrial": (
        "The sunlight that would reach level ground if there were no atmosphere. It follows "
        "from latitude, date and time alone."
    ),
    "Irradiance and irradiation": (
        "Irradiance is power, in W/m². Irradiation is that power added up over time, in kWh/m². One "
        "kWh/m² is 3.6 MJ/m² or 317 Btu/ft²."
    ),
    "Sunshine fraction": "Hours of bright sunshine divided by the length of the day, written s.",
    "Time scale": (
        "The span over which values are averaged before a model is applied. A curve made for hours is wrong for "
        "months. Mean hours, or monthly-hourly values, are each hour of the day averaged over a month."
    ),
    "Model": (
        "An equation, fitted to measurements somewhere, that estimates the diffuse share "
        "from things that are easier to measure."
    ),
    "Latitude band": (
        "A range of latitude with its own curve. Berrizbeitia et al. (2020) fitted "
        "three: 13–20°, 20–42° and 50–58° north."
    ),
    "Solar time": "Time by the sun: at 12:00 it stands highest. It can differ from the clock by an hour or more.",
    "Declination": (
        "The latitude at which the sun is overhead at noon: 23.45° north in June and 23.45° south in December."
    ),
    "Tilt and azimuth": (
        "Tilt is 0° for a flat roof and 90° for a wall. Azimuth is the direction faced, clockwise "
        "from north: east is 90° and south 180°."
    ),
    "Ground reflectance": (
        "The share of light that the ground sends back up, also called albedo: about 0.2 for grass and 0.7 for snow."
    ),
    "Sky model": (
        "How diffuse light is spread over the sky. Isotropic makes it even; Hay–Davies brightens it around the sun; "
        "Perez also brightens the horizon."
    ),
    "Horizon": (
        "How high hills, trees or buildings stand in each direction, in degrees above level. "
        "A fist at arm's length is about 10°."
    ),
    "g-value": "The share of the sun's heat on a window that gets inside. Double glazing is about 0.6.",
    "Aerosol optical depth": "How much dust and haze dim the sun's beam: 0.1 is clean air, and 0.4 the Arabian desert.",
    "kWp": "The power of solar panels in full sun, under test conditions. One kWp takes about 5 m².",
    "Likely range": (
        "The span that should hold the true figure nine times in ten, judged from errors at real ground stations."
    ),
    "Bias": "The mean of estimate minus measurement (MBE). Above zero, the model reads high.",
    "RMSE": (
        "Root mean square error: the typical size of a single error, with large ones counting extra. Relative RMSE "
        "gives it in % of the measured mean."
    ),
    "Performance indicator": (
        "One score from five statistics, each scaled between the best and worst model (GPI). Higher is better, and "
        "it changes with the models compared."
    ),
    "Too close to call": (
        "The models from the top down to the last one that, when the data is reshuffled in whole days, months or "
        "years, matches or beats the best over one time in twenty. The list marks them as tied."
    ),
    "Held-out score": (
        "The error on days, months or years that were kept out of the fit. Only that "
        "says how a model will do on new data."
    ),
    "Overfitting": (
        "Following the noise in the data at hand, so that a curve looks better on it and does worse everywhere else."
    ),
    "Bin means": (
        "The mean of all points in each step of 0.05 in clearness. Steps with fewer than three points are set aside."
    ),
    "Interval label": (
        "Whether a time stamp marks the start, middle or end of the period that it stands for. A wrong label moves "
        "the sun by up to an hour."
    ),
    "Typical year": (
        "Twelve real months from different years, joined into one (TMY, EPW). Its "
        "diffuse is usually modelled, not measured."
    ),
    "Shadow band": (
        "A ring that keeps the sun off a diffuse sensor. It hides some sky as well, so "
        "the readings need raising by 5 to 25%."
    ),
}


def explain(term: str) -> str:
    return f"{TERMS[term]} [More in the glossary](glossary#{file_stem(term)})"
