"""Verifies a bundle with no server and no store."""

import hashlib
import zipfile
import zlib
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import msgspec
from cryptography.x509 import Certificate

from attestary.domain.trails.audit import TrailAudit
from attestary.domain.trails.notes import Broken, Checkpoint, VerifierKey, split_note, succession
from attestary.infra.bundles import layout
from attestary.infra.bundles.timestamps import VerifiedTimestamp, verify_timestamp
from attestary.infra.timestamps.tokens import LARGEST_TOKEN

LARGEST_MANIFEST = 256 * 2**20
LONGEST_LINE = 128 * 2**20

_lines = msgspec.json.Decoder(layout.Line)
_UNREADABLE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, OSError, ValueError)


class Verified(NamedTuple):
    checkpoint: Checkpoint
    key: VerifierKey
    erased: int
    withheld: int
    files: int
    timestamps: Sequence[VerifiedTimestamp] = ()


def verify_bundle(
    path: Path, trusted: VerifierKey | None, since_note: str | None, tsa_roots: Sequence[Certificate] = ()
) -> Verified:
    """With no `tsa_roots`, anyone may have signed the timestamps."""
    try:
        with zipfile.ZipFile(path) as bundle:
            return _verify(bundle, trusted, since_note, tsa_roots)
    except _UNREADABLE as error:
        raise Broken(f"{path} is not a readable bundle: {getattr(error, 'strerror', None) or error}.") from None


def _verify(
    bundle: zipfile.ZipFile, trusted: VerifierKey | None, since_note: str | None, tsa_roots: Sequence[Certificate]
) -> Verified:
    manifest, keys = _signed_manifest(bundle)
    if trusted and trusted not in keys:
        raise Broken("The bundle's signature is not by the given key, nor by a successor of it.")
    note = _text(bundle, layout.CHECKPOINT)
    checkpoint = Checkpoint.read(note, keys[-1:], "The bundle's checkpoint")
    if note != manifest.checkpoint:
        raise Broken("The bundle's checkpoint is not the one in its manifest.")
    since = None if since_note is None else Checkpoint.read(since_note, keys, "The kept checkpoint")
    if since and since.origin != checkpoint.origin:
        raise Broken(f"The kept checkpoint is of trail {since.trail}, and the bundle of {checkpoint.trail}.")

    timestamps = [
        verify_timestamp(number, *_timestamp_parts(bundle, number), keys=keys, tsa_roots=tsa_roots)
        for number, _ in enumerate(manifest.timestamps or (), start=1)
    ]
    audit = TrailAudit(checkpoint.trail, since, sizes=[one.checkpoint.size for one in timestamps])
    _check_events(bundle, manifest, audit, checkpoint.size)
    if audit.conclude() != checkpoint.root:
        raise Broken("The events do not give the checkpoint's root.")
    _check_files(bundle, manifest, set(audit.files.values()))
    for number, stamped, _, _ in timestamps:
        if (stamped.origin, stamped.root) != (checkpoint.origin, audit.roots.get(stamped.size)):
            raise Broken(f"Timestamp {number} stamps a checkpoint that this history does not extend.")
    return Verified(
        checkpoint=checkpoint,
        key=keys[-1],
        erased=audit.erased,
        withheld=len(manifest.withheld),
        files=len(manifest.files),
        timestamps=timestamps,
    )


def _timestamp_parts(bundle: zipfile.ZipFile, number: int) -> tuple[bytes, bytes]:
    checkpoint, token = layout.timestamp_members(number)
    return _content(bundle, checkpoint, LARGEST_TOKEN), _content(bundle, token, LARGEST_TOKEN)


def _signed_manifest(bundle: zipfile.ZipFile) -> tuple[layout.Manifest, list[VerifierKey]]:
    note = _text(bundle, layout.MANIFEST)
    try:
        manifest = msgspec.json.decode(split_note(note)[0], type=layout.Manifest)
    except msgspec.DecodeError as error:
        raise Broken(f"The manifest is unreadable: {error}.") from None
    keys = succession(manifest.keys)
    if not (keys and keys[-1].signed(note)):
        raise Broken("The manifest has no valid signature.")
    if manifest.format > layout.NEWEST_FORMAT:
        raise Broken(f"The bundle has format {manifest.format}. Upgrade Attestary to verify it.")
    return manifest, keys


def _check_events(bundle: zipfile.ZipFile, manifest: layout.Manifest, audit: TrailAudit, size: int) -> None:
    withheld = set(manifest.withheld)
    with bundle.open(_member(bundle, layout.EVENTS)) as events:
        while text := events.readline(LONGEST_LINE):
            index = audit.size
            if index == size:
                raise audit.broken("lies past the checkpoint")
            try:
                line = _lines.decode(text)
            except (msgspec.DecodeError, UnicodeDecodeError):
                raise audit.broken("is unreadable") from None
            if line.index != index:
                raise audit.broken(f"is missing or out of place: event {line.index} stands there")
            audit.add(line.header, bytes.fromhex(line.salt) if line.salt else None, line.payload, index in withheld)
            start = index * layout.MARK_SIZE
            if audit.completed[: layout.MARK_SIZE] != manifest.marks[start : start + layout.MARK_SIZE]:
                raise audit.broken("has an altered header", index)
    if audit.size < size:
        raise audit.broken("is missing")


def _check_files(bundle: zipfile.ZipFile, manifest: layout.Manifest, stored: set[str]) -> None:
    if odd := stored.symmetric_difference(manifest.files):
        raise Broken(f"The manifest and the events disagree about the file {min(odd)}.")
    hashes = {layout.FILES + file_hash: file_hash for file_hash in manifest.files} | {layout.README: manifest.readme}
    if manifest.actors:
        hashes[layout.ACTORS] = manifest.actors
    for number, pair in enumerate(manifest.timestamps or (), start=1):
        hashes.update(zip(layout.timestamp_members(number), pair, strict=True))
    for name, wanted in hashes.items():
        with bundle.open(_member(bundle, name)) as file:
            if hashlib.file_digest(file, "sha256").hexdigest() != wanted:  # type: ignore[call-overload]
                raise Broken(f"The file {name} was altered.")
    expected = Counter([*hashes, layout.CHECKPOINT, layout.MANIFEST, layout.EVENTS, layout.FILES])
    if manifest.format > 1:
        expected[layout.TIMESTAMPS] = 1  # A folder's own entry, which zipping the bundle again adds.
    if strays := Counter(bundle.namelist()) - expected:
        raise Broken(f"The bundle holds {min(strays)!r} twice, or without listing it.")


def _member(bundle: zipfile.ZipFile, name: str) -> zipfile.ZipInfo:
    try:
        return bundle.getinfo(name)
    except KeyError:
        raise Broken(f"The file {name} is missing from the bundle.") from None


def _text(bundle: zipfile.ZipFile, name: str) -> str:
    return _content(bundle, name, LARGEST_MANIFEST).decode(errors="replace")


def _content(bundle: zipfile.ZipFile, name: str, largest: int) -> bytes:
    member = _member(bundle, name)
    if member.file_size > largest:
        raise Broken(f"The file {name} is too large to be real.")
    return bundle.read(member)
