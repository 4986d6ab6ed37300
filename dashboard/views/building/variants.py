"""The tab that sets a kept building, A, against the present one, B."""

import streamlit as st

from dashboard.charts import building_results
from dashboard.documents import building_tables as tables
from dashboard.documents.building_tables import BuildingDisplay
from dashboard.ui import show
from dashboard.views.building import picture, result_table
from dashboard.views.building.current import Subject, forget_a, keep_as_a, kept_subject
from solarcore.building.light.oblique import portrait, sunny_corner
from solarcore.building.variants import consequences, differences


def _bullets(title: str, sentences: list[str]) -> None:
    st.markdown(f"**{title}**\n\n" + "\n".join(f"- {show.plain(sentence)}" for sentence in sentences))


def _pictures(pair: dict[str, Subject], shown: BuildingDisplay) -> None:
    values = [picture.mapped_values(one, shown) for one in pair.values()]
    *_, present = pair.values()
    paint = picture.paint_for(present, shown, *values)
    azimuth = sunny_corner(present.net(), present.site.place.latitude)
    for column, (name, one), at_nodes in zip(show.pair("variants"), pair.items(), values, strict=True):
        with column:
            st.markdown(f"**{name}:** {show.plain(one.building.title)}")
            drawing = one.remembered(portrait)(one.net(), azimuth)
            picture.draw(building_results.portrait(drawing, at_nodes, paint), name[0], name)
            st.caption(f"{drawing.title}.")


def render(subject: Subject, shown: BuildingDisplay) -> None:
    kept = kept_subject(subject.site)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button("Keep this building as A", on_click=keep_as_a, type="secondary" if kept else "primary")
        if kept is None:
            st.markdown("Then change it above, and the two are shown here side by side.")
            return
        st.button("Forget A", on_click=forget_a, type="tertiary")
    changed = differences(kept.building, subject.building, shown.feet)
    if not changed:
        st.markdown("A is kept. Change the building above, and it becomes B.")
        return
    left, right = show.pair("variant_words")
    with left:
        _bullets("What changed from A to B", changed)
    with right:
        _bullets("What that does", consequences(kept.light, subject.light) or ["They share no face or window by name."])
    _pictures({"A, kept": kept, "B, as set above": subject}, shown)
    with st.container(width=720):
        result_table.render(tables.variants(kept.light, subject.light, shown), "variants")
