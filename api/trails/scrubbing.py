"""The second half of an erasure: what cannot be done in its transaction."""

from attestary.api.services import Services
from attestary.commands.ports.followers import Follower
from attestary.domain.log.event import StreamsErased
from attestary.infra.crossref.client import CACHE_PREFIX

FOLLOWER = "scrub"
HEAD_START_SECONDS = 3  # Of the request that erased. The follower is for when that was cut off.


def scrub(services: Services, change: str) -> None:
    """Returns once the erased bytes are gone. It can be run again."""
    headers = [header for header, _ in services.store.read(lambda reader: reader.entries_of(change))]
    for stream in (stream for header in headers for stream in header.erased):
        if stream.startswith("file:"):
            services.files.blobs.delete(stream.rpartition(":")[2])
    services.scratch.drop_all(CACHE_PREFIX)  # It cannot be told whose references those were.
    services.store.scrub()
    services.deliveries.cancel(FOLLOWER, [(header.trail, header.index) for header in headers])


def resume_erasure(services: Services) -> Follower:
    return Follower(FOLLOWER, StreamsErased, lambda event: scrub(services, event.header.change), HEAD_START_SECONDS)
