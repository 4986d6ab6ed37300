"""The benchmark on the Models page: where the stations are, and how the models do at those like the visitor's place."""

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from dashboard.charts.stations import stations_map
from dashboard.ui import show
from dashboard.views.site.current import current_site
from solarcore import Model, Scale
from solarcore.models.catalogue import CATALOGUE
from solarcore.models.climates import benchmark_stations, climate_of
from solarcore.models.scores import scores
from solarcore.models.similar import UNLIKE, SimilarStations, similar_stations


def _likeness(distance: float) -> str:
    return "close" if distance <= 1 else "fair" if distance <= UNLIKE else "poor"


def _models_table(similar: SimilarStations, scale: Scale, drawn: Sequence[Model]) -> pd.DataFrame:
    everywhere = scores(scale)
    drawn_ids = {model.id for model in drawn}
    return pd.DataFrame(
        {
            "Model": CATALOGUE[name].name,
            "Typical error there, %": score.rrmse,
            "Bias there, %": score.rmbe,
            "Typical error at all stations, %": everywhere[name].rrmse,
            "Drawn above": "yes" if name in drawn_ids else "",
        }
        for name, score in similar.scores.items()
    )


def evidence(scale: Scale, drawn: Sequence[Model]) -> None:
    climate = current_site().climate
    place = climate.place
    similar = similar_stations(climate.place, climate.kt, scale)
    pairs = zip(similar.stations, similar.unlikeness, strict=True)
    named = "; ".join(f"{station.place.name} ({_likeness(distance)} match)" for station, distance in pairs)
    best, score = next(iter(similar.scores.items()))
    st.markdown(
        show.plain(
            f"The sky at {place.title} is of the kind “{climate_of(place, climate.kt)}”. Of the stations with "
            f"{scale} values, these are most like it in clearness, haze, sun height, snow and altitude: {named}."
        )
    )
    if similar.alike:
        st.markdown(
            f"There **{show.plain(CATALOGUE[best].name)}** does best, with a typical error of {score.rrmse:.0f}% of "
            "the diffuse light. With so few stations, a difference of a point or two is chance."
        )
    else:
        show.warnings([f"No station with {scale} values has a sky like this one, so errors here may well be larger."])
    show.chart(stations_map([s for s in benchmark_stations() if not s.doubtful], similar.stations, place))
    st.caption(
        "Each model at those stations, best first. A negative bias is too little diffuse. solarcore's own models were "
        "fitted without the station that they are scored on."
    )
    show.table(_models_table(similar, scale, drawn), f"Models at similar stations {scale}", 1)
