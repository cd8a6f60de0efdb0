"""The HTTP server under each fake of an outside service."""

import threading
from abc import ABC, abstractmethod
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any, Self


@dataclass(frozen=True)
class Reply:
    status: int
    body: bytes = b""
    headers: Mapping[str, str] = field(default_factory=dict)


class Loopback(ABC):
    """Listens at `url` while it is entered. Each request is served on a thread of its own."""

    def __init__(self) -> None:
        self.answering = threading.Event()  # Clear it, and requests hang until it is set.
        self.answering.set()
        self.closing = threading.Event()

    def __enter__(self) -> Self:
        self._server = _Server(self)
        self.url = f"http://127.0.0.1:{self._server.server_port}"
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self.answering.set()
        self.closing.set()
        self._server.shutdown()
        self._server.server_close()

    @abstractmethod
    def serve(self, target: str, headers: Mapping[str, str], body: bytes) -> Reply:
        """`target` is the path with its query. Header names are in lower case."""

    def put(self, target: str, body: bytes) -> Reply:
        return Reply(405)

    def delete(self, target: str) -> Reply:
        return Reply(405)


class _Server(ThreadingHTTPServer):
    request_queue_size = 64

    def __init__(self, fake: Loopback) -> None:
        super().__init__(("127.0.0.1", 0), _Handler)
        self.fake = fake


class _Handler(BaseHTTPRequestHandler):
    server: _Server

    def do_GET(self) -> None:
        headers = {name.lower(): value for name, value in self.headers.items()}
        self._send(self.server.fake.serve(self.path, headers, self._body()))

    def do_PUT(self) -> None:
        if self.headers.get("expect"):
            self.handle_expect_100()
        self._send(self.server.fake.put(self.path, self._body()))

    def do_DELETE(self) -> None:
        self._send(self.server.fake.delete(self.path))

    def _body(self) -> bytes:
        return self.rfile.read(int(self.headers.get("content-length", 0)))

    def _send(self, reply: Reply) -> None:
        with suppress(ConnectionError):  # The client may have stopped waiting.
            self.send_response(reply.status)
            for name, value in {"Content-Length": str(len(reply.body)), **reply.headers}.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(reply.body)

    def do_POST(self) -> None:
        self.do_GET()

    def log_message(self, *_: Any) -> None:
        """Keep the tests' output clean."""
