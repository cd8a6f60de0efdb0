from attestary.api.area import Area, Chore
from attestary.api.console import pages
from attestary.api.service import debug, health, metrics
from attestary.api.service.meters import count_request

SWEEP_SECONDS = 300

AREA = Area(
    routes=[health.route, metrics.route, debug.route, pages.route],
    after_request=count_request,
    chores=[
        Chore(SWEEP_SECONDS, lambda services: services.scratch.sweep()),
        Chore(SWEEP_SECONDS, lambda services: services.replies.sweep()),
    ],
)
