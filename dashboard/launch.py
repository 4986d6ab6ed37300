"""Start the dashboard's server. Heavy imports wait until it listens, so that they overlap the browser's loading."""

import gc
import os
import socket
import sys
import threading
import time
import webbrowser
from contextlib import suppress
from importlib import import_module
from pathlib import Path

from dashboard import pages
from dashboard.server.addresses import EVERY_ADDRESS, class_urls, url
from dashboard.server.limits import limit
from solarcore.errors import InputError, quoted

_USUAL_PORTS = range(8501, 8521)
_LARGEST_UPLOAD_MEGABYTES = 1000
_OBJECTS_BETWEEN_COLLECTIONS = 20_000  # Python's usual 700 would collect dozens of times for every click
_SETTLE_SECONDS = 3
_SWEEP_SECONDS = 20
_SHORT_TURN_SECONDS = 0.001


def _free_port(host: str, port: int | None) -> int:
    reason = ""
    for candidate in [port] if port else _USUAL_PORTS:
        try:
            socket.create_server((host, candidate), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
            return candidate
        except OSError as fault:
            reason = os.strerror(fault.errno) if fault.errno and fault.errno > 0 else "no such address"
    raise InputError(
        f"Cannot listen on {quoted(host)}, port {port or _USUAL_PORTS[0]}: {reason}. Choose another --port or --host."
    )


def print_invitation(host: str, port: int) -> None:
    """Print the address that students should open, with a QR code."""
    urls = class_urls(host, port)
    if not urls:
        if host in EVERY_ADDRESS:
            print("This computer is on no network yet. Join one, then see “Invite a class” in the app.", flush=True)
        return
    import segno

    print(f"Students open {urls[0]}, or scan this:")
    with suppress(UnicodeError):  # a terminal without block characters
        segno.make_qr(urls[0]).terminal(compact=True, border=2)
    if urls[1:]:
        print(f"If that does not answer, try {' or '.join(urls[1:])}")
    print("“Invite a class” in the app shows it large, for a projector.", flush=True)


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
    """Once the first page is drawn, load what would otherwise hold up someone's first search, page or download."""
    from solarcore.examples import EXAMPLES, load_example
    from solarcore.search import look_up

    pages.first_page_drawn.wait()
    time.sleep(_SETTLE_SECONDS)
    look_up("Graz")
    for page in pages.PAGES:
        pages.load(page.module)
    for library in ("scipy.optimize", "pvlib"):
        import_module(library)
    for name in EXAMPLES:
        load_example(name)


def _let_old_work_go() -> None:
    from dashboard.session import room

    while True:
        time.sleep(_SWEEP_SECONDS)
        room.sweep()


def _attend(host: str, port: int, open_browser: bool) -> None:
    local = "localhost" if host in EVERY_ADDRESS else host
    for _ in range(3000):
        with suppress(OSError), socket.create_connection((local, port), 1):
            break
        time.sleep(0.02)
    usual_turn = sys.getswitchinterval()
    try:
        # The server hands out a hundred scripts meanwhile, and would wait a whole turn many times for each.
        sys.setswitchinterval(_SHORT_TURN_SECONDS)
        print(f"solarcore is running at {url(local, port)}  (Ctrl+C stops it)", flush=True)
        if open_browser:
            threading.Thread(target=webbrowser.open, args=(url(local, port),), daemon=True).start()
        print_invitation(host, port)
        _warm_first_page()
    finally:
        sys.setswitchinterval(usual_turn)
        gc.freeze()
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        gc.enable()
    threading.Thread(target=_let_old_work_go, daemon=True).start()
    _warm_the_rest()


def launch(host: str, port: int | None, open_browser: bool) -> None:
    # The matrices are small, and idle BLAS threads spin on the cores that the visitors need.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.disable()  # imports make many objects and no garbage
    from streamlit.web import cli

    port = _free_port(host, port)
    settings = {
        "server.address": host,
        "server.port": port,
        "server.maxUploadSize": min(_LARGEST_UPLOAD_MEGABYTES, limit() // 1_000_000),
        "server.headless": "true",
        "browser.gatherUsageStats": "false",
        # Streamlit's own greeting asks an outside host for this machine's public address.
        "logger.hideWelcomeMessage": "true",
    }
    threading.Thread(target=_attend, args=(host, port, open_browser), daemon=True).start()
    cli.main(
        [
            "run",
            str(Path(__file__).with_name("serve.py")),
            *(f"--{name}={value}" for name, value in settings.items()),
        ]
    )
