from hashlib import sha256

from playwright.sync_api import expect
from pypdf import PdfReader

from tests.accounts.admission import mailed_token, new_address
from tests.cases.cases import Case, connect_agent
from tests.cases.exhibit_files import pdf_file, word_file
from tests.harness.server import PASSWORD
from tests.harness.waiting import eventually

EVIDENCE = {"Medal.pdf": pdf_file("The jury gave her its gold medal", pages=2), "Diploma.pdf": pdf_file("Diploma")}


def letter(words):
    return {"Letter.docx": word_file(f"It is written that “the jury gave her {words}” (Exhibit 2 at 1).")}


def test_a_petition_goes_from_an_empty_account_to_its_filing(screen, visit, user, mailbox):
    visit("cases")
    screen.fill({"Case name": "Okafor petition"})
    screen.press("Open case")
    screen.press("Claim Awards / prizes")
    screen.see("is claimed, with no final evidence.")
    screen.inspect("case-criteria")

    screen.follow("Evidence")
    screen.pick("Drop files here", EVIDENCE)
    screen.press("Mark final Medal")
    screen.see("Exhibit 1")
    screen.press("Mark final Diploma")
    screen.press("Move up Diploma")
    screen.see("Exhibit 2 Medal")
    case = Case(user, user.ok("GET", "/api/cases")[0]["id"])
    eventually(lambda: not case.ok("GET", "/search?q=medal")["unread"])
    screen.fill({"Words in the exhibits": "gold medal"})
    screen.press("Search")
    screen.see("Medal, page 2")
    screen.inspect("case-evidence")

    screen.follow("Letter")
    screen.pick("Drop your Word letter", letter("a diamond tiara and a horse"))
    expect(screen.page.locator(".finding")).to_contain_text(["diamond tiara"])
    screen.inspect("case-letter")
    screen.pick("Drop your Word letter", letter("its gold medal"))
    screen.see("No rule finds a fault")

    screen.follow("People")
    screen.fill({"Email": (counsel := new_address())})
    screen.press("Invite")
    screen.see(f"{counsel} is invited.")
    screen.inspect("case-people")
    screen.follow("Account")
    screen.press("Sign out")
    screen.lists("h1", "Sign in")
    screen.open(f"invites/{mailed_token(mailbox, counsel, 'invites')}")
    screen.see("to “Okafor petition”")
    screen.inspect("invite")
    screen.register("Counsel")

    screen.follow("Letter")
    screen.press("Sign off")
    screen.press("Sign off")
    expect(screen.page.locator(".badge.good")).to_have_text("Signed off")
    screen.follow("Filing")
    screen.button("File").dblclick()
    screen.inspect("case-confirm")
    screen.press("File despite these")
    filed = screen.downloaded("Download Petition").path()
    screen.see(sha256(filed.read_bytes()).hexdigest())
    screen.inspect("case-filing")
    text = " ".join(page.extract_text() for page in PdfReader(filed).pages)
    assert text.index("It is written") < text.index("Diploma sheet 1") < text.index("gold medal sheet 2")
    assert [filing["signedOff"] for filing in case.ok("GET", "/filings")] == [True]


def test_a_stale_screen_neither_drops_a_claim_nor_reviews_what_it_did_not_show(screen, visit, user):
    case = Case(user)
    agents = case.seen_by(connect_agent(user))
    agents.task("Shown")
    visit(f"cases/{case.id}")
    screen.lists("summary", ["Added the task “Shown”"])
    screen.inspect("case-review")
    agents.task("Not shown")
    screen.press("Mark 1 reviewed")
    screen.lists("summary", ["Added the task “Not shown”"])

    case.ok("PUT", "/claims/Judging")
    screen.button("Claim Judging").press("Enter")
    expect(screen.button("Drop Judging")).to_be_focused()
    assert case.ok("GET")["claims"]["Judging"] is True


def test_a_reader_who_accepts_an_invite_is_offered_no_change(screen, server, user, mailbox):
    case = Case(server.user("Owner"))
    case.document("Diploma", file=pdf_file("Diploma"))
    case.ok("POST", "/invites", {"email": user.email, "role": "reader"})
    screen.open(f"invites/{mailed_token(mailbox, user.email, 'invites')}")
    screen.press("I have an account")
    screen.fill({"Password": PASSWORD})
    screen.press("Sign in")
    screen.press("Accept")
    screen.see("Criteria: 0 covered")
    screen.lists("main button", [])
    screen.follow("Evidence")
    screen.lists("main button", ["Download", "Search"])
    screen.page.locator("main").get_by_role("link", name="History").click()
    screen.see("Diploma")
    screen.lists("main button:visible", ["Filter"])
