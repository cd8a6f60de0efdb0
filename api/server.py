"""Gunicorn with uvicorn workers, configured in code."""

import ctypes
import gc
import logging
import os
import platform
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, ClassVar

from gunicorn.app.base import BaseApplication
from uvicorn_worker import UvicornWorker

from attestary.api.app import Application, create_app
from attestary.api.areas import open_services
from attestary.api.documents.live.connection import SocketConnection
from attestary.api.documents.live.sockets import LARGEST_MESSAGE
from attestary.api.http.connections import LimitedConnection
from attestary.infra.settings import REQUEST_TIMEOUT, Settings

REQUEST_GRACE_SECONDS = 20
WORKER_GRACE_SECONDS = 8

_M_ARENA_MAX = -8  # From malloc.h.
_LAST = b"!"
_LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "handlers": {"json": {"class": "attestary.infra.logs.JsonHandler"}},
    "loggers": {"gunicorn.error": {"handlers": ["json"], "propagate": False}},
}


class Worker(UvicornWorker):  # type: ignore[misc]
    CONFIG_KWARGS: ClassVar[dict[str, Any]] = {
        "access_log": False,
        "server_header": False,
        "timeout_graceful_shutdown": REQUEST_GRACE_SECONDS,
        "ws": SocketConnection,
        "ws_max_size": LARGEST_MESSAGE,
        "ws_per_message_deflate": False,  # It costs each socket a third of a megabyte, and keystrokes do not shrink.
    }
    _has_started = False

    def init_process(self) -> None:
        self.config.http = partial(LimitedConnection, patience=self.app.request_timeout)
        super().init_process()

    async def callback_notify(self) -> None:
        """Uvicorn's heartbeat, which first comes as soon as this worker takes requests."""
        await super().callback_notify()
        if not self._has_started:
            self._has_started = True
            self.app.announce_if_last(self.sockets[0])


class Server(BaseApplication):  # type: ignore[misc]
    def __init__(
        self,
        build: Callable[[], Application],
        address: str,
        workers: int,
        log_level: str = "info",
        request_timeout: float = REQUEST_TIMEOUT,
    ) -> None:
        """`build` runs in each worker after the fork, so no connection or thread is shared."""
        self.load = build
        self.request_timeout = request_timeout
        self._options = {
            "bind": address,
            "workers": workers,
            "worker_class": f"{__name__}.Worker",
            "timeout": 120,
            "graceful_timeout": REQUEST_GRACE_SECONDS + WORKER_GRACE_SECONDS + 2,
            "keepalive": 75,
            "logconfig_dict": _LOGGING | {"root": {"handlers": ["json"], "level": log_level.upper()}},
            "control_socket_disable": True,
        }
        # Each worker takes one byte of this pipe when it has started. Later ones, which replace others, find it empty.
        self._countdown, writing = os.pipe()
        os.write(writing, b"." * (workers - 1) + _LAST)
        os.close(writing)
        super().__init__()

    def announce_if_last(self, address: object) -> None:
        """The line is for a person, so it goes to standard output, and standard error stays JSON."""
        if os.read(self._countdown, 1) == _LAST:
            with suppress(OSError):
                print(f"Attestary is listening on {address}", flush=True)

    def load_config(self) -> None:
        for name, value in self._options.items():
            if name in self.cfg.settings:
                self.cfg.set(name, value)


def start_web_process(settings: Settings, with_worker: bool) -> Application:
    _share_heaps_between_threads()
    services = open_services(settings)
    stopped = threading.Event()
    worker = threading.Thread(target=services.work_until, args=(stopped,), name="worker", daemon=True)
    if with_worker:
        worker.start()

    def stop() -> None:
        stopped.set()
        if with_worker:
            worker.join(WORKER_GRACE_SECONDS)

    # Uvicorn would log each socket's URL, and with it the token.
    logging.getLogger("uvicorn.error").addFilter(lambda record: '"WebSocket ' not in str(record.msg))
    app = create_app(services, stop)
    gc.freeze()  # What start-up made lives for ever, so collections need not walk it.
    gc.set_threshold(10_000)
    return app


def _share_heaps_between_threads() -> None:
    """glibc gives each thread a heap of 64 MB, which keeps what uploads freed. A few threads then fill a memory cap."""
    if platform.libc_ver()[0] == "glibc" and "MALLOC_ARENA_MAX" not in os.environ:
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 2)
