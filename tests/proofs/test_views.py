import pytest

from tests.cases.cases import connect_agent
from tests.documents.team import Doc
from tests.fakes.ai import ANSWER, MODEL, Fails
from tests.proofs.deeds import act, compose, export, queue, upload


def test_provenance_tells_the_servers_word_from_a_clients(user, doc):
    user.ok("PATCH", doc.path, {"title": "Deed"})
    entry = {"action": "ai:compose", "actor": "someone else", "preview": "Made up", "details": {"source": "compose"}}
    appended = user.ok("POST", f"{doc.path}/provenance", entry)

    def listed(path=f"{doc.path}/provenance", **query):
        return [(one["action"], one["actor"], one["source"]) for one in user.ok("GET", path, params=query)]

    whole = [("ai:compose", user.id, "client"), ("rename", user.id, "server"), ("create", user.id, "server")]
    assert listed() == listed("/provenance", artifactId=doc.id) == listed(to=appended["ts"]) == whole
    assert listed(before=appended["id"]) == whole[1:]
    assert listed(action="rename") == whole[1:2]
    assert listed(**{"from": appended["ts"] + 1}) == listed(**{"from": (appended["ts"] + 1) * 1000}) == []
    assert user.ok("GET", "/ai/watch/summary")["total"] == 0


def test_the_watch_views_count_what_happened(user, ai):
    workspace = user.ok("POST", "/workspaces", {"name": "Firm"})["id"]
    busy, calm, _ = (Doc(user, title=title, workspace=workspace) for title in ("Busy", "Calm", "Idle"))
    for _ in range(19):
        act(busy, "summarize", selectionText="Words")
    for doc in busy, calm:
        compose(doc)
    export(calm)
    ai.script.append(Fails(401))
    assert user.status("POST", f"{calm.path}/ai/compose", {"prompt": "Lost"}) == 503

    def view(name, **query):
        return user.ok("GET", f"/ai/watch/{name}", params=query)

    summary = view("summary")
    assert (summary["total"], summary["last24h"], summary["verificationRate"]) == (22, 22, 1)
    assert summary["byAction"] == {"action": 19, "compose": 2, "docx": 1}
    [newest] = view("events", limit=1)["events"]
    [older] = view("events", limit=1, before=newest["cursor"])["events"]
    assert (newest["action"], older["docId"], older["preview"], older["inputSize"]) == ("docx", calm.id, ANSWER, 14)
    exports = {"totalExports": 1, "verified": 1, "failed": 0, "byType": {"pdf": 0, "docx": 1}}
    assert exports.items() <= view("exports-summary").items()
    assert {"totalComposes": 2, "verified": 2, "byProvider": {"openai": 2}}.items() <= view("compose-summary").items()
    [usage] = view("providers")["providers"]
    assert (usage["model"], usage["totalCalls"], usage["errorRate"]) == (MODEL, 22, round(1 / 22, 4))
    assert usage["p50LatencyMs"] <= usage["p95LatencyMs"] <= usage["p99LatencyMs"]
    spots = [
        (one["docTitle"], one["workspaceName"], one["riskLevel"]) for one in view("hotspots", period="7d")["hotspots"]
    ]
    assert spots == [("Busy", "Firm", "medium"), ("Calm", "Firm", "low")]
    safety = user.ok("GET", f"/workspaces/{workspace}/ai-safety")
    assert list(safety["summary"].values()) == [3, 2, 21, 100, 100]
    assert safety["health"] == {"healthy": 2, "stale": 0, "unverified": 1, "failed": 0}
    assert (safety["recentActivity"][0]["docTitle"], safety["topProviders"][0]["callCount"]) == ("Calm", 21)


def test_no_operation_shows_or_changes_another_tenants_data(server, user, ai):
    workspace = user.ok("POST", "/workspaces", {"name": "Firm"})["id"]
    imported = upload(user, "secret.txt", b"Secret").json()["docId"]
    doc, stranger = Doc(user, title="Secret", workspace=workspace), server.user()
    compose(doc, prompt="Secret")
    proof, job = export(doc)["proof"]["id"], queue(doc, "export:pdf", delay=600_000)
    report = user.ok("POST", "/ai/watch/reverify")["reportId"]
    ids = {"docs": doc.id, "artifacts": proof, "jobs": job.rpartition("/")[2], "workspaces": workspace, "ai": report}
    others = {"{proofId}": proof, "{filename}": "Secret.docx", "{action}": "summarize"}
    texts = dict.fromkeys(["prompt", "text", "selectionText", "fullText", "instructions", "html", "action"], "Words")
    body = texts | {"targetLanguage": "es", "selection": {"start": 0, "end": 2}, "docIds": [doc.id], "olderThanDays": 0}
    tags = {"AI", "Proofs", "AI watch", "Artifacts", "Jobs", "Export and import", "Verification reports"}
    size, tried = len(user.events(doc.id)), 0
    for template, methods in server.own_contract.document["paths"].items():
        own = imported if "/import/" in template else ids.get(template.split("/")[1])
        path = template
        for name, value in {"{id}": own, "{docId}": own, **others}.items():
            path = path.replace(name, str(value))
        for method in (method for method, operation in methods.items() if operation["tags"][0] in tags):
            for headers in {}, {"X-Workspace-Id": workspace}:
                reply = stranger.request(method, path, json=body, headers=headers)
                assert path == template or reply.status_code in (403, 404), (method, path)
                assert not any(secret in reply.text for secret in ("Secret", doc.id, report, ANSWER))
            tried += 1
    assert tried > 50
    for path, query in ("/provenance", "artifactId"), ("/artifacts", "docId"), ("/jobs", "docId"):
        found = stranger.ok("GET", path, params={query: doc.id})
        assert found == [] or found["count"] == 0
    assert stranger.ok("GET", "/ai/watch/providers")["providers"] == []
    assert {stranger.ok("GET", path)["total"] for path in ("/ai/watch/summary", "/artifacts/stats", "/jobs/stats")} == {
        0
    }
    assert stranger.status("POST", "/ai/watch/reverify", {"docId": doc.id}) == 404
    assert stranger.status("POST", "/jobs", {"type": "export:pdf", "docId": doc.id, "payload": {}}) == 404
    assert len(user.events(doc.id)) == size


@pytest.mark.parametrize("cluster", [None])
def test_a_commenter_reads_exports_but_makes_none_asks_no_model_and_deletes_nothing(server, user, doc, ai):
    guest, made = server.user(), export(doc)
    doc.share(guest, "commenter")
    assert guest.status("GET", f"/{made['file']['path']}") == 200
    for kind in "pdf", "docx":
        assert guest.status("POST", f"{doc.path}/export/{kind}", {"html": "<p>Copy</p>"}) == 403
        assert guest.status("POST", "/jobs", {"type": f"export:{kind}", "docId": doc.id, "payload": {}}) == 403
    assert guest.status("POST", f"{doc.path}/ai/compose", {"prompt": "Hello"}) == 403
    assert guest.status("POST", f"{doc.path}/provenance", {"action": "ai:apply"}) == 403
    assert guest.status("DELETE", f"/artifacts/{made['proof']['id']}") == 403
    assert guest.status("DELETE", queue(doc, "export:pdf", delay=600_000)) == 403
    assert not ai.requests


@pytest.mark.parametrize("cluster", [None])
def test_an_agents_proofs_are_no_obstacle_to_its_rollback(user, doc, ai):
    agent = connect_agent(user)
    agent.ok("POST", f"{doc.path}/ai/compose", {"prompt": "Hello"})
    imported = upload(agent, "notes.txt", b"Notes").json()["docId"]
    agent.ok("POST", "/ai/watch/reverify")
    rollback = user.ok("POST", f"/trails/{user.id}/rollback", {"actor": f"agent:{agent.id}"})
    assert (len(rollback["undone"]), rollback["conflicts"], user.status("GET", f"/docs/{imported}")) == (1, [], 404)
