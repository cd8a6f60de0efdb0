"""A workspace with a person in each role, and documents to work on."""

PNG = b"\x89PNG\r\n\x1a\n" + bytes(24)
ROLES = ("owner", "admin", "editor", "commenter", "viewer", "stranger")


def units(text):
    return len(text.encode("utf-16-le")) // 2


def undo(client, trail, response):
    """The reply to undoing the change that made this response."""
    assert response.is_success, response.text
    return client.post(f"/trails/{trail}/changes/{response.headers['attestary-change']}/undo")


class Doc:
    def __init__(self, client, html="", title="Lease", workspace=None):
        headers = {"X-Workspace-Id": workspace} if workspace else {}
        self.client = client
        self.id = client.ok("POST", "/docs", {"title": title}, headers=headers)["id"]
        self.path = f"/docs/{self.id}"
        if html:
            self.put(html)

    @property
    def content(self):
        return self.client.ok("GET", f"{self.path}/content")

    @property
    def text(self):
        return self.content["text"]

    def put(self, html, client=None):
        response = (client or self.client).put(f"{self.path}/content", json={"html": html})
        assert response.status_code == 200, response.text
        return response

    def share(self, person, role):
        return self.client.post(f"{self.path}/permissions", json={"userId": person.id, "role": role})

    def span(self, words):
        text = self.text
        start = units(text[: text.index(words)])
        return start, start + units(words)

    def suggest(self, original, proposed, client=None):
        start, end = self.span(original)
        body = {"changeType": "replace" if proposed else "delete", "fromPos": start, "toPos": end}
        body |= {"originalText": original, "proposedText": proposed}
        return (client or self.client).ok("POST", f"{self.path}/suggestions", body)["id"]

    def comment(self, content="Why?", client=None, **fields):
        return (client or self.client).ok("POST", f"{self.path}/comments", {"content": content, **fields})

    def save_version(self, **fields):
        content = self.content
        body = {"snapshotHtml": content["html"], "snapshotText": content["text"], **fields}
        return self.client.ok("POST", f"{self.path}/versions", body)

    def restore(self, version):
        content = self.content
        body = {"versionId": version["id"], "currentHtml": content["html"], "currentText": content["text"]}
        return self.client.post(f"{self.path}/restore-version", json=body)


class Team:
    """The commenter is a guest, with a permission on each document and no part in the workspace."""

    def __init__(self, people):
        self.owner, self.admin, self.editor, self.commenter, self.viewer, self.stranger = people
        self.id = self.owner.ok("POST", "/workspaces", {"name": "Firm"})["id"]
        self.path = f"/workspaces/{self.id}"
        self.headers = {"X-Workspace-Id": self.id}
        for role in "admin", "editor", "viewer":
            self.owner.ok("POST", f"{self.path}/members", {"userId": getattr(self, role).id, "role": role})

    def doc(self, html="", title="Lease"):
        doc = Doc(self.owner, html, title, self.id)
        assert doc.share(self.commenter, "commenter").status_code == 201
        return doc

    def close_to_members(self, doc):
        return self.owner.patch(f"{doc.path}/workspace-access", json={"workspaceAccess": "none"})
