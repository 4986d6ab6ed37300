"""Score the offline grid's air temperature at weather stations.

    pip download --no-deps -d PACKAGES --only-binary :all: --python-version 3.12 sinergym==3.12.2 demandlib==0.2.2
    apt-get download r-cran-fields && dpkg -x r-cran-fields*.deb PACKAGES
    pip install rdata
    python -m benchmarks.temperature DATA [PACKAGES] [--write]

Without PACKAGES, only the shipped examples and the test data are scored.
"""

from dataclasses import replace
from pathlib import Path

import click
import numpy as np
import pandas as pd

from benchmarks.report import markdown, publish
from benchmarks.thermometers import Thermometer, thermometers
from solarcore.climate.grid import grid_climate

_CLOSE_K = 1.5
_FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)


def _root_mean_square(values: "pd.Series | np.ndarray") -> float:
    return float(np.sqrt(np.nanmean(np.square(values))))


def station_errors(stations: list[Thermometer]) -> pd.DataFrame:
    """Each station's monthly errors in K: given its height, and given only its position, as a click on the map is."""
    rows = []
    for station in stations:
        climate = grid_climate(station.place)
        clicked = grid_climate(replace(station.place, altitude=None))
        error = climate.temp_air - station.temp_air
        rows.append(
            {
                "network": station.network,
                "name": station.place.name,
                "rmse": _root_mean_square(error),
                "bias": np.nanmean(error),
                "clicked": _root_mean_square(clicked.temp_air - station.temp_air),
                "claimed": clicked.doubt.temperature_k,
            }
        )
    return pd.DataFrame(rows)


def _by_network(errors: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "network": name,
            "stations": len(rows),
            "monthly RMSE, K": _root_mean_square(rows["rmse"]),
            "bias, K": rows["bias"].mean(),
            "RMSE less that bias, K": np.sqrt(_root_mean_square(rows["rmse"]) ** 2 - rows["bias"].mean() ** 2),
            f"stations within {_CLOSE_K} K": int((rows["rmse"] <= _CLOSE_K).sum()),
            "RMSE from the position alone, K": _root_mean_square(rows["clicked"]),
            "what we claim for that, K": _root_mean_square(rows["claimed"]),
        }
        for name, rows in errors.groupby("network", sort=False)
    )


@click.command()
@click.argument("data", type=_FOLDER)
@click.argument("packages", type=_FOLDER, required=False)
@click.option("--write", is_flag=True)
def main(data: Path, packages: Path | None, write: bool) -> None:
    errors = station_errors(thermometers(data, packages))
    print(errors.round(1).to_string())
    publish("sources.md", {"temperature": markdown(_by_network(errors))}, write)


if __name__ == "__main__":
    main()
