from attestary.api.area import Area
from attestary.api.services import Services
from attestary.api.trails import erasure, proofs, rollback, trails, undo
from attestary.commands.ports.followers import Follower
from attestary.domain.log.event import StreamsErased
from attestary.infra import scrubbing
from attestary.projections.files.files import files


def _followers(services: Services) -> list[Follower]:
    def finish_erasure(event: StreamsErased) -> None:
        services.scrubber.scrub([event.header.trail])

    return [Follower(scrubbing.FOLLOWER, StreamsErased, finish_erasure, delay_seconds=scrubbing.HEAD_START_SECONDS)]


AREA = Area(
    routes=[trails.route, undo.route, rollback.route, proofs.route, erasure.route],
    read_models=[files],
    followers=_followers,
)
