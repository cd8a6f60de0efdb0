"""An erasure costs what it erases, and still leaves no byte."""

from random import Random

import pytest

from tests.cases.cases import Case, furnished_case
from tests.documents.team import Doc
from tests.harness.server import Server
from tests.trails.test_erasure import holders_of


def layout(server):
    """Changes when the database, or on PostgreSQL its table of events, is written anew."""
    if server.database_url:
        return server.sql("SELECT pg_relation_filenode('events')")
    return server.sql("PRAGMA schema_version")


def add_all(client, operations):
    for start in range(0, len(operations), 200):
        batch = [{"method": "POST", "path": path, "body": body} for path, body in operations[start : start + 200]]
        client.ok("POST", "/batch", {"operations": batch})


def test_sqlite_is_not_rewritten_and_keeps_no_copy_in_the_pages_that_others_share(start_server):
    server, random = start_server(), Random(14)
    user = server.user()
    cases = {f"Mrk{letter}zq": Case(user) for letter in "abcd"}
    mixed = [random.choice(list(cases)) for _ in range(1600)]
    add_all(user, [(f"{cases[one].path}/tasks", {"title": f"{one} " * random.randint(1, 40)}) for one in mixed])
    *doomed, survivor = cases
    before, kept = layout(server), cases[survivor].state()
    for marker in doomed:
        assert holders_of(server, marker)
        user.ok("POST", f"/trails/{cases[marker].id}/erase", {})
        assert holders_of(server, marker) == []
    assert layout(server) == before
    assert server.sql("PRAGMA integrity_check") == [("ok",)]
    assert cases[survivor].state() == kept
    assert server.cli("verify").returncode == 0


def test_an_erasure_that_is_repeated_rewrites_nothing(start_server, cluster):
    server = start_server(cluster)
    doc = Doc(server.user())
    doc.client.ok("POST", f"/trails/{doc.id}/erase", {})
    before = layout(server)
    assert doc.client.ok("POST", f"/trails/{doc.id}/erase", {})["streams"] == 0
    assert layout(server) == before


def test_a_large_erasure_lets_other_writers_in_between_its_changes(server, user):
    marker = f"Hpx{user.id[:8]}"
    add_all(user, [("/docs", {"title": marker})] * 60)
    planned = user.ok("POST", f"/trails/{user.id}/erase", {"dryRun": True})
    done = user.ok("POST", f"/trails/{user.id}/erase", {})
    assert (set(done["trails"]), done["streams"]) == (set(planned["trails"]), planned["streams"])
    changes = server.sql(f"SELECT change FROM events WHERE actor = 'user:{user.id}' AND stream LIKE 'erasure:%'")
    assert len(set(changes)) == 4
    assert holders_of(server, marker) == []


@pytest.fixture
def on_postgres(postgres, tmp_path):
    return Server(tmp_path, (postgres or pytest.skip("PostgreSQL is not installed")).new_database(), workers=1)


def sampled(server):
    server.sql("ANALYZE")
    return str(server.sql("SELECT most_common_vals::text, histogram_bounds::text FROM pg_stats")).lower()


def test_users_text_stays_out_of_the_planners_statistics(on_postgres):
    with on_postgres as server:
        user = server.user("Xylophon")
        for _ in range(2):
            furnished_case(user, "Xylophon")
            Doc(user, "<p>Xylophon</p>", title="Xylophon").comment("Xylophon")
        assert user.ok("GET", "/docs/search", params={"q": "Xylophon"})["results"]
        statistics = sampled(server)
        assert user.id in statistics
        assert "xylophon" not in statistics
        assert user.email not in statistics


def test_text_that_is_already_in_the_statistics_is_cleared_at_the_next_start(on_postgres):
    with on_postgres as server:
        furnished_case(server.user(), "Xylophon")
    server.sql("ALTER TABLE events ALTER payload SET STATISTICS -1")
    assert "xylophon" in sampled(server)
    with server:
        assert "xylophon" not in str(server.sql("SELECT histogram_bounds::text FROM pg_stats")).lower()
