from attestary.api.area import Area
from attestary.api.service import debug, health, metrics
from attestary.api.services import Services
from attestary.infra.background import PeriodicTask

SWEEP_SECONDS = 300


def _tasks(services: Services) -> list[PeriodicTask]:
    return [
        PeriodicTask("scratch", SWEEP_SECONDS, services.scratch.sweep),
        PeriodicTask("replies", SWEEP_SECONDS, services.replies.sweep),
        PeriodicTask("uploads", SWEEP_SECONDS, services.files.pending.sweep, threads=1),
    ]


AREA = Area(routes=[health.route, metrics.route, debug.route], tasks=_tasks)
