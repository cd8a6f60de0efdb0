from playwright.sync_api import expect

from tests.cases.printed_pages import typeset
from tests.harness.operators import operator_of
from tests.harness.waiting import eventually

TITLE = "Sea otters anchor themselves in kelp while they sleep"
RECORD = f"TY  - JOUR\nTI  - {TITLE}\nAU  - Brandt, Mia\nPY  - 2024\nDO  - 10.5555/otter.1\nER  - \n"
PAGES = (
    f"{TITLE}\ndoi:10.5555/otter.1",
    "Pups were weighed on a hanging scale each week. The heaviest pup weighed nine kilograms at weaning.",
    "Urchins were counted along six transects. Barrens shrank wherever rafts of otters had settled.",
)


def test_an_operator_imports_and_a_member_asks_searches_and_opens_the_cited_page(screen, visit, server, user):
    screen.open("library")
    screen.sign_in(operator_of(server).email)
    screen.pick("Drop exports or PDFs", {"otters.ris": RECORD.encode(), "otters.pdf": typeset(*PAGES)})
    screen.see("otters.ris 1 added")
    screen.see("otters.pdf 0 added, 1 updated")
    screen.see("It has 1 article.")
    screen.inspect("library-import")
    eventually(lambda: user.ok("GET", "/api/articles/search?query=transects")["results"])
    screen.follow("Account")
    screen.press("Sign out")
    screen.lists("h1", "Sign in")

    visit("library")
    screen.fill({"Your question": "How much did the heaviest otter pup weigh at weaning?"})
    screen.press("Ask")
    screen.follow(f"{TITLE}, page 2")
    expect(screen.page.locator("mark")).to_contain_text("nine kilograms")
    screen.inspect("library-page")
    assert screen.downloaded("Download PDF").path().read_bytes().startswith(b"%PDF")
    screen.page.go_back()
    screen.see("Quoted word for word.")
    screen.page.get_by_role("searchbox").fill("urchins AND barrens")
    screen.page.keyboard.press("Enter")
    screen.see(f"{TITLE}, page 3")
    screen.lists("h2", ["Ask", "Search"])
    screen.inspect("library")
