from uuid import uuid4

import pytest

from tests.harness.manuscripts import apply, send


@pytest.fixture
def join(server, user):
    """Adds a member to the user's default workspace, and gives a client that names it."""
    workspace = user.ok("GET", "/workspaces/default")["id"]

    def add(role):
        member = server.user()
        member.headers["X-Workspace-Id"] = workspace
        if role:
            user.ok("POST", f"/workspaces/{workspace}/members", {"userId": member.id, "role": role})
        return member

    return add


def test_a_personal_key_is_shown_once_counted_and_revoked(server, user):
    made = user.ok("POST", "/api-keys", {"name": "Laptop"})
    key = server.client(made["key"])
    assert made["key"].startswith(made["prefix"])
    assert apply(key, send(key, "/hyperlink-scan").json()).is_success
    assert (user.balance(), user.events()[-1]["actor"]) == (999, f"key:{made['id']}")
    [listed] = user.ok("GET", "/api-keys")["keys"]
    assert (listed["name"], listed["total_docs_processed"], "key" in listed) == ("Laptop", 1, False)
    assert listed["last_used_at"] > listed["created_at"]

    assert key.status("POST", "/api-keys") == 401
    assert server.user().status("DELETE", f"/api-keys?id={made['id']}") == 404
    assert user.status("DELETE", "/api-keys") == 400
    user.ok("DELETE", f"/api-keys?id={made['id']}")
    assert send(key, "/hyperlink-scan").status_code == 401
    assert user.ok("GET", "/api-keys")["keys"][0]["is_active"] is False


def test_the_owner_pays_for_an_organisations_key_and_members_see_its_usage(server, user, join):
    manager = join("admin")
    made = manager.ok("POST", "/org-keys", {"name": "Production"})
    assert manager.status("POST", "/org-keys", {"name": "Production"}) == 409
    key = server.client(made["key"])
    apply(key, send(key, "/hyperlink-scan").json())
    send(key, "/hyperlink")
    assert (user.balance(), manager.balance()) == (998, 1000)
    assert key.status("GET", "/trails") == 403

    viewer = join("viewer")
    pages = [viewer.ok("GET", f"/org-usage?limit=2&page={page}") for page in (1, 2)]
    assert [(row["endpoint"], row["credits"]) for page in pages for row in page["usage"]] == [
        ("/hyperlink", 1),
        ("/hyperlink-apply", 1),
        ("/hyperlink-scan", 0),
    ]
    assert (pages[1]["total"], viewer.status("GET", "/org-usage?limit=101")) == (3, 400)

    manager.ok("DELETE", "/org-keys", {"key_id": made["id"]})
    assert send(key, "/hyperlink").status_code == 401
    assert user.ok("GET", "/org-keys") == {"keys": []}
    assert len(user.ok("GET", "/org-keys?include_inactive=true")["keys"]) == 1


@pytest.mark.parametrize(
    ("role", "statuses"),
    [(None, [403] * 6), ("editor", [200, 200, 403, 403, 403, 403]), ("admin", [200, 200, 200, 201, 400, 201])],
)
def test_members_read_and_managers_write(join, role, statuses):
    caller = join(role)
    assert statuses == [
        caller.status("GET", "/org-presets"),
        caller.status("GET", "/org-usage"),
        caller.status("GET", "/org-keys"),
        caller.status("POST", "/org-keys", {}),
        caller.status("DELETE", "/org-keys", {"key_id": "unknown"}),
        caller.status("POST", "/org-presets", {"name": "House", "settings": {}}),
    ]


def test_a_preset_lies_under_the_requests_own_settings(user, join):
    house = {"name": "House", "settings": {"figures": "off", "citeStyle": "off"}}
    preset = user.ok("POST", "/org-presets", house)["preset"]
    assert user.status("POST", "/org-presets", house) == 409
    member, using = join("viewer"), {"preset_id": preset["id"]}
    assert member.ok("GET", "/org-presets") == {"presets": [preset]}

    assert send(member, "/hyperlink", settings=using | {"figures": "full"}).json()["statCounts"] == {"fig": 1}
    assert send(join(None), "/hyperlink", settings=using).json()["reason"] == "preset_not_found"
    user.ok("DELETE", f"/org-presets?id={preset['id']}")
    assert send(member, "/hyperlink", settings=using).json()["reason"] == "preset_not_found"


def test_docs_insights_sum_up_sanitised_events_for_an_operator(start_server):
    server = start_server()
    user, reader = server.user(), server.client()
    for session, kind, path, detail in [
        ("a", "page_view", "/docs/scan?token=private#top", {}),
        ("b", "page_view", "/docs/scan", {"cookie": "private"}),
        ("a", "search", "/docs", {"query": " Scan  Token", "result_count": 3}),
        ("b", "search", "/docs", {"query": f"private@example.org private{uuid4().hex}", "result_count": 0}),
        ("b", "playground_error", "/docs", {"status": 401, "error": "Unauthorized"}),
        ("b", "feedback", "/docs", {"helpful": False}),
    ]:
        reader.ok("POST", "/docs-events", {"event_type": kind, "path": path, "session_id": session, "detail": detail})
    assert user.status("GET", "/admin-docs-insights") == 403
    server.admin("operator", user.email)

    insights = user.ok("GET", "/admin-docs-insights")["insights"]
    assert (insights["total_events"], insights["unique_sessions"], insights["feedback"]) == (6, 2, {"yes": 0, "no": 1})
    assert insights["top_pages"] == [{"key": "/docs/scan", "count": 2}]
    assert {"key": "scan token", "count": 1} in insights["top_searches"]
    assert insights["zero_result_searches"] == [{"key": "[removed] [removed]", "count": 1}]
    assert insights["playground"]["responses_by_status"] == {"401": 1}
    assert user.ok("GET", "/admin-docs-insights?limit=2")["insights"]["by_type"] == {
        "feedback": 1,
        "playground_error": 1,
    }
    assert "private" not in str(user.events("system"))


def test_deleting_a_preset_is_undone(user):
    user.ok("POST", "/org-presets", {"name": "House style", "settings": {"figures": "full"}})
    [before] = user.ok("GET", "/org-presets")["presets"]
    change = user.delete("/org-presets", params={"id": before["id"]}).headers["attestary-change"]
    user.ok("POST", f"/trails/{user.ok('GET', '/workspaces/default')['id']}/changes/{change}/undo")
    [after] = user.ok("GET", "/org-presets")["presets"]
    assert (after["id"], after["settings"]) == (before["id"], before["settings"])
