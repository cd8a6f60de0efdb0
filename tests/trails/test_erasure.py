from contextlib import suppress
from pathlib import Path

import psycopg

from attestary.api.trails.reach import doomed_with
from attestary.commands.trails.erasure import erase
from attestary.domain.accounts.caller import SYSTEM
from tests.cases.cases import connect_agent, furnished_case
from tests.documents.team import Doc
from tests.harness.server import PASSWORD
from tests.harness.waiting import eventually
from tests.log.story import tell_story
from tests.trails import outside_verifier
from tests.trails.bundles import bundle_of, checkpoint_of, key_of

LASTING_TABLES = "SELECT tablename FROM pg_tables WHERE schemaname = 'public' AND tablename != 'rewrite_changes'"


def files_of(server):
    yield from server.data.rglob("*")
    if server.database_url:
        server.sql("CHECKPOINT")
        query = "SELECT current_setting('data_directory'), oid FROM pg_database WHERE datname = current_database()"
        [(folder, database)] = server.sql(query)
        yield from Path(folder, "base", str(database)).iterdir()


def content_of(file):
    with suppress(FileNotFoundError, IsADirectoryError):
        return file.read_bytes()
    return b""


def holders_of(server, marker):
    """The files and the tables that hold the marker. A search index keeps it in lower case."""
    marker = marker.lower()
    found = [file.name for file in files_of(server) if marker.encode() in content_of(file).lower()]
    if server.database_url:
        with psycopg.connect(server.database_url, autocommit=True) as connection:
            for (table,) in server.sql(LASTING_TABLES):
                if marker in str(connection.execute(f"SELECT * FROM {table}").fetchall()).lower():
                    found.append(table)
    return found


def test_an_erased_case_leaves_no_byte_and_its_trail_still_verifies(server, user):
    other = furnished_case(user, "Survivor")
    case = furnished_case(user, marker := f"Qzx{user.id[:8]}")
    for number in range(210):  # Enough for a snapshot, and for pages to split.
        case.task(f"{marker} {number}")
    case.ok("POST", "/tasks", {"title": marker}, headers={"Idempotency-Key": f"key-{user.id}"})
    before, file_id = checkpoint_of(user, case.id), case.ok("GET")["docs"][0]["file"]["id"]
    assert user.ok("POST", f"/trails/{case.id}/erase", {"dryRun": True})["trails"] == [case.id]
    assert holders_of(server, marker)

    user.ok("POST", f"/trails/{case.id}/erase", {})
    assert (holders_of(server, marker), list(server.data.rglob(file_id))) == ([], [])
    assert (case.status("GET"), user.ok("GET", "/api/cases")) == (403, [other.ok("GET")])
    assert user.status("POST", "/api/cases", {"visa": "niw", "id": case.id}) == 409
    outside_verifier.verify(bundle_of(user, case.id), key_of(server), since=before)
    assert user.ok("POST", f"/trails/{case.id}/erase", {})["streams"] == 0


def test_an_erased_account_takes_what_it_owns_and_leaves_the_work_of_others(start_server, cluster):
    server = start_server(cluster)
    owner, member, _ = tell_story(server, "Zyxwv")
    theirs = furnished_case(member, "Survivor")
    theirs.ok("POST", "/people", {"email": owner.email, "role": "counsel"})
    theirs.seen_by(owner).task("Left behind")
    wallet = server.sql(f"SELECT payload FROM events WHERE stream = 'wallet:{owner.id}'")

    owner.ok("POST", f"/trails/{owner.id}/erase", {})
    assert holders_of(server, "Zyxwv") == holders_of(server, owner.email) == []
    assert owner.status("GET", "/auth/me") == 401
    assert server.sql(f"SELECT payload FROM events WHERE stream = 'wallet:{owner.id}'") == wallet
    state = theirs.ok("GET")
    assert (len(state["people"]), state["tasks"][-1]["title"]) == (1, "Left behind")
    assert state["events"][1]["src"] == "an erased account"
    server.client().ok("POST", "/api/auth/register", {"name": "Anew", "email": owner.email, "password": PASSWORD})
    server.assert_replays()
    assert server.cli("verify").returncode == 0


def test_only_a_signed_in_owner_or_an_operator_can_erase(server, user):
    case, admin = furnished_case(user), server.user()
    user.ok("POST", f"/workspaces/{case.id}/members", {"userId": admin.id, "role": "admin"})
    callers = admin, connect_agent(user), server.client(user.ok("POST", "/api-keys")["key"]), server.user()
    assert [caller.status("POST", f"/trails/{case.id}/erase", {}) for caller in callers] == [403, 403, 403, 404]
    assert case.status("GET") == 200

    server.admin("operator", admin.email)
    assert admin.status("POST", "/trails/system/erase", {}) == 400
    admin.ok("POST", f"/trails/{case.id}/erase", {})
    assert (case.status("GET"), admin.status("GET", f"/trails/{case.id}/checkpoint")) == (403, 200)


def test_an_erasure_that_was_cut_off_after_its_commit_is_finished(shared_servers):
    server = shared_servers(None)
    case = furnished_case(server.user(), "Halfgone")
    file_id = case.ok("GET")["docs"][0]["file"]["id"]
    with server.services() as services:
        services.store.change(SYSTEM, lambda work: erase(work, doomed_with(services, work, case.id)))
        assert list(server.data.rglob(file_id))
    eventually(lambda: not server.sql("SELECT 1 FROM deliveries WHERE follower = 'scrub'"))
    assert (holders_of(server, "Halfgone"), list(server.data.rglob(file_id))) == ([], [])


def test_a_private_document_goes_with_the_last_of_its_owners(server, user):
    doc, partner = Doc(user, title=(marker := f"Jqv{user.id[:8]}")), server.user()
    doc.share(partner, "owner")
    assert user.ok("GET", "/docs/search", params={"q": marker})["results"]
    assert doc.id not in user.ok("POST", f"/trails/{user.id}/erase", {})["trails"]
    assert partner.ok("POST", f"/trails/{doc.id}/erase", {"dryRun": True})["trails"] == [doc.id]
    assert doc.id in partner.ok("POST", f"/trails/{partner.id}/erase", {})["trails"]
    assert holders_of(server, marker) == []


def test_a_workspaces_owner_can_erase_the_document_of_an_erased_member(server, user):
    workspace, member = user.ok("POST", "/workspaces", {"name": "Firm"})["id"], server.user()
    user.ok("POST", f"/workspaces/{workspace}/members", {"userId": member.id, "role": "editor"})
    doc = Doc(member, workspace=workspace)
    assert user.status("POST", f"/trails/{doc.id}/erase", {}) == 403
    member.ok("POST", f"/trails/{member.id}/erase", {})
    assert user.ok("POST", f"/trails/{doc.id}/erase", {})["trails"] == [doc.id]


def test_a_kept_reply_that_quotes_an_erased_document_goes_with_it(user):
    source, target = (user.ok("POST", "/docs", {"title": title})["id"] for title in ("Source", "Quoted title"))
    request = {"json": {"toDocId": target}, "headers": {"Idempotency-Key": f"key-{user.id}"}}
    assert "Quoted title" in user.post(f"/docs/{source}/links", **request).text
    user.ok("POST", f"/trails/{target}/erase", {})
    assert "Quoted title" not in user.post(f"/docs/{source}/links", **request).text
