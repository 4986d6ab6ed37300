"""What surrounds every page: the navigation, the link, and notices about the visitor's work."""

from functools import cache, partial
from pathlib import Path

import streamlit as st

from dashboard import pages
from dashboard.session import room, state, turns, work
from dashboard.ui import show

_FOLDER = Path(__file__).parents[1]


@cache
def _text(name: str) -> str:
    return (_FOLDER / name).read_text(encoding="utf-8")


def _draw(page: pages.Page) -> None:
    pages.load(page.module).render()


def _forward(path: str) -> None:
    link = pages.forwarded_link(path, st.query_params.to_dict())
    # What such a link is about lies below the picture, unless it is the ranking.
    st.session_state["to_tabs"] = link.get("view", "ranking") != "ranking"
    st.switch_page(st.session_state["pages"]["curves"], query_params=link)


def _navigation() -> dict[str, list[st.Page]]:
    groups: dict[str, list[st.Page]] = {}
    for page in pages.PAGES:
        first = page is pages.PAGES[0]
        made = st.Page(
            partial(_draw, page), title=page.title, url_path=page.path, default=first, help=page.about or None
        )
        groups.setdefault(page.group, []).append(made)
        st.session_state.setdefault("pages", {})[page.path] = made
    for path in pages.FORWARDED:
        groups[""].append(st.Page(partial(_forward, path), title="Curves", url_path=path, visibility="hidden"))
    return groups


def _acknowledge() -> None:
    # Lost measurements stay noted, so that no example takes their place until one is chosen.
    work.current().lost &= {"upload"}
    st.session_state["told"] = set(work.current().lost)


def _say_what_is_gone() -> None:
    untold = work.current().lost - st.session_state.get("told", set())
    if gone := [name for kind, name in work.KIND_NAMES.items() if kind in untold]:
        st.warning(
            f"**This view was made with work that this tab does not have: {', '.join(gone)}.** Uploads and fits do "
            f"not travel with a link. They are gone once the dashboard restarts, or the tab has been closed or asleep "
            f"for {room.KEPT_MINUTES} minutes (sooner if memory runs short). Upload again, or open a saved project."
        )
        st.button("Understood", on_click=_acknowledge)


def _notices(mangled: list[str]) -> None:
    if mangled:
        st.warning(
            f"Part of this link could not be read ({', '.join(mangled)}), so the usual setting is shown instead."
        )
    _say_what_is_gone()
    notices = work.current().notices
    for notice in dict.fromkeys(notices):
        st.error(show.plain(notice))
        st.toast("That was not kept. The reason is at the top of the page.")
    notices.clear()


def _draw_frame() -> None:
    page = st.navigation(_navigation(), position="top")
    if page.url_path in pages.FORWARDED:
        page.run()  # it leaves at once, so that the link is read, and any fault in it told, only where it leads
    mangled = state.read_link()
    # The notices keep their slot when empty, so that the page below them, and the map's view, stay put.
    notices = st.container(key="notices")
    with st.container(key="page"), show.friendly_errors():
        page.run()
    with notices:
        _notices(mangled)
    state.write_link()


def _say_busy() -> None:
    st.toast(
        "The dashboard is busy with other visitors. Your page is in the queue, so there is no need to click again."
    )


def render() -> None:
    st.set_page_config("solarcore", _text("sun.svg"), layout="wide")
    st.html(f"<style>{_text('style.css')}</style>")
    with turns.turn(_say_busy):
        _draw_frame()
