import zipfile
from collections.abc import Iterator
from hashlib import sha256

import msgspec

from attestary.commands.ports.trails import Annex, Shows
from attestary.domain.errors import Conflict
from attestary.domain.log.header import Header
from attestary.domain.trails.notes import Checkpoint, KeyLink, Signer
from attestary.domain.trails.timestamps import Timestamp
from attestary.infra.bundles import layout
from attestary.infra.files.vault import Vault, file_of
from attestary.infra.store.database import Database
from attestary.infra.store.raw import StoredEvent, stored_page

_headers = msgspec.json.Decoder(Header)
_lines = msgspec.json.Encoder()


class _Pipe:
    """What a zip is written to, so that it can be sent as it is made."""

    def __init__(self) -> None:
        self._chunks: list[bytes] = []

    def write(self, data: bytes) -> int:
        self._chunks.append(bytes(data))
        return len(data)

    def flush(self) -> None:
        """There is nothing to flush to."""

    def close(self) -> None:
        """The last chunk is still to be drained."""

    def drain(self) -> bytes:
        chunks, self._chunks = self._chunks, []
        return b"".join(chunks)


class BundleWriter:
    """Holds no connection between chunks, so a slow download costs the database nothing."""

    def __init__(self, database: Database, vault: Vault, trail: str, size: int, shows: Shows) -> None:
        self._database = database
        self._vault = vault
        self._trail = trail
        self._size = size
        self._shows = shows
        self._withheld: list[int] = []
        self._marks = bytearray()
        self._actors: set[str] = set()
        self._files: dict[str, StoredEvent] = {}

    def chunks(self, checkpoint: str, signer: Signer, keys: list[KeyLink], annex: Annex | None) -> Iterator[bytes]:
        pipe, readme = _Pipe(), layout.README_TEXT + (layout.README_ANNEX if annex else b"")
        with zipfile.ZipFile(pipe, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as bundle:
            bundle.writestr(layout.README, readme)
            bundle.writestr(layout.CHECKPOINT, checkpoint)
            with bundle.open(layout.EVENTS, "w", force_zip64=True) as events:
                for page in self._pages(0, self._size):
                    events.write(_lines.encode_lines([self._line(row) for row in page]))
                    yield pipe.drain()
            for file_hash, row in self._files.items():
                bundle.writestr(layout.FILES + file_hash, self._vault.open(file_of(row)))
                yield pipe.drain()
            manifest = layout.Manifest(
                format=2 if annex else 1,
                checkpoint=checkpoint,
                keys=keys,
                files=sorted(self._files),
                withheld=self._withheld,
                readme=sha256(readme).hexdigest(),
                marks=bytes(self._marks),
            )
            if annex:
                names = {actor: annex.name_of(actor) for actor in sorted(self._actors)}
                manifest.actors, manifest.timestamps = _add(bundle, layout.ACTORS, msgspec.json.encode(names)), []
                for number, timestamp in enumerate(annex.timestamps, start=1):
                    manifest.timestamps.append(_add_timestamp(bundle, number, timestamp))
                    yield pipe.drain()
            self._require_no_erasure_since()
            bundle.writestr(layout.MANIFEST, signer.sign(f"{msgspec.json.encode(manifest).decode()}\n"))
        yield pipe.drain()

    def _pages(self, start: int, end: int) -> Iterator[list[StoredEvent]]:
        while start < end:
            with self._database.connect() as sql:
                page = stored_page(sql, self._trail, start, end)
            if not page:
                return
            yield page
            start = page[-1].idx + 1

    def _line(self, row: StoredEvent) -> layout.Line:
        self._marks += row.subtrees[: layout.MARK_SIZE]
        self._actors.add(row.actor)
        if row.payload is not None and not self._shows(_headers.decode(row.header)):
            self._withheld.append(row.idx)
            return layout.Line(row.idx, row.header, None, None)
        if row.payload is not None and row.stream.startswith("file:"):
            self._files[file_of(row).sha256] = row
        return layout.Line(row.idx, row.header, row.salt.hex() if row.salt else None, row.payload)

    def _require_no_erasure_since(self) -> None:
        """Its record would lie past the checkpoint, so the bundle would not verify."""
        if any(row.stream.startswith("erasure:") for page in self._pages(self._size, 2**62) for row in page):
            raise Conflict("erased_meanwhile", "Part of the trail was erased while it was exported. Export it again.")


def _add(bundle: zipfile.ZipFile, name: str, content: bytes) -> str:
    """Gives its hash."""
    bundle.writestr(name, content)
    return sha256(content).hexdigest()


def _add_timestamp(bundle: zipfile.ZipFile, number: int, timestamp: Timestamp) -> tuple[str, str]:
    checkpoint, token = layout.timestamp_members(number)
    return _add(bundle, checkpoint, timestamp.checkpoint.encode()), _add(bundle, token, timestamp.token)


class StoreBundles:
    def __init__(self, database: Database, vault: Vault) -> None:
        self._database = database
        self._vault = vault

    def chunks(
        self,
        trail: str,
        checkpoint: Checkpoint,
        *,
        signer: Signer,
        keys: list[KeyLink],
        shows: Shows,
        annex: Annex | None,
    ) -> Iterator[bytes]:
        writer = BundleWriter(self._database, self._vault, trail, checkpoint.size, shows)
        return writer.chunks(signer.sign(str(checkpoint)), signer, keys, annex)
