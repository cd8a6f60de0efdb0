from attestary.api.area import Area, Chore
from attestary.api.jobs import jobs as routes
from attestary.api.jobs.runner import Runner, take_over_abandoned
from attestary.projections.jobs.jobs import jobs

AREA = Area(
    routes=[routes.route],
    read_models=[jobs],
    chores=[Chore(1, take_over_abandoned), Chore(0.2, lambda services: services.part(Runner).look())],
)
