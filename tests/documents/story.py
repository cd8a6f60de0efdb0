from tests.documents.team import PNG, Doc


def tell_documents(server, owner, member, workspace, marker):
    """Gives the store a stream of each kind that documents have."""
    doc, other = (
        Doc(owner, f"<p>Terms of {marker}</p>", f"{title} {marker}", workspace) for title in ("Lease", "Annex")
    )
    assert doc.share(member, "editor").is_success
    doc.comment(marker, mentions=[member.id], anchorFrom=0, anchorTo=5)
    member.ok("POST", f"/suggestions/{doc.suggest('Terms', f'{marker} terms')}/accept")
    version = doc.save_version(name=marker)
    member.ok("POST", f"{doc.path}/versions/{version['id']}/assents", {"snapshotHash": version["snapshotHash"]})
    owner.ok("PUT", f"/workspaces/{workspace}/hold", {"reason": marker})
    owner.ok("DELETE", f"/workspaces/{workspace}/hold")
    assert owner.get(f"/trails/{doc.id}/report").is_success
    owner.ok("PATCH", f"{doc.path}/layout", {"header": {"enabled": True, "content": marker}})
    owner.ok("POST", f"{doc.path}/links", {"toDocId": other.id, "linkText": marker})
    owner.ok("POST", f"{doc.path}/images", files={"image": ("a.png", PNG + marker.encode())})
    folder = owner.ok("POST", "/files/folder", {"name": marker}, headers={"X-Workspace-Id": workspace})
    owner.ok("POST", "/files/doc", {"docId": doc.id, "name": f"Filed {marker}", "parentId": folder["id"]})
    member.ok("POST", f"/workspaces/{workspace}/messages", {"content": marker})
    assert owner.ok("GET", "/docs/search", params={"q": marker})["results"]
    return doc
