import json
from base64 import b64decode
from io import BytesIO

import docx

from tests.fakes.crossref import RETRACTED, SOUND, FakeCrossref
from tests.harness.manuscripts import apply, manuscript, send

RESOLVE = {"doi": True, "crossref": True}


def opened(reply):
    return docx.Document(BytesIO(b64decode(reply.json()["docx"])))


def addresses(document):
    return {link.address for paragraph in document.paragraphs for link in paragraph.hyperlinks}


def test_references_are_resolved_reviewed_and_linked(user):
    scan = send(user, "/hyperlink-scan").json()
    report = send(user, "/hyperlink-crossref", settings=RESOLVE, scanFingerprint=scan["scanFingerprint"]).json()
    works = report["resolvedWorks"]
    assert [reference["refId"] for reference in report["references"]] == list(works) == ["b1", "b2", "b3"]
    assert (works["b1"]["doi"], works["b2"]["retracted"]) == (SOUND["DOI"], True)
    assert user.events()[-1]["text"] == "Checked 3 references with Crossref, and resolved 3"

    skip = [{"refId": "b2", "status": "skipped"}]
    linked = addresses(opened(apply(user, report, settings=RESOLVE, resolvedWorks=works, decisions=skip)))
    assert f"https://doi.org/{SOUND['DOI']}" in linked
    assert f"https://doi.org/{RETRACTED['DOI']}" not in linked
    assert user.balance() == 999


def test_the_bibliography_is_rewritten_only_when_that_is_approved(user):
    report = send(user, "/hyperlink-crossref", settings=RESOLVE).json()
    fields = {"settings": RESOLVE, "resolvedWorks": report["resolvedWorks"], "detectedCslId": "apa"}
    assert apply(user, report, **fields).json()["stats"]["rewritten"] == []
    rewritten = opened(apply(user, report, applyBibRewrite="true", **fields))
    assert rewritten.paragraphs[-3].text.startswith("[1] Okafor, A., & Lindqvist, N. (2019). Tidal flooding")


def test_one_call_flags_a_retraction_in_a_comment(user):
    linked = send(user, "/hyperlink", settings=RESOLVE | {"comments": True})
    assert any("retract" in comment.text.lower() for comment in opened(linked).comments)
    assert "b2" in {finding.get("targetId") for finding in linked.json()["findings"]}


def test_progress_streams_before_the_report(user):
    lines = send(user, "/hyperlink-crossref", headers={"Accept": "application/x-ndjson"}).text.splitlines()
    *steps, report = map(json.loads, lines)
    assert [(step["done"], step["total"]) for step in steps] == [(1, 3), (2, 3), (3, 3)]
    assert apply(user, report).status_code == 200

    events = {"Accept": "text/event-stream"}
    assert send(user, "/hyperlink-crossref", headers=events).text.split("\n\n")[-2].startswith("event: result\ndata: {")
    assert send(user, "/hyperlink-crossref", b"not Word", headers=events).status_code == 400


def test_a_fingerprint_of_another_file_is_refused(user):
    fingerprint = send(user, "/hyperlink-scan", manuscript("Other")).json()["scanFingerprint"]
    assert send(user, "/hyperlink-crossref", scanFingerprint=fingerprint).json()["reason"] == "file_mismatch"


def test_when_crossref_is_down_the_answer_is_503_and_free(start_server):
    with FakeCrossref() as crossref:
        crossref.is_down = True
        user = start_server(ATTESTARY_CROSSREF_URL=crossref.url).user()
        for route in "/hyperlink-crossref", "/hyperlink":
            refused = send(user, route, settings=RESOLVE)
            assert (refused.status_code, "Crossref" in refused.json()["hint"]) == (503, True)
    assert (user.balance(), len(user.events())) == (1000, 3)
