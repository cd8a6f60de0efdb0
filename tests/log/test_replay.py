import pytest

from attestary.domain.accounts.caller import SYSTEM
from attestary.domain.log.aggregate import AGGREGATE_TYPES
from attestary.infra.store.replay import PAGE
from tests.cases.cases import Case
from tests.log.story import tell_story

TAMPERING = [
    "UPDATE view_balances SET body = '{\"balance\":5000}'",
    "UPDATE view_accounts SET email = 'x' || email",
    "DELETE FROM view_members",
    "INSERT INTO view_sessions VALUES ('account:nobody', 'forged', '{}')",
]


def test_the_check_fails_on_an_altered_row_and_replay_mends_it(start_server, cluster):
    server = start_server(cluster)
    owner, _, _ = tell_story(server)
    server.assert_replays()

    server.sql(f"UPDATE view_balances SET body = '{{\"balance\":5000}}' WHERE stream = 'wallet:{owner.id}'")
    done = server.cli("replay", "--check")
    assert done.returncode == 1
    assert f"balances, stream wallet:{owner.id}" in done.stdout
    assert owner.balance() == 5000  # The check itself changes nothing.

    assert server.cli("replay").returncode == 0
    assert owner.balance() == 999
    with server.services() as services:
        for statement in TAMPERING:
            server.sql(statement)
            assert services.store.check_replay()[1], statement
            services.store.replay()
    server.assert_replays()


def test_a_read_model_that_a_release_changed_is_rebuilt_at_start(start_server, cluster):
    server = start_server(cluster)
    user = server.user()
    server.kill()
    server.sql("UPDATE read_models SET shape = 'an earlier release' WHERE name = 'balances'")
    server.sql("ALTER TABLE view_balances DROP COLUMN body")
    server.start()
    assert user.balance() == 1000


def test_replay_agrees_after_each_kind_of_stream_is_erased_in_turn(start_server, cluster):
    server = start_server(cluster)
    owner, member, workspace = tell_story(server, "Zyxwv")
    streams = server.sql("SELECT DISTINCT trail, stream FROM events")
    headers = set(server.sql("SELECT header, subtrees FROM events"))
    kinds = sorted({stream.partition(":")[0] for _, stream in streams}, key=lambda kind: kind == "account")
    assert set(kinds) == set(AGGREGATE_TYPES)

    with server.services() as services:
        for kind in kinds:
            for trail, stream in streams:
                if stream.startswith(f"{kind}:"):
                    services.store.change(SYSTEM, lambda work, t=trail, s=stream: work.erase(t, [s]))
            assert services.store.check_replay()[1] == [], kind
            for path in "/trails", f"/trails/{workspace}/events", "/workspaces", "/api-keys", "/api/credits/ledger":
                assert member.status("GET", path) < 500

    server.assert_replays()
    assert headers < set(server.sql("SELECT header, subtrees FROM events"))
    assert server.sql("SELECT DISTINCT payload, secret FROM events WHERE salt IS NOT NULL") == [("{}", None)]
    assert server.sql("SELECT count(payload) + count(secret) FROM events WHERE salt IS NULL") == [(0,)]
    assert server.sql("SELECT count(*) FROM replies") == [(0,)]
    assert owner.status("GET", "/auth/me") == 401


def test_an_erased_stream_shows_as_such_and_is_named_by_the_event_that_erased_it(server, user):
    user.ok("POST", "/api-keys", {"name": "Secret project"})
    with server.services() as services:
        services.store.change(SYSTEM, lambda work: work.erase(user.id, [f"keys:{user.id}"]))
        with pytest.raises(ValueError, match="not streams of trail"):
            services.store.change(SYSTEM, lambda work: work.erase("system", [f"account:{user.id}"]))

    issued, erasure = user.events()[-2:]
    assert (issued["type"], issued["text"], issued["data"]) == ("keys.issued", "Erased", None)
    [(header,)] = server.sql(f"SELECT header FROM events WHERE trail = '{user.id}' AND idx = {erasure['index']}")
    assert f'"erased":["keys:{user.id}"]' in header
    assert user.ok("GET", "/api-keys") == {"keys": []}
    assert {server.client(user.token).status("POST", "/api-keys") for _ in range(6)} == {410}


def test_a_trail_that_is_longer_than_a_page_replays_whole(start_server, cluster):
    server = start_server(cluster)
    user = server.user()
    cases = [Case(user) for _ in range(3)]
    for case, batches in zip(cases, (1, PAGE // 200 + 2, 1), strict=True):
        path = f"{case.path}/tasks/{case.task()['id']}"
        for batch in range(batches):
            edits = [{"method": "PUT", "path": path, "body": {"title": f"{batch}.{number}"}} for number in range(200)]
            user.ok("POST", "/batch", {"operations": edits})
    before = [case.ok("GET") for case in cases]
    server.assert_replays()
    assert server.cli("replay").returncode == 0
    assert [case.ok("GET") for case in cases] == before
