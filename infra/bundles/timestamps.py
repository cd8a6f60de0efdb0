"""Checks the timestamps of a format 2 bundle."""

from collections.abc import Sequence
from typing import NamedTuple

from cryptography.x509 import Certificate

from attestary.domain.trails.notes import Broken, Checkpoint, VerifierKey
from attestary.infra.timestamps.certificates import leads_to_a_root
from attestary.infra.timestamps.tokens import read_token


class VerifiedTimestamp(NamedTuple):
    number: int
    checkpoint: Checkpoint
    time: str
    authority: str


def verify_timestamp(
    number: int, note: bytes, reply: bytes, *, keys: list[VerifierKey], tsa_roots: Sequence[Certificate]
) -> VerifiedTimestamp:
    """All but that the history extends its checkpoint, which only the events can show."""
    checkpoint = Checkpoint.read(note.decode(errors="replace"), keys, f"The checkpoint of timestamp {number}")
    token = read_token(reply, note, f"Timestamp {number}")
    if tsa_roots and not leads_to_a_root(token.signer, issuers=token.certificates, roots=tsa_roots, time=token.time):
        raise Broken(f"Timestamp {number} is signed by {token.authority}, whose certificate leads to no given root.")
    return VerifiedTimestamp(number=number, checkpoint=checkpoint, time=token.time_text, authority=token.authority)
