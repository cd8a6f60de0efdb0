from functools import partial

from attestary.api.area import Area
from attestary.api.jobs import jobs as routes
from attestary.api.profiles import profile_of
from attestary.api.services import Services
from attestary.commands.jobs.job_types import JobPorts
from attestary.commands.jobs.running import run_due_jobs, take_over_abandoned
from attestary.infra.background import PeriodicTask
from attestary.projections.jobs.jobs import jobs


def _tasks(services: Services) -> list[PeriodicTask]:
    ports = JobPorts(
        converter=services.converter,
        files=services.files,
        metrics=services.metrics,
        models=services.models,
        destination=profile_of(services.settings).destination(),
    )
    return [
        PeriodicTask("abandoned jobs", 1, partial(take_over_abandoned, services.store, services.leases)),
        PeriodicTask(
            name="job", seconds=0.2, run=partial(run_due_jobs, services.store, services.leases, ports), threads=2
        ),
    ]


AREA = Area(routes=[routes.route], read_models=[jobs], tasks=_tasks)
