import json
import zipfile
from base64 import b64decode
from hashlib import sha256
from io import BytesIO

import docx
import pytest

from tests.harness.manuscripts import PAPER, apply, manuscript, send

W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"


def links_in(reply):
    """Each internal link's text, with the start of the paragraph where it lands."""
    paragraphs = docx.Document(BytesIO(b64decode(reply.json()["docx"]))).paragraphs
    assert [one.text for one in paragraphs] == [one.text for one in docx.Document(BytesIO(PAPER)).paragraphs]
    marks = {mark.get(f"{W}name"): one.text[:9] for one in paragraphs for mark in one._p.iter(f"{W}bookmarkStart")}
    return [(link.text, marks[link.fragment]) for one in paragraphs for link in one.hyperlinks if link.fragment]


def zipped(**members):
    with (
        zipfile.ZipFile(BytesIO(PAPER)) as source,
        zipfile.ZipFile(made := BytesIO(), "w", zipfile.ZIP_DEFLATED) as copy,
    ):
        for name in source.namelist():
            content = members.get("document", source.read(name)) if name == "word/document.xml" else source.read(name)
            if content is not None:
                copy.writestr(name, content)
    return made.getvalue()


COMPOUND_FILE = bytes.fromhex("d0cf11e0a1b11ae1").ljust(1024, b"\0")
UNUSABLE = {
    "not-a-zip": b"%PDF-1.7 not Word at all",
    "legacy-doc": COMPOUND_FILE + "WordDocument".encode("utf-16-le"),
    "encrypted": COMPOUND_FILE + "EncryptedPackage".encode("utf-16-le"),
    "missing-document-xml": zipped(document=None),
    "xml-entities": zipped(document=b'<!DOCTYPE d [<!ENTITY a "aaaa">]><d>&a;</d>'),
}


@pytest.fixture
def scan(user):
    return send(user, "/hyperlink-scan").json()


def test_a_manuscript_is_scanned_reviewed_and_linked_and_each_step_is_on_the_trail(user, scan):
    assert [(match["sourceText"], match["status"]) for match in scan["matches"]][-1] == ("9", "unmatched")
    assert (scan["summary"]["estimatedLinkCount"], scan["summary"]["unmatchedCount"], user.balance()) == (4, 1, 1000)
    first, second, third, _, ninth = (match["refId"] for match in scan["matches"])
    decisions = [
        {"refId": first, "status": "approved"},
        {"refId": second, "status": "skipped", "reason": "Retracted"},
        {"refId": third, "status": "retargeted", "targetId": "b1"},
        {"refId": ninth, "status": "retargeted", "targetId": "b3"},
    ]

    applied = apply(user, scan, decisions=decisions)

    assert links_in(applied) == [("1", "[1] Okafo"), ("3", "[1] Okafo"), ("1", "Figure 1."), ("9", "[3] Tanak")]
    assert (applied.json()["linkCount"], applied.json()["appliedDecisions"], user.balance()) == (4, 4, 999)
    scanned, *decided, output, spent = user.events(scan["trail"], after=2)
    assert scanned["text"] == "Scanned “paper.docx”: 4 links proposed, 1 unmatched"
    assert scanned["data"]["file_hash"] == f"sha256:{sha256(PAPER).hexdigest()}"
    assert output["data"]["output_hash"] == f"sha256:{sha256(b64decode(applied.json()['docx'])).hexdigest()}"
    assert {event["change"] for event in (*decided, output, spent)} == {applied.headers["Attestary-Change"]}

    # The file and the trail are enough to make the same output again.
    settings = scanned["data"]["settings"]
    again = send(user, "/hyperlink-scan", settings=settings).json()
    replayed = apply(user, again, settings=settings, decisions=[event["data"]["decision"] for event in decided])
    assert replayed.json()["stats"]["outputHash"] == output["data"]["output_hash"]


def test_one_call_links_what_is_ready_as_the_settings_say(user):
    linked = send(user, "/hyperlink", settings={"figures": "full", "unknownSetting": 1})
    assert links_in(linked)[-1] == ("Figure 1", "Figure 1.")
    assert linked.json()["statCounts"] == {"cite": 3, "fig": 1}
    assert [match["sourceText"] for match in linked.json()["unmatched"]] == ["9"]
    assert user.ok("GET", "/api/credits/ledger")[0].items() >= {"delta": -1, "reason": "hyperlink"}.items()


def test_decisions_may_come_as_one_part_each(user, scan):
    parts = [("decisions", (None, json.dumps({"refId": ref, "status": "skipped"}))) for ref in ("m1", "m2")]
    form = {"scanToken": scan["scanToken"], "scanFingerprint": scan["scanFingerprint"], "settings": "{}"}
    assert (
        user.post("/hyperlink-apply", data=form, files=[("file", ("a.docx", PAPER)), *parts]).json()["linkCount"] == 2
    )


def test_the_token_binds_the_file_the_settings_the_graph_and_the_caller(server, user, scan):
    other_scan = send(user, "/hyperlink-scan", settings={"figures": "off"}).json()
    for client, change, reason in [
        (user, {"scanToken": ""}, "missing"),
        (user, {"scanToken": scan["scanToken"][:-4] + "AAAA"}, "missing"),
        (user, {"scanToken": user.token}, "missing"),
        (server.user(), {}, "missing"),
        (user, {"file": manuscript("Edited since")}, "file_mismatch"),
        (user, {"settings": {"figures": "off"}}, "settings_mismatch"),
        (user, {"scanFingerprint": other_scan["scanFingerprint"]}, "graph_mismatch"),
    ]:
        refused = apply(client, scan, **change)
        assert (refused.status_code, refused.json()["error"], refused.json()["reason"]) == (
            401,
            "scan token invalid",
            reason,
        )
    assert user.balance() == 1000
    assert apply(user, scan, settings={"figures": "number"}).status_code == 200  # A default, spelled out.


@pytest.mark.parametrize("route", ["/hyperlink-scan", "/hyperlink-crossref", "/hyperlink"])
def test_an_unusable_file_is_refused_with_its_cause_and_costs_nothing(user, route):
    for reason, file in UNUSABLE.items():
        refused = send(user, route, file)
        assert (refused.status_code, refused.json()["error"], refused.json()["reason"]) == (
            400,
            "DOCX rejected",
            reason,
        )
    assert (user.balance(), len(user.events())) == (1000, 3)


def test_a_bomb_and_a_file_over_the_limit_cost_nothing(user):
    assert send(user, "/hyperlink", zipped(document=b" " * 300_000_000)).json()["reason"] == "zip-bomb"
    for size in 25 * 2**20 + 1, 40 * 2**20:
        refused = send(user, "/hyperlink", bytes(size))
        assert (refused.status_code, refused.json()["error"]) == (413, "File exceeds 25MB limit")
    assert user.balance() == 1000


def test_a_bad_form_is_refused_with_its_cause(user, scan):
    multipart = {"Content-Type": "multipart/form-data; boundary=x"}
    for refused, reason in [
        (user.post("/hyperlink", json={}), "not_a_form"),
        (user.post("/hyperlink", content=b"--x\r\nbroken", headers=multipart), "invalid_form"),
        (user.post("/hyperlink", files={"settings": (None, "{}")}), "missing_field"),
        (send(user, "/hyperlink", settings="{oops"), "invalid_json"),
        (send(user, "/hyperlink", settings={"figures": "some"}), "invalid_settings"),
        (apply(user, scan, decisions=[{"refId": "m1", "status": "maybe"}]), "invalid_request"),
        (apply(user, scan, decisions=[{"refId": "m99", "status": "skipped"}]), "unknown-ref-id"),
    ]:
        assert (refused.status_code, refused.json()["reason"]) == (400, reason)
    assert user.balance() == 1000


@pytest.mark.sqlite_only
def test_a_reply_names_an_unknown_setting_and_what_was_not_checked(user):
    for route in "/hyperlink-scan", "/hyperlink":
        reply = send(user, route, PAPER, settings={"colour": "red", "figures": "off"}).json()
        assert reply["warnings"] == ["There is no setting 'colour', so it is ignored."]
        assert any("figure" in line for line in reply["notChecked"])
