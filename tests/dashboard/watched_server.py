"""Streamlit, with its address look-ups and Python's temporary files replaced by a note in $WATCH_FILE."""

import os
import runpy
import tempfile
from pathlib import Path

from streamlit import net_util


def stub(name):
    def note(*_, **__):
        with Path(os.environ["WATCH_FILE"]).open("a") as file:
            print(name, file=file)

    return note


if __name__ == "__main__":
    for name in ("get_external_ip", "get_internal_ip", "_make_blocking_http_get"):
        setattr(net_util, name, stub(name))
    tempfile.SpooledTemporaryFile.rollover = stub("spooled to disk")
    runpy.run_module("streamlit", run_name="__main__")
