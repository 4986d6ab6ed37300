"""The light at points all over a building and the ground around it, for drawing."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from solarcore.arrays import Array, ratio
from solarcore.building.geometry.rays import affordable, has_embree
from solarcore.building.geometry.sampling import UP, Targets, dot
from solarcore.building.geometry.scene import Kind, Scene, area_vectors, corner_numbers, row_numbers
from solarcore.building.light.irradiation import BuildingLight
from solarcore.building.light.shadows import sunlit
from solarcore.building.light.transport import Progress, trace, unshaded_means

GROUND = -1
_CELLS = 2600
_MOST_CELLS = 40_000
_PATHS = 24
_ALL_PATHS = 2_400_000


def _bisected(triangles: Array, cells: int) -> tuple[Array, Array]:
    """About so many cells, by halving longest edges, and the triangle that each came from."""
    longest = 4 * np.linalg.norm(area_vectors(triangles), axis=1).sum() / cells * 1.4  # squared
    source = np.arange(len(triangles))
    done = []
    sources = []
    room = 3 * cells
    while len(triangles):
        lengths = ((np.roll(triangles, -1, axis=1) - triangles) ** 2).sum(axis=2)
        split = lengths.max(axis=1) > longest
        room -= split.sum()
        split &= room >= 0  # long thin triangles could otherwise multiply without end
        done.append(triangles[~split])
        sources.append(source[~split])
        turn = (lengths[split].argmax(axis=1)[:, None] + np.arange(3)) % 3
        a, b, c = np.take_along_axis(triangles[split], turn[..., None], axis=1).transpose(1, 0, 2)
        middle = (a + b) / 2
        triangles = np.concatenate([np.stack([a, middle, c], axis=1), np.stack([middle, b, c], axis=1)])
        source = np.tile(source[split], 2)
    return np.concatenate([*done, triangles]), np.concatenate([*sources, source])


def _ground(reach: float, cells: int) -> Array:
    steps = np.linspace(-reach, reach, int(np.sqrt(cells / 2)) + 1)
    grid = np.stack(np.broadcast_arrays(steps[:, None], steps, 0), axis=-1)
    quads = np.stack([grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]], axis=2)
    return quads[:, :, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3, 3)


def _under_a_building(scene: Scene, points: Array) -> Array:
    upwards = np.broadcast_to(UP, points.T.shape)
    hit, _ = scene.rays.first_hit((points + np.array([0, 0, 0.05])).T.astype(np.float32), upwards.copy())
    return (hit >= 0) & (scene.normals[hit, 2] > 0)


@dataclass(frozen=True, eq=False)
class Net:
    """A scene and a square of ground, cut into small cells that share their corners, the nodes."""

    scene: Scene
    reach: float  # metres from the origin to each edge of the ground
    nodes: Array
    cells: Array  # three nodes each
    normals: Array  # of the cells
    owner: Array  # each cell's surface, or GROUND
    weights: Array  # how much each cell counts at its nodes

    @property
    def around(self) -> Array:
        """Flags for the cells of neighbours and trees."""
        return np.isin(self.owner, self.scene.of_kind(Kind.NEIGHBOUR, Kind.TREE))

    def at_nodes(self, values: Array, rows: Any = slice(None)) -> Array:
        """The mean at each node of values on the cells `rows`; NaN at the other nodes."""
        from scipy.sparse import coo_array

        cells = self.cells[rows]
        weights = np.repeat(self.weights[rows], 3)
        shares = ratio(weights, np.bincount(cells.ravel(), weights)[cells.ravel()], 0).astype(np.float32)
        links = coo_array((shares, (cells.ravel(), np.repeat(np.arange(len(cells)), 3))), (len(self.nodes), len(cells)))
        means = (links @ values.reshape(len(cells), -1).astype(np.float32)).reshape(-1, *values.shape[1:])
        means[np.bincount(cells.ravel(), minlength=len(self.nodes)) == 0] = np.nan
        return means

    def sunshine(self, towards: Array | None) -> Array:
        """The `brightness` at each node, with the sun in this direction or, for None, hidden."""
        middles = self.nodes[self.cells].mean(axis=1)
        return self.at_nodes(brightness(self.scene, middles.T, self.normals.T, towards))


def brightness(scene: Scene, points: Array, normals: Array, towards: Array | None) -> Array:
    """Below 0.4 in shade and above 0.6 in sun, varied by the way a point faces so that shapes still show."""
    shade = 0.18 + 0.12 * normals[2] + 0.06 * normals[0]
    if towards is None:
        return shade
    facing = dot(normals, np.broadcast_to(towards[:, None], normals.shape))
    return np.where(sunlit(scene, points, normals, towards[:, None]), 0.62 + 0.38 * facing, shade)


def net_of(scene: Scene, fineness: int = 1) -> Net:
    """`fineness` multiplies the number of cells. The ground takes in the neighbours, unless they are far off."""
    around = np.isin(scene.owner, scene.of_kind(Kind.NEIGHBOUR, Kind.TREE))
    own = scene.triangles[~around]
    radius = np.abs(own[..., :2]).max()
    height = max(own[..., 2].max(), 0)
    reach = max(
        1.1 * radius + min(height, 0.6 * height + 6),
        1,
        min(1.08 * np.abs(scene.triangles[..., :2]).max(), 40 + 2 * radius),
    )
    cells = min(fineness * max(_CELLS, 3 * len(own)), _MOST_CELLS) if has_embree() else _CELLS * min(fineness, 3) // 2
    pieces = []
    sources = []
    for rows, count in ((np.flatnonzero(~around), cells), (np.flatnonzero(around), cells * fineness // 40)):
        cut, source = _bisected(scene.triangles[rows], max(count, 1))
        pieces.append(cut)
        sources.append(rows[source])
    ground = _ground(reach, cells)
    source = np.concatenate(sources)
    triangles = np.concatenate([*pieces, ground])
    owner = np.r_[scene.owner[source], np.full(len(ground), GROUND)]
    normals = np.vstack([scene.normals[source], np.tile([0, 0, 1], (len(ground), 1))])
    corners = corner_numbers(triangles)
    way = row_numbers(np.column_stack([owner, np.floor(normals * 3 + 0.4719).astype(int)]))
    _, first, numbers = np.unique(corners + way[:, None] * corners.size, return_index=True, return_inverse=True)
    nodes = triangles.reshape(-1, 3)[first].astype(np.float32)
    numbers = numbers.reshape(-1, 3).astype(np.int32)
    # Ground that is partly indoors would smear its darkness outside the walls.
    indoors = np.zeros(len(nodes), bool)
    outside = np.unique(numbers[owner == GROUND])
    indoors[outside] = _under_a_building(scene, nodes[outside])
    weights = np.linalg.norm(area_vectors(triangles), axis=1) * 1e-3 ** indoors[numbers].sum(axis=1)
    return Net(scene, float(reach), nodes, numbers, normals.astype(np.float32), owner.astype(np.int32), weights)


@dataclass(frozen=True, eq=False)
class LightMap:
    net: Net
    parts: Array  # nodes × (direct, sky, reflected) × 12, in kWh/m²; NaN on neighbours and trees

    def total(self, months: list[int], part: int | None = None) -> Array:
        """kWh/m² at each node over these months, of one part or of all."""
        chosen = self.parts[:, slice(None) if part is None else [part]][..., months]
        return chosen.sum(axis=(1, 2), dtype=np.float32)

    @property
    def lit(self) -> Array:
        """Flags for the nodes that any light reaches."""
        return self.total(list(range(12))) > 0


def light_map(light: BuildingLight, net: Net, progress: Progress | None = None) -> LightMap:
    """Trace a few paths from every cell. It is for the eye: the tables have their own, finer tracing."""
    rows = np.flatnonzero(~net.around)
    targets = Targets(net.nodes[net.cells[rows]], net.normals[rows], np.ones(len(rows)), np.arange(len(rows)))
    paths = int(np.clip(affordable(_ALL_PATHS, len(light.scene.owner)) // len(rows), 6, _PATHS))
    tally = trace(light.scene, targets, np.full(len(rows), paths), light.setting, False, progress).on_surface
    pooled = tally.changed(lambda values: net.at_nodes(values, rows))
    parts = pooled.corrected(net.at_nodes(unshaded_means(light.setting.sky, targets), rows))
    return LightMap(net, parts.astype(np.float16))
