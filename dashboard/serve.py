"""One worker: `streamlit run app.py` on a free port of loopback. The front starts it, and it ends with the front."""

import gc
import runpy
import signal
import sys
from pathlib import Path

from dashboard.server import hosting, limits, line

_LARGEST_UPLOAD_MEGABYTES = 1000


def main() -> None:
    gc.disable()  # imports make many objects and no garbage
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl+C reaches the workers too, and needs no traceback from each
    line.connect()
    hosted = hosting.current()
    largest_upload = max(limits.visitor_limit() // 1_000_000, 1)
    settings = {
        "server.address": "127.0.0.1",
        "server.port": 0,
        "server.baseUrlPath": hosted.base_path,
        "server.maxUploadSize": min(_LARGEST_UPLOAD_MEGABYTES, largest_upload),
        "server.headless": "true",
        "browser.gatherUsageStats": "false",
        "logger.hideWelcomeMessage": "true",
    }
    if hosted.public_url:  # for a proxy that does not pass on the name by which it was asked
        settings["server.corsAllowedOrigins"] = hosted.public_url
    flags = [f"--{name}={value}" for name, value in settings.items()]
    sys.argv = ["streamlit", "run", str(Path(__file__).with_name("app.py")), *flags]
    runpy.run_module("streamlit", run_name="__main__")


if __name__ == "__main__":
    main()
