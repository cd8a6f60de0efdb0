"""Signed notes and checkpoints, as C2SP's signed-note and tlog-checkpoint define them, with Ed25519."""

import re
from base64 import b64decode, b64encode
from collections.abc import Iterable, Sequence
from contextlib import suppress
from hashlib import sha256
from typing import NamedTuple, Self

from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey

from attestary.domain.errors import Refusal

_ED25519 = b"\x01"
_SUCCESSOR = "attestary successor key\n"
_CHECKPOINT = re.compile(r"([^\n]+)\n(0|[1-9][0-9]{0,18})\n([A-Za-z0-9+/]{43}=)\n")


class Broken(Refusal):
    """A check failed. The message names the first thing that is wrong."""

    def __init__(self, message: str) -> None:
        super().__init__("verification_failed", message)


def base64(data: bytes) -> str:
    return b64encode(data).decode()


class VerifierKey(NamedTuple):
    name: str
    public: bytes

    @classmethod
    def parse(cls, text: str) -> Self:
        with suppress(ValueError):
            name, _, encoded = text.strip().split("+", 2)
            key = cls(name, b64decode(encoded, validate=True)[1:])
            if len(key.public) == 32 and str(key) == text.strip():
                return key
        raise Broken("The verifier key is not a C2SP Ed25519 key: name+id+base64.")

    @property
    def id(self) -> bytes:
        return sha256(f"{self.name}\n".encode() + _ED25519 + self.public).digest()[:4]

    def __str__(self) -> str:
        return f"{self.name}+{self.id.hex()}+{base64(_ED25519 + self.public)}"

    def signed(self, note: str) -> bool:
        text, signatures = split_note(note)
        for line in signatures.splitlines():
            with suppress(ValueError, InvalidSignature):
                signature = b64decode(line.rpartition(" ")[2], validate=True)
                if line == _signature_line(self, signature[4:]):
                    Ed25519PublicKey.from_public_bytes(self.public).verify(signature[4:], text.encode())
                    return note.endswith("\n")
        return False


class Signer:
    def __init__(self, name: str, seed: bytes) -> None:
        self._private = Ed25519PrivateKey.from_private_bytes(seed)
        self.key = VerifierKey(name, self._private.public_key().public_bytes_raw())

    def sign(self, text: str) -> str:
        return f"{text}\n{_signature_line(self.key, self._private.sign(text.encode()))}\n"

    def endorse(self, successor: VerifierKey) -> str:
        return self.sign(f"{_SUCCESSOR}{successor}\n")


class KeyLink(NamedTuple):
    """One of a store's keys, with the note in which the key before it named it. The first has none."""

    key: str
    endorsement: str | None


class Checkpoint(NamedTuple):
    origin: str  # The key's name, a slash, and the trail.
    size: int
    root: bytes

    @classmethod
    def read(cls, note: str, keys: Iterable[VerifierKey], what: str) -> Self:
        parts = _CHECKPOINT.fullmatch(split_note(note)[0])
        if not parts:
            raise Broken(f"{what} is not a checkpoint.")
        if not any(key.signed(note) for key in keys):
            raise Broken(f"{what} has no valid signature of this store's key.")
        return cls(parts[1], int(parts[2]), b64decode(parts[3]))

    @property
    def trail(self) -> str:
        return self.origin.rpartition("/")[2]

    def __str__(self) -> str:
        return f"{self.origin}\n{self.size}\n{base64(self.root)}\n"


def split_note(note: str) -> tuple[str, str]:
    """The text, and the signature lines."""
    text, _, signatures = note.rpartition("\n\n")
    return f"{text}\n", signatures


def succession(links: Sequence[KeyLink]) -> list[VerifierKey]:
    """The keys, oldest first, if each was endorsed by the one before it."""
    keys = [VerifierKey.parse(link.key) for link in links]
    for earlier, key, (_, note) in zip(keys, keys[1:], links[1:], strict=False):
        if not (note and split_note(note)[0] == f"{_SUCCESSOR}{key}\n" and earlier.signed(note)):
            raise Broken(f"The key {key} was not endorsed by the key before it.")
    return keys


def _signature_line(key: VerifierKey, signature: bytes) -> str:
    return f"— {key.name} {base64(key.id + signature)}"
