"""The Building page's engine beside Radiance, for accuracy and for speed. Needs the `peers` extra.

    python -m benchmarks.radiance [--write] [accuracy] [others] [speed]
    python -m benchmarks.radiance [--write] real MODEL…

Times are CPU seconds. Ours hold reading and repairing the mesh, the sky and the tracing. Radiance's hold
gendaymtx, summing each month's sky itself, and rfluxmtx. Neither holds starting Python or reading the weather file.
"""

import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd
import pvlib

from benchmarks.report import markdown, publish
from solarcore.arrays import Array
from solarcore.building.files.saved import read_building
from solarcore.building.geometry.fabric import Stuff
from solarcore.building.geometry.house import Facade, House, Neighbour, worked_house
from solarcore.building.geometry.scene import Scene
from solarcore.building.light.irradiation import assess_building
from solarcore.building.light.transport import surface_targets
from solarcore.readers.read import read_measurements
from solarcore.site.assessment import Assessment, assess_site

SCENES = Path(__file__).parents[1] / "tests" / "solarcore" / "building" / "scenes"
WEATHER = Path(pvlib.__file__).parent / "data"
GREENSBORO = "723170TYA.CSV"
_PERIODS = {"year_kwh_m2": list(range(12)), "dec_feb_kwh_m2": [11, 0, 1], "jun_aug_kwh_m2": [5, 6, 7]}
_RECEIVERS = """#@rfluxmtx h=u
void glow ground_glow 0 0 4 1 1 1 0
ground_glow source far_ground 0 0 4 0 0 -1 180
#@rfluxmtx h=r{m} u=+Y
void glow sky_glow 0 0 4 1 1 1 0
sky_glow source sky 0 0 4 0 0 1 180
"""


@dataclass(frozen=True)
class Effort:
    sky: int  # gendaymtx's -m
    points: int  # on each surface
    rays: int  # from each point
    bounces: int = 6

    def __str__(self) -> str:
        return f"`-m {self.sky}`, {self.points} points, `-ad {self.rays}`"


_LADDER = [Effort(1, 32, 32), Effort(1, 64, 64), Effort(1, 128, 128), Effort(2, 64, 64), Effort(2, 128, 128),
           Effort(2, 128, 512), Effort(4, 192, 512)]  # fmt: skip
_SENSOR_LIFT = 0.003  # metres
_FINE = Effort(4, 256, 128, 20)  # white walls need more than six bounces


def run_radiance(command: str, given: bytes, folder: Path) -> bytes:
    spec = find_spec("pyradiance")
    if not (spec and spec.origin):
        raise SystemExit("Install the `peers` extra first: pip install pyradiance")
    home = Path(spec.origin).parent
    paths = {"PATH": f"{home / 'bin'}{os.pathsep}{os.environ['PATH']}", "RAYPATH": f".{os.pathsep}{home / 'lib'}"}
    program, *arguments = command.split()
    options = {"input": given, "cwd": folder, "env": os.environ | paths, "capture_output": True, "check": True}
    return subprocess.run([home / "bin" / program, *arguments], **options).stdout  # type: ignore[call-overload]


def children_seconds() -> float:
    return os.times().children_user + os.times().children_system


@cache
def weather_site(weather: str) -> Assessment:
    return assess_site(read_measurements(WEATHER / weather))


@cache
def radiance_sky(weather: str, m: int) -> tuple[Array, float]:
    """Patches × months, and the seconds that it took. The weather is read by pvlib, not by us."""
    hours, meta = pvlib.iotools.read_tmy3(WEATHER / weather, coerce_year=2001)
    hours = hours.set_axis(hours.index - pd.Timedelta("30min")).query("dhi > 0")
    head = (
        f"place here\nlatitude {meta['latitude']}\nlongitude {-meta['longitude']}\ntime_zone {-15 * meta['TZ']}\n"
        f"site_elevation {meta['altitude']}\nweather_data_file_units 1\n"
    )
    start = children_seconds()
    months = []
    for month, rows in hours.groupby(hours.index.month):
        lines = "".join(f"{month} {r.Index.day} {r.Index.hour + 0.5} {r.dni} {r.dhi}\n" for r in rows.itertuples())
        mean = run_radiance(f"gendaymtx -m {m} -O1 -A -h -of -c 1 1 1", (head + lines).encode(), Path.cwd())
        months.append(np.frombuffer(mean, np.float32)[::3] * len(rows) / 1000)
    return np.column_stack(months), children_seconds() - start


def radiance_light(scene: Scene, weather: str, effort: Effort, reflectance: float = 0.3) -> tuple[Array, float]:
    """Each listed surface's monthly totals, and the seconds that they took."""
    sky, sky_seconds = radiance_sky(weather, effort.sky)
    text = f"void plastic wall 0 0 5 {reflectance} {reflectance} {reflectance} 0 0\n"
    text += "void plastic soil 0 0 5 .2 .2 .2 0 0\nsoil polygon g 0 0 12 -500 -500 0 500 -500 0 500 500 0 -500 500 0\n"
    fabric = scene.fabric
    for corners, stuff in zip(fabric.triangles, fabric.stuff, strict=True):
        material = "soil" if stuff == Stuff.GROUND else "wall"
        text += f"{material} polygon t 0 0 9 {' '.join(map(str, corners.ravel()))}\n"
    points = np.full(len(scene.listed), effort.points)
    batches = surface_targets(scene, scene.listed).samples(points, _SENSOR_LIFT)
    sensors = np.concatenate([np.vstack([batch.points, batch.normals]).T for batch in batches])
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "scene.rad").write_text(text)
        Path(folder, "sky.rad").write_text(_RECEIVERS.format(m=effort.sky))
        start = children_seconds()
        command = (
            f"rfluxmtx -I+ -h -fff -c {effort.points} -ab {effort.bounces} -ad {effort.rays} -lw {0.04 / effort.rays}"
        )
        found = run_radiance(f"{command} - sky.rad scene.rad", sensors.astype(np.float32).tobytes(), Path(folder))
    coefficients = np.frombuffer(found, np.float32)[::3].reshape(len(scene.listed), -1)
    return coefficients @ sky, sky_seconds + children_seconds() - start


def _periods(monthly: Array) -> Array:
    return np.column_stack([monthly[:, months].sum(axis=1) for months in _PERIODS.values()])


def _known(scene: str, weather: str, monthly: pd.DataFrame) -> tuple[Array, Array]:
    table = pd.read_csv(SCENES / "radiance.csv")
    table = table[(table["scene"] == scene) & (table["weather"] == weather)]
    return _periods(monthly.loc[table["surface"]].to_numpy()), table[list(_PERIODS)].to_numpy()


def _errors(pairs: list[tuple[Array, Array]]) -> dict[str, object]:
    found, known = map(np.concatenate, zip(*pairs, strict=True))
    percent = 100 * np.abs(found / known - 1)
    return {
        "surfaces": len(found),
        "year, mean %": float(percent[:, 0].mean()),
        "year, worst %": float(percent[:, 0].max()),
        "season, worst %": float(percent[:, 1:].max()),
    }


def _names() -> list[str]:
    return sorted(path.stem for path in SCENES.glob("*.obj"))


def accuracy() -> pd.DataFrame:
    rows = []
    for name in _names():
        found = {
            w: assess_building(SCENES / f"{name}.obj", weather_site(w)).monthly for w in (GREENSBORO, "703165TY.csv")
        }
        rows.append({"scene": name} | _errors([_known(name, weather, monthly) for weather, monthly in found.items()]))
    return pd.DataFrame(rows)


def others() -> pd.DataFrame:
    """Scenes without stored answers, traced by Radiance now."""
    deep = Facade(1, 2, overhang=1.2, fins=0.8, reveal=0.3)
    tower = Neighbour("building", 22, 200, 30, 10, 30, 20)
    cases = {
        "worked house": (worked_house(36), 0.3),
        "white L beside a tower": (House("L", 16, 14, 5, 1, 4, 40, "hip", front=deep, neighbours=(tower,)), 0.7),
    }
    rows = []
    for name, (house, reflectance) in cases.items():
        ours = assess_building(house, weather_site(GREENSBORO), reflectance=reflectance).monthly.to_numpy()
        theirs, _ = radiance_light(house.scene(), GREENSBORO, _FINE, reflectance)
        rows.append({"scene": f"{name}, reflecting {reflectance}"} | _errors([(_periods(ours), _periods(theirs))]))
    return pd.DataFrame(rows)


def real(paths: list[Path]) -> pd.DataFrame:
    """The roofs, walls and windows of real models. Radiance gets each whole model, and our points on its envelope."""
    rows = []
    for path in paths:
        light = assess_building(path, weather_site(GREENSBORO)).by_envelope
        theirs, _ = radiance_light(light.scene, GREENSBORO, _FINE)
        pair = (_periods(light.monthly.to_numpy()[light.is_main]), _periods(theirs[light.is_main]))
        rows.append({"scene": path.name} | _errors([pair]))
    return pd.DataFrame(rows)


def speed() -> pd.DataFrame:
    """Radiance with more and more effort, until its yearly figures are as close to the stored ones as ours are."""
    site = weather_site(GREENSBORO)
    names = _names()
    lights = {name: assess_building(SCENES / f"{name}.obj", site) for name in names}
    start = time.process_time()
    for name in names * 3:
        assess_building(read_building(SCENES / f"{name}.obj"), site)
    ours = (time.process_time() - start) / 3 / len(names)
    own = _errors([_known(name, GREENSBORO, light.monthly) for name, light in lights.items()])
    rows = [{"engine": "solarcore", **own, "seconds a scene": f"{ours:.2f}", "times ours": 1.0}]
    for effort in _LADDER:
        runs = {name: radiance_light(light.scene, GREENSBORO, effort) for name, light in lights.items()}
        tables = {name: pd.DataFrame(monthly, lights[name].names) for name, (monthly, _) in runs.items()}
        errors = _errors([_known(name, GREENSBORO, table) for name, table in tables.items()])
        seconds = float(np.mean([taken for _, taken in runs.values()]))
        rows.append(
            {
                "engine": f"Radiance {effort}",
                **errors,
                "seconds a scene": f"{seconds:.2f}",
                "times ours": seconds / ours,
            }
        )
        if errors["year, mean %"] <= own["year, mean %"]:  # type: ignore[operator]
            break
    return pd.DataFrame(rows).drop(columns="surfaces")


if __name__ == "__main__":
    if "real" in sys.argv:
        tables = {"real": real([Path(word) for word in sys.argv[1:] if Path(word).is_file()])}
    else:
        parts = [part for part in (accuracy, others, speed) if part.__name__ in sys.argv] or [accuracy, others, speed]
        tables = {part.__name__: part() for part in parts}
    sections = {f"radiance-{name}": markdown(table) for name, table in tables.items()}
    publish("building.md", sections, "--write" in sys.argv)
