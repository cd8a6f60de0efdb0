import fcntl
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from attestary.domain.errors import Unavailable
from attestary.infra.durable_files import sync_folder

_PREFIX, _DRAFT = ".draft-", "draft"


@contextmanager
def whole_file(path: Path) -> Iterator[IO[bytes]]:
    """A private file that takes its name only once it is whole and on disk."""
    _sweep_drafts(path.parent)
    try:
        with tempfile.TemporaryDirectory(dir=path.parent, prefix=_PREFIX) as folder:
            draft = Path(folder, "unlocked")
            draft.touch(0o600)
            with draft.open("wb") as file:
                with suppress(OSError):  # Where there are no locks, there is no sweep either.
                    fcntl.flock(file, fcntl.LOCK_EX)
                draft = draft.rename(draft.with_name(_DRAFT))
                yield file
                file.flush()
                os.fsync(file.fileno())
                draft.replace(path)
        sync_folder(path.parent)
    except OSError as error:
        raise Unavailable("cannot_write", f"{path} cannot be written: {error.strerror}.") from error


def _sweep_drafts(folder: Path) -> None:
    """A draft that nobody has locked was left by a process that was killed."""
    with suppress(OSError):
        for draft in list(folder.glob(f"{_PREFIX}*/{_DRAFT}")):
            with suppress(OSError), draft.open("r+b") as file:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                draft.unlink()
                draft.parent.rmdir()
