"""How long the Building page's work takes, for the worked house and for a district.

    python -m benchmarks.building_speed [--write]

Each figure holds all that the page computes for a new building: reading, sky, faces, colours and drawings.
"""

import resource
import sys
import threading
import time
from collections.abc import Callable

import numpy as np
import pandas as pd

from benchmarks.report import markdown, publish
from solarcore.building.files.saved import Building, read_building
from solarcore.building.geometry.house import Facade, House, worked_house
from solarcore.building.light import drawings
from solarcore.building.light.irradiation import assess_building
from solarcore.building.light.maps import light_map, net_of
from solarcore.places import Place
from solarcore.site.assessment import Assessment, assess_site


def district(triangles: int = 100_000) -> bytes:
    """Blocks of several heights with set-back windows, one object each, as an OBJ file."""
    random = np.random.default_rng(1)
    lines = []
    count = 0
    glazed = Facade(2, reveal=0.2)
    blocks = [House(width=14, depth=12, storeys=storeys, front=glazed, back=glazed).scene() for storeys in (2, 4, 6)]
    for number in range(triangles):
        if count >= triangles:
            break
        block = blocks[random.integers(3)].turned(random.uniform(-10, 10))
        corners = block.triangles.reshape(-1, 3) + np.array([number % 16 * 24, number // 16 * 22, 0])
        lines += [f"o block_{number}", *(f"v {x:.3f} {y:.3f} {z:.3f}" for x, y, z in corners.tolist())]
        lines += [f"f {first} {first + 1} {first + 2}" for first in range(3 * count + 1, 3 * count + len(corners), 3)]
        count += len(block.triangles)
    return "\n".join(lines).encode()


def as_the_page(building: Building, site: Assessment) -> None:
    light = assess_building(building, site)
    net = net_of(light.scene.envelope)
    light_map(light, net)
    drawings.plan(net)
    light.envelope.join(light.by_envelope.sun_hours(80))


def _timed(work: Callable[[], object]) -> dict[str, str]:
    wall = time.perf_counter()
    cpu = time.thread_time()
    work()
    return {"wall s": f"{time.perf_counter() - wall:.2f}", "CPU s": f"{time.thread_time() - cpu:.2f}"}


def measure() -> pd.DataFrame:
    site = assess_site(Place(40.4, -3.7))
    house = worked_house(40)
    content = district()
    as_the_page(house, site)
    rows = {"The worked house, turned": _timed(lambda: as_the_page(house.turned(10), site))}
    rows["A district of 100,000 triangles"] = _timed(lambda: as_the_page(read_building(content), site))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    rows["A district of 100,000 triangles"]["peak MB"] = f"{peak:.0f}"
    if "--alone" not in sys.argv:
        other = threading.Thread(target=lambda: as_the_page(read_building(content), site))
        beside = []
        other.start()
        while other.is_alive():
            beside.append(_timed(lambda: as_the_page(house.turned(10), site)))
            other.join(1)
        rows["The house during that district, at worst"] = max(beside, key=lambda row: float(row["wall s"]))
    return pd.DataFrame.from_dict(rows, orient="index").fillna("–").rename_axis("work").reset_index()


if __name__ == "__main__":
    publish("building.md", {"building-speed": markdown(measure())}, "--write" in sys.argv)
