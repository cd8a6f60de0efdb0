"""The auditor's folder: `keys/N.json`, `trails/ID/SIZE.checkpoint`, and a folder in `evidence` for each alarm."""

import tempfile
from collections.abc import Mapping
from datetime import UTC, datetime
from pathlib import Path
from urllib.parse import quote, unquote

import msgspec

from attestary.domain.errors import Invalid
from attestary.domain.trails.notes import KeyLink
from attestary.infra.durable_files import sync_folder, write_once


class WatchFolder:
    def __init__(self, path: Path) -> None:
        self._keys, self._trails, self._evidence = path / "keys", path / "trails", path / "evidence"
        for folder in self._keys, self._trails:
            folder.mkdir(parents=True, exist_ok=True)

    def keys(self) -> list[KeyLink]:
        newest = _highest(self._keys, ".json")
        try:
            return msgspec.json.decode(newest.read_bytes(), type=list[KeyLink]) if newest else []
        except (msgspec.DecodeError, UnicodeDecodeError):
            raise Invalid("damaged_records", f"{newest} is damaged.") from None

    def keep_keys(self, links: list[KeyLink]) -> None:
        _keep(self._keys / f"{len(links)}.json", msgspec.json.encode(links))

    def trails(self) -> list[str]:
        return [unquote(folder.name) for folder in self._trails.iterdir() if folder.is_dir()]

    def checkpoint(self, trail: str) -> str | None:
        newest = _highest(self._folder_of(trail), ".checkpoint")
        return newest.read_bytes().decode(errors="replace") if newest else None

    def keep_checkpoint(self, trail: str, size: int, note: str) -> None:
        _keep(self._folder_of(trail) / f"{size}.checkpoint", note.encode())

    def keep_evidence(self, files: Mapping[str, str]) -> str:
        self._evidence.mkdir(exist_ok=True)
        folder = Path(tempfile.mkdtemp(dir=self._evidence, prefix=f"{datetime.now(UTC):%Y%m%dT%H%M%SZ}-"))
        for name, text in files.items():
            _keep(folder / name, text.encode())
        return str(folder)

    def _folder_of(self, trail: str) -> Path:
        """The server chose the id, so it must not be able to name another folder."""
        return self._trails / quote(trail, safe="").replace(".", "%2E")


def _highest(folder: Path, suffix: str) -> Path | None:
    numbered = (file for file in folder.glob(f"*{suffix}") if file.stem.isdecimal())
    return max(numbered, key=lambda file: int(file.stem), default=None)


def _keep(path: Path, content: bytes) -> None:
    if not path.exists():
        path.parent.mkdir(exist_ok=True)
        write_once(path, content)
        sync_folder(path.parent.parent)
