from functools import partial

from attestary.api.area import Area
from attestary.api.services import Services
from attestary.api.trails import erasure, proofs, rollback, timestamps, trails, undo
from attestary.commands.ports.followers import Follower
from attestary.commands.trails.timestamps import stamp_grown_trails
from attestary.domain.log.event import StreamsErased
from attestary.infra import scrubbing
from attestary.infra.background import PeriodicTask
from attestary.projections.files.files import files
from attestary.projections.trails import timestamps as stamped


def _followers(services: Services) -> list[Follower]:
    def finish_erasure(event: StreamsErased) -> None:
        services.scrubber.scrub([event.header.trail])

    return [Follower(scrubbing.FOLLOWER, StreamsErased, finish_erasure, delay_seconds=scrubbing.HEAD_START_SECONDS)]


def _tasks(services: Services) -> list[PeriodicTask]:
    if services.time_authority is None:
        return []
    stamp = partial(stamp_grown_trails, services.store, signing=services.signing, authority=services.time_authority)
    return [PeriodicTask(name="timestamps", seconds=3600, run=stamp, threads=1)]


AREA = Area(
    routes=[trails.route, undo.route, rollback.route, proofs.route, timestamps.route, erasure.route],
    read_models=[files, stamped.timestamps, stamped.latest_timestamps],
    followers=_followers,
    tasks=_tasks,
)
