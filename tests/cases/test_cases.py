from urllib.parse import quote
from uuid import uuid4

from tests.cases.cases import Case
from tests.harness.crowd import at_once


def test_visa_types_have_the_criteria_and_counts_of_the_law(user):
    visas = {visa["id"]: visa for visa in user.ok("GET", "/api/visa-types")}
    counts = {key: (visa["rule"]["n"], len(visa["reqs"])) for key, visa in visas.items()}
    assert counts == {"eb1a": (3, 10), "niw": (3, 3), "o1a": (3, 8), "eb1b": (2, 6)}
    assert [key for key, visa in visas.items() if "offer" in visa] == ["eb1b"]
    assert user.ok("GET", "/api/visa-types/eb1a")["criteria"][3]["citation"] == "8 CFR 204.5(h)(3)(iv)"
    assert user.status("GET", "/api/visa-types/h1b") == 404


def test_a_new_case_has_columns_and_a_group_for_each_criterion(user):
    made = user.ok("POST", "/api/cases", {"visa": "o1a"})
    criteria = user.ok("GET", "/api/visa-types/o1a")["reqs"]
    assert len(made["cols"]) >= 3
    assert [group["req"] for group in made["groups"]] == criteria
    assert made["claims"] == dict.fromkeys(criteria, False)
    assert made["people"] == [{"id": user.id, "name": "Ada", "role": "owner", "you": True}]
    assert [event["text"] for event in made["events"]] == ["Opened the case"]
    assert user.ok("GET", "/api/cases") == [made]
    assert user.status("POST", "/api/cases", {"visa": "h1b"}) == 422


def test_an_id_that_any_trail_has_used_is_refused(server, user):
    chosen = str(uuid4())
    clients = [server.client(user.token) for _ in range(4)]
    statuses = at_once(4, lambda n: clients[n].status("POST", "/api/cases", {"visa": "niw", "id": chosen}))
    assert sorted(statuses) == [201, 409, 409, 409]
    assert user.status("POST", "/api/cases", {"visa": "niw", "id": server.user().id}) == 409
    assert user.status("POST", "/api/cases", {"visa": "niw", "id": "system"}) == 400


def test_a_patch_writes_only_its_keys(case):
    before = case.state()
    case.ok("PATCH", "", {"name": "Dr. Ada", "stage": "file"})
    assert case.state() == before | {"name": "Dr. Ada", "stage": "file"}
    assert case.change("PATCH", "", {"stage": "file"}) is None
    assert case.status("PATCH", "", {"stage": "won"}) == 422


def test_a_claim_toggles_also_with_a_slash_in_its_name(case):
    for spelling, claimed in (quote("Awards / prizes", safe=""), True), (quote("Awards / prizes"), False):
        assert case.ok("PUT", f"/claims/{spelling}") == {"req": "Awards / prizes", "claimed": claimed}
        assert case.ok("GET")["claims"]["Awards / prizes"] is claimed
    assert case.status("PUT", "/claims/Good%20looks") == 400


def test_a_deleted_case_is_gone_until_that_is_undone(user, furnished):
    before = furnished.state()
    deletion = furnished.change("DELETE")
    assert (furnished.status("GET"), user.ok("GET", "/api/cases")) == (403, [])
    furnished.undo(deletion)
    assert furnished.state() == before


def test_a_workspace_with_no_visa_is_no_case(user):
    plain = Case(user, user.ok("GET", "/workspaces/default")["id"])
    assert (plain.status("GET"), plain.status("POST", "/columns")) == (403, 403)


def test_counsel_edits_and_a_reader_reads_without_private_notes(server, furnished):
    counsel, reader = server.user("Counsel"), server.user("Reader")
    furnished.ok("POST", "/people", {"email": counsel.email, "role": "counsel"})
    people = furnished.ok("POST", "/people", {"email": reader.email, "role": "reader"})
    assert {one["name"]: one["role"] for one in people} == {"Ada": "owner", "Counsel": "counsel", "Reader": "reader"}
    assert furnished.ok("GET", "/events")[0]["text"] == "Added Reader as viewer"

    assert furnished.seen_by(counsel).task()["title"] == "A task"
    assert furnished.seen_by(counsel).status("DELETE") == 403
    for client, sees in (counsel, True), (reader, False):
        assert ("Private Marker" in furnished.seen_by(client).send("GET").text) is sees
        assert ("Private Marker" in str(client.events(furnished.id))) is sees

    furnished.ok("DELETE", f"/people/{reader.id}")
    assert furnished.seen_by(reader).status("GET") == 403


def test_the_feed_escapes_text_and_pages_without_gaps(case):
    changes = [case.change("POST", "/tasks", {"title": "<img src=x onerror=alert(1)>"})]
    changes += [case.change("PATCH", "", {"name": f"Name {n}", "status": f"Status {n}"}) for n in range(104)]
    newest = case.ok("GET")["events"]
    assert [event["id"] for event in newest] == changes[::-1][:100]
    assert newest[0]["text"] == "Renamed “Name 102” to “Name 103”; Set the status to “Status 103”"

    paged = case.ok("GET", "/events", params={"limit": 7})
    while page := case.ok("GET", "/events", params={"limit": 7, "before": paged[-1]["at"]}):
        paged += page
    assert [event["change"] for event in paged[:-1]] == changes[::-1]
    assert paged[-2]["text"] == "Added the task “&lt;img src=x onerror=alert(1)&gt;”"


def test_the_theme_is_kept(user):
    assert user.ok("PUT", "/api/me/theme", {"theme": "dark"}) == {"theme": "dark"}
    assert user.ok("GET", "/api/auth/me")["theme"] == "dark"
    assert user.status("PUT", "/api/me/theme", {"theme": "sepia"}) == 422
