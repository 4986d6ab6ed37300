"""A scene from a file's objects: its ground, its windows, and its faces put right."""

import re
from dataclasses import replace

import numpy as np

from solarcore.arrays import Array
from solarcore.building.files.mesh import Progress
from solarcore.building.files.objects import UNNAMED, ModelObjects
from solarcore.building.geometry.repair import without_repeats
from solarcore.building.geometry.scene import Kind, Scene
from solarcore.building.geometry.sides import wrong_way
from solarcore.errors import InputError, quoted
from solarcore.site.surfaces.planes import COMPASS

_WIDEST = 100_000  # metres; rays are traced in single precision
_AT_GROUND = 0.05  # metres
_GLAZED = re.compile(r"(?i)window|glass|glaz|skylight|fenster|fen[eê]tre|ventana|janela|finestra")
_NOT_GLASS = re.compile(r"(?i)frame|sill|shutter|reveal")


def _ground_under(heights: Array) -> float:
    """Zero, unless the model floats far above it or is sunk to its waist."""
    low = heights.min()
    high = heights.max()
    if -_AT_GROUND < low < 0:  # paving is often drawn just under zero, and would be buried
        return float(low)
    return float(low) if low > max(30, 2 * (high - low)) or (low < -0.01 and -low > 0.4 * (high - low)) else 0.0


def _own_ground_notes(scene: Scene) -> list[str]:
    """A model's own ground hides the one whose albedo was asked for."""
    paving = (scene.normals[:, 2] > 0.99) & (np.abs(scene.triangles[..., 2]).max(axis=1) < 0.5)
    if not paving.any() or scene.areas[paving].sum() < scene.areas[~paving].sum() / 4 or paving.all():
        return []
    name = scene.names[np.bincount(scene.owner, scene.areas * paving).argmax()]
    return [
        f"{quoted(name)} covers the ground, and reflects as the buildings do. Leave it out of the model if the "
        "ground's albedo should hold there."
    ]


def _by_direction(scene: Scene) -> Scene:
    east, north, up = scene.normals.T
    side = np.rint(np.degrees(np.arctan2(east, north)) / 45).astype(int) % 8
    way = np.select([up > 0.985, up > 0.3, up > -0.3], [16, 8 + side, side], 17)
    words = [f"{part} facing {side}" for part in ("walls", "roofs") for side in COMPASS] + ["flat roofs", "undersides"]
    keys, owner = np.unique(scene.owner * len(words) + way, return_inverse=True)
    old = [divmod(int(key), len(words)) for key in keys]
    names = tuple(
        words[way].capitalize() if scene.names[number] == UNNAMED else f"{scene.names[number]}: {words[way]}"
        for number, way in old
    )
    return replace(scene, owner=owner, names=names, kinds=tuple(scene.kinds[number] for number, _ in old))


def _on_the_ground(triangles: Array, given: float | None, notes: list[str]) -> Array:
    low = triangles[..., 2].min()
    ground = _ground_under(triangles[..., 2]) if given is None else given
    if abs(low - ground) > _WIDEST:
        raise InputError(f"The ground's height is far from the model, whose lowest point is at {low:,.1f} m.")
    if given is None and abs(ground) >= _AT_GROUND:
        notes.append(f"The model does not stand on zero, so the ground was put at its lowest point, {ground:,.1f} m.")
    elif low < ground - _AT_GROUND:
        notes.append(f"The model reaches {ground - low:,.1f} m below the ground, and gets no light there.")
    elif low > ground + _AT_GROUND:
        notes.append(f"The model floats {low - ground:,.1f} m above the ground. If not, give the ground's height.")
    return triangles - [0, 0, ground]


def scene_from(
    model: ModelObjects, *, ground: float | None, split: bool, keep_sides: bool, progress: Progress | None = None
) -> Scene:
    notes = list(model.notes)
    triangles = _on_the_ground(model.triangles, ground, notes)
    numbers: dict[str, int] = {}
    owner = np.array([numbers.setdefault(model.objects[number].name, len(numbers)) for number in model.owner])
    names = tuple(numbers)
    kinds = tuple(Kind.WINDOW if _GLAZED.search(n) and not _NOT_GLASS.search(n) else Kind.FACE for n in names)
    scene = without_repeats(Scene(triangles, owner, names, kinds, np.ones(len(owner))))
    wrong = np.zeros(len(scene.owner), bool) if keep_sides else wrong_way(scene)
    mended = {
        "repeated and counted once": len(owner) - (scene.counted == 1).sum(),
        "turned to face outwards": wrong.sum(),
    }
    if any(mended.values()):
        done = ", ".join(f"{count:,} {what}" for what, count in mended.items() if count)
        notes.append(f"Some of the model's triangles were put right: {done}.")
    scene = replace(scene, triangles=np.where(wrong[:, None, None], scene.triangles[:, ::-1], scene.triangles))
    scene = replace(scene, notes=(*notes, *_own_ground_notes(scene)))
    return _by_direction(scene) if split else scene
