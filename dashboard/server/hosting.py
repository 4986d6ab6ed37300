"""Where visitors reach the dashboard, and so whether it is shared."""

import json
import os
import re
from dataclasses import asdict, dataclass
from urllib.parse import urlsplit

from dashboard.server.addresses import EVERY_ADDRESS, is_loopback, url
from solarcore.errors import InputError, quoted

_HANDED_DOWN = "SOLARCORE_HOSTING"  # from the front to its workers
_PUBLIC_URL = re.compile(r"https?://([a-z0-9.-]+|\[[0-9a-f:]+\])(:\d+)?(/[^?#]*)?", re.IGNORECASE)
_BASE_PATH = re.compile(r"(/[\w~-][\w.~-]*)*", re.ASCII)


@dataclass(frozen=True)
class Hosting:
    """`base_path` is empty or like `/sun`. `public_url` is what visitors open when a proxy stands in front."""

    host: str
    port: int
    public_url: str = ""
    base_path: str = ""

    @property
    def is_private(self) -> bool:
        """Whether only this computer can visit. What a browser says of itself can be made up, so it is not asked."""
        return is_loopback(self.host) and not self.public_url

    @property
    def public_name(self) -> str:
        return urlsplit(self.public_url).hostname or ""

    @property
    def local_url(self) -> str:
        return url("localhost" if self.host in EVERY_ADDRESS else self.host, self.port, self.base_path)

    def environment(self) -> dict[str, str]:
        """The variable from which `current` reads this in a worker."""
        return {_HANDED_DOWN: json.dumps(asdict(self))}


def checked(host: str, port: int, public_url: str, base_path: str | None) -> Hosting:
    """The hosting that a user asked for. Without a `base_path`, it is the path of `public_url`."""
    public = _PUBLIC_URL.fullmatch(public_url)
    if public_url and not public:
        raise InputError(f"The public address is {quoted(public_url)}. Give it whole, such as https://example.org/sun.")
    if base_path is None:
        base_path = urlsplit(public_url).path
    tidy_path = f"/{base_path.strip('/')}".rstrip("/")
    if not _BASE_PATH.fullmatch(tidy_path):
        raise InputError(f"The base path is {quoted(base_path)}. Use letters, digits and hyphens, such as /sun.")
    return Hosting(host, port, public_url, tidy_path)


def current() -> Hosting:
    """The front's hosting in a worker, and Streamlit's own under `streamlit run`."""
    if handed_down := os.environ.get(_HANDED_DOWN):
        return Hosting(**json.loads(handed_down))
    import streamlit as st

    return checked(
        st.get_option("server.address") or EVERY_ADDRESS[0],
        st.get_option("server.port"),
        os.environ.get("SOLARCORE_PUBLIC_URL", ""),
        st.get_option("server.baseUrlPath"),
    )
