import shlex

from tests.cases.cases import Case, connect_agent
from tests.console.screen import MARKUP


def test_a_blocked_undo_leads_to_its_blocker_and_markup_stays_text(screen, visit, user):
    case = Case(user)
    task = f"/tasks/{case.task('First')['id']}"
    for title in "Second", MARKUP:
        case.ok("PUT", task, {"title": title})
    earlier, later = "Renamed the task “First” to “Second”", f"Renamed the task “Second” to “{MARKUP}”"
    visit("trails")
    screen.see("Trails")
    screen.inspect("trails")
    screen.follow("EB-1A petition")
    screen.unfold(later)
    screen.lists("del, ins", ["Second", MARKUP])
    assert screen.page.locator("main img").count() == 0
    screen.inspect("history")

    screen.press(f"Undo “{earlier}”")
    screen.lists("dialog summary", [later])
    screen.inspect("history-blocked")
    screen.press(f"Undo “{later}”")
    screen.lists(".undone", [later])
    screen.button(f"Undo “{earlier}”").dblclick()
    screen.lists(".undone", [later, earlier])
    assert case.ok("GET")["tasks"][0]["title"] == "First"
    screen.page.get_by_role("button", name="Redo").first.click()
    screen.see("Redone.")
    assert case.ok("GET")["tasks"][0]["title"] == "Second"
    screen.was_refused(409)


def test_an_auditor_filters_and_takes_the_report_and_a_bundle_that_its_command_verifies(screen, visit, user, tmp_path):
    case = Case(user)
    case.task("Order transcripts")
    case.task("Call the editor")
    visit(f"trails/{case.id}")
    screen.fill({"Words": "transcripts", "From": "2020-01-02"})
    screen.press("Filter")
    screen.lists("li summary", ["Added the task “Order transcripts”"])
    screen.fill({"From": "", "To": "2020-01-01"})
    screen.press("Filter")
    screen.see("No change fits.")
    screen.page.go_back()
    screen.page.reload()

    screen.unfold("For an auditor")
    report = screen.downloaded("CSV").path().read_text()
    assert ("Order transcripts" in report, "Call the editor" in report) == (True, False)
    screen.inspect("history-auditor")
    _, verb, name, *options = shlex.split(screen.page.locator("pre").inner_text())
    bundle = screen.downloaded("Download bundle")
    bundle.save_as(tmp_path / bundle.suggested_filename)
    verified = user.server.cli(verb, str(tmp_path / name), *options)
    assert verified.returncode == 0, verified.stderr


def test_a_rollback_from_account_is_told_in_words_and_keeps_to_its_preview(screen, visit, user):
    case = Case(user)
    agents = case.seen_by(connect_agent(user, name="Clerk"))
    agents.task("Previewed")
    case.task("By hand")
    visit("account")
    screen.follow("roll back")
    screen.see("Added the task “Previewed”")
    screen.inspect("history-rollback")
    agents.task("Made meanwhile")
    screen.press("Roll back 1 change")
    screen.see("Added the task “Made meanwhile”")
    screen.was_refused(409)
    assert len(case.ok("GET")["tasks"]) == 3
    screen.press("Roll back 2 changes")
    screen.see("Undid 2 changes.")
    assert [task["title"] for task in case.ok("GET")["tasks"]] == ["By hand"]
