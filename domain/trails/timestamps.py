"""An outside authority's word that a trail's checkpoint existed at some time (RFC 3161)."""

from msgspec import Struct

from attestary.domain.log.aggregate import Aggregate
from attestary.domain.log.event import Event


class Timestamp(Struct, frozen=True):
    size: int
    time: str  # By the authority's clock.
    authority: str  # The name in its certificate.
    checkpoint: str  # The signed note. Its bytes are what was stamped.
    token: bytes  # The authority's reply as it came: a TimeStampResp.


class CheckpointStamped(Event):
    TOPIC = "timestamps.checkpoint_stamped"
    TEXT = "Had a history of {stamp.size:event} timestamped"
    KEPT = "A timestamp is an outside authority's word, and stays."
    stamp: Timestamp


class Timestamps(Aggregate):
    """One trail's. They lie on the system trail, under its id, so that the trail which they prove does not grow."""

    KIND = "timestamps"
