"""What to change: the depth of the overhangs, and the way the building faces. Each trial is traced in full."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from solarcore.arrays import Array, ratio
from solarcore.building.geometry.house import House
from solarcore.building.geometry.sampling import Progress
from solarcore.building.geometry.scene import Kind, Scene
from solarcore.building.geometry.triangles import least, most
from solarcore.building.light.irradiation import BuildingLight, light_on
from solarcore.months import seasons
from solarcore.site.surfaces.planes import compass_word
from solarcore.site.year.moments import unit_vectors
from solarcore.sun import TROPIC_LATITUDE
from solarcore.units import METRES_PER_FOOT

DEPTHS = (0.0, 0.2, 0.4, 0.6, 0.8, 1.0, 1.25, 1.5, 2.0)
TURNS = (-135, -90, -60, -45, -30, -15, 0, 15, 30, 45, 60, 90, 135, 180)
_PERIODS = ("summer", "winter", "year")
_PATHS = 1024  # from each surface, in each trial
_FEWEST_PATHS = 32
_ALL_PATHS = 40_000
_MOST_TURNED = 300  # where there are more surfaces, an even pick of them shows the trend
# Our own rule of thumb: the percentage points that each metre of overhang must gain to be worth building.
_PRICE = 10
_TROPICAL_PRICE = 20
_LEAST_GAIN = 2  # percentage points, after that price; less is within the noise of the trials
_AS_GOOD = 3  # percentage points within which the smallest turn is preferred
# The overhangs tried on a model lie as a house's do by default, in metres.
_GAP = 0.3
_SIDES = 0.3
_UPRIGHT = 15  # degrees from plumb, for a window that can take an overhang
_LEVEL = 5  # degrees of tilt, below which turning changes nothing


def length_words(metres: float, feet: bool) -> str:
    return f"{metres / METRES_PER_FOOT:.1f} ft" if feet else f"{round(metres, 2):g} m"


def _more_or_less(percent: float) -> str:
    way = "more" if percent > 0 else "less"
    return f"{abs(percent):.0f}% {way}"


@dataclass(frozen=True, eq=False)
class OverhangAdvice:
    side: str  # the way these windows face
    lost: pd.DataFrame  # by depth in metres, the % of the sun's heat cut in `summer`, `winter` and the `year`
    best: float | None  # None where no depth is worth building
    tropical: bool  # there, shade is taken to be welcome all year
    against: str  # what a depth of zero stands for

    def words(self, feet: bool = False) -> str:
        depth = self.best or 1.0
        summer, winter, year = self.lost.loc[depth]
        opening = f"Windows facing {self.side}: "
        length = length_words(depth, feet)
        if self.tropical:
            figures = f"keeps out {year:.0f}% of the year's sun heat"
        else:
            figures = f"cuts the sun's heat by {summer:.0f}% in summer and {winter:.0f}% in winter"
        if self.best:
            return f"{opening}the best overhang is about {length} deep. Against {self.against}, it {figures}."
        return f"{opening}an overhang gains little. One of {length} {figures}. If they overheat, use shutters."


@dataclass(frozen=True, eq=False)
class RotationAdvice:
    of: str  # what the sun falls on
    change: pd.DataFrame  # by degrees turned clockwise, the % more in `summer`, `winter` and the `year`
    best: int
    tropical: bool

    def words(self) -> str:
        if not self.best:
            aim = "the least sun over the year" if self.tropical else "much winter sun and little summer sun"
            return f"The building already faces about the best way for {aim} {self.of}."
        summer, winter, year = map(_more_or_less, self.change.loc[self.best])
        way = "clockwise" if self.best > 0 else "anticlockwise"
        turn = f"Turning it {abs(self.best)}° {way} would bring"
        if self.tropical:
            return f"{turn} {year} sun {self.of} over the year."
        return f"{turn} {winter} sun {self.of} in winter, and {summer} in summer."


@dataclass(frozen=True, eq=False)
class Advice:
    overhangs: tuple[OverhangAdvice, ...]
    rotation: RotationAdvice | None
    tropical: bool

    def __repr__(self) -> str:
        return f"<Advice: {len(self.sentences())} sentences>"

    def sentences(self, feet: bool = False) -> list[str]:
        """The advice in plain words, with lengths in metres or `feet`."""
        sentences = [one.words(feet) for one in self.overhangs]
        if self.rotation:
            sentences.append(self.rotation.words())
        return sentences


def _shaded(scene: Scene, windows: Array, depth: float) -> Scene:
    """The scene with a level sheet over each of these upright windows."""
    if not depth:
        return scene
    rows = np.isin(scene.owner, windows)
    window = np.searchsorted(windows, scene.owner[rows])
    azimuths = scene.azimuths[windows]
    axes = np.stack([unit_vectors(90, azimuths - 90), unit_vectors(90, azimuths), unit_vectors(0, azimuths)], axis=1)
    seen = np.einsum("tcx,tax->tca", scene.triangles[rows], axes[window])  # along the wall, out of it, and up
    first = np.unique(window, return_index=True)[1]
    left = least(seen.min(axis=1), window)[first, 0] - _SIDES
    right, face, head = (most(seen.max(axis=1), window)[first] + np.array([_SIDES, 0, _GAP])).T
    corners = np.array(
        [(left, face, head), (right, face, head), (right, face + depth, head), (left, face + depth, head)]
    )
    sheets = np.einsum("caw,wax->wcx", corners, axes)
    return scene.shaded_by(sheets[:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3, 3))


def _trials(
    light: BuildingLight, surfaces: Array, scene_for: Callable[[float], Scene], values: Sequence[float], glass: bool
) -> Array:
    """kWh in summer, in winter and over the year, for each value tried and each surface."""
    periods = seasons(light.site.place.latitude)
    paths = int(np.clip(_ALL_PATHS // len(surfaces), _FEWEST_PATHS, _PATHS))
    found = []
    for value in values:
        traced = light_on(scene_for(value), surfaces, light.setting, paths)
        per_m2 = traced.through_glass if glass else traced.parts.sum(axis=1)
        months = per_m2 * light.scene.surface_areas[surfaces, None]
        found.append([months[:, chosen].sum(axis=1) for chosen in (periods["summer"], periods["winter"], slice(None))])
    return np.array(found)


def _table(percent: Array, values: Sequence[float], name: str) -> pd.DataFrame:
    return pd.DataFrame(percent, pd.Index(values, name=name), list(_PERIODS))


def _best_depth(lost: pd.DataFrame, tropical: bool) -> float | None:
    gain = lost["year"] if tropical else lost["summer"] - lost["winter"]
    price = _TROPICAL_PRICE if tropical else _PRICE
    net = gain - price * lost.index.to_numpy()
    return float(net.idxmax()) if net.max() > _LEAST_GAIN else None


def _overhang_advice(light: BuildingLight, tropical: bool, tried: Callable[[], None]) -> tuple[OverhangAdvice, ...]:
    """One for each way that upright windows face, the side with most heat first."""
    building = light.building
    scene = light.scene
    windows = scene.of_kind(Kind.WINDOW)
    upright = windows[scene.is_flat[windows] & (np.abs(scene.tilts[windows] - 90) < _UPRIGHT)]
    if not len(upright):
        return ()

    def with_overhangs(depth: float) -> Scene:
        tried()
        if isinstance(building, House):
            return building.with_overhangs(depth).scene()
        return _shaded(scene, upright, depth)

    heat = _trials(light, upright, with_overhangs, DEPTHS, glass=True)
    sides = np.array([compass_word(azimuth) for azimuth in scene.azimuths[upright]])
    by_side = {side: heat[..., sides == side].sum(axis=2) for side in dict.fromkeys(sides.tolist())}
    against = "none" if isinstance(building, House) else "the model as it is"
    found = []
    for side, sums in sorted(by_side.items(), key=lambda item: -item[1][0, _PERIODS.index("year")]):
        lost = _table(100 * (1 - ratio(sums, sums[0], 1)), DEPTHS, "depth_m")
        found.append(OverhangAdvice(side, lost, _best_depth(lost, tropical), tropical, against))
    return tuple(found)


def _rotation_advice(light: BuildingLight, tropical: bool, tried: Callable[[], None]) -> RotationAdvice | None:
    """For the windows, or without any for the faces that are not level."""
    building = light.building
    scene = light.scene
    windows = scene.of_kind(Kind.WINDOW)
    faces = scene.of_kind(Kind.FACE)
    glazed = len(windows) > 0
    surfaces = windows if glazed else faces[~scene.is_flat[faces] | (scene.tilts[faces] % 180 > _LEVEL)]
    if not len(surfaces):
        return None

    def with_turn(degrees: float) -> Scene:
        tried()
        if isinstance(building, House):
            return building.turned(degrees).scene()
        return scene.turned(degrees)

    picked = surfaces[:: len(surfaces) // _MOST_TURNED + 1]
    sums = _trials(light, picked, with_turn, TURNS, glazed).sum(axis=2)
    change = _table(100 * (ratio(sums, sums[TURNS.index(0)], 1) - 1), TURNS, "turn_degrees")
    gain = -change["year"] if tropical else change["winter"] - change["summer"]
    near_best = gain.index[gain > gain.max() - _AS_GOOD]
    of = "through its windows" if glazed else "on its faces"
    return RotationAdvice(of, change, int(min(near_best, key=abs)), tropical)


def advise(light: BuildingLight, progress: Progress | None = None) -> Advice:
    """Try overhangs of several depths on the upright windows, and the building turned to several sides.

    Parameters
    ----------
    light : what `assess_building` returned. A house turns among its neighbours; a model turns whole.
    progress : called after each trial with the share done.

    Returns
    -------
    `Advice`: `sentences()` in plain words, with the trials' tables in `overhangs` and `rotation`.
    """
    light = light.by_envelope
    tropical = abs(light.site.place.latitude) < TROPIC_LATITUDE
    trials = len(DEPTHS) + len(TURNS)
    done = iter(range(trials))

    def tried() -> None:
        if progress:
            progress(next(done) / trials)

    return Advice(_overhang_advice(light, tropical, tried), _rotation_advice(light, tropical, tried), tropical)
