"""The pictures of a building in its report."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import pandas as pd
import plotly.graph_objects as go

from dashboard.charts import building as pictures
from dashboard.charts import building_results
from dashboard.charts.style import Chart
from dashboard.documents import building_tables as tables
from dashboard.documents.building_tables import BuildingDisplay
from solarcore.arrays import Array
from solarcore.building.light import drawings
from solarcore.building.light.irradiation import BuildingLight
from solarcore.building.light.leaves import scene_on
from solarcore.building.light.maps import LightMap, Net, light_map, net_of
from solarcore.building.light.oblique import portrait, sunny_corner
from solarcore.building.light.shadows import sun_at

_BRIGHTER = "Brighter is sunnier."


def _chart(title: str, reading: str, made: go.Figure) -> Chart:
    return Chart(title, reading, made, pd.DataFrame())


@dataclass(frozen=True, eq=False)
class Drawn:
    """A building, coloured by the year's sunlight."""

    light: BuildingLight
    shown: BuildingDisplay

    @cached_property
    def net(self) -> Net:
        return net_of(self.light.scene.envelope)

    @cached_property
    def _map(self) -> LightMap:
        return light_map(self.light, self.net)

    @cached_property
    def values(self) -> Array:
        return self._map.total(self.light.over("year")) * self.shown.units.per_kwh

    @cached_property
    def _plan(self) -> drawings.Drawing:
        return drawings.plan(self.net)

    @property
    def corner(self) -> float:
        return sunny_corner(self.net, self.light.site.place.latitude)

    def portrait(self, title: str, paint: pictures.Paint, azimuth: float) -> Chart:
        drawing = portrait(self.net, azimuth)
        return _chart(title, f"{drawing.title}. {_BRIGHTER}", building_results.portrait(drawing, self.values, paint))

    def plan(self, paint: pictures.Paint) -> Chart:
        made = pictures.plan(self._plan, self._plan.image(self.values), paint)
        return _chart("In plan", "The same colours, on the roofs and on the ground.", made)

    def elevations(self, paint: pictures.Paint) -> list[Chart]:
        sides = drawings.elevations(self.net, self._map.lit)
        if not sides:
            return []
        made = pictures.elevations(sides, [side.image(self.values) for side in sides], paint)
        return [_chart("The year's sunlight in elevation", f"{_BRIGHTER} All are to one scale.", made)]

    def shadows(self, hour: float, local_clock: bool) -> Chart:
        site = self.light.site
        day = self.shown.day
        towards = sun_at(site, day, hour, local_clock)
        sunshine = self._plan.sunshine(towards, scene_on(self.net.scene, site.place.latitude, day))
        made = pictures.plan(self._plan, sunshine, pictures.Paint(feet=self.shown.feet))
        return _chart("Shadows in plan", tables.shadow_words(self.shown, hour, local_clock, towards is not None), made)


def paint_for(drawn: Sequence[Drawn]) -> pictures.Paint:
    """One colour scale for them all."""
    shown = drawn[0].shown
    top = pictures.brightest(*(one.values for one in drawn))
    return pictures.Paint(f"{shown.units.energy} a year", top, shown.feet)
