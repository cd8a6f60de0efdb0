import pytest

from tests.documents.team import PNG, Doc, undo
from tests.harness.crowd import at_once


def titles(client, path="/docs", **options):
    return [doc["title"] for doc in client.ok("GET", path, **options)]


def test_a_document_is_made_renamed_trashed_and_restored(team):
    owner, inside = team.owner, {"headers": team.headers}
    made = owner.post("/docs", json={}, **inside)
    assert (made.status_code, made.json()["title"], made.json()["workspaceId"]) == (201, "Untitled", team.id)
    doc, path = team.doc(), f"/docs/{made.json()['id']}"
    assert owner.ok("PATCH", path, {"title": " Deed "})["title"] == owner.ok("GET", path)["title"] == "Deed"
    assert owner.status("PATCH", path, {"title": " "}) == 400
    assert titles(team.viewer, **inside) == ["Deed", "Lease"]
    doc.put("<p>a</p>")
    assert titles(team.viewer, **inside) == ["Lease", "Deed"]

    assert owner.status("DELETE", doc.path) == 204
    assert {owner.status("GET", doc.path + part) for part in ("", "/content", "/comments")} == {404}
    assert (titles(owner, **inside), titles(owner, "/docs/trash", **inside)) == (["Deed"], ["Lease"])
    assert titles(team.editor, "/docs/trash", **inside) == []
    assert team.editor.status("POST", f"{doc.path}/restore") == 403
    assert owner.ok("POST", f"{doc.path}/restore")["id"] == doc.id
    assert doc.text == "a"


def test_a_document_made_outside_a_workspace_is_private(team):
    doc = Doc(team.owner)
    assert team.admin.status("GET", doc.path) == team.admin.status("GET", f"/trails/{doc.id}/events") == 404
    doc.share(team.admin, "viewer")
    assert doc.id in [one["id"] for one in team.admin.ok("GET", "/docs")]
    assert {"id": doc.id, "kind": "document", "name": "Lease", "size": 2} in team.admin.ok("GET", "/trails")["trails"]
    assert [event["data"] is None for event in team.admin.events(doc.id)] == [False, True]


def test_content_is_sanitised_and_a_stale_revision_is_refused(team):
    doc = team.doc()
    assert doc.content == {"html": "", "text": "", "revision": 0}
    hostile = '<h1 onclick="x()">A</h1><script>x()</script><p><a href="javascript:x()">b</a><img src=x onerror=x()></p>'
    saved = doc.put(hostile).json()
    assert saved == doc.content == {"html": '<h1>A</h1><p>b</p><img src="x">', "text": "A\nb", "revision": 1}
    assert "attestary-change" not in doc.put(saved["html"]).headers
    stale = team.editor.put(f"{doc.path}/content", json={"html": "<p>c</p>", "revision": 0})
    assert (stale.status_code, stale.json()["revision"], doc.text) == (409, 1, "A\nb")
    version = doc.save_version(snapshotHtml=hostile)
    stored = team.owner.ok("GET", f"{doc.path}/versions/{version['id']}")["snapshotHtml"]
    assert stored == '<h1>A</h1><p><a>b</a><img src="x"></p>'
    assert team.owner.status("PUT", f"{doc.path}/content", {"html": "a" * 2_000_001}) == 413


def test_of_writers_at_one_revision_exactly_one_wins(server, team):
    doc = team.doc("<p>start</p>")
    clients = [server.client(team.editor.token) for _ in range(6)]
    statuses = at_once(6, lambda n: clients[n].status("PUT", f"{doc.path}/content", {"html": f"w{n}", "revision": 1}))
    assert sorted(statuses) == [200] + [409] * 5
    assert doc.text == f"w{statuses.index(200)}"
    at_once(6, lambda n: doc.put(f"<p>again {n}</p>", clients[n]))
    assert doc.text in [f"again {n}" for n in range(6)]


def test_search_finds_at_once_only_what_the_caller_may_read(team):
    def found(client, words):
        results = client.ok("GET", "/docs/search", params={"q": words}, headers=team.headers)["results"]
        return [result["title"] for result in results]

    lease = team.doc("<p>The tenant pays indemnities at the Café. 这是租赁合同</p>")
    secret = team.doc("<p>Nothing more.</p>", "Indemnity")
    team.close_to_members(secret)
    assert found(team.owner, "indemnity") == ["Indemnity", "Lease"]
    for words in "indemnity", "TENANT cafe", "租赁", '"tenant* (pays:':
        assert found(team.viewer, words) == ["Lease"]
    assert found(team.viewer, "tenant landlord") == found(team.viewer, "!") == found(team.stranger, "tenant") == []
    assert (
        "pays indemnities"
        in team.viewer.ok("GET", "/docs/search?q=indemnity", headers=team.headers)["results"][0]["snippet"]
    )
    lease.put("<p>The landlord pays.</p>")
    assert (found(team.viewer, "tenant"), found(team.viewer, "landlord")) == ([], ["Lease"])
    team.owner.ok("DELETE", lease.path)
    assert found(team.owner, "landlord") == []


def test_each_template_becomes_a_document_with_its_text(server, team):
    listed = server.client().ok("GET", "/templates")["templates"]
    assert [one["id"] for one in listed] == [
        "blank",
        "prd",
        "one-pager",
        "meeting-notes",
        "project-brief",
        "weekly-report",
    ]
    for template in listed:
        content = server.client().ok("GET", f"/templates/{template['id']}")["template"]["content"]
        made = team.editor.ok("POST", "/docs/from-template", {"templateId": template["id"]}, headers=team.headers)
        assert (made["templateContent"], made["doc"]["title"]) == (content, template["name"])
        text = team.viewer.ok("GET", f"/docs/{made['doc']['id']}/content")["text"]
        assert text == "" if template["id"] == "blank" else text.startswith(f"{template['name']}\n")
    assert server.client().status("GET", "/templates/none") == 404
    assert [team.owner.status("POST", "/docs/from-template", body) for body in ({}, {"templateId": "x"})] == [400, 404]


@pytest.mark.parametrize(
    ("data", "media_type"),
    [(PNG, "image/png"), (b'\xef\xbb\xbf<?xml version="1.0"?>\r\n<!-- a --><svg><script/></svg>', "image/svg+xml")],
)
def test_an_image_is_served_privately_as_what_its_bytes_are(team, data, media_type):
    doc = team.doc()
    image = team.editor.ok("POST", f"{doc.path}/images", files={"image": ("a.gif", data, "image/gif")})
    served = team.viewer.get(image["url"])
    assert (served.content, served.headers["content-type"], image["bytes"]) == (data, media_type, len(data))
    assert served.headers["cache-control"].startswith("private")
    assert "sandbox" in served.headers["content-security-policy"]
    assert team.viewer.ok("GET", f"{doc.path}/images") == {"images": [image]}
    deleted = team.editor.delete(image["url"])
    assert (deleted.status_code, team.viewer.status("GET", image["url"])) == (204, 404)
    undo(team.editor, doc.id, deleted)
    assert team.viewer.get(image["url"]).content == data
    assert team.editor.status("POST", f"{doc.path}/images", files={"image": ("a.png", b"<html><svg>")}) == 400
    assert team.editor.status("GET", f"{doc.path}/images/a.html") == 400


def test_links_follow_renames_and_hide_what_the_caller_may_not_read(team):
    doc, annex, secret, owner = team.doc(), team.doc(title="Annex"), team.doc(title="Secret"), team.owner
    team.close_to_members(secret)
    link = owner.ok("POST", f"{doc.path}/links", {"toDocId": annex.id, "linkText": "see", "position": 4})
    owner.ok("POST", f"{doc.path}/links", {"toDocId": secret.id})
    owner.ok("POST", f"{secret.path}/links", {"toDocId": annex.id})
    owner.ok("PATCH", annex.path, {"title": "Annex A"})
    assert team.viewer.ok("GET", f"{doc.path}/links")["links"] == [link | {"toDocTitle": "Annex A"}]
    assert [one["fromDocTitle"] for one in team.viewer.ok("GET", f"{annex.path}/backlinks")["backlinks"]] == ["Lease"]
    for target in doc.id, secret.id, "none":
        assert team.editor.status("POST", f"{doc.path}/links", {"toDocId": target}) == 400
    assert owner.status("DELETE", f"{annex.path}/links/{link['id']}") == 403

    wanted = {"links": [{"toDocId": annex.id, "position": 9}, {"toDocId": "none"}]}
    assert team.editor.ok("PUT", f"{doc.path}/links/sync", wanted) == {"added": 1, "removed": 1, "total": 1}
    assert team.editor.ok("PUT", f"{doc.path}/links/sync", wanted) == {"added": 0, "removed": 0, "total": 1}
    hidden, moved = owner.ok("GET", f"{doc.path}/links")["links"]
    assert (hidden["toDocId"], moved["position"]) == (secret.id, 9)
    assert [owner.status("DELETE", f"{doc.path}/links/{one}") for one in (moved["id"], moved["id"], "x")] == [
        204,
        404,
        400,
    ]


def test_content_is_read_as_of_a_time(team):
    doc = team.doc()
    saved = [doc.content, *(doc.put(f"<p>Draft {number}</p>").json() for number in range(3))]
    times = [event["time"] for event in team.owner.events(doc.id)[1:]]
    assert [team.viewer.ok("GET", f"{doc.path}/content", params={"asOf": time}) for time in times] == saved
    assert team.viewer.status("GET", f"{doc.path}/content?asOf=2000-01-01T00:00:00Z") == 404
