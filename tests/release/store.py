"""A store that uses every area, and what a server answers about it."""

import re
from hashlib import sha256
from io import BytesIO
from urllib.parse import urlencode
from zipfile import ZipFile

from tests.cases.cases import LOGIN
from tests.documents.team import PNG, Doc, undo
from tests.harness.server import PASSWORD, Server
from tests.library.samples import ARTICLES
from tests.log.story import tell_story
from tests.proofs.deeds import compose, ended, export, queue, upload

# They tell of the process or the code, and not of the store.
NOT_ABOUT_THE_STORE = ("/openapi.json", "/metrics", "/console/", "/health", "/__debug/sqlite")
# They differ from one request to the next, so only their presence is held.
PASSING_FIELDS = {"requestId", "exportedAt", "last24h"}
# Their replies change as the store ages, so only their status is held.
DOWNLOAD = re.compile(r"/(file|bundle|report|audit/export|import/source|exports/(pdf|docx)/.+)(\?|$)")
AGEING = re.compile(r"/transient/|/(proof-health|hotspots|ai-safety|admin-docs-insights|trails)$")


def fill(server):
    """Gives the emails of its people, and a request for each GET route that reads the store."""
    owner, member, workspace = tell_story(server)
    operator = server.user("Operator")
    server.admin("operator", operator.email)
    fields = _document_fields(owner, workspace) | _other_fields(owner, workspace)
    routes = [path for path, methods in server.own_contract.document["paths"].items() if "get" in methods]
    requests = [
        _request(route, fields) for route in routes if route != "/" and not route.startswith(NOT_ABOUT_THE_STORE)
    ]
    return {
        "people": {"owner": owner.email, "member": member.email, "operator": operator.email},
        "workspace": workspace,
        "requests": requests,
    }


def _document_fields(owner, workspace):
    """Adds a document that has one of everything."""
    in_workspace = {"headers": {"X-Workspace-Id": workspace}}
    doc = Doc(owner, title="To be replaced", workspace=workspace)
    owner.ok("DELETE", doc.path)
    doc.id = upload(owner, "Terms.txt", b"Terms of the lease", **in_workspace).json()["docId"]
    doc.path = f"/docs/{doc.id}"
    first = doc.save_version(name="First")
    doc.put("<h1>Lease</h1><p>Terms of the <strong>new</strong> lease</p>")
    second = doc.save_version(name="Second")
    assert undo(owner, doc.id, owner.patch(doc.path, json={"title": "A slip"})).is_success
    proof = compose(doc)["proof"]["id"]
    exported = export(doc)
    job = ended(owner, queue(doc, "export:pdf"))
    image = owner.ok("POST", f"{doc.path}/images", files={"image": ("a.png", PNG)})["url"]
    owner.ok("POST", f"{doc.path}/links", {"toDocId": Doc(owner, workspace=workspace).id})
    owner.ok("POST", "/ai/watch/reverify")
    return {
        "/docs/{id}": doc.id,
        "/docs/{docId}": doc.id,
        "/doc/{id}": doc.id,
        "/comments/{id}": doc.comment(anchorFrom=0, anchorTo=5)["id"],
        "/suggestions/{id}": doc.suggest("Terms", "Rules"),
        "/versions/{versionId}": second["id"],
        "/images/{filename}": image.rpartition("/")[2],
        "/pdf/{filename}": job["result"]["path"].rpartition("/")[2],
        "/docx/{filename}": exported["file"]["filename"],
        "/proofs/{proofId}": exported["proof"]["id"],
        "/artifacts/{id}": proof,
        "/jobs/{id}": job["id"],
        "/reports/{id}": owner.ok("GET", "/ai/watch/reports/latest")["id"],
        "/diff": {"compareWith": first["versionNumber"]},
        "/docs/search": {"q": "lease"},
    }


def _other_fields(owner, workspace):
    [case] = owner.ok("GET", "/api/cases")
    [exhibit] = owner.ok("GET", f"/api/cases/{case['id']}")["docs"]
    posts = [post["id"] for post in owner.ok("GET", "/api/community/posts")["posts"]]
    login = owner.server.client().ok("POST", LOGIN, {"name": "Clerk", "entityId": "clerk", "scope": "read"})
    webhook = owner.ok("POST", f"/workspaces/{workspace}/webhooks", {"url": f"{owner.server.url}/no-receiver"})
    return {
        "/workspaces/{id}": workspace,
        "/webhooks/{webhookId}": webhook["id"],
        "/workspaces/{workspaceId}": workspace,
        "/cases/{caseId}/docs/{docId}": f"{case['id']}/docs/{exhibit['id']}",
        "/cases/{caseId}": case["id"],
        "/trails/{id}": case["id"],
        "/visa-types/{visaId}": "eb1a",
        "/templates/{id}": owner.ok("GET", "/templates")["templates"][0]["id"],
        "/library/{slug}": "pmid-101",
        "/transient/{id}": login["transientToken"],
        "/articles/search": {"query": ARTICLES[0]["title"]},
        "/articles/{id}": "pmid-101",
        "/pages/{page}": 1,
        "/articles/export": {"ids": "pmid-101"},
        "/articles/lookup": {"slug": "pmid-101"},
        "/articles/related": {"slug": "pmid-101"},
        "/bulk": {"ids": "pmid-101,pmid-102"},
        "/community/comments": {"postId": posts[0]},
        "/community/reactions": {"targetType": "post", "targetId": posts[1]},
        "/proof": {"index": 3},
        "/unsubscribe": {"token": "not a token"},
    }


def _request(route, fields):
    """`fields` has a value for each end of a path that has a parameter, and a query for each end that needs one."""
    request = route
    for end in sorted(fields, key=len, reverse=True):
        if "{" in end:
            request = request.replace(end, f"{end.partition('{')[0]}{fields[end]}")
        elif route.endswith(end):
            request += f"?{urlencode(fields[end])}"
    assert "{" not in request, f"Give {route} its values in {__name__}"
    return request


def reading_server(folder, database_url=None):
    """It has no worker, which would tidy the store up as the years pass."""
    settings = {"ATTESTARY_RATE_LIMITS": "off", "ATTESTARY_PUBLIC_URL": "https://example.org"}
    return Server(folder, database_url, workers=1, options=["--no-worker"], **settings)


def replies_of(server, plan):
    """What each person is told for each request of `fill`'s plan. Downloads come last, since they are recorded."""
    clients = {}
    for person, email in plan["people"].items():
        token = server.client().ok("POST", "/api/auth/login", {"email": email, "password": PASSWORD})["token"]
        clients[person] = server.client(token, checked=False)
        if person != "operator":
            clients[person].headers["X-Workspace-Id"] = plan["workspace"]
    requests = sorted(plan["requests"], key=lambda request: bool(DOWNLOAD.search(request)))
    return {f"{person}: {request}": _reply(clients[person].get(request)) for request in requests for person in clients}


def _reply(response):
    media_type = response.headers.get("content-type", "")
    if AGEING.search(response.url.path):
        body = None
    elif media_type == "application/json":
        body = response.json(object_hook=_without_passing_fields)
    elif media_type == "application/zip":
        with ZipFile(BytesIO(response.content)) as archive:  # Its members' dates are today's.
            body = [[name, sha256(archive.read(name)).hexdigest()] for name in archive.namelist()]
    elif media_type.startswith("text/"):
        body = response.text
    else:
        body = sha256(response.content).hexdigest()
    return {"status": response.status_code, "type": media_type, "body": body}


def _without_passing_fields(fields):
    return {name: None if name in PASSING_FIELDS else value for name, value in fields.items()}


def reply_breaches(released, today, place=""):
    """A reply may gain fields, and must keep all else."""
    if isinstance(released, dict) and isinstance(today, dict):
        for key in released:
            if key in today:
                yield from reply_breaches(released[key], today[key], f"{place} {key}".strip())
            else:
                yield f"{place} lost {key}"
    elif isinstance(released, list) and isinstance(today, list) and len(released) == len(today):
        for index, (old, new) in enumerate(zip(released, today, strict=True)):
            yield from reply_breaches(old, new, f"{place} {index}")
    elif (type(released), released) != (type(today), today):
        yield f"{place} was {released!r:.200} and is now {today!r:.200}"


def comparable(replies):
    """Without what has changed by design: docs/compatibility.md lists it."""
    for request, reply in replies.items():
        body = reply["body"]
        if reply["status"] == 200 and request.endswith("/bundle"):
            reply["body"] = [[name, digest if name.startswith("files/") else None] for name, digest in body]
        elif reply["status"] == 422 and request.endswith("/packet"):
            del body["error"]  # Its wording names the kinds of file that an exhibit can be.
        elif reply["status"] == 200 and "/articles/search" in request:
            body["results"] = [hit | {"score": None} for hit in body["results"]]
        elif reply["status"] == 200 and "/audit" in request:
            body.pop("totalCount", None)
            entries = [entry for entry in body.get("entries", ()) if "text" not in entry["details"]]
            is_owner = request.startswith("owner")
            body["entries"] = [entry for entry in entries if is_owner or "permission" not in entry["action"]]
    return replies
