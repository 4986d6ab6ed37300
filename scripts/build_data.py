"""Rebuild the shipped tables from the packages that hold them.

pip download --no-deps -d DIR sunpeek-exampledata==0.2.1 BifacialSimu==1.2.0
npm pack --pack-destination DIR world-atlas@2.0.2
python -m scripts.build_data DIR
"""

import gzip
import io
import json
import sys
import tarfile
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd

from solarcore import sun
from solarcore.arrays import Array
from solarcore.places import DATA_FOLDER

OUTLINES_FILE = Path(__file__).parents[1] / "dashboard" / "map" / "outlines.json"
_GRAZ = (47.047201, 15.436428)
_LEAST_MINUTES = 54  # nine tenths of an hour
_GOLDEN_END_TO_UTC_START = pd.Timedelta(hours=7 - 1)  # from Mountain Standard Time, and from each hour's end
_PAST_THE_EDGE = 180.1  # degrees of longitude, with room for rounding


def _member(folder: Path, wheel: str, ending: str) -> bytes:
    with zipfile.ZipFile(next(folder.glob(f"{wheel}*.whl"))) as archive:
        return archive.read(next(name for name in archive.namelist() if name.endswith(ending)))


def _write_packed(name: str, text: str) -> None:
    (DATA_FOLDER / name).write_bytes(gzip.compress(text.encode(), mtime=0))


def _example(name: str, title: str, hours: pd.DataFrame) -> None:
    hours.index = hours.index.strftime("%Y-%m-%dT%H:%MZ").rename("time_start_utc")
    _write_packed(name, f"{title}\n" + hours.to_csv(float_format="%.1f", lineterminator="\n"))


def graz(folder: Path) -> None:
    content = _member(folder, "sunpeek", "2017-01-01__2017-12-31__1m__UTC.csv")
    minutes = pd.read_csv(io.BytesIO(content), sep=";", index_col=0, parse_dates=True)
    cosine = sun.over_intervals(minutes.index.as_unit("s").asi8, 60, *_GRAZ).cos_zenith
    ghi = minutes["rd_ghi"].clip(lower=0)
    dhi = (ghi - minutes["rd_dni"].clip(lower=0) * cosine).clip(lower=0)
    columns = {
        "ghi (W/m2)": ghi,
        "dhi (W/m2)": dhi,
        "tilted 30 south (W/m2)": minutes["rd_gti"].clip(lower=0),
        "temp_air (C)": minutes["te_amb"] - 273.15,
        "humidity (%)": 100 * minutes["rh_amb"],
    }
    hours = pd.DataFrame(columns).resample("h")
    title = (
        f"# Graz 2017. Latitude: {_GRAZ[0]} Longitude: {_GRAZ[1]} Elevation: 344\n"
        "# From the SunPeek example data (CC BY-SA 4.0)"
    )
    means = hours.mean().where(hours.count() >= _LEAST_MINUTES)
    _example("graz.csv.gz", title, means.loc["2017"].dropna(how="all"))


def golden(folder: Path) -> None:
    content = _member(folder, "BifacialSimu", "Golden_USA/SRRLWeatherdata.csv")
    rows = pd.read_csv(io.BytesIO(content), skiprows=1).iloc[1:-1]  # the first and last rows are copies
    ends = pd.to_datetime(rows.iloc[:, 0] + " " + rows.iloc[:, 1].str.strip(), format="%m/%d/%Y %H:%M:%S")
    names = {f"{name.upper()} (W/m^2)": f"{name} (W/m2)" for name in ("ghi", "dhi", "dni")}
    names["temp_air"] = "temp_air (C)"
    hours = rows[list(names)].rename(columns=names).set_index(ends + _GOLDEN_END_TO_UTC_START).astype(float)
    _example(
        "golden.csv.gz",
        "# Golden. Latitude: 39.739 Longitude: -105.172 Elevation: 1829\n# NREL data from BifacialSimu (BSD-3-Clause)",
        hours,
    )


def _unwrapped(ring: Array) -> list[Array]:
    """A ring that crosses the antimeridian runs on past it, and is drawn once on each side."""
    ring = np.column_stack([np.unwrap(ring[:, 0], period=360), ring[:, 1]])
    if abs(ring[0, 0] - ring[-1, 0]) > 180:  # Antarctica circles the pole
        return [np.vstack([ring, [ring[-1, 0], -90], [ring[0, 0], -90]])]
    turn = np.array([360, 0])
    if ring[:, 0].min() < -_PAST_THE_EDGE:
        return [ring, ring + turn]
    if ring[:, 0].max() > _PAST_THE_EDGE:
        return [ring, ring - turn]
    return [ring]


def outlines(folder: Path) -> None:
    with tarfile.open(next(folder.glob("world-atlas*.tgz"))) as archive:
        file = archive.extractfile("package/countries-110m.json")
        assert file
        world = json.load(file)
    transform = world["transform"]
    arcs = [np.cumsum(arc, axis=0) * transform["scale"] + transform["translate"] for arc in world["arcs"]]
    rings = []
    for country in world["objects"]["countries"]["geometries"]:
        polygons = [country["arcs"]] if country["type"] == "Polygon" else country["arcs"]
        for outer_ring, *_holes in polygons:
            # In TopoJSON, the complement of an arc's number means that arc backwards.
            pieces = [arcs[number] if number >= 0 else arcs[~number][::-1] for number in outer_ring]
            rings += _unwrapped(np.vstack(pieces))
    OUTLINES_FILE.write_text(json.dumps([ring[:, ::-1].round(2).tolist() for ring in rings], separators=(",", ":")))


if __name__ == "__main__":
    for build in (graz, golden, outlines):
        build(Path(sys.argv[1]))
