import fcntl
from pathlib import Path


class FileLock:
    """A lock between processes that makes them take turns, where SQLite's own lock has them poll.

    A waiter holds the gate, so whoever has just let go cannot take the lock again ahead of it.
    """

    def __init__(self, folder: Path) -> None:
        self._gate = (folder / "gate.lock").open("ab")
        self._lock = (folder / "write.lock").open("ab")

    def __enter__(self) -> None:
        fcntl.flock(self._gate, fcntl.LOCK_EX)
        fcntl.flock(self._lock, fcntl.LOCK_EX)
        fcntl.flock(self._gate, fcntl.LOCK_UN)

    def __exit__(self, *_: object) -> None:
        fcntl.flock(self._lock, fcntl.LOCK_UN)

    def close(self) -> None:
        self._gate.close()
        self._lock.close()
