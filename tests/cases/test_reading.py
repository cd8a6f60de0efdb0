"""The reading of exhibits, and all that rests on it: search, the check of quotations, and what a model is given."""

import random
import shutil
from functools import cache
from io import BytesIO

import docx
import pytest
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from pypdf import PdfReader, PdfWriter

from attestary.commands.files.page_reading import read_next_run
from attestary.domain.cases.evidence import Attachment, Document, Group
from attestary.domain.cases.exhibit_texts import ExhibitReading
from attestary.domain.cases.exhibits import Exhibits
from attestary.domain.cases.letters import LetterPart
from attestary.domain.cases.numbering import Numbering
from attestary.domain.cases.quotation_checks import QuotationChecks
from attestary.domain.errors import Unprocessable
from attestary.domain.files.page_text import PageRun, PageText, Reading
from tests.cases.cases import Case
from tests.cases.exhibit_files import pdf_file
from tests.cases.printed_pages import scanned, typeset
from tests.cases.seeded_quotations import flagged, printed, quotations
from tests.harness.waiting import eventually
from tests.trails.test_erasure import holders_of

needs_tesseract = pytest.mark.skipif(not shutil.which("tesseract"), reason="Tesseract is not installed")

PRAISE = "Her method has cut the cost of sequencing by 40 percent"
RANK = "She is among the three best in the field"
QUOTATION_CODES = ("quotation_not_found", "quotation_unchecked", "page_out_of_range", "page_unchecked", "unusable_file")


@cache
def reference():
    return typeset("To whom it may concern.", f"{PRAISE}. It is used in Zanzibarqua.", f"{RANK}. Премия, премия.")


def read(case):
    return eventually(lambda: (found := case.ok("GET", "/reading"))["done"] and found["files"])


def hits(case, words):
    return [(hit["docId"], hit["page"]) for hit in case.ok("GET", "/search", params={"q": words})["hits"]]


def findings(case, body=None):
    if body:
        case.ok("POST", "/draft/sections", {"title": "Merit", "body": body})
    return [
        (one["code"], one["text"]) for one in case.ok("GET", "/checks")["findings"] if one["code"] in QUOTATION_CODES
    ]


@pytest.fixture
def quoted(shared_servers):
    case = Case(shared_servers(None).user())
    case.reference = case.document("Reference", file=reference())
    return case


def test_a_file_is_read_off_the_trail_kept_sealed_and_erased(server, user, case):
    document = case.document(status="draft", file=reference())
    events = user.events(case.id)
    assert [(one["state"], one["pages"], one["pagesRead"]) for one in read(case)] == [("read", 3, 3)]
    [hit] = case.ok("GET", "/search?q=zanzibarqua")["hits"]
    assert (hit["docId"], hit["page"], PRAISE in hit["passage"]) == (document, 2, True)
    assert (hits(case, "премия"), hits(case, '"three best"'), hits(case, '"best three"')) == ([(document, 3)],) * 2 + (
        [],
    )
    assert RANK in case.ok("GET", f"/docs/{document}/text?page=3")["text"]
    assert user.events(case.id) == events
    assert not holders_of(server, "anzibarqua")

    rows = f"SELECT count(*) FROM page_texts WHERE stream LIKE 'file:{case.id}:%'"
    assert server.sql(rows) == [(3,)]
    user.ok("POST", f"/trails/{case.id}/erase", {})
    assert server.sql(rows) == server.sql(rows.replace("page_texts", "page_runs")) == [(0,)]


def test_pages_are_those_of_the_exhibit_as_it_is_bound_or_was_filed(quoted):
    read(quoted)
    quoted.ok("PATCH", f"/docs/{quoted.reference}", {"pages": [3, 1]})
    assert (hits(quoted, "best"), hits(quoted, "sequencing")) == ([(quoted.reference, 1)], [])
    quoted.ok("POST", "/filings", {"label": "Petition", "force": True})
    quoted.ok("DELETE", f"/docs/{quoted.reference}/file")
    assert hits(quoted, "best") == [(quoted.reference, 1)]
    assert findings(quoted, f"“{RANK}.” Exhibit 1 at 1.") == []


def test_a_finding_says_how_a_quotation_is_wrong(quoted):
    body = (
        f"The dean wrote, “{PRAISE}.” Exhibit 1 at 2. “{RANK}.” Id. at 2. “{PRAISE.replace('40', '60')}.” Id. "
        "He called her “a genius without equal” (Exhibit 1). See Exhibit 1 at 9. "
        "The law asks for “sustained acclaim.” 8 C.F.R. § 204.5(h)(3)."
    )
    (code, pin), *rest = findings(quoted, body)
    assert (code, pin.endswith("cites page 9 of Exhibit 1, which has 3 pages.")) == ("page_out_of_range", True)
    assert {code for code, _ in rest} == {"quotation_not_found"}
    elsewhere, altered, invented = (text for _, text in rest)
    assert f"“{RANK}.”, which is at page 3 of Exhibit 1, and not at page 2." in elsewhere
    assert f"at page 2, reads “{PRAISE}”. It has “40” for “60”." in altered
    assert "“a genius without equal”, which is not in Exhibit 1. Nothing there comes near it." in invented


def test_of_a_seeded_set_just_the_altered_quotations_are_flagged(shared_servers):
    chance = random.Random(1)
    vocabulary = f"{PRAISE} {RANK} international laboratories have not yet confirmed 1,250 or 3.5 of them".split()
    paragraphs = [" ".join(chance.choices(vocabulary, k=90)) + "." for _ in range(12)]
    pdf, placed = printed(paragraphs, '#set page(margin: 1in, columns: 2, numbering: "1")\n#set par(justify: true)')
    case, quoted = Case(shared_servers(None).user()), quotations(placed, 1, count=25, seed=1)
    case.document(file=pdf)
    assert [one for one, found in zip(quoted, flagged(case, quoted), strict=True) if bool(found) == one.is_true] == []


def test_a_photograph_among_the_pages_hides_only_what_may_be_on_it():
    pages = [PageText(f"{PRAISE}."), PageText("", "ocr", problem="It is a photograph.")]
    file = Attachment(id="file", filename="file.pdf", content_type="application/pdf", size=1, sha256="")
    document = Document(id="doc", title="Article", group_id="group", date="", status="final", file=file)
    exhibits = Exhibits([Group(id="group", name="Press")], [document], Numbering())
    readings = {"doc": ExhibitReading(document, file, Reading(page_count=2, pages_read=2))}
    body = f"“{PRAISE}” (Ex. 1). “{PRAISE.replace('cut', 'raised')}” (Ex. 1). “{RANK}” (Ex. 1)."
    part = LetterPart("id", "The letter", None, exhibits.read_as_written(body), body)
    flaws = QuotationChecks(exhibits, readings, lambda _: pages).flaws_of(part)
    assert [flaw.code for flaw in flaws] == ["quotation_not_found", "quotation_unchecked"]


def test_a_word_letters_notes_and_block_quotations_are_checked(quoted):
    letter = docx.Document()
    notes = ["Exhibit 1 at 2.", "Id. at 3.", "Id."]
    for number, (text, style) in enumerate([(f"“{PRAISE}.”", None), (RANK, "Quote"), (f"{RANK} today", "Quote")], 1):
        letter.add_paragraph("The dean writes:")
        mark = parse_xml(f'<w:r {nsdecls("w")}><w:footnoteReference w:id="{number}"/></w:r>')
        letter.add_paragraph(text, style)._p.append(mark)
    inside = "".join(
        f'<w:footnote w:id="{number}"><w:p><w:r><w:t>{note}</w:t></w:r></w:p></w:footnote>'
        for number, note in enumerate(notes, 1)
    )
    xml = f"<w:footnotes {nsdecls('w')}>{inside}</w:footnotes>".encode()
    part = Part(PackURI("/word/footnotes.xml"), CONTENT_TYPE.WML_FOOTNOTES, xml, letter.part.package)
    letter.part.relate_to(part, RELATIONSHIP_TYPE.FOOTNOTES)
    letter.save(saved := BytesIO())
    quoted.ok("PUT", "/letter/file", content=saved.getvalue(), headers={"x-filename": "letter.docx"})
    [(code, text)] = findings(quoted)
    assert (code, f"“{RANK} today”" in text) == ("quotation_not_found", True)


def test_a_collaborative_letters_block_quotations_are_checked(quoted):
    client = quoted.client
    doc_id = client.ok("POST", "/docs", {"title": "Letter"}, headers={"x-workspace-id": quoted.id})["id"]
    blocks = (f"<p>He writes:</p><blockquote><p>{text}.</p></blockquote><p>Ex. 1 at 3.</p>" for text in (RANK, PRAISE))
    client.ok("PUT", f"/docs/{doc_id}/content", {"html": "".join(blocks)})
    quoted.ok("PUT", "/letter", {"documentId": doc_id})
    [(code, text)] = findings(quoted)
    assert (code, "is at page 2 of Exhibit 1" in text) == ("quotation_not_found", True)


@needs_tesseract
def test_a_turned_scan_with_a_stamp_of_text_is_read_by_ocr(shared_servers):
    page = typeset(f"{PRAISE}. {RANK}.", setup="#set page(width: 12cm, height: 5cm, margin: 1cm)")
    writer = PdfWriter(clone_from=BytesIO(scanned(page, dots=200, tilt=4, turn=180)))
    writer.pages[0].merge_page(
        PdfReader(BytesIO(typeset("Received", setup="#set page(width: 3cm, height: 1cm, margin: 2mm)"))).pages[0]
    )
    writer.write(saved := BytesIO())
    case = Case(shared_servers(None).user())
    document = case.document(file=saved.getvalue())
    assert findings(case, f"“{PRAISE}” (Exhibit 1 at 1).") == []
    assert hits(case, "sequencing received") == [(document, 1)]


def test_what_cannot_be_checked_is_not_filed_until_the_server_can_read_it(start_server, tmp_path):
    server = start_server(PATH=str(tmp_path))
    case = Case(server.user())
    case.document(file=scanned(typeset(RANK, setup="#set page(width: 12cm, height: 3cm, margin: 1cm)"), dots=200))
    [(code, text)] = findings(case, f"“{RANK}” (Exhibit 1).")
    assert (code, "needs Tesseract" in text) == ("quotation_unchecked", True)
    assert [one["unreadablePages"] for one in case.ok("GET", "/search?q=best")["unread"]] == [[1]]
    assert "quotation_unchecked" in case.send("POST", "/filings", {"label": "Petition"}).text

    if program := shutil.which("tesseract"):
        (tmp_path / "tesseract").symlink_to(program)
        server.kill()
        server.start()
        assert eventually(lambda: hits(case, "best"))
        assert findings(case) == []


class StumblingReader:
    """Reads two pages in a run, of five. The fourth stops it."""

    def read_pages(self, data, filename, *, first, seconds):
        numbers = range(first, min(first + 1 + bool(seconds), 6))
        if 4 in numbers:
            raise Unprocessable("conversion_timeout", "It took too long.")
        return PageRun(first=first, page_count=5, pages=[PageText(f"Page {number}") for number in numbers])


def test_a_reading_goes_on_from_its_last_run_and_loses_only_the_page_that_stops_it(start_server):
    server = start_server(options=["--no-worker"])
    case = Case(server.user())
    document = case.document(file=pdf_file("Long", pages=5))
    [[stream]] = server.sql("SELECT stream FROM events WHERE stream LIKE 'file:%'")
    with server.services() as services:
        for _ in range(3):
            read_next_run(services.reading._replace(reader=StumblingReader()), case.id, stream.split(":")[2], "")
    [progress] = case.ok("GET", "/search?q=page")["unread"]
    assert (progress["state"], progress["pagesRead"], progress["unreadablePages"]) == ("reading", 4, [4])
    assert [code for code, _ in findings(case, "“Long sheet 5” (Exhibit 1 at 5).")] == ["quotation_unchecked"]
    with server.worker():
        read(case)
    assert (hits(case, "page"), hits(case, "sheet")) == ([(document, 1), (document, 2), (document, 3)], [(document, 5)])
    assert findings(case) == []


def test_a_model_reads_the_exhibits_only_when_asked_and_is_held_to_them(quoted, ai):
    tracker = quoted.tracker()["id"]
    record = quoted.ok("POST", f"/trackers/{tracker}/records")["id"]
    quoted.ok("PATCH", f"/trackers/{tracker}/records/{record}", {"privateNotes": "Secret", "req": "Awards / prizes"})
    read(quoted)
    assert "findings" not in quoted.ok("POST", "/draft/generate")
    quoted.ok("POST", "/draft/review")
    assert not any(PRAISE in request.text for request in ai.requests)

    ai.reset()
    ai.answer = lambda _: f"“{PRAISE}” (Exhibit 1 at 2). “She is the best in the field” (Exhibit 1 at 3)."
    drafted = quoted.ok("POST", "/draft/generate?readExhibits=true")
    assert drafted["pagesGiven"] == [{"exhibit": "1", "pages": [1, 2, 3], "pageCount": 3}]
    assert [one["code"] for one in drafted["findings"]] == ["quotation_not_found"] * len(drafted["draft"]["sections"])
    ai.answer = lambda _: '{"findings": []}'
    review = quoted.ok("POST", "/draft/review?readExhibits=true")["draft"]["review"]
    assert "“She is the best in the field”" in review["findings"][0]["detail"]
    assert all(f"[Exhibit 1, page 2 of 3] {PRAISE}" in one.text and "Secret" not in one.text for one in ai.requests)
