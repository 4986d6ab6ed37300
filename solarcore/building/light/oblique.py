"""A building's portrait: a view from above its sunny corner."""

import numpy as np

from solarcore.building.geometry.scene import Kind
from solarcore.building.light.drawings import Drawing, drawn_along, square_azimuths
from solarcore.building.light.maps import GROUND, Net
from solarcore.site.surfaces.planes import compass_word
from solarcore.site.year.moments import unit_vectors

_PIXELS = 560
_LOOK_DOWN = 28  # degrees
_ASIDE = 35  # degrees from square on to a wall, so that two walls show
_CLEARLY_MORE = 1.05
_EDGE_ON = 0.02  # the cosine to the eye below which a cell is not drawn


def sunny_corner(net: Net, latitude: float) -> float:
    """An azimuth past the wall that is nearest to facing the equator: on its west, unless the east shows more glass."""
    south, _, north, _ = square_azimuths(net)
    west, east = (south + _ASIDE, south - _ASIDE) if latitude >= 0 else (north - _ASIDE, north + _ASIDE)
    glass = net.flags(Kind.WINDOW)

    def glass_seen(azimuth: float) -> float:
        return float(net.weights[glass] @ np.maximum(net.normals[glass] @ unit_vectors(90, azimuth), 0))

    return float(east if glass_seen(east) > _CLEARLY_MORE * glass_seen(west) else west)


def portrait(net: Net, azimuth: float) -> Drawing:
    """The building alone, in parallel projection, from above and from `azimuth` degrees clockwise from north."""
    axes = unit_vectors(np.array([90, -_LOOK_DOWN, 90 - _LOOK_DOWN]), np.array([azimuth - 90, azimuth, azimuth]))
    own = net.built if net.built.any() else np.ones(len(net.cells), bool)
    rows = np.flatnonzero(own & (net.normals @ axes[2] > _EDGE_ON))
    if not len(rows):  # a lone sheet that faces away
        rows = np.flatnonzero(net.owner == GROUND)
    size = np.ptp(net.nodes[net.cells[rows]] @ axes[:2].T, axis=(0, 1)).max() / _PIXELS
    alone = ", without what stands around it" if net.around.any() else ""
    return drawn_along(f"From the {compass_word(azimuth)}{alone}", net, rows, axes, size)[0]
