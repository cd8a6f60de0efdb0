"""A little of everything, so that a store holds each kind of stream."""

from tests.cases.cases import Case, connect_agent, furnished_case, tell_filing
from tests.documents.story import tell_documents
from tests.feeds.story import tell_webhooks
from tests.harness.manuscripts import apply, send
from tests.harness.server import PASSWORD
from tests.library.story import tell_library
from tests.negotiation.contracts import contract
from tests.negotiation.deals import Deal
from tests.proofs.story import tell_proofs
from tests.trails.story import tell_timestamp


def tell_story(server, marker="Marker"):
    owner, member = server.user(f"Owner {marker}"), server.user("Member")
    workspace = owner.ok("POST", "/workspaces", {"name": f"Lab {marker}"})["id"]
    organisation = {"headers": {"X-Workspace-Id": workspace}}
    owner.ok("POST", f"/workspaces/{workspace}/members", {"userId": member.id, "role": "editor"})
    owner.ok("POST", f"/workspaces/{workspace}/invites", {"email": f"{marker}@example.org"})
    owner.post("/auth/totp", json={"password": PASSWORD})  # Refused where it could be mailed a link first.
    tell_webhooks(owner, workspace, marker)
    owner.ok("POST", "/api-keys", {"name": marker}, headers={"Idempotency-Key": "a-key-of-16-chars"})
    owner.ok("POST", "/org-presets", {"name": marker, "settings": {"figures": "full"}}, **organisation)
    key = server.client(owner.ok("POST", "/org-keys", {"name": marker}, **organisation)["key"])
    scan = send(key, "/hyperlink-scan").json()
    assert apply(key, scan, decisions=[{"refId": "m1", "status": "skipped", "reason": marker}]).is_success
    server.client().ok("POST", "/docs-events", {"event_type": "search", "path": "/", "detail": {"query": "undo"}})
    server.admin("rotate-key")
    furnished_case(owner, marker)
    Deal(owner, contract(), workspace)
    tell_filing(Case(owner), marker)
    connect_agent(owner, name=marker)
    tell_proofs(tell_documents(server, owner, member, workspace, marker), marker)
    tell_library(server, owner, member, marker)
    tell_timestamp(server, owner, workspace)
    return owner, member, workspace
