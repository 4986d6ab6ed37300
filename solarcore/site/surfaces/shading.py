"""What a horizon and a window overhang hide."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solarcore.arrays import Array, ratio
from solarcore.errors import InputError


@dataclass(frozen=True)
class Overhang:
    """A level shade over a window, much wider than the window. All three lengths share one unit.

    Parameters
    ----------
    depth : how far it stands out from the wall.
    window_height : from the sill to the top of the window.
    gap : from the top of the window up to the overhang.
    """

    depth: float
    window_height: float
    gap: float = 0.0

    def __post_init__(self) -> None:
        if not (0 <= self.depth < np.inf and 0 < self.window_height < np.inf and 0 <= self.gap < np.inf):
            raise InputError("An overhang needs a window height above zero, and a depth and a gap of zero or more.")

    def lit_share(self, elevation: Array, azimuth_from_wall: Array) -> Array:
        """The share of the window that light from this direction reaches."""
        forward = np.cos(np.radians(elevation)) * np.cos(np.radians(azimuth_from_wall))
        shadow = self.depth * ratio(np.sin(np.radians(elevation)), forward, 0) - self.gap
        return 1 - np.clip(shadow / self.window_height, 0, 1)


def above_horizon(horizon: Sequence[float], elevation: Array, azimuth: Array) -> Array:
    """How much of each direction clears the horizon, whose heights run clockwise from north in equal steps.

    The edge is softened over two degrees, since each direction stands for a patch or a ten-minute arc.
    """
    if not any(horizon):
        return np.ones(np.shape(elevation))
    heights = np.interp(azimuth, np.linspace(0, 360, len(horizon), endpoint=False), horizon, period=360)
    clear = np.where(heights < 90, np.clip((elevation - heights) / 2 + 0.5, 0, 1), 0)
    return np.where(heights > 0, clear, 1)
