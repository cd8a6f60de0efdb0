import os
from base64 import b32encode
from hmac import compare_digest

from cryptography.hazmat.primitives.hashes import SHA1
from cryptography.hazmat.primitives.twofactor.totp import TOTP

from attestary.commands.ports.credentials import AuthenticatorKey
from attestary.domain.times import unix_seconds
from attestary.infra.store.keyring import seal, unseal

PERIOD_SECONDS = 30
_KEY_SIZE = 20
_SEALED_AS = "authenticator"


class TotpAuthenticators:
    def __init__(self, sealing_key: bytes) -> None:
        self._sealing_key = sealing_key

    def new_key(self, email: str) -> AuthenticatorKey:
        key = os.urandom(_KEY_SIZE)
        return AuthenticatorKey(
            secret=b32encode(key).decode(),
            uri=_totp(key).get_provisioning_uri(email, "Attestary"),
            sealed=seal(self._sealing_key, key, _SEALED_AS).hex(),
        )

    def period_of(self, code: str, sealed_key: str, now: str) -> int | None:
        totp = _totp(unseal(self._sealing_key, bytes.fromhex(sealed_key), _SEALED_AS))
        current = unix_seconds(now) // PERIOD_SECONDS
        nearby = current + 1, current, current - 1
        return next((one for one in nearby if compare_digest(totp.generate(one * PERIOD_SECONDS), code.encode())), None)


def _totp(key: bytes) -> TOTP:
    """Six digits of SHA-1, which is all that some apps can do."""
    return TOTP(key, 6, SHA1(), PERIOD_SECONDS)
