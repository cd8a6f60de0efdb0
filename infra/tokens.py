import time
from functools import lru_cache
from typing import Any

import jwt

from attestary.commands.ports.credentials import Purpose
from attestary.domain.errors import Unauthenticated


class JwtTokens:
    """Signed JWTs. Each names its purpose, so one kind cannot stand in for another."""

    def __init__(self, key: bytes) -> None:
        self._key = key
        # A client sends one token many times. Its expiry and its session are still checked each time.
        self._verified = lru_cache(maxsize=4096)(self._verify)

    def sign(self, purpose: Purpose, subject: str, expires_at: int, **claims: object) -> str:
        standard = {"sub": subject, "type": purpose, "iat": int(time.time()), "exp": expires_at}
        return jwt.encode(claims | standard, self._key, "HS256")

    def read(self, purpose: Purpose, token: str) -> dict[str, Any]:
        try:
            claims = self._verified(token)
        except jwt.InvalidTokenError:
            claims = {}
        if claims.get("type") != purpose:
            raise Unauthenticated("invalid_token", f"This is not a valid {purpose} token of this server.")
        if claims["exp"] <= time.time():
            raise Unauthenticated("token_expired", f"This {purpose} token has expired.")
        return claims

    def _verify(self, token: str) -> dict[str, Any]:
        # Another host's clock may run ahead of ours, so `iat` proves nothing.
        return jwt.decode(token, self._key, ["HS256"], {"verify_exp": False, "verify_iat": False})
