import re

from tests.documents.team import PNG, ROLES, Doc

# Each route, its body, and the least role that may call it. In the order of ROLES, each may do all that the next may.
DOCUMENT_ROUTES = [
    ("GET /docs/{doc}", None, "viewer"),
    ("PATCH /docs/{doc}", {"title": "New"}, "editor"),
    ("GET /docs/{doc}/content", None, "viewer"),
    ("GET /docs/{doc}/permissions", None, "viewer"),
    ("POST /docs/{doc}/permissions", {"userId": "{outsider}", "role": "viewer"}, "editor"),
    ("PATCH /docs/{doc}/permissions/{outsider}", {"role": "commenter"}, "owner"),
    ("DELETE /docs/{doc}/permissions/{outsider}", None, "owner"),
    ("PATCH /docs/{doc}/workspace-access", {"workspaceAccess": None}, "owner"),
    ("GET /docs/{doc}/layout", None, "viewer"),
    ("PATCH /docs/{doc}/layout", {"pageSize": "legal"}, "editor"),
    ("GET /docs/{doc}/comments", None, "viewer"),
    ("POST /docs/{doc}/comments", {"content": "a"}, "commenter"),
    ("GET /comments/{comment}", None, "viewer"),
    ("PATCH /comments/{comment}", {"content": "b"}, "owner"),
    ("POST /comments/{comment}/resolve", None, "commenter"),
    ("POST /comments/{comment}/reopen", None, "commenter"),
    ("DELETE /comments/{comment}", None, "editor"),
    ("GET /docs/{doc}/suggestions", None, "viewer"),
    (
        "POST /docs/{doc}/suggestions",
        {"changeType": "insert", "fromPos": 0, "toPos": 0, "proposedText": "a"},
        "commenter",
    ),
    ("GET /suggestions/{first}", None, "viewer"),
    ("PATCH /suggestions/{first}", {"comment": "a"}, "owner"),
    ("POST /suggestions/{first}/accept", None, "editor"),
    ("POST /suggestions/{second}/reject", None, "editor"),
    ("DELETE /suggestions/{second}", None, "editor"),
    ("POST /docs/{doc}/suggestions/accept-all", None, "editor"),
    ("POST /docs/{doc}/suggestions/reject-all", None, "editor"),
    ("PUT /docs/{doc}/content", {"html": "a"}, "editor"),
    ("GET /docs/{doc}/versions", None, "viewer"),
    ("POST /docs/{doc}/versions", {"snapshotHtml": "a", "snapshotText": "a"}, "editor"),
    ("GET /docs/{doc}/versions/{version}", None, "viewer"),
    ("GET /docs/{doc}/versions/{version}/diff?compareWith=1", None, "viewer"),
    ("PATCH /docs/{doc}/versions/{version}", {"name": "a"}, "editor"),
    ("POST /docs/{doc}/restore-version", {"versionId": "{version}", "currentHtml": "", "currentText": ""}, "editor"),
    ("POST /docs/{doc}/versions/restore", {"fromVersionId": "{version}"}, "editor"),
    ("DELETE /docs/{doc}/versions/{version}", None, "editor"),
    ("GET /docs/{doc}/links", None, "viewer"),
    ("GET /docs/{doc}/backlinks", None, "viewer"),
    ("POST /docs/{doc}/links", {"toDocId": "{other}", "position": 1}, "editor"),
    ("DELETE /docs/{doc}/links/{link}", None, "editor"),
    ("PUT /docs/{doc}/links/sync", {"links": []}, "editor"),
    ("GET /docs/{doc}/images", None, "viewer"),
    ("POST /docs/{doc}/images", PNG, "editor"),
    ("GET /docs/{doc}/images/{image}", None, "viewer"),
    ("DELETE /docs/{doc}/images/{image}", None, "editor"),
    ("GET /trails/{doc}/events", None, "viewer"),
    ("DELETE /docs/{doc}", None, "owner"),
    ("POST /docs/{doc}/restore", None, "owner"),
]
# The commenter is no member, so these refuse them as they do the stranger.
WORKSPACE_ROUTES = [
    ("POST /docs", {}, "editor"),
    ("POST /docs/from-template", {"templateId": "blank"}, "editor"),
    ("GET /files/tree", None, "viewer"),
    ("GET /files/trash", None, "viewer"),
    ("POST /files/folder", {"name": "a"}, "editor"),
    ("POST /files/doc", {"docId": "{doc}", "name": "a"}, "editor"),
    ("PATCH /files/{folder}", {"name": "b"}, "editor"),
    ("DELETE /files/{folder}", None, "editor"),
    ("POST /files/{folder}/restore", None, "editor"),
    ("DELETE /files/{folder}", None, "editor"),
    ("DELETE /files/{folder}/permanent", None, "admin"),
    ("GET /workspaces/{team}/messages", None, "viewer"),
    ("POST /workspaces/{team}/messages", {"content": "a"}, "viewer"),
    ("PATCH /messages/{message}", {"content": "b"}, "owner"),
    ("DELETE /messages/{message}", None, "owner"),
    ("GET /workspaces/{team}/audit", None, "viewer"),
    ("GET /workspaces/{team}/audit/stats", None, "viewer"),
    ("GET /workspaces/{team}/audit/export", None, "admin"),
]
# These answer each caller with what is theirs, which the tests of each subject check.
FILTERED = {"GET /docs", "GET /docs/trash", "GET /docs/search"}
TAGS = {"Documents", "Document permissions", "Comments", "Suggestions", "Versions", "Document links", "Images", "Files"}


def furnished(team, outsider):
    doc, other, owner = team.doc("<p>one two</p>", "Marker"), team.doc(), team.owner
    return {
        "team": team.id,
        "doc": doc.id,
        "other": other.id,
        "outsider": outsider.id,
        "comment": doc.comment("Marker")["id"],
        "first": doc.suggest("one", "Marker"),
        "second": doc.suggest("two", "Marker"),
        "version": doc.save_version(name="Marker")["id"],
        "link": owner.ok("POST", f"{doc.path}/links", {"toDocId": other.id})["id"],
        "image": owner.ok("POST", f"{doc.path}/images", files={"image": PNG})["filename"],
        "folder": owner.ok("POST", "/files/folder", {"name": "Marker"}, headers=team.headers)["id"],
        "message": owner.ok("POST", f"{team.path}/messages", {"content": "Marker"})["id"],
    }


def call_route(person, route, body, ids, headers):
    method, path = route.format(**ids).split()
    if isinstance(body, bytes):
        return person.request(method, path, files={"image": body}, headers=headers)
    filled = body and {key: ids.get(str(value).strip("{}"), value) for key, value in body.items()}
    return person.request(method, path, json=filled, headers=headers)


def test_each_route_admits_its_least_role_and_refuses_every_lower_one(server, team, user):
    ids = furnished(team, user)
    elsewhere = {"X-Workspace-Id": team.stranger.ok("POST", "/workspaces", {"name": "Rival"})["id"]}

    for routes in WORKSPACE_ROUTES, DOCUMENT_ROUTES:
        for route, body, least in routes:
            refused = {*ROLES[ROLES.index(least) + 1 :], *(["commenter"] if routes is WORKSPACE_ROUTES else [])}
            attempts = [(role, team.headers) for role in refused] + [("stranger", elsewhere)] * ("{" in route)
            before = [len(team.owner.events(trail)) for trail in (team.id, ids["doc"])]
            for role, headers in attempts:
                response = call_route(getattr(team, role), route, body, ids, headers)
                assert response.status_code in (403, 404), (route, role, response.text)
                assert "Marker" not in response.text
            assert before == [len(team.owner.events(trail)) for trail in (team.id, ids["doc"])], route
            response = call_route(getattr(team, least), route, body, ids, team.headers)
            assert response.is_success, (route, response.text)


def test_the_table_has_every_route(shared_servers):
    def shape(route):
        return re.sub(r"\{\w+\}", "{}", route.partition("?")[0])

    paths = shared_servers(None).own_contract.document["paths"]
    tags = TAGS | {"Messages", "Audit log"}
    served = {
        f"{method.upper()} {path}" for path in paths for method, one in paths[path].items() if one["tags"][0] in tags
    }
    assert set(map(shape, served - FILTERED)) <= {shape(route) for route, _, _ in DOCUMENT_ROUTES + WORKSPACE_ROUTES}


def test_a_permission_outranks_workspace_access_which_outranks_the_workspace_role(team):
    doc = Doc(team.editor, workspace=team.id)

    def roles():
        people = team.editor, team.owner, team.admin, team.viewer, team.stranger
        return [person.get(doc.path).json().get("role") for person in people]

    assert roles() == ["owner", "owner", "editor", "viewer", None]
    reply = team.editor.ok("PATCH", f"{doc.path}/workspace-access", {"workspaceAccess": "commenter"})
    assert (reply["docId"], reply["workspaceAccess"]) == (doc.id, "commenter")
    assert roles() == ["owner", "commenter", "commenter", "commenter", None]
    doc.share(team.admin, "viewer"), doc.share(team.stranger, "editor")
    assert roles() == ["owner", "commenter", "viewer", "commenter", "editor"]
    team.editor.ok("PATCH", f"{doc.path}/workspace-access", {"workspaceAccess": "none"})
    assert roles() == ["owner", None, "viewer", None, "editor"]
    assert (team.viewer.status("GET", doc.path), team.viewer.status("GET", f"{doc.path}/comments")) == (404, 403)
    team.owner.ok("DELETE", team.path)
    assert roles() == [None] * 5


def test_permissions_are_listed_changed_and_given_up(team):
    doc, owner, guest = team.doc(), team.owner, team.commenter
    path = f"{doc.path}/permissions"
    listed = owner.ok("GET", path)
    assert [(one["userId"], one["role"], one["grantedBy"]) for one in listed["permissions"]] == [
        (owner.id, "owner", "system"),
        (guest.id, "commenter", owner.id),
    ]
    assert listed["workspaceAccess"] is None
    assert guest.ok("GET", path) == {"permissions": listed["permissions"][1:]}
    assert doc.share(guest, "viewer").status_code == 409
    assert [owner.status("POST", path, body) for body in ({"role": "viewer"}, {"userId": guest.id, "role": "x"})] == [
        400
    ] * 2
    assert owner.status("PATCH", f"{doc.path}/workspace-access", {}) == 400
    assert owner.status("PATCH", f"{path}/{team.viewer.id}", {"role": "editor"}) == 404
    assert owner.ok("PATCH", f"{path}/{guest.id}", {"role": "viewer"})["role"] == "viewer"
    assert guest.status("DELETE", f"{path}/{guest.id}") == 204
    assert guest.status("GET", path) == 403


def test_an_editor_can_share_but_cannot_take_access_away_and_an_owner_always_remains(team):
    doc = Doc(team.admin, workspace=team.id)
    path = f"{doc.path}/permissions"
    assert team.editor.status("POST", path, {"userId": team.editor.id, "role": "owner"}) == 403
    assert team.editor.status("POST", path, {"userId": team.owner.id, "role": "viewer"}) == 403
    assert team.editor.ok("POST", path, {"email": team.stranger.email, "role": "editor"})["userId"] == team.stranger.id
    assert team.admin.status("DELETE", f"{path}/{team.admin.id}") == 403
    doc.share(team.viewer, "owner")
    assert team.viewer.status("DELETE", f"{path}/{team.admin.id}") == 403
    assert team.viewer.status("PATCH", f"{path}/{team.admin.id}", {"role": "viewer"}) == 403
    assert team.admin.ok("PATCH", f"{path}/{team.admin.id}", {"role": "viewer"})["role"] == "viewer"
