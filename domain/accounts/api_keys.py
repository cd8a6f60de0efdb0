from dataclasses import field
from hashlib import sha256

from attestary.domain.errors import Conflict, Forbidden, NotFound
from attestary.domain.log.aggregate import Aggregate
from attestary.domain.log.event import Event
from attestary.domain.texts import one_line

KEY_PREFIX = "sk_attestary_"
MOST_KEYS = 100


def token_hash(token: str) -> str:
    """Our tokens are long and random, so a fast hash guards them well."""
    return sha256(token.encode()).hexdigest()


class KeyIssued(Event):
    """Its secret is the key's hash."""

    TOPIC = "keys.issued"
    TEXT = "Created the API key “{name}”"
    key_id: str
    name: str
    prefix: str
    for_workspace: bool

    def apply(self, keys: "ApiKeys") -> None:
        keys.names[self.key_id] = self.name


class KeyRevoked(Event):
    TOPIC = "keys.revoked"
    TEXT = "Revoked the API key “{name}”"
    ENDS_CREDENTIALS = True
    key_id: str
    name: str

    def apply(self, keys: "ApiKeys") -> None:
        del keys.names[self.key_id]


class ApiKeys(Aggregate):
    """The live keys of one account or one workspace."""

    KIND = "keys"

    names: dict[str, str] = field(default_factory=dict)

    def issue(self, key_id: str, key: str, name: str | None, for_workspace: bool) -> None:
        prefix = key[: len(KEY_PREFIX) + 6]
        name = one_line(name, "A key's name", 100) if name and name.strip() else f"Key {prefix[-6:]}"
        if len(self.names) >= MOST_KEYS:
            refusal = Conflict if for_workspace else Forbidden  # As the contract has it for each.
            raise refusal("too_many_keys", f"At most {MOST_KEYS} keys can be live. Revoke one first.")
        if for_workspace and name in self.names.values():
            raise Conflict("key_name_taken", f"The organisation already has a key named “{name}”.")
        self.record(KeyIssued(key_id, name, prefix, for_workspace), token_hash(key))

    def revoke(self, key_id: str) -> None:
        if key_id not in self.names:
            raise NotFound("key_not_found", "There is no live key with this id.")
        self.record(KeyRevoked(key_id, self.names[key_id]))
