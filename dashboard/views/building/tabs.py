"""The tabs under the picture."""

import pandas as pd
import streamlit as st

from dashboard.charts import building as pictures
from dashboard.charts import building_results
from dashboard.documents import building_tables as tables
from dashboard.documents.building_tables import BuildingDisplay
from dashboard.ui import show
from dashboard.ui.widgets import bound, choose
from dashboard.views.building import picture
from dashboard.views.building.current import Subject, forget_a, keep_as_a, kept_subject, working
from dashboard.views.site import panels as site_panels
from dashboard.views.site.current import current_display
from solarcore.building.advice import Advice, advise
from solarcore.building.geometry.house import House
from solarcore.building.light.irradiation import MOST_REFLECTANCE, BuildingLight

_MOST_OFFERED = 200
# The table does not widen its column of names by itself.
_PIXELS_A_LETTER = 7
_MARGIN_PIXELS = 30
_WIDEST_NAME = 360
_LISTS = {"direction": "Direction", "object": "Object"}
_MARK_THEM = "If the model has some, mark their objects or their material as windows, beside the picture."


def _table(table: pd.DataFrame, name: str) -> None:
    fine = tables.fine_columns(table)
    formats = {
        str(column): st.column_config.NumberColumn(format="%,.1f" if column in fine else "%,.0f")
        for column in table.select_dtypes("number")
    }
    longest = max(map(len, table.index), default=0)
    names = st.column_config.Column(width=min(_PIXELS_A_LETTER * longest + _MARGIN_PIXELS, _WIDEST_NAME))
    show.table(table, f"Building {name}", 0, formats | {"_index": names})


def _by_building(light: BuildingLight, table: pd.DataFrame, shown: BuildingDisplay) -> None:
    """A row for each building, and the faces of the one that is opened."""
    _table(tables.buildings(light, shown), "means")
    names = dict.fromkeys(light.envelope["building"])
    opened = choose("Open a building", "building_open", {name: name for name in names}, width=420)
    _table(tables.of_building(light, table, opened), "faces and windows")


def faces(subject: Subject, shown: BuildingDisplay) -> None:
    light = subject.light
    is_model = not isinstance(light.building, House)
    with st.container(horizontal=True, gap="large", vertical_alignment="center"):
        by_object = is_model and choose("List by", "building_list", _LISTS, st.segmented_control) == "object"
        with st.container(width=420):
            picture.choose_day("Date for the hours of sun", "table_day")
    if by_object:
        _table(subject.remembered(tables.objects)(light, shown), "objects")
    elif light.scene.building_count > 1:
        _by_building(light, subject.remembered(tables.faces)(light, shown), shown)
    else:
        _table(subject.remembered(tables.faces)(light, shown), "faces and windows")
    notes = ["Direct, sky and reflected add up to the year. Hours of sun are for an average point, without cloud."]
    if is_model:
        notes.append("Only what is out of doors is counted.")
    if by_object and light.scene.unexposed:
        notes.append(f"Objects that are wholly indoors, covered or buried: {len(light.scene.unexposed):,}.")
    st.caption(" ".join(notes))


def heat(subject: Subject, shown: BuildingDisplay) -> None:
    light = subject.light
    if not light.is_window.any():
        hint = "Add some under Windows." if isinstance(light.building, House) else _MARK_THEM
        st.markdown(f"This building has no windows. {hint}")
        return
    about = "The share of the sun's heat that gets in, face on, frame included. Double glazing is about 0.6."
    bound(
        st.slider, "g-value of the windows", "g_value", min_value=0.0, max_value=1.0, step=0.01, help=about, width=420
    )
    show.chart(building_results.window_heat(light, shown), "Building")
    _table(tables.heat(light, shown), "window heat")


def _advice(light: BuildingLight) -> Advice:
    return working(light.building, "Trying changes", lambda bar: advise(light, bar))


def advice(subject: Subject, shown: BuildingDisplay) -> None:
    light = subject.light
    found = subject.remembered(_advice)(light)
    lines = found.sentences(shown.feet) or ["This building has no upright windows, and nothing that turning changes."]
    st.markdown("\n".join(f"- {show.plain(line)}" for line in lines))
    left, right = show.pair("advice")
    if found.rotation:
        with right:
            show.chart(building_results.rotation_trials(light, found.rotation), "Building")
    if found.overhangs:
        with left:
            chart = st.container()
            by_side = {one.side: one for one in found.overhangs}
            side = choose("Windows facing", "advice_side", {side: side.capitalize() for side in by_side}, st.pills)
            with chart:
                show.chart(building_results.overhang_trials(light, by_side[side], shown), "Building", "overhangs")
    tropical = "In the tropics, shade is taken to be welcome all year. " if found.tropical else ""
    st.caption(f"{tropical}This weighs sunlight alone, not your heating and cooling needs, daylight or views.")


def variants(subject: Subject, shown: BuildingDisplay) -> None:
    kept = kept_subject(subject.site)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button("Keep this building as A", on_click=keep_as_a, type="secondary" if kept else "primary")
        if kept is None:
            st.markdown("Then change it above, and the two are shown here side by side.")
            return
        st.button("Forget A", on_click=forget_a, type="tertiary")
    pair = {"A, kept": kept, "B, as set above": subject}
    values = [picture.mapped_values(one, shown) for one in pair.values()]
    paint = picture.paint_for(subject, shown, *values)
    for column, (name, one), at_nodes in zip(show.pair("variants"), pair.items(), values, strict=True):
        with column:
            st.markdown(f"**{name}:** {show.plain(one.building.title)}")
            picture.draw(pictures.plan(one.plan, one.plan.image(at_nodes), paint, not one.elevations), name[0], name)
            if one.elevations:
                sides = pictures.elevations(one.elevations, [side.image(at_nodes) for side in one.elevations], paint)
                picture.draw(sides, f"sides_{name[0]}", name)
    with st.container(width=640):
        _table(tables.variants(kept.light, subject.light, shown), "variants")


def how_sure(subject: Subject, shown: BuildingDisplay) -> None:
    light = subject.light
    left, right = show.pair("building_sure")
    left.markdown("\n\n".join(f"**{item}.** {show.plain(detail)}" for item, detail in tables.method(light).items()))
    with right:
        about = "Dark brick is about 0.2, concrete 0.3 and white paint 0.7."
        limits = {"min_value": 0.0, "max_value": MOST_REFLECTANCE, "step": 0.05}
        bound(st.slider, "How much the buildings reflect", "reflectance", help=about, **limits)
        beside = subject.remembered(tables.beside_site)(light, shown)
        if len(beside):
            _table(beside, "beside the site")
        show.page_link("site", "Set the source, the ground and the skyline on the Site page")


def panels(subject: Subject, shown: BuildingDisplay) -> None:
    light = subject.light.by_envelope
    table = light.envelope[light.is_main & ~light.is_window]
    table = table[table["tilt"].round().le(90) & table["total"].gt(0)]
    if not len(table):
        st.markdown("This model has no roof or wall for panels.")
        return
    left, right = show.pair("building_panels", (2, 3))
    with left:
        sunniest = table["total"].nlargest(_MOST_OFFERED).index
        name = choose("Face, sunniest first", "building_face", {name: name for name in sunniest})
        cover = bound(
            st.slider, "Share of it covered", "panel_cover", min_value=5, max_value=100, step=5, format="%d%%"
        )
        chosen = site_panels.controls(by_area=table["area_m2"][name] * cover / 100)
    with right:
        site_panels.result(
            subject.site, current_display(), chosen, light.plane(name), light.monthly.loc[name].to_numpy()
        )
