import pytest

from attestary.domain.accounts.caller import SYSTEM
from attestary.domain.errors import Conflict
from attestary.domain.jobs.job import MOST_INTERRUPTIONS, Job
from tests.documents.team import Doc
from tests.proofs.deeds import queue


def test_only_the_latest_lease_completes_a_job_and_one_that_keeps_killing_workers_fails(server, user):
    doc, much_later = Doc(user), "2999-01-01T00:00:00.000000Z"
    job_id = queue(doc, "verify:export", delay=600_000).rpartition("/")[2]

    def stall_each_worker(work):
        job = work.load(Job, doc.id, job_id)
        for lease in map(str, range(MOST_INTERRUPTIONS)):
            assert job.start(lease, much_later)
            assert not job.start("a rival", much_later)
            job.take_from(lease, much_later)
            with pytest.raises(Conflict):
                job.complete(lease, {})

    with server.services() as services:
        services.store.change(SYSTEM, stall_each_worker)
    assert user.ok("GET", f"/jobs/{job_id}")["job"]["status"] == "failed"
