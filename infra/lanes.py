import logging
import threading
from collections.abc import Callable

MOST_LANES = 256

log = logging.getLogger(__name__)


class ThreadLanes:
    """A thread for each job, for jobs that spend their time waiting for someone outside. One thread starts them all."""

    def __init__(self) -> None:
        self._running: dict[str, threading.Thread] = {}

    def start(self, name: str, job: Callable[[], object]) -> None:
        self._running = {one: thread for one, thread in self._running.items() if thread.is_alive()}
        if name not in self._running and len(self._running) < MOST_LANES:
            self._running[name] = threading.Thread(target=_run, args=(name, job), name="lane", daemon=True)
            self._running[name].start()


def _run(name: str, job: Callable[[], object]) -> None:
    try:
        job()
    except Exception:
        log.exception("The job in lane %s failed", name)
