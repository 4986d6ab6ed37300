"""Score every model at the ground stations. Whatever solarcore fits is scored where it was not fitted.

    python -m benchmarks.accuracy DATA [--networks FOLDER] [--write]

With --write it also replaces the shipped coefficients and scores and the tables of docs/accuracy.md, and the hourly
network if the new one is no worse.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, replace
from pathlib import Path

import click
import numpy as np
import pandas as pd

from benchmarks import accuracy_tables
from benchmarks.own_models import Contest, fit_leaving_out, hourly_networks
from benchmarks.report import publish
from benchmarks.stations import Station, load_all, weights
from benchmarks.training.means import chain_diffuse, fit_mean_hours
from solarcore import sun
from solarcore.analysis.observations import observe
from solarcore.arrays import Array
from solarcore.models import climates
from solarcore.models.catalogue import CATALOGUE
from solarcore.models.own import fitted as own
from solarcore.models.published.bands import choose_band
from solarcore.models.record import Maker, Model, Scale
from solarcore.models.scores import CHAIN, CHAIN_MONTHS, SCORES_FILE, STATION_SCORES_FILE, scores_at
from solarcore.months import DAYS_IN_MONTH
from solarcore.readers.read import read_measurements
from solarcore.readers.settings import ReadOptions
from solarcore.site.year.mean_days import chain_inputs, mean_days

_MINUTE_FILES = {
    "payerne": "bsrn-lr0100-pay0616.dat",
    "qiqihar": "qiq0124.dat.gz",
    "alice_springs": "ASP_radiation_2020-02.tab",
    "cachoeira_paulista": "CPA1701ED.csv",
    "lyngby": "dtu_2016_06.csv",
}
Scored = Iterator[tuple[str, str, dict[str, float]]]  # task, model id, scores


def _score(estimate: Array, measured: Array) -> dict[str, float]:
    errors = 100 * (estimate - measured)[np.isfinite(measured)] / np.nanmean(measured)
    return {"rrmse": round(float(np.sqrt(np.mean(errors**2))), 2), "rmbe": round(float(errors.mean()), 2)}


def _observed(station: Station, data: Path) -> Iterator[tuple[Scale, dict[str, Array]]]:
    """The models' inputs, with measured `ghi` and `dhi`, at each time scale that the station has."""
    if station.record is not None and not station.record.monthly:
        yield from (
            (o.scale, o.inputs) for scale in Scale if scale is not Scale.MINUTE and (o := station.observations(scale))
        )
        if station.id in _MINUTE_FILES and (file := data / "uploads" / _MINUTE_FILES[station.id]).exists():
            record = read_measurements(file, ReadOptions(station.place.latitude, station.place.longitude))
            yield Scale.MINUTE, observe(record, Scale.MINUTE).inputs
        return
    # Sunshine is left out here: the only such record with any is the one that those models were fitted on.
    given = chain_inputs(station.monthly_climate(), by_hour=False) | {"ghi": station.ghi, "dhi": station.dhi}
    yield Scale.MONTHLY, {name: values[np.isfinite(station.dhi)] for name, values in given.items()}
    if np.isfinite(station.dhi).all():
        months = (station.ghi, station.dhi, sun.extraterrestrial_monthly(station.place.latitude))
        ghi, dhi, above = (np.array([values @ DAYS_IN_MONTH]) for values in months)
        yield Scale.ANNUAL, {"ghi": ghi, "dhi": dhi, "kt": ghi / above}


def _own_scales(station: Station, models: Mapping[str, Model], data: Path) -> Scored:
    for scale, given in _observed(station, data):
        for model in models.values():
            if model.scale is scale and not model.lacks(given):
                rows = np.isfinite(estimate := model.predict(given) * given["ghi"])
                if rows.all() or ("sunshine" in model.inputs and rows.mean() > 0.9):
                    yield scale, model.id, _score(estimate[rows], given["dhi"][rows])


def _chain(station: Station, models: Mapping[str, Model]) -> Scored:
    for name, model in models.items():
        if hours := station.observations(Scale.MONTHLY_HOURLY):
            yield CHAIN, name, _score(chain_diffuse(model, hours), hours.inputs["dhi"])
        if np.isfinite(station.dhi).any():
            sky = mean_days(station.monthly_climate(), model).sky
            yield CHAIN_MONTHS, name, _score(sky.by_month(sky.dhi), station.dhi)


def score_station(station: Station, ours: Mapping[str, Model], data: Path) -> list[dict]:
    """`ours` are solarcore's models, fitted without the station's site."""
    published = {m.id: m for m in CATALOGUE.values() if m.maker is Maker.PAPER and m.usable and not m.gives_global}
    models = published | dict(ours)
    chained = {
        name: model
        for name, model in models.items()
        if model.scale in (Scale.MONTHLY, Scale.MONTHLY_HOURLY) and "sunshine" not in model.inputs
    }
    chained[accuracy_tables.PUBLISHED_BAND] = choose_band(station.place.latitude)[0].model
    return [
        {"task": str(task), "model": name, "station": station.id, **found}
        for task, name, found in (*_own_scales(station, models, data), *_chain(station, chained))
    ]


def _without_network(stations: Sequence[Station]) -> list[dict]:
    """The chain at the stations of the largest network, fitted without any of them."""
    sound = [station for station in stations if not station.doubtful]
    largest = pd.Series([station.network for station in sound]).mode()[0]
    model = replace(own.MEAN_HOURS, form=fit_mean_hours([s for s in sound if s.network != largest]))
    return [
        {"task": accuracy_tables.WITHOUT_NETWORK, "model": name, "station": station.id, **found}
        for station in sound
        if station.network == largest
        for task, name, found in _chain(station, {model.id: model})
        if task == CHAIN_MONTHS
    ]


def described(stations: Sequence[Station]) -> pd.DataFrame:
    """What is shipped about each station: where it is and what kind of sky it has, but none of its measurements."""
    sound = [station for station in stations if not station.doubtful]
    share = dict(zip(sound, weights(sound), strict=True))
    rows = [
        {
            "id": station.id,
            "name": station.place.name,
            "latitude": round(station.place.latitude, 3),
            "longitude": round(station.place.longitude, 3),
            "network": station.network,
            "site": station.site,
            "climate": str(station.climate),
            "doubtful": station.doubtful,
            "months": int(np.isfinite(station.dhi).sum()),
            "weight": round(share.get(station, 0), 5),
            **{name: round(value, 2) for name, value in climates.sky_of(station.place, station.sky_kt).items()},
            "credit": station.credit,
        }
        for station in stations
    ]
    return pd.DataFrame(rows)


def _summary(table: pd.DataFrame, stations: pd.DataFrame) -> pd.DataFrame:
    weight = stations[~stations["doubtful"]].set_index("id")["weight"].to_dict()
    return pd.DataFrame(
        {"task": task, "model": name, **asdict(score)}
        for task in sorted(set(table["task"]))
        for name, score in scores_at(task, weight, table).items()
    )


@click.command(help=__doc__)
@click.argument("data", type=click.Path(exists=True, path_type=Path))
@click.option("--networks", type=click.Path(path_type=Path), help="Keep the trained networks here, and reuse them.")
@click.option("--write", is_flag=True)
def main(data: Path, networks: Path | None, write: bool) -> None:
    if networks:
        networks.mkdir(parents=True, exist_ok=True)
    stations = load_all(data)
    fitted = fit_leaving_out(stations)
    contest = Contest(stations, hourly_networks(stations, networks))
    rows = _without_network(stations)
    for station in stations:
        ours = fitted[station.site].models | {own.HOURLY.id: contest.model_for(station.site)}
        rows += score_station(station, ours, data)
    table = pd.DataFrame(rows).sort_values(["task", "model", "station"])
    about = described(stations)
    if write:
        fitted[None].ship()
        contest.ship()
        about.to_csv(climates.STATIONS_FILE, index=False, lineterminator="\n")
        table.to_csv(STATION_SCORES_FILE, index=False, lineterminator="\n", compression={"method": "gzip", "mtime": 0})
        _summary(table, about).to_csv(SCORES_FILE, index=False, lineterminator="\n")
    publish("accuracy.md", accuracy_tables.Evidence(table, about).sections() | {"contest": contest.summary()}, write)


if __name__ == "__main__":
    main()
