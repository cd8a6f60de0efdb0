import unicodedata
from functools import cache

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError

from attestary.domain.accounts.credentials import checked_password

# Argon2id with 19 MiB, two passes and one lane. Each hash names its own costs, so they can rise later.
_hasher = PasswordHasher(time_cost=2, memory_cost=19 * 1024, parallelism=1)


def hash_password(password: str) -> str:
    return _hasher.hash(_as_typed_anywhere(checked_password(password)))


def is_password(password: str, password_hash: str | None) -> bool:
    """With no hash it takes just as long, so the time does not tell whether an account exists."""
    try:
        return _hasher.verify(password_hash or _decoy(), _as_typed_anywhere(password)) and password_hash is not None
    except VerificationError:
        return False


@cache
def _decoy() -> str:
    return _hasher.hash("")


def _as_typed_anywhere(password: str) -> str:
    return unicodedata.normalize("NFKC", password)
