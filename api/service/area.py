from attestary.api.area import Area, Chore
from attestary.api.console import pages
from attestary.api.service import health

SWEEP_SECONDS = 300

AREA = Area(
    routes=[health.route, pages.route],
    chores=[
        Chore(SWEEP_SECONDS, lambda services: services.scratch.sweep()),
        Chore(SWEEP_SECONDS, lambda services: services.replies.sweep()),
    ],
)
