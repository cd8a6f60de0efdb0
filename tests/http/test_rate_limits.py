from tests.harness.crowd import at_once

VIEW = {"event_type": "page_view", "path": "/"}


def test_two_processes_share_one_budget(start_server, cluster):
    server = start_server(cluster, workers=2)
    batches = at_once(10, lambda _: [server.client().post("/docs-events", json=VIEW) for _ in range(7)])
    served = [reply for batch in batches for reply in batch if reply.status_code == 201]
    refused = [reply for batch in batches for reply in batch if reply.status_code == 429]

    assert sorted(int(reply.headers["RateLimit-Remaining"]) for reply in served) == list(range(60))
    assert len(refused) == 10
    headers = refused[0].headers
    assert (headers["RateLimit-Limit"], headers["RateLimit-Remaining"]) == ("60", "0")
    assert 0 < int(headers["RateLimit-Reset"]) == int(headers["Retry-After"]) == refused[0].json()["retry_after"] <= 60


def test_each_caller_has_a_budget_of_their_own(server):
    for user in server.user(), server.user():
        headers = user.post("/workspaces", json={"name": "x"}).headers
        assert int(headers["RateLimit-Remaining"]) == int(headers["RateLimit-Limit"]) - 1
