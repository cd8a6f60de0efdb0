"""Numbers that each process adds to in its own memory, and that any process of the host can add up at any moment.

A process locks the first free slot in the folder: a file of doubles that it maps, and a file that names them. One that
takes a dead process's slot counts on from there, so no sum steps back and the folder does not grow.
"""

import fcntl
import mmap
import os
import threading
from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import NamedTuple

import msgspec

CELLS = 32_768
WIDEST = 32
_BYTES = 8 * CELLS

Name = tuple[str, ...]

_lines = msgspec.json.Decoder(tuple[Name, int, int])


class Series(NamedTuple):
    name: Name
    values: list[float]
    is_live: bool  # Its process still runs.


class Counters:
    def __init__(self, folder: Path) -> None:
        self._naming = threading.Lock()
        self._places: dict[Name, int] = {}
        self._free = WIDEST  # The first cells take what finds no room, and are never read.
        self._names: Path | None = None
        memory = mmap.mmap(-1, _BYTES)
        with suppress(OSError):  # With a full disk the server goes on uncounted.
            memory, self._names = _take_slot(folder)
            for name, place, width in _named(self._names):
                self._places[name], self._free = place, place + width
        self.cells = memoryview(memory).cast("d")

    def place(self, name: Name, width: int = 1) -> int:
        """The first of a series' cells."""
        with self._naming:
            if name not in self._places and self._names and self._free + width <= CELLS:
                with suppress(OSError):
                    with self._names.open("ab") as names:
                        names.write(b"\n" + msgspec.json.encode((name, self._free, width)))
                    self._places[name], self._free = self._free, self._free + width
            return self._places.get(name, 0)


def all_series(folder: Path) -> Iterator[Series]:
    for names in folder.glob("*.names"):
        with names.with_suffix(".cells").open("rb") as file:
            cells = memoryview(file.read().ljust(_BYTES, b"\0")).cast("d")
            is_live = not _lock(file.fileno(), fcntl.LOCK_SH)
        for name, place, width in _named(names):
            yield Series(name, list(cells[place : place + width]), is_live)


def _take_slot(folder: Path) -> tuple[mmap.mmap, Path]:
    folder.mkdir(0o700, exist_ok=True)
    for slot in count():
        descriptor = os.open(folder / f"{slot}.cells", os.O_RDWR | os.O_CREAT | os.O_APPEND, 0o600)
        if _lock(descriptor, fcntl.LOCK_EX):
            break
        os.close(descriptor)
    # Real zeros, because a write to a mapped hole on a full disk would kill the process.
    while (missing := _BYTES - os.fstat(descriptor).st_size) > 0:
        os.write(descriptor, bytes(missing))
    names = folder / f"{slot}.names"
    names.touch(0o600)
    return mmap.mmap(descriptor, _BYTES), names


def _lock(descriptor: int, kind: int) -> bool:
    try:
        fcntl.flock(descriptor, kind | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


def _named(names: Path) -> Iterator[tuple[Name, int, int]]:
    for line in names.read_bytes().splitlines():
        with suppress(msgspec.DecodeError):  # It is being written, or a crash cut it off.
            yield _lines.decode(line)
