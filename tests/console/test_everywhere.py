"""What holds on each screen: the policy, a lost connection, a second tab and an ended session."""

from playwright.sync_api import expect

from tests.cases.cases import Case
from tests.fakes.loopback import Loopback, Reply
from tests.harness.server import PASSWORD
from tests.harness.waiting import eventually


def names_of_cases(user):
    return [case["name"] for case in user.ok("GET", "/api/cases")]


def test_the_root_is_the_console_for_a_browser_under_a_strict_policy(server):
    client = server.client()
    console = client.get("/", headers={"accept": "text/html,*/*"})
    policy = console.headers["content-security-policy"]
    assert ("default-src 'none'" in policy, "unsafe" in policy, console.headers["vary"]) == (True, False, "Accept")
    assert client.ok("GET", "/")["service"] == "attestary"
    assert client.status("GET", "/console/pages.py") == 404


def test_typing_outlasts_a_reload_and_a_lost_reply_and_takes_effect_once(screen, visit, user):
    page = screen.page
    visit("cases")
    screen.fill({"Case name": "Okafor"})
    page.reload()
    expect(screen.field("Case name")).to_have_value("Okafor")

    page.route("**/api/cases", lambda route: (route.fetch(), route.abort()), times=1)
    screen.press("Open case")
    screen.see("The server cannot be reached.")
    screen.was_refused("ERR_FAILED")
    screen.inspect("lost-connection")
    screen.button("Open case").dblclick()
    screen.lists("h1", "Okafor")
    page.go_back()
    screen.lists("h1", "Cases")
    assert names_of_cases(user) == ["Okafor"]


def test_the_keyboard_alone_signs_in_and_adds_evidence_and_an_ended_session_loses_nothing(screen, user):
    page, keyboard = screen.page, screen.page.keyboard

    def enter(control, text=""):
        screen.tab_to(control)
        keyboard.type(text)
        keyboard.press("Enter")

    screen.open("cases")
    screen.tab_to(screen.field("Email"))
    keyboard.type(user.email)
    enter(screen.field("Password"), PASSWORD)
    screen.see("You have no cases yet.")
    page.context.clear_cookies()
    enter(screen.field("Case name"), "By keyboard")
    screen.see("That session has ended")
    keyboard.type(PASSWORD + "\n")
    screen.lists("h1", "By keyboard")
    screen.was_refused(401)

    enter(page.get_by_role("link", name="Evidence"))
    with page.expect_file_chooser() as chooser:
        enter(page.get_by_label("Drop files here"))
    chooser.value.set_files({"name": "Note.txt", "mimeType": "", "buffer": b"A note"})
    enter(screen.button("Mark final Note"))
    expect(screen.button("Back to draft Note")).to_be_focused()


def test_a_slow_call_is_told_until_it_ends(screen, visit):
    page, held = screen.page, []
    page.clock.install()
    visit("cases")
    screen.fill({"Case name": "Slow"})
    page.route("**/api/cases", lambda route: held.append(route), times=1)
    screen.press("Open case")
    page.clock.fast_forward(3000)
    screen.see("Still working.")
    eventually(lambda: page.title() and held)[0].continue_()
    screen.lists("h1", "Slow")
    screen.lists("#notices", "")


def test_a_stale_tab_never_acts_as_another_user_and_goes_on_after_a_new_sign_in(screen, visit, server, user):
    visit("cases")
    screen.fill({"Case name": "Ada's own"})
    other, tab = server.user("Bo"), screen.second_tab()
    tab.open("account")
    tab.press("Sign out")
    tab.sign_in(other.email)
    tab.lists("h1", "Bo")

    screen.press("Open case")
    screen.see(f"This page belongs to {user.email}.")
    screen.inspect("sign-in-again")
    assert names_of_cases(other) == names_of_cases(user) == []
    screen.fill({"Password": PASSWORD})
    screen.press("Sign in")
    screen.lists("h1", "Ada's own")
    assert (names_of_cases(other), names_of_cases(user)) == ([], ["Ada's own"])
    screen.was_refused(401)


def test_the_api_is_searched_without_signing_in_and_every_operation_opens(screen):
    page = screen.page
    screen.open("api")
    screen.fill({"Search": "retraction"})
    screen.unfold("/hyperlink-crossref")
    for part in "Idempotency-Key", "An error", "With the headers":
        screen.see(part)
    screen.inspect("api")
    screen.fill({"Search": "post /api/cases"})
    page.reload()
    screen.unfold("/api/cases ")
    screen.see("For example")

    screen.fill({"Search": ""})
    page.locator("details").evaluate_all("entries => entries.forEach((entry) => (entry.open = true))")
    expect(page.locator("details > div:has(pre)")).to_have_count(page.locator("details").count())


class OtherSite(Loopback):
    """Another port is the same site to a cookie, so the browser does send it."""

    def __init__(self, target):
        super().__init__()
        self._page = f"<form method=post action='{target}'><button>Win a prize</button></form>".encode()

    def serve(self, target, headers, body):
        return Reply(200, self._page, {"Content-Type": "text/html"})


def test_another_site_cannot_write_with_the_cookie(screen, visit, user):
    case = Case(user)
    visit("account")
    screen.lists("h1", "Ada")
    with OtherSite(f"{user.server.url}{case.path}/columns") as site, screen.page.context.new_page() as other:
        other.goto(site.url)
        with other.expect_response("**/columns") as reply:
            other.get_by_role("button").click()
        assert (reply.value.status, reply.value.json()["code"]) == (403, "cross_site_request")
    assert len(case.ok("GET")["cols"]) == 4
