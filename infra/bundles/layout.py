"""What a bundle holds. docs/bundles.md specifies it."""

from typing import Annotated

from msgspec import Meta, Struct

from attestary.domain.trails.notes import KeyLink

CHECKPOINT, MANIFEST, EVENTS, README, FILES = "checkpoint", "manifest", "events.jsonl", "README.txt", "files/"
FORMAT = 1
MARK_SIZE = 4


class Line(Struct, forbid_unknown_fields=True, gc=False):
    index: int
    header: str
    salt: Annotated[str, Meta(pattern="^([0-9a-f]{2})+$")] | None
    payload: str | None


class Manifest(Struct):
    format: int
    checkpoint: str
    keys: list[KeyLink]
    files: list[str]
    withheld: list[int]
    readme: str  # Its hash.
    marks: bytes  # The start of each leaf hash. The root proves that a header changed; these tell which.


README_TEXT = b"""\
This is the history of one trail of an Attestary server.

  checkpoint     the signed size and Merkle root of the history
  manifest       the signed list of its keys, its files, and the events withheld from whoever asked for it
  events.jsonl   the events, one a line, oldest first
  files/         the files that the events stored, each named by its SHA-256

To check it, with no server and no network:

  attestary verify BUNDLE.zip --key KEY [--since CHECKPOINT]

Get KEY from the server's /trails/key, or from someone whom you trust: not from this bundle. With a CHECKPOINT that
you kept earlier, the check also proves that nothing before it was rewritten. Attestary's docs/bundles.md tells how to
write a verifier of your own.
"""
