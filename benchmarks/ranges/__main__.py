"""Fit the sizes of the Site page's errors, and count how often its ranges hold at stations left out.

DATA is the folder of reference data. A station is scored with the chain, the grid and the sizes fitted without it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

import click
import numpy as np
import pandas as pd

from benchmarks.own_models import Networks, chain_models, hourly_model
from benchmarks.ranges import fitting, short_records
from benchmarks.ranges.cases import DARKEST_KWH, GlobalCase, Sources, Truth, global_cases, single_months, truths
from benchmarks.report import markdown, publish
from benchmarks.stations import load_all, weights
from solarcore.analysis.grid import with_data
from solarcore.arrays import Array, filled
from solarcore.models.record import Model
from solarcore.months import DAYS_IN_MONTH
from solarcore.site.doubt.errors import RANGES_FILE, Calibration, Errors, shipped, source_errors
from solarcore.site.doubt.ranges import Estimate, Response, SiteErrors, SkyVariants
from solarcore.site.surfaces.planes import SKIES
from solarcore.site.year.real_hours import real_year
from solarcore.site.year.record_sunlight import record_sunlight

_SIZEABLE = 3  # sites
_FIGURES = {"ghi": "global", "dhi": "diffuse", "beam": "direct"}
_MEASURED = "**measured truth**"
_MODELLED = "modelled surfaces"


class Fitter:
    """The sizes of error, fitted without a site and without a network of the grid's stations."""

    def __init__(self, sound: Sequence[Truth], cases: Sequence[GlobalCase], months: pd.DataFrame) -> None:
        start = shipped()  # only a frame: every size is fitted afresh
        weather, weather_diffuse = fitting.weather_sizes(months, start)
        self.start = replace(start, weather=weather, weather_diffuse=weather_diffuse)
        self.diffuse = list(zip(sound, fitting.diffuse_rows(sound, start), strict=True))
        self.globals = list(zip(cases, fitting.global_rows(cases, start), strict=True))
        self.surfaces = fitting.surface_cases(sound, start)
        self.without_network = cache(self._without_network)
        self.without = cache(self._without)

    def _without_network(self, network: str | None) -> Calibration:
        grid, satellite = (
            fitting.size_of([rows for case, rows in self.globals if case.source == source and case.network != network])
            for source in ("grid", "satellite")
        )
        return replace(self.start, grid=grid, satellite=satellite)

    def _without(self, site: str | None, network: str | None) -> Calibration:
        mix, surface = fitting.surface_sizes([case for case in self.surfaces if case.site != site])
        others = [rows for truth, rows in self.diffuse if truth.station.site != site]
        diffuse = fitting.size_of(others, fitting.root_mean_square)
        return replace(self.without_network(network), diffuse=diffuse, sky_weights=mix, surface=surface)


def _score(found: Estimate, truth: float) -> dict[str, float]:
    return {"held": found.low <= truth <= found.high, "width": 50 * (found.high - found.low) / found.value}


def _periods(doubt: SiteErrors, response: Response, measured: Array, days: Array) -> Iterator[dict]:
    yield {"period": "year"} | _score(doubt.estimate(response, days), float(days @ measured))
    for month in np.eye(12)[(days > 0) & (measured > DARKEST_KWH) & (response.value > 0)]:
        yield {"period": "month"} | _score(doubt.estimate(response, month), float(month @ measured))


def station_checks(truth: Truth, sources: Sources, sizes: Calibration) -> Iterator[dict]:
    """From each source of monthly means: whether each figure's range holds the station's."""
    ghi = filled(truth.station.ghi, 0)
    dhi = filled(truth.station.dhi, 0)
    for source, climate in sources.for_station(truth.station).items():
        light = truth.light(climate, sizes)
        doubt = SiteErrors.of(light, sizes)
        skies = SkyVariants(light.year)
        for name, measured in {"ghi": ghi, "dhi": dhi, "beam": ghi - dhi}.items():
            if (source, name) != ("typed", "ghi"):  # exact by construction
                about = {"truth": _MEASURED, "source": source, "figure": _FIGURES[name]}
                yield from (about | row for row in _periods(doubt, doubt.level(name), measured, truth.days))
        for kind, surface, measured in truth.on_surfaces:
            response = skies.response(surface, "haydavies")
            for sky, value in zip(SKIES.values(), np.asarray(response.by_sky), strict=True):
                about = {"truth": _MODELLED, "source": source, "figure": kind, "sky": sky}
                yield from (
                    about | row for row in _periods(doubt, replace(response, value=value), measured, truth.days)
                )


def hour_checks(truth: Truth, network: Model, sizes: Calibration) -> Iterator[dict]:
    """From the station's hours of global alone: whether the ranges hold its diffuse and direct."""
    station = truth.station
    assert station.record is not None
    real = real_year(with_data(station.record, station.record.data[["ghi"]]))
    doubt = SiteErrors.of(record_sunlight(real, network, sizes, default=truth.model), sizes)
    dhi = filled(station.dhi, 0)
    about = {"sky": "hazy" if station.hazy else "clean"}
    for name, measured in {"dhi": dhi, "beam": filled(station.ghi, 0) - dhi}.items():
        yield from (about | row for row in _periods(doubt, doubt.level(name), measured, truth.days))


def global_checks(cases: Sequence[GlobalCase], fitter: Fitter) -> pd.DataFrame:
    """The same for global alone, at the many stations that have no diffuse."""
    rows = []
    for number, case in enumerate(cases):
        sizes = fitter.without_network(case.network)
        climate = case.climate
        errors = Errors(source_errors(climate, sizes), np.zeros((12, 12)))
        doubt = SiteErrors(climate.ghi, 0 * climate.ghi, climate.kt, errors, np.zeros(12, bool), sizes)
        about = {"group": f"{case.source}, {case.network}", "site": number, "weight": 1.0}
        rows += [about | row for row in _periods(doubt, doubt.level("ghi"), case.measured, DAYS_IN_MONTH)]
    return pd.DataFrame(rows)


def coverage(checks: pd.DataFrame, by: str, least_sites: int = _SIZEABLE) -> pd.DataFrame:
    """Within a group each station keeps its own weight, however many figures it has."""

    def shares(rows: pd.DataFrame) -> dict[str, float]:
        found = {"sites": rows["site"].nunique()}
        for period, each in rows.groupby("period", sort=False):
            weight = each["weight"] / each.groupby(["site", "weight"])["held"].transform("size")
            found[f"{period}: held, %"] = 100 * np.average(each["held"], weights=weight)
            found[f"{period}: range, ± %"] = np.average(each["width"], weights=weight)
        return found

    table = pd.DataFrame([{"group": name} | shares(rows) for name, rows in checks.groupby(by)])
    return table[table["sites"] >= least_sites]


@click.command(help=__doc__)
@click.argument("data", type=click.Path(exists=True, path_type=Path))
@click.option("--networks", "keep", type=click.Path(path_type=Path), help="As for benchmarks.accuracy.")
@click.option("--write", is_flag=True, help="Replace the shipped sizes and the tables in the docs.")
def main(data: Path, keep: Path | None, write: bool) -> None:
    stations = load_all(data)
    sources = Sources(data)
    sound = truths(stations, chain_models(stations))
    cases = list(global_cases(sources))
    fitter = Fitter(sound, cases, single_months(data, stations))

    def sizes_for(truth: Truth) -> Calibration:
        return fitter.without(truth.station.site, sources.network_of(truth.station) or "hourly stations")

    networks = Networks(stations, keep)
    rows = []
    from_hours = []
    for truth, weight in zip(sound, weights([truth.station for truth in sound]), strict=True):
        station = truth.station
        about = {
            "site": station.site,
            "weight": weight,
            "network": station.network,
            "climate": str(station.climate),
        }
        rows += [about | row for row in station_checks(truth, sources, sizes_for(truth))]
        if station.hourly:
            network = hourly_model(networks.without(station.site))
            from_hours += [about | row for row in hour_checks(truth, network, sizes_for(truth))]
    checks = pd.DataFrame(rows)
    measured = checks[checks["truth"] == _MEASURED]
    groups = [
        coverage(measured, "truth"),
        *(coverage(measured, by) for by in ("source", "climate", "network")),
        *(coverage(checks[checks["truth"] == _MODELLED], by) for by in ("truth", "sky")),
    ]
    source = np.where(checks["source"] == "typed", ", typed", ", other sources")
    sections = {
        "coverage": pd.concat(groups),
        "figures": coverage(checks.assign(figure=checks["figure"] + source), "figure"),
        "hours": coverage(pd.DataFrame(from_hours), "sky", least_sites=1),
        "global": coverage(global_checks(cases, fitter), "group"),
        "short": short_records.summary(short_records.short_record_errors(sound, sources, sizes_for)),
    }
    print(fitter.without(None, None).as_json())
    if write:
        RANGES_FILE.write_text(fitter.without(None, None).as_json())
    publish("ranges.md", {name: markdown(table) for name, table in sections.items()}, write)


if __name__ == "__main__":
    main()
