from base64 import b64encode

import pytest

from tests.cases.cases import connect_agent
from tests.conversion.engines import page_texts
from tests.documents.team import Doc
from tests.fakes.ai import Fails, FakeAI, Says
from tests.harness.server import Server
from tests.proofs.deeds import blob_damaged, compose, ended, export, hashed, health, queue

LATER = 600_000


@pytest.fixture
def doc(user):
    return Doc(user, "<p>The present terms</p>")


def test_jobs_export_and_import(user, doc):
    paths = queue(doc, "export:pdf"), queue(doc, "export:docx", {"html": "<p>Other terms</p>"})
    pdf, docx = (ended(user, path)["result"] for path in paths)
    served = user.get(pdf["path"]).content
    assert (hashed(served), "The present terms" in page_texts(served)[0]) == (pdf["hash"], True)

    payload = {"filename": "Annex.docx", "data": b64encode(user.get(docx["path"]).content).decode()}
    queued = user.ok("POST", "/jobs", {"type": "import:file", "payload": payload})["job"]
    assert (queued["status"], queued["userId"], "data" in queued["payload"]) == ("pending", user.id, False)
    done = ended(user, f"/jobs/{queued['id']}")
    assert user.ok("GET", f"/docs/{done['result']['docId']}/content")["text"] == "Other terms"
    assert "`data`" in ended(user, queue(doc, "import:file", {"filename": "a.txt"}))["error"]


def test_cleaning_up_deletes_only_the_artifacts_whose_file_is_gone(user, doc):
    lost, kept = (export(doc)["proof"]["id"] for _ in range(2))
    with blob_damaged(doc, lost, is_deleted=True):
        assert ended(user, queue(doc, "verify:export", {"artifactId": lost}))["result"]["status"] == "miss"
        job = user.ok("POST", "/jobs", {"type": "cleanup:orphan", "payload": {}})["job"]
        assert ended(user, f"/jobs/{job['id']}")["result"]["artifactIds"] == [lost]
        assert [one["id"] for one in user.ok("GET", "/artifacts")["artifacts"]] == [kept]
        user.ok("POST", "/ai/watch/reverify")
        assert user.ok("GET", "/ai/watch/reports/latest")["status"] == "partial"


def test_a_rerun_asks_the_same_question_and_finds_drift(user, doc, ai):
    proofs = [compose(doc, seed="fixed")["proof"]["id"] for _ in range(2)]
    assert ended(user, queue(doc, "verify:compose", {"artifactId": proofs[0]}))["result"]["status"] == "pass"
    assert ai.requests[2].body == ai.requests[0].body
    ai.script.append(Says("Other words."))
    assert ended(user, queue(doc, "verify:compose"))["result"] == {"status": "drift", "artifactId": proofs[1]}
    found = user.ok("GET", f"{doc.path}/compose-determinism")
    assert [found[key] for key in ("total", "checked", "pass", "drift", "rate")] == [2, 2, 1, 1, 0.5]
    assert (health(doc)["status"], health(doc)["compose"]["drift"]) == ("failed", 1)


def test_a_passing_failure_is_tried_again_after_a_pause_and_a_lasting_one_is_not(user, doc, ai):
    compose(doc)
    ai.script += [Fails(401)] * 2
    path = queue(doc, "verify:compose", maxAttempts=2)
    failed = ended(user, path)
    assert (failed["status"], failed["attempts"], "API key" in failed["error"]) == ("failed", 2, True)
    assert failed["startedAt"] - failed["createdAt"] >= 1000
    assert user.ok("POST", f"{path}/retry")["retried"]
    assert (ended(user, path)["status"], user.status("POST", f"{path}/retry")) == ("completed", 400)
    lasting = ended(user, queue(doc, "verify:export", {"artifactId": 10**12}))
    assert (lasting["status"], lasting["attempts"]) == ("failed", 1)


def test_jobs_are_listed_cancelled_and_cleaned_up(user, doc):
    done, cancelled, waiting = (queue(doc, "verify:export", delay=delay) for delay in (0, LATER, LATER))
    ended(user, done)
    assert [user.status("DELETE", path) for path in (cancelled, cancelled, done, "/jobs/none")] == [200, 400, 400, 404]
    stats = {"pending": 1, "processing": 0, "completed": 1, "failed": 0, "cancelled": 1}
    assert user.ok("GET", "/jobs/stats") == {"stats": stats, "total": 3}

    def listed(path="/jobs", **query):
        return [f"/jobs/{job['id']}" for job in user.ok("GET", path, params=query)["jobs"]]

    assert listed() == listed(f"{doc.path}/jobs") == listed(type="verify:export") == [waiting, cancelled, done]
    assert listed(status="cancelled") == listed(docId=doc.id, limit=1, offset=1) == [cancelled]
    assert user.ok("POST", "/jobs/cleanup") == {"deleted": 0, "olderThanDays": 7}
    assert (user.ok("POST", "/jobs/cleanup", {"olderThanDays": 0})["deleted"], listed()) == (2, [waiting])
    for body in {"type": "export:pdf"}, {"type": "mine", "payload": {}}, {"type": "export:pdf", "payload": {}}:
        assert user.status("POST", "/jobs", body) == 400


def test_a_killed_workers_job_is_finished_by_another_with_its_effect_once(tmp_path):
    """It counts the model's requests, so it shares its model with no other server."""
    with FakeAI() as ai, Server(tmp_path, workers=1, options=["--no-worker"], **ai.env()) as server:
        user = server.user()
        doc, agent = Doc(user), connect_agent(user)
        compose(doc)
        low, high = (queue(doc, "verify:export", priority=priority) for priority in (-5, 5))
        revoked = agent.ok("POST", "/jobs", {"type": "export:pdf", "docId": doc.id, "payload": {}})["job"]["id"]
        user.ok("DELETE", f"/api/auth/agent-tokens/{agent.id}")
        path = queue(doc, "verify:compose", maxAttempts=1, priority=-9)
        with ai.holding(), server.worker():
            ai.wait_for_requests(2)
            assert ended(user, high)["startedAt"] <= ended(user, low)["startedAt"]
            assert "lost its access" in ended(user, f"/jobs/{revoked}")["error"]
        assert user.ok("GET", path)["job"]["status"] == "processing"
        with server.worker():
            done = ended(user, path)
        assert (done["status"], done["attempts"], len(ai.requests)) == ("completed", 2, 3)
        assert [event["type"] for event in user.events(doc.id)].count("checks.model_rerun") == 1
        server.assert_replays()


def test_an_agent_cannot_act_in_anothers_name_by_retrying_their_job(user, doc):
    agent, empty = connect_agent(user), {"type": "import:file", "docId": doc.id, "payload": {}}
    paths = [f"/jobs/{client.ok('POST', '/jobs', empty)['job']['id']}" for client in (user, agent)]
    assert [ended(user, path)["status"] for path in paths] == ["failed", "failed"]
    assert [agent.status("POST", f"{path}/retry") for path in paths] == [403, 200]


def test_an_import_saves_the_text_that_it_replaces_as_a_version(user, doc):
    before, payload = doc.text, {"filename": "new.txt", "data": b64encode(b"Other terms").decode()}
    assert ended(user, queue(doc, "import:file", payload))["status"] == "completed"
    [version] = user.ok("GET", f"{doc.path}/versions")["versions"]
    saved = user.ok("GET", f"{doc.path}/versions/{version['id']}")
    assert (doc.text, saved["name"], saved["snapshotText"]) == ("Other terms", "Before importing new.txt", before)
