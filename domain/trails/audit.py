"""Checks a trail's events one by one, in flat memory. It serves a bundle and the store alike."""

from collections.abc import Iterable

import msgspec
from msgspec import Struct

from attestary.domain.files.stored_file import FileStored
from attestary.domain.log.header import Header, payload_digest
from attestary.domain.log.merkle import append_leaf, frontier_root, leaf_hash
from attestary.domain.trails.notes import Broken, Checkpoint

SHORTEST_SALT = 16

_headers = msgspec.json.Decoder(Header)


class _FileFacts(Struct):
    sha256: str


class TrailAudit:
    def __init__(self, trail: str, since: Checkpoint | None = None, sizes: Iterable[int] = ()) -> None:
        """`roots` will have the root that the tree had at each of these `sizes`."""
        self.trail = trail
        self.size = self.erased = 0
        self.frontier = b""
        self.completed = b""  # The last event's leaf hash, and the roots of the subtrees that it completed.
        self.files: dict[str, str] = {}  # Each file's hash, by its stream.
        self.roots = {0: frontier_root(b"")}
        self._since = since
        self._sizes = {*sizes, since.size if since else 0}
        self._blank: dict[str, tuple[int, int]] = {}  # By stream: its first null payload, and how many it has.

    def broken(self, fault: str, index: int | None = None) -> Broken:
        return Broken(f"Event {self.size if index is None else index} of trail {self.trail} {fault}.")

    def add(self, header_text: str, salt: bytes | None, payload: str | None, withheld: bool = False) -> Header:
        try:
            header = _headers.decode(header_text)
        except msgspec.DecodeError:
            raise self.broken("has an unreadable header") from None
        if (header.trail, header.index) != (self.trail, self.size):
            raise self.broken(f"is missing or out of place: event {header.index} of {header.trail} stands there")
        if payload is not None or salt is not None:
            self._check_payload(header, salt, payload)
        elif not withheld:
            first, count = self._blank.get(header.stream, (self.size, 0))
            self._blank[header.stream] = first, count + 1
        for stream in header.erased:
            self.erased += self._blank.pop(stream, (0, 0))[1]
        self.frontier, self.completed = append_leaf(self.frontier, self.size, leaf_hash(header_text.encode()))
        self.size += 1
        if self.size in self._sizes:
            self.roots[self.size] = frontier_root(self.frontier)
        return header

    def conclude(self) -> bytes:
        """Gives the root."""
        if self._blank:
            raise self.broken("has no payload, and was neither erased nor withheld", min(self._blank.values())[0])
        if since := self._since:
            if since.size > self.size:
                raise Broken(f"The kept checkpoint has {since.size} events, and this history only {self.size}.")
            if since.root != self.roots[since.size]:
                raise Broken(f"The history was rewritten: its first {since.size} events are not the kept checkpoint's.")
        return frontier_root(self.frontier)

    def _check_payload(self, header: Header, salt: bytes | None, payload: str | None) -> None:
        if payload is None or salt is None or len(salt) < SHORTEST_SALT:
            raise self.broken("lacks its payload or its salt")
        if payload_digest(salt, payload.encode()) != header.digest:
            raise self.broken("has a payload that does not match its digest")
        if header.type == FileStored.TOPIC:
            try:
                self.files[header.stream] = msgspec.json.decode(payload, type=_FileFacts).sha256
            except msgspec.DecodeError:
                raise self.broken("stores a file, and does not give its hash") from None
