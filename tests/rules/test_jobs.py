import msgspec

from attestary.domain.jobs.job import (
    MOST_INTERRUPTIONS,
    AttemptFailed,
    Job,
    JobCancelled,
    JobCleared,
    JobCompleted,
    JobQueued,
    JobRetried,
    JobStarted,
)
from tests.rules.scenario import NOW, given

IN_A_SECOND = "2030-01-01T00:00:01.000000Z"
IN_2_SECONDS = "2030-01-01T00:00:02.000000Z"
STOPPED = "The worker stopped before the job was done."


def queued(max_attempts=3, due=NOW):
    order = {"type": "export:pdf", "doc_id": "doc", "payload": {}, "max_attempts": max_attempts}
    requester = {"kind": "user", "id": "ada", "account_id": "ada"}
    return msgspec.convert({"order": order, "requester": requester, "due": due}, JobQueued)


def test_a_job_starts_when_it_is_due_and_for_one_worker():
    given(Job).when(Job.start, "lease", NOW).then_nothing()
    job = given(Job, queued(due=IN_A_SECOND))
    job.when(Job.start, "lease", NOW).then_nothing()
    job.when(Job.start, "lease", IN_A_SECOND).then(JobStarted("lease"))
    job.when(Job.start, "rival", IN_A_SECOND).then_nothing()


def test_only_the_holder_of_the_lease_ends_an_attempt():
    job = given(Job, queued(), JobStarted("lease"))
    job.when(Job.complete, "stale", {}).then_refused("lease_lost")
    job.when(Job.fail, "stale", "Down", may_pass=True, now=NOW).then_nothing()
    job.when(Job.take_from, "stale", NOW).then_nothing()
    job.when(Job.complete, "lease", {"pages": 1}).then(JobCompleted({"pages": 1}))


def test_a_passing_failure_waits_twice_as_long_each_time_until_the_attempts_run_out():
    job = given(Job, queued(max_attempts=3))
    for due in IN_A_SECOND, IN_2_SECONDS, None:
        job.when(Job.start, "lease", IN_2_SECONDS)
        job.when(Job.fail, "lease", "Down", may_pass=True, now=NOW).then(AttemptFailed("Down", due))


def test_a_lasting_failure_is_not_tried_again():
    job = given(Job, queued(), JobStarted("lease"))
    job.when(Job.fail, "lease", "No file", may_pass=False, now=NOW).then(AttemptFailed("No file", due=None))


def test_a_workers_death_uses_no_attempt_but_cannot_repeat_for_ever():
    job = given(Job, queued(max_attempts=1))
    for due in *[NOW] * (MOST_INTERRUPTIONS - 1), None:
        job.when(Job.start, "lease", NOW)
        job.when(Job.take_from, "lease", NOW).then(AttemptFailed(STOPPED, due, was_interrupted=True))


def test_only_a_pending_job_is_cancelled():
    given(Job, queued()).when(Job.cancel).then(JobCancelled())
    given(Job, queued(), JobStarted("lease")).when(Job.cancel).then_refused("job_not_pending")


def test_only_a_failed_job_that_is_still_listed_is_retried():
    given(Job, queued()).when(Job.retry).then_refused("job_not_failed")
    given(Job, queued(), AttemptFailed("Down", None)).when(Job.retry).then(JobRetried())
    given(Job, queued(), AttemptFailed("Down", None), JobCleared()).when(Job.retry).then_refused("job_not_failed")


def test_only_a_finished_job_is_cleared():
    given(Job, queued()).when(Job.clear).then_nothing()
    given(Job, queued(), JobCancelled()).when(Job.clear).then(JobCleared()).when(Job.clear).then_nothing()
