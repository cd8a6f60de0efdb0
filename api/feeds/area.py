from functools import partial

from attestary.api.area import Area
from attestary.api.feeds import feed
from attestary.api.feeds import webhooks as webhook_routes
from attestary.api.services import Services
from attestary.commands.feeds.delivering import start_due_turns
from attestary.infra.background import PeriodicTask
from attestary.infra.lanes import ThreadLanes
from attestary.projections.feeds.positions import erased_documents, feed_runs, feed_trails
from attestary.projections.feeds.webhooks import webhook_attempts, webhook_progress, webhooks


def _tasks(services: Services) -> list[PeriodicTask]:
    deliver = partial(start_due_turns, services.store, sender=services.webhooks, lanes=ThreadLanes())
    return [PeriodicTask(name="webhooks", seconds=0.5, run=deliver, threads=1)]


AREA = Area(
    routes=[feed.route, webhook_routes.route],
    read_models=[feed_runs, feed_trails, erased_documents, webhooks, webhook_progress, webhook_attempts],
    tasks=_tasks,
)
