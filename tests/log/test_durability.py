import threading
from collections import Counter
from contextlib import suppress

import httpx
import pytest

from tests.harness.crowd import at_once
from tests.harness.manuscripts import send
from tests.harness.postgres import Postgres
from tests.harness.waiting import eventually


def test_sixteen_clients_on_two_workers_never_overdraw(start_server, cluster):
    server = start_server(cluster, workers=2, ATTESTARY_SIGNUP_CREDITS="40")
    user = server.user()
    clients = [server.client(user.token) for _ in range(16)]

    statuses = at_once(16, lambda n: [send(clients[n], "/hyperlink").status_code for _ in range(4)])

    assert Counter(status for each in statuses for status in each) == {200: 40, 402: 24}
    assert user.balance() == 0
    assert [entry["delta"] for entry in user.ok("GET", "/api/credits/ledger")] == [-1] * 40 + [40]
    assert sum(event["type"] == "link_job.links_applied" for event in user.events()) == 40
    server.assert_replays()


def test_each_acknowledged_write_survives_sigkill_under_load(start_server, cluster):
    server = start_server(cluster, workers=2)
    user = server.user()
    clients = [server.client(user.token, checked=False) for _ in range(16)]
    workspaces, charges = [], []

    def load(number):
        with suppress(httpx.TransportError):
            for _ in range(2000):
                if number % 4:
                    workspaces.append(clients[number].ok("POST", "/workspaces", {"name": "Load"})["id"])
                else:
                    charges.append(send(clients[number], "/hyperlink").headers["Attestary-Change"])

    crowd = threading.Thread(target=at_once, args=(16, load))
    crowd.start()
    try:
        eventually(lambda: len(workspaces) > 200 and len(charges) > 8)
    finally:
        server.kill()
        crowd.join()
    server.start()

    assert set(workspaces) <= {workspace["id"] for workspace in user.ok("GET", "/workspaces")}
    spent = [event["change"] for event in user.events() if event["type"] == "wallet.spent"]
    assert set(charges) <= set(spent)
    assert spent == [event["change"] for event in user.events() if event["type"] == "link_job.links_applied"]
    assert user.balance() == 1000 - len(spent)
    server.assert_replays()


def test_a_server_outlives_its_database_going_down(start_server, postgres):
    if postgres is None:
        pytest.skip("PostgreSQL is not installed")
    with Postgres() as own:
        server = start_server(own)
        user = server.user()
        own.stop()
        assert user.status("GET", "/api/credits/balance") == 503
        assert user.get("/health").text == "ok"
        own.start()
        eventually(lambda: user.status("GET", "/health/ready") == 200)
        assert user.balance() == 1000
