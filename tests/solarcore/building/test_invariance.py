"""However one building is drawn, it has one envelope."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from solarcore.building.files.saved import read_building
from solarcore.building.geometry.triangles import turned
from solarcore.building.light.irradiation import assess_building
from tests.solarcore.building.scenery import box, site_at

PER_METRE = {"m": 1, "mm": 1000, "ft": 1 / 0.3048, "in": 1 / 0.0254}
CHANGES = ("thick", "interior", "renamed", "merged", "y up", "inside out")


@dataclass(frozen=True)
class Piece:
    name: str
    material: str
    polygons: list


@dataclass(frozen=True)
class Design:
    width: float
    depth: float
    height: float
    windows: int
    turn: float

    @property
    def openings(self):
        """The left and right edges of the south windows, which run from 1 m to 2.2 m up."""
        middles = (np.arange(self.windows) + 0.5) * self.width / self.windows
        return [(middle - 0.6, middle + 0.6) for middle in middles]


def of_sheets(design):
    sides = box((0, 0, 0), (design.width, design.depth, design.height))[:5]
    panes = [box((left, -0.001, 1), (right, 0, 2.2))[:1] for left, right in design.openings]
    return [Piece("shell", "brick", sides), *(Piece("pane", "glass", pane) for pane in panes)]


def of_solids(design, thick):
    """The same outer faces, as slabs that overlap at the corners, with holes and solid panes."""
    width, depth, height = design.width, design.depth, design.height
    edges = [0, *np.ravel(design.openings), width]
    front = [box((0, 0, 0), (width, thick, 1)), box((0, 0, 2.2), (width, thick, height))]
    front += [box((left, 0, 1), (right, thick, 2.2)) for left, right in list(pairwise(edges))[::2]]
    return [
        Piece("front", "brick", [side for solid in front for side in solid]),
        Piece("back", "brick", box((0, depth - thick, 0), (width, depth, height))),
        Piece("left", "brick", box((0, 0, 0), (thick, depth, height))),
        Piece("right", "brick", box((width - thick, 0, 0), (width, depth, height))),
        Piece("roof", "felt", box((0, 0, height - thick), (width, depth, height))),
        *(Piece("pane", "glass", box((left, 0, 1), (right, 0.024, 2.2))) for left, right in design.openings),
    ]


def interior(design):
    width, depth, height = design.width, design.depth, design.height
    return [
        Piece("floor", "oak", box((0.1, 0.1, 0), (width - 0.1, depth - 0.1, 0.1))),
        Piece("partition", "plaster", box((0.1, depth / 2, 0), (width - 0.1, depth / 2 + 0.1, height - 0.1))),
        Piece("table", "oak", box((1, 1, 0.7), (3, 2, 0.75))),
        Piece("shower screen", "glass", box((1, depth - 2, 0.1), (2, depth - 1.99, 2))),
    ]


def written(design, pieces, changes=(), unit="m", origin=(0, 0, 0)):
    lines = []
    for number, piece in enumerate(pieces):
        if "merged" not in changes:
            lines.append(f"o x{number * 7}" if "renamed" in changes else f"o {piece.name}")
        lines.append(f"usemtl {piece.material}")
        for polygon in piece.polygons:
            points = (turned(np.asarray(polygon, float), design.turn) + origin) * PER_METRE[unit]
            if "y up" in changes:
                points = points[:, [0, 2, 1]] * [1, 1, -1]
            if "inside out" in changes:
                points = points[::-1]
            lines += [f"v {x:.5f} {y:.5f} {z:.5f}" for x, y, z in points]
            lines.append("f -4 -3 -2 -1")
    return read_building("\n".join(lines).encode(), unit=unit, up="y" if "y up" in changes else "z")


def rows_of(model):
    """Area and yearly energy, by kind and direction."""
    table = assess_building(model, site_at(40)).envelope
    table = table.assign(energy=table["area_m2"] * table["total"], way=table["azimuth"].fillna(-1).round() % 360)
    sums = table.groupby(["kind", "way"])[["area_m2", "energy"]].sum()
    return sums, (table["kind"] == "window").sum()


designs = st.builds(
    Design, st.floats(7, 20), st.floats(6, 14), st.floats(3, 9), st.integers(1, 3), st.integers(0, 359).map(float)
)


@settings(max_examples=8)
@given(
    design=designs,
    changes=st.sets(st.sampled_from(CHANGES), min_size=2),
    thick=st.floats(0.1, 0.6),
    unit=st.sampled_from(list(PER_METRE)),
    origin=st.sampled_from([(0, 0, 0), (-40, 13, 7.5), (440_000, 4_470_000, 650)]),
)
@example(Design(10, 8, 6, 2, 23), set(CHANGES), 0.4, "in", (440_000, 4_470_000, 650))
def test_the_envelope_does_not_depend_on_how_the_building_is_drawn(design, changes, thick, unit, origin):
    pieces = of_solids(design, thick) if "thick" in changes else of_sheets(design)
    if "interior" in changes:
        pieces += interior(design)
    wanted, _ = rows_of(written(design, of_sheets(design)))
    found, windows = rows_of(written(design, pieces, changes, unit, origin))
    assert wanted["area_m2"]["roof"].sum() == pytest.approx(design.width * design.depth, rel=1e-4)
    assert windows == design.windows and list(found.index) == list(wanted.index)
    assert found.to_numpy() == pytest.approx(wanted.to_numpy(), rel=0.02)
