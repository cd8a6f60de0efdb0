from attestary.domain.log.aggregate import Aggregate
from attestary.domain.log.event import Event


class SigningKeyRotated(Event):
    TOPIC = "signing.key_rotated"
    TEXT = "Replaced the signing key"
    key: str
    endorsement: str


class Signing(Aggregate):
    """The public record of the store's signing keys."""

    KIND = "signing"
