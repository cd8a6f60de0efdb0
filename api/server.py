"""Gunicorn with uvicorn workers, configured in code."""

import gc
import logging
import threading
from collections.abc import Callable
from typing import Any, ClassVar

from gunicorn.app.base import BaseApplication
from uvicorn_worker import UvicornWorker

from attestary.api.app import Application, create_app
from attestary.api.areas import open_services
from attestary.api.documents.live.sockets import LARGEST_MESSAGE
from attestary.api.worker import work_until
from attestary.infra.settings import Settings

REQUEST_GRACE_SECONDS = 20
WORKER_GRACE_SECONDS = 8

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
        "ws": "websockets-sansio",
        "ws_max_size": LARGEST_MESSAGE,
        "ws_per_message_deflate": False,  # It costs each socket a third of a megabyte, and keystrokes do not shrink.
    }


class Server(BaseApplication):  # type: ignore[misc]
    def __init__(self, build: Callable[[], Application], address: str, workers: int, log_level: str = "info") -> None:
        """`build` runs in each worker after the fork, so no connection or thread is shared."""
        self.load = build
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
        super().__init__()

    def load_config(self) -> None:
        for name, value in self._options.items():
            if name in self.cfg.settings:
                self.cfg.set(name, value)


def start_web_process(settings: Settings, with_worker: bool) -> Application:
    services = open_services(settings)
    stopped = threading.Event()
    worker = threading.Thread(target=work_until, args=(stopped, services), name="worker", daemon=True)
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
