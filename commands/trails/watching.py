"""Watches a server from outside. Each checkpoint must extend the last one that was kept."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

import msgspec

from attestary.commands.ports.watching import WatchedServer, WatchRecords
from attestary.domain.errors import Invalid, Unavailable
from attestary.domain.log.merkle import is_consistent
from attestary.domain.trails.notes import Broken, Checkpoint, KeyLink, VerifierKey, succession


class Finding(NamedTuple):
    kind: Literal["sound", "alarm", "unchecked"]
    text: str


class Watch:
    def __init__(self, server: WatchedServer, records: WatchRecords, trusted: VerifierKey | None) -> None:
        """With no `trusted` key, it trusts the one that it sees first."""
        self._server = server
        self._records = records
        self._trusted = trusted
        self._links: list[KeyLink] = []
        self._keys: list[VerifierKey] = []
        self._evidence: dict[str, str] = {}  # What the check in hand has seen, by the name of its file.

    def look(self, trails: Sequence[str]) -> Iterator[Finding]:
        """At these trails, or else at all that are kept and all that the server lists."""
        try:
            self._evidence = {}
            yield from self._follow_keys()
            trails = trails or sorted({*self._records.trails(), *self._server.trails()})
        except Broken as fault:
            yield self._alarm(fault.message)
            return
        except Unavailable as outage:
            yield Finding("unchecked", outage.message)
            return
        for trail in trails:
            yield from self._look_at(trail)

    def _look_at(self, trail: str) -> Iterator[Finding]:
        self._evidence = {}
        try:
            note = self._server.checkpoint(trail)
            if note is not None and not self._keys[-1].signed(note):
                self._evidence["offered.checkpoint"] = note
                yield from self._follow_keys()  # It may have been replaced a moment ago.
            yield Finding("sound", f"Trail {trail}: {self._check(trail, note)}")
        except Broken as fault:
            yield self._alarm(f"Trail {trail}: {fault.message}")
        except Unavailable as outage:
            yield Finding("unchecked", f"Trail {trail}: {outage.message}")

    def _follow_keys(self) -> Iterator[Finding]:
        kept, offered = self._records.keys(), self._server.keys()
        self._links = kept
        self._evidence["offered-keys.json"] = msgspec.json.encode(offered).decode()
        keys = succession(offered)
        if not keys or offered[: len(kept)] != kept:
            raise Broken("The server's key is not the pinned one, and was not endorsed by it.")
        if self._trusted and self._trusted not in keys:
            raise Broken("The server's key is not the given one, and was not endorsed by it.")
        self._links, self._keys = offered, keys
        if offered == kept:
            return
        self._records.keep_keys(offered)
        if kept:
            yield Finding("sound", f"The pinned key has endorsed a new one: {keys[-1]}")
        else:
            advice = "" if self._trusted else " It came from the server itself: compare it with one that you trust."
            yield Finding("sound", f"Pinned the key {keys[-1]}.{advice}")

    def _check(self, trail: str, note: str | None) -> str:
        kept = self._kept(trail)
        if note is None and kept is None:
            raise Unavailable("not_found", "There is no such trail, or this credential may not read it.")
        if note is None:
            raise Broken("It has vanished: it was removed or erased, or this credential may no longer read it.")
        self._evidence["offered.checkpoint"] = note
        offered = Checkpoint.read(note, self._keys[-1:], "What the server sent")
        if offered.origin != f"{self._keys[-1].name}/{trail}":
            raise Broken("The server sent the checkpoint of another trail.")
        if kept:
            self._require_extension(kept, offered)
        self._records.keep_checkpoint(trail, offered.size, note)
        if kept is None:
            return f"{offered.size} events. This is its first checkpoint."
        return f"{offered.size} events, " + ("as before." if offered == kept else f"which extend the {kept.size} kept.")

    def _kept(self, trail: str) -> Checkpoint | None:
        if (note := self._records.checkpoint(trail)) is None:
            return None
        self._evidence["kept.checkpoint"] = note
        try:
            return Checkpoint.read(note, self._keys, f"The kept checkpoint of trail {trail}")
        except Broken as fault:
            raise Invalid("damaged_records", f"{fault.message} The folder is damaged.") from None

    def _require_extension(self, kept: Checkpoint, offered: Checkpoint) -> None:
        if offered.size < kept.size:
            raise Broken(f"The history has shrunk from {kept.size} events to {offered.size}.")
        if offered == kept or kept.size == 0:
            return
        proof = [] if offered.size == kept.size else self._server.consistency_proof(kept.trail, kept.size, offered.size)
        if proof is None:
            raise Broken(f"The server signed for {offered.size} events, and now says that it has no such history.")
        self._evidence["proof.json"] = msgspec.json.encode(proof).decode()
        if not is_consistent(kept.size, kept.root, offered.size, offered.root, proof):
            raise Broken(f"The history was rewritten: its first {kept.size} events are not the kept checkpoint's.")

    def _alarm(self, text: str) -> Finding:
        pinned = msgspec.json.encode(self._links).decode()
        place = self._records.keep_evidence({**self._evidence, "pinned-keys.json": pinned, "finding.txt": f"{text}\n"})
        return Finding("alarm", f"{text} The evidence is in {place}")
