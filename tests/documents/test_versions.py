from hashlib import sha256

from attestary.domain.documents.diffs import hunks_between


def test_versions_are_numbered_listed_renamed_and_deleted(team):
    doc, owner = team.doc("<p>a</p>"), team.owner
    first, second, third = (
        doc.save_version(name="Draft", metadata={"notes": "Ready"}),
        doc.save_version(),
        doc.save_version(),
    )
    assert first["snapshotHash"] == f"sha256:{sha256(b'<p>a</p>').hexdigest()}"
    path = f"{doc.path}/versions/{first['id']}"
    assert owner.ok("GET", path) == first | {"snapshotHtml": "<p>a</p>", "snapshotText": "a"}
    assert owner.ok("GET", f"{doc.path}/versions?limit=1&offset=1") == {"versions": [second], "total": 3}
    assert owner.ok("PATCH", path, {"name": None}) == first | {"name": None}
    assert owner.status("DELETE", f"{doc.path}/versions/{third['id']}") == 204
    doc.save_version()
    assert [one["versionNumber"] for one in owner.ok("GET", f"{doc.path}/versions")["versions"]] == [4, 2, 1]
    assert owner.status("GET", f"{team.doc().path}/versions/{first['id']}") == 404
    assert owner.status("POST", f"{doc.path}/versions", {"name": "a"}) == owner.status("GET", f"{path}/diff") == 400


def test_a_diff_has_line_hunks_and_word_ranges(team):
    doc = team.doc()
    doc.save_version(snapshotText="Title\n😀 The fee is ten.\nGone\nEnd")
    new = doc.save_version(snapshotText="Title\r\n😀 The fee is eleven.\r\nEnd")
    diff = team.viewer.ok("GET", f"{doc.path}/versions/{new['id']}/diff?compareWith=1")
    assert [diff[key] for key in ("fromVersion", "toVersion", "additions", "deletions")] == [1, 2, 1, 2]
    assert [(*list(hunk.values())[:3], [tuple(word.values()) for word in hunk["words"]]) for hunk in diff["hunks"]] == [
        ("context", 1, ["Title"], []),
        ("remove", 2, ["😀 The fee is ten.", "Gone"], [(0, 14, 17), (1, 0, 4)]),
        ("add", 2, ["😀 The fee is eleven."], [(0, 14, 20)]),
        ("context", 3, ["End"], []),
    ]


def test_a_long_diff_marks_only_the_lines_that_changed():
    old = [f"line {number}" if number % 2 else "" for number in range(20_000)]
    new = [f"{line}!" if number % 1000 == 1 else line for number, line in enumerate(old)]
    hunks = hunks_between("\n".join(old), "\n".join(new))
    assert [line for hunk in hunks if hunk.type != "remove" for line in hunk.content] == new
    assert [len(hunk.content) for hunk in hunks if hunk.type == "add"] == [1] * 20


def test_a_restore_changes_the_content_and_backs_up_what_the_client_had_not_seen(team):
    doc = team.doc("<p>First</p>")
    version = doc.save_version()
    doc.put("<p>Second</p>")
    restored = {"ok": True, "restoredFromVersion": 1, "snapshotHtml": "<p>First</p>", "snapshotText": "First"}
    assert doc.restore(version).json() == restored | {"newVersionCreated": 2}
    assert doc.text == "First"

    doc.put("<p>Third, and unseen</p>")
    behind = {"versionId": version["id"], "currentHtml": "<p>Third</p>", "currentText": "Third"}
    assert team.editor.ok("POST", f"{doc.path}/restore-version", behind)["newVersionCreated"] == 3
    listed = team.owner.ok("GET", f"{doc.path}/versions")["versions"]
    texts = [team.owner.ok("GET", f"{doc.path}/versions/{one['id']}")["snapshotText"] for one in listed]
    assert (texts, listed[1]["name"]) == (["Third, and unseen", "Third", "Second", "First"], "Before restore to v1")
