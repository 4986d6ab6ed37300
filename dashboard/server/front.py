"""The front: it reads where each request belongs, and passes the bytes to that worker and back.

Answers are not parsed. A client waits for one answer before its next request, so they cannot mix.
"""

import asyncio
from contextlib import closing, suppress
from dataclasses import dataclass
from functools import partial
from http import HTTPStatus

from dashboard.server.addresses import MEDIA_PATH, UPLOAD_PATH, tab_tokens
from dashboard.server.hosting import Hosting
from dashboard.server.workers import Pool, Worker

_CHUNK_BYTES = 256 * 1024
_BACKLOG = 2048  # a class's browsers open six connections each, all at once
_FIRST_REQUEST_SECONDS = 60
_ASK_SECONDS = 30
_END_OF_HEAD = b"\r\n\r\n"
_BROKEN = (OSError, EOFError, asyncio.LimitOverrunError)


class _Refused(Exception):
    def __init__(self, status: HTTPStatus, reason: str) -> None:
        head = f"HTTP/1.1 {status.value} {status.phrase}\r\nContent-Type: text/plain\r\nConnection: close"
        self.answer = f"{head}\r\nContent-Length: {len(reason)}\r\n\r\n{reason}".encode()


@dataclass(frozen=True)
class _Request:
    head: bytes
    path: str
    tokens: list[str]
    body_bytes: int
    is_websocket: bool


def _parse(head: bytes) -> _Request:
    first, *lines = head.decode("latin-1").strip().split("\r\n")
    words = first.split(" ")
    if len(words) != 3:
        raise _Refused(HTTPStatus.BAD_REQUEST, "This is not a web request.")
    fields = (text.partition(":") for text in lines)
    headers = {name.lower(): value.strip() for name, _, value in fields}
    length = headers.get("content-length", "0")
    if "transfer-encoding" in headers or not length.isdecimal() or len(length) > 18:
        raise _Refused(HTTPStatus.LENGTH_REQUIRED, "An upload must state its size.")
    path, _, query = words[1].partition("?")
    return _Request(head, path, tab_tokens(query), int(length), headers.get("upgrade", "").lower() == "websocket")


async def _copy(reader: asyncio.StreamReader, writer: asyncio.StreamWriter, size: int | None = None) -> None:
    """Pass on `size` bytes, or all that come."""
    while size != 0:
        chunk = await reader.read(min(size or _CHUNK_BYTES, _CHUNK_BYTES))
        if not chunk:
            return
        writer.write(chunk)
        await writer.drain()
        if size:
            size -= len(chunk)


async def _asked(worker: Worker, path: str) -> Worker | None:
    """The worker, if it has this download, or the session of this upload."""
    with suppress(*_BROKEN):
        async with asyncio.timeout(_ASK_SECONDS):
            reader, writer = await asyncio.open_connection("127.0.0.1", worker.port)
            with closing(writer):
                writer.write(f"HEAD {path} HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n".encode("latin-1"))
                if b" 200 " in await reader.readline():
                    return worker
    return None


async def _holder(pool: Pool, path: str) -> Worker | None:
    """Uploads and downloads carry no tab's token, so the workers are asked. The first to say yes has it."""
    if len(pool.workers) == 1 or not (UPLOAD_PATH in path or MEDIA_PATH in path):
        return None
    questions = [asyncio.create_task(_asked(worker, path)) for worker in pool.workers if worker.port]
    try:
        for answer in asyncio.as_completed(questions):
            if worker := await answer:
                return worker
        return None
    finally:
        for question in questions:
            question.cancel()


class _Relay:
    """One client's connection, joined to one worker at a time."""

    def __init__(self, pool: Pool, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self._pool = pool
        self._from_client = reader
        self._to_client = writer
        self._port = 0
        self._to_worker: asyncio.StreamWriter | None = None
        self._answering: asyncio.Task | None = None

    async def _answer(self, from_worker: asyncio.StreamReader) -> None:
        with suppress(*_BROKEN):
            await _copy(from_worker, self._to_client)
        self._to_client.close()

    def _leave_worker(self) -> None:
        if self._answering and self._to_worker:
            self._answering.cancel()
            self._to_worker.close()

    async def _join(self, worker: Worker) -> asyncio.StreamWriter:
        await worker.settled.wait()
        if not worker.port:
            raise _Refused(HTTPStatus.SERVICE_UNAVAILABLE, "The dashboard is restarting. Reload in a moment.")
        if self._to_worker is None or worker.port != self._port:
            self._leave_worker()
            self._port = worker.port
            from_worker, self._to_worker = await asyncio.open_connection("127.0.0.1", worker.port, limit=_CHUNK_BYTES)
            self._answering = asyncio.create_task(self._answer(from_worker))
        return self._to_worker

    async def _pass_request(self, request: _Request) -> None:
        worker = self._pool.home_of(request.tokens) or await _holder(self._pool, request.path)
        to_worker = await self._join(worker or self._pool.for_anyone())
        to_worker.write(request.head)
        await _copy(self._from_client, to_worker, request.body_bytes)

    async def _pass_tab(self, request: _Request) -> None:
        worker = self._pool.for_tab(request.tokens)
        worker.tabs += 1
        try:
            to_worker = await self._join(worker)
            to_worker.write(request.head)
            await _copy(self._from_client, to_worker)
        finally:
            worker.tabs -= 1

    async def run(self) -> None:
        try:
            # Later requests need no limit of time, because a worker closes an idle connection.
            async with asyncio.timeout(_FIRST_REQUEST_SECONDS):
                request = _parse(await self._from_client.readuntil(_END_OF_HEAD))
            while not request.is_websocket:
                await self._pass_request(request)
                request = _parse(await self._from_client.readuntil(_END_OF_HEAD))
            await self._pass_tab(request)
        except _Refused as refusal:
            self._to_client.write(refusal.answer)
        finally:
            self._leave_worker()


async def _attend(pool: Pool, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
    with closing(writer), suppress(*_BROKEN, asyncio.CancelledError):
        await _Relay(pool, reader, writer).run()


async def listen(pool: Pool, hosted: Hosting) -> asyncio.Server:
    # On every IPv6 address, IPv4 is served too.
    host = None if hosted.host == "::" else hosted.host
    return await asyncio.start_server(partial(_attend, pool), host, hosted.port, backlog=_BACKLOG)
