from io import BytesIO

import docx
from playwright.sync_api import expect

from tests.cases.exhibit_files import word_file
from tests.harness.manuscripts import PAPER

STATES = ".match .badge"


def type_keys(screen, *keys):
    for key in keys:
        screen.page.keyboard.press(key)


def test_a_review_by_keyboard_outlasts_a_reload_a_new_sign_in_and_the_file_on_disk(screen, visit, user, tmp_path):
    page, on_disk = screen.page, tmp_path / "paper.docx"
    on_disk.write_bytes(PAPER)
    visit("link")
    screen.choose("Of figures and tables", "The word and the number")
    screen.inspect("link-start")
    page.get_by_label("Drop a Word file").set_input_files(on_disk)
    screen.lists(".match mark", ["9", "1", "2", "3", "Figure 1"])
    on_disk.write_bytes(b"Saved over meanwhile")
    screen.press("Check the references")
    screen.see("Crossref has 3 of the 3.")
    screen.see("Retracted")
    screen.inspect("link-review")

    page.locator(".match").first.focus()
    type_keys(screen, "r", "n")
    screen.inspect("link-retarget")
    type_keys(screen, "Escape")
    expect(page.locator(".match").first).to_be_focused()
    screen.lists(STATES, ["No target", *["Will link"] * 4])
    type_keys(screen, "r", *"kelp", "Enter")
    expect(page.locator(".match").nth(1)).to_be_focused()
    type_keys(screen, "j", "s", "d", "Enter")

    screen.follow("Account")
    screen.press("Sign out")
    screen.sign_in(user.email)
    screen.lists("h1", "Ada")
    screen.follow("Link")
    page.reload()
    screen.lists(STATES, ["Retargeted", "Will link", "Skipped", "Will link", "Will link"])
    screen.choose("Show", "Skipped")
    screen.lists(".match mark", ["2"])
    assert user.balance() == 1000

    screen.downloaded("Link and download (1 credit)")
    screen.see("Made ")
    linked = screen.downloaded("Link and download (1 credit)")
    body = docx.Document(BytesIO(linked.path().read_bytes())).element.body
    links = {link.text: link.anchor for link in body.xpath("//w:hyperlink[@w:anchor]")}
    assert (linked.suggested_filename, list(links)) == ("paper.linked.docx", ["1", "3", "Figure 1", "9"])
    assert "Kelp forests" in body.xpath(f"//w:p[.//w:bookmarkStart[@w:name='{links['9']}']]")[0].text
    assert user.balance() == 999

    screen.press("Start the next file")
    screen.pick("Drop a Word file", {"notes.docx": word_file("Nothing here is cited.")})
    screen.see("No citation was found")
    expect(page.get_by_text("No check found a fault")).to_have_count(0)
