import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

T = TypeVar("T")

STALL_SECONDS = 0.01

_Job = tuple[Future[Any], Callable[..., Any], tuple[Any, ...]]


class ThreadPool:
    """Threads for short jobs. A few work faster than many, which spend their time passing the GIL around.

    So spare threads join in only when the queue stands still, as it does behind slow queries or a locked trail.
    """

    def __init__(self, name: str, regulars: int, spares: int) -> None:
        self._jobs: SimpleQueue[_Job | None] = SimpleQueue()
        self._last_start = 0.0
        self._has_backlog = threading.Event()
        self._is_closed = False
        self._spares = ThreadPoolExecutor(spares, f"spare-{name}")
        self._free_spares = threading.Semaphore(spares)
        self._regulars = [threading.Thread(target=self._work, name=name, daemon=True) for _ in range(regulars)]
        self._watcher = threading.Thread(target=self._watch, name=f"{name}-watcher", daemon=True)
        for thread in *self._regulars, self._watcher:
            thread.start()

    def submit(self, function: Callable[..., T], *arguments: object) -> Future[T]:
        if self._is_closed:
            raise RuntimeError("The pool is closed")
        future: Future[T] = Future()
        self._jobs.put((future, function, arguments))
        if not self._has_backlog.is_set():
            self._has_backlog.set()
        return future

    def close(self) -> None:
        """Waits for every job that was submitted."""
        self._is_closed = True
        self._has_backlog.set()
        self._watcher.join()
        self._spares.shutdown()
        for _ in self._regulars:
            self._jobs.put(None)
        for thread in self._regulars:
            thread.join()

    def _work(self) -> None:
        while job := self._jobs.get():
            self._run(*job)
            del job  # It may hold a large upload.

    def _help(self) -> None:
        with suppress(Empty):
            while job := self._jobs.get_nowait():
                self._run(*job)
        self._free_spares.release()

    def _run(self, future: Future[Any], function: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
        self._last_start = time.monotonic()
        if future.set_running_or_notify_cancel():
            try:
                future.set_result(function(*arguments))
            except BaseException as error:
                future.set_exception(error)

    def _watch(self) -> None:
        while not self._is_closed:
            self._has_backlog.clear()
            if self._jobs.empty() and not self._is_closed:
                self._has_backlog.wait()
            self._has_backlog.set()
            time.sleep(STALL_SECONDS)
            is_stalled = not self._jobs.empty() and time.monotonic() > self._last_start + STALL_SECONDS
            if is_stalled and self._free_spares.acquire(blocking=False):
                self._spares.submit(self._help)
