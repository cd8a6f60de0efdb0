"""The store's keys. They lie in the database, wrapped by a key that only ATTESTARY_SECRET gives."""

import hashlib
import hmac
import os

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESGCM

from attestary.domain.errors import Unavailable
from attestary.infra.store.database import Database, Sql

KEY_SIZE = 32
NONCE_SIZE = 12
KEY_NAMES = ("tokens", "replies", "names", "files", "signing")


def seal(key: bytes, plain: bytes, context: str) -> bytes:
    """AES-256-GCM. The context is authenticated, so sealed bytes cannot be moved to another place."""
    nonce = os.urandom(NONCE_SIZE)
    return nonce + AESGCM(key).encrypt(nonce, plain, context.encode())


def unseal(key: bytes, sealed: bytes, context: str) -> bytes:
    return AESGCM(key).decrypt(sealed[:NONCE_SIZE], sealed[NONCE_SIZE:], context.encode())


class Keyring:
    def __init__(self, database: Database, secret: str) -> None:
        self._keys = database.maintain(lambda sql: _unwrap_keys(sql, secret))

    def __getitem__(self, name: str) -> bytes:
        return self._keys[name]

    def derived(self, purpose: str) -> bytes:
        """A key for one purpose, which needs no row of its own."""
        return hmac.digest(self._keys["names"], purpose.encode(), "sha256")

    def pseudonym(self, *parts: str | bytes) -> str:
        """A stable name for personal text that tells nothing to someone without the keyring."""
        digests = (hashlib.sha256(part.encode() if isinstance(part, str) else part).digest() for part in parts)
        return hmac.digest(self._keys["names"], b"".join(digests), "sha256")[:20].hex()


def _unwrap_keys(sql: Sql, secret: str) -> dict[str, bytes]:
    stored: dict[str, bytes] = dict(sql.rows("SELECT name, wrapped FROM keyring"))

    def keep(name: str, value: bytes) -> bytes:
        if name not in stored:
            sql.run("INSERT INTO keyring VALUES (?, ?)", [name, value])
        return stored.get(name, value)

    wrapper = _wrapper(secret, keep("salt", os.urandom(16)))
    return {name: _unwrap(wrapper, keep(name, seal(wrapper, os.urandom(KEY_SIZE), name)), name) for name in KEY_NAMES}


def rewrapped(stored: dict[str, bytes], old_secret: str, new_secret: str) -> dict[str, bytes]:
    """The keyring's rows, under another secret."""
    old, new = _wrapper(old_secret, stored["salt"]), _wrapper(new_secret, stored["salt"])
    return stored | {name: seal(new, _unwrap(old, stored[name], name), name) for name in KEY_NAMES if name in stored}


def _wrapper(secret: str, salt: bytes) -> bytes:
    """scrypt, because a person may have chosen the secret."""
    return hashlib.scrypt(secret.encode(), salt=salt, n=2**14, r=8, p=1, dklen=KEY_SIZE)


def _unwrap(wrapper: bytes, wrapped: bytes, name: str) -> bytes:
    try:
        return unseal(wrapper, wrapped, name)
    except InvalidTag:
        raise Unavailable(
            "wrong_secret",
            "This store's keys were made with another secret. Set ATTESTARY_SECRET to it, "
            "or put back the file `secret` in the data folder.",
        ) from None
