"""What a bundle holds. docs/bundles.md specifies it."""

from typing import Annotated

from msgspec import UNSET, Meta, Struct, UnsetType

from attestary.domain.trails.notes import KeyLink

CHECKPOINT, MANIFEST, EVENTS, README, FILES = "checkpoint", "manifest", "events.jsonl", "README.txt", "files/"
ACTORS, TIMESTAMPS = "actors.json", "timestamps/"
NEWEST_FORMAT = 2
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
    # Only in format 2.
    actors: str | UnsetType = UNSET  # Its hash.
    timestamps: list[tuple[str, str]] | UnsetType = UNSET  # The hashes of each one's checkpoint and token.


def timestamp_members(number: int) -> tuple[str, str]:
    """The checkpoint that was stamped, and the token. Numbers count from 1."""
    return f"{TIMESTAMPS}{number}.checkpoint", f"{TIMESTAMPS}{number}.tsr"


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

README_ANNEX = b"""
This bundle has format 2, which adds:

  actors.json    the name that the server had for each actor when the bundle was made
  timestamps/    earlier checkpoints, each with an outside authority's RFC 3161 timestamp

To check who gave the timestamps, add --tsa-root ROOT.pem, with a root certificate that you got from the authority.
OpenSSL can check one too:

  openssl ts -verify -data timestamps/1.checkpoint -in timestamps/1.tsr -CAfile ROOT.pem
"""
