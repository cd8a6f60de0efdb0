"""From nothing to a filing, and on to the answer to a request for evidence."""

import re
from hashlib import sha256
from io import BytesIO

from pypdf import PdfReader

from tests.cases.cases import Case
from tests.cases.exhibit_files import pdf_file, picture_file, word_file
from tests.cases.test_order import codes, numbers
from tests.history.reading import BARE_ID, diffs_of, report
from tests.trails import outside_verifier
from tests.trails.bundles import bundle_of, key_of, members_of


def text_of(pdf):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(BytesIO(pdf)).pages).split())


def filed_bytes(case, filing):
    return case.send("GET", f"/filings/{filing['id']}/file").content


def mixed_files():
    yield "letter.docx", word_file("A referee writes warmly.")
    yield "notes.txt", b"Plain notes on the gauge."
    yield "page.html", b"<h1>Press</h1><p>The gauge is in the news.</p>"
    yield "pay.csv", b"year,salary\n2025,190000\n"
    yield (
        "mail.eml",
        b"From: editor@journal.example\nTo: ada@lab.example\nSubject: Review\n\nThank you for the review.\n",
    )
    for size, kind in enumerate(("jpeg", "png", "tiff", "webp", "avif"), 300):
        yield f"photo.{kind}", picture_file(kind, size=(size, 200))
    for number in range(15):
        yield f"paper{number}.pdf", pdf_file(f"Finding {number} changed the field", pages=2, rotation=90 * (number % 2))


def test_a_case_of_25_mixed_exhibits_is_filed_twice_and_the_first_filing_never_changes(shared_servers):
    server = shared_servers(None)
    case = Case(user := server.user())
    groups = case.ok("GET")["groups"][:3]
    ids = [
        case.document(f"Evidence {place}", groups[place % 3]["id"], file=data, filename=name)
        for place, (name, data) in enumerate(mixed_files())
    ]
    form = case.document("Form I-140", file=pdf_file("The form", answer="Lovelace"))
    case.ok("PATCH", f"/docs/{form}", {"purpose": "form"})
    for purpose, part in ("translation", ids[23]), ("certificate", ids[24]):
        case.ok("PATCH", f"/docs/{part}", {"purpose": purpose, "originalId": ids[3]})
    case.ok("PUT", "/exhibits/order", {"docIds": ids[:23]})
    body = "See Exhibits 1 to 23. A peer wrote that “Finding 0 changed the {}” (Exhibit 11 at 2)."
    [section] = case.ok("POST", "/draft/sections", {"title": "Merits", "body": body.format("world")})["sections"]

    refusal = case.send("POST", "/filings", {"label": "Petition"})
    assert (refusal.status_code, refusal.json()["code"], case.ok("GET", "/filings")) == (409, "checks_failed", [])
    assert {"too_few_criteria", "quotation_not_found"} <= {one["code"] for one in refusal.json()["findings"]}
    for group in groups:
        case.ok("PATCH", "/claims", {"req": group["req"], "claimed": True})
    case.ok("PATCH", f"/draft/sections/{section['id']}", {"body": body.format("field")})
    case.ok("POST", "/draft/signoff")
    reply = case.send("POST", "/filings", {"label": "Petition"})
    assert reply.status_code == 201, reply.text
    first, labels = reply.json(), ["1", "2", "3", "4A", "4B", "4C", *map(str, range(5, 24))]
    assert ([one["exhibit"] for one in first["exhibits"]], first["signedOff"], first["overridden"]) == (
        labels,
        True,
        [],
    )
    filed, filed_numbers = filed_bytes(case, first), numbers(case)
    assert sha256(filed).hexdigest() == first["file"]["sha256"]
    assert re.search("The form sheet 1.*Merits.*referee writes.*gauge is in the news.*for the review", text_of(filed))
    assert case.status("POST", f"/events/{reply.headers['attestary-change']}/undo") == 409
    assert case.send("POST", "/filings", {"label": "Again"}).json()["code"] == "nothing_to_file"

    late = case.document("Late award", groups[0]["id"], file=pdf_file("A medal at last"))
    assert numbers(case) == filed_numbers | {"Late award": "24"}
    assert case.ok("GET", "/draft")["sections"][0]["body"] == body.format("field")
    assert case.send("PUT", "/exhibits/order", {"docIds": [late, ids[0]]}).json()["code"] == "already_filed"
    case.ok("POST", f"/docs/{ids[10]}/file", content=pdf_file("Swapped"))
    case.ok("DELETE", f"/docs/{ids[22]}")
    english = case.document("Late translation", file=pdf_file("In English"))
    case.ok("PATCH", f"/docs/{english}", {"purpose": "translation", "originalId": ids[0]})
    answer = "As filed, “Finding 0 changed the field” (Ex. 11 at 1; Ex. 23). New are Exhibits 1B and 24."
    case.ok("POST", "/draft/sections", {"title": "Answer", "body": answer})
    assert {"changed_since_filing", "already_filed"} <= codes(case)

    second = case.ok("POST", "/filings", {"label": "Answer to the request for evidence"})
    assert ([one["exhibit"] for one in second["exhibits"]], second["forms"], second["signedOff"]) == (
        ["1B", "24"],
        [],
        False,
    )
    text = text_of(filed_bytes(case, second))
    assert all(words in text for words in (answer, "A medal at last", "In English", "Evidence 22"))
    assert not any(words in text for words in ("Merits", "field sheet", "Swapped", "The form", "[missing]"))

    assert (filed_bytes(case, first), case.ok("GET", "/filings")) == (filed, [first, second])
    assert (numbers(case)["Evidence 0"], numbers(case)["Evidence 10"]) == ("1", "11")
    outside_verifier.verify(bundle := bundle_of(user, case.id), key_of(server))
    assert members_of(bundle)[f"files/{first['file']['sha256']}"] == filed
    changes = report(user, case.id)
    assert not [change["text"] for change in changes if BARE_ID.search(change["text"])]
    [told] = [change for change in changes if change["text"] == "Filed “Petition”"]
    assert ("filing “Petition”", "Exhibit 4B", None, "Evidence 23") in diffs_of(told)


def test_force_files_despite_errors_and_records_them_and_a_reader_can_only_fetch(server, user, case):
    case.document("No file yet")
    reader = server.user()
    case.ok("POST", "/people", {"email": reader.email, "role": "reader"})
    assert case.seen_by(reader).status("POST", "/filings", {"label": "Petition", "force": True}) == 403
    assert case.status("POST", "/filings", {"label": " ", "force": True}) == 422
    filing = case.ok("POST", "/filings", {"label": "Petition", "force": True})
    assert "“No file yet” has no file." in filing["overridden"]
    assert filed_bytes(case.seen_by(reader), filing).startswith(b"%PDF")
    assert f"files/{filing['file']['sha256']}" in members_of(bundle_of(reader, case.id))
    case.document("Added later")
    then = text_of(case.send("GET", "/packet", params={"asOf": filing["filedAt"]}).content)
    assert ("No file yet" in then, "Added later" in then) == (True, False)
    assert (case.status("GET", "/filings/none"), Case(user).status("GET", f"/filings/{filing['id']}/file")) == (
        404,
        404,
    )
