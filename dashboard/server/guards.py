"""What stands between the network and Streamlit."""

import re
import sys
from dataclasses import dataclass
from urllib.parse import parse_qs, urlsplit

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import Headers
from starlette.formparsers import MultiPartParser
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send
from streamlit import config, net_util

from dashboard.server.addresses import is_loopback

TAB_HEADER = "x-solarcore-tab"
NO_ROOM = 507  # HTTP's “Insufficient Storage”; tab.js shows the text that comes with it


def keep_uploads_off_the_disk() -> None:
    """Starlette would spool every upload over 1 MB to a temporary file."""
    MultiPartParser.spool_max_size = sys.maxsize


def forbid_address_look_ups() -> None:
    """To judge a request from another origin, Streamlit asks outside hosts for this computer's addresses."""
    for name in ("get_external_ip", "get_internal_ip"):
        setattr(net_util, name, lambda: None)


def _names_loopback(host_header: str) -> bool:
    try:
        return "@" not in host_header and is_loopback(urlsplit(f"//{host_header}").hostname or "")
    except ValueError:
        return False


@dataclass
class LoopbackNames:
    """On loopback, answer only to loopback's names, so that no web site can point its own name at the dashboard."""

    app: ASGIApp

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        guarded = scope["type"] != "lifespan" and is_loopback(config.get_option("server.address") or "")
        if not guarded or _names_loopback(Headers(scope=scope).get("host", "")):
            await self.app(scope, receive, send)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close", "code": 1008})
        else:
            reason = "This dashboard answers only to localhost. To serve others, start it with --host 0.0.0.0."
            await PlainTextResponse(reason, 403)(scope, receive, send)


def _reserve(ticket: object, size: int) -> str:
    from dashboard.session import room

    return room.reserve(ticket, size)


def _release(ticket: object) -> None:
    from dashboard.session import room

    room.release(ticket)


@dataclass
class UploadRoom:
    """Refuse an upload that would overfill the memory that visitors share, before any of it is held."""

    app: ASGIApp

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or scope["method"] != "PUT":
            await self.app(scope, receive, send)
            return
        length = Headers(scope=scope).get("content-length", "")
        ticket = object()
        if not length.isdecimal() or "transfer-encoding" in Headers(scope=scope):
            await PlainTextResponse("An upload must state its size.", 411)(scope, receive, send)
        elif reason := await run_in_threadpool(_reserve, ticket, int(length)):
            while (await receive()).get("more_body"):  # a browser reads no answer until it has finished sending
                pass
            await PlainTextResponse(reason, NO_ROOM)(scope, receive, send)
        else:
            try:
                await self.app(scope, receive, send)
            finally:
                _release(ticket)


@dataclass
class TabTokens:
    """A page can see its connection's headers but not its address, which is where tab.js has to put the tokens."""

    app: ASGIApp

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "websocket":
            given = parse_qs(scope["query_string"].decode("latin-1")).get("tab", [""])[0]
            tokens = " ".join(re.findall("[0-9a-f]{32}", given)[:10])
            scope = {**scope, "headers": [*scope["headers"], (TAB_HEADER.encode(), tokens.encode())]}
        await self.app(scope, receive, send)
