"""What a server does between clicks. Heavy imports wait until it listens, to overlap the browser's loading."""

import gc
import os
import sys
import threading
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib import import_module

import streamlit as st

from dashboard import pages
from dashboard.server import hosting, limits, line

_OBJECTS_BETWEEN_COLLECTIONS = 20_000  # Python's usual 700 would collect dozens of times for every click
_SETTLE_SECONDS = 3
_SWEEP_SECONDS = 2
# The thread that sends pages waits this long for each message while another draws. Python's usual is five times more.
_THREAD_SWITCH_SECONDS = 0.001


def _warm_first_page() -> None:
    """Load what the first page needs while the browser is loading its own scripts."""
    with pages.importing:
        for module in ("frame", pages.PAGES[0].module):
            pages.load(module)
        from dashboard.session.parameters import PARAMETERS
        from solarcore.places import named_place
        from solarcore.site.assessment import assess_site

        _ = assess_site(named_place(PARAMETERS["lat"].default, PARAMETERS["lon"].default)).glance


def _warm_the_rest() -> None:
    """Load what would otherwise hold up someone's first search, page or download."""
    from solarcore.examples import EXAMPLES, load_example
    from solarcore.search import look_up

    look_up("Graz")
    for page in pages.PAGES:
        pages.load(page.module)
    for library in ("scipy.optimize", "pvlib"):
        import_module(library)
    for name in EXAMPLES:
        load_example(name)


def _sweep() -> None:
    from dashboard.session import room

    while True:
        time.sleep(_SWEEP_SECONDS)
        room.sweep()


def _prepare(is_first: bool) -> None:
    try:
        _warm_first_page()
    finally:
        gc.freeze()
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        gc.enable()
    threading.Thread(target=_sweep, daemon=True).start()
    if is_first:  # its first visitor is waiting, and needs the processor more
        line.report(warm=True)
        pages.first_page_drawn.wait()
        time.sleep(_SETTLE_SECONDS)
    _warm_the_rest()
    line.report(warm=True)


@asynccontextmanager
async def lifespan(_: st.App) -> AsyncIterator[None]:
    limits.check_settings()
    # The matrices are small, and idle BLAS threads spin on the cores that the visitors need.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    sys.setswitchinterval(_THREAD_SWITCH_SECONDS)
    if not line.has_front():
        print(f"solarcore is running at {hosting.current().local_url}", flush=True)
    answer = line.report(port=st.get_option("server.port"))
    threading.Thread(target=_prepare, args=(answer.get("workers", 1) == 1,), daemon=True).start()
    yield
