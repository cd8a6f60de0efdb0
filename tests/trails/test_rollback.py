from random import Random

from tests.cases.cases import Case, connect_agent
from tests.documents.team import Doc, undo


def titles(case):
    return [(task["title"], task["notes"]) for task in case.ok("GET")["tasks"]]


def test_rollback_takes_back_an_agents_50_changes_among_a_persons_50(server, user):
    agent, random = connect_agent(user), Random(3)
    cases = [Case(server.client(user.token, checked=False)) for _ in range(2)]
    expected, made = {case: {case.task("Start")["id"]: "Start"} for case in cases}, []
    for number in range(50):
        case = random.choice(cases)
        task_id = random.choice(list(expected[case]))
        agents = random.choice(
            [
                ("POST", "/tasks", {"title": f"Agent {number}"}),
                ("PUT", f"/tasks/{task_id}", {"title": expected[case][task_id], "notes": f"Agent {number}"}),
                ("PUT", "/claims/Judging", None),
                ("POST", "/columns", None),
            ]
        )
        made.append(case.seen_by(agent).change(*agents))
        title = f"Person {number}"
        task = case.ok("PUT", f"/tasks/{task_id}", {"title": title}) if number % 2 else case.task(title)
        expected[case][task["id"]] = title

    order, before = {"actor": f"agent:{agent.id}"}, [case.ok("GET") for case in cases]
    predicted = user.ok("POST", f"/trails/{user.id}/rollback", order | {"dryRun": True})
    assert [case.ok("GET") for case in cases] == before
    assert user.ok("POST", f"/trails/{user.id}/rollback", order) == predicted
    assert predicted == {"undone": made[::-1], "conflicts": [], "more": False}
    for case in cases:
        state = case.ok("GET")
        assert titles(case) == [(title, "") for title in expected[case].values()]
        assert (len(state["cols"]), state["claims"]["Judging"], "unreviewed" in str(state)) == (4, False, False)
    assert user.ok("POST", f"/trails/{user.id}/rollback", order)["undone"] == []


def test_rollback_keeps_what_a_person_built_on_and_says_why(user):
    agent, case, other = connect_agent(user), Case(user), Case(user)
    agents = case.seen_by(agent)
    agents.task("Too early")
    adopted = agents.send("POST", "/tasks", {"title": "Adopted"})
    since = case.ok("GET", "/events")[0]["at"]
    edit = case.change("PUT", f"/tasks/{adopted.json()['id']}", {"title": "Adopted", "notes": "Mine now"})
    agents.undo(agents.change("POST", "/tasks", {"title": "Thought better of"}))
    stray = agents.change("POST", "/tasks", {"title": "Stray"})
    other.seen_by(agent).task("Elsewhere")

    outcome = user.ok("POST", f"/trails/{case.id}/rollback", {"actor": f"agent:{agent.id}", "since": since})
    [conflict] = outcome["conflicts"]
    assert (outcome["undone"], conflict["change"]) == ([stray], adopted.headers["attestary-change"])
    assert edit in conflict["reason"]
    assert (titles(case), titles(other)) == ([("Too early", ""), ("Adopted", "Mine now")], [("Elsewhere", "")])


def test_only_those_who_could_undo_can_roll_back(server, user):
    agent, case, reader = connect_agent(user), Case(user), server.user()
    case.ok("POST", "/people", {"email": reader.email, "role": "reader"})
    case.seen_by(agent).task()
    order = {"actor": f"agent:{agent.id}"}
    assert reader.ok("POST", f"/trails/{case.id}/rollback", order)["undone"] == []
    assert reader.status("POST", f"/trails/{reader.id}/rollback", order) == 403
    assert agent.status("POST", f"/trails/{case.id}/rollback", order) == 403
    assert server.user().status("POST", f"/trails/{case.id}/rollback", order) == 404
    assert len(titles(case)) == 1


def test_a_change_is_taken_back_even_if_somebody_whom_it_touched_is_erased(server, user):
    agent, doc, leaver = connect_agent(user), Doc(user, "<p>The old terms</p>"), server.user()
    doc.share(leaver, "editor")
    doc.comment("See this", agent, mentions=[leaver.id])
    agent.ok("POST", f"/suggestions/{doc.suggest('old', 'new', leaver)}/accept")
    leaver.ok("POST", f"/trails/{leaver.id}/erase", {})

    outcome = user.ok("POST", f"/trails/{doc.id}/rollback", {"actor": f"agent:{agent.id}"})
    assert (len(outcome["undone"]), outcome["conflicts"]) == (2, [])
    assert (doc.text, user.ok("GET", f"{doc.path}/comments")["comments"]) == ("The old terms", [])


def test_rollback_cancels_the_jobs_that_the_actor_queued(server, user):
    agent, doc, viewer = connect_agent(user), Doc(user, "<p>Terms</p>"), server.user()
    doc.share(viewer, "viewer")
    later = {"type": "export:pdf", "docId": doc.id, "payload": {}, "options": {"delay": 600_000}}
    agents, own = (client.ok("POST", "/jobs", later)["job"]["id"] for client in (agent, user))

    def statuses():
        return [user.ok("GET", f"/jobs/{job}")["job"]["status"] for job in (agents, own)]

    path, order = f"/trails/{doc.id}/rollback", {"actor": f"agent:{agent.id}"}
    [conflict] = viewer.ok("POST", path, order)["conflicts"]
    predicted = user.ok("POST", path, order | {"dryRun": True})
    assert (agents in conflict["reason"], statuses()) == (True, ["pending", "pending"])
    assert user.ok("POST", path, order) == predicted
    assert (predicted["cancelledJobs"], statuses()) == ([agents], ["cancelled", "pending"])


def test_rollback_makes_unread_what_an_agent_marked_as_read(server, user):
    agent = connect_agent(user)
    Doc(server.user()).share(user, "viewer")
    assert agent.ok("POST", "/notifications/read-all", {})["count"] == 1
    rollback = user.post(f"/trails/{user.id}/rollback", json={"actor": f"agent:{agent.id}"})
    assert (rollback.json()["conflicts"], user.ok("GET", "/notifications/count")) == ([], {"unreadCount": 1})
    assert undo(user, user.id, rollback).is_success
    assert user.ok("GET", "/notifications/count") == {"unreadCount": 0}
