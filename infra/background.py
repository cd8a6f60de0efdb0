"""The threads of a worker."""

import logging
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from attestary.infra.store.deliveries import Deliveries

IDLE_SECONDS = 0.25
PAUSE_AFTER_FAILURE_SECONDS = 2

log = logging.getLogger(__name__)


class PeriodicTask(NamedTuple):
    """What each worker does at its start and then every so many seconds. Several workers may do it at once."""

    name: str
    seconds: float
    run: Callable[[], object]
    threads: int = 0  # One that may take long gets threads of its own, so that it holds up no other.


def work_until(stopped: threading.Event, tasks: Sequence[PeriodicTask], deliveries: Deliveries) -> None:
    """Delivers events and runs the short tasks. It does not wait for a long task, which another worker takes over."""
    for task in tasks:
        for _ in range(task.threads):
            threading.Thread(target=_repeat, args=(task, stopped), name=task.name, daemon=True).start()
    due = {task: 0.0 for task in tasks if not task.threads}
    while not stopped.is_set():
        with _surviving("The worker", stopped):
            for task in due:
                if time.monotonic() >= due[task]:
                    due[task] = time.monotonic() + task.seconds
                    task.run()
            if not deliveries.deliver_due():
                stopped.wait(IDLE_SECONDS)


def _repeat(task: PeriodicTask, stopped: threading.Event) -> None:
    while not stopped.is_set():
        with _surviving(f"The task {task.name}", stopped):
            task.run()
        stopped.wait(task.seconds)


@contextmanager
def _surviving(what: str, stopped: threading.Event) -> Iterator[None]:
    try:
        yield
    except Exception:
        log.exception("%s failed, and will go on", what)
        stopped.wait(PAUSE_AFTER_FAILURE_SECONDS)
