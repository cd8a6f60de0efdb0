"""Short messages among the processes of one store. One may be lost, so none is the only record of anything."""

import base64
import hashlib
import logging
import os
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from queue import SimpleQueue
from typing import NamedTuple, Protocol

import msgspec
from cryptography.exceptions import InvalidTag

from attestary.infra.store.keyring import Keyring, seal, unseal
from attestary.infra.store.sqlite import SqliteConnection

LARGEST_SIGNAL = 5800  # In base64 it must fit the 8000 bytes of a NOTIFY. A larger one stays in its process.
POLL_SECONDS = 0.01
KEPT_SECONDS = 10

log = logging.getLogger(__name__)


class Signal(NamedTuple):
    kind: str
    subject: str
    data: bytes = b""


class _Line(Protocol):
    """A connection that one thread uses."""

    def send(self, messages: list[bytes]) -> None: ...

    def receive(self) -> Iterator[bytes]:
        """All that is sent after the line was opened."""


class Signals:
    """They are sealed, because they may hold names, and pass through places that erasure does not reach."""

    def __init__(self, database_url: str | None, folder: Path, keyring: Keyring) -> None:
        self._open: Callable[[], _Line] = lambda: _Notify(database_url) if database_url else _Table(folder)
        self._key = hashlib.sha256(keyring.pseudonym("signals").encode()).digest()
        self._origin = os.urandom(8)
        self._outbox: SimpleQueue[Signal | None] = SimpleQueue()
        self._listener: Callable[[Signal], None] | None = None
        if not database_url:
            _Table(folder)  # Now, and not when several processes first want it at once.
        self._sender = threading.Thread(target=self._send_until_closed, name="signals-out", daemon=True)
        self._sender.start()

    def send(self, signal: Signal, here_too: bool = True) -> None:
        self._outbox.put(signal)
        if here_too and self._listener:
            self._listener(signal)

    def listen(self, listener: Callable[[Signal], None]) -> None:
        """For the rest of the process's life. It returns once nothing can be missed, or the database is found down."""
        self._listener, ready = listener, threading.Event()
        threading.Thread(target=self._receive, args=(listener, ready), name="signals-in", daemon=True).start()
        ready.wait()

    def close(self) -> None:
        self._outbox.put(None)
        self._sender.join()

    def _send_until_closed(self) -> None:
        line = None
        while True:
            waiting = [self._outbox.get()]
            waiting += [self._outbox.get() for _ in range(self._outbox.qsize())]
            packed = [self._origin + seal(self._key, msgspec.msgpack.encode(one), "signal") for one in waiting if one]
            try:
                if packed:
                    line = line or self._open()
                    line.send([message for message in packed if len(message) <= LARGEST_SIGNAL])
            except Exception as error:
                line = None
                log.warning("Signals to other processes were lost (%s)", type(error).__name__)
            if None in waiting:
                return

    def _receive(self, listener: Callable[[Signal], None], ready: threading.Event) -> None:
        while True:
            try:
                messages = self._open().receive()
                ready.set()
                for message in messages:
                    if signal := self._read(message):
                        listener(signal)
            except Exception as error:
                log.warning("Signals from other processes are cut off (%s)", type(error).__name__)
                ready.set()
                time.sleep(1)

    def _read(self, message: bytes) -> Signal | None:
        if message.startswith(self._origin):
            return None
        try:
            return msgspec.msgpack.decode(unseal(self._key, message[len(self._origin) :], "signal"), type=Signal)
        except InvalidTag:
            return None  # From another store that shares the database.


class _Table:
    """SQLite cannot wake another process, so listeners look at a small table of its own, often."""

    def __init__(self, folder: Path) -> None:
        self._sql = SqliteConnection(folder / "signals.db", durable=False)
        self._sql.rows("PRAGMA journal_mode = WAL")
        self._sql.run("CREATE TABLE IF NOT EXISTS signals (id INTEGER PRIMARY KEY AUTOINCREMENT, sent REAL, body BLOB)")
        self._swept = 0.0

    def send(self, messages: list[bytes]) -> None:
        now = time.time()
        with self._sql.atomically("BEGIN IMMEDIATE"):
            self._sql.write({"INSERT INTO signals VALUES (NULL, ?, ?)": [(now, message) for message in messages]})
            if now > self._swept + KEPT_SECONDS:
                self._swept = now
                self._sql.run("DELETE FROM signals WHERE sent < ?", [now - KEPT_SECONDS])

    def receive(self) -> Iterator[bytes]:
        return self._after(self._sql.rows("SELECT coalesce(max(id), 0) FROM signals")[0][0])

    def _after(self, last: int) -> Iterator[bytes]:
        while True:
            for number, message in self._sql.rows("SELECT id, body FROM signals WHERE id > ? ORDER BY id", [last]):
                last = number
                yield message
            time.sleep(POLL_SECONDS)


class _Notify:
    """Not in the change's own transaction, where a NOTIFY would make all commits take turns."""

    def __init__(self, url: str) -> None:
        import psycopg

        self._connection = psycopg.connect(url, autocommit=True, connect_timeout=10)

    def send(self, messages: list[bytes]) -> None:
        texts = [base64.b64encode(message).decode() for message in messages]
        self._connection.execute("SELECT pg_notify('attestary', text) FROM unnest(%s::text[]) AS text", [texts])

    def receive(self) -> Iterator[bytes]:
        self._connection.execute("LISTEN attestary")
        return (base64.b64decode(notice.payload) for notice in self._connection.notifies())
