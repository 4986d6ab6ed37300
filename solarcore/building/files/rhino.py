"""Rhino 3DM, through rhino3dm: what is visible, with its layers, blocks, materials, unit, north and place."""

import math
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from solarcore.arrays import Array
from solarcore.building.files.mesh import BY_FILE, Anchor, Collector, Mesh, moved
from solarcore.building.files.objects import ModelObject
from solarcore.building.files.rhino_shapes import MeshedFaces, faces_of, rhino3dm
from solarcore.building.geometry.sampling import Progress
from solarcore.errors import InputError
from solarcore.places import Place

_DEEPEST = 30  # blocks within blocks; a damaged file can put one inside itself
_NOTES = {
    "hidden": "Objects that are hidden in Rhino, or on layers that are off, were left out: {:,}.",
    "unmeshed": (
        "Trimmed curved faces that were saved without a mesh are missing: {:,}. In Rhino, show the model in a shaded "
        "view, and save it without “Save small”."
    ),
    "linked": "Blocks that are linked to another file, which is never opened, are missing: {:,}. Embed them in Rhino.",
}


@dataclass(frozen=True)
class _Within:
    """What an object inherits from the block that it is in."""

    matrix: Array
    name: str = ""
    material: int = 0
    depth: int = 0
    owners: dict[tuple[str, int], int] = field(default_factory=dict)  # a block's parts, by name and layer


class _Reader:
    def __init__(self, model: Any) -> None:
        self.collector = Collector()
        self.left_out: Counter[str] = Counter()
        self._layers = {layer.Index: layer for layer in model.Layers}
        self._layers_by_id = {layer.Id: layer for layer in self._layers.values()}
        self._shown = {index: self._is_on(layer) for index, layer in self._layers.items()}
        self._materials = list(model.Materials)
        self._blocks = {block.Id: block for block in model.InstanceDefinitions}
        self.objects = {one.Attributes.Id: one for one in model.Objects}
        self._faces: dict[Any, MeshedFaces | None] = {}

    def _is_on(self, layer: Any) -> bool:
        for _ in range(_DEEPEST):
            if not layer.Visible:
                return False
            if layer.ParentLayerId not in self._layers_by_id:
                break
            layer = self._layers_by_id[layer.ParentLayerId]
        return True

    def _material(self, attributes: Any, within: _Within) -> int:
        source = attributes.MaterialSource
        if source == rhino3dm.ObjectMaterialSource.MaterialFromParent and within.depth:
            return within.material
        if source == rhino3dm.ObjectMaterialSource.MaterialFromObject:
            index = attributes.MaterialIndex
        else:
            index = getattr(self._layers.get(attributes.LayerIndex), "RenderMaterialIndex", -1)
        if not 0 <= index < len(self._materials):
            return 0
        material = self._materials[index]
        transparency = material.Transparency
        if material.PhysicallyBased.Supported:
            transparency = max(transparency, 1 - material.PhysicallyBased.Opacity)
        # An unnamed opaque material is a mere colour, and says no more than having none.
        return self.collector.material(material.Name, transparency) if material.Name or transparency else 0

    def _add_block(self, found: Any, within: _Within) -> None:
        block = self._blocks.get(found.Geometry.ParentIdefId)
        parts = [self.objects[key] for key in block.GetObjectIds() if key in self.objects] if block else []
        if block is None or not parts:
            self.left_out["linked"] += 1
            return
        if within.depth > _DEEPEST:
            raise RecursionError
        matrix = np.array([[getattr(found.Geometry.Xform, f"M{row}{column}") for column in "0123"] for row in "0123"])
        name = found.Attributes.Name or block.Name
        inner = _Within(within.matrix @ matrix, name, self._material(found.Attributes, within), within.depth + 1)
        for part in parts:
            self.add(part, inner)

    def add(self, found: Any, within: _Within) -> None:
        attributes = found.Attributes
        is_block = isinstance(found.Geometry, rhino3dm.InstanceReference)
        if attributes.Id not in self._faces:
            self._faces[attributes.Id] = faces_of(found.Geometry)
        faces = self._faces[attributes.Id]
        if faces is None and not is_block:
            return
        if not (attributes.Visible and self._shown.get(attributes.LayerIndex, True)):
            self.left_out["hidden"] += 1
        elif faces is None:
            self._add_block(found, within)
        else:
            self.left_out["unmeshed"] += faces.missing
            layer = self._layers.get(attributes.LayerIndex)
            name = attributes.Name or within.name or getattr(layer, "Name", "")
            key = (name, attributes.LayerIndex)
            if key not in within.owners:
                part = ModelObject(name, type(found.Geometry).__name__, layer=getattr(layer, "FullPath", ""))
                within.owners[key] = self.collector.new_object(part)
            material = self._material(attributes, within)
            self.collector.add(moved(faces.triangles, within.matrix), within.owners[key], material)


def _metres(settings: Any) -> float | None:
    unit = settings.ModelUnitSystem
    if unit.name in ("None", "CustomUnits", "Unset"):
        return None
    return rhino3dm.UnitSystem.UnitScale(unit, rhino3dm.UnitSystem.Meters)


def _anchor(earth: Any) -> Anchor | None:
    latitude = earth.EarthBasepointLatitude
    longitude = earth.EarthBasepointLongitude
    if abs(latitude) > 90 or abs(longitude) > 360 or latitude == longitude == 0:  # unset, in new or old files
        return None
    return Anchor(earth.ModelBasePoint.X, earth.ModelBasePoint.Y, Place(latitude, longitude))


def read_rhino(content: bytes, progress: Progress) -> Mesh:
    model = rhino3dm.File3dm.FromByteArray(content)
    if model is None:
        raise InputError("This Rhino file is damaged, cut short, or from a newer Rhino. Save it again as Rhino 8.")
    reader = _Reader(model)
    for number, found in enumerate(reader.objects.values()):
        progress(number / len(reader.objects))
        on_a_layout = found.Attributes.ActiveSpace == rhino3dm.ActiveSpace.PageSpace
        if not (found.Attributes.IsInstanceDefinitionObject or on_a_layout):
            reader.add(found, _Within(np.eye(4)))
    earth = model.Settings.EarthAnchorPoint
    return reader.collector.mesh(
        "Rhino",
        metres=_metres(model.Settings),
        up_trust=BY_FILE,
        north=math.degrees(math.atan2(earth.ModelNorth.X, earth.ModelNorth.Y)),
        anchor=_anchor(earth),
        notes=tuple(_NOTES[reason].format(count) for reason, count in reader.left_out.items() if count),
    )
