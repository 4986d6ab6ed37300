"""A grid of points over a floor or a piece of ground."""

from dataclasses import dataclass, replace

import numpy as np

from solarcore.arrays import Array
from solarcore.building.geometry.rays import Rays, rays_among
from solarcore.building.geometry.sampling import UP, halton
from solarcore.building.geometry.triangles import turned

_EDGES_TRIED = 64
_MOST_SQUARES = 16_000  # of the rectangle around a shape that fills little of it
_AROUND = 8  # probes in a ring about a point


@dataclass(frozen=True, eq=False)
class Plan:
    """Squares in rows, over the rectangle that best fits a shape. Lengths are in metres."""

    rotation: float  # degrees clockwise from north to the top of the plan, within ±45
    corner: Array  # its bottom left, in the plan's own axes
    step: Array  # a square's width and depth
    inside: Array  # rows × columns: flags for the squares on the shape
    points: Array  # n × 3 on the shape, one for each of those squares

    @property
    def centres(self) -> tuple[Array, Array]:
        """Of the columns and of the rows, from the corner."""
        rows, columns = self.inside.shape
        return (np.arange(columns) + 0.5) * self.step[0], (np.arange(rows) + 0.5) * self.step[1]

    def spread(self, values: Array) -> Array:
        """A value for each point, as rows × columns with NaN off the shape."""
        table = np.full(self.inside.shape, np.nan)
        table[self.inside] = values
        return table

    def only(self, flags: Array) -> "Plan":
        """With just the points that are flagged."""
        return replace(self, inside=self.spread(flags) == 1, points=self.points[flags])

    def seen(self, points: Array) -> Array:
        """Points of the scene as (across, up) on the plan."""
        return turned(points, -self.rotation)[..., :2] - self.corner


def _best_rotation(triangles: Array) -> float:
    """That of the long edge which gives the smallest rectangle around the shape."""
    edges = (np.roll(triangles, -1, axis=1) - triangles).reshape(-1, 3)
    east, north, _ = edges[np.argsort(-np.hypot(edges[:, 0], edges[:, 1]))[:_EDGES_TRIED]].T
    tried = np.unique(np.r_[0, (np.degrees(np.arctan2(east, north)) + 45) % 90 - 45].round(4))
    corners = triangles.reshape(-1, 3)
    return float(min(tried, key=lambda degrees: np.ptp(turned(corners, -degrees)[:, :2], axis=0).prod()))


def _heights(shape: Rays, points: Array, above: float) -> Array:
    """Of the shape under each point (n × 3), or NaN."""
    origins = points.T.astype(np.float32)
    origins[2] = above
    hit, distance = shape.first_hit(origins, np.repeat(-UP, len(points), axis=1))
    return np.where(hit < 0, np.nan, above - distance)


def plan_over(triangles: Array, spacing: float, scattered: bool = False) -> Plan:
    """Squares about `spacing` wide. Each one's point is its middle, or if `scattered` anywhere in it.

    Scattered points measure an area without bias where the edge of a shadow runs along a row.
    """
    rotation = _best_rotation(triangles)
    corners = turned(triangles.reshape(-1, 3), -rotation)[:, :2]
    size = np.ptp(corners, axis=0)
    spacing = max(spacing, np.sqrt(size.prod() / _MOST_SQUARES))
    columns, rows = np.maximum(np.rint(size / spacing), 1).astype(int)
    step = size / [columns, rows]
    row, column = np.divmod(np.arange(rows * columns), columns)
    within = halton()[:2].take(np.arange(len(row)), axis=1, mode="wrap").T if scattered else 0.5
    flat = corners.min(axis=0) + (np.column_stack([column, row]) + within) * step
    points = turned(np.pad(flat, ((0, 0), (0, 1))), rotation)
    points[:, 2] = _heights(rays_among(triangles), points, triangles[..., 2].max() + 1)
    inside = np.isfinite(points[:, 2])
    return Plan(rotation, corners.min(axis=0), step, inside.reshape(rows, columns), points[inside])


def away_from_edges(plan: Plan, triangles: Array, band: float) -> Array:
    """Flags for the plan's points that lie at least `band` metres inside the shape."""
    ring = np.array([turned(np.array([0, band, 0]), plan.rotation + 360 * way / _AROUND) for way in range(_AROUND)])
    probes = (plan.points[:, None] + ring).reshape(-1, 3)
    heights = _heights(rays_among(triangles), probes, triangles[..., 2].max() + 1)
    return np.isnan(heights).reshape(-1, _AROUND).sum(axis=1) == 0
