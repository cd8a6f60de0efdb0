from tests.documents.sockets import open_socket
from tests.documents.team import Doc
from tests.harness.crowd import at_once
from tests.proofs.deeds import compose, export

LIVE = 'method="GET",route="/health/live"'


def scraped(server):
    lines = server.client().get("/metrics").text.splitlines()
    return {
        line.rpartition(" ")[0].removeprefix("kacheri_"): float(line.split()[-1]) for line in lines if line[0] != "#"
    }


def test_metrics_add_up_across_workers_and_never_step_back(start_server, ai):
    server = start_server(workers=2, **ai.env())
    clients, user = [server.client() for _ in range(8)], server.user()
    at_once(8, lambda n: [clients[n].get("/health/live", headers={"connection": "close"}) for _ in range(25)])
    doc = Doc(user)
    compose(doc)
    export(doc)
    user.ok("POST", "/ai/watch/reverify")
    expected = {
        f'http_requests_total{{{LIVE},status_code="200"}}': 200,
        f'http_request_duration_seconds_bucket{{{LIVE},le="+Inf"}}': 200,
        f"http_request_duration_seconds_count{{{LIVE}}}": 200,
        'ai_requests_total{action="compose",provider="openai",status="success"}': 1,
        'ai_request_duration_seconds_count{action="compose",provider="openai"}': 1,
        'export_requests_total{kind="docx",status="success"}': 1,
        "documents_total": 1,
        "proofs_total": 2,
        'jobs_total{status="pending"}': 0,
    }
    with open_socket(server, f"/yjs/{doc.id}", user.token) as socket:
        socket.recv(20)
        for _ in range(4):
            assert (expected | {"active_websocket_connections": 1}).items() <= scraped(server).items()
        server.kill()
    server.start()
    found = scraped(server)
    assert (expected | {"active_websocket_connections": 0}).items() <= found.items()
    assert found['verification_runs_total{status="pass"}'] >= 1
    assert not any(doc.id in name for name in found)


def test_the_debug_routes_are_an_operators(user, doc, operator, ai):
    compose(doc)
    paths = "/__debug/sqlite", "/__debug/docIds", f"/__debug/doc/{doc.id}/provRaw"
    assert {user.status("GET", path) for path in paths} == {403}
    stats, counts, raw = (operator.ok("GET", path) for path in paths)
    assert stats["rows"]["proofs"] == sum(one["proofs"] for one in counts)
    assert {"docId": doc.id, "proofs": 1} in counts
    assert [(one["action"], one["details"]) for one in raw] == [("ai:compose", None), ("create", None)]
