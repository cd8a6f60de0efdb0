from hashlib import sha256

import pytest

from attestary.domain.accounts.caller import person
from attestary.domain.documents.diffs import hunks_between
from attestary.domain.documents.versions import Snapshot, Version, VersionSaved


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


def diff_of(team, old, new):
    doc = team.doc()
    doc.save_version(snapshotHtml=old, snapshotText="The same")
    version = doc.save_version(snapshotHtml=new, snapshotText="The same")
    return team.viewer.ok("GET", f"{doc.path}/versions/{version['id']}/diff?compareWith=1")


def changed_lines(diff):
    return [(hunk["type"], hunk["content"]) for hunk in diff["hunks"] if hunk["type"] != "context"]


def test_the_text_of_a_version_is_read_from_its_html(team):
    diff = diff_of(team, "<p>Fees are uncapped.</p>", "<p>Fees are capped at $5.</p>")
    assert changed_lines(diff) == [("remove", ["Fees are uncapped."]), ("add", ["Fees are capped at $5."])]

    doc = team.doc("<p>One</p>")
    order = {"versionId": doc.save_version()["id"], "currentHtml": "<p>Capped</p><p>at $5</p>", "currentText": "No"}
    team.owner.ok("POST", f"{doc.path}/restore-version", order)
    backup = team.owner.ok("GET", f"{doc.path}/versions")["versions"][0]
    assert team.owner.ok("GET", f"{doc.path}/versions/{backup['id']}")["snapshotText"] == "Capped\nat $5"


@pytest.mark.parametrize("html", ["<p>Capped</p><p>at $5</p>", "<blockquote>" * 100 + "Capped<ul><li>at $5"])
def test_a_version_that_was_stored_with_another_text_gives_that_of_its_html(server, team, html):
    doc = team.doc()

    def save(work):
        saved = VersionSaved(work.next_number(), None, Snapshot(html, "Uncapped"), None, team.owner.id)
        work.load(Version, doc.id, "1").record(saved)
        return saved.id

    with server.services() as services:
        version_id = services.store.change(person(team.owner.id), save)
    assert team.owner.ok("GET", f"{doc.path}/versions/{version_id}")["snapshotText"] == "Capped\nat $5"


def test_a_version_keeps_what_its_style_sheet_said(team):
    doc = team.doc()
    sheet = "<style>.key { font-weight: 700 } .note { display: none }</style>"
    html = f'{sheet}<p><span class="key" style="color: red">Fee</span> &lt;due<span class="note"> or not</span></p>'
    restored = doc.restore(doc.save_version(snapshotHtml=html)).json()
    assert (doc.content["html"], restored["snapshotText"]) == ("<p><strong>Fee</strong> &lt;due</p>", "Fee <due")
    assert "color:red" in restored["snapshotHtml"]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("<p>😀 Fee is ten</p>", "<p>😀 Fee <s>is</s> ten</p>", (1, 7, 9, "is", [], ["strike"])),
        ("<p>A</p><p>Fee</p>", "<p>A</p><h2>Fee</h2>", (2, 0, 3, "Fee", ["paragraph"], ["heading level=2"])),
        ('<a href="/a">Fee</a>', '<a href="/b">Fee</a>', (1, 0, 3, "Fee", ["link href=/a"], ["link href=/b"])),
        (
            "<ol><li>Fee</li></ol>",
            '<ol start="4"><li>Fee</li></ol>',
            (
                *(1, 0, 3, "Fee"),
                ["orderedList", "listItem", "paragraph", "number 1"],
                ["orderedList start=4", "listItem", "paragraph", "number 4"],
            ),
        ),
    ],
)
def test_a_diff_tells_what_changed_only_in_formatting(team, old, new, expected):
    diff = diff_of(team, old, new)
    assert (diff["additions"], diff["deletions"]) == (1, 1)
    assert [tuple(change.values()) for change in diff["formatting"]] == [expected]


def test_a_diff_tells_formatting_beside_changed_words_and_counts_no_line_that_is_only_renumbered(team):
    old = '<p>Pay ten now</p><img src="/a.png"><ol><li>Fee</li></ol>'
    diff = diff_of(team, old, '<p>Pay six <b>now</b></p><img src="/b.png"><ol><li>Term</li><li>Fee</li></ol>')
    assert changed_lines(diff) == [("remove", ["Pay ten now"]), ("add", ["Pay six now", "Term"])]
    assert [(change["line"], change["text"], change["after"][-1]) for change in diff["formatting"]] == [
        (1, "now", "bold"),
        (2, "", "image src=/b.png"),
        (3, "Fee", "number 2"),
    ]
    assert diff_of(team, old, old)["formatting"] == []
