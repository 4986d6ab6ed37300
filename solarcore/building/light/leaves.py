"""When deciduous trees are bare."""

from solarcore.building.geometry.scene import Scene
from solarcore.months import MONTH_OF_DAY
from solarcore.sun import TROPIC_LATITUDE

# An assumed calendar: from each latitude polewards, the bare months of the north, counted from 0.
# In the tropics leaves fall with the dry season, which latitude does not tell, so there they stay on.
_BARE_FROM = {
    60: (9, 10, 11, 0, 1, 2, 3),
    45: (10, 11, 0, 1, 2),
    TROPIC_LATITUDE: (11, 0, 1),
}


def bare_months(latitude: float) -> tuple[int, ...]:
    """The months, from 0 and in the winter's order, in which a deciduous tree has no leaves."""
    northern = next((months for least, months in _BARE_FROM.items() if abs(latitude) >= least), ())
    return northern if latitude > 0 else tuple((month + 6) % 12 for month in northern)


def scene_on(scene: Scene, latitude: float, day: int) -> Scene:
    """The scene with its trees as they are on a day of the year, from 1 to 365."""
    is_bare = MONTH_OF_DAY[day - 1] in bare_months(latitude)
    return scene.bare if scene.bare and is_bare else scene
