from urllib.parse import parse_qs, urlsplit

import docx
from playwright.sync_api import expect

from tests.cases.cases import LOGIN, Case, connect_agent, furnished_case
from tests.cases.exhibit_files import pdf_file
from tests.fakes.loopback import Loopback, Reply
from tests.harness.manuscripts import PAPER
from tests.harness.server import PASSWORD
from tests.mcp.test_oauth import Flow
from tests.trails import outside_verifier
from tests.trails.bundles import key_of

MARKUP = "<img src=x onerror=alert(1)>"


def press(page, name):
    page.get_by_role("button", name=name, exact=True).first.click()


def test_the_root_is_the_console_for_a_browser_under_a_strict_policy(server):
    client = server.client()
    console = client.get("/", headers={"accept": "text/html,*/*"})
    policy = console.headers["content-security-policy"]
    assert ("default-src 'none'" in policy, "unsafe" in policy, console.headers["vary"]) == (True, False, "Accept")
    assert client.ok("GET", "/")["service"] == "attestary"
    assert client.status("GET", "/console/pages.py") == 404


def test_links_are_reviewed_by_keyboard_and_downloaded(page, visit):
    visit("link")
    page.locator("input[type=file]").set_input_files({"name": "paper.docx", "mimeType": "", "buffer": PAPER})
    expect(page.locator(".match mark")).to_have_text(["1", "2", "3", "1", "9"])
    expect(page.locator(".sentence").last).to_have_text("Nobody has measured the rest [9].")
    for key in "a", "s", "n", "r", "ArrowDown", "ArrowDown", "Enter":
        page.keyboard.press(key)
    expect(page.locator(".match .badge")).to_have_text(["Will link", "Skipped", "Will link", "Will link", "Retargeted"])
    with page.expect_download() as download:
        page.keyboard.press("d")

    with download.value.path().open("rb") as file:
        body = docx.Document(file).element.body
    links = {link.text: link.anchor for link in body.xpath("//w:hyperlink")}
    assert (download.value.suggested_filename, list(links)) == ("paper.linked.docx", ["1", "3", "9"])
    assert "Kelp forests" in body.xpath(f"//w:p[.//w:bookmarkStart[@w:name='{links['9']}']]")[0].text


def test_a_change_is_seen_before_and_after_and_undone_and_markup_stays_text(page, visit, user):
    case = Case(user)
    case.ok("PATCH", "", {"name": MARKUP})
    case.ok("PUT", f"/tasks/{case.task('Plain')['id']}", {"title": MARKUP})
    visit(f"trails/{case.id}")
    expect(page.locator("h1")).to_have_text(MARKUP)
    page.locator("summary").first.click()
    expect(page.locator("del, ins")).to_have_text(["Plain", MARKUP])
    assert page.locator("main img").count() == 0

    press(page, "Undo")
    expect(page.locator(".undone")).to_have_text(f"Renamed the task “Plain” to “{MARKUP}”")
    assert case.ok("GET")["tasks"][0]["title"] == "Plain"
    with page.expect_download() as download:
        page.get_by_role("link", name="Download bundle").click()
    assert len(outside_verifier.verify(download.value.path(), key_of(user.server))) == len(user.events(case.id))


def test_an_agents_changes_are_filtered_previewed_and_rolled_back(page, visit, user):
    case = Case(user)
    case.seen_by(connect_agent(user, name="Clerk")).task("By the agent")
    case.task("By hand")
    visit(f"trails/{case.id}")
    page.get_by_label("Actor").select_option(label="Clerk (agent)")
    expect(page.locator("summary")).to_have_text(["Added the task “By the agent”"])
    press(page, "Preview rollback")
    expect(page.get_by_text("Would be undone")).to_have_count(1)
    assert len(case.ok("GET")["tasks"]) == 2
    press(page, "Roll back 1 change")
    expect(page.locator(".undone")).to_have_count(1)
    assert [task["title"] for task in case.ok("GET")["tasks"]] == ["By hand"]


def test_an_agents_login_is_approved_or_refused(page, visit, server):
    agent = server.client()
    first, second = (agent.ok("POST", LOGIN, {"name": MARKUP, "entityId": "clerk"}) for _ in range(2))
    visit(first["loginUrl"].partition("#/")[2])
    expect(page.locator("h1")).to_contain_text(MARKUP)
    page.get_by_label("It may").select_option("read")
    press(page, "Approve")
    expect(page.get_by_text("Approved. It may read")).to_be_visible()
    assert agent.ok("POST", first["claimUrl"], {"claimSecret": first["claimSecret"]})["scope"] == "read"

    page.goto(second["loginUrl"])
    press(page, "Refuse")
    expect(page.get_by_text("was refused")).to_be_visible()
    assert agent.status("POST", second["claimUrl"], {"claimSecret": second["claimSecret"]}) == 403


def test_consent_by_oauth_names_where_the_answer_goes_and_takes_the_person_there(page, visit, server, user):
    callback = f"{server.url}/health/live"
    flow = Flow(user, callback)
    visit(flow.authorize().headers["location"].partition("#/")[2])
    expect(page.locator("strong")).to_have_text(server.url.removeprefix("http://"))
    press(page, "Approve")
    page.wait_for_url(f"{callback}?*")
    assert flow.exchange(parse_qs(urlsplit(page.url).query)["code"][0]).json()["scope"] == "write"


def test_a_newcomer_registers_makes_a_key_revokes_it_and_signs_out(page, server, user):
    page.goto("/#/account")
    press(page, "I am new here")
    for label, value in {"Name": "Grace", "Email": f"new.{user.email}", "Password": PASSWORD}.items():
        page.get_by_label(label).fill(value)
    press(page, "Create an account")
    press(page, "Create key")
    holder = server.client(page.locator("pre").inner_text())
    assert holder.balance() == 1000
    press(page, "Revoke")
    expect(page.get_by_text("You have no keys.")).to_be_visible()
    assert holder.status("GET", "/api/credits/balance") == 401
    press(page, "Sign out")
    expect(page.locator("h1")).to_have_text("Sign in")


def test_a_case_shows_its_coverage_and_findings_and_gives_its_packet_on_a_phone(page, visit, user):
    case = furnished_case(user)
    case.ok("POST", f"/docs/{case.ids['docId']}/file", content=pdf_file("Diploma"))
    page.set_viewport_size({"width": 360, "height": 740})
    visit("cases")
    page.get_by_role("link", name="EB-1A petition").click()
    press(page, "Claim Judging")
    expect(page.get_by_text("“Judging” is claimed, with no final evidence.")).to_be_visible()
    expect(page.get_by_role("heading", name="Criteria: 1 covered, 3 needed")).to_be_visible()
    assert page.locator("html").bounding_box()["width"] == page.locator("html").evaluate("html => html.scrollWidth")
    with page.expect_download() as download:
        press(page, "Download PDF")
    assert download.value.path().read_bytes().startswith(b"%PDF")


def test_every_operation_can_be_opened_in_the_api_docs_without_signing_in(page):
    page.goto("/#/api")
    page.get_by_label("Search").wait_for()
    page.locator("details").evaluate_all("entries => entries.forEach((entry) => (entry.open = true))")
    expect(page.locator("details > div")).to_have_count(page.locator("details").count())
    page.get_by_label("Search").fill("post rollback")
    page.locator("summary").click()
    expect(page.locator("pre").first).to_contain_text("dryRun?: boolean")


class OtherSite(Loopback):
    """Another port is the same site to a cookie, so the browser does send it."""

    def __init__(self, target):
        super().__init__()
        self._page = f"<form method=post action='{target}'><button>Win a prize</button></form>".encode()

    def serve(self, target, headers, body):
        return Reply(200, self._page, {"Content-Type": "text/html"})


def test_another_site_cannot_write_with_the_cookie(page, visit, user):
    case = Case(user)
    visit("account")
    expect(page.locator("h1")).to_have_text("Ada")
    with OtherSite(f"{user.server.url}{case.path}/columns") as site, page.context.new_page() as other:
        other.goto(site.url)
        with other.expect_response("**/columns") as reply:
            press(other, "Win a prize")
        assert (reply.value.status, reply.value.json()["code"]) == (403, "cross_site_request")
    assert len(case.ok("GET")["cols"]) == 4
