"""Mount the map. A click sets the visitor's place."""

from functools import cache
from pathlib import Path

import streamlit as st

from dashboard.charts.style import model_colour
from dashboard.session.state import move_to
from dashboard.ui.display import Display
from solarcore.climate.lookup import is_offline
from solarcore.models.published.bands import BANDS
from solarcore.places import Place, wrap_longitude

_BOX = (
    '<div class="map" role="application" aria-label="World map. Click a place, or move with the '
    'arrow keys and press Enter."></div>'
)


@cache
def _text(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


def _move() -> None:
    if picked := st.session_state["map"].get("picked"):
        latitude = min(max(float(picked["lat"]), -90.0), 90.0)
        longitude = round(wrap_longitude(float(picked["lon"])), 2)
        move_to(latitude, longitude)


def world_map(place: Place, layer: str, display: Display) -> None:
    data = {
        "lat": place.latitude,
        "lon": place.longitude,
        "layer": layer,
        "tiles": not is_offline(),
        "factor": display.units.per_kwh if layer == "ghi" else 1,
        "unit": display.yearly if layer == "ghi" else "% diffuse",
        "bands": [
            {"south": b.south, "north": b.north, "name": b.name, "colour": model_colour(b.model)}
            for b in BANDS.values()
        ],
    }
    component = st.components.v2.component("world_map", html=_BOX, css=_text("map.css"), js=_text("map.js"))
    component(key="map", data=data, on_picked_change=_move)
