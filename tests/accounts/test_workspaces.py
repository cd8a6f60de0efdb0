import pytest

from tests.harness.crowd import at_once


@pytest.fixture
def lab(user):
    return "/workspaces/" + user.ok("POST", "/workspaces", {"name": "Lab", "description": "Ours"})["id"]


def join(server, owner, lab, role):
    member = server.user()
    owner.ok("POST", f"{lab}/members", {"email": member.email, "role": role})
    return member


def test_a_workspace_is_made_changed_deleted_and_restored(user, lab):
    changed = user.ok("PATCH", lab, {"name": " Marsh lab "})
    assert (changed["name"], changed["description"], changed["role"]) == ("Marsh lab", "Ours", "owner")
    assert user.ok("PATCH", lab, {"description": None})["description"] is None
    assert "Attestary-Change" not in user.patch(lab, json={"name": "Marsh lab"}).headers

    assert (user.status("DELETE", lab), user.status("GET", lab), user.status("PATCH", lab, {})) == (204, 404, 404)
    assert [one["name"] for one in user.ok("GET", "/workspaces")] == ["Default Workspace"]
    assert [one["name"] for one in user.ok("GET", "/workspaces?deleted=true")] == ["Marsh lab"]
    assert user.ok("POST", f"{lab}/restore") == user.ok("GET", lab)


def test_a_deleted_default_workspace_is_made_anew_once(server, user):
    old = user.ok("GET", "/workspaces/default")["id"]
    user.ok("DELETE", f"/workspaces/{old}")
    [new] = set(at_once(6, lambda _: server.client(user.token).ok("GET", "/workspaces/default")["id"]))
    assert new != old


@pytest.mark.parametrize(
    ("role", "statuses"),
    [
        (None, [*[404] * 7, 403]),
        ("viewer", [200, 200, 403, 403, 403, 403, 403, 403]),
        ("editor", [200, 200, 403, 403, 403, 403, 403, 403]),
        ("admin", [200, 200, 200, 201, 200, 204, 403, 403]),
    ],
)
def test_what_each_role_may_do(server, user, lab, role, statuses):
    caller, third = join(server, user, lab, role) if role else server.user(), server.user()
    assert statuses == [
        caller.status("GET", lab),
        caller.status("GET", f"{lab}/members"),
        caller.status("PATCH", lab, {"name": "Mine"}),
        caller.status("POST", f"{lab}/members", {"userId": third.id, "role": "viewer"}),
        caller.status("PATCH", f"{lab}/members/{third.id}", {"role": "editor"}),
        caller.status("DELETE", f"{lab}/members/{third.id}"),
        caller.status("DELETE", f"{lab}/members/{user.id}"),
        caller.status("DELETE", lab),
    ]


def test_members_are_listed_added_once_and_may_leave(server, user, lab):
    member = join(server, user, lab, "viewer")
    listed = user.ok("GET", f"{lab}/members")
    assert [(one["userId"], one["role"]) for one in listed] == [(user.id, "owner"), (member.id, "viewer")]
    assert user.status("POST", f"{lab}/members", {"userId": member.id, "role": "admin"}) == 409
    assert user.status("POST", f"{lab}/members", {"userId": "nobody", "role": "admin"}) == 404
    assert user.status("POST", f"{lab}/members", {"userId": member.id, "role": "king"}) == 400
    member.ok("DELETE", f"{lab}/members/{member.id}")
    assert member.status("GET", lab) == 404


def test_nobody_is_made_the_paying_owner_without_consent(server, user, lab):
    heir = join(server, user, lab, "editor")
    assert user.status("PATCH", f"{lab}/members/{heir.id}", {"role": "owner"}) == 400
    assert heir.status("POST", f"{lab}/transfer/accept") == 403
    user.ok("POST", f"{lab}/transfer", {"userId": heir.id})
    assert heir.ok("GET", lab)["role"] == "editor"
    heir.ok("POST", f"{lab}/transfer/accept")
    assert (heir.ok("GET", lab)["role"], user.ok("GET", lab)["role"]) == ("owner", "admin")
