from pathlib import Path
from typing import Protocol

from attestary.domain.errors import Unavailable
from attestary.infra.durable_files import sync_folder, write_by_way_of


class Blobs(Protocol):
    """Opaque bytes under names that are never reused. A store that cannot be reached is `Unavailable`."""

    def put(self, name: str, content: bytes) -> None:
        """Returns once the bytes are durable."""

    def get(self, name: str) -> bytes | None: ...

    def delete(self, name: str) -> None: ...


def storage_unavailable(cause: object) -> Unavailable:
    return Unavailable("storage_unavailable", f"The file store cannot be used: {cause}.", retry_after=5)


class FolderBlobs:
    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def put(self, name: str, content: bytes) -> None:
        path = self._path(name)
        try:
            for folder in self._folder, path.parent:
                if not folder.is_dir():
                    folder.mkdir(0o700, exist_ok=True)
                    sync_folder(folder.parent)
            write_by_way_of(_draft_of(path), path, content)
        except OSError as error:
            raise storage_unavailable(error.strerror) from error

    def get(self, name: str) -> bytes | None:
        try:
            return self._path(name).read_bytes()
        except FileNotFoundError:
            return None
        except OSError as error:
            raise storage_unavailable(error.strerror) from error

    def delete(self, name: str) -> None:
        try:
            for path in self._path(name), _draft_of(self._path(name)):
                path.unlink(missing_ok=True)
        except OSError as error:
            raise storage_unavailable(error.strerror) from error

    def _path(self, name: str) -> Path:
        return self._folder / name[:2] / name


def _draft_of(path: Path) -> Path:
    """It is named for its blob, so that deleting the blob finds what a killed writer left."""
    return path.with_name(f".draft-{path.name}")
