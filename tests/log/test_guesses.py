"""A change may take for granted what its process saw last. Nobody can tell when that was wrong."""

from attestary.commands.cases.board import add_task, edit_task
from attestary.domain.accounts.caller import person
from attestary.domain.ids import new_id
from attestary.infra.store.heads import UNMOVED_BEFORE_GUESSING
from tests.cases.cases import Case
from tests.trails import outside_verifier
from tests.trails.bundles import bundle_of, key_of


def test_a_process_that_had_a_trail_to_itself_sees_what_another_then_wrote(server, user):
    case, caller = Case(user), person(user.id)
    with server.services() as services:

        def write_alone():
            for _ in range(UNMOVED_BEFORE_GUESSING + 2):
                services.store.change(caller, lambda work: add_task(work, case.id, new_id(), title="Mine"))

        write_alone()
        theirs = case.task("Theirs")["id"]
        services.store.change(caller, lambda work: edit_task(work, case.id, theirs, title="Edited"))
        write_alone()
        case.task("Theirs too")
        write_alone()
    mine = ["Mine"] * (UNMOVED_BEFORE_GUESSING + 2)
    expected = [*mine, "Edited", *mine, "Theirs too", *mine]
    assert [task["title"] for task in case.state()["tasks"]][-len(expected) :] == expected
    outside_verifier.verify(bundle_of(user, case.id), key_of(server))


def test_a_session_that_ends_between_two_quick_writes_makes_only_the_first(user):
    case, headers = Case(user), {"idempotency-key": f"key-{user.id}"}
    assert case.status("POST", "/tasks", {"title": "First"}, headers=headers) == 201
    user.ok("POST", "/api/auth/logout")
    assert case.status("POST", "/tasks", {"title": "Second"}) == 401
    assert case.status("POST", "/tasks", {"title": "First"}, headers=headers) == 401
