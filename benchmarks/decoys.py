"""How often the reader is silently wrong: `python -m benchmarks.decoys DATA [--first SEED] [--count N]`.

Each seed takes a piece of a station's record, hides its sunlight among columns that only look like it, and damages
its dates, its place and its weather in ways that real files show.
"""

import csv
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import click
import numpy as np
import pandas as pd

from solarcore import InputError, Measurements, ReadOptions, check_quality, read_measurements, sun
from solarcore.arrays import Array
from solarcore.readers.zones import civil_zone, offset_on

PLAIN_DIFFUSE_NAMES = ["DHI", "Diffuse", "SW_DIF"]
DIFFUSE_NAMES = [*PLAIN_DIFFUSE_NAMES, "D", "x8"]
GLOBAL_NAMES = ["GHI", "Global", "SW_IN", "Solar radiation", "Rs", "x7", "Sensor 2", "Strahlung"]
MISLEADING = ["H", "G", "Q", "Radiation", "Global radiation", "Irradiance", "Dir", "Direct", "Diffuse rad", "Beam",
              "Solar", "Glob2", "Pyranometer", "ch1", "ch2", "ch3", "Hd", "DNI 2", "GHI 2"]  # fmt: skip
RIGHT = "right"
QUESTION = "question"
_ALLOWED_ERROR = {"ghi": 0.04, "dhi": 0.08}  # as between two sound sensors
_WEATHER_ERROR = {"temp_air": 0.2, "temp_max": 0.2, "temp_min": 0.2, "sunshine": 0.005}
_DAILY_SHARE = 0.2  # of the seeds, where the station has enough days
_DAILY_DAYS = 150
_TELLING_DEGREES = 40  # the place is damaged only where that moves the sun this far, at noon or across the sky
Columns = dict[str, Any]


def decoys(record: Measurements, random: np.random.Generator) -> dict[str, Array]:
    """Series that a logger may keep beside global and diffuse, by kind."""
    ghi = record.data["ghi"].to_numpy().clip(0)
    dhi = record.data["dhi"].to_numpy().clip(0)
    above = record.sun
    size = len(ghi)
    place = record.site
    cosine = np.maximum(above.cos_zenith, 0.05)
    elevation, azimuth = sun.position(record.starts + record.step_seconds / 2, place.latitude, place.longitude)
    warmth = np.cos(2 * np.pi * (above.solar_time - 15) / 24)

    def tilted(tilt: float, facing: float) -> Array:
        up = np.radians(elevation)
        slope = np.radians(tilt)
        incidence = np.sin(up) * np.cos(slope) + np.cos(up) * np.sin(slope) * np.cos(np.radians(azimuth - facing))
        beam = (ghi - dhi).clip(0) / cosine * incidence.clip(0)
        return beam + dhi * (1 + np.cos(slope)) / 2 + 0.2 * ghi * (1 - np.cos(slope)) / 2

    return {
        "sensible heat": 0.35 * ghi - 25 + random.normal(0, 10, size),
        "net": 0.75 * ghi - 60 + random.normal(0, 8, size),
        "longwave": 330 + 20 * warmth + random.normal(0, 15, size),
        "wind direction": random.uniform(0, 360, size),
        "temperature": 14 + 7 * warmth + random.normal(0, 2, size),
        "reflected": 0.21 * ghi * random.uniform(0.97, 1.03, size),
        "PAR": 2.05 * ghi * random.uniform(0.98, 1.02, size),
        "potential": above.extraterrestrial,
        "clear sky": 0.8 * above.extraterrestrial * np.exp(-0.057 / cosine),
        "maximum": ghi * random.uniform(1.1, 1.6, size),
        "spread": ghi * random.uniform(0.01, 0.3, size),
        "direct horizontal": (ghi - dhi).clip(0),
        "tilted": tilted(40, sun.equator_azimuth(place.latitude)),
        "east wall": tilted(90, 90),
    }


def _half_swapped(times: pd.DatetimeIndex, clock: str) -> Columns:
    """As a month-first spreadsheet opens day-first dates."""
    return {"Date": np.where(times.day <= 12, times.strftime(f"%Y-%d-%m{clock}"), times.strftime(f"%d/%m/%Y{clock}"))}


def _numbers(times: pd.DatetimeIndex, clock: str, **parts: str) -> Columns:
    return {name: getattr(times, part) for name, part in parts.items() if clock or part != "hour"}


DATES: dict[str, Callable[[pd.DatetimeIndex, str], Columns]] = {
    "plain": lambda times, clock: {"time": times.strftime(f"%Y-%m-%d{clock}")},
    "day first": lambda times, clock: {"Date": times.strftime(f"%d/%m/%Y{clock}")},
    "month first, short year": lambda times, clock: {"Date": times.strftime(f"%m/%d/%y{clock}")},
    "half swapped": _half_swapped,
    "odd names": lambda times, clock: _numbers(times, clock, iy="year", id="day_of_year", it="hour"),
    "a weekday called Day": lambda times, clock: (
        _numbers(times, clock, Year="year", Month="month", Date="day", Hour="hour") | {"Day": times.strftime("%a")}
    ),
}
PLACES: dict[str, Callable[[float, float], str]] = {
    "plain": lambda north, east: f"Latitude: {north} Longitude: {east}",
    "a pair": lambda north, east: f'"Lat, Lon: {north}, {east}"',
    "degrees west": lambda north, east: f"Lat (deg N): {north}\nLong (deg W): {-east}",
    "longitude's sign": lambda north, east: f"Latitude: {north} Longitude: {abs(east)}",
    "latitude's sign": lambda north, east: f"Latitude: {abs(north)} Longitude: {east}",
    "exchanged": lambda north, east: f"Latitude: {east} Longitude: {north}",
}
WEATHER: dict[str, Callable[[Columns], Columns]] = {
    "plain": lambda true: {"Temp": true["temp_air"], "Tmax": true["temp_max"], "Tmin": true["temp_min"]},
    "kelvin": lambda true: {"Air temperature": true["temp_air"] + 273.15},
    "exchanged": lambda true: {"Temp": true["temp_air"], "Tmax": true["temp_min"], "Tmin": true["temp_max"]},
    "Tx is the mean": lambda true: {"Tx": true["temp_air"], "TxMaxAbs": true["temp_max"], "TxMinAbs": true["temp_min"]},
    "a plant's number": lambda true: {"PLANT_ID": 4136001, "Temp": true["temp_air"]},
    "evaporation": lambda true: {"Potential evaporation": true["temp_max"].clip(0) / 7, "Temp": true["temp_air"]},
}


@dataclass(frozen=True, eq=False)
class Case:
    """A file, and the record that it should be read as."""

    truth: Measurements
    text: str
    needed: Sequence[str]  # what must not be left out
    about: dict[str, Any] = field(default_factory=dict)


def _weather(record: Measurements, random: np.random.Generator) -> Columns:
    latitude = record.site.latitude
    mean = 26 - 0.35 * abs(latitude) + 0.008 * latitude * record.sun.declination + random.normal(0, 2, len(record.data))
    spread = random.uniform(0.8, 1.2, len(mean)) * (0.5 if record.within_day else 5)
    return {"temp_air": mean, "temp_max": mean + spread, "temp_min": mean - spread}


def _daily(record: Measurements, hours_ahead: float) -> Measurements:
    """Whole days on the local clock, with the WMO's sunshine: the time with direct normal above 120 W/m²."""
    beam = (record.data["ghi"] - record.data["dhi"]) / np.maximum(record.sun.cos_zenith, 0.05)
    hours = record.data.assign(sunshine=(beam / 500).clip(0, 1) * record.sun.sunlit * (beam > 120))
    days = hours.set_axis(hours.index + pd.Timedelta(hours=hours_ahead)).resample("D")
    return replace(record, data=days.mean()[days.size() == 24], step_seconds=sun.DAY_SECONDS)


def _place_kinds(record: Measurements, in_utc: bool) -> list[str]:
    """Only damage that a file can reveal: a local clock fits any longitude, and the equinox either latitude."""
    kinds = ["plain", "a pair", "degrees west"]
    place = record.site
    noon_change = 2 * min(abs(place.latitude), np.abs(record.sun.declination).mean())
    if record.within_day and in_utc and 2 * min(abs(place.longitude), 180 - abs(place.longitude)) > _TELLING_DEGREES:
        kinds.append("longitude's sign")
    if record.within_day and in_utc and abs(place.longitude - place.latitude) > _TELLING_DEGREES:
        kinds.append("exchanged")
    if record.within_day and noon_change > _TELLING_DEGREES:
        kinds.append("latitude's sign")
    return kinds


def make_case(station: Measurements, seed: int, damage: bool = True) -> Case:
    """`station` is hourly. Without `damage`, only the columns of light mislead."""
    random = np.random.default_rng(seed)

    def pick(choices: Any) -> Any:
        return list(choices)[random.integers(len(choices))]

    whole = replace(station, data=station.data[["ghi", "dhi"]].dropna())
    rows = 24 * pick([5, 14, 30])
    first = random.integers(max(len(whole.data) - rows, 1))
    truth = replace(whole, data=whole.data.iloc[first : first + rows])
    false = decoys(truth, random)
    kinds = list(random.choice(list(false), random.integers(1, 6), replace=False))
    names = {"ghi": pick(GLOBAL_NAMES), "dhi": pick([None, *DIFFUSE_NAMES])}
    misleading = dict(zip(map(str, random.permutation(MISLEADING)), map(str, kinds), strict=False))
    columns = {name: false[kind] for name, kind in misleading.items()}
    needed = ["dhi"] if names["dhi"] in PLAIN_DIFFUSE_NAMES else []
    dates = place = "plain"
    weather = None
    hours_ahead = 0.0
    if damage:
        hours_ahead = pick([0, min(offset_on(civil_zone(truth.site), 2020, month) for month in (1, 7))])
        if random.random() < _DAILY_SHARE and len((days := _daily(whole, hours_ahead)).data) > _DAILY_DAYS:
            first = random.integers(len(days.data) - _DAILY_DAYS)
            truth = replace(days, data=days.data.iloc[first : first + _DAILY_DAYS])
            names["ghi"] = pick(["Global (W/m2)", "Solar radiation"])
            columns = {pick(["SunShineHour", "Sunabs", "INST", "col9"]): 24 * truth.data["sunshine"].to_numpy()}
            misleading = dict.fromkeys(columns, "sunshine")
            needed.append("sunshine")
            hours_ahead = 0
        dates = pick(DATES)
        place = pick(_place_kinds(truth, hours_ahead == 0))
        weather = pick(WEATHER)
        true_weather = _weather(truth, random)
        columns |= WEATHER[weather](true_weather)
        truth = replace(truth, data=truth.data.assign(**true_weather))
        needed.append("temp_air")
    columns |= {name: truth.data[role].to_numpy() for role, name in names.items() if name}
    times = truth.data.index.tz_localize(None) + pd.Timedelta(hours=hours_ahead)
    stamps = DATES[dates](times, " %H:%M" if truth.within_day else "")
    table = pd.DataFrame(stamps | {name: columns[name] for name in random.permutation(list(columns))}).round(1)
    title = PLACES[place](truth.site.latitude, truth.site.longitude)
    if truth.within_day and hours_ahead == 0:
        title += "\nTime zone: UTC"
    about = names | misleading | {"rows": len(table), "dates": dates, "place": place, "weather": weather}
    return Case(truth, f"{title}\n{table.to_csv(index=False)}", needed, about)


def outcome(case: Case) -> str:
    """`RIGHT`, `QUESTION`, or what went wrong."""
    try:
        record = read_measurements(case.text.encode())
    except InputError as fault:
        return QUESTION if getattr(fault, "choices", None) or fault.setting == "tz" else f"refused: {fault}"
    true = case.truth.data
    if record.place is None or record.site.coordinates != case.truth.site.coordinates:
        return f"the place is {record.place}"
    if not record.data.index.equals(true.index):
        return f"the times are wrong: {record.data.index[0]} for {true.index[0]}"
    for role in record.data.columns.intersection(true.columns):
        error = (record.data[role] - true[role]).abs().mean()
        if error > _WEATHER_ERROR.get(role, _ALLOWED_ERROR.get(role, 0) * true[role].abs().mean()):
            return f"{role} is wrong: {dict(record.columns)}"
    if dropped := [role for role in case.needed if role not in record.data]:
        return f"{dropped[0]} was dropped"
    return RIGHT


def sound_stations(data: Path) -> dict[str, Measurements]:
    """The hourly stations whose sensors are not in doubt, and which have night, without the rows that fail a test."""
    found = {}
    for folder in (data / "stations", data / "more-stations", data / "west-africa"):
        with (folder / "stations.csv").open(encoding="utf-8") as file:
            rows = [row for row in csv.DictReader(file) if row["tier"] != "C" and row["id"] != "south_pole"]
        for row in rows:
            options = ReadOptions(float(row["lat"]), float(row["lon"]))
            record = read_measurements(folder / f"{row['id']}.csv.gz", options)
            found[row["id"]] = replace(record, data=record.data[~np.asarray(check_quality(record).failing())])
    return found


@click.command(help=__doc__)
@click.argument("data", type=click.Path(exists=True, path_type=Path))
@click.option("--first", default=0, help="The first seed.")
@click.option("--count", default=800)
@click.option("--light-only", is_flag=True, help="Leave the dates, the place and the weather sound.")
def main(data: Path, first: int, count: int, light_only: bool) -> None:
    stations = sound_stations(data)
    tally: Counter[str] = Counter()
    for seed in range(first, first + count):
        name = list(stations)[seed % len(stations)]
        case = make_case(stations[name], seed, damage=not light_only)
        result = outcome(case)
        if result not in (RIGHT, QUESTION):
            print(f"{seed} {name}: {result}\n    {case.about}", flush=True)
            result = "wrong or refused"
        tally[result] += 1
    print(", ".join(f"{number} {result}" for result, number in tally.most_common()))


if __name__ == "__main__":
    main()
