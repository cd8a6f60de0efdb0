from functools import partial

import pytest

from tests.documents.team import Doc, undo
from tests.harness.operators import operator_of
from tests.harness.waiting import eventually
from tests.proofs.deeds import blob_damaged, blob_of, compose, ended, event_altered, export, health

REPORTS = "/ai/watch/reports"
HARMS = [
    ("file_altered", blob_damaged),
    ("file_missing", partial(blob_damaged, is_deleted=True)),
    ("event_altered", partial(event_altered, assignment="payload = replace(payload, 'letter', 'legal')")),
    ("event_altered", partial(event_altered, assignment="payload = 'not JSON'")),
    ("event_altered", partial(event_altered, assignment='header = replace(header, \'"time":"2\', \'"time":"1\')')),
    ("event_altered", partial(event_altered, assignment="header = '{'")),
    ("event_missing", partial(event_altered, assignment="payload = NULL")),
]


def test_each_kind_of_damage_fails_verification_and_shows_in_health_and_the_next_report(user, doc):
    made = export(doc)
    proof_id = made["proof"]["id"]
    verify = f"{doc.path}/exports/{proof_id}/verify"
    for fault, harm in HARMS:
        assert user.ok("POST", verify) == {"verified": True, "hash": made["file"]["hash"]}
        assert (health(doc)["status"], health(doc)["score"]) == ("healthy", 100)
        with harm(doc, proof_id):
            failed, kind = user.post(verify), "miss" if fault.endswith("missing") else "fail"
            assert (failed.status_code, failed.json()["verified"], failed.json()["fault"]) == (400, False, fault)
            assert (health(doc)["status"], health(doc)["exports"][kind]) == ("failed", 1)
            assert [one["id"] for one in user.ok("GET", "/artifacts/failed")["artifacts"]] == [proof_id]
            assert user.ok("GET", "/ai/watch/exports-summary")["failed"] == 1
            assert [one["id"] for one in user.ok("POST", "/ai/watch/reverify")["failures"]] == [proof_id]
            report = user.ok("GET", f"{REPORTS}/latest")
            assert (report["status"], report[f"exports{kind.title()}"], report["exportsPASS"]) == ("fail", 1, 0)
            full = user.ok("GET", f"{REPORTS}/{report['id']}", params={"full": "true"})["reportJson"]
            assert full["findings"] == [{"docId": doc.id, "proofId": proof_id, "fault": fault}]


def test_a_view_finds_damage_that_no_one_has_verified(user, doc, ai):
    made, proof = export(doc), compose(doc)["proof"]
    with blob_damaged(doc, made["proof"]["id"]):
        assert user.ok("GET", f"{doc.path}/exports")[0]["verified"] is False
        assert user.status("GET", made["file"]["path"]) == 409
    with event_altered(doc, proof["id"], "payload = replace(payload, 'cover', 'love')"):
        [found] = user.ok("POST", "/docs/proof-health/batch", {"docIds": [doc.id, "none"]})["results"]
        assert (found["status"], found["compose"]["pass"], found["exports"]["pass"]) == ("failed", 0, 1)
        assert user.status("GET", proof["path"]) == 409
        [spot] = user.ok("GET", "/ai/watch/hotspots")["hotspots"]
        assert (spot["verificationFailures"], spot["riskLevel"]) == (1, "medium")
    assert health(doc)["status"] == "healthy"


def test_an_artifact_is_verified_by_a_job_and_its_deletion_can_be_undone(user, doc, ai):
    made, composed = export(doc), compose(doc)
    path = f"/artifacts/{made['proof']['id']}"
    assert user.ok("GET", "/artifacts/pending")["count"] == 2
    assert ended(user, f"/jobs/{user.ok('POST', f'{path}/verify')['jobId']}")["result"]["status"] == "pass"
    artifact = user.ok("GET", path)["artifact"]
    assert (artifact["kind"], artifact["hash"], artifact["verificationStatus"]) == (
        "docx",
        made["file"]["hash"],
        "pass",
    )
    assert user.ok("GET", "/artifacts/stats")["byVerificationStatus"] == {"pending": 1, "pass": 1, "fail": 0, "miss": 0}
    for query in {"kind": "ai:compose"}, {"verificationStatus": "pending"}, {"docId": doc.id, "limit": 1}:
        found = user.ok("GET", "/artifacts", params=query)
        assert ([one["hash"] for one in found["artifacts"]], found["filter"]) == ([composed["proofHash"]], query)

    deletion = user.delete(path)
    assert (user.status("GET", path), user.status("GET", made["file"]["path"])) == (404, 404)
    assert (user.ok("GET", f"{doc.path}/exports"), user.ok("GET", f"{doc.path}/artifacts")["count"]) == ([], 1)
    assert undo(user, doc.id, deletion).status_code == 200
    assert (user.status("GET", made["file"]["path"]), user.status("GET", "/artifacts/one")) == (200, 400)


def test_an_operator_files_deletes_and_cleans_up_reports(user, operator):
    operator.ok("POST", f"{REPORTS}/cleanup", {"days": 0})
    assert user.status("GET", f"{REPORTS}/latest") == 404
    body = {"status": "partial", "exportsPass": 4, "reportJson": {"note": "Ours"}, "triggeredBy": "cron"}
    old, new = (operator.ok("POST", REPORTS, body | {"status": status})["id"] for status in ("partial", "pass"))
    page = user.ok("GET", REPORTS, params={"limit": 1})
    assert (page["reports"][0]["id"], page["reports"][0]["exportsPASS"], page["hasMore"]) == (new, 4, True)
    for query in {"before": new}, {"status": "partial"}:
        assert [one["id"] for one in user.ok("GET", REPORTS, params=query)["reports"]] == [old]
    assert user.ok("GET", f"{REPORTS}/counts") == {"total": 2, "pass": 1, "fail": 0, "partial": 1}
    assert operator.ok("GET", f"{REPORTS}/{new}?full=true")["reportJson"] == {"note": "Ours"}
    assert "Ours" not in user.get(f"{REPORTS}/{new}?full=true").text
    for method, path in ("POST", REPORTS), ("POST", f"{REPORTS}/cleanup"), ("DELETE", f"{REPORTS}/{old}"):
        assert user.status(method, path, body) == 403

    deletion = operator.delete(f"{REPORTS}/{old}")
    assert (deletion.status_code, user.status("GET", f"{REPORTS}/{old}")) == (204, 404)
    assert undo(operator, "system", deletion).status_code == 200
    assert operator.ok("POST", f"{REPORTS}/cleanup") == {"deleted": 0, "retentionDays": 90}
    assert operator.ok("POST", f"{REPORTS}/cleanup", {"days": 0})["deleted"] == 2


@pytest.mark.parametrize("cluster", [None])
def test_a_missed_night_is_made_up_for_once_and_asks_no_model(start_server, cluster, ai):
    server = start_server(cluster, workers=2, **ai.env())
    user, operator = server.user(), operator_of(server)
    doc, onlooker = Doc(user), server.user()
    compose(doc)
    blob_of(doc, export(doc)["proof"]["id"]).unlink()
    server.kill()
    server.start()
    [report] = eventually(lambda: user.ok("GET", REPORTS)["reports"])
    assert (report["status"], report["triggeredBy"], report["exportsMiss"], report["composePass"]) == (
        "fail",
        "cron",
        1,
        1,
    )
    assert len(ai.requests) == 1
    full = f"{REPORTS}/{report['id']}?full=true"
    assert [doc.id in person.get(full).text for person in (user, operator, onlooker)] == [True, True, False]
    assert (operator.ok("POST", "/ai/watch/reverify")["failed"], onlooker.ok("GET", f"{REPORTS}/counts")["fail"]) == (
        1,
        2,
    )
