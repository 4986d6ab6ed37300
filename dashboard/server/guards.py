"""What stands between the network and Streamlit."""

import re
from dataclasses import dataclass
from urllib.parse import urlsplit

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import Headers
from starlette.middleware import Middleware
from starlette.responses import PlainTextResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send

from dashboard import pages
from dashboard.server import hosting, internals
from dashboard.server.addresses import UPLOAD_PATH, is_loopback, tab_tokens

TAB_HEADER = "x-solarcore-tab"
NO_ROOM = 507  # HTTP's “Insufficient Storage”; tab.js shows the text that comes with it
_UPLOAD = re.compile(f"{UPLOAD_PATH}([^/]+)/")
_WRONG_NAME = (
    "This dashboard does not answer to that name. To serve a class, start it with --host 0.0.0.0. "
    "Behind a proxy, give its public address with --public-url."
)


def _answers_to(host_header: str) -> bool:
    hosted = hosting.current()
    if not is_loopback(hosted.host):
        return True
    try:
        name = urlsplit(f"//{host_header}").hostname or ""
    except ValueError:
        return False
    if not name or "@" in host_header:
        return False
    return is_loopback(name) or name.rstrip(".") == hosted.public_name


@dataclass
class KnownNames:
    """On loopback, answer only to its names and the public one, so that no web site can point its own name here."""

    app: ASGIApp

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan" or _answers_to(Headers(scope=scope).get("host", "")):
            await self.app(scope, receive, send)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close", "code": 1008})
        else:
            await PlainTextResponse(_WRONG_NAME, 403)(scope, receive, send)


def _reserve(ticket: object, size: int, session: str) -> str:
    with pages.importing:
        from dashboard.session import room

    return room.reserve(ticket, size, session)


def _release(ticket: object) -> None:
    from dashboard.session import room

    room.release(ticket)


@dataclass
class UploadRoom:
    """Refuse an upload that would overfill the memory that visitors share, before any of it is held."""

    app: ASGIApp

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        upload = _UPLOAD.search(scope["path"]) if scope["type"] == "http" else None
        if upload and scope["method"] == "PUT":
            await self._admit(upload[1], scope, receive, send)
        elif upload and scope["method"] == "HEAD":  # the front asks which worker has this session
            await Response(status_code=200 if internals.is_open(upload[1]) else 404)(scope, receive, send)
        else:
            await self.app(scope, receive, send)

    async def _admit(self, session: str, scope: Scope, receive: Receive, send: Send) -> None:
        length = Headers(scope=scope).get("content-length", "")
        ticket = object()
        if not length.isdecimal() or "transfer-encoding" in Headers(scope=scope):
            await PlainTextResponse("An upload must state its size.", 411)(scope, receive, send)
        elif reason := await run_in_threadpool(_reserve, ticket, int(length), session):
            while (await receive()).get("more_body"):  # a browser reads no answer until it has finished sending
                pass
            await PlainTextResponse(reason, NO_ROOM)(scope, receive, send)
        else:
            try:
                await self.app(scope, receive, send)
            finally:
                await run_in_threadpool(_release, ticket)


@dataclass
class TabTokens:
    """A page can see its connection's headers but not its address, which is where tab.js has to put the tokens."""

    app: ASGIApp

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "websocket":
            tokens = " ".join(tab_tokens(scope["query_string"].decode("latin-1")))
            scope = {**scope, "headers": [*scope["headers"], (TAB_HEADER.encode(), tokens.encode())]}
        await self.app(scope, receive, send)


MIDDLEWARE = [Middleware(KnownNames), Middleware(UploadRoom), Middleware(TabTokens)]
