from hashlib import sha256

from msgspec import Struct

SYSTEM_TRAIL = "system"


class Header(Struct, omit_defaults=True, gc=False):
    """The part of an event that is a Merkle leaf. It outlives erasure, so it holds no personal text."""

    trail: str
    index: int
    stream: str
    version: int
    type: str
    schema: int
    time: str
    actor: str
    change: str
    digest: str
    undoes: str = ""  # The change that this event helps to undo.
    erased: tuple[str, ...] = ()  # The streams that this event erased.

    @property
    def key(self) -> str:
        """What ends its stream's name: the id of a comment, a file or a job."""
        return self.stream.rpartition(":")[2]


def payload_digest(salt: bytes, payload: bytes) -> str:
    return sha256(salt + payload).hexdigest()
